//! Takes conflicts, also those that a `LOOKAHEAD` settles, and gives each its verdict and its example.

use cocor_runtime::Source;
use rustc_hash::FxHashMap;

use super::alignment::Alignment;
use super::ambiguity::{self, Ambiguity};
use super::example::{Examples, Witness};
use super::lookahead::{self, Lookahead};
use super::overlaps::Overlaps;
use super::rivalry::Rivalry;
use super::{Language, Spelling, dangling, hidden};
use crate::generator::checked::Checked;
use crate::generator::grammar::{NonterminalId, TerminalId};
use crate::workbench::bnf::earley::{self, Parse};
use crate::workbench::bnf::{Bnf, Derivation, Descent, Goals, Row, RuleId, Shortest, Symbol};

/// One conflict gets at most this part of the fuel.
const MOST_SHARE: usize = 8;

/// The most tokens in an example.
const LONGEST_EXAMPLE: usize = 500;

/// The part of a conflict's fuel that goes to counting tokens of lookahead.
const LOOKAHEAD_SHARE: usize = 4;

pub struct Explanation {
    pub verdict: Verdict,
    /// The example, which the general parser has accepted.
    pub sentence: Option<Sentence>,
    /// Shortest sentences that take the parser's branch and the other one. The second is the example.
    /// If the verdict is `Ambiguous`, they are its two derivations. Their rules are those of [`Explainer::rules`].
    pub witnesses: [Option<Witness>; 2],
    /// Whether it is a dangling else or the like, where the parser's choice loses no sentence.
    pub is_harmless: bool,
}

pub struct Sentence {
    pub goal: NonterminalId,
    /// As the second witness has them.
    pub tokens: Vec<TerminalId>,
    /// The number of tokens before the decision.
    pub decision: usize,
    pub alignment: Alignment,
    /// As `Bnf::line_ends` gives them.
    line_ends: Vec<bool>,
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
    const NONE: Explanation = Explanation::without_example(false);
    /// No sentence comes to the conflict.
    const UNREACHED: Explanation = Explanation::without_example(true);

    const fn without_example(is_unambiguous: bool) -> Explanation {
        let verdict = Verdict::Unknown { too_few: 0, is_unambiguous };
        Explanation { verdict, sentence: None, witnesses: [None, None], is_harmless: false }
    }
}

pub struct Explainer<'a> {
    spelling: &'a Spelling<'a>,
    overlaps: Overlaps,
    first_goal: Descent<'a>,
    /// There is one if the grammar has further goals.
    all_goals: Option<Descent<'a>>,
}

impl<'a> Explainer<'a> {
    pub fn new(spelling: &'a Spelling<'a>) -> Explainer<'a> {
        let (grammar, sets) = (spelling.language.grammar, spelling.language.sets);
        let descent = |goals| Descent::new(grammar, sets, goals).expect("it has been lowered before");
        let all_goals = (!grammar.further_goals.is_empty()).then(|| descent(Goals::All));
        Explainer { spelling, overlaps: Overlaps::new(spelling), first_goal: descent(Goals::First), all_goals }
    }

    /// Those of the witnesses.
    pub fn rules(&self) -> &Bnf {
        &self.first_goal.written
    }

    /// One for each rivalry. A verdict holds for all goals, and an example is of the first goal if that has one.
    pub fn explain(&self, rivalries: &[Rivalry], fuel: usize) -> Vec<Explanation> {
        let mut explanations = Search::new(self, &self.first_goal, fuel).all(rivalries.iter().collect(), fuel);
        let Some(all_goals) = &self.all_goals else { return explanations };
        let is_open = |(_, explanation): &(_, &mut Explanation)| explanation.verdict != Verdict::Ambiguous;
        let (open, known): (Vec<_>, Vec<_>) = rivalries.iter().zip(&mut explanations).filter(is_open).unzip();
        for (known, wider) in known.into_iter().zip(Search::new(self, all_goals, fuel).all(open, fuel)) {
            if known.sentence.is_none() || wider.verdict == Verdict::Ambiguous {
                *known = wider;
            } else {
                known.verdict = wider.verdict;
            }
        }
        explanations
    }

    fn is_harmless(&self, rivalry: &Rivalry) -> bool {
        let bnf = &self.all_goals.as_ref().unwrap_or(&self.first_goal).bnf;
        let part = bnf.decisions[rivalry.nonterminal.0][rivalry.decision]
            .filter(|_| rivalry.may_dangle && bnf.conditions.is_empty());
        part.is_some_and(|part| dangling::follows_only_itself(bnf, part, &rivalry.terminals))
    }
}

/// The searches among the sentences of some goals.
struct Search<'a> {
    explainer: &'a Explainer<'a>,
    descent: &'a Descent<'a>,
    shortest: Shortest,
    general: GeneralParser<'a>,
}

impl<'a> Search<'a> {
    /// The general parser gets `fuel` to confirm the examples.
    fn new(explainer: &'a Explainer<'a>, descent: &'a Descent<'a>, fuel: usize) -> Search<'a> {
        let spelling = explainer.spelling;
        let shortest = Shortest::new(&descent.bnf, |id| spelling.shortest.symbol(Symbol::Terminal(id)));
        Search {
            explainer,
            descent,
            shortest,
            general: GeneralParser { spelling, further: FxHashMap::default(), fuel },
        }
    }

    /// What an easy conflict leaves of its fuel goes to the later ones.
    fn all(&mut self, rivalries: Vec<&Rivalry>, fuel: usize) -> Vec<Explanation> {
        let bnf = &self.descent.bnf;
        let size: usize = bnf.rules.iter().map(|rule| 1 + rule.right.len() + rule.right.len().pow(2) / 16).sum();
        let mut left = fuel;
        let explain = |(index, rivalry): (usize, &&Rivalry)| {
            let Some(rules) = rivalry.rules(bnf) else { return Explanation::UNREACHED };
            let Some(rest) = left.checked_sub(size) else { return Explanation::NONE };
            // Most conflicts need next to nothing, so each may have twice its even share.
            let share = (2 * rest / (rivalries.len() - index + 1)).min(fuel / MOST_SHARE);
            let mut fuel = share;
            let explanation = self.one(rivalry, &rules, &mut fuel);
            left = rest - (share - fuel);
            explanation
        };
        rivalries.iter().enumerate().map(explain).collect()
    }

    fn one(&mut self, rivalry: &Rivalry, rules: &[Vec<RuleId>; 2], fuel: &mut usize) -> Explanation {
        let (bnf, overlaps, terminals) = (&self.descent.bnf, &self.explainer.overlaps, &rivalry.terminals);
        let examples = Examples::new(bnf, &self.shortest, terminals);
        let share = *fuel / LOOKAHEAD_SHARE;
        let (lookahead, unused) = lookahead::needed(bnf, &self.shortest, overlaps, rules, terminals, share);
        *fuel -= share - unused;

        // If one token seems to decide, the conflict comes only from productions that no sentence uses.
        let verdict = match lookahead {
            Lookahead::Decides(k) if k > 1 => Verdict::Lookahead(k),
            Lookahead::Decides(_) if !terminals.is_empty() => return Explanation::UNREACHED,
            _ => {
                // Texts that a condition rules out have been counted too.
                let too_few = if let (Lookahead::Exceeds(count), true) = (lookahead, bnf.conditions.is_empty()) {
                    count
                } else {
                    0
                };
                match ambiguity::find(&examples, overlaps, rules, fuel, |witnesses| self.as_one_text(witnesses)) {
                    Ambiguity::Found(found) => return self.ambiguous(rivalry, found).unwrap_or(Explanation::NONE),
                    other => Verdict::Unknown { too_few, is_unambiguous: matches!(other, Ambiguity::Absent) },
                }
            }
        };
        let is_sentence = |Witness { derivation, .. }: &Witness| {
            bnf.conditions.is_empty()
                || derivation.sentence(bnf).is_some_and(|tokens| bnf.line_ends(&tokens, &[derivation]).is_some())
        };
        let preferred = examples.taking(&rules[0]).filter(is_sentence).and_then(|witness| self.regrouped(&witness));
        let example = match rivalry.hidden {
            Some(hidden) => self.with_hidden_token(rivalry, hidden, &rules[1], fuel),
            None => examples.taking(&rules[1]).and_then(|witness| {
                let sentence = self.sentence(&witness, None, |tokens, _| {
                    Some(Alignment::of_second(self.explainer.spelling, tokens, None))
                })?;
                Some((self.regrouped(&witness)?, sentence))
            }),
        };
        let (witness, sentence) = example.unzip();
        let sentence = sentence.filter(|sentence| self.general.derivations(sentence) > 0);
        Explanation { verdict, sentence, witnesses: [preferred, witness], is_harmless: false }
    }

    /// Two derivations as trees of one text. There are none if a level forbids one, or if no text is both.
    fn as_one_text(&self, witnesses: &[Witness; 2]) -> Option<([Witness; 2], Sentence)> {
        let Explainer { spelling, overlaps, .. } = self.explainer;
        let first = witnesses[0].derivation.sentence(&self.descent.bnf)?;
        let sentence = self.sentence(&witnesses[1], Some(&witnesses[0].derivation), |second, _| {
            Alignment::of_both(spelling, overlaps, [&first, second])
        })?;
        Some(([self.regrouped(&witnesses[0])?, self.regrouped(&witnesses[1])?], sentence))
    }

    fn ambiguous(&mut self, rivalry: &Rivalry, (witnesses, sentence): ([Witness; 2], Sentence)) -> Option<Explanation> {
        let first = witnesses[0].derivation.sentence(&self.descent.written)?;
        let is_cut_alike = first == sentence.tokens;
        let is_confirmed = match is_cut_alike {
            true => self.general.derivations(&sentence) > 1,
            false => self.general.has_two_trees(&sentence),
        };
        is_confirmed.then(|| Explanation {
            verdict: Verdict::Ambiguous,
            sentence: Some(sentence),
            witnesses: witnesses.map(Some),
            is_harmless: is_cut_alike && self.explainer.is_harmless(rivalry),
        })
    }

    /// The shortest sentence that takes one of `rules` with `hidden` next, spelled so that it is hidden.
    fn with_hidden_token(
        &self,
        rivalry: &Rivalry,
        hidden: TerminalId,
        rules: &[RuleId],
        fuel: &mut usize,
    ) -> Option<(Witness, Sentence)> {
        let Explainer { spelling, overlaps, .. } = self.explainer;
        let recuts =
            rivalry.terminals.iter().filter_map(|hider| overlaps.get(hider, hidden)).flat_map(|pair| &pair.recuts);
        let found = recuts.filter_map(|recut| {
            let (length, witness) = hidden::taking(&self.descent.bnf, &self.shortest, rules, &recut.parts, fuel)?;
            let align = |tokens: &[_], decision| Some(Alignment::of_second(spelling, tokens, Some((decision, recut))));
            Some(((!recut.is_flush, length), (self.regrouped(&witness)?, self.sentence(&witness, None, align)?)))
        });
        found.min_by_key(|(rank, _)| *rank).map(|(_, example)| example)
    }

    /// `align` is given its tokens, and the number of those before the decision. The conditions of `other` must hold too.
    fn sentence(
        &self,
        witness: &Witness,
        other: Option<&Derivation>,
        align: impl FnOnce(&[TerminalId], usize) -> Option<Alignment>,
    ) -> Option<Sentence> {
        let bnf = &self.descent.bnf;
        let tokens = witness.derivation.sentence(bnf).filter(|tokens| tokens.len() <= LONGEST_EXAMPLE)?;
        let nodes = witness.derivation.nodes(bnf);
        let decision = nodes[Derivation::node_of_step(&nodes, witness.step)].tokens.start;
        let (goal, alignment) = (self.descent.goal(witness.derivation.0[0])?, align(&tokens, decision)?);
        let (alike, unlike): (Vec<_>, Vec<_>) =
            other.into_iter().partition(|other| other.sentence(bnf).as_ref() == Some(&tokens));
        unlike.into_iter().try_for_each(|other| bnf.line_ends(&other.sentence(bnf)?, &[other]).map(drop))?;
        let line_ends = bnf.line_ends(&tokens, &[&alike[..], &[&witness.derivation]].concat())?;
        Some(Sentence { goal, tokens, decision, alignment: alignment.with_line_ends(&line_ends), line_ends })
    }

    fn regrouped(&self, witness: &Witness) -> Option<Witness> {
        let (derivation, step) = self.descent.regroup(&witness.derivation, witness.step)?;
        Some(Witness { derivation, step })
    }
}

/// It has the rules that keep to the levels, and so does not rest on what the searches do.
struct GeneralParser<'a> {
    spelling: &'a Spelling<'a>,
    /// The rules for the further goals that have been asked about.
    further: FxHashMap<NonterminalId, Bnf>,
    fuel: usize,
}

impl GeneralParser<'_> {
    /// Whether the text of `sentence` has two derivations, if each cuts it as it would alone.
    fn has_two_trees(&mut self, sentence: &Sentence) -> bool {
        let mut confirm = |spelling: &Spelling| {
            let (text, _) = sentence.alignment.text(spelling, &sentence.tokens);
            matches!(spelling.language.parse_file(Source::new("", text), &mut self.fuel), Parse::Accepted(_, Some(_)))
        };
        let grammar = self.spelling.language.grammar;
        if Some(sentence.goal) == grammar.goal {
            return confirm(self.spelling);
        }
        let variant = Checked::analysed(Source::new("", ""), Some(grammar.starting_with(sentence.goal)), Vec::new());
        Language::of(&variant).is_some_and(|language| confirm(&Spelling::new(&language)))
    }

    /// Counts up to 2.
    fn derivations(&mut self, &Sentence { goal, ref tokens, ref line_ends, .. }: &Sentence) -> usize {
        let language = self.spelling.language;
        let bnf = if Some(goal) == language.grammar.goal {
            &language.bnf
        } else {
            let lower = || Bnf::new(&language.grammar.starting_with(goal), language.sets);
            self.further.entry(goal).or_insert_with(|| lower().expect("it has been lowered before"))
        };
        match earley::read(bnf, None, &mut Row { kinds: tokens, line_ends, contextual: &[] }, &mut self.fuel).parse {
            Parse::Accepted(_, second) => 1 + usize::from(second.is_some()),
            Parse::Rejected { .. } | Parse::TooLarge => 0,
        }
    }
}
