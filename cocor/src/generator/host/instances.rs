//! The types in the attributes of instances. In those of a rule, a parameter stands for the type of what its
//! argument gives back: that of its one `out` attribute, or a tuple of all.

use std::collections::HashMap;

use cocor_runtime::Diagnostic;
use proc_macro2::{Group, Ident, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{Formal, Rust, place};
use crate::generator::grammar::{Grammar, Production};

/// What an argument gives back.
struct Results {
    ty: TokenStream,
    /// The first value of a single result, if that depends on nothing.
    start: Option<TokenStream>,
}

/// An argument without a result has `None`.
type Parameters<'g> = HashMap<&'g str, Option<Results>>;

pub fn fill_in_types(grammar: &Grammar, rust: &mut Rust) -> Vec<Diagnostic> {
    let mut instances = Vec::from_iter(grammar.productions.iter().filter(|production| production.instance.is_some()));
    // An instance that is an argument is part of its receiver's name, and so comes before that.
    instances.sort_by_key(|production| production.name.len());
    instances.into_iter().filter_map(|production| fill_in(production, rust)).collect()
}

fn fill_in(production: &Production, rust: &mut Rust) -> Option<Diagnostic> {
    let (instance, list) = production.instance.as_ref().zip(production.attributes.as_ref())?;
    let parameters = Parameters::from_iter(instance.arguments.iter().map(|(parameter, argument)| {
        (&**parameter, argument.as_ref().and_then(|name| results(rust.formals.get(name)?)))
    }));
    for formal in rust.formals.get_mut(&production.name)? {
        if let Formal::Synthesized { ty, start: start @ None, .. } = formal
            && let Some(Some(own)) = parameters.get(&*ty.to_token_stream().to_string())
        {
            *start = own.start.clone().and_then(|tokens| syn::parse2(tokens).ok());
        }
        let (Formal::Inherited { ty, .. } | Formal::Synthesized { ty, .. }) = formal;
        let error = match substituted(ty.to_token_stream(), &parameters).map(syn::parse2) {
            Ok(Ok(filled)) => {
                *ty = filled;
                continue;
            }
            Ok(Err(error)) => {
                Diagnostic::error(list.span, format!("in `{}`, this is no type: {error}", production.name))
            }
            Err(name) => Diagnostic::error(
                place(list, name.span()),
                format!("in `{}`, `{name}` has no type", production.name),
            )
            .with_label("this stands for the type of what its argument gives back")
            .with_help(
                "give it a nonterminal with an `out` attribute; if a type of Rust's is meant, rename the parameter",
            ),
        };
        return Some(production.at_use(error.with_code("attribute-mismatch")));
    }
    None
}

fn results(formals: &[Formal]) -> Option<Results> {
    let types = formals.iter().filter_map(|formal| match formal {
        Formal::Synthesized { ty, .. } => Some(ty),
        Formal::Inherited { .. } => None,
    });
    let ty = match &Vec::from_iter(types)[..] {
        [] => return None,
        [only] => quote!(#only),
        all => quote!((#(#all),*)),
    };
    let start =
        if let [Formal::Synthesized { start: Some(start), .. }] = formals { Some(quote!(#start)) } else { None };
    Some(Results { ty, start })
}

/// A name in a path, or before `=` as in `Iterator<Item = u8>`, is no parameter. The error is one without a type.
fn substituted(ty: TokenStream, parameters: &Parameters) -> Result<TokenStream, Ident> {
    let (tokens, mut result) = (Vec::from_iter(ty), TokenStream::new());
    let sign = |index: usize| match tokens.get(index) {
        Some(TokenTree::Punct(sign)) => Some((sign.as_char(), sign.spacing())),
        _ => None,
    };
    for (index, token) in tokens.iter().enumerate() {
        let is_last_of_path = sign(index.wrapping_sub(2)) == Some((':', Spacing::Joint));
        let is_lifetime = matches!(sign(index.wrapping_sub(1)), Some(('\'', _)));
        let is_alone = !is_last_of_path && !is_lifetime && !matches!(sign(index + 1), Some((':' | '=', _)));
        match token {
            TokenTree::Group(group) => {
                let mut filled = Group::new(group.delimiter(), substituted(group.stream(), parameters)?);
                filled.set_span(group.span());
                filled.to_tokens(&mut result);
            }
            TokenTree::Ident(name) if is_alone => match parameters.get(&*name.to_string()) {
                Some(own) => result.extend(own.as_ref().ok_or_else(|| name.clone())?.ty.clone()),
                None => name.to_tokens(&mut result),
            },
            _ => token.to_tokens(&mut result),
        }
    }
    Ok(result)
}
