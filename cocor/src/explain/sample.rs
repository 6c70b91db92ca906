//! Makes sentences: at random, or a few that use every branch between them, after Purdom.

use fastrand::Rng;

use super::Spelling;
use crate::bnf::{Bnf, Cost, Derivation, Origin, Place, RuleId, Shortest, Symbol, VariableId};
use crate::grammar::TerminalId;

/// How many tokens a random sentence may have beyond the shortest.
const MOST_EXTRA: u32 = 60;

/// From this many tokens on, a covering sentence takes on no further branches.
const COVER_LENGTH: u32 = 60;

/// After this many steps only shortest rules are taken, which ends cycles that derive nothing.
const FREE_STEPS: usize = 2_000;

/// A longer derivation is given up.
const MOST_STEPS: usize = 1_000_000;

/// How often a sentence is drawn again because it has been given already, or cannot be written.
const TRIES: usize = 20;

pub struct Sampler<'a> {
    spelling: &'a Spelling<'a>,
    bnf: &'a Bnf,
    /// By a count of tokens, and without those that the scanner cannot give, if that leaves a sentence.
    shortest: Shortest,
    random: Rng,
    /// Whether every text so far scans to the tokens that it was made from.
    pub is_exact: bool,
}

impl<'a> Sampler<'a> {
    pub fn new(spelling: &'a Spelling<'a>, seed: u64) -> Sampler<'a> {
        let (bnf, invalid) = (&spelling.language.bnf, spelling.language.grammar.invalid());
        let only =
            |keeps: &dyn Fn(TerminalId) -> bool| Shortest::new(bnf, |id| if keeps(id) { Cost(1) } else { Cost::NEVER });
        let spellable = only(&|id| spelling.can_spell(id));
        let shortest = if spellable.rule(bnf.start).is_some() { spellable } else { only(&|id| id < invalid) };
        Sampler { spelling, bnf, shortest, random: Rng::with_seed(seed), is_exact: true }
    }

    /// A random sentence, and if possible one for which `is_new` holds.
    pub fn random(&mut self, is_new: impl Fn(&str) -> bool) -> Option<String> {
        let mut best: Option<(String, bool)> = None;
        for _ in 0..TRIES {
            let Some(sentence) = self.random_derivation().and_then(|derivation| derivation.sentence(self.bnf)) else {
                continue;
            };
            let (text, is_exact) = self.spelling.random_text(&sentence, &mut self.random);
            if is_exact && is_new(&text) {
                return Some(text);
            }
            best = best.filter(|(_, was_exact)| *was_exact).or(Some((text, is_exact)));
        }
        let (text, is_exact) = best?;
        self.is_exact &= is_exact;
        Some(text)
    }

    fn random_derivation(&mut self) -> Option<Derivation> {
        let (bnf, shortest, random) = (self.bnf, &self.shortest, &mut self.random);
        let mut spare = random.u32(..=MOST_EXTRA);
        let choose = |variable: VariableId, steps: usize, pending: usize| {
            let extra =
                |rule: RuleId| Some(shortest.of(&bnf[rule].right)?.0 - shortest.symbol(Symbol::Variable(variable)).0);
            // The more is waiting to be derived, the less of the spare length this variable gets.
            let allowance = if pending <= 2 || random.usize(..pending) < 3 { spare } else { spare.min(1) };
            let fits = |rule: &RuleId| steps < FREE_STEPS && extra(*rule).is_some_and(|extra| extra <= allowance);
            let rules: Vec<RuleId> = bnf[variable].rules.iter().copied().filter(fits).collect();
            let mut draw = || random.choice(&rules).copied();
            let drawn = if pending <= 3 {
                [draw(), draw()].into_iter().flatten().max_by_key(|&rule| extra(rule).min(Some(1)))
            } else {
                draw()
            };
            let rule = drawn.or(shortest.rule(variable))?;
            spare -= extra(rule)?;
            Some(rule)
        };
        derive(bnf, choose)
    }

    /// Sentences that use every rule between them, and the rules that none of them could use.
    pub fn cover(&mut self) -> (Vec<String>, Vec<RuleId>) {
        let bnf = self.bnf;
        let is_branch = |rule: &RuleId| bnf[bnf[*rule].left].origin != Origin::Any;
        let mut uses = vec![0_usize; bnf.rules.len()];
        let mut found: Vec<(Derivation, (String, bool))> = Vec::new();
        let mut targets: Vec<RuleId> = bnf.useful_rules().filter(is_branch).collect();
        targets.sort_by_cached_key(|&rule| std::cmp::Reverse(self.shortest.context(bnf, bnf[rule].left).count()));
        for target in targets {
            let attempt = |is_greedy: bool| {
                let derivation = self.covering(target, &uses, is_greedy)?;
                let text = self.spelling.text(&derivation.sentence(bnf)?);
                Some((derivation, text))
            };
            if uses[target.0] == 0
                && let Some(sample) = attempt(true).filter(|(_, (_, is_exact))| *is_exact).or_else(|| attempt(false))
            {
                sample.0.0.iter().for_each(|rule| uses[rule.0] += 1);
                found.push(sample);
            }
        }
        found.retain(|(derivation, _)| {
            derivation.0.iter().for_each(|rule| uses[rule.0] -= 1);
            let is_needed = derivation.0.iter().any(|rule| is_branch(rule) && uses[rule.0] == 0);
            derivation.0.iter().for_each(|rule| uses[rule.0] += usize::from(is_needed));
            is_needed
        });
        self.is_exact &= found.iter().all(|(_, (_, is_exact))| *is_exact);
        let texts: indexmap::IndexSet<String> = found.into_iter().map(|(_, (text, _))| text).collect();
        let missed = (0..bnf.rules.len()).map(RuleId).filter(|rule| is_branch(rule) && uses[rule.0] == 0);
        (texts.into_iter().collect(), missed.collect())
    }

    /// A derivation that uses `target`. If `is_greedy`, it takes other unused rules on its way.
    fn covering(&self, target: RuleId, uses: &[usize], is_greedy: bool) -> Option<Derivation> {
        let (bnf, shortest) = (self.bnf, &self.shortest);
        let mut length = (shortest.around(bnf[target].left) + shortest.sum(&bnf[target].right)).finite()?.0;
        let context: Vec<Place> = shortest.context(bnf, bnf[target].left).collect();
        // The steps up to the target are fixed. Only what is to the right of it is free.
        let mut fixed = shortest.descend(bnf, &context)?.0;
        fixed.push(target);
        let mut taken: rustc_hash::FxHashSet<RuleId> = fixed.iter().copied().collect();
        let limit = length + COVER_LENGTH;
        derive(bnf, |variable, steps, _| {
            if let Some(&rule) = fixed.get(steps) {
                return Some(rule);
            }
            let is_unused =
                |rule: RuleId| uses[rule.0] == 0 && !taken.contains(&rule) && shortest.of(&bnf[rule].right).is_some();
            let leads_to_unused = |rule: RuleId| {
                let has_unused = |symbol: &Symbol| matches!(symbol, Symbol::Variable(id) if *id != variable && bnf[*id].origin != Origin::Any && bnf[*id].rules.iter().any(|&rule| is_unused(rule)));
                shortest.of(&bnf[rule].right).is_some() && bnf[rule].right.iter().any(has_unused)
            };
            let rules =
                || bnf[variable].rules.iter().copied().filter(|_| is_greedy && length < limit && steps < FREE_STEPS);
            let wanted = rules().find(|&rule| is_unused(rule)).or_else(|| rules().find(|&rule| leads_to_unused(rule)));
            let rule = wanted.or(shortest.rule(variable))?;
            length =
                length.saturating_add(shortest.of(&bnf[rule].right)?.0 - shortest.symbol(Symbol::Variable(variable)).0);
            taken.insert(rule);
            Some(rule)
        })
    }
}

/// A leftmost derivation. `choose` is told the steps so far, and how many symbols are waiting.
fn derive(bnf: &Bnf, mut choose: impl FnMut(VariableId, usize, usize) -> Option<RuleId>) -> Option<Derivation> {
    let (mut derivation, mut pending) = (Derivation::default(), vec![Symbol::Variable(bnf.start)]);
    while let Some(symbol) = pending.pop() {
        if let Symbol::Variable(variable) = symbol {
            let rule =
                choose(variable, derivation.0.len(), pending.len()).filter(|_| derivation.0.len() < MOST_STEPS)?;
            derivation.0.push(rule);
            pending.extend(bnf[rule].right.iter().rev());
        }
    }
    Some(derivation)
}
