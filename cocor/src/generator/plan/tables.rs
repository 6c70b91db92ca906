//! Works out what a parser knows of the coming tokens in advance: its peeks, its skims, and its scanner's route.

use cocor_runtime::support::descent::Place;

use super::code::{Code, Instruction};
use super::threads::{self, Runner};
use super::words::Words;
use super::{Plan, peeks, routes, skims};
use crate::generator::analysis::Sets;
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Choice, Grammar, ItemKind, TerminalId};

/// The operations that may be run for one table, and for all.
const MOST_STEPS: usize = 1_000_000;
const MOST_STEPS_IN_ALL: usize = 20_000_000;

/// With more kinds of token, a row for each state would take too much room.
const MOST_KINDS: usize = 1000;

pub fn add(plan: &mut Plan, grammar: &Grammar, sets: &Sets, automaton: &Automaton) {
    let (code, has_rows) = (Code::new(plan), grammar.terminals.len() <= MOST_KINDS);
    let words = Words::new(plan, &code);
    let (mut runner, mut left) = (Runner::new(&code, words.code(), &automaton.contextual), [MOST_STEPS_IN_ALL; 2]);
    plan.depths = depths(grammar, sets, automaton, &plan.hints.pairs);
    let guesses = plan.begins_again();
    for (index, &address) in code.lookaheads.iter().enumerate() {
        let Instruction::Test { tokens, target, .. } = code.instructions[address] else { continue };
        let (first, echo) = (plan.set(tokens).clone(), plan.lookaheads[index].is_on_operator.then_some(address));
        let sides = [target, address + 1].map(|address| threads::start(Place::at(address as u32)));
        let used = &mut plan.sets;
        let peek = within(&mut runner, &mut left[0], |runner| {
            let mut search =
                peeks::Search { runner, none: sets.none(), echo, notes_doom: !guesses, used, questions: 0 };
            search.ask(&sides, 0, first.iter().collect())
        });
        // On wrong input a skim may choose the branch that fails sooner, and only a search then finds the true error.
        if peek.is_none() && plan.searches() && has_rows {
            let decision = skims::Decision { first: &first, echo, depths: &plan.depths, guesses };
            plan.lookaheads[index].skim = within(&mut runner, &mut left[1], |runner| decision.table(runner, sides));
        }
        plan.lookaheads[index].peek = peek;
    }
    if automaton.is_guided(grammar) && has_rows {
        runner.fuel = MOST_STEPS;
        plan.route = routes::build(grammar, automaton, &mut runner, &plan.depths);
    }
}

/// Runs `work` on a share of the steps that are `left`.
fn within<'a, T>(runner: &mut Runner<'a>, left: &mut usize, work: impl FnOnce(&mut Runner<'a>) -> T) -> T {
    let fuel = MOST_STEPS.min(*left);
    runner.fuel = fuel;
    let result = work(runner);
    *left -= fuel - runner.fuel;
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
