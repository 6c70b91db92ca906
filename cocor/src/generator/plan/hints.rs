//! What a parser needs to word its errors.

use cocor_runtime::abi;
use indexmap::IndexSet;

use super::pairs;
use crate::generator::analysis::Sets;
use crate::generator::grammar::{Grammar, ItemKind, NonterminalId};

/// What continues a production with operators, unless it says otherwise.
const OPERATOR: &str = "an operator";

pub struct Hints<'g> {
    /// Each is that of the start of a production, and of what continues it. Either may be empty.
    pub phrases: Vec<[&'g str; 2]>,
    /// For each production, the number of its phrases, from 1.
    pub phrase_numbers: Vec<usize>,
    /// The kinds of each opener and its closer.
    pub pairs: Vec<[u16; 2]>,
    pub weak: Vec<u16>,
}

impl<'g> Hints<'g> {
    pub fn new(grammar: &'g Grammar, sets: &Sets) -> Self {
        let (mut phrases, mut weak) = (IndexSet::from([["", ""]]), IndexSet::new());
        let numbers = grammar.productions().map(|(id, production)| {
            production.body.for_each_item(&mut |item| {
                if let ItemKind::Terminal { id, is_weak: true, .. } = item.kind {
                    weak.insert(id.0 as u16);
                }
            });
            let [start, more] = production.phrases.each_ref().map(Option::as_deref);
            phrases.insert_full([start, more.or(sets.climbs(id).then_some(OPERATOR))].map(Option::unwrap_or_default)).0
        });
        Hints {
            phrase_numbers: numbers.collect(),
            phrases: phrases.into_iter().skip(1).collect(),
            pairs: pairs::find(grammar).into_iter().map(|pair| pair.map(|id| id.0 as u16)).collect(),
            weak: weak.into_iter().collect(),
        }
    }

    /// Whether the production has a phrase for what continues it.
    pub fn has_phrase_for_more(&self, id: NonterminalId) -> bool {
        self.phrase_numbers[id.0].checked_sub(1).is_some_and(|index| !self.phrases[index][1].is_empty())
    }

    #[allow(dead_code, reason = "only the machine runs them")]
    pub fn for_runtime(&self) -> abi::Hints<'_> {
        abi::Hints::new(&self.phrases, &self.pairs, &self.weak)
    }
}
