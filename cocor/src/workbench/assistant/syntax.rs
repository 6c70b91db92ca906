//! The tree of a text as an editor needs it: only what has text, each part with its span, and the comments beside it.

use cocor_runtime::Span;

use super::classes::Class;
use super::roles::Roles;
use crate::generator::checked::Sound;
use crate::generator::grammar::{CommentForm, EditorRole, Named, TerminalId};
use crate::workbench::machine::{self, Event, Machine};
use crate::workbench::report::tree::{Node, Tree};

pub struct Syntax {
    /// In preorder. The root is first, unless the text has no token.
    pub entries: Vec<Entry>,
    /// All tokens and comments in the order of the text, also those that recovery has skipped.
    pub words: Vec<Word>,
}

/// A node or a token.
pub struct Entry {
    pub node: Node,
    /// From its first token to its last, without line ends.
    pub span: Span,
    /// What a pragma says of it.
    pub role: Option<EditorRole>,
    /// `None` for a node.
    pub class: Option<Class>,
    pub has_name_label: bool,
    pub parent: Option<usize>,
    /// The index after all below it.
    pub end: usize,
}

pub struct Word {
    pub span: Span,
    pub class: Class,
    /// A comment has none.
    pub kind: Option<TerminalId>,
    /// Its index among the entries, if it is in the tree.
    pub entry: Option<usize>,
}

impl Syntax {
    pub fn new(machine: &Machine, roles: &Roles, text: &str) -> Syntax {
        let (Sound { grammar, automaton, .. }, mut tree) = (&machine.sound, Tree::default());
        let mut observe = |event: Event| {
            tree.observe(event);
            Ok(())
        };
        _ = machine.run(text, Some(&mut observe));
        let view =
            tree.finished().into_view(grammar, |id| roles.given(Named::Production(grammar.node_of(id))).is_some());

        // The ancestors of the next entry, each with its index once it has a token.
        let (mut entries, mut ancestors) = (Vec::<Entry>::new(), Vec::<(Option<Entry>, usize)>::new());
        let close = |entries: &mut Vec<Entry>, (waiting, index): (Option<Entry>, usize)| {
            if waiting.is_none() {
                (entries[index].end, entries[index].span.end) = (entries.len(), entries[entries.len() - 1].span.end);
            }
        };
        for (depth, node, label) in view.nodes {
            ancestors.drain(depth.min(ancestors.len())..).for_each(|ancestor| close(&mut entries, ancestor));
            let has_name_label =
                label.and_then(|label| grammar.tree.labels.get(label.0)).is_some_and(|name| name == "name");
            let (role, class) = (roles.of_child(grammar, &node, label), None);
            let mut entry = Entry { node, span: 0..0, role, class, has_name_label, parent: None, end: 0 };
            let span = match &entry.node {
                Node::Token(_, span) if text[span.clone()].trim().is_empty() => continue,
                Node::Missing(..) => continue,
                Node::Token(id, span) => {
                    entry.class = Some(roles.class(*id));
                    span.clone()
                }
                Node::Rule(..) | Node::Branch(..) => 0..0,
            };
            ancestors.push((Some(entry), 0));
            let first_waiting = ancestors.iter().rposition(|(waiting, _)| waiting.is_none()).map_or(0, |last| last + 1);
            for depth in (first_waiting..ancestors.len()).filter(|_| !span.is_empty()) {
                let parent = depth.checked_sub(1).map(|above| ancestors[above].1);
                let (waiting, _) = std::mem::replace(&mut ancestors[depth], (None, entries.len()));
                entries.extend(waiting.map(|entry| Entry { span: span.clone(), parent, ..entry }));
            }
        }
        ancestors.into_iter().for_each(|ancestor| close(&mut entries, ancestor));

        let in_tree = entries.iter().enumerate().filter_map(|(index, entry)| match entry.node {
            Node::Token(id, _) => {
                Some(Word { span: entry.span.clone(), class: entry.class?, kind: Some(id), entry: Some(index) })
            }
            _ => None,
        });
        let mut words = Vec::from_iter(in_tree);
        let starts = [0].into_iter().chain(words.iter().map(|word| word.span.end));
        let gaps =
            starts.zip(words.iter().map(|word| word.span.start).chain([text.len()])).map(|(start, end)| start..end);
        let continuations = grammar.comments.iter().filter(|comment| matches!(comment.form, CommentForm::Continuation));
        let continuations = Vec::from_iter(continuations.map(|comment| &*comment.open));
        for (span, kind) in machine::between_tokens(grammar, automaton, text, gaps) {
            let own = text[span.clone()].trim_end();
            let class =
                kind.filter(|&id| id != grammar.unclosed_comment()).map_or(Class::Comment, |id| roles.class(id));
            if !own.is_empty() && !continuations.contains(&own) {
                words.push(Word { span: span.start..span.start + own.len(), class, kind, entry: None });
            }
        }
        words.sort_by_key(|word| word.span.start);
        Syntax { entries, words }
    }

    /// The indices of the children of an entry.
    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        let is_child = move |child: &usize| *child < self.entries[index].end;
        std::iter::successors(Some(index + 1).filter(is_child), move |&child| {
            Some(self.entries[child].end).filter(is_child)
        })
    }

    /// The index of the last word that begins before `offset`.
    pub fn word_before(&self, offset: usize) -> Option<usize> {
        self.words.partition_point(|word| word.span.start < offset).checked_sub(1)
    }
}

/// Whether only blanks come before `offset` on its line.
pub fn begins_line(text: &str, offset: usize) -> bool {
    text[..offset].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| c == '\n' || c == '\r')
}
