//! Brings out what an alternative begins with, by opening the brackets or the nonterminal at its head.

use rustc_hash::FxHashSet;

use super::safety::{self, Attempt, Failure, obstacle};
use super::shape::{self, joined};
use super::work::Work;
use crate::generator::grammar::{Bracket, Item, ItemKind, NonterminalId, Sequence};

/// How many heads one step may open, and how many items it may make by that.
const MOST_OPENINGS: usize = 60;
const MOST_ITEMS: usize = 5_000;

pub struct Opener<'a> {
    pub work: &'a Work,
    /// The production that is being rewritten.
    pub owner: NonterminalId,
    pub openings: usize,
    items: usize,
}

impl<'a> Opener<'a> {
    pub fn new(work: &'a Work, owner: NonterminalId) -> Opener<'a> {
        Opener { work, owner, openings: 0, items: 0 }
    }

    /// Alternatives that match what `items` do. Those of the head that are not `is_wanted` stay together.
    pub fn open(&mut self, items: &[Item], is_wanted: impl Fn(&Sequence) -> bool) -> Attempt<Vec<Sequence>> {
        let (head, tail) = items.split_first().ok_or(Failure::Futile)?;
        let (bracket, inner) = match &head.kind {
            ItemKind::Nested(bracket, inner) => (*bracket, inner),
            ItemKind::Call { id, .. } => {
                self.work.check_inlining(*id, self.owner)?;
                (Bracket::Group, &self.work.grammar[*id].body)
            }
            ItemKind::Action(code) => {
                return obstacle(code.span, "this action runs before the next token tells which way to go");
            }
            ItemKind::Sync => {
                return obstacle(head.span, "this `SYNC` comes before the next token tells which way to go");
            }
            _ => return Err(Failure::Futile),
        };
        safety::forbid_resolvers(&inner.alternatives)?;
        if bracket == Bracket::Repeat {
            safety::forbid_jumps(&inner.alternatives)?;
        }
        let later = if bracket == Bracket::Repeat { items } else { tail };
        let (wanted, others): (Vec<_>, Vec<_>) = inner.alternatives.iter().cloned().partition(is_wanted);
        let mut opened = Vec::new();
        for alternative in wanted.iter().chain(others.iter().filter(|_| others.len() == 1)) {
            safety::check_scope(&alternative.items, later)?;
        }
        opened.extend(wanted.iter().map(|alternative| joined(&[&alternative.items, later])));
        opened.extend((!others.is_empty()).then(|| joined(&[&shape::one_of(others), later])));
        opened.extend((bracket != Bracket::Group).then(|| joined(&[tail])));
        self.openings += 1;
        self.items += shape::size(&opened);
        if self.openings > MOST_OPENINGS || self.items > MOST_ITEMS {
            Err(Failure::Futile)
        } else {
            Ok(shape::flattened(opened))
        }
    }

    /// Alternatives that match what `alternatives` do, but for the empty text.
    pub fn non_empty(&mut self, alternatives: &[Sequence]) -> Attempt<Vec<Sequence>> {
        let sets = &self.work.sets;
        safety::check_idle(&self.work.grammar, sets, alternatives)?;
        let (mut found, mut pending): (Vec<Sequence>, Vec<Sequence>) =
            (Vec::new(), alternatives.iter().rev().cloned().collect());
        while let Some(sequence) = pending.pop() {
            match sequence.items.split_first() {
                _ if !sets.are_deletable(&sequence.items) => found.push(sequence),
                None => {}
                Some((Item { kind: ItemKind::Nested(Bracket::Repeat, inner), .. }, tail)) => {
                    let round = self.non_empty(&inner.alternatives)?;
                    found.extend((!round.is_empty()).then(|| joined(&[&shape::one_of(round), &sequence.items])));
                    pending.push(joined(&[tail]));
                }
                Some(_) => pending
                    .extend(self.open(&sequence.items, |inner| sets.are_deletable(&inner.items))?.into_iter().rev()),
            }
        }
        Ok(shape::without_repeats(found))
    }

    /// Alternatives, none of them deletable, whose repetition matches what that of `alternatives` does.
    /// This is the star normal form.
    pub fn rounds(&mut self, alternatives: &[Sequence]) -> Attempt<Vec<Sequence>> {
        let sets = &self.work.sets;
        safety::check_idle(&self.work.grammar, sets, alternatives)?;
        let mut rounds = Vec::new();
        for sequence in alternatives {
            if !sets.are_deletable(&sequence.items) {
                rounds.push(sequence.clone());
                continue;
            }
            for item in sequence.items.iter().filter(|item| !item.is_marker()) {
                let inner = match &item.kind {
                    ItemKind::Nested(_, inner) => inner.alternatives.clone(),
                    _ => self.open(std::slice::from_ref(item), |_| true)?,
                };
                rounds.extend(self.rounds(&inner)?);
            }
        }
        Ok(shape::without_repeats(rounds))
    }

    /// Whether `items` can begin with a call of a nonterminal that `is_wanted`, at any depth of calls.
    pub fn can_begin_with(&self, items: &[Item], is_wanted: impl Fn(NonterminalId) -> bool) -> bool {
        let Work { grammar, sets, .. } = self.work;
        let (mut pending, mut seen) = (Vec::from_iter(sets.leading(items)), FxHashSet::default());
        while let Some(item) = pending.pop() {
            let inner = match &item.kind {
                ItemKind::Call { id, .. } if is_wanted(*id) => return true,
                ItemKind::Call { id, .. } if seen.insert(*id) => &grammar[*id].body,
                ItemKind::Nested(_, inner) => inner,
                _ => continue,
            };
            pending.extend(inner.alternatives.iter().flat_map(|sequence| sets.leading(&sequence.items)));
        }
        false
    }
}
