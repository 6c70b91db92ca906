//! Takes a grammar, and gives its openers, each with its closer: `(` with `)`, and `function` with `end`.
//!
//! An error finds an opener by matching the tokens before it, so a pair counts only if each of the one in a sentence
//! has one of the other. Brackets are known by their spelling. Words are known by where the productions have them.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use crate::generator::analysis::Graph;
use crate::generator::grammar::{Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, TerminalId};

const BRACKETS: [[char; 2]; 4] = [['(', ')'], ['[', ']'], ['{', '}'], ['<', '>']];

/// How many of the words before a closer may be its opener.
const MOST_CANDIDATES: usize = 8;

pub fn find(grammar: &Grammar) -> Vec<[TerminalId; 2]> {
    let mut uses = vec![0; grammar.terminals.len()];
    for production in &grammar.productions {
        production.body.for_each_item(&mut |item| terminal(item).into_iter().for_each(|id| uses[id.0] += 1));
    }
    brackets(grammar, &uses).into_iter().chain(words(grammar, &uses)).collect()
}

fn terminal(item: &Item) -> Option<TerminalId> {
    if let ItemKind::Terminal { id, .. } = item.kind { Some(id) } else { None }
}

/// Whether `item` can be more than one token.
fn is_phrase(item: &Item) -> bool {
    !item.is_marker() && !matches!(item.kind, ItemKind::Terminal { .. } | ItemKind::Condition(_))
}

fn brackets(grammar: &Grammar, uses: &[usize]) -> IndexSet<[TerminalId; 2]> {
    // Which bracket a literal has, and which side of it.
    let bracket = |id: TerminalId| {
        let text = grammar[id].literal()?;
        let mut sides = (0..8).filter(|index| text.contains(BRACKETS[index / 2][index % 2]));
        sides.next().filter(|_| sides.next().is_none()).map(|index| (index / 2, index % 2))
    };
    let (mut pairs, mut paired) = (IndexSet::new(), vec![0; uses.len()]);
    for production in &grammar.productions {
        let mut open: Vec<(TerminalId, usize)> = Vec::new();
        production.body.for_each_item(&mut |item| match terminal(item).and_then(|id| Some((id, bracket(id)?))) {
            Some((id, (shape, 0))) => open.push((id, shape)),
            Some((id, (shape, _))) => {
                let Some(index) = open.iter().rposition(|&(_, other)| other == shape) else { return };
                let (opener, _) = open.remove(index);
                pairs.insert([opener, id]);
                [opener, id].into_iter().for_each(|id| paired[id.0] += 1);
            }
            None => {}
        });
    }
    // A list of comparisons has `<` before `>` too, but with nothing between them.
    let is_angle = |id: TerminalId| bracket(id).is_some_and(|(shape, _)| shape == 3);
    let is_enclosing = |pair: [TerminalId; 2]| !is_angle(pair[0]) || encloses(grammar, pair) == uses[pair[0].0];
    pairs.retain(|&pair| paired[pair[0].0] == uses[pair[0].0] && is_enclosing(pair));
    let plain =
        |c: char| grammar.terminals().find(|(_, token)| token.literal().is_some_and(|text| text.chars().eq([c])));
    pairs.extend(BRACKETS[..3].iter().filter_map(|&[open, close]| Some([plain(open)?.0, plain(close)?.0])));
    pairs
}

/// How many sequences have both of `pair`.
fn encloses(grammar: &Grammar, pair: [TerminalId; 2]) -> usize {
    let mut count = 0;
    let mut note = |choice: &Choice| {
        let has = |items: &[Item], id| items.iter().any(|item| terminal(item) == Some(id));
        count += choice.alternatives.iter().filter(|sequence| pair.iter().all(|&id| has(&sequence.items, id))).count();
    };
    for production in &grammar.productions {
        note(&production.body);
        production.body.for_each_item(&mut |item| {
            if let ItemKind::Nested(_, inner) = &item.kind {
                note(inner);
            }
        });
    }
    count
}

/// A place where a word or a nonterminal stands.
#[derive(Clone)]
struct Site {
    /// The words that must have come before it in its production, each with its offset in the grammar.
    before: Vec<(TerminalId, usize)>,
    owner: NonterminalId,
    /// Whether only tokens come after it, and something else before it.
    is_last: bool,
    /// Whether what is before it can have its production again.
    nests: bool,
}

struct Sites<'g> {
    grammar: &'g Grammar,
    /// For each production, the number of its cycle of calls.
    components: Vec<usize>,
    words: IndexMap<TerminalId, Vec<Site>>,
    calls: HashMap<NonterminalId, Vec<Site>>,
}

impl Sites<'_> {
    /// `site` is that of the start of `choice`, and `has_body` tells whether more than tokens are before that.
    fn note(&mut self, choice: &Choice, site: &Site, has_body: bool) {
        for sequence in &choice.alternatives {
            let (mut here, mut has_body) = (site.clone(), has_body);
            let tail = sequence.items.iter().rposition(is_phrase);
            for (index, item) in sequence.items.iter().enumerate() {
                here.is_last = site.is_last && Some(index) >= tail;
                match &item.kind {
                    ItemKind::Terminal { id, .. } if self.grammar[*id].literal().is_some_and(is_word) => {
                        self.words
                            .entry(*id)
                            .or_default()
                            .push(Site { is_last: here.is_last && has_body, ..here.clone() });
                        here.before.extend((here.before.len() < MOST_CANDIDATES).then_some((*id, item.span.start)));
                    }
                    ItemKind::Call { id, .. } => {
                        self.calls.entry(*id).or_default().push(here.clone());
                        here.nests |= self.components[id.0] == self.components[site.owner.0];
                    }
                    ItemKind::Nested(bracket, inner) => {
                        // What may be left out closes nothing from outside.
                        let alone = Site { before: Vec::new(), is_last: true, nests: false, ..here };
                        let has_text = |item: &Item| is_phrase(item) || terminal(item).is_some();
                        let is_group = *bracket == Bracket::Group
                            && inner.alternatives.iter().all(|sequence| sequence.items.iter().any(has_text));
                        self.note(inner, if is_group { &here } else { &alone }, has_body && is_group);
                        let is_own =
                            |&(id, _): &(NonterminalId, _)| self.components[id.0] == self.components[site.owner.0];
                        here.nests |= inner.calls().iter().any(is_own);
                    }
                    _ => {}
                }
                has_body |= is_phrase(item);
            }
        }
    }
}

fn is_word(text: &str) -> bool {
    text.contains(char::is_alphabetic) && !text.contains(BRACKETS.as_flattened())
}

fn words(grammar: &Grammar, uses: &[usize]) -> Vec<[TerminalId; 2]> {
    let mut components = vec![0; grammar.productions.len()];
    for (number, component) in Graph::of_calls(grammar).components().into_iter().enumerate() {
        component.into_iter().for_each(|index| components[index] = number);
    }
    let mut sites = Sites { grammar, components, words: IndexMap::new(), calls: HashMap::new() };
    for (owner, production) in grammar.productions() {
        sites.note(&production.body, &Site { before: Vec::new(), owner, is_last: true, nests: false }, false);
    }
    let mut closers =
        Vec::from_iter(sites.words.iter().filter(|(_, own)| own.iter().any(|site| site.is_last || site.nests)));
    closers.sort_by_key(|(_, own)| !own.iter().any(|site| site.is_last));
    let (mut pairs, mut taken) = (Vec::new(), HashSet::new());
    for (&closer, own) in closers {
        // A closer with no word before it takes its opener from each use of its production.
        let places = own.iter().flat_map(|site| match sites.calls.get(&site.owner) {
            Some(calls) if site.before.is_empty() && grammar[site.owner].body.alternatives.len() == 1 => &calls[..],
            _ => std::slice::from_ref(site),
        });
        let is_free = |id: TerminalId| id != closer && !taken.contains(&id);
        let openers = cover(&Vec::from_iter(places), uses, is_free).filter(|_| !taken.contains(&closer));
        for opener in openers.into_iter().flatten() {
            taken.extend([opener, closer]);
            pairs.push([opener, closer]);
        }
    }
    pairs
}

/// Words of which each of `sites` has exactly one before it, and that come nowhere else.
fn cover(sites: &[&Site], uses: &[usize], is_free: impl Fn(TerminalId) -> bool) -> Option<Vec<TerminalId>> {
    let mut places = HashMap::<TerminalId, (HashSet<usize>, Vec<usize>)>::new();
    for (index, &(id, offset)) in
        sites.iter().enumerate().flat_map(|(index, site)| site.before.iter().map(move |word| (index, word)))
    {
        let (offsets, indices) = places.entry(id).or_default();
        offsets.insert(offset);
        indices.push(index);
    }
    places.retain(|&id, (offsets, indices)| {
        offsets.len() == uses[id.0] && is_free(id) && indices.windows(2).all(|pair| pair[0] != pair[1])
    });
    let candidates = |index: usize| sites[index].before.iter().map(|&(id, _)| id).filter(|id| places.contains_key(id));
    let (mut order, mut is_covered, mut chosen) =
        (Vec::from_iter(0..sites.len()), vec![false; sites.len()], Vec::new());
    order.sort_by_key(|&index| candidates(index).count());
    for index in order {
        if !is_covered[index] {
            let opener = candidates(index).find(|id| places[id].1.iter().all(|&other| !is_covered[other]))?;
            places[&opener].1.iter().for_each(|&other| is_covered[other] = true);
            chosen.push(opener);
        }
    }
    Some(chosen)
}
