//! Takes one diagnostic and gives its text in rustc's style.
//!
//! `annotate-snippets` does the drawing. It gets only an excerpt of the source, so that the cost of
//! a diagnostic does not grow with the size of the file or the length of its lines.

use std::format;
use std::string::String;
use std::vec::Vec;

use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};

use super::{IndexedFile, Places};
use crate::text::{escape, is_hidden};
use crate::{Diagnostic, Lines, Span};

/// How many bytes of a long line are kept on either side of a marked place.
const CONTEXT: usize = 200;

pub(super) fn render(places: &Places, diagnostic: &Diagnostic, colour: bool) -> String {
    let related = diagnostic.related.iter();
    let all = std::iter::once((AnnotationKind::Primary, &diagnostic.span, &diagnostic.label))
        .chain(related.map(|label| (AnnotationKind::Context, &label.span, &label.message)));
    let mut by_file: Vec<(&IndexedFile, Vec<Mark>)> = Vec::new();
    for (kind, span, label) in all {
        let file = &places.files()[places.of(span.start).file];
        let within = span.start - file.start..span.end.saturating_sub(file.start);
        let mark = Mark { kind, span: first_line_of(&within, &file.lines), label };
        match by_file.iter_mut().find(|(other, _)| other.start == file.start) {
            Some((_, marks)) => marks.push(mark),
            None => by_file.push((file, std::vec![mark])),
        }
    }
    let files = Vec::from_iter(by_file.into_iter().map(|(file, marks)| MarkedFile::new(file, marks)));

    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut title = level.primary_title(escape(&diagnostic.message));
    if diagnostic.code != "semantic" {
        title = title.id(diagnostic.code);
    }
    let paragraph = |text: &String| text.lines().map(escape).collect::<Vec<_>>().join("\n");
    let group = title
        .elements(files.iter().map(MarkedFile::snippet))
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(paragraph(note))))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(paragraph(help))));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    files.iter().fold(renderer.render(&[group]), |drawn, file| file.with_true_column(&drawn))
}

struct Mark<'a> {
    kind: AnnotationKind,
    /// Within its file.
    span: Span,
    label: &'a str,
}

/// What a diagnostic shows of one file.
struct MarkedFile<'a> {
    name: String,
    lines: &'a Lines<'a>,
    /// The heading names the place of the first.
    marks: Vec<Mark<'a>>,
    excerpt: Excerpt,
    first_line: usize,
}

impl<'a> MarkedFile<'a> {
    fn new(IndexedFile { source, lines, .. }: &'a IndexedFile, marks: Vec<Mark<'a>>) -> Self {
        let mut places: Vec<usize> = marks.iter().flat_map(|mark| [mark.span.start, mark.span.end]).collect();
        places.sort_by_key(Clone::clone);
        let excerpt = Excerpt::new(source.text(), lines, &places);
        MarkedFile { name: escape(source.name()), lines, marks, excerpt, first_line: lines.position(places[0]).line }
    }

    fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        let annotations = self.marks.iter().map(|Mark { kind, span, label }| {
            let annotation = kind.span(self.excerpt.offset(span.start)..self.excerpt.offset(span.end));
            annotation.label((!label.is_empty()).then(|| escape(label)))
        });
        Snippet::source(&self.excerpt.text).line_start(self.first_line).path(&self.name).annotations(annotations)
    }

    /// The renderer counted the column in the excerpt, where the line may have been shortened.
    fn with_true_column(&self, drawn: &str) -> String {
        let (name, start) = (&self.name, self.marks[0].span.start);
        let position = self.lines.position(start);
        let column = Lines::new(&self.excerpt.text).position(self.excerpt.offset(start)).column;
        drawn.replacen(&format!("{name}:{}:{column}\n", position.line), &format!("{name}:{position}\n"), 1)
    }
}

/// The part of `span` that lies on its first line.
fn first_line_of(span: &Span, lines: &Lines) -> Span {
    let line = lines.span(lines.position(span.start).line).unwrap_or_default();
    let start = lines.boundary(span.start).min(line.end);
    start..lines.boundary(span.end).clamp(start, line.end)
}

/// The lines from the first marked place to the last, less what is far from every place.
#[derive(Default)]
struct Excerpt {
    text: String,
    /// For each character kept and each line end: its offset in the source and in `text`.
    offsets: Vec<(usize, usize)>,
}

impl Excerpt {
    /// `places` are sorted offsets into `source`.
    fn new(source: &str, lines: &Lines, places: &[usize]) -> Self {
        let mut excerpt = Excerpt::default();
        let marked: Vec<usize> = places.iter().map(|&place| lines.position(place).line).collect();
        for number in marked[0]..=marked[marked.len() - 1] {
            // The renderer folds away the other lines, so they need no text.
            if marked.iter().any(|line| line.abs_diff(number) <= 1) {
                let line = lines.span(number).unwrap_or_default();
                let mut near: Vec<usize> = places.to_vec();
                near.retain(|place| (line.start..=line.end).contains(place));
                if near.is_empty() {
                    near.push(line.start);
                }
                excerpt.add_line(source, lines, line, &near);
            }
            excerpt.text.push('\n');
        }
        excerpt
    }

    fn add_line(&mut self, source: &str, lines: &Lines, line: Span, places: &[usize]) {
        let mut done = line.start;
        for place in places {
            let start = lines.boundary(place.saturating_sub(CONTEXT)).max(done);
            let end = lines.boundary(place + CONTEXT).min(line.end);
            if start > done {
                self.text += "...";
            }
            for (at, c) in source[start..end].char_indices() {
                self.offsets.push((start + at, self.text.len()));
                // The renderer has pictures for the ASCII controls.
                self.text.push(if is_hidden(c) && !c.is_ascii() { '\u{fffd}' } else { c });
            }
            done = end;
        }
        self.offsets.push((done, self.text.len()));
    }

    fn offset(&self, place: usize) -> usize {
        self.offsets[self.offsets.partition_point(|&(offset, _)| offset < place)].1
    }
}

#[cfg(test)]
mod tests {
    use crate::{Diagnostic, Source};

    #[test]
    fn a_very_long_line_is_cut_and_keeps_its_column() {
        let source = Source::new("f", "é".repeat(100_000) + "?" + &"x".repeat(100_000));
        let shown = source.render(&[Diagnostic::error(200_000..200_001, "odd")]);
        assert!(shown.contains("f:1:100001\n") && shown.len() < 1000, "{shown}");
    }

    #[test]
    fn no_text_reaches_the_terminal_as_a_control_sequence() {
        let evil = "\u{1b}[2J\u{9b}\u{202e}\u{7}";
        let diagnostic = Diagnostic::error(0..1, evil).with_label(evil).with_note(evil).with_help(evil);
        let shown = Source::new(evil, evil).render(&[diagnostic]);
        assert!(!shown.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{7}']), "{shown}");
    }

    #[test]
    fn any_span_can_be_shown() {
        let source = Source::new("f", "é\r\n\rx\n");
        for start in 0..10 {
            for end in 0..10 {
                let diagnostic = Diagnostic::error(start..end, "odd").with_related(end..start, "and");
                assert!(source.render(&[diagnostic]).contains("--> f:"));
            }
        }
    }
}
