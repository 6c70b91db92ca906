//! Recognises the conflict that costs a parser no sentence: the dangling else and its like.
//!
//! If a token can follow an optional part only as the start of that same part further out, then the
//! inner one can take all that the outer one would have, and leave the outer one empty. So a parser
//! that always enters the part loses no sentence by it.

use rustc_hash::FxHashSet;

use crate::generator::analysis::TerminalSet;
use crate::workbench::bnf::{Bnf, Symbol, VariableId};

/// Whether each of `terminals` follows `part` only as the start of another `part`.
pub fn follows_only_itself(bnf: &Bnf, part: VariableId, terminals: &TerminalSet) -> bool {
    let (mut ends, mut ended) = (vec![part], FxHashSet::from_iter([part]));
    let mut followers: Vec<Symbol> = Vec::new();
    while let Some(variable) = ends.pop() {
        for place in &bnf[variable].uses {
            let (rest, user) = (bnf.after(place.next()), bnf[place.rule].left);
            followers.extend(bnf.leading(rest));
            ends.extend((bnf.are_nullable(rest) && ended.insert(user)).then_some(user));
        }
    }
    let mut entered = FxHashSet::from_iter([part]);
    while let Some(symbol) = followers.pop() {
        match symbol {
            Symbol::Terminal(id) if terminals.contains(id) => return false,
            Symbol::Variable(id) if entered.insert(id) => {
                followers.extend(bnf[id].rules.iter().flat_map(|&rule| bnf.leading(&bnf[rule].right)));
            }
            _ => {}
        }
    }
    true
}
