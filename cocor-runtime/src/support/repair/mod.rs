//! Recovery by repairs: changes the tokens so that they fit.
//!
//! At the first error, a search on the parser as data mends all the rest of the input, and finds each further error.
//! It can go back, which the parser cannot, as its actions have run. So a parser without actions begins again with the
//! mended tokens, and any other is steered from where it stands onto them, by a second search that reports nothing.

mod completion;
mod edits;
mod expected;
mod reader;
mod replay;
mod search;
mod states;
mod wording;

use alloc::vec::Vec;

use super::code::{Code, EOF, FARTHEST_PEEK};
use super::driven::Mark;
use super::foreseen::Foresight;
use super::lookahead::Lookahead;
use super::parser::scene;
use super::piece::{Piece, Row, Text};
use super::shadow::{Cursor, Shadow};
use super::witness::Scene;
use super::{Descent, Scan, TokenKind};
pub use completion::{completion_text, kinds_at};
pub use expected::Phrase;
use reader::{Outcome, Point, Reader, Terms};
use replay::Replay;
use search::Mended;
use states::States;
use wording::WhileParsing;

/// After this many repairs the parse ends, which bounds the time that they take.
const MOST_REPAIRS: usize = 100;

/// What a parser does after its first syntax error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    GoOn,
    /// It has no Rust, so it can read the input again.
    BeginAgain,
    Stop,
}

/// What recovery keeps between errors.
#[derive(Default)]
pub(super) struct Recovery {
    pub replay: Replay,
    /// Whether a resolver has chosen by more than the search can know.
    pub has_resolvers: bool,
    /// The tokens with which to begin again.
    pub again: Option<Vec<Piece>>,
    searches: usize,
    /// Whether a further error can only be an echo.
    is_over: bool,
    /// Where the first token with text was after the last search.
    resumed_at: Option<usize>,
}

impl Recovery {
    pub fn is_first_pass(&self) -> bool {
        self.searches == 0
    }

    pub fn begin_at(&mut self, entry: u32) {
        (self.replay.entry, self.replay.cursor) = (entry, Cursor::at(entry));
    }
}

/// Reports the lookahead as an error, and makes it a token that fits. Otherwise it ends the parse.
/// `wanted` is the index of the kind that the parser needs.
#[cold]
#[inline(never)]
pub(super) fn recover<'src, P: Descent<'src>>(parser: &mut P, wanted: Option<usize>) {
    let (policy, (last, _, engine)) = (P::policy(parser), parser.parts_mut());
    if engine.is_halted() {
        return;
    }
    let (last, mut recovery) = (*last, core::mem::take(&mut engine.recovery));
    let verdict = if recovery.is_over { None } else { examine(parser, &mut recovery, wanted) };
    if verdict.is_none() && !(recovery.is_over && parser.has_errors()) {
        super::parser::syntax_error(parser, wanted);
    }
    let (_, la, engine) = parser.parts_mut();
    let Verdict { errors, read, mended } = verdict.unwrap_or_default();
    engine.foreseen.get_mut().add(errors);
    recovery.searches += 1;
    recovery.is_over |= policy != Policy::GoOn || recovery.searches > MOST_REPAIRS;
    match mended {
        Some(mended) if !recovery.is_over => {
            recovery.is_over = !mended.is_whole;
            recovery.resumed_at = mended.pieces.iter().find(|piece| !piece.is_empty()).map(|piece| piece.start);
            engine.read_on_from(read, with_pragmas(mended, la.start));
            engine.recovery = recovery;
            parser.skip();
            *parser.parts_mut().0 = last;
        }
        mended => {
            recovery.again = mended.filter(|_| policy == Policy::BeginAgain).map(|mended| mended.pieces);
            (*la, engine.recovery) = (engine.halt(), recovery);
        }
    }
}

/// Makes the parser read the mended tokens from the start, and tells whether there are any.
#[cold]
#[inline(never)]
pub(super) fn begin_again<'src>(parser: &mut impl Descent<'src>) -> bool {
    let Some((pieces, code)) = parser.parts_mut().2.recovery.again.take().zip(parser.code()) else { return false };
    let engine = parser.parts().2;
    let contextual = engine.supply.borrow().scanner.lexicon().contextual_indices();
    let lookahead = Lookahead::with_outcomes(
        Shadow { code, contextual: &contextual, stack: &[] },
        engine.recovery.replay.beginning(),
        &pieces,
    );
    let (token, la, engine) = parser.parts_mut();
    engine.begin_again(pieces, lookahead);
    (*token, *la) = (engine.blank_token(), engine.blank_token());
    parser.start();
    true
}

/// Those pragmas that come after `offset`, each in its place among the tokens.
fn with_pragmas(Mended { pieces, pragmas, .. }: Mended, offset: usize) -> Vec<Piece> {
    let (mut pragmas, mut all) = (pragmas.into_iter().filter(|pragma| pragma.start > offset).peekable(), Vec::new());
    for piece in pieces {
        all.extend(core::iter::from_fn(|| pragmas.next_if(|pragma| pragma.start < piece.start)).chain([piece]));
    }
    all
}

#[derive(Default)]
struct Verdict {
    errors: Vec<Foresight>,
    /// The tokens before the lookahead.
    read: Vec<Piece>,
    /// What the parser is to read: from the lookahead on, or from the start if it begins again.
    mended: Option<Mended>,
}

fn examine<'src, P: Descent<'src>>(parser: &P, recovery: &mut Recovery, wanted: Option<usize>) -> Option<Verdict> {
    let ((last, la, engine), mut coming) = (parser.parts(), [EOF; FARTHEST_PEEK]);
    for (index, kind) in coming.iter_mut().enumerate() {
        *kind = parser.peek(index + 1).kind.index();
    }
    let suspect = Suspect {
        code: parser.code()?,
        policy: P::policy(parser),
        coming,
        is_echo: engine.is_recovering(last, la),
        while_parsing: &|active| P::while_parsing(parser, active),
    };
    judge(scene(parser, &mut *engine.supply.borrow_mut(), wanted), suspect, recovery)
}

/// What a search needs to know of the parser.
struct Suspect<'a> {
    code: Code<'a>,
    policy: Policy,
    /// The kinds after the lookahead.
    coming: [usize; FARTHEST_PEEK],
    is_echo: bool,
    while_parsing: WhileParsing<'a>,
}

/// `None` if the parser is not where its tokens lead, as after an action has left its production early.
fn judge(mut scene: Scene, suspect: Suspect, recovery: &mut Recovery) -> Option<Verdict> {
    let Suspect { code, policy, coming, is_echo, while_parsing } = suspect;
    let (last, la, supply) = (scene.last, scene.found, &mut *scene.supply);
    let terms = Terms::new(supply.vocabulary(), scene.hints.weak);
    let mut states = States::new(code, &terms.contextual, la.source.len());
    let is_stuck = recovery.resumed_at.is_some_and(|offset| la.start <= offset);

    let (count, mut pragmas, all);
    let mut row;
    let (text, start): (&mut dyn Text, _) = if let Some(start) = supply.driver().map(|driver| driver.start()) {
        (count, pragmas) = (supply.handed_on(), Vec::new());
        (supply.driver()?, start)
    } else {
        let mut pieces = supply.read_so_far(Piece::of_numbered(&la));
        count = pieces.len();
        pragmas = supply.drain(&mut pieces);
        if is_stuck {
            // The last repair led nowhere, as it can when a resolver disagrees.
            let next = pieces[count - 1..].iter().position(|piece| !piece.is_empty())?;
            pieces.drain(count..(count + next).min(pieces.len() - 1));
        }
        all = pieces;
        row = Row(&all);
        (&mut row, Mark::default())
    };
    let mut reader = Reader::new(&mut states, text, &terms, la.source);
    let mut case = Case::open(&mut reader, recovery, start, count, policy, &coming)?;
    let is_first = recovery.searches == 0;
    let mut mended = search::mend(&mut reader, case.start, if policy == Policy::Stop { 1 } else { MOST_REPAIRS });
    mended.put_after(&case.read[..case.index]);
    mended.pragmas.append(&mut pragmas);
    if mended.findings.is_empty() {
        // A parser that guesses can fail on valid input.
        return (policy == Policy::BeginAgain).then(|| Verdict { mended: Some(mended), ..Verdict::default() });
    }

    scene.wanted = scene.wanted.filter(|_| mended.findings[0].found().piece == case.read[count - 1]);
    let limit = if policy == Policy::Stop || !is_first { 1 } else { usize::MAX };
    let mut errors = wording::errors(&mut scene, &mut states, &mended, limit, case.is_at_failure, while_parsing);
    errors.iter_mut().filter(|_| is_echo || is_stuck).for_each(|foresight| foresight.error = None);
    let found = case.read.pop()?;
    if policy == Policy::GoOn {
        let failure = states.of(&recovery.replay.cursor);
        let index = mended.index_of(found, count - 1) + usize::from(is_stuck && found.kind() != EOF);
        let mut rest = Row(&mended.pieces[index.min(mended.pieces.len() - 1)..]);
        let mut reader = Reader::new(&mut states, &mut rest, &terms, la.source);
        let mut steered = search::mend(&mut reader, Point { mark: Mark::default(), state: failure }, MOST_REPAIRS);
        steered.cling_to(last.end);
        errors.extend(steered.findings.iter().map(|finding| Foresight { error: None, quiet: steered.quiet(finding) }));
        mended = Mended { pragmas: mended.pragmas, is_whole: mended.is_whole && steered.is_whole, ..steered };
    }
    Some(Verdict { errors, read: case.read, mended: Some(mended) })
}

/// Where the search begins.
struct Case {
    /// The tokens up to and with the lookahead.
    read: Vec<Piece>,
    start: Point,
    /// How many of them come before it.
    index: usize,
    /// Whether it is where the parser has failed, because a resolver has turned the lookahead down.
    is_at_failure: bool,
}

impl Case {
    /// The parser has read `count` tokens from `mark` on, and `coming` are the kinds after those.
    fn open(
        reader: &mut Reader,
        recovery: &mut Recovery,
        mark: Mark,
        count: usize,
        policy: Policy,
        coming: &[usize; FARTHEST_PEEK],
    ) -> Option<Case> {
        let (first, mut read) = (Point { mark, state: reader.states.of(&recovery.replay.beginning()) }, Vec::new());
        reader.read(&mut { first }, count, &mut read);
        let is_plain = !recovery.has_resolvers && recovery.searches == 0;
        if read.len() < count {
            return None;
        } else if is_plain && policy != Policy::GoOn {
            return Some(Case { read, start: first, index: 0, is_at_failure: false });
        }
        let shadow = Shadow { code: reader.states.code, contextual: &reader.terms.contextual, stack: &[] };
        let earlier = recovery.replay.catch_up(&shadow, &read, coming)?;
        if is_plain {
            return Some(Case { read, start: first, index: 0, is_at_failure: false });
        }
        let mut case = |(cursor, index): &(Cursor, usize)| {
            let mut point = first;
            reader.read(&mut point, *index, &mut Vec::new());
            let start = Point { state: reader.states.of(cursor), ..point };
            (start, *index, reader.read(&mut { start }, count - index, &mut Vec::new()) == Outcome::Refused)
        };
        let (start, index, is_at_failure) = match case(&earlier) {
            (start, index, true) => (start, index, false),
            _ => (case(&(recovery.replay.cursor.clone(), count - 1)).0, count - 1, true),
        };
        Some(Case { read, start, index, is_at_failure })
    }
}
