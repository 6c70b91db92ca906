//! Recovery by repairs: changes the tokens so that they fit.
//!
//! At the first error, a search on the parser as data mends all the rest of the input, and finds each further error.
//! It can go back, which the parser cannot, as its actions have run. So a parser without actions restarts with the
//! mended tokens, and any other is steered from where it stands onto them, by a second search that reports nothing.

use alloc::vec::Vec;

use super::foreseen::Foresight;
use super::mended::Mended;
use super::reader::{self, Outcome, Reader, Terms};
use super::replay::{Replay, Route};
use super::scene::{Recovery, Scene};
use super::search;
use super::wording::{self, WhileParsing};
use crate::interpret::{Cache, Cursor, Place, Program};
use crate::lex::{EOF, Input, Mark, RawToken, Row, Text};
use crate::predict::Point;

/// What is kept between errors.
#[derive(Default)]
pub struct Repairs {
    pub replay: Replay,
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

/// What a search needs to know of the parser.
pub struct FailedParser<'a> {
    pub program: Program<'a>,
    pub recovery: Recovery,
    /// Whether its actions may give tokens other kinds. Only it can then tell which later tokens are wrong.
    pub retags: bool,
    /// Whether its error comes so soon after another as to be that one's echo.
    pub is_echo: bool,
    pub while_parsing: WhileParsing<'a>,
}

#[derive(Default)]
pub struct Verdict {
    pub errors: Vec<Foresight>,
    /// The tokens before the lookahead, if the parser is steered.
    pub read: Vec<RawToken>,
    /// What the parser is to read: from the lookahead on, or from the start if it restarts.
    pub mended: Option<Mended>,
}

/// Where a search begins.
struct Start {
    point: Point,
    /// How many tokens come before it.
    index: usize,
    /// Whether it is where the parser has failed, because a resolver has turned the lookahead down.
    is_at_failure: bool,
}

/// All of an input that no cutter gives.
#[derive(Default)]
struct WholeInput {
    tokens: Vec<RawToken>,
    pragmas: Vec<RawToken>,
    /// The tokens up to and with the lookahead.
    count: usize,
}

impl Repairs {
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

    /// `None` if the parser is not where its tokens lead, as after an action has left its production early.
    pub fn search(&mut self, mut scene: Scene, parser: FailedParser) -> Option<Verdict> {
        let (source, la, input) = (scene.found.source, RawToken::of_numbered(&scene.found), &mut *scene.input);
        let terms = Terms::new(&parser.program, input.vocabulary(), scene.hints.weak);
        let mut cache = Cache::new(input.vocabulary().contextual_indices());
        let mut states = reader::states(parser.program, &mut cache, source.len());
        // The last repair may have led nowhere, as it can when a resolver disagrees.
        let is_stuck = self.resumed_at.is_some_and(|offset| la.start <= offset);
        let (is_steered, is_cut) = (parser.recovery == Recovery::Steer, input.live_cutter().is_some());

        let mut whole = match is_cut {
            true => WholeInput { count: input.handed_on(), ..WholeInput::default() },
            false => WholeInput::of(input, la, parser.recovery, is_stuck)?,
        };
        let mut row = Row(&whole.tokens);
        let (mark, text): (_, &mut dyn Text) = match input.live_cutter() {
            Some(cutter) => (cutter.start(), cutter),
            None => (Mark::default(), &mut row),
        };
        let route = match is_steered || !self.is_plain() {
            true => Some(self.replay.catch_up(&mut states, text, mark, whole.count)?),
            false => None,
        };
        let first = Point { mark, state: states.of([Place::at(self.entry)]) };
        let mut reader = Reader::new(&mut states, text, &terms, source);
        let start = match route.as_ref().filter(|_| !self.is_plain()) {
            Some(route) => Start::on(route, &mut reader),
            None => Start { point: first, index: 0, is_at_failure: false },
        };
        // Later mistakes help to choose the first repair, and so the wording, also where only that is reported.
        let mut mended = search::mend(&mut reader, start.point);
        if mended.findings.is_empty() {
            return (parser.recovery == Recovery::Restart)
                .then(|| Verdict { mended: Some(mended), ..Verdict::default() });
        }
        if parser.retags {
            mended.keep_repairs(&mut reader, 1);
        }
        let read = route.as_ref().map_or(&[][..], |route| &route.read);
        let index = if is_cut && is_steered { start.index_of(la, read, &mut reader) } else { whole.count - 1 };
        mended.put_after(&read[..start.index]);
        mended.pragmas.append(&mut whole.pragmas);

        let goes_on = matches!(parser.recovery, Recovery::Restart | Recovery::Steer);
        let limit = if goes_on && self.searches == 0 { usize::MAX } else { 1 };
        let mut errors =
            wording::errors(&mut scene, &mut states, &terms, &mended, limit, start.is_at_failure, parser.while_parsing);
        errors.iter_mut().filter(|_| parser.is_echo || is_stuck).for_each(|foresight| foresight.error = None);
        let Some(Route { read, failure: (failure, _), .. }) = route.filter(|_| is_steered) else {
            return Some(Verdict { errors, read: Vec::new(), mended: Some(mended) });
        };

        let index = mended.index_of(la, index) + usize::from(is_stuck && la.kind() != EOF);
        let mut rest = Row(&mended.tokens[index.min(mended.tokens.len() - 1)..]);
        let mut steered = steer(Reader::new(&mut states, &mut rest, &terms, source), failure, parser.retags);
        steered.cling_to(scene.last.end);
        errors.extend(steered.findings.iter().map(|finding| Foresight { error: None, quiet: steered.quiet(finding) }));
        let mended = Mended { pragmas: mended.pragmas, is_whole: mended.is_whole && steered.is_whole, ..steered };
        Some(Verdict { errors, read, mended: Some(mended) })
    }
}

/// Repairs the mended tokens of `reader` for a parser that has failed at `failure`.
fn steer(mut reader: Reader, failure: Point, retags: bool) -> Mended {
    let start = Point { mark: Mark::default(), ..failure };
    let mut steered = search::mend(&mut reader, start);
    if retags {
        let is_refused = reader.step(&mut { start }).1 == Outcome::Refused;
        steered.keep_repairs(&mut reader, is_refused.into());
    }
    steered
}

impl WholeInput {
    /// If the parser `is_stuck`, the token with text that comes next is left out.
    fn of(input: &mut dyn Input, la: RawToken, recovery: Recovery, is_stuck: bool) -> Option<WholeInput> {
        let mut tokens = input.read_so_far(la);
        let count = tokens.len();
        // A parser that recovers at `SYNC` has yet to read them.
        while recovery == Recovery::Sync && tokens[tokens.len() - 1].kind() != EOF {
            tokens.push(input.coming(tokens.len() - count)?);
        }
        let pragmas = input.drain(&mut tokens);
        input.note_line_ends(&mut tokens);
        if is_stuck {
            let next = tokens[count - 1..].iter().position(|token| !token.is_empty())?;
            tokens.drain(count..(count + next).min(tokens.len() - 1));
        }
        Some(WholeInput { tokens, pragmas, count })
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
