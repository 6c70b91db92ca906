//! Takes a grammar as BNF and gives its LR item sets, tables and class, and parses by those tables.

mod actions;
mod escape;
mod items;
mod lalr;
mod parser;

use crate::generator::grammar::Precedences;
use crate::workbench::bnf::{Bnf, Place};
pub use actions::{Action, Conflicts, Table};
pub use items::State;
#[cfg(test)]
pub use items::build as item_sets;
pub use parser::{Event, Leaf, Repair, Stop, parse};

/// The ways to fill a table, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Lr0,
    Slr1,
    Lalr1,
    Lr1,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Method::Lr0 => "LR(0)",
            Method::Slr1 => "SLR(1)",
            Method::Lalr1 => "LALR(1)",
            Method::Lr1 => "LR(1)",
        }
    }
}

pub struct Tables {
    /// The weakest method that gives no conflict, without the help of precedences.
    pub class: Option<Method>,
    /// The conflicts of each method that was tried, also without them.
    pub attempts: Vec<(Method, Conflicts)>,
    /// Whose `states` and `table` these are: LR(1) if only that will do, and otherwise LALR(1).
    pub method: Method,
    pub states: Vec<State>,
    /// Here precedences count.
    pub table: Table,
}

impl Tables {
    /// There are none if an automaton would pass [`crate::workbench::limits::LR_ITEMS`].
    pub fn new(bnf: &Bnf, precedences: &Precedences) -> Option<Tables> {
        let mut states = items::build(bnf, false)?;
        lalr::add_lookaheads(bnf, &mut states);
        let plain = Precedences::default();
        let everything = bnf.useful_rules().fold(bnf.none.clone(), |mut all, rule| {
            bnf[rule].right.iter().for_each(|&symbol| bnf.add_first(symbol, &mut all));
            all
        });
        let left = |place: Place| &bnf[bnf[place.rule].left];
        // A state with one item has no conflict, so its row is not worth filling.
        let mut attempts = vec![
            (
                Method::Lr0,
                Table::new(
                    bnf,
                    &states,
                    &plain,
                    |state, _| if state.items.len() > 1 { &everything } else { &bnf.none },
                )
                .conflicts,
            ),
            (Method::Slr1, Table::new(bnf, &states, &plain, |state, item| &left(state.items[item]).follow).conflicts),
            (Method::Lalr1, Table::new(bnf, &states, &plain, State::lookahead).conflicts),
        ];
        // Merging states never brings a shift/reduce conflict, so splitting them cannot mend one.
        let (mut method, merged) = (Method::Lalr1, attempts[2].1);
        if merged.shift_reduce == 0 && merged.reduce_reduce > 0 {
            let split = items::build(bnf, true)?;
            attempts.push((Method::Lr1, Table::new(bnf, &split, &plain, State::lookahead).conflicts));
            if attempts[3].1.is_none() {
                (method, states) = (Method::Lr1, split);
            }
        }
        let class = attempts.iter().find(|(_, conflicts)| conflicts.is_none()).map(|&(method, _)| method);
        let table = Table::new(bnf, &states, precedences, State::lookahead);
        Some(Tables { class, attempts, method, states, table })
    }
}
