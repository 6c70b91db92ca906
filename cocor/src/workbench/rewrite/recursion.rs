//! Removes left recursion: `A = A x | y` becomes `A = y { x }`.
//!
//! In a cycle of several nonterminals, one is chosen to hold the loop, and the others are put into it
//! where they come first. So they stay as they are, unless they have a cycle of their own.

use super::expose::Opener;
use super::safety::{self, Attempt, Failure};
use super::shape::{self, joined};
use super::work::{Bench, Edit, Work};
use super::{Method, loops};
use crate::generator::analysis::Graph;
use crate::generator::grammar::{Bracket, Choice, Item, ItemKind, NonterminalId, Sequence, Span};

/// Each cycle is removed whole, or left as it is.
pub fn remove(mut work: Work, bench: &mut Bench) -> Work {
    for cycle in work.sets.left_corners(&work.grammar).cycles() {
        if !cycle.iter().any(|&index| work.is_left_recursive[index] && bench.is_in_focus(NonterminalId(index))) {
            continue;
        }
        let cause = head(&work, &cycle);
        let better = remove_cycle(&work, &cycle, cause, bench).or_else(|| {
            let split = split_off_empty(&work, &cycle, cause, bench)?;
            let members = Vec::from_iter(cycle.iter().copied().chain(work.next_id().0..split.next_id().0));
            if cycle_among(&split, &members).is_some() {
                remove_cycle(&split, &members, cause, bench)
            } else {
                Some(split)
            }
        });
        work = better.map_or(work, |better| better.closed(cause));
    }
    work
}

fn remove_cycle(start: &Work, cycle: &[usize], cause: NonterminalId, bench: &mut Bench) -> Option<Work> {
    let mut latest = None::<Work>;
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
        let edit = bench.attempt(work, cause, || unwind(work, id, &inner))?;
        latest = Some(work.with(edit, bench)?);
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

/// It fails if the result would still be left-recursive, because its first part can be empty.
fn unwind(work: &Work, id: NonterminalId, cycle: &[usize]) -> Attempt<Edit> {
    let alternatives = &work.grammar[id].body.alternatives;
    safety::forbid_any(alternatives)?;
    safety::forbid_own_variables(&work.grammar, id)?;
    let mut opener = Opener::new(work, id);
    // A way back through other nonterminals belongs to a wider cycle, whose turn comes later.
    let leads_back = |sequence: &Sequence| {
        let mut is_found = false;
        work.sets.for_each_leftmost(&Choice { alternatives: vec![sequence.clone()] }, &mut |item| {
            is_found |= matches!(item.kind, ItemKind::Call { id, .. } if cycle.contains(&id.0));
        });
        is_found
    };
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
        let opened = match work.sets.is_deletable(&sequence.items[0]) && !work.sets.is_nullable(id) {
            true => past_deletable(&mut opener, &sequence)?,
            false => opener.open(&sequence.items, is_wanted)?,
        };
        pending.extend(opened.into_iter().rev());
    }
    if starts.is_empty() {
        return Err(Failure::Futile);
    }
    let (starts, rounds) = (shape::without_repeats(starts), shape::flattened(shape::without_repeats(rounds)));
    safety::forbid_jumps(&starts)?;
    safety::forbid_jumps(&rounds)?;
    let can_be_empty = starts.iter().any(|start| work.sets.are_deletable(&start.items));
    let is_self = |round: &Sequence| matches!(&round.items[..], [only] if shape::is_call(only, id));
    if can_be_empty && rounds.iter().any(|round| leads_back(round) && !is_self(round)) {
        return Err(Failure::Futile);
    }
    if rounds.iter().any(|round| shape::final_call(round, id).is_some()) {
        return loops::flattened(work, id, starts, rounds);
    }
    let tail = loops::repeated(rounds);
    if let [only] = &starts[..] {
        safety::check_scope(&only.items, &tail)?;
    }
    let body = if tail.is_empty() { starts } else { vec![joined(&[&shape::one_of(starts), &tail])] };
    Ok(Edit::new(Method::Recursion, id, body))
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

/// Each deletable `A` of the cycle becomes `A = [ ASome ]`, where `ASome` matches all that `A` did but
/// the empty text. Recursion that starts with nothing can then no longer hide behind `A`.
fn split_off_empty(work: &Work, cycle: &[usize], cause: NonterminalId, bench: &mut Bench) -> Option<Work> {
    let deletable = cycle.iter().map(|&index| NonterminalId(index)).filter(|&id| work.sets.is_nullable(id));
    let (idle, others): (Vec<_>, Vec<_>) = deletable.partition(|&id| work.sets.first(id).is_empty());
    let body = |id: NonterminalId| &work.grammar[id].body.alternatives;
    let edit = |helpers: Vec<Vec<Sequence>>| {
        let some = |index: usize| joined(&[&[shape::call(NonterminalId(work.next_id().0 + index))]]);
        let optional = |(index, &id)| (id, vec![joined(&[&[shape::nested(Bracket::Option, vec![some(index)])]])]);
        Edit {
            bodies: others
                .iter()
                .enumerate()
                .map(optional)
                .chain(idle.iter().map(|&id| (id, vec![joined(&[])])))
                .collect(),
            helpers: others.iter().zip(helpers).map(|(&id, body)| (id, "Some", body)).collect(),
            ..Edit::new(Method::Recursion, cause, Vec::new())
        }
    };
    bench.attempt(work, cause, || {
        safety::require(!idle.is_empty() || !others.is_empty())?;
        idle.iter().chain(&others).try_for_each(|&id| {
            safety::forbid_own_variables(&work.grammar, id)?;
            safety::check_idle(&work.grammar, &work.sets, body(id))
        })
    })?;
    // While the real bodies are worked out, each is stood in for by one that is not deletable.
    let gap = [Item { kind: ItemKind::Unknown, label: None, span: Span::default() }];
    let stand_in = |&id: &NonterminalId| body(id).iter().map(|sequence| joined(&[&gap, &sequence.items])).collect();
    let scaffold = work.with(edit(others.iter().map(stand_in).collect()), bench)?;
    let filled = others.iter().map(|&id| bench.attempt(work, cause, || Opener::new(&scaffold, id).non_empty(body(id))));
    let filled = filled.collect::<Option<_>>()?;
    work.with(edit(filled), bench)
}
