//! `cocor check`.

use std::io::{self, Write};

use cocor_runtime::support::{count, escape};
use cocor_runtime::{Diagnostic, Lines, Severity, Source};

use super::arguments::{Check, CheckFormat};
use super::{Status, fail, load};
use crate::checked::Checked;
use crate::grammar::HostLanguage;
use crate::host;
use crate::report::{json, sets, symbols};

pub fn run(arguments: &Check, out: &mut impl Write) -> io::Result<Status> {
    let mut worst = Status::Fine;
    for path in &arguments.files {
        let status = match load(path) {
            Ok(checked) => check(arguments, checked, out)?,
            Err(error) => {
                if arguments.format == CheckFormat::Json {
                    let diagnostics = vec![Diagnostic::error(0..0, &error).with_code("io")];
                    let unread = Checked {
                        source: Source::new(path.to_string_lossy(), ""),
                        analysed: None,
                        automaton: None,
                        diagnostics,
                    };
                    writeln!(out, "{}", json::line(&json::check(&unread)))?;
                }
                fail(&error)
            }
        };
        out.flush()?;
        worst = worst.max(status);
    }
    Ok(worst)
}

fn check(arguments: &Check, mut checked: Checked, out: &mut impl Write) -> io::Result<Status> {
    check_rust(&mut checked);
    for conflict in
        checked.diagnostics.iter_mut().filter(|diagnostic| arguments.brief && diagnostic.code == "ll1-conflict")
    {
        (conflict.notes, conflict.help) = (Vec::new(), None);
    }
    let lines = || Lines::new(checked.source.text());
    if arguments.format == CheckFormat::Json {
        let mut report = json::check(&checked);
        if let Some((grammar, _)) = checked.analysed.as_ref().filter(|_| arguments.xref) {
            report["xref"] = symbols::cross_reference_json(grammar, &lines());
        }
        writeln!(out, "{}", json::line(&report))?;
    } else {
        checked.source.report(&checked.diagnostics);
        if let Some((grammar, analysis)) = &checked.analysed {
            if arguments.sets {
                write!(out, "{}", sets::first_and_follow(grammar, &analysis.sets))?;
            }
            if arguments.xref {
                write!(out, "{}", symbols::cross_reference(grammar, &lines()))?;
            }
        }
        writeln!(out, "{}: {}", escape(checked.source.name()), verdict(&checked))?;
    }
    Ok(if checked.has_errors() || arguments.strict && !checked.is_ll1() { Status::Rejected } else { Status::Fine })
}

/// Host code may be in any language, and only seems to be Rust, so what does not parse is a warning.
fn check_rust(checked: &mut Checked) {
    let Some((grammar, _)) = checked.analysed.as_ref().filter(|(grammar, _)| grammar.language == HostLanguage::Rust)
    else {
        return;
    };
    let (_, mut diagnostics) = host::read(grammar, checked.source.text());
    for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "invalid-rust") {
        diagnostic.severity = Severity::Warning;
    }
    checked.add(diagnostics);
}

fn verdict(checked: &Checked) -> String {
    let tally = checked.tally();
    let Some((grammar, _)) = checked.analysed.as_ref().filter(|_| !checked.has_errors()) else {
        return tally.unwrap_or_default();
    };
    let resolvers: usize = grammar.productions.iter().map(|production| production.body.resolvers().len()).sum();
    match checked.conflict_count() {
        0 => {
            let aid =
                if resolvers > 0 { format!(", given its {}", count(resolvers, "resolver")) } else { String::new() };
            format!("{} is LL(1){aid}{}", grammar.name, tally.map(|tally| format!("; {tally}")).unwrap_or_default())
        }
        conflicts => format!("{} is not LL(1): {}", grammar.name, count(conflicts, "conflict")),
    }
}
