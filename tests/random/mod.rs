//! Seeded random grammars: cocor's algorithms against plain ones, and generated parsers against
//! `cocor run`.

mod ast;
mod bison;
mod differential;
mod hygiene;
mod meaning;
mod operators;
mod productions;
mod programs;
mod scanning;
mod sets;
