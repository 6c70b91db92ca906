//! Works out what a parser knows of the coming tokens in advance: its peeks, and which tokens are brackets.

use cocor_runtime::internal::{Cache, States, Status};

use super::code::{Code, Instruction};
use super::sides::Runner;
use super::words::Words;
use super::{Fork, Peek, Plan, peeks};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Choice, Grammar, ItemKind, TerminalId};

/// The operations that may be run for one peek, and for all.
const MOST_STEPS: u64 = 1_000_000;
const MOST_STEPS_IN_ALL: u64 = 20_000_000;

/// For one input, those that may always be run, and those that each of its bytes adds.
const STEPS_FOR_AN_INPUT: u64 = 500_000;
const STEPS_FOR_A_BYTE: u64 = 20;

pub fn add(plan: &mut Plan, grammar: &Grammar, sets: &Sets, automaton: &Automaton) {
    plan.depths = depths(grammar, sets, automaton, &plan.hints.pairs);
    let code = Code::new(plan);
    let words = Words::without_sites(plan, &code);
    let mut cache = Cache::new(automaton.contextual.iter().map(|(keyword, class)| (keyword.0, class.0)));
    let mut runner = Runner::new(States { program: words.program(), cache: &mut cache, fuel: 0 }, &code);
    // Only a parser that restarts has the same later errors without its peeks.
    let input_bytes = plan.options.input_bytes.filter(|_| plan.restarts());
    let worth = input_bytes.map_or(u64::MAX, |bytes| STEPS_FOR_AN_INPUT + STEPS_FOR_A_BYTE * bytes as u64);
    let (mut left, notes_doom) = (MOST_STEPS_IN_ALL.min(worth), !plan.restarts());
    let mut hiders = sets.none();
    for instruction in &code.instructions {
        if let Instruction::Choose(choice) = instruction {
            hiders.add(plan.set(choice.hiders));
        }
    }
    for (index, &address) in code.lookaheads.iter().enumerate() {
        let (fork, plain) = (plan.lookaheads[index].fork, Status::default());
        let (tokens, branch, rival) = match code.instructions[address] {
            Instruction::Test { tokens, target, .. } => {
                // A loop further out that takes the same operator gets no further than this one would.
                let barred = if matches!(fork, Fork::Operator { .. }) { address as u32 } else { 0 };
                (tokens, (target, plain), (address + 1, Status { barred, ..plain }))
            }
            Instruction::Choose(choice) if fork == Fork::Keyword => {
                let kept = (address + 1, Status { is_pinned: true, ..plain });
                let hidden = (address, Status { candidate: 1, ..plain });
                if choice.prefers_hidden { (choice.hiders, hidden, kept) } else { (choice.hiders, kept, hidden) }
            }
            _ => continue,
        };
        let first = plan.set(tokens).in_any_line();
        let (kinds, used) = (Vec::from_iter(first.iter()), &mut plan.sets);
        let sides = [branch, rival].map(|(address, status)| runner.start(address, status));
        let peek = within(&mut runner, &mut left, |runner| {
            let sides = [runner.doubting_rounds(sides[0], &kinds), sides[1]];
            peeks::Search { runner, none: sets.none(), notes_doom, used, questions: 0 }.ask(sides, 0, kinds)
        });
        // A peek cannot see past a stall, and knows neither a chain nor what has been chosen at the lookahead.
        let may_stall =
            |stalling: &TerminalSet| first.meets(stalling) || peek.iter().any(|peek| passes(plan, peek, stalling));
        let needs_parser = plan.placements.as_ref().is_some_and(|placements| may_stall(&placements.stalling))
            || first.meets(&hiders)
            || fork == Fork::Operator { may_chain: true };
        let lookahead = &mut plan.lookaheads[index];
        (lookahead.predicts, lookahead.peek) = (peek.is_none() || needs_parser, peek);
    }
}

/// Whether `peek` can look at the token after one of `kinds`.
fn passes(plan: &Plan, peek: &Peek, kinds: &TerminalSet) -> bool {
    let Peek::Ask { arms, .. } = peek else { return false };
    let mut going_on = arms.iter().filter(|(_, next)| matches!(next, Peek::Ask { .. }));
    going_on.any(|(tokens, next)| plan.set(*tokens).meets(kinds) || passes(plan, next, kinds))
}

/// Runs `work` on a share of the steps that are `left`.
fn within<'a, T>(runner: &mut Runner<'a>, left: &mut u64, work: impl FnOnce(&mut Runner<'a>) -> T) -> T {
    let fuel = MOST_STEPS.min(*left);
    runner.states.fuel = fuel;
    let result = work(runner);
    *left -= fuel - runner.states.fuel;
    result
}

/// What each kind adds to the depth of brackets. Only those pairs count that each alternative opens and closes itself.
fn depths(grammar: &Grammar, sets: &Sets, automaton: &Automaton, pairs: &[[u16; 2]]) -> Vec<i8> {
    let mut depths = vec![0; grammar.terminals.len()];
    for &[_, closer] in pairs {
        let mut more = depths.clone();
        pairs.iter().filter(|pair| pair[1] == closer).for_each(|pair| more[usize::from(pair[0])] = 1);
        more[usize::from(closer)] = -1;
        let is_bracket = |id: TerminalId| more[id.0] != 0;
        let is_sure = !automaton.contextual.iter().any(|&(keyword, class)| is_bracket(keyword) || is_bracket(class));
        if is_sure && grammar.productions.iter().all(|production| is_balanced(&production.body, sets, &more)) {
            depths = more;
        }
    }
    depths
}

fn is_balanced(choice: &Choice, sets: &Sets, depths: &[i8]) -> bool {
    choice.alternatives.iter().all(|sequence| {
        let depth = sequence.items.iter().try_fold(0_usize, |depth, item| match &item.kind {
            ItemKind::Terminal { id, .. } => depth.checked_add_signed(depths[id.0].into()),
            ItemKind::Any(any) => sets.any(*any).iter().all(|id| depths[id.0] == 0).then_some(depth),
            ItemKind::Nested(_, inner) => is_balanced(inner, sets, depths).then_some(depth),
            _ => Some(depth),
        });
        depth == Some(0)
    })
}
