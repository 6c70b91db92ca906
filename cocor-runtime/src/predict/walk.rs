//! Runs the lookahead automaton over a parser's coming tokens.
//!
//! Where the token buffer stalls, the automaton's state says what can come, and the walk cuts the text by itself. It can
//! follow stacks that cut it differently as long as one of the cuts is in vain, or only has one more token, such as a line end.
//! Otherwise it makes a detour.

use alloc::vec::Vec;
use core::convert::Infallible;

use smallvec::SmallVec;

use super::automaton::{Automaton, Group, Row, Verdict};
use super::detour::detour;
use super::learning::{Learner, outcome};
use super::race::Race;
use super::upcoming::Upcoming;
use crate::collections::Map;
use crate::interpret::Place;
use crate::lex::{Buffered, Input, Lexeme, Mark, Outlook, RawToken, Scan, TokenBuffer};
use crate::token::TokenKind;

/// A group with fewer bytes is quicker to read again.
const SHORTEST_GROUP: usize = 24;

/// The outcome, if what is known leads to it over the `coming` tokens, with no question on the way.
#[inline(always)]
pub fn walk_quickly<K: TokenKind>(automaton: &Automaton, start: Row, la: K, coming: &[Buffered<K>]) -> Option<bool> {
    let (mut entry, mut coming) = (*automaton.entries.get(start as usize + la.index())?, coming.iter());
    while let Some(row) = entry.next() {
        entry = *automaton.entries.get(row as usize + coming.next()?.kind.index())?;
    }
    entry.outcome()
}

/// The same over the tokens of `buffer`, which it may fill, and over groups that it need not read.
#[inline(always)]
pub fn walk_in_buffer<'src, S: Scan<'src>>(
    automaton: &Automaton,
    (mut row, mut kind): (Row, S::Kind),
    (depths, frames): (&[i8], &[Place]),
    buffer: &mut TokenBuffer<'src, S>,
) -> Option<bool> {
    let mut index = 0;
    loop {
        let entry = automaton.look_up(row as usize + kind.index(), frames);
        row = match (entry.next(), entry.group()) {
            (Some(next), _) => next,
            (_, Some(group)) => {
                let after = automaton.groups[group as usize].after?;
                index = buffer.past_group(index, depths)?;
                after
            }
            _ => return entry.outcome(),
        };
        let outlook = if S::IS_GUIDED && index >= buffer.count_ahead() { automaton.outlook(row) } else { None };
        (kind, index) = (buffer.buffered_at(index, outlook.unwrap_or(Outlook::UNKNOWN))?.kind, index + 1);
    }
}

/// For the offset of an opener and the row in which its group is read: where that ends, and in which row. So a decision
/// within another does not read its groups again.
pub type Closers = Map<(usize, Row), (Beyond, Row)>;

/// The place after a closer.
#[derive(Clone, Copy)]
pub enum Beyond {
    /// The closer is the token of the buffer with this number.
    Number(usize),
    Mark(Mark),
}

pub struct Walk<'w, 'l, 'a> {
    learner: Learner<'l, 'a>,
    input: &'w mut dyn Input,
    closers: &'w mut Closers,
    race: &'w mut Race,
    /// The groups that it is within, each with the offset of its opener.
    around: SmallVec<[(Group, usize); 4]>,
    /// The token in hand, if it is the lookahead or lies past the stall.
    token: Option<RawToken>,
    lookahead: RawToken,
    /// While it is past the stall, it moves the cutter's own mark. This is the one to put back.
    stall: Option<Mark>,
    /// Whether it has searched the buffer for a closer in vain. It would for each further one too.
    has_met_stall: bool,
    /// How many tokens after the lookahead it has read, or stepped over in the buffer.
    pub passed: usize,
    pub look_ups: u64,
    /// The offset up to which it has read past the stall, or added to `closers`.
    pub horizon: usize,
}

impl<'w, 'l, 'a> Walk<'w, 'l, 'a> {
    #[inline]
    pub fn new(
        learner: Learner<'l, 'a>,
        input: &'w mut dyn Input,
        (closers, race): (&'w mut Closers, &'w mut Race),
        la: RawToken,
    ) -> Self {
        Walk {
            learner,
            input,
            closers,
            race,
            around: SmallVec::new(),
            token: Some(la),
            lookahead: la,
            stall: None,
            has_met_stall: false,
            passed: 0,
            look_ups: 0,
            horizon: 0,
        }
    }

    /// `Yes` if the branch is taken, `No` if it is not, and otherwise `Open`.
    pub fn run(&mut self, start: Row) -> Verdict {
        let Err(outcome) = self.go_from(start);
        self.return_to_buffer();
        outcome
    }

    fn go_from(&mut self, mut row: Row) -> Result<Infallible, Verdict> {
        let mut kind = self.lookahead.kind();
        loop {
            row = self.step(row, kind)?;
            let buffered = if self.stall.is_none() { self.input.kind_at(self.passed, Outlook::UNKNOWN) } else { None };
            self.token = None;
            kind = buffered.map_or_else(|| self.past_stall(&mut row), Ok)?;
            self.passed += 1;
        }
    }

    /// The row after the token in hand, which is of `kind`, or the outcome.
    #[inline]
    fn step(&mut self, row: Row, kind: usize) -> Result<Row, Verdict> {
        self.look_ups += 1;
        let mut verdict = self.learner.token(row, kind);
        if let Verdict::Line(index) = verdict {
            let line = self.is_after_line_end().ok_or(Verdict::Open)?;
            verdict = self.learner.automaton.lines[index as usize][usize::from(line)].verdict();
        }
        let next = match verdict {
            Verdict::Next(next) if self.around.is_empty() || self.learner.states.program.depth(kind) == 0 => Some(next),
            Verdict::Next(end) => self.close(end),
            Verdict::Group(index) => self.open(self.learner.automaton.groups[index as usize]),
            outcome => return Err(outcome),
        };
        let next = next.ok_or(Verdict::Open)?;
        // Often one side fails soon after an opener.
        if let [(Group { tags, after: None, .. }, _)] = self.around[..] {
            let alive = self.learner.automaton.facts(next).tags;
            outcome(tags.map(|own| own & alive != 0))?;
        }
        Ok(next)
    }

    /// Steps over the group that the token in hand opens, or else goes into it.
    #[inline]
    fn open(&mut self, group: Group) -> Option<Row> {
        if !self.closers.is_empty()
            && let start = self.start()?
            && let Some(&(beyond, end)) = self.closers.get(&(start, group.inside))
        {
            match beyond {
                Beyond::Mark(mark) => *self.leave_buffer()? = mark,
                Beyond::Number(number) => {
                    self.return_to_buffer();
                    self.passed = number - self.input.handed_on();
                }
            }
            return self.learner.close(group.opened, end);
        }
        if group.after.is_some() && self.stall.is_none() && !self.has_met_stall {
            match self.input.past_group(self.passed, self.learner.states.program.depths) {
                Some(end) => {
                    self.passed = end;
                    return group.after;
                }
                None => self.has_met_stall = true,
            }
        }
        let start = self.start()?;
        self.around.push((group, start));
        Some(group.inside)
    }

    /// The token in hand has closed the innermost group, which ends in the row `end`.
    fn close(&mut self, end: Row) -> Option<Row> {
        let ((group, start), offset) = (self.around.pop()?, self.start()?);
        if offset >= start + SHORTEST_GROUP {
            let beyond = match self.stall {
                Some(_) => Beyond::Mark(*self.input.cutter()?.mark()),
                None => Beyond::Number(self.input.handed_on() + self.passed),
            };
            self.closers.insert((start, group.inside), (beyond, end));
            self.horizon = self.horizon.max(offset);
        }
        self.learner.close(group.opened, end)
    }

    /// Gives the cutter's mark.
    fn leave_buffer(&mut self) -> Option<&mut Mark> {
        let mark = self.input.cutter()?.mark();
        self.stall.get_or_insert(*mark);
        Some(mark)
    }

    #[inline]
    fn return_to_buffer(&mut self) {
        if let Some(stall) = self.stall.take()
            && let Some(cutter) = self.input.cutter()
        {
            *cutter.mark() = stall;
        }
    }

    /// Of the token in hand.
    fn start(&mut self) -> Option<usize> {
        Some(self.token.or_else(|| self.input.coming(self.passed - 1))?.start)
    }

    fn is_after_line_end(&mut self) -> Option<bool> {
        if let Some(token) = self.token {
            return Some(token.is_after_line_end);
        }
        let previous = if self.passed == 1 { self.lookahead } else { self.input.coming(self.passed - 2)? };
        let gap = previous.end()..self.start()?;
        Some(self.input.is_after_line_end(self.input.handed_on() + self.passed, gap))
    }

    /// The kind of the next token that all stacks of `row` see, which the buffer does not have. `row` moves over what comes
    /// before that.
    #[inline(never)]
    fn past_stall(&mut self, row: &mut Row) -> Result<usize, Verdict> {
        let token = loop {
            let outlook = self.outlook(*row).ok_or(Verdict::Open)?;
            if self.stall.is_none()
                && let Some(kind) = self.input.kind_at(self.passed, outlook)
            {
                return Ok(kind);
            } else if self.stall.is_some()
                && let Some(token) = self.input.cut_on(outlook)
            {
                break token;
            }
            let (start, mark) = (*row, *self.leave_buffer().ok_or(Verdict::Open)?);
            let lexeme = self.cut_for_all(row, mark);
            let after;
            (*row, after) = lexeme.map_or_else(|| self.detour(start, mark), |lexeme| Ok((*row, lexeme.after)))?;
            *self.leave_buffer().ok_or(Verdict::Open)? = after;
            if let Some(Lexeme { token, .. }) = lexeme {
                break token;
            }
        };
        (self.token, self.horizon) = (Some(token), self.horizon.max(token.end() + 1));
        Ok(token.kind())
    }

    fn detour(&mut self, row: Row, mark: Mark) -> Result<(Row, Mark), Verdict> {
        let mut text = Upcoming::new(self.input, self.lookahead, self.learner.states.program.asks_about_lines());
        let next = detour(&mut self.learner, self.race, &mut text, (row, mark));
        (self.horizon, self.passed) = (self.horizon.max(text.horizon), self.passed + text.cuts as usize);
        next
    }

    /// The token after `mark` for all stacks of `row` that can go on.
    fn cut_for_all(&mut self, row: &mut Row, mark: Mark) -> Option<Lexeme> {
        let (mut first, mut is_disputed) = self.cut(*row, mark, &[])?;
        let (mut left_out, mut last, mut second) = (SmallVec::<[usize; 4]>::new(), first, None);
        // Stacks to which a token cannot come have the cut that is next best.
        while is_disputed && !left_out.contains(&last.token.kind()) {
            left_out.push(last.token.kind());
            let next;
            (next, is_disputed) = self.cut(*row, mark, &left_out)?;
            if next != last && self.learner.can_come(*row, next.token.kind()) != Verdict::No {
                second.replace(next).is_none().then_some(())?;
            }
            last = next;
        }
        let Some(second) = second else { return Some(first) };
        while is_before(first, second) {
            *row = self.learner.perhaps(*row, first.token.kind())?;
            (first, is_disputed) = self.cut(*row, first.after, &[]).filter(|(next, _)| next.after != first.after)?;
        }
        // Whoever has taken one more token must have no other cut after that.
        (first == second && !is_disputed).then_some(second)
    }

    /// The token after `mark` for a stack to which all can come that can come to any, but for the kinds that are `left_out`.
    /// With it comes whether the cutter has asked about its kind, and that can come to some stacks only. `None` if it hides another.
    fn cut(&mut self, row: Row, mark: Mark, left_out: &[usize]) -> Option<(Lexeme, bool)> {
        let (learner, mut disputed) = (&mut self.learner, SmallVec::<[usize; 4]>::new());
        let mut can_come = |kind| {
            let verdict = learner.can_come(row, kind);
            disputed.extend((verdict == Verdict::Open).then_some(kind));
            Some(verdict != Verdict::No && !left_out.contains(&kind))
        };
        let lexemes = self.input.cutter()?.lexemes(mark, &mut can_come, &mut Vec::new());
        (lexemes.len() == 1 && learner.states.fuel > 0)
            .then(|| (lexemes[0], disputed.contains(&lexemes[0].token.kind())))
    }

    /// Which placed tokens may come in `row`. If none of them matches, the buffer need not stall.
    fn outlook(&mut self, row: Row) -> Option<Outlook> {
        if let Some(outlook) = self.learner.automaton.facts(row).outlook {
            return Some(outlook);
        }
        let outlook = self.input.cutter()?.outlook(&mut |kind| self.learner.may_come(row, kind));
        self.learner.automaton.facts(row).outlook = Some(outlook).filter(|_| self.learner.states.fuel > 0);
        self.learner.automaton.facts(row).outlook
    }
}

/// Whether `first` is made of text that is skipped on the way to `second`.
fn is_before(first: Lexeme, second: Lexeme) -> bool {
    first.token.end() <= second.token.start && first.token != second.token
}
