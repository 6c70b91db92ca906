//! Finds the uses that would make instances without end.
//!
//! A graph has a node for each parameter, and an edge to each parameter in whose argument it stands. The edge grows
//! if there is more in that argument. Instances have no end just if a growing edge lies on a cycle.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::rules::{Rule, Rules, parameter};
use crate::generator::grammar::Span;
use crate::generator::read::syntax::{Expression, Factor, FactorKind, ProductionDecl, Spelled, Term};

struct Growth<'a> {
    from: usize,
    to: usize,
    parameter: &'a Spelled,
    receiver: &'a Rule,
    /// Of the receiver's name, and of its list of arguments.
    spans: [Span; 2],
}

struct Flow<'a> {
    rules: &'a Rules<'a>,
    /// For each production, the node of its first parameter.
    first_nodes: Vec<usize>,
    graph: DiGraph<(), ()>,
    growths: Vec<Growth<'a>>,
}

/// Reports each cycle once, and makes its growing uses mistakes.
pub fn cut_off(productions: &mut [ProductionDecl], rules: &Rules, diagnostics: &mut Vec<Diagnostic>) {
    let mut flow = Flow { rules, first_nodes: Vec::new(), graph: DiGraph::new(), growths: Vec::new() };
    for production in productions.iter() {
        flow.first_nodes.push(flow.graph.node_count());
        production.parameters.iter().for_each(|_| _ = flow.graph.add_node(()));
    }
    for production in productions.iter() {
        if let Some(rule) = rules.get(&production.name.text) {
            flow.add_uses(&production.body, rule);
        }
    }
    let mut component = vec![0; flow.graph.node_count()];
    for (number, members) in kosaraju_scc(&flow.graph).into_iter().enumerate() {
        members.into_iter().for_each(|node| component[node.index()] = number);
    }
    let (mut endless, mut reported) = (HashSet::new(), HashSet::new());
    for growth in flow.growths.iter().filter(|growth| component[growth.from] == component[growth.to]) {
        let (is_new_use, is_new_cycle) = (endless.insert(growth.spans[1]), reported.insert(component[growth.to]));
        diagnostics.extend((is_new_use && is_new_cycle).then(|| error(growth)));
    }
    if !endless.is_empty() {
        productions
            .iter_mut()
            .for_each(|production| remove_uses(&mut production.body, &|list| endless.contains(&list)));
    }
}

fn error(Growth { parameter, receiver, spans: [name, list], .. }: &Growth) -> Diagnostic {
    let (rule, parameter) = (&receiver.name.text, &parameter.text);
    Diagnostic::error(name.to(*list), format!("`{rule}` would have instances without end"))
        .with_code("endless-instances")
        .with_label(format!("this adds to `{parameter}` each time round"))
        .with_note("each different list of arguments makes a production of its own")
        .with_help(format!("in a recursion, pass `{parameter}` on as it is, or pass an argument without it"))
}

impl<'a> Flow<'a> {
    /// Adds the edges for `expression`, which stands in `user`. Gives the parameters that it mentions.
    fn add_uses(&mut self, expression: &Expression, user: &'a Rule) -> Vec<usize> {
        let mut mentioned = Vec::new();
        for Term { factors, .. } in expression {
            for (index, factor) in factors.iter().enumerate() {
                mentioned.extend(parameter(factor, &user.parameters));
                match &factor.kind {
                    FactorKind::Nested(_, inner) => mentioned.extend(self.add_uses(inner, user)),
                    FactorKind::Arguments(list) => {
                        for (position, value) in list.values.iter().enumerate() {
                            let inside = self.add_uses(value, user);
                            self.add_edges(user, &inside, &factors[index - 1..=index], position, is_bare_name(value));
                            mentioned.extend(inside);
                        }
                    }
                    _ => {}
                }
            }
        }
        mentioned.sort_unstable();
        mentioned.dedup();
        mentioned
    }

    /// From the parameters `sources` of `user` to the one at `position` of the rule that `used` names.
    fn add_edges(&mut self, user: &'a Rule, sources: &[usize], used: &[Factor], position: usize, is_bare: bool) {
        let [Factor { kind: FactorKind::Name(name, _), .. }, list] = used else { return };
        let Some(receiver) = self.rules.get(&name.text) else { return };
        let to = self.first_nodes[receiver.index] + position;
        for &source in sources {
            let (from, parameter) = (self.first_nodes[user.index] + source, &user.parameters[source]);
            self.graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            self.growths.extend((!is_bare).then_some(Growth {
                from,
                to,
                parameter,
                receiver,
                spans: [name.span, list.span],
            }));
        }
    }
}

fn is_bare_name(value: &Expression) -> bool {
    matches!(&value[..], [Term { factors, .. }] if matches!(factors[..], [Factor { kind: FactorKind::Name(_, None), .. }]))
}

/// Makes a mistake of each use for whose list of arguments `is_meant` holds.
pub fn remove_uses(expression: &mut Expression, is_meant: &impl Fn(Span) -> bool) {
    for Term { factors, .. } in expression {
        for index in 0..factors.len() {
            let span = factors[index].span;
            match &mut factors[index].kind {
                FactorKind::Arguments(_) if is_meant(span) => {
                    factors[index - 1..=index].iter_mut().for_each(|factor| factor.kind = FactorKind::Mistake)
                }
                FactorKind::Arguments(list) => list.values.iter_mut().for_each(|value| remove_uses(value, is_meant)),
                FactorKind::Nested(_, inner) => remove_uses(inner, is_meant),
                _ => {}
            }
        }
    }
}
