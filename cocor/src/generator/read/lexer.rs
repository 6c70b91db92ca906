//! Takes a grammar's text and gives its tokens, for one guess at its dialect.
//!
//! Names, numbers and punctuation come from the generated scanner. Strings, comments and host code
//! differ between dialects, so they are found here.

use cocor_runtime::Diagnostic;

use super::generated::scanner::{Kind, Scanner, Token};
use super::host_text::{self, Code, is_word_byte, nested_comment_length};
use super::mistakes;
use super::sections::{lists_tokens, looks_like_definition, past_comments, section_at, starts_line, word_at};
use super::strings::{Backslash, FALSE_QUOTES};
use crate::generator::grammar::{Fixity, Host, HostLanguage, Span};

/// With this many errors the text is hardly a grammar, and reading on only costs time.
const MOST_ERRORS: usize = 100;

/// How a grammar is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    pub language: HostLanguage,
    pub backslash: Backslash,
}

#[derive(Default)]
pub struct Lexed<'a> {
    pub dialect: Dialect,
    pub tokens: Vec<Token<'a>>,
    pub directives: Vec<Host>,
    /// The Rust after the grammar's end.
    pub trailer: Option<Host>,
    /// Cocol's own pragmas and comments that lie inside `code` tokens.
    pub blanks: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
    /// These say nothing about which dialect fits.
    pub warnings: Vec<Diagnostic>,
    /// Whether the text has `IGNORE CASE` or a `(* *)` comment, as only classic grammars do.
    pub is_classic: bool,
    /// Whether reading stopped early, so that the tokens are not worth parsing.
    pub is_abandoned: bool,
}

pub fn lex(text: &str, dialect: Dialect) -> Lexed<'_> {
    let lexed = Lexed { dialect, ..Lexed::default() };
    let mut lexer = Lexer {
        text,
        at: 0,
        lexed,
        name: "",
        section: Kind::Compiler,
        indent: 0,
        if_is_a_name: false,
        stray_angles: 0,
    };
    lexer.lexed.is_abandoned = lexer.read_file().is_none();
    lexer.lexed
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    lexed: Lexed<'a>,
    /// The grammar's name.
    name: &'a str,
    /// The keyword of the current section.
    section: Kind,
    /// The indentation of the current definition.
    indent: usize,
    if_is_a_name: bool,
    /// How many `<` have opened nothing. The search for a `>` is long each time.
    stray_angles: usize,
}

impl<'a> Lexer<'a> {
    fn read_file(&mut self) -> Option<()> {
        let text = self.text;
        let is_start = |at: usize, _| {
            let rest = text[at..].strip_prefix("COMPILER");
            rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_whitespace() || c == '/'))
        };
        self.read_code(is_start)?;
        if self.at == text.len() {
            self.lexed.diagnostics.push(mistakes::no_compiler(text));
            return None;
        }
        self.push(Kind::Compiler, self.at + "COMPILER".len());
        self.skip_trivia();
        match Scanner::at(text, self.at).next() {
            Some(name) if name.kind == Kind::Ident || name.kind == Kind::Names => {
                self.name = name.text();
                self.push(Kind::Ident, name.span().end);
            }
            _ => {
                self.lexed.diagnostics.push(mistakes::no_name(&self.lexed.tokens[self.lexed.tokens.len() - 1]));
                return None;
            }
        }
        self.read_code(|at, depth| (depth == 0 || starts_line(text, at)) && section_at(text, at).is_some())?;
        if self.at == text.len() {
            self.lexed
                .diagnostics
                .push(mistakes::no_productions(self.lexed.tokens[self.lexed.tokens.len() - 1].span()));
            return None;
        }
        while self.skip_trivia() && !self.has_ended() {
            self.read_token();
            if self.lexed.diagnostics.len() >= MOST_ERRORS {
                return None;
            }
        }
        if word_at(text, self.at) == "RUST"
            && text[self.at..].lines().next().is_some_and(|line| past_comments(&line[4..]).is_empty())
        {
            let span = Span { start: self.at + "RUST".len(), end: text.len() };
            self.lexed.trailer = Some(Host { text: text[span.range()].into(), span });
        } else if self.at < text.len() {
            self.lexed.diagnostics.push(mistakes::text_after_end(text, self.at));
        }
        Some(())
    }

    fn has_ended(&self) -> bool {
        matches!(&self.lexed.tokens[..], [.., end, _, period] if end.kind == Kind::End && period.kind == Kind::Dot)
    }

    fn follows_period(&self) -> bool {
        self.lexed.tokens.last().is_some_and(|last| last.kind == Kind::Dot)
    }

    fn push(&mut self, kind: Kind, end: usize) {
        self.lexed.tokens.push(Token::new(kind, self.text, self.at..end));
        self.at = end;
    }

    /// Reads host code up to a word for which `ends`, given its place and depth in brackets, holds.
    fn read_code(&mut self, ends: impl Fn(usize, usize) -> bool) -> Option<()> {
        let (text, bytes, start) = (self.text, self.text.as_bytes(), self.at);
        let mut code = Code::new(text, start, self.lexed.dialect.language);
        let (mut depth, mut has_code, mut end) = (0_usize, false, text.len());
        while let Some(at) = code.next() {
            let may_be_cocol = || depth == 0 && (!has_code || starts_line(text, at));
            let cocol_length = match bytes[at] {
                b'$' if may_be_cocol() => self.read_directive(at),
                b'(' if bytes[at..].starts_with(b"(*") && may_be_cocol() && !has_code => {
                    self.lexed.is_classic = true;
                    nested_comment_length(&bytes[at..], b"(*", b"*)")
                }
                _ => None,
            };
            if let Some(length) = cocol_length {
                self.lexed.blanks.push((at..at + length).into());
                code.at = at + length;
                continue;
            }
            match bytes[at] {
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth = depth.saturating_sub(1),
                byte if byte.is_ascii_alphabetic() && (at == 0 || !is_word_byte(bytes[at - 1])) && ends(at, depth) => {
                    end = at;
                    break;
                }
                _ => {}
            }
            has_code |= !bytes[at].is_ascii_whitespace();
        }
        if let Some(open) = code.unclosed_comment {
            self.lexed.diagnostics.push(mistakes::unclosed("comment", open..open + 2, closer_of(&text[open..])));
            return None;
        }
        if has_code {
            self.push(Kind::Code, end);
        }
        self.at = end;
        Some(())
    }

    /// Records the `$` pragma at `at`, if there is one, and gives its length.
    fn read_directive(&mut self, at: usize) -> Option<usize> {
        let rest = &self.text[at + 1..];
        let letters = word_at(rest, 0).len();
        let value = rest[letters..].strip_prefix('=').map(|value| value.split(char::is_whitespace).next());
        let length = letters + value.flatten().map_or(0, |value| 1 + value.len());
        let is_whole = rest[length..].chars().next().is_none_or(|c| c.is_whitespace() || "/(".contains(c));
        (letters > 0 && is_whole).then(|| {
            self.lexed.directives.push(Host { text: rest[..length].into(), span: (at + 1..at + 1 + length).into() });
            length + 1
        })
    }

    /// Skips white space, comments and pragmas. Tells whether any text is left.
    fn skip_trivia(&mut self) -> bool {
        loop {
            let rest = self.text[self.at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            self.at = self.text.len() - rest.len();
            let length = match rest.as_bytes() {
                [b'/', b'/', ..] => rest.find('\n').or(Some(rest.len())),
                [b'/' | b'(', b'*', ..] => {
                    self.lexed.is_classic |= rest.starts_with('(');
                    let length =
                        nested_comment_length(rest.as_bytes(), &rest.as_bytes()[..2], closer_of(rest).as_bytes());
                    if length.is_none() && self.lexed.diagnostics.len() < MOST_ERRORS {
                        self.give_up_on("comment", 2, closer_of(rest));
                        continue;
                    }
                    length
                }
                [b'$', ..] => self.read_directive(self.at),
                _ => None,
            };
            match length {
                Some(length) => self.at += length,
                None => return !rest.is_empty(),
            }
        }
    }

    /// Reports that what opens here never closes, and goes on where the next definition seems to be.
    fn give_up_on(&mut self, what: &str, opener: usize, closer: &str) {
        self.lexed.diagnostics.push(mistakes::unclosed(what, self.at..self.at + opener, closer));
        let line_starts = self.text[self.at..].match_indices('\n').map(|(at, _)| self.at + at + 1);
        let mut resumes = line_starts.filter(|&start| {
            let indent = self.text[start..].bytes().take_while(|byte| b" \t".contains(byte)).count();
            let at = start + indent;
            section_at(self.text, at).is_some()
                || self.is_last_end(at)
                || (indent <= self.indent || what == "comment") && looks_like_definition(self.text, at)
        });
        self.at = resumes.next().unwrap_or(self.text.len());
    }

    /// Whether the `END` of the grammar is at `at`, rather than a keyword that lacks its quotes.
    fn is_last_end(&self, at: usize) -> bool {
        word_at(self.text, at) == "END" && {
            let rest = self.text[at + 3..].trim_start();
            let name = word_at(rest, 0);
            name == self.name && rest[name.len()..].trim_start().starts_with('.') || !rest.contains("END")
        }
    }

    fn read_token(&mut self) {
        let (text, at, language) = (self.text, self.at, self.lexed.dialect.language);
        let rest = &text[at..];
        let follows_name = self.lexed.tokens.last().is_some_and(|last| last.kind == Kind::Ident);
        let touches =
            |kind: Kind| self.lexed.tokens.last().is_some_and(|last| last.kind == kind && last.span().end == at);
        let follows_arguments = self.section == Kind::Productions && touches(Kind::RightParen);
        if rest.starts_with(['"', '\'']) || rest.starts_with(FALSE_QUOTES) {
            self.read_string();
        } else if rest.starts_with("(.") {
            match host_text::action_end(text, at, language) {
                Some(end) => self.push(Kind::Action, end),
                None => self.give_up_on("action", 2, ".)"),
            }
        } else if rest.starts_with('<') && self.stray_angles < MOST_ERRORS {
            match host_text::attributes_end(text, at, language) {
                Some(end) if follows_name || follows_arguments || !text[at..end].contains(['\n', '"', '|']) => {
                    self.push(Kind::Attributes, end)
                }
                None if follows_name && !rest.starts_with("< ") => {
                    let is_dotted = rest.starts_with("<.");
                    self.give_up_on("attribute list", 1 + usize::from(is_dotted), if is_dotted { ".>" } else { ">" });
                }
                _ => {
                    self.stray_angles += 1;
                    self.push(Kind::Stray, at + 1);
                }
            }
        } else if let Some(sign) = ["::=", ":=", "-->", "->", "=>", ".)"].iter().find(|sign| rest.starts_with(**sign)) {
            self.push(Kind::Stray, at + sign.len());
        } else if let Some(end) = self.count_end() {
            self.push(if self.section == Kind::Productions { Kind::Stray } else { Kind::Count }, end);
        } else if let Some(end) = self.tag_end() {
            self.push(Kind::Tag, end);
        } else if let Some(token) = Scanner::at(text, at).next() {
            self.read_plain(token);
        }
    }

    /// The end of `{4}` or `{1,6}`. In `x { 4 }` it is more likely that the digit lacks its quotes.
    fn count_end(&self) -> Option<usize> {
        let rest = self.text[self.at..].strip_prefix('{')?;
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',' || c == ' ');
        let inside = &rest[..rest.len() - after.len()];
        let is_spaced = inside.starts_with(' ') && self.text[..self.at].ends_with(char::is_whitespace);
        let is_count = after.starts_with('}') && inside.contains(|c: char| c.is_ascii_digit()) && !is_spaced;
        is_count.then_some(self.at + inside.len() + "{}".len())
    }

    fn tag_end(&self) -> Option<usize> {
        let is_tag = self.section == Kind::Productions && self.text[self.at..].starts_with('#');
        let name = is_tag.then(|| Scanner::at(self.text, self.at + 1).next())??;
        (name.kind == Kind::Ident && name.span().start == self.at + 1).then_some(name.span().end)
    }

    /// Whether the name that ends at `end` names a child. A colon after a production's own name is a mistake.
    fn is_label(&self, end: usize) -> bool {
        let is_head = |last: &Token| matches!(last.kind, Kind::Dot | Kind::Productions) || last.text() == ";";
        let rest = self.text[end..].strip_prefix(':').filter(|_| self.section == Kind::Productions);
        rest.is_some_and(|rest| !rest.starts_with([':', '='])) && !self.lexed.tokens.last().is_some_and(is_head)
    }

    fn read_plain(&mut self, token: Token<'a>) {
        let (text, end) = (self.text, token.span().end);
        let after = past_comments(&text[end..]);
        let is_defined = after.starts_with('=') || after.starts_with("|=");
        if starts_line(text, self.at) && looks_like_definition(text, self.at) {
            self.indent = text[..self.at].bytes().rev().take_while(|byte| b" \t".contains(byte)).count();
        }
        let kind = match token.kind {
            Kind::Ident if self.is_label(end) => return self.push(Kind::Label, end + 1),
            Kind::Ident if token.text() == "IF" && after.starts_with('(') && !after.starts_with("(.") => {
                if self.section == Kind::Productions && !self.if_is_a_name {
                    let open = text.len() - after.len();
                    return match host_text::condition_end(text, open, self.lexed.dialect.language) {
                        Some(end) => self.push(Kind::Resolver, end),
                        None => self.give_up_on("resolver", open + 1 - self.at, ")"),
                    };
                }
                Kind::Ident
            }
            Kind::Ignore if word_at(after, 0) == "CASE" => {
                self.lexed.is_classic = true;
                return self.push(Kind::Ignorecase, text.len() - after.len() + "CASE".len());
            }
            Kind::Ident
                if matches!(token.text(), "PRECEDENCE" | "PARTS" | "LAYOUT" | "PHRASES" | "GOALS" | "INCLUDE") =>
            {
                section_at(text, self.at)
                    .filter(|_| self.begins_section(token.text()))
                    .map_or(Kind::Ident, |(kind, _)| kind)
            }
            Kind::Ident if self.section != Kind::Productions && section_at(text, self.at).is_some() => {
                let (kind, keyword) = section_at(text, self.at).unwrap_or((Kind::Ident, ""));
                self.lexed.diagnostics.push(mistakes::misspelt_keyword(&token, keyword));
                kind
            }
            // Each of these words is reserved in some dialects only.
            Kind::Names | Kind::Terminals | Kind::Ignorecase if is_defined || self.section == Kind::Productions => {
                Kind::Ident
            }
            Kind::Context
                if lists_tokens(after)
                    && self.section != Kind::Productions
                    && (starts_line(text, self.at) || self.follows_period() || !self.is_in_definition()) =>
            {
                Kind::Contextual
            }
            Kind::Chr if !after.starts_with('(') => Kind::Ident,
            Kind::From | Kind::To | Kind::Nested if self.section != Kind::Comments => Kind::Ident,
            Kind::End if !self.is_last_end(self.at) => Kind::Ident,
            Kind::Invalid => Kind::Stray,
            kind => kind,
        };
        self.if_is_a_name |= token.text() == "IF" && is_defined;
        if super::sections::is_section(kind) {
            self.section = kind;
        }
        self.push(kind, end);
    }

    fn is_in_definition(&self) -> bool {
        let is_sign = |kind: Kind| matches!(kind, Kind::Equal | Kind::Adds);
        let is_boundary = |kind: Kind| super::sections::is_section(kind) || kind == Kind::Dot || is_sign(kind);
        self.lexed.tokens.iter().rfind(|token| is_boundary(token.kind)).is_some_and(|token| is_sign(token.kind))
    }

    /// Whether `word`, which looks like a heading, is one. It is not reserved, so it may be a set's name inside a
    /// definition, or a token's that has none.
    fn begins_section(&self, word: &str) -> bool {
        let is_used = || {
            let productions = self.text[self.at..].split_once("PRODUCTIONS").map_or("", |(_, productions)| productions);
            let mut code = Code::new(productions, 0, self.lexed.dialect.language);
            let is_word =
                |at: usize| word_at(productions, at) == word && !is_word_byte(productions.as_bytes()[at.max(1) - 1]);
            code.any(|at| productions.as_bytes()[at] == word.as_bytes()[0] && is_word(at))
        };
        let may_be_token = matches!(self.section, Kind::Tokens | Kind::Terminals);
        let first = word_at(past_comments(&self.text[self.at + word.len()..]), 0);
        let is_declared =
            || self.lexed.tokens.iter().skip(2).any(|token| token.kind == Kind::Ident && token.text() == word);
        let is_plain = match word {
            "INCLUDE" if self.section != Kind::Compiler && is_declared() => return false,
            "INCLUDE" => true,
            "PRECEDENCE" => Fixity::ALL.iter().any(|fixity| fixity.word() == first),
            _ => self.section != Kind::Productions,
        };
        (is_plain || self.section != Kind::Productions && starts_line(self.text, self.at))
            && !(self.is_in_definition() || may_be_token && is_used())
    }

    fn read_string(&mut self) {
        let (rest, at, backslash) = (&self.text[self.at..], self.at, self.lexed.dialect.backslash);
        let Some(length) = backslash.string_length(rest) else {
            let line = rest.split('\n').next().unwrap_or(rest);
            self.lexed.diagnostics.push(mistakes::unclosed_string(
                line,
                at,
                self.text[..at].ends_with(char::is_alphanumeric),
            ));
            self.at += line.len();
            return;
        };
        if rest.starts_with(FALSE_QUOTES) {
            self.lexed.warnings.push(mistakes::false_quotes(at..at + length, &backslash.value(&rest[..length]).0));
        } else if rest[..length].contains('\\')
            && let Some(bad) = backslash.value(&rest[..length]).1
        {
            self.lexed.diagnostics.push(mistakes::bad_escape(&rest[bad.clone()], at + bad.start));
        } else if let Some(doubtful) = backslash.doubtful_escape(&rest[..length]) {
            self.lexed.warnings.push(mistakes::doubtful_escape(&rest[doubtful.clone()], at + doubtful.start));
        }
        self.push(Kind::String, at + length);
    }
}

fn closer_of(comment: &str) -> &'static str {
    if comment.starts_with('(') { "*)" } else { "*/" }
}
