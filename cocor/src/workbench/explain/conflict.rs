//! Takes LL(1) conflicts and gives each its verdict and its example.

use super::ambiguity::{self, Ambiguity};
use super::example::{Examples, Witness};
use super::lookahead::{self, Lookahead};
use super::{Spelling, dangling};
use crate::generator::analysis::{Conflict, ConflictKind};
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::earley::{self, Parse};
use crate::workbench::bnf::{Bnf, RuleId};

/// One conflict gets at most this part of the fuel.
const MOST_SHARE: usize = 8;

/// The most tokens in an example.
const LONGEST_EXAMPLE: usize = 500;

/// The part of a conflict's fuel that goes to counting tokens of lookahead.
const LOOKAHEAD_SHARE: usize = 4;

pub struct Explanation {
    pub verdict: Verdict,
    /// The tokens of the example, which the general parser has accepted.
    pub sentence: Option<Vec<TerminalId>>,
    /// Shortest sentences that take the parser's branch and the other one. The second is the example.
    /// If the verdict is `Ambiguous`, they are its two derivations.
    pub witnesses: [Option<Witness>; 2],
    /// Whether it is a dangling else or the like, where the parser's choice loses no sentence.
    pub is_harmless: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ambiguous,
    /// So many tokens decide.
    Lookahead(usize),
    Unknown {
        /// So many tokens are known not to decide.
        too_few: usize,
        /// Whether the search has ruled out two derivations that part here.
        is_unambiguous: bool,
    },
}

impl Explanation {
    pub const NONE: Explanation = Explanation {
        verdict: Verdict::Unknown { too_few: 0, is_unambiguous: false },
        sentence: None,
        witnesses: [None, None],
        is_harmless: false,
    };
}

/// One for each conflict. What an easy conflict leaves of its fuel goes to the later ones. The
/// general parser gets as much again, to confirm the examples.
pub fn explain(spelling: &Spelling, conflicts: &[Conflict], fuel: usize) -> Vec<Explanation> {
    let bnf = &spelling.language.bnf;
    let size: usize = bnf.rules.iter().map(|rule| 1 + rule.right.len() + rule.right.len().pow(2) / 16).sum();
    let (mut left, mut for_parsing) = (fuel, fuel);
    let explain = |(index, conflict): (usize, &Conflict)| {
        let Some(rest) = left.checked_sub(size) else { return Explanation::NONE };
        // Most conflicts need next to nothing, so each may have twice its even share.
        let share = (2 * rest / (conflicts.len() - index + 1)).min(fuel / MOST_SHARE);
        let mut fuel = share;
        let explanation =
            rivals(bnf, conflict).map(|rules| explain_one(spelling, conflict, &rules, &mut fuel, &mut for_parsing));
        left = rest - (share - fuel);
        explanation.unwrap_or(Explanation::NONE)
    };
    conflicts.iter().enumerate().map(explain).collect()
}

/// The rules that the parser takes, and those that it does not. Both must be part of some sentence.
fn rivals(bnf: &Bnf, conflict: &Conflict) -> Option<[Vec<RuleId>; 2]> {
    let model = bnf.decisions[conflict.nonterminal.0][conflict.decision]?;
    let mut variants = bnf.variables.iter().filter(|variable| variable.model == model);
    variants.find_map(|variable| {
        let rules = |keeps: &dyn Fn(Option<usize>) -> bool| -> Vec<RuleId> {
            variable.rules.iter().copied().filter(|&rule| keeps(bnf[rule].branch)).collect()
        };
        let rivals = match conflict.kind {
            ConflictKind::Alternatives { branches, .. } => {
                branches.map(|wanted| rules(&|branch| branch == Some(wanted)))
            }
            ConflictKind::Deletable(_) => [rules(&|branch| branch.is_some()), rules(&|branch| branch.is_none())],
            ConflictKind::DeletableContents(_) => {
                [rules(&|branch| branch.is_none()), rules(&|branch| branch.is_some())]
            }
            // Whether to leave the loop of operators is no choice among rules.
            ConflictKind::Operator | ConflictKind::Hidden(_) => return None,
        };
        rivals.iter().all(|rules| !rules.is_empty()).then_some(rivals)
    })
}

fn explain_one(
    spelling: &Spelling,
    conflict: &Conflict,
    rules: &[Vec<RuleId>; 2],
    fuel: &mut usize,
    for_parsing: &mut usize,
) -> Explanation {
    let (bnf, terminals) = (&spelling.language.bnf, &conflict.terminals);
    let examples = Examples::new(bnf, &spelling.shortest, terminals);
    let mut witnesses = [0, 1].map(|side| examples.taking(&rules[side]));
    let share = *fuel / LOOKAHEAD_SHARE;
    let (lookahead, unused) = lookahead::needed(bnf, &spelling.shortest, rules, terminals, share);
    *fuel -= share - unused;

    // If one token seems to decide, the conflict comes only from productions that no sentence uses.
    let verdict = match lookahead {
        Lookahead::Decides(k) if k > 1 => Verdict::Lookahead(k),
        Lookahead::Decides(_) if !terminals.is_empty() => return Explanation::NONE,
        _ => {
            let too_few = if let Lookahead::Exceeds(count) = lookahead { count } else { 0 };
            match ambiguity::find(&examples, rules, fuel) {
                Ambiguity::Found(both) => {
                    witnesses = both.map(Some);
                    Verdict::Ambiguous
                }
                other => Verdict::Unknown { too_few, is_unambiguous: matches!(other, Ambiguity::Absent) },
            }
        }
    };
    let is_ambiguous = verdict == Verdict::Ambiguous;
    let is_confirmed = |sentence: &Vec<TerminalId>| match earley::parse(bnf, sentence, &[], for_parsing) {
        Parse::Accepted(_, second) => second.is_some() || !is_ambiguous,
        _ => false,
    };
    let sentence = witnesses[1].as_ref().and_then(|witness| witness.derivation.sentence(bnf));
    let sentence = sentence.filter(|sentence| sentence.len() <= LONGEST_EXAMPLE).filter(is_confirmed);
    if is_ambiguous && sentence.is_none() {
        return Explanation::NONE;
    }
    let yields_to_empty = match conflict.kind {
        ConflictKind::Alternatives { by_follow, .. } => by_follow == [false, true],
        ConflictKind::Deletable(_) => true,
        ConflictKind::DeletableContents(_) | ConflictKind::Operator | ConflictKind::Hidden(_) => false,
    };
    let is_harmless =
        is_ambiguous && yields_to_empty && dangling::follows_only_itself(bnf, bnf[rules[0][0]].left, terminals);
    Explanation { verdict, sentence, witnesses, is_harmless }
}
