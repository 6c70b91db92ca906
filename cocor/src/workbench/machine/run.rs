//! One parse by the machine, which calls, returns and matches with its stack on the heap.

use std::io;

use cocor_runtime::abi::{self, Actions, Engine, Level, Place, Pool, Program, Site};
use cocor_runtime::{Diagnostic, Span};

use super::Token;
use super::lookahead::{self, Usage};
use super::parser::{self, Parser, WHILE_PARSING};
use super::scanner::{self, Drive};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Definition, Grammar, NonterminalId, TerminalId};
use crate::generator::plan::code::{Contest, Instruction};
use crate::generator::plan::{Code, Plan, SetId, Shaping, Words};
use crate::workbench::limits;

/// A parse stops early only if this fails.
pub type Observer<'a> = &'a mut dyn FnMut(Event) -> io::Result<()>;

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

/// What all parses by one plan share.
pub struct Tables {
    sets: Vec<Vec<u64>>,
    /// The same on the line of the token before, and after a line end.
    sets_by_line: Vec<[Vec<u64>; 2]>,
    words: Words,
    /// One for each address.
    outlooks: Vec<[u8; 2]>,
    successors: Vec<(TerminalId, Vec<u64>)>,
    /// Where each parse leaves what it has learned for the next.
    pub pool: Option<&'static Pool>,
}

impl Tables {
    pub fn new(grammar: &Grammar, plan: &Plan, code: &Code) -> Tables {
        let words = Words::new(plan, code);
        let outlook = |address| words.sites.outlooks.get(&address).copied().unwrap_or_default();
        Tables {
            sets: plan.sets.iter().map(|set| set.words()).collect(),
            sets_by_line: plan.sets.iter().map(|set| [false, true].map(|line| set.in_line(line).words())).collect(),
            outlooks: (0..=code.instructions.len()).map(outlook).collect(),
            successors: plan.punctuation(grammar).map(|(terminal, set)| (terminal, set.words())).collect(),
            words,
            pool: None,
        }
    }

    pub fn program(&self) -> Program<'_> {
        self.pool.into_iter().fold(self.words.program(), Program::with_pool)
    }

    /// These tables are those of `plan` and `code`.
    pub fn run(
        &self,
        (grammar, automaton): (&Grammar, &Automaton),
        (plan, code): (&Plan, &Code),
        input: &str,
        observer: Option<Observer>,
    ) -> io::Result<Outcome> {
        let (Tables { sets, sets_by_line, outlooks, successors, .. }, program) = (self, self.program());
        scanner::with_scanner(grammar, automaton, Drive::Along(program), input, |scanner| {
            let engine = Engine::new(input, scanner, None, vec![0; grammar.terminals.len().div_ceil(64)]);
            let (token, la) = (engine.blank_token(), engine.blank_token());
            let mut run = Run {
                code,
                sets,
                sets_by_line,
                plan,
                outlooks,
                levels: Levels::default(),
                parser: Parser { token, la, engine, successors, grammar, plan, code, program },
                observer,
                calls: Vec::new(),
                rounds: Vec::new(),
                idle: (0, 0),
                has_replaced_resolver: false,
                usages: vec![Usage::default(); plan.lookaheads.len()],
            };
            run.run()?;
            Ok(Outcome {
                diagnostics: run.parser.engine.finish((), ()).diagnostics,
                has_replaced_resolver: run.has_replaced_resolver,
                usages: run.usages,
            })
        })
    }
}

struct Run<'a, 'o, 's, 'src> {
    code: &'a Code,
    sets: &'a [Vec<u64>],
    sets_by_line: &'a [[Vec<u64>; 2]],
    plan: &'a Plan<'a>,
    outlooks: &'a [[u8; 2]],
    levels: Levels,
    parser: Parser<'a, 's, 'src>,
    observer: Option<Observer<'o>>,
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

impl Run<'_, '_, '_, '_> {
    fn run(&mut self) -> io::Result<()> {
        abi::start(&mut self.parser);
        let (mut next, mut explained, stops) = (Some(0), 0, self.plan.stops());
        while let Some(address) = next {
            if let Some(observe) = &mut self.observer {
                observe(Event::Step { address, depth: self.calls.len(), lookahead: self.parser.la })?;
            }
            next = self.execute(address)?;
            if self.parser.engine.diagnostics_mut().len() != explained {
                explained = self.explain_errors(explained);
            }
            next = next.filter(|_| !(stops && self.parser.has_errors()));
        }
        Ok(())
    }

    /// Names the active productions in the errors from the index `first` on, and gives the index after them.
    #[cold]
    fn explain_errors(&mut self, first: usize) -> usize {
        let (grammar, diagnostics) = (self.parser.grammar, self.parser.engine.diagnostics_mut());
        // What a search has found, perhaps far ahead, has its note already.
        let is_own = |error: &&mut Diagnostic| {
            let is_from_parser = !self.plan.strategy.searches()
                || error.code == "too-deep"
                || error.code == "syntax" && error.found::<TerminalId>().is_none();
            is_from_parser && !error.notes.iter().any(|note| note.starts_with(WHILE_PARSING))
        };
        for diagnostic in diagnostics.iter_mut().skip(first).filter(is_own) {
            diagnostic.notes.extend(parser::chain(grammar, &Vec::from_iter(self.calls.iter().map(|call| call.0))));
        }
        diagnostics.len()
    }

    fn matched(&mut self, token: Token) -> io::Result<()> {
        let Some(observe) = &mut self.observer else { return Ok(()) };
        let is_missing = token.span().is_empty()
            && token.kind != TerminalId::EOF
            && !matches!(self.parser.grammar[token.kind].definition, Definition::Layout);
        observe(if is_missing { Event::Missing(token.kind, token.span()) } else { Event::Match(token) })
    }

    /// Gives the address of the next instruction.
    #[inline(always)]
    fn execute(&mut self, address: usize) -> io::Result<Option<usize>> {
        let (parser, set) = (&mut self.parser, |id: SetId| &self.sets[id.0][..]);
        let by_line = |id: SetId| self.sets_by_line[id.0].each_ref().map(Vec::as_slice);
        let (instruction, before) = (self.code.instructions[address], parser.token);
        let (mut next, levels) = (address + 1, self.levels);
        let place = |address: usize| Place::at(address as u32).with(levels.0, levels.1);
        let site = || {
            let [possible, certain] = self.outlooks[address + 1];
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
                tell(&mut self.observer, Event::Enter(id))?;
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
                tell(&mut self.observer, Event::Leave)?;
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
            Instruction::Shape(shaping) => tell(&mut self.observer, Event::Shape(shaping))?,
            Instruction::Apply => {
                abi::forbid_chain(parser, self.levels.1);
                tell(&mut self.observer, Event::Wrap)?;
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
                tell(&mut self.observer, Event::Restart)?;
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

#[inline(always)]
fn tell(observer: &mut Option<Observer>, event: Event) -> io::Result<()> {
    observer.as_mut().map_or(Ok(()), |observe| observe(event))
}
