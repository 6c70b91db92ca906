//! What the searches are asked about: two ways of one decision that the next token does not tell apart.

use crate::generator::analysis::decisions::Way;
use crate::generator::analysis::{Conflict, ConflictKind, TerminalSet};
use crate::generator::grammar::{NonterminalId, TerminalId};
use crate::workbench::bnf::{Bnf, RuleId};

pub struct Rivalry {
    pub nonterminal: NonterminalId,
    /// Its place among the nonterminal's decisions.
    pub decision: usize,
    /// The one that the parser prefers, and the other.
    pub rivals: [Rival; 2],
    /// One of the two takes one of these next. If there are none, anything may be next.
    pub terminals: TerminalSet,
    /// What the second takes in their place, if they hide that.
    pub hidden: Option<TerminalId>,
    /// Whether the first takes a token that the second leaves to what follows, as with a dangling else.
    pub may_dangle: bool,
}

#[derive(Clone, Copy)]
pub enum Rival {
    One(Way),
    AnyAlternative,
}

impl From<&Conflict> for Rivalry {
    fn from(conflict: &Conflict) -> Rivalry {
        let (enter, leave) = (Rival::AnyAlternative, Rival::One(Way::Exit));
        let (rivals, may_dangle) = match conflict.kind {
            ConflictKind::Alternatives { branches, by_follow, .. } => {
                (branches.map(|index| Rival::One(Way::Alternative(index))), by_follow == [false, true])
            }
            ConflictKind::Deletable(_) => ([enter, leave], true),
            ConflictKind::DeletableContents(_) => ([leave, enter], false),
            ConflictKind::Operator => ([enter, leave], false),
            ConflictKind::Hidden(hidden) => (hidden.ways.map(Rival::One), false),
        };
        Rivalry {
            nonterminal: conflict.nonterminal,
            decision: conflict.decision,
            rivals,
            terminals: conflict.terminals.clone(),
            hidden: if let ConflictKind::Hidden(hidden) = conflict.kind { Some(hidden.token) } else { None },
            may_dangle,
        }
    }
}

impl Rivalry {
    /// The rules of each rival. There are none unless both are part of some sentence.
    pub(super) fn rules(&self, bnf: &Bnf) -> Option<[Vec<RuleId>; 2]> {
        let variable = bnf.decisions[self.nonterminal.0][self.decision]?;
        let rules = self.rivals.map(|rival| {
            let is_taken = |rule: &RuleId| match rival {
                Rival::One(Way::Alternative(index)) => bnf[*rule].branch == Some(index),
                Rival::One(Way::Exit) => bnf[*rule].branch.is_none(),
                Rival::AnyAlternative => bnf[*rule].branch.is_some(),
            };
            Vec::from_iter(bnf[variable].rules.iter().copied().filter(is_taken))
        });
        rules.iter().all(|rules| !rules.is_empty()).then_some(rules)
    }
}
