//! Takes a point in a text, and gives the cheapest repairs with which all the rest can be read.
//!
//! It is a beam search. Each reading is the text under some repairs. They run side by side in laps, and those
//! that come to the same point become one. A reading that fails is repaired in all ways, unless another that costs
//! less gets further. So a choice between two repairs is settled by the text after them, also beyond later mistakes.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::edits::{
    self, Candidate, EDIT, Edit, Effort, FARTHEST_BACK, Footprint, LEAST_PROGRESS, LONG_PROGRESS, MOST_SKIPPED,
};
use super::haste::hasten;
use super::mended::{Finding, Mended};
use super::reader::{self, Outcome, Reader};
use crate::collections::{Set, sort_by_number};
use crate::lex::{EOF, RawToken};
use crate::predict::Point;

/// After this many repairs the rest is mended in haste, which bounds the time that they take.
pub const MOST_REPAIRS: usize = 100;

/// In tokens.
const LAP: usize = 48;

/// A search pauses only so many tokens after a repair.
const BEFORE_PAUSE: usize = 2 * LAP;

/// How many readings run on, and how many are repaired at once.
const MOST_READINGS: usize = 16;
const MOST_REPAIRED: usize = 6;

/// A large edit fewer than this many tokens after another in its line is taken for part of the same mistake.
const MUDDLE: usize = 12;

/// How many of the tokens before an error are kept with it.
const KEPT: usize = 4;

struct Repair {
    before: Option<Rc<Repair>>,
    /// How many there are, with this.
    number: usize,
    /// The tokens between the repair before and the error.
    taken: usize,
    trail: Rc<[Footprint]>,
    edit: RefCell<Edit>,
    resumed: Point,
}

#[derive(Clone)]
struct Reading {
    point: Point,
    cost: u32,
    repair: Option<Rc<Repair>>,
    /// The tokens since that.
    taken: usize,
    /// Two earlier points, each with what `taken` was there. The older is far enough back for any edit.
    recent: [(Point, usize); 2],
}

/// What a search does when its cheapest reading has come well past the first mistake. If that has no other, then it wins.
#[derive(Clone, Copy, PartialEq)]
pub enum Pause {
    /// It ends there, and leaves the rest to the parser.
    ForParser,
    /// It reads on with that reading alone, and begins again only if that fails.
    ToTry,
    /// It is known to have another.
    Never,
}

/// After `MOST_REPAIRS`, the next error is the last that has a finding.
pub fn mend(reader: &mut Reader, start: Point, pause: Pause) -> Mended {
    let first = Reading { point: start, cost: 0, repair: None, taken: 0, recent: [(start, 0); 2] };
    let mut search = Search { reader, live: vec![first.clone()], failed: Vec::new(), best: None };
    // Laps begin at the first error, so they are the same wherever the search has begun.
    search.lap(usize::MAX);
    search.repair(if pause == Pause::Never { Effort::Full } else { Effort::Thrifty });
    let mut is_paused = false;
    while let Some(nearest) = search.live.iter().map(|reading| reading.point.mark.at).min() {
        search.lap(nearest + LAP * search.reader.text.stride());
        search.repair(Effort::Full);
        if let Some(mut leader) = search.leader().filter(|_| pause != Pause::Never) {
            is_paused = pause == Pause::ForParser;
            if !is_paused && run(search.reader, &mut leader, usize::MAX) != Outcome::Ended {
                return mend(reader, start, Pause::Never);
            }
            search.best = Some(leader);
            break;
        }
    }
    let best = search.best.unwrap_or(first);
    // The way back takes no more than the way there did.
    let fuel = core::mem::replace(&mut reader.states.fuel, u64::MAX);
    let mut mended = retrace(reader, start, &best, is_paused);
    reader.states.fuel = fuel;
    if !mended.is_whole && (fuel == 0 || mended.findings.len() > MOST_REPAIRS) {
        mended.cut_short = mended.findings.last().map(|last| last.found().token);
        let end = mended.tokens.pop();
        reader.states.fuel = reader::fuel(reader.source.len());
        mended.is_whole = hasten(reader, &mut mended.end, &mut mended.tokens);
        mended.tokens.extend(end);
        mended.pragmas.append(&mut reader.pragmas);
    }
    mended
}

/// Moves `reading` up to the mark `line`, unless it is refused or ends before that.
fn run(reader: &mut Reader, reading: &mut Reading, line: usize) -> Outcome {
    while reading.point.mark.at < line {
        match reader.step(&mut reading.point).1 {
            Outcome::Taken => reading.taken += 1,
            outcome => return outcome,
        }
        if reading.taken > reading.recent[1].1 + FARTHEST_BACK {
            reading.recent = [reading.recent[1], (reading.point, reading.taken)];
        }
    }
    Outcome::Taken
}

struct Search<'r, 'a, 's> {
    reader: &'r mut Reader<'a, 's>,
    live: Vec<Reading>,
    failed: Vec<Reading>,
    /// The cheapest that has ended, or been given up.
    best: Option<Reading>,
}

impl Search<'_, '_, '_> {
    fn lap(&mut self, line: usize) {
        let (mut runners, ahead): (Vec<_>, Vec<_>) =
            core::mem::take(&mut self.live).into_iter().partition(|reading| reading.point.mark.at < line);
        merge(&mut runners);
        runners.retain_mut(|reading| {
            let outcome = run(self.reader, reading, line);
            match outcome {
                Outcome::Taken => {}
                Outcome::Refused => self.failed.push(reading.clone()),
                Outcome::Ended => self.end(reading.clone()),
            }
            outcome == Outcome::Taken
        });
        merge(&mut runners);
        sort_by_number(&mut runners, |reading| reading.cost.into());
        let bound = runners.first().map_or(0, |cheapest| cheapest.cost + 2 * EDIT);
        self.live = runners.into_iter().take_while(|reading| reading.cost < bound).take(MOST_READINGS).collect();
        self.live.extend(ahead);
        self.live.retain(|reading| self.best.as_ref().is_none_or(|best| reading.cost < best.cost));
    }

    fn end(&mut self, mut reading: Reading) {
        // It would need another repair beyond the horizon.
        if self.reader.beyond.is_some_and(|state| state != reading.point.state) {
            reading.cost += EDIT;
        }
        let Some(best) = &mut self.best else { return self.best = Some(reading) };
        if reading.cost < best.cost {
            core::mem::swap(best, &mut reading);
        }
        meet(best, &reading);
    }

    /// The cheapest reading, if it has one mistake and has come well past that.
    fn leader(&self) -> Option<Reading> {
        let leader = self.live.iter().min_by_key(|reading| reading.cost)?;
        let mut repairs = core::iter::successors(leader.repair.as_deref(), |repair| repair.before.as_deref());
        let has_one_mistake = repairs.all(|repair| repair.number == 1 || repair.taken < LEAST_PROGRESS - 1);
        let is_cheapest = self.failed.iter().all(|other| other.cost + EDIT > leader.cost)
            && self.best.as_ref().is_none_or(|best| best.cost > leader.cost);
        (has_one_mistake && is_cheapest && leader.taken >= BEFORE_PAUSE).then(|| leader.clone())
    }

    /// `effort` is for the likeliest of those that have failed.
    fn repair(&mut self, effort: Effort) {
        let stride = self.reader.text.stride();
        let cheapest = self.live.iter().chain(&self.best).map(|reading| reading.cost).min().unwrap_or(u32::MAX);
        merge(&mut self.failed);
        // Readings that have run for long fail at one mistake, if not at one token.
        let slack = |reading: &Reading| match reading.taken {
            ..LONG_PROGRESS => 0,
            taken => taken.min(LAP) / 2 * stride,
        };
        let is_outdone = |reading: &Reading| {
            let outdoes = |other: &Reading| other.point.mark.at > reading.point.mark.at + slack(reading);
            self.failed.iter().any(|other| other.cost < reading.cost + EDIT && outdoes(other))
        };
        let mut chosen = Vec::from_iter(
            self.failed.iter().filter(|reading| reading.cost + EDIT <= cheapest && !is_outdone(reading)).cloned(),
        );
        let nearest = self.live.iter().map(|reading| reading.point.mark.at).min().unwrap_or(usize::MAX);
        self.failed.retain(|reading| chosen.is_empty() && nearest < reading.point.mark.at + slack(reading));
        // By the number of edits, then the furthest first, then by cost.
        sort_by_number(&mut chosen, |reading| reading.cost.into());
        sort_by_number(&mut chosen, |reading| !(reading.point.mark.at as u64));
        sort_by_number(&mut chosen, |reading| (reading.cost / EDIT).into());
        for (rank, reading) in chosen.into_iter().take(MOST_REPAIRED).enumerate() {
            self.branch(reading, if rank == 0 { effort } else { Effort::Slight });
        }
    }

    fn branch(&mut self, reading: Reading, effort: Effort) {
        let number = reading.repair.as_ref().map_or(0, |repair| repair.number) + 1;
        if number > MOST_REPAIRS || self.reader.states.fuel == 0 {
            return self.give_up(reading);
        }
        let trail = trail(self.reader, &reading);
        let mut candidates = edits::candidates(self.reader, &trail, effort);
        if candidates.is_empty() && effort != Effort::Slight {
            let Some(skip) = self.blind_skip(reading.point) else { return self.give_up(reading) };
            candidates.push(skip);
        }
        let trail: Rc<[Footprint]> = trail[trail.len().saturating_sub(KEPT + 1)..].into();
        self.live.extend(candidates.into_iter().map(|Candidate { edit, resumed, reached, taken }| {
            let (cost, before, trail) = (reading.cost + edit.cost, reading.repair.clone(), trail.clone());
            let repair = Repair { before, number, taken: reading.taken, trail, edit: edit.into(), resumed };
            Reading { point: reached, cost, repair: Some(Rc::new(repair)), taken, recent: [(resumed, 0); 2] }
        }));
    }

    /// Skips as much as may be, unless that is all the rest.
    fn blind_skip(&mut self, from: Point) -> Option<Candidate> {
        let mut mark = from.mark;
        for _ in 0..MOST_SKIPPED {
            Some(self.reader.cut(&mut mark, from.state)).filter(|&token| !self.reader.is_last(token))?;
        }
        let resumed = Point { mark: self.reader.text.after_repair(from.mark, mark, &[]), ..from };
        let edit = Edit { skipped: MOST_SKIPPED, cost: 3 * EDIT, ..Edit::default() };
        Some(Candidate { edit, resumed, reached: resumed, taken: 0 })
    }

    /// The error at which it stands counts as more than any repair.
    fn give_up(&mut self, reading: Reading) {
        self.end(Reading { cost: reading.cost + 3 * EDIT, ..reading });
    }
}

/// Keeps the cheapest of those at each point. Their order must not depend on the numbers of states, which earlier parses
/// have given out.
fn merge(readings: &mut Vec<Reading>) {
    let mut points = Set::default();
    for mut reading in core::mem::take(readings) {
        let Some(kept) = readings.get_mut(points.insert_full(reading.point).0) else {
            readings.push(reading);
            continue;
        };
        if reading.cost < kept.cost {
            core::mem::swap(kept, &mut reading);
        }
        meet(kept, &reading);
    }
}

/// Tells the repairs of `kept` of those that `other` has for the same errors.
fn meet(kept: &Reading, other: &Reading) {
    if let Some((own, rival)) = kept.repair.as_ref().zip(other.repair.as_ref())
        && Rc::ptr_eq(&own.trail, &rival.trail)
        && !Rc::ptr_eq(own, rival)
    {
        own.edit.borrow_mut().meet(&rival.edit.borrow());
    }
}

/// The last tokens of a reading, and the one that it fails at.
fn trail(reader: &mut Reader, reading: &Reading) -> Vec<Footprint> {
    let (mut point, taken) = reading.recent[0];
    let footprint = |_| Footprint { point, token: reader.step(&mut point).0 };
    (taken..=reading.taken).map(footprint).collect()
}

fn retrace(reader: &mut Reader, start: Point, best: &Reading, is_paused: bool) -> Mended {
    let mut repairs = Vec::from_iter(core::iter::successors(best.repair.as_deref(), |repair| repair.before.as_deref()));
    let (mut point, mut tokens, mut findings) = (start, Vec::new(), Vec::new());
    reader.pragmas.clear();
    while let Some(Repair { taken, trail, edit, resumed, number, .. }) = repairs.pop() {
        let edit = edit.borrow().clone();
        reader.read(&mut point, taken - edit.back, &mut tokens);
        let (from, edited) = (point, reader.cut(&mut { point.mark }, point.state));
        for _ in 0..edit.skipped {
            reader.note_pragmas(point);
            reader.cut(&mut point.mark, point.state);
        }
        // What is inserted clings to the token before it.
        let (index, at) = (tokens.len(), tokens.last().map_or(edited.start, |last: &RawToken| last.end()));
        let span = edit.early_end.or(edit.is_chain.then(|| edited.end())).map_or(at..at, |end| edited.start..end);
        tokens.extend(
            edit.inserted.iter().map(|&kind| RawToken::new(kind, span.clone(), false).in_line(edit.is_after_line_end)),
        );
        let since =
            findings.last().and_then(|last: &Finding| reader.source.get(last.found().token.start..edited.start));
        let is_in_line = since.is_none_or(|text| !text.contains(['\n', '\r']));
        let nearest = if !is_in_line {
            LEAST_PROGRESS - 1
        } else if edit.is_single() {
            LEAST_PROGRESS
        } else {
            MUDDLE
        };
        let is_echo = *number > 1 && *taken < nearest;
        findings.push(Finding { trail: trail.clone(), edit, index, edited, from, is_echo });
        point = *resumed;
    }
    let outcome = reader.read(&mut point, best.taken + usize::from(!is_paused), &mut tokens);
    let pragmas = core::mem::take(&mut reader.pragmas);
    if is_paused {
        return Mended { tokens, pragmas, findings, end: point, is_whole: true, is_paused, cut_short: None };
    }
    let (index, end) = (tokens.len() - 1, reader.source.len());
    let edited = tokens[index];
    tokens[index] = RawToken::new(EOF, end..end, false).in_line(edited.is_after_line_end);
    if outcome == Outcome::Refused {
        let (trail, is_echo) = (trail(reader, best), best.repair.is_some() && best.taken < LEAST_PROGRESS);
        let (trail, edit) = (trail[trail.len().saturating_sub(KEPT + 1)..].into(), Edit::default());
        findings.push(Finding { trail, edit, index, edited, from: point, is_echo });
    }
    Mended { tokens, pragmas, findings, end: point, is_whole: outcome == Outcome::Ended, is_paused, cut_short: None }
}
