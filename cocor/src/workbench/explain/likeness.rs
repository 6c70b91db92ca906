//! Recognises two grammars that are one, apart from names and the order of their productions. No search
//! over texts could ever finish showing that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Language;
use super::vocabulary::Word;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::Symbol;

/// `words` must stand for all that the two scanners can do.
pub fn differ_only_in_names(languages: [&Language; 2], words: &[Word]) -> bool {
    if words.iter().any(|word| word.kinds[0].len() != word.kinds[1].len()) {
        return false;
    }
    // For each grammar and token, all that the other scanner makes of its texts.
    let mut partners: [FxHashMap<TerminalId, FxHashSet<TerminalId>>; 2] = Default::default();
    let pairs = words.iter().flat_map(|word| word.kinds[0].iter().copied().zip(word.kinds[1].iter().copied()));
    for (first, second) in pairs.chain([(TerminalId::EOF, TerminalId::EOF)]) {
        partners[0].entry(first).or_default().insert(second);
        partners[1].entry(second).or_default().insert(first);
    }
    let are_alike = |first: TerminalId, second: TerminalId| match (partners[0].get(&first), partners[1].get(&second)) {
        (Some(own), Some(other)) => own.len() == 1 && other.len() == 1 && own.contains(&second),
        (own, other) => own.is_none() && other.is_none(),
    };
    let [keywords, others] = languages.map(|language| &language.automaton.contextual);
    if keywords.len() != others.len()
        || !keywords.iter().zip(others).all(|(a, b)| are_alike(a.0, b.0) && are_alike(a.1, b.1))
    {
        return false;
    }

    let [first, second] = languages.map(|language| &language.bnf);
    let (mut pending, mut seen) = (vec![(first.start, second.start)], FxHashSet::default());
    while let Some((own, other)) = pending.pop() {
        if first[own].rules.len() != second[other].rules.len() || seen.len() > first.rules.len() + second.rules.len() {
            return false;
        }
        for (&own, &other) in first[own].rules.iter().zip(&second[other].rules) {
            let mut symbols = first[own].right.iter().zip(&second[other].right);
            let match_up = |pair: (&Symbol, &Symbol)| match (*pair.0, *pair.1) {
                (Symbol::Terminal(own), Symbol::Terminal(other)) => are_alike(own, other),
                (Symbol::Variable(own), Symbol::Variable(other)) => {
                    pending.extend(seen.insert((own, other)).then_some((own, other)));
                    true
                }
                _ => false,
            };
            if first[own].right.len() != second[other].right.len() || !symbols.all(match_up) {
                return false;
            }
        }
    }
    true
}
