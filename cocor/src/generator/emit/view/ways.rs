//! Takes a production, and gives the ways through it after which its node has a certain name.

use crate::generator::grammar::{AlternativeId, Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, Sequence};

/// The ways through `id`, or through any instance of its rule, on which `name` is the last that is passed. With `None`,
/// those that pass no name. Each is an alternative, less those in its brackets that lead to another name.
pub fn ways_to_name(grammar: &Grammar, id: NonterminalId, name: Option<AlternativeId>) -> Vec<Sequence> {
    grammar.sharing_node(id).flat_map(|production| through_choice(&production.body, name)).collect()
}

fn through_choice(choice: &Choice, name: Option<AlternativeId>) -> Vec<Sequence> {
    choice.alternatives.iter().flat_map(|sequence| through_sequence(sequence, name)).collect()
}

/// Goes backwards, and tries each bracket as the last that passes a name.
fn through_sequence(sequence: &Sequence, name: Option<AlternativeId>) -> Vec<Sequence> {
    if sequence.name.is_some() {
        return Vec::from_iter((sequence.name == name).then(|| sequence.clone()));
    }
    let way = |items: Vec<Item>| Sequence { resolver: None, items, name, span: sequence.span };
    let (mut ways, mut nameless_end) = (Vec::new(), Vec::new());
    for (index, item) in sequence.items.iter().enumerate().rev() {
        let (bracket, inner) = match &item.kind {
            ItemKind::Nested(bracket, inner) if inner.has_named_alternatives() => (*bracket, inner),
            _ => {
                nameless_end.push(item.clone());
                continue;
            }
        };
        let narrowed = |bracket: Bracket, name: Option<AlternativeId>| {
            let alternatives = Some(through_choice(inner, name)).filter(|ways| !ways.is_empty())?;
            Some(Item { kind: ItemKind::Nested(bracket, Choice { alternatives }), ..*item })
        };
        if let Some(last) = name.and_then(|_| narrowed(Bracket::Group, name)) {
            // A loop may have any other rounds too.
            let before = &sequence.items[..index + usize::from(bracket == Bracket::Repeat)];
            ways.push(way(before.iter().cloned().chain([last]).chain(nameless_end.iter().rev().cloned()).collect()));
        }
        match narrowed(bracket, None) {
            None if bracket == Bracket::Group => return ways,
            nameless => nameless_end.extend(nameless),
        }
    }
    ways.extend(name.is_none().then(|| way(nameless_end.into_iter().rev().collect())));
    ways
}
