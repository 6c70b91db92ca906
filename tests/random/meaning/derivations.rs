//! All derivations of one text, and what the grammar's guards say about them.

use std::collections::BTreeSet;

use super::grammar::{Guard, Kind};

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
    pub tokens: Vec<Kind>,
    /// Whether it reads a token that another one hides.
    pub reads_hidden_token: bool,
}

/// What a derivation does at one decision.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The number of the alternative. The way out comes after them all.
    pub way: usize,
    pub guard: Option<Guard>,
    /// The index of the next token, and its kind if it hides another one.
    pub at: usize,
    pub listed: Option<Kind>,
    /// Whether this way must begin with what that hides.
    pub needs_hidden_token: bool,
    /// Whether some way of this decision says that an ambiguity is meant.
    pub is_beside_preference: bool,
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

    /// The trees that no other reading wins over.
    pub fn chosen_trees(&self) -> BTreeSet<&str> {
        let is_overruled = |derivation: &Derivation| self.derivations.iter().any(|rival| wins_over(rival, derivation));
        self.derivations.iter().filter(|own| !is_overruled(own)).map(|own| &*own.tree).collect()
    }

    /// Two trees that part at a decision where the grammar does not say that this is meant.
    pub fn unmeant_ambiguity(&self) -> Option<[&str; 2]> {
        let is_meant = |choice: Choice| matches!(choice.guard, Some(Guard::Prefer | Guard::IfTrue));
        let is_unmeant = |(one, other): (Choice, Choice)| {
            // Where a token hides another, the guard may also stand on the later way.
            one.way < other.way && !is_meant(one) && !(other.listed.is_some() && is_meant(other))
        };
        self.derivations.iter().find_map(|one| {
            let mut others = self.derivations.iter().filter(|other| other.tree != one.tree);
            others.find(|other| fork(one, other).is_some_and(is_unmeant)).map(|other| [&*one.tree, &*other.tree])
        })
    }
}

/// Of two readings, a guard takes the first. But what the next token is taken for is settled before the branch: it is the
/// listed token, unless a `PREFER` stands on a way that needs the hidden one.
fn wins_over(one: &Derivation, other: &Derivation) -> bool {
    let Some((own, rival)) = fork(one, other) else { return false };
    let [own_token, rival_token] = [one, other].map(|derivation| derivation.tokens.get(own.at).copied());
    if own.listed.is_none() || own_token == rival_token {
        own.way < rival.way && own.guard.is_some()
    } else if own_token == own.listed {
        rival.needs_hidden_token && !own.is_beside_preference
    } else {
        own.way < rival.way && own.guard == Some(Guard::Prefer) && own.needs_hidden_token && rival_token == own.listed
    }
}

/// What each does at the first decision at which they differ.
fn fork(one: &Derivation, other: &Derivation) -> Option<(Choice, Choice)> {
    one.choices.iter().copied().zip(other.choices.iter().copied()).find(|(one, other)| one.way != other.way)
}
