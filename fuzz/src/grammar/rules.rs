//! Takes choices and terminals, and gives productions, with levels for their operators.
//!
//! The first alternative of each choice calls only later productions, so all are derivable. The others call any
//! production, but only after a terminal, unless the grammar is meant to be left-recursive.

use super::notations::Notation;
use super::scanner::Scanner;
use crate::Dice;

const MOST_RULES: usize = 6;

/// A grammar has about so many factors. With more, and conflicts throughout, each search would use up its budget.
const FACTORS: usize = 16;

/// How deep brackets nest.
const DEPTH: usize = 2;

const PAIRS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end")];

pub type Alternative = Vec<Factor>;

#[derive(Clone)]
pub enum Factor {
    Terminal(usize),
    Call(usize),
    /// A production, and the operator after its `LEVEL`.
    Levelled(usize, usize),
    Nested(Bracket, Vec<Alternative>),
    Any,
    /// `KEYWORDS name`.
    Keyword,
    /// Its text in Cocol. It consumes nothing.
    Condition(String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Bracket {
    Group,
    Option,
    Repeat,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    NonAssoc,
    Prefix,
    Postfix,
}

#[derive(Clone)]
pub struct Rules {
    /// The first is the goal's.
    pub productions: Vec<Vec<Alternative>>,
    /// The loosest first.
    pub levels: Vec<(Fixity, Vec<usize>)>,
    /// Whether it has `ANY`, `KEYWORDS`, `LEVEL` or a condition, which a derivation takes no care to get right.
    pub is_restricted: bool,
}

impl Bracket {
    pub fn delimiters(self) -> (&'static str, &'static str) {
        match self {
            Bracket::Group => ("(", ")"),
            Bracket::Option => ("[", "]"),
            Bracket::Repeat => ("{", "}"),
        }
    }
}

impl Rules {
    pub fn new(dice: &mut Dice, scanner: &mut Scanner, notation: Option<Notation>) -> Rules {
        let count = dice.roll(1..=MOST_RULES);
        let mut maker = Maker {
            depth: if notation.is_none_or(Notation::has_brackets) { DEPTH } else { 0 },
            is_left_recursive: dice.one_in(if notation.is_some() { 3 } else { 10 }),
            has_any: notation.is_none() && dice.one_in(8),
            has_conditions: notation.is_none() && dice.one_in(5),
            has_levelled_uses: notation.is_none() && dice.one_in(3),
            fresh: dice.one_in(3).then_some(0),
            room: 0,
            scanner,
            count,
            current: 0,
            called: 0,
            levels: Vec::new(),
        };
        let has_levels = notation.is_none_or(|notation| notation == Notation::Yacc);
        let mut productions = Vec::new();
        for current in 0..count {
            (maker.current, maker.room) = (current, FACTORS / count);
            // Under a layout, a text ends with a line end.
            if let Some(layout) = maker.scanner.layout.as_ref().filter(|_| current == 0 && !dice.one_in(8)) {
                let newline = Factor::Terminal(layout.newline);
                let line = vec![maker.later_call(dice), newline];
                productions.push(vec![vec![Factor::Nested(Bracket::Repeat, vec![line])]]);
                continue;
            }
            let mut alternatives = maker.choice(dice, maker.depth, Place { is_first: true, is_leftmost: true });
            if maker.called == current && current + 1 < count {
                alternatives[0].push(maker.later_call(dice));
            }
            if has_levels && dice.one_in(if maker.levels.is_empty() { 8 } else { 24 }) {
                maker.add_operators(dice, &mut alternatives);
            }
            productions.push(alternatives);
        }
        let is_restricted =
            maker.has_any || maker.has_conditions || maker.has_levelled_uses && !maker.levels.is_empty();
        Rules { productions, levels: maker.levels, is_restricted }
    }

    pub fn changed(&self, dice: &mut Dice) -> Rules {
        let mut rules = self.clone();
        let alternatives = &mut rules.productions[dice.index(self.productions.len())];
        let index = dice.index(alternatives.len());
        let mut alternative = alternatives[index].clone();
        match dice.roll(0..=3) {
            0 => drop(alternative.pop()),
            1 => alternative.push(Factor::Terminal(0)),
            2 => alternative.reverse(),
            _ => alternative.extend_from_within(..),
        }
        if dice.one_in(2) {
            alternatives.push(alternative)
        } else {
            alternatives[index] = alternative
        }
        rules
    }
}

#[derive(Clone, Copy)]
struct Place {
    /// On the way that takes the first alternative of each choice.
    is_first: bool,
    /// No terminal of the production need come before.
    is_leftmost: bool,
}

struct Maker<'a> {
    scanner: &'a mut Scanner,
    depth: usize,
    is_left_recursive: bool,
    has_any: bool,
    has_conditions: bool,
    /// Whether operands may have a `LEVEL`.
    has_levelled_uses: bool,
    /// If alternatives begin with terminals of their own, so that there are few conflicts: the next of those.
    fresh: Option<usize>,
    /// The factors that the current production may still get, before it only finishes what it has begun.
    room: usize,
    count: usize,
    current: usize,
    /// The last production that is called so far.
    called: usize,
    levels: Vec<(Fixity, Vec<usize>)>,
}

impl Maker<'_> {
    fn choice(&mut self, dice: &mut Dice, depth: usize, place: Place) -> Vec<Alternative> {
        let mut alternatives = vec![self.sequence(dice, depth, place)];
        for index in 0..dice.roll(0..=if depth == self.depth { 3 } else { 1 }) {
            if index > 0 && self.room == 0 {
                break;
            }
            let mut alternative = Vec::new();
            if dice.one_in(6) {
                // A common prefix, as `LOOKAHEAD` and `fix` need it.
                let earlier = &alternatives[dice.index(alternatives.len())];
                alternative.extend(earlier.iter().take(dice.roll(1..=3)).cloned());
            }
            if !dice.one_in(10) {
                alternative.extend(self.sequence(dice, depth, Place { is_first: false, ..place }));
            }
            alternatives.push(alternative);
        }
        alternatives
    }

    fn sequence(&mut self, dice: &mut Dice, depth: usize, mut place: Place) -> Alternative {
        let mut factors = Vec::new();
        if let Some(fresh) = self.fresh.as_mut().filter(|_| !dice.one_in(4)) {
            factors.push(Factor::Terminal(*fresh % self.scanner.common));
            (*fresh, place.is_leftmost) = (*fresh + 1, false);
        }
        for _ in 0..dice.roll(1..=self.room.clamp(1, 3)) {
            let depth = if self.room == 0 { 0 } else { depth };
            self.room = self.room.saturating_sub(1);
            let inside = Place { is_leftmost: false, ..place };
            if self.has_conditions && dice.one_in(4) {
                factors.push(self.condition(dice));
            }
            match dice.roll(0..=15) {
                5..=8 => factors.push(self.call(dice, place)),
                9..=12 if depth > 0 => {
                    let bracket = dice.pick(&[Bracket::Repeat, Bracket::Option, Bracket::Group]);
                    let is_first = place.is_first && bracket == Bracket::Group;
                    factors.push(Factor::Nested(bracket, self.choice(dice, depth - 1, Place { is_first, ..place })));
                }
                13 => {
                    let (open, close) = dice.pick(&PAIRS);
                    factors.extend([self.literal(open), self.call(dice, inside), self.literal(close)]);
                }
                14 if self.has_any && self.scanner.has_class("name") && dice.one_in(2) => factors.push(Factor::Keyword),
                14 if self.has_any => factors.push(Factor::Any),
                14 | 15 if self.scanner.layout.is_some() => factors.extend(self.lines(dice, inside)),
                15 if depth > 0 => {
                    let item = self.call(dice, place);
                    let more = vec![self.terminal(dice), item.clone()];
                    factors.extend([item, Factor::Nested(Bracket::Repeat, vec![more])]);
                }
                _ => factors.push(self.terminal(dice)),
            }
            place.is_leftmost &= !matches!(factors.last(), Some(Factor::Terminal(_)));
        }
        if self.has_conditions && dice.one_in(8) {
            factors.push(self.condition(dice));
        }
        factors
    }

    fn condition(&self, dice: &mut Dice) -> Factor {
        let [a, b] = [(); 2].map(|()| self.scanner.terminals[dice.index(self.scanner.common)].in_cocol());
        let operands = [
            a.clone(),
            "NEWLINE".into(),
            format!("( {a} | {b} )"),
            format!("( {a} {b} )"),
            format!("( NEWLINE | {a} | EOF )"),
            format!("( {a} NOT NEWLINE {b} | {b} )"),
            format!("( [ {a} ] {b} )"),
        ];
        let operand = &operands[dice.index(operands.len())];
        Factor::Condition(format!("{} {operand}", dice.pick(&["NOT", "NOT", "NEXT"])))
    }

    /// A line end, and perhaps a block.
    fn lines(&mut self, dice: &mut Dice, place: Place) -> Alternative {
        let Some(layout) = &self.scanner.layout else { return Vec::new() };
        let newline = Factor::Terminal(layout.newline);
        let Some((indent, dedent)) = layout.block.filter(|_| dice.one_in(2)) else { return vec![newline] };
        vec![newline.clone(), Factor::Terminal(indent), self.call(dice, place), newline, Factor::Terminal(dedent)]
    }

    fn call(&mut self, dice: &mut Dice, place: Place) -> Factor {
        let may_go_back = !place.is_first && (self.is_left_recursive || !place.is_leftmost);
        match may_go_back && !dice.one_in(3) {
            true => Factor::Call(self.current - dice.roll(0..=self.current)),
            false => self.later_call(dice),
        }
    }

    /// The last production has a terminal instead.
    fn later_call(&mut self, dice: &mut Dice) -> Factor {
        if self.current + 1 == self.count {
            return self.terminal(dice);
        }
        let callee = dice.roll(self.current + 1..=(self.called + 1).min(self.count - 1));
        self.called = self.called.max(callee);
        Factor::Call(callee)
    }

    /// The classes come last, and are preferred.
    fn terminal(&self, dice: &mut Dice) -> Factor {
        let common = self.scanner.common;
        let among = if dice.one_in(3) { common.min(3) } else { common };
        Factor::Terminal(common - 1 - dice.index(among))
    }

    fn literal(&mut self, text: &str) -> Factor {
        Factor::Terminal(self.scanner.literal(text))
    }

    fn add_operators(&mut self, dice: &mut Dice, alternatives: &mut Vec<Alternative>) {
        // An operand that can be empty would make a prefix operator of each operator.
        if !dice.one_in(8) {
            alternatives.iter_mut().for_each(|operand| operand.insert(0, self.terminal(dice)));
        }
        let own = Factor::Call(self.current);
        for _ in 0..dice.roll(1..=5) {
            let fixity = dice.pick(&[Fixity::Left, Fixity::Right, Fixity::Prefix, Fixity::Postfix, Fixity::NonAssoc]);
            let signs: &[&str] = match fixity {
                Fixity::Prefix => &["-", "not", "*"],
                Fixity::Postfix => &["!", "[", "("],
                _ => &["+", "-", "*", "/", "^", "<", ">>", "?", "or"],
            };
            let mut signs = dice.several(1..=2, |dice| self.scanner.literal(dice.pick(signs)));
            signs.dedup();
            let is_prefix = fixity == Fixity::Prefix;
            let rivals = self.levels.iter().filter(|level| (level.0 == Fixity::Prefix) == is_prefix);
            let taken = Vec::from_iter(rivals.flat_map(|level| &level.1));
            let new = Vec::from_iter(signs.iter().copied().filter(|sign| !taken.contains(&sign)));
            if !new.is_empty() {
                self.levels.push((fixity, new));
            }
            let mut operators = Vec::from_iter(signs.into_iter().map(Factor::Terminal));
            if self.depth > 0 && dice.one_in(2) {
                operators =
                    vec![Factor::Nested(Bracket::Group, operators.into_iter().map(|sign| vec![sign]).collect())];
            }
            for operator in operators {
                let operand = self.operand(dice);
                alternatives.push(match fixity {
                    Fixity::Prefix => vec![operator, operand],
                    Fixity::Postfix if dice.one_in(2) => vec![own.clone(), operator, operand, self.literal("]")],
                    Fixity::Postfix => vec![own.clone(), operator],
                    _ if dice.one_in(6) => vec![own.clone(), operator, operand, self.literal(":"), self.operand(dice)],
                    _ => vec![own.clone(), operator, operand],
                });
            }
        }
    }

    /// A middle or last operand of the current production.
    fn operand(&self, dice: &mut Dice) -> Factor {
        if !self.has_levelled_uses || !dice.one_in(3) {
            return Factor::Call(self.current);
        }
        let (_, signs) = &self.levels[dice.index(self.levels.len())];
        Factor::Levelled(self.current, dice.pick(signs))
    }
}
