//! Derivations as text: one line for each production that is used, as `S → "if" "c" S [ ]`.

use rustc_hash::FxHashSet;

use super::columns;
use crate::generator::grammar::{Bracket, Grammar};
use crate::workbench::bnf::{Bnf, Node, Origin, RuleId, Symbol};

/// The most lines that are shown of one derivation, and the most words in each part of a line.
const MOST_LINES: usize = 14;
const MOST_WORDS: usize = 16;

/// Where two trees of one sentence part.
pub struct Fork {
    /// The smallest production that holds all differences. It has this index in both trees.
    pub root: usize,
    /// For each tree, the productions to show, in preorder.
    pub shown: [Vec<usize>; 2],
}

pub fn is_production(bnf: &Bnf, node: &Node) -> bool {
    matches!(node.symbol, Symbol::Variable(id) if bnf[id].origin == Origin::Production)
}

/// The productions around a node, from the inside out. The node itself is the first, if it is one.
pub fn productions_around<'a>(bnf: &'a Bnf, nodes: &'a [Node], index: usize) -> impl Iterator<Item = usize> + 'a {
    Node::ancestors(nodes, index).filter(|&index| is_production(bnf, &nodes[index]))
}

/// The nodes of a production's right side, with those of its brackets.
fn parts<'a>(bnf: &'a Bnf, nodes: &'a [Node], index: usize) -> impl Iterator<Item = usize> + 'a {
    let within = move |part: usize| (part < nodes[index].end).then_some(part);
    let next = move |&part: &usize| within(if is_production(bnf, &nodes[part]) { nodes[part].end } else { part + 1 });
    std::iter::successors(within(index + 1), next)
}

/// `words` joined by spaces, less the middle if there are many.
pub fn abridged(words: &[impl AsRef<str>], most: usize) -> String {
    let join = |words: &[_]| Vec::from_iter(words.iter().map(AsRef::<str>::as_ref)).join(" ");
    match words.len() > most + 1 {
        true => format!("{} … {}", join(&words[..most / 2]), join(&words[words.len() - most / 2..])),
        false => join(words),
    }
}

/// The production at `index` as it is used there: its brackets hold what they matched.
pub fn step(grammar: &Grammar, bnf: &Bnf, nodes: &[Node], index: usize, most: usize) -> String {
    let (mut words, mut open): (Vec<String>, Vec<(usize, &str)>) = (Vec::new(), Vec::new());
    for part in parts(bnf, nodes, index) {
        while let Some((_, close)) = open.pop_if(|(end, _)| *end <= part) {
            words.push(close.into());
        }
        match nodes[part].symbol {
            Symbol::Terminal(id) => words.push(grammar[id].spelling()),
            Symbol::Variable(id) => match bnf[id].origin {
                Origin::Production => words.push(bnf[id].name.clone()),
                Origin::Brackets(Bracket::Repeat)
                    if nodes[part].parent.is_some_and(|round| nodes[round].symbol == nodes[part].symbol) => {}
                Origin::Brackets(bracket) => {
                    words.push(bracket.delimiters().0.into());
                    open.push((nodes[part].end, bracket.delimiters().1));
                }
                Origin::Any | Origin::Condition(_) | Origin::Start | Origin::Part => {}
            },
        }
    }
    words.extend(open.iter().rev().map(|(_, close)| close.to_string()));
    let name = nodes[index].rule.map_or("", |rule| &bnf[bnf[rule].left].name);
    format!("{name} → {}", if words.is_empty() { "ε".into() } else { abridged(&words, most) })
}

impl Fork {
    pub fn new(bnf: &Bnf, trees: &[Vec<Node>; 2]) -> Fork {
        type Key = Vec<(Option<RuleId>, usize)>;
        let key = |nodes: &[Node], index: usize| -> Key {
            let entry =
                |part: usize| (nodes[part].rule.filter(|_| !is_production(bnf, &nodes[part])), nodes[part].tokens.end);
            [(nodes[index].rule, nodes[index].tokens.start)]
                .into_iter()
                .chain(parts(bnf, nodes, index).map(entry))
                .collect()
        };
        let productions =
            |side: usize| (0..trees[side].len()).filter(move |&index| is_production(bnf, &trees[side][index]));
        let keys =
            [0, 1].map(|side| productions(side).map(|index| key(&trees[side], index)).collect::<FxHashSet<Key>>());
        let first = trees[0].iter().zip(&trees[1]).position(|(one, other)| one.rule != other.rule).unwrap_or(1);
        // The step that holds the fork may be in the other tree too, at another place.
        let forks = [0, 1].map(|side| productions_around(bnf, &trees[side], first).next());
        let differing = [0, 1].map(|side| {
            let moved = forks[1 - side].map(|index| key(&trees[1 - side], index));
            let differs = |key: Key| !keys[1 - side].contains(&key) || Some(key) == moved;
            productions(side).filter(|&index| differs(key(&trees[side], index))).chain(forks[side]).collect::<Vec<_>>()
        });
        let ranges = [0, 1].map(|side| (differing[side].iter().min().copied(), differing[side].iter().max().copied()));
        let holds_all = |&root: &usize| {
            (0..2).all(|side| ranges[side].0 >= Some(root) && ranges[side].1 < Some(trees[side][root].end))
                && trees[0][root].tokens == trees[1][root].tokens
        };
        let root = productions_around(bnf, &trees[0], first).find(holds_all).unwrap_or(1);
        let shown = [0, 1].map(|side| {
            let mut shown = std::collections::BTreeSet::from([root]);
            for &index in &differing[side] {
                let _ = productions_around(bnf, &trees[side], index).take_while(|&index| shown.insert(index)).count();
            }
            shown.into_iter().collect()
        });
        Fork { root, shown }
    }

    /// Both derivations from the fork on, each under its title, and beside each line the words it covers.
    pub fn text(
        &self,
        grammar: &Grammar,
        bnf: &Bnf,
        trees: &[Vec<Node>; 2],
        words: &[String],
        titles: [&str; 2],
    ) -> String {
        self.text_of_cuts(grammar, bnf, trees, [words; 2], titles)
    }

    /// The same where each derivation has its own words.
    pub fn text_of_cuts(
        &self,
        grammar: &Grammar,
        bnf: &Bnf,
        trees: &[Vec<Node>; 2],
        words: [&[String]; 2],
        titles: [&str; 2],
    ) -> String {
        let lines = |side: usize, has_numbers: bool| {
            let nodes = &trees[side];
            let line = |&index: &usize| {
                let depth = productions_around(bnf, nodes, index)
                    .take_while(|&outer| outer != self.root)
                    .take(MOST_LINES)
                    .count();
                let mut step = format!("{}{}", "  ".repeat(depth + 1), step(grammar, bnf, nodes, index, MOST_WORDS));
                if has_numbers {
                    let own = parts(bnf, nodes, index).filter(|&part| !is_production(bnf, &nodes[part]));
                    let rules =
                        [index].into_iter().chain(own).filter_map(|part| nodes[part].rule).map(|rule| &bnf[rule]);
                    let numbers = rules.filter(|rule| bnf[rule.left].rules.len() > 1).filter_map(|rule| rule.branch);
                    let numbers: Vec<String> = numbers.map(|branch| (branch + 1).to_string()).collect();
                    step.extend(
                        (!numbers.is_empty()).then(|| format!("  (alternative {})", abridged(&numbers, MOST_WORDS))),
                    );
                }
                vec![step, abridged(&words[side][nodes[index].tokens.clone()], MOST_WORDS)]
            };
            let mut lines: Vec<Vec<String>> = self.shown[side].iter().take(MOST_LINES).map(line).collect();
            lines.extend((self.shown[side].len() > MOST_LINES).then(|| vec!["  …".into()]));
            lines
        };
        let look_alike = lines(0, false) == lines(1, false);
        let rows = [0, 1].map(|side| lines(side, look_alike));
        let table = columns(&rows.concat());
        let mut table: Vec<&str> = table.lines().collect();
        table.insert(rows[0].len(), titles[1]);
        format!("{}\n{}", titles[0], table.join("\n"))
    }
}
