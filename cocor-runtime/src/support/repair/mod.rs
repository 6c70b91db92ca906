//! Recovery for grammars without `SYNC` and `WEAK`: changes the coming tokens so that they fit.

mod search;
mod shadow;

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::syntax_error::Mismatch;
use super::{Descent, Lexicon, Memo, Scan, Terminal, TokenKind};
use crate::{Diagnostic, Token};
use search::{MOST_SKIPPED, Repair, Search, WINDOW};
pub use shadow::{Code, Op};
use shadow::{Cursor, EOF, Fed, Shadow};

/// After this many repairs the parse ends, which bounds the time that they take.
const MOST_REPAIRS: usize = 100;

/// What recovery keeps between errors.
#[derive(Default)]
pub(super) struct Recovery {
    /// The outcomes of the resolvers that the shadow has not come to yet.
    pub outcomes: VecDeque<bool>,
    cursor: Cursor,
    distances: Vec<u32>,
    repairs: usize,
    /// Where the lookahead was after the last repair, not counting what that inserted.
    resumed_at: Option<usize>,
    /// Whether some repair was only a guess, which may have left brackets unbalanced.
    has_guessed: bool,
}

/// What the search found out.
struct Findings {
    repair: Option<Repair>,
    expected: Vec<usize>,
    is_whole_input: bool,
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
    let is_in_step = catch_up(parser, &mut recovery).is_some();
    let mut findings = is_in_step.then(|| search(parser, &mut recovery));
    report(parser, &mut recovery, findings.as_ref(), wanted);

    while let Some(Findings { repair: None, is_whole_input: false, .. }) = findings {
        (0..MOST_SKIPPED).for_each(|_| parser.skip());
        findings = Some(search(parser, &mut recovery));
    }
    let repair = findings.and_then(|findings| findings.repair).filter(|_| recovery.repairs < MOST_REPAIRS);
    (0..repair.as_ref().map_or(0, |repair| repair.skipped)).for_each(|_| parser.skip());
    let (token, la, engine) = parser.parts_mut();
    *token = last;
    match repair.filter(|_| !engine.is_halted()) {
        Some(repair) => {
            (recovery.repairs, recovery.resumed_at) = (recovery.repairs + 1, Some(la.start));
            engine.recovery = recovery;
            engine.insert(&repair.inserted, last.end, la);
        }
        None => *la = engine.halt(),
    }
}

fn contextual<K: TokenKind>(lexicon: &Lexicon<K>) -> Vec<(usize, usize)> {
    lexicon.contextual.iter().map(|(keyword, class)| (keyword.index(), class.index())).collect()
}

/// Brings the shadow to where the parser is. It fails if an action has left its production early.
fn catch_up<'src>(parser: &impl Descent<'src>, recovery: &mut Recovery) -> Option<()> {
    let (_, la, engine) = parser.parts();
    let supply = engine.supply.borrow();
    let (scanner, lexicon) = (&supply.scanner, supply.scanner.lexicon());
    let shadow = Shadow { code: parser.code()?, contextual: &contextual(lexicon), stack: &[] };
    let mut feed = |mut kind: usize| loop {
        match shadow.feed(&mut recovery.cursor, &mut kind, true) {
            Fed::Undecided => shadow.resolve(&mut recovery.cursor, recovery.outcomes.pop_front()?),
            fed => return Some(fed),
        }
    };
    let mut consume = |kind: usize| (feed(kind)? == Fed::Consumed).then_some(());
    let last = match &supply.history {
        Some(history) => {
            let (&last, earlier) = history.split_last()?;
            earlier.iter().try_for_each(|&kind| consume(kind as usize))?;
            last as usize
        }
        None => {
            let (mut at, mut memo) = (0, Memo::default());
            loop {
                let (kind, span) = lexicon.scan(la.source, at, &mut memo);
                if span.start >= la.start {
                    break kind.index();
                }
                at = span.end;
                if !scanner.is_pragma(kind) {
                    consume(kind.index())?;
                }
            }
        }
    };
    // A grammar that names EOF may have consumed it.
    (0..WINDOW)
        .map(|_| feed(last))
        .find(|&fed| fed != Some(Fed::Consumed) || last != EOF)?
        .filter(|&fed| fed == Fed::Failed)
        .map(drop)
}

fn search<'src>(parser: &impl Descent<'src>, recovery: &mut Recovery) -> Findings {
    let (_, la, engine) = parser.parts();
    let mut tokens: Vec<usize> = (0..WINDOW).map(|distance| parser.peek(distance).kind.index()).collect();
    tokens.truncate(tokens.iter().position(|&kind| kind == EOF).map_or(WINDOW, |end| end + 1));

    let supply = engine.supply.borrow();
    let (lexicon, code) = (supply.scanner.lexicon(), parser.code().unwrap_or(Code { words: &[], sets: &[], width: 0 }));
    if recovery.distances.is_empty() {
        recovery.distances = code.distances();
    }
    let is_mark = |kind: &usize| matches!(lexicon.terminals[*kind], Terminal::Literal(text) if !text.contains(char::is_alphanumeric));
    let (mut kinds, others): (Vec<usize>, Vec<usize>) = (EOF + 1..lexicon.invalid.index()).partition(is_mark);
    let marks = kinds.len();
    kinds.extend(others);

    let (stack, start) = recovery.cursor.lend();
    let shadow = Shadow { code, contextual: &contextual(lexicon), stack };
    let search = Search { shadow, start, tokens: &tokens, kinds: &kinds, marks, distances: &recovery.distances };
    // If the last repair led nowhere, as it can when a resolver disagrees, the next must skip.
    let is_stuck = recovery.resumed_at.is_some_and(|at| la.start <= at) && la.kind != lexicon.eof;
    let repair = search.best(usize::from(is_stuck));

    // A contextual keyword that could come only as a name is not worth listing.
    let search = Search { shadow: Shadow { contextual: &[], ..search.shadow }, ..search };
    let expected = (0..lexicon.invalid.index()).filter(|&kind| search.can_come(kind)).collect();
    Findings { repair, expected, is_whole_input: tokens.len() <= MOST_SKIPPED }
}

fn report<'src>(
    parser: &mut impl Descent<'src>,
    recovery: &mut Recovery,
    findings: Option<&Findings>,
    wanted: Option<usize>,
) {
    let (last, found, engine) = parser.parts_mut();
    for kind in findings.iter().flat_map(|findings| findings.expected.iter().copied()).chain(wanted) {
        engine.expected.as_mut()[kind / 64] |= 1 << (kind % 64);
    }
    let expected: Vec<u64> = engine.expected.as_ref().into();
    engine.expected.as_mut().fill(0);
    let supply = engine.supply.borrow();
    let lexicon = supply.scanner.lexicon();
    let single = findings.and_then(|findings| findings.repair.as_ref()).filter(|repair| repair.is_single());
    let inserted = single.filter(|repair| repair.skipped == 0).and_then(|repair| repair.inserted.first().copied());
    let mismatch = Mismatch {
        lexicon,
        last,
        found,
        expected: &expected,
        wanted: inserted.or(wanted),
        follows_wanted: inserted.is_some(),
    };
    let mut error = mismatch.diagnostic();
    if error.help.is_none() && error.label.is_empty() {
        error.help = single.map(|repair| advice(&mismatch, repair));
    }

    let is_about_the_end = found.kind == lexicon.eof || findings.is_some_and(|findings| findings.expected == [EOF]);
    let is_echo = engine.is_recovering(last, found) || recovery.has_guessed && is_about_the_end;
    let is_final = found.kind == lexicon.unclosed_comment;
    drop(supply);
    recovery.has_guessed |= single.is_none();
    engine.diagnostics.extend((is_final || !is_echo).then_some(error));
    if recovery.repairs == MOST_REPAIRS {
        engine.diagnostics.push(too_many(found));
    }
}

fn advice<K: TokenKind>(mismatch: &Mismatch<K>, repair: &Repair) -> String {
    let found = crate::text::quote(mismatch.found.text());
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
