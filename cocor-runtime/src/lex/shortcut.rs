//! Cuts the usual tokens as the cutter would, in code that is made for one grammar's rules. It leaves all others to that.

use super::cutter::Cutter;
use super::kinds::contains;
use super::layout::Indentation;
use super::rules::{Form, LINE_END, Outlook, PLACED, Rules, SPACE, TRIVIA};
use super::run::skip_indentation;
use super::scan::{ANY_KIND, Buffered, Scan};
use super::text::{Line, Mark};
use crate::Token;
use crate::token::TokenKind;

/// What a stretch of the input begins with, after what is skipped.
enum Found<K> {
    Plain(usize),
    Token(K, usize, usize),
}

/// In these methods, `rules` are the cutter's own, as a constant.
impl<'src, S: Scan<'src>> Cutter<'_, 'src, S> {
    /// As [`Scan::scan_at`].
    #[inline(always)]
    pub fn scan_at(
        &mut self,
        rules: &Rules<S::Kind>,
        outlook: Option<Outlook>,
        token: &mut Token<'src, S::Kind>,
    ) -> bool {
        self.shortcut(rules, outlook, token).is_some() || self.scan_unaided(token)
    }

    /// As [`Scan::sweep_into`].
    #[inline(always)]
    pub fn sweep_into(&mut self, rules: &Rules<S::Kind>, batch: &mut [Buffered<S::Kind>]) -> usize {
        if self.begin_line(rules).is_none() {
            return 0;
        }
        let (Mark { mut at, mut previous, mut brackets, .. }, mut count) = (self.mark, 0);
        while let Some(slot) = batch.get_mut(count)
            && let Some((kind, end)) = self.plain.sweep(&mut at)
        {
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

    /// With `None`, the mark has moved no further than to the first token of a line.
    #[inline(always)]
    fn shortcut(
        &mut self,
        rules: &Rules<S::Kind>,
        outlook: Option<Outlook>,
        token: &mut Token<'src, S::Kind>,
    ) -> Option<()> {
        self.begin_line(rules)?;
        let outlook = outlook.unwrap_or_else(|| {
            let can_follow = rules.placed.iter().any(|placed| contains(placed.after, self.mark.previous));
            Outlook { possible: if can_follow { u8::MAX } else { 0 }, certain: 0 }
        });
        let is_plain = outlook.possible == 0 && rules.layout.is_none();
        let found = if is_plain { Found::Plain(self.mark.at) } else { self.find(rules, outlook)? };
        match found {
            Found::Token(kind, start, end) => token.set(kind, start..end),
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
        Some(())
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
            (lead & !PLACED == 0 && bytes[at].is_ascii_graphic()).then_some(())?;
            let line = Indentation::of_spaces(self.mark.at..at);
            let is_level = self.blocks.is_level(self.mark.blocks, &line);
            self.mark.line = if is_level { Line::Begun } else { Line::Measured(line) };
            self.mark.at = at;
            return is_level.then_some(());
        }
    }

    #[inline(always)]
    fn find(&mut self, rules: &Rules<S::Kind>, Outlook { possible, certain }: Outlook) -> Option<Found<S::Kind>> {
        let (bytes, mut at) = (self.source.as_bytes(), self.mark.at);
        let is_among = |set: u8, index: usize| set & Outlook::bit(index) != 0;
        loop {
            let lead = rules.leads[usize::from(*bytes.get(at)?)];
            if lead & PLACED != 0 && possible != 0 {
                for (index, placed) in rules.placed.iter().enumerate().filter(|(index, _)| is_among(possible, *index)) {
                    let end = match placed.form {
                        Form::Text(text) if bytes[at..].starts_with(text.as_bytes()) => at + text.len(),
                        Form::Run(first, more) if first.is_at(bytes, at) && is_among(certain, index) => {
                            more.skip(bytes, at + 1)
                        }
                        Form::Run(first, _) if first.is_at(bytes, at) => return None,
                        Form::Text(_) | Form::Run(..) => continue,
                        Form::Other => return None,
                    };
                    return (is_among(certain, index) && !rules.hooked.contains(&placed.kind)).then_some(Found::Token(
                        placed.kind,
                        at,
                        end,
                    ));
                }
            }
            if lead & (SPACE | TRIVIA | LINE_END) == 0 {
                return Some(Found::Plain(at));
            }
            if let Some(layout) =
                rules.layout.as_ref().filter(|layout| lead & LINE_END != 0 && layout.has_lines(self.mark.brackets))
                && (layout.after.is_empty() || layout.after.iter().any(|kind| kind.index() == self.mark.previous))
            {
                (bytes[at] == b'\n' && !layout.is_placed).then_some(())?;
                self.mark.line = Line::Ended;
                return Some(Found::Token(layout.line_end, at, at + 1));
            }
            if rules.placed.iter().enumerate().any(|(index, placed)| placed.is_verbatim && is_among(possible, index)) {
                return None;
            }
            match if lead & SPACE != 0 { Some(at + 1) } else { self.trivia(at) } {
                Some(end) => at = end,
                None => return Some(Found::Plain(at)),
            }
        }
    }
}
