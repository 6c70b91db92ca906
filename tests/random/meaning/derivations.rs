//! All derivations of one text, and what the grammar's guards say about them.

use std::collections::BTreeSet;

use super::grammar::Guard;

#[derive(Default)]
pub struct Meaning {
    /// There are none unless the text is a sentence.
    pub derivations: Vec<Derivation>,
    /// Whether the search has met a second operator of a `NONASSOC` level.
    pub has_chain: bool,
}

pub struct Derivation {
    /// As `Name(child child …)`, with a token as its kind and text.
    pub tree: String,
    pub choices: Vec<Choice>,
    /// Whether it reads a token that another one hides.
    pub reads_hidden_token: bool,
}

/// What a derivation does at one decision.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The number of the alternative. The way out comes after them all.
    pub way: usize,
    pub guard: Option<Guard>,
    /// Whether the next token hides another one.
    pub is_contested: bool,
    /// Whether an `IF (true)` at this decision sends the parser another way.
    pub defies_resolver: bool,
}

impl Meaning {
    pub fn is_sentence(&self) -> bool {
        !self.derivations.is_empty()
    }

    pub fn trees(&self) -> BTreeSet<&str> {
        self.derivations.iter().map(|derivation| &*derivation.tree).collect()
    }

    pub fn reads_hidden_token(&self) -> bool {
        self.derivations.iter().any(|derivation| derivation.reads_hidden_token)
    }

    /// Whether a resolver may cost this sentence. One derivation is enough for that: a `LOOKAHEAD` counts a resolver
    /// as going either way, so it may lead into that derivation.
    pub fn defies_resolver(&self) -> bool {
        self.derivations.iter().flat_map(|derivation| &derivation.choices).any(|choice| choice.defies_resolver)
    }

    /// Of two readings, a guard takes the first. These are the trees that no guard rules out so.
    pub fn chosen_trees(&self) -> BTreeSet<&str> {
        let is_overruled = |derivation: &Derivation| {
            let mut forks = self.derivations.iter().filter_map(|rival| fork(rival, derivation));
            forks.any(|(rival, own)| rival.way < own.way && rival.guard.is_some())
        };
        self.derivations.iter().filter(|own| !is_overruled(own)).map(|own| &*own.tree).collect()
    }

    /// Two trees that part at a decision where the grammar does not say that this is meant.
    pub fn unmeant_ambiguity(&self) -> Option<[&str; 2]> {
        let is_meant = |choice: Choice| matches!(choice.guard, Some(Guard::Prefer | Guard::IfTrue));
        let is_unmeant = |(one, other): (Choice, Choice)| {
            // Where a token hides another, the guard may also stand on the later way.
            one.way < other.way && !is_meant(one) && !(other.is_contested && is_meant(other))
        };
        self.derivations.iter().find_map(|one| {
            let mut others = self.derivations.iter().filter(|other| other.tree != one.tree);
            others.find(|other| fork(one, other).is_some_and(is_unmeant)).map(|other| [&*one.tree, &*other.tree])
        })
    }
}

/// What each does at the first decision at which they differ.
fn fork(one: &Derivation, other: &Derivation) -> Option<(Choice, Choice)> {
    one.choices.iter().copied().zip(other.choices.iter().copied()).find(|(one, other)| one.way != other.way)
}
