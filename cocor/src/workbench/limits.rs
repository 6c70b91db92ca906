//! The bounds on the workbench's searches and parsers. Steps are counted, never timed.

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

/// The steps of the searches for ambiguity at all resolvers that are replaced by looking ahead.
pub const REPLACEMENT_STEPS: usize = 2_000_000;

/// The steps of the search for a difference between two grammars.
pub const COMPARISON_STEPS: usize = 6_000_000;

/// The steps of the search for a better grammar.
pub const REWRITING_STEPS: usize = 1_500_000;

/// The steps in which the sets are worked out as a textbook does it, round by round.
pub const WORKING_STEPS: usize = 20_000_000;

/// The symbols in a grammar that a textbook's rewrite gives.
pub const TEXTBOOK_SYMBOLS: usize = 1_000_000;

/// The rows of a trace in a textbook's form.
pub const TRACE_ROWS: usize = 100_000;

/// The steps of a parse that the playground goes through, and the tokens and nodes that it shows.
pub const SHOWN_STEPS: usize = 20_000;

/// The cells of a table in a textbook's form.
pub const TABLE_CELLS: usize = 10_000_000;

/// The steps of the search for a text that two grammars group differently.
pub const GROUPING_STEPS: usize = 1_000_000;

/// The entries of a zip archive, with those of the archives in it.
pub const ARCHIVE_ENTRIES: usize = 20_000;

/// The bytes of a zip archive, and again those that are taken out of it.
pub const ARCHIVE_BYTES: usize = 512 << 20;
