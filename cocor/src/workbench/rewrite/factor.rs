//! Left factoring. Heads are opened until rival alternatives begin alike, and then what they share is
//! taken out, at one depth after another. A choice that comes up again becomes a nonterminal.

use super::expose::Opener;
use super::safety::{self, Attempt, Failure, obstacle};
use super::shape::{self, joined};
use super::work::Work;
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{Bracket, Item, ItemKind, NonterminalId, Sequence};

/// How deeply new brackets may nest.
const DEEPEST: usize = 8;

pub struct Factoring<'a> {
    pub opener: Opener<'a>,
    /// The choices being factored, from the outside in, each with the index of its helper if it has one.
    enclosing: Vec<(Vec<Sequence>, Option<usize>)>,
    pub helpers: Vec<Vec<Sequence>>,
}

/// An alternative, and for one that has been factored, the ways in which it goes on.
struct Branch {
    sequence: Sequence,
    rests: Vec<Sequence>,
}

impl Branch {
    fn whole(&self) -> Sequence {
        match self.rests.is_empty() {
            true => self.sequence.clone(),
            false => joined(&[&self.sequence.items, &[shape::nested(Bracket::Group, self.rests.clone())]]),
        }
    }

    /// The ways in which it goes on after its first `length` items.
    fn after(&self, length: usize) -> Vec<Sequence> {
        shape::flattened(vec![joined(&[&self.whole().items[length..]])])
    }
}

impl<'a> Factoring<'a> {
    pub fn new(work: &'a Work, owner: NonterminalId) -> Factoring<'a> {
        Factoring { opener: Opener::new(work, owner), enclosing: Vec::new(), helpers: Vec::new() }
    }

    /// With `only`, rivals that share none of those tokens are left as they are.
    pub fn choice(&mut self, alternatives: Vec<Sequence>, only: Option<&TerminalSet>) -> Attempt<Vec<Sequence>> {
        let alternatives = shape::without_repeats(alternatives);
        let is_again = |(earlier, _): &(Vec<Sequence>, _)| {
            shape::are_among(earlier, &alternatives) && shape::are_among(&alternatives, earlier)
        };
        if let Some(depth) = self.enclosing.iter().position(is_again) {
            safety::forbid_code(&alternatives, "this would have to move to a new production")?;
            let index = *self.enclosing[depth].1.get_or_insert(self.helpers.len());
            self.helpers.resize(self.helpers.len().max(index + 1), Vec::new());
            return Ok(self.helper_call(index));
        }
        if self.enclosing.len() > DEEPEST {
            return Err(Failure::Futile);
        }
        self.enclosing.push((alternatives.clone(), None));
        let mut factored = Vec::new();
        for Branch { sequence, rests } in self.branches(alternatives, only)? {
            factored.push(match rests.is_empty() {
                true => sequence,
                false => joined(&[&sequence.items, &sharing_ends(self.choice(rests, None)?)]),
            });
        }
        // A conflict that is left goes to the first alternative, and an empty one would always win it.
        if factored.iter().all(|alternative| alternative.resolver.is_none()) {
            factored.sort_by_key(|alternative| self.is_deletable(alternative));
        }
        let factored = shape::with_empty_last(factored);
        let Some((_, Some(index))) = self.enclosing.pop() else { return Ok(factored) };
        self.helpers[index] = factored;
        Ok(self.helper_call(index))
    }

    /// One that calls a new helper is taken not to be, as the sets know nothing of that.
    fn is_deletable(&self, alternative: &Sequence) -> bool {
        let (work, mut is_known) = (self.opener.work, true);
        shape::for_each_item(&alternative.items, &mut |item| {
            is_known &= !matches!(item.kind, ItemKind::Call { id, .. } if id >= work.next_id());
        });
        is_known && work.sets.are_deletable(&alternative.items)
    }

    fn helper_call(&self, index: usize) -> Vec<Sequence> {
        vec![shape::sequence(vec![shape::call(NonterminalId(self.opener.work.next_id().0 + index))])]
    }

    fn branches(&mut self, alternatives: Vec<Sequence>, only: Option<&TerminalSet>) -> Attempt<Vec<Branch>> {
        let sets = &self.opener.work.sets;
        let plain = |sequence| Branch { sequence, rests: Vec::new() };
        let mut branches: Vec<Branch> = alternatives.into_iter().map(plain).collect();
        while let Some((first, second, shared)) = self.rivals(&branches, only) {
            let size =
                |branch: &Branch| shape::size(std::slice::from_ref(&branch.sequence)) + shape::size(&branch.rests);
            self.opener.work.copied.update(|copied| copied + branches.iter().map(size).sum::<usize>());
            let heads = [first, second].map(|index| branches[index].whole().items);
            let passed = branches.iter().filter(|branch| branch.sequence.resolver.is_some());
            let passed: Vec<Sequence> = passed
                .map(Branch::whole)
                .filter(|guarded| heads.iter().any(|items| sets.first_of(items).meets(&sets.first_of(&guarded.items))))
                .collect();
            safety::forbid_resolvers(&passed)?;
            let length = shape::shared_prefix(&branches[first].sequence.items, &branches[second].sequence.items);
            if length > 0 || heads.iter().all(Vec::is_empty) {
                let later = branches.remove(second);
                let rests = [branches[first].after(length), later.after(length)].concat();
                branches[first] = Branch { sequence: joined(&[&heads[0][..length]]), rests };
                if length == 0 {
                    branches[first].rests.clear();
                }
                continue;
            }
            let side = self.side_to_open(&heads)?;
            let is_wanted =
                |inner: &Sequence| sets.first_of(&inner.items).meets(&shared) || sets.are_deletable(&inner.items);
            let opened = self.opener.open(&heads[side], is_wanted)?;
            let index = [first, second][side];
            branches.splice(index..=index, opened.into_iter().map(plain));
        }
        Ok(branches)
    }

    /// Two branches that can start with the same tokens, or can both be empty.
    fn rivals(&self, branches: &[Branch], only: Option<&TerminalSet>) -> Option<(usize, usize, TerminalSet)> {
        let sets = &self.opener.work.sets;
        let start = |branch: &Branch| {
            let Sequence { resolver, items, .. } = branch.whole();
            if resolver.is_some() { (sets.none(), false) } else { (sets.first_of(&items), sets.are_deletable(&items)) }
        };
        let starts: Vec<(TerminalSet, bool)> = branches.iter().map(start).collect();
        let mut pairs = (0..starts.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs.find_map(|(first, second)| {
            let shared =
                starts[first].0.meets(&starts[second].0).then(|| starts[first].0.intersection(&starts[second].0));
            let shared = shared.filter(|shared| only.is_none_or(|only| only.meets(shared)));
            Some((first, second, shared.or_else(|| (starts[first].1 && starts[second].1).then(|| sets.none()))?))
        })
    }

    /// What may contain the other's head is opened first, and a loop last, as it never goes away.
    fn side_to_open(&self, heads: &[Vec<Item>; 2]) -> Attempt<usize> {
        let kinds = [0, 1].map(|side| heads[side].first().map(|item| &item.kind));
        if let [Some(ItemKind::Call { id, .. }), Some(ItemKind::Call { id: other, attributes: Some(code), .. })] = kinds
            && id == other
        {
            return obstacle(code.span, "these attributes differ from those in the other alternative");
        }
        let urgency = |side: usize| match (kinds[side], kinds[1 - side]) {
            (Some(ItemKind::Action(_) | ItemKind::Sync), _) => 5,
            (Some(_), Some(ItemKind::Call { id, .. }))
                if self.opener.can_begin_with(&heads[side], |found| found == *id) =>
            {
                4
            }
            (Some(ItemKind::Call { .. }), _) => 3,
            (Some(ItemKind::Nested(Bracket::Repeat, _)), _) => 1,
            (Some(ItemKind::Nested(..)), _) => 2,
            _ => 0,
        };
        Ok(usize::from(urgency(1) > urgency(0)))
    }
}

/// Items that match one of `alternatives`. An end that they share is written once.
pub fn sharing_ends(mut alternatives: Vec<Sequence>) -> Vec<Item> {
    // Equal code may speak of different variables, unless it is a copy that opening has made.
    let is_shared = |item: &Item, last: &Item| {
        shape::same(item, last) && (item.span == last.span || safety::host_code(std::slice::from_ref(last)).is_empty())
    };
    let mut end = Vec::new();
    while let [first, others @ ..] = &alternatives[..]
        && let Some(last) = first.items.last().filter(|_| !others.is_empty())
        && others.iter().all(|other| other.items.last().is_some_and(|item| is_shared(item, last)))
        && alternatives
            .iter()
            .all(|one| safety::check_scope(&one.items[..one.items.len() - 1], std::slice::from_ref(last)).is_ok())
    {
        end.insert(0, last.clone());
        alternatives.iter_mut().for_each(|alternative| _ = alternative.items.pop());
    }
    [shape::one_of(alternatives), end].concat()
}
