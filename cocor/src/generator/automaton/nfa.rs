//! Takes patterns and gives a nondeterministic automaton, by Thompson's construction.

use cocor_runtime::abi::Accept;
use indexmap::IndexSet;

use crate::generator::grammar::{CharSet, Pattern, TerminalId};

pub struct Nfa {
    pub nodes: Vec<Node>,
    /// The ranges of each distinct character set on an edge.
    pub sets: IndexSet<Vec<(char, char)>>,
    /// Where scanning starts, and then where each `Cut::Head` starts.
    pub starts: Vec<usize>,
}

#[derive(Default)]
pub struct Node {
    pub skips: Vec<usize>,
    /// The index of a set, and the node that it leads to. At a node that accepts, it is what a `NOT` forbids.
    pub edge: Option<(usize, usize)>,
    pub accept: Option<(Rank, Accept<TerminalId>)>,
    /// The token that this node is a part of. White space and comments have none.
    pub token: Option<TerminalId>,
}

/// Of two rules that match the same text, the earlier in this order wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Ignored,
    Comment,
    Literal,
    Opener,
    Class,
    InContext,
    Forbidden,
}

impl Default for Nfa {
    fn default() -> Nfa {
        Nfa { nodes: vec![Node::default()], sets: IndexSet::new(), starts: vec![0] }
    }
}

impl Nfa {
    pub fn add_rule(&mut self, pattern: &Pattern, context: Option<&Pattern>, rank: Rank, accept: Accept<TerminalId>) {
        let start = self.rule(pattern, context, rank, accept);
        self.nodes[0].skips.push(start);
    }

    /// Adds a rule of the class `token`, after which the characters `forbidden` are an error.
    pub fn add_rule_with_not(&mut self, pattern: &Pattern, forbidden: &CharSet, token: TerminalId) {
        let accept = Some((Rank::Forbidden, Accept::Forbidden(token)));
        let error = self.add(Node { accept, token: Some(token), ..Node::default() });
        let end = self.nodes.len();
        self.add_rule(pattern, None, Rank::Class, Accept::Token(token));
        self.nodes[end].edge = Some((self.sets.insert_full(forbidden.ranges().collect()).0, error));
    }

    /// Adds a start from which only `pattern` is matched, and gives its index.
    pub fn add_start(&mut self, pattern: &Pattern, token: TerminalId) -> u16 {
        let start = self.rule(pattern, None, Rank::Class, Accept::Token(token));
        self.starts.push(start);
        // More starts than this mean more states than the limit, and no automaton.
        u16::try_from(self.starts.len() - 1).unwrap_or(u16::MAX)
    }

    fn rule(&mut self, pattern: &Pattern, context: Option<&Pattern>, rank: Rank, accept: Accept<TerminalId>) -> usize {
        let end = self.add(Node { accept: Some((rank, accept)), ..Node::default() });
        let next = context.map_or(end, |context| self.compile(context, end));
        let start = self.compile(pattern, next);
        if let Some(token) = accept.token() {
            self.nodes[end..].iter_mut().for_each(|node| node.token = Some(token));
        }
        start
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node from which `pattern` leads to `next`.
    fn compile(&mut self, pattern: &Pattern, next: usize) -> usize {
        match pattern {
            Pattern::Set(set) => {
                let (index, _) = self.sets.insert_full(set.ranges().collect());
                self.add(Node { edge: Some((index, next)), ..Node::default() })
            }
            Pattern::Sequence(parts) => parts.iter().rfold(next, |next, part| self.compile(part, next)),
            Pattern::Choice(parts) => {
                let skips = parts.iter().map(|part| self.compile(part, next)).collect();
                self.add(Node { skips, ..Node::default() })
            }
            Pattern::Repeat(body) => {
                let head = self.add(Node::default());
                self.nodes[head].skips = vec![self.compile(body, head), next];
                head
            }
        }
    }
}
