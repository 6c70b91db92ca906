//! Puts rewritten productions back into the text of their grammar.
//!
//! Two tokens that were neighbours keep what was between them, so layout changes only where the
//! tokens do. Every comment is kept: after its token, or else above its production.

use std::ops::Range;

use super::anchors::definitions;
use super::{Rewritten, shape};
use crate::generator::grammar::{Grammar, Item, ItemKind, NonterminalId, Presence, Production, Sequence, Span};
use crate::workbench::pieces::{Piece, Role, closer, pieces};

/// A choice that would reach past this column gets a line for each alternative.
const WIDTH: usize = 100;

/// `original` was read from `text`.
pub fn print(text: &str, original: &Grammar, rewritten: &Rewritten) -> String {
    let pieces = &pieces(text);
    let tokens = &Vec::from_iter(pieces.iter().map(|piece| piece.span));
    let mut printer = Printer {
        text,
        pieces,
        tokens,
        grammar: &rewritten.grammar,
        is_gap_used: vec![false; tokens.len()],
        own: 0..0,
        gone: Vec::new(),
    };
    let definitions = definitions(pieces);
    let plain = original.productions().filter(|(_, production)| production.instance.is_none());
    let written =
        Vec::from_iter(plain.filter_map(|(id, own)| Some((id, own, definitions.get(&own.span.start)?.clone()))));
    let gone = written.iter().filter(|(id, ..)| !rewritten.is_kept[id.0]);
    printer.gone = gone.map(|(.., range)| range.start..range.end - 1).collect();
    let mut drafts = Vec::new();
    for (id, production, range) in written {
        let (old, new) = (&production.body.alternatives, &rewritten.grammar[id].body.alternatives);
        let is_same = old.len() == new.len() && old.iter().zip(new).all(|(old, new)| shape::same_sequence(old, new));
        printer.own = range.clone();
        let body = match rewritten.is_kept[id.0] {
            true if is_same => None,
            true => Some(printer.production(id)),
            false => Some(String::new()),
        };
        let is_helper = |&(helper, added): &(NonterminalId, &Production)| {
            added.span == production.span && helper != id && rewritten.is_kept[helper.0]
        };
        let helpers: String = rewritten
            .grammar
            .productions()
            .skip(original.productions.len())
            .filter(is_helper)
            .map(|(_, helper)| printer.helper(helper))
            .collect();
        drafts.push(Draft { range, body, helpers });
    }
    splice(&mut printer, drafts)
}

/// What becomes of one production.
struct Draft {
    /// Its tokens.
    range: Range<usize>,
    /// Its new text, which is empty if it goes. `None` if it stays as it is.
    body: Option<String>,
    /// The new productions that come after it, each with a line end before it.
    helpers: String,
}

/// The whole text, with the drafts in it and the comments that they have not used.
fn splice(printer: &mut Printer, drafts: Vec<Draft>) -> String {
    let (text, tokens) = (printer.text, printer.tokens);
    let (mut result, mut done) = (String::new(), 0);
    for Draft { range, body, helpers } in drafts {
        let (start, end) = (tokens[range.start].start, tokens[range.end - 1].end);
        let gap = printer.gap(range.end - 1);
        // The end of its last line, unless a comment runs past that.
        let line_end = gap.find('\n').filter(|&at| {
            ["/*", "(*"].iter().all(|open| !gap[..at].contains(open)) || gap[..at].trim_end().ends_with(['/', ')'])
        });
        if let Some(body) = body {
            let indent = indentation(text, start);
            let comments: String = (range.start..range.end - 1)
                .filter_map(|index| printer.comment(index))
                .map(|comment| format!("{comment}\n{indent}"))
                .collect();
            result += &text[done..start];
            result += &(comments + &body);
            done = end;
            // A production that goes takes its lines with it.
            if let Some(at) = line_end.filter(|&at| {
                body.is_empty() && gap[..at].trim().is_empty() && result.trim_end_matches([' ', '\t']).ends_with('\n')
            }) {
                result.truncate(result.trim_end_matches([' ', '\t']).len() - 1);
                done += at;
                if result.ends_with('\n') && text[done..].starts_with("\n\n") {
                    done += 1;
                }
            }
        }
        if !helpers.is_empty() {
            let at = (end + line_end.unwrap_or(0)).max(done);
            result += &(text[done..at].to_owned() + &helpers);
            done = at;
        }
    }
    result + &text[done..]
}

fn line_before(text: &str, offset: usize) -> &str {
    text[..offset].rsplit('\n').next().unwrap_or_default()
}

fn indentation(text: &str, offset: usize) -> &str {
    let line = line_before(text, offset);
    &line[..line.len() - line.trim_start().len()]
}

/// White space as wide as `line`, whatever a tab is worth.
fn blank(line: &str) -> String {
    line.chars().map(|c| if c == '\t' { c } else { ' ' }).collect()
}

struct Printer<'a> {
    text: &'a str,
    pieces: &'a [Piece],
    /// Their places.
    tokens: &'a [Span],
    grammar: &'a Grammar,
    /// For the gap after each token: whether its comments have been written.
    is_gap_used: Vec<bool>,
    /// The tokens of the production being written.
    own: Range<usize>,
    /// Those of each production that goes, less its period. Its comments go where its tokens do.
    gone: Vec<Range<usize>>,
}

/// The text so far, from the start of its first line.
struct Output {
    text: String,
    /// The token that was written last, if it is one of the source.
    last: Option<usize>,
    /// The margin of each open choice, which is where its `|` goes.
    margins: Vec<String>,
}

impl<'a> Printer<'a> {
    fn token_at(&self, offset: usize) -> Option<usize> {
        let index = self.tokens.partition_point(|token| token.end <= offset);
        self.tokens.get(index).filter(|token| offset > 0 && token.start <= offset).map(|_| index)
    }

    fn token(&self, index: usize) -> &'a str {
        &self.text[self.tokens[index].range()]
    }

    /// The token at `index`, if it is `wanted`.
    fn such(&self, index: Option<usize>, wanted: &str) -> Option<usize> {
        index.filter(|&index| self.token(index) == wanted)
    }

    fn gap(&self, index: usize) -> &'a str {
        &self.text[self.tokens[index].end..self.tokens[index + 1].start]
    }

    /// The comments after a token, the first time that they are asked for.
    fn comment(&mut self, index: usize) -> Option<&'a str> {
        let is_used = std::mem::replace(&mut self.is_gap_used[index], true);
        Some(self.gap(index).trim()).filter(|comment| !is_used && !comment.is_empty())
    }

    fn production(&mut self, id: NonterminalId) -> String {
        let (start, period) = (self.tokens[self.own.start].start, self.own.end - 1);
        let equals = self.own.clone().find(|&index| self.token(index) == "=").unwrap_or(self.own.start);
        self.is_gap_used[self.own.start..equals].fill(true);
        let before = line_before(self.text, start);
        let mut out = Output {
            text: format!("{before}{}", &self.text[start..self.tokens[equals].end]),
            last: Some(equals),
            margins: Vec::new(),
        };
        self.choice(&self.grammar[id].body.alternatives, &mut out);
        let space = if self.gap(period - 1) == " " { " " } else { "" };
        self.write(".", Some(period), space, &mut out);
        out.text.split_off(before.len())
    }

    fn helper(&mut self, helper: &Production) -> String {
        let indent = indentation(self.text, helper.span.start);
        let text = format!("\n{indent}{}{} =", helper.name, if helper.presence == Presence::Never { "^" } else { "" });
        let (mut out, own) = (Output { text, last: None, margins: Vec::new() }, std::mem::take(&mut self.own));
        self.choice(&helper.body.alternatives, &mut out);
        self.write(".", None, "", &mut out);
        self.own = own;
        out.text
    }

    /// Writes a token, with what was before it in the source if that still fits, or else with `space`.
    fn write(&mut self, text: &str, source: Option<usize>, space: &str, out: &mut Output) {
        let follows = out.last.filter(|&last| source == Some(last + 1));
        let margin = out.margins.iter().rfind(|margin| margin.len() < WIDTH / 2).or(out.margins.first());
        let next_line = format!("\n{}  ", margin.map_or("", String::as_str));
        let is_action = text.starts_with("(.");
        match follows.filter(|&last| {
            self.own.contains(&last)
                && !self.is_gap_used[last]
                && (!is_action || !self.gap(last).trim().is_empty() || self.gap(last).contains('\n'))
        }) {
            Some(last) => {
                self.is_gap_used[last] = true;
                out.text += self.gap(last);
            }
            None => {
                let is_free =
                    |last: &usize| self.own.contains(last) || self.gone.iter().any(|gone| gone.contains(last));
                let comment = out.last.filter(is_free).and_then(|last| self.comment(last));
                out.text.extend(comment.map(|comment| format!(" {comment}")));
                let ends_line = comment.is_some_and(|comment| comment.contains("//") || comment.contains('$'));
                let is_full = !is_action
                    && text != "."
                    && space == " "
                    && line_before(&out.text, out.text.len()).len() + text.len() >= WIDTH;
                out.text += if is_full || ends_line && !space.contains('\n') { &next_line } else { space };
                // An action stays in its column.
                if let Some(index) = source.filter(|_| is_action) {
                    let [wanted, reached] =
                        [line_before(self.text, self.tokens[index].start), line_before(&out.text, out.text.len())]
                            .map(|line| line.chars().count());
                    let was_aligned = self.gap(index - 1).len() > 1;
                    out.text += &" ".repeat(if was_aligned { wanted.saturating_sub(reached) } else { 0 });
                }
            }
        }
        out.text += text;
        out.last = source;
    }

    /// The last thing written is the `=` or the bracket before the choice.
    fn choice(&mut self, alternatives: &[Sequence], out: &mut Output) {
        let line = line_before(&out.text, out.text.len());
        let margin = blank(&line[..line.len() - 1]);
        let bars: Vec<Option<usize>> = alternatives.iter().map(|sequence| self.bar_before(sequence)).collect();
        let own_line = |bar: &usize| self.gap(bar - 1).contains('\n');
        let width: usize = alternatives.iter().map(|sequence| 3 + self.width(&sequence.items)).sum();
        let known = bars.iter().flatten().find(|bar| own_line(bar));
        let separator = match known {
            Some(&bar) => format!("\n{}", blank(line_before(self.text, self.tokens[bar].start))),
            None if margin.len() + width > WIDTH && margin.len() < WIDTH / 2 => format!("\n{margin}"),
            None => " ".into(),
        };
        out.margins.push(margin);
        for (index, sequence) in alternatives.iter().enumerate() {
            if index > 0 {
                self.write("|", bars[index], &separator, out);
            }
            if let Some(resolver) = sequence.resolver.as_ref().and_then(|resolver| self.token_at(resolver.span().start))
            {
                self.write(self.token(resolver), Some(resolver), " ", out);
            }
            sequence.items.iter().for_each(|item| self.item(item, out));
        }
        out.margins.pop();
    }

    /// The `|` that came before this alternative in this production.
    fn bar_before(&self, sequence: &Sequence) -> Option<usize> {
        let first = match &sequence.resolver {
            Some(resolver) => self.token_at(resolver.span().start)?,
            None => self.source_tokens(sequence.items.first()?)?.start,
        };
        self.such(Some(first - 1), "|").filter(|bar| self.own.contains(bar))
    }

    /// The tokens of an item. For brackets, only the opening one.
    fn source_tokens(&self, item: &Item) -> Option<Range<usize>> {
        let index = self.token_at(item.span.start)?;
        Some(match &item.kind {
            ItemKind::Terminal { is_weak, is_hidden, .. } => {
                index - usize::from(*is_weak)..index + 1 + usize::from(*is_hidden)
            }
            ItemKind::Condition(_) | ItemKind::Any(_) => {
                let last = self.token_at(item.span.end - 1)?;
                // The span ends with the name of a use.
                let has_list = self.pieces[last + 1].is_list && self.pieces[last + 1].role == Role::Open;
                index..1 + if has_list { closer(self.pieces, last + 1) } else { last }
            }
            ItemKind::Call { id, attributes, level } => {
                let last = if self.grammar[*id].instance.is_some() { closer(self.pieces, index + 1) } else { index };
                index..last + 1 + usize::from(attributes.is_some()) + 2 * usize::from(level.is_some())
            }
            _ => index..index + 1,
        })
    }

    /// As if on one line.
    fn width(&self, items: &[Item]) -> usize {
        let mut width = 0;
        shape::for_each_item(items, &mut |item| {
            width += 1 + match (&item.kind, self.source_tokens(item)) {
                (ItemKind::Nested(_, inner), _) => 1 + 2 * inner.alternatives.len(),
                (ItemKind::Action(_), Some(tokens)) if self.gap(tokens.start - 1).len() > 1 => WIDTH,
                (_, Some(tokens)) => tokens.map(|index| self.token(index).len()).sum(),
                (_, None) => 10,
            };
        });
        width
    }

    fn item(&mut self, item: &Item, out: &mut Output) {
        // What comes after an action that was lined up at the right begins a new line.
        let is_after_action =
            out.last.is_some_and(|last| self.token(last).starts_with("(.") && self.gap(last).contains('\n'));
        let space =
            if is_after_action { format!("\n{}  ", out.margins.last().map_or("", String::as_str)) } else { " ".into() };
        match (&item.kind, self.source_tokens(item)) {
            (ItemKind::Nested(bracket, inner), tokens) => {
                let (open, close) = bracket.delimiters();
                let first = self.such(tokens.map(|tokens| tokens.start), open);
                self.write(open, first, &space, out);
                self.choice(&inner.alternatives, out);
                self.write(close, first.and_then(|_| self.token_at(item.span.end - 1)), " ", out);
            }
            (_, Some(tokens)) => {
                for index in tokens.clone() {
                    let is_attached = index > tokens.start && self.gap(index - 1).is_empty();
                    self.write(
                        self.token(index),
                        Some(index),
                        if is_attached {
                            ""
                        } else if index == tokens.start {
                            &space
                        } else {
                            " "
                        },
                        out,
                    );
                }
            }
            (ItemKind::Call { id, .. }, None) => self.write(&self.grammar[*id].name, None, &space, out),
            (_, None) => unreachable!("only calls and brackets are made anew"),
        }
    }
}
