//! The right-hand sides of productions. The reader bounds their depth, so walks may recurse.

use super::{AlternativeId, Condition, Host, LabelId, NonterminalId, Span, TerminalId};

/// One or more alternatives.
#[derive(Clone, Debug)]
pub struct Choice {
    pub alternatives: Vec<Sequence>,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    pub resolver: Option<Resolver>,
    pub items: Vec<Item>,
    /// It names the node of the production. No alternative inside this one has a name too.
    pub name: Option<AlternativeId>,
    pub span: Span,
}

/// What comes first in an alternative, and says whether to take it.
#[derive(Clone, Debug)]
pub enum Resolver {
    /// `IF (…)`
    Condition(Host),
    /// `LOOKAHEAD`. One that `--lookahead` has put there has the place of its alternative.
    Lookahead(Span),
    /// `PREFER`: a `LOOKAHEAD` whose ambiguity is meant. `--lookahead` makes one of `IF (true)`.
    Prefer(Span),
}

impl Resolver {
    /// What messages call it.
    pub fn noun(&self) -> &'static str {
        match self {
            Resolver::Condition(_) => "resolver",
            Resolver::Lookahead(_) => "`LOOKAHEAD`",
            Resolver::Prefer(_) => "`PREFER`",
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Resolver::Condition(code) => code.span,
            Resolver::Lookahead(span) | Resolver::Prefer(span) => *span,
        }
    }

    pub fn condition(&self) -> Option<&Host> {
        if let Resolver::Condition(code) = self { Some(code) } else { None }
    }

    /// Whether it is `LOOKAHEAD` or `PREFER`.
    pub fn looks_ahead(&self) -> bool {
        self.condition().is_none()
    }

    /// Whether it is `IF (true)`, which only says that a conflict is meant.
    pub fn is_true(&self) -> bool {
        self.condition().is_some_and(|code| code.text.trim() == "true")
    }

    /// How it is shown, without host code.
    pub fn word(&self) -> &'static str {
        match self {
            Resolver::Condition(_) => "IF (…)",
            Resolver::Lookahead(_) => "LOOKAHEAD",
            Resolver::Prefer(_) => "PREFER",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub label: Option<LabelId>,
    /// For a call, the place of the name alone.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Terminal {
        id: TerminalId,
        is_weak: bool,
        /// Whether it is marked with `^`, so that the view of a tree leaves it out.
        is_hidden: bool,
    },
    Call {
        id: NonterminalId,
        attributes: Option<Host>,
        /// The token after `LEVEL`. The use takes only operators that bind at least as tightly.
        level: Option<TerminalId>,
    },
    /// `ANY`, or `KEYWORDS name`.
    Any(AnyId),
    Condition(Box<Condition>),
    Sync,
    Action(Host),
    Nested(Bracket, Choice),
    /// Stands for something that has an error. It derives some text, but none that is known, so
    /// that the rest of the grammar can be analysed without echoes of the error.
    Unknown,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bracket {
    /// `( … )`
    #[default]
    Group,
    /// `[ … ]`
    Option,
    /// `{ … }`
    Repeat,
}

/// Each `ANY` has its own set of terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AnyId(pub usize);

impl Bracket {
    pub fn delimiters(self) -> (&'static str, &'static str) {
        match self {
            Bracket::Group => ("(", ")"),
            Bracket::Option => ("[", "]"),
            Bracket::Repeat => ("{", "}"),
        }
    }
}

impl Choice {
    /// Visits every item, however deep, in the order of the text.
    pub fn for_each_item<'g>(&'g self, visit: &mut impl FnMut(&'g Item)) {
        for item in self.alternatives.iter().flat_map(|alternative| &alternative.items) {
            visit(item);
            if let ItemKind::Nested(_, inner) = &item.kind {
                inner.for_each_item(visit);
            }
        }
    }

    /// Every nonterminal used, however deep, with the place of each use.
    pub fn calls(&self) -> Vec<(NonterminalId, Span)> {
        let mut calls = Vec::new();
        self.for_each_item(&mut |item| {
            if let ItemKind::Call { id, .. } = item.kind {
                calls.push((id, item.span));
            }
        });
        calls
    }

    /// Every condition, however deep.
    pub fn conditions(&self) -> Vec<&Condition> {
        let mut conditions = Vec::new();
        self.for_each_item(&mut |item| {
            if let ItemKind::Condition(condition) = &item.kind {
                conditions.push(&**condition);
            }
        });
        conditions
    }

    /// Every resolver, however deep.
    pub fn resolvers(&self) -> Vec<&Resolver> {
        let mut choices = vec![self];
        self.for_each_item(&mut |item| {
            if let ItemKind::Nested(_, inner) = &item.kind {
                choices.push(inner);
            }
        });
        choices.iter().flat_map(|choice| &choice.alternatives).flat_map(|sequence| &sequence.resolver).collect()
    }
}

impl Sequence {
    /// The items after the first, if that is a use of `id`.
    pub fn after_use_of(&self, id: NonterminalId) -> Option<&[Item]> {
        let (first, rest) = self.items.split_first()?;
        matches!(first.kind, ItemKind::Call { id: called, .. } if called == id).then_some(rest)
    }
}

impl Item {
    /// Whether the item is there only for its effect, and matches no text.
    pub fn is_marker(&self) -> bool {
        matches!(self.kind, ItemKind::Action(_) | ItemKind::Sync)
    }
}
