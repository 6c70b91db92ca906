//! The steps that are tried on a conflict, from the plainest to the boldest.

use super::expose::Opener;
use super::factor::{Factoring, sharing_ends};
use super::safety::{self, Attempt, Failure, require};
use super::shape::{self, alternatives_at, joined};
use super::work::{Edit, Work};
use super::{Method, loops};
use crate::generator::analysis::{Conflict, ConflictKind, TerminalSet};
use crate::generator::grammar::{Bracket, Choice, Item, ItemKind, NonterminalId, Sequence};

/// Through how many callers a conflict is followed to where its token comes from.
const MOST_CALLERS: usize = 3;

pub const ALL: [fn(&Work, &Conflict) -> Attempt<Edit>; 10] =
    [factor, drop_empty, absorb, rotate, unfold, loops::flatten_conflict, sink, lift, loop_to_helper, reorder];

/// A copy of a production, and the way to the decision of a conflict in it.
struct Site {
    id: NonterminalId,
    body: Vec<Sequence>,
    path: Vec<(usize, usize)>,
}

impl Site {
    fn of(work: &Work, conflict: &Conflict) -> Attempt<Site> {
        fn paths(choice: &Choice, path: &mut Vec<(usize, usize)>, found: &mut Vec<Vec<(usize, usize)>>) {
            found.push(path.clone());
            for (alternative, sequence) in choice.alternatives.iter().enumerate() {
                for (index, item) in sequence.items.iter().enumerate().rev() {
                    if let ItemKind::Nested(_, inner) = &item.kind {
                        path.push((alternative, index));
                        paths(inner, path, found);
                        path.pop();
                    }
                }
            }
        }
        let (body, mut found) = (&work.grammar[conflict.nonterminal].body, Vec::new());
        safety::forbid_any(&body.alternatives)?;
        paths(body, &mut Vec::new(), &mut found);
        Ok(Site {
            id: conflict.nonterminal,
            body: body.alternatives.clone(),
            path: found.swap_remove(conflict.decision),
        })
    }

    /// The items around the brackets at `depth` of the path, and the index of those brackets.
    fn around(&mut self, depth: usize) -> Attempt<(&mut Vec<Item>, usize)> {
        let (&(alternative, index), outer) = self.path[..depth].split_last().ok_or(Failure::Futile)?;
        Ok((&mut alternatives_at(&mut self.body, outer)[alternative].items, index))
    }

    fn innermost(&mut self) -> Attempt<(&mut Vec<Item>, usize)> {
        self.around(self.path.len())
    }

    /// The depth of the innermost brackets that one of `terminals` can follow, from their own tail or
    /// as their next round. 0 if the tokens come only from outside the production.
    fn source(&mut self, work: &Work, terminals: &TerminalSet) -> usize {
        let innermost = self.path.len();
        let gives = |&depth: &usize| {
            self.around(depth).is_ok_and(|(items, index)| {
                let is_outer_loop =
                    depth < innermost && matches!(items[index].kind, ItemKind::Nested(Bracket::Repeat, _));
                work.sets.first_of(&items[index + usize::from(!is_outer_loop)..]).meets(terminals)
            })
        };
        (1..=innermost).rev().find(gives).unwrap_or(0)
    }

    fn edit(self, method: Method) -> Edit {
        Edit::new(method, self.id, self.body)
    }

    fn factored(self, factoring: Factoring) -> Edit {
        let helpers = factoring.helpers.into_iter().map(|body| (self.id, "Rest", body)).collect();
        Edit { helpers, ..self.edit(Method::Factor) }
    }
}

/// Whether the conflict is between a part that may be left out and what follows it.
fn is_by_follow(conflict: &Conflict) -> bool {
    matches!(
        conflict.kind,
        ConflictKind::Deletable(_) | ConflictKind::Alternatives { by_follow: [true, false] | [false, true], .. }
    )
}

/// `a b | a c` becomes `a ( b | c )`.
fn factor(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    require(matches!(conflict.kind, ConflictKind::Alternatives { .. }) && !is_by_follow(conflict))?;
    let (mut site, mut factoring) = (Site::of(work, conflict)?, Factoring::new(work, conflict.nonterminal));
    let alternatives = alternatives_at(&mut site.body, &site.path);
    let count = alternatives.len();
    *alternatives = factoring.choice(std::mem::take(alternatives), Some(&conflict.terminals))?;
    let is_plain = factoring.opener.openings == 0 && alternatives.len() < count;
    if let Ok((items, index)) = site.innermost()
        && let ItemKind::Nested(Bracket::Group, inner) = &items[index].kind
        && let [Sequence { resolver: None, items: only, .. }] = &inner.alternatives[..]
        && safety::check_scope(only, &items[index + 1..]).is_ok()
    {
        let only = only.clone();
        items.splice(index..=index, only);
    }
    Ok(Edit { is_plain, ..site.factored(factoring) })
}

/// ` | a` becomes `a | `. The conflict stays, but the parser can then take `a` at all.
fn reorder(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    let ConflictKind::Alternatives { by_follow: [true, false], branches: [empty, _], .. } = conflict.kind else {
        return Err(Failure::Futile);
    };
    let mut site = Site::of(work, conflict)?;
    let alternatives = alternatives_at(&mut site.body, &site.path);
    safety::forbid_resolvers(alternatives)?;
    require(alternatives.iter().filter(|sequence| work.sets.are_deletable(&sequence.items)).count() == 1)?;
    alternatives[empty..].rotate_left(1);
    Ok(Edit { is_plain: true, ..site.edit(Method::Reorder) })
}

/// `[ [ a ] ]` becomes `[ a ]`, and `{ [ a ] [ b ] }` becomes `{ a | b }`.
fn drop_empty(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    let ConflictKind::DeletableContents(bracket) = conflict.kind else { return Err(Failure::Futile) };
    let mut site = Site::of(work, conflict)?;
    let inner = alternatives_at(&mut site.body, &site.path).clone();
    let (items, index) = site.innermost()?;
    let replacement = if bracket == Bracket::Repeat {
        loops::repeated(Opener::new(work, conflict.nonterminal).rounds(&inner)?)
    } else {
        safety::check_idle(&work.grammar, &work.sets, &inner)?;
        inner.iter().try_for_each(|sequence| safety::check_scope(&sequence.items, &items[index + 1..]))?;
        shape::one_of(inner)
    };
    items.splice(index..=index, replacement);
    Ok(site.edit(Method::Simplify))
}

/// `{ a } [ a ]` becomes `{ a }`, and so does `{ a { a } }`.
fn absorb(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    require(matches!(conflict.kind, ConflictKind::Deletable(_)))?;
    let mut site = Site::of(work, conflict)?;
    let depth = site.path.len();
    let outer = site.around(depth - 1).ok().map(|(items, index)| items[index].clone());
    let (items, index) = site.innermost()?;
    let neighbour = items.get(index + 1).or(outer.as_ref()).ok_or(Failure::Futile)?;
    let is_last = index + 1 == items.len();
    let spare = match () {
        _ if loops::covers(neighbour, &items[index]) => index,
        _ if !is_last && loops::covers(&items[index], neighbour) => index + 1,
        _ => return Err(Failure::Futile),
    };
    items.remove(spare);
    Ok(site.edit(Method::Simplify))
}

/// `{ a b } a` becomes `a { b a }`.
fn rotate(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    require(matches!(conflict.kind, ConflictKind::Deletable(Bracket::Repeat)))?;
    let (mut site, mut opener) = (Site::of(work, conflict)?, Opener::new(work, conflict.nonterminal));
    let (items, index) = site.innermost()?;
    let rotated = loops::rotated(&mut opener, &items[index..])?;
    items.splice(index.., rotated);
    Ok(site.edit(Method::Rotate))
}

/// `[ a b ] a` becomes `a [ b a ]`, by way of `a b a | a`.
fn unfold(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    let (mut site, mut factoring) = (Site::of(work, conflict)?, Factoring::new(work, conflict.nonterminal));
    require(is_by_follow(conflict) && site.source(work, &conflict.terminals) == site.path.len())?;
    let (items, index) = site.innermost()?;
    require(!matches!(items[index].kind, ItemKind::Nested(Bracket::Repeat, _)))?;
    let is_wanted = |inner: &Sequence| {
        work.sets.first_of(&inner.items).meets(&conflict.terminals) || work.sets.are_deletable(&inner.items)
    };
    let opened = factoring.opener.open(&items[index..], is_wanted)?;
    items.splice(index.., sharing_ends(factoring.choice(opened, None)?));
    Ok(site.factored(factoring))
}

/// `( a [ b ] | c ) b` becomes `a [ b ] b | c b`, which brings the rivals together.
fn sink(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    let mut site = Site::of(work, conflict)?;
    let source = site.source(work, &conflict.terminals);
    require(is_by_follow(conflict) && (1..site.path.len()).contains(&source))?;
    for depth in source..site.path.len() {
        let (items, index) = site.around(depth)?;
        let tail = items.split_off(index + 1);
        let ItemKind::Nested(bracket @ (Bracket::Group | Bracket::Option), inner) = &mut items[index].kind else {
            return Err(Failure::Futile);
        };
        safety::forbid_resolvers(&inner.alternatives)?;
        for alternative in &mut inner.alternatives {
            safety::check_scope(&alternative.items, &tail)?;
            alternative.items.extend(tail.iter().cloned());
        }
        if *bracket == Bracket::Option && !tail.is_empty() {
            *bracket = Bracket::Group;
            inner.alternatives.push(shape::sequence(tail));
        }
    }
    Ok(site.edit(Method::Factor))
}

/// Puts a production in the place of each call that one of the conflict's tokens can follow.
fn lift(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    let Work { grammar, sets, .. } = work;
    require(is_by_follow(conflict) && sets.follow(conflict.nonterminal).meets(&conflict.terminals))?;
    let mut edit = Edit { bodies: Vec::new(), ..Edit::new(Method::Inline, conflict.nonterminal, Vec::new()) };
    let mut pending = vec![(conflict.nonterminal, grammar[conflict.nonterminal].body.alternatives.clone())];
    while let Some((callee, inlined)) = pending.pop() {
        for (caller, production) in grammar.productions() {
            let calls_followed_by = |after: &TerminalSet| {
                let mut spans = Vec::new();
                sets.walk(&production.body, after, &mut |item, after| {
                    spans.extend(
                        (shape::is_call(item, callee) && after.meets(&conflict.terminals)).then_some(item.span),
                    );
                });
                spans
            };
            if !production.body.calls().iter().any(|&(id, _)| id == callee) {
                continue;
            }
            let calls = calls_followed_by(sets.follow(caller));
            if calls.is_empty() {
                continue;
            }
            let is_new = caller != conflict.nonterminal && edit.bodies.iter().all(|(id, _)| *id != caller);
            require(is_new && edit.bodies.len() < MOST_CALLERS)?;
            work.check_inlining(callee, caller)?;
            safety::forbid_any(&production.body.alternatives)?;
            let mut body = production.body.alternatives.clone();
            shape::replace_items(&mut body, &mut |item| {
                (shape::is_call(item, callee) && calls.contains(&item.span)).then(|| shape::one_of(inlined.clone()))
            });
            let body = shape::flattened(body);
            if calls_followed_by(&sets.none()).len() < calls.len() {
                pending.push((caller, body.clone()));
            }
            edit.bodies.push((caller, body));
        }
    }
    require(!edit.bodies.is_empty()).map(|()| edit)
}

/// `{ a } b` becomes a nonterminal `Rest = a Rest | b`, in which the rivals are alternatives.
fn loop_to_helper(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    let mut site = Site::of(work, conflict)?;
    let source = site.source(work, &conflict.terminals);
    require(is_by_follow(conflict) && source > 0)?;
    let (items, index) = site.around(source)?;
    let ItemKind::Nested(Bracket::Repeat, inner) = &items[index].kind else { return Err(Failure::Futile) };
    safety::forbid_code(&[joined(&[&items[index..]])], "this would have to move to a new production")?;
    let again = [shape::call(work.next_id())];
    let rounds = inner.alternatives.iter().map(|round| joined(&[&round.items, &again]));
    let body = rounds.chain([joined(&[&items[index + 1..]])]).collect();
    items.splice(index.., again);
    Ok(Edit { helpers: vec![(site.id, "Rest", body)], ..site.edit(Method::Factor) })
}
