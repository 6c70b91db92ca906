//! Which definitions use which: it decides the order of sets and parts, and the included productions that are kept.

use std::collections::{HashMap, HashSet};

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::definitions::Definition;
use super::family::Family;
use crate::generator::read::resolve::unknown_name::most_similar;
use crate::generator::read::syntax::{Expression, FactorKind, File, SetDecl, SetTerm, Spelled, TokenDecl};

/// Searching for a similar name takes time, and nobody reads this many errors.
const MOST_SLIPS: usize = 100;

fn names_in(expression: &Expression) -> Vec<&Spelled> {
    let (mut names, mut pending) = (Vec::new(), vec![expression]);
    while let Some(expression) = pending.pop() {
        for factor in expression.iter().flat_map(|term| &term.factors) {
            match &factor.kind {
                FactorKind::Name(name, _) => names.push(name),
                FactorKind::Nested(_, inner) | FactorKind::Context(inner) => pending.push(inner),
                FactorKind::Arguments(arguments) => pending.extend(&arguments.values),
                _ => {}
            }
        }
    }
    names
}

pub fn of_set(set: &SetDecl) -> Vec<&Spelled> {
    set.terms.iter().filter_map(|(_, term)| if let SetTerm::Name(name) = term { Some(name) } else { None }).collect()
}

pub fn of_part(part: &TokenDecl) -> Vec<&Spelled> {
    part.body.iter().flat_map(names_in).collect()
}

/// A set or a part can use only those before it, and one that is replaced or added to may now use later ones. They move
/// before it. A use of what comes further down in the same file moves nothing, and so stays an error.
pub fn in_order_of_use<D: Definition>(all: Vec<D>, uses: fn(&D) -> Vec<&Spelled>, family: &Family) -> Vec<D> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes = Vec::from_iter(all.iter().map(|_| graph.add_node(())));
    let first: HashMap<&str, usize> =
        all.iter().enumerate().rev().map(|(index, own)| (&*own.name().text, index)).collect();
    for (user, definition) in all.iter().enumerate() {
        for name in uses(definition) {
            let Some(&used) = first.get(&*name.text) else { continue };
            let defined_at = all[used].name().span;
            if defined_at < name.span || family.file_of(defined_at) != family.file_of(name.span) {
                graph.add_edge(nodes[user], nodes[used], ());
            }
        }
    }
    let (mut search, mut order) = (DfsPostOrder::empty(&graph), Vec::new());
    for node in nodes {
        search.move_to(node);
        order.extend(std::iter::from_fn(|| search.next(&graph)).map(NodeIndex::index));
    }
    let mut slots = Vec::from_iter(all.into_iter().map(Some));
    order.into_iter().filter_map(|index| slots[index].take()).collect()
}

/// The names of the productions that `roots` lead to.
///
/// An unknown name leads to the production that it may be a slip for, so that its error can suggest that one.
pub fn reached<'a>(file: &'a File, roots: impl IntoIterator<Item = &'a str>) -> HashSet<&'a str> {
    let mut productions: HashMap<&str, Vec<_>> = HashMap::new();
    file.productions.iter().for_each(|own| productions.entry(&own.name.text).or_default().push(own));
    let layout = file.layout.iter().flat_map(|line| &line.tokens).map(|(token, _)| token);
    let tokens: HashSet<&str> =
        file.tokens.iter().map(|token| &token.name).chain(layout).map(|name| &*name.text).collect();

    let (mut reached, mut slips, mut pending) = (HashSet::new(), HashSet::new(), Vec::from_iter(roots));
    while let Some(name) = pending.pop() {
        match productions.get(name) {
            Some(definitions) if reached.insert(name) => {
                for production in definitions {
                    let is_parameter =
                        |name: &str| production.parameters.iter().any(|parameter| parameter.text == name);
                    let used = names_in(&production.body).into_iter().map(|used| &*used.text);
                    pending.extend(used.filter(|used| !is_parameter(used)));
                }
            }
            None if !tokens.contains(name) && !is_keyword(name) && slips.len() < MOST_SLIPS && slips.insert(name) => {
                pending.extend(most_similar(name, file.productions.iter().map(|own| &*own.name.text)));
            }
            _ => {}
        }
    }
    reached
}

/// Whether it has the form of `EOF`, `LOOKAHEAD` and their like.
fn is_keyword(name: &str) -> bool {
    name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_uppercase())
}
