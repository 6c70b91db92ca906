//! Takes a plan and an input, and parses it without compiling anything.
//!
//! The machine calls, returns and matches, with its stack on the heap.
//! Scanning and recovery are the runtime's own, so its verdicts and diagnostics are those
//! of a generated parser.

mod parser;
mod scanner;

use std::io;

use cocor_runtime::support::descent::{self, Level, Place, Skim};
use cocor_runtime::support::{self, Descent, Engine};
use cocor_runtime::{Diagnostic, Span};

use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Definition, Grammar, NonterminalId, TerminalId};
use crate::generator::plan::code::{Contest, Instruction};
use crate::generator::plan::{Code, Peek, Plan, SetId, Shaping, Words};
use crate::workbench::limits;
use parser::Parser;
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
    BeginAgain,
    Match(Token<'src>),
    /// The terminal should have been at this place.
    Missing(TerminalId, Span),
}

pub struct Outcome {
    pub diagnostics: Vec<Diagnostic>,
    /// Whether looking ahead had to stand in for a resolver.
    pub has_guessed: bool,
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
    let (words, width) = (Words::new(plan, code), grammar.terminals.len().div_ceil(64));
    scanner::with_scanner(grammar, automaton, Drive::Along(words.code(), &plan.route), input, |scanner| {
        let engine = Engine::new(input, scanner, None, vec![0; width]);
        let successors = plan.punctuation(grammar).map(|(terminal, set)| (terminal, set.words())).collect();
        let (token, la) = (engine.blank_token(), engine.blank_token());
        let parser = Parser { token, la, engine, successors, grammar, plan, code, words: words.code() };
        let (calls, rounds) = (Vec::new(), Vec::new());
        let mut machine = Machine {
            code,
            sets: &sets,
            plan,
            words: words.code(),
            scans: plan.is_tracked(),
            levels: Levels::default(),
            parser,
            observe,
            calls,
            rounds,
            idle: (0, 0),
            has_guessed: false,
        };
        machine.run()?;
        Ok(Outcome { diagnostics: machine.parser.engine.finish((), ()).diagnostics, has_guessed: machine.has_guessed })
    })
}

struct Machine<'a, 's, 'src> {
    code: &'a Code,
    sets: &'a [Vec<u64>],
    plan: &'a Plan<'a>,
    words: support::Code<'a>,
    /// Whether calls and rounds are noted for a scan ahead.
    scans: bool,
    levels: Levels,
    parser: Parser<'a, 's, 'src>,
    observe: &'a mut dyn FnMut(Event) -> io::Result<()>,
    calls: Vec<Call>,
    /// For each open `Round`, how far the parse had come.
    rounds: Vec<Option<usize>>,
    /// The offset of the lookahead, and the number of calls that have been made at it.
    idle: (usize, usize),
    has_guessed: bool,
}

/// The loosest level that the current production takes, and that of its current operator.
type Levels = (Level, Level);

/// An active production, with the address and the levels to return to.
type Call = (NonterminalId, usize, Levels);

impl Machine<'_, '_, '_> {
    fn run(&mut self) -> io::Result<()> {
        self.parser.start();
        let (mut next, mut explained, grammar) = (Some(0), 0, self.parser.grammar);
        while let Some(address) = next {
            (self.observe)(Event::Step { address, depth: self.calls.len(), lookahead: self.parser.la })?;
            next = self.execute(address)?;
            let diagnostics = self.parser.engine.diagnostics_mut();
            // What a search has found, perhaps far ahead, has its note already.
            let is_own = |error: &&mut Diagnostic| {
                !self.plan.searches()
                    || error.code == "too-deep"
                    || error.code == "syntax" && error.found::<TerminalId>().is_none()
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

    /// Whether the branch of the lookahead with this index, whose test is at `address`, is taken.
    fn looks_ahead(&mut self, index: usize, address: usize) -> bool {
        let (lookahead, parser) = (&self.plan.lookaheads[index], &mut self.parser);
        self.has_guessed |= lookahead.resolver.condition().is_some();
        let Some(mut peek) = lookahead.peek.as_ref() else {
            let (skim, place) = (Skim::new(&lookahead.skim, &self.plan.depths), Place::at(address as u32));
            return match self.plan.begins_again() {
                true => descent::guess(parser, &skim),
                false => descent::scan_ahead(parser, &skim, &self.words, place.with(self.levels.0, self.levels.1)),
            };
        };
        while let Peek::Ask { distance, arms, rivals } = peek {
            let kind = parser.peek(*distance).kind;
            match arms.iter().find(|(tokens, _)| self.plan.set(*tokens).contains(kind)) {
                Some((_, next)) => peek = next,
                None => return rivals.is_none_or(|rivals| descent::neither(parser, *distance, &self.sets[rivals.0])),
            }
        }
        *peek == Peek::Take
    }

    /// Gives the address of the next instruction.
    fn execute(&mut self, address: usize) -> io::Result<Option<usize>> {
        let (parser, set) = (&mut self.parser, |id: SetId| &self.sets[id.0][..]);
        let (instruction, before) = (self.code.instructions[address], parser.token);
        let mut next = address + 1;
        match instruction {
            Instruction::Call(_) | Instruction::CallOperand(_) if self.calls.len() >= limits::ACTIVE_PRODUCTIONS => {
                parser.refuse_nesting();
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
                if self.scans {
                    descent::enter(parser, Place::at(next as u32).with(self.levels.0, self.levels.1));
                }
                let is_operand = matches!(instruction, Instruction::CallOperand(_));
                self.levels = (if is_operand { self.levels.1.operand() } else { Level::ANY }, Level::ANY);
                next = self.code.entries[id.0];
            }
            Instruction::Return => {
                (self.observe)(Event::Leave)?;
                let Some((_, back, levels)) = self.calls.pop() else { return Ok(None) };
                descent::leave(parser, self.calls.len());
                (next, self.levels) = (back, levels);
            }
            Instruction::Level(rank) if parser.is_in(set(rank.tokens)) => {
                self.levels.1 = self.levels.1.then(rank.level())
            }
            Instruction::Climb(target) if self.levels.1 < self.levels.0 => next = target,
            Instruction::Level(_) | Instruction::Climb(_) | Instruction::Anchor | Instruction::Arrive(_) => {}
            Instruction::Shape(shaping) => (self.observe)(Event::Shape(shaping))?,
            Instruction::Apply => {
                descent::forbid_chain(parser, self.levels.1);
                (self.observe)(Event::Wrap)?;
            }
            Instruction::Take => {
                parser.advance();
                self.matched(self.parser.token)?;
            }
            Instruction::Match(terminal) => {
                parser.expect(terminal);
                self.matched(self.parser.token)?;
            }
            Instruction::MatchAny(tokens) => {
                parser.expect_any(set(tokens));
                if parser.token != before {
                    self.matched(self.parser.token)?;
                }
            }
            Instruction::MatchWeak { terminal, stops } => {
                let found = parser.la;
                parser.expect_weak(terminal, set(stops));
                let is_found = parser.token.kind == terminal && parser.token.span() == found.span();
                let token = if is_found { parser.token } else { missing(terminal, before) };
                self.matched(token)?;
            }
            Instruction::Check(tokens) => _ = parser.viable(set(tokens)),
            Instruction::Sync(tokens) => parser.sync(set(tokens)),
            Instruction::Test { tokens, contest, target } => {
                if parser.is_in(set(tokens))
                    && !matches!(contest, Some(Contest::Lookahead(index)) if !self.looks_ahead(index, address))
                {
                    next = target;
                }
            }
            Instruction::Pass(tokens) => parser.pass(set(tokens)),
            Instruction::Reject(tokens) => parser.reject(set(tokens)),
            Instruction::Jump(target) => next = target,
            Instruction::Separator { terminal, inside, after, stops, exit } => {
                let token = if parser.la.kind == terminal { parser.la } else { missing(terminal, before) };
                match parser.weak_separator(terminal, set(inside), set(after), set(stops)) {
                    true => self.matched(token)?,
                    false => next = exit,
                }
            }
            Instruction::Round => self.rounds.push(descent::open_round(parser)),
            Instruction::Again(target) => {
                if !descent::close_round(parser, self.rounds.pop().flatten()) {
                    next = target;
                }
            }
            Instruction::Leave => _ = descent::close_round(parser, self.rounds.pop().flatten()),
            Instruction::End => {
                parser.expect_end();
                if !descent::begins_again(parser) {
                    return Ok(None);
                }
                (self.observe)(Event::BeginAgain)?;
                (next, self.idle) = (0, (0, 0));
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
