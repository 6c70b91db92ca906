//! Turns each production into steps.

use indexmap::IndexSet;

use super::stalls::Stalls;
use super::{
    Arm, Decision, Guard, HostCode, LoopHeader, Network, Options, Plan, Routine, SetId, Step, guards, line_ends,
};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Choice, Grammar, Host, Item, ItemKind, NonterminalId, Sequence, TerminalId};

/// `contextual` has the contextual keywords, each with its class.
pub fn plan<'g>(
    grammar: &'g Grammar,
    goal: NonterminalId,
    sets: &Sets,
    contextual: &[(TerminalId, TerminalId)],
    options: Options,
) -> Plan<'g> {
    let (host_code, mut repairs) = (options.host_code, true);
    let mut synchronizing = sets.none();
    let successors = sets.successors(grammar);
    for (id, production) in grammar.productions() {
        sets.walk(&production.body, sets.follow(id), &mut |item, after| match item.kind {
            ItemKind::Sync => {
                synchronizing.add(after);
                repairs = false;
            }
            ItemKind::Terminal { is_weak, .. } => repairs &= !is_weak,
            _ => {}
        });
    }
    let network = if host_code == HostCode::Dropped { Network::new(grammar, sets) } else { Network::default() };
    let stalls = Stalls::new(grammar, sets);
    let mut planner =
        Planner { sets, options, repairs, contextual, synchronizing, stalls, network: &network, used: IndexSet::new() };
    let (is_guarded, callees_first) = guards::place(grammar);
    let routines = grammar.productions().zip(is_guarded).map(|((id, production), is_guarded)| Routine {
        is_guarded,
        steps: planner.required(&production.body, sets.follow(id), None),
    });
    let routines = routines.collect();

    let line_ends = line_ends::of(grammar, &successors);
    Plan { goal, options, repairs, routines, callees_first, sets: planner.used, successors, network, line_ends }
}

struct Planner<'a> {
    sets: &'a Sets,
    options: Options,
    repairs: bool,
    contextual: &'a [(TerminalId, TerminalId)],
    /// What any `SYNC` waits for. Recovery at a weak terminal never skips these.
    synchronizing: TerminalSet,
    stalls: Stalls,
    network: &'a Network,
    used: IndexSet<TerminalSet>,
}

/// In the methods here, `known` is a set that the lookahead has been found to be in.
impl Planner<'_> {
    fn intern(&mut self, set: TerminalSet) -> SetId {
        SetId(self.used.insert_full(set).0)
    }

    /// The steps for a choice of which one alternative must match.
    fn required<'g>(&mut self, choice: &'g Choice, after: &TerminalSet, known: Option<&TerminalSet>) -> Vec<Step<'g>> {
        if let [Sequence { resolver: None, items, .. }] = &choice.alternatives[..] {
            return self.sequence(items, after, known);
        }
        let decision = self.decision(choice, after, None);
        match (&decision.arms[..], &decision.otherwise) {
            ([], Some(_)) => decision.otherwise.unwrap_or_default(),
            ([Arm { tokens, guard: None, steps }], None) if matches!(steps[..], [Step::Advance]) => {
                vec![self.expect_any(self.used[tokens.0].clone(), known)]
            }
            _ => vec![Step::Branch(decision)],
        }
    }

    fn expect_any<'g>(&mut self, tokens: TerminalSet, known: Option<&TerminalSet>) -> Step<'g> {
        match known.is_some_and(|known| known.iter().all(|terminal| tokens.contains(terminal))) {
            true => Step::Advance,
            false => Step::ExpectAny(self.intern(tokens)),
        }
    }

    /// A token goes to the first alternative whose director set has it. The first deletable
    /// alternative of a required choice also gets all tokens that go nowhere: the error is then
    /// found a little later, where all that could have come is known. `exit` is what can come after an
    /// optional choice.
    fn decision<'g>(&mut self, choice: &'g Choice, after: &TerminalSet, exit: Option<&TerminalSet>) -> Decision<'g> {
        let (mut taken, mut expected) = (self.sets.none(), self.sets.none());
        let mut arms: Vec<Arm> = Vec::new();
        let mut otherwise = exit.map(|_| Vec::new());
        // The tokens of arms that only consume their token, until an arm comes that does more.
        let mut plain = self.sets.none();
        let refusable = self.refusable(choice, after, exit);
        for (index, sequence) in choice.alternatives.iter().enumerate() {
            let (first, director) = (self.sets.first_of(&sequence.items), self.sets.director(&sequence.items, after));
            let guard = self.guard(sequence);
            if guard.is_none() && otherwise.is_none() && self.sets.are_deletable(&sequence.items) {
                otherwise = Some(self.sequence(&sequence.items, after, None));
                taken.add(&director);
                continue;
            }
            let mut tokens = if guard.is_some() { director } else { first.clone() };
            tokens.remove(&taken);
            if tokens.is_empty() {
                continue;
            }
            expected.add(&first.intersection(&tokens));
            let mut candidates = tokens.clone();
            for &(keyword, class) in &refusable {
                let wants = |later: &Sequence| self.sets.director(&later.items, after).contains(keyword);
                if tokens.contains(class) && (guard.is_none() || !choice.alternatives[index + 1..].iter().any(wants)) {
                    candidates.insert(keyword);
                }
            }
            let steps = self.sequence(&sequence.items, after, Some(&tokens).filter(|&tokens| *tokens == candidates));
            if guard.is_none() {
                taken.add(&tokens);
                if matches!(steps[..], [Step::Advance]) {
                    plain.add(&tokens);
                    continue;
                }
            }
            self.flush(&mut plain, &mut arms);
            arms.push(Arm { tokens: self.intern(candidates), guard, steps });
        }
        self.flush(&mut plain, &mut arms);
        if !refusable.is_empty() {
            // No later arm has a token of an arm without a guard, so only the keywords notice this.
            arms.sort_by_key(|arm| arm.guard.is_none());
        }
        let viable = arms.iter().fold(taken, |viable, arm| viable.union(&self.used[arm.tokens.0]));
        let viable = exit.into_iter().fold(viable, TerminalSet::union);
        let may_demote =
            self.contextual.iter().any(|&(keyword, class)| !viable.contains(keyword) && viable.contains(class));
        Decision {
            viable: (self.repairs || may_demote).then(|| self.intern(viable)),
            arms,
            expected: self.intern(expected),
            otherwise,
        }
    }

    /// The contextual keywords that only guarded alternatives take, each with its class. If all of those
    /// turn one down, it goes where its class does.
    fn refusable(
        &self,
        choice: &Choice,
        after: &TerminalSet,
        exit: Option<&TerminalSet>,
    ) -> Vec<(TerminalId, TerminalId)> {
        let mut taken = [exit.cloned().unwrap_or_else(|| self.sets.none()), self.sets.none()];
        for sequence in choice.alternatives.iter().filter(|_| !self.contextual.is_empty()) {
            taken[usize::from(self.guard(sequence).is_some())].add(&self.sets.director(&sequence.items, after));
        }
        let [surely, perhaps] = taken;
        self.contextual
            .iter()
            .copied()
            .filter(|&(keyword, _)| perhaps.contains(keyword) && !surely.contains(keyword))
            .collect()
    }

    fn flush(&mut self, plain: &mut TerminalSet, arms: &mut Vec<Arm>) {
        if !plain.is_empty() {
            let tokens = self.intern(std::mem::replace(plain, self.sets.none()));
            arms.push(Arm { tokens, guard: None, steps: vec![Step::Advance] });
        }
    }

    fn guard<'g>(&self, sequence: &'g Sequence) -> Option<Guard<'g>> {
        // `IF (true)` only says that a conflict is meant to go this way, as it would anyway.
        let is_idle = |resolver: &&Host| resolver.text.trim() == "true" && !self.sets.are_deletable(&sequence.items);
        let resolver = sequence.resolver.as_ref().filter(|resolver| !is_idle(resolver))?;
        match self.options.host_code {
            HostCode::Kept => Some(Guard::Resolver(resolver)),
            HostCode::Dropped => {
                self.network.contest(resolver).map(|(branch, rival)| Guard::Lookahead { branch, rival })
            }
        }
    }

    fn sequence<'g>(&mut self, items: &'g [Item], after: &TerminalSet, known: Option<&TerminalSet>) -> Vec<Step<'g>> {
        let first_match = items.iter().position(|item| !item.is_marker());
        let mut ahead = after.clone();
        let mut steps = Vec::new();
        for (index, item) in items.iter().enumerate().rev() {
            steps.extend(self.item(item, &ahead, known.filter(|_| Some(index) == first_match)).into_iter().rev());
            self.sets.step_back(item, &mut ahead);
        }
        steps.reverse();
        steps
    }

    fn item<'g>(&mut self, item: &'g Item, after: &TerminalSet, known: Option<&TerminalSet>) -> Vec<Step<'g>> {
        let keeps_code = self.options.host_code == HostCode::Kept;
        let step = match &item.kind {
            ItemKind::Terminal { id, .. } if known.and_then(TerminalSet::sole_member) == Some(*id) => Step::Advance,
            ItemKind::Terminal { id, is_weak: false, .. } => Step::Expect(*id),
            ItemKind::Terminal { id, is_weak: true, .. } => {
                Step::ExpectWeak { terminal: *id, stops: self.intern(after.clone().union(&self.synchronizing)) }
            }
            ItemKind::Call { id, attributes } => {
                Step::Call { id: *id, attributes: attributes.as_ref().filter(|_| keeps_code) }
            }
            ItemKind::Any(any) => self.expect_any(self.sets.any(*any).clone(), known),
            ItemKind::Sync => Step::Sync(self.intern(after.clone())),
            ItemKind::Action(code) if keeps_code => Step::Action(code),
            ItemKind::Action(_) | ItemKind::Unknown => return Vec::new(),
            ItemKind::Nested(Bracket::Group, inner) => {
                let steps = self.required(inner, after, known);
                let can_bind = |step: &Step| matches!(step, Step::Action(_) | Step::Call { attributes: Some(_), .. });
                if !steps.iter().any(can_bind) {
                    return steps;
                }
                Step::Block(steps)
            }
            ItemKind::Nested(bracket, inner) => {
                let inside = self.sets.inside(*bracket, inner, after);
                let may_stall = *bracket == Bracket::Repeat && self.stalls.can_stall(self.sets, inner);
                if let Some(header) = self.weak_loop(*bracket, inner, &inside, after) {
                    return vec![Step::Loop { header, may_stall }];
                }
                match self.decision(inner, &inside, Some(after)) {
                    decision if decision.arms.is_empty() => return Vec::new(),
                    decision if *bracket == Bracket::Option => Step::Branch(decision),
                    decision => Step::Loop { header: LoopHeader::While(decision), may_stall },
                }
            }
        };
        std::iter::once(step).chain(self.hiding(item)).collect()
    }

    fn hiding<'g>(&self, item: &Item) -> Option<Step<'g>> {
        (self.options.builds_tree && matches!(item.kind, ItemKind::Terminal { is_hidden: true, .. }))
            .then_some(Step::Hide)
    }

    fn weak_loop<'g>(
        &mut self,
        bracket: Bracket,
        inner: &'g Choice,
        inside: &TerminalSet,
        after: &TerminalSet,
    ) -> Option<LoopHeader<'g>> {
        let (Bracket::Repeat, [Sequence { resolver: None, items, .. }]) = (bracket, &inner.alternatives[..]) else {
            return None;
        };
        let (Item { kind: ItemKind::Terminal { id: separator, is_weak: true, .. }, .. }, rest) = items.split_first()?
        else {
            return None;
        };
        let next = self.sets.director(rest, inside);
        let stops = next.clone().union(after).union(&self.synchronizing);
        let (next, after, stops) = (self.intern(next), self.intern(after.clone()), self.intern(stops));
        Some(LoopHeader::WeakSeparator {
            separator: *separator,
            inside: next,
            after,
            stops,
            body: self.hiding(&items[0]).into_iter().chain(self.sequence(rest, inside, None)).collect(),
        })
    }
}
