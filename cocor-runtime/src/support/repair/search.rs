//! Takes a parser's place at an error and the coming tokens, and gives the best repair.
//!
//! A repair inserts tokens and skips tokens. First come those that touch one token. The others close
//! the active productions by the shortest way, as far as needed, and skip to a token that can come
//! there: an anchor. Each is tried on the coming tokens, and the cheapest that gets furthest wins.

use alloc::vec;
use alloc::vec::Vec;

use super::Tables;
use super::rescan::Rescan;
use crate::support::code::EOF;
use crate::support::shadow::{Cursor, Fed, Shadow};

/// How many tokens a repair is tried on.
pub(super) const WINDOW: usize = 1000;

/// How many tokens one repair skips, at most.
pub(super) const MOST_SKIPPED: usize = 250;

/// How many tokens are inserted to close productions, at most.
const LONGEST_ESCAPE: usize = 40;

/// A repair must get over this many tokens, or to the end.
const LEAST_PROGRESS: usize = 3;

/// A repair that gets over this many is good: no other may skip past the place where it fails, for
/// that is most likely another mistake.
const GOOD_PROGRESS: usize = 4;

/// How many ways through resolvers are followed at once.
const MOST_WAYS: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Repair {
    pub inserted: Vec<usize>,
    pub skipped: usize,
    /// The index of the token at which the parser would fail next.
    pub reach: usize,
    /// Whether the shortest way on must begin with the first inserted token.
    pub is_needed: bool,
    /// Whether another token could be inserted instead, and would get as far.
    pub has_rival: bool,
}

impl Repair {
    /// Whether it deletes, inserts or replaces one token.
    pub fn is_single(&self) -> bool {
        self.inserted.len() <= 1 && self.skipped <= 1
    }
}

pub(super) struct Search<'a, 'd> {
    pub shadow: Shadow<'a>,
    pub start: Cursor,
    /// The lookahead and the tokens after it, up to EOF or to the size of the window.
    pub tokens: &'a [usize],
    pub tables: &'a Tables,
    pub rescan: Option<&'a Rescan<'d>>,
}

impl Search<'_, '_> {
    /// Moves `ways` over a token, and tells whether that ended the parse well.
    fn advance(&self, ways: &mut Vec<Cursor>, kind: usize) -> bool {
        let mut kinds = [kind; MOST_WAYS];
        let (mut index, mut forks) = (0, 0);
        while index < ways.len() {
            match self.shadow.feed(&mut ways[index], &mut kinds[index], false) {
                Fed::Accepted => return true,
                Fed::Consumed => index += 1,
                Fed::Undecided if forks < 8 * MOST_WAYS => {
                    forks += 1;
                    if ways.len() < MOST_WAYS {
                        let mut other = ways[index].clone();
                        self.shadow.resolve(&mut other, false);
                        kinds[ways.len()] = kinds[index];
                        ways.push(other);
                    }
                    self.shadow.resolve(&mut ways[index], true);
                }
                Fed::Failed | Fed::Undecided => {
                    ways.swap_remove(index);
                    kinds[index] = kinds[ways.len()];
                }
            }
        }
        false
    }

    /// Where `ways` are after `kind`, if they can take it.
    pub fn after(&self, ways: &[Cursor], kind: usize) -> Option<Vec<Cursor>> {
        let mut ways = ways.to_vec();
        (self.advance(&mut ways, kind) || !ways.is_empty()).then_some(ways)
    }

    pub fn can_come(&self, kind: usize) -> bool {
        self.after(core::slice::from_ref(&self.start), kind).is_some()
    }

    /// The index of the first token from `from` on that `ways` cannot take, which have taken `inserted`.
    fn reach(&self, ways: &[Cursor], inserted: &[usize], from: usize) -> usize {
        let (mut ways, count) = (ways.to_vec(), self.tokens.len());
        let mut rescan = self.rescan.map(|rescan| (rescan, rescan.mark(inserted, from)));
        for taken in from..if rescan.is_some() { 2 * WINDOW } else { count } {
            let (kind, index) = match &mut rescan {
                Some((rescan, mark)) => rescan.next(mark, &mut |kind| self.after(&ways, kind).is_some()),
                None => (self.tokens[taken], taken),
            };
            // A grammar may name EOF, so it can be consumed before it is accepted.
            if index == count && self.tokens[count - 1] != EOF
                || (0..if kind == EOF { 3 } else { 1 }).any(|_| self.advance(&mut ways, kind))
            {
                break;
            }
            if ways.is_empty() || kind == EOF {
                return index.clamp(from, taken).min(count - 1);
            }
        }
        count
    }

    /// `None` if no repair gets anywhere. Each skips at least `least_skipped` tokens.
    pub fn best(&self, least_skipped: usize) -> Option<Repair> {
        let mut race =
            Race { search: self, least_skipped, best: None, barrier: self.tokens.len().min(MOST_SKIPPED + 1) };
        let start = vec![self.start.clone()];
        let (marks, others) = self.tables.kinds.split_at(self.tables.marks);
        race.with_extra(&start, &[], marks, 0);
        race.enter(&start, &[], 1);
        race.with_extra(&start, &[], others, 0);
        race.with_extra(&start, &[], &self.tables.kinds, 1);

        let (mut route, mut stages) = (Vec::new(), vec![start]);
        while let Some(ways) = stages.last().filter(|_| route.len() < LONGEST_ESCAPE && !race.is_over())
            && let Some(kind) = ways
                .first()
                .and_then(|way| self.shadow.escape(way, &self.tables.distances))
                .map(|(kind, _)| kind)
                .filter(|&kind| kind != EOF)
            && let Some(next) = self.after(ways, kind)
        {
            route.push(kind);
            stages.push(next);
        }
        for cost in 1..=MOST_SKIPPED + route.len() {
            for (length, ways) in stages.iter().enumerate().take(cost + 1) {
                race.enter(ways, &route[..length], cost - length);
                // After closing something, a separator or an opening bracket may be missing too.
                if (1..=3).contains(&(cost - length)) {
                    race.with_extra(ways, &route[..length], marks, cost - length - 1);
                }
            }
        }
        race.best.map(|repair| self.judged(repair))
    }

    fn judged(&self, mut repair: Repair) -> Repair {
        if let ([kind], 0) = (&repair.inserted[..], repair.skipped) {
            let start = core::slice::from_ref(&self.start);
            let reach = |other: usize| self.after(start, other).map_or(0, |ways| self.reach(&ways, &[other], 0));
            repair.is_needed = self.shadow.escape(&self.start, &self.tables.distances) == Some((*kind, true));
            repair.has_rival = self.tables.kinds.iter().any(|other| other != kind && reach(*other) >= repair.reach);
        }
        repair
    }
}

/// Repairs enter in the order of their cost.
struct Race<'a, 'd> {
    search: &'a Search<'a, 'd>,
    least_skipped: usize,
    best: Option<Repair>,
    /// No repair may skip this many tokens.
    barrier: usize,
}

impl Race<'_, '_> {
    fn is_over(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.reach == self.search.tokens.len())
    }

    fn admits(&self, skipped: usize) -> bool {
        (self.least_skipped..self.barrier).contains(&skipped) && !self.is_over()
    }

    fn enter(&mut self, ways: &[Cursor], inserted: &[usize], skipped: usize) {
        if !self.admits(skipped) {
            return;
        }
        let reach = self.search.reach(ways, inserted, skipped);
        let gets_on = reach >= skipped + LEAST_PROGRESS || reach == self.search.tokens.len();
        if gets_on && self.best.as_ref().is_none_or(|best| reach > best.reach) {
            self.best = Some(Repair { inserted: inserted.into(), skipped, reach, ..Repair::default() });
            if reach >= skipped + GOOD_PROGRESS {
                self.barrier = self.barrier.min(reach);
            }
        }
    }

    fn with_extra(&mut self, ways: &[Cursor], inserted: &[usize], extras: &[usize], skipped: usize) {
        for &extra in extras {
            if let Some(ways) = self.admits(skipped).then(|| self.search.after(ways, extra)).flatten() {
                self.enter(&ways, &[inserted, &[extra]].concat(), skipped);
            }
        }
    }
}
