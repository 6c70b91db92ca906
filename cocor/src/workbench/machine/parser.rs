//! The machine as the runtime sees it.

use cocor_runtime::support::{self, Descent, Engine, Hints, Policy};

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
    pub successors: Vec<(TerminalId, Vec<u64>)>,
    pub grammar: &'a Grammar,
    pub plan: &'a Plan<'a>,
    pub code: &'a Code,
    pub words: support::Code<'a>,
}

impl<'s, 'src> Descent<'src> for Parser<'_, 's, 'src> {
    type Kind = TerminalId;
    type Scanner = Scanner<'s, 'src>;
    type Set = Vec<u64>;

    const MAY_REPAIR: bool = true;

    fn parts(&self) -> (&Token<'src>, &Token<'src>, &Engine<'src, Self::Scanner, Self::Set>) {
        (&self.token, &self.la, &self.engine)
    }

    fn parts_mut(&mut self) -> (&mut Token<'src>, &mut Token<'src>, &mut Engine<'src, Self::Scanner, Self::Set>) {
        (&mut self.token, &mut self.la, &mut self.engine)
    }

    fn code(&self) -> Option<support::Code<'_>> {
        self.plan.searches().then_some(self.words)
    }

    fn successors(&self) -> &[(TerminalId, Vec<u64>)] {
        &self.successors
    }

    fn hints(parser: &Self) -> Hints<'_> {
        parser.plan.hints.for_runtime()
    }

    fn policy(parser: &Self) -> Policy {
        match (parser.plan.stops(), parser.plan.begins_again()) {
            (true, _) => Policy::Stop,
            (_, true) => Policy::BeginAgain,
            _ => Policy::GoOn,
        }
    }

    fn while_parsing(parser: &Self, active: &mut dyn FnMut() -> Vec<usize>) -> Option<String> {
        let ids = active().into_iter().filter_map(|entry| parser.code.entries.binary_search(&entry).ok());
        chain(parser.grammar, &Vec::from_iter(ids.map(NonterminalId)))
    }
}

/// The note that names the `active` productions.
pub fn chain(grammar: &Grammar, active: &[NonterminalId]) -> Option<String> {
    let names = |ids: &[NonterminalId]| ids.iter().map(|&id| &*grammar[id].name).collect::<Vec<_>>().join(" → ");
    let chain = match active.len().checked_sub(2 * CHAIN_END).filter(|&hidden| hidden > 1) {
        Some(hidden) => {
            format!("{} → ({hidden} more) → {}", names(&active[..CHAIN_END]), names(&active[CHAIN_END + hidden..]))
        }
        None => names(active),
    };
    (!active.is_empty()).then(|| format!("while parsing {chain}"))
}
