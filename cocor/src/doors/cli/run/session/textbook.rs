//! A trace as a textbook prints it: stack, input and action, up to the first error.

use std::io::{self, Write};

use cocor_runtime::Diagnostic;

use super::{Parser, Session};
use crate::doors::cli::sets;
use crate::generator::checked::Checked;
use crate::workbench::explain::Language;
use crate::workbench::limits;
use crate::workbench::report::grid::Form;
use crate::workbench::report::lr::Report;
use crate::workbench::report::mismatch::mismatch;
use crate::workbench::report::textbook::BottomUp;
use crate::workbench::report::trace::{self, Ending, Input, Trace};
use crate::workbench::tasks::run::{Parsed, lr};
use crate::workbench::tasks::tables;
use crate::workbench::textbook::Table;

pub(super) fn parse(session: &Session, checked: &Checked, form: Form, out: &mut impl Write) -> io::Result<Parsed> {
    let Language { grammar, automaton, .. } = session.language;
    let rules = &sets::rules(checked).ok_or_else(|| io::Error::other("the grammar has errors"))?;
    let (tokens, mut parsed) = (session.language.tokens(session.input.text()), Parsed::default());
    let line_ends = &session.language.line_ends_before(session.input.text(), &tokens);
    let input = Input { tokens: &tokens, line_ends, contextual: &automaton.contextual, most_rows: limits::TRACE_ROWS };
    let Trace { grids, ending, .. } = if let Parser::Lr(tables) = &session.job.parser {
        let (bnf, tables) = &**tables;
        parsed.notes.extend(lr::conflicts(tables));
        trace::bottom_up(&BottomUp { report: &Report { grammar, bnf, tables }, rules }, input)
    } else {
        let working = tables::working(rules)?;
        trace::top_down(&working, &Table::new(&working), input)
    };
    sets::write_grids(Some(grids), form, out)?;
    parsed.diagnostics.extend(match ending {
        Ending::Accepted => None,
        Ending::Rejected(at, terminals) => {
            let mut expected = rules.none.clone();
            terminals.into_iter().for_each(|id| expected.insert(id));
            Some(mismatch(grammar, &tokens, at, &expected))
        }
        Ending::Cut => {
            let message = format!(
                "the trace ends at the limit of {} rows, or where the parser would go round for ever",
                limits::TRACE_ROWS
            );
            Some(Diagnostic::error(0..0, message).with_code("limit"))
        }
    });
    Ok(parsed)
}
