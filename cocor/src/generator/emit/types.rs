//! The Rust types of synthesized attributes.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::Emitter;
use crate::generator::host::{Formal, State, all_tokens};

/// Nothing for no parts, the part itself for one, and a tuple for more.
pub fn tuple(parts: &[TokenStream]) -> Option<TokenStream> {
    match parts {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(quote!((#(#parts),*))),
    }
}

/// Types of the language and the standard library that have no lifetime.
const PLAIN: &str = "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize dyn fn mut const \
                     Box Option Result String Vec VecDeque HashMap HashSet BTreeMap BTreeSet Rc Arc Range";

impl Emitter<'_> {
    /// The types of the synthesized attributes, as they are written.
    pub(super) fn outputs(formals: &[Formal]) -> Vec<TokenStream> {
        let types = formals.iter().filter_map(|formal| match formal {
            Formal::Synthesized { ty, .. } => Some(borrowing_from_input(ty.to_token_stream())),
            Formal::Inherited { .. } => None,
        });
        types.collect()
    }

    /// The type that a production gives back, if any.
    pub(super) fn output_type(&self, formals: &[Formal]) -> Option<TokenStream> {
        let ty = tuple(&Emitter::outputs(formals))?;
        Some(if self.may_hide_a_lifetime(&ty) { self.of_the_input(&ty) } else { ty })
    }

    /// What its method returns.
    pub(super) fn arrow(&self, formals: &[Formal]) -> Option<TokenStream> {
        let (module, ty) = (&self.names.steps, self.output_type(formals));
        match (self.plan.stops(), ty) {
            (true, Some(ty)) => Some(quote!(-> #module::Outcome<#ty>)),
            (true, None) => Some(quote!(-> #module::Outcome)),
            (false, ty) => ty.map(|ty| quote!(-> #ty)),
        }
    }

    pub(super) fn state_type(&self) -> TokenStream {
        match self.rust.items.state {
            None => quote!(()),
            Some(State::Plain) => quote!(State),
            Some(State::WithLifetime) => quote!(State<'src>),
            Some(State::Imported) => self.of_the_input(&quote!(State)),
        }
    }

    /// For signatures that may leave a lifetime out. The lint has two names, by the version of Rust.
    pub(super) fn allow_hidden_lifetimes(&self) -> Option<TokenStream> {
        let formals = self.grammar.productions.iter().map(|production| self.rust.formals(production));
        let hides = formals.flat_map(Emitter::outputs).any(|ty| self.may_hide_a_lifetime(&ty));
        (hides || self.rust.items.state == Some(State::Imported)).then(|| {
            quote!(#[allow(unknown_lints, renamed_and_removed_lints, elided_named_lifetimes, mismatched_lifetime_syntaxes)])
        })
    }

    /// `ty`, with `'src` for any lifetime that it leaves out, as `Token` does.
    fn of_the_input(&self, ty: &TokenStream) -> TokenStream {
        let module = &self.names.steps;
        quote!(#module::Returned<fn(&'src ()) -> #ty>)
    }

    fn may_hide_a_lifetime(&self, ty: &TokenStream) -> bool {
        let (tokens, items) = (Vec::from_iter(all_tokens(ty).map(|(token, _)| token)), &self.rust.items);
        let is = |index: usize, c| is_sign(&tokens, index, c);
        tokens.iter().enumerate().any(|(index, token)| {
            let (TokenTree::Ident(name), before) = (token, index.wrapping_sub(1)) else { return false };
            let name = name.to_string();
            let is_plain = !is(before, ':') && (items.plain_types.contains(&name) || is_plain_word(&name));
            !(is_plain || is(before, '\'') || is(index + 1, ':') || is(index + 1, '<') && is(index + 2, '\''))
        })
    }
}

/// Makes `&T` and `'_` mean `'src`. Left to Rust, they would borrow the whole parser.
pub fn borrowing_from_input(ty: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = ty.into_iter().collect();
    let (mut result, mut signature_end) = (TokenStream::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        if index >= signature_end {
            signature_end = index + signature_length(&tokens[index..]);
        }
        match token {
            // The lifetimes of a function type are its own.
            _ if index < signature_end => result.extend([token.clone()]),
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                result.extend([TokenTree::from(Group::new(group.delimiter(), borrowing_from_input(group.stream())))]);
            }
            TokenTree::Ident(name) if name == "_" && index > 0 && is_sign(&tokens, index - 1, '\'') => {
                result.extend(quote!(src))
            }
            _ if is_sign(&tokens, index, '&') && !is_sign(&tokens, index + 1, '\'') => result.extend(quote!(&'src)),
            _ => result.extend([token.clone()]),
        }
    }
    result
}

/// If `tokens` begin with a function type, such as `fn(&T) -> &U` or `Fn(&T)`, how many of them can borrow from its
/// parameters. Otherwise 0.
fn signature_length(tokens: &[TokenTree]) -> usize {
    let [TokenTree::Ident(name), TokenTree::Group(parameters), rest @ ..] = tokens else { return 0 };
    if !["fn", "Fn", "FnMut", "FnOnce"].iter().any(|word| name == word) {
        return 0;
    }
    let may_lend = |(token, _)| match token {
        TokenTree::Ident(name) => !is_plain_word(&name.to_string()),
        TokenTree::Punct(sign) => sign.as_char() == '&',
        _ => false,
    };
    let has_result = is_sign(rest, 0, '-') && is_sign(rest, 1, '>');
    let result_may_borrow = has_result && all_tokens(&parameters.stream()).any(may_lend);
    let head = tokens.len() - rest.len();
    if result_may_borrow { head + result_length(rest) } else { head }
}

/// How many of `tokens` belong to the `-> Type` with which they begin.
fn result_length(tokens: &[TokenTree]) -> usize {
    let mut open_angles = 0;
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Punct(sign) = token else { continue };
        match sign.as_char() {
            '>' if is_sign(tokens, index - 1, '-') => {}
            '>' | ',' | ';' | '+' if open_angles == 0 => return index,
            '>' => open_angles -= 1,
            '<' => open_angles += 1,
            _ => {}
        }
    }
    tokens.len()
}

fn is_sign(tokens: &[TokenTree], index: usize, wanted: char) -> bool {
    matches!(tokens.get(index), Some(TokenTree::Punct(sign)) if sign.as_char() == wanted)
}

fn is_plain_word(word: &str) -> bool {
    PLAIN.split(' ').any(|plain| plain == word)
}
