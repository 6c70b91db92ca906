//! What a grammar means, by brute force: tries every derivation of a text, and every cut along each.
//!
//! It is a recursive descent parser with its stack as data, which takes every way at each decision and ignores guards.

use std::collections::BTreeSet;

use super::grammar::{Alternative, Fixity, Grammar, Item, Kind, node_name};
use super::scanner::{Kinds, Scanner, Token};

/// A text that takes more is left out.
const MOST_STEPS: usize = 20_000;

#[derive(Default)]
pub struct Meaning {
    /// Each as `Name(child child …)`, with a token as its kind and text. There are none unless the text is a sentence.
    pub trees: BTreeSet<String>,
    /// Whether a derivation reads a token that another one hides.
    pub reads_hidden_token: bool,
    /// Whether a derivation has met a second operator of a `NONASSOC` level.
    pub has_chain: bool,
}

pub fn meaning(grammar: &Grammar, goal: usize, text: &str) -> Option<Meaning> {
    let scanner = Scanner::new(grammar, text);
    let stack = vec![Task::Call { production: goal, loosest: None }];
    let next_tokens = scanner.tokens(&scanner.start(goal), &can_come(grammar, &stack));
    let start = Derivation { stack, next_tokens, nodes: Vec::new(), tokens: 0, ceiling: None, reads_hidden: false };
    let mut search = Search { grammar, scanner, pending: vec![start], meaning: Meaning::default() };
    for _ in 0..MOST_STEPS {
        let Some(derivation) = search.pending.pop() else { return Some(search.meaning) };
        search.step(derivation);
    }
    None
}

/// What is still to be done. `loosest` is the loosest level that the last operand of an operator takes.
#[derive(Clone, Copy)]
enum Task<'a> {
    Item(&'a Item),
    Call {
        production: usize,
        loosest: Option<usize>,
    },
    /// Takes further operators, and then ends the production. `last` is the level of the one before.
    Operators {
        production: usize,
        loosest: Option<usize>,
        last: Option<usize>,
    },
    /// Ends a round that began after so many tokens. An empty one adds nothing, and is not followed.
    Progress(usize),
}

#[derive(Clone)]
struct Derivation<'a> {
    stack: Vec<Task<'a>>,
    /// Those that it may read next.
    next_tokens: Vec<Token<'a>>,
    /// The nodes that are open, each without its `)`. At the end it has the whole tree.
    nodes: Vec<String>,
    /// How many tokens it has read.
    tokens: usize,
    /// An operand has just ended that takes all from this level on, so no operator further out may have such a level.
    ceiling: Option<usize>,
    reads_hidden: bool,
}

struct Search<'a> {
    grammar: &'a Grammar,
    scanner: Scanner<'a>,
    pending: Vec<Derivation<'a>>,
    meaning: Meaning,
}

impl<'a> Derivation<'a> {
    fn with(&self, items: &'a [Item]) -> Derivation<'a> {
        let mut next = self.clone();
        next.stack.extend(items.iter().rev().map(Task::Item));
        next
    }

    /// The same for an alternative of `production`, where an operand at its end takes only the levels from `loosest` on.
    fn with_operand(&self, items: &'a [Item], production: usize, loosest: Option<usize>) -> Derivation<'a> {
        let mut next = self.with(items);
        if matches!(items.last(), Some(&Item::Call(called)) if called == production) {
            next.stack[self.stack.len()] = Task::Call { production, loosest };
        }
        next
    }

    fn add_child(&mut self, child: String) {
        match self.nodes.last_mut() {
            Some(parent) => *parent += &format!(" {child}"),
            None => self.nodes.push(child),
        }
    }

    fn close_node(&mut self) -> String {
        self.nodes.pop().unwrap() + " )"
    }
}

impl<'a> Search<'a> {
    fn step(&mut self, mut derivation: Derivation<'a>) {
        match derivation.stack.pop() {
            None if derivation.next_tokens.iter().any(|token| token.kind == Kind::Eof) => {
                self.meaning.reads_hidden_token |= derivation.reads_hidden;
                self.meaning.trees.extend(derivation.nodes);
            }
            None => {}
            Some(Task::Item(item)) => self.item(derivation, item),
            Some(Task::Call { production, loosest }) => self.call(&derivation, production, loosest),
            Some(Task::Operators { production, loosest, last }) => {
                self.operators(&derivation, production, loosest, last);
                let node = derivation.close_node();
                derivation.add_child(node);
                derivation.ceiling = loosest.map(|own| derivation.ceiling.map_or(own, |inner| inner.min(own)));
                self.pending.push(derivation);
            }
            Some(Task::Progress(before)) => self.pending.extend((derivation.tokens > before).then_some(derivation)),
        }
    }

    fn item(&mut self, mut derivation: Derivation<'a>, item: &'a Item) {
        match item {
            Item::Token(kind) => return self.read(derivation, *kind),
            Item::Call(production) => return self.call(&derivation, *production, None),
            Item::Group(_) => {}
            Item::Option(_) => self.pending.push(derivation.clone()),
            Item::Repeat(_) => {
                self.pending.push(derivation.clone());
                derivation.stack.extend([Task::Item(item), Task::Progress(derivation.tokens)]);
            }
        }
        self.pending.extend(item.inside().iter().map(|alternative| derivation.with(&alternative.items)));
    }

    fn read(&mut self, mut derivation: Derivation<'a>, kind: Kind) {
        let Some(token) = derivation.next_tokens.iter().find(|token| token.kind == kind).cloned() else { return };
        derivation.add_child(leaf(&kind.name(), token.text));
        derivation.next_tokens = self.scanner.tokens(&token.next, &can_come(self.grammar, &derivation.stack));
        derivation.tokens += 1;
        derivation.ceiling = None;
        derivation.reads_hidden |= token.is_hidden;
        self.pending.push(derivation);
    }

    fn call(&mut self, derivation: &Derivation<'a>, production: usize, loosest: Option<usize>) {
        for (index, alternative) in self.grammar.productions[production].iter().enumerate() {
            if alternative.operator(production).is_some() {
                continue;
            }
            let mut next = derivation.clone();
            next.nodes.push(format!("{}(", node_name(production, index)));
            next.stack.push(Task::Operators { production, loosest, last: None });
            let tighter = self.level(&alternative.items, true).map(|level| level + 1);
            self.pending.push(next.with_operand(&alternative.items, production, tighter));
        }
    }

    fn operators(
        &mut self,
        derivation: &Derivation<'a>,
        production: usize,
        loosest: Option<usize>,
        last: Option<usize>,
    ) {
        for (index, alternative) in self.grammar.productions[production].iter().enumerate() {
            let Some(items) = alternative.operator(production) else { continue };
            let level = self.level(items, false).unwrap();
            let (fixity, sign) = self.grammar.levels[level];
            let is_too_loose = loosest.is_some_and(|loosest| level < loosest);
            let belongs_inside = derivation.ceiling.is_some_and(|ceiling| level >= ceiling);
            if is_too_loose || belongs_inside || derivation.next_tokens.iter().all(|token| token.kind != sign) {
                continue;
            }
            if fixity == Fixity::Nonassoc && last == Some(level) {
                self.meaning.has_chain = true;
                continue;
            }
            let mut next = derivation.clone();
            let left_operand = next.close_node();
            next.nodes.push(format!("{}( {left_operand}", node_name(production, index)));
            next.stack.push(Task::Operators { production, loosest, last: Some(level) });
            let tighter = if fixity == Fixity::Right { level } else { level + 1 };
            self.pending.push(next.with_operand(items, production, Some(tighter)));
        }
    }

    /// The level of the token with which `items` begin.
    fn level(&self, items: &[Item], is_prefix: bool) -> Option<usize> {
        let Some(&Item::Token(first)) = items.first() else { return None };
        self.grammar.levels.iter().position(|&(fixity, kind)| kind == first && (fixity == Fixity::Prefix) == is_prefix)
    }
}

/// A token in a tree. The text of one that only shapes the layout is left out.
pub fn leaf(kind: &str, text: &str) -> String {
    if ["indent", "dedent"].contains(&kind) { kind.into() } else { format!("{kind}:{text:?}") }
}

/// FIRST of all that is still to be done. After an operand, every operator of its production can come.
fn can_come(grammar: &Grammar, stack: &[Task]) -> Kinds {
    let mut first = First { grammar, kinds: Kinds::new() };
    let can_end = stack.iter().rev().all(|task| match *task {
        Task::Item(item) => first.add_item(item),
        Task::Call { production, .. } => first.add_production(production),
        Task::Operators { production, .. } => {
            for items in grammar.productions[production].iter().filter_map(|own| own.operator(production)) {
                first.add_items(items);
            }
            true
        }
        Task::Progress(_) => true,
    });
    first.kinds.extend(can_end.then_some(Kind::Eof));
    first.kinds
}

/// Each method adds what a part can begin with, and tells whether that part can be empty.
struct First<'a> {
    grammar: &'a Grammar,
    kinds: Kinds,
}

impl<'a> First<'a> {
    fn add_items(&mut self, items: &'a [Item]) -> bool {
        items.iter().all(|item| self.add_item(item))
    }

    fn add_item(&mut self, item: &'a Item) -> bool {
        match item {
            Item::Token(kind) => {
                self.kinds.insert(*kind);
                false
            }
            Item::Call(production) => self.add_production(*production),
            Item::Group(inside) => self.add_choice(inside.iter()),
            Item::Option(inside) | Item::Repeat(inside) => {
                self.add_choice(inside.iter());
                true
            }
        }
    }

    fn add_production(&mut self, production: usize) -> bool {
        self.add_choice(self.grammar.productions[production].iter().filter(|own| own.operator(production).is_none()))
    }

    fn add_choice(&mut self, alternatives: impl Iterator<Item = &'a Alternative>) -> bool {
        let mut can_be_empty = false;
        for alternative in alternatives {
            can_be_empty |= self.add_items(&alternative.items);
        }
        can_be_empty
    }
}
