//! Takes one message of rustc's, and gives it as a diagnostic without generated code in it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use cocor_runtime::internal::Places;
use cocor_runtime::{Diagnostic, Source};
use serde_json::Value;

use super::origin::{self, Origin, Origins};

/// More candidates for a suggestion are left out.
const MOST_CANDIDATES: usize = 4;

/// A message, in its grammar or in a file of the user's own that is not generated.
pub struct Moved {
    pub source: Source,
    pub diagnostic: Diagnostic,
    /// For each child of the message, its suggested edits of `source`.
    pub edits: Vec<Vec<Edit>>,
    /// What it shares with the other messages about the same mistake. An attribute's type stands in several places of the
    /// generated code, and one symbol needs `self` several times.
    pub gist: String,
}

impl Moved {
    /// A mistake that cocor `knows` is shown once, whatever rustc says of it.
    fn new(source: Source, diagnostic: Diagnostic, edits: Vec<Vec<Edit>>, knows: bool) -> Moved {
        let gist = format!("{} {:?} {}", source.name(), diagnostic.span, if knows { "" } else { &diagnostic.message });
        Moved { source, diagnostic, edits, gist }
    }
}

#[derive(Clone)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("")
}

/// A span, and then the calls of the macros that it comes from.
fn expansions(span: &Value) -> impl Iterator<Item = &Value> {
    std::iter::successors(Some(span), |span| Some(&span["expansion"]["span"]).filter(|call| call.is_object()))
}

/// Gives `None` for a message that names no generated file.
pub fn in_grammar(message: &Value, manifest: &Path, origins: &mut Origins) -> Option<Moved> {
    let mut spans = Vec::from_iter(list(&message["spans"]));
    spans.sort_by_key(|span| span["is_primary"] != true);
    let all = spans.iter().copied().chain(list(&message["children"]).iter().flat_map(|child| list(&child["spans"])));
    let mut files = all.flat_map(expansions).filter_map(|span| origin::resolve(text(&span["file_name"]), manifest));
    let file = files.find(|file| origins.of(file, manifest).is_some())?;
    let mover = Mover { origin: origins.of(&file, manifest)?, file, manifest, message, spans };
    match mover.generated(mover.spans.first()?) {
        Some(primary) => mover.of_generated_code(&primary),
        None => mover.of_own_code(),
    }
}

struct Mover<'a> {
    origin: &'a Origin,
    /// The generated one.
    file: PathBuf,
    manifest: &'a Path,
    message: &'a Value,
    /// The primary one is first.
    spans: Vec<&'a Value>,
}

impl Mover<'_> {
    fn is_in(&self, span: &Value, file: &Path) -> bool {
        origin::resolve(text(&span["file_name"]), self.manifest).is_some_and(|own| own == file)
    }

    /// Its place in the generated file. Lines and columns, unlike bytes, are the same with any line ends.
    fn generated(&self, span: &Value) -> Option<Range<usize>> {
        let span = expansions(span).find(|span| self.is_in(span, &self.file))?;
        let offset = |line: &str, column: &str| self.origin.offset(span[line].as_u64()?, span[column].as_u64()?);
        Some(offset("line_start", "column_start")?..offset("line_end", "column_end")?)
    }

    fn located(&self, span: &Value) -> Option<Range<usize>> {
        self.origin.locate(&self.generated(span)?)
    }

    fn begin(&self, span: Range<usize>) -> Diagnostic {
        let (message, is_warning) = (text(&self.message["message"]), self.message["level"] == "warning");
        let mut diagnostic =
            if is_warning { Diagnostic::warning(span, message) } else { Diagnostic::error(span, message) };
        diagnostic.label = text(&self.spans[0]["label"]).into();
        if let Some(code) = self.message["code"]["code"].as_str() {
            diagnostic.code = code.to_owned().leak();
        }
        diagnostic
    }

    fn of_generated_code(&self, primary: &Range<usize>) -> Option<Moved> {
        let (origin, mut others) = (self.origin, self.spans[1..].iter().filter_map(|span| self.located(span)));
        let is_borrow = matches!(text(&self.message["code"]["code"]), "E0499" | "E0502");
        let symbol = origin.locate_symbol(primary).filter(|_| is_borrow && origin.locate_line(primary).is_none());
        let mut of_children = list(&self.message["children"]).iter().flat_map(|child| list(&child["spans"]));
        let span = (origin.locate(primary).or(symbol.clone()).or_else(|| origin.locate_line(primary)))
            .or_else(|| others.next().or_else(|| of_children.find_map(|span| self.located(span))))?;

        let mut diagnostic = self.begin(span);
        for span in &self.spans[1..] {
            let label = text(&span["label"]);
            diagnostic = match self.located(span) {
                Some(range) if range == diagnostic.span => diagnostic,
                Some(range) => diagnostic.with_related(range, label),
                None if label.is_empty() || self.generated(span).is_some() => diagnostic,
                None => diagnostic.with_note(format!("{}: {label}", position(span))),
            };
        }
        let source = origin.grammar.clone();
        let edits = self.add_children(&mut diagnostic, &source, &|span| origin.locate_edit(&self.generated(span)?));
        if symbol.is_some() {
            diagnostic.label = "the parser needs all of `self` to read this".into();
            add_help(
                &mut diagnostic,
                "end the borrow before this: copy or clone the value, or keep an index and borrow again afterwards",
            );
        }
        let overlaps =
            |habit: &&Diagnostic| habit.span.start < diagnostic.span.end && diagnostic.span.start < habit.span.end;
        if let Some(habit) = origin.habits.iter().find(overlaps) {
            diagnostic.help.clone_from(&habit.help);
            return Some(Moved::new(source, diagnostic, Vec::new(), true));
        }
        Some(Moved::new(source, diagnostic, edits, symbol.is_some()))
    }

    /// The fault is in a file of the user's own, and only a remark names the generated one.
    fn of_own_code(&self) -> Option<Moved> {
        let file = origin::resolve(text(&self.spans[0]["file_name"]), self.manifest)?;
        let source = Source::read(origin::from_here(&file)).ok()?;
        let lines = cocor_runtime::Lines::new(source.text());
        let offset = |line: &Value, column: &Value| {
            let line = lines.span(line.as_u64()? as usize)?;
            let columns = source.text()[line.clone()].char_indices().map(|(at, _)| line.start + at);
            columns.chain([line.end]).nth(column.as_u64()?.checked_sub(1)? as usize)
        };
        let own = |span: &Value| {
            let span = expansions(span).find(|span| self.is_in(span, &file))?;
            Some(offset(&span["line_start"], &span["column_start"])?..offset(&span["line_end"], &span["column_end"])?)
        };
        let mut diagnostic = self.begin(own(self.spans[0])?);
        for span in &self.spans[1..] {
            let label = text(&span["label"]);
            diagnostic = match (own(span), self.place_in_words(span)) {
                (Some(range), _) => diagnostic.with_related(range, label),
                (None, Some(place)) if !label.is_empty() => diagnostic.with_note(format!("{place}: {label}")),
                _ => diagnostic,
            };
        }
        let edits = self.add_children(&mut diagnostic, &source, &own);
        Some(Moved::new(source, diagnostic, edits, false))
    }

    /// `G.atg:3:8`, or the place in another file. Generated code that the grammar has no place for has none.
    fn place_in_words(&self, span: &Value) -> Option<String> {
        if self.generated(span).is_none() {
            return Some(position(span));
        }
        let places = Places::new(&self.origin.grammar);
        let place = places.of(self.located(span)?.start);
        Some(format!("{}:{}", place.name, place.position))
    }

    /// Adds rustc's notes and helps. `locate` gives the place in `source` of a suggestion.
    fn add_children(
        &self,
        diagnostic: &mut Diagnostic,
        source: &Source,
        locate: &dyn Fn(&Value) -> Option<Range<usize>>,
    ) -> Vec<Vec<Edit>> {
        let mut all_edits = Vec::new();
        for child in list(&self.message["children"]) {
            let (spans, mut said) = (list(&child["spans"]), text(&child["message"]).to_owned());
            let edit = |span: &Value| {
                Some(Edit { range: locate(span)?, text: span["suggested_replacement"].as_str()?.into() })
            };
            let edits = spans.iter().map(edit).collect::<Option<Vec<_>>>().unwrap_or_default();
            match spans.first().filter(|_| edits.is_empty()) {
                None => said.extend(edited_lines(source, &edits).map(|line| format!("\n{line}"))),
                Some(first) => {
                    let codes = spans.iter().map(|span| text(&span["suggested_replacement"]).trim());
                    // An import or an attribute makes sense without its place.
                    let whole =
                        codes.filter(|code| code.starts_with("use ") || code.starts_with("#[")).take(MOST_CANDIDATES);
                    let whole =
                        Vec::from_iter(whole.map(|code| format!("`{code}`")).filter(|code| !said.contains(code)));
                    said.extend((!whole.is_empty()).then(|| format!(": {}", whole.join(" or "))));
                    let place = self.place_in_words(first).filter(|_| whole.is_empty());
                    said.extend(place.map(|place| format!(" ({place})")));
                }
            }
            if child["level"] == "help" {
                add_help(diagnostic, &said)
            } else {
                diagnostic.notes.push(said)
            }
            all_edits.push(edits);
        }
        all_edits
    }
}

fn add_help(diagnostic: &mut Diagnostic, help: &str) {
    diagnostic.help = Some(diagnostic.help.take().map_or(help.into(), |earlier| format!("{earlier}\n{help}")));
}

fn position(span: &Value) -> String {
    format!("{}:{}:{}", text(&span["file_name"]), span["line_start"], span["column_start"])
}

/// The lines that `edits` change, as they are afterwards, each with its number. Edits of one place are candidates, and others
/// are the parts of one change.
fn edited_lines(source: &Source, edits: &[Edit]) -> impl Iterator<Item = String> {
    let size =
        edits.iter().skip(1).position(|edit| edit.range == edits[0].range).map_or(edits.len(), |others| others + 1);
    let (all, places, mut shown) = (source.joined_text(), Places::new(source), Vec::new());
    for candidate in edits.chunks(size.max(1)).take(MOST_CANDIDATES) {
        let mut parts = candidate.to_vec();
        parts.sort_by_key(|edit| edit.range.start);
        let is_near =
            |a: &Edit, b: &Edit| all.get(a.range.end..b.range.start).is_some_and(|between| !between.contains('\n'));
        for near in parts.chunk_by(is_near) {
            let mut done = all[..near[0].range.start].rfind('\n').map_or(0, |at| at + 1);
            let (number, mut line) = (places.of(done).position.line, String::new());
            for edit in near {
                line.extend([&all[done..edit.range.start], &edit.text]);
                done = edit.range.end;
            }
            line += all[done..].split('\n').next().unwrap_or_default();
            shown.push(format!("{number} | {}", Vec::from_iter(line.split_whitespace()).join(" ")));
        }
    }
    shown.into_iter()
}
