//! Builds and compares parts of productions. What is made here has no place in the text.

use crate::generator::grammar::{Bracket, Choice, Host, Item, ItemKind, NonterminalId, Resolver, Sequence, Span};

pub fn sequence(items: Vec<Item>) -> Sequence {
    Sequence { resolver: None, items, name: None, span: Span::default() }
}

pub fn joined(parts: &[&[Item]]) -> Sequence {
    sequence(parts.concat())
}

pub fn call(id: NonterminalId) -> Item {
    Item { kind: ItemKind::Call { id, attributes: None, level: None }, label: None, span: Span::default() }
}

pub fn nested(bracket: Bracket, alternatives: Vec<Sequence>) -> Item {
    Item {
        kind: ItemKind::Nested(bracket, Choice { alternatives: flattened(alternatives) }),
        label: None,
        span: Span::default(),
    }
}

/// The plainest items that match one of `alternatives`.
pub fn one_of(alternatives: Vec<Sequence>) -> Vec<Item> {
    let count = alternatives.len();
    let spread = |alternative: Sequence| match &alternative.items[..] {
        [Item { kind: ItemKind::Nested(Bracket::Option, inner), .. }]
            if count > 1 && alternative.resolver.is_none() && inner.resolvers().is_empty() =>
        {
            [&inner.alternatives[..], &[sequence(Vec::new())]].concat()
        }
        _ => vec![alternative],
    };
    let (empty, mut others): (Vec<_>, Vec<_>) =
        with_empty_last(flattened(alternatives).into_iter().flat_map(spread).collect()).into_iter().partition(is_empty);
    match &others[..] {
        [] => Vec::new(),
        _ if !empty.is_empty() => vec![nested(Bracket::Option, others)],
        [Sequence { resolver: None, .. }] => others.remove(0).items,
        _ => vec![nested(Bracket::Group, others)],
    }
}

/// An empty alternative comes last, or else turns an `x { x }` into `{ x }`.
pub fn with_empty_last(alternatives: Vec<Sequence>) -> Vec<Sequence> {
    let (mut empty, mut others): (Vec<_>, Vec<_>) = alternatives.into_iter().partition(is_empty);
    match others.iter_mut().find(|other| !empty.is_empty() && is_one_or_more(other)) {
        Some(repeated) => _ = repeated.items.drain(..repeated.items.len() - 1),
        None => others.extend(empty.pop()),
    }
    others
}

/// Whether this is `x { x }`.
fn is_one_or_more(sequence: &Sequence) -> bool {
    let Some((Item { kind: ItemKind::Nested(Bracket::Repeat, inner), .. }, once)) = sequence.items.split_last() else {
        return false;
    };
    let once = flattened(vec![joined(&[once])]);
    sequence.resolver.is_none() && are_among(&once, &inner.alternatives) && are_among(&inner.alternatives, &once)
}

/// An alternative that is only a new group gives way to the group's alternatives.
pub fn flattened(alternatives: Vec<Sequence>) -> Vec<Sequence> {
    let flatten = |alternative: Sequence| match (&alternative.resolver, &alternative.items[..]) {
        (None, [Item { kind: ItemKind::Nested(Bracket::Group, inner), span, label: None }])
            if *span == Span::default() && inner.resolvers().is_empty() =>
        {
            inner.alternatives.clone()
        }
        _ => vec![alternative],
    };
    alternatives.into_iter().flat_map(flatten).collect()
}

/// The same at every depth.
pub fn flattened_throughout(mut alternatives: Vec<Sequence>) -> Vec<Sequence> {
    for item in alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
        if let ItemKind::Nested(_, inner) = &mut item.kind {
            inner.alternatives = flattened_throughout(std::mem::take(&mut inner.alternatives));
        }
    }
    flattened(alternatives)
}

pub fn is_empty(sequence: &Sequence) -> bool {
    sequence.resolver.is_none() && sequence.items.is_empty()
}

pub fn is_call(item: &Item, wanted: NonterminalId) -> bool {
    matches!(item.kind, ItemKind::Call { id, .. } if id == wanted)
}

/// The index of a call of `id` that only markers come after.
pub fn final_call(sequence: &Sequence, id: NonterminalId) -> Option<usize> {
    sequence.items.iter().rposition(|item| !item.is_marker()).filter(|&index| is_call(&sequence.items[index], id))
}

pub fn for_each_item<'g>(items: &'g [Item], visit: &mut impl FnMut(&'g Item)) {
    for item in items {
        visit(item);
        if let ItemKind::Nested(_, inner) = &item.kind {
            inner.for_each_item(visit);
        }
    }
}

pub fn size(alternatives: &[Sequence]) -> usize {
    let mut size = alternatives.len();
    alternatives.iter().for_each(|alternative| for_each_item(&alternative.items, &mut |_| size += 1));
    size
}

/// Replaces each item for which `replace` gives others, from the inside out.
pub fn replace_items(alternatives: &mut [Sequence], replace: &mut impl FnMut(&Item) -> Option<Vec<Item>>) {
    for alternative in alternatives {
        for mut item in std::mem::take(&mut alternative.items) {
            if let ItemKind::Nested(_, inner) = &mut item.kind {
                replace_items(&mut inner.alternatives, replace);
            }
            alternative.items.extend(replace(&item).unwrap_or_else(|| vec![item]));
        }
    }
}

/// Whether the two match the same, and do the same. `WEAK` only bears on recovery.
pub fn same(first: &Item, second: &Item) -> bool {
    match (&first.kind, &second.kind) {
        (ItemKind::Terminal { id, is_hidden, .. }, ItemKind::Terminal { id: other, is_hidden: hides, .. }) => {
            id == other && is_hidden == hides
        }
        (ItemKind::Condition(condition), ItemKind::Condition(other)) => condition == other,
        (ItemKind::Call { level, .. }, ItemKind::Call { level: other, .. }) if level != other => false,
        (ItemKind::Call { id, attributes, .. }, ItemKind::Call { id: other, attributes: given, .. }) => {
            id == other && same_code(attributes.as_ref(), given.as_ref())
        }
        (ItemKind::Any(any), ItemKind::Any(other)) => any == other,
        (ItemKind::Sync, ItemKind::Sync) => true,
        (ItemKind::Action(code), ItemKind::Action(other)) => same_code(Some(code), Some(other)),
        (ItemKind::Nested(bracket, inner), ItemKind::Nested(other, second)) => {
            bracket == other
                && inner.alternatives.len() == second.alternatives.len()
                && inner
                    .alternatives
                    .iter()
                    .zip(&second.alternatives)
                    .all(|(first, second)| same_sequence(first, second))
        }
        _ => false,
    }
}

fn same_code(first: Option<&Host>, second: Option<&Host>) -> bool {
    let [first, second] = [first, second].map(|code| code.map_or("", |code| code.text.trim()));
    first == second
}

pub fn same_sequence(first: &Sequence, second: &Sequence) -> bool {
    let [own, other] = [first, second].map(|sequence| sequence.resolver.as_ref().and_then(Resolver::condition));
    first.resolver.as_ref().map(Resolver::word) == second.resolver.as_ref().map(Resolver::word)
        && same_code(own, other)
        && first.items.len() == second.items.len()
        && shared_prefix(&first.items, &second.items) == first.items.len()
}

pub fn shared_prefix(first: &[Item], second: &[Item]) -> usize {
    first.iter().zip(second).take_while(|(first, second)| same(first, second)).count()
}

/// Whether each of `some` is one of `all`.
pub fn are_among(some: &[Sequence], all: &[Sequence]) -> bool {
    some.iter().all(|one| all.iter().any(|other| same_sequence(one, other)))
}

pub fn without_repeats(alternatives: Vec<Sequence>) -> Vec<Sequence> {
    let mut kept: Vec<Sequence> = Vec::new();
    for alternative in alternatives {
        if !are_among(std::slice::from_ref(&alternative), &kept) {
            kept.push(alternative);
        }
    }
    kept
}

/// The way into nested brackets: at each level, the index of an alternative and of an item in it.
pub type Path = [(usize, usize)];

pub fn alternatives_at<'a>(mut alternatives: &'a mut Vec<Sequence>, path: &Path) -> &'a mut Vec<Sequence> {
    for &(alternative, item) in path {
        let ItemKind::Nested(_, inner) = &mut alternatives[alternative].items[item].kind else {
            unreachable!("a path leads through brackets")
        };
        alternatives = &mut inner.alternatives;
    }
    alternatives
}
