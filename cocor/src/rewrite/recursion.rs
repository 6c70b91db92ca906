//! Removes left recursion: `A = A x | y` becomes `A = y { x }`.
//!
//! In a cycle of several nonterminals, one is chosen to hold the loop, and the others are put into it
//! where they come first. So they stay as they are, unless they have a cycle of their own.

use super::expose::Opener;
use super::safety::{self, Attempt, Failure};
use super::shape::{self, joined};
use super::work::{Bench, Edit, Work};
use super::{Method, loops};
use crate::analysis::Graph;
use crate::grammar::{Bracket, NonterminalId, Sequence};

/// Each cycle is removed whole, or left as it is.
pub fn remove(mut work: Work, bench: &mut Bench) -> Work {
    for cycle in work.sets.left_corners(&work.grammar).cycles() {
        if !cycle.iter().any(|&index| work.is_left_recursive[index]) {
            continue;
        }
        if let Some(better) = remove_cycle(&work, &cycle, bench) {
            work = better.closed(head(&work, &cycle));
        }
    }
    work
}

fn remove_cycle(start: &Work, cycle: &[usize], bench: &mut Bench) -> Option<Work> {
    let (cause, mut latest) = (head(start, cycle), None::<Work>);
    for _ in 0..4 * cycle.len() + 4 {
        let work = latest.as_ref().unwrap_or(start);
        let members: Vec<usize> = cycle.iter().copied().chain(start.next_id().0..work.next_id().0).collect();
        let Some(mut inner) = cycle_among(work, &members) else { return latest };
        let id = loop {
            let id = head(work, &inner);
            match cycle_among(work, &Vec::from_iter(inner.iter().copied().filter(|&index| index != id.0))) {
                Some(smaller) => inner = smaller,
                None => break id,
            }
        };
        latest = Some(match bench.attempt(cause, || unwind(work, id, &inner))? {
            Some(edit) => work.with(edit, bench)?,
            None => split_off_empty(work, id, bench)?,
        });
    }
    None
}

fn cycle_among(work: &Work, members: &[usize]) -> Option<Vec<usize>> {
    let (all, mut graph) = (work.sets.left_corners(&work.grammar), Graph::new(work.next_id().0));
    for &from in members {
        all.edges(from).filter(|(to, _)| members.contains(to)).for_each(|(to, _)| graph.add_edge(from, to, ()));
    }
    graph.cycles().into_iter().next()
}

/// The member that is entered from outside, and if possible one that is not deletable.
fn head(work: &Work, cycle: &[usize]) -> NonterminalId {
    let outside = work.grammar.productions().filter(|(id, _)| !cycle.contains(&id.0));
    let entries: Vec<NonterminalId> = outside
        .flat_map(|(_, production)| production.body.calls())
        .map(|(id, _)| id)
        .chain(work.grammar.goal)
        .collect();
    let members = cycle.iter().map(|&index| NonterminalId(index));
    members.min_by_key(|id| (work.sets.is_nullable(*id), !entries.contains(id))).unwrap_or(NonterminalId(0))
}

/// `None` if the result would still be left-recursive, because its first part can be empty.
fn unwind(work: &Work, id: NonterminalId, cycle: &[usize]) -> Attempt<Option<Edit>> {
    let alternatives = &work.grammar[id].body.alternatives;
    safety::forbid_any(alternatives)?;
    safety::forbid_own_variables(&work.grammar, id)?;
    let (mut opener, probe) = (Opener::new(work, id), Opener::new(work, id));
    let leads_back = |sequence: &Sequence| probe.can_begin_with(&sequence.items, |found| cycle.contains(&found.0));
    let (mut starts, mut rounds, mut pending): (_, _, Vec<Sequence>) =
        (Vec::new(), Vec::new(), alternatives.iter().rev().cloned().collect());
    while let Some(sequence) = pending.pop() {
        if !leads_back(&sequence) {
            starts.push(sequence);
            continue;
        }
        safety::forbid_resolvers(std::slice::from_ref(&sequence))?;
        if shape::is_call(&sequence.items[0], id) {
            rounds.extend((sequence.items.len() > 1).then(|| joined(&[&sequence.items[1..]])));
            continue;
        }
        let is_wanted = |inner: &Sequence| leads_back(inner) || work.sets.are_deletable(&inner.items);
        let opened = match work.sets.is_deletable(&sequence.items[0]) && !leads_back(&joined(&[&sequence.items[..1]])) {
            true => past_deletable(&mut opener, &sequence)?,
            false => opener.open(&sequence.items, is_wanted)?,
        };
        pending.extend(opened.into_iter().rev());
    }
    if starts.is_empty() {
        return Err(Failure::Futile);
    }
    let (starts, rounds) = (shape::without_repeats(starts), shape::flattened(shape::without_repeats(rounds)));
    let can_be_empty = starts.iter().any(|start| work.sets.are_deletable(&start.items));
    let is_self = |round: &Sequence| matches!(&round.items[..], [only] if shape::is_call(only, id));
    if can_be_empty && rounds.iter().any(|round| leads_back(round) && !is_self(round)) {
        return Ok(None);
    }
    let ends_with_self = |round: &Sequence| round.items.last().is_some_and(|last| shape::is_call(last, id));
    if rounds.iter().any(ends_with_self) {
        match loops::flattened(work, id, starts.clone(), rounds.clone()) {
            Err(_) if !can_be_empty => {}
            outcome => return outcome.map(Some),
        }
    }
    let tail = loops::repeated(rounds);
    if let [only] = &starts[..] {
        safety::check_scope(&only.items, &tail)?;
    }
    let body = if tail.is_empty() { starts } else { vec![joined(&[&shape::one_of(starts), &tail])] };
    Ok(Some(Edit::new(Method::Recursion, id, body)))
}

/// Alternatives for `sequence`, in which its deletable head is either not empty or not there.
fn past_deletable(opener: &mut Opener, sequence: &Sequence) -> Attempt<Vec<Sequence>> {
    let (head, tail) = sequence.items.split_at(1);
    if head[0].is_marker() {
        return opener.open(&sequence.items, |_| true);
    }
    let filled = opener.non_empty(&[joined(&[head])])?;
    filled.iter().try_for_each(|one| safety::check_scope(&one.items, tail))?;
    Ok((!filled.is_empty())
        .then(|| joined(&[&shape::one_of(filled), tail]))
        .into_iter()
        .chain([joined(&[tail])])
        .collect())
}

/// `A = …` becomes `A = [ ASome ]`, where `ASome` matches all that `A` did but the empty text.
fn split_off_empty(work: &Work, id: NonterminalId, bench: &mut Bench) -> Option<Work> {
    let (some, body) = (work.next_id(), work.grammar[id].body.alternatives.clone());
    let optional = shape::nested(Bracket::Option, vec![shape::sequence(vec![shape::call(some)])]);
    let edit = |body| Edit {
        helpers: vec![(id, "Some", body)],
        ..Edit::new(Method::Recursion, id, vec![shape::sequence(vec![optional.clone()])])
    };
    // While the real body is worked out, a stand-in that is not deletable takes its place.
    let stand_in =
        shape::sequence(vec![crate::grammar::Item { kind: crate::grammar::ItemKind::Unknown, ..shape::call(some) }]);
    let keeps_others = Vec::from_iter(body.iter().map(|sequence| joined(&[&stand_in.items, &sequence.items])));
    let scaffold = work.with(edit(keeps_others), bench)?;
    let filled = bench.attempt(id, || Opener::new(&scaffold, id).non_empty(&body))?;
    work.with(edit(filled), bench)
}
