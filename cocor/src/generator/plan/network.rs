//! The grammar as a transition network, which a parser searches in place of a resolver that it
//! cannot evaluate.

use std::collections::HashMap;

use cocor_runtime::support::Node;

use crate::generator::analysis::Sets;
use crate::generator::grammar::{Bracket, Choice, Grammar, Host, Item, ItemKind, TerminalId};

#[derive(Default)]
pub struct Network {
    pub nodes: Vec<Node>,
    /// The set of each `ANY`, in the runtime's form.
    pub sets: Vec<Vec<u64>>,
    /// By the offset of a resolver: where its branch starts, and where the other ways start.
    contests: HashMap<usize, (u32, u32)>,
}

impl Network {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Network {
        if grammar.productions.iter().all(|production| production.body.resolvers().is_empty()) {
            return Network::default();
        }
        // Production `n` starts at node `2n` and ends at node `2n + 1`.
        let count = grammar.productions.len();
        let network = Network { nodes: vec![Node::Dead; 2 * count], ..Network::default() };
        let mut builder = Builder { network, sets, returns: vec![Vec::new(); count] };
        for (production, start) in grammar.productions.iter().zip((0..).step_by(2)) {
            let body = builder.choice(&production.body, start + 1, None);
            builder.network.nodes[start as usize] = Node::Fork(body, body);
        }
        if let Some(goal) = grammar.goal {
            let end = builder.add(Node::Dead);
            builder.network.nodes[end as usize] = Node::Token(TerminalId::EOF.0 as u32, end);
            builder.returns[goal.0].push(end);
        }
        for (index, returns) in std::mem::take(&mut builder.returns).into_iter().enumerate() {
            let anywhere = returns.into_iter().reduce(|a, b| builder.add(Node::Fork(a, b)));
            builder.network.nodes[2 * index + 1] = anywhere.map_or(Node::Dead, Node::Return);
        }
        builder.network
    }

    /// `None` if the resolver's branch has no rival.
    pub fn contest(&self, resolver: &Host) -> Option<(u32, u32)> {
        self.contests.get(&resolver.span.start).copied()
    }
}

struct Builder<'a> {
    network: Network,
    sets: &'a Sets,
    /// For each nonterminal, the nodes that come after its uses.
    returns: Vec<Vec<u32>>,
}

impl Builder<'_> {
    fn add(&mut self, node: Node) -> u32 {
        self.network.nodes.push(node);
        self.network.nodes.len() as u32 - 1
    }

    /// The node from which an alternative leads to `next`. `bypass` is the way past them all.
    fn choice(&mut self, choice: &Choice, next: u32, bypass: Option<u32>) -> u32 {
        let mut others = bypass;
        for sequence in choice.alternatives.iter().rev() {
            let start = sequence.items.iter().rfold(next, |next, item| self.item(item, next));
            if let Some((resolver, rival)) = sequence.resolver.as_ref().zip(others) {
                self.network.contests.insert(resolver.span.start, (start, rival));
            }
            others = Some(others.map_or(start, |others| self.add(Node::Fork(start, others))));
        }
        others.unwrap_or(next)
    }

    fn item(&mut self, item: &Item, next: u32) -> u32 {
        match &item.kind {
            ItemKind::Terminal { id, .. } => self.add(Node::Token(id.0 as u32, next)),
            ItemKind::Any(any) => {
                self.network.sets.push(self.sets.any(*any).words());
                self.add(Node::Any(self.network.sets.len() as u32 - 1, next))
            }
            ItemKind::Call { id, .. } => {
                self.returns[id.0].push(next);
                self.add(Node::Call(2 * id.0 as u32, next))
            }
            ItemKind::Nested(Bracket::Group, inner) => self.choice(inner, next, None),
            ItemKind::Nested(Bracket::Option, inner) => self.choice(inner, next, Some(next)),
            ItemKind::Nested(Bracket::Repeat, inner) => {
                let head = self.add(Node::Dead);
                let round = self.choice(inner, head, Some(next));
                self.network.nodes[head as usize] = Node::Fork(round, round);
                head
            }
            ItemKind::Sync | ItemKind::Action(_) | ItemKind::Unknown => next,
        }
    }
}
