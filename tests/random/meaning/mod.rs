//! A grammar has one meaning, in every engine and in generated code. Random grammars mix levels, guards, conditions,
//! listed tokens, a layout and goals, and are also written with parameters and includes. An oracle that shares nothing with
//! cocor gives all trees of a text. The rules are:
//!
//! 1. A text is a sentence if it has a derivation along which the scanner's rules cut it. The general parser accepts
//!    just those.
//! 2. The parser accepts only sentences. It accepts all of them under `--lookahead`, and also if there is no conflict,
//!    unless a resolver says otherwise. Of two readings, a guard takes the first.
//! 3. If a sentence has two trees, the grammar says that this is meant, or `check` warns or says that it cannot tell.
//! 4. Actions, a tree and `$recover` change neither what is accepted nor the first error, and nor does generating.
//!
//! `COCOR_TEST_CASES` sets the number of grammars, and `COCOR_TEST_SEED` chooses others. A failure is printed as a
//! script for a shell, with the values that repeat it.

mod commands;
mod conditions;
mod derivations;
mod findings;
mod first;
mod generated;
mod grammar;
mod inputs;
mod oracle;
mod random_grammar;
mod scanner;
