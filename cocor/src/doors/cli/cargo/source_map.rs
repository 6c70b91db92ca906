//! Traces generated text back to the grammar.
//!
//! The tokens that were printed know which fragment of host code they came from. Printing changes only
//! punctuation, so they can be paired off with the tokens of the finished text.

use std::ops::Range;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::generator::emit::{Emitter, Shape, layout};
use crate::generator::host::Rust;

/// For each token that came from the grammar, in order: its place in the text, and in the grammar.
pub struct SourceMap(Vec<(Range<usize>, Range<usize>)>);

/// A token that is no group, or one bracket of a group.
struct Atom {
    /// The character of a punctuation mark or a bracket, or else the first of a name.
    sign: char,
    is_word: bool,
    is_pub: bool,
    span: Span,
}

/// `expand` gives the tokens for the placeholder with a number.
fn flatten(tokens: TokenStream, expand: &dyn Fn(usize) -> Option<TokenStream>, atoms: &mut Vec<Atom>) {
    let mark = |sign, span| Atom { sign, is_word: false, is_pub: false, span };
    let is_allowance = |token: &TokenTree| token.to_string().replace(' ', "") == "[allow(missing_docs)]";
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Ident(name)
                if name == layout::PLACEHOLDER
                    && tokens
                        .peek()
                        .is_some_and(|next| matches!(next, TokenTree::Punct(sign) if sign.as_char() == '!')) =>
            {
                let number = tokens.nth(1).and_then(|group| group.to_string().trim_matches(['(', ')']).parse().ok());
                tokens.next();
                flatten(number.and_then(expand).unwrap_or_default(), &|_| None, atoms);
            }
            TokenTree::Ident(name) => {
                atoms.push(Atom { sign: 'a', is_word: true, is_pub: name == "pub", span: name.span() })
            }
            TokenTree::Literal(literal) => {
                atoms.push(Atom { sign: '0', is_word: true, is_pub: false, span: literal.span() })
            }
            // cocor puts this before what it makes public.
            TokenTree::Punct(punct) if punct.as_char() == '#' && tokens.next_if(is_allowance).is_some() => {}
            TokenTree::Punct(punct) => atoms.push(mark(punct.as_char(), punct.span())),
            TokenTree::Group(group) => {
                atoms.push(mark('(', group.span_open()));
                flatten(group.stream(), expand, atoms);
                atoms.push(mark(')', group.span_close()));
            }
        }
    }
}

/// The place in the grammar of a token that was read from it.
fn origin(rust: &Rust, token: Span) -> Option<Range<usize>> {
    let (offset, range) = (rust.offsets.get(&token.file())?, token.byte_range());
    Some(offset + range.start..offset + range.end)
}

impl SourceMap {
    /// `text` is the file that `emitter` gives for `shape`.
    pub fn new(emitter: &Emitter, shape: Shape, text: &str) -> SourceMap {
        let mut layout = emitter.layout();
        let mut printed: TokenStream = shape.prefix().parse().unwrap_or_default();
        printed.extend(emitter.tokens(shape, &mut layout));
        let expand = &|index: usize| Some(layout.pieces.get(index)?.tokens.clone());
        let (mut before, mut after) = (Vec::new(), Vec::new());
        flatten(printed, expand, &mut before);
        flatten(text.parse().unwrap_or_default(), &|_| None, &mut after);
        let (mut before, mut after, mut pairs) = (before.iter().peekable(), after.iter().peekable(), Vec::new());
        while let Some((&old, &new)) = before.peek().zip(after.peek()) {
            if old.sign == new.sign && old.is_pub == new.is_pub {
                pairs.extend(origin(emitter.rust, old.span).map(|origin| (new.span.byte_range(), origin)));
                _ = (before.next(), after.next());
            } else if !old.is_word && (new.is_word && !new.is_pub || old.sign == ',') {
                before.next();
            } else {
                after.next();
            }
        }
        SourceMap(pairs)
    }

    /// The place in the grammar of `offset`, if a token of the grammar begins there, or with `is_end` ends there, or has it inside.
    pub fn edge(&self, offset: usize, is_end: bool) -> Option<usize> {
        let byte = offset.checked_sub(is_end.into())?;
        let (place, origin) = self.0.get(self.0.partition_point(|(place, _)| place.end <= byte))?;
        place.contains(&byte).then(|| origin.start + offset - place.start)
    }

    /// Where the last token of the grammar before `offset` ends.
    pub fn last_before(&self, offset: usize) -> Option<usize> {
        self.0[..self.0.partition_point(|(place, _)| place.end <= offset)].last().map(|(_, origin)| origin.end)
    }

    /// From the first to the last token of the grammar that lies in `range` of the text.
    pub fn origin(&self, range: Range<usize>) -> Option<Range<usize>> {
        let first = self.0.partition_point(|(place, _)| place.end <= range.start);
        let inside = &self.0
            [first..self.0.partition_point(|(place, _)| place.start < range.end.max(range.start + 1)).max(first)];
        let ((place, origin), (last_place, last_origin)) = inside.first().zip(inside.last())?;
        // The range may be a part of a token, such as a name in a format string.
        let start = (origin.start + range.start.saturating_sub(place.start)).min(origin.end);
        Some(start..last_origin.end.saturating_sub(last_place.end.saturating_sub(range.end)).max(start))
    }
}
