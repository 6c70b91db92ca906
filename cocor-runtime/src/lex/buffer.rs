//! Where a parser's tokens come from: a scanner, those that were peeked at, and those that recovery has mended.
//!
//! The buffer holds only tokens that are the same however the parser goes on. So it *stalls* before a token that depends
//! on what can come, until the parser is there, and after one that may still be cut otherwise.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::{self, Vec};

use smallvec::SmallVec;

use super::input::Input;
use super::rules::Outlook;
use super::scan::{ANY_KIND, Buffered, Cutting, Scan};
use super::text::{Lexeme, Lexemes, Oracle, RawToken, has_line_end};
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
    /// With whether a line ends before each token, from the first of the input on.
    Mended(vec::IntoIter<RawToken>, Vec<bool>),
}

/// So many tokens wait without an allocation.
const BATCH: usize = 128;

/// A longer pair of brackets is passed only once.
const SHORT_GROUP: usize = 64;

pub struct TokenBuffer<'src, S: Scan<'src>> {
    pub scanner: S,
    /// Whether the next token is simply the scanner's next.
    is_direct: bool,
    source: Source<'src, S::Kind>,
    /// Tokens without pragmas. Those before `next` have been read.
    ahead: SmallVec<[Buffered<S::Kind>; BATCH]>,
    next: usize,
    /// How many tokens have come before those, if they are counted.
    passed: usize,
    /// The pragmas among them, each with the number of tokens before it.
    pragmas: VecDeque<(usize, Token<'src, S::Kind>)>,
    /// The number of the last token that was cut with an oracle, and the tokens that it hides.
    hidden: (usize, Lexemes),
    /// The tokens so far, where they are wanted and cannot be scanned again.
    history: Option<Vec<RawToken>>,
    has_cutter: bool,
    pub eof: Token<'src, S::Kind>,
}

impl<'src, S: Scan<'src>> TokenBuffer<'src, S> {
    #[inline(always)]
    pub fn new(source: &'src str, mut scanner: S, own: Option<Tokens<'src, S::Kind>>) -> Self {
        TokenBuffer {
            eof: Token::new(scanner.lexicon().eof, source, source.len()..source.len()),
            has_cutter: scanner.cutter().is_some(),
            scanner,
            is_direct: own.is_none() && !S::IS_BATCHED,
            source: own.map_or(Source::Scanner, Source::Own),
            ahead: SmallVec::new(),
            next: 0,
            passed: 0,
            pragmas: VecDeque::new(),
            hidden: (0, Lexemes::new()),
            history: None,
        }
    }

    /// Goes on with `tokens`, as if it had given `read` so far.
    pub fn replace(&mut self, read: Vec<RawToken>, tokens: Vec<RawToken>) {
        self.ahead.clear();
        self.pragmas.clear();
        self.hidden.1.clear();
        let all = read.iter().chain(&tokens).filter(|token| !token.is_pragma);
        let line_ends = all.map(|token| token.is_after_line_end).collect();
        (self.is_direct, self.source) = (false, Source::Mended(tokens.into_iter(), line_ends));
        (self.passed, self.next, self.history) = (read.len(), 0, Some(read));
    }

    /// Ends the input here, and gives the EOF token.
    pub fn end(&mut self) -> Token<'src, S::Kind> {
        self.replace(Vec::new(), Vec::new());
        self.history = None;
        self.eof
    }

    /// Whether its tokens may be empty, so that only their number tells them apart.
    #[inline]
    pub fn is_counted(&self) -> bool {
        self.has_cutter || !matches!(self.source, Source::Scanner)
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

    /// Reads the next token or pragma into `token`. At a stall it gives `false`, and `read_with` must be called.
    #[inline(always)]
    pub fn read<const LIKELY: u64>(&mut self, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> bool {
        if S::IS_BATCHED {
            let Some(buffered) = self.ahead.get(self.next) else { return self.read_indirectly(Some(outlook), token) };
            token.set(buffered.kind, buffered.start..buffered.end);
            self.next += 1;
            return true;
        } else if !self.is_direct {
            return self.read_indirectly(Some(outlook), token);
        } else if S::IS_GUIDED {
            if !self.scanner.scan_at(Some(outlook), token) {
                return false;
            }
        } else if LIKELY == RARELY {
            scan_apart(&mut self.scanner, None, token);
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
    fn read_indirectly(&mut self, outlook: Option<Outlook>, token: &mut Token<'src, S::Kind>) -> bool {
        while self.next == self.ahead.len() && self.pragmas.is_empty() {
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
        let is_drained = self.next == self.ahead.len() && self.pragmas.is_empty();
        self.is_direct = !S::IS_BATCHED && is_drained && matches!(self.source, Source::Scanner);
        true
    }

    /// Takes at least one more token or pragma from the source, unless that stalls. `outlook` is for the first.
    #[inline(never)]
    fn extend(&mut self, outlook: Option<Outlook>) -> bool {
        let mut first = self.ahead.len();
        if 2 * self.next >= first {
            self.ahead.copy_within(self.next.., 0);
            (first, self.passed, self.next) = (first - self.next, self.passed + self.next, 0);
        }
        let (mut token, mut has_scanned) = (self.eof, true);
        match &mut self.source {
            Source::Scanner if S::IS_BATCHED => return self.scan_batch(first, outlook),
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
    fn scan_batch(&mut self, first: usize, outlook: Option<Outlook>) -> bool {
        let (mut token, eof, scanner) = (self.eof, self.eof.kind, &mut self.scanner);
        self.ahead.resize(if first < BATCH { BATCH } else { first + BATCH }, Buffered::new(eof, 0..0));
        let (batch, mut count) = (&mut self.ahead[first..], 0);
        loop {
            count += scanner.sweep_into(&mut batch[count..]);
            let Some(slot) = batch.get_mut(count) else { break };
            if !scanner.scan_at(outlook.filter(|_| count == 0), &mut token) {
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
        if S::IS_BATCHED { self.kind_at(distance - 1) } else { self.kind_by_scanning(distance) }
    }

    #[inline(always)]
    fn kind_at(&mut self, index: usize) -> S::Kind {
        self.buffered(index).map_or(self.eof.kind, |buffered| buffered.kind)
    }

    /// Where the scanner can go back, nothing is stored, since scanning a token twice is quicker than leaving the direct way.
    #[inline(never)]
    fn kind_by_scanning(&mut self, distance: usize) -> S::Kind {
        let Some(start) = self.scanner.position().map(|start| *start).filter(|_| self.is_direct) else {
            return self.kind_at(distance - 1);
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
        self.buffered_at(index, None)
    }

    /// The same, where `outlook` holds for that token however the parser goes on.
    #[inline(always)]
    pub fn buffered_at(&mut self, index: usize, outlook: Option<Outlook>) -> Option<Buffered<S::Kind>> {
        self.ahead.get(self.next.saturating_add(index)).copied().or_else(|| self.fetch(index, outlook))
    }

    /// The same with its text.
    #[inline]
    pub fn peek(&mut self, index: usize) -> Option<Token<'src, S::Kind>> {
        self.buffered(index).map(|Buffered { start, end, kind, .. }| Token::new(kind, self.eof.source, start..end))
    }

    #[inline(never)]
    fn fetch(&mut self, index: usize, outlook: Option<Outlook>) -> Option<Buffered<S::Kind>> {
        if S::IS_GUIDED && !self.hidden().is_empty() {
            return None;
        }
        while let coming = &self.ahead[self.next..]
            && coming.len() <= index
            && coming.last().is_none_or(|last| last.kind != self.eof.kind)
        {
            self.extend(outlook.filter(|_| coming.len() == index)).then_some(())?;
            self.is_direct = false;
        }
        let end = Buffered::new(self.eof.kind, self.eof.span());
        Some(self.ahead[self.next..].get(index).copied().unwrap_or(end))
    }

    /// For the `index` of a token after an opening bracket, that of the token after its closer, or one at the end.
    /// `depths` has what each kind adds to the depth of brackets. `None` if the buffer stalls before the closer.
    #[inline(never)]
    pub fn past_group(&mut self, index: usize, depths: &[i8]) -> Option<usize> {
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
}

/// The one copy of a scanner's code for all that is rare.
#[inline(never)]
fn scan_apart<'src, S: Scan<'src>>(
    scanner: &mut S,
    outlook: Option<Outlook>,
    token: &mut Token<'src, S::Kind>,
) -> bool {
    scanner.scan_at(outlook, token)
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
        matches!(self.source, Source::Scanner)
    }

    fn history(&self) -> Option<&[RawToken]> {
        self.history.as_deref()
    }

    #[inline]
    fn handed_on(&self) -> usize {
        self.passed + self.next
    }

    fn coming(&mut self, index: usize) -> Option<RawToken> {
        self.peek(index).map(|token| RawToken::of(&token, false))
    }

    #[inline]
    fn is_after_line_end(&self, number: usize, gap: Span) -> bool {
        match &self.source {
            Source::Mended(_, line_ends) => line_ends.get(number.wrapping_sub(1)) == Some(&true),
            Source::Scanner | Source::Own(_) => has_line_end(self.eof.source, gap),
        }
    }

    #[inline]
    fn hidden(&self) -> &[Lexeme] {
        if self.hidden.0 == self.handed_on() { &self.hidden.1 } else { &[] }
    }

    fn next_token(&mut self) -> RawToken {
        let mut token = self.eof;
        match self.read_indirectly(None, &mut token) {
            true => RawToken::of(&token, self.scanner.is_pragma(token.kind)),
            false => self.read_with(&mut |_| None),
        }
    }
}
