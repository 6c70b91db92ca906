//! The machine as the runtime sees it.

use cocor_runtime::abi::{self, Engine, Hints, Parts, Program, Strategy};

use super::scanner::Scanner;
use crate::generator::grammar::{Grammar, NonterminalId, TerminalId};
use crate::generator::plan::{Code, Plan};

type Token<'src> = cocor_runtime::Token<'src, TerminalId>;

/// How many of the active productions an error names, at each end of the chain.
const CHAIN_END: usize = 6;

pub struct Parser<'a, 's, 'src> {
    pub token: Token<'src>,
    pub la: Token<'src>,
    pub engine: Engine<'src, Scanner<'s, 'src>, Vec<u64>>,
    pub successors: &'a [(TerminalId, Vec<u64>)],
    pub grammar: &'a Grammar,
    pub plan: &'a Plan<'a>,
    pub code: &'a Code,
    pub program: Program<'a>,
}

impl<'s, 'src> abi::Parser<'src> for Parser<'_, 's, 'src> {
    type Kind = TerminalId;
    type Scanner = Scanner<'s, 'src>;
    type Set = Vec<u64>;

    /// The tree is made from what the machine tells its observer.
    fn strategy(&self) -> Strategy {
        let mut strategy = self.plan.strategy;
        strategy.builds_tree = false;
        strategy
    }

    fn parts(&self) -> Parts<&Token<'src>, &Engine<'src, Self::Scanner, Self::Set>> {
        Parts { last: &self.token, la: &self.la, engine: &self.engine }
    }

    fn parts_mut(&mut self) -> Parts<&mut Token<'src>, &mut Engine<'src, Self::Scanner, Self::Set>> {
        Parts { last: &mut self.token, la: &mut self.la, engine: &mut self.engine }
    }

    fn program(&self) -> Option<Program<'_>> {
        self.plan.has_program().then_some(self.program)
    }

    fn successors(&self) -> &[(TerminalId, Vec<u64>)] {
        self.successors
    }

    fn hints(&self) -> Hints<'_> {
        self.plan.hints.for_runtime()
    }

    fn check_pairs(&mut self, begun: u16) {
        abi::check_pairs(self, &{ self.program }, begun);
    }

    fn while_parsing(&self, active: &mut dyn FnMut() -> Vec<usize>) -> Option<String> {
        let ids = active().into_iter().filter_map(|entry| self.code.entries.binary_search(&entry).ok());
        chain(self.grammar, &Vec::from_iter(ids.map(NonterminalId)))
    }
}

/// How the note begins that names the active productions.
pub const WHILE_PARSING: &str = "while parsing";

/// The note that names the `active` productions.
pub fn chain(grammar: &Grammar, active: &[NonterminalId]) -> Option<String> {
    let names = |ids: &[NonterminalId]| ids.iter().map(|&id| &*grammar[id].name).collect::<Vec<_>>().join(" → ");
    let chain = match active.len().checked_sub(2 * CHAIN_END).filter(|&hidden| hidden > 1) {
        Some(hidden) => {
            format!("{} → ({hidden} more) → {}", names(&active[..CHAIN_END]), names(&active[CHAIN_END + hidden..]))
        }
        None => names(active),
    };
    (!active.is_empty()).then(|| format!("{WHILE_PARSING} {chain}"))
}
