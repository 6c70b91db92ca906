//! What to say about tokens that the scanner cannot tell apart, or can never give.

use cocor_runtime::Diagnostic;

use super::Automaton;
use super::subsets::Clash;
use crate::generator::grammar::{CharSet, Grammar, Terminal, quote_literal};

pub fn indistinguishable(grammar: &Grammar, Clash { tokens, example }: &Clash) -> Diagnostic {
    let (first, second, example) = (&grammar[tokens.0], &grammar[tokens.1], quote_literal(example));
    Diagnostic::error(
        second.span,
        format!("the tokens {} and {} cannot be told apart", first.spelling(), second.spelling()),
    )
    .with_code("indistinguishable-tokens")
    .with_label(format!("matches {example}"))
    .with_related(first.span, format!("also matches {example}"))
    .with_note("the scanner decides from the text alone, without knowing what the parser expects")
    .with_help(format!(
        "make the definitions differ on every text, or use one token for both\nor write `CONTEXT {}`, and that counts only where it can come",
        second.spelling()
    ))
}

pub fn ambiguous_context(token: &Terminal) -> Diagnostic {
    Diagnostic::error(
        token.span,
        format!("it is unclear where the token {} ends and its `CONTEXT` begins", token.spelling()),
    )
    .with_code("bad-context")
    .with_note("both vary in length, and a character can both go on with the token and begin the context")
    .with_help("give one of the two a fixed length")
}

pub fn never_matched(grammar: &Grammar, automaton: &Automaton, diagnostics: &mut Vec<Diagnostic>) {
    let mut is_matched = vec![false; grammar.terminals.len()];
    automaton.keywords.iter().for_each(|keyword| is_matched[keyword.kind.0] = true);
    automaton.placed.iter().for_each(|placed| is_matched[placed.kind.0] = true);
    for state in &automaton.states {
        if let Some(token) = state.accept.token() {
            is_matched[token.0] = true;
        }
    }
    for (_, terminal) in grammar.terminals().filter(|(id, _)| !is_matched[id.0]) {
        let rules = terminal.rules(grammar.ignore_case);
        if rules.is_empty() {
            continue;
        }
        let first = rules.iter().fold(CharSet::default(), |first, rule| first.union(&rule.pattern.first()));
        let mut warning =
            Diagnostic::warning(terminal.span, format!("the token {} can never be matched", terminal.spelling()));
        let comment = grammar.comments.iter().find(|comment| comment.open.starts_with(|c| first.contains(c)));
        if let Some(layout) = grammar.layout.as_ref().filter(|_| first.contains('\n')) {
            warning = warning.with_help(format!(
                "`LAYOUT` takes the line ends: use its token {}",
                grammar[layout.line_end].spelling()
            ));
        } else if !first.is_empty() && first.minus(&grammar.ignored).is_empty() {
            warning =
                warning.with_note("it begins with a character that is skipped: a space, or one that IGNORE names");
        } else if let Some(comment) = comment {
            warning = warning.with_related(comment.span, "a comment begins in the same way, and comments come first");
        }
        diagnostics.push(warning.with_code("unmatchable-token"));
    }
}
