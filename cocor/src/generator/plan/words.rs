//! Takes a plan's code, and gives it in the runtime's form.

use std::collections::HashMap;

use cocor_runtime::abi::{Program, VERSION};
use cocor_runtime::internal::{ENDS_FOR_SOME, Op, REFUSED, TAKEN};
use indexmap::IndexSet;

use super::code::{Code, Contest, Instruction};
use super::sites::{Sites, Within};
use super::{Peek, Plan, SetId};
use crate::generator::analysis::TerminalSet;

/// The tables of a `Program`.
pub struct Words {
    /// One for each instruction, at its address. The tables of peeks come after those.
    pub words: Vec<u64>,
    pub sets: Vec<u64>,
    /// Empty unless a set depends on the line.
    pub sets_after_line_end: Vec<u64>,
    pub pairs: Vec<[u32; 2]>,
    width: usize,
    pub depths: Vec<i8>,
    pub coming: Vec<u32>,
    pub sites: Sites,
}

impl Words {
    pub fn new(plan: &Plan, code: &Code) -> Words {
        let mut words = Words::without_sites(plan, code);
        let Some(placements) = &plan.placements else { return words };
        let sites = Sites::new(placements, code, words.program());
        let mut indices = HashMap::new();
        words.coming = vec![0; code.instructions.len()];
        for (&address, Within { tokens, can_end, stopped }) in &sites.within {
            let stopped = Some(stopped).filter(|stopped| !stopped.is_empty());
            let set = *indices.entry((tokens, stopped)).or_insert_with(|| {
                let index = words.sets.len() / words.width;
                words.sets.extend([tokens].into_iter().chain(stopped).flat_map(TerminalSet::words));
                index as u32
            });
            words.coming[address] = 2 * set + u32::from(*can_end) + stopped.map_or(0, |_| ENDS_FOR_SOME);
        }
        Words { sites, ..words }
    }

    pub(super) fn without_sites(plan: &Plan, code: &Code) -> Words {
        let mut writer = Writer { plan, words: vec![0; code.instructions.len()], used: IndexSet::new() };
        for (address, &instruction) in code.instructions.iter().enumerate() {
            writer.words[address] =
                writer.word(code, instruction, code.closers.get(&address).map_or(0, |&after| after));
        }
        let pairs = plan.pairs.iter().map(|pair| pair.map(|tokens| writer.set(tokens) as u32)).collect();
        let used = || writer.used.iter().map(|&id| plan.set(id));
        let [sets, mut sets_after_line_end] =
            [false, true].map(|line| Vec::from_iter(used().flat_map(|set| set.in_line(line).words())));
        if !used().any(TerminalSet::depends_on_line) {
            sets_after_line_end.clear();
        }
        let (width, depths) = (plan.successors.len().div_ceil(64), plan.depths.clone());
        Words {
            words: writer.words,
            sets,
            sets_after_line_end,
            pairs,
            width,
            depths,
            coming: Vec::new(),
            sites: Sites::default(),
        }
    }

    pub fn program(&self) -> Program<'_> {
        Program::new(VERSION, &self.words, &self.sets, self.width)
            .with_line_ends(&self.sets_after_line_end)
            .with_pairs(&self.pairs)
            .with_depths(&self.depths)
            .with_coming(&self.coming)
    }
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    words: Vec<u64>,
    used: IndexSet<SetId>,
}

impl Writer<'_> {
    fn set(&mut self, id: SetId) -> usize {
        self.used.insert_full(id).0
    }

    /// `past_group` is the address after the closer, if the instruction opens a bracket.
    fn word(&mut self, code: &Code, instruction: Instruction, past_group: usize) -> u64 {
        let plan = self.plan;
        match instruction {
            Instruction::Call(id) => Op::Call.word(plan.hints.phrase_numbers[id.0], code.entries[id.0]),
            Instruction::CallOperand(id) => Op::CallOperand.word(plan.hints.phrase_numbers[id.0], code.entries[id.0]),
            Instruction::Bound(level) => Op::Bound.word(0, level.to_bits().into()),
            Instruction::Require { tokens, .. } => Op::Require.word(self.set(tokens), 0),
            Instruction::Forbid(pair) => Op::Forbid.word(pair, 0),
            Instruction::Return => Op::Return.word(0, 0),
            Instruction::Level(rank) => Op::Level.word(self.set(rank.tokens), rank.level().to_bits().into()),
            Instruction::Climb(target) => Op::Climb.word(0, target),
            Instruction::Decline => Op::Decline.word(0, 0),
            Instruction::Choose(choice) => Op::Choose.word(self.set(choice.hiders), choice.prefers_hidden.into()),
            Instruction::Lose(tokens) => Op::Pass.word(self.set(tokens), 0),
            Instruction::Apply => Op::Apply.word(0, 0),
            Instruction::Match(terminal) | Instruction::MatchWeak { terminal, .. } => {
                Op::Match.word(terminal.0, past_group)
            }
            Instruction::MatchAny(tokens) => Op::MatchAny.word(self.set(tokens), 0),
            Instruction::Check(tokens) => Op::Check.word(self.set(tokens), 0),
            Instruction::Take => Op::Take.word(0, past_group),
            Instruction::Test { tokens, contest: None, target } => Op::Test.word(self.set(tokens), target),
            Instruction::Test { tokens, contest: Some(contest), target } => {
                let set = self.set(tokens);
                let Contest::Lookahead(index) = contest else { return Op::Resolve.word(set, target) };
                let Some(peek) = plan.lookaheads[index].sole_peek() else { return Op::Resolve.word(set, target) };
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
