//! Takes a grammar and its text, and tells which productions a rewrite must leave where and as they are.
//!
//! Only a production that stands in that text, whole and once, can be rewritten or put in the place of its use.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::safety::{Attempt, Cause, Failure, Obstacle};
use crate::generator::grammar::{Grammar, NonterminalId, Production};
use crate::workbench::pieces::{Piece, Role, pieces};

/// By default, nothing is held.
#[derive(Default)]
pub struct Anchors {
    /// For each production, why it cannot be changed or copied, if so.
    obstacles: Vec<Option<Obstacle>>,
    /// For each, whether the text names it other than in a plain use, so that it cannot go.
    is_named: Vec<bool>,
}

impl Anchors {
    pub fn new(grammar: &Grammar, text: &str) -> Anchors {
        let pieces = pieces(text);
        // The other notations are converted before they are rewritten.
        if pieces.is_empty() {
            return Anchors::default();
        }
        let spelling = |piece: &Piece| &text[piece.span.range()];
        let definitions = definitions(&pieces);
        let adds = |range: &&Range<usize>| pieces[(*range).clone()].iter().any(|piece| spelling(piece) == "|=");
        let extended: FxHashSet<&str> =
            definitions.values().filter(adds).map(|own| spelling(&pieces[own.start])).collect();
        let obstacle = |production: &Production| {
            let name = production.node_name();
            let reason = if production.instance.is_some() {
                format!("`{name}` has parameters, and all its uses share one text")
            } else if extended.contains(name) {
                format!("`{name}` gets further alternatives by `|=`")
            } else if !definitions.contains_key(&production.span.start) {
                format!("`{name}` is in an included file")
            } else {
                return None;
            };
            Some(Obstacle { span: production.span, reason, cause: Cause::Text })
        };
        let calls = grammar.productions.iter().flat_map(|production| production.body.calls());
        let uses: FxHashSet<usize> = calls.map(|(_, span)| span.start).collect();
        // Where a definition comes after a word, that is `OVERRIDE`.
        let is_named = |pair: &&[Piece]| match pair[1].role {
            Role::Name => !uses.contains(&pair[1].span.start),
            role => role == Role::Definition && pair[0].role == Role::Word,
        };
        let named: FxHashSet<&str> = pieces.windows(2).filter(is_named).map(|pair| spelling(&pair[1])).collect();
        Anchors {
            obstacles: grammar.productions.iter().map(obstacle).collect(),
            is_named: grammar.productions.iter().map(|production| named.contains(&*production.name)).collect(),
        }
    }

    /// For changing the production of `id`, or copying it.
    pub fn check(&self, id: NonterminalId) -> Attempt<()> {
        self.obstacles.get(id.0).cloned().flatten().map_or(Ok(()), |obstacle| Err(Failure::Obstacle(obstacle)))
    }

    /// Whether `id` stays even if nothing calls it any more.
    pub fn keeps(&self, id: NonterminalId) -> bool {
        self.is_named.get(id.0) == Some(&true) || self.check(id).is_err()
    }
}

/// The pieces of each production, from its name to its period, by the offset of that name.
pub fn definitions(pieces: &[Piece]) -> FxHashMap<usize, Range<usize>> {
    let (mut definitions, mut head) = (FxHashMap::default(), None);
    for (index, piece) in pieces.iter().enumerate().skip_while(|(_, piece)| piece.role != Role::Productions) {
        match piece.role {
            Role::Definition => head = Some(index),
            Role::Period => definitions.extend(head.take().map(|head| (pieces[head].span.start, head..index + 1))),
            _ => {}
        }
    }
    definitions
}
