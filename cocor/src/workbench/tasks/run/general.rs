//! The engine that takes any grammar.

use cocor_runtime::{Diagnostic, escape};

use super::Parsed;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::Language;
use crate::workbench::limits;
use crate::workbench::report::mismatch::mismatch;
use crate::workbench::report::steps::Fork;
use crate::workbench::report::tree::{Detail, Leaf, Tree};

/// Without `wants_tree`, there are trees only of an ambiguous text, and only of the part in which they differ.
pub fn general(language: &Language, text: &str, wants_tree: bool) -> Parsed {
    let Language { grammar, bnf, .. } = language;
    let (tokens, end) = (language.tokens(text), text.len());
    let span = |index: usize| tokens.get(index).map_or(end..end, |token| token.span());
    let tree = |nodes: &[_], root, detail| {
        Tree::of(bnf, nodes, root, detail, |id, position| {
            Leaf::Token(if id == TerminalId::EOF { end..end } else { span(position) })
        })
    };
    let failure = |error| Parsed { diagnostics: vec![error], ..Parsed::default() };
    let (first, second) = match language.parse(&tokens) {
        Parse::Rejected { at, expected } => return failure(mismatch(grammar, &tokens, at, &expected)),
        Parse::TooLarge => {
            let message = format!(
                "this input takes the general parser past its limit of {} items or {} steps",
                limits::GENERAL_ITEMS,
                limits::GENERAL_STEPS
            );
            return failure(
                Diagnostic::error(0..0, message).with_code("limit").with_help("try a shorter input, or `--engine lr`"),
            );
        }
        Parse::Accepted(only, None) => {
            let trees = Vec::from_iter(wants_tree.then(|| tree(&only.nodes(bnf), 1, Detail::Productions)));
            return Parsed { trees, ..Parsed::default() };
        }
        Parse::Accepted(first, Some(second)) => (first, second),
    };

    let both = [first.nodes(bnf), second.nodes(bnf)];
    let fork = Fork::new(bnf, &both);
    let covered = both[0][fork.root].tokens.clone();
    let place = span(covered.start).start..if covered.is_empty() {
        span(covered.start).start
    } else {
        span(covered.end - 1).end
    };
    let words: Vec<String> = tokens.iter().map(|token| escape(token.text())).collect();
    let note = fork.text(grammar, bnf, &both, &words, ["first derivation:", "second derivation:"]);
    let warning =
        Diagnostic::warning(place, "this has more than one parse tree").with_code("ambiguous").with_note(note);
    let root = if wants_tree { 1 } else { fork.root };
    let with = |detail| both.each_ref().map(|nodes| tree(nodes, root, detail));
    let trees = Some(with(Detail::Productions))
        .filter(|[first, second]| first != second)
        .unwrap_or_else(|| with(Detail::Branches));
    Parsed { diagnostics: vec![warning], trees: trees.into(), is_ambiguous: true, ..Parsed::default() }
}
