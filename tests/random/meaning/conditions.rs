//! `NEXT` and `NOT`: what they say of the coming tokens, and where a random grammar gets some.

use fastrand::Rng;

use super::grammar::{Alternative, Fixity, Grammar, Item, Kind, joined};

/// A token that has been read, with whether a line ends before it.
pub type Seen = (Kind, bool);

/// What one token must be. A part that is `None` may be anything.
#[derive(Clone, Copy)]
struct Wanted {
    kind: Option<Kind>,
    is_after_line_end: Option<bool>,
}

#[derive(Clone)]
pub struct Condition {
    is_negated: bool,
    beginnings: Vec<Vec<Wanted>>,
}

impl Wanted {
    fn is(self, (kind, is_after_line_end): Seen) -> bool {
        self.kind.is_none_or(|own| own == kind) && self.is_after_line_end.is_none_or(|own| own == is_after_line_end)
    }

    fn in_cocol(self) -> String {
        let line = self.is_after_line_end.map(|is_there| if is_there { "NEWLINE" } else { "NOT NEWLINE" }.into());
        let kind = self.kind.map(|kind| if kind == Kind::Eof { "EOF".into() } else { kind.in_cocol() });
        joined(line.into_iter().chain(kind), " ", |word| word)
    }
}

impl Condition {
    pub fn in_cocol(&self) -> String {
        let beginning = |tokens: &Vec<Wanted>| joined(tokens, " ", |token| token.in_cocol());
        format!("{} ( {} )", if self.is_negated { "NOT" } else { "NEXT" }, joined(&self.beginnings, " | ", beginning))
    }

    /// Whether it can hold where `tokens` come next. With two, that is whether it holds.
    pub fn can_hold(&self, tokens: &[Seen]) -> bool {
        let agrees = |beginning: &&Vec<Wanted>| beginning.iter().zip(tokens).all(|(wanted, &token)| wanted.is(token));
        let mut agreeing = self.beginnings.iter().filter(agrees);
        if self.is_negated {
            agreeing.all(|beginning| beginning.len() > tokens.len())
        } else {
            agreeing.next().is_some()
        }
    }

    /// What the scanner is told: the line does not count.
    pub fn admits(&self, kind: Kind) -> bool {
        self.can_hold(&[(kind, false)]) || self.can_hold(&[(kind, true)])
    }

    pub fn asks_about_lines(&self) -> bool {
        self.beginnings.iter().flatten().any(|token| token.is_after_line_end.is_some())
    }

    pub fn has_pair(&self) -> bool {
        self.beginnings.iter().any(|beginning| beginning.len() > 1)
    }
}

/// Puts up to three conditions into `grammar`, and gives some uses of its operators' production a `LEVEL`.
pub fn sprinkle(grammar: &mut Grammar, random: &mut Rng) {
    let kinds = Vec::from_iter(grammar.kinds());
    for _ in 0..random.usize(1..=3) {
        let production = random.usize(..grammar.productions.len());
        let condition = Item::Condition(random_condition(&kinds, random));
        insert(&mut grammar.productions[production], Some(production), condition, random);
    }
    let (climber, is_prefix) = (grammar.productions.len() - 1, |fixity| fixity == Fixity::Prefix);
    let levels = Vec::from_iter(grammar.levels.iter().filter(|level| !is_prefix(level.0)).map(|level| level.1));
    for (production, alternatives) in grammar.productions.iter_mut().enumerate() {
        for alternative in alternatives {
            let left_operands = usize::from(alternative.operator(production).is_some());
            for item in alternative.items.iter_mut().skip(left_operands) {
                if let (Item::Call(called), Some(&kind)) = (&*item, random.choice(&levels))
                    && *called == climber
                    && random.u8(..3) == 0
                {
                    *item = Item::CallAtLevel(climber, kind);
                }
            }
        }
    }
}

fn random_condition(kinds: &[Kind], random: &mut Rng) -> Condition {
    let token = |is_last: bool, random: &mut Rng| {
        let kind = if is_last && random.u8(..8) == 0 { Some(Kind::Eof) } else { random.choice(kinds).copied() };
        match random.u8(..8) {
            ..3 if is_last => Wanted { kind: None, is_after_line_end: Some(true) },
            3 => Wanted { kind, is_after_line_end: Some(random.bool()) },
            _ => Wanted { kind, is_after_line_end: None },
        }
    };
    let beginning = |_| match random.u8(..4) {
        0 => vec![token(false, random), token(true, random)],
        _ => vec![token(true, random)],
    };
    let beginnings = Vec::from_iter((0..1 + kinds.len() % 2).map(beginning));
    Condition { is_negated: random.u8(..3) > 0, beginnings }
}

/// `production` is that of `alternatives`, unless they are in brackets.
fn insert(alternatives: &mut [Alternative], production: Option<usize>, condition: Item, random: &mut Rng) {
    let alternative = &mut alternatives[random.usize(..alternatives.len())];
    let first = usize::from(production.is_some_and(|production| alternative.operator(production).is_some()));
    let at = random.usize(first..=alternative.items.len());
    match alternative.items.get_mut(at) {
        Some(Item::Group(inside) | Item::Option(inside) | Item::Repeat(inside)) if random.bool() => {
            insert(inside, None, condition, random)
        }
        _ => alternative.items.insert(at, condition),
    }
}
