//! The scanner of a grammar whose tokens depend on more than their own text: on the layout, on a hook, or on what can come.

use core::fmt;

use crate::Token;
use crate::interpret::Program;
use crate::lex::{Buffered, Cutter, Cutting, Hook, Lexicon, Outlook, Rules, Scan, Text};
use crate::predict::Follower;

/// In its methods, `rules` are its own, as a constant.
#[derive(Clone)]
pub struct Layered<'a, 'src, S: Scan<'src>> {
    pub(crate) cutter: Cutter<'a, 'src, S>,
    /// The parser as data, if any token depends on it, and the address of the call of its goal.
    program: Option<Program<'a>>,
    entry: u32,
    /// It is made when it is first needed.
    follower: Option<Follower>,
}

impl<'a, 'src, S: Scan<'src>> Layered<'a, 'src, S> {
    /// Begins where `plain` would, as at the start of the goal.
    #[inline(always)]
    pub fn new(
        plain: S,
        source: &'src str,
        rules: Rules<'a, S::Kind>,
        program: Option<Program<'a>>,
        hook: Option<Hook<S::Kind>>,
    ) -> Self {
        Layered { cutter: Cutter::new(plain, source, rules, hook), program, entry: 0, follower: None }
    }

    /// As [`Scan::begin_at`].
    pub fn begin_at(&mut self, entry: u32, has_lines: bool) {
        self.entry = entry;
        if !has_lines {
            self.cutter.suspend_lines();
        }
    }

    /// As [`Scan::scan`], where no parser tells what can come.
    #[inline(always)]
    pub fn scan(&mut self, rules: &Rules<S::Kind>, token: &mut Token<'src, S::Kind>) {
        if !self.scan_at(rules, Outlook::UNKNOWN, token) {
            self.scan_by_following(token);
        }
    }

    /// As [`Scan::scan_at`].
    #[inline(always)]
    pub fn scan_at(&mut self, rules: &Rules<S::Kind>, outlook: Outlook, token: &mut Token<'src, S::Kind>) -> bool {
        self.cutter.scan_at(rules, outlook, token)
    }

    /// As [`Scan::sweep_into`].
    #[inline(always)]
    pub fn sweep_into(&mut self, rules: &Rules<S::Kind>, batch: &mut [Buffered<S::Kind>]) -> usize {
        self.cutter.sweep_into(rules, batch)
    }

    pub fn lexicon(&self) -> &Lexicon<'_, S::Kind> {
        self.cutter.plain.lexicon()
    }

    /// As [`Scan::is_pragma`].
    #[inline(always)]
    pub fn is_pragma(&self, kind: S::Kind) -> bool {
        self.cutter.plain.is_pragma(kind)
    }

    /// As [`Scan::cutter`].
    #[inline(always)]
    pub fn cutter(&mut self) -> &mut dyn Cutting {
        &mut self.cutter
    }

    #[inline(never)]
    pub(crate) fn scan_by_following(&mut self, token: &mut Token<'src, S::Kind>) {
        let (cutter, entry) = (&mut self.cutter, self.entry);
        let mut mark = *cutter.mark();
        let next = match self.program {
            None => cutter.cut(&mut mark, &mut |_| None),
            Some(program) => {
                let new = || Follower::new(cutter.plain.lexicon(), entry, cutter.source.len());
                self.follower.get_or_insert_with(new).cut(program, cutter, &mut mark)
            }
        };
        *cutter.mark() = mark;
        token.set(cutter.plain.lexicon().kinds[next.kind()], next.span());
    }
}

impl<'src, S: Scan<'src>> fmt::Debug for Layered<'_, 'src, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layered").finish_non_exhaustive()
    }
}
