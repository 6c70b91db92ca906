//! Finds the productions that have operators, and what the levels of `PRECEDENCE` leave open.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;

use super::decisions::{Branch, Part};
use super::{Sets, TerminalSet};
use crate::generator::grammar::{Fixity, Grammar, Item, ItemKind, NonterminalId, Side, TerminalId};

impl Sets {
    /// The members of `tokens` that have a level on that side, by the index of the level.
    pub fn by_level(&self, grammar: &Grammar, tokens: &TerminalSet, side: Side) -> Vec<(usize, TerminalSet)> {
        let levels = grammar.levels.iter().enumerate().filter(|(_, level)| level.side() == side);
        let members = levels.map(|(index, level)| {
            let mut members = self.none();
            level.tokens.iter().filter(|(id, _)| tokens.contains(*id)).for_each(|&(id, _)| members.insert(id));
            (index, members)
        });
        members.filter(|(_, members)| !members.is_empty()).collect()
    }

    pub(super) fn without_level(&self, grammar: &Grammar, tokens: &TerminalSet, side: Side) -> TerminalSet {
        let mut rest = tokens.clone();
        self.by_level(grammar, tokens, side).iter().for_each(|(_, members)| rest.remove(members));
        rest
    }

    /// The tokens that can come after a use of `id` with which one of its own alternatives begins.
    pub fn operators(&self, grammar: &Grammar, id: NonterminalId) -> TerminalSet {
        let branches = Part::Operators(id).branches(&grammar[id].body);
        branches.fold(self.none(), |all, branch| all.union(&self.first_of(branch.items)))
    }

    /// Whether levels are meant to apply to it, though there may be a mistake in that.
    pub fn has_levels(&self, grammar: &Grammar, id: NonterminalId) -> bool {
        !grammar.levels.is_empty()
            && !self.by_level(grammar, &self.operators(grammar, id), Side::AfterOperand).is_empty()
    }

    fn last_uses<'g>(&self, id: NonterminalId, items: &'g [Item]) -> Vec<&'g Item> {
        let mut uses = Vec::new();
        self.for_each_rightmost(items, &mut |item| {
            uses.extend(matches!(item.kind, ItemKind::Call { id: called, .. } if called == id).then_some(item));
        });
        uses
    }

    /// For an alternative of `id`, which climbs: its levels, and the uses of `id` that take only what binds tighter.
    /// An operand has no levels.
    pub fn operator<'g>(
        &self,
        grammar: &Grammar,
        id: NonterminalId,
        branch: Branch<'g>,
    ) -> (Vec<(usize, TerminalSet)>, Vec<&'g Item>) {
        let (side, uses) = (side(id, branch), self.last_uses(id, branch.items));
        let levels = self.by_level(grammar, &self.first_of(branch.items), side);
        let (stated, implied): (Vec<_>, Vec<_>) = uses.iter().partition(|item| grammar.stated_level(item).is_some());
        if side == Side::BeforeOperand && (implied.is_empty() || levels.is_empty()) {
            (Vec::new(), stated)
        } else {
            (levels, uses)
        }
    }

    /// The loosest level that a last operand of `id` takes. Any operand can end with a prefix form, so that is how
    /// far a use of `id` may reach, whatever its own `LEVEL`. It does not count operators looser than `loosest`.
    fn reach(&self, grammar: &Grammar, id: NonterminalId, mut loosest: usize) -> usize {
        let mut operands = Vec::new();
        for branch in branches(grammar, id) {
            let (levels, uses) = self.operator(grammar, id, branch);
            let tightest = levels.last().filter(|_| side(id, branch) == Side::AfterOperand).map(|&(index, _)| index);
            let implied = levels.first().filter(|_| tightest.is_none()).map(|&(index, _)| grammar.operand_level(index));
            let taken = uses.iter().filter_map(|item| grammar.stated_level(item).or(implied));
            operands.extend(taken.map(|taken| (tightest.unwrap_or(usize::MAX), taken)));
        }
        while let Some(&(_, taken)) = operands.iter().find(|&&(level, taken)| level >= loosest && taken < loosest) {
            loosest = taken;
        }
        loosest
    }

    /// Those of `tokens` that are operators of the level with this index, or of a tighter one.
    fn at_least(&self, grammar: &Grammar, tokens: &TerminalSet, loosest: usize) -> TerminalSet {
        let levels =
            self.by_level(grammar, tokens, Side::AfterOperand).into_iter().filter(|(index, _)| *index >= loosest);
        levels.fold(self.none(), |all, (_, members)| all.union(&members.intersection(tokens)))
    }

    pub(super) fn find_operators(&mut self, grammar: &Grammar) {
        let climbs = |&id: &NonterminalId| self.has_levels(grammar, id) && self.obstacle(grammar, id).is_none();
        let climbing = Vec::from_iter(grammar.productions().map(|(id, _)| id).filter(climbs));
        self.exits.extend(climbing.into_iter().map(|id| (id, self.none.clone())));
        let mut exits = self.exits.clone();
        for goal in grammar.goals() {
            exits.entry(goal).and_modify(|exit| exit.insert(TerminalId::EOF));
        }
        self.for_each_exit(grammar, &mut |id, _, _, after| {
            exits.get_mut(&id).into_iter().for_each(|exit| exit.add(after))
        });
        self.exits = exits;
    }

    /// Visits each use of a production that climbs, with its user, and with the tokens after it that it must leave
    /// alone. An operator after an operand is none of those: the levels say who takes it.
    pub(super) fn for_each_exit<'g>(
        &self,
        grammar: &'g Grammar,
        visit: &mut impl FnMut(NonterminalId, NonterminalId, &'g Item, &TerminalSet),
    ) {
        for (user, production) in grammar.productions().filter(|_| !self.exits.is_empty()) {
            // Each operand, with the loosest level that it takes.
            let mut operands: Vec<(&Item, usize)> = Vec::new();
            for branch in branches(grammar, user).filter(|_| self.climbs(user)) {
                let (levels, uses) = self.operator(grammar, user, branch);
                let loosest = levels.first().map_or(0, |&(index, _)| grammar.operand_level(index));
                operands.extend(uses.into_iter().map(|item| (item, grammar.stated_level(item).unwrap_or(loosest))));
                operands.extend(
                    (side(user, branch) == Side::AfterOperand).then(|| (&branch.sequence.items[0], usize::MAX)),
                );
            }
            let loosest = |item: &Item| {
                operands.iter().find(|(operand, _)| std::ptr::eq(*operand, item)).map(|operand| operand.1)
            };
            self.walk(&production.body, self.follow(user), &mut |item, after| match item.kind {
                ItemKind::Call { id, .. } if self.climbs(id) && loosest(item).is_none() => {
                    let mut left = after.clone();
                    if let Some(stated) = grammar.stated_level(item) {
                        left.remove(&self.operators(grammar, id).in_any_line());
                        left.add(&self.at_least(grammar, after, self.reach(grammar, id, stated)));
                    }
                    visit(id, user, item, &left)
                }
                _ => {}
            });
            self.walk(&production.body, &self.none, &mut |item, within| {
                let Some(loosest) = loosest(item).filter(|&loosest| loosest != usize::MAX) else { return };
                let taken = self.at_least(grammar, within, self.reach(grammar, user, loosest));
                if !taken.is_empty() {
                    visit(user, user, item, &taken);
                }
            });
        }
    }

    /// Why the left recursion of `id`, which has levels, is no list of operators.
    pub(super) fn obstacle(&self, grammar: &Grammar, id: NonterminalId) -> Option<Diagnostic> {
        let name = &grammar[id].name;
        let error = |branch: Branch, what: String| {
            Diagnostic::error(branch.sequence.span, format!("`{name}` is left-recursive, and {what}"))
        };
        branches(grammar, id).find_map(|branch| {
            let unlevelled = self.without_level(grammar, &self.first_of(branch.items), Side::AfterOperand);
            let first = branch.items.iter().find(|item| !item.is_marker());
            match side(id, branch) {
                Side::AfterOperand if self.are_deletable(branch.items) => {
                    Some(error(branch, "this alternative needs no operator to give it a level".into()).with_help("let a token follow its first use"))
                }
                Side::AfterOperand if !unlevelled.is_empty() => {
                    let tokens = unlevelled.describe(grammar, "and");
                    let verb = if unlevelled.len() == 1 { "has" } else { "have" };
                    let help = format!("under `PRECEDENCE`, put {tokens} on a line that begins with `LEFT`, `RIGHT`, `NONASSOC` or `POSTFIX`");
                    Some(error(branch, format!("{tokens} {verb} no level")).with_help(help))
                }
                Side::BeforeOperand if self.are_deletable(branch.items) => {
                    let help = format!("levels need an operand that is not empty: write `[ {name} ]` where it may be left out");
                    Some(error(branch, "this alternative can be empty".into()).with_help(help))
                }
                Side::BeforeOperand if matches!(first?.kind, ItemKind::Call { id: called, .. } if called == id) => {
                    let note = "the left operand has been parsed already when the operator and its level are seen";
                    Some(error(branch, "something comes before the left operand".into()).with_note(note).with_help("move it behind that"))
                }
                _ => None,
            }
        })
    }
}

fn side(id: NonterminalId, branch: Branch) -> Side {
    if branch.sequence.after_use_of(id).is_some() { Side::AfterOperand } else { Side::BeforeOperand }
}

/// All alternatives of `id`, the operands first.
fn branches(grammar: &Grammar, id: NonterminalId) -> impl Iterator<Item = Branch<'_>> {
    [Part::Operands(id), Part::Operators(id)].into_iter().flat_map(move |part| part.branches(&grammar[id].body))
}

/// Reports each `LEVEL` that means nothing, and gives the tokens that they name.
fn check_stated_levels(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) -> TerminalSet {
    let (mut named, mut places) = (sets.none(), HashSet::new());
    for (owner, production) in grammar.productions() {
        let left_operands = Vec::from_iter(Part::Operators(owner).branches(&production.body));
        production.body.for_each_item(&mut |item| {
            let ItemKind::Call { id, level: Some(token), .. } = item.kind else { return };
            named.insert(token);
            let (name, spelling) = (&grammar[id].name, grammar[token].spelling());
            let error = |message: String| Diagnostic::error(item.span, message).with_code("missing-level");
            let error = if grammar.level_of(token).is_none() {
                error(format!("{spelling} has no level"))
                    .with_help("after `LEVEL`, name a token from a line of `PRECEDENCE`")
            } else if !sets.has_levels(grammar, id) {
                error(format!("`{name}` has no operators, so a `LEVEL` means nothing to it"))
                    .with_note(format!("an operator is an alternative of the form `{name} = {name} op …`"))
            } else if left_operands.iter().any(|branch| std::ptr::eq(&branch.sequence.items[0], item)) {
                error("a left operand cannot have a `LEVEL`".into()).with_note("it has that of the operator after it")
            } else {
                return;
            };
            diagnostics.extend(places.insert(item.span).then_some(error));
        });
    }
    named
}

/// Reports prefix operators that lack a level, and levels that no operator has.
pub fn check(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) {
    let (mut prefixes, mut others) = (sets.none(), sets.none());
    let stated = check_stated_levels(grammar, sets, diagnostics);
    for (id, _) in grammar.productions().filter(|&(id, _)| sets.climbs(id)) {
        others.add(&sets.operators(grammar, id));
        for branch in Part::Operators(id).branches(&grammar[id].body) {
            let last = branch.items.iter().rfind(|item| !item.is_marker());
            let (first, postfixes) =
                (sets.first_of(branch.items), grammar.levels.iter().filter(|level| level.fixity == Fixity::Postfix));
            if last.is_some_and(|last| matches!(last.kind, ItemKind::Call { id: called, .. } if called == id))
                && let Some(&(token, span)) =
                    postfixes.flat_map(|level| &level.tokens).find(|(token, _)| first.contains(*token))
            {
                let warning = Diagnostic::warning(
                    span,
                    format!("{} has an operand after it, so it is taken as `LEFT`", grammar[token].spelling()),
                );
                diagnostics.push(
                    warning
                        .with_code("unused-level")
                        .with_related(branch.sequence.span, "here")
                        .with_help("say `LEFT`, `RIGHT` or `NONASSOC`"),
                );
            }
        }
        for branch in Part::Operands(id)
            .branches(&grammar[id].body)
            .filter(|&branch| !sets.operator(grammar, id, branch).0.is_empty())
        {
            let first = sets.first_of(branch.items);
            let unlevelled = sets.without_level(grammar, &first, Side::BeforeOperand);
            if !unlevelled.is_empty() {
                let message = format!(
                    "this prefix operator can begin with {}, without a `PREFIX` level",
                    unlevelled.describe(grammar, "or")
                );
                let error = Diagnostic::error(branch.sequence.span, message).with_code("missing-level");
                diagnostics.push(
                    error.with_help(
                        "add that under `PRECEDENCE`, or give what is no operator an alternative of its own",
                    ),
                );
            }
            prefixes.add(&first);
        }
    }
    if diagnostics.iter().any(Diagnostic::is_error) {
        return;
    }
    for level in &grammar.levels {
        let (used, form) = match level.side() {
            Side::BeforeOperand => (&prefixes, "`E = op E`, in a production that also has one such as `E op E`"),
            Side::AfterOperand => (&others, "`E = E op …`"),
        };
        for &(id, span) in level.tokens.iter().filter(|(id, _)| !used.contains(*id) && !stated.contains(*id)) {
            let warning = Diagnostic::warning(span, format!("this level of {} has no effect", grammar[id].spelling()));
            let mut warning = warning.with_note(format!("it applies to an alternative of the form {form}"));
            warning.help = rule_of_prefix(grammar, id).filter(|_| level.side() == Side::BeforeOperand).map(|(rule, owner)| {
                format!("if `{rule}` is an operator of `{owner}`, write it as an alternative there, named with `#{rule}`")
            });
            diagnostics.push(warning.with_code("unused-level"));
        }
    }
}

/// The names of `Rule` and `Owner`, if there is a `Rule = token Owner`.
fn rule_of_prefix(grammar: &Grammar, token: TerminalId) -> Option<(&str, &str)> {
    grammar.productions().find_map(|(rule, production)| {
        production.body.alternatives.iter().find_map(|sequence| {
            let mut symbols = sequence.items.iter().filter(|item| !item.is_marker()).map(|item| &item.kind);
            match (symbols.next()?, symbols.next()?, symbols.next()) {
                (ItemKind::Terminal { id, .. }, ItemKind::Call { id: owner, .. }, None)
                    if *id == token && *owner != rule =>
                {
                    Some((&*production.name, &*grammar[*owner].name))
                }
                _ => None,
            }
        })
    })
}
