//! The limits on a grammar. Each is far above real use, and keeps time and stack bounded.

/// The size of a grammar's text.
pub const FILE_BYTES: usize = 16 << 20;

/// The depth of brackets, in EBNF and in Rust alike.
pub const BRACKET_DEPTH: usize = 200;

pub fn too_deep() -> String {
    format!("brackets are nested deeper than the limit of {BRACKET_DEPTH}")
}

/// The tokens of a Rust expression or type, up to the innermost place in it.
pub const CHAIN_TOKENS: usize = 2_000;

/// The states of the scanner's automaton, before it is minimized.
pub const DFA_STATES: usize = 20_000;

/// The kinds of token, which is also the width of every set.
pub const TERMINALS: usize = 20_000;

/// The stack for all work on a grammar. `syn` and `prettyplease` recurse, in debug builds deeply.
pub const STACK_BYTES: usize = 128 << 20;

/// The stack for each of the threads that check many grammars at once.
pub const WORKER_STACK_BYTES: usize = 32 << 20;

/// The productions that may be active at once in `cocor run`.
pub const ACTIVE_PRODUCTIONS: usize = 1_000_000;

/// The productions that `cocor run` may enter without reading a token.
pub const IDLE_CALLS: usize = 10_000_000;

/// The items that the general parser may hold, at 64 bytes each.
pub const GENERAL_ITEMS: usize = 30_000_000;

/// The steps that the general parser may take.
pub const GENERAL_STEPS: usize = 1_000_000_000;

/// The items in all states of an LR automaton.
pub const LR_ITEMS: usize = 5_000_000;

/// The steps of the searches that explain all conflicts of a grammar.
pub const EXPLANATION_STEPS: usize = 8_000_000;

/// The steps of the search for a difference between two grammars.
pub const COMPARISON_STEPS: usize = 6_000_000;

/// The steps of the search for a better grammar.
pub const REWRITING_STEPS: usize = 1_500_000;
