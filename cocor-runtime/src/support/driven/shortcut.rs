//! Cuts the usual tokens as the cutter would, in code that is made for one grammar's rules. It leaves all others to that.

use super::cutter::{Cutter, Line, Mark};
use super::layout::Indentation;
use super::rules::{Form, LINE_END, PLACED, Rules, SPACE, TRIVIA};
use crate::Token;
use crate::support::run::skip_indentation;
use crate::support::syntax_error::contains;
use crate::support::{ANY_KIND, Scan, TokenKind};

/// What a stretch of the input begins with, after what is skipped.
enum Found<K> {
    Plain(usize),
    Token(K, usize, usize),
}

impl<'src, S: Scan<'src>> Cutter<'_, 'src, S> {
    /// `rules` are its own, as a constant. `placed` is what the route knows of this place. With `None`, `mark` has moved
    /// no further than to the first token of a line.
    #[inline(always)]
    pub fn shortcut(
        &mut self,
        rules: &Rules<S::Kind>,
        mark: &mut Mark,
        placed: Option<[u8; 2]>,
        token: &mut Token<'src, S::Kind>,
    ) -> Option<()> {
        self.begin_line(rules, mark)?;
        let may_come = || {
            if rules.placed.iter().any(|placed| contains(placed.after, mark.previous)) { [u8::MAX; 2] } else { [0; 2] }
        };
        let placed = placed.unwrap_or_else(may_come);
        let found = if placed[0] == 0 && rules.layout.is_none() {
            Found::Plain(mark.at)
        } else {
            self.find(rules, mark, placed)?
        };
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
        mark.at = token.end;
        if let Some(layout) = &rules.layout {
            mark.brackets = self.brackets.after(layout, mark.brackets, token.kind);
        }
        if !self.plain.is_pragma(token.kind) {
            mark.previous = token.kind.index();
        }
        Some(())
    }

    /// At the start of a line, passes blank lines and the indentation. With `None`, the cutter must see to the blocks.
    #[inline(always)]
    pub fn begin_line(&mut self, rules: &Rules<S::Kind>, mark: &mut Mark) -> Option<()> {
        if rules.layout.is_none() || matches!(mark.line, Line::Begun) {
            return Some(());
        }
        let bytes = self.source.as_bytes();
        if let Line::Measured(line) = &mark.line {
            (mark.at < bytes.len() && self.blocks.is_level(mark.blocks, line)).then_some(())?;
            mark.line = Line::Begun;
            return Some(());
        }
        (matches!(mark.line, Line::Ended) && bytes.get(mark.at.wrapping_sub(1)) == Some(&b'\n') && !self.has_pragmas)
            .then_some(())?;
        loop {
            let at = skip_indentation(bytes, mark.at);
            let lead = rules.leads[usize::from(*bytes.get(at)?)];
            let end = if lead & TRIVIA != 0 { self.trivia(at)? } else { at };
            if bytes.get(end) == Some(&b'\n') {
                mark.at = end + 1;
                continue;
            }
            (lead & !PLACED == 0 && bytes[at].is_ascii_graphic()).then_some(())?;
            let line = Indentation::of_spaces(mark.at..at);
            let is_level = self.blocks.is_level(mark.blocks, &line);
            mark.line = if is_level { Line::Begun } else { Line::Measured(line) };
            mark.at = at;
            return is_level.then_some(());
        }
    }

    #[inline(always)]
    fn find(
        &mut self,
        rules: &Rules<S::Kind>,
        mark: &mut Mark,
        [wanted, contested]: [u8; 2],
    ) -> Option<Found<S::Kind>> {
        let (bytes, mut at) = (self.source.as_bytes(), mark.at);
        let is_among = |set: u8, index: usize| set >> index.min(7) & 1 == 1;
        loop {
            let lead = rules.leads[usize::from(*bytes.get(at)?)];
            if lead & PLACED != 0 && wanted != 0 {
                for (index, placed) in rules.placed.iter().enumerate().filter(|(index, _)| is_among(wanted, *index)) {
                    let end = match placed.form {
                        Form::Text(text) if bytes[at..].starts_with(text.as_bytes()) => at + text.len(),
                        Form::Run(first, more) if first.is_at(bytes, at) && !is_among(contested, index) => {
                            more.skip(bytes, at + 1)
                        }
                        Form::Run(first, _) if first.is_at(bytes, at) => return None,
                        Form::Text(_) | Form::Run(..) => continue,
                        Form::Other => return None,
                    };
                    return (!is_among(contested, index) && !rules.hooked.contains(&placed.kind))
                        .then_some(Found::Token(placed.kind, at, end));
                }
            }
            if lead & (SPACE | TRIVIA | LINE_END) == 0 {
                return Some(Found::Plain(at));
            }
            if let Some(layout) =
                rules.layout.as_ref().filter(|layout| lead & LINE_END != 0 && layout.has_lines(mark.brackets))
                && (layout.after.is_empty() || layout.after.iter().any(|kind| kind.index() == mark.previous))
            {
                (bytes[at] == b'\n' && !layout.is_placed).then_some(())?;
                mark.line = Line::Ended;
                return Some(Found::Token(layout.line_end, at, at + 1));
            }
            if rules.placed.iter().enumerate().any(|(index, placed)| placed.is_verbatim && is_among(wanted, index)) {
                return None;
            }
            match if lead & SPACE != 0 { Some(at + 1) } else { self.trivia(at) } {
                Some(end) => at = end,
                None => return Some(Found::Plain(at)),
            }
        }
    }
}
