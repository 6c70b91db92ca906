//! `cocor fix`.

mod textbook;

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::internal::list;
use cocor_runtime::{Source, escape};

use super::arguments::{Fix, Target};
use super::{Status, check, print_text, reject, say};
use crate::generator::checked::Checked;
use crate::generator::grammar::Notation;
use crate::workbench::notation;
use crate::workbench::report::repairs;
use crate::workbench::rewrite;

/// The most nonterminals that are named as still having a fault.
const MOST_NAMED: usize = 8;

pub fn run(arguments: &Fix, out: &mut impl Write) -> io::Result<Status> {
    if arguments.write && arguments.grammar == Path::new("-") {
        return Err(io::Error::other("standard input cannot be written to: leave out `--write`"));
    }
    let is_textbook = arguments.to == Some(Target::Textbook) || arguments.only.is_some();
    if is_textbook && (arguments.precedence || arguments.to == Some(Target::Cocol)) {
        return Err(io::Error::other(
            "`--to textbook` and `--only` give arrows, and `--to cocol` and `--precedence` give Cocol",
        ));
    }
    let source = Source::read(&arguments.grammar)?;
    let (name, given) = (escape(source.name()), Checked::with(source, arguments.goal.overrides()));
    if arguments.write && given.analysed.as_ref().is_some_and(|(grammar, _)| grammar.conventions.is_partial) {
        return Err(refusal(&name, "it holds more than these rules, and the rest would be lost", "F.txt"));
    } else if is_textbook {
        return textbook::run(arguments, &given, out);
    }
    let mut news = Vec::new();
    if arguments.precedence && given.analysed.as_ref().is_some_and(|(grammar, _)| grammar.precedences.tokens.is_empty())
    {
        news.push(
            "note: `--precedence` has no effect, as only a Yacc file with `%left` or the like has levels to convert"
                .into(),
        );
    }
    let converted = match &given.analysed {
        Some((grammar, _)) if grammar.notation != Notation::Cocol && repairs::is_rewritable(&given) => {
            let (has_code, tool) =
                (matches!(grammar.notation, Notation::Yacc | Notation::Rdp), grammar.notation.name());
            if has_code && arguments.write {
                return Err(refusal(&name, &format!("the result is Cocol, which {tool} cannot read"), "G.atg"));
            }
            let other_way = if grammar.notation == Notation::Arrows && arguments.to.is_none() {
                "; `--to textbook` keeps the arrows"
            } else {
                ""
            };
            news.push(format!("converted from {tool} notation to Cocol{other_way}"));
            news.extend(has_code.then(|| "any actions are kept only as comments".into()));
            let text = match arguments.precedence {
                true => notation::with_precedence(&given.source, grammar).map(|(text, doubts)| {
                    given.source.report(&doubts);
                    text
                }),
                false => notation::as_cocol(&given.source, grammar),
            };
            text.map(|text| Checked::new(Source::new(format!("{name} as Cocol"), text)))
        }
        _ => None,
    };
    let checked = converted.as_ref().unwrap_or(&given);
    let Some((grammar, _)) = checked.analysed.as_ref().filter(|_| repairs::is_rewritable(checked)) else {
        return Ok(beyond_repair(checked, &name));
    };

    let (rewritten, result) = repairs::fixed(&checked.source, grammar, None);
    if !repairs::is_rewritable(&result) {
        reject(&result);
        return Err(io::Error::other("the rewritten grammar has new errors, so nothing was changed"));
    }
    let is_changed = result.source.text() != given.source.text();
    deliver(arguments, &given, result.source.text(), is_changed, out)?;
    let refusals = rewritten.refusals.iter().map(|(id, obstacle)| repairs::refusal(grammar, *id, obstacle));
    checked.source.report(&refusals.collect::<Vec<_>>());
    news.extend(repairs::summary(grammar, &rewritten));
    news.iter().for_each(|line| say(escape(line)));
    say(format_args!("{name} {}: {}", done(is_changed, arguments.write), outcome(&result, &rewritten)));
    Ok(if result.has_errors() { Status::Rejected } else { Status::Fine })
}

fn refusal(name: &str, reason: &str, example: &str) -> io::Error {
    io::Error::other(format!(
        "{name} is left as it is: {reason}\nhelp: leave out `--write`, and send the result to a new file with `> {example}`"
    ))
}

fn beyond_repair(checked: &Checked, name: &str) -> Status {
    checked.source.report(&checked.doubts());
    let status = reject(checked);
    say(format_args!("error: {name} has errors that rewriting cannot mend, so nothing was changed"));
    status
}

/// Prints or saves the result, and then warns of the guesses that it rests on.
fn deliver(arguments: &Fix, given: &Checked, text: &str, is_changed: bool, out: &mut impl Write) -> io::Result<()> {
    if !arguments.write {
        print_text(text, given.source.line_end(), out)?;
        out.flush()?;
    } else if is_changed {
        cocor_runtime::save(&arguments.grammar, given.source.encode(text)?)?;
    }
    given.source.report(&given.doubts());
    Ok(())
}

fn done(is_changed: bool, is_written: bool) -> &'static str {
    match (is_changed, is_written) {
        (false, _) => "is unchanged",
        (true, true) => "is rewritten",
        (true, false) => "as printed",
    }
}

fn outcome(result: &Checked, rewritten: &rewrite::Rewritten) -> String {
    let is_faulty = |id| match result.has_errors() {
        true => rewritten.is_left_recursive[id],
        false => rewritten.conflicts.iter().any(|conflict| conflict.nonterminal.0 == id),
    };
    let faulty = rewritten.grammar.productions().filter(|(id, _)| is_faulty(id.0));
    let mut names: Vec<&str> = faulty.map(|(_, production)| &*production.name).take(MOST_NAMED + 1).collect();
    names.get_mut(MOST_NAMED).into_iter().for_each(|name| *name = "others");
    match () {
        _ if result.is_ll1() => check::verdict(result),
        _ if result.has_errors() => format!("left recursion remains in {}", list(&names, "and")),
        _ => format!("{}, in {}; `cocor check` says why", check::verdict(result), list(&names, "and")),
    }
}
