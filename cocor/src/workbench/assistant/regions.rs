//! The parts of a text that can be folded, and those through which a selection grows.

use std::collections::BTreeMap;

use cocor_runtime::{Lines, Span};

use super::classes::Class;
use super::syntax::{Syntax, Word, begins_line};
use crate::generator::grammar::EditorRole;
use crate::workbench::report::tree::Node;

/// Lines are counted from 0. The first stays in sight.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Fold {
    pub first: usize,
    pub last: usize,
    pub is_comment: bool,
}

/// At most one for each first line, in order. They lie in each other or apart.
pub fn folds(syntax: &Syntax, text: &str) -> Vec<Fold> {
    let (lines, mut folds) = (Lines::new(text), BTreeMap::<usize, Fold>::new());
    let line = |offset: usize| lines.position(offset).line - 1;
    let mut add = |span: Span, is_comment: bool| {
        let (first, mut last) = (line(span.start), line(span.end));
        // A closer that begins its line stays in sight, and so does all after it.
        let closers = syntax.words[..syntax.word_before(span.end).map_or(0, |last| last + 1)].iter().rev();
        let first_closer =
            closers.take_while(|word| is_closer(word, text)).find(|word| begins_line(text, word.span.start));
        last -= usize::from(last > first && first_closer.is_some_and(|word| line(word.span.start) == last));
        if last > first && folds.get(&first).is_none_or(|known| known.last < last) {
            folds.insert(first, Fold { first, last, is_comment });
        }
    };
    for (index, entry) in syntax.entries.iter().enumerate().filter(|(_, entry)| entry.role != Some(EditorRole::None)) {
        let children = Vec::from_iter(syntax.children(index).map(|child| &syntax.entries[child]));
        let mut openers = Vec::new();
        for child in children.iter().filter(|child| child.class == Some(Class::Punctuation)) {
            match text.as_bytes()[child.span.start] {
                b'(' | b'[' | b'{' => openers.push(child.span.start),
                b')' | b']' | b'}' => openers.pop().into_iter().for_each(|start| add(start..child.span.end, false)),
                _ => {}
            }
        }
        // A list has no heading: folded, it would hide its other items behind the first.
        let is_list = match (children.first().map(|first| &first.node), &children[children.len().min(1)..]) {
            (Some(Node::Rule(first, _)), rest) => {
                let is_like_first = |node: &Node| matches!(node, Node::Rule(id, _) if id == first);
                rest.iter().any(|other| is_like_first(&other.node))
                    || rest.iter().all(|other| other.class.is_none() && begins_line(text, other.span.start))
            }
            _ => false,
        };
        if entry.role.is_some() || index > 0 && !is_list {
            add(entry.span.clone(), entry.class == Some(Class::Comment));
        }
    }
    let is_run = |first: &Word, second: &Word| {
        [first, second].iter().all(|word| word.class == Class::Comment && begins_line(text, word.span.start))
            && line(first.span.end) + 1 == line(second.span.start)
    };
    for run in syntax.words.chunk_by(is_run).filter(|run| run[0].class == Class::Comment) {
        add(run[0].span.start..run[run.len() - 1].span.end, true);
    }
    nested(folds.into_values())
}

fn is_closer(word: &Word, text: &str) -> bool {
    let own = text[word.span.clone()].to_lowercase();
    word.class == Class::Punctuation
        || word.class == Class::Keyword && (own.starts_with("end") || ["fi", "od", "done", "esac"].contains(&&*own))
}

/// Ends each fold before a later one that begins on its last line and goes on past it.
fn nested(folds: impl Iterator<Item = Fold>) -> Vec<Fold> {
    let (mut all, mut open) = (Vec::<Fold>::new(), Vec::<usize>::new());
    for fold in folds {
        while let Some(outer) = open.pop_if(|outer| all[*outer].last < fold.last) {
            all[outer].last = all[outer].last.min(fold.first - 1);
        }
        open.push(all.len());
        all.push(fold);
    }
    all.retain(|fold| fold.last > fold.first);
    all
}

/// The word at `offset`, the nodes around that, and the whole text. Each is larger than the one before.
pub fn selections(syntax: &Syntax, text: &str, offset: usize) -> Vec<Span> {
    let is_name = |word: &&Word| word.class == Class::Name;
    let touching = |before: usize| {
        syntax.word_before(before).map(|index| &syntax.words[index]).filter(|word| offset <= word.span.end)
    };
    let word = touching(offset).filter(is_name).or(touching(offset + 1));
    let before = syntax.words[..syntax.word_before(offset + 1).map_or(0, |index| index + 1)]
        .iter()
        .rev()
        .find_map(|word| word.entry);
    let around =
        std::iter::successors(word.and_then(|word| word.entry).or(before), |&index| syntax.entries[index].parent);
    let innermost = word.map_or(offset..offset, |word| word.span.clone());
    let nodes = around.map(|index| syntax.entries[index].span.clone());
    let nodes = nodes.filter(|span| span.start <= innermost.start && innermost.end <= span.end);
    let mut spans =
        Vec::from_iter(word.map(|word| word.span.clone()).into_iter().chain(nodes).chain(Some(0..text.len())));
    spans.dedup();
    spans
}
