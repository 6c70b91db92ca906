//! Takes a plan's code, and gives it in the runtime's form.

use cocor_runtime::internal::{REFUSED, TAKEN};
use cocor_runtime::support::{self, Op};
use indexmap::IndexSet;

use super::code::{Code, Contest, Instruction};
use super::{Peek, Plan, SetId};

/// A word for each instruction, at its address. The tables of peeks come after those.
pub struct Words {
    pub words: Vec<u64>,
    pub sets: Vec<u64>,
    width: usize,
}

impl Words {
    pub fn new(plan: &Plan, code: &Code) -> Words {
        let mut writer = Writer { words: vec![0; code.instructions.len()], used: IndexSet::new() };
        for (address, &instruction) in code.instructions.iter().enumerate() {
            writer.words[address] = writer.word(plan, code, instruction);
        }
        let sets = writer.used.into_iter().flat_map(|id| plan.set(id).words()).collect();
        Words { words: writer.words, sets, width: plan.successors.len().div_ceil(64) }
    }

    pub fn code(&self) -> support::Code<'_> {
        support::Code { words: &self.words, sets: &self.sets, width: self.width }
    }
}

struct Writer {
    words: Vec<u64>,
    used: IndexSet<SetId>,
}

impl Writer {
    fn set(&mut self, id: SetId) -> usize {
        self.used.insert_full(id).0
    }

    fn word(&mut self, plan: &Plan, code: &Code, instruction: Instruction) -> u64 {
        match instruction {
            Instruction::Call(id) => Op::Call.word(plan.hints.phrase_numbers[id.0], code.entries[id.0]),
            Instruction::CallOperand(id) => Op::CallOperand.word(plan.hints.phrase_numbers[id.0], code.entries[id.0]),
            Instruction::Return => Op::Return.word(0, 0),
            Instruction::Level(rank) => Op::Level.word(self.set(rank.tokens), rank.level().to_bits().into()),
            Instruction::Climb(target) => Op::Climb.word(0, target),
            Instruction::Apply => Op::Apply.word(0, 0),
            Instruction::Match(terminal) | Instruction::MatchWeak { terminal, .. } => Op::Match.word(terminal.0, 0),
            Instruction::MatchAny(tokens) => Op::MatchAny.word(self.set(tokens), 0),
            Instruction::Check(tokens) => Op::Check.word(self.set(tokens), 0),
            Instruction::Take => Op::Take.word(0, 0),
            Instruction::Test { tokens, contest: None, target } => Op::Test.word(self.set(tokens), target),
            Instruction::Test { tokens, contest: Some(contest), target } => {
                let set = self.set(tokens);
                let Contest::Lookahead(index) = contest else { return Op::Resolve.word(set, target) };
                let Some(peek) = &plan.lookaheads[index].peek else { return Op::Resolve.word(set, target) };
                let first = self.table(peek);
                self.words.push(Op::Nothing.word(set, first));
                Op::Look.word(self.words.len() - 1, target)
            }
            Instruction::Reject(_) => Op::Reject.word(0, 0),
            Instruction::Jump(target) => Op::Jump.word(0, target),
            Instruction::Separator { terminal, exit, .. } => Op::Separate.word(terminal.0, exit),
            Instruction::Round => Op::Round.word(0, 0),
            Instruction::Again(target) => Op::Again.word(0, target),
            Instruction::Leave => Op::Leave.word(0, 0),
            Instruction::End => Op::End.word(0, 0),
            Instruction::Anchor => Op::Nothing.word(1, 0),
            Instruction::Pass(_) | Instruction::Sync(_) | Instruction::Shape(_) | Instruction::Arrive(_) => {
                Op::Nothing.word(0, 0)
            }
        }
    }

    /// Gives the address of the question, or the outcome.
    fn table(&mut self, peek: &Peek) -> usize {
        match peek {
            Peek::Take => TAKEN,
            Peek::Refuse => REFUSED,
            Peek::Ask { distance, arms, .. } => {
                let arms = arms.iter().filter(|(_, next)| *next != Peek::Take);
                let answers =
                    Vec::from_iter(arms.map(|(tokens, next)| Op::Nothing.word(self.set(*tokens), self.table(next))));
                self.words.push(Op::Nothing.word(*distance, answers.len()));
                self.words.extend(&answers);
                self.words.len() - answers.len() - 1
            }
        }
    }
}
