//! Takes C and gives its lines, as lexemes with their classes.

use cocor_runtime::Diagnostic;

include!(concat!(env!("OUT_DIR"), "/c.rs"));

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Class {
    Name,
    Number,
    Quoted,
    Comment,
    /// A keyword that a statement depends on, such as `if`.
    Control,
    Keyword,
    TypeWord,
    Open,
    Close,
    BlockOpen,
    BlockClose,
    #[default]
    Punctuation,
    Field,
    Monadic,
    Diadic,
    /// A space next to it could change the meaning, so its line keeps the spaces that it has.
    Awkward,
    /// No lexeme of C. It may stand only where the preprocessor can skip it.
    Invalid,
    /// What the layout makes of some operators, by their neighbours.
    Postfix,
}

#[derive(Clone, Copy)]
pub struct Lexeme<'src> {
    pub token: Token<'src>,
    pub class: Class,
}

#[derive(Default)]
pub struct Line<'src> {
    pub lexemes: Vec<Lexeme<'src>>,
    /// Which lexeme is the `#` of a directive.
    pub directive: Option<usize>,
}

pub fn read(text: &str) -> (Vec<Line<'_>>, Vec<Diagnostic>) {
    parse_tokens(text, tokens(text), ()).into_parts()
}

/// No regular expression finds the end of a raw string, which repeats the tag that it began with.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut scanner = Scanner::new(text);
    std::iter::from_fn(move || {
        let token = scanner.next()?;
        let (kind, end) = match token.kind {
            Kind::OpenComment => (Kind::OpenComment, text.len()),
            Kind::RawString => {
                let tag = token.text().trim_end_matches('(').rsplit('"').next().unwrap_or_default();
                let length = text[token.span().end..].find(&format!("){tag}\"")).map(|at| at + tag.len() + 2);
                length.map_or((Kind::OpenQuote, text.len()), |length| (Kind::RawString, token.span().end + length))
            }
            _ => return Some(token),
        };
        scanner = Scanner::at(text, end);
        Some(Token::new(kind, text, token.span().start..end))
    })
}

impl<'src> Parser<'src> {
    fn add(&mut self, line: &mut Line<'src>, class: Class) {
        if self.token.kind == Kind::OpenComment {
            let start = self.token.span().start;
            self.error_at(start..start + 2, "this comment is never closed");
        }
        line.lexemes.push(Lexeme { token: self.token, class });
    }
}
