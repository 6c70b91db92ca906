//! What is said of the ambiguity at each `LOOKAHEAD`, against the general parser on all short sentences.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{check, random};
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::bnf::Bnf;
use crate::workbench::bnf::earley::{self, Parse};
use crate::workbench::report::ambiguities::{self, Ambiguity};

/// The most tokens of a sentence that is tried.
const LONGEST: usize = 6;

/// Operators whose tokens come in other places too, with a contextual keyword and a further goal.
fn grammar(random: &mut Rng) -> String {
    const OPERANDS: [&str; 7] =
        ["'k' '.'", "name '.'", "'.' 'k'", "'.' name", "'.' [ @ name ]", "'.' E", "'.' E @ '.'"];
    const OPERATORS: [&str; 6] = ["E @ E", "E @ E", "E @", "E @ 'k'", "E @ E @ E", "E @ ( E | '.' )"];
    const GOALS: [&str; 4] = ["E", "E ';'", "E @ ';'", "E @ E"];
    let mut some = |forms: &[&str], most: usize| {
        let forms = Vec::from_iter((0..random.usize(1..=most)).map(|_| *random.choice(forms).unwrap()));
        let sign = |c| if c == '@' { random.choice(["'+'", "'*'"]).unwrap().into() } else { String::from(c) };
        String::from_iter(forms.join(" | ").chars().map(sign))
    };
    let [first, second] = [0; 2].map(|_| some(&["LEFT", "RIGHT", "NONASSOC"], 1));
    let (prefix, goal, further) = (some(&["name", "name | '*' E"], 1), some(&GOALS, 1), some(&GOALS[..3], 1));
    let (operands, operators) = (some(&OPERANDS, 2), some(&OPERATORS, 2));
    format!(
        "COMPILER G $lookahead=true CHARACTERS letter = 'a'..'z'. TOKENS name = letter {{ letter }}. CONTEXT 'k'
         PRECEDENCE {first} '+'. PREFIX '*'. {second} '*'. GOALS F
         PRODUCTIONS G = {goal} | ':' 'k'. F = {further}. E = {prefix} | {operands} | {operators}. END G."
    )
}

/// Whether some text has two derivations. The text `k` is the keyword, and a name too.
fn is_ambiguous(grammar: &Grammar, bnf: &Bnf) -> bool {
    let spelled = |id: &TerminalId| grammar[*id].literal().unwrap_or("k");
    let (mut counts, mut prefixes) = (BTreeMap::<String, usize>::new(), vec![Vec::new()]);
    while let Some(prefix) = prefixes.pop() {
        match earley::parse(bnf, &prefix, &[], &mut { usize::MAX }) {
            Parse::Accepted(_, second) => {
                *counts.entry(prefix.iter().map(spelled).collect()).or_default() += 1 + usize::from(second.is_some());
            }
            Parse::Rejected { at, .. } if at == prefix.len() => {}
            _ => continue,
        }
        let tokens = (1..grammar.invalid().0).map(TerminalId).filter(|_| prefix.len() < LONGEST);
        prefixes.extend(tokens.map(|token| [&prefix[..], &[token]].concat()));
    }
    counts.values().any(|&count| count > 1)
}

#[test]
fn a_short_text_with_two_trees_is_warned_of() {
    let (mut random, mut seen) = (random(), [0; 2]);
    for _ in 0..60 {
        let text = grammar(&mut random);
        let mut checked = check(&text);
        assert!(checked.is_ll1(), "{text}");
        let worst = ambiguities::warn_of_lookaheads(&mut checked).into_values().max();
        let (grammar, analysis) = checked.analysed.as_ref().unwrap();
        let has_two_trees =
            |goal| is_ambiguous(grammar, &Bnf::new(&grammar.starting_with(goal), &analysis.sets).unwrap());
        let is_ambiguous = grammar.goals().any(has_two_trees);
        assert!(!is_ambiguous || worst == Some(Ambiguity::Found), "{text}");
        seen[0] += usize::from(is_ambiguous);
        seen[1] += usize::from(worst == Some(Ambiguity::Absent));
    }
    assert!(seen.iter().all(|&count| count > 5), "{seen:?}");
}
