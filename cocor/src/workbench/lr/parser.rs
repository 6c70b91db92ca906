//! Parses tokens by an LR table. After an error it skips to an anchor, which is a token that some
//! point of the escape route accepts, and inserts the tokens of the route up to that point.

use std::io;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::escape::{self, Move};
use super::{Action, Tables};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Bnf, Cost, Derivation, Row, RuleId, Shortest, Symbol};

/// After so many repairs, parsing stops.
const MOST_REPAIRS: usize = 100;

pub enum Event<'a> {
    /// The parser, with these states on its stack and before the token at `position`, takes `action`.
    /// `guide` is the token that it has in its place, during a repair.
    Step {
        stack: &'a [usize],
        position: usize,
        guide: Option<TerminalId>,
        action: Action,
    },
    Repair(&'a Repair),
}

pub struct Repair {
    /// The indices of the tokens that are skipped. The error is at the start.
    pub deleted: Range<usize>,
    pub inserted: Vec<TerminalId>,
    pub expected: TerminalSet,
    /// The tokens of the whole escape route.
    pub route: Vec<TerminalId>,
    pub anchors: TerminalSet,
}

/// What stands for a terminal of the derivation.
#[derive(Clone, Copy)]
pub enum Leaf {
    /// The token at this index, which is one past the last for EOF.
    Token(usize),
    /// It is inserted before the token at this index.
    Inserted(usize),
}

/// Why parsing stopped before the token at an index.
pub enum Stop {
    TooManyErrors,
    /// The conflicts of the table make it reduce for ever.
    Endless,
    /// The escape route is too long to follow, or there is none.
    NoRoute,
}

pub struct Outcome {
    pub repairs: Vec<Repair>,
    pub result: Result<(Derivation, Vec<Leaf>), (usize, Stop)>,
}

/// It ends early only if `observe` fails. An escape route knows no conditions, so with those the first error is the last.
pub fn parse(
    bnf: &Bnf,
    tables: &Tables,
    Row { kinds: tokens, line_ends, contextual }: Row,
    observe: &mut dyn FnMut(Event) -> io::Result<()>,
) -> io::Result<Outcome> {
    let mut parser = Parser {
        bnf,
        tables,
        tokens,
        contextual,
        observe,
        stack: vec![0],
        position: 0,
        moves: Vec::new(),
        leaves: Vec::new(),
    };
    let (mut repairs, mut patience) = (Vec::new(), Patience::default());
    let shortest = Shortest::new(bnf, |id| Cost(1 + u32::from(id == TerminalId::EOF)));
    let mut next = parser.token(&Trial::on(&parser.stack), 0);
    let stop = loop {
        let position = parser.position;
        let kinds = [next, tokens.get(position + 1).copied().unwrap_or(TerminalId::EOF)];
        let coming = [0, 1].map(|distance| (kinds[distance], line_ends.get(position + distance) == Some(&true)));
        let holds = |rule: RuleId| {
            let demand = bnf.demand(bnf[rule].left)?;
            Some(demand.admits(coming[0]) && !bnf.conditions.forbid(demand.forbidden, coming))
        };
        let action = tables.table.action_where(parser.top(), next, holds);
        (parser.observe)(Event::Step { stack: &parser.stack, position, guide: None, action })?;
        match action {
            Action::Accept => return Ok(Outcome { repairs, result: Ok(parser.finish()) }),
            Action::Shift(_) => parser.shift(next, Leaf::Token(position)),
            Action::Reduce(rule) => parser.apply(Move::Reduce(rule)),
            Action::Error if repairs.len() == MOST_REPAIRS => break Stop::TooManyErrors,
            Action::Error if !bnf.conditions.is_empty() => break Stop::NoRoute,
            Action::Error => {
                let Some(repair) = parser.repair(&shortest)? else { break Stop::NoRoute };
                repairs.push(repair);
            }
        }
        if parser.position > position || action == Action::Error {
            (next, patience) = (parser.token(&Trial::on(&parser.stack), parser.position), Patience::default());
        } else if patience.ends(tables, parser.stack.len()) {
            break Stop::Endless;
        }
    };
    Ok(Outcome { repairs, result: Err((parser.position, stop)) })
}

/// Counts the moves that consume nothing, since the stack was last lower than before.
#[derive(Default)]
struct Patience {
    lowest: Option<usize>,
    moves: usize,
}

impl Patience {
    fn ends(&mut self, tables: &Tables, depth: usize) -> bool {
        if self.lowest.is_none_or(|lowest| depth < lowest) {
            *self = Patience { lowest: Some(depth), moves: 0 };
        }
        self.moves += 1;
        self.moves > 100 * tables.states.len()
    }
}

/// A stack on which moves can be tried: part of the real one, and states above that.
#[derive(Clone)]
struct Trial<'a> {
    base: &'a [usize],
    above: Vec<usize>,
}

impl<'a> Trial<'a> {
    fn on(base: &'a [usize]) -> Trial<'a> {
        Trial { base, above: Vec::new() }
    }

    fn top(&self) -> usize {
        self.above.last().or(self.base.last()).copied().unwrap_or(0)
    }

    fn apply(&mut self, bnf: &Bnf, tables: &Tables, step: Move) {
        let (count, symbol) = effect(bnf, step);
        self.base = &self.base[..self.base.len() - count.saturating_sub(self.above.len())];
        self.above.truncate(self.above.len().saturating_sub(count));
        self.above.extend(tables.states[self.top()].target(symbol));
    }

    /// Whether the table leads to a shift of `terminal`. A reduction alone does not promise that.
    fn takes(&self, bnf: &Bnf, tables: &Tables, terminal: TerminalId) -> bool {
        let (mut trial, mut patience) = (std::borrow::Cow::Borrowed(self), Patience::default());
        while !patience.ends(tables, trial.base.len() + trial.above.len()) {
            match tables.table.action(trial.top(), terminal) {
                Action::Reduce(rule) => trial.to_mut().apply(bnf, tables, Move::Reduce(rule)),
                Action::Shift(_) if terminal == TerminalId::EOF => {
                    trial.to_mut().apply(bnf, tables, Move::Shift(terminal))
                }
                action => return action != Action::Error,
            }
        }
        false
    }
}

/// How many states a move pops, and the symbol by which it goes on from there.
fn effect(bnf: &Bnf, step: Move) -> (usize, Symbol) {
    match step {
        Move::Shift(terminal) => (0, Symbol::Terminal(terminal)),
        Move::Reduce(rule) => (bnf[rule].right.len(), Symbol::Variable(bnf[rule].left)),
    }
}

struct Parser<'a> {
    bnf: &'a Bnf,
    tables: &'a Tables,
    tokens: &'a [TerminalId],
    contextual: &'a [(TerminalId, TerminalId)],
    observe: &'a mut dyn FnMut(Event) -> io::Result<()>,
    stack: Vec<usize>,
    position: usize,
    /// The tree in postorder.
    moves: Vec<Move>,
    leaves: Vec<Leaf>,
}

impl Parser<'_> {
    fn top(&self) -> usize {
        self.stack[self.stack.len() - 1]
    }

    /// The token at `position`. A contextual keyword that `trial` does not take is a name.
    fn token(&self, trial: &Trial, position: usize) -> TerminalId {
        let token = self.tokens.get(position).copied().unwrap_or(TerminalId::EOF);
        let demoted =
            |(keyword, _): &&(TerminalId, TerminalId)| *keyword == token && !trial.takes(self.bnf, self.tables, token);
        self.contextual.iter().find(demoted).map_or(token, |&(_, class)| class)
    }

    fn shift(&mut self, terminal: TerminalId, leaf: Leaf) {
        self.apply(Move::Shift(terminal));
        self.leaves.push(leaf);
        self.position += usize::from(matches!(leaf, Leaf::Token(_)) && terminal != TerminalId::EOF);
    }

    fn apply(&mut self, step: Move) {
        let (count, symbol) = effect(self.bnf, step);
        self.stack.truncate(self.stack.len() - count);
        self.stack.extend(self.tables.states[self.top()].target(symbol));
        self.moves.push(step);
    }

    /// For each anchor, the number of moves after which it is first accepted.
    fn anchors(&self, route: &[Move]) -> FxHashMap<TerminalId, usize> {
        let (bnf, tables) = (self.bnf, self.tables);
        let (mut anchors, mut refused, mut trial) =
            (FxHashMap::default(), FxHashSet::default(), Trial::on(&self.stack));
        for done in 0..=route.len() {
            for &terminal in tables.table.rows[trial.top()].keys() {
                if !anchors.contains_key(&terminal) && refused.insert(terminal) && trial.takes(bnf, tables, terminal) {
                    anchors.insert(terminal, done);
                }
            }
            let Some(&step) = route.get(done) else { break };
            // A token that would have led to this same reduction is refused after it too.
            let leads_here = |terminal| matches!(step, Move::Reduce(rule) if tables.table.action(trial.top(), terminal) == Action::Reduce(rule));
            refused.retain(|&terminal| leads_here(terminal));
            trial.apply(bnf, tables, step);
        }
        anchors
    }

    fn repair(&mut self, shortest: &Shortest) -> io::Result<Option<Repair>> {
        let (bnf, tables) = (self.bnf, self.tables);
        let Some(route) = escape::route(bnf, shortest, &tables.states, &self.stack) else { return Ok(None) };
        let anchors = self.anchors(&route);
        let class = |token: TerminalId| {
            self.contextual.iter().find(|pair| pair.0 == token).and_then(|pair| anchors.get(&pair.1))
        };
        let mut rest = (self.position..).zip(self.tokens[self.position..].iter().copied().chain([TerminalId::EOF]));
        let Some((resume, &length)) =
            rest.find_map(|(index, token)| Some((index, anchors.get(&token).or(class(token))?)))
        else {
            return Ok(None);
        };

        let tokens = |moves: &[Move]| {
            moves.iter().filter_map(|step| if let Move::Shift(id) = step { Some(*id) } else { None }).collect()
        };
        let set = |most: usize| {
            let mut set = bnf.none.clone();
            anchors.iter().filter(|&(_, &done)| done <= most).for_each(|(&terminal, _)| set.insert(terminal));
            set
        };
        let (deleted, inserted) = (self.position..resume, tokens(&route[..length]));
        let repair = Repair { deleted, inserted, expected: set(0), route: tokens(&route), anchors: set(route.len()) };
        (self.observe)(Event::Repair(&repair))?;
        self.position = resume;
        let mut guides = repair.route.iter().copied().peekable();
        for &step in &route[..length] {
            let guide = Some(guides.peek().copied().unwrap_or(TerminalId::EOF));
            let action = match step {
                Move::Shift(id) => {
                    tables.states[self.top()].target(Symbol::Terminal(id)).map_or(Action::Error, Action::Shift)
                }
                Move::Reduce(rule) => Action::Reduce(rule),
            };
            (self.observe)(Event::Step { stack: &self.stack, position: resume, guide, action })?;
            match guides.next_if(|_| matches!(step, Move::Shift(_))) {
                Some(terminal) => self.shift(terminal, Leaf::Inserted(resume)),
                None => self.apply(step),
            }
        }
        Ok(Some(repair))
    }

    /// Turns the moves from postorder into preorder.
    fn finish(mut self) -> (Derivation, Vec<Leaf>) {
        self.moves.extend([Move::Shift(TerminalId::EOF), Move::Reduce(RuleId::START)]);
        // For each move, the index of the first move below it.
        let mut starts: Vec<usize> = Vec::new();
        for (index, &step) in self.moves.iter().enumerate() {
            starts.push((0..effect(self.bnf, step).0).fold(index, |end, _| starts[end - 1]));
        }
        let (mut derivation, mut pending) = (Derivation::default(), vec![self.moves.len() - 1]);
        while let Some(index) = pending.pop() {
            if let Move::Reduce(rule) = self.moves[index] {
                derivation.0.push(rule);
                let below = |end: usize| (end > starts[index]).then(|| end - 1);
                pending.extend(std::iter::successors(below(index), |&child| below(starts[child])));
            }
        }
        (derivation, self.leaves)
    }
}
