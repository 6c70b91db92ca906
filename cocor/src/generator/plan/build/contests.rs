//! Finds the decisions before which a lookahead says what a token of `CONTEXT` is taken for.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::Planner;
use crate::generator::analysis::decisions::Part;
use crate::generator::analysis::{Hiding, Sets, TerminalSet};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Choice, Grammar, Resolver, TerminalId};
use crate::generator::plan::{Choose, Fork, HostCode};

/// A contest that looking ahead settles.
#[derive(Clone)]
struct Settled {
    hider: TerminalId,
    hidden: TerminalId,
    resolver: Resolver,
    /// Whether that is a `PREFER` on the way of the hidden token.
    prefers_hidden: bool,
}

/// A choice is known by its place in memory, and by whether its operators are meant.
type Key = (usize, bool);

fn key(choice: &Choice, part: Part) -> Key {
    (std::ptr::from_ref(choice).addr(), matches!(part, Part::Operators(_)))
}

pub struct Contests {
    by_decision: HashMap<Key, Vec<Settled>>,
    all: Vec<Settled>,
}

impl Contests {
    pub fn new(grammar: &Grammar, sets: &Sets, automaton: &Automaton, host_code: HostCode) -> Contests {
        let hiding = Hiding::new(grammar, sets, &automaton.hiding);
        let mut contests = Contests { by_decision: HashMap::new(), all: Vec::new() };
        let looks_ahead =
            |resolver: &Resolver| resolver.looks_ahead() || host_code == HostCode::Dropped && !resolver.is_true();
        for (id, _) in grammar.productions().filter(|_| !automaton.hiding.is_empty()) {
            sets.for_each_decision(grammar, id, |decision| {
                let settled = Vec::from_iter(hiding.contests(sets, id, &decision).into_iter().filter_map(|contest| {
                    let resolver = contest.settled_by.filter(looks_ahead)?;
                    let prefers_hidden =
                        matches!(resolver, Resolver::Prefer(_)) && contest.guarded_way == Some(contest.hidden_way);
                    Some(Settled { hider: contest.hider, hidden: contest.hidden, resolver, prefers_hidden })
                }));
                contests.all.extend(settled.iter().cloned());
                contests.by_decision.insert(key(decision.choice, decision.part), settled);
            });
        }
        contests
    }
}

impl Planner<'_> {
    /// What comes before a decision. A placed token is cut first, since that may give a contextual keyword.
    pub(super) fn choices(&mut self, choice: &Choice, part: Part) -> Vec<Choose> {
        let mut settled = self.contests.by_decision.get(&key(choice, part)).cloned().unwrap_or_default();
        // An operator has its level before its alternative is entered, so a choice in there would come too late.
        for branch in part.branches(choice).filter(|_| part != Part::Whole) {
            let (Part::Operands(id) | Part::Operators(id)) = part else { continue };
            let (levels, _) = self.sets.operator(self.grammar, id, branch);
            let operators = levels.iter().fold(self.sets.none(), |all, (_, tokens)| all.union(tokens));
            let is_among = |contest: &&Settled| operators.contains(contest.hider) && operators.contains(contest.hidden);
            settled.extend(self.contests.all.iter().filter(is_among).cloned());
        }
        if settled.is_empty() {
            return Vec::new();
        }
        let is_keyword = |token: TerminalId| self.automaton.contextual.iter().any(|&(keyword, _)| keyword == token);
        let mut all = self.sets.none();
        let mut preferring_hidden = self.sets.none();
        settled
            .iter()
            .filter(|contest| contest.prefers_hidden)
            .for_each(|contest| preferring_hidden.insert(contest.hider));

        // Each keyword goes with the first resolver that settles a contest of it. The placed tokens go together.
        let mut groups = IndexMap::<_, (TerminalSet, &Resolver)>::new();
        for Settled { hider, resolver, .. } in &settled {
            let key = is_keyword(*hider).then(|| (resolver.span(), preferring_hidden.contains(*hider)));
            if !all.contains(*hider) {
                groups.entry(key).or_insert_with(|| (self.sets.none(), resolver)).0.insert(*hider);
            }
            all.insert(*hider);
        }
        // The lookahead may have to be cut shorter before it is one of those.
        for pair in self.automaton.hiding.iter().filter(|pair| all.contains(pair.hidden) && !is_keyword(pair.hider)) {
            groups.entry(None).or_insert_with(|| (self.sets.none(), &settled[0].resolver)).0.insert(pair.hider);
        }
        groups.sort_by_cached_key(|key, _| key.is_some());
        let choose = |(key, (hiders, resolver)): (Option<_>, (TerminalSet, &Resolver))| Choose {
            prefers_hidden: hiders.meets(&preferring_hidden),
            hiders: self.intern(hiders),
            lookahead: self.lookahead(resolver.clone(), if key.is_some() { Fork::Keyword } else { Fork::Cut }),
        };
        groups.into_iter().map(choose).collect()
    }
}
