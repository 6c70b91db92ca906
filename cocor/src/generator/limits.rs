//! The limits on a grammar. Each is far above real use, and keeps time and stack bounded.

/// The size of a grammar's text, with all that it includes.
pub const FILE_BYTES: usize = 16 << 20;

/// The files that a grammar includes, directly or not.
pub const INCLUDED_FILES: usize = 200;

/// The longest chain of them, in which each includes the next.
pub const INCLUDE_DEPTH: usize = 32;

/// The depth of brackets, in EBNF and in Rust alike.
pub const BRACKET_DEPTH: usize = 200;

pub fn too_deep() -> String {
    format!("brackets are nested deeper than the limit of {BRACKET_DEPTH}")
}

/// The tokens of a Rust expression or type, up to the innermost place in it.
pub const CHAIN_TOKENS: usize = 2_000;

/// The states of the scanner's automaton, before it is minimized.
pub const DFA_STATES: usize = 20_000;

/// The sets and brackets that the uses of all named parts and counts stand for.
pub const PART_NODES: usize = 1_000_000;

/// A number in a count such as `digit{4}`.
pub const COUNT: usize = 1_000;

/// The instances of all rules with parameters, and their symbols, brackets and alternatives.
pub const INSTANCES: usize = 1_000;
pub const INSTANCE_NODES: usize = 200_000;

/// One use of such a rule, with its arguments written out.
pub const USE_BYTES: usize = 2_000;

/// The kinds of token, which is also the width of every set.
pub const TERMINALS: usize = 20_000;

/// The levels of precedence.
pub const LEVELS: usize = 100;

/// The beginnings of one condition, and the productions that it is written with.
pub const CONDITION_BEGINNINGS: usize = 10_000;

/// The pairs of tokens that all conditions forbid. Those with the same second tokens in one condition count once.
pub const FORBIDDEN_PAIRS: usize = cocor_runtime::internal::Pairs::BITS as usize;

/// The names of children, and the productions with `?`. A tree has a byte for them.
pub const LABELS: usize = 255;

/// The stack for all work on a grammar. `syn` and `prettyplease` recurse, in debug builds deeply.
pub const STACK_BYTES: usize = 128 << 20;
