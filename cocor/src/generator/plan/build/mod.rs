//! Turns each production into steps.

mod contests;
mod decision;
mod shaping;

use cocor_runtime::abi::{self, Strategy};
use indexmap::IndexSet;

use super::sites::Placements;
use super::stalls::Stalls;
use super::{
    Arm, Goal, Hints, HostCode, Lookahead, LoopHeader, Options, Place, Plan, Rank, Routine, SetId, Step, Takes, guards,
    line_ends, tables,
};
use crate::generator::analysis::decisions::{Branch, Part};
use crate::generator::analysis::{Graph, Sets, TerminalSet, conditions};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{
    Bracket, Choice, Condition, Grammar, Item, ItemKind, NonterminalId, Recovery, Role, Sequence, Side, Span,
};
use contests::Contests;

pub fn plan<'g>(
    grammar: &'g Grammar,
    goal: NonterminalId,
    sets: &Sets,
    automaton: &Automaton,
    options: Options,
) -> Plan<'g> {
    let mut has_marks = false;
    let mut synchronizing = sets.none();
    let successors = sets.successors(grammar);
    for (id, production) in grammar.productions() {
        sets.walk(&production.body, sets.follow(id), &mut |item, after| match item.kind {
            ItemKind::Sync => {
                synchronizing.add(after);
                has_marks = true;
            }
            ItemKind::Terminal { is_weak, .. } => has_marks |= is_weak,
            _ => {}
        });
    }
    // Only repairs keep a scanner in step that asks what can come, and only they know conditions.
    let usual = if has_marks && !automaton.is_guided(grammar) && !sets.has_conditions() {
        Recovery::Sync
    } else {
        Recovery::Repair
    };
    let recovery = options.recovery.or(grammar.wanted_recovery()).unwrap_or(usual);
    let (stalls, used, lookaheads, operands) = (Stalls::new(grammar, sets), IndexSet::new(), Vec::new(), Vec::new());
    let mut planner = Planner {
        grammar,
        sets,
        options,
        recovery,
        automaton,
        contests: Contests::new(grammar, sets, automaton, options.host_code),
        synchronizing,
        pairs: conditions::all_pairs(grammar, &sets.none()),
        stalls,
        used,
        lookaheads,
        owner: goal,
        operands,
        is_labelled: false,
    };
    let (is_guarded, callees_first) = guards::place(grammar);
    let routines = grammar.productions().zip(is_guarded).map(|((id, production), is_guarded)| Routine {
        is_guarded,
        climbs: sets.climbs(id),
        steps: planner.production(id, &production.body),
    });
    let routines = routines.collect();
    let pairs = planner.pairs.clone().into_iter().map(|pair| pair.map(|tokens| planner.intern(tokens))).collect();
    let pair_firsts = planner.pairs.clone().into_iter().map(|[first, _]| planner.with_hiders(&first)).collect();

    let (line_ends, Planner { used, lookaheads, .. }) = (line_ends::of(grammar, &successors), planner);
    let goals = grammar.goals().map(|id| Goal { id, has_lines: has_lines(grammar, id) }).collect();
    let keeps_code = options.host_code == HostCode::Kept;
    let strategy = Strategy::new(match recovery {
        Recovery::Sync => abi::Recovery::Sync,
        Recovery::Repair if keeps_code && has_host_code(grammar) => abi::Recovery::Steer,
        Recovery::Repair => abi::Recovery::Restart,
        Recovery::Stop => abi::Recovery::Stop,
    });
    let strategy = if conditions::find(grammar).any(Condition::asks_for_more_than_a_kind) {
        strategy.with_conditions()
    } else {
        strategy
    };
    let strategy = if keeps_code && has_conditions(grammar) { strategy.with_resolvers() } else { strategy };
    let mut plan = Plan {
        goals,
        options,
        strategy: if options.builds_tree { strategy.with_tree() } else { strategy },
        hints: Hints::new(grammar, sets),
        routines,
        callees_first,
        sets: used,
        successors,
        lookaheads,
        depths: Vec::new(),
        placements: Placements::of(grammar, sets, automaton),
        pairs,
        pair_firsts,
        line_ends,
    };
    if !plan.lookaheads.is_empty() {
        tables::add(&mut plan, grammar, sets, automaton);
    }
    // Without keywords or a layer, a token costs so little that the frames would show.
    if plan.strategy.searches() && (!automaton.keywords.is_empty() || automaton.is_layered(grammar)) {
        plan.strategy = plan.strategy.with_checkpoints();
    }
    plan
}

/// Whether any runs while a parser does.
fn has_host_code(grammar: &Grammar) -> bool {
    let mut has_any = grammar.terminals.iter().any(|terminal| matches!(terminal.role, Role::Pragma(Some(_))));
    for production in &grammar.productions {
        has_any |= production.attributes.is_some() || production.locals.is_some();
        production.body.for_each_item(&mut |item| has_any |= matches!(item.kind, ItemKind::Action(_)));
    }
    has_any || has_conditions(grammar)
}

/// Whether any resolver is Rust that decides something.
fn has_conditions(grammar: &Grammar) -> bool {
    let mut resolvers = grammar.productions.iter().flat_map(|production| production.body.resolvers());
    resolvers.any(|resolver| resolver.condition().is_some() && !resolver.is_true())
}

/// Whether `goal` can have a line end of the layout. The one that the text names always counts as having them.
pub fn has_lines(grammar: &Grammar, goal: NonterminalId) -> bool {
    let is_own = grammar.replaced_goal.or(grammar.goal) == Some(goal);
    let Some(layout) = grammar.layout.as_ref().filter(|_| !is_own) else { return true };
    let (is_reached, mut has_lines) = (Graph::of_calls(grammar).reachable(goal.0), false);
    for (_, production) in grammar.productions().filter(|(id, _)| is_reached[id.0]) {
        production.body.for_each_item(&mut |item| {
            has_lines |= matches!(item.kind, ItemKind::Terminal { id, .. } if id == layout.line_end)
        });
    }
    has_lines
}

struct Planner<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    options: Options,
    recovery: Recovery,
    automaton: &'a Automaton,
    contests: Contests,
    /// What any `SYNC` waits for. Recovery at a weak terminal never skips these.
    synchronizing: TerminalSet,
    pairs: IndexSet<[TerminalSet; 2]>,
    stalls: Stalls,
    used: IndexSet<TerminalSet>,
    lookaheads: Vec<Lookahead>,
    /// The production in hand, and the last operands of its operators.
    owner: NonterminalId,
    operands: Vec<*const Item>,
    /// Whether the items in hand are inside one that has a label.
    is_labelled: bool,
}

/// In the methods here, `known` is a set that the lookahead has been found to be in.
impl Planner<'_> {
    fn intern(&mut self, set: TerminalSet) -> SetId {
        SetId(self.used.insert_full(set).0)
    }

    /// `tokens`, and those that can be taken for one of them.
    fn with_hiders(&mut self, tokens: &TerminalSet) -> SetId {
        let (mut all, hiding) = (tokens.in_any_line(), &self.automaton.hiding);
        while let Some(pair) = hiding.iter().find(|pair| all.contains(pair.hidden) && !all.contains(pair.hider)) {
            all.insert(pair.hider);
        }
        self.intern(all)
    }

    fn production<'g>(&mut self, id: NonterminalId, body: &'g Choice) -> Vec<Step<'g>> {
        let (grammar, sets, follow) = (self.grammar, self.sets, self.sets.follow(id));
        self.owner = id;
        if !sets.climbs(id) {
            return self.required(body, Part::Whole, follow, None);
        }
        let operand = Step::Block(self.required(body, Part::Operands(id), follow, None));
        let mut decision = self.decision(body, Part::Operators(id), follow, Some(follow));
        let ranks = self.ranks(sets.by_level(grammar, &sets.operators(grammar, id), Side::AfterOperand));
        let tails = Part::Operators(id)
            .branches(body)
            .map(|tail| Sequence { items: tail.items.into(), ..tail.sequence.clone() });
        let may_stall = self.stalls.can_stall(sets, &Choice { alternatives: tails.collect() });
        let (choices, viable) = (std::mem::take(&mut decision.choices), decision.viable.take());
        vec![operand, Step::Loop { header: LoopHeader::Operators { choices, viable, ranks, decision }, may_stall }]
    }

    fn ranks(&mut self, levels: Vec<(usize, TerminalSet)>) -> Vec<Rank> {
        let rank = |(index, tokens): (usize, TerminalSet)| Rank {
            tokens: self.intern(tokens),
            number: index as u16 + 1,
            fixity: self.grammar.levels[index].fixity,
        };
        levels.into_iter().map(rank).collect()
    }

    /// The steps for one alternative, which begin with its level if it is an operator.
    fn branch<'g>(
        &mut self,
        branch: Branch<'g>,
        part: Part,
        after: &TerminalSet,
        known: Option<&TerminalSet>,
    ) -> Vec<Step<'g>> {
        let naming = self.naming(branch, part);
        let (Part::Operands(id) | Part::Operators(id)) = part else {
            return naming.into_iter().chain(self.sequence(branch.items, after, known)).collect();
        };
        let (mut levels, operands) = self.sets.operator(self.grammar, id, branch);
        self.operands = operands.into_iter().map(std::ptr::from_ref).collect();
        let opening = match (&branch.sequence.items[0].kind, levels.first_mut()) {
            (ItemKind::Call { attributes, .. }, _) if part == Part::Operators(id) => {
                Some(Step::Operator(attributes.as_ref().filter(|_| self.options.host_code == HostCode::Kept)))
            }
            (_, Some((_, tokens))) => {
                self.grammar.terminals().for_each(|(id, _)| tokens.insert(id));
                Some(Step::Prefix(self.ranks(levels)))
            }
            (_, None) => None,
        };
        opening.into_iter().chain(naming).chain(self.sequence(branch.items, after, known)).collect()
    }

    /// The steps for a choice of which one alternative must match.
    fn required<'g>(
        &mut self,
        choice: &'g Choice,
        part: Part,
        after: &TerminalSet,
        known: Option<&TerminalSet>,
    ) -> Vec<Step<'g>> {
        let mut branches = part.branches(choice);
        if let (Some(only), None) = (branches.next(), branches.next())
            && only.sequence.resolver.is_none()
        {
            return self.branch(only, part, after, known);
        }
        let decision = self.decision(choice, part, after, None);
        match (&decision.arms[..], &decision.otherwise) {
            _ if !decision.choices.is_empty() || decision.lost.is_some() => vec![Step::Branch(decision)],
            ([], Some(_)) => decision.otherwise.unwrap_or_default(),
            ([Arm { tokens, guard: None, steps }], None) if !self.used[tokens.0].depends_on_line() => match steps[..] {
                [Step::Advance(span)] => vec![self.expect_any(self.used[tokens.0].clone(), known, span)],
                _ => vec![Step::Branch(decision)],
            },
            _ => vec![Step::Branch(decision)],
        }
    }

    fn expect_any<'g>(&mut self, tokens: TerminalSet, known: Option<&TerminalSet>, span: Span) -> Step<'g> {
        match known.is_some_and(|known| known.iter().all(|terminal| tokens.contains(terminal))) {
            true => Step::Advance(span),
            false => Step::ExpectAny(self.intern(tokens), span),
        }
    }

    fn sequence<'g>(&mut self, items: &'g [Item], after: &TerminalSet, known: Option<&TerminalSet>) -> Vec<Step<'g>> {
        let first_match =
            items.iter().position(|item| !item.is_marker() && !matches!(item.kind, ItemKind::Condition(_)));
        // A condition that does not hold for all that is known may take the lookahead for another token.
        let before = &items[..first_match.unwrap_or(items.len())];
        let known =
            known.filter(|known| !self.sets.has_conditions() || known.is_within(&self.sets.empty_before(before)));
        let mut ahead = after.clone();
        let mut steps = Vec::new();
        for (index, item) in items.iter().enumerate().rev() {
            steps.extend(self.labelled(item, &ahead, known.filter(|_| index <= before.len())).into_iter().rev());
            self.sets.step_back(item, &mut ahead);
        }
        steps.reverse();
        steps
    }

    fn item<'g>(&mut self, item: &'g Item, after: &TerminalSet, known: Option<&TerminalSet>) -> Vec<Step<'g>> {
        let keeps_code = self.options.host_code == HostCode::Kept;
        let step = match &item.kind {
            ItemKind::Terminal { id, .. } if known.and_then(TerminalSet::sole_member) == Some(*id) => {
                Step::Advance(item.span)
            }
            ItemKind::Terminal { id, is_weak, .. } if !is_weak || self.recovery != Recovery::Sync => {
                Step::Expect(*id, item.span)
            }
            ItemKind::Terminal { id, .. } => {
                let stops = self.intern(after.clone().union(&self.synchronizing));
                Step::ExpectWeak { terminal: *id, stops, span: item.span }
            }
            ItemKind::Call { id, attributes, .. } => {
                let is_operand = self.operands.contains(&std::ptr::from_ref(item));
                let takes = match self.grammar.stated_level(item) {
                    Some(index) => Takes::From { number: index as u16 + 1, is_operand },
                    None if is_operand => Takes::Tighter,
                    None => Takes::All,
                };
                Step::Call { id: *id, attributes: attributes.as_ref().filter(|_| keeps_code), takes }
            }
            ItemKind::Condition(condition) => {
                let steps = self.condition(condition, known);
                return self
                    .arrival(Place::Item(item.span))
                    .filter(|_| !steps.is_empty())
                    .into_iter()
                    .chain(steps)
                    .collect();
            }
            ItemKind::Any(any) => self.expect_any(self.sets.any(*any).clone(), known, item.span),
            ItemKind::Sync if self.recovery == Recovery::Stop => return Vec::new(),
            ItemKind::Sync if self.recovery == Recovery::Repair => Step::Anchor,
            ItemKind::Sync => Step::Sync(self.intern(after.clone())),
            ItemKind::Action(code) if keeps_code => Step::Action(code),
            ItemKind::Action(_) | ItemKind::Unknown => return Vec::new(),
            ItemKind::Nested(Bracket::Group, inner) => {
                let steps = self.required(inner, Part::Whole, after, known);
                let can_bind = |step: &Step| matches!(step, Step::Action(_) | Step::Call { attributes: Some(_), .. });
                if !steps.iter().any(can_bind) {
                    return steps;
                }
                Step::Block(steps)
            }
            ItemKind::Nested(bracket, inner) => {
                let inside = self.sets.inside(*bracket, inner, after);
                let may_stall = *bracket == Bracket::Repeat && self.stalls.can_stall(self.sets, inner);
                if let Some(header) =
                    (self.recovery == Recovery::Sync).then(|| self.weak_loop(*bracket, inner, &inside, after)).flatten()
                {
                    return vec![Step::Loop { header, may_stall }];
                }
                match self.decision(inner, Part::Whole, &inside, Some(after)) {
                    decision if decision.arms.is_empty() => return Vec::new(),
                    decision if *bracket == Bracket::Option => Step::Branch(decision),
                    decision => Step::Loop { header: LoopHeader::While(decision), may_stall },
                }
            }
        };
        self.arrival(Place::Item(item.span)).into_iter().chain([step]).chain(self.hiding(item)).collect()
    }

    fn condition<'g>(&mut self, condition: &Condition, known: Option<&TerminalSet>) -> Vec<Step<'g>> {
        let (none, hiding) = (self.sets.none(), &self.automaton.hiding);
        let admitted = conditions::admitted(condition, &none);
        let mut hiders = none.clone();
        for line in [false, true] {
            let admits = |kind| admitted.contains_in_line(kind, line);
            hiding
                .iter()
                .filter(|pair| admits(pair.hider) && !admits(pair.hidden))
                .for_each(|pair| hiders.insert(pair.hider));
        }
        let pins = (!hiders.is_empty()).then(|| self.with_hiders(&hiders));
        let is_needed = pins.is_some() || known.is_none() && !admitted.complement().is_empty();
        let require = is_needed.then(|| Step::Require { tokens: self.intern(admitted), pins });
        let pairs = conditions::forbidden_pairs(condition, &none).into_iter();
        require.into_iter().chain(pairs.filter_map(|pair| self.pairs.get_index_of(&pair)).map(Step::Forbid)).collect()
    }

    fn weak_loop<'g>(
        &mut self,
        bracket: Bracket,
        inner: &'g Choice,
        inside: &TerminalSet,
        after: &TerminalSet,
    ) -> Option<LoopHeader<'g>> {
        let (Bracket::Repeat, [Sequence { resolver: None, items, name, .. }]) = (bracket, &inner.alternatives[..])
        else {
            return None;
        };
        let (Item { kind: ItemKind::Terminal { id: separator, is_weak: true, .. }, label: None, .. }, rest) =
            items.split_first()?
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
            span: items[0].span,
            body: self
                .hiding(&items[0])
                .into_iter()
                .chain(self.renaming(*name))
                .chain(self.sequence(rest, inside, None))
                .collect(),
        })
    }
}
