//! The `PRECEDENCE` section.

use super::{Grammar, Item, ItemKind, Span, TerminalId};

/// One line of the section. A later one binds more tightly.
#[derive(Clone, Debug)]
pub struct Level {
    pub fixity: Fixity,
    /// Each with its place on the line.
    pub tokens: Vec<(TerminalId, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

impl Fixity {
    pub const ALL: [Fixity; 5] = [Fixity::Left, Fixity::Right, Fixity::Nonassoc, Fixity::Prefix, Fixity::Postfix];

    pub fn word(self) -> &'static str {
        match self {
            Fixity::Left => "LEFT",
            Fixity::Right => "RIGHT",
            Fixity::Nonassoc => "NONASSOC",
            Fixity::Prefix => "PREFIX",
            Fixity::Postfix => "POSTFIX",
        }
    }
}

/// Where an operator stands. A token has at most one level for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    BeforeOperand,
    AfterOperand,
}

impl Level {
    pub fn side(&self) -> Side {
        if self.fixity == Fixity::Prefix { Side::BeforeOperand } else { Side::AfterOperand }
    }
}

impl Grammar {
    /// The index of the level that `LEVEL token` names. Of two, it is that of the operator after an operand.
    pub fn level_of(&self, token: TerminalId) -> Option<usize> {
        let on = |side| {
            self.levels.iter().position(|level| level.side() == side && level.tokens.iter().any(|&(id, _)| id == token))
        };
        on(Side::AfterOperand).or_else(|| on(Side::BeforeOperand))
    }

    /// The index of the loosest level that `item` takes, if it is a use with `LEVEL`.
    pub fn stated_level(&self, item: &Item) -> Option<usize> {
        if let ItemKind::Call { level: Some(token), .. } = item.kind { self.level_of(token) } else { None }
    }

    /// The index of the loosest level that the last operand of an operator of level `index` takes.
    pub fn operand_level(&self, index: usize) -> usize {
        index + usize::from(self.levels[index].fixity != Fixity::Right)
    }
}
