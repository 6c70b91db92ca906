//! Takes a plan and an input, and parses it without compiling anything.
//!
//! The machine calls, returns and matches, with its stack on the heap.
//! Scanning and recovery are the runtime's own, so its verdicts and diagnostics are those
//! of a generated parser.

mod scanner;

use std::io;

use cocor_runtime::support::{self, Descent, Engine};
use cocor_runtime::{Diagnostic, Span};

use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Grammar, NonterminalId, TerminalId};
use crate::generator::plan::code::Instruction;
use crate::generator::plan::{Code, Plan, SetId};
use crate::workbench::limits;
use scanner::Scanner;
pub use scanner::tokens;

pub type Token<'src> = cocor_runtime::Token<'src, TerminalId>;

/// How many of the active productions an error names, at each end of the chain.
const CHAIN_END: usize = 6;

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
    let any_sets: Vec<&[u64]> = plan.network.sets.iter().map(Vec::as_slice).collect();
    let network = support::Network { nodes: &plan.network.nodes, sets: &any_sets };
    let (words, recovery_sets) = code.for_recovery(plan);
    let width = grammar.terminals.len().div_ceil(64);
    let recovery = plan.repairs.then_some(support::Code { words: &words, sets: &recovery_sets, width });
    scanner::with_scanner(grammar, automaton, input, |scanner| {
        let engine = Engine::new(input, scanner, None, vec![0; width]);
        let successors = plan.punctuation(grammar).map(|(terminal, set)| (terminal, set.words())).collect();
        let parser = Parser { token: engine.blank_token(), la: engine.blank_token(), engine, successors, recovery };
        let (calls, rounds) = (Vec::new(), Vec::new());
        let mut machine = Machine {
            grammar,
            code,
            sets: &sets,
            network: &network,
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

struct Machine<'a, 'src> {
    grammar: &'a Grammar,
    code: &'a Code,
    sets: &'a [Vec<u64>],
    network: &'a support::Network<'a>,
    parser: Parser<'a, 'src>,
    observe: &'a mut dyn FnMut(Event) -> io::Result<()>,
    /// Each active production, with the address to return to.
    calls: Vec<(NonterminalId, usize)>,
    /// For each open `Round`, how far the parse had come.
    rounds: Vec<Option<usize>>,
    /// The offset of the lookahead, and the number of calls that have been made at it.
    idle: (usize, usize),
    has_guessed: bool,
}

impl Machine<'_, '_> {
    fn run(&mut self) -> io::Result<()> {
        self.parser.start();
        let (mut next, mut explained) = (Some(0), 0);
        while let Some(address) = next {
            (self.observe)(Event::Step { address, depth: self.calls.len(), lookahead: self.parser.la })?;
            next = self.execute(address)?;
            let diagnostics = self.parser.engine.diagnostics_mut();
            for diagnostic in diagnostics[explained..].iter_mut().filter(|_| !self.calls.is_empty()) {
                diagnostic.notes.push(format!("while parsing {}", chain(self.grammar, &self.calls)));
            }
            explained = diagnostics.len();
        }
        Ok(())
    }

    fn matched(&mut self, token: Token) -> io::Result<()> {
        let is_missing = token.span().is_empty() && token.kind != TerminalId::EOF;
        (self.observe)(if is_missing { Event::Missing(token.kind, token.span()) } else { Event::Match(token) })
    }

    /// Gives the address of the next instruction.
    fn execute(&mut self, address: usize) -> io::Result<Option<usize>> {
        let (parser, set) = (&mut self.parser, |id: SetId| &self.sets[id.0][..]);
        let (instruction, before) = (self.code.instructions[address], parser.token);
        let mut next = address + 1;
        match instruction {
            Instruction::Call(_) if self.calls.len() >= limits::ACTIVE_PRODUCTIONS => {
                parser.refuse_nesting();
                return Ok(None);
            }
            Instruction::Call(_) if self.idle.1 >= limits::IDLE_CALLS => {
                let message = format!("the limit of {} productions without a token is reached", limits::IDLE_CALLS);
                parser.report(Diagnostic::error(parser.la.span(), message).with_code("limit"));
                return Ok(None);
            }
            Instruction::Call(id) => {
                let at = parser.la.span().start;
                self.idle = (at, if at == self.idle.0 { self.idle.1 + 1 } else { 1 });
                (self.observe)(Event::Enter(id))?;
                self.calls.push((id, next));
                next = self.code.entries[id.0];
            }
            Instruction::Return => {
                (self.observe)(Event::Leave)?;
                return Ok(self.calls.pop().map(|(_, back)| back));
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
                let is_candidate = parser.is_in(set(tokens));
                self.has_guessed |= is_candidate && contest.is_some();
                let mut wins = |(branch, rival)| {
                    let holds = parser.prefers(self.network, branch, rival);
                    parser.resolved(holds)
                };
                if is_candidate && contest.is_none_or(&mut wins) {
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
            Instruction::Round => self.rounds.push(parser.progress()),
            Instruction::Again(target) => {
                if !parser.is_stuck(self.rounds.pop().flatten()) {
                    next = target;
                }
            }
            Instruction::Leave => _ = self.rounds.pop(),
            Instruction::End => {
                parser.expect_end();
                return Ok(None);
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

fn chain(grammar: &Grammar, calls: &[(NonterminalId, usize)]) -> String {
    let names = |calls: &[(NonterminalId, usize)]| {
        calls.iter().map(|(id, _)| &*grammar[*id].name).collect::<Vec<_>>().join(" → ")
    };
    match calls.len().checked_sub(2 * CHAIN_END).filter(|&hidden| hidden > 1) {
        Some(hidden) => {
            format!("{} → ({hidden} more) → {}", names(&calls[..CHAIN_END]), names(&calls[CHAIN_END + hidden..]))
        }
        None => names(calls),
    }
}

struct Parser<'a, 'src> {
    token: Token<'src>,
    la: Token<'src>,
    engine: Engine<'src, Scanner<'a, 'src>, Vec<u64>>,
    successors: Vec<(TerminalId, Vec<u64>)>,
    recovery: Option<support::Code<'a>>,
}

impl<'a, 'src> Descent<'src> for Parser<'a, 'src> {
    type Kind = TerminalId;
    type Scanner = Scanner<'a, 'src>;
    type Set = Vec<u64>;

    fn parts(&self) -> (&Token<'src>, &Token<'src>, &Engine<'src, Self::Scanner, Self::Set>) {
        (&self.token, &self.la, &self.engine)
    }

    fn parts_mut(&mut self) -> (&mut Token<'src>, &mut Token<'src>, &mut Engine<'src, Self::Scanner, Self::Set>) {
        (&mut self.token, &mut self.la, &mut self.engine)
    }

    const MAY_REPAIR: bool = true;

    fn code(&self) -> Option<support::Code<'_>> {
        self.recovery
    }

    fn successors(&self) -> &[(TerminalId, Vec<u64>)] {
        &self.successors
    }
}
