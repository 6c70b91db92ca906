//! Walks over Rust's tokens, before they are parsed.

use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};

use crate::generator::limits;

/// Every token, however deep, with the number of brackets around it.
pub fn all_tokens(tokens: &TokenStream) -> impl Iterator<Item = (TokenTree, usize)> + use<> {
    let mut open = vec![tokens.clone().into_iter()];
    std::iter::from_fn(move || {
        loop {
            let depth = open.len().checked_sub(1)?;
            let Some(token) = open[depth].next() else {
                open.pop();
                continue;
            };
            if let TokenTree::Group(group) = &token {
                open.push(group.stream().into_iter());
            }
            return Some((token, depth));
        }
    })
}

pub fn mentions(tokens: &TokenStream, name: &str) -> bool {
    all_tokens(tokens).any(|(token, _)| matches!(token, TokenTree::Ident(ident) if ident == name))
}

/// `syn` recurses into brackets, and also along a chain of operators such as `!!!x` or `A<B<C>>`.
pub fn check_depth(tokens: &TokenStream) -> syn::Result<()> {
    // For each open bracket, the length of its chain so far, and whether a comma may be part of that.
    let mut chains: Vec<(usize, bool)> = Vec::new();
    let mut before = Vec::new();
    for (token, depth) in all_tokens(tokens) {
        if depth > limits::BRACKET_DEPTH {
            return Err(syn::Error::new(token.span(), limits::too_deep()));
        }
        chains.resize(depth + 1, (0, false));
        before.resize(depth + 1, ' ');
        let sign = match &token {
            TokenTree::Punct(punct) => punct.as_char(),
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => '}',
            TokenTree::Ident(word) if word != "else" && word != "as" => 'a',
            _ => ' ',
        };
        let (length, has_lists) = chains[depth];
        chains[depth] = match (std::mem::replace(&mut before[depth], sign), sign) {
            (_, ';') | ('=', '>') | ('}', 'a' | '#') => (0, false),
            (_, ',') if !has_lists => (0, false),
            // Documentation may have any number of lines.
            (_, '#') | ('#', ' ') => (length, has_lists),
            _ => (length + 1, has_lists || matches!(sign, '<' | '|')),
        };
        if chains.iter().map(|chain| chain.0).sum::<usize>() > limits::CHAIN_TOKENS {
            let message = format!("one expression is longer than the limit of {} tokens", limits::CHAIN_TOKENS);
            return Err(syn::Error::new(token.span(), message));
        }
    }
    Ok(())
}

/// With an escape for each line end in a string, so that laying out lines cannot change its value.
pub fn on_one_line(tokens: TokenStream) -> TokenStream {
    let escaped = |token: TokenTree| {
        let mut new: TokenTree = match &token {
            TokenTree::Group(group) => Group::new(group.delimiter(), on_one_line(group.stream())).into(),
            TokenTree::Literal(literal) if literal.to_string().contains('\n') => match syn::Lit::new(literal.clone()) {
                syn::Lit::Str(text) => Literal::string(&text.value()).into(),
                syn::Lit::ByteStr(text) => Literal::byte_string(&text.value()).into(),
                syn::Lit::CStr(text) => Literal::c_string(&text.value()).into(),
                _ => return token,
            },
            _ => return token,
        };
        new.set_span(token.span());
        new
    };
    let has_line_end = |(token, _)| matches!(token, TokenTree::Literal(literal) if literal.to_string().contains('\n'));
    if all_tokens(&tokens).any(has_line_end) { tokens.into_iter().map(escaped).collect() } else { tokens }
}

/// Whether `tokens` might leave the function that they are in. Any macro might, but for the usual ones.
pub fn may_return(tokens: &TokenStream) -> bool {
    const HARMLESS: &str = "assert assert_eq assert_ne dbg debug_assert eprint eprintln format format_args matches \
                            panic print println todo unreachable vec write writeln if while match";
    let (mut name, mut follows_bang) = (None, false);
    all_tokens(tokens).any(|(token, _)| {
        let is_call = std::mem::take(&mut follows_bang) && matches!(token, TokenTree::Group(_));
        match (&token, name.take()) {
            (TokenTree::Ident(word), _) => name = Some(word.to_string()),
            (TokenTree::Punct(sign), Some(name)) if sign.as_char() == '!' => {
                follows_bang = !HARMLESS.split(' ').any(|harmless| harmless == name);
            }
            _ => {}
        }
        is_call || name.as_deref() == Some("return") || matches!(token, TokenTree::Punct(sign) if sign.as_char() == '?')
    })
}

/// The text of each word and sign. Any other token is empty.
fn words(tokens: &TokenStream) -> Vec<String> {
    Vec::from_iter(all_tokens(tokens).map(|(token, _)| match token {
        TokenTree::Ident(_) | TokenTree::Punct(_) => token.to_string(),
        _ => String::new(),
    }))
}

/// Whether `tokens` assign to `self.la` or to its kind, or borrow one of those mutably.
pub fn changes_lookahead(tokens: &TokenStream) -> bool {
    let words = words(tokens);
    let words = Vec::from_iter(words.iter().map(String::as_str));
    (0..words.len()).any(|index| match words[index..] {
        ["self", ".", "la", "=", next, ..] | ["self", ".", "la", ".", "kind", "=", next, ..] => {
            !matches!(next, "=" | ">")
        }
        ["&", "mut", "self", ".", "la", ..] => true,
        _ => false,
    })
}

/// The name after each `self.`. Where no name follows, it is empty.
pub fn members_of_self(tokens: &TokenStream) -> impl Iterator<Item = String> + use<> {
    let words = words(tokens);
    (0..words.len()).filter_map(move |index| match &words[index..] {
        [this, dot, name, ..] if this == "self" && dot == "." => Some(name.clone()),
        [this, ..] => (this == "self").then(String::new),
        [] => None,
    })
}
