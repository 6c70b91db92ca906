//! What to say about each mistake in the syntax of a grammar.

use std::ops::Range;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;

use super::generated::scanner::{Kind, Token};
use super::sections::is_section;
use super::strings::FALSE_QUOTES;
use super::syntax::{SetTerm, Sign, Spelled};
use crate::generator::grammar::{Bracket, quote_literal};

/// The code of a mistake whose meaning is certain, so that its definition can still be checked.
/// It becomes `syntax` before anyone sees it.
pub const MENDED: &str = "mended";

const OUTLINE: &str = "a grammar is written as\n  COMPILER Name\n  PRODUCTIONS\n    Name = … .\n  END Name.";

fn error(span: Range<usize>, message: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(span, message).with_code("syntax")
}

fn found(token: &Token) -> String {
    match token.kind {
        Kind::Eof => "the end of the file".into(),
        Kind::Action => "an action".into(),
        Kind::Definition => format!("the definition of `{}`", token.text()),
        _ => quote(token.text()),
    }
}

/// For what a word processor has saved.
pub fn document(text: &str) -> Option<Diagnostic> {
    let formats =
        [(r"{\rtf", "rich text (RTF)"), ("%PDF-", "a PDF file"), ("PK\x03\x04", "a zip archive or a Word file")];
    let (_, format) = formats.iter().find(|(start, _)| text.starts_with(start))?;
    Some(error(0..0, format!("this is {format}, not a grammar")).with_help("save the grammar as plain text"))
}

pub fn no_compiler(text: &str) -> Diagnostic {
    let start = text.len() - text.trim_start().len();
    let is_wrongly_cased =
        |line: &&str| line.trim_start().get(..9).is_some_and(|word| word.eq_ignore_ascii_case("compiler "));
    if let Some(line) = text.lines().find(is_wrongly_cased) {
        let at = line.trim_start().as_ptr().addr() - text.as_ptr().addr();
        return error(at..at + 8, "the keyword `COMPILER` is written in capitals");
    }
    let message = match text.contains('\0') {
        true => "this is a binary file, not a grammar",
        false if start == text.len() => "this file is empty",
        false => "this is not a Cocol grammar: it has no `COMPILER` line",
    };
    let others = "the `cocor` command also reads rules such as `A -> a A | b`, `<a> ::= …`, `a = … .` and `a : … ;`";
    error(start..start, message).with_help(format!("{OUTLINE}\n{others}"))
}

pub fn no_name(compiler: &Token) -> Diagnostic {
    error(compiler.span(), "`COMPILER` must be followed by the grammar's name").with_help(OUTLINE)
}

pub fn no_productions(place: Range<usize>) -> Diagnostic {
    error(place.start..place.start, "this grammar has no `PRODUCTIONS` section").with_help(OUTLINE)
}

pub fn no_heading(keyword: &str, definition: Range<usize>, reason: &str) -> Diagnostic {
    error(definition, format!("the heading `{keyword}` is missing before this definition")).with_note(reason)
}

pub fn text_after_end(text: &str, start: usize) -> Diagnostic {
    let mut warning = Diagnostic::warning(start..text.len(), "text after the end of the grammar is ignored");
    let is_rust =
        ["fn ", "impl", "struct ", "enum ", "pub ", "use ", "#["].iter().any(|item| text[start..].starts_with(item));
    warning.help = is_rust.then(|| "if these are Rust items for the parser, put the line `RUST` before them".into());
    warning.with_code("text-after-end")
}

pub fn misspelt_keyword(word: &Token, keyword: &str) -> Diagnostic {
    error(word.span(), format!("there is no section `{}`", word.text()))
        .with_code(MENDED)
        .with_help(format!("did you mean `{keyword}`?"))
}

pub fn unclosed(what: &str, opener: Range<usize>, closer: &str) -> Diagnostic {
    let error =
        error(opener, format!("this {what} is never closed")).with_label(format!("expected a matching `{closer}`"));
    match what {
        "comment" => error.with_note("comments nest, so each one inside needs its own end"),
        _ => error,
    }
}

pub fn unclosed_string(line: &str, at: usize, follows_name: bool) -> Diagnostic {
    let error = error(at..at + line.trim_end().len(), "this string is never closed");
    if line.contains(FALSE_QUOTES) {
        error.with_help("typographic quotes do not delimit a string: type straight quotes, \" or '")
    } else if line.contains("\\\"") || line.contains("\\'") {
        error.with_help("a backslash escapes the quote after it: write `\\\\` for a backslash itself")
    } else if follows_name && line.starts_with('\'') {
        error.with_help("a name in Cocol cannot have a prime: write `A1` for `A'`")
    } else {
        error.with_label("a string must end on the line where it begins")
    }
}

pub fn false_quotes(span: Range<usize>, value: &str) -> Diagnostic {
    Diagnostic::warning(span, "these typographic quotes are taken for straight ones")
        .with_code("notation")
        .with_note("word processors put these in place of straight quotes")
        .with_help(format!("write {}", quote_literal(value)))
}

pub fn bad_escape(escape: &str, at: usize) -> Diagnostic {
    error(at..at + escape.len(), format!("unknown escape {}", quote(escape))).with_help(
        r#"write `\\` for a backslash; the escapes are \\ \' \" \0 \a \b \f \n \r \t \v \x41 \u00e9 \u{1F600}"#,
    )
}

pub fn doubtful_escape(escape: &str, at: usize) -> Diagnostic {
    let (digits, span) = (&escape[2..], at..at + escape.len());
    let (message, help) = match u8::from_str_radix(digits, 8).ok().filter(|_| escape.starts_with("\\0")) {
        Some(code) => (
            format!("`{escape}` is no octal escape: it is `\\0` and then `{digits}`"),
            format!("write `\\u{code:04x}` for that character, or `\\u0000{digits}` for what this means now"),
        ),
        None => (
            format!("`{escape}` is one character, as `\\x` takes up to four digits"),
            format!(
                "write `\\u0{digits}` for that, or `\\u00{digits}` for `{}` and then `{}`",
                &escape[..4],
                &digits[2..]
            ),
        ),
    };
    Diagnostic::warning(span, message).with_code("doubtful-escape").with_help(help)
}

/// For a range such as `'A'..'z'`, whose ends are of different classes.
pub fn mixed_range(low: char, high: char, span: Range<usize>) -> Option<Diagnostic> {
    let classes = [('0', '9'), ('A', 'Z'), ('a', 'z')];
    let class = |c: char| classes.iter().position(|&(first, last)| (first..=last).contains(&c));
    let spanned = classes.get(class(low)?..=class(high)?).filter(|spanned| spanned.len() > 1)?;
    let signs = String::from_iter((low..=high).filter(char::is_ascii_punctuation));
    let parts =
        Vec::from_iter(spanned.iter().map(|(first, last)| format!("'{}'..'{}'", low.max(*first), high.min(*last))));
    let warning = Diagnostic::warning(span, format!("this range also holds the signs {signs}"));
    Some(
        warning
            .with_code("mixed-range")
            .with_help(format!("for letters and digits alone, write `{}`", parts.join(" + "))),
    )
}

pub fn wrong_sign(sign: &Token, right: &str, rule: &str) -> Diagnostic {
    error(sign.span(), format!("in Cocol {rule}, not `{}`", sign.text()))
        .with_code(MENDED)
        .with_label(format!("write `{right}`"))
}

pub fn small_end(end: &Token) -> Diagnostic {
    error(end.span(), "the keyword `END` is written in capitals").with_code(MENDED)
}

pub fn hyphenated(name: &Token) -> Diagnostic {
    error(name.span(), "a name in Cocol cannot have a hyphen")
        .with_code(MENDED)
        .with_help(format!("write {}, here and where it is used", quote(&name.text().replace('-', "_"))))
}

/// `span` is that of the colon and the type.
pub fn result_type(name: &Token, span: Range<usize>, text: &str) -> Diagnostic {
    let written = format!("{}<out value: {}>", name.text(), text[span.clone()][1..].trim());
    error(span, "a production has no type of its own")
        .with_code(MENDED)
        .with_help(format!("what it gives back is an attribute: write {}", quote(&written)))
}

pub fn no_such_character(number: &Token) -> Diagnostic {
    error(number.span(), format!("no character has the code {}", quote(number.text())))
}

pub fn not_a_set(token: &Token) -> Diagnostic {
    error(token.span(), format!("expected a character set, found {}", found(token)))
        .with_help("a set is a string, a range such as 'a'..'z', CHR(n), ANY or an earlier set, joined by `+` and `-`")
}

/// For a set that is written as `"a-z"`, `"a..z"` or `'a' - 'z'`.
pub fn false_range(terms: &[(Sign, SetTerm)]) -> Option<Diagnostic> {
    terms.iter().enumerate().find_map(|(index, term)| {
        let (text, span) = match (&terms[..index], term) {
            ([.., (_, SetTerm::Members(low))], (Sign::Minus, SetTerm::Members(high))) => {
                (format!("{}-{}", low.text, high.text), low.span.to(high.span))
            }
            (_, (_, SetTerm::Members(members))) => (members.text.replace("..", "-"), members.span),
            _ => return None,
        };
        let range = ["a-z", "A-Z", "0-9", "a-f", "A-F", "1-9"]
            .into_iter()
            .find(|range| text.trim_start_matches('[').starts_with(range))?;
        let warning = Diagnostic::warning(span, "this is no range, and holds only the characters that are written");
        Some(warning.with_code("not-a-range").with_help(format!("write `'{}'..'{}'`", &range[..1], &range[2..])))
    })
}

pub fn not_a_factor(token: &Token) -> Diagnostic {
    unexpected(token.text(), token.span())
}

/// For a sign that means nothing where it stands in an expression.
pub fn unexpected(text: &str, span: Range<usize>) -> Diagnostic {
    let quote_it = format!("to match this text, put it in quotes: {}", quote_literal(text));
    let help = match text {
        "*" => format!("for a repetition write `{{ x }}`; {quote_it}"),
        "+" => format!("for one or more write `x {{ x }}`; {quote_it}"),
        "?" => format!("for an option write `[ x ]`; {quote_it}"),
        "!" => format!("for what must not come next write `NOT x`; {quote_it}"),
        "&" => format!("for what must come next write `NEXT x`; {quote_it}"),
        ".." => "a range belongs in CHARACTERS: declare a set there, and use its name in a token".into(),
        "=>" => format!("an action is written `(. … .)`; {quote_it}"),
        ".)" => "there is no action here to close: one opens with `(.`".into(),
        _ if text.starts_with('{') => {
            "only tokens and parts have counts: write the symbol that many times, or `{ x }` for any number".into()
        }
        _ if text.starts_with('<') && text.len() > 1 => {
            "attributes go straight after a nonterminal, and its name is written without angle brackets".into()
        }
        _ => quote_it,
    };
    error(span, format!("unexpected {}", quote(text))).with_help(help)
}

pub fn overrides_and_adds(sign: &Token) -> Diagnostic {
    error(sign.span(), "`OVERRIDE` replaces a definition, but `|=` adds to it")
        .with_help("write `=`, or remove `OVERRIDE`")
}

/// An error of the parser, with the headings that only the lexer can tell spelled as they are typed.
pub fn reworded(text: &str, mut error: Diagnostic) -> Diagnostic {
    const HEADINGS: &str = "`CONTEXT`, `PRECEDENCE`, `PARTS`, `LAYOUT`, `PHRASES`, `GOALS`, `INCLUDE`";
    const UNLISTED: [&str; 6] = ["override", "arguments", "comma", "count", "label", "tag"];
    for list in error.notes.iter_mut().filter(|note| note.starts_with("expected ")) {
        *list = list.replace("contextual, precedence, parts, layout, phrases, goals, include", HEADINGS);
        *list = UNLISTED.iter().fold(list.clone(), |list, kind| list.replace(&format!(" {kind},"), ""));
    }
    let before_bracket = text.get(..error.span.start).and_then(|before| before.trim_end().strip_suffix('('));
    let is_before_bracket = |word: &&str| before_bracket.is_some_and(|before| before.ends_with(word));
    if let Some(word) = ["LOOKAHEAD", "PREFER"].into_iter().find(is_before_bracket) {
        error.help = Some(format!("`{word}` takes no count or other argument: cocor finds out how far to look"));
    }
    if text.get(..error.span.start).is_some_and(|before| before.trim_end().ends_with("INCLUDE")) {
        error.notes.clear();
        error.help = Some("the name of a file goes in quotes: `INCLUDE \"Base.atg\"`".into());
    }
    error
}

pub fn unclosed_bracket(bracket: Bracket, open: &Token, next: &Token) -> Diagnostic {
    let (opener, closer) = bracket.delimiters();
    let error = error(open.span(), format!("this `{opener}` is never closed")).with_related(
        next.span(),
        format!("expected `{closer}` before {}", if next.kind == Kind::Eof { "the end" } else { "this" }),
    );
    match next.kind {
        Kind::Dot => {
            error.with_help(format!("add `{closer}`; to match a bracket or a period in the input, put it in quotes"))
        }
        _ => error,
    }
}

pub fn no_equals(name: &Spelled, last: &Token, next: &Token) -> Diagnostic {
    let end = last.span().end;
    let mut error =
        error(end..end, format!("the production for {} needs `=` before its right-hand side", quote(&name.text)));
    let is_like_parameters = next.kind == Kind::LeftParen && next.span().start == name.span.end;
    error.help = is_like_parameters
        .then(|| "parameters are names between commas, as in `List(Item, Separator)`; attributes go in `< >`".into());
    error.with_label("add `=` here")
}

pub fn missing_period(name: &Token, end: usize, next: &Token) -> Diagnostic {
    error(end..end, format!("the definition of {} must end with a period", quote(name.text())))
        .with_code(MENDED)
        .with_label("add `.` here")
        .with_related(
            next.span(),
            if matches!(next.kind, Kind::Override | Kind::Definition) {
                "the next definition begins here"
            } else {
                "before this"
            },
        )
}

pub fn not_a_period(name: &Spelled, next: &Token) -> Diagnostic {
    let name = quote(&name.text);
    match next.text() {
        closer @ (")" | "]" | "}") => error(next.span(), format!("this `{closer}` has no opening bracket"))
            .with_help(format!("to match it in the input, put it in quotes: \"{closer}\"")),
        _ if matches!(next.kind, Kind::String | Kind::Ident | Kind::Chr) || matches!(next.text(), "|" | ",") => {
            error(next.span(), format!("expected `+`, `-` or `.` in the definition of {name}, found {}", found(next)))
                .with_help("character sets are joined with `+`; sequences and alternatives belong in TOKENS")
        }
        _ => error(next.span(), format!("expected `.` to end the definition of {name}, found {}", found(next))),
    }
}

pub fn unfinished_level(last: &Token, next: &Token) -> Diagnostic {
    let end = last.span().end;
    match is_section(next.kind) {
        true => error(end..end, "this line must end with a period").with_label("add `.` here"),
        false => error(next.span(), format!("expected a token or `.`, found {}", found(next))).with_help(
            "a line of this section is a word and its tokens, with nothing between them: `LEFT \"+\" \"-\".`",
        ),
    }
}

pub fn not_a_production(last: &Token, next: &Token) -> Diagnostic {
    if next.kind == Kind::Eof {
        let end = last.span().end;
        return error(end..end, "the grammar is not finished")
            .with_help("its last line is `END Name.`, with the name after `COMPILER`");
    }
    let error = error(next.span(), format!("expected a production or `END`, found {}", found(next)));
    if is_section(next.kind) {
        error.with_help("`PRODUCTIONS` is the last section: move this one before it")
    } else if next.text().starts_with(['#', '%', ';']) || next.text() == "-" {
        error.with_help("a comment is written `/* … */`, or `// …` to the end of the line")
    } else if next.text().starts_with('<') {
        error.with_help("a nonterminal is written without angle brackets")
    } else if last.kind == Kind::Dot {
        error
            .with_related(last.span(), "this period ends the production")
            .with_help("remove the period, or put it in quotes to match a period in the input")
    } else {
        error
    }
}
