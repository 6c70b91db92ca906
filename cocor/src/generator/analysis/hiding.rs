//! Finds the decisions at which a token of `CONTEXT` can cost a sentence.
//!
//! A listed token *hides* another if both can match at the same start, and the scanner prefers the listed one: `"yield"`
//! hides `name`, and `">>"` hides `">"`. A derivation may use the hidden token instead. So where one way of a decision
//! takes the hider and another the hidden token, the text does not say which is right. That is a *contest*.

use super::decisions::{Decision, Way};
use super::exposure::Exposure;
use super::{Sets, TerminalSet};
use crate::generator::grammar::{Grammar, NonterminalId, Resolver, TerminalId};

#[derive(Clone, Debug)]
pub struct HidingPair {
    pub hider: TerminalId,
    pub hidden: TerminalId,
    pub overlap: Overlap,
}

#[derive(Clone, Debug)]
pub enum Overlap {
    /// A contextual keyword and its class.
    Keyword,
    /// A placed literal, and a class that matches its text.
    SameText,
    /// A placed token and a shorter one. The rest of the hider's text can begin one of `followers`.
    Prefix { followers: TerminalSet },
}

/// Two ways of one decision, of which one takes the hider, and the other only the token that it hides.
#[derive(Clone, Debug)]
pub struct Contest {
    pub hider: TerminalId,
    pub hidden: TerminalId,
    pub hider_way: Way,
    pub hidden_way: Way,
    /// The way whose resolver has the say: the earlier of the two, or else the hider's.
    pub guarded_way: Option<Way>,
    /// That resolver, unless it is Rust and the hider is placed: Rust cannot have the text cut again.
    /// `IF (true)` settles a contest by accepting the loss.
    pub settled_by: Option<Resolver>,
}

impl Contest {
    pub fn earlier_way(&self) -> Way {
        self.hider_way.min(self.hidden_way)
    }

    /// Whether a resolver on `way` is in a place to settle it.
    pub fn is_open_to(&self, way: Way) -> bool {
        way == self.earlier_way() || way == self.hider_way
    }
}

/// The pairs that meet at some decision. Where the hidden token is shorter, only some ways expose it.
#[derive(Default)]
pub struct Hiding {
    pairs: Vec<(HidingPair, Option<Exposure>)>,
}

impl Hiding {
    pub fn new(grammar: &Grammar, sets: &Sets, pairs: &[HidingPair]) -> Hiding {
        let mut meets = vec![false; pairs.len()];
        for (id, _) in grammar.productions().filter(|_| !pairs.is_empty()) {
            sets.for_each_decision(grammar, id, |decision| {
                let viable = decision.ways(sets).iter().fold(sets.none(), |all, (_, director)| all.union(director));
                for (pair, meets) in pairs.iter().zip(&mut meets) {
                    *meets |= viable.contains(pair.hider) && viable.contains(pair.hidden);
                }
            });
        }
        let with_exposure = |pair: &HidingPair| match &pair.overlap {
            Overlap::Prefix { followers } => (pair.clone(), Some(Exposure::new(grammar, sets, pair.hidden, followers))),
            Overlap::Keyword | Overlap::SameText => (pair.clone(), None),
        };
        let meeting = pairs.iter().zip(meets).filter_map(|(pair, meets)| meets.then_some(pair));
        Hiding { pairs: meeting.map(with_exposure).collect() }
    }

    pub fn overlap(&self, hider: TerminalId, hidden: TerminalId) -> Option<&Overlap> {
        let mut pairs = self.pairs.iter().map(|(pair, _)| pair);
        pairs.find(|pair| pair.hider == hider && pair.hidden == hidden).map(|pair| &pair.overlap)
    }

    /// Those of a decision in the production of `owner`. Two ways that both take the hider have none, as that is an
    /// ordinary conflict.
    pub fn contests(&self, sets: &Sets, owner: NonterminalId, decision: &Decision) -> Vec<Contest> {
        let mut contests = Vec::new();
        if self.pairs.is_empty() {
            return contests;
        }
        let ways = decision.ways(sets);
        for (pair, exposure) in &self.pairs {
            let is_exposed = |way| exposure.as_ref().is_none_or(|exposure| exposure.has(owner, decision, way));
            for (hidden_way, director) in &ways {
                let lines = [false, true].map(|line| {
                    director.contains_in_line(pair.hidden, line) && !director.contains_in_line(pair.hider, line)
                });
                if lines == [false; 2] || !is_exposed(*hidden_way) {
                    continue;
                }
                let hides = |other: &TerminalSet| {
                    [false, true]
                        .into_iter()
                        .any(|line| lines[usize::from(line)] && other.contains_in_line(pair.hider, line))
                };
                for (hider_way, _) in ways.iter().filter(|(_, director)| hides(director)) {
                    contests.push(contest(pair, decision, *hider_way, *hidden_way));
                }
            }
        }
        contests
    }
}

fn contest(pair: &HidingPair, decision: &Decision, hider_way: Way, hidden_way: Way) -> Contest {
    let is_keyword = matches!(pair.overlap, Overlap::Keyword);
    let decides = |resolver: &Resolver| resolver.condition().is_none() || is_keyword && !resolver.is_true();
    let candidates = [hider_way.min(hidden_way), hider_way];
    let first_with =
        |test: &dyn Fn(&Resolver) -> bool| candidates.into_iter().find(|&way| decision.resolver(way).is_some_and(test));
    let settling_way = first_with(&decides).or_else(|| first_with(&Resolver::is_true));
    Contest {
        hider: pair.hider,
        hidden: pair.hidden,
        hider_way,
        hidden_way,
        guarded_way: settling_way.or_else(|| first_with(&|_| true)),
        settled_by: settling_way.and_then(|way| decision.resolver(way)).cloned(),
    }
}
