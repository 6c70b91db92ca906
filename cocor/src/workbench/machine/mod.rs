//! Takes a plan and an input, and parses it without compiling anything.
//!
//! The machine calls, returns and matches, with its stack on the heap.
//! Scanning and recovery are the runtime's own, so its verdicts and diagnostics are those
//! of a generated parser.

mod lookahead;
mod parser;
mod scanner;

use std::collections::BTreeMap;
use std::io;

use cocor_runtime::abi::{self, Actions, Engine, Level, Place, Site};
use cocor_runtime::{Diagnostic, Span};

use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Definition, Grammar, NonterminalId, TerminalId};
use crate::generator::plan::code::{Contest, Instruction};
use crate::generator::plan::{Code, Plan, SetId, Shaping, Words};
use crate::workbench::limits;
pub use lookahead::Usage;
use parser::{Parser, WHILE_PARSING};
pub use scanner::{Cutter, Drive, Mark, closer, tokens, with_cutter};

pub type Token<'src> = cocor_runtime::Token<'src, TerminalId>;

/// What the machine tells its observer.
pub enum Event<'src> {
    /// The instruction at this address is about to run, with this many productions active.
    Step {
        address: usize,
        depth: usize,
        lookahead: Token<'src>,
    },
    Enter(NonterminalId),
    Leave,
    /// All that the current production has parsed becomes its left operand.
    Wrap,
    Shape(Shaping),
    /// The input has been mended, and is parsed again from its start.
    Restart,
    Match(Token<'src>),
    /// The terminal should have been at this place.
    Missing(TerminalId, Span),
}

pub struct Outcome {
    pub diagnostics: Vec<Diagnostic>,
    /// Whether looking ahead had to stand in for a resolver.
    pub has_replaced_resolver: bool,
    /// One for each lookahead of the plan.
    pub usages: Vec<Usage>,
}

/// Parses `input`. It stops early only if `observe` fails.
pub fn run(
    grammar: &Grammar,
    automaton: &Automaton,
    plan: &Plan,
    code: &Code,
    input: &str,
    observe: &mut dyn FnMut(Event) -> io::Result<()>,
) -> io::Result<Outcome> {
    let sets: Vec<Vec<u64>> = plan.sets.iter().map(|set| set.words()).collect();
    let sets_by_line = Vec::from_iter(plan.sets.iter().map(|set| [false, true].map(|line| set.in_line(line).words())));
    let (words, width) = (Words::new(plan, code), grammar.terminals.len().div_ceil(64));
    scanner::with_scanner(grammar, automaton, Drive::Along(words.program()), input, |scanner| {
        let engine = Engine::new(input, scanner, None, vec![0; width]);
        let successors = plan.punctuation(grammar).map(|(terminal, set)| (terminal, set.words())).collect();
        let (token, la) = (engine.blank_token(), engine.blank_token());
        let parser = Parser { token, la, engine, successors, grammar, plan, code, program: words.program() };
        let (calls, rounds) = (Vec::new(), Vec::new());
        let mut machine = Machine {
            code,
            sets: &sets,
            sets_by_line: &sets_by_line,
            plan,
            outlooks: &words.sites.outlooks,
            levels: Levels::default(),
            parser,
            observe,
            calls,
            rounds,
            idle: (0, 0),
            has_replaced_resolver: false,
            usages: vec![Usage::default(); plan.lookaheads.len()],
        };
        machine.run()?;
        Ok(Outcome {
            diagnostics: machine.parser.engine.finish((), ()).diagnostics,
            has_replaced_resolver: machine.has_replaced_resolver,
            usages: machine.usages,
        })
    })
}

struct Machine<'a, 's, 'src> {
    code: &'a Code,
    sets: &'a [Vec<u64>],
    /// The same on the line of the token before, and after a line end.
    sets_by_line: &'a [[Vec<u64>; 2]],
    plan: &'a Plan<'a>,
    outlooks: &'a BTreeMap<usize, [u8; 2]>,
    levels: Levels,
    parser: Parser<'a, 's, 'src>,
    observe: &'a mut dyn FnMut(Event) -> io::Result<()>,
    calls: Vec<Call>,
    /// For each open `Round`, how far the parse had come.
    rounds: Vec<Option<usize>>,
    /// The offset of the lookahead, and the number of calls that have been made at it.
    idle: (usize, usize),
    has_replaced_resolver: bool,
    usages: Vec<Usage>,
}

/// The loosest level that the current production takes, and that of its current operator.
type Levels = (Level, Level);

/// An active production, with the address and the levels to return to.
type Call = (NonterminalId, usize, Levels);

impl Machine<'_, '_, '_> {
    fn run(&mut self) -> io::Result<()> {
        abi::start(&mut self.parser);
        let (mut next, mut explained, grammar) = (Some(0), 0, self.parser.grammar);
        while let Some(address) = next {
            (self.observe)(Event::Step { address, depth: self.calls.len(), lookahead: self.parser.la })?;
            next = self.execute(address)?;
            let diagnostics = self.parser.engine.diagnostics_mut();
            // What a search has found, perhaps far ahead, has its note already.
            let is_own = |error: &&mut Diagnostic| {
                let is_from_parser = !self.plan.strategy.searches()
                    || error.code == "too-deep"
                    || error.code == "syntax" && error.found::<TerminalId>().is_none();
                is_from_parser && !error.notes.iter().any(|note| note.starts_with(WHILE_PARSING))
            };
            for diagnostic in diagnostics.iter_mut().skip(explained).filter(is_own) {
                diagnostic.notes.extend(parser::chain(grammar, &Vec::from_iter(self.calls.iter().map(|call| call.0))));
            }
            explained = diagnostics.len();
            next = next.filter(|_| !(self.plan.stops() && self.parser.has_errors()));
        }
        Ok(())
    }

    fn matched(&mut self, token: Token) -> io::Result<()> {
        let is_missing = token.span().is_empty()
            && token.kind != TerminalId::EOF
            && !matches!(self.parser.grammar[token.kind].definition, Definition::Layout);
        (self.observe)(if is_missing { Event::Missing(token.kind, token.span()) } else { Event::Match(token) })
    }

    /// Gives the address of the next instruction.
    fn execute(&mut self, address: usize) -> io::Result<Option<usize>> {
        let (parser, set) = (&mut self.parser, |id: SetId| &self.sets[id.0][..]);
        let by_line = |id: SetId| self.sets_by_line[id.0].each_ref().map(Vec::as_slice);
        let (instruction, before) = (self.code.instructions[address], parser.token);
        let (mut next, levels) = (address + 1, self.levels);
        let place = |address: usize| Place::at(address as u32).with(levels.0, levels.1);
        let site = || {
            let [possible, certain] = self.outlooks.get(&(address + 1)).copied().unwrap_or_default();
            Site::at(address as u32 + 1).with(levels.0, levels.1).expecting(possible, certain)
        };
        match instruction {
            Instruction::Call(_) | Instruction::CallOperand(_) if self.calls.len() >= limits::ACTIVE_PRODUCTIONS => {
                abi::refuse_nesting(parser);
                return Ok(None);
            }
            Instruction::Call(_) | Instruction::CallOperand(_) if self.idle.1 >= limits::IDLE_CALLS => {
                let message = format!("the limit of {} productions without a token is reached", limits::IDLE_CALLS);
                parser.report(Diagnostic::error(parser.la.span(), message).with_code("limit"));
                return Ok(None);
            }
            Instruction::Call(id) | Instruction::CallOperand(id) => {
                let at = parser.la.span().start;
                self.idle = (at, if at == self.idle.0 { self.idle.1 + 1 } else { 1 });
                (self.observe)(Event::Enter(id))?;
                self.calls.push((id, next, self.levels));
                abi::enter(parser, place(next));
                let loosest = match self.code.instructions[address.saturating_sub(1)..=address] {
                    [.., Instruction::CallOperand(_)] => self.levels.1.operand(),
                    [Instruction::Bound(level), _] => level,
                    _ => Level::ANY,
                };
                self.levels = (loosest, Level::ANY);
                next = self.code.entries[id.0];
            }
            Instruction::Return => {
                (self.observe)(Event::Leave)?;
                let Some((_, back, levels)) = self.calls.pop() else { return Ok(None) };
                abi::leave(parser, self.calls.len());
                (next, self.levels) = (back, levels);
            }
            Instruction::Level(rank) if abi::is_in(parser, set(rank.tokens)) => {
                self.levels.1 = self.levels.1.then(rank.level())
            }
            Instruction::Climb(target) if levels.1 < levels.0 || abi::has_declined(parser, levels.0) => next = target,
            Instruction::Decline if levels.1.is_declined(levels.0, false) => abi::decline(parser, levels.0),
            Instruction::Level(_) | Instruction::Climb(_) | Instruction::Decline => {}
            Instruction::Bound(_) | Instruction::Lose(_) | Instruction::Anchor | Instruction::Arrive(_) => {}
            Instruction::Shape(shaping) => (self.observe)(Event::Shape(shaping))?,
            Instruction::Apply => {
                abi::forbid_chain(parser, self.levels.1);
                (self.observe)(Event::Wrap)?;
            }
            Instruction::Take => {
                abi::advance_at(parser, site());
                self.matched(self.parser.token)?;
            }
            Instruction::Match(terminal) => {
                abi::expect_at(parser, terminal, site());
                self.matched(self.parser.token)?;
            }
            Instruction::MatchAny(tokens) => {
                // Two dedents in a row look alike.
                let fits = abi::is_in(parser, set(tokens));
                abi::expect_any_at(parser, set(tokens), site());
                if fits || parser.token != before {
                    self.matched(self.parser.token)?;
                }
            }
            Instruction::MatchWeak { terminal, stops } => {
                let found = parser.la;
                abi::expect_weak(parser, terminal, set(stops));
                let is_found = parser.token.kind == terminal && parser.token.span() == found.span();
                let token = if is_found { parser.token } else { missing(terminal, before) };
                self.matched(token)?;
            }
            Instruction::Check(tokens) => _ = abi::viable_in_line(parser, by_line(tokens)),
            Instruction::Require { tokens, pins } => {
                abi::require(parser, by_line(tokens));
                if let Some(hiders) = pins {
                    abi::stay_within(parser, by_line(tokens), set(hiders));
                }
            }
            Instruction::Forbid(pair) => abi::forbid(parser, pair as u8, set(self.plan.pair_firsts[pair])),
            Instruction::Sync(tokens) => abi::sync(parser, set(tokens)),
            Instruction::Test { tokens, contest, target } => {
                let mut is_taken = abi::fits(parser, by_line(tokens));
                if let Some(Contest::Lookahead(index)) = contest.filter(|_| is_taken) {
                    let own = &self.plan.lookaheads[index];
                    self.has_replaced_resolver |= own.resolver.condition().is_some();
                    is_taken = lookahead::holds(parser, own, place(address), self.sets, &mut self.usages[index]);
                }
                next = if is_taken { target } else { next };
            }
            Instruction::Choose(choice) => {
                let (own, hiders, program) =
                    (&self.plan.lookaheads[choice.lookahead], set(choice.hiders), parser.program);
                self.has_replaced_resolver |= own.resolver.condition().is_some() && abi::is_in(parser, hiders);
                let before = parser.engine.effort();
                abi::choose(parser, hiders, &program, place(address));
                self.usages[choice.lookahead].add_since(before, parser);
            }
            Instruction::Pass(tokens) => abi::pass(parser, set(tokens)),
            Instruction::Reject(tokens) => abi::reject(parser, set(tokens)),
            Instruction::Jump(target) => next = target,
            Instruction::Separator { terminal, inside, after, stops, exit } => {
                let token = if parser.la.kind == terminal { parser.la } else { missing(terminal, before) };
                match abi::weak_separator(parser, terminal, set(inside), set(after), set(stops)) {
                    true => self.matched(token)?,
                    false => next = exit,
                }
            }
            Instruction::Round => self.rounds.push(abi::open_round(parser)),
            Instruction::Again(target) => {
                if !abi::close_round(parser, self.rounds.pop().flatten()) {
                    next = target;
                }
            }
            Instruction::Leave => _ = abi::close_round(parser, self.rounds.pop().flatten()),
            Instruction::End => {
                abi::expect_end(parser);
                if !abi::restarts(parser) {
                    return Ok(None);
                }
                (self.observe)(Event::Restart)?;
                (next, self.idle) = (0, (0, 0));
                self.usages.fill(Usage::default());
            }
        }
        Ok(Some(next))
    }
}

/// An empty token of `kind` after `last`.
fn missing<'src>(kind: TerminalId, mut last: Token<'src>) -> Token<'src> {
    last.set(kind, last.span().end..last.span().end);
    last
}
