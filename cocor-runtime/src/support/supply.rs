//! Where a parser's tokens come from: a scanner, those that were peeked at, and those that recovery has mended.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::{self, Vec};

use smallvec::SmallVec;

use super::driven::Driver;
use super::piece::Piece;
use super::vocabulary::Vocabulary;
use super::witness::Witness;
use super::{ANY_KIND, Scan, TokenKind, Waiting};
use crate::Token;

/// For `Supply::read`, where no code of the scanner is worth inlining.
pub(super) const RARELY: u64 = 0;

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
    Mended(vec::IntoIter<Piece>),
}

/// So many tokens wait without an allocation.
const BATCH: usize = 128;

/// A longer pair of brackets is passed only once.
const SHORT_GROUP: usize = 64;

pub(super) struct Supply<'src, S: Scan<'src>> {
    pub(super) scanner: S,
    /// Whether the next token is simply the scanner's next.
    is_direct: bool,
    source: Source<'src, S::Kind>,
    /// Tokens without pragmas. Those before `next` have been read.
    ahead: SmallVec<[Waiting<S::Kind>; BATCH]>,
    next: usize,
    /// How many tokens have come before those, if they are counted.
    passed: usize,
    /// The pragmas among them, each with the number of tokens before it.
    pragmas: VecDeque<(usize, Token<'src, S::Kind>)>,
    /// The tokens so far, where they are wanted and cannot be scanned again.
    history: Option<Vec<Piece>>,
    is_driven: bool,
    pub(super) eof: Token<'src, S::Kind>,
}

impl<'src, S: Scan<'src>> Supply<'src, S> {
    #[inline(always)]
    pub(super) fn new(source: &'src str, mut scanner: S, own: Option<Tokens<'src, S::Kind>>) -> Self {
        Supply {
            eof: Token::new(scanner.lexicon().eof, source, source.len()..source.len()),
            is_driven: scanner.driver().is_some(),
            scanner,
            is_direct: own.is_none() && !S::IS_BATCHED,
            source: own.map_or(Source::Scanner, Source::Own),
            ahead: SmallVec::new(),
            next: 0,
            passed: 0,
            pragmas: VecDeque::new(),
            history: None,
        }
    }

    /// Goes on with `pieces`, as if it had given `read` so far.
    pub(super) fn replace(&mut self, read: Vec<Piece>, pieces: Vec<Piece>) {
        self.ahead.clear();
        self.pragmas.clear();
        (self.is_direct, self.source) = (false, Source::Mended(pieces.into_iter()));
        (self.passed, self.next, self.history) = (read.len(), 0, Some(read));
    }

    /// Ends the input here, and gives the EOF token.
    pub(super) fn end(&mut self) -> Token<'src, S::Kind> {
        self.replace(Vec::new(), Vec::new());
        self.history = None;
        self.eof
    }

    /// Whether its tokens may be empty, so that only their number tells them apart.
    #[inline]
    pub(super) fn is_counted(&self) -> bool {
        self.is_driven || !matches!(self.source, Source::Scanner)
    }

    /// How many tokens have been read, if they are counted. In any case the peeked tokens have the next numbers, and keep them.
    #[inline]
    pub(super) fn handed_on(&self) -> usize {
        self.passed + self.next
    }

    /// Keeps a history if the tokens are a user's own.
    #[inline]
    pub(super) fn prepare_for_errors(&mut self) {
        if matches!(self.source, Source::Own(_)) {
            self.history = Some(Vec::new());
        }
    }

    /// The scanner, if it is driven and gives the tokens.
    pub(super) fn driver(&mut self) -> Option<&mut dyn Driver> {
        self.scanner.driver().filter(|_| matches!(self.source, Source::Scanner))
    }

    /// Reads the next token or pragma into `token`.
    #[inline(always)]
    pub(super) fn read<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        if S::IS_BATCHED {
            let Some(waiting) = self.ahead.get(self.next) else { return self.read_indirectly(token) };
            token.set(waiting.kind, waiting.start..waiting.end);
            self.next += 1;
        } else if self.is_direct {
            if LIKELY == RARELY {
                scan_apart(&mut self.scanner, token)
            } else {
                self.scanner.scan::<LIKELY>(token)
            }
            if self.scanner.driver().is_some() {
                self.passed += usize::from(!self.scanner.is_pragma(token.kind));
            }
        } else {
            self.read_indirectly(token);
        }
    }

    #[cold]
    #[inline(never)]
    fn read_indirectly(&mut self, token: &mut Token<'src, S::Kind>) {
        while self.next == self.ahead.len() && self.pragmas.is_empty() {
            self.extend();
        }
        if self.pragmas.front().is_some_and(|&(before, _)| before == self.handed_on()) {
            return self.pragmas.pop_front().into_iter().for_each(|(_, pragma)| token.set(pragma.kind, pragma.span()));
        }
        let waiting = self.ahead[self.next];
        token.set(waiting.kind, waiting.start..waiting.end);
        self.next += 1;
        let is_drained = self.next == self.ahead.len() && self.pragmas.is_empty();
        self.is_direct = !S::IS_BATCHED && is_drained && matches!(self.source, Source::Scanner);
    }

    /// Takes at least one more token or pragma from the source.
    #[inline(never)]
    fn extend(&mut self) {
        let mut first = self.ahead.len();
        if 2 * self.next >= first {
            self.ahead.copy_within(self.next.., 0);
            (first, self.passed, self.next) = (first - self.next, self.passed + self.next, 0);
        }
        let mut token = self.eof;
        match &mut self.source {
            Source::Scanner if S::IS_BATCHED => return self.scan_batch(first),
            Source::Scanner => scan_apart(&mut self.scanner, &mut token),
            Source::Own(tokens) => token = tokens.0.next().unwrap_or(token),
            Source::Mended(pieces) => {
                token = pieces.next().map_or(token, |piece| piece.token(self.scanner.lexicon(), token.source));
            }
        }
        self.ahead.truncate(first);
        if !self.scanner.is_pragma(token.kind) {
            self.history.iter_mut().for_each(|history| history.push(Piece::of(&token, false)));
            self.ahead.push(Waiting::new(token.kind, token.span()));
        } else if !S::IS_BATCHED {
            self.pragmas.push_back((self.passed + self.ahead.len(), token));
        }
    }

    /// Replaces what `ahead` has from `first` on.
    #[inline(always)]
    fn scan_batch(&mut self, first: usize) {
        let (mut token, eof, scanner) = (self.eof, self.eof.kind, &mut self.scanner);
        self.ahead.resize(if first < BATCH { BATCH } else { first + BATCH }, Waiting::new(eof, 0..0));
        let (batch, mut count) = (&mut self.ahead[first..], 0);
        loop {
            count += scanner.sweep_into(&mut batch[count..]);
            let Some(slot) = batch.get_mut(count) else { break };
            scanner.scan::<ANY_KIND>(&mut token);
            *slot = Waiting::new(token.kind, token.span());
            count += usize::from(!scanner.is_pragma(token.kind));
            if token.kind == eof {
                break;
            }
        }
        self.ahead.truncate(first + count);
    }

    /// The kind that `distance` more reads would give.
    #[inline(always)]
    pub(super) fn kind_after(&mut self, distance: usize) -> S::Kind {
        if S::IS_BATCHED { self.waiting(distance - 1).kind } else { self.kind_by_scanning(distance) }
    }

    /// Where the scanner can go back, nothing is stored, since scanning a token twice is quicker than leaving the direct way.
    #[inline(never)]
    fn kind_by_scanning(&mut self, distance: usize) -> S::Kind {
        let Some(start) = self.scanner.position().map(|start| *start).filter(|_| self.is_direct) else {
            return self.waiting(distance - 1).kind;
        };
        let (mut token, mut left) = (self.eof, distance);
        while left > 0 {
            self.scanner.scan::<ANY_KIND>(&mut token);
            left -= usize::from(!self.scanner.is_pragma(token.kind));
        }
        self.scanner.position().into_iter().for_each(|position| *position = start);
        token.kind
    }

    /// The token that `index + 1` more reads would give, not counting pragmas.
    #[inline]
    pub(super) fn peek(&mut self, index: usize) -> Token<'src, S::Kind> {
        let Waiting { start, end, kind, .. } = self.waiting(index);
        Token::new(kind, self.eof.source, start..end)
    }

    #[inline(always)]
    fn waiting(&mut self, index: usize) -> Waiting<S::Kind> {
        self.ahead.get(self.next.saturating_add(index)).copied().unwrap_or_else(|| self.fetch(index))
    }

    #[inline(never)]
    fn fetch(&mut self, index: usize) -> Waiting<S::Kind> {
        self.is_direct = false;
        while let coming = &self.ahead[self.next..]
            && coming.len() <= index
            && coming.last().is_none_or(|last| last.kind != self.eof.kind)
        {
            self.extend();
        }
        let end = Waiting::new(self.eof.kind, self.eof.span());
        self.ahead[self.next..].get(index).copied().unwrap_or(end)
    }

    /// For the `index` of a token after an opening bracket, that of the token after its closer, or one at the end.
    /// `depths` has what each kind adds to the depth of brackets.
    #[inline(never)]
    pub(super) fn past_group(&mut self, index: usize, depths: &[i8]) -> usize {
        let known = self.waiting(index).group as usize;
        if known > 0 {
            return index + known;
        }
        let (mut end, mut depth) = (index, 1);
        while depth > 0 && self.waiting(end).kind != self.eof.kind {
            for waiting in &self.ahead[self.next + end..] {
                (end, depth) = (end + 1, depth + isize::from(depths[waiting.kind.index()]));
                if depth == 0 {
                    break;
                }
            }
        }
        if end - index > SHORT_GROUP {
            note_groups(&mut self.ahead[self.next..][index..end], depths);
        }
        end
    }
}

/// The one copy of a scanner's code for all that is rare.
#[inline(never)]
fn scan_apart<'src, S: Scan<'src>>(scanner: &mut S, token: &mut Token<'src, S::Kind>) {
    scanner.scan::<ANY_KIND>(token);
}

/// Decisions inside brackets would pass the same tokens again and again.
fn note_groups<K: TokenKind>(tokens: &mut [Waiting<K>], depths: &[i8]) {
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

impl<'src, S: Scan<'src>> Witness for Supply<'src, S> {
    fn source(&self) -> &str {
        self.eof.source
    }

    fn vocabulary(&self) -> &dyn Vocabulary {
        self.scanner.lexicon()
    }

    fn is_pragma(&self, kind: usize) -> bool {
        self.scanner.is_pragma(self.scanner.lexicon().kinds[kind])
    }

    fn scanner(&mut self) -> Option<&mut dyn Driver> {
        self.scanner.driver()
    }

    fn driver(&mut self) -> Option<&mut dyn Driver> {
        Supply::driver(self)
    }

    fn history(&self) -> Option<&[Piece]> {
        self.history.as_deref()
    }

    fn handed_on(&self) -> usize {
        Supply::handed_on(self)
    }

    fn next_piece(&mut self) -> Piece {
        let mut token = self.eof;
        self.read_indirectly(&mut token);
        Piece::of(&token, self.scanner.is_pragma(token.kind))
    }
}
