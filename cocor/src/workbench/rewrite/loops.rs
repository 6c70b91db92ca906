//! Identities of repetitions.

use super::Method;
use super::expose::Opener;
use super::safety::{self, Attempt, Failure, obstacle};
use super::shape::{self, joined};
use super::work::{Edit, Work};
use crate::generator::analysis::{Conflict, ConflictKind};
use crate::generator::grammar::{Bracket, Item, ItemKind, NonterminalId, Sequence};

/// An operand of up to this size is written out twice, rather than given a production.
const SMALL_OPERAND: usize = 3;

/// `{ rounds }`, or nothing if there are none.
pub fn repeated(rounds: Vec<Sequence>) -> Vec<Item> {
    Vec::from_iter((!rounds.is_empty()).then(|| shape::nested(Bracket::Repeat, rounds)))
}

/// Whether `wide` is a loop, and `narrow` an optional part beside it that adds nothing.
pub fn covers(wide: &Item, narrow: &Item) -> bool {
    let (ItemKind::Nested(Bracket::Repeat, wide), ItemKind::Nested(Bracket::Option | Bracket::Repeat, part)) =
        (&wide.kind, &narrow.kind)
    else {
        return false;
    };
    // A round of `{ a { a } }` is more than `a`, but it can be just that.
    let can_be = |round: &Sequence, one: &Sequence| {
        let length = one.items.len();
        shape::shared_prefix(&round.items, &one.items) == length
            && round.items[length..].iter().all(|item| shape::same(item, narrow))
    };
    part.resolvers().is_empty()
        && safety::forbid_jumps(&wide.alternatives).is_ok()
        && wide.resolvers().is_empty()
        && part.alternatives.iter().all(|one| wide.alternatives.iter().any(|round| can_be(round, one)))
}

/// `items` are `{ a b } a c`, perhaps once nonterminals with one alternative are put in. Gives `a { b a } c`.
pub fn rotated(opener: &mut Opener, items: &[Item]) -> Attempt<Vec<Item>> {
    let ItemKind::Nested(_, inner) = &items[0].kind else { return Err(Failure::Futile) };
    let [Sequence { resolver: None, items: round, .. }] = &inner.alternatives[..] else { return Err(Failure::Futile) };
    let mut sides = [round.clone(), items[1..].to_vec()];
    let length = loop {
        let length = shape::shared_prefix(&sides[0], &sides[1]);
        if length > 0 {
            break length;
        }
        let callee = |side: usize| match sides[side].first()?.kind {
            ItemKind::Call { id, .. } => Some(id),
            _ => None,
        };
        if let (Some(first), Some(second)) = (callee(0), callee(1))
            && first == second
        {
            return obstacle(sides[1][0].span, "the attributes here differ from those in the loop");
        }
        let holds_other = callee(0).is_some_and(|id| opener.can_begin_with(&sides[1], |found| found == id));
        let side = usize::from(holds_other || callee(0).is_none() && !sides[0].first().is_some_and(Item::is_marker));
        let [only] = <[Sequence; 1]>::try_from(opener.open(&sides[side], |_| true)?).map_err(|_| Failure::Futile)?;
        sides[side] = only.items;
    };
    safety::forbid_jumps(&[joined(&[&sides[0]])])?;
    let (shared, rest) = sides[0].split_at(length);
    // Each copy of the shared part comes to be in another scope than the code that followed it.
    safety::check_scope(shared, &[rest, &sides[1][length..]].concat())?;
    safety::check_scope(rest, shared)?;
    let turned = Item { span: items[0].span, ..shape::nested(Bracket::Repeat, vec![joined(&[rest, shared])]) };
    Ok([&sides[1][..length], &[turned], &sides[1][length..]].concat())
}

/// `E = a { op E }` is ambiguous, and becomes `E = a { op a }`.
pub fn flatten_conflict(work: &Work, conflict: &Conflict) -> Attempt<Edit> {
    let id = conflict.nonterminal;
    let [Sequence { resolver: None, items, .. }] = &work.grammar[id].body.alternatives[..] else {
        return Err(Failure::Futile);
    };
    match (items.split_last(), conflict.kind) {
        (Some((Item { kind: ItemKind::Nested(Bracket::Repeat, inner), .. }, operand)), ConflictKind::Deletable(_)) => {
            flattened(work, id, shape::flattened(vec![joined(&[operand])]), inner.alternatives.clone())
        }
        _ => Err(Failure::Futile),
    }
}

/// The production `id = ( operands ) { rounds }`, with each `id` at the end of either replaced by an
/// operand. What that `id` could have matched beyond an operand, the loop matches instead.
pub fn flattened(
    work: &Work,
    id: NonterminalId,
    mut operands: Vec<Sequence>,
    mut rounds: Vec<Sequence>,
) -> Attempt<Edit> {
    let ends_with_self = |sequence: &Sequence| shape::final_call(sequence, id).is_some();
    if !rounds.iter().chain(&operands).any(ends_with_self) {
        return Err(Failure::Futile);
    }
    safety::forbid_own_variables(&work.grammar, id)?;
    for part in [&operands, &rounds] {
        safety::forbid_any(part)?;
        safety::forbid_code(part, "the operands would be grouped differently around this")?;
    }
    let is_small = shape::size(&operands) <= SMALL_OPERAND && !operands.iter().any(ends_with_self);
    let operand = if is_small { shape::one_of(operands.clone()) } else { vec![shape::call(work.next_id())] };
    for sequence in rounds.iter_mut().chain(&mut operands) {
        if let Some(index) = shape::final_call(sequence, id) {
            sequence.items.splice(index..=index, operand.iter().cloned());
        }
    }
    let helpers = Vec::from_iter((!is_small).then_some((id, "Operand", operands)));
    Ok(Edit { helpers, ..Edit::new(Method::Flatten, id, vec![joined(&[&operand, &repeated(rounds)])]) })
}
