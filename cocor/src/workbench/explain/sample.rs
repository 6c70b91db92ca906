//! Makes sentences: at random, or a few that use every branch between them, after Purdom.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::Spelling;
use super::chance::{below, one_of};
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Bnf, Cost, Derivation, Origin, Place, RuleId, Shortest, Symbol, cheapest};

/// How many tokens a random sentence may have beyond the shortest.
const MOST_EXTRA: u32 = 60;

/// With this many tokens beyond the fewest, a covering sentence takes on no further branches.
const COVER_LENGTH: u32 = 60;

/// How many rules may be looked at in heading for unused ones, over all covering sentences.
const STEERING: usize = 10_000_000;

/// After this many steps only shortest rules are taken, which ends cycles that derive nothing.
const FREE_STEPS: usize = 2_000;

/// A longer derivation is given up.
const MOST_STEPS: usize = 1_000_000;

/// How often a sentence is drawn again because it has been given already, or cannot be written.
const TRIES: usize = 20;
const LONGEST_RETRIED: usize = 1_000;

/// Nor is it drawn again once writing it has taken so many steps. With listed tokens, one try can take millions.
const MOST_RETRY_STEPS: usize = 250_000;

/// After so many sentences in a row that cannot be written, each is drawn only once, until one can.
const PATIENCE: usize = 10 * TRIES;

/// How often a derivation is drawn again because a condition in it fails.
const DRAWS_FOR_CONDITIONS: usize = 40;

pub struct Sampler<'a> {
    spelling: &'a Spelling<'a>,
    bnf: &'a Bnf,
    /// By a count of tokens, and without those that the scanner cannot give, if that leaves a sentence.
    shortest: Shortest,
    random: Rng,
    /// The random sentences since the last that could be written.
    misses: usize,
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
        Sampler { spelling, bnf, shortest, random: Rng::with_seed(seed), misses: 0, is_exact: true }
    }

    /// A random sentence, and if possible one for which `is_new` holds.
    pub fn random(&mut self, is_new: impl Fn(&str) -> bool) -> Option<String> {
        let mut best: Option<(String, bool)> = None;
        let (tries, steps) = (if self.misses < PATIENCE { TRIES } else { 1 }, self.spelling.language.meter());
        for _ in (0..tries).take_while(|_| steps() <= MOST_RETRY_STEPS) {
            let Some((sentence, line_ends)) = self.random_sentence() else { continue };
            let (text, is_exact) = self.spelling.random_text(&sentence, &line_ends, &mut self.random);
            self.misses = if is_exact { 0 } else { self.misses + 1 };
            if is_exact && is_new(&text) || sentence.len() > LONGEST_RETRIED {
                self.is_exact &= is_exact;
                return Some(text);
            }
            best = best.filter(|(_, was_exact)| *was_exact).or(Some((text, is_exact)));
        }
        let (text, is_exact) = best?;
        self.is_exact &= is_exact;
        Some(text)
    }

    /// The tokens of `derivation` and the line ends before them, unless its conditions rule it out.
    fn sentence(&self, derivation: &Derivation) -> Option<(Vec<TerminalId>, Vec<bool>)> {
        let sentence = derivation.sentence(self.bnf)?;
        self.bnf.line_ends(&sentence, &[derivation]).map(|line_ends| (sentence, line_ends))
    }

    /// How often a derivation is drawn before it is given up.
    fn draws(&self) -> usize {
        if self.bnf.conditions.is_empty() { 1 } else { DRAWS_FOR_CONDITIONS }
    }

    fn random_sentence(&mut self) -> Option<(Vec<TerminalId>, Vec<bool>)> {
        (0..self.draws()).find_map(|_| self.random_derivation().and_then(|derivation| self.sentence(&derivation)))
    }

    fn random_derivation(&mut self) -> Option<Derivation> {
        let mut random = self.random.fork();
        let mut spare = random.u32(..=MOST_EXTRA);
        let (mut derivation, mut pending) = (Derivation::default(), vec![Symbol::Variable(self.bnf.start)]);
        while let Some(symbol) = pending.pop() {
            let Symbol::Variable(variable) = symbol else { continue };
            // Near the end of the sentence, what is spare is used. Before that, it is shared with what waits.
            let is_last = pending.len() <= 3;
            let allowance = if is_last || below(&mut random, pending.len()) < 3 { spare } else { spare.min(1) };
            let fits = |rule: &RuleId| {
                derivation.0.len() < FREE_STEPS && self.extra(*rule).is_some_and(|extra| extra <= allowance)
            };
            let rules: Vec<RuleId> = self.bnf[variable].rules.iter().copied().filter(fits).collect();
            let drawn = (0..=usize::from(is_last)).filter_map(|_| one_of(&mut random, &rules));
            let rule = drawn.max_by_key(|&rule| self.extra(rule) > Some(0)).or(self.shortest.rule(variable))?;
            spare -= self.extra(rule).filter(|_| derivation.0.len() < MOST_STEPS)?;
            derivation.0.push(rule);
            pending.extend(self.bnf[rule].right.iter().rev());
        }
        Some(derivation)
    }

    /// Sentences that use every rule between them, and the rules that none of them could use. It stops
    /// early when they have `most_bytes` together.
    pub fn cover(&mut self, most_bytes: usize) -> (Vec<String>, Vec<RuleId>) {
        let bnf = self.bnf;
        let is_branch = |rule: &RuleId| self.is_branch(*rule);
        // The variants of a rule for several levels count as one.
        let mut uses = vec![0_usize; bnf.rules.len()];
        let mut found: Vec<(Derivation, (String, bool))> = Vec::new();
        let mut targets: Vec<RuleId> = bnf.useful_rules().filter(is_branch).collect();
        targets.sort_by_key(|&rule| std::cmp::Reverse(self.shortest.around(bnf[rule].left)));
        let (mut bytes, mut steering) = (0, STEERING);
        for target in targets {
            let attempt = |steering: &mut usize, detour: &[Place]| {
                let derivation = self.covering(target, detour, &uses, steering)?;
                let (sentence, line_ends) = self.sentence(&derivation)?;
                Some((derivation, self.spelling.text(&sentence, &line_ends)))
            };
            // A condition may rule the shortest sentence out, and not one that uses the rule elsewhere.
            let elsewhere = |draw: usize| attempt(&mut 0, &detour(bnf, target, draw));
            if uses[bnf[target].model.0] == 0
                && bytes < most_bytes
                && let Some(sample) = attempt(&mut steering, &[])
                    .filter(|(_, (_, is_exact))| *is_exact)
                    .or_else(|| (0..self.draws()).find_map(elsewhere))
            {
                sample.0.0.iter().for_each(|rule| uses[bnf.rules[rule.0].model.0] += 1);
                bytes += sample.1.0.len();
                found.push(sample);
            }
        }
        found.retain(|(derivation, _)| {
            derivation.0.iter().for_each(|rule| uses[bnf.rules[rule.0].model.0] -= 1);
            let is_needed = derivation.0.iter().any(|rule| is_branch(rule) && uses[bnf.rules[rule.0].model.0] == 0);
            derivation.0.iter().for_each(|rule| uses[bnf.rules[rule.0].model.0] += usize::from(is_needed));
            is_needed
        });
        let missed = (0..bnf.rules.len())
            .map(RuleId)
            .filter(|rule| is_branch(rule) && uses[bnf.rules[rule.0].model.0] == 0)
            .collect();
        self.is_exact &= found.iter().all(|(_, (_, is_exact))| *is_exact);
        let texts: indexmap::IndexSet<String> = found.into_iter().map(|(_, (text, _))| text).collect();
        (texts.into_iter().collect(), missed)
    }

    /// Texts whose derivations use `target`: a shortest one first, and then some that use it elsewhere.
    pub fn using(&self, target: RuleId) -> impl Iterator<Item = String> {
        let uses = vec![1; self.bnf.rules.len()];
        (0..DRAWS_FOR_CONDITIONS).filter_map(move |draw| {
            let derivation = self.covering(target, &detour(self.bnf, target, draw), &uses, &mut 0)?;
            self.sentence(&derivation).map(|(sentence, line_ends)| self.spelling.text(&sentence, &line_ends).0)
        })
    }

    /// A derivation that uses `target`, within the uses of `detour`. While `steering` lasts, it heads for other unused
    /// rules on its way.
    fn covering(&self, target: RuleId, detour: &[Place], uses: &[usize], steering: &mut usize) -> Option<Derivation> {
        let (bnf, shortest) = (self.bnf, &self.shortest);
        (shortest.around(bnf[target].left) + shortest.sum(&bnf[target].right)).finite()?;
        // A course lists the places on the way to a rule, from that rule outwards.
        let mut course = [&[target.at(usize::MAX)], detour].concat();
        let outermost = bnf[course[course.len() - 1].rule].left;
        shortest.around(outermost).finite()?;
        course.extend(shortest.context(bnf, outermost));
        let mut claimed: FxHashSet<RuleId> = course.iter().map(|place| bnf[place.rule].model).collect();
        let (mut derivation, mut pending, mut extra, mut ways) =
            (Derivation::default(), vec![(bnf.start, course)], 0, None);
        while let Some((variable, mut course)) = pending.pop() {
            if course.is_empty() && *steering > 0 && extra < COVER_LENGTH && derivation.0.len() < FREE_STEPS {
                *steering =
                    steering.saturating_sub(pending.len() + if ways.is_none() { 4 * bnf.rules.len() } else { 1 });
                let ways: &Vec<_> = ways.get_or_insert_with(|| {
                    self.ways_to(|rule| uses[bnf.rules[rule.0].model.0] == 0 && !claimed.contains(&bnf[rule].model))
                });
                let onward = |place: &Place| match bnf.at(*place)? {
                    Symbol::Variable(next) => Some(ways[next.0]?.1),
                    Symbol::Terminal(_) => None,
                };
                course = std::iter::successors(ways[variable.0].map(|way| way.1), onward).collect();
                course.reverse();
                // What is waiting anyway can take its own rules.
                if course.len() > 1 && pending.iter().any(|(waiting, _)| *waiting == bnf[course[0].rule].left) {
                    course.clear();
                }
            }
            if course.is_empty() {
                // A rule that costs nothing more is worth taking even when the sentence is long.
                let is_free = |rule: &RuleId| {
                    uses[bnf.rules[rule.0].model.0] == 0
                        && !claimed.contains(&bnf[*rule].model)
                        && self.extra(*rule) == Some(0)
                };
                let free = bnf[variable].rules.iter().copied().take(FREE_STEPS).find(is_free);
                course.push(free.or(shortest.rule(variable))?.at(usize::MAX));
            }
            for place in course.iter().filter(|place| uses[bnf[place.rule].model.0] == 0) {
                if claimed.insert(bnf[place.rule].model) {
                    ways = None;
                }
            }
            let place = course.pop()?;
            extra = extra.saturating_add(self.extra(place.rule).filter(|_| derivation.0.len() < MOST_STEPS)?);
            derivation.0.push(place.rule);
            for (dot, &symbol) in bnf[place.rule].right.iter().enumerate().rev() {
                if let Symbol::Variable(child) = symbol {
                    pending.push((child, if dot == place.dot { std::mem::take(&mut course) } else { Vec::new() }));
                }
            }
        }
        Some(derivation)
    }

    /// For each variable, the first place on the cheapest way to a branch that `is_wanted`. If that is a
    /// rule of its own, the dot is past the end.
    fn ways_to(&self, is_wanted: impl Fn(RuleId) -> bool) -> Vec<Option<(Cost, Place)>> {
        let bnf = self.bnf;
        let wanted =
            bnf.useful_rules().filter(|&rule| is_wanted(rule) && self.is_branch(rule) && self.extra(rule).is_some());
        let offers = wanted.map(|rule| (Cost::ZERO, bnf[rule].left, rule.at(usize::MAX))).collect();
        cheapest(bnf.variables.len(), offers, |variable, cost, offers| {
            let offer =
                |&place: &Place| Some((cost + Cost(1) + Cost(self.extra(place.rule)?), bnf[place.rule].left, place));
            offers.extend(bnf[variable].uses.iter().filter_map(offer));
        })
    }

    /// Each token of an `ANY` is no branch of its own.
    fn is_branch(&self, rule: RuleId) -> bool {
        !matches!(self.bnf[self.bnf[rule].left].origin, Origin::Any | Origin::Condition(_))
    }

    /// How many tokens `rule` needs beyond the fewest that its variable does.
    fn extra(&self, rule: RuleId) -> Option<u32> {
        let rule = &self.bnf[rule];
        Some(self.shortest.of(&rule.right)?.0 - self.shortest.symbol(Symbol::Variable(rule.left)).0)
    }
}

/// Some uses at random, from the variable of `rule` outwards. There are more for a later `draw`, and none for the first.
fn detour(bnf: &Bnf, rule: RuleId, draw: usize) -> Vec<Place> {
    let (mut random, mut rule) = (Rng::with_seed(draw as u64), rule);
    let outwards = |_| one_of(&mut random, &bnf[bnf[rule].left].uses).inspect(|place| rule = place.rule);
    (0..draw.div_ceil(2)).map_while(outwards).collect()
}

#[cfg(test)]
mod tests {
    use cocor_runtime::Source;

    use super::{MOST_RETRY_STEPS, Sampler, Spelling, TRIES};
    use crate::generator::checked::Checked;
    use crate::workbench::explain::Language;

    #[test]
    fn a_sentence_that_is_costly_to_write_is_drawn_again_less_often() {
        // The first `text` swallows the others, so no sentence can be written.
        let text = format!(
            r#"COMPILER G CHARACTERS any = ANY. TOKENS text = any {{ any }}. CONTEXT text
            PRODUCTIONS G = {} text "a". END G."#,
            r#""a" "#.repeat(150)
        );
        let checked = Checked::new(Source::new("G.atg", text));
        let language = Language::of(&checked).unwrap();
        let spelling = Spelling::new(&language);
        let (mut sampler, steps) = (Sampler::new(&spelling, 0), language.meter());
        assert!(sampler.random(|_| true).is_some() && !sampler.is_exact);
        assert!(
            sampler.misses < TRIES && steps() < 2 * MOST_RETRY_STEPS,
            "{} tries, {} steps",
            sampler.misses,
            steps()
        );
    }
}
