//! The engine that shifts and reduces.

use std::io::{self, Write};

use cocor_runtime::{Diagnostic, escape};
use serde_json::json;

use super::{Parsed, Session};
use crate::doors::cli::arguments::RunFormat;
use crate::doors::cli::table::lr_tables;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::explain::Language;
use crate::workbench::lr::{self, Event, Repair, Stop};
use crate::workbench::machine::Token;
use crate::workbench::report::json;
use crate::workbench::report::lr::{Report, describe};
use crate::workbench::report::mismatch::mismatch;
use crate::workbench::report::steps::abridged;
use crate::workbench::report::tree::{Detail, Leaf, Tree};

/// The width of each of the first two columns of the trace.
const COLUMN: usize = 28;

/// The most tokens that a message lists.
const MOST_TOKENS: usize = 12;

pub fn parse(session: &Session, out: &mut impl Write) -> io::Result<Parsed> {
    let (Language { grammar, automaton, .. }, arguments) = (session.language, session.arguments);
    let (bnf, tables) = &lr_tables(session.language, arguments.method)?;
    let (text, report) = (session.input.text(), Report { grammar, bnf, tables });
    let tokens = session.language.tokens(text);
    let token =
        |index: usize| tokens.get(index).copied().unwrap_or(Token::new(TerminalId::EOF, text, text.len()..text.len()));
    let is_traced = arguments.trace || arguments.format == RunFormat::Text && !arguments.tree && !arguments.tokens;
    if is_traced && !session.is_json() {
        writeln!(out, "{:COLUMN$}  {:COLUMN$}  action", "stack", "input")?;
    }
    let mut parsed = Parsed::default();
    let kinds: Vec<TerminalId> = tokens.iter().map(|token| token.kind).collect();
    let outcome = lr::parse(bnf, tables, &kinds, &automaton.contextual, &mut |event| match event {
        _ if !is_traced => Ok(()),
        Event::Step { stack, position, guide, action } if session.is_json() => {
            let (lookahead, guide) = (session.token_json(token(position)), guide.map(|id| json::terminal(grammar, id)));
            parsed.steps.push(json!({ "state": stack.last(), "depth": stack.len(), "action": report.action(action), "lookahead": lookahead, "guide": guide }));
            Ok(())
        }
        Event::Step { stack, position, guide, action } => {
            let mut states: Vec<String> = fitting(stack.iter().rev().map(usize::to_string));
            states.reverse();
            let guide = guide.map(|id| format!("guide {} |", word(grammar, id)));
            let input = fitting(
                guide
                    .into_iter()
                    .chain(tokens[position..].iter().map(|token| escape(token.text())))
                    .chain(["EOF".into()]),
            );
            writeln!(out, "{:COLUMN$}  {:COLUMN$}  {}", states.join(" "), input.join(" "), report.action(action))
        }
        Event::Repair(_) if session.is_json() => Ok(()),
        Event::Repair(repair) => {
            let anchors: Vec<TerminalId> = repair.anchors.named(grammar).collect();
            writeln!(out, "  escape route: {}", words(grammar, &[&repair.route[..], &[TerminalId::EOF]].concat()))?;
            writeln!(out, "  anchors: {}\n  {}", words(grammar, &anchors), change(grammar, &tokens, repair))
        }
    })?;

    let error = |repair: &Repair| {
        mismatch(grammar, &tokens, repair.deleted.start, &repair.expected).with_note(change(grammar, &tokens, repair))
    };
    parsed.diagnostics = outcome.repairs.iter().map(error).collect();
    match outcome.result {
        Ok((derivation, leaves)) if session.wants_tree() => {
            let mut leaves = leaves.into_iter().map(|leaf| match leaf {
                lr::Leaf::Token(index) => Leaf::Token(token(index).span()),
                lr::Leaf::Inserted(index) => Leaf::Missing(token(index).span().start),
            });
            let leaf = |_, _| leaves.next().unwrap_or(Leaf::Missing(text.len()));
            parsed.trees.push(Tree::of(bnf, &derivation.nodes(bnf), 1, Detail::Productions, leaf));
        }
        Ok(_) => {}
        Err((position, stop)) => parsed.diagnostics.push(match stop {
            Stop::TooManyErrors => Diagnostic::error(token(position).span(), "there are too many errors to go on")
                .with_code("too-many-errors"),
            Stop::Endless => Diagnostic::error(
                token(position).span(),
                "here the conflicts of the table make the parser reduce for ever",
            )
            .with_code("limit")
            .with_help("`--engine general` parses with any grammar"),
            Stop::NoRoute => mismatch(grammar, &tokens, position, &bnf.none)
                .with_note("no escape route was found, so parsing stops here"),
        }),
    }
    parsed.notes.extend(conflicts(tables));
    Ok(parsed)
}

/// A note of how the conflicts of the table are settled, if it has any.
pub fn conflicts(tables: &lr::Tables) -> Option<String> {
    let conflicts = tables.table.conflicts;
    (!conflicts.is_none())
        .then(|| format!("the table has {}; as in Yacc, a shift wins, or else the earlier rule", describe(conflicts)))
}

/// As many of `words` as fit in a column, and then `…`.
fn fitting(words: impl Iterator<Item = String>) -> Vec<String> {
    let (mut kept, mut width) = (Vec::new(), 0);
    for word in words {
        width += word.chars().count() + 1;
        if width >= COLUMN {
            kept.push("…".into());
            break;
        }
        kept.push(word);
    }
    kept
}

fn word(grammar: &Grammar, id: TerminalId) -> String {
    grammar[id].literal().map_or_else(|| grammar[id].spelling(), escape)
}

fn words(grammar: &Grammar, ids: &[TerminalId]) -> String {
    abridged(&Vec::from_iter(ids.iter().map(|&id| word(grammar, id))), MOST_TOKENS)
}

fn change(grammar: &Grammar, tokens: &[Token], repair: &Repair) -> String {
    let shown = |token: &Token| escape(&String::from_iter(token.text().chars().take(COLUMN)));
    let deleted = abridged(&Vec::from_iter(tokens[repair.deleted.clone()].iter().map(shown)), MOST_TOKENS);
    match (repair.deleted.is_empty(), words(grammar, &repair.inserted)) {
        (true, inserted) if inserted.is_empty() => {
            "the parser goes on by a reduction that the table had ruled out".into()
        }
        (true, inserted) => format!("\"{inserted}\" inserted"),
        (false, inserted) if inserted.is_empty() => format!("\"{deleted}\" deleted"),
        (false, inserted) => format!("\"{deleted}\" replaced by \"{inserted}\""),
    }
}
