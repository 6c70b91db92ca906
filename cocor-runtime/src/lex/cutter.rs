//! Cuts the next token from a text, given a place in it and a way to ask what can come there.

use alloc::format;
use core::mem::ManuallyDrop;

use smallvec::SmallVec;

use super::automaton::{Accept, Automaton, Memo};
use super::brackets::Brackets;
use super::kinds::contains;
use super::layout::{Blocks, Change, Indentation, Layout};
use super::lexicon::{Terminal, utf8_width};
use super::names::{literal_name, name, noun, unclosed};
use super::rules::{Hook, PLACED, Rules, SPACE, TRIVIA};
use super::scan::{ANY_KIND, Scan};
use super::text::{Line, Mark, Oracle, has_line_end};
use crate::collections::Map;
use crate::text::quote;
use crate::token::TokenKind;
use crate::{Diagnostic, Span, Token};

/// In bytes.
const LONG_TOKEN: usize = 1024;

/// The layer around a plain scanner, for tokens that depend on the layout, on a hook, or on what can come.
#[derive(Clone)]
pub struct Cutter<'a, 'src, S: Scan<'src>> {
    /// Scans the tokens that count everywhere.
    pub plain: S,
    pub source: &'src str,
    pub(super) rules: Rules<'a, S::Kind>,
    hook: Option<Hook<S::Kind>>,
    pub(super) blocks: Blocks,
    pub(super) brackets: Brackets,
    pub(super) has_pragmas: bool,
    /// One for the lexicon, and one for each placed token, as far as they have been needed.
    memos: SmallVec<[Memo; 4]>,
    pub(super) faults: Faults,
    long_token: Option<(usize, (S::Kind, Span))>,
    /// Where the first token is cut, and where the next.
    pub(super) start: Mark,
    pub(super) mark: Mark,
}

/// What is wrong with an invalid token, by its span.
#[derive(Clone, Default)]
pub(super) struct Faults(ManuallyDrop<Map<(usize, usize), Diagnostic>>);

drop_here!(Faults.0);

impl Faults {
    pub(super) fn get(&self, span: Span) -> Option<Diagnostic> {
        self.0.get(&(span.start, span.end)).cloned()
    }

    fn insert(&mut self, span: &Span, error: Diagnostic) {
        self.0.insert((span.start, span.end), error);
    }
}

impl<'a, 'src, S: Scan<'src>> Cutter<'a, 'src, S> {
    /// Begins where `plain` would.
    #[inline(always)]
    pub fn new(mut plain: S, source: &'src str, rules: Rules<'a, S::Kind>, hook: Option<Hook<S::Kind>>) -> Self {
        let has_pragmas = plain.lexicon().kinds.iter().any(|&kind| plain.is_pragma(kind));
        let at = plain.position().map_or(0, |position| *position).max(plain.lexicon().start(source));
        let start = Mark { at, ..Mark::default() };
        Cutter {
            plain,
            source,
            rules,
            hook,
            blocks: Blocks::new(),
            brackets: Brackets::default(),
            has_pragmas,
            memos: SmallVec::new(),
            faults: Faults::default(),
            long_token: None,
            start,
            mark: start,
        }
    }

    /// Before any token: makes it read the input as if that stood in brackets.
    pub fn suspend_lines(&mut self) {
        self.start.line = Line::Over;
        self.mark = self.start;
    }

    /// The token or pragma after `mark`, which moves on.
    pub(super) fn next(&mut self, mark: &mut Mark, can_come: &mut Oracle) -> (S::Kind, Span) {
        let first = self.rules.layout.and_then(|layout| self.line_start(layout, mark));
        let (kind, span) = first.unwrap_or_else(|| self.within_line(mark, can_come));
        let (kind, span) = if self.rules.hooked.contains(&kind) { self.by_hook(kind, span) } else { (kind, span) };
        mark.at = mark.at.max(span.end);
        mark.brackets = self.brackets_after(mark.brackets, kind);
        if !self.plain.is_pragma(kind) {
            (mark.previous, mark.previous_end) = (kind.index(), span.end);
        }
        (kind, span)
    }

    #[inline]
    fn brackets_after(&mut self, stack: u64, kind: S::Kind) -> u64 {
        self.rules.layout.as_ref().map_or(0, |layout| self.brackets.after(layout, stack, kind))
    }

    fn faulty(&mut self, kind: S::Kind, span: Span, error: Diagnostic) -> (S::Kind, Span) {
        self.faults.insert(&span, error);
        (kind, span)
    }

    fn lead(&self, at: usize) -> u8 {
        self.source.as_bytes().get(at).map_or(0, |&byte| self.rules.leads[usize::from(byte)])
    }

    /// Where the line end at `at` ends, if there is one.
    fn line_end(&self, at: usize) -> Option<usize> {
        match self.source.as_bytes()[at..] {
            [b'\r', b'\n', ..] => Some(at + 2),
            [b'\r' | b'\n', ..] => Some(at + 1),
            _ => None,
        }
    }

    /// The lexicon's longest match at `at`.
    fn plain_match(&mut self, at: usize) -> Option<(Accept<S::Kind>, usize)> {
        self.plain.lexicon().automaton().try_match(self.source, at, memo(&mut self.memos, 0))
    }

    /// Where the ignored character or the comment at `at` ends, if there is one.
    #[inline]
    pub(super) fn trivia(&mut self, at: usize) -> Option<usize> {
        match self.lead(at) {
            lead if lead & SPACE != 0 => Some(at + 1),
            lead if lead & TRIVIA != 0 => {
                let (accept, end) = self.plain_match(at).filter(|(accept, _)| accept.is_skipped())?;
                self.plain.lexicon().end(self.plain.lexicon().automaton(), accept, self.source, at..end)
            }
            _ => None,
        }
    }

    /// Recovery cuts the same token again and again, so the last long one is kept.
    fn plain_token(&mut self, at: usize) -> (S::Kind, Span) {
        if let Some((_, token)) = self.long_token.clone().filter(|(start, _)| *start == at) {
            return token;
        }
        let mut token = Token::new(self.plain.lexicon().eof, self.source, 0..0);
        let (kind, span) = match self.scan_plain(at, &mut token) {
            Some(()) => (token.kind, token.span()),
            None => self.plain.lexicon().scan(self.source, at, memo(&mut self.memos, 0)),
        };
        if span.end > at + LONG_TOKEN {
            self.long_token = Some((at, (kind, span.clone())));
        }
        (kind, span)
    }

    /// The copy of the plain scanner's code for all that is rare.
    #[inline(never)]
    pub(super) fn scan_plain(&mut self, at: usize, token: &mut Token<'src, S::Kind>) -> Option<()> {
        *self.plain.position()? = at;
        self.plain.scan::<ANY_KIND>(token);
        Some(())
    }

    /// The longest match at `at` of the placed token with this index.
    pub(super) fn placed_match(&mut self, index: usize, at: usize) -> Option<(Accept<S::Kind>, usize)> {
        Automaton(self.rules.placed[index].states).try_match(self.source, at, memo(&mut self.memos, index + 1))
    }

    /// What comes before the first token of a line: an indent, a dedent or a pragma.
    fn line_start(&mut self, layout: Layout<S::Kind>, mark: &mut Mark) -> Option<(S::Kind, Span)> {
        if mark.line == Line::Ended {
            let (mut at, mut start) = (mark.at, mark.at);
            while let Some(end) = self.line_end(at).inspect(|&end| start = end).or_else(|| self.trivia(at)) {
                at = end;
            }
            if self.has_pragmas
                && let Some(kind) = self.plain_match(at).and_then(|(accept, _)| accept.token())
                && self.plain.is_pragma(kind)
            {
                return Some(self.plain_token(at));
            }
            let first = self.plain.lexicon().start(self.source);
            let start = if self.has_pragmas && start == mark.at {
                self.source[..start].rfind(['\n', '\r']).map_or(first, |at| at + 1)
            } else {
                start
            };
            (mark.at, mark.line) = (
                at,
                Line::Measured(Indentation::of_line(self.source, if at == self.source.len() { at } else { start })),
            );
        }
        let Line::Measured(line) = &mut mark.line else { return None };
        // Only the first token of a line can have the indentation as its text, or two would overlap.
        let is_first = !line.is_excused && layout.blocks.is_none_or(|[_, dedent]| dedent.index() != mark.previous);
        let (span, invalid) = (if is_first { line.span() } else { mark.at..mark.at }, self.plain.lexicon().invalid);
        let token = match layout.blocks.map(|kinds| (kinds, self.blocks.compare(&mut mark.blocks, line))) {
            Some(([_, dedent], Change::Closes)) => return Some((dedent, mark.at..mark.at)),
            Some((_, Change::Mixed(error))) => return Some(self.faulty(invalid, span, error)),
            Some((_, Change::Unmatched(error))) => Some(self.faulty(invalid, span, error)),
            Some(([indent, _], Change::Opens)) => Some((indent, span)),
            Some((_, Change::Stays)) | None => None,
        };
        mark.line = if mark.at == self.source.len() { Line::Over } else { Line::Begun };
        token
    }

    fn within_line(&mut self, mark: &mut Mark, can_come: &mut Oracle) -> (S::Kind, Span) {
        let mut at = mark.at;
        let layout = self.rules.layout.filter(|layout| layout.has_lines(mark.brackets) && mark.line == Line::Begun);
        loop {
            if self.rules.begins_at(self.source.as_bytes(), at) & self.rules.follows(mark.previous) != 0
                && let Some(token) = self.placed(at, Some(mark.previous), can_come)
            {
                return token;
            }
            let is_at_end = at == self.source.len();
            if let Some(layout) = layout
                && let Some(end) = self.line_end(at).or(is_at_end.then_some(at))
            {
                let may_end = layout.after.is_empty() || layout.after.iter().any(|kind| kind.index() == mark.previous);
                if may_end && (!layout.is_placed || can_come(layout.line_end.index()) != Some(false)) {
                    mark.line = Line::Ended;
                    return (layout.line_end, at..end);
                } else if is_at_end {
                    (mark.at, mark.line) = (at, Line::Ended);
                    return self.line_start(layout, mark).unwrap_or_else(|| self.plain_token(at));
                }
            }
            let Some(end) = self.trivia(at) else { break };
            let mut verbatim =
                self.rules.placed.iter().filter(|placed| placed.is_verbatim && contains(placed.after, mark.previous));
            if let Some(placed) = verbatim.find(|placed| can_come(placed.kind.index()) == Some(true)) {
                return self.not_skipped(at, placed.kind);
            }
            at = end;
        }
        // A message does better with a token that is out of place than with invalid text. But one that is verbatim, or
        // goes on past the line, could be nearly any text, and would swallow what is sound.
        let (kind, span) = self.plain_token(at);
        let is_invalid = kind == self.plain.lexicon().invalid && self.lead(at) & PLACED != 0;
        let misplaced = is_invalid.then(|| self.placed(at, None, &mut |_| None)).flatten();
        let is_telling = |(kind, other): &(S::Kind, Span)| {
            let is_verbatim = self.rules.placed.iter().any(|placed| placed.kind == *kind && placed.is_verbatim);
            other.end >= span.end && !is_verbatim && !has_line_end(self.source, span.end..other.end)
        };
        misplaced.filter(is_telling).unwrap_or((kind, span))
    }

    fn not_skipped(&mut self, at: usize, verbatim: S::Kind) -> (S::Kind, Span) {
        let (lexicon, width) = (self.plain.lexicon(), utf8_width(self.source.as_bytes()[at]));
        let span = at..self.line_end(at).unwrap_or(at + width);
        let message =
            format!("{} cannot come in {}", literal_name(&self.source[span.clone()]), name(lexicon, verbatim.index()));
        self.faulty(lexicon.invalid, span.clone(), Diagnostic::error(span, message))
    }

    fn is_literal(&self, kind: S::Kind) -> bool {
        matches!(self.plain.lexicon().terminals[kind.index()], Terminal::Literal(_))
    }

    /// Of two matches, the greater wins. One that a `NOT` forbids has to be longer for that.
    fn rank(&self, kind: S::Kind, accept: Accept<S::Kind>, end: usize) -> (usize, bool, bool) {
        (end, !matches!(accept, Accept::Forbidden(_)), self.is_literal(kind))
    }

    /// The placed token that can come at `at`, unless another that can come is longer, or a literal and as long.
    fn placed(&mut self, at: usize, previous: Option<usize>, can_come: &mut Oracle) -> Option<(S::Kind, Span)> {
        let (mut best, mut tie, mut is_known) = (None, None, true);
        for (index, placed) in self.rules.placed.iter().enumerate() {
            if previous.is_none_or(|previous| contains(placed.after, previous))
                && Automaton(placed.states).may_match(self.source, at)
                && let answer @ (None | Some(true)) = can_come(placed.kind.index())
                && let Some((accept, end)) = self.placed_match(index, at)
                && let rank = self.rank(placed.kind, accept, end)
                && best.is_none_or(|(known, _, _)| rank >= known)
            {
                is_known &= answer.is_some();
                tie = best.is_some_and(|(known, _, _)| rank == known).then_some(placed.kind);
                best = best.filter(|_| tie.is_some()).or(Some((rank, placed, accept)));
            }
        }
        let (rank, placed, accept) = best?;
        if let Some((matched, end)) = self.plain_match(at).filter(|&(_, end)| end >= rank.0)
            && let Some(class) = if let Accept::Forbidden(class) = matched { Some(class) } else { matched.token() }
            && let rival = self.plain.lexicon().keyword(class, &self.source[at..end])
            && can_come(rival.index()) != Some(false)
        {
            match self.rank(rival, matched, end).cmp(&rank) {
                core::cmp::Ordering::Greater => return None,
                order => tie = tie.or(order.is_eq().then_some(rival)),
            }
        }
        let (lexicon, span) = (self.plain.lexicon(), at..rank.0);
        if let Some(other) = tie.filter(|_| is_known && !matches!(accept, Accept::Forbidden(_))) {
            let [first, second] = [placed.kind, other].map(|kind| name(lexicon, kind.index()));
            let message =
                format!("{} is both {first} and {second}, and either can come here", quote(&self.source[span.clone()]));
            let error = Diagnostic::error(span.clone(), message)
                .with_note("the grammar must tell the two apart before this token");
            return Some(self.faulty(lexicon.invalid, span, error));
        }
        match (lexicon.end(Automaton(placed.states), accept, self.source, span.clone()), accept) {
            (None, Accept::Opener(kind, index)) => {
                let error = unclosed(&noun(lexicon, kind.index()), lexicon.comments[index], self.source, span);
                Some(self.faulty(lexicon.unclosed_comment, at..self.source.len(), error))
            }
            (Some(end), Accept::Forbidden(kind)) => {
                let error = lexicon.terminals[kind.index()].badly_followed(self.source, at..end);
                Some(self.faulty(lexicon.invalid, at..end, error))
            }
            (end, _) => Some((placed.kind, at..end?)),
        }
    }

    fn by_hook(&mut self, kind: S::Kind, opener: Span) -> (S::Kind, Span) {
        let (lexicon, rest) = (self.plain.lexicon(), &self.source[opener.start..]);
        let (token, mut end) = (name(lexicon, kind.index()), (lexicon.invalid, opener.end));
        let message = match self.hook.map(|hook| hook(kind, rest)) {
            Some(Ok(length)) if length > 0 && rest.is_char_boundary(length) => {
                return (kind, opener.start..opener.start + length);
            }
            Some(Ok(length)) => format!("the Rust that scans {token} gave the length {length}, where no token can end"),
            Some(Err(message)) => message,
            None => {
                end = (lexicon.unclosed_comment, self.source.len());
                format!(
                    "{token} is scanned by the grammar's Rust, which runs only in a parser that is generated with it"
                )
            }
        };
        self.faulty(end.0, opener.start..end.1, Diagnostic::error(opener, message))
    }
}

fn memo(memos: &mut SmallVec<[Memo; 4]>, index: usize) -> &mut Memo {
    memos.resize_with(memos.len().max(index + 1), Memo::default);
    &mut memos[index]
}
