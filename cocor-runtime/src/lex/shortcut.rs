//! Cuts the usual tokens as the cutter would, in code that is made for one grammar's rules. It leaves all others to that.

use super::automaton::{Accept, Automaton};
use super::cutter::Cutter;
use super::layout::Indentation;
use super::rules::{Form, LINE_END, Outlook, Rules, SPACE, TRIVIA};
use super::run::skip_indentation;
use super::scan::{ANY_KIND, Buffered, Scan};
use super::text::{Line, Mark};
use crate::Token;
use crate::token::TokenKind;

/// What a stretch of the input begins with, after what is skipped.
enum Found<K> {
    Plain(usize),
    Token(K, usize, usize),
    /// What depends on more than the outlook.
    Stall,
}

/// In these methods, `rules` are the cutter's own, as a constant.
impl<'src, S: Scan<'src>> Cutter<'_, 'src, S> {
    /// As [`Scan::scan_at`].
    #[inline(always)]
    pub fn scan_at(&mut self, rules: &Rules<S::Kind>, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> bool {
        self.shortcut(rules, outlook, token).unwrap_or_else(|| self.scan_unaided(token))
    }

    /// As [`Scan::sweep_into`].
    #[inline(always)]
    pub fn sweep_into(&mut self, rules: &Rules<S::Kind>, batch: &mut [Buffered<S::Kind>]) -> usize {
        if !S::SWEEPS || self.begin_line(rules).is_none() {
            return 0;
        }
        let (Mark { mut at, mut previous, mut brackets, .. }, mut count) = (self.mark, 0);
        while let Some(slot) = batch.get_mut(count) {
            let (before, swept) = (at, self.plain.sweep(&mut at));
            let begun =
                if rules.placed.is_empty() { 0 } else { rules.verbatim | rules.begins_at(self.source.as_bytes(), at) };
            if begun != 0 && begun & rules.follows(previous) != 0 {
                at = before;
                break;
            }
            let Some((kind, end)) = swept else { break };
            *slot = Buffered::new(kind, at..end);
            (at, previous, count) = (end, kind.index(), count + 1);
            if let Some(layout) = &rules.layout {
                brackets = self.brackets.after(layout, brackets, kind);
            }
        }
        (self.mark.at, self.mark.previous, self.mark.brackets) = (at, previous, brackets);
        self.mark.previous_end = batch[..count].last().map_or(self.mark.previous_end, |last| last.end);
        count
    }

    /// Cuts the next token without a shortcut, unless that means asking what can come.
    #[inline(never)]
    pub fn scan_unaided(&mut self, token: &mut Token<'src, S::Kind>) -> bool {
        let (mut mark, mut has_asked) = (self.mark, false);
        let (kind, span) = self.next(&mut mark, &mut |_| {
            has_asked = true;
            Some(false)
        });
        if !has_asked {
            self.mark = mark;
            token.set(kind, span);
        }
        !has_asked
    }

    /// As `scan_at`, if it can tell. Unless it has a token, the mark has moved no further than to the first one of a line.
    #[inline(always)]
    fn shortcut(&mut self, rules: &Rules<S::Kind>, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> Option<bool> {
        self.begin_line(rules)?;
        let outlook = Outlook { possible: outlook.possible & rules.follows(self.mark.previous), ..outlook };
        let is_plain = outlook.possible == 0 && rules.layout.is_none();
        let found = if is_plain { Found::Plain(self.mark.at) } else { self.find(rules, outlook)? };
        match found {
            Found::Stall => return Some(false),
            Found::Token(kind, start, end) => token.set(kind, start..end),
            Found::Plain(at) if S::SWEEPS => self.scan_plain(at, token)?,
            Found::Plain(mut at) if S::SCANS_SINGLY => match self.plain.sweep(&mut at) {
                Some((kind, end)) => token.set(kind, at..end),
                None => self.scan_plain(at, token)?,
            },
            Found::Plain(at) => {
                *self.plain.position()? = at;
                self.plain.scan::<ANY_KIND>(token);
            }
        }
        if token.kind == self.plain.lexicon().invalid || rules.hooked.contains(&token.kind) {
            return None;
        }
        self.mark.at = token.end;
        if let Some(layout) = &rules.layout {
            self.mark.brackets = self.brackets.after(layout, self.mark.brackets, token.kind);
        }
        if !self.plain.is_pragma(token.kind) {
            (self.mark.previous, self.mark.previous_end) = (token.kind.index(), token.end);
        }
        Some(true)
    }

    /// At the start of a line, passes blank lines and the indentation. With `None`, the cutter must see to the blocks.
    #[inline(always)]
    fn begin_line(&mut self, rules: &Rules<S::Kind>) -> Option<()> {
        if rules.layout.is_none() || matches!(self.mark.line, Line::Begun) {
            return Some(());
        }
        let bytes = self.source.as_bytes();
        if let Line::Measured(line) = &self.mark.line {
            (self.mark.at < bytes.len() && self.blocks.is_level(self.mark.blocks, line)).then_some(())?;
            self.mark.line = Line::Begun;
            return Some(());
        }
        (matches!(self.mark.line, Line::Ended)
            && bytes.get(self.mark.at.wrapping_sub(1)) == Some(&b'\n')
            && !self.has_pragmas)
            .then_some(())?;
        loop {
            let at = skip_indentation(bytes, self.mark.at);
            let lead = rules.leads[usize::from(*bytes.get(at)?)];
            let end = if lead & TRIVIA != 0 { self.trivia(at)? } else { at };
            if bytes.get(end) == Some(&b'\n') {
                self.mark.at = end + 1;
                continue;
            }
            (lead & (SPACE | TRIVIA | LINE_END) == 0 && bytes[at].is_ascii_graphic()).then_some(())?;
            let line = Indentation::of_spaces(self.mark.at..at);
            let is_level = self.blocks.is_level(self.mark.blocks, &line);
            self.mark.line = if is_level { Line::Begun } else { Line::Measured(line) };
            self.mark.at = at;
            return is_level.then_some(());
        }
    }

    #[inline(always)]
    fn find(&mut self, rules: &Rules<S::Kind>, outlook: Outlook) -> Option<Found<S::Kind>> {
        let (bytes, mut at) = (self.source.as_bytes(), self.mark.at);
        loop {
            let (lead, begun) = (rules.leads[usize::from(*bytes.get(at)?)], rules.begins_at(bytes, at));
            if rules.verbatim & outlook.possible & !outlook.certain != 0 {
                return Some(Found::Stall);
            }
            if begun & outlook.possible != 0
                && let Some(found) =
                    self.find_placed(rules, Outlook { possible: begun & outlook.possible, ..outlook }, at)
            {
                return Some(found);
            }
            if lead & (SPACE | TRIVIA | LINE_END) == 0 {
                return Some(Found::Plain(at));
            }
            if let Some(layout) =
                rules.layout.as_ref().filter(|layout| lead & LINE_END != 0 && layout.has_lines(self.mark.brackets))
                && (layout.after.is_empty() || layout.after.iter().any(|kind| kind.index() == self.mark.previous))
            {
                (bytes[at] == b'\n' && self.mark.line == Line::Begun).then_some(())?;
                if layout.is_placed {
                    return Some(Found::Stall);
                }
                self.mark.line = Line::Ended;
                return Some(Found::Token(layout.line_end, at, at + 1));
            }
            if rules.verbatim & outlook.possible != 0 {
                return None;
            }
            at = match bytes[at] {
                b' ' if lead & SPACE != 0 && begun & outlook.possible == 0 => skip_indentation(bytes, at + 1),
                _ if lead & SPACE != 0 => at + 1,
                _ => match self.trivia(at) {
                    Some(end) => end,
                    None => return Some(Found::Plain(at)),
                },
            };
        }
    }

    /// `None` if none of the placed tokens that are `possible` matches at `at`.
    #[inline(always)]
    fn find_placed(&mut self, rules: &Rules<S::Kind>, outlook: Outlook, at: usize) -> Option<Found<S::Kind>> {
        // Written out for the first few, whose forms are then constants.
        if let found @ Some(_) = self.try_placed(rules, 0, outlook, at) {
            found
        } else if let found @ Some(_) = self.try_placed(rules, 1, outlook, at) {
            found
        } else {
            (2..rules.placed.len()).find_map(|index| self.try_placed(rules, index, outlook, at))
        }
    }

    /// The same for the one with this index.
    #[inline(always)]
    fn try_placed(
        &mut self,
        rules: &Rules<S::Kind>,
        index: usize,
        outlook: Outlook,
        at: usize,
    ) -> Option<Found<S::Kind>> {
        let placed = rules.placed.get(index).filter(|_| outlook.possible & Outlook::bit(index) != 0)?;
        let is_certain = outlook.certain & Outlook::bit(index) != 0 && !rules.hooked.contains(&placed.kind);
        let bytes = self.source.as_bytes();
        let end = match placed.form {
            Form::Text(text) if bytes[at..].starts_with(text.as_bytes()) => at + text.len(),
            Form::Run(first, more) if first.is_at(bytes, at) && is_certain => more.skip(bytes, at + 1),
            Form::Run(first, _) if first.is_at(bytes, at) => return Some(Found::Stall),
            Form::Text(_) | Form::Run(..) => return None,
            Form::Other if !is_certain => {
                return Automaton(placed.states).may_match(self.source, at).then_some(Found::Stall);
            }
            Form::Other => match self.placed_match(index, at)? {
                (Accept::Token(_), end) => end,
                _ => return Some(Found::Stall),
            },
        };
        Some(if is_certain { Found::Token(placed.kind, at, end) } else { Found::Stall })
    }
}
