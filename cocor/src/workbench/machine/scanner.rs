//! Scans by the runtime's tables, filled from an automaton.

use cocor_runtime::Span;
use cocor_runtime::abi::{
    ANY_KIND, Accept, Closer, Comment, Cutting, Form, Keyword, Layered, Layout, Lexicon, Memo, NumberedKind, Outlook,
    Placed, Program, Rules, Run, Scan, State, TokenKind, VERSION,
};
pub use cocor_runtime::internal::Mark;
use cocor_runtime::internal::{Stretch, stretch};

use super::Token;
use crate::generator::automaton::{self, Automaton, Ending};
use crate::generator::grammar::{Grammar, TerminalId};
use crate::generator::plan;

pub enum Scanner<'a, 'src> {
    Plain(Plain<'a, 'src>),
    Layered(Box<Layered<'a, 'src, Plain<'a, 'src>>>, Box<Rules<'a, TerminalId>>),
}

/// Scans the tokens that depend only on their text.
pub struct Plain<'a, 'src> {
    grammar: &'a Grammar,
    lexicon: &'a Lexicon<'a, TerminalId>,
    source: &'src str,
    position: usize,
    memo: Memo,
}

/// How a text is scanned.
#[derive(Clone, Copy)]
pub enum Drive<'a> {
    /// By the automaton alone, whatever else the grammar says.
    Not,
    /// As the grammar says, but only the token before decides what can come.
    Alone,
    /// As the grammar says, for this parser.
    Along(Program<'a>),
}

fn states(states: &[automaton::State]) -> Vec<State<'_, TerminalId>> {
    states.iter().map(|state| State::new(state.accept, &state.edges)).collect()
}

/// Lends the runtime's form of each ending to `work`.
fn with_endings<T>(grammar: &Grammar, automaton: &Automaton, work: impl FnOnce(&[Comment]) -> T) -> T {
    let matched = automaton.endings.iter().filter_map(|ending| match ending {
        Ending::Matched { opener, around, indentation, next, escape } => {
            let opener = opener
                .each_ref()
                .map(|part| Vec::from_iter(part.iter().map(|state| State::new(Accept::Nothing, &state.edges))));
            Some((opener, around.each_ref().map(String::as_str), indentation, next, *escape))
        }
        _ => None,
    });
    let matched = Vec::from_iter(matched);
    let closers = Vec::from_iter(matched.iter().map(|([head, part], around, indentation, next, escape)| {
        Closer::new([head, part], *around, next, grammar.ignore_case).with_indentation(indentation).with_escape(*escape)
    }));
    let mut closers = closers.iter();
    work(&Vec::from_iter(automaton.endings.iter().filter_map(|ending| match *ending {
        Ending::Line { keeps_line_end } => Some(Comment::Line { keeps_line_end }),
        Ending::Block { ref open, ref close, nested, ignore_case } => {
            Some(Comment::Block { open, close, nested, ignore_case })
        }
        Ending::Matched { .. } => closers.next().map(Comment::Matched),
        Ending::Whole => Some(Comment::Whole),
    })))
}

/// The text that closes `opener`, which has the ending with this index.
pub fn closer(grammar: &Grammar, automaton: &Automaton, index: usize, opener: &str) -> String {
    with_endings(grammar, automaton, |endings| {
        if let Comment::Matched(closer) = endings[index] { closer.text(opener) } else { String::new() }
    })
}

/// The tables borrow from one another, so they are lent to `work` rather than returned.
pub fn with_scanner<'src, T>(
    grammar: &Grammar,
    automaton: &Automaton,
    drive: Drive,
    source: &'src str,
    work: impl FnOnce(Scanner<'_, 'src>) -> T,
) -> T {
    let keywords: Vec<_> =
        automaton.keywords.iter().map(|keyword| Keyword::new(&keyword.text, keyword.class, keyword.kind)).collect();
    with_endings(grammar, automaton, |comments| {
        let (terminals, own_states) = (automaton::terminals(grammar), states(&automaton.states));
        let kinds = Vec::from_iter(grammar.terminals().map(|(id, _)| id));
        let special = [TerminalId::EOF, grammar.invalid(), grammar.unclosed_comment()];
        let lexicon = &Lexicon::new(VERSION, &terminals, &kinds, special, grammar.ignore_case, &own_states, comments)
            .with_keywords(&keywords, &automaton.contextual);
        let plain = Plain { grammar, lexicon, source, position: 0, memo: Memo::default() };
        let program = match drive {
            Drive::Alone if automaton.is_layered(grammar) => None,
            Drive::Along(program) if automaton.is_layered(grammar) => Some(program),
            _ => return work(Scanner::Plain(plain)),
        };
        let tables = Vec::from_iter(automaton.placed.iter().map(|placed| {
            let runs = match placed.form(grammar) {
                Some(automaton::Form::Run(sets)) => Some(sets.map(|set| Run::of(&set.byte_ranges()))),
                _ => None,
            };
            (states(&placed.states), placed.after.words(), runs)
        }));
        let placed = Vec::from_iter(automaton.placed.iter().zip(&tables).map(|(placed, (states, after, runs))| {
            let form = match (placed.form(grammar), runs) {
                (Some(automaton::Form::Text(text)), _) => Form::Text(text),
                (_, Some([first, more])) => Form::Run(first, more),
                _ => Form::Other,
            };
            let own = Placed::new(placed.kind, states, after, grammar.verbatim.contains(&placed.kind)).with_form(form);
            if placed.hides { own.hiding() } else { own }
        }));
        let layout = grammar.layout.as_ref().map(|own| {
            Layout::new(
                own.line_end,
                own.blocks,
                own.brackets.each_ref().map(Vec::as_slice),
                &own.after,
                grammar.has_placed_line_end(),
            )
        });
        let (leads, hooked) = (automaton.leads(grammar), Vec::from_iter(grammar.hooks.iter().map(|(id, _)| *id)));
        let rules = Rules::new(&leads, &placed, layout, &hooked);
        let mut layered = Layered::new(plain, source, rules, program, None);
        layered.begin_at(0, grammar.goal.is_none_or(|goal| plan::has_lines(grammar, goal)));
        work(Scanner::Layered(Box::new(layered), Box::new(rules)))
    })
}

/// The tokens and pragmas of `source`, without the final EOF.
pub fn tokens<'src>(grammar: &Grammar, automaton: &Automaton, drive: Drive, source: &'src str) -> Vec<Token<'src>> {
    with_scanner(grammar, automaton, drive, source, |mut scanner| {
        let mut token = Token::new(TerminalId::EOF, source, 0..0);
        let next = || {
            scanner.scan::<ANY_KIND>(&mut token);
            (token.kind != TerminalId::EOF).then_some(token)
        };
        std::iter::from_fn(next).collect()
    })
}

/// The comments and pragmas in `gaps`, which lie between the tokens of a parse, and the tokens that it has skipped there.
/// A comment has no kind.
pub fn between_tokens(
    grammar: &Grammar,
    automaton: &Automaton,
    source: &str,
    gaps: impl Iterator<Item = Span>,
) -> Vec<(Span, Option<TerminalId>)> {
    with_scanner(grammar, automaton, Drive::Not, source, |scanner| {
        let mut found = Vec::new();
        for Span { start: mut at, end } in gaps {
            while let Some((what, next)) = (at < end).then(|| stretch(scanner.lexicon(), &source[..end], at)).flatten()
            {
                match what {
                    Stretch::Space => {}
                    Stretch::Comment => found.push((at..next, None)),
                    Stretch::Token(kind) => found.push((at..next, Some(kind))),
                }
                at = next.max(at + 1);
            }
        }
        found
    })
}

/// A scanner that can go on from any place at which it has been. It takes no shortcuts.
pub struct Cutter<'a, 'src> {
    cutter: &'a mut dyn Cutting,
    source: &'src str,
}

impl<'src> Cutter<'_, 'src> {
    pub fn start(&self) -> Mark {
        self.cutter.start()
    }

    /// The token or pragma after `mark`, and the mark after that.
    pub fn cut(&mut self, mut mark: Mark, can_come: &dyn Fn(TerminalId) -> bool) -> (Token<'src>, Mark) {
        let token = self.cutter.cut(&mut mark, &mut |kind| Some(can_come(TerminalId(kind))));
        (Token::new(TerminalId(token.kind()), self.source, token.span()), mark)
    }
}

/// Only for a grammar whose scanner has a layer.
pub fn with_cutter<'src, T>(
    grammar: &Grammar,
    automaton: &Automaton,
    source: &'src str,
    work: impl FnOnce(Cutter<'_, 'src>) -> T,
) -> T {
    with_scanner(grammar, automaton, Drive::Alone, source, |mut scanner| {
        work(Cutter { cutter: scanner.cutter().expect("the scanner has a layer"), source })
    })
}

impl TokenKind for TerminalId {
    fn index(self) -> usize {
        self.0
    }
}

impl NumberedKind for TerminalId {
    fn from_index(index: usize) -> Option<Self> {
        Some(TerminalId(index))
    }
}

impl<'src> Scan<'src> for Plain<'_, 'src> {
    type Kind = TerminalId;

    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src>) {
        let (kind, span) = self.lexicon.scan(self.source, self.position, &mut self.memo);
        self.position = span.end;
        token.set(kind, span);
    }

    fn lexicon(&self) -> &Lexicon<'_, TerminalId> {
        self.lexicon
    }

    fn position(&mut self) -> Option<&mut usize> {
        Some(&mut self.position)
    }

    fn is_pragma(&self, kind: TerminalId) -> bool {
        self.grammar[kind].is_pragma()
    }
}

impl<'src> Scan<'src> for Scanner<'_, 'src> {
    type Kind = TerminalId;

    const IS_GUIDED: bool = true;

    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src>) {
        match self {
            Scanner::Plain(plain) => plain.scan::<ANY_KIND>(token),
            Scanner::Layered(layered, rules) => layered.scan(rules, token),
        }
    }

    fn scan_at(&mut self, outlook: Outlook, token: &mut Token<'src>) -> bool {
        match self {
            Scanner::Plain(plain) => plain.scan_at(outlook, token),
            Scanner::Layered(layered, rules) => layered.scan_at(rules, outlook, token),
        }
    }

    fn lexicon(&self) -> &Lexicon<'_, TerminalId> {
        match self {
            Scanner::Plain(plain) => plain.lexicon,
            Scanner::Layered(layered, _) => layered.lexicon(),
        }
    }

    fn is_pragma(&self, kind: TerminalId) -> bool {
        match self {
            Scanner::Plain(plain) => plain.is_pragma(kind),
            Scanner::Layered(layered, _) => layered.is_pragma(kind),
        }
    }

    fn position(&mut self) -> Option<&mut usize> {
        if let Scanner::Plain(plain) = self { plain.position() } else { None }
    }

    fn cutter(&mut self) -> Option<&mut dyn Cutting> {
        if let Scanner::Layered(layered, _) = self { Some(layered.cutter()) } else { None }
    }
}
