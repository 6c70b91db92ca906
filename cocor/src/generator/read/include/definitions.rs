//! Takes the definitions of one kind from all files, and gives one for each name, with `OVERRIDE` and `|=` applied.
//!
//! An `OVERRIDE` cancels all that the files which its own file includes say of that name. One definition must be left,
//! and each `|=` that is left adds to it. So nothing is lost by the order in which two files happen to be included.

use std::collections::HashMap;

use cocor_runtime::Diagnostic;
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;

use super::family::Family;
use crate::generator::read::damage::Damage;
use crate::generator::read::resolve::unknown_name::most_similar;
use crate::generator::read::syntax::{Mode, Spelled};

/// Searching for a similar name takes time, and nobody reads this many errors.
const MOST_SUGGESTIONS: usize = 100;

pub trait Definition: Sized {
    fn name(&self) -> &Spelled;

    fn mode(&self) -> Mode;

    /// Makes it a plain definition.
    fn clear_mode(&mut self);

    /// Gives what is wrong with `addition`. If that is damaged, what the parser has made of it is a guess.
    fn add(&mut self, addition: Self, is_damaged: bool) -> Option<Diagnostic>;
}

/// How messages speak of one kind of definition.
pub struct Kind {
    pub noun: &'static str,
    pub takes_additions: bool,
    /// The codes for a name without a definition, and for one with two. Without the latter, it may have several.
    pub undefined: &'static str,
    pub duplicate: Option<&'static str>,
}

pub struct Merger<'a> {
    pub family: &'a Family,
    pub damage: &'a Damage,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

/// A definition, and where it is from.
#[derive(Clone, Copy)]
struct Entry {
    index: usize,
    file: usize,
    mode: Mode,
}

impl Merger<'_> {
    /// `all` are in the order of [`Family::order`]. A name keeps the place in that order where it first came.
    /// Two plain definitions in one file both stay, as they would without any `INCLUDE`.
    pub fn merge<D: Definition>(&mut self, mut all: Vec<D>, kind: &Kind) -> Vec<D> {
        let mut by_name: IndexMap<String, Vec<Entry>> = IndexMap::new();
        for (index, definition) in all.iter_mut().enumerate() {
            let (file, mode) = (self.family.file_of(definition.name().span), definition.mode());
            definition.clear_mode();
            by_name.entry(definition.name().text.clone()).or_default().push(Entry { index, file, mode });
        }
        let names = Vec::from_iter(all.iter().map(|definition| definition.name().clone()));
        let defined = by_name.iter().filter(|(_, entries)| entries.iter().any(|entry| entry.mode == Mode::Define));
        let defined = Vec::from_iter(defined.map(|(name, _)| name.as_str()));

        let mut slots = Vec::from_iter(all.into_iter().map(Some));
        for entries in by_name.values() {
            let (additions, mut rivals): (Vec<Entry>, Vec<Entry>) =
                self.not_overridden(entries, &mut slots).into_iter().partition(|entry| entry.mode == Mode::Add);
            let files: FixedBitSet = entries.iter().map(|entry| entry.file).collect();
            let plain = entries.iter().find(|entry| entry.mode == Mode::Define);
            rivals.retain(|entry| {
                if entry.mode == Mode::Define || !files.is_disjoint(self.family.included_by(entry.file)) {
                    return true;
                }
                let name = &names[entry.index];
                let Some(plain) = plain else {
                    self.undefined(name, "for `OVERRIDE` to replace", &defined, kind, "leave out `OVERRIDE`");
                    return true;
                };
                let error = not_included(name, &names[plain.index], plain.file == entry.file);
                self.diagnostics.push(error.with_code(kind.undefined));
                slots[entry.index] = None;
                false
            });
            let mut additions = additions.into_iter();
            let Some(first) = rivals.first().copied().or_else(|| {
                let first = additions.next()?;
                self.undefined(&names[first.index], "for `|=` to add to", &defined, kind, "write `=`");
                Some(first)
            }) else {
                continue;
            };
            for rival in rivals.iter().filter(|rival| rival.file != first.file) {
                let Some(code) = kind.duplicate else { break };
                let is_own = self.family.included_by(rival.file).contains(first.file);
                self.diagnostics.push(twice(&names[first.index], &names[rival.index], is_own, kind).with_code(code));
                slots[rival.index] = None;
            }
            let Some(mut merged) = slots[first.index].take() else { continue };
            for addition in additions.filter_map(|entry| slots[entry.index].take()) {
                let (name, is_damaged) = (addition.name(), self.damage.covers(addition.name().span.start));
                if !kind.takes_additions {
                    let error =
                        Diagnostic::error(name.span, format!("`|=` cannot add to the {} `{}`", kind.noun, name.text));
                    let help = format!("replace it, with `OVERRIDE {} = …`", name.text);
                    self.diagnostics.push(error.with_help(help).with_code("bad-change"));
                    continue;
                }
                self.diagnostics.extend(merged.add(addition, is_damaged));
            }
            slots[entries[0].index] = Some(merged);
        }
        slots.into_iter().flatten().collect()
    }

    /// Reports and drops each `OVERRIDE` or `|=` in `all` whose name is only that of one of `others`. Those are `noun`s,
    /// and stand in `section`.
    pub fn drop_misplaced<D: Definition, Other: Definition>(
        &mut self,
        all: &mut Vec<D>,
        others: &[Other],
        noun: &str,
        section: &str,
    ) {
        let plain = others.iter().filter(|other| other.mode() == Mode::Define).map(Definition::name);
        let mut elsewhere: HashMap<&str, &Spelled> = plain.map(|name| (&*name.text, name)).collect();
        all.iter().filter(|own| own.mode() == Mode::Define).for_each(|own| _ = elsewhere.remove(&*own.name().text));
        all.retain(|own| {
            let Some(other) = elsewhere.get(&*own.name().text) else { return true };
            let error = Diagnostic::error(own.name().span, format!("`{}` is a {noun}, and stays one", other.text))
                .with_related(other.span, "it is defined here")
                .with_help(format!("replace it, or add to it, under `{section}`"));
            self.diagnostics.push(error.with_code("bad-change"));
            false
        });
    }

    /// Empties the slots of the others.
    fn not_overridden<D>(&self, entries: &[Entry], slots: &mut [Option<D>]) -> Vec<Entry> {
        let mut cancelled = FixedBitSet::new();
        for entry in entries.iter().filter(|entry| entry.mode == Mode::Override) {
            cancelled.union_with(self.family.included_by(entry.file));
        }
        let (lost, left): (Vec<Entry>, _) = entries.iter().partition(|entry| cancelled.contains(entry.file));
        lost.iter().for_each(|entry| slots[entry.index] = None);
        left
    }

    fn undefined(&mut self, name: &Spelled, purpose: &str, defined: &[&str], kind: &Kind, advice: &str) {
        let search = || most_similar(&name.text, defined.iter().copied());
        let help = match (self.diagnostics.len() < MOST_SUGGESTIONS).then(search).flatten() {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => format!("to define a new one, {advice}"),
        };
        let error = Diagnostic::error(name.span, format!("there is no {} `{}` {purpose}", kind.noun, name.text));
        self.diagnostics.push(error.with_help(help).with_code(kind.undefined));
    }
}

/// For an `OVERRIDE` of a `plain` definition that is out of its reach.
fn not_included(name: &Spelled, plain: &Spelled, is_in_same_file: bool) -> Diagnostic {
    let (place, help) = match is_in_same_file {
        true => ("it is defined in this file", "change that definition, and remove this one"),
        false => ("it is defined in a file that is not included there", "include that file there too"),
    };
    let message = format!("`OVERRIDE` replaces what an included file defines, and none defines `{}`", name.text);
    Diagnostic::error(name.span, message).with_related(plain.span, place).with_help(help)
}

/// `is_own` says whether the file of `second` includes that of `first`.
fn twice(first: &Spelled, second: &Spelled, is_own: bool, kind: &Kind) -> Diagnostic {
    let name = &second.text;
    let help = match (is_own, kind.takes_additions) {
        (true, false) => format!("to replace that one, write `OVERRIDE {name} = …`"),
        (true, true) => format!("to replace that one, write `OVERRIDE {name} = …`; to add to it, write `{name} |= …`"),
        (false, _) => format!("rename one, or replace both with `OVERRIDE {name} = …` in a file that includes both"),
    };
    Diagnostic::error(second.span, format!("the {} `{name}` is defined twice", kind.noun))
        .with_related(first.span, "first defined here")
        .with_help(help)
}
