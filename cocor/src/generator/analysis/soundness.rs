//! Finds nonterminals that are underivable, circular, left-recursive or unreachable.
//!
//! A cycle gets one error, and nonterminals that only suffer from another's fault get none.

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::list;

use super::decisions::Part;
use super::derivation::Target;
use super::{Graph, Sets, conditions};
use crate::generator::grammar::{Choice, Grammar, Item, ItemKind, NonterminalId, Notation, Side, Span};

/// How many places on a cycle its error points at.
const MOST_PLACES: usize = 8;

/// Gives for each nonterminal whether it is left-recursive.
pub fn check(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) -> Vec<bool> {
    let is_whole = !diagnostics.iter().any(Diagnostic::is_error);
    let mut is_explained = vec![false; grammar.productions.len()];
    underivable(grammar, &mut is_explained, diagnostics);
    circular(grammar, sets, &mut is_explained, diagnostics);

    let mut is_left_recursive = vec![false; grammar.productions.len()];
    let left_corners = sets.left_corners(grammar);
    for component in left_corners.cycles() {
        component.iter().for_each(|&index| is_left_recursive[index] = true);
        let members = component.iter().map(|&index| NonterminalId(index));
        let obstacle = members
            .filter(|&id| sets.has_levels(grammar, id))
            .find_map(|id| Some(grammar[id].at_use(sets.obstacle(grammar, id)?)));
        if component.iter().any(|&index| is_explained[index]) {
            continue;
        } else if let Some(error) = obstacle {
            diagnostics.push(error.with_code("left-recursion"));
        } else {
            let error =
                cycle_error(grammar, &left_corners.shortest_cycle(&component), "is left-recursive", "can begin with");
            let loops = "turn the recursion into a repetition: `A = A x | y .` becomes `A = y { x } .`";
            let help = loops.to_owned() + &level_advice(grammar, sets, NonterminalId(component[0]));
            let note = "a recursive descent parser would go round this cycle for ever without reading a token";
            diagnostics.push(error.with_code("left-recursion").with_note(note).with_help(help));
        }
    }
    // Where a production has an error, what it meant to use is not known.
    if is_whole {
        unreachable(grammar, diagnostics);
    }
    is_left_recursive
}

/// The other way out of left recursion, as a further line of a help, if `id` is a list of operators.
pub fn level_advice(grammar: &Grammar, sets: &Sets, id: NonterminalId) -> String {
    let (operators, mut branches) = (sets.operators(grammar, id), Part::Operators(id).branches(&grammar[id].body));
    let is_possible = !sets.is_nullable(id) && branches.all(|branch| !sets.are_deletable(branch.items));
    if !grammar.levels.is_empty() && sets.without_level(grammar, &operators, Side::AfterOperand).is_empty() {
        return "\nor write each operator in the production itself, as `E = E \".\" name | …`\n\
            an operator can have a rule of its own only if that is one whole alternative of `E`, has the attributes of `E`, and is used nowhere else"
            .into();
    }
    let Some(first) = operators.named(grammar).next().filter(|_| is_possible && grammar.notation == Notation::Cocol)
    else {
        return String::new();
    };
    let (all, first) = (operators.describe(grammar, "and"), grammar[first].spelling());
    format!("\nor keep it, and give {all} a level before `PRODUCTIONS`: `PRECEDENCE LEFT {first}.`")
}

fn call_graph(grammar: &Grammar, keeps: impl Fn(usize) -> bool) -> Graph<Span> {
    let mut graph = Graph::new(grammar.productions.len());
    for (id, production) in grammar.productions().filter(|(id, _)| keeps(id.0)) {
        for (called, span) in production.body.calls().into_iter().filter(|(called, _)| keeps(called.0)) {
            graph.add_edge(id.0, called.0, span);
        }
    }
    graph
}

fn underivable(grammar: &Grammar, is_explained: &mut [bool], diagnostics: &mut Vec<Diagnostic>) {
    let mut is_derivable = Target::AnyText.solve(grammar);
    let graph = call_graph(grammar, |index| !is_derivable[index]);
    for component in graph.components() {
        // Taking each reported fault as mended shows whether the next one is a fault of its own.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &index in &component {
                if !is_derivable[index] && Target::AnyText.by_choice(&grammar.productions[index].body, &is_derivable) {
                    (is_derivable[index], has_changed) = (true, true);
                }
            }
        }
        let faulty: Vec<usize> = component.into_iter().filter(|&index| !is_derivable[index]).collect();
        let Some(&first) = faulty.first() else { continue };
        let names: Vec<_> =
            faulty.iter().take(MOST_PLACES).map(|&index| format!("`{}`", grammar.productions[index].name)).collect();
        let mut error = Diagnostic::error(
            grammar.productions[first].span,
            format!("{} can never be completed", list(&names, "and")),
        )
        .with_code("underivable")
        .with_note("every alternative leads back into the recursion, so no finite input matches")
        .with_help("add an alternative that ends the recursion, or put the recursive use in `[ ]`");
        let uses = faulty.iter().flat_map(|&index| graph.edges(index)).filter(|&(to, _)| !is_derivable[to]);
        for (to, span) in uses.take(MOST_PLACES) {
            error = error.with_related(span, format!("needs `{}` again", grammar.productions[to].name));
        }
        diagnostics.push(grammar.productions[first].at_use(error));
        for index in faulty {
            (is_derivable[index], is_explained[index]) = (true, true);
        }
    }
}

fn circular(grammar: &Grammar, sets: &Sets, is_explained: &mut [bool], diagnostics: &mut Vec<Diagnostic>) {
    let mut graph = Graph::new(grammar.productions.len());
    for (id, production) in grammar.productions() {
        for_each_lone_item(sets, &production.body, &mut |item| {
            if let ItemKind::Call { id: called, .. } = item.kind {
                graph.add_edge(id.0, called.0, item.span);
            }
        });
    }
    for component in graph.cycles() {
        component.iter().for_each(|&index| is_explained[index] = true);
        let error = cycle_error(grammar, &graph.shortest_cycle(&component), "is circular", "can be just");
        let note = "a nonterminal that derives itself and nothing else gives its sentences endlessly many parses";
        diagnostics.push(error.with_code("circular").with_note(note).with_help("remove one step of the cycle"));
    }
}

/// Visits each item that can be all of `choice`.
fn for_each_lone_item<'g>(sets: &Sets, choice: &'g Choice, visit: &mut impl FnMut(&'g Item)) {
    for sequence in &choice.alternatives {
        let needed = sequence.items.iter().filter(|item| !sets.is_deletable(item)).count();
        for item in sequence.items.iter().filter(|item| needed == usize::from(!sets.is_deletable(item))) {
            visit(item);
            if let ItemKind::Nested(_, inner) = &item.kind {
                for_each_lone_item(sets, inner, visit);
            }
        }
    }
}

fn cycle_error(grammar: &Grammar, cycle: &[(usize, Span)], fault: &str, relation: &str) -> Diagnostic {
    let name = |step: usize| grammar.productions[cycle[step % cycle.len()].0].name.as_str();
    let start = name(cycle.len() - 1);
    let label = |step: usize| format!("{} {relation} {}", name(step + cycle.len() - 1), name(step));
    let mut path: Vec<&str> = std::iter::once(start).chain((0..cycle.len()).map(name)).collect();
    if path.len() > MOST_PLACES + 2 {
        path.splice(MOST_PLACES..path.len() - 1, ["…"]);
    }
    let error = Diagnostic::error(cycle[0].1, format!("`{start}` {fault}: {}", path.join(" → "))).with_label(label(0));
    let error = grammar.productions[cycle[cycle.len() - 1].0].at_use(error);
    (1..cycle.len().min(MOST_PLACES)).fold(error, |error, step| error.with_related(cycle[step].1, label(step)))
}

fn unreachable(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let Some(goal) = grammar.goal else { return };
    let mut calls = call_graph(grammar, |_| true);
    grammar.goals().chain(grammar.replaced_goal).for_each(|other| calls.add_edge(goal.0, other.0, Span::default()));
    for name in conditions::productions(grammar) {
        let named = grammar.productions.iter().position(|production| production.name == *name);
        named.into_iter().for_each(|index| calls.add_edge(goal.0, index, Span::default()));
    }
    let is_reachable = calls.reachable(goal.0);
    for (_, production) in grammar.productions().filter(|(id, own)| !is_reachable[id.0] && own.instance.is_none()) {
        let message = format!("`{}` cannot be reached from the goal `{}`", production.name, grammar[goal].name);
        let help = "use it in a production that can, or remove it";
        diagnostics.push(Diagnostic::warning(production.span, message).with_code("unreachable").with_help(help));
    }
}
