//! The lexical half of a grammar: terminals, their patterns, and comments.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::{Closer, Host, Span};

#[derive(Clone, Debug)]
pub struct Terminal {
    /// The declared name. A literal that only productions mention has none.
    pub name: Option<String>,
    /// The name that `NAMES` gives it in generated code.
    pub alias: Option<String>,
    /// What messages call it.
    pub phrase: Option<String>,
    pub role: Role,
    pub definition: Definition,
    /// The declaration, or else the first use.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Role {
    /// What productions consume, and what `ANY` can stand for.
    Token,
    /// May come between any two tokens, and runs this action.
    Pragma(Option<Host>),
    /// EOF, invalid text, or an unclosed comment.
    Builtin,
}

#[derive(Clone, Debug)]
pub enum Definition {
    /// One fixed text, apart from letter case under `IGNORECASE`.
    Literal(String),
    /// Whatever matches one of the rules.
    Class(Vec<TokenRule>),
    /// Left to a scanner of the user's own.
    External,
    /// A line end, an indent or a dedent of the `LAYOUT` section.
    Layout,
}

#[derive(Clone, Debug)]
pub struct TokenRule {
    pub pattern: Pattern,
    /// What must come next, without being part of the token.
    pub context: Option<Pattern>,
    /// What must not come next.
    pub forbidden: Option<CharSet>,
    /// If there is one, the pattern is only the opener.
    pub closer: Option<Closer>,
}

/// A regular expression. Under `IGNORECASE` its sets already hold both cases.
#[derive(Clone, Debug)]
pub enum Pattern {
    Set(CharSet),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Comment {
    pub open: String,
    /// `None` for a comment that ends with its line.
    pub close: Option<String>,
    pub is_nested: bool,
    pub form: CommentForm,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum CommentForm {
    Fixed,
    /// Its closer repeats a part of its opener. `open` and `close` are only examples.
    Matched(Box<Closer>),
    /// `open` continues a line, and is skipped with the line end after it.
    Continuation,
}

impl Comment {
    pub fn opener(&self, ignore_case: bool) -> Pattern {
        let text = |text: &str| Pattern::text(text, ignore_case);
        match &self.form {
            CommentForm::Fixed => text(&self.open),
            CommentForm::Matched(closer) => closer.opener(),
            CommentForm::Continuation => {
                Pattern::Sequence(vec![text(&self.open), Pattern::Choice(["\n", "\r", "\r\n"].map(text).into())])
            }
        }
    }
}

impl From<Pattern> for TokenRule {
    fn from(pattern: Pattern) -> TokenRule {
        TokenRule { pattern, context: None, forbidden: None, closer: None }
    }
}

impl Terminal {
    pub fn literal(&self) -> Option<&str> {
        match &self.definition {
            Definition::Literal(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_pragma(&self) -> bool {
        matches!(self.role, Role::Pragma(_))
    }

    /// The definition as rules, also if it is a literal.
    pub fn rules(&self, ignore_case: bool) -> Vec<TokenRule> {
        match &self.definition {
            Definition::Literal(text) => vec![Pattern::text(text, ignore_case).into()],
            Definition::Class(rules) => rules.clone(),
            Definition::External | Definition::Layout => Vec::new(),
        }
    }

    pub fn can_start_with(&self, c: char) -> bool {
        match &self.definition {
            Definition::Literal(text) => text.starts_with(c),
            Definition::Class(rules) => rules.iter().any(|rule| rule.pattern.first().contains(c)),
            Definition::External | Definition::Layout => false,
        }
    }
}

impl Pattern {
    pub const EMPTY: Pattern = Pattern::Sequence(Vec::new());

    pub fn text(text: &str, ignore_case: bool) -> Pattern {
        Pattern::Sequence(text.chars().map(|c| Pattern::Set(CharSet::range(c, c).folded(ignore_case))).collect())
    }

    pub fn is_nullable(&self) -> bool {
        match self {
            Pattern::Set(_) => false,
            Pattern::Sequence(parts) => parts.iter().all(Pattern::is_nullable),
            Pattern::Choice(parts) => parts.iter().any(Pattern::is_nullable),
            Pattern::Repeat(_) => true,
        }
    }

    /// The characters that a match can begin with.
    pub fn first(&self) -> CharSet {
        let union = |parts: &[Pattern]| parts.iter().fold(CharSet::default(), |all, part| all.union(&part.first()));
        match self {
            Pattern::Set(set) => set.clone(),
            Pattern::Sequence(parts) => {
                let nullable = parts.iter().take_while(|part| part.is_nullable()).count();
                union(&parts[..parts.len().min(nullable + 1)])
            }
            Pattern::Choice(parts) => union(parts),
            Pattern::Repeat(body) => body.first(),
        }
    }

    /// The number of characters in a match, if that is always the same.
    pub fn fixed_length(&self) -> Option<usize> {
        match self {
            Pattern::Set(_) => Some(1),
            Pattern::Sequence(parts) => parts.iter().map(Pattern::fixed_length).sum(),
            Pattern::Choice(parts) => {
                let length = parts.first()?.fixed_length()?;
                parts[1..].iter().all(|part| part.fixed_length() == Some(length)).then_some(length)
            }
            Pattern::Repeat(_) => None,
        }
    }

    /// How many nodes it has, and how deep they lie.
    pub fn extent(&self) -> (usize, usize) {
        let parts = match self {
            Pattern::Set(_) => &[],
            Pattern::Sequence(parts) | Pattern::Choice(parts) => &parts[..],
            Pattern::Repeat(body) => std::slice::from_ref(&**body),
        };
        parts.iter().map(Pattern::extent).fold((1, 1), |all, part| (all.0 + part.0, all.1.max(part.1 + 1)))
    }

    /// A shortest match.
    pub fn example(&self) -> String {
        match self {
            Pattern::Set(set) => set.ranges().map(|(low, high)| 'a'.clamp(low, high)).last().into_iter().collect(),
            Pattern::Sequence(parts) => parts.iter().map(Pattern::example).collect(),
            Pattern::Choice(parts) => parts.iter().map(Pattern::example).min_by_key(String::len).unwrap_or_default(),
            Pattern::Repeat(_) => String::new(),
        }
    }

    /// The only text that matches, if there is just one.
    pub fn fixed_text(&self, ignore_case: bool) -> Option<String> {
        match self {
            Pattern::Set(set) => set.sole_member(ignore_case).map(String::from),
            Pattern::Sequence(parts) => parts.iter().map(|part| part.fixed_text(ignore_case)).collect(),
            Pattern::Choice(parts) if parts.len() == 1 => parts[0].fixed_text(ignore_case),
            Pattern::Choice(_) | Pattern::Repeat(_) => None,
        }
    }
}

/// A set of Unicode characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharSet(ClassUnicode);

impl CharSet {
    pub fn range(low: char, high: char) -> CharSet {
        CharSet::from_ranges([(low, high)])
    }

    pub fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        CharSet(ClassUnicode::new(ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high))))
    }

    /// The characters of a general category, a script or a Boolean property.
    pub fn unicode(name: &str) -> Option<CharSet> {
        let is_name = name.chars().all(|c| c.is_ascii_alphanumeric() || "_ -=".contains(c));
        match regex_syntax::parse(&format!(r"\p{{{name}}}")).ok().filter(|_| is_name)?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => Some(CharSet(class)),
            HirKind::Literal(one) => str::from_utf8(&one.0).ok()?.parse().ok().map(|c| CharSet::range(c, c)),
            _ => None,
        }
    }

    /// Inclusive, sorted and disjoint.
    pub fn ranges(&self) -> impl Iterator<Item = (char, char)> + Clone {
        self.0.ranges().iter().map(|range| (range.start(), range.end()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.ranges().is_empty()
    }

    pub fn contains(&self, c: char) -> bool {
        let ranges = self.0.ranges();
        ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
    }

    pub fn union(mut self, other: &CharSet) -> CharSet {
        self.0.union(&other.0);
        self
    }

    pub fn minus(mut self, other: &CharSet) -> CharSet {
        self.0.difference(&other.0);
        self
    }

    pub fn intersection(mut self, other: &CharSet) -> CharSet {
        self.0.intersect(&other.0);
        self
    }

    /// The first bytes of a set that has either all characters beyond ASCII or none of them.
    pub fn byte_ranges(&self) -> Vec<(u8, u8)> {
        let narrow = |c: char| if c.is_ascii() { c as u8 } else { 0xFF };
        self.ranges().map(|(low, high)| (narrow(low).min(0x80), narrow(high))).collect()
    }

    /// The members that are ASCII, and the others.
    pub fn split_ascii(&self) -> (CharSet, CharSet) {
        let ascii = CharSet::range('\0', '\x7f');
        (self.clone().intersection(&ascii), self.clone().minus(&ascii))
    }

    /// With the other cases of each letter, if `ignore_case`. Folding never crosses the edge of
    /// ASCII: nobody who writes `"k"` means the Kelvin sign.
    pub fn folded(self, ignore_case: bool) -> CharSet {
        if !ignore_case {
            return self;
        }
        let (mut ascii, mut wide) = self.split_ascii();
        ascii.0.case_fold_simple();
        wide.0.case_fold_simple();
        ascii.split_ascii().0.union(&wide.split_ascii().1)
    }

    /// The one character in the set. With `ignore_case`, its cases count as one.
    pub fn sole_member(&self, ignore_case: bool) -> Option<char> {
        let last = self.ranges().last()?.1;
        (CharSet::range(last, last).folded(ignore_case) == *self).then_some(last)
    }
}

impl Default for CharSet {
    fn default() -> CharSet {
        CharSet(ClassUnicode::empty())
    }
}
