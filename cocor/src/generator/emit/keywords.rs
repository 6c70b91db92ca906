//! Finds a perfect hash for the keywords of each token class, and writes its table.

use std::collections::HashSet;

use cocor_runtime::abi::KeywordHash;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::{hexadecimal, number};
use super::names::Scope;
use super::spelling::constant_case;
use crate::generator::automaton::Keyword;
use crate::generator::grammar::TerminalId;

const MOST_SLOTS: usize = 1 << 16;

/// How many multipliers are tried before the table is doubled.
const ATTEMPTS: usize = 4000;

/// For each class with keywords, the name of its table, if it has one; and those tables.
pub fn lookups(emitter: &Emitter) -> (IndexMap<TerminalId, Option<Ident>>, TokenStream) {
    let (mut lookups, mut tables, mut scope) = (IndexMap::new(), TokenStream::new(), Scope::default());
    let mut first = 0;
    for keywords in emitter.automaton.keywords.chunk_by(|a, b| a.class == b.class) {
        let class = &emitter.names.kinds[keywords[0].class.0];
        let lookup = match perfect_hash(keywords, emitter.grammar.ignore_case) {
            Some((KeywordHash { multiplier, ignore_case, uses_tail }, slots)) => {
                let name = scope.claim(&[&format!("KEYWORDS_{}", constant_case(&class.to_string()))]);
                let (count, slots, first, multiplier) =
                    (number(keywords.len()), number(slots), number(first), hexadecimal(multiplier));
                tables.extend(quote! {
                    static #name: Keywords<Kind, #count, #slots> = Keywords::new(
                        KEYWORDS,
                        #first,
                        KeywordHash { multiplier: #multiplier, ignore_case: #ignore_case, uses_tail: #uses_tail },
                    );
                });
                Some(name)
            }
            None => None,
        };
        lookups.insert(keywords[0].class, lookup);
        first += keywords.len();
    }
    (lookups, tables)
}

/// The hash and the number of slots. There is none for thousands of keywords, or for long ones that
/// differ only in the middle; those are found by binary search.
fn perfect_hash(keywords: &[Keyword], ignore_case: bool) -> Option<(KeywordHash, usize)> {
    let (mut hash, keys) = [false, true].into_iter().find_map(|uses_tail| {
        let hash = KeywordHash { multiplier: 0, ignore_case, uses_tail };
        let keys: Vec<u64> = keywords.iter().map(|keyword| hash.key_of(&keyword.text)).collect();
        (keys.iter().collect::<HashSet<_>>().len() == keys.len()).then_some((hash, keys))
    })?;
    let mut slots = (2 * keys.len()).next_power_of_two();
    while slots <= MOST_SLOTS {
        let mut used_in = vec![0; slots];
        for attempt in 1..=ATTEMPTS {
            // Knuth's generator from MMIX: any fixed sequence of well-mixed numbers will do.
            hash.multiplier =
                hash.multiplier.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            if keys.iter().all(|&key| std::mem::replace(&mut used_in[hash.slot(key, slots)], attempt) != attempt) {
                return Some((hash, slots));
            }
        }
        slots *= 2;
    }
    None
}
