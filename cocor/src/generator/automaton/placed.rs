//! The tokens that count only where they can come: an automaton for each, and where two of them meet.

use cocor_runtime::Diagnostic;
use cocor_runtime::abi::Accept;
use cocor_runtime::internal::{LINE_END, PLACED, SPACE, TRIVIA, WHOLE};
use indexmap::IndexMap;

use super::nfa::Nfa;
use super::{Automaton, State, add_token, determinize, minimize};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::grammar::{CharSet, Definition, Grammar, ItemKind, Span, TerminalId, quote_literal};

pub struct Placed {
    pub kind: TerminalId,
    pub states: Vec<State>,
    /// What can come before it. EOF stands for the start of the input.
    pub after: TerminalSet,
    /// Whether it hides a token that can come after the same token as it. Each contest of it is such a case.
    pub hides: bool,
}

/// `contextual` has the contextual keywords, each with its class.
pub fn build(
    grammar: &Grammar,
    sets: &Sets,
    placed: &[TerminalId],
    contextual: &[(TerminalId, TerminalId)],
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Placed>> {
    if placed.is_empty() && !grammar.has_placed_line_end() {
        return Some(Vec::new());
    }
    let successors = successors(grammar, sets, contextual);
    let mut all = Vec::new();
    for &kind in placed {
        let (mut nfa, mut after) = (Nfa::default(), sets.none());
        add_token(&mut nfa, grammar, kind, diagnostics);
        grammar.terminals().filter(|(id, _)| successors[id.0].contains(kind)).for_each(|(id, _)| after.insert(id));
        all.push(Placed {
            kind,
            states: minimize::minimize(&determinize(&nfa, grammar, diagnostics)?),
            after,
            hides: false,
        });
    }
    for (pair, place) in meetings(grammar, sets, placed) {
        let example = common_text(grammar, pair, diagnostics)?;
        diagnostics.extend(example.map(|example| meeting(grammar, pair, place, &example)));
    }
    Some(all)
}

/// A text that both tokens match, if there is one. The outer `None` means that their automaton is too large.
pub fn common_text(
    grammar: &Grammar,
    pair: [TerminalId; 2],
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Option<String>> {
    let mut nfa = Nfa::default();
    pair.iter().for_each(|&id| add_token(&mut nfa, grammar, id, &mut Vec::new()));
    Some(determinize(&nfa, grammar, diagnostics)?.clashes.pop().map(|clash| clash.example))
}

/// For each terminal, what can come after its text. EOF stands for the start of the input.
fn successors(grammar: &Grammar, sets: &Sets, contextual: &[(TerminalId, TerminalId)]) -> Vec<TerminalSet> {
    let mut successors = sets.successors(grammar);
    grammar.goals().for_each(|goal| successors[TerminalId::EOF.0].add(sets.first(goal)));
    for (id, production) in grammar.productions() {
        sets.walk(&production.body, sets.follow(id), &mut |item, after| {
            if let ItemKind::Any(any) = item.kind {
                sets.any(any).iter().for_each(|token| successors[token.0].add(after));
            }
        });
    }
    for &(keyword, class) in contextual {
        successors[keyword.0] = successors[class.0].clone().union(&successors[keyword.0]);
    }
    successors
}

/// Sets [`Placed::hides`], once the automaton has its hiding pairs.
pub fn mark_hiders(grammar: &Grammar, sets: &Sets, automaton: &mut Automaton) {
    if automaton.placed.is_empty() {
        return;
    }
    let successors = successors(grammar, sets, &automaton.contextual);
    for placed in &mut automaton.placed {
        let beside = placed.after.iter().fold(sets.none(), |all, before| all.union(&successors[before.0]));
        placed.hides = automaton.hiding.iter().any(|pair| pair.hider == placed.kind && beside.contains(pair.hidden));
    }
}

/// The pairs of token classes, one of them placed, that choose different ways at some decision, each with such a place.
pub fn meetings(grammar: &Grammar, sets: &Sets, placed: &[TerminalId]) -> IndexMap<[TerminalId; 2], Span> {
    let mut classes = sets.none();
    grammar
        .terminals()
        .filter(|(_, token)| matches!(token.definition, Definition::Class(_)))
        .for_each(|(id, _)| classes.insert(id));
    let mut meetings = IndexMap::new();
    for (id, _) in grammar.productions() {
        sets.for_each_decision(grammar, id, |decision| {
            // What the ways so far can begin with, and what follows the decision if one of them is empty.
            let is_open = decision.is_optional() || decision.branches().any(|branch| sets.are_deletable(branch.items));
            let mut earlier = if is_open { decision.after.intersection(&classes) } else { sets.none() };
            for branch in decision.branches() {
                let first = sets.first_of(branch.items).intersection(&classes);
                for (own, other) in first.iter().flat_map(|own| earlier.iter().map(move |other| (own, other))) {
                    if own != other && (placed.contains(&own) || placed.contains(&other)) {
                        meetings.entry([own.min(other), own.max(other)]).or_insert(branch.sequence.span);
                    }
                }
                earlier.add(&first);
            }
        });
    }
    meetings
}

fn meeting(grammar: &Grammar, pair: [TerminalId; 2], place: Span, example: &str) -> Diagnostic {
    let ([first, second], example) = (pair.map(|id| &grammar[id]), quote_literal(example));
    Diagnostic::error(
        place,
        format!("the tokens {} and {} cannot be told apart here", first.spelling(), second.spelling()),
    )
    .with_code("indistinguishable-tokens")
    .with_label("both can come where this begins")
    .with_related(first.span, format!("matches {example}"))
    .with_related(second.span, format!("also matches {example}"))
    .with_help("make the definitions differ on every text, or use one token for both in this place")
}

/// What a placed token is, if that is simple.
pub enum Form<'g> {
    Text(&'g str),
    /// A character of the first set, and any number of the second. Each has all beyond ASCII, or none.
    Run([CharSet; 2]),
}

impl Placed {
    pub fn form<'g>(&self, grammar: &'g Grammar) -> Option<Form<'g>> {
        if let Some(text) = grammar[self.kind].literal() {
            return (!grammar.ignore_case || !text.contains(char::is_alphabetic)).then_some(Form::Text(text));
        }
        let [_, last] = &self.states[..] else { return None };
        let is_run = last.accept == Accept::Token(self.kind)
            && self.states.iter().flat_map(|state| &state.edges).all(|edge| edge.2 == 1);
        let sets =
            [0, 1].map(|state| CharSet::from_ranges(self.states[state].edges.iter().map(|edge| (edge.0, edge.1))));
        let [first, more] = sets.each_ref().map(|set| set.split_ascii().1);
        let is_by_bytes =
            (more.is_empty() || more == CharSet::range('\u{80}', char::MAX)) && (first.is_empty() || first == more);
        (is_run && is_by_bytes).then_some(Form::Run(sets))
    }
}

impl Automaton {
    /// For each byte, what it can begin.
    pub fn leads(&self, grammar: &Grammar) -> [u8; 256] {
        let mut leads = [0; 256];
        let mut mark = |set: CharSet, bit: u8| {
            let lead = |c: char| usize::from(c.encode_utf8(&mut [0; 4]).as_bytes()[0]);
            set.ranges().for_each(|(low, high)| leads[lead(low)..=lead(high)].iter_mut().for_each(|bits| *bits |= bit));
        };
        let (ascii, wide) = grammar.ignored.split_ascii();
        mark(ascii, SPACE);
        mark(wide, TRIVIA);
        grammar.layout.iter().for_each(|_| mark(CharSet::from_ranges([('\n', '\n'), ('\r', '\r')]), LINE_END));
        grammar.comments.iter().for_each(|comment| mark(comment.opener(grammar.ignore_case).first(), TRIVIA));
        for placed in &self.placed {
            mark(CharSet::from_ranges(placed.states[0].edges.iter().map(|edge| (edge.0, edge.1))), PLACED);
        }
        let is_whole =
            |c: &char| self.states[0].after(*c).is_some_and(|state| self.states[state].accept.token().is_some());
        mark(CharSet::from_ranges(('\0'..='\x7F').filter(is_whole).map(|c| (c, c))), WHOLE);
        leads
    }
}
