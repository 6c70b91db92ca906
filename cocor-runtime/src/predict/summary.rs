//! Remembers how the text between two brackets is read, so that a decision inside another does not read it again.
//!
//! Each alternative closes the brackets that it opens. So what happens between them depends only on the places after the
//! opener, and not on the stacks below those.

use alloc::vec;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::strand::{Position, Strand, Track};
use super::upcoming::is_past_stall;
use crate::collections::Map;
use crate::interpret::{Link, Stacks, State, Status};
use crate::lex::{Mark, Text};

/// A shorter group is quicker to read again.
const SHORTEST: usize = 16;

/// The mark after the opener, the places there as `tagged` gives them, and the status.
type Key = (Mark, State, Status);

#[derive(Clone, Default)]
struct Summary {
    /// Where threads are after the closer, each on top of the tags that it comes from.
    ends: SmallVec<[(Position, State); 1]>,
    /// How far any has come.
    reach: Position,
}

#[derive(Clone, Default)]
pub struct Summaries {
    /// Those of groups that begin in the token buffer, and past its stall.
    known: [Map<Key, Summary>; 2],
    /// None of the first begins after this.
    horizon: usize,
    /// Where the stall was when they were made. Once it moves, the same tokens have other marks.
    stall: Option<usize>,
}

/// A group that is being read.
struct Group {
    key: Key,
    /// What waits for it, after its opener.
    outer: Strand,
    strands: Vec<Strand>,
    summary: Summary,
}

impl Summaries {
    /// Forgets those that begin in the buffer, if the parser has come past them or the `stall` has moved.
    pub fn pass(&mut self, at: usize, stall: Option<usize>) {
        if (core::mem::replace(&mut self.stall, stall) != stall || at > self.horizon) && !self.known[0].is_empty() {
            (self.known[0], self.horizon) = (Map::default(), 0);
        }
    }

    /// Adds what becomes of `outer`, which has just taken an opener, after the closer to `next`. Tells how far it has come.
    pub fn read_group(
        &mut self,
        track: &mut Track,
        text: &mut dyn Text,
        outer: &Strand,
        next: &mut Vec<Strand>,
    ) -> Position {
        let mut open = vec![self.open(track, outer)];
        while let Some(group) = open.last_mut() {
            track.tidy(&mut group.strands);
            if !group.strands.is_empty() {
                let strand = group.strands.remove(0);
                group.summary.reach = group.summary.reach.max(strand.position);
                match strand.bracket {
                    0 => _ = track.advance(text, &strand, &mut group.strands),
                    ..0 => group.summary.ends.push((strand.position, strand.state)),
                    1.. => open.push(self.open(track, &strand)),
                }
                continue;
            }
            let Some(Group { key, outer, summary, .. }) = open.pop() else { break };
            let stacks = &mut track.states.cache.stacks;
            let ends = summary.ends.iter().filter_map(|&(position, end)| {
                Some(Strand { position, state: untagged(stacks, end, outer.state)?, bracket: 0, ..outer })
            });
            let reach = summary.reach;
            match open.last_mut() {
                Some(around) => {
                    around.strands.extend(ends);
                    around.summary.reach = around.summary.reach.max(reach);
                }
                None => next.extend(ends),
            }
            if reach.mark.at >= key.0.at + SHORTEST && track.states.fuel > 0 {
                self.horizon = self.horizon.max(if is_past_stall(key.0) { 0 } else { key.0.at });
                self.known[usize::from(is_past_stall(key.0))].insert(key, summary);
            }
            if open.is_empty() {
                return reach;
            }
        }
        outer.position
    }

    /// A group that is known has no strands.
    fn open(&self, track: &mut Track, outer: &Strand) -> Group {
        let state = tagged(&mut track.states.cache.stacks, outer.state);
        let key = (outer.position.mark, state, outer.status);
        let (strands, summary) = match self.known[usize::from(is_past_stall(key.0))].get(&key) {
            Some(known) => (Vec::new(), known.clone()),
            None => (vec![Strand { state, depth: 0, bracket: 0, ..*outer }], Summary::default()),
        };
        Group { key, outer: *outer, strands, summary }
    }
}

/// The places of `state`, each with itself below it as a tag, in the place of its stacks.
pub(super) fn tagged(stacks: &mut Stacks, state: State) -> State {
    let mut links = stacks.links(state).to_vec();
    links.iter_mut().for_each(|link| link.below = stacks.push(link.place, State::BOTTOM));
    stacks.of(&links).unwrap_or(state)
}

/// `end`, with the stacks of `outer` in the place of their tags.
pub(super) fn untagged(stacks: &mut Stacks, end: State, outer: State) -> Option<State> {
    let mut links = Vec::new();
    for top in stacks.links(end) {
        let is_tag = |link: &&Link| stacks.links(top.below).iter().any(|tag| tag.place == link.place);
        links
            .extend(stacks.links(outer).iter().filter(is_tag).map(|link| Link { place: top.place, below: link.below }));
    }
    stacks.merged(&links)
}
