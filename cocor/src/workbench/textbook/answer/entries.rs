//! Finds the entries of a student's answer: lines such as `FIRST(E) = { (, id }` or `M[E, id] = E → T E'`, lists under a
//! heading, and tables with bars, tabs, commas or aligned columns.

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;

use super::cells::{Cell, Rulings, cells};
use super::values;
use crate::generator::grammar::{Span, TerminalId};
use crate::workbench::bnf::VariableId;
use crate::workbench::notation::lines;
use crate::workbench::textbook::rules::Rules;
use crate::workbench::textbook::working::{Member, Set};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Nullable(VariableId),
    Set(Set),
    Cell(VariableId, TerminalId),
}

pub struct Entry {
    pub key: Key,
    pub value: String,
    pub span: Span,
}

/// What a heading or the head of a column asks of each nonterminal.
#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Nullable,
    First,
    Follow,
    Terminal(TerminalId),
}

const TOPICS: [(&str, Topic); 4] =
    [("nullable", Topic::Nullable), ("deletable", Topic::Nullable), ("first", Topic::First), ("follow", Topic::Follow)];

impl Topic {
    /// The one that begins `text`, and the length of its word.
    fn at(text: &str) -> Option<(Topic, usize)> {
        let is_there =
            |(word, _): &&(&str, Topic)| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        TOPICS.iter().find(is_there).map(|(word, topic)| (*topic, word.len()))
    }

    fn of(self, id: VariableId) -> Key {
        match self {
            Topic::Nullable => Key::Nullable(id),
            Topic::First => Key::Set(Set::First(id)),
            Topic::Follow => Key::Set(Set::Follow(id)),
            Topic::Terminal(terminal) => Key::Cell(id, terminal),
        }
    }
}

/// The key that begins `text`, as `FIRST(E)`, `follow E` or `M[E, id]`, and its length.
fn key_at(rules: &Rules, text: &str) -> Option<(Key, usize)> {
    const LONGEST: usize = 200;
    if let Some((topic, length)) = Topic::at(text) {
        let inner = text[length..].trim_start_matches(['(', '[', ' ']);
        let end = inner.char_indices().take(LONGEST).find(|(_, c)| ")]=:".contains(*c))?.0;
        let id = values::nonterminal(rules, &inner[..end]).filter(|_| inner.len() + length < text.len())?;
        return Some((
            topic.of(id),
            text.len() - inner.len() + end + usize::from(inner[end..].starts_with([')', ']'])),
        ));
    }
    let inner = text.trim_start_matches(char::is_alphabetic).strip_prefix(['[', '('])?;
    let split = inner.char_indices().take(LONGEST).find(|(_, c)| ",]".contains(*c))?.0;
    let (id, rest) = (
        values::nonterminal(rules, &inner[..split])?,
        inner[split + 1..].strip_prefix('[').filter(|_| inner[split..].starts_with(']')).unwrap_or(&inner[split + 1..]),
    );
    let ends = rest
        .char_indices()
        .take(LONGEST)
        .filter(|(at, c)| "])".contains(*c) && rest[at + 1..].trim_start().starts_with(['=', ':']));
    ends.into_iter().find_map(|(end, _)| match values::member(rules, &rest[..end])? {
        Member::Terminal(terminal) => Some((Key::Cell(id, terminal), text.len() - rest.len() + end + 1)),
        Member::Empty => None,
    })
}

/// Reads `id in FIRST(E)`. The error says what is wrong with it.
pub fn question(rules: &Rules, text: &str) -> Result<(Member, Set), String> {
    let (word, set) = [" not in ", " in ", "∈", "∉"]
        .iter()
        .find_map(|sign| text.rsplit_once(sign))
        .ok_or("ask as in `--why 'id in FIRST(E)'`")?;
    let Some((Key::Set(set), _)) = key_at(rules, set.trim()) else {
        return Err(format!("{} is not the FIRST or FOLLOW of a nonterminal of this grammar", quote(set.trim())));
    };
    let member = values::member(rules, word)
        .ok_or_else(|| format!("{} is no terminal of this grammar, nor `$` or `ε`", quote(word.trim())))?;
    Ok((member, set))
}

struct Head {
    rulings: Rulings,
    columns: Vec<(Topic, (usize, usize))>,
    /// The nonterminal of the last row, which a line without one goes on with.
    row: Option<VariableId>,
}

struct Reader<'a> {
    rules: &'a Rules,
    entries: Vec<Entry>,
    /// The entries that are said to equal another.
    copies: Vec<(Key, Key, Span)>,
    heading: Option<Topic>,
    head: Option<Head>,
}

/// With an error for each line that has none, and is no heading or comment.
pub fn read(rules: &Rules, text: &str) -> (Vec<Entry>, Vec<Diagnostic>) {
    let (mut reader, mut errors) =
        (Reader { rules, entries: Vec::new(), copies: Vec::new(), heading: None, head: None }, Vec::new());
    let mut lines = lines(text);
    while let Some((at, mut line)) = lines.next() {
        // A cell of CSV may have several lines.
        while reader.head.as_ref().is_some_and(|head| head.rulings == Rulings::Commas)
            && line.matches('"').count() % 2 == 1
            && let Some((next, more)) = lines.next()
        {
            line = &text[at..next + more.len()];
        }
        let bare = line.trim();
        let is_decoration = bare.starts_with("//")
            || bare.starts_with("```")
            || bare.chars().all(|c| "-|:+= ".contains(c)) && (bare.len() > 2 || bare.is_empty());
        let is_read = is_decoration
            || reader.equations(line, at)
            || reader.table_head(line, at)
            || reader.row(line, at)
            || reader.list(line, at);
        if !is_read && !bare.starts_with('#') {
            let start = at + line.len() - line.trim_start().len();
            let help = "write `FIRST(A) = { a, ε }`, `nullable = { A }` or `M[A, a] = A → a B`, with the grammar's names;\nor a table with a row for each nonterminal; or begin a comment with `//`";
            errors.push(
                Diagnostic::error(start..start + bare.len(), "this line has no entry that can be checked")
                    .with_code("syntax")
                    .with_help(help),
            );
        }
    }
    let Reader { mut entries, mut copies, .. } = reader;
    let given =
        |entries: &[Entry], key: Key| entries.iter().find(|entry| entry.key == key).map(|entry| entry.value.clone());
    while let Some((index, value)) =
        copies.iter().enumerate().find_map(|(index, copy)| Some((index, given(&entries, copy.1)?)))
    {
        let (key, _, span) = copies.remove(index);
        entries.push(Entry { key, value, span });
    }
    let open = |(_, _, span): (Key, Key, Span)| {
        Diagnostic::error(span, "this is said to equal an entry that is not given").with_code("syntax")
    };
    (entries, errors.into_iter().chain(copies.into_iter().map(open)).collect())
}

impl Reader<'_> {
    /// `FIRST(E) = FIRST(T) = { … }`, maybe several times; or `FOLLOW(T) = FOLLOW(E)` for one that is given elsewhere.
    fn equations(&mut self, line: &str, at: usize) -> bool {
        let starts = line
            .char_indices()
            .map(|(start, _)| start)
            .filter(|&start| !line[..start].ends_with(|c: char| !c.is_whitespace() && !"=,;".contains(c)));
        let mut keys: Vec<(Key, usize, usize)> = Vec::new();
        for start in starts {
            let is_free = keys.last().is_none_or(|&(.., end)| end <= start);
            keys.extend(
                is_free
                    .then(|| key_at(self.rules, &line[start..]))
                    .flatten()
                    .map(|(key, length)| (key, start, start + length)),
            );
        }
        if !keys.first().is_some_and(|&(_, start, _)| line[..start].trim_matches([' ', '\t', '-', '*']).is_empty()) {
            return false;
        }
        // Of a line with working, only the result counts.
        if ["∪", " U ", r"\cup"].iter().any(|union| line.contains(union)) || line.contains("- {") && keys.len() > 1 {
            let result = line.rsplit_once("= {").map(|(_, set)| format!("{{{}", set.trim()));
            let result = result.filter(|set| {
                set.ends_with('}')
                    && !set.contains(['∪', '\\'])
                    && !set.contains(" U ")
                    && keys.iter().all(|&(_, start, _)| start + set.len() < line.len())
            });
            let (key, start, end) = keys[0];
            return result
                .map(|value| self.entries.push(Entry { key, value, span: (at + start..at + end).into() }))
                .is_some();
        }
        let mut waiting = Vec::new();
        for (index, &(key, start, end)) in keys.iter().enumerate() {
            let next = keys.get(index + 1).map(|&(_, start, _)| start);
            let after = line[end..next.unwrap_or(line.len())].trim();
            let value = ["=", ":", "->", "→"].iter().find_map(|sign| after.strip_prefix(sign)).map(str::trim);
            waiting.push((key, start, end));
            let value = match value {
                Some("") if next.is_some() => continue,
                Some(value) => value.to_owned(),
                None if after.is_empty() && waiting.len() > 1 => {
                    let own = waiting.drain(..).filter(|(own, ..)| *own != key);
                    self.copies.extend(own.map(|(own, start, end)| (own, key, (at + start..at + end).into())));
                    continue;
                }
                None => return false,
            };
            let entry = |(key, start, end): (Key, usize, usize)| Entry {
                key,
                value: value.clone(),
                span: (at + start..at + end).into(),
            };
            self.entries.extend(waiting.drain(..).map(entry));
        }
        true
    }

    fn table_head(&mut self, line: &str, at: usize) -> bool {
        let topic = |cell: &Cell| match (Topic::at(&cell.text), values::member(self.rules, &cell.text)) {
            (_, Some(Member::Terminal(id))) => Some((Topic::Terminal(id), cell.columns)),
            (topic, _) => topic.map(|(topic, _)| (topic, cell.columns)),
        };
        let head = [Rulings::Tabs, Rulings::Bars, Rulings::Commas, Rulings::Spaces].into_iter().find_map(|rulings| {
            let cells =
                Some(cells(line, at, rulings, true)).filter(|_| rulings != Rulings::Commas || !line.contains("  "))?;
            let name = cells.first().and_then(|first| first.text.split([' ', ':', '=']).next());
            let is_row = name.is_some_and(|name| values::nonterminal(self.rules, name).is_some()) || line.contains('→');
            let mut cells = Vec::from_iter(cells.iter().filter(|cell| !cell.text.is_empty()));
            cells.drain(..usize::from(cells.first().is_some_and(|first| topic(first).is_none())));
            let columns: Vec<_> = cells.into_iter().map(topic).collect::<Option<_>>()?;
            let is_enough = columns.len() > 1
                || columns.first().is_some_and(|(topic, place)| {
                    place.0 > 0 && (rulings != Rulings::Spaces || matches!(topic, Topic::Terminal(_)))
                });
            (is_enough && !is_row).then_some(Head { rulings, columns, row: None })
        });
        let is_there = head.is_some();
        self.head = head.or(self.head.take());
        is_there
    }

    fn row(&mut self, line: &str, at: usize) -> bool {
        let Some(head) = &mut self.head else { return false };
        let mut cells = cells(line, at, head.rulings, false);
        let is_name = |first: &Cell| head.rulings != Rulings::Spaces || first.columns.0 < head.columns[0].1.0.max(1);
        let named =
            cells.first().filter(|first| is_name(first)).and_then(|first| values::nonterminal(self.rules, &first.text));
        let goes_on = cells.first().is_some_and(|first| first.text.is_empty() || !is_name(first))
            && (line.contains('→') || line.contains("->"));
        let Some(id) = named.or(head.row.filter(|_| goes_on)) else { return false };
        head.row = Some(id);
        cells.drain(..usize::from(named.is_some()));
        // Without a corner, the heads stand one cell to the left of their columns.
        let shift = usize::from(head.rulings != Rulings::Spaces && head.columns[0].1.0 == 0);
        let is_full = head.rulings == Rulings::Spaces && cells.len() == head.columns.len();
        for (index, cell) in cells.into_iter().enumerate().filter(|(_, cell)| named.is_some() || !cell.text.is_empty())
        {
            let distance = |&&(_, (start, end)): &&(Topic, (usize, usize))| {
                (
                    (start + shift)
                        .saturating_sub(cell.columns.1 - 1)
                        .max(cell.columns.0.saturating_sub(end + shift - 1)),
                    start.abs_diff(cell.columns.0),
                )
            };
            let column = if is_full { head.columns.get(index) } else { head.columns.iter().min_by_key(distance) };
            let column = column
                .filter(|column| head.rulings == Rulings::Spaces || distance(column).0 == 0 || !cell.text.is_empty());
            self.entries.extend(column.map(|(topic, _)| Entry {
                key: topic.of(id),
                value: cell.text,
                span: cell.span,
            }));
        }
        true
    }

    /// A heading such as `FIRST sets`, a line `E: ( id` under one, or `nullable = { A, B }`.
    fn list(&mut self, line: &str, at: usize) -> bool {
        let (name, value) = line
            .split_once(['=', ':', '→'])
            .or_else(|| line.split_once("->"))
            .or_else(|| line.trim().split_once([' ', '\t']))
            .unwrap_or((line, ""));
        let span = Span::from(at + line.len() - line.trim_start().len()..at + line.trim_end().len());
        if let Some((id, topic)) = values::nonterminal(self.rules, name).zip(self.heading) {
            self.entries.push(Entry { key: topic.of(id), value: value.into(), span });
            return true;
        }
        let Some((topic, _)) =
            Topic::at(line.trim_start_matches(['#', ' ', '*'])).filter(|_| !name.contains(['(', '[']))
        else {
            return false;
        };
        let names =
            values::inside(value).split([',', ' ']).filter(|word| !word.is_empty() && !["none", "∅"].contains(word));
        let listed: Option<Vec<VariableId>> = names.map(|name| values::nonterminal(self.rules, name)).collect();
        match listed.filter(|_| topic == Topic::Nullable && !value.trim().is_empty()) {
            Some(listed) => {
                let entry = |id: &VariableId| Entry {
                    key: Key::Nullable(*id),
                    value: if listed.contains(id) { "yes" } else { "no" }.into(),
                    span,
                };
                self.entries.extend(self.rules.order.iter().map(entry));
            }
            None if line.contains('{') || line.contains([':', '=']) && !value.trim().is_empty() => return false,
            None if line.split_whitespace().any(|word| values::nonterminal(self.rules, word).is_some()) => {
                return false;
            }
            None => (self.heading, self.head) = (Some(topic), None),
        }
        true
    }
}
