//! Where a parser's tokens come from: a scanner, those that were peeked at, and those that recovery has mended.
//!
//! The buffer holds only tokens that are the same however the parser goes on. So it *stalls* before a token that depends
//! on what can come, until the parser is there, and after one that may still be cut otherwise.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::{self, Vec};

use smallvec::SmallVec;

use super::ahead::{Ahead, BATCH};
use super::automaton::Memo;
use super::input::Input;
use super::rules::Outlook;
use super::scan::{ANY_KIND, Buffered, Cutting, Scan};
use super::text::{Lexeme, Lexemes, Mark, Oracle, RawToken, has_line_end};
use super::vocabulary::Vocabulary;
use crate::token::TokenKind;
use crate::{Span, Token};

/// For `TokenBuffer::read`, where no code of the scanner is worth inlining.
pub const RARELY: u64 = 0;

/// The tokens of a user's own scanner.
pub struct Tokens<'src, K>(Box<dyn Iterator<Item = Token<'src, K>> + 'src>);

impl<'src, K> Tokens<'src, K> {
    pub fn new(tokens: impl Iterator<Item = Token<'src, K>> + 'src) -> Self {
        Tokens(Box::new(tokens.fuse()))
    }
}

enum Source<'src, K> {
    Scanner,
    Own(Tokens<'src, K>),
    /// With whether the scanner goes on after them.
    Mended(vec::IntoIter<RawToken>, bool),
}

/// What is known of the tokens that a repair has given.
#[derive(Default)]
struct Mended {
    /// How many tokens have come before them.
    count: usize,
    /// Whether a line ends before each. It begins with so many of the tokens `before`.
    line_ends: Vec<bool>,
    before: usize,
}

/// A longer pair of brackets is passed only once.
const SHORT_GROUP: usize = 64;

pub struct TokenBuffer<'src, S: Scan<'src>> {
    pub scanner: S,
    /// Whether the next token is simply the scanner's next.
    is_direct: bool,
    source: Source<'src, S::Kind>,
    /// Tokens without pragmas. Those before `next` have been read.
    ahead: Ahead<Buffered<S::Kind>>,
    next: usize,
    /// How many tokens have come before those, if they are counted.
    passed: usize,
    /// The pragmas among them, each with the number of tokens before it.
    pragmas: VecDeque<(usize, Token<'src, S::Kind>)>,
    /// The number of the last token that was cut with an oracle, and the tokens that it hides.
    hidden: (usize, Lexemes),
    /// The tokens so far, where they are wanted and cannot be scanned again.
    history: Option<Vec<RawToken>>,
    mended: Mended,
    /// For scanning again by the tables, where a stored scanner cannot go back.
    memo: Memo,
    is_counted: bool,
    pub eof: Token<'src, S::Kind>,
}

impl<'src, S: Scan<'src>> TokenBuffer<'src, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(source: &'src str, mut scanner: S, own: Option<Tokens<'src, S::Kind>>) -> Self {
        let eof = scanner.lexicon().eof;
        TokenBuffer {
            eof: Token::new(eof, source, source.len()..source.len()),
            is_counted: own.is_some() || scanner.cutter().is_some(),
            mended: Mended::default(),
            memo: Memo::default(),
            scanner,
            is_direct: own.is_none() && !S::IS_BATCHED,
            source: own.map_or(Source::Scanner, Source::Own),
            ahead: Ahead::new(Buffered::new(eof, 0..0)),
            next: 0,
            passed: 0,
            pragmas: VecDeque::new(),
            hidden: (0, Lexemes::new()),
            history: None,
        }
    }

    /// Goes on with `tokens`, as if it had given `count` so far, of which `read` are the last. After them comes the end, or
    /// what the scanner finds at `resume`.
    pub fn replace(&mut self, count: usize, read: Option<Vec<RawToken>>, tokens: Vec<RawToken>, resume: Option<Mark>) {
        let before = read.as_deref().unwrap_or_default();
        let count = count.max(before.len());
        let all = before.iter().chain(&tokens).filter(|token| !token.is_pragma);
        self.mended = Mended { count, before: before.len(), line_ends: all.map(|own| own.is_after_line_end).collect() };
        self.drop_waiting(count);
        (self.is_direct, self.is_counted, self.history) = (false, true, read);
        self.source = Source::Mended(tokens.into_iter(), resume.is_some());
        resume.into_iter().for_each(|mark| self.move_scanner(mark));
    }

    /// Goes back to before the first token of the scanner.
    pub fn rewind(&mut self) {
        self.drop_waiting(0);
        (self.is_direct, self.is_counted, self.history) = (!S::IS_BATCHED, self.scanner.cutter().is_some(), None);
        (self.source, self.mended) = (Source::Scanner, Mended::default());
        let first = Mark::before(self.scanner.lexicon().start(self.eof.source));
        let start = self.scanner.cutter().map_or(first, |cutter| cutter.start());
        self.move_scanner(start);
    }

    fn drop_waiting(&mut self, passed: usize) {
        self.ahead.truncate(0);
        self.pragmas.clear();
        self.hidden.1.clear();
        (self.passed, self.next) = (passed, 0);
    }

    fn move_scanner(&mut self, mark: Mark) {
        match self.scanner.cutter() {
            Some(cutter) => *cutter.mark() = mark,
            None => self.scanner.position().into_iter().for_each(|position| *position = mark.at),
        }
    }

    /// Ends the input here, and gives the EOF token.
    pub fn end(&mut self) -> Token<'src, S::Kind> {
        self.replace(0, None, Vec::new(), None);
        self.eof
    }

    /// Whether its tokens may be empty, so that only their number tells them apart.
    #[inline(always)]
    pub fn is_counted(&self) -> bool {
        S::IS_GUIDED && S::IS_BATCHED || self.is_counted
    }

    /// Whether it holds no token and no pragma that is not read yet.
    #[inline]
    pub fn is_drained(&self) -> bool {
        self.next == self.ahead.len() && self.pragmas.is_empty()
    }

    /// How many tokens it has that are not read yet.
    pub fn count_ahead(&self) -> usize {
        self.ahead.len() - self.next
    }

    /// Keeps a history if the tokens are a user's own.
    #[inline]
    pub fn prepare_for_errors(&mut self) {
        if matches!(self.source, Source::Own(_)) {
            self.history = Some(Vec::new());
        }
    }

    /// Reads the next token of a batch into `token`, and tells whether there is one.
    #[inline(always)]
    pub fn take(&mut self, token: &mut Token<'src, S::Kind>) -> bool {
        let Some(buffered) = self.ahead.get(self.next) else { return false };
        token.set(buffered.kind, buffered.start..buffered.end);
        self.next += 1;
        true
    }

    /// The tokens that are not read yet.
    #[inline(always)]
    pub fn waiting(&self) -> &[Buffered<S::Kind>] {
        self.ahead[..].get(self.next..).unwrap_or_default()
    }

    /// Reads the next token or pragma into `token`. At a stall it gives `false`, and `read_with` must be called.
    #[inline(always)]
    pub fn read<const LIKELY: u64>(&mut self, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> bool {
        if S::SCANS_SINGLY && self.next == self.ahead.len() && matches!(self.source, Source::Scanner) {
            let has_scanned = scan_past_pragmas(&mut self.scanner, outlook, token);
            self.passed += usize::from(has_scanned);
            return has_scanned;
        } else if S::IS_BATCHED || !self.is_direct {
            return self.read_indirectly(outlook, token);
        } else if S::IS_GUIDED {
            if !self.scanner.scan_at(outlook, token) {
                return false;
            }
        } else if LIKELY == RARELY {
            scan_apart(&mut self.scanner, Outlook::UNKNOWN, token);
        } else {
            self.scanner.scan::<LIKELY>(token);
        }
        if self.scanner.cutter().is_some() {
            self.passed += usize::from(!self.scanner.is_pragma(token.kind));
        }
        true
    }

    /// Reads the token or pragma at which the buffer has stalled.
    pub fn read_with(&mut self, can_come: &mut Oracle) -> RawToken {
        let Some(cutter) = self.scanner.cutter() else { return RawToken::of(&self.eof, false) };
        let (before, mut after) = (*cutter.mark(), *cutter.mark());
        let token = cutter.cut(&mut after, can_come);
        let mut lexemes = Lexemes::from_slice(&[Lexeme { token, after }]);
        cutter.add_hidden(before, can_come, &mut lexemes);
        lexemes.remove(0);
        *cutter.mark() = after;
        if !token.is_pragma {
            self.passed += 1;
            self.hidden = (self.handed_on(), lexemes);
        }
        token
    }

    /// Makes the token that was read last the first of those that it hides.
    pub fn cut_shorter(&mut self) -> Option<RawToken> {
        let Lexeme { token, after } = *self.hidden().first()?;
        self.hidden.1.remove(0);
        *self.scanner.cutter()?.mark() = after;
        Some(token)
    }

    /// Lets the token that was read last stay as it is.
    pub fn forget_hidden(&mut self) {
        self.hidden.1.clear();
    }

    #[cold]
    #[inline(never)]
    fn read_indirectly(&mut self, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> bool {
        while self.is_drained() {
            if !self.extend(outlook) {
                return false;
            }
        }
        let number = self.handed_on();
        if let Some(&(_, pragma)) = self.pragmas.front().filter(|(before, _)| *before == number) {
            self.pragmas.pop_front();
            token.set(pragma.kind, pragma.span());
            return true;
        }
        let buffered = self.ahead[self.next];
        token.set(buffered.kind, buffered.start..buffered.end);
        self.next += 1;
        // The direct way counts tokens only for a cutter.
        let can_count = !self.is_counted || self.scanner.cutter().is_some();
        self.is_direct = !S::IS_BATCHED && can_count && self.is_drained() && matches!(self.source, Source::Scanner);
        true
    }

    /// Takes at least one more token or pragma from the source, unless that stalls. `outlook` is for the first.
    #[inline(never)]
    fn extend(&mut self, outlook: Outlook) -> bool {
        let mut first = self.ahead.len();
        if 2 * self.next >= first {
            if self.next < first {
                self.ahead.copy_within(self.next.., 0);
            }
            (first, self.passed, self.next) = (first - self.next, self.passed + self.next, 0);
        }
        if matches!(&self.source, Source::Mended(tokens, true) if tokens.len() == 0) {
            self.source = Source::Scanner;
        }
        let (mut token, mut has_scanned) = (self.eof, true);
        match &mut self.source {
            Source::Scanner if S::IS_BATCHED && !S::SCANS_SINGLY => return self.scan_batch(first, outlook),
            Source::Scanner => has_scanned = scan_apart(&mut self.scanner, outlook, &mut token),
            Source::Own(tokens) => token = tokens.0.next().unwrap_or(token),
            Source::Mended(tokens, _) => {
                token = tokens.next().map_or(token, |raw| raw.typed(self.scanner.lexicon(), token.source));
            }
        }
        self.ahead.truncate(first);
        if has_scanned && !self.scanner.is_pragma(token.kind) {
            self.history.iter_mut().for_each(|history| history.push(RawToken::of(&token, false)));
            self.ahead.push(Buffered::new(token.kind, token.span()));
        } else if has_scanned && !S::IS_BATCHED {
            self.pragmas.push_back((self.passed + self.ahead.len(), token));
        }
        has_scanned
    }

    /// Replaces what `ahead` has from `first` on, and tells whether there is any token.
    #[inline(always)]
    fn scan_batch(&mut self, first: usize, mut outlook: Outlook) -> bool {
        let (mut token, eof, scanner) = (self.eof, self.eof.kind, &mut self.scanner);
        self.ahead.grow_to(if first < BATCH { BATCH } else { first + BATCH });
        let (batch, mut count) = (&mut self.ahead[first..], 0);
        loop {
            let swept = scanner.sweep_into(&mut batch[count..]);
            (count, outlook) = (count + swept, if swept == 0 { outlook } else { Outlook::UNKNOWN });
            let Some(slot) = batch.get_mut(count) else { break };
            if !scanner.scan_at(core::mem::replace(&mut outlook, Outlook::UNKNOWN), &mut token) {
                break;
            }
            *slot = Buffered::new(token.kind, token.span());
            count += usize::from(!scanner.is_pragma(token.kind));
            if token.kind == eof {
                break;
            }
        }
        self.ahead.truncate(first + count);
        count > 0
    }

    /// The kind that `distance` more reads would give. The buffer must not stall before that.
    #[inline(always)]
    pub fn kind_after(&mut self, distance: usize) -> S::Kind {
        if S::IS_BATCHED { self.kind_or_end(distance - 1) } else { self.kind_by_scanning(distance) }
    }

    #[inline(always)]
    fn kind_or_end(&mut self, index: usize) -> S::Kind {
        self.buffered(index).map_or(self.eof.kind, |buffered| buffered.kind)
    }

    /// Where the scanner can go back, nothing is stored, since scanning a token twice is quicker than leaving the direct way.
    #[inline(never)]
    fn kind_by_scanning(&mut self, distance: usize) -> S::Kind {
        let Some(start) = self.scanner.position().map(|start| *start).filter(|_| self.is_direct) else {
            return self.kind_or_end(distance - 1);
        };
        let (mut token, mut left) = (self.eof, distance);
        while left > 0 {
            self.scanner.scan::<ANY_KIND>(&mut token);
            left -= usize::from(!self.scanner.is_pragma(token.kind));
        }
        self.scanner.position().into_iter().for_each(|position| *position = start);
        token.kind
    }

    /// The token that `index + 1` more reads would give, not counting pragmas. `None` if the buffer stalls before it.
    #[inline(always)]
    pub fn buffered(&mut self, index: usize) -> Option<Buffered<S::Kind>> {
        self.buffered_at(index, Outlook::UNKNOWN)
    }

    /// The same, where `outlook` holds for that token however the parser goes on.
    #[inline(always)]
    pub fn buffered_at(&mut self, index: usize, outlook: Outlook) -> Option<Buffered<S::Kind>> {
        self.ahead.get(self.next.saturating_add(index)).copied().or_else(|| self.fetch(index, outlook))
    }

    /// The same with its text.
    #[inline]
    pub fn peek(&mut self, index: usize) -> Option<Token<'src, S::Kind>> {
        self.buffered(index).map(|Buffered { start, end, kind, .. }| Token::new(kind, self.eof.source, start..end))
    }

    #[inline(never)]
    fn fetch(&mut self, index: usize, outlook: Outlook) -> Option<Buffered<S::Kind>> {
        if S::IS_GUIDED && !self.hidden().is_empty() {
            return None;
        }
        if S::SCANS_SINGLY && index == self.count_ahead() && matches!(self.source, Source::Scanner) {
            if index == 0 {
                self.ahead.truncate(0);
                (self.passed, self.next) = (self.passed + self.next, 0);
            }
            let mut token = self.eof;
            scan_past_pragmas(&mut self.scanner, outlook, &mut token).then_some(())?;
            let buffered = Buffered::new(token.kind, token.span());
            self.ahead.push(buffered);
            return Some(buffered);
        }
        while let coming = &self.ahead[self.next..]
            && coming.len() <= index
            && coming.last().is_none_or(|last| last.kind != self.eof.kind)
        {
            self.extend(if coming.len() == index { outlook } else { Outlook::UNKNOWN }).then_some(())?;
            self.is_direct = false;
        }
        let end = Buffered::new(self.eof.kind, self.eof.span());
        Some(self.ahead[self.next..].get(index).copied().unwrap_or(end))
    }
}

/// The one copy of a scanner's code for all that is rare.
#[inline(never)]
fn scan_apart<'src, S: Scan<'src>>(scanner: &mut S, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> bool {
    scanner.scan_at(outlook, token)
}

#[inline(always)]
fn scan_past_pragmas<'src, S: Scan<'src>>(scanner: &mut S, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> bool {
    while scanner.scan_at(outlook, token) {
        if !scanner.is_pragma(token.kind) {
            return true;
        }
    }
    false
}

/// Decisions inside brackets would pass the same tokens again and again.
fn note_groups<K: TokenKind>(tokens: &mut [Buffered<K>], depths: &[i8]) {
    let (mut open, length) = (SmallVec::<[usize; 32]>::from_slice(&[0]), |count: usize| count.try_into().unwrap_or(0));
    for index in 0..tokens.len() {
        match depths[tokens[index].kind.index()] {
            0 => {}
            1.. => open.push(index + 1),
            _ => open.pop().into_iter().for_each(|first| tokens[first].group = length(index + 1 - first)),
        }
    }
    let end = tokens.len();
    open.into_iter().filter(|&first| first < end).for_each(|first| tokens[first].group = length(end - first));
}

impl<'src, S: Scan<'src>> Input for TokenBuffer<'src, S> {
    fn source(&self) -> &str {
        self.eof.source
    }

    fn vocabulary(&self) -> &dyn Vocabulary {
        self.scanner.lexicon()
    }

    fn is_pragma(&self, kind: usize) -> bool {
        self.scanner.is_pragma(self.scanner.lexicon().kinds[kind])
    }

    fn cutter(&mut self) -> Option<&mut dyn Cutting> {
        self.scanner.cutter()
    }

    fn is_scanned(&self) -> bool {
        matches!(self.source, Source::Scanner | Source::Mended(_, true))
    }

    fn scan_from(&mut self, offset: usize) -> RawToken {
        let mut token = self.eof;
        match self.scanner.position().map(|position| core::mem::replace(position, offset)) {
            Some(own) => {
                scan_apart(&mut self.scanner, Outlook::UNKNOWN, &mut token);
                self.move_scanner(Mark::before(own));
            }
            None => {
                let (kind, span) = self.scanner.lexicon().scan(token.source, offset, &mut self.memo);
                token.set(kind, span);
            }
        }
        RawToken::of(&token, self.scanner.is_pragma(token.kind))
    }

    fn read_since_replaced(&self) -> usize {
        self.handed_on() - self.mended.count
    }

    fn history(&self) -> Option<&[RawToken]> {
        let history = self.history.as_deref()?;
        Some(&history[..(self.mended.before + self.read_since_replaced()).saturating_sub(1).min(history.len())])
    }

    #[inline]
    fn handed_on(&self) -> usize {
        self.passed + self.next
    }

    fn coming(&mut self, index: usize) -> Option<RawToken> {
        self.peek(index).map(|token| RawToken::of(&token, false))
    }

    fn kind_at(&mut self, index: usize, outlook: Outlook) -> Option<usize> {
        self.buffered_at(index, outlook).map(|buffered| buffered.kind.index())
    }

    fn past_group(&mut self, index: usize, depths: &[i8]) -> Option<usize> {
        let known = self.buffered(index)?.group as usize;
        if known > 0 {
            return Some(index + known);
        }
        let (mut end, mut depth) = (index, 1);
        while depth > 0 && self.buffered(end)?.kind != self.eof.kind {
            for buffered in &self.ahead[self.next + end..] {
                (end, depth) = (end + 1, depth + isize::from(depths[buffered.kind.index()]));
                if depth == 0 {
                    break;
                }
            }
        }
        if end - index > SHORT_GROUP {
            note_groups(&mut self.ahead[self.next..][index..end], depths);
        }
        Some(end)
    }

    fn cut_on(&mut self, outlook: Outlook) -> Option<RawToken> {
        let (previous_end, mut token) = (self.scanner.cutter()?.mark().previous_end, self.eof);
        while scan_apart(&mut self.scanner, outlook, &mut token) {
            if !self.scanner.is_pragma(token.kind) {
                return Some(
                    RawToken::of(&token, false).in_line(has_line_end(token.source, previous_end..token.start)),
                );
            }
        }
        None
    }

    #[inline]
    fn is_after_line_end(&self, number: usize, gap: Span) -> bool {
        let Mended { count, line_ends, before } = &self.mended;
        let mended = line_ends.get((number + before).wrapping_sub(count + 1));
        mended.copied().unwrap_or_else(|| has_line_end(self.eof.source, gap))
    }

    #[inline]
    fn hidden(&self) -> &[Lexeme] {
        if self.hidden.0 == self.handed_on() { &self.hidden.1 } else { &[] }
    }

    fn next_token(&mut self) -> RawToken {
        let mut token = self.eof;
        match self.read_indirectly(Outlook::UNKNOWN, &mut token) {
            true => RawToken::of(&token, self.scanner.is_pragma(token.kind)),
            false => self.read_with(&mut |_| None),
        }
    }
}
