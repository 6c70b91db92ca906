//! How each comment ends, and each token that has a closer.

use cocor_runtime::Diagnostic;
use cocor_runtime::abi::Accept;

use super::nfa::{Nfa, Rank};
use super::{State, determinize, minimize};
use crate::generator::grammar::{Closer, CommentForm, Definition, Grammar, Pattern, TerminalId};

/// The runtime's `Comment`, with its own data.
pub enum Ending {
    Line {
        keeps_line_end: bool,
    },
    Block {
        open: String,
        close: String,
        nested: bool,
        ignore_case: bool,
    },
    Matched {
        opener: [Vec<State>; 2],
        around: [String; 2],
        indentation: Vec<(char, char)>,
        next: Vec<(char, char)>,
        escape: Option<u8>,
    },
    Whole,
}

/// Each with its token and the index of its rule.
fn closers(grammar: &Grammar) -> impl Iterator<Item = (TerminalId, usize, &Closer)> {
    grammar.terminals().flat_map(|(id, terminal)| {
        let rules = if let Definition::Class(rules) = &terminal.definition { &rules[..] } else { &[] };
        rules.iter().enumerate().filter_map(move |(index, rule)| Some((id, index, rule.closer.as_ref()?)))
    })
}

/// That of the ending of a token's rule.
pub fn index(grammar: &Grammar, token: TerminalId, rule: usize) -> usize {
    grammar.comments.len() + closers(grammar).take_while(|closer| (closer.0, closer.1) != (token, rule)).count()
}

pub fn of(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Vec<Ending>> {
    let is_token =
        |c| !grammar.ignored.contains(c) && grammar.terminals.iter().any(|terminal| terminal.can_start_with(c));
    let keeps_line_end = is_token('\n') || is_token('\r') || grammar.layout.is_some();
    let mut endings = Vec::new();
    for comment in &grammar.comments {
        endings.push(match (&comment.form, &comment.close) {
            (CommentForm::Matched(closer), _) => matched(grammar, closer, diagnostics)?,
            (CommentForm::Continuation, _) => Ending::Whole,
            (CommentForm::Fixed, None) => Ending::Line { keeps_line_end },
            (CommentForm::Fixed, Some(close)) => {
                let has_letters = comment.open.chars().chain(close.chars()).any(|c| c.is_ascii_alphabetic());
                let (open, close) = (comment.open.clone(), close.clone());
                Ending::Block {
                    open,
                    close,
                    nested: comment.is_nested,
                    ignore_case: grammar.ignore_case && has_letters,
                }
            }
        });
    }
    for (_, _, closer) in closers(grammar) {
        endings.push(matched(grammar, closer, diagnostics)?);
    }
    Some(endings)
}

/// The repeated part lies between where two automata stop, so neither may be able to read on into what follows it.
fn matched(grammar: &Grammar, closer: &Closer, diagnostics: &mut Vec<Diagnostic>) -> Option<Ending> {
    let mut automaton = |index: usize, edge: &str| {
        let (pattern, mut nfa) = (closer.part.map_or(Pattern::EMPTY, |_| closer.opener[index].clone()), Nfa::default());
        nfa.add_rule(&pattern, None, Rank::Class, Accept::Token(TerminalId::EOF));
        let dfa = determinize(&nfa, grammar, diagnostics)?;
        let onward =
            if pattern.is_nullable() { dfa.continuations().union(&pattern.first()) } else { dfa.continuations() };
        let is_unclear =
            !onward.intersection(&Pattern::Sequence(closer.opener[index + 1..].to_vec()).first()).is_empty();
        diagnostics.extend(closer.part.filter(|_| is_unclear).map(|part| {
            Diagnostic::error(part, format!("it is unclear where in the opener this {edge}"))
                .with_code("bad-closer")
                .with_note("a character there can belong both to it and to its neighbour")
        }));
        Some(minimize::minimize(&dfa).into_iter().map(|state| State { accept: Accept::Nothing, ..state }).collect())
    };
    let opener = [automaton(0, "begins")?, automaton(1, "ends")?];
    Some(Ending::Matched {
        opener,
        around: closer.around.clone(),
        indentation: closer.indentation.ranges().collect(),
        escape: closer.escape,
        next: closer.next.iter().flat_map(|set| set.ranges()).collect(),
    })
}
