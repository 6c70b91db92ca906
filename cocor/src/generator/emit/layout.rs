//! Takes tokens and gives source text.
//!
//! Tokens cannot carry comments or a layout, so each piece of host code is represented by a
//! placeholder macro on a line of its own, and replaces that line after printing.

use cocor_runtime::internal::Places;
use cocor_runtime::{Source, escape};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::generator::host::Verbatim;

pub const PLACEHOLDER: &str = "cocor_verbatim";

pub struct Layout<'a> {
    places: Places<'a>,
    /// What each placeholder stands for.
    pub pieces: Vec<Verbatim>,
}

impl<'a> Layout<'a> {
    pub fn new(source: &'a Source) -> Self {
        Layout { places: Places::new(source), pieces: Vec::new() }
    }

    /// A statement or item that stands for `code`.
    pub fn placeholder(&mut self, code: &Verbatim) -> TokenStream {
        self.pieces.push(code.clone());
        let index = Literal::usize_unsuffixed(self.pieces.len() - 1);
        let name = quote::format_ident!("{PLACEHOLDER}");
        quote!(#name!(#index);)
    }

    /// The file and the line of an offset in the grammar.
    pub fn place(&self, offset: usize) -> (String, usize) {
        let place = self.places.of(offset);
        (file_name(place.name), place.position.line)
    }

    pub fn print(&self, tokens: TokenStream) -> syn::Result<String> {
        let printed = prettyplease::unparse(&syn::parse2(tokens)?);
        let mut output = String::with_capacity(printed.len() * 5 / 4);
        let mut last = "";
        for line in printed.lines() {
            let text = line.trim_start();
            let indent = &line[..line.len() - text.len()];
            let index = text
                .strip_prefix(PLACEHOLDER)
                .and_then(|rest| rest.strip_prefix("!(")?.strip_suffix(");")?.parse::<usize>().ok());
            let piece = index.and_then(|index| self.pieces.get(index));
            let is_item = starts_item(text) && indent.len() <= 8 || piece.is_some() && indent.is_empty();
            if is_item
                && last.ends_with(['}', ';'])
                && !last.starts_with("//")
                && !(is_one_liner(text) && is_one_liner(last))
            {
                output.push('\n');
            }
            match piece {
                Some(code) => {
                    let (file, line) = self.place(code.offset);
                    output += &format!("{indent}// {file}:{line}\n");
                    code.write(indent, &mut output);
                }
                None => output.extend([line, "\n"]),
            }
            last = text;
        }
        if !self.pieces.is_empty() {
            syn::parse_file(&output)?;
        }
        Ok(output)
    }
}

/// A grammar's name without its folder, so that the output is the same wherever it is made.
pub fn file_name(path: &str) -> String {
    escape(path.rsplit(['/', '\\']).next().unwrap_or_default())
}

fn starts_item(line: &str) -> bool {
    ["///", "#[", "pub ", "fn ", "impl", "struct ", "const ", "static ", "mod ", "use "]
        .iter()
        .any(|start| line.starts_with(start))
}

fn is_one_liner(line: &str) -> bool {
    ["use ", "const ", "type "].iter().any(|start| line.starts_with(start)) && line.ends_with(';')
}

pub fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}

pub fn hexadecimal(value: u64) -> syn::LitInt {
    syn::LitInt::new(&format!("{value:#X}"), proc_macro2::Span::call_site())
}
