//! Takes a [`Grammar`] and gives its scanner's minimal DFA.
//!
//! The DFA reads characters; `emit` spells each edge in UTF-8 bytes. Besides tokens it accepts
//! ignored characters and the openers of comments, and those win over any token, as in Coco/R.
//! A literal that a token class matches too is a keyword. It stays out of the DFA, and is looked up
//! after the class has matched. A token and a character that its `NOT` forbids are a match too: the weakest, and an error.

pub mod alphabet;
mod checks;
mod endings;
mod hiding;
mod minimize;
mod nfa;
mod pieces;
pub mod placed;
mod subsets;

use std::collections::HashSet;

use cocor_runtime::Diagnostic;
use cocor_runtime::abi::{self, Accept, Cut};

use crate::generator::analysis::hiding::HidingPair;
use crate::generator::analysis::{Graph, Sets};
use crate::generator::grammar::{Definition, Grammar, Pattern, Span, TerminalId};
use crate::generator::limits;
pub use endings::Ending;
use nfa::{Nfa, Rank};
pub use placed::{Form, Placed};

#[derive(Default)]
pub struct Automaton {
    /// Scanning starts in state 0.
    pub states: Vec<State>,
    /// Sorted by class, then by text.
    pub keywords: Vec<Keyword>,
    /// The contextual keywords, each with its class.
    pub contextual: Vec<(TerminalId, TerminalId)>,
    /// How each comment ends, and then each token that has a closer.
    pub endings: Vec<Ending>,
    /// The other tokens that count only where they can come. `states` knows nothing of them.
    pub placed: Vec<Placed>,
    /// Which tokens the contextual keywords and the placed tokens hide.
    pub hiding: Vec<HidingPair>,
}

#[derive(Clone)]
pub struct State {
    pub accept: Accept<TerminalId>,
    /// Sorted inclusive ranges, each with the state that it leads to.
    pub edges: Vec<(char, char, u16)>,
}

impl State {
    pub fn after(&self, c: char) -> Option<usize> {
        let &(low, _, target) = self.edges.get(self.edges.partition_point(|edge| edge.1 < c))?;
        (low <= c).then_some(target.into())
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Keyword {
    pub class: TerminalId,
    /// In lower case under `IGNORECASE`.
    pub text: String,
    pub kind: TerminalId,
}

/// Gives no automaton only if it would pass the limit on states.
pub fn build(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) -> Option<Automaton> {
    let earlier = diagnostics.len();
    let (mut nfa, endings) = (Nfa::default(), endings::of(grammar, diagnostics)?);
    nfa.add_rule(&Pattern::Set(grammar.ignored.clone()), None, Rank::Ignored, Accept::Ignored);
    for (index, comment) in grammar.comments.iter().enumerate() {
        nfa.add_rule(&comment.opener(grammar.ignore_case), None, Rank::Comment, Accept::Comment(index));
    }
    let listed: HashSet<TerminalId> = grammar.contextual.iter().map(|&(id, _)| id).collect();
    for (id, _) in grammar.terminals().filter(|(id, terminal)| terminal.literal().is_none() && !listed.contains(id)) {
        add_token(&mut nfa, grammar, id, diagnostics);
    }
    let classes = determinize(&nfa, grammar, diagnostics)?;
    diagnostics.extend(classes.clashes.iter().map(|clash| checks::indistinguishable(grammar, clash)));

    let mut keywords = Vec::new();
    for (kind, terminal) in grammar.terminals() {
        let Some(text) = terminal.literal() else { continue };
        // The lookup of keywords knows the cases of ASCII letters only.
        let is_plain = !grammar.ignore_case || text.is_ascii();
        match classes.accept_after(text) {
            Accept::Token(class) if is_plain => {
                let text = if grammar.ignore_case { text.to_ascii_lowercase() } else { text.into() };
                keywords.push(Keyword { class, text, kind });
            }
            Accept::Token(_) => add_token(&mut nfa, grammar, kind, diagnostics),
            _ if listed.contains(&kind) => {}
            _ => add_token(&mut nfa, grammar, kind, diagnostics),
        }
    }
    keywords.sort_unstable();
    let (mut contextual, mut placed) = (Vec::new(), Vec::new());
    for &(id, _) in grammar.contextual.iter().filter(|&&(id, _)| !matches!(grammar[id].definition, Definition::Layout))
    {
        match grammar[id].literal().map(|text| classes.accept_after(text)) {
            Some(Accept::Token(class)) if !grammar.verbatim.contains(&id) => contextual.push((id, class)),
            _ => placed.push(id),
        }
    }
    let states = minimize::minimize(&determinize(&nfa, grammar, diagnostics)?);
    let placed = placed::build(grammar, sets, &placed, &contextual, diagnostics)?;
    let mut automaton = Automaton { states, keywords, contextual, endings, placed, hiding: Vec::new() };
    automaton.hiding = hiding::pairs(grammar, &automaton);
    placed::mark_hiders(grammar, sets, &mut automaton);
    if diagnostics.len() == earlier {
        checks::never_matched(grammar, &automaton, diagnostics);
    }
    Some(automaton)
}

fn add_token(nfa: &mut Nfa, grammar: &Grammar, id: TerminalId, diagnostics: &mut Vec<Diagnostic>) {
    let rank = if grammar[id].literal().is_some() { Rank::Literal } else { Rank::Class };
    for (index, rule) in grammar[id].rules(grammar.ignore_case).iter().enumerate() {
        if let Some(forbidden) = &rule.forbidden {
            nfa.add_rule_with_not(&rule.pattern, forbidden, id);
            continue;
        }
        match &rule.context {
            None if rule.closer.is_some() => {
                nfa.add_rule(&rule.pattern, None, Rank::Opener, Accept::Opener(id, endings::index(grammar, id, index)))
            }
            None => nfa.add_rule(&rule.pattern, None, rank, Accept::Token(id)),
            Some(context) => match cut(&rule.pattern, context, id, nfa) {
                Some(cut) => nfa.add_rule(&rule.pattern, Some(context), Rank::InContext, Accept::InContext(id, cut)),
                None => diagnostics.push(checks::ambiguous_context(&grammar[id])),
            },
        }
    }
}

fn determinize(nfa: &Nfa, grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<subsets::Dfa> {
    let too_large = |culprit: Option<TerminalId>| {
        let span = culprit.map_or(Span::default(), |id| grammar[id].span);
        let message = format!("the scanner would have more than the limit of {} states", limits::DFA_STATES);
        let help = "states multiply where a token must remember much of what it has read: simplify it, or split it";
        diagnostics.push(Diagnostic::error(span, message).with_code("limit").with_help(help));
    };
    subsets::determinize(nfa).map_err(too_large).ok()
}

/// How to tell `head` from `context` in a text that matches the two together.
fn cut(head: &Pattern, context: &Pattern, id: TerminalId, nfa: &mut Nfa) -> Option<Cut> {
    if let Some(length) = context.fixed_length() {
        return Some(Cut::FromEnd(length));
    }
    if let Some(length) = head.fixed_length() {
        return Some(Cut::FromStart(length));
    }
    let mut alone = Nfa::default();
    alone.add_rule(head, None, Rank::Class, Accept::Token(id));
    let can_go_on = subsets::determinize(&alone).ok()?.continuations();
    can_go_on.intersection(&context.first()).is_empty().then(|| Cut::Head(nfa.add_start(head, id)))
}

impl Automaton {
    /// Whether the scanner asks what the parser can take.
    pub fn is_guided(&self, grammar: &Grammar) -> bool {
        !self.placed.is_empty() || grammar.has_placed_line_end()
    }

    /// Whether the automaton alone is not the scanner.
    pub fn is_layered(&self, grammar: &Grammar) -> bool {
        !self.placed.is_empty() || grammar.layout.is_some() || !grammar.hooks.is_empty()
    }

    /// Whether the scanner can read arbitrarily far past the end of a token.
    pub fn looks_far_ahead(&self) -> bool {
        let count = self.states.len();
        // Node `count` stands for every accepting state.
        let mut graph = Graph::new(count + 1);
        for (index, state) in self.states.iter().enumerate() {
            let from = if state.accept == Accept::Nothing { index } else { count };
            for &(_, _, to) in
                state.edges.iter().filter(|edge| self.states[usize::from(edge.2)].accept == Accept::Nothing)
            {
                graph.add_edge(from, to.into(), ());
            }
        }
        let is_past_token = graph.reachable(count);
        let has_long_context =
            |state: &State| matches!(state.accept, Accept::InContext(_, Cut::FromStart(_) | Cut::Head(_)));
        graph.cycles().iter().any(|cycle| is_past_token[cycle[0]]) || self.states.iter().any(has_long_context)
    }
}

/// How messages speak of each terminal, in the runtime's form.
pub fn terminals(grammar: &Grammar) -> Vec<abi::Terminal<'_>> {
    let terminals = grammar.terminals().map(|(id, terminal)| {
        match (terminal.literal(), terminal.phrase.as_ref().or(terminal.name.as_ref())) {
            _ if id == TerminalId::EOF => abi::Terminal::Named(terminal.phrase.as_deref().unwrap_or("end of input")),
            (Some(text), _) => abi::Terminal::Literal(text),
            (None, name) => abi::Terminal::Named(name.map_or("", String::as_str)),
        }
    });
    terminals.collect()
}
