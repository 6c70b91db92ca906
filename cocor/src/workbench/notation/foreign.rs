//! Names the notations of other tools. They look much like EBNF, but mean something else, so none is read.

use cocor_runtime::Diagnostic;

use super::cursor::{C_COMMENTS, Cursor};
use super::frame::Frame;
use super::heads::head_at;
use super::page::lines;

struct Tool {
    /// With its article.
    name: &'static str,
    endings: &'static [&'static str],
    /// The sign of its rules, if it is one of the plain notations' too.
    sign: &'static str,
    /// The offset of something that only this notation has.
    find: fn(&str) -> Option<usize>,
    difference: &'static str,
}

const TOOLS: [Tool; 5] = [
    Tool {
        name: "a LALRPOP grammar",
        endings: &[".lalrpop"],
        sign: "",
        find: |text| {
            line_where(text, |line| {
                line.strip_prefix("grammar")
                    .is_some_and(|rest| rest.starts_with([';', '<', '(']) && rest.ends_with(';'))
            })
        },
        difference: "it has macros, and Rust's types and patterns among its symbols",
    },
    Tool {
        name: "an ANTLR grammar",
        endings: &[".g4"],
        sign: ":",
        find: antlr,
        difference: "its rules for tokens are regular expressions, and the order of its alternatives settles choices",
    },
    Tool {
        name: "a pest grammar",
        endings: &[".pest"],
        sign: "=",
        find: pest,
        difference: "its choices are ordered, and its braces do not repeat",
    },
    Tool {
        name: "a grammar in ABNF",
        endings: &[".abnf"],
        sign: "=",
        find: abnf,
        difference: "it chooses with `/`, puts `*` before what it repeats, and ignores the case of letters",
    },
    Tool {
        name: "a parsing expression grammar (PEG)",
        endings: &[".peg", ".pegjs", ".peggy"],
        sign: "=",
        find: peg,
        difference: "its choices are ordered",
    },
];

/// The error for a text that is in such a notation, by its content or by the name of its file.
pub fn refusal(name: &str, text: &str) -> Option<Diagnostic> {
    let name = name.to_lowercase();
    let is_named = |tool: &&Tool| {
        tool.endings.iter().any(|ending| name.ends_with(ending))
            && Frame::with_plain_sign(text).is_none_or(|frame| frame.sign == tool.sign || tool.sign.is_empty())
    };
    let is_yacc = text.lines().any(|line| line.starts_with("%%"));
    let by_content = || TOOLS.iter().filter(|_| !is_yacc).find_map(|tool| Some((tool, (tool.find)(text)?)));
    let (tool, at) =
        TOOLS.iter().find(is_named).map(|tool| (tool, (tool.find)(text).unwrap_or(0))).or_else(by_content)?;
    let line = at..at + text[at..].lines().next().unwrap_or_default().trim_end().len();
    Some(
        Diagnostic::error(line, format!("this is {}, which cocor does not read", tool.name))
            .with_code("syntax")
            .with_note(format!("it would be misread as EBNF: {}", tool.difference))
            .with_help("write the rules in EBNF, as `list = item { \",\" item } .`, or with arrows"),
    )
}

fn line_where(text: &str, holds: impl Fn(&str) -> bool) -> Option<usize> {
    lines(text).find(|(_, line)| holds(line.trim())).map(|(at, line)| at + line.len() - line.trim_start().len())
}

/// The line without its strings and its comment.
fn bare(line: &str) -> String {
    let (mut bare, mut cursor) = (String::new(), Cursor::new(line, &[("//", "\n"), ("/*", "*/"), ("(*", "*)")]));
    while let Some(c) = cursor.rest().chars().next() {
        let at = cursor.at;
        if cursor.skip().is_empty() || cursor.at > at {
            bare.push(' ');
        } else if !bare.ends_with(char::is_alphanumeric) && matches!(cursor.string(), Ok(Some(_))) {
            bare.push('"');
        } else {
            bare.push(c);
            cursor.at += c.len_utf8();
        }
    }
    bare
}

fn antlr(text: &str) -> Option<usize> {
    let mut cursor = Cursor::new(text, &C_COMMENTS);
    let at = text.len() - cursor.skip().len();
    _ = cursor.take("lexer ") || cursor.take("parser ");
    let has_header = cursor.take("grammar ") && cursor.name(".").is_some() && cursor.take(";");
    let is_lexer_rule = |line: &str| {
        line.strip_prefix("fragment ").is_some_and(|rest| head_at(rest, 0).is_some_and(|head| head.sign == ":"))
            || head_at(line, 0).is_some_and(|head| head.sign == ":")
                && ["-> skip", "-> channel("].iter().any(|command| line.contains(command))
    };
    has_header.then_some(at).or_else(|| line_where(text, is_lexer_rule))
}

fn pest(text: &str) -> Option<usize> {
    let body = |line: &str| head_at(line, 0).filter(|head| head.sign == "=").map(|head| bare(&line[head.end..]));
    let is_braced = |body: String| body.trim_start().trim_start_matches(['_', '@', '$', '!']).starts_with('{');
    let is_telling =
        |line: &str| bare(line).contains('~') || body(line).is_some_and(|body| !body.trim_start().starts_with('{'));
    let mut bodies = text.lines().filter_map(|line| body(line.trim())).peekable();
    (bodies.peek().is_some() && bodies.all(is_braced)).then(|| line_where(text, is_telling))?
}

/// Whether `/` stands between things as a choice would, in a text that has no `|` for that.
fn slash(text: &str) -> Option<usize> {
    let code = |line: &str| bare(line).split(';').next().unwrap_or_default().to_owned();
    let has = |signs: &[char]| text.lines().any(|line| code(line).contains(signs));
    (has(&['"']) && !has(&['|'])).then(|| line_where(text, |line| format!(" {} ", code(line)).contains(" / ")))?
}

fn abnf(text: &str) -> Option<usize> {
    let is_telling = |line: &str| {
        let code = bare(line);
        let is_value = |word: &str| {
            ["%x", "%d", "%b"]
                .iter()
                .any(|base| word.strip_prefix(base).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())))
        };
        let is_repetition = |word: &str| {
            let rest = word.strip_prefix("1*").or(word.strip_prefix('*'));
            rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '('))
        };
        head_at(line, 0).is_some_and(|head| line[head.end..].starts_with("/ "))
            || !text.contains('|')
                && code
                    .split_whitespace()
                    .any(|word| is_value(word) || is_repetition(word) && (word.len() > 4 || text.contains('"')))
    };
    Frame::of(text).filter(|frame| frame.sign == "=" && !frame.is_terminated)?;
    line_where(text, is_telling).or_else(|| slash(text).filter(|_| !text.contains('\'')))
}

fn peg(text: &str) -> Option<usize> {
    let is_rule = |line: &str| head_at(line, 0).is_some_and(|head| ["<-", "←"].contains(&head.arrow));
    line_where(text, is_rule).filter(|_| slash(text).is_some())
}
