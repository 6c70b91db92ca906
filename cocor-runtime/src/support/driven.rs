//! A stored scanner with a layout, a hook or placed tokens.

use super::code::Code;
pub use super::scan::Driver;
use super::scan::Scan;
use crate::Token;
use crate::abi::{self, Buffered, Cutting, Layered, Lexicon, Outlook, TokenKind};
use crate::lex::Text;
pub use crate::lex::{Form, Hook, LINE_END, Layout, Mark, PLACED, Placed, SPACE, Scanned, TRIVIA};

#[derive(Clone, Copy)]
pub struct Rules<'a, K>(abi::Rules<'a, K>, Route<'a>);

impl<'a, K> Rules<'a, K> {
    pub const fn new(
        leads: &'a [u8; 256],
        placed: &'a [Placed<'a, K>],
        layout: Option<Layout<'a, K>>,
        hooked: &'a [K],
        route: Route<'a>,
    ) -> Self {
        Rules(abi::Rules::new(leads, placed, layout, hooked), route)
    }
}

/// Tells which tokens can come, by a finite automaton over the tokens with a stack for brackets. State 0 has no row,
/// and stands for not knowing. The states after it are those of the goals.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    /// A row for each state, with a step for each kind. Its low byte is the next state. After an opening bracket, its high
    /// byte is the state for after the closer.
    steps: &'a [u16],
    kinds: usize,
    /// For each state, with a bit for each placed token: those that can come, and those of them that can meet a rival.
    placed: &'a [[u8; 2]],
}

/// A state, and a byte for each open bracket.
#[derive(Clone, Copy)]
struct Position {
    state: u8,
    stack: u64,
}

const CLOSES: u8 = u8::MAX;
const REFUSED: u16 = 0xFF00;

impl<'a> Route<'a> {
    pub const fn new(steps: &'a [u16], placed: &'a [[u8; 2]]) -> Self {
        Route { steps, kinds: if placed.is_empty() { 0 } else { steps.len() / placed.len() }, placed }
    }

    fn start(&self, goal: usize) -> Position {
        Position { state: if goal < self.placed.len() { 1 + goal as u8 } else { 0 }, stack: 0 }
    }

    #[inline(always)]
    fn outlook(&self, position: Position) -> Option<Outlook> {
        let [coming, contested] = *self.placed.get(usize::from(position.state).wrapping_sub(1))?;
        Some(Outlook::new(coming, coming & !contested))
    }

    #[inline(always)]
    fn step(&self, position: Position, kind: usize) -> Option<u16> {
        self.outlook(position)?;
        self.steps.get((usize::from(position.state) - 1) * self.kinds + kind).copied()
    }

    #[inline(always)]
    fn pass(&self, position: &mut Position, kind: usize) {
        let Some([next, later]) = self.step(*position, kind).map(u16::to_le_bytes) else { return };
        match (next, later) {
            (CLOSES, _) => *position = Position { state: position.stack as u8, stack: position.stack >> 8 },
            (state, 0) => position.state = state,
            (state, later) => *position = Position { state, stack: position.stack << 8 | u64::from(later) },
        }
    }
}

#[derive(Clone)]
pub struct Driven<'a, 'src, S: Scan<'src>> {
    layered: Layered<'a, 'src, S>,
    rules: Rules<'a, S::Kind>,
    position: Position,
}

impl<'a, 'src, S: Scan<'src>> Driven<'a, 'src, S> {
    #[inline(always)]
    pub fn new(
        plain: S,
        source: &'src str,
        rules: Rules<'a, S::Kind>,
        code: Option<Code<'a>>,
        hook: Option<Hook<S::Kind>>,
    ) -> Self {
        let layered = Layered::new(plain, source, rules.0, code.map(Code::program), hook);
        Driven { layered, rules, position: rules.1.start(0) }
    }

    #[inline(always)]
    pub fn scan_by(&mut self, Rules(rules, route): &Rules<S::Kind>, token: &mut Token<'src, S::Kind>) {
        if !self.layered.scan_at(rules, route.outlook(self.position).unwrap_or(Outlook::UNKNOWN), token) {
            self.scan_at_stall(token);
        }
        if !self.layered.is_pragma(token.kind) {
            route.pass(&mut self.position, token.kind.index());
        }
    }

    #[inline(never)]
    fn scan_at_stall(&mut self, token: &mut Token<'src, S::Kind>) {
        let (route, position, cutter) = (self.rules.1, self.position, &mut self.layered.cutter);
        if route.outlook(position).is_none() {
            return self.layered.scan_by_following(token);
        }
        let mut mark = *cutter.mark();
        let next = cutter.cut(&mut mark, &mut |kind| route.step(position, kind).map(|step| step != REFUSED));
        *cutter.mark() = mark;
        token.set(cutter.plain.lexicon().kinds[next.kind()], next.span());
    }

    #[inline(always)]
    pub fn sweep_by(&mut self, Rules(rules, route): &Rules<S::Kind>, batch: &mut [Buffered<S::Kind>]) -> usize {
        if route.outlook(self.position).is_some() { 0 } else { self.layered.sweep_into(rules, batch) }
    }
}

impl<'src, S: Scan<'src>> Scan<'src> for Driven<'_, 'src, S> {
    type Kind = S::Kind;

    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        self.scan_by(&{ self.rules }, token);
    }

    fn lexicon(&self) -> &Lexicon<'_, S::Kind> {
        self.layered.lexicon()
    }

    #[inline(always)]
    fn is_pragma(&self, kind: S::Kind) -> bool {
        self.layered.is_pragma(kind)
    }
}

impl<'src, S: Scan<'src>> Driver for Driven<'_, 'src, S> {
    fn cutter(&mut self) -> &mut dyn Cutting {
        self.layered.cutter()
    }

    fn begin_at(&mut self, entry: u32, has_lines: bool) {
        self.layered.begin_at(entry, has_lines);
        self.position = self.rules.1.start(entry as usize / 2);
    }
}

impl<'src, S: Scan<'src>> core::fmt::Debug for Driven<'_, 'src, S> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.layered.fmt(f)
    }
}
