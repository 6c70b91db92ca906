//! A grammar as the test knows it, and its text in Cocol.

use std::collections::BTreeSet;

use super::conditions::Condition;
use crate::sandbox::Sandbox;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Eof,
    /// Letters.
    Name,
    /// A letter between two slashes. It is always listed.
    Regex,
    /// A zero or a space, and then any zeros. It is always listed as `VERBATIM`.
    Text,
    /// `k`, which is also a name.
    Keyword,
    Greater,
    /// `>>`
    Shift,
    /// `>>>`
    Rotate,
    Less,
    Plus,
    Minus,
    Slash,
    Bang,
    Question,
    Colon,
    Semicolon,
    Open,
    Close,
    Eol,
    Indent,
    Dedent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guard {
    Lookahead,
    Prefer,
    IfTrue,
}

#[derive(Clone)]
pub enum Item {
    Token(Kind),
    Call(usize),
    /// With the token after `LEVEL`.
    CallAtLevel(usize, Kind),
    Condition(Condition),
    Group(Vec<Alternative>),
    Option(Vec<Alternative>),
    Repeat(Vec<Alternative>),
}

#[derive(Clone)]
pub struct Alternative {
    pub guard: Option<Guard>,
    pub items: Vec<Item>,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub has_blocks: bool,
    pub has_brackets: bool,
}

#[derive(Default)]
pub struct Grammar {
    /// The first is the goal.
    pub productions: Vec<Vec<Alternative>>,
    pub further_goals: Vec<usize>,
    /// The loosest first.
    pub levels: Vec<(Fixity, Kind)>,
    /// What `CONTEXT` lists.
    pub listed: BTreeSet<Kind>,
    pub layout: Option<Layout>,
    /// Whether it has the pragma `$lookahead=true`.
    pub looks_ahead: bool,
    pub style: Style,
}

/// Other ways to write the same.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Brackets are the argument of a rule, whose node is called `WRAPPER`.
    pub has_parameters: bool,
    /// Each operator has a rule of its own.
    pub has_operator_rules: bool,
    /// A keyword that is not listed is written `KEYWORDS name`.
    pub has_keywords: bool,
    /// All is in an included file, but for the goal's last alternative.
    pub is_included: bool,
}

pub const WRAPPER: &str = "Same";

/// What is added to a grammar's text without changing its meaning.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub pragmas: &'static str,
    /// It stands after the first item of each sequence but an operator's.
    pub marker: &'static str,
}

impl Kind {
    /// As the grammar declares it.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn literal(self) -> Option<&'static str> {
        Some(match self {
            Kind::Keyword => "k",
            Kind::Greater => ">",
            Kind::Shift => ">>",
            Kind::Rotate => ">>>",
            Kind::Less => "<",
            Kind::Plus => "+",
            Kind::Minus => "-",
            Kind::Slash => "/",
            Kind::Bang => "!",
            Kind::Question => "?",
            Kind::Colon => ":",
            Kind::Semicolon => ";",
            Kind::Open => "(",
            Kind::Close => ")",
            Kind::Eof | Kind::Name | Kind::Regex | Kind::Text | Kind::Eol | Kind::Indent | Kind::Dedent => return None,
        })
    }

    pub fn in_cocol(self) -> String {
        self.literal().map_or_else(|| self.name(), |text| format!("{text:?}"))
    }

    /// There is none for a token of the layout.
    fn definition(self) -> Option<String> {
        match self {
            Kind::Name => Some("letter { letter }".into()),
            Kind::Regex => Some(r#""/" letter "/""#.into()),
            Kind::Text => Some(r#"( "0" | blank ) { "0" }"#.into()),
            _ => self.literal().map(|_| self.in_cocol()),
        }
    }
}

impl Item {
    pub fn inside(&self) -> &[Alternative] {
        match self {
            Item::Token(_) | Item::Call(_) | Item::CallAtLevel(..) | Item::Condition(_) => &[],
            Item::Group(inside) | Item::Option(inside) | Item::Repeat(inside) => inside,
        }
    }
}

impl Alternative {
    /// What comes after the left operand, if this is an operator of `production`.
    pub fn operator(&self, production: usize) -> Option<&[Item]> {
        match &self.items[..] {
            [Item::Call(called), rest @ ..] if *called == production => Some(rest),
            _ => None,
        }
    }
}

/// `alternatives`, and all in their brackets.
fn with_inner(alternatives: &[Alternative]) -> Vec<&Alternative> {
    let inner = alternatives.iter().flat_map(|own| &own.items).flat_map(|item| with_inner(item.inside()));
    alternatives.iter().chain(inner).collect()
}

/// All items of `alternatives`, however deep.
pub fn items(alternatives: &[Alternative]) -> impl Iterator<Item = &Item> {
    with_inner(alternatives).into_iter().flat_map(|alternative| &alternative.items)
}

impl Grammar {
    pub fn goals(&self) -> Vec<usize> {
        [&[0], &self.further_goals[..]].concat()
    }

    pub fn has_guard(&self, guard: Guard) -> bool {
        self.productions.iter().flat_map(|own| with_inner(own)).any(|alternative| alternative.guard == Some(guard))
    }

    pub fn has_item(&self, is_one: fn(&Item) -> bool) -> bool {
        self.productions.iter().flat_map(|production| items(production)).any(is_one)
    }

    /// The tokens that it declares.
    pub fn kinds(&self) -> BTreeSet<Kind> {
        let mut kinds = BTreeSet::from([Kind::Name]);
        for item in self.productions.iter().flat_map(|production| items(production)) {
            if let Item::Token(kind) = item {
                kinds.insert(*kind);
            }
        }
        if self.layout.is_some_and(|layout| layout.has_brackets) {
            kinds.extend([Kind::Open, Kind::Close]);
        }
        kinds
    }

    /// The productions that `goal` uses, and itself.
    pub fn reached_from(&self, goal: usize) -> BTreeSet<usize> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![goal]);
        while let Some(production) = pending.pop() {
            if reached.insert(production) {
                for item in items(&self.productions[production]) {
                    if let Item::Call(called) | Item::CallAtLevel(called, _) = item {
                        pending.push(*called);
                    }
                }
            }
        }
        reached
    }

    /// Writes it as `G.atg`, and gives a script for a shell that does the same.
    pub fn save(&self, sandbox: &Sandbox, extras: Extras) -> String {
        let (last, own) = self.productions[0].split_last().unwrap();
        // One with a guard or a condition would be added in front.
        let is_plain = last.guard.is_none() && !matches!(last.items[0], Item::Condition(_));
        let files = match self.style.is_included && is_plain && !own.is_empty() {
            true => {
                let added = format!("{} #{}", self.sequence(last, extras.marker), node_name(0, own.len()));
                let dialect = format!("COMPILER N0\nINCLUDE \"Base.atg\"\nPRODUCTIONS\n  N0 |= {added}.\nEND N0.\n");
                vec![("Base.atg", self.text(extras, own)), ("G.atg", dialect)]
            }
            false => vec![("G.atg", self.text(extras, &self.productions[0]))],
        };
        files.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
        files.iter().map(|(name, text)| format!("cat > {name} <<'EOF'\n{text}EOF\n")).collect()
    }

    /// `goal` has the alternatives of the first production.
    fn text(&self, extras: Extras, goal: &[Alternative]) -> String {
        let pragma = if self.looks_ahead { "$lookahead=true" } else { "" };
        let mut lines = vec![format!("COMPILER N0 {pragma} {}", extras.pragmas).trim_end().to_owned()];
        lines.extend(self.scanner_sections());
        if !self.levels.is_empty() {
            let level = |&(fixity, kind): &(Fixity, Kind)| {
                let word = ["LEFT", "RIGHT", "NONASSOC", "PREFIX", "POSTFIX"][fixity as usize];
                format!("{word} {}.", kind.in_cocol())
            };
            lines.push(format!("PRECEDENCE {}", joined(&self.levels, " ", level)));
        }
        if !self.further_goals.is_empty() {
            lines.push(format!("GOALS {}", joined(&self.further_goals, " ", |goal| format!("N{goal}"))));
        }
        lines.push("PRODUCTIONS".into());
        let mut rules = Vec::new();
        let all = [goal].into_iter().chain(self.productions[1..].iter().map(Vec::as_slice));
        for (production, alternatives) in all.enumerate() {
            let mut named = Vec::new();
            for (index, alternative) in alternatives.iter().enumerate() {
                let (name, is_operator) = (node_name(production, index), alternative.operator(production).is_some());
                let text = self.sequence(alternative, if is_operator { "" } else { extras.marker });
                if is_operator && self.style.has_operator_rules {
                    rules.push(format!("  {name} = {text}."));
                    named.push(name);
                } else {
                    named.push(format!("{text} #{name}"));
                }
            }
            lines.push(format!("  N{production} = {}.", named.join(" | ")));
        }
        rules.extend(self.style.has_parameters.then(|| format!("  {WRAPPER}(X)^ = X.")));
        [lines, rules].concat().join("\n") + "\nEND N0.\n"
    }

    fn sequence(&self, alternative: &Alternative, marker: &str) -> String {
        let brackets = |open, inside: &[Alternative], close| {
            let text = format!("{open} {} {close}", joined(inside, " | ", |inner| self.sequence(inner, marker)));
            if self.style.has_parameters { format!("{WRAPPER}({text})") } else { text }
        };
        let mut words = Vec::from_iter(alternative.items.iter().map(|item| match item {
            Item::Token(Kind::Keyword) if self.style.has_keywords && !self.listed.contains(&Kind::Keyword) => {
                "KEYWORDS name".into()
            }
            Item::Token(kind) => kind.in_cocol(),
            Item::Call(production) => format!("N{production}"),
            Item::CallAtLevel(production, kind) => format!("N{production} LEVEL {}", kind.in_cocol()),
            Item::Condition(condition) => condition.in_cocol(),
            Item::Group(inside) => brackets("(", inside, ")"),
            Item::Option(inside) => brackets("[", inside, "]"),
            Item::Repeat(inside) => brackets("{", inside, "}"),
        }));
        if !marker.is_empty() && !words.is_empty() {
            words.insert(1, marker.into());
        }
        if let Some(guard) = alternative.guard {
            words.insert(0, ["LOOKAHEAD", "PREFER", "IF (true)"][guard as usize].into());
        }
        words.join(" ")
    }

    fn scanner_sections(&self) -> Vec<String> {
        let declaration = |kind: Kind| Some(format!("{} = {}.", kind.name(), kind.definition()?));
        let tokens = Vec::from_iter(self.kinds().into_iter().filter_map(declaration));
        let mut lines = vec!["CHARACTERS letter = 'a'..'z'. blank = CHR(32).".into()];
        lines.push(format!("TOKENS {}", tokens.join(" ")));
        if !self.listed.is_empty() {
            let entry = |&kind: &Kind| if kind == Kind::Text { "VERBATIM text".into() } else { kind.in_cocol() };
            lines.push(format!("CONTEXT {}", joined(&self.listed, " ", entry)));
        }
        lines.push(match self.layout {
            None => r"IGNORE '\n'".into(),
            Some(layout) => {
                let blocks = if layout.has_blocks { " INDENT indent. DEDENT dedent." } else { "" };
                let brackets = if layout.has_brackets { r#" BRACKETS "(" ")"."# } else { "" };
                format!("LAYOUT NEWLINE eol.{blocks}{brackets}")
            }
        });
        lines
    }
}

/// Each alternative of a production has a name, so that a tree tells which was taken.
pub fn node_name(production: usize, alternative: usize) -> String {
    format!("N{production}A{alternative}")
}

pub fn joined<T>(parts: impl IntoIterator<Item = T>, separator: &str, show: impl Fn(T) -> String) -> String {
    Vec::from_iter(parts.into_iter().map(show)).join(separator)
}
