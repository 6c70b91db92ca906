//! Makes the nonterminals that rewriting has added as few and as plain as they can be.

use super::shape::{self, joined};
use super::work::{Bench, Edit, Work};
use super::{Method, loops};
use crate::generator::grammar::{Bracket, ItemKind, NonterminalId, Sequence};

pub fn tidy(mut work: Work, bench: &mut Bench) -> Work {
    for helper in (bench.originals..work.next_id().0).rev().map(NonterminalId) {
        for step in [as_loop, as_option, dissolve] {
            let tidier = step(&work, helper).filter(|_| work.is_kept[helper.0]).and_then(|edit| work.with(edit, bench));
            if let Some(tidier) = tidier.filter(|tidier| tidier.conflicts.len() <= work.conflicts.len()) {
                work = tidier;
            }
        }
    }
    work
}

fn uses(alternatives: &[Sequence], id: NonterminalId) -> usize {
    let mut count = 0;
    alternatives.iter().for_each(|sequence| {
        shape::for_each_item(&sequence.items, &mut |item| count += usize::from(shape::is_call(item, id)))
    });
    count
}

/// `H = p ( x H | y )` becomes `H = p { x p } y`.
fn as_loop(work: &Work, helper: NonterminalId) -> Option<Edit> {
    let alternatives = &work.grammar[helper].body.alternatives;
    let (prefix, inner) = match &alternatives[..] {
        [only] => match only.items.split_last().map(|(last, prefix)| (&last.kind, prefix))? {
            (ItemKind::Nested(Bracket::Group, inner), prefix) => (prefix, inner.alternatives.clone()),
            (ItemKind::Nested(Bracket::Option, inner), prefix) => {
                (prefix, [&inner.alternatives[..], &[joined(&[])]].concat())
            }
            _ => return None,
        },
        _ => (&[][..], alternatives.clone()),
    };
    let goes_round = |sequence: &Sequence| sequence.items.last().is_some_and(|last| shape::is_call(last, helper));
    let (rounds, exits): (Vec<_>, Vec<_>) = inner.into_iter().partition(goes_round);
    let rounds = Vec::from_iter(rounds.iter().map(|round| joined(&[&round.items[..round.items.len() - 1], prefix])));
    let is_possible = !rounds.is_empty() && !exits.is_empty();
    let body = vec![joined(&[prefix, &loops::repeated(rounds), &shape::one_of(exits)])];
    (is_possible && uses(&body, helper) == 0).then(|| Edit::new(Method::Rotate, helper, body))
}

/// `H = x | ` becomes `H = [ x ]`.
fn as_option(work: &Work, helper: NonterminalId) -> Option<Edit> {
    let alternatives = &work.grammar[helper].body.alternatives;
    let body = vec![joined(&[&shape::one_of(alternatives.clone())])];
    alternatives.iter().any(shape::is_empty).then(|| Edit::new(Method::Simplify, helper, body))
}

/// Puts a helper in the place of its only use. One that calls itself can only be all of its user.
fn dissolve(work: &Work, helper: NonterminalId) -> Option<Edit> {
    let mut users = work
        .grammar
        .productions()
        .filter(|&(id, production)| id != helper && uses(&production.body.alternatives, helper) > 0);
    let ((user, production), None) = (users.next()?, users.next()) else { return None };
    let (mut body, mut inlined) =
        (production.body.alternatives.clone(), work.grammar[helper].body.alternatives.clone());
    let is_whole = shape::size(&body) == 2
        && production.attributes.is_none()
        && production.locals.is_none()
        && body[0].resolver.is_none();
    if is_whole {
        shape::replace_items(&mut inlined, &mut |item| shape::is_call(item, helper).then(|| vec![shape::call(user)]));
        return Some(Edit::new(Method::Inline, user, inlined));
    }
    if uses(&inlined, helper) > 0 || uses(&body, helper) > 1 {
        return None;
    }
    shape::replace_items(&mut body, &mut |item| shape::is_call(item, helper).then(|| shape::one_of(inlined.clone())));
    Some(Edit::new(Method::Inline, user, shape::flattened(body)))
}
