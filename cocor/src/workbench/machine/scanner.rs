//! Scans by the runtime's tables, filled from an automaton.

use cocor_runtime::support::{ANY_KIND, Keyword, Lexicon, Memo, Scan, State, TokenKind};

use super::Token;
use crate::generator::automaton::{self, Automaton};
use crate::generator::grammar::{Grammar, TerminalId};

pub struct Scanner<'a, 'src> {
    grammar: &'a Grammar,
    lexicon: &'a Lexicon<'a, TerminalId>,
    source: &'src str,
    position: usize,
    memo: Memo,
}

/// The tables borrow from one another, so they are lent to `work` rather than returned.
pub fn with_scanner<'src, T>(
    grammar: &Grammar,
    automaton: &Automaton,
    source: &'src str,
    work: impl FnOnce(Scanner<'_, 'src>) -> T,
) -> T {
    let states: Vec<_> = automaton.states.iter().map(|state| State::new(state.accept, &state.edges)).collect();
    let keywords: Vec<_> =
        automaton.keywords.iter().map(|keyword| Keyword::new(&keyword.text, keyword.class, keyword.kind)).collect();
    let lexicon = &Lexicon {
        terminals: &automaton::terminals(grammar),
        kinds: &grammar.terminals().map(|(id, _)| id).collect::<Vec<_>>(),
        eof: TerminalId::EOF,
        invalid: grammar.invalid(),
        unclosed_comment: grammar.unclosed_comment(),
        ignore_case: grammar.ignore_case,
        states: &states,
        comments: &automaton::comments(grammar),
        keywords: &keywords,
        contextual: &automaton.contextual,
    };
    work(Scanner { grammar, lexicon, source, position: 0, memo: Memo::default() })
}

/// The tokens and pragmas of `source`, without the final EOF.
pub fn tokens<'src>(grammar: &Grammar, automaton: &Automaton, source: &'src str) -> Vec<Token<'src>> {
    with_scanner(grammar, automaton, source, |mut scanner| {
        let mut token = Token::new(TerminalId::EOF, source, 0..0);
        let next = || {
            scanner.scan::<ANY_KIND>(&mut token);
            (token.kind != TerminalId::EOF).then_some(token)
        };
        std::iter::from_fn(next).collect()
    })
}

impl TokenKind for TerminalId {
    fn index(self) -> usize {
        self.0
    }
}

impl<'src> Scan<'src> for Scanner<'_, 'src> {
    type Kind = TerminalId;

    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src>) {
        let (kind, span) = self.lexicon.scan(self.source, self.position, &mut self.memo);
        self.position = span.end;
        token.set(kind, span);
    }

    fn lexicon(&self) -> &Lexicon<'_, TerminalId> {
        self.lexicon
    }

    fn is_pragma(&self, kind: TerminalId) -> bool {
        self.grammar[kind].is_pragma()
    }
}
