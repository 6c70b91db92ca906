//! Recovery by repairs: changes the tokens so that they fit.
//!
//! At the first error, a search on the parser as data begins at a checkpoint shortly before it. It can go back, which the
//! parser cannot, as its actions have run. So a parser without actions restarts and reads the mended tokens when it comes
//! to them, and any other is steered from where it stands onto them, by a second search that reports nothing.
//!
//! The search pauses soon after the first mistake, and the parser tries its cheapest repair on all the rest, at full speed.
//! If that *trial* fails, the search begins again, and mends all the rest.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::checkpoint::{Checkpoint, Checkpoints};
use super::edits::FARTHEST_BACK;
use super::foreseen::Foresight;
use super::mended::Mended;
use super::openers::Openers;
use super::reader::{self, Outcome, Reader, Terms};
use super::replay::{Replay, Route};
use super::scene::{Recovery, Scene};
use super::search::{self, Pause};
use super::steering::steer;
use super::texts::{KeptInput, Patched, Reread};
use super::wording::{WhileParsing, Wording};
use crate::Diagnostic;
use crate::interpret::{Cache, Cursor, FARTHEST_PEEK, Program, States};
use crate::lex::{EOF, Input, Mark, RawToken, Row};
use crate::predict::Point;

/// What is kept between errors.
#[derive(Default)]
pub struct Repairs {
    pub replay: Replay,
    pub checkpoints: Checkpoints,
    /// The checkpoint from which tokens are mended, unless that is the start.
    pub origin: Option<Box<Checkpoint>>,
    trial: Option<Trial>,
    /// The address of the call of the goal.
    entry: u32,
    /// Whether Rust has chosen by more than the search can know.
    pub has_resolvers: bool,
    pub searches: usize,
    /// Whether a further error can only be an echo.
    pub is_over: bool,
    /// Where the first token with text was after the last search.
    pub resumed_at: Option<usize>,
}

/// A repair that the parser is trying out.
struct Trial {
    error: Option<Diagnostic>,
    /// Where the scanner goes on after the mended tokens.
    resume: Mark,
    /// If the parser is steered: its tokens from the origin to there, and how many of them it had read when it failed.
    tokens: Vec<RawToken>,
    read: usize,
}

/// What a search needs to know of the parser.
pub struct FailedParser<'a> {
    pub program: Program<'a>,
    pub cache: &'a mut Cache,
    pub recovery: Recovery,
    /// Whether its actions may give tokens other kinds. Only it can then tell which later tokens are wrong.
    pub retags: bool,
    /// Whether it can make a trial: it fails only where the search would.
    pub can_try: bool,
    /// Whether its error comes so soon after another as to be that one's echo.
    pub is_echo: bool,
    pub while_parsing: WhileParsing<'a>,
}

#[derive(Default)]
pub struct Verdict {
    pub errors: Vec<Foresight>,
    /// The error of a trial that has failed. The first of `errors` takes its place.
    pub revoked: Option<Diagnostic>,
    /// The tokens from the origin to the lookahead, if the parser is steered.
    pub read: Vec<RawToken>,
    /// What the parser is to read: from the lookahead on, or from the origin if it restarts.
    pub mended: Option<Mended>,
}

/// Where a search begins.
struct Start {
    point: Point,
    /// How many tokens come between the origin and it.
    index: usize,
    /// Whether it is where the parser has failed, because a resolver has turned the lookahead down.
    is_at_failure: bool,
}

/// What the searches at one error have found.
struct Found {
    mended: Mended,
    is_at_failure: bool,
    /// If the parser is steered: what it has read, and what it is to read.
    steered: Option<(Vec<RawToken>, Mended)>,
    /// If they have paused: where the scanner goes on.
    resume: Option<Mark>,
}

/// What does not change during those searches.
struct Case<'a> {
    source: &'a str,
    la: RawToken,
    terms: &'a Terms,
    recovery: Recovery,
    retags: bool,
    /// Whether the last repair has led nowhere, as it can when a resolver disagrees.
    is_stuck: bool,
    pause: Pause,
}

impl Repairs {
    #[inline]
    pub fn entry(&self) -> u32 {
        self.entry
    }

    pub fn begin_at(&mut self, entry: u32) {
        (self.entry, self.replay.cursor) = (entry, Cursor::at(entry));
    }

    /// Whether the tokens alone have brought the parser to where it is.
    pub fn is_plain(&self) -> bool {
        !self.has_resolvers && self.searches == 0
    }

    /// During a trial: where the scanner goes on after the mended tokens.
    pub fn resume(&self) -> Option<Mark> {
        self.trial.as_ref().map(|trial| trial.resume)
    }

    /// `None` if the parser is not where its tokens lead, as after an action has left its production early.
    pub fn search(&mut self, mut scene: Scene, parser: FailedParser) -> Option<Verdict> {
        let (source, la, trial) = (scene.found.source, RawToken::of_numbered(&scene.found), self.trial.take());
        let terms = Terms::new(&parser.program, scene.input.vocabulary(), scene.hints.weak);
        let mut states = reader::states(parser.program, parser.cache, source.len());
        let (is_first, goes_on) = (self.searches == 0, matches!(parser.recovery, Recovery::Restart | Recovery::Steer));
        let pause = match trial {
            Some(_) => Pause::Never,
            None if is_first && goes_on && parser.can_try && scene.input.is_scanned() => Pause::ForParser,
            None => Pause::ToTry,
        };
        let is_stuck = trial.is_none() && self.resumed_at.is_some_and(|offset| la.start <= offset);
        let case =
            Case { source, la, terms: &terms, recovery: parser.recovery, retags: parser.retags, is_stuck, pause };
        if is_first {
            self.choose_origin(&mut *scene.input, &mut states, &case);
        }
        let Found { mended, is_at_failure, steered, resume } =
            self.find(&mut *scene.input, &mut states, &case, trial.as_ref())?;
        if mended.findings.is_empty() {
            return (parser.recovery == Recovery::Restart)
                .then(|| Verdict { mended: Some(mended), ..Verdict::default() });
        }

        let limit = if goes_on && (is_first || trial.is_some()) { usize::MAX } else { 1 };
        let wording =
            Wording { terms: &terms, mended: &mended, limit, is_at_failure, while_parsing: parser.while_parsing };
        let openers = self.origin.as_ref().map_or_else(Openers::default, |origin| Openers::after(origin.last, source));
        let mut errors = wording.errors(&mut scene, &mut states, openers).or_else(|| {
            let openers = self.openers_at_origin(&mut scene, &mut states, &terms);
            wording.errors(&mut scene, &mut states, openers)
        })?;
        if trial.is_none() && (parser.is_echo || is_stuck) {
            errors.iter_mut().for_each(|foresight| foresight.error = None);
        }
        let (read, mended) = match steered {
            None => (Vec::new(), mended),
            Some((read, mut steered)) => {
                steered.cling_to(scene.last.end);
                errors.extend(steered.findings.iter().map(|own| Foresight { error: None, quiet: steered.quiet(own) }));
                (read, Mended { pragmas: mended.pragmas, is_whole: mended.is_whole && steered.is_whole, ..steered })
            }
        };
        self.trial = resume.map(|resume| {
            let tokens =
                if parser.recovery == Recovery::Steer { [&read[..], &mended.tokens].concat() } else { Vec::new() };
            Trial { error: errors[0].error.clone(), resume, tokens, read: read.len() }
        });
        Some(Verdict { errors, revoked: trial.and_then(|trial| trial.error), read, mended: Some(mended) })
    }

    /// Takes the latest checkpoint that no edit and no peek can reach from the error.
    fn choose_origin(&mut self, input: &mut dyn Input, states: &mut States, case: &Case) {
        while let Some(checkpoint) = self.checkpoints.kept.pop() {
            let (mut reread, mark) = Reread::of(input, Some(checkpoint.mark));
            let mut point = Point { mark, state: states.of(checkpoint.places.iter().copied()) };
            let mut reader = Reader::new(states, reread.text(), case.terms, case.source);
            let is_before_error =
                |_| matches!(reader.step(&mut point), (token, Outcome::Taken) if token.start < case.la.start);
            if (0..FARTHEST_BACK + FARTHEST_PEEK + 2).all(is_before_error) {
                self.replay.outcomes.drain(..checkpoint.outcomes);
                self.replay.cursor = checkpoint.cursor();
                self.origin = Some(Box::new(checkpoint));
                return;
            }
        }
    }

    /// The parser at its origin.
    fn first_cursor(&self) -> Cursor {
        self.origin.as_ref().map_or_else(|| Cursor::at(self.entry), |origin| origin.cursor())
    }

    fn find(
        &mut self,
        input: &mut dyn Input,
        states: &mut States,
        case: &Case,
        trial: Option<&Trial>,
    ) -> Option<Found> {
        let (is_steered, is_cut, la) = (case.recovery == Recovery::Steer, input.live_cutter().is_some(), case.la);
        let is_plain = self.is_plain() || trial.is_some();
        let mut route = match trial.filter(|_| is_steered) {
            Some(trial) => Some(self.replay_trial(input, states, trial)?),
            None => None,
        };
        let mut kept = match !is_cut && (!input.is_scanned() || case.retags) {
            true => Some(KeptInput::of(input, la, case.recovery == Recovery::Sync, case.is_stuck)?),
            false => None,
        };
        let (handed_on, kept_pragmas) =
            (input.handed_on(), kept.as_mut().map(|kept| core::mem::take(&mut kept.pragmas)));
        let (mut reread, mark) = match &kept {
            Some(kept) => (Reread::Kept(Row(&kept.tokens)), Mark::default()),
            None => Reread::of(input, self.origin.as_ref().map(|origin| origin.mark)),
        };
        if route.is_none() && (is_steered || !is_plain) {
            let count = match &kept {
                Some(kept) => kept.count,
                None if is_cut => handed_on - self.origin.as_ref().map_or(0, |origin| origin.number),
                None => {
                    let mut next = mark;
                    (1..).find(|_| reread.text().cut(&mut next, &mut |_| None).start >= la.start)?
                }
            };
            route = Some(self.replay.catch_up(states, reread.text(), mark, count)?);
        }

        let first = Point { mark, state: states.of(self.first_cursor().places()) };
        let mut reader = Reader::new(states, reread.text(), case.terms, case.source);
        let start = match route.as_ref().filter(|_| !is_plain) {
            Some(route) => Start::on(route, &mut reader),
            None => Start { point: first, index: 0, is_at_failure: false },
        };
        let mut found = None;
        for pause in [case.pause, Pause::ToTry] {
            // Later mistakes help to choose the first repair, and so the wording, also where only that is reported.
            let mut mended = search::mend(&mut reader, start.point, pause);
            let Some(Route { read, failure, .. }) = route.as_ref().filter(|_| !mended.findings.is_empty()) else {
                found = Some((mended, None));
                break;
            };
            if case.retags {
                mended.keep_repairs(&mut reader, 1);
            }
            mended.put_after(&read[..start.index]);
            let index = match trial {
                _ if !is_steered => None,
                Some(_) => Some(mended.index_at(la, read)),
                None if is_cut => Some(mended.index_of(la, start.index_of(la, read, &mut reader))),
                None => Some(mended.index_of(la, read.len())),
            };
            let index = index.map(|index| index + usize::from(case.is_stuck && la.kind() != EOF));
            let steered = index.map(|index| steer(&mut reader, &mended, index, failure.0.state, case.retags));
            // A parser that is not where the search is could fail elsewhere, or not at all.
            if !mended.is_paused
                || steered.as_ref().is_some_and(|own| own.is_whole && own.end.state == mended.end.state)
            {
                found = Some((mended, steered));
                break;
            }
        }
        let (mut mended, steered) = found?;
        mended.pragmas.extend(kept_pragmas.unwrap_or_else(|| reread.take_pragmas()));
        let resume = mended.is_paused.then(|| reread.scanner_mark(mended.end.mark));
        let steered = route.map(|route| route.read).zip(steered);
        Some(Found { mended, is_at_failure: start.is_at_failure, steered, resume })
    }

    /// The way that a steered parser has gone up to where its trial has failed.
    fn replay_trial(&mut self, input: &mut dyn Input, states: &mut States, trial: &Trial) -> Option<Route> {
        let count = trial.read + input.read_since_replaced();
        let (mut reread, resume) = Reread::of(input, Some(trial.resume));
        let mut text = Patched { row: &trial.tokens, rest: reread.text(), resume };
        self.replay.catch_up(states, &mut text, Mark::default(), count)
    }

    /// Reads all before the origin, for an error that must know an opener there.
    fn openers_at_origin(&self, scene: &mut Scene, states: &mut States, terms: &Terms) -> Openers {
        let (source, end) = (scene.found.source, self.origin.as_ref().map_or(0, |origin| origin.last.end()));
        let (mut reread, mark) = Reread::of(&mut *scene.input, None);
        let is_cut = matches!(reread, Reread::Cut(_));
        let mut point = Point { mark, state: states.of(Cursor::at(self.entry).places()) };
        let (mut reader, mut openers) = (Reader::new(states, reread.text(), terms, source), Openers::default());
        loop {
            let (token, outcome) = match is_cut {
                true => reader.step(&mut point),
                false => (reader.text.cut(&mut point.mark, &mut |_| None), Outcome::Taken),
            };
            if outcome != Outcome::Taken || token.end() > end || token.kind() == EOF {
                return openers;
            }
            openers.pass(token, scene.hints.pairs, source);
        }
    }
}

impl Start {
    /// The search goes no further back than to the last choice that the tokens alone do not explain.
    fn on(Route { earlier, failure, .. }: &Route, reader: &mut Reader) -> Start {
        let is_refused =
            reader.read(&mut { earlier.0 }, failure.1 + 1 - earlier.1, &mut Vec::new()) == Outcome::Refused;
        let (point, index) = if is_refused { *earlier } else { *failure };
        Start { point, index, is_at_failure: !is_refused }
    }

    /// How many tokens the search has before `la`. It may have cut the text otherwise than the parser, which has `read`.
    fn index_of(&self, la: RawToken, read: &[RawToken], reader: &mut Reader) -> usize {
        let (mut point, mut index) = (self.point, self.index);
        while let (token, Outcome::Taken) = reader.step(&mut point)
            && token.start < la.start
        {
            index += 1;
        }
        index + read[self.index..].iter().rev().take_while(|empty| empty.start >= la.start).count()
    }
}
