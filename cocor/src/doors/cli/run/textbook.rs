//! A trace as a textbook prints it: stack, input and action, up to the first error.

use std::io::{self, Write};

use cocor_runtime::Diagnostic;

use super::{Parsed, Session};
use crate::doors::cli::arguments::Engine;
use crate::doors::cli::sets;
use crate::doors::cli::table::lr_tables;
use crate::generator::checked::Checked;
use crate::workbench::explain::Language;
use crate::workbench::limits;
use crate::workbench::report::grid::Form;
use crate::workbench::report::lr::Report;
use crate::workbench::report::mismatch::mismatch;
use crate::workbench::report::textbook::{self, BottomUp, Ending};
use crate::workbench::textbook::Table;

pub fn parse(session: &Session, checked: &Checked, form: Form, out: &mut impl Write) -> io::Result<Parsed> {
    let Language { grammar, automaton, .. } = session.language;
    let rules = &sets::rules(checked).ok_or_else(|| io::Error::other("the grammar has errors"))?;
    let (tokens, mut parsed) = (session.language.tokens(session.input.text()), Parsed::default());
    let (grids, ending) = if session.arguments.engine() == Engine::Lr {
        let (bnf, tables) = &lr_tables(session.language, session.arguments.method)?;
        parsed.notes.extend(super::lr::conflicts(tables));
        BottomUp { report: &Report { grammar, bnf, tables }, rules }.trace(&tokens, &automaton.contextual)
    } else {
        let working = sets::working(rules)?;
        textbook::trace(&working, &Table::new(&working), &tokens, &automaton.contextual)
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
