//! Decides what each operator is, and whether a space comes before each lexeme.

use crate::nesting::Opener;
use crate::parser::{Class, Kind, Lexeme, Scanner};

/// What the current statement seems to be. Only this tells `size_t *n` from `size * n`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Statement {
    #[default]
    Fresh,
    OneName,
    Declaration,
    Expression,
}

/// What is known of the lexemes so far. Comments do not count.
#[derive(Clone, Copy, Default)]
pub struct Context<'src> {
    last: Option<Lexeme<'src>>,
    ends_operand: bool,
    statement: Statement,
    /// How many `?` wait for their `:`.
    questions: usize,
}

impl<'src> Context<'src> {
    pub fn last_class(&self) -> Class {
        self.last.map(|last| last.class).unwrap_or_default()
    }

    /// The first of `rest`, with the class that it has here, inside `opener`.
    pub fn classify(&self, rest: &[Lexeme<'src>], opener: Opener) -> Lexeme<'src> {
        let is_declarator = matches!(self.statement, Statement::OneName | Statement::Declaration)
            && !matches!(opener, Opener::Bracket(Kind::LeftBracket, _));
        let is_abstract = || {
            let after = rest.iter().take(8).map(|lexeme| lexeme.token.kind).find(|&kind| kind != Kind::Star);
            matches!(after, Some(Kind::RightParen | Kind::Comma))
        };
        let class = match rest[0].token.kind {
            Kind::Star if is_declarator || is_abstract() => Class::Monadic,
            Kind::Star | Kind::Ampersand | Kind::Plus | Kind::Minus if !self.ends_operand => Class::Monadic,
            Kind::PlusPlus | Kind::MinusMinus if self.ends_operand => Class::Postfix,
            Kind::Colon if self.questions > 0 || self.statement == Statement::Declaration => Class::Diadic,
            _ => rest[0].class,
        };
        Lexeme { class, ..rest[0] }
    }

    /// `opener` is what was open before `lexeme`.
    pub fn note(&mut self, lexeme: Lexeme<'src>, opener: Opener, is_outermost: bool) {
        let (kind, before) = (lexeme.token.kind, self.last);
        let ends_head = lexeme.class == Class::Close && matches!(opener, Opener::Bracket(_, Class::Control));
        let ends_cast = matches!(opener, Opener::Bracket(Kind::LeftParen, class) if class != Class::Name)
            && before.is_some_and(|last| {
                matches!(last.class, Class::TypeWord | Class::Monadic) || last.token.text().ends_with("_t")
            });
        self.ends_operand = match lexeme.class {
            Class::Name | Class::Number | Class::Quoted | Class::Postfix => lexeme.token.text() != "sizeof",
            Class::Close => !ends_head && !ends_cast,
            _ => false,
        };
        self.questions = match kind {
            Kind::Question => self.questions + 1,
            Kind::Colon => self.questions.saturating_sub(1),
            Kind::Semicolon => 0,
            _ => self.questions,
        };
        let is_list = matches!(self.last_class(), Class::Diadic | Class::Punctuation | Class::BlockOpen);
        self.statement = match (self.statement, lexeme.class) {
            (Statement::Expression, Class::BlockOpen) if is_list => Statement::Expression,
            (_, Class::BlockOpen | Class::BlockClose | Class::Control) => Statement::Fresh,
            (_, Class::Punctuation) if kind == Kind::Semicolon && matches!(opener, Opener::Bracket(..)) => {
                Statement::Expression
            }
            (_, Class::Punctuation) if kind != Kind::Comma => Statement::Fresh,
            _ if ends_head => Statement::Fresh,
            (_, Class::Open) if opener == Opener::Control(Kind::For) && self.last_class() == Class::Control => {
                Statement::Fresh
            }
            (Statement::Fresh, Class::Name) if !is_outermost => Statement::OneName,
            (Statement::Fresh | Statement::OneName, Class::Name | Class::TypeWord) => Statement::Declaration,
            (Statement::OneName, Class::Monadic) => Statement::Declaration,
            (Statement::Declaration, _) if kind != Kind::Equal => Statement::Declaration,
            _ => Statement::Expression,
        };
        self.last = Some(lexeme);
    }

    /// Whether a space comes between these two. `next` follows them.
    pub fn has_space(&self, left: Lexeme, right: Lexeme, next: Option<&Lexeme>) -> bool {
        let is_word =
            |class| matches!(class, Class::Name | Class::Number | Class::Control | Class::Keyword | Class::TypeWord);
        let is_wanted = match (left.class, right.class) {
            // A prefix such as `L` belongs to its string, and so may a suffix.
            (Class::Quoted, word) | (word, Class::Quoted) if is_word(word) => {
                left.token.span().end < right.token.span().start
            }
            (_, Class::Close | Class::Punctuation | Class::Postfix) | (Class::Open, _) => false,
            (_, Class::Comment) | (Class::Comment, _) => true,
            (Class::Monadic | Class::Field, _) | (Class::BlockOpen, Class::BlockClose) => false,
            (Class::Name, Class::Open) if right.token.kind == Kind::LeftParen => {
                self.statement == Statement::Declaration && next.is_some_and(|next| next.token.kind == Kind::Star)
            }
            (Class::TypeWord, Class::Open) => right.token.kind == Kind::LeftParen,
            (_, Class::Open | Class::Field) => !self.ends_operand,
            _ => true,
        };
        is_wanted || would_join(left.token.text(), right.token.text())
    }
}

/// Whether the two would be read as other lexemes without a space. Three dots are one lexeme, though two are not.
fn would_join(left: &str, right: &str) -> bool {
    let is_closed =
        left.ends_with(['"', '\'', '(', '[', ')', ']']) || right.starts_with(['(', '[', ')', ']', ',', ';']);
    left == "." && right.starts_with('.')
        || !is_closed && Scanner::new(&format!("{left}{right}")).next().is_some_and(|first| first.text() != left)
}
