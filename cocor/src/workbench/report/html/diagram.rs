//! Railroad diagrams of productions and of tokens.

use cocor_runtime::escape;
use railroad::{
    Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat, SimpleEnd, SimpleStart, Stack,
    Terminal,
};

use super::Anchors;
use crate::generator::analysis::decisions::Way;
use crate::generator::analysis::{Conflict, ConflictKind};
use crate::generator::grammar::{
    Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, Pattern, Sequence, Span, TokenRule, quote_literal,
};
use crate::workbench::report::dfa::cocol_set;
use crate::workbench::report::svg::shortened;

/// A sequence that is wider goes on below, in pixels. Each pair of brackets takes some of it.
const WIDTH: i64 = 840;
const BRACKETS: i64 = 60;
const NARROWEST: i64 = 240;

type Part = Box<dyn Node>;

/// `parts` one after another, on as many rows as `room` asks for.
fn row(parts: Vec<Part>, room: i64) -> Part {
    let (mut rows, mut used): (Vec<Vec<Part>>, i64) = (Vec::new(), 0);
    for part in parts {
        let width = part.width() + 10;
        match rows.last_mut().filter(|_| used + width <= room.max(NARROWEST)) {
            Some(row) => row.push(part),
            None => {
                rows.push(vec![part]);
                used = 0;
            }
        }
        used += width;
    }
    let mut rows: Vec<Part> = rows.into_iter().map(|row| Box::new(railroad::Sequence::new(row)) as Part).collect();
    match rows.len() {
        0 => Box::new(Empty),
        1 => rows.remove(0),
        _ => Box::new(Stack::new(rows)),
    }
}

fn one_of(mut parts: Vec<Part>) -> Part {
    if parts.len() == 1 { parts.remove(0) } else { Box::new(railroad::Choice::new(parts)) }
}

fn any_number(part: Part) -> Part {
    Box::new(Optional::new(Repeat::new(part, Empty)))
}

fn label(text: &str) -> String {
    shortened(&escape(text))
}

fn svg(part: Part) -> String {
    let whole: Vec<Part> = vec![Box::new(SimpleStart), part, Box::new(SimpleEnd)];
    let diagram = Diagram::new(railroad::Sequence::new(whole));
    diagram
        .to_string()
        .replacen("<svg ", &format!("<svg width=\"{}\" role=\"img\" ", diagram.width()), 1)
        .replace('\n', "")
}

pub struct Painter<'a> {
    pub grammar: &'a Grammar,
    pub anchors: Anchors,
    /// Those of the production, each with its index.
    pub conflicts: Vec<(usize, &'a Conflict)>,
}

impl Painter<'_> {
    pub fn production(&self, id: NonterminalId) -> String {
        svg(self.choice(&self.grammar[id].body, WIDTH))
    }

    /// Puts a box around a branch or brackets at `span` that have a part in a conflict.
    fn marked(&self, part: Part, span: Span, is_branch: bool) -> Part {
        let has_part = |conflict: &Conflict| match conflict.kind {
            ConflictKind::Alternatives { earlier, .. } => is_branch && (earlier == span || conflict.span == span),
            ConflictKind::Hidden(hidden) if !hidden.ways.contains(&Way::Exit) => {
                is_branch && hidden.spans.contains(&span)
            }
            ConflictKind::Hidden(hidden) if hidden.is_at_operator => is_branch && conflict.span == span,
            ConflictKind::Operator => is_branch && conflict.span == span,
            _ => !is_branch && conflict.span == span,
        };
        let indices: Vec<usize> =
            self.conflicts.iter().filter(|(_, conflict)| has_part(conflict)).map(|&(index, _)| index).collect();
        let Some(&first) = indices.first() else { return part };
        let numbers: Vec<String> = indices.iter().map(|index| (index + 1).to_string()).collect();
        let title = Comment::new(label(&format!("conflict {}", numbers.join(", "))));
        Box::new(LabeledBox::new(part, Link::new(title, format!("#{}", self.anchors.conflict(first)))))
    }

    fn choice(&self, choice: &Choice, room: i64) -> Part {
        let has_rivals = choice.alternatives.len() > 1;
        let branch = |sequence: &Sequence| {
            let resolver =
                sequence.resolver.iter().map(|resolver| Box::new(Comment::new(resolver.word().into())) as Part);
            let room = room - if has_rivals { BRACKETS } else { 0 };
            let part =
                row(resolver.chain(sequence.items.iter().filter_map(|item| self.item(item, room))).collect(), room);
            if has_rivals { self.marked(part, sequence.span, true) } else { part }
        };
        one_of(choice.alternatives.iter().map(branch).collect())
    }

    fn item(&self, item: &Item, room: i64) -> Option<Part> {
        Some(match &item.kind {
            ItemKind::Terminal { id, .. } => Box::new(Link::new(
                Terminal::new(label(&self.grammar[*id].spelling())),
                format!("#{}", self.anchors.token(*id)),
            )),
            ItemKind::Call { id, .. } => Box::new(Link::new(
                NonTerminal::new(label(&self.grammar[*id].name)),
                format!("#{}", self.anchors.production(*id)),
            )),
            ItemKind::Any(any) => Box::new(Terminal::new(label(&self.grammar.any_spelling(*any)))),
            ItemKind::Condition(condition) => Box::new(Comment::new(label(&condition.text))),
            ItemKind::Unknown => Box::new(Comment::new("(error)".into())),
            ItemKind::Sync | ItemKind::Action(_) => return None,
            ItemKind::Nested(Bracket::Group, inner) => self.choice(inner, room),
            ItemKind::Nested(bracket, inner) => {
                let inner = self.choice(inner, room - BRACKETS);
                self.marked(
                    if *bracket == Bracket::Repeat { any_number(inner) } else { Box::new(Optional::new(inner)) },
                    item.span,
                    false,
                )
            }
        })
    }
}

pub fn token(rules: &[TokenRule], ignore_case: bool) -> String {
    let rule = |rule: &TokenRule| {
        let context = rule
            .context
            .iter()
            .flat_map(|context| [Box::new(Comment::new("before".into())), pattern(context, ignore_case)]);
        let closer = rule.closer.iter().flat_map(|closer| {
            let ([before, after], remark) = (&closer.around, |text: &str| Box::new(Comment::new(text.into())) as Part);
            let text = |text: &String| {
                (!text.is_empty()).then(|| Box::new(Terminal::new(label(&quote_literal(text)))) as Part)
            };
            let indentation = (!closer.indentation.is_empty())
                .then(|| any_number(pattern(&Pattern::Set(closer.indentation.clone()), ignore_case)));
            let again = closer.part.map(|_| [remark("the same"), pattern(&closer.opener[1], ignore_case)]);
            let next = closer.next.clone().map(|next| [remark("before"), pattern(&Pattern::Set(next), ignore_case)]);
            let escape = closer.escape.map(|escape| {
                remark(&label(&format!("unless {} is before it", quote_literal(&char::from(escape).to_string()))))
            });
            let closer =
                text(before).into_iter().chain(indentation).chain(again.into_iter().flatten()).chain(text(after));
            [remark("any text up to")].into_iter().chain(closer).chain(next.into_iter().flatten()).chain(escape)
        });
        row([pattern(&rule.pattern, ignore_case)].into_iter().chain(context).chain(closer).collect(), WIDTH)
    };
    svg(one_of(rules.iter().map(rule).collect()))
}

fn pattern(whole: &Pattern, ignore_case: bool) -> Part {
    let parts = |parts: &[Pattern]| parts.iter().map(|part| pattern(part, ignore_case)).collect();
    match (whole.fixed_text(ignore_case), whole) {
        (Some(text), _) if text.is_empty() => Box::new(Empty),
        (Some(text), _) => Box::new(Terminal::new(label(&quote_literal(&text)))),
        (_, Pattern::Set(set)) => Box::new(NonTerminal::new(label(&cocol_set(set)))),
        (_, Pattern::Sequence(all)) => row(parts(all), WIDTH),
        (_, Pattern::Choice(all)) => one_of(parts(all)),
        (_, Pattern::Repeat(body)) => any_number(pattern(body, ignore_case)),
    }
}
