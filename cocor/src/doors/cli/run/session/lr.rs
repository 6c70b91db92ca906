//! The trace of the engine that shifts and reduces.

use std::io::{self, Write};

use cocor_runtime::escape;
use serde_json::{Value, json};

use super::Session;
use crate::doors::cli::arguments::RunFormat;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::Bnf;
use crate::workbench::lr::{Event, Tables};
use crate::workbench::report::json;
use crate::workbench::report::lr::Report;
use crate::workbench::tasks::run::Parsed;
use crate::workbench::tasks::run::lr::{self, change, token_at, word, words};

/// The width of each of the first two columns of the trace.
const COLUMN: usize = 28;

pub(super) fn parse(
    session: &Session,
    (bnf, tables): &(Bnf, Tables),
    steps: &mut Vec<Value>,
    out: &mut impl Write,
) -> io::Result<Parsed> {
    let (grammar, arguments) = (session.language.grammar, session.arguments);
    let (text, report) = (session.input.text(), Report { grammar, bnf, tables });
    let tokens = session.language.tokens(text);
    let is_traced = arguments.trace || arguments.format == RunFormat::Text && !arguments.tree && !arguments.tokens;
    if is_traced && !session.is_json() {
        writeln!(out, "{:COLUMN$}  {:COLUMN$}  action", "stack", "input")?;
    }
    lr::parse(session.language, &report, &tokens, text, session.wants_tree(), &mut |event| match event {
        _ if !is_traced => Ok(()),
        Event::Step { stack, position, guide, action } if session.is_json() => {
            let (lookahead, guide) =
                (session.token_json(token_at(&tokens, text, position)), guide.map(|id| json::terminal(grammar, id)));
            steps.push(json!({ "state": stack.last(), "depth": stack.len(), "action": report.action(action), "lookahead": lookahead, "guide": guide }));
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
    })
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
