//! Works out an entry of the lookahead automaton, by one lap of a race, and notes which frames that has looked at.

use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

use super::automaton::{Automaton, Entry, Group, Node, Row, Runner, Runners, Tags, Verdict, frame};
use super::coming::{Party, answers};
use super::strand::{Position, Returns, Side, Track};
use super::summary::{tagged, untagged};
use crate::collections::Set;
use crate::interpret::{Coming, Link, Place, State, States};
use crate::lex::{Lexeme, Mark, RawToken};

/// A dearer entry is left to a race. In a very ambiguous grammar, the automaton's states can grow where those of a race do not.
const MOST_STEPS_FOR_AN_ENTRY: u64 = 20_000;

pub struct Learner<'l, 'a> {
    pub automaton: &'l mut Automaton,
    pub states: &'l mut States<'a>,
    pub frames: &'l [Place],
    /// The frames that the entry in hand depends on, each by the number of those above it.
    asked: Vec<usize>,
}

impl<'l, 'a> Learner<'l, 'a> {
    pub fn new(automaton: &'l mut Automaton, states: &'l mut States<'a>, frames: &'l [Place]) -> Self {
        Learner { automaton, states, frames, asked: Vec::new() }
    }

    /// What comes of a token of `kind` in `row`.
    #[inline]
    pub fn token(&mut self, row: Row, kind: usize) -> Verdict {
        match self.automaton.look_up(row as usize + kind, self.frames).verdict() {
            Verdict::Unknown => self.learn_token(row, kind),
            known => known,
        }
    }

    /// Whether a token of `kind` can come to all stacks of `row`, to none, or to some.
    #[inline]
    pub fn can_come(&mut self, row: Row, kind: usize) -> Verdict {
        let index = row as usize + self.automaton.kinds + kind;
        match self.automaton.look_up(index, self.frames).verdict() {
            Verdict::Unknown => {
                let verdict = match self.answers(row, kind, true) {
                    [true, true] => Verdict::Open,
                    [_, true] => Verdict::Yes,
                    _ => Verdict::No,
                };
                self.note(index, verdict)
            }
            known => known,
        }
    }

    /// Whether it can come to any, with some frames.
    pub fn may_come(&mut self, row: Row, kind: usize) -> bool {
        self.answers(row, kind, false)[1]
    }

    /// The row after a token of `kind` that only those stacks see to which it can come.
    pub fn perhaps(&mut self, row: Row, kind: usize) -> Option<Row> {
        let (program, index) = (self.states.program, row as usize + 2 * self.automaton.kinds);
        let is_simple = program.depth(kind) == 0 && !program.asks_about_lines();
        (is_simple && *self.automaton.facts(row).optional.get_or_insert(kind) == kind).then_some(())?;
        let verdict = match self.automaton.look_up(index, self.frames).verdict() {
            Verdict::Unknown => {
                let next = self.after_optional(row, kind).map(|node| Verdict::Next(self.row(node)));
                self.note(index, next.unwrap_or(Verdict::Open))
            }
            known => known,
        };
        Entry::of(verdict).next()
    }

    #[cold]
    fn after_optional(&mut self, row: Row, kind: usize) -> Option<Node> {
        // This asks for the frames that the parting of the stacks depends on.
        self.answers(row, kind, true);
        let token = RawToken::new(kind, 0..0, false);
        match self.automaton.node(row).clone() {
            Node::Fork(_) => None,
            Node::Inside(state) => {
                let mut all = None;
                for (part, can_come) in answers(self.states, state, &[], kind) {
                    let Some(next) = (if can_come { self.states.after_token(part, token) } else { Some(part) }) else {
                        continue;
                    };
                    all = Some(all.map_or(next, |all| self.states.cache.stacks.union(all, next)));
                }
                all.map(Node::Inside)
            }
            Node::Race(before) => {
                let mut runners = SmallVec::new();
                for runner in before {
                    let frames = &self.frames[..self.frames.len().saturating_sub(runner.left)];
                    for (state, can_come) in answers(self.states, runner.state, frames, kind) {
                        let part = Runner { state, ..runner };
                        if can_come { runners.extend(self.take(&[part], token).0) } else { runners.push(part) }
                    }
                }
                Some(Node::Race(runners))
            }
        }
    }

    #[cold]
    fn learn_token(&mut self, row: Row, kind: usize) -> Verdict {
        let spare = self.states.fuel.saturating_sub(MOST_STEPS_FOR_AN_ENTRY);
        self.states.fuel -= spare;
        let verdict = self.in_any_line(row, kind);
        let is_too_dear = self.states.fuel == 0;
        self.states.fuel += spare;
        if is_too_dear {
            self.asked.clear();
        }
        self.note(row as usize + kind, if is_too_dear { Verdict::Open } else { verdict })
    }

    fn in_any_line(&mut self, row: Row, kind: usize) -> Verdict {
        let (node, token) = (self.automaton.node(row).clone(), RawToken::new(kind, 0..0, false));
        let verdict = self.lap(&node, token);
        if self.states.program.asks_about_lines()
            && let after_line_end = self.lap(&node, token.in_line(true))
            && after_line_end != verdict
        {
            self.automaton.lines.push([verdict, after_line_end].map(Entry::of));
            return Verdict::Line(self.automaton.lines.len() as u32 - 1);
        }
        verdict
    }

    /// What was found without enough fuel is not kept.
    fn note(&mut self, index: usize, verdict: Verdict) -> Verdict {
        let asked = core::mem::take(&mut self.asked);
        if self.states.fuel == 0 {
            return Verdict::Open;
        }
        self.automaton.note(index, self.frames, &asked, verdict);
        verdict
    }

    fn ask(&mut self, above: usize) -> Place {
        self.asked.extend(Some(above).filter(|above| !self.asked.contains(above)));
        frame(self.frames, above)
    }

    fn lap(&mut self, node: &Node, token: RawToken) -> Verdict {
        let mut next = match *node {
            Node::Fork(thread) => {
                let Some([branch, rival]) = self.states.sides(thread, self.states.symbol_of(token)) else {
                    return Verdict::No;
                };
                let runners = [(branch, Side::Branch), (rival, Side::Rival)].map(|(own, side)| Runner {
                    side,
                    left: 0,
                    state: self.states.of([own.place]),
                    status: own.status,
                });
                self.race(&runners, token)
            }
            Node::Race(ref runners) => self.race(runners, token),
            Node::Inside(state) => self.states.after_token(state, token).map(Node::Inside).ok_or(Verdict::Open),
        };
        // After a closer, the tag must stay right below the top.
        let ends_group = matches!(node, Node::Inside(_)) && self.states.program.depth(token.kind()) < 0;
        if let (Ok(node), false) = (&mut next, ends_group) {
            self.put_in_form(node);
        }
        match next {
            Ok(node) if self.states.program.depth(token.kind()) > 0 => self.group(node),
            Ok(node) => Verdict::Next(self.row(node)),
            Err(outcome) => outcome,
        }
    }

    /// The next state, or the outcome.
    fn race(&mut self, runners: &[Runner], token: RawToken) -> Result<Node, Verdict> {
        // On a valid input, a side that fails whatever the frames leaves the other as the winner.
        let (symbol, mut may_go_on) = (self.states.symbol_of(token), [false; 2]);
        for runner in runners {
            let transition = self.states.transition(runner.state, runner.status, symbol, 0);
            may_go_on[runner.side as usize] |=
                transition.to.is_some() || transition.is_accepted || transition.has_exits();
        }
        outcome(may_go_on)?;
        let (next, accepted) = self.take(runners, token);
        let is_running = |side| accepted.map_or(next.iter().any(|runner| runner.side == side), |first| first == side);
        outcome([Side::Branch, Side::Rival].map(is_running))?;
        Ok(Node::Race(next))
    }

    /// The runners after `token`, and the first side that has accepted the input.
    fn take(&mut self, runners: &[Runner], token: RawToken) -> (Runners, Option<Side>) {
        let (frames, mut next, mut accepted) = (self.frames, Vec::new(), None);
        let mut track = Track { states: self.states, frames, returns: Returns::default() };
        for side in [Side::Branch, Side::Rival] {
            for runner in runners.iter().filter(|runner| runner.side == side) {
                let strand = runner.at(Position::default(), frames.len());
                let party = Party { state: runner.state, lexemes: smallvec![Lexeme { token, after: Mark::default() }] };
                accepted = accepted.or(track.take(&strand, &party, &mut next).then_some(side));
            }
        }
        track.tidy(&mut next);
        for &(_, _, depth, _) in &{ track.returns } {
            self.ask(frames.len() - depth);
        }
        (next.iter().map(|strand| Runner::of(strand, frames.len())).collect(), accepted)
    }

    /// Gives each of its states the form that others share.
    pub fn put_in_form(&mut self, node: &mut Node) {
        let mut put = |state: &mut State| *state = self.automaton.forms.of(self.states, *state);
        match node {
            Node::Fork(_) => {}
            Node::Race(runners) => runners.iter_mut().for_each(|runner| put(&mut runner.state)),
            Node::Inside(state) => put(state),
        }
    }

    pub fn row(&mut self, node: Node) -> Row {
        let state = if let Node::Inside(state) = node { Some(state) } else { None };
        let row = self.automaton.row(node);
        if let Some(state) = state.filter(|_| self.automaton.facts(row).tags == 0) {
            self.automaton.facts(row).tags = self.tags_below(state);
        }
        row
    }

    fn tags_below(&self, state: State) -> Tags {
        let (mut found, mut next, mut tags) = (Set::from_iter([state]), 0, 0);
        while let Some(&state) = found.get_index(next) {
            next += 1;
            for &Link { place, below } in self.states.cache.stacks.links(state) {
                found.insert(below);
                tags |= if below == State::BOTTOM { tag(place) } else { 0 };
            }
        }
        tags
    }

    /// `opened` has just taken an opener.
    fn group(&mut self, opened: Node) -> Verdict {
        let (stacks, mut tops, mut tags) = (&mut self.states.cache.stacks, Vec::<Link>::new(), [0; 2]);
        for Runner { side, state, .. } in opened.runners() {
            for &Link { place, .. } in stacks.links(state) {
                tags[side as usize] |= tag(place);
                if let Err(index) = tops.binary_search_by_key(&place, |top| top.place) {
                    tops.insert(index, Link { place, below: State::BOTTOM });
                }
            }
        }
        let all = stacks.of(&tops).unwrap_or_default();
        let inside = Node::Inside(tagged(stacks, all));
        let closer = self.states.program.past_group(tops[0].place).filter(|_| tops.len() == 1);
        let after = closer.map(|closer| {
            let stacks = &mut self.states.cache.stacks;
            let tag = stacks.push(tops[0].place, State::BOTTOM);
            let end = stacks.push(closer, tag);
            self.after_group(&opened, end)
        });
        let group = Group { inside: self.row(inside), opened: self.row(opened), after, tags };
        // The same token after a line end mostly opens the same group.
        let groups = &mut self.automaton.groups;
        if groups.last() != Some(&group) {
            groups.push(group);
        }
        Verdict::Group(groups.len() as u32 - 1)
    }

    /// The row after a group that `opened` has waited for, and that has ended in the row `end`.
    pub fn close(&mut self, opened: Row, end: Row) -> Option<Row> {
        if let Some(&known) = self.automaton.closed.get(&(opened, end)) {
            return Some(known);
        }
        let &Node::Inside(state) = self.automaton.node(end) else { return None };
        let row = self.after_group(&self.automaton.node(opened).clone(), state);
        self.automaton.closed.insert((opened, end), row);
        Some(row)
    }

    fn after_group(&mut self, opened: &Node, end: State) -> Row {
        let (stacks, mut next) = (&mut self.states.cache.stacks, opened.runners());
        next.retain(|runner| untagged(stacks, end, runner.state).map(|state| runner.state = state).is_some());
        self.row(match opened {
            Node::Inside(_) => Node::Inside(next.first().map_or(State::BOTTOM, |only| only.state)),
            Node::Race(_) | Node::Fork(_) => Node::Race(next),
        })
    }

    /// Whether there is a stack of `row` to which `kind` cannot come, and one to which it can. Unless it `asks` for the
    /// frames, it takes them to allow the token.
    fn answers(&mut self, row: Row, kind: usize, asks: bool) -> [bool; 2] {
        let mut answers = [false; 2];
        for Runner { state, mut left, .. } in self.automaton.node(row).runners() {
            let (mut found, mut next) = (Set::from_iter([state]), 0);
            while let Some(&state) = found.get_index(next) {
                next += 1;
                for Link { place, below } in self.states.cache.stacks.links(state).to_vec() {
                    match self.states.coming(place, kind) {
                        Coming::IfAfterwards => _ = found.insert(below),
                        coming => answers[usize::from(coming == Coming::Yes)] = true,
                    }
                }
            }
            let mut coming = found.contains(&State::BOTTOM).then_some(Coming::IfAfterwards);
            while asks && coming == Some(Coming::IfAfterwards) {
                let place = self.ask(left);
                (coming, left) = (Some(self.states.coming(place, kind)), left + 1);
            }
            coming.into_iter().for_each(|coming| answers[usize::from(coming != Coming::No)] = true);
        }
        answers
    }
}

/// An outcome, unless both sides go on.
pub fn outcome(go_on: [bool; 2]) -> Result<(), Verdict> {
    match go_on {
        [false, false] => Err(Verdict::Open),
        [false, true] => Err(Verdict::No),
        [true, false] => Err(Verdict::Yes),
        [true, true] => Ok(()),
    }
}

fn tag(place: Place) -> Tags {
    1 << (place.address() % Tags::BITS as usize)
}
