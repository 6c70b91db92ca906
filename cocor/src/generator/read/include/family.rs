//! Takes a source with its included files, and gives each of them parsed, and which includes which.

use cocor_runtime::internal::quote;
use cocor_runtime::{Diagnostic, Source};
use fixedbitset::FixedBitSet;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use super::gather::NOT_INCLUDED;
use crate::generator::grammar::Span;
use crate::generator::read::syntax::Spelled;
use crate::generator::read::{Parsed, parse_from};

/// How the files of a grammar are related. A file goes by its number, and the grammar's own is 0.
pub struct Family {
    /// The offset at which each begins.
    starts: Vec<usize>,
    /// For each, all that it includes, directly or not.
    ancestors: Vec<FixedBitSet>,
    /// Each comes after those that it includes, and those in the order in which it names them.
    pub order: Vec<usize>,
}

impl Family {
    pub fn file_of(&self, span: Span) -> usize {
        self.starts.partition_point(|&start| start <= span.start) - 1
    }

    pub fn included_by(&self, file: usize) -> &FixedBitSet {
        &self.ancestors[file]
    }
}

/// The files by their numbers, given the first. `text` is their joined text. There are none if one is beyond repair.
pub fn parse_all<'a>(
    source: &Source,
    text: &'a str,
    own: Parsed<'a>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Vec<Parsed<'a>>, Family)> {
    let (mut files, mut links) = (vec![own], Vec::new());
    // Where each file is first included. That is in a file with a lower number.
    let mut causes = vec![None; source.files().count()];
    for (number, (start, file)) in source.files().enumerate() {
        if number > 0 {
            let (parsed, found) = parse_from(&text[..start + file.text().len()], start);
            let Some(parsed) = parsed else {
                diagnostics.extend(found.into_iter().map(|error| unreadable(error, causes[number])));
                return None;
            };
            diagnostics.extend(found);
            files.push(parsed);
        }
        for path in &files[number].file.includes {
            match link(source, number, path) {
                Some(Ok(other)) => {
                    links.push((number, other));
                    causes[other].get_or_insert(path.span);
                }
                Some(Err(error)) => diagnostics.push(*error),
                // The search has ended at a limit, which has its error.
                None => {}
            }
        }
    }
    Some((files, related(source, &links)))
}

fn link(source: &Source, number: usize, path: &Spelled) -> Option<Result<usize, Box<Diagnostic>>> {
    let outcome = match source.included() {
        Some(included) => included.links.get(&(number, path.text.clone()))?.clone(),
        None => {
            let message = format!("cannot include {}: there are no files here", quote(&path.text));
            Err(Diagnostic::error(0..0, message).with_code(NOT_INCLUDED).into())
        }
    };
    Some(outcome.map_err(|mut error| {
        error.span = path.span.range();
        error
    }))
}

fn unreadable(error: Diagnostic, cause: Option<Span>) -> Diagnostic {
    let error = error.with_note("an included file is a whole grammar in Cocol, from `COMPILER` to `END`");
    cause.into_iter().fold(error, |error, cause| error.with_related(cause, "it is included here"))
}

fn related(source: &Source, links: &[(usize, usize)]) -> Family {
    let starts = Vec::from_iter(source.files().map(|(start, _)| start));
    let mut graph = DiGraph::<(), ()>::new();
    starts.iter().for_each(|_| _ = graph.add_node(()));
    // A node lists its edges from the last to the first, and the search takes the last of that list first.
    graph.extend_with_edges(links.iter().map(|&(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
    let mut search = DfsPostOrder::new(&graph, NodeIndex::new(0));
    let order = Vec::from_iter(std::iter::from_fn(|| search.next(&graph)).map(NodeIndex::index));
    let mut ancestors = vec![FixedBitSet::with_capacity(starts.len()); starts.len()];
    for &file in &order {
        for other in graph.neighbors(NodeIndex::new(file)).map(NodeIndex::index) {
            ancestors[file] = &ancestors[file] | &ancestors[other];
            ancestors[file].insert(other);
        }
    }
    Family { starts, ancestors, order }
}
