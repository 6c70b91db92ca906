//! Finds what is written as in Coco/R for C# or Java, and gives its form in Rust.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;

use super::Items;
use super::foreign::{self, Passing};
use super::words::{Words, fragments, is_variable};
use crate::generator::grammar::{Grammar, Host, HostLanguage, ItemKind, Role, Span};

/// The fields that `self` has of its own.
const PARSER_FIELDS: [&str; 4] = ["token", "la", "state", "engine"];

/// The help for attributes that are not Rust, if some have their type first.
pub fn attributes_in_rust(list: &str) -> Option<String> {
    let parts =
        Vec::from_iter(foreign::split(list, b',', true, HostLanguage::C).into_iter().map(|part| list[part].trim()));
    let in_rust = |part: &&str| foreign::type_first(part).map_or(part.to_string(), |found| found.in_rust(found.name));
    let mended = Vec::from_iter(parts.iter().map(in_rust));
    (mended != parts).then(|| format!("in Rust, write `<{}>`", mended.join(", ")))
}

/// The same for an action that declares a variable so, counts with `++`, or has an `if` without braces.
pub fn statement_in_rust(action: &str) -> Option<String> {
    foreign::split(action, b';', false, HostLanguage::C).into_iter().find_map(|statement| {
        let statement = action[statement].trim();
        for (sign, in_rust) in [("++", "+="), ("--", "-=")] {
            let place = statement.strip_suffix(sign).or(statement.strip_prefix(sign)).map(str::trim);
            if let Some(place) = place.filter(|place| place.split('.').all(foreign::is_name)) {
                return Some(format!("in Rust, write `{place} {in_rust} 1;`"));
            }
        }
        let has_condition =
            |word: &&str| statement.strip_prefix(*word).is_some_and(|rest| rest.trim_start().starts_with('('));
        if let Some(word) = ["if", "while"].into_iter().find(has_condition).filter(|_| !statement.contains('{')) {
            return Some(format!("in Rust, the braces are needed and the parentheses are not: `{word} … {{ …; }}`"));
        }
        let (head, value) = statement.split_once('=').unwrap_or((statement, "…"));
        let found = foreign::type_first(head).filter(|found| found.passing == Passing::Value)?;
        Some(format!("in Rust, write `let mut {}: {} = {};`", found.name, found.plain_type()?, value.trim()))
    })
}

/// For code that has been read as Rust. rustc would refuse it, but could not say what was meant.
pub fn check(grammar: &Grammar, items: &Items) -> Vec<Diagnostic> {
    let modules = [&grammar.header, &grammar.globals, &grammar.trailer];
    let imports_all = modules.iter().copied().flatten().any(|code| code.text.contains("::*"));
    let finder = Finder { items, imports_all };
    // Among items, `self` need not be the parser.
    let mut warnings =
        Vec::from_iter(modules.into_iter().flatten().flat_map(|code| finder.in_scope(None, &[code], false)));
    for terminal in &grammar.terminals {
        if let Role::Pragma(Some(code)) = &terminal.role {
            warnings.extend(finder.in_scope(None, &[code], true));
        }
    }
    for production in &grammar.productions {
        warnings.extend(finder.in_scope(production.attributes.as_ref(), &fragments(production), true));
        production.body.for_each_item(&mut |item| {
            if let ItemKind::Call { id, attributes: Some(list), .. } = &item.kind {
                warnings.extend(borrowed_state(list, &grammar[*id].name));
            }
        });
    }
    warnings
}

fn habit(span: Span, message: impl std::fmt::Display, help: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::warning(span, message).with_code("habit").with_help(help)
}

/// An attribute that is `&mut self.state`, or a field of that.
fn borrowed_state(list: &Host, called: &str) -> Option<Diagnostic> {
    foreign::split(&list.text, b',', false, HostLanguage::Rust).into_iter().find_map(|part| {
        let written = list.text[part.clone()].trim();
        let place = written.strip_prefix('&')?.trim_start().strip_prefix("mut ")?.trim_start();
        let is_state = place.split('.').take(2).eq(["self", "state"]) && place.split('.').all(foreign::is_name);
        let start = list.span.start + part.end - list.text[part].trim_start().len();
        is_state.then(|| {
            let help = format!(
                "leave this attribute out, and write `{place}` in `{called}` itself\n\
                 or pass a variable: `let mut own = std::mem::take(&mut {place});` before the use, and `{place} = own;` after it"
            );
            habit((start..start + written.len()).into(), format!("`{called}` borrows all of `self`, so it cannot be given a part too"), help)
        })
    })
}

struct Finder<'a> {
    items: &'a Items,
    /// Whether a `use` ends in `*`, so that any name may be an item.
    imports_all: bool,
}

impl Finder<'_> {
    /// `codes` share their variables, and those that `formals` declare.
    fn in_scope(&self, formals: Option<&Host>, codes: &[&Host], is_action: bool) -> Vec<Diagnostic> {
        let (all, formals) = (Vec::from_iter(codes.iter().map(|code| Words::of(code))), formals.map(Words::of));
        let texts = Vec::from_iter(all.iter().map(Words::texts));
        let mut bound: HashSet<&str> = formals.iter().flat_map(Words::texts).collect();
        texts.iter().for_each(|words| bound.extend(maybe_bound(words)));
        let mut warnings = Vec::new();
        for (words, spans) in texts.iter().zip(all.iter().map(|words| &words.spans)) {
            for index in (0..words.len()).filter(|&index| is_variable(words, index)) {
                let is_free = !bound.contains(words[index]) && !self.items.names.contains(words[index]);
                let found = match words[index..] {
                    ["self", ".", ref rest @ ..] if is_action => {
                        self.member(rest).map(|(length, form)| (length + 2, form))
                    }
                    ref rest if is_free => self.free_name(rest, is_action),
                    _ => None,
                };
                warnings.extend(found.map(|(length, form)| {
                    let message = format!("there is no `{}` here", words[index..index + length].concat());
                    habit(spans[index].to(spans[index + length - 1]), message, format!("write `{form}`"))
                }));
            }
        }
        warnings
    }

    /// How many of the `words` after `self.` are a habit, and what to write for all of it.
    fn member(&self, words: &[&str]) -> Option<(usize, String)> {
        match *words {
            ["token" | "la", ".", "kind" | "span", ..] => None,
            [name, "(", ..] if name.starts_with(char::is_uppercase) && !self.items.methods.contains(name) => {
                Some((1, report(name)?.into()))
            }
            [name, ..]
                if words.get(1) != Some(&"(")
                    && !PARSER_FIELDS.contains(&name)
                    && self.items.state_fields.contains(name) =>
            {
                Some((1, format!("self.state.{name}")))
            }
            [token, ".", field, ..] if words.get(3) != Some(&"(") => Some((3, field_of_token(token, field)?.into())),
            _ => None,
        }
    }

    /// The same for words that begin with a name which is neither a variable nor an item.
    fn free_name(&self, words: &[&str], is_action: bool) -> Option<(usize, String)> {
        match *words {
            ["Warning", "(", ..] if self.imports_all || !is_action => None,
            [name, "(", ..] => Some((1, report(name)?.into())),
            [name, ..] if is_action && self.items.state_fields.contains(name) => {
                Some((1, format!("self.state.{name}")))
            }
            ["scanner", ".", "Peek", "(", ")", ..] => Some((5, "self.peek(1)".into())),
            [token, ".", field, ..] => Some((3, field_of_token(token, field)?.into())),
            _ => None,
        }
    }
}

fn report(function: &str) -> Option<&'static str> {
    match function {
        "SemErr" | "SemError" => Some("self.error(…)"),
        "Warning" => Some("self.warning(…)"),
        _ => None,
    }
}

fn field_of_token(token: &str, field: &str) -> Option<&'static str> {
    Some(match (token, field) {
        ("t" | "token", "val") => "self.text()",
        ("t" | "token", "kind") => "self.token.kind",
        ("t" | "token", "line") => "self.line()",
        ("t" | "token", "col") => "self.column()",
        ("t" | "token", "pos") => "self.token.span().start",
        ("la", "val") => "self.la.text()",
        ("la", "kind") => "self.la.kind",
        ("la", "pos") => "self.la.span().start",
        _ => return None,
    })
}

/// All names that `words` may declare, and some more: it is better to be silent than wrong.
fn maybe_bound<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let mut names = Vec::new();
    for statement in words.split(|word| *word == ";") {
        // A pattern stands before `=>`, among the arguments of a macro such as `matches!`, or between the bars of a closure.
        let last_arrow = statement.windows(2).rposition(|pair| pair == ["=", ">"]);
        let has_macro = statement
            .windows(2)
            .any(|pair| pair[1] == "!" && foreign::is_name(pair[0]) && !is_without_patterns(pair[0]));
        let bars = statement.iter().position(|word| *word == "|").zip(statement.iter().rposition(|word| *word == "|"));
        let mut is_in_pattern = false;
        for (index, &word) in statement.iter().enumerate() {
            match word {
                "let" | "for" | "fn" | "const" | "static" | "use" => is_in_pattern = true,
                "=" | "in" => is_in_pattern = false,
                _ => {}
            }
            let is_member = matches!(statement[..index], [.., "."])
                || matches!(statement[index + 1..], [".", next, ..] if next != ".");
            let is_named_argument = matches!((&statement[..index], &statement[index + 1..]), ([.., ","], ["=", ..]));
            let is_between_bars = bars.is_some_and(|(first, last)| (first..last).contains(&index));
            let is_elsewhere = has_macro || is_named_argument || is_between_bars || last_arrow > Some(index);
            names.extend((!is_member && (is_in_pattern || is_elsewhere)).then_some(word));
        }
    }
    names
}

/// Whether `name!` is a macro that binds nothing, or no macro.
fn is_without_patterns(name: &str) -> bool {
    [
        "print",
        "println",
        "eprint",
        "eprintln",
        "format",
        "write",
        "writeln",
        "vec",
        "assert",
        "assert_eq",
        "if",
        "while",
    ]
    .contains(&name)
}
