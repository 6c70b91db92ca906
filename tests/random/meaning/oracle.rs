//! What a grammar means, by brute force: tries every derivation of a text, and every cut along each.
//!
//! It is a recursive descent parser with its stack as data, which takes every way at each decision, whatever its guard.

use super::conditions::{Condition, Seen};
use super::derivations::{Choice, Derivation, Meaning};
use super::first::First;
use super::grammar::{Fixity, Grammar, Guard, Item, Kind, node_name};
use super::scanner::{Kinds, Scanner, Token};

/// A text that takes more is left out.
const MOST_STEPS: usize = 20_000;

pub fn meaning(grammar: &Grammar, goal: usize, text: &str) -> Option<Meaning> {
    let scanner = Scanner::new(grammar, text);
    let stack = vec![Task::Call { production: goal, loosest: Loosest::default() }];
    let next_tokens = scanner.tokens(&scanner.start(goal), &can_come(grammar, &stack));
    let start = Attempt {
        stack,
        next_tokens,
        nodes: Vec::new(),
        choices: Vec::new(),
        tokens: Vec::new(),
        conditions: Vec::new(),
        ceiling: None,
        reads_hidden: false,
    };
    let mut search = Search { grammar, scanner, pending: vec![start], meaning: Meaning::default() };
    for _ in 0..MOST_STEPS {
        let Some(attempt) = search.pending.pop() else { return Some(search.meaning) };
        search.step(attempt);
    }
    None
}

/// The loosest level that a call takes.
#[derive(Clone, Copy, Default)]
struct Loosest {
    level: Option<usize>,
    /// Whether the call is for the last operand of an operator.
    is_operand: bool,
}

/// What is still to be done.
#[derive(Clone, Copy)]
enum Task<'a> {
    Item(&'a Item),
    Call {
        production: usize,
        loosest: Loosest,
    },
    /// Takes further operators, and then ends the production. `last` is the level of the one before.
    Operators {
        production: usize,
        loosest: Loosest,
        last: Option<usize>,
    },
    /// Ends a round that began after so many tokens. An empty one adds nothing, and is not followed.
    Progress(usize),
}

/// A derivation, as far as it has come.
#[derive(Clone)]
struct Attempt<'a> {
    stack: Vec<Task<'a>>,
    /// Those that it may read next.
    next_tokens: Vec<Token<'a>>,
    /// The nodes that are open, each without its `)`. At the end it has the whole tree.
    nodes: Vec<String>,
    choices: Vec<Choice>,
    /// The kinds that it has read.
    tokens: Vec<Kind>,
    /// The conditions that it has passed, each with the tokens since, until those are two.
    conditions: Vec<(&'a Condition, Vec<Seen>)>,
    /// An operand has just ended that takes all from this level on, so no operator further out may have such a level.
    ceiling: Option<usize>,
    reads_hidden: bool,
}

/// An alternative of a decision. That of an operator begins after its left operand.
struct Way<'a> {
    guard: Option<Guard>,
    items: &'a [Item],
}

struct Search<'a> {
    grammar: &'a Grammar,
    scanner: Scanner<'a>,
    pending: Vec<Attempt<'a>>,
    meaning: Meaning,
}

impl<'a> Attempt<'a> {
    fn with(&self, items: &'a [Item]) -> Attempt<'a> {
        let mut next = self.clone();
        next.stack.extend(items.iter().rev().map(Task::Item));
        next
    }

    /// The same for an alternative of `production`, where an operand at its end takes only the levels from `implied` on,
    /// or from its `LEVEL`.
    fn with_operand(
        &self,
        grammar: &Grammar,
        items: &'a [Item],
        production: usize,
        implied: Option<usize>,
    ) -> Attempt<'a> {
        let mut next = self.with(items);
        let Some((index, last)) = items.iter().rev().enumerate().find(|(_, item)| !is_condition(item)) else {
            return next;
        };
        let level = match *last {
            Item::Call(called) if called == production => implied,
            Item::CallAtLevel(called, kind) if called == production => level_of(grammar, kind, false),
            _ => return next,
        };
        next.stack[self.stack.len() + index] = Task::Call { production, loosest: Loosest { level, is_operand: true } };
        next
    }

    /// Whether its conditions can still hold after `token`.
    fn sees(&mut self, token: &Token) -> bool {
        self.conditions.iter_mut().for_each(|(_, tokens)| tokens.push((token.kind, token.is_after_line_end)));
        let holds = self.conditions.iter().all(|(condition, tokens)| condition.can_hold(tokens));
        self.conditions.retain(|(_, tokens)| tokens.len() < 2);
        holds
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
    fn step(&mut self, mut attempt: Attempt<'a>) {
        match attempt.stack.pop() {
            None if attempt.next_tokens.clone().iter().any(|token| token.kind == Kind::Eof && attempt.sees(token)) => {
                let Attempt { nodes, choices, tokens, reads_hidden, .. } = attempt;
                self.meaning.derivations.push(Derivation {
                    tree: nodes.concat(),
                    choices,
                    tokens,
                    reads_hidden_token: reads_hidden,
                });
            }
            None => {}
            Some(Task::Item(item)) => self.item(attempt, item),
            Some(Task::Call { production, loosest }) => self.call(&attempt, production, loosest),
            Some(Task::Operators { production, loosest, last }) => self.operators(&attempt, production, loosest, last),
            Some(Task::Progress(before)) => self.pending.extend((attempt.tokens.len() > before).then_some(attempt)),
        }
    }

    fn item(&mut self, mut attempt: Attempt<'a>, item: &'a Item) {
        match item {
            Item::Token(kind) => return self.read(attempt, *kind),
            Item::Call(production) => return self.call(&attempt, *production, Loosest::default()),
            Item::CallAtLevel(production, kind) => {
                let loosest = Loosest { level: level_of(self.grammar, *kind, false), is_operand: false };
                return self.call(&attempt, *production, loosest);
            }
            Item::Condition(condition) => {
                attempt.conditions.push((condition, Vec::new()));
                return self.pending.push(attempt);
            }
            Item::Group(_) | Item::Option(_) | Item::Repeat(_) => {}
        }
        let ways = Vec::from_iter(item.inside().iter().map(|own| Way { guard: own.guard, items: &own.items }));
        for (way, Way { items, .. }) in ways.iter().enumerate() {
            let mut next = self.choose(&attempt, &ways, way);
            if matches!(item, Item::Repeat(_)) {
                next.stack.extend([Task::Item(item), Task::Progress(attempt.tokens.len())]);
            }
            self.pending.push(next.with(items));
        }
        if !matches!(item, Item::Group(_)) {
            self.pending.push(self.choose(&attempt, &ways, ways.len()));
        }
    }

    /// `attempt`, after it has chosen one of `ways`, or the way out after them.
    fn choose(&self, attempt: &Attempt<'a>, ways: &[Way<'a>], way: usize) -> Attempt<'a> {
        let can_be_empty = |way: &Way<'a>| First::new(self.grammar).add_items(way.items);
        let begins_with = |way: &Way<'a>, tokens: &[Token]| {
            let mut first = First::new(self.grammar);
            first.add_items(way.items);
            tokens.iter().any(|token| first.kinds.contains(&token.kind))
        };
        // The next token may follow an empty way in some other place, and then the resolver is asked.
        let is_asked = |way: &Way<'a>| {
            way.guard == Some(Guard::IfTrue) && (can_be_empty(way) || begins_with(way, &attempt.next_tokens))
        };
        let is_contested = attempt.next_tokens.len() > 1;
        let may_need_hidden_token =
            is_contested && !ways.get(way).is_some_and(|own| begins_with(own, &attempt.next_tokens[..1]));
        // An `IF (true)` goes before the later ways. On any way, it accepts the loss of a hidden token.
        let rivals = if may_need_hidden_token { ways } else { &ways[..way] };

        let (mut next, guard) = (attempt.clone(), ways.get(way).and_then(|own| own.guard));
        let is_meant = |way: &Way| matches!(way.guard, Some(Guard::Prefer | Guard::IfTrue));
        next.choices.push(Choice {
            way,
            guard,
            at: attempt.tokens.len(),
            listed: is_contested.then(|| attempt.next_tokens[0].kind),
            needs_hidden_token: may_need_hidden_token && ways.get(way).is_some_and(|own| !can_be_empty(own)),
            is_beside_preference: ways.iter().any(is_meant),
            defies_resolver: rivals.iter().any(is_asked),
        });
        next
    }

    fn read(&mut self, mut attempt: Attempt<'a>, kind: Kind) {
        let Some(token) = attempt.next_tokens.iter().find(|token| token.kind == kind).cloned() else { return };
        if !attempt.sees(&token) {
            return;
        }
        attempt.add_child(leaf(&kind.name(), token.text));
        attempt.next_tokens = self.scanner.tokens(&token.next, &can_come(self.grammar, &attempt.stack));
        attempt.tokens.push(kind);
        attempt.ceiling = None;
        attempt.reads_hidden |= token.is_hidden;
        self.pending.push(attempt);
    }

    fn call(&mut self, attempt: &Attempt<'a>, production: usize, loosest: Loosest) {
        let alternatives = self.grammar.productions[production].iter().enumerate();
        let (indices, ways): (Vec<_>, Vec<_>) = alternatives
            .filter(|(_, own)| own.operator(production).is_none())
            .map(|(index, own)| (index, Way { guard: own.guard, items: &own.items }))
            .unzip();
        for (way, Way { items, .. }) in ways.iter().enumerate() {
            let mut next = self.choose(attempt, &ways, way);
            next.nodes.push(format!("{}(", node_name(production, indices[way])));
            next.stack.push(Task::Operators { production, loosest, last: None });
            let tighter = self.level(items, true).map(|level| level + 1);
            self.pending.push(next.with_operand(self.grammar, items, production, tighter));
        }
    }

    fn operators(&mut self, attempt: &Attempt<'a>, production: usize, loosest: Loosest, last: Option<usize>) {
        let alternatives = self.grammar.productions[production].iter().enumerate();
        let (indices, ways): (Vec<_>, Vec<_>) = alternatives
            .filter_map(|(index, own)| Some((index, Way { guard: own.guard, items: own.operator(production)? })))
            .filter(|(_, way)| self.level(way.items, false) >= loosest.level)
            .unzip();
        for (way, Way { items, .. }) in ways.iter().enumerate() {
            let level = self.level(items, false).unwrap();
            let (fixity, sign) = self.grammar.levels[level];
            let belongs_inside = attempt.ceiling.is_some_and(|ceiling| level >= ceiling);
            if belongs_inside || attempt.next_tokens.iter().all(|token| token.kind != sign) {
                continue;
            }
            if fixity == Fixity::Nonassoc && last == Some(level) {
                self.meaning.has_chain = true;
                continue;
            }
            let mut next = self.choose(attempt, &ways, way);
            let left_operand = next.close_node();
            next.nodes.push(format!("{}( {left_operand}", node_name(production, indices[way])));
            next.stack.push(Task::Operators { production, loosest, last: Some(level) });
            let tighter = if fixity == Fixity::Right { level } else { level + 1 };
            self.pending.push(next.with_operand(self.grammar, items, production, Some(tighter)));
        }

        let mut ended = self.choose(attempt, &ways, ways.len());
        let node = ended.close_node();
        ended.add_child(node);
        ended.ceiling =
            loosest.level.filter(|_| loosest.is_operand).map(|own| attempt.ceiling.map_or(own, |inner| inner.min(own)));
        self.pending.push(ended);
    }

    /// The level of the token with which `items` begin.
    fn level(&self, items: &[Item], is_prefix: bool) -> Option<usize> {
        let Some(&Item::Token(first)) = items.iter().find(|item| !is_condition(item)) else { return None };
        level_of(self.grammar, first, is_prefix)
    }
}

fn level_of(grammar: &Grammar, token: Kind, is_prefix: bool) -> Option<usize> {
    grammar.levels.iter().position(|&(fixity, kind)| kind == token && (fixity == Fixity::Prefix) == is_prefix)
}

fn is_condition(item: &Item) -> bool {
    matches!(item, Item::Condition(_))
}

/// A token in a tree. The text of one that only shapes the layout is left out.
pub fn leaf(kind: &str, text: &str) -> String {
    if ["indent", "dedent"].contains(&kind) { kind.into() } else { format!("{kind}:{text:?}") }
}

/// FIRST of all that is still to be done. After an operand, every operator of its production can come.
fn can_come(grammar: &Grammar, stack: &[Task]) -> Kinds {
    let mut first = First::new(grammar);
    let can_end = stack.iter().rev().all(|task| match *task {
        Task::Item(item) => first.add_item(item),
        Task::Call { production, .. } => first.add_production(production),
        Task::Operators { production, .. } => {
            for items in grammar.productions[production].iter().filter_map(|own| own.operator(production)) {
                first.add_optional(items);
            }
            true
        }
        Task::Progress(_) => true,
    });
    if can_end {
        first.add_kind(Kind::Eof);
    }
    first.kinds
}
