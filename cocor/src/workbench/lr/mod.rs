//! Takes a grammar as BNF and gives its LR item sets, tables and class, and parses by those tables.

mod actions;
mod escape;
mod items;
mod lalr;
mod parser;

use crate::generator::analysis::TerminalSet;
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
    /// Whether its items have lookaheads of their own.
    pub fn has_lookaheads(self) -> bool {
        matches!(self, Method::Lalr1 | Method::Lr1)
    }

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
    /// Whose `states` and `table` these are. Unless one is asked for: LR(1) if only that will do, and otherwise LALR(1).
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
        let (plain, everything) = (Precedences::default(), everything(bnf));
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

    /// The same, with the states and the table of `method`.
    pub fn by(mut self, method: Method, bnf: &Bnf, precedences: &Precedences) -> Option<Tables> {
        let mut states = items::build(bnf, method == Method::Lr1)?;
        let everything = everything(bnf);
        self.table = match method {
            Method::Lr0 => Table::new(bnf, &states, precedences, |_, _| &everything),
            Method::Slr1 => {
                Table::new(bnf, &states, precedences, |state, item| &bnf[bnf[state.items[item].rule].left].follow)
            }
            Method::Lalr1 | Method::Lr1 => {
                (method == Method::Lalr1).then(|| lalr::add_lookaheads(bnf, &mut states));
                Table::new(bnf, &states, precedences, State::lookahead)
            }
        };
        if method == Method::Lr1 && self.attempts.iter().all(|&(tried, _)| tried != method) {
            self.attempts.push((method, Table::new(bnf, &states, &Precedences::default(), State::lookahead).conflicts));
        }
        Some(Tables { method, states, ..self })
    }
}

/// The terminals that some sentence has, with EOF.
fn everything(bnf: &Bnf) -> TerminalSet {
    let mut all = bnf.none.clone();
    bnf.useful_rules().flat_map(|rule| &bnf[rule].right).for_each(|&symbol| bnf.add_first(symbol, &mut all));
    all
}
