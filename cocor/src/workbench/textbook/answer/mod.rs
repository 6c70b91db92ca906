//! Takes a student's own sets or table, typed as on paper, and says which entries are wrong.
//!
//! A hint says where to look again, and does not give the entry away unless that is asked for.

mod cells;
mod entries;
mod productions;
mod values;

use std::collections::HashSet;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::{count, list, quote};
use indexmap::{IndexMap, IndexSet};

use super::rules::Production;
use super::table::Table;
use super::why::why;
use super::working::{Cause, Member, Set, Working};
use crate::generator::grammar::{Span, TerminalId};
use crate::workbench::bnf::{Symbol, VariableId};
use crate::workbench::wording::first_names;
pub use entries::{Entry, Key, question};
use productions::Reading;

/// So many wrong members of one set are explained.
const MOST_REASONS: usize = 3;

pub struct Marked {
    /// An error for each wrong entry, and for each line that could not be read.
    pub diagnostics: Vec<Diagnostic>,
    pub right: usize,
    pub wrong: usize,
    /// The entries and rows that were left out, of the kinds that were begun.
    pub missing: Vec<String>,
    /// Whether a FIRST set has passed without its ε.
    omits_empty: bool,
}

/// What is asked of an answer.
#[derive(Clone, Copy)]
pub struct Demands {
    /// Whether a mistake comes with the right entry.
    pub reveals: bool,
    /// Whether it is a sheet with a field for each entry, which asks for nullable, FIRST with its ε, and FOLLOW.
    pub is_sheet: bool,
}

impl Marked {
    /// Whether there are entries, all right, and none is missing.
    pub fn is_right(&self) -> bool {
        self.right > 0 && self.diagnostics.is_empty() && self.missing.is_empty()
    }

    pub fn summary(&self) -> String {
        const MOST_NAMED: usize = 8;
        let entries = |number| if number == 1 { "1 entry".into() } else { format!("{number} entries") };
        let mut parts = vec![match (self.right + self.wrong, self.wrong) {
            (0, _) => "no entry was found".into(),
            (total, 0) if self.is_right() => format!("{}, all right", entries(total)),
            (total, 0) => format!("{}, none wrong", entries(total)),
            (total, wrong) => format!("{}, {wrong} wrong", entries(total)),
        }];
        let unread = self.diagnostics.len() - self.wrong;
        parts.extend((unread > 0).then(|| format!("{} not understood", count(unread, "line"))));
        let missing = first_names(self.missing.iter().cloned(), MOST_NAMED);
        parts.extend((!missing.is_empty()).then(|| format!("not given: {}", list(&missing, "and"))));
        parts.extend(self.omits_empty.then(|| "ε is taken to be left out of FIRST, since nullable is given".into()));
        parts.join("; ")
    }
}

pub fn mark(working: &Working, table: &Table, text: &str, reveals: bool) -> Marked {
    let (entries, diagnostics) = entries::read(working.rules, text);
    mark_entries(working, table, &entries, diagnostics, Demands { reveals, is_sheet: false })
}

/// A cell that is left out counts as empty, if its row has any other. `diagnostics` are those from reading the entries.
pub fn mark_entries(
    working: &Working,
    table: &Table,
    entries: &[Entry],
    diagnostics: Vec<Diagnostic>,
    Demands { reveals, is_sheet }: Demands,
) -> Marked {
    let rules = working.rules;
    let mut by_key: IndexMap<Key, Vec<&Entry>> = IndexMap::new();
    entries.iter().for_each(|entry| by_key.entry(entry.key).or_default().push(entry));
    // Some books keep ε out of FIRST, and have nullable beside it. An answer that has one ε is not of those.
    let has_empty = |entry: &Entry| {
        let has = |readings: Vec<IndexSet<Member>>| readings.iter().all(|set| set.contains(&Member::Empty));
        matches!(entry.key, Key::Set(Set::First(_))) && values::members(rules, &entry.value).is_ok_and(has)
    };
    let may_omit = !is_sheet && !entries.iter().any(has_empty);
    let is_stated = |id: &VariableId| may_omit && by_key.contains_key(&Key::Nullable(*id));
    let without_empty = HashSet::from_iter(rules.order.iter().copied().filter(is_stated).map(Set::First));
    let omits_empty = without_empty
        .iter()
        .any(|&set| by_key.contains_key(&Key::Set(set)) && working.fact(set, Member::Empty).is_some());
    let marker = Marker { working, table, reveals, without_empty };
    let mut marked = Marked { diagnostics, right: 0, wrong: 0, missing: Vec::new(), omits_empty };
    let mut note = |mistake: Option<Diagnostic>| {
        *if mistake.is_some() { &mut marked.wrong } else { &mut marked.right } += 1;
        marked.diagnostics.extend(mistake.map(|mistake| mistake.with_code("wrong-answer")));
    };
    for (&key, own) in &by_key {
        match key {
            Key::Nullable(id) => own.iter().for_each(|entry| note(marker.nullable(id, entry))),
            Key::Set(set) => own.iter().for_each(|entry| note(marker.set(set, entry))),
            Key::Cell(id, terminal)
                if table.cell(id, terminal).is_empty()
                    && own
                        .iter()
                        .all(|entry| productions::readings(rules, id, &entry.value).contains(&Reading::new())) => {}
            Key::Cell(id, terminal) => note(marker.cell(id, terminal, own, own[0].span)),
        }
    }
    let rows: IndexMap<VariableId, Span> = entries
        .iter()
        .rev()
        .filter_map(|entry| if let Key::Cell(id, _) = entry.key { Some((id, entry.span)) } else { None })
        .collect();
    let columns = rules.columns();
    for (&id, &place) in rules.order.iter().filter_map(|id| rows.get_key_value(id)) {
        let left_out = columns.iter().copied().filter(|&terminal| !by_key.contains_key(&Key::Cell(id, terminal)));
        left_out
            .filter(|&terminal| !table.cell(id, terminal).is_empty())
            .for_each(|terminal| note(marker.cell(id, terminal, &[], place)));
    }
    // Cells that are rightly empty count only if there is nothing else.
    if marked.right + marked.wrong == 0 {
        marked.right = by_key.len();
    }
    let lacks_row = |id: &&VariableId| {
        !rows.is_empty() && !rows.contains_key(*id) && columns.iter().any(|&own| !table.cell(**id, own).is_empty())
    };
    marked.missing.extend(rules.order.iter().filter(lacks_row).map(|&id| format!("the row of {}", rules.name(id))));
    let has_sets = by_key.keys().any(|key| !matches!(key, Key::Cell(..)));
    let kinds: [fn(VariableId) -> Key; 3] =
        [|id| Key::Set(Set::First(id)), |id| Key::Set(Set::Follow(id)), Key::Nullable];
    for kind in kinds {
        let (given, left_out): (Vec<Key>, Vec<Key>) =
            rules.order.iter().map(|&id| kind(id)).partition(|key| by_key.contains_key(key));
        let name = |key: &Key| match *key {
            // On a sheet, an empty field is right for an empty set.
            Key::Set(set) => (!is_sheet || working.members(set).next().is_some()).then(|| set.name(rules)),
            Key::Nullable(id) | Key::Cell(id, _) => Some(format!("nullable({})", rules.name(id))),
        };
        let is_asked = !given.is_empty() || is_sheet && has_sets;
        marked.missing.extend(left_out.iter().filter(|_| is_asked).filter_map(name));
    }
    marked.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    marked
}

struct Marker<'a> {
    working: &'a Working<'a>,
    table: &'a Table,
    reveals: bool,
    /// The FIRST sets that need no ε.
    without_empty: HashSet<Set>,
}

impl Marker<'_> {
    fn reasons(&self, set: Set, member: Member) -> String {
        let (answer, lines) = why(self.working, set, member);
        lines.iter().take(20).fold(answer, |all, line| format!("{all}\n  {line}"))
    }

    fn nullable(&self, id: VariableId, entry: &Entry) -> Option<Diagnostic> {
        let (name, is_nullable) = (self.working.rules.name(id), self.working.is_nullable(Symbol::Variable(id)));
        let Some(claim) = values::truth(&entry.value) else {
            return Some(Diagnostic::error(
                entry.span,
                format!("expected `yes` or `no` for whether {name} is nullable"),
            ));
        };
        let mistake = (claim != is_nullable)
            .then(|| Diagnostic::error(entry.span, format!("this is wrong about whether {name} is nullable")))?;
        Some(match self.reveals {
            true => mistake.with_note(self.reasons(Set::First(id), Member::Empty)),
            false => mistake.with_help(format!("{name} is nullable just if all symbols of one of its right sides are")),
        })
    }

    fn set(&self, set: Set, entry: &Entry) -> Option<Diagnostic> {
        let (rules, name) = (self.working.rules, set.name(self.working.rules));
        let readings = match values::members(rules, &entry.value) {
            Ok(readings) => readings,
            Err(word) => {
                let error = Diagnostic::error(
                    entry.span,
                    format!("{name} has {}, which is no terminal of this grammar", quote(&word)),
                );
                return Some(error.with_help("a set holds only terminals, `$` and `ε`"));
            }
        };
        let right: IndexSet<Member> = self.working.members(set).collect();
        let faults = |given: IndexSet<Member>| {
            let is_needed = |member: &&Member| **member != Member::Empty || !self.without_empty.contains(&set);
            (
                Vec::from_iter(right.difference(&given).filter(is_needed).copied()),
                Vec::from_iter(given.difference(&right).copied()),
            )
        };
        let (lacking, extra) =
            readings.into_iter().map(faults).min_by_key(|(lacking, extra)| lacking.len() + extra.len())?;
        let names =
            |members: &[Member]| list(&Vec::from_iter(members.iter().map(|member| quote(&member.name(rules)))), "and");
        let lacks = (!lacking.is_empty())
            .then(|| format!("lacks {}", if self.reveals { names(&lacking) } else { count(lacking.len(), "member") }));
        let has = (!extra.is_empty()).then(|| format!("should not have {}", names(&extra)));
        let fault = lacks.into_iter().chain(has).reduce(|lacks, has| format!("{lacks}, and {has}"))?;
        let mut mistake = Diagnostic::error(entry.span, format!("{name} {fault}"));
        let members = lacking.iter().take(MOST_REASONS).chain(extra.iter().take(MOST_REASONS));
        match self.reveals {
            true => mistake.notes.extend(members.map(|&member| self.reasons(set, member))),
            false => {
                mistake.help = Some(
                    Vec::from_iter(IndexSet::<_>::from_iter(members.map(|&member| self.hint(set, member)))).join("\n"),
                )
            }
        }
        Some(mistake)
    }

    fn hint(&self, set: Set, member: Member) -> String {
        let (rules, Set::First(id) | Set::Follow(id)) = (self.working.rules, set);
        let (name, word, is_first) = (rules.name(id), member.name(rules), matches!(set, Set::First(_)));
        let other = self.working.fact(if is_first { Set::Follow(id) } else { Set::First(id) }, member);
        match (self.working.fact(set, member).map(|fact| fact.cause), member) {
            (Some(None), _) => format!("{name} is the goal: what comes after a whole sentence?"),
            (Some(Some(Cause { production, from, to })), _) => {
                let question = match (member, rules.right(production).get(to)) {
                    (Member::Empty, _) => "how short can its right side be?".into(),
                    _ if to > from => {
                        format!("what if {} is empty?", rules.symbols(&rules.right(production)[from..to]))
                    }
                    _ if is_first => "what can its right side begin with?".into(),
                    (_, Some(_)) => format!("what can come straight after {name} there?"),
                    (_, None) => format!("what can come after {name} where it ends a rule?"),
                };
                format!("look again at {}: {question}", rules.production(production))
            }
            (None, Member::Empty) if is_first => {
                format!("can all symbols of one right side of {name} be empty at once?")
            }
            (None, Member::Empty) => "a FOLLOW set holds what can be read next; can ε be read?".into(),
            (None, _) if is_first && other.is_some() => {
                format!("{word} can follow {name}, but can {name} itself begin with it?")
            }
            (None, _) if is_first => format!("to put {word} first, all before it must be empty: is that possible?"),
            (None, _) => format!("find {name} on each right side: can {word} come straight after it anywhere?"),
        }
    }

    fn cell(&self, id: VariableId, terminal: TerminalId, entries: &[&Entry], place: Span) -> Option<Diagnostic> {
        let (rules, right) = (self.working.rules, self.table.cell(id, terminal));
        let (name, word) = (rules.name(id), rules.terminal(terminal));
        let cell = format!("M[{name}, {word}]");
        let (expected, mut given) = (Reading::from_iter(right.iter().copied()), Reading::new());
        for entry in entries {
            let faults = |reading: &Reading| {
                let all = &given | reading;
                (all.difference(&expected).count(), expected.difference(&all).count())
            };
            let Some(best) = productions::readings(rules, id, &entry.value).into_iter().min_by_key(faults) else {
                return Some(Diagnostic::error(
                    entry.span,
                    format!("{cell} has {}, which is no production of {name}", quote(entry.value.trim())),
                ));
            };
            given.extend(best);
        }
        let (message, hint) = match given.difference(&expected).next() {
            _ if expected == given => return None,
            Some(&own) if self.working.are_nullable(rules.right(own)) => (
                format!("{cell} should not have {}", rules.production(own)),
                format!("this can be empty, so ask whether {word} can follow {name}"),
            ),
            Some(&own) => (
                format!("{cell} should not have {}", rules.production(own)),
                format!("can {} begin with {word}?", rules.symbols(rules.right(own))),
            ),
            None => (
                format!("{cell} {}", if given.is_empty() { "should not be empty" } else { "lacks a production" }),
                format!("which right side of {name} can begin with {word}, or can be empty while {word} follows?"),
            ),
        };
        let mistake = Diagnostic::error(place, message);
        let reason = |&own: &Production| {
            let symbols = rules.right(own);
            match self.working.first_of(symbols).contains(terminal) {
                true => format!("{cell} has {}, as that can begin with {word}", rules.production(own)),
                false => format!(
                    "{cell} has {}, as that can be empty and {word} is in FOLLOW({name})",
                    rules.production(own)
                ),
            }
        };
        Some(match (self.reveals, right) {
            (false, _) => mistake.with_help(hint),
            (true, []) => mistake.with_note(format!("{cell} is empty")),
            (true, _) => right.iter().map(reason).fold(mistake, Diagnostic::with_note),
        })
    }
}
