//! Recovery for grammars without `SYNC` and `WEAK`: changes the coming tokens so that they fit.

mod rescan;
mod search;

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::code::{Code, EOF, FARTHEST_PEEK};
use super::driven::Mark;
use super::shadow::{Cursor, Fed, Shadow};
use super::syntax_error::Mismatch;
use super::{Descent, Lexicon, Memo, Scan, Terminal, TokenKind};
use crate::{Diagnostic, Token};
use rescan::Rescan;
use search::{MOST_SKIPPED, Repair, Search, WINDOW};

/// After this many repairs the parse ends, which bounds the time that they take.
const MOST_REPAIRS: usize = 100;

/// How many ways that peeks did not take are asked what they expected.
const MOST_RIVALS: usize = 32;

/// What recovery keeps between errors.
#[derive(Default)]
pub(super) struct Recovery {
    /// The outcomes of the resolvers that the shadow has not come to yet.
    pub outcomes: VecDeque<bool>,
    cursor: Cursor,
    tables: Tables,
    repairs: usize,
    /// Where the lookahead was after the last repair, not counting what that inserted.
    resumed_at: Option<usize>,
    /// Whether some repair was only a guess, which may have left brackets unbalanced.
    has_guessed: bool,
}

/// What the search needs to know of the grammar. It is worked out at the first error.
#[derive(Default)]
struct Tables {
    distances: Vec<u32>,
    /// Each contextual keyword, and the class that it is also in.
    contextual: Vec<(usize, usize)>,
    /// The kinds that may be inserted, and how many marks of punctuation they begin with.
    kinds: Vec<usize>,
    marks: usize,
}

impl Tables {
    fn new<K: TokenKind>(code: Code, lexicon: &Lexicon<K>) -> Tables {
        let is_mark =
            |kind: &usize| matches!(lexicon.terminals[*kind], Terminal::Literal(text) if crate::text::is_mark(text));
        let (marks, others): (Vec<usize>, Vec<usize>) = (EOF + 1..lexicon.invalid.index()).partition(is_mark);
        let contextual = lexicon.contextual.iter().map(|(keyword, class)| (keyword.index(), class.index())).collect();
        Tables { distances: code.distances(), contextual, marks: marks.len(), kinds: [marks, others].concat() }
    }
}

/// What can come in place of the lookahead.
#[derive(Default)]
struct Expected {
    kinds: Vec<usize>,
    /// Whether the lookahead itself could, but a peek has chosen another way.
    is_turned_down: bool,
}

/// What the search found out.
struct Findings {
    repair: Option<Repair>,
    is_whole_input: bool,
    /// Where a driven scanner is to go on after the repair.
    mark: Option<Mark>,
}

/// Reports the lookahead as an error, and makes it a token that fits. Otherwise it ends the parse.
/// `wanted` is the index of the kind that the parser needs.
#[cold]
#[inline(never)]
pub(super) fn recover<'src, P: Descent<'src>>(parser: &mut P, wanted: Option<usize>) {
    let (last, _, engine) = parser.parts_mut();
    if engine.is_halted() {
        return;
    }
    let (last, mut recovery) = (*last, core::mem::take(&mut engine.recovery));
    let expected = catch_up(parser, &mut recovery);
    let mut findings = expected.as_ref().and_then(|_| search(parser, &mut recovery));
    let repair = findings.as_ref().and_then(|findings| findings.repair.as_ref());
    report(parser, &mut recovery, &expected.unwrap_or_default(), repair, wanted);

    while let Some(Findings { repair: None, is_whole_input: false, .. }) = findings {
        (0..MOST_SKIPPED).for_each(|_| parser.skip());
        findings = search(parser, &mut recovery);
    }
    let mark = findings.as_ref().and_then(|findings| findings.mark);
    let repair = findings.and_then(|findings| findings.repair).filter(|_| recovery.repairs < MOST_REPAIRS);
    (0..repair.as_ref().map_or(0, |repair| repair.skipped)).for_each(|_| parser.skip());
    let (token, la, engine) = parser.parts_mut();
    *token = last;
    match repair.filter(|_| !engine.is_halted()) {
        Some(repair) => {
            (recovery.repairs, recovery.resumed_at) = (recovery.repairs + 1, Some(la.start));
            let Some((driver, mark)) = engine.supply.get_mut().driver().zip(mark) else {
                engine.recovery = recovery;
                return engine.insert(&repair.inserted, last.end, la);
            };
            driver.resume(mark, &recovery.cursor, &repair.inserted);
            engine.recovery = recovery;
            engine.insert_and_rescan(&repair.inserted, last.end, mark);
            parser.skip();
            *parser.parts_mut().0 = last;
        }
        None => *la = engine.halt(),
    }
}

/// Brings the shadow to where the parser is, and gives the kinds that can come there. It fails if an
/// action has left its production early.
fn catch_up<'src>(parser: &impl Descent<'src>, recovery: &mut Recovery) -> Option<Expected> {
    let coming: [usize; FARTHEST_PEEK] = core::array::from_fn(|index| parser.peek(index + 1).kind.index());
    let (_, la, engine) = parser.parts();
    let supply = engine.supply.borrow();
    let (scanner, lexicon) = (&supply.scanner, supply.scanner.lexicon());
    let code = parser.code()?;
    if recovery.tables.distances.is_empty() {
        recovery.tables = Tables::new(code, lexicon);
    }
    // Up to and with the lookahead.
    let read = supply.history.clone().unwrap_or_else(|| {
        let (mut kinds, mut at, mut memo) = (Vec::new(), 0, Memo::default());
        loop {
            let (kind, span) = lexicon.scan(la.source, at, &mut memo);
            kinds.extend((!scanner.is_pragma(kind)).then_some(kind.index() as u16));
            if span.start >= la.start {
                break kinds;
            }
            at = span.end;
        }
    });
    let kind_at = |index: usize| read.get(index).map_or_else(|| coming[index - read.len()], |&kind| kind.into());
    let shadow = Shadow { code, contextual: &recovery.tables.contextual, stack: &[] };
    let last = read.len().checked_sub(1)?;
    // The ways that a peek at the lookahead has turned down, each with the index of its next token.
    let mut rivals = Vec::new();
    let mut feed = |index: usize| {
        let mut kind = kind_at(index);
        loop {
            match shadow.feed(&mut recovery.cursor, &mut kind, true) {
                Fed::Undecided => {
                    let peeked = |distance| if distance == 0 { kind } else { kind_at(index + distance) };
                    let looked = code.looks(recovery.cursor.place, peeked);
                    if let Some(holds) = looked.filter(|_| index + FARTHEST_PEEK >= last && rivals.len() < MOST_RIVALS)
                    {
                        let mut rival = recovery.cursor.clone();
                        shadow.resolve(&mut rival, !holds);
                        rivals.push((rival, index));
                    }
                    let holds = looked.or_else(|| recovery.outcomes.pop_front())?;
                    shadow.resolve(&mut recovery.cursor, holds);
                }
                fed => return Some(fed),
            }
        }
    };
    (0..last).try_for_each(|index| (feed(index)? == Fed::Consumed).then_some(()))?;
    // A grammar that names EOF may have consumed it.
    (0..WINDOW)
        .map(|_| feed(last))
        .find(|&fed| fed != Some(Fed::Consumed) || kind_at(last) != EOF)?
        .filter(|&fed| fed == Fed::Failed)?;

    // A contextual keyword that could come only as a name is not worth listing.
    let (stack, start) = recovery.cursor.lend();
    let search = Search {
        shadow: Shadow { code, contextual: &[], stack },
        start,
        tokens: &[],
        tables: &recovery.tables,
        rescan: None,
    };
    let onward = |(rival, index): (Cursor, usize)| {
        (index..last).try_fold(Vec::from([rival]), |ways, index| search.after(&ways, kind_at(index)))
    };
    let rivals = Vec::from_iter(rivals.into_iter().filter_map(onward));
    let can_come =
        |&kind: &usize| search.can_come(kind) || rivals.iter().any(|ways| search.after(ways, kind).is_some());
    let is_turned_down = rivals.iter().any(|ways| search.after(ways, kind_at(last)).is_some());
    Some(Expected { kinds: (0..lexicon.invalid.index()).filter(can_come).collect(), is_turned_down })
}

fn search<'src>(parser: &impl Descent<'src>, recovery: &mut Recovery) -> Option<Findings> {
    let (supply, mut tokens, mut ends) = (&parser.parts().2.supply, Vec::new(), Vec::new());
    let is_driven = supply.borrow_mut().driver().is_some();
    if is_driven {
        supply.borrow_mut().drop_inserted();
    }
    while tokens.len() < WINDOW && tokens.last() != Some(&EOF) {
        let token = parser.peek(tokens.len());
        tokens.push(token.kind.index());
        ends.push(token.end);
    }
    let mut supply = supply.borrow_mut();
    let marks = supply.marks();
    let rescan = supply.driver().map(|driver| Rescan { driver: driver.into(), marks, ends });
    let ((stack, start), tables) = (recovery.cursor.lend(), &recovery.tables);
    let shadow = Shadow { code: parser.code()?, contextual: &tables.contextual, stack };
    // If the last repair led nowhere, as it can when a resolver disagrees, the next must skip.
    let is_stuck = recovery.resumed_at.is_some_and(|at| parser.parts().1.start <= at) && tokens[0] != EOF;
    let repair = Search { shadow, start, tokens: &tokens, tables, rescan: rescan.as_ref() }.best(usize::from(is_stuck));
    let mark = rescan.zip(repair.as_ref()).map(|(rescan, repair)| rescan.mark(&repair.inserted, repair.skipped));
    Some(Findings { repair, mark, is_whole_input: tokens.len() <= MOST_SKIPPED })
}

fn report<'src>(
    parser: &mut impl Descent<'src>,
    recovery: &mut Recovery,
    Expected { kinds: can_come, is_turned_down }: &Expected,
    repair: Option<&Repair>,
    wanted: Option<usize>,
) {
    let (last, found, engine) = parser.parts_mut();
    engine.expect_what_rivals_did(found);
    let fault = engine.fault(found);
    for kind in can_come.iter().copied().chain(wanted) {
        engine.expected.as_mut()[kind / 64] |= 1 << (kind % 64);
    }
    let expected: Vec<u64> = engine.expected.as_ref().into();
    engine.expected.as_mut().fill(0);
    let supply = engine.supply.borrow();
    let lexicon = supply.scanner.lexicon();
    let single = repair.filter(|repair| repair.is_single());
    let inserted = single.filter(|repair| repair.skipped == 0).and_then(|repair| repair.inserted.first().copied());
    let is_needed = inserted.is_none() || inserted == wanted || single.is_some_and(|repair| repair.is_needed);
    let mismatch = Mismatch {
        lexicon,
        last,
        found,
        expected: &expected,
        wanted: inserted.or(wanted),
        is_needed,
        fault,
        // Where another token would do as well, this one is a suggestion, and not what is missing.
        follows_wanted: inserted.is_some() && (is_needed || single.is_some_and(|repair| !repair.has_rival)),
    };
    let mut error = mismatch.diagnostic();
    error.notes.extend(
        is_turned_down.then(|| format!("{} can come here, but not with the tokens after it", mismatch.found_text())),
    );
    if error.help.is_none() && error.label.is_empty() && mismatch.fault.is_none() {
        error.help = single.map(|repair| advice(&mismatch, repair));
    }

    let is_about_the_end = found.kind == lexicon.eof || *can_come == [EOF];
    let is_echo = engine.is_recovering(last, found) || recovery.has_guessed && is_about_the_end;
    let is_final = mismatch.is_final();
    drop(supply);
    recovery.has_guessed |= single.is_none();
    engine.diagnostics.get_mut().extend((is_final || !is_echo).then_some(error));
    if recovery.repairs == MOST_REPAIRS {
        engine.diagnostics.get_mut().push(too_many(found));
    }
}

fn advice<K: TokenKind>(mismatch: &Mismatch<K>, repair: &Repair) -> String {
    let found = mismatch.found_text();
    match (repair.inserted.first().map(|&kind| mismatch.name(kind)), repair.skipped) {
        (Some(new), 0) => format!("try inserting {new}"),
        (Some(new), _) => format!("try {new} in place of {found}"),
        (None, _) => format!("try removing {found}"),
    }
}

fn too_many<K>(place: &Token<K>) -> Diagnostic {
    Diagnostic::error(place.span(), "there are too many errors, so the rest of the input is not read")
        .with_code("too-many-errors")
}
