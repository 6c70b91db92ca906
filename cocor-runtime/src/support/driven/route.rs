//! Tells a scanner which tokens can come next, by tables that the generator has worked out: a finite automaton over
//! the tokens, with a stack for brackets. Where that does not reach, the guide must be asked.

#[derive(Clone, Copy)]
pub struct Route<'a> {
    /// A row for each state, with a step for each kind. Its low byte is the next state. After an opening bracket, its high
    /// byte is the state for after the closer.
    steps: &'a [u16],
    kinds: usize,
    /// For each state, with a bit for each placed token: those that can come, and those of them that can meet a rival.
    placed: &'a [[u8; 2]],
}

/// A state, and a byte for each open bracket. The outermost ones fall off, and are then not known.
#[derive(Clone, Copy, Default)]
pub struct Position {
    state: u8,
    stack: u64,
}

impl<'a> Route<'a> {
    /// The state from which on nothing is known. It has no row.
    pub const UNKNOWN: u8 = 0;
    /// That of the first goal. Those of the others follow.
    pub const START: u8 = 1;
    pub const CLOSES: u8 = u8::MAX;
    /// The step for a token that cannot come.
    pub const REFUSED: u16 = 0xFF00;

    pub const NONE: Route<'static> = Route::new(&[], &[]);

    pub const fn new(steps: &'a [u16], placed: &'a [[u8; 2]]) -> Self {
        Route { steps, kinds: if placed.is_empty() { 0 } else { steps.len() / placed.len() }, placed }
    }

    /// At the start of the goal with this index.
    #[inline]
    pub fn start(&self, goal: usize) -> Position {
        Position { state: if goal < self.placed.len() { Route::START + goal as u8 } else { Route::UNKNOWN }, stack: 0 }
    }

    #[inline(always)]
    pub fn placed(&self, position: Position) -> Option<[u8; 2]> {
        self.placed.get(usize::from(position.state).wrapping_sub(1)).copied()
    }

    #[inline(always)]
    fn step(&self, position: Position, kind: usize) -> Option<u16> {
        self.placed(position)
            .and_then(|_| self.steps.get((usize::from(position.state) - 1) * self.kinds + kind).copied())
    }

    pub fn can_come(&self, position: Position, kind: usize) -> Option<bool> {
        self.step(position, kind).map(|step| step != Route::REFUSED)
    }

    #[inline(always)]
    pub fn pass(&self, position: &mut Position, kind: usize) {
        let Some([next, later]) = self.step(*position, kind).map(u16::to_le_bytes) else { return };
        match (next, later) {
            (Route::CLOSES, _) => *position = Position { state: position.stack as u8, stack: position.stack >> 8 },
            (state, 0) => position.state = state,
            (state, later) => *position = Position { state, stack: position.stack << 8 | u64::from(later) },
        }
    }
}
