//! Takes the lines and gives each its address and its words, as formulas.

use std::collections::HashMap;

use cocor_runtime::{Diagnostic, Span};

use super::files::{Files, Place};
use super::formula::{Formula, Term};
use super::parser::{Command, Counter, Line};

/// Searching for a similar name takes time, and nobody reads this many errors.
const MOST_SUGGESTIONS: usize = 100;

/// A line. Each `usize` is the index of a formula.
pub struct Item {
    pub place: Place,
    pub span: Span,
    /// The current address before it and after it.
    pub address: usize,
    pub next: usize,
    /// What it puts in memory: bytes, and then words.
    pub bytes: Vec<u8>,
    pub words: Vec<usize>,
    pub reserved: Option<usize>,
    pub start: Option<usize>,
}

#[derive(Default)]
pub struct Layout {
    pub items: Vec<Item>,
    pub formulas: Vec<Formula>,
    /// The file of each formula.
    pub homes: Vec<usize>,
    /// The latest value of each label, and whether `EQU` gave it.
    labels: HashMap<String, (usize, bool)>,
    /// The code's address and the data's, and which of them is current.
    counters: [usize; 2],
    current: usize,
}

impl Layout {
    pub fn new(lines: Vec<(Place, Line)>, files: &mut Files) -> Layout {
        let mut layout = Layout { current: Counter::Code as usize, ..Layout::default() };
        layout.add(Formula::default(), 0);
        for (place, line) in lines {
            layout.lay(place, line, files);
        }
        layout.resolve_forward_references(files);
        layout
    }

    /// A name means its latest definition.
    fn add(&mut self, mut formula: Formula, file: usize) -> usize {
        formula.terms.iter_mut().for_each(|term| resolve(term, &self.labels));
        self.formulas.push(formula);
        self.homes.push(file);
        self.formulas.len() - 1
    }

    fn define(&mut self, (name, span): (String, Span), meaning: (usize, bool), file: usize, files: &mut Files) {
        if self.labels.insert(name.clone(), meaning).is_some_and(|(_, was_equated)| !was_equated || !meaning.1) {
            let warning = Diagnostic::warning(span, format!("`{name}` is defined again"));
            files.report(file, warning.with_note("a use means the definition above it, or else the last one"));
        }
    }

    fn lay(&mut self, place: Place, Line { mut label, command, span }: Line, files: &mut Files) {
        let (file, address) = (place.file, self.counters[self.current]);
        let (bytes, words) = Default::default();
        let mut item = Item { place, span, address, next: address, bytes, words, reserved: None, start: None };
        if let Some(label) = label.take_if(|_| !matches!(command, Command::Equate(_))) {
            self.define(label, (address, false), file, files);
        }
        match command {
            Command::None | Command::Include(_) => {}
            Command::Instruction(op, operands) => {
                let mode = |index: usize| u8::from(!operands[index].is_literal);
                item.bytes = vec![op as u8, mode(1) << 4 | mode(2)];
                item.words
                    .extend(operands.into_iter().take(op.operands()).map(|operand| self.add(operand.formula, file)));
            }
            Command::Switch(counter, origin) => {
                self.current = counter as usize;
                item.next = origin.map_or(self.counters[self.current], |origin| self.add(origin, file));
            }
            Command::Word(value) => item.words.push(self.add(value, file)),
            Command::Block(words) => item.reserved = Some(self.add(words, file)),
            Command::Text(text) => item.bytes.extend(text.into_iter().chain([0])),
            Command::End(start) => item.start = Some(self.add(start, file)),
            Command::Equate(value) => match (label, self.add(value, file)) {
                (Some(label), value) => self.define(label, (value, true), file, files),
                (None, _) => files.report(file, Diagnostic::error(item.span.clone(), "`EQU` needs a label")),
            },
        }
        let size = (item.bytes.len() + 2 * item.words.len()) as i32;
        if size > 0 || item.reserved.is_some() {
            // A reserved word counts twice.
            let parts =
                [Term::Number(size)].into_iter().chain([item.reserved; 2].into_iter().flatten().map(Term::Value));
            let mut terms = vec![Term::Value(address)];
            terms.extend(parts.flat_map(|part| [part, Term::Binary("+".into(), item.span.clone())]));
            item.next = self.add(Formula { terms, span: item.span.clone() }, file);
        }
        self.counters[self.current] = item.next;
        self.items.push(item);
    }

    fn resolve_forward_references(&mut self, files: &mut Files) {
        let mut unknown = 0;
        for (formula, &file) in self.formulas.iter_mut().zip(&self.homes) {
            for term in &mut formula.terms {
                resolve(term, &self.labels);
                let Term::Name(name, span) = term else { continue };
                let mut error = Diagnostic::error(span.clone(), format!("`{name}` is not defined"));
                unknown += 1;
                if unknown <= MOST_SUGGESTIONS {
                    error.help = kit::suggestion(name, self.labels.keys().map(String::as_str));
                }
                files.report(file, error);
            }
        }
    }
}

fn resolve(term: &mut Term, labels: &HashMap<String, (usize, bool)>) {
    if let Term::Name(name, _) = term
        && let Some(&(value, _)) = labels.get(name)
    {
        *term = Term::Value(value);
    }
}
