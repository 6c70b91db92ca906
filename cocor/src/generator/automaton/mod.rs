//! Takes a [`Grammar`] and gives its scanner's minimal DFA.
//!
//! The DFA reads characters; `emit` spells each edge in UTF-8 bytes. Besides tokens it accepts
//! ignored characters and the openers of comments, and those win over any token, as in Coco/R.
//! A literal that a token class matches too is a keyword. It stays out of the DFA, and is looked up
//! after the class has matched.

pub mod alphabet;
mod checks;
mod minimize;
mod nfa;
mod subsets;

use cocor_runtime::Diagnostic;
use cocor_runtime::support::{self, Accept, Cut};

use crate::generator::analysis::Graph;
use crate::generator::grammar::{Definition, Grammar, Pattern, Span, TerminalId};
use crate::generator::limits;
use nfa::{Nfa, Rank};

pub struct Automaton {
    /// Scanning starts in state 0.
    pub states: Vec<State>,
    /// Sorted by class, then by text.
    pub keywords: Vec<Keyword>,
    /// The contextual keywords, each with its class.
    pub contextual: Vec<(TerminalId, TerminalId)>,
}

pub struct State {
    pub accept: Accept<TerminalId>,
    /// Sorted inclusive ranges, each with the state that it leads to.
    pub edges: Vec<(char, char, u16)>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Keyword {
    pub class: TerminalId,
    /// In lower case under `IGNORECASE`.
    pub text: String,
    pub kind: TerminalId,
}

/// Gives no automaton only if it would pass the limit on states.
pub fn build(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Automaton> {
    let earlier = diagnostics.len();
    let mut nfa = Nfa::default();
    nfa.add_rule(&Pattern::Set(grammar.ignored.clone()), None, Rank::Ignored, Accept::Ignored);
    for (index, comment) in grammar.comments.iter().enumerate() {
        nfa.add_rule(&Pattern::text(&comment.open, grammar.ignore_case), None, Rank::Comment, Accept::Comment(index));
    }
    for (id, terminal) in grammar.terminals() {
        let Definition::Class(rules) = &terminal.definition else { continue };
        for rule in rules {
            match &rule.context {
                None => nfa.add_rule(&rule.pattern, None, Rank::Class, Accept::Token(id)),
                Some(context) => match cut(&rule.pattern, context, id, &mut nfa) {
                    Some(cut) => {
                        nfa.add_rule(&rule.pattern, Some(context), Rank::InContext, Accept::InContext(id, cut))
                    }
                    None => diagnostics.push(checks::ambiguous_context(terminal)),
                },
            }
        }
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
            _ => nfa.add_rule(&Pattern::text(text, grammar.ignore_case), None, Rank::Literal, Accept::Token(kind)),
        }
    }
    keywords.sort_unstable();
    let mut contextual = Vec::new();
    for &(keyword, span) in &grammar.contextual {
        match classes.accept_after(grammar[keyword].literal().unwrap_or_default()) {
            Accept::Token(class) => contextual.push((keyword, class)),
            _ => diagnostics.push(checks::not_a_name(span)),
        }
    }
    let automaton =
        Automaton { states: minimize::minimize(&determinize(&nfa, grammar, diagnostics)?), keywords, contextual };
    if diagnostics.len() == earlier {
        checks::never_matched(grammar, &automaton, diagnostics);
    }
    Some(automaton)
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

/// The comments of `grammar` in the runtime's form.
pub fn comments(grammar: &Grammar) -> Vec<support::Comment<'_>> {
    let is_token =
        |c| !grammar.ignored.contains(c) && grammar.terminals.iter().any(|terminal| terminal.can_start_with(c));
    let keeps_line_end = is_token('\n') || is_token('\r');
    let comments = grammar.comments.iter().map(|comment| match &comment.close {
        None => support::Comment::Line { keeps_line_end },
        Some(close) => {
            let has_letters = comment.open.chars().chain(close.chars()).any(|c| c.is_ascii_alphabetic());
            let ignore_case = grammar.ignore_case && has_letters;
            support::Comment::Block { open: &comment.open, close, nested: comment.is_nested, ignore_case }
        }
    });
    comments.collect()
}

/// How messages speak of each terminal, in the runtime's form.
pub fn terminals(grammar: &Grammar) -> Vec<support::Terminal<'_>> {
    let terminals = grammar.terminals().map(|(id, terminal)| match (terminal.literal(), &terminal.name) {
        _ if id == TerminalId::EOF => support::Terminal::Named("end of input"),
        (Some(text), _) => support::Terminal::Literal(text),
        (None, name) => support::Terminal::Named(name.as_deref().unwrap_or_default()),
    });
    terminals.collect()
}
