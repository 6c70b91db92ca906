//! Finds a shortest text that two grammars both accept, but group differently: a group of one overlaps a group of the
//! other, and neither holds the other.
//!
//! A group is the text of a nonterminal that cannot be empty. A loop `T { op T }` groups to the left, and so does the
//! tail `E' → op T E' | ε` that stands for it. So the three usual ways to write such an operator count as one.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

use cocor_runtime::Source;

use super::difference::{sample_texts, shrink};
use super::{Language, Reading, Spelling};
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::bnf::{Cost, Derivation, Origin, RuleId, Shortest, Stacks, State, Symbol};

/// So many random sentences of each grammar are tried when the search by length has ended.
const SAMPLES: usize = 300;

/// No longer sentence is built.
const MOST_TOKENS: usize = 40;

pub enum Grouping {
    Different(Regrouped),
    /// None of up to so many tokens is grouped differently. So many texts of three tokens or more were compared.
    SameSoFar {
        tokens: usize,
        texts: usize,
    },
}

pub struct Regrouped {
    pub text: String,
    /// For each grammar, the text with its group in brackets.
    pub marked: [String; 2],
    /// Whether the second grammar has another tree for the text too.
    pub is_second_ambiguous: bool,
    pub is_shortest: bool,
}

struct Group {
    bytes: Range<usize>,
    /// Whether it may begin earlier, as the first operand of a loop may have a sign before it.
    is_open: bool,
}

impl Group {
    fn is_cut_by(&self, later: &Group) -> bool {
        self.bytes.start < later.bytes.start
            && later.bytes.start < self.bytes.end
            && self.bytes.end < later.bytes.end
            && !later.is_open
    }
}

fn groups(language: &Language, derivation: &Derivation, spans: &[Range<usize>]) -> Vec<Group> {
    let (bnf, mut groups) = (&language.bnf, Vec::new());
    let nodes = derivation.nodes(bnf);
    // For each node its last child so far; and the node before it, or before the loop of which it is a round.
    let (mut last_child, mut operands) = (vec![None; nodes.len()], vec![None; nodes.len()]);
    let mut add = |tokens: Range<usize>, is_open| {
        groups.extend(
            (tokens.len() > 1).then(|| Group { bytes: spans[tokens.start].start..spans[tokens.end - 1].end, is_open }),
        );
    };
    for (index, node) in nodes.iter().enumerate() {
        let (Some(parent), Symbol::Variable(id)) = (node.parent, node.symbol) else {
            node.parent.into_iter().for_each(|parent| last_child[parent] = Some(index));
            continue;
        };
        let before: Option<usize> = last_child[parent].replace(index);
        let is_round = bnf[id].is_nullable && nodes[parent].symbol == node.symbol && node.end == nodes[parent].end;
        operands[index] = if is_round { operands[parent] } else { before };
        if !bnf[id].is_nullable && !matches!(bnf[id].origin, Origin::Brackets(_)) {
            add(node.tokens.clone(), false);
        } else if let Some((first, last)) = operands[index].zip(before).filter(|_| is_round)
            && nodes[first].symbol == nodes[last].symbol
            && nodes[parent].tokens.start < nodes[last].tokens.start
        {
            add(nodes[first].tokens.start..nodes[last].tokens.end, true);
        }
    }
    groups
}

struct Judge<'a> {
    languages: [&'a Language<'a>; 2],
    fuel: Cell<usize>,
    texts: Cell<usize>,
}

impl<'a> Judge<'a> {
    fn new(languages: [&'a Language<'a>; 2], fuel: usize) -> Judge<'a> {
        Judge { languages, fuel: Cell::new(fuel), texts: Cell::new(0) }
    }

    fn spend(&self, steps: usize) -> Option<()> {
        let left = self.fuel.get().checked_sub(steps);
        self.fuel.set(left.unwrap_or(0));
        left.map(|_| ())
    }

    /// The groups of each tree that was found. There are none if the text is rejected.
    fn trees(&self, language: &Language, text: &str) -> Option<Vec<Vec<Group>>> {
        let mut fuel = self.fuel.get();
        let Reading { parse, tokens, other_tokens, .. } = language.read(text, &mut fuel);
        self.fuel.set(fuel);
        self.spend(language.grammar.terminals.len() / 4 + tokens.len())?;
        match parse {
            Parse::Accepted(first, second) => {
                let cuts = [&tokens, other_tokens.as_ref().unwrap_or(&tokens)];
                let spans = cuts.map(|tokens| Vec::from_iter(tokens.iter().map(|token| token.span())));
                Some(
                    [first]
                        .iter()
                        .chain(&second)
                        .zip(spans)
                        .map(|(own, spans)| groups(language, own, &spans))
                        .collect(),
                )
            }
            Parse::Rejected { .. } => Some(Vec::new()),
            Parse::TooLarge => None,
        }
    }

    /// `None` if the fuel has ended. Where both grammars are ambiguous, not all trees are known, and nothing is claimed.
    fn regrouped(&self, text: &str) -> Option<Option<Regrouped>> {
        let source = self.languages[0].adapt(Source::new("", text));
        let [first, second] =
            [self.trees(self.languages[0], source.text())?, self.trees(self.languages[1], source.text())?];
        self.texts.set(
            self.texts.get() + usize::from(!first.is_empty() && !second.is_empty() && text.split(' ').count() > 2),
        );
        for (own, other) in first
            .iter()
            .flat_map(|own| second.iter().map(move |other| (own, other)))
            .filter(|_| first.len() + second.len() < 4)
        {
            self.spend(own.len() * other.len() / 16)?;
            let mut pairs = own.iter().flat_map(|own| other.iter().map(move |other| [own, other]));
            if let Some(pair) = pairs.find(|[own, other]| own.is_cut_by(other) || other.is_cut_by(own)) {
                let whole = source.text().trim_end();
                let mark = |Group { bytes, .. }: &Group| {
                    format!(
                        "{}⟨{}⟩{}",
                        &source.text()[..bytes.start],
                        &source.text()[bytes.clone()],
                        whole.get(bytes.end..).unwrap_or("")
                    )
                };
                let (marked, is_second_ambiguous) = (pair.map(mark), second.len() > 1);
                return Some(Some(Regrouped { text: text.into(), marked, is_second_ambiguous, is_shortest: true }));
            }
        }
        Some(None)
    }

    /// Tries the sentences of the first grammar, the shortest first, while the fuel lasts. If none is regrouped, gives the
    /// number of tokens up to which all were tried.
    fn try_short_sentences(&self) -> ControlFlow<Regrouped, usize> {
        let (spelling, bnf) = (Spelling::new(self.languages[0]), &self.languages[0].bnf);
        let shortest = Shortest::new(bnf, |id| if id == TerminalId::EOF { Cost::ZERO } else { Cost(1) });
        let mut stacks = Stacks::new(bnf, &shortest, self.fuel.get());
        let start = stacks.before_rules(&[RuleId::START]);
        for tokens in 0..MOST_TOKENS {
            match self.search(&spelling, &mut stacks, start, &mut Vec::new(), tokens + 1) {
                Some(Some(found)) => return ControlFlow::Break(found),
                Some(None) => {}
                None => return ControlFlow::Continue(tokens),
            }
        }
        ControlFlow::Continue(MOST_TOKENS)
    }

    /// Tries each sentence of the first grammar that goes on from `sentence` with just `length` more tokens.
    fn search(
        &self,
        spelling: &Spelling,
        stacks: &mut Stacks,
        state: State,
        sentence: &mut Vec<TerminalId>,
        length: usize,
    ) -> Option<Option<Regrouped>> {
        self.spend(1)?;
        if stacks.length(state) > Cost(length as u32) {
            return Some(None);
        } else if length == 0 {
            // Where tokens depend on their place, finding the text of a sentence takes many parses.
            let steps = spelling.language.meter();
            let (text, _) = spelling.text(sentence, &[]);
            self.spend(steps())?;
            return self.regrouped(&text);
        }
        for &(terminal, next) in
            stacks.moves(state)?.iter().filter(|(id, _)| *id != TerminalId::EOF && spelling.can_spell(*id))
        {
            sentence.push(terminal);
            let found = self.search(spelling, stacks, next, sentence, length - 1)?;
            sentence.pop();
            if found.is_some() {
                return Some(found);
            }
        }
        Some(None)
    }
}

pub fn grouping(languages: [&Language; 2], fuel: usize) -> Grouping {
    let judge = Judge::new(languages, fuel);
    let tokens = match judge.try_short_sentences() {
        ControlFlow::Break(found) => return Grouping::Different(found),
        ControlFlow::Continue(tokens) => tokens,
    };
    judge.fuel.set(4 * fuel);
    let texts = sample_texts(languages, SAMPLES);
    let Some(mut found) = texts.iter().map_while(|text| judge.regrouped(text)).flatten().next() else {
        return Grouping::SameSoFar { tokens, texts: judge.texts.get() };
    };
    let text = shrink(&found.text, |shorter| matches!(judge.regrouped(shorter), Some(Some(_))));
    judge.fuel.set(fuel);
    found = judge.regrouped(&text).flatten().unwrap_or(found);
    Grouping::Different(Regrouped { is_shortest: found.text.split(' ').count() == tokens + 1, ..found })
}

#[cfg(test)]
mod tests {
    use cocor_runtime::Source;

    use super::{Judge, Language};
    use crate::generator::checked::Checked;

    #[test]
    fn finding_texts_for_listed_tokens_counts_against_the_fuel() {
        const FUEL: usize = 100_000;
        let text = r#"COMPILER G CHARACTERS letter = 'a'..'z'.
            TOKENS name = letter { letter }. key = letter { letter }. words = letter { letter | " " }.
            CONTEXT key words.
            PRODUCTIONS G = { name | key | words | "a" }. END G."#;
        let checked = Checked::new(Source::new("G.atg", text));
        let language = Language::of(&checked).unwrap();
        let steps = language.meter();
        assert!(Judge::new([&language, &language], FUEL).try_short_sentences().is_continue());
        // The last sentence may pass the limit.
        assert!((1..FUEL + FUEL / 4).contains(&steps()), "{} steps", steps());
    }
}
