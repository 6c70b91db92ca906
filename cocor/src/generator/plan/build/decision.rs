//! Gives each token of a decision its arm, and each arm its guard.

use cocor_runtime::internal::sort_by_key;

use super::Planner;
use crate::generator::analysis::TerminalSet;
use crate::generator::analysis::decisions::{Branch, Part};
use crate::generator::grammar::{Choice, Recovery, Resolver, TerminalId};
use crate::generator::plan::{Arm, Decision, Guard, HostCode, Lookahead, Step};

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
        let mut plain = self.sets.none();
        let branches = self.resolvers(part.branches(choice).collect(), after, exit);
        let refusable = self.refusable(&branches, after, exit);
        for (index, &(branch, resolver)) in branches.iter().enumerate() {
            let (first, director) = (self.sets.first_of(branch.items), self.sets.director(branch.items, after));
            if resolver.is_none() && otherwise.is_none() && self.sets.are_deletable(branch.items) {
                otherwise = Some(self.branch(branch, part, after, None));
                taken.add(&director);
                continue;
            }
            let mut tokens = if resolver.is_some() { director } else { first.clone() };
            tokens.remove(&taken);
            if tokens.is_empty() {
                continue;
            }
            expected.add(&first.intersection(&tokens));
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
            sort_by_key(&mut arms, |arm| arm.guard.is_none());
        }
        let viable = arms.iter().fold(taken, |viable, arm| viable.union(&self.used[arm.tokens.0]));
        let viable = exit.into_iter().fold(viable, TerminalSet::union);
        let may_demote =
            self.contextual.iter().any(|&(keyword, class)| !viable.contains(keyword) && viable.contains(class));
        Decision {
            viable: (self.recovery == Recovery::Repair || may_demote).then(|| self.intern(viable)),
            may_demote,
            arms,
            expected: self.intern(expected),
            otherwise,
        }
    }

    /// The contextual keywords that only guarded alternatives take, each with its class. If all of those
    /// turn one down, it goes where its class does.
    fn refusable(
        &self,
        branches: &[(Branch, Option<&Resolver>)],
        after: &TerminalSet,
        exit: Option<&TerminalSet>,
    ) -> Vec<(TerminalId, TerminalId)> {
        let mut taken = [exit.cloned().unwrap_or_else(|| self.sets.none()), self.sets.none()];
        for (branch, resolver) in branches.iter().filter(|_| !self.contextual.is_empty()) {
            taken[usize::from(resolver.is_some())].add(&self.sets.director(branch.items, after));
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

    /// Each branch with its resolver, if that has anything to do.
    fn resolvers<'g>(
        &self,
        branches: Vec<Branch<'g>>,
        after: &TerminalSet,
        exit: Option<&TerminalSet>,
    ) -> Vec<(Branch<'g>, Option<&'g Resolver>)> {
        let mut rivals = exit.cloned().unwrap_or_else(|| self.sets.none());
        self.contextual.iter().for_each(|&(keyword, _)| rivals.insert(keyword));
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
        let (owner, is_on_operator) = (self.owner, matches!(part, Part::Operators(_)));
        self.lookaheads.push(Lookahead {
            owner,
            resolver: resolver.clone(),
            is_on_operator,
            peek: None,
            skim: Vec::new(),
        });
        Guard::Lookahead(self.lookaheads.len() - 1)
    }
}
