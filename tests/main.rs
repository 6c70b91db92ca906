//! Tests of cocor and the languages that it builds, through their commands, as their users see them.

mod choices;
mod class;
mod command_line;
mod compile;
mod diagnostics;
mod dialects;
mod encodings;
mod engines;
mod faults;
mod generated;
mod in_the_grammar;
mod language_server;
mod languages;
mod layout;
mod limits;
mod manual;
mod parva;
mod promises;
mod random;
mod report;
mod sandbox;
mod stored;
mod structure;
mod teaching;
mod tools;
