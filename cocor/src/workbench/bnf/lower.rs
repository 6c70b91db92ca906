//! Turns productions into rules, drops those that no sentence uses, and finds the sets of the rest.

use rustc_hash::FxHashMap;

use super::levels::{self, Climber, Form};
use super::{Bnf, Cost, Names, Origin, RuleId, Shortest, StatedLevel, Symbol, VariableId};
use crate::generator::analysis::decisions::{Branch, Part};
use crate::generator::analysis::{Graph, Sets, TerminalSet};
use crate::generator::grammar::{
    Bracket, Choice, Grammar, Item, ItemKind, LabelId, NonterminalId, Production, Span, TerminalId,
};

impl Bnf {
    /// There is none if the grammar lacks its goal, or if an error has left a gap in a production.
    pub fn new(grammar: &Grammar, sets: &Sets) -> Option<Bnf> {
        Bnf::lowered(grammar, sets, Form::Ladder)
    }

    pub fn lowered(grammar: &Grammar, sets: &Sets, form: Form) -> Option<Bnf> {
        let (mut bnf, climbers) = Bnf::as_written(grammar, sets, form)?;
        if !climbers.is_empty() {
            levels::apply(&mut bnf, grammar, sets, &climbers, form);
            bnf.analyse_again();
        }
        Some(bnf)
    }

    /// Any operator may come after any operand. The variables are the models of those of [`Bnf::new`].
    pub(super) fn without_levels(grammar: &Grammar, sets: &Sets) -> Option<Bnf> {
        Bnf::as_written(grammar, sets, Form::Ladder).map(|(bnf, _)| bnf)
    }

    /// Without levels. With [`Form::Flat`], each further goal has a rule of the start too.
    pub(super) fn as_written(grammar: &Grammar, sets: &Sets, form: Form) -> Option<(Bnf, Vec<Climber>)> {
        let goal = grammar.goal?;
        let start = VariableId(grammar.productions.len());
        let (variables, rules, decisions, conditions, stated) = Default::default();
        let bnf = Bnf { variables, rules, start, decisions, conditions, stated, none: sets.none() };
        let mut lowering = Lowering {
            bnf,
            grammar,
            sets,
            choices: FxHashMap::default(),
            anys: Vec::new(),
            climbers: Vec::new(),
            operands: Vec::new(),
        };
        for (id, production) in grammar.productions() {
            lowering.bnf.add_variable(production.name.clone(), id, Origin::Production);
        }
        let mut name = format!("{}'", grammar[goal].name);
        while grammar.productions.iter().any(|production| production.name == name) {
            name.push('\'');
        }
        lowering.bnf.add_variable(name, goal, Origin::Start);
        for goal in grammar.goals().take(if matches!(form, Form::Flat) { usize::MAX } else { 1 }) {
            let right = vec![Symbol::Variable(VariableId(goal.0)), Symbol::Terminal(TerminalId::EOF)];
            lowering.bnf.add_rule(start, right, Some(0), grammar[goal].span);
        }
        for (id, _) in grammar.productions() {
            lowering.production(grammar, id)?;
        }
        let mut bnf = lowering.bnf;
        bnf.keep_useful_rules();
        bnf.find_sets();
        Some((bnf, lowering.climbers))
    }

    /// After a change to the rules.
    pub(super) fn analyse_again(&mut self) {
        for variable in &mut self.variables {
            (variable.rules, variable.uses, variable.is_left_recursive) = Default::default();
        }
        self.keep_useful_rules();
        self.find_sets();
    }

    fn keep_useful_rules(&mut self) {
        let shortest = Shortest::yields(self, |_| Cost::ZERO);
        let mut productive = vec![Vec::new(); self.variables.len()];
        let mut graph = Graph::new(self.variables.len());
        for (index, rule) in self.rules.iter().enumerate().filter(|(_, rule)| shortest.of(&rule.right).is_some()) {
            productive[rule.left.0].push(RuleId(index));
            for symbol in &rule.right {
                if let Symbol::Variable(used) = symbol {
                    graph.add_edge(rule.left.0, used.0, ());
                }
            }
        }
        let is_reachable = graph.reachable(self.start.0);
        for (index, rules) in productive.into_iter().enumerate().filter(|&(index, _)| is_reachable[index]) {
            for &rule in &rules {
                for (dot, symbol) in self.rules[rule.0].right.iter().enumerate() {
                    if let Symbol::Variable(used) = symbol {
                        self.variables[used.0].uses.push(rule.at(dot));
                    }
                }
            }
            self.variables[index].rules = rules;
        }
    }

    fn find_sets(&mut self) {
        let count = self.variables.len();
        let empty = Shortest::yields(self, |_| Cost::NEVER);
        for (index, variable) in self.variables.iter_mut().enumerate() {
            variable.is_nullable = empty.of(&[Symbol::Variable(VariableId(index))]).is_some();
        }

        let (mut first, mut left_corners) = (vec![self.none.clone(); count], Graph::new(count));
        for rule in self.useful_rules().map(|id| &self[id]) {
            for &symbol in self.leading(&rule.right) {
                match symbol {
                    Symbol::Terminal(id) => first[rule.left.0].insert(id),
                    Symbol::Variable(id) => left_corners.add_edge(rule.left.0, id.0, ()),
                }
            }
        }
        left_corners.propagate(&mut first, TerminalSet::add);
        self.variables.iter_mut().zip(first).for_each(|(variable, first)| variable.first = first);
        for (height, component) in left_corners.components().into_iter().enumerate() {
            component.into_iter().for_each(|index| self.variables[index].height = height);
        }
        left_corners.cycles().into_iter().flatten().for_each(|index| self.variables[index].is_left_recursive = true);

        let (mut follow, mut ends) = (vec![self.none.clone(); count], Graph::new(count));
        follow[self.start.0].insert(TerminalId::EOF);
        for (id, variable) in self.variables() {
            for place in &variable.uses {
                let rest = self.after(place.next());
                follow[id.0].add(&self.first_of(rest));
                if self.are_nullable(rest) {
                    ends.add_edge(id.0, self[place.rule].left.0, ());
                }
            }
        }
        ends.propagate(&mut follow, TerminalSet::add);
        self.variables.iter_mut().zip(follow).for_each(|(variable, follow)| variable.follow = follow);
    }
}

/// The symbols of a rule, each with the place where it is written and its label.
#[derive(Default)]
struct RightSide {
    symbols: Vec<Symbol>,
    places: Vec<Span>,
    labels: Vec<Option<LabelId>>,
}

struct Lowering<'a> {
    bnf: Bnf,
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// The variable for each choice of the current production.
    choices: FxHashMap<*const Choice, VariableId>,
    /// The `ANY`s of the current production, which get their rules after its own.
    anys: Vec<(VariableId, &'a TerminalSet, Span)>,
    climbers: Vec<Climber>,
    /// The last operands of the current production's operators.
    operands: Vec<*const Item>,
}

impl Lowering<'_> {
    fn production(&mut self, grammar: &Grammar, id: NonterminalId) -> Option<()> {
        let production = &grammar[id];
        let mut choices = vec![(VariableId(id.0), &production.body)];
        production.body.for_each_item(&mut |item| {
            if let ItemKind::Nested(bracket, inner) = &item.kind
                && (*bracket != Bracket::Group || inner.alternatives.len() > 1 || inner.alternatives[0].name.is_some())
            {
                let name = format!("{}.{}", production.name, choices.len());
                choices.push((self.bnf.add_variable(name, id, Origin::Brackets(*bracket)), inner));
            }
        });
        self.choices = choices.iter().map(|&(variable, choice)| (std::ptr::from_ref(choice), variable)).collect();
        let mut choices = Vec::from_iter(choices.into_iter().map(|(left, choice)| (left, choice, Part::Whole)));
        let climber = self.sets.climbs(id).then(|| self.climber(grammar, id));
        if let Some(Climber { operands, operators, .. }) = climber {
            choices.splice(
                ..1,
                [(operands, &production.body, Part::Operands(id)), (operators, &production.body, Part::Operators(id))],
            );
        }
        for (left, choice, part) in choices {
            let origin = self.bnf[left].origin;
            for Branch { index, sequence, items } in part.branches(choice) {
                let mut side = RightSide::default();
                self.add_items(id, items, &mut side)?;
                let RightSide { symbols: mut right, places, mut labels } = side;
                right.extend((origin == Origin::Brackets(Bracket::Repeat)).then_some(Symbol::Variable(left)));
                labels.resize(right.len(), None);
                let rule = self.bnf.add_rule(left, right, Some(index), sequence.span);
                self.bnf.rules[rule.0].places = places;
                self.bnf.rules[rule.0].names = Names::new(sequence, part, labels);
            }
            if matches!(origin, Origin::Brackets(Bracket::Option | Bracket::Repeat)) {
                let span = self.bnf.rules[self.bnf.rules.len() - 1].span;
                self.bnf.add_rule(left, Vec::new(), None, span);
            }
        }
        for (left, terminals, span) in std::mem::take(&mut self.anys) {
            terminals.iter().for_each(|id| _ = self.bnf.add_rule(left, vec![Symbol::Terminal(id)], Some(0), span));
        }
        let mut decisions = Vec::new();
        self.sets.for_each_decision(grammar, id, |decision| {
            decisions.push(match decision.part {
                Part::Whole => self.choices.get(&std::ptr::from_ref(decision.choice)).copied(),
                Part::Operands(_) => climber.map(|climber| climber.operands),
                Part::Operators(_) => climber.map(|climber| climber.operators),
            });
        });
        self.bnf.decisions.push(decisions);
        Some(())
    }

    /// Gives `id` rules that leave the levels out.
    fn climber(&mut self, grammar: &Grammar, id: NonterminalId) -> Climber {
        let (own, Production { name, body, span, .. }) = (VariableId(id.0), &grammar[id]);
        let [operands, operators, last_operand] = [0; 3].map(|_| self.bnf.add_variable(name.clone(), id, Origin::Part));
        for (left, right) in [(own, &[operands][..]), (own, &[own, operators]), (last_operand, &[own])] {
            self.bnf.add_joint(left, right, *span);
        }
        let branches = Part::Operands(id).branches(body).chain(Part::Operators(id).branches(body));
        self.operands =
            branches.flat_map(|branch| self.sets.operator(grammar, id, branch).1).map(std::ptr::from_ref).collect();
        self.climbers.push(Climber { id, operands, operators, last_operand });
        self.climbers[self.climbers.len() - 1]
    }

    /// The variable for `item`, which is a use of `of` with a `LEVEL`.
    fn with_level(&mut self, of: NonterminalId, item: &Item) -> Option<VariableId> {
        let (loosest, is_operand) =
            (self.grammar.stated_level(item)?, self.operands.contains(&std::ptr::from_ref(item)));
        let is_it = |known: &&StatedLevel| (known.of, known.loosest, known.is_operand) == (of, loosest, is_operand);
        if let Some(known) = self.bnf.stated.iter().find(is_it) {
            return Some(known.variable);
        }
        let variable = self.bnf.add_variable(format!("{}@{}", self.grammar[of].name, loosest + 1), of, Origin::Part);
        self.bnf.stated.push(StatedLevel { variable, rule: RuleId(self.bnf.rules.len()), of, loosest, is_operand });
        self.bnf.add_joint(variable, &[VariableId(of.0)], item.span);
        Some(variable)
    }

    fn add_items(&mut self, owner: NonterminalId, items: &[Item], side: &mut RightSide) -> Option<()> {
        for item in items {
            let (start, right) = (side.symbols.len(), &mut side.symbols);
            match &item.kind {
                ItemKind::Terminal { id, .. } => right.push(Symbol::Terminal(*id)),
                ItemKind::Call { id, .. } if self.sets.climbs(*id) && self.grammar.stated_level(item).is_some() => {
                    right.push(Symbol::Variable(self.with_level(*id, item)?));
                }
                ItemKind::Condition(condition) => {
                    let index = self.bnf.conditions.add(condition, &self.bnf.none)?;
                    let variable = self.bnf.add_variable(condition.text.clone(), owner, Origin::Condition(index));
                    self.bnf.add_joint(variable, &[], item.span);
                    right.push(Symbol::Variable(variable));
                }
                ItemKind::Call { .. } if self.operands.contains(&std::ptr::from_ref(item)) => {
                    right.extend(self.climbers.last().map(|climber| Symbol::Variable(climber.last_operand)));
                }
                ItemKind::Call { id, .. } => right.push(Symbol::Variable(VariableId(id.0))),
                ItemKind::Any(any) => {
                    let name = format!("{}.{}", self.grammar.any_spelling(*any), any.0 + 1);
                    let variable = self.bnf.add_variable(name, owner, Origin::Any);
                    self.anys.push((variable, self.sets.any(*any), item.span));
                    right.push(Symbol::Variable(variable));
                }
                ItemKind::Nested(_, inner) => match self.choices.get(&std::ptr::from_ref(inner)) {
                    Some(&variable) => right.push(Symbol::Variable(variable)),
                    None => self.add_items(owner, &inner.alternatives[0].items, side)?,
                },
                ItemKind::Sync | ItemKind::Action(_) => {}
                ItemKind::Unknown => return None,
            }
            side.places.resize(side.symbols.len(), item.span);
            side.labels.resize(side.symbols.len(), None);
            if item.label.is_some() {
                side.labels[start..].fill(item.label);
            }
        }
        Some(())
    }
}
