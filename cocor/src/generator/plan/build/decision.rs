//! Gives each token of a decision its arm, and each arm its guard.

use super::Planner;
use crate::generator::analysis::TerminalSet;
use crate::generator::analysis::decisions::{Branch, Part};
use crate::generator::grammar::{Choice, Fixity, Recovery, Resolver, Side, Span, TerminalId};
use crate::generator::plan::{Arm, Choose, Decision, Fork, Guard, HostCode, Lookahead, Step};

impl Planner<'_> {
    /// A token goes to the first alternative whose director set has it. The first deletable
    /// alternative of a required choice also gets all tokens that go nowhere: the error is then
    /// found a little later, where all that could have come is known. `exit` is what can come after an
    /// optional choice.
    pub(super) fn decision<'g>(
        &mut self,
        choice: &'g Choice,
        part: Part,
        after: &TerminalSet,
        exit: Option<&TerminalSet>,
    ) -> Decision<'g> {
        let (mut taken, mut expected) = (self.sets.none(), self.sets.none());
        let mut arms: Vec<Arm> = Vec::new();
        let mut otherwise = exit.map(|_| Vec::new());
        // The tokens of arms that only consume their token, until an arm comes that does more.
        let mut plain: Option<(TerminalSet, Span)> = None;
        let branches = self.resolvers(part.branches(choice).collect(), after, exit);
        let choices = self.choices(choice, part);
        let refusable = self.refusable(&branches, after, exit, &choices);
        // The tokens that some alternative begins with, and those that go to such an alternative.
        let (mut begun, mut wanted) = (self.sets.none(), self.sets.none());
        for (index, &(branch, resolver)) in branches.iter().enumerate() {
            let (first, director) = (self.sets.first_of(branch.items), self.sets.director(branch.items, after));
            begun.add(&first);
            // One that conditions let be empty only before some tokens is tested for those.
            let is_deletable = self.sets.are_deletable(branch.items);
            let is_conditional = is_deletable && !self.sets.empty_before(branch.items).complement().is_empty();
            if resolver.is_none() && otherwise.is_none() && is_deletable && !is_conditional {
                otherwise = Some(self.branch(branch, part, after, None));
                wanted.add(&first);
                taken.add(&director);
                continue;
            }
            let mut tokens =
                if resolver.is_some() || is_conditional && exit.is_none() { director } else { first.clone() };
            tokens.remove(&taken);
            if tokens.is_empty() {
                continue;
            }
            expected.add(&first.intersection(&tokens));
            wanted.add(&first.intersection(&tokens));
            let (guard, mut candidates) = (resolver.map(|resolver| self.guard(resolver, part)), tokens.clone());
            for &(keyword, class) in &refusable {
                let wants = |(later, _): &(Branch, _)| self.sets.director(later.items, after).contains(keyword);
                if tokens.contains(class) && (guard.is_none() || !branches[index + 1..].iter().any(wants)) {
                    candidates.insert(keyword);
                }
            }
            let steps = self.branch(branch, part, after, Some(&tokens).filter(|&tokens| *tokens == candidates));
            if guard.is_none() {
                taken.add(&tokens);
                if let [Step::Advance(span)] = steps[..] {
                    let (all, place) = plain.get_or_insert_with(|| (self.sets.none(), span));
                    all.add(&tokens);
                    *place = Span { start: place.start.min(span.start), end: place.end.max(span.end) };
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
        let refits = |line| {
            let has = |kind| viable.contains_in_line(kind, line);
            self.automaton.hiding.iter().any(|pair| !has(pair.hider) && has(pair.hidden))
        };
        let may_refit = refits(false) || refits(true);
        // Where the parser can go on without an arm, a token on the wrong line fails later.
        let is_line_idle = otherwise.is_some()
            && self.automaton.hiding.iter().all(|pair| {
                [pair.hider, pair.hidden]
                    .iter()
                    .all(|&kind| viable.contains_in_line(kind, false) == viable.contains_in_line(kind, true))
            });
        let viable = if is_line_idle { viable.in_any_line() } else { viable };
        begun.remove(&wanted);
        Decision {
            lost: (self.automaton.is_guided(self.grammar) && !begun.is_empty()).then(|| self.intern(begun)),
            choices,
            viable: (self.recovery == Recovery::Repair || may_refit).then(|| self.intern(viable)),
            may_refit,
            arms,
            expected: self.intern(expected.in_any_line()),
            otherwise,
        }
    }

    /// The contextual keywords that only guarded alternatives take, one of them by Rust, each with its class. If all of
    /// those turn one down, it goes where its class does.
    fn refusable(
        &self,
        branches: &[(Branch, Option<&Resolver>)],
        after: &TerminalSet,
        exit: Option<&TerminalSet>,
        choices: &[Choose],
    ) -> Vec<(TerminalId, TerminalId)> {
        let (mut surely, mut by_rust) = (exit.cloned().unwrap_or_else(|| self.sets.none()), self.sets.none());
        choices.iter().for_each(|choice| surely.add(&self.used[choice.hiders.0]));
        for (branch, resolver) in branches.iter().filter(|_| !self.automaton.contextual.is_empty()) {
            let director = self.sets.director(branch.items, after);
            match resolver {
                None => surely.add(&director),
                Some(resolver) if self.is_rust(resolver) => by_rust.add(&director),
                Some(_) => {}
            }
        }
        by_rust.remove(&surely);
        self.automaton.contextual.iter().copied().filter(|&(keyword, _)| by_rust.contains(keyword)).collect()
    }

    fn is_rust(&self, resolver: &Resolver) -> bool {
        resolver.condition().is_some() && self.options.host_code == HostCode::Kept
    }

    fn flush(&mut self, plain: &mut Option<(TerminalSet, Span)>, arms: &mut Vec<Arm>) {
        if let Some((tokens, span)) = plain.take() {
            arms.push(Arm { tokens: self.intern(tokens), guard: None, steps: vec![Step::Advance(span)] });
        }
    }

    /// Each branch with its resolver, if that has anything to do.
    fn resolvers<'g>(
        &self,
        branches: Vec<Branch<'g>>,
        after: &TerminalSet,
        exit: Option<&TerminalSet>,
    ) -> Vec<(Branch<'g>, Option<&'g Resolver>)> {
        let mut rivals = exit.cloned().unwrap_or_else(|| self.sets.none());
        let has_any = branches.iter().any(|branch| branch.sequence.resolver.is_some());
        let mut all = Vec::new();
        for branch in branches.into_iter().rev() {
            let director = if has_any { self.sets.director(branch.items, after) } else { TerminalSet::default() };
            let has_work = |resolver: &&Resolver| match resolver.condition() {
                Some(_) if resolver.is_true() && !self.sets.are_deletable(branch.items) => false,
                Some(_) if self.options.host_code == HostCode::Kept => true,
                _ => director.meets(&rivals),
            };
            all.push((branch, branch.sequence.resolver.as_ref().filter(has_work)));
            rivals.add(&director);
        }
        all.reverse();
        all
    }

    fn guard<'g>(&mut self, resolver: &'g Resolver, part: Part) -> Guard<'g> {
        if let Some(code) = resolver.condition().filter(|_| self.options.host_code == HostCode::Kept) {
            return Guard::Resolver(code);
        }
        let fork = match part {
            Part::Operators(id) => {
                let operators = self.sets.operators(self.grammar, id);
                let levels = self.sets.by_level(self.grammar, &operators, Side::AfterOperand);
                Fork::Operator {
                    may_chain: levels.iter().any(|&(index, _)| self.grammar.levels[index].fixity == Fixity::Nonassoc),
                }
            }
            Part::Whole | Part::Operands(_) => Fork::Branch,
        };
        Guard::Lookahead(self.lookahead(resolver.clone(), fork))
    }

    /// Adds one that has no tables yet, and gives its index.
    pub(super) fn lookahead(&mut self, resolver: Resolver, fork: Fork) -> usize {
        self.lookaheads.push(Lookahead { owner: self.owner, resolver, fork, peek: None, predicts: true });
        self.lookaheads.len() - 1
    }
}
