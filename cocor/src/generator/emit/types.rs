//! The Rust types of synthesized attributes.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::generator::host::Formal;

/// Nothing for no parts, the part itself for one, and a tuple for more.
pub fn tuple(parts: &[TokenStream]) -> Option<TokenStream> {
    match parts {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(quote!((#(#parts),*))),
    }
}

/// The type of the synthesized attributes, if there are any.
pub fn output_type(formals: &[Formal]) -> Option<TokenStream> {
    let types = formals.iter().filter_map(|formal| match formal {
        Formal::Synthesized { ty, .. } => Some(borrowing_from_input(ty.to_token_stream())),
        Formal::Inherited { .. } => None,
    });
    tuple(&types.collect::<Vec<_>>())
}

/// Makes `&T` and `'_` mean `'src`. Left to Rust, they would borrow the whole parser.
pub fn borrowing_from_input(ty: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = ty.into_iter().collect();
    let is_punct = |index: usize, c| matches!(tokens.get(index), Some(TokenTree::Punct(punct)) if punct.as_char() == c);
    let mut result = TokenStream::new();
    let mut is_in_signature = false;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            // The lifetimes of a function type are its own.
            _ if is_in_signature => result.extend([token.clone()]),
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                result.extend([TokenTree::from(Group::new(group.delimiter(), borrowing_from_input(group.stream())))]);
            }
            TokenTree::Ident(name) if name == "_" && index > 0 && is_punct(index - 1, '\'') => {
                result.extend(quote!(src))
            }
            _ if is_punct(index, '&') && !is_punct(index + 1, '\'') => result.extend(quote!(&'src)),
            _ => result.extend([token.clone()]),
        }
        is_in_signature |=
            matches!(token, TokenTree::Ident(name) if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|word| name == word));
    }
    result
}
