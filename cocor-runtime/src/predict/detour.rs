//! Takes a walk over text that the stacks of its row cut in different ways, such as a division and a regular expression.
//!
//! The automaton has one token at a time. So the stacks race until all that are left stand at one place, and the walk goes
//! on from there.

use super::automaton::{Node, Row, Runner, Verdict};
use super::learning::{Learner, outcome};
use super::race::Race;
use super::strand::{Position, Returns, Side, Strand, Track};
use super::upcoming::{Upcoming, in_text, past_stall};
use crate::lex::Mark;

/// The row and the mark at which the walk goes on, or else its outcome. `mark` is the cutter's.
#[cold]
pub fn detour(
    learner: &mut Learner,
    race: &mut Race,
    text: &mut Upcoming,
    (row, mark): (Row, Mark),
) -> Result<(Row, Mark), Verdict> {
    let node = learner.automaton.node(row);
    let is_inside = matches!(node, Node::Inside(_));
    let frames = if is_inside { &[] } else { learner.frames };
    let mut track = Track { states: learner.states, frames, returns: Returns::default() };
    let start = Position::of(past_stall(mark));
    race.begin(&mut track, node.runners().into_iter().map(|runner| runner.at(start, frames.len())));
    let strands = loop {
        let strands = race.go_on(&mut track, text).ok_or(Verdict::Open)?;
        if !is_inside {
            outcome([Side::Branch, Side::Rival].map(|side| strands.iter().any(|strand| strand.side == side)))?;
        } else if strands.is_empty() || strands.iter().any(|strand| strand.bracket < 0) {
            // The walk must see the closer of its own group.
            return Err(Verdict::Open);
        }
        if strands.iter().all(|&Strand { position, bracket, .. }| position == strands[0].position && bracket <= 0) {
            break strands;
        }
    };
    let mut node = match strands {
        [only] if is_inside => Node::Inside(only.state),
        _ if is_inside => return Err(Verdict::Open),
        _ => Node::Race(strands.iter().map(|strand| Runner::of(strand, frames.len())).collect()),
    };
    learner.put_in_form(&mut node);
    Ok((learner.row(node), in_text(strands[0].position.mark)))
}
