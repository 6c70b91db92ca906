//! The engine that shifts and reduces.

use std::io;

use cocor_runtime::{Diagnostic, escape};

use super::Parsed;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::bnf::Row;
use crate::workbench::explain::Language;
use crate::workbench::lr::{self, Event, Repair, Stop};
use crate::workbench::machine::Token;
use crate::workbench::report::lr::{Report, describe};
use crate::workbench::report::mismatch::mismatch;
use crate::workbench::report::steps::abridged;
use crate::workbench::report::tree::{Detail, Leaf, Tree};

/// The most tokens that a message lists, and the most characters of each.
const MOST_TOKENS: usize = 12;
const LONGEST_TOKEN: usize = 28;

/// Past the last, it is EOF.
pub fn token_at<'src>(tokens: &[Token<'src>], text: &'src str, index: usize) -> Token<'src> {
    tokens.get(index).copied().unwrap_or(Token::new(TerminalId::EOF, text, text.len()..text.len()))
}

/// `tokens` are those of `text`.
pub fn parse(
    language: &Language,
    &Report { grammar, bnf, tables }: &Report,
    tokens: &[Token],
    text: &str,
    wants_tree: bool,
    observe: &mut dyn FnMut(Event) -> io::Result<()>,
) -> io::Result<Parsed> {
    let (mut parsed, token) = (Parsed::default(), |index| token_at(tokens, text, index));
    let kinds: Vec<TerminalId> = tokens.iter().map(|token| token.kind).collect();
    let (line_ends, contextual) = (language.line_ends_before(text, tokens), &language.automaton.contextual);
    let outcome = lr::parse(bnf, tables, Row { kinds: &kinds, line_ends: &line_ends, contextual }, observe)?;

    let error = |repair: &Repair| {
        mismatch(grammar, tokens, repair.deleted.start, &repair.expected).with_note(change(grammar, tokens, repair))
    };
    parsed.diagnostics = outcome.repairs.iter().map(error).collect();
    match outcome.result {
        Ok((derivation, leaves)) if wants_tree => {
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
            Stop::NoRoute => mismatch(grammar, tokens, position, &bnf.none)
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

pub fn word(grammar: &Grammar, id: TerminalId) -> String {
    grammar[id].literal().map_or_else(|| grammar[id].spelling(), escape)
}

pub fn words(grammar: &Grammar, ids: &[TerminalId]) -> String {
    abridged(&Vec::from_iter(ids.iter().map(|&id| word(grammar, id))), MOST_TOKENS)
}

pub fn change(grammar: &Grammar, tokens: &[Token], repair: &Repair) -> String {
    let shown = |token: &Token| escape(&String::from_iter(token.text().chars().take(LONGEST_TOKEN)));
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
