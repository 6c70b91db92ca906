//! Takes a plan and gives it flattened into code for a machine that calls, returns and matches.
//! `cocor run` runs it, and a parser that repairs its input tries repairs on it.

use cocor_runtime::support::Op;

use super::{Decision, Guard, LoopHeader, Plan, SetId, Step};
use crate::generator::grammar::{NonterminalId, TerminalId};

/// It starts at address 0.
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// The address of each production, in ascending order.
    pub entries: Vec<usize>,
}

#[derive(Clone, Copy)]
#[allow(dead_code, reason = "recovery needs only some operands, and the machine all")]
pub enum Instruction {
    Call(NonterminalId),
    Return,
    Match(TerminalId),
    MatchAny(SetId),
    MatchWeak {
        terminal: TerminalId,
        stops: SetId,
    },
    /// Makes the lookahead one of these tokens, by a repair or as a contextual keyword.
    Check(SetId),
    /// Consumes the token that a `Test` has found.
    Take,
    /// Jumps if the lookahead is in the set, and wins the contest that stands in for a resolver.
    Test {
        tokens: SetId,
        contest: Option<(u32, u32)>,
        target: usize,
    },
    /// Notes that these tokens could have come here.
    Pass(SetId),
    /// Reports that one of these tokens had to come here.
    Reject(SetId),
    Jump(usize),
    Sync(SetId),
    /// Matches the weak separator of a loop, or jumps to `exit`.
    Separator {
        terminal: TerminalId,
        inside: SetId,
        after: SetId,
        stops: SetId,
        exit: usize,
    },
    /// Opens a round of a loop that might consume nothing.
    Round,
    /// Closes it, and jumps if it consumed something.
    Again(usize),
    /// Closes it for good.
    Leave,
    /// Checks that the input is at its end, and stops.
    End,
}

impl Code {
    pub fn new(plan: &Plan) -> Code {
        let mut code = Code { instructions: vec![Instruction::Call(plan.goal), Instruction::End], entries: Vec::new() };
        for routine in &plan.routines {
            code.entries.push(code.instructions.len());
            code.steps(&routine.steps);
            code.push(Instruction::Return);
        }
        code
    }

    /// The words and the sets of the runtime's `Code`. They are of use only if the plan repairs.
    pub fn for_recovery(&self, plan: &Plan) -> (Vec<u64>, Vec<u64>) {
        let mut used = indexmap::IndexSet::new();
        let mut set = |id: SetId| used.insert_full(id).0;
        let word = |instruction: &Instruction| match *instruction {
            Instruction::Call(id) => Op::Call.word(0, self.entries[id.0]),
            Instruction::Return => Op::Return.word(0, 0),
            Instruction::Match(terminal) => Op::Match.word(terminal.0, 0),
            Instruction::MatchAny(tokens) => Op::MatchAny.word(set(tokens), 0),
            Instruction::Check(tokens) => Op::Check.word(set(tokens), 0),
            Instruction::Take => Op::Take.word(0, 0),
            Instruction::Test { tokens, contest: None, target } => Op::Test.word(set(tokens), target),
            Instruction::Test { tokens, target, .. } => Op::Resolve.word(set(tokens), target),
            Instruction::Reject(_) => Op::Reject.word(0, 0),
            Instruction::Jump(target) => Op::Jump.word(0, target),
            Instruction::Round => Op::Round.word(0, 0),
            Instruction::Again(target) => Op::Again.word(0, target),
            Instruction::Leave => Op::Leave.word(0, 0),
            Instruction::End => Op::End.word(0, 0),
            Instruction::Pass(_)
            | Instruction::MatchWeak { .. }
            | Instruction::Sync(_)
            | Instruction::Separator { .. } => Op::Nothing.word(0, 0),
        };
        let words = self.instructions.iter().map(word).collect();
        (words, used.into_iter().flat_map(|id| plan.set(id).words()).collect())
    }

    fn push(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// Aims the jump at `address` at the next instruction to be pushed.
    fn land(&mut self, address: usize) {
        let here = self.instructions.len();
        if let Instruction::Test { target, .. }
        | Instruction::Jump(target)
        | Instruction::Separator { exit: target, .. } = &mut self.instructions[address]
        {
            *target = here;
        }
    }

    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match *step {
                Step::Advance => _ = self.push(Instruction::Take),
                Step::Expect(terminal) => _ = self.push(Instruction::Match(terminal)),
                Step::ExpectAny(tokens) => _ = self.push(Instruction::MatchAny(tokens)),
                Step::ExpectWeak { terminal, stops } => _ = self.push(Instruction::MatchWeak { terminal, stops }),
                Step::Sync(tokens) => _ = self.push(Instruction::Sync(tokens)),
                Step::Call { id, .. } => _ = self.push(Instruction::Call(id)),
                Step::Action(_) | Step::Hide => {}
                Step::Block(ref steps) => self.steps(steps),
                Step::Branch(ref decision) => {
                    let past = self.decision(decision);
                    self.land(past);
                }
                Step::Loop { ref header, may_stall } => self.repeat(header, may_stall),
            }
        }
    }

    /// The arms go on after the decision. Gives the address of the jump for when none is taken.
    fn decision(&mut self, decision: &Decision) -> usize {
        self.instructions.extend(decision.viable.map(Instruction::Check));
        let first_test = self.instructions.len();
        for arm in &decision.arms {
            let contest = match arm.guard {
                Some(Guard::Lookahead { branch, rival }) => Some((branch, rival)),
                // Only recovery sees this code, and it is told the outcomes.
                Some(Guard::Resolver(_)) => Some((0, 0)),
                None => None,
            };
            self.push(Instruction::Test { tokens: arm.tokens, contest, target: 0 });
        }
        self.push(if decision.otherwise.is_some() {
            Instruction::Pass(decision.expected)
        } else {
            Instruction::Reject(decision.expected)
        });
        self.steps(decision.otherwise.as_deref().unwrap_or_default());
        let past = self.push(Instruction::Jump(0));
        let mut ends = Vec::new();
        for (index, arm) in decision.arms.iter().enumerate() {
            if index > 0 {
                ends.push(self.push(Instruction::Jump(0)));
            }
            self.land(first_test + index);
            self.steps(&arm.steps);
        }
        ends.into_iter().for_each(|end| self.land(end));
        past
    }

    fn repeat(&mut self, header: &LoopHeader, may_stall: bool) {
        let start = self.instructions.len();
        if may_stall {
            self.push(Instruction::Round);
        }
        let exit = match *header {
            LoopHeader::While(ref decision) => self.decision(decision),
            LoopHeader::WeakSeparator { separator, inside, after, stops, ref body } => {
                let exit = self.push(Instruction::Separator { terminal: separator, inside, after, stops, exit: 0 });
                self.steps(body);
                exit
            }
        };
        if may_stall {
            self.push(Instruction::Again(start));
            let past = self.push(Instruction::Jump(0));
            self.land(exit);
            self.push(Instruction::Leave);
            self.land(past);
        } else {
            self.push(Instruction::Jump(start));
            self.land(exit);
        }
    }
}
