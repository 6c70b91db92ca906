//! Makes small grammars without errors, in which levels, guards, conditions, listed tokens, a layout and goals meet.

use fastrand::Rng;

use super::conditions;
use super::grammar::{Alternative, Fixity, Grammar, Guard, Item, Kind, Layout, Style};

/// Tokens that compete for a text. A grammar has one or two such families, so that their members often meet.
const FAMILIES: [&[Kind]; 6] = [
    &[Kind::Keyword, Kind::Name],
    &[Kind::Keyword, Kind::Name],
    &[Kind::Greater, Kind::Greater, Kind::Shift],
    &[Kind::Greater, Kind::Shift, Kind::Rotate],
    &[Kind::Slash, Kind::Name, Kind::Regex],
    &[Kind::Text, Kind::Plus],
];

/// The guards that one grammar draws from.
const GUARDS: [&[Guard]; 6] = [
    &[],
    &[],
    &[Guard::Lookahead],
    &[Guard::Lookahead],
    &[Guard::Lookahead, Guard::Prefer],
    &[Guard::Lookahead, Guard::Prefer, Guard::IfTrue],
];

pub fn random_grammar(random: &mut Rng) -> Grammar {
    let mut words = vec![Kind::Name, Kind::Semicolon];
    for _ in 0..random.usize(1..=2) {
        words.extend(random.choice(FAMILIES).unwrap());
    }
    let layout = (random.u8(..3) == 0).then(|| Layout { has_blocks: random.bool(), has_brackets: random.bool() });
    let (plain_productions, has_operators) = (random.usize(1..=3), random.bool());
    let mut maker = Maker {
        guards: random.choice(GUARDS).unwrap(),
        grammar: Grammar { layout, looks_ahead: random.u8(..4) == 0, ..Grammar::default() },
        count: plain_productions + usize::from(has_operators),
        words,
        random,
    };
    for _ in 0..plain_productions {
        maker.add_production();
    }
    if has_operators {
        maker.add_expression();
    }
    let mut grammar = maker.finish();
    if random.bool() {
        conditions::sprinkle(&mut grammar, random);
    }
    let [has_parameters, has_operator_rules, has_keywords, is_included] =
        [4, 3, 2, 4].map(|odds| random.u8(..odds) == 0);
    Grammar { style: Style { has_parameters, has_operator_rules, has_keywords, is_included }, ..grammar }
}

struct Maker<'a> {
    random: &'a mut Rng,
    grammar: Grammar,
    /// How many productions there will be.
    count: usize,
    words: Vec<Kind>,
    guards: &'static [Guard],
}

/// Which productions an item may call.
#[derive(Clone, Copy, PartialEq)]
enum Calls {
    None,
    /// Only later ones, so that there is no left recursion, and each production can end.
    Later,
    /// Also the others, after a token.
    All,
}

fn unguarded(items: Vec<Item>) -> Alternative {
    Alternative { guard: None, items }
}

impl Maker<'_> {
    fn one_in(&mut self, number: u8) -> bool {
        self.random.u8(..number) == 0
    }

    fn word(&mut self) -> Item {
        Item::Token(*self.random.choice(&self.words).unwrap())
    }

    fn add_production(&mut self) {
        let mut alternatives = vec![self.sequence(Calls::Later, 1)];
        for _ in 0..self.random.usize(..3) {
            alternatives.push(self.sequence(Calls::All, 1));
        }
        self.random.shuffle(&mut alternatives);
        self.guard(&mut alternatives, false);
        self.grammar.productions.push(alternatives);
    }

    /// Gives guards to some of `alternatives`. The last one needs a way out as its rival.
    fn guard(&mut self, alternatives: &mut [Alternative], has_way_out: bool) {
        let with_rivals = alternatives.len() - usize::from(!has_way_out);
        for alternative in &mut alternatives[..with_rivals] {
            alternative.guard = self.random.choice(self.guards).copied().filter(|_| !self.one_in(4));
        }
    }

    fn sequence(&mut self, calls: Calls, depth: usize) -> Alternative {
        let (current, mut items) = (self.grammar.productions.len(), Vec::new());
        for _ in 0..self.random.usize(1..=2 + depth) {
            let may_recur = calls == Calls::All && matches!(items.last(), Some(Item::Token(_)));
            let callees = if may_recur { 0..self.count } else { current + 1..self.count };
            items.push(match self.random.u8(..12) {
                ..3 if calls != Calls::None && !callees.is_empty() => Item::Call(self.random.usize(callees)),
                3..6 if depth > 0 => self.brackets(calls, depth - 1),
                6 if self.grammar.layout.is_some() && !items.is_empty() => Item::Token(Kind::Eol),
                _ => self.word(),
            });
        }
        unguarded(items)
    }

    fn brackets(&mut self, calls: Calls, depth: usize) -> Item {
        let shape = self.random.u8(..10);
        let is_group = shape < 2;
        let count = if is_group { 2 } else { self.random.usize(1..=2) };
        let mut inside = Vec::from_iter((0..count).map(|_| self.sequence(calls, depth)));
        match shape {
            ..6 => {}
            // A round may be empty only if it leaves nothing in the tree. Otherwise a text would have endless trees.
            6 => inside = vec![unguarded(vec![Item::Option(vec![self.sequence(Calls::None, 0)])])],
            _ => inside.iter_mut().for_each(|round| self.give_token(round)),
        }
        self.guard(&mut inside, !is_group);
        match shape {
            ..2 => Item::Group(inside),
            2..6 => Item::Option(inside),
            _ => Item::Repeat(inside),
        }
    }

    fn give_token(&mut self, alternative: &mut Alternative) {
        if !alternative.items.iter().any(|item| matches!(item, Item::Token(_))) {
            alternative.items.push(self.word());
        }
    }

    /// The last production, with operators.
    fn add_expression(&mut self) {
        let own = || Item::Call(self.count - 1);
        let (operand, token) = (own(), Item::Token);
        let mut signs = vec![Kind::Less, Kind::Plus, Kind::Question];
        for kind in [Kind::Keyword, Kind::Greater, Kind::Shift, Kind::Slash] {
            signs.extend(self.words.contains(&kind).then_some(kind));
        }
        self.random.shuffle(&mut signs);
        signs.truncate(self.random.usize(1..=3));

        let mut operators = Vec::new();
        for &sign in &signs {
            let fixities =
                [Fixity::Left, Fixity::Left, Fixity::Right, Fixity::Nonassoc, Fixity::Nonassoc, Fixity::Postfix];
            let fixity = self.random.choice(fixities).unwrap();
            self.grammar.levels.push((fixity, sign));
            for _ in 0..if self.one_in(5) { 2 } else { 1 } {
                // As in `a between b and c`, an operator may also part the operands of another.
                let separator = token(if self.one_in(3) { signs[0] } else { Kind::Colon });
                let mut items = vec![operand.clone(), token(sign)];
                if self.one_in(4) {
                    items.extend([operand.clone(), separator]);
                }
                items.extend((fixity != Fixity::Postfix).then(|| operand.clone()));
                operators.push(unguarded(items));
            }
        }

        let mut operands = vec![unguarded(vec![token(Kind::Name)])];
        if self.one_in(2) {
            let rank = self.random.usize(..=self.grammar.levels.len());
            self.grammar.levels.insert(rank, (Fixity::Prefix, Kind::Minus));
            operands.push(unguarded(vec![token(Kind::Minus), operand.clone()]));
        }
        let prefix_without_level = vec![token(Kind::Bang), operand.clone()];
        let in_brackets = vec![token(Kind::Open), operand, token(Kind::Close)];
        for items in [prefix_without_level, in_brackets, vec![self.word()]] {
            operands.extend(self.one_in(2).then(|| unguarded(items)));
        }
        self.random.shuffle(&mut operands);
        if self.one_in(2) {
            self.guard(&mut operators, true);
            self.guard(&mut operands, false);
        }
        self.grammar.productions.push([operators, operands].concat());
    }

    /// Makes the goal a list of lines, each of which may open a block.
    fn add_lines(&mut self, layout: Layout) {
        let mut ending = vec![Item::Token(Kind::Eol)];
        if layout.has_blocks {
            let block = vec![Item::Token(Kind::Indent), Item::Call(0), Item::Token(Kind::Dedent)];
            ending.push(Item::Option(vec![unguarded(block)]));
        }
        if self.one_in(2) {
            ending.push(Item::Option(vec![unguarded(vec![Item::Call(0)])]));
        }
        if layout.has_brackets {
            let items = vec![Item::Token(Kind::Open), self.word(), self.word(), Item::Token(Kind::Close)];
            self.grammar.productions[0].push(unguarded(items));
        }
        self.grammar.productions[0].iter_mut().for_each(|line| line.items.extend(ending.clone()));
        if self.one_in(2) {
            self.grammar.listed.insert(Kind::Eol);
        }
    }

    fn finish(mut self) -> Grammar {
        for production in 1..self.count {
            if !self.grammar.reached_from(0).contains(&production) {
                let user = self.random.usize(..self.grammar.productions[0].len());
                self.grammar.productions[0][user].items.push(Item::Call(production));
            }
            if self.one_in(4) {
                self.grammar.further_goals.push(production);
            }
        }
        if let Some(layout) = self.grammar.layout {
            self.add_lines(layout);
        }
        for kind in self.grammar.kinds() {
            let may_be_listed = matches!(kind, Kind::Keyword | Kind::Shift | Kind::Rotate);
            if matches!(kind, Kind::Regex | Kind::Text) || may_be_listed && !self.one_in(6) {
                self.grammar.listed.insert(kind);
            }
        }
        self.grammar
    }
}
