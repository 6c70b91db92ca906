//! The steps that report an error, and hand a parser over to recovery.

use alloc::vec;

use super::parser::{Parser, Parts};
use super::reading::{is_at_end, skip, start};
use crate::interpret::Level;
use crate::lex::{Input, Scan, contains, sole_member};
use crate::recover::{FailedParser, Foresight, MOST_REPAIRS, Recovery, Repairs, Scene, Verdict, chained, unrepaired};
use crate::token::TokenKind;
use crate::{Diagnostic, Token, stack};

/// Reports that one of `kinds` had to come here.
#[cold]
#[inline(never)]
pub fn reject<'src>(parser: &mut impl Parser<'src>, kinds: &[u64]) {
    parser.parts_mut().engine.expect_also(kinds);
    match parser.strategy().recovery {
        Recovery::Restart | Recovery::Stop => recover(parser, sole_member(kinds)),
        // A parser that is steered has checked the lookahead before the decision, so a resolver has turned it down.
        Recovery::Sync | Recovery::Steer => syntax_error(parser, sole_member(kinds)),
    }
}

/// Reports any text after the goal.
pub fn expect_end<'src>(parser: &mut impl Parser<'src>) {
    if is_at_end(parser) {
        return;
    }
    parser.parts_mut().engine.expect_also(&[1 << crate::lex::EOF]);
    if parser.strategy().searches() { recover(parser, None) } else { syntax_error(parser, None) }
}

/// Passes on the outcome of a resolver, and keeps it for recovery.
#[inline]
pub fn resolved<'src>(parser: &mut impl Parser<'src>, holds: bool) -> bool {
    parser.parts_mut().engine.repairs.has_resolvers = true;
    decided(parser, holds)
}

/// The same for a prediction, which the tokens explain.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn decided<'src>(parser: &mut impl Parser<'src>, holds: bool) -> bool {
    if parser.strategy().is_replayed() {
        parser.parts_mut().engine.repairs.replay.outcomes.push_back(holds);
    }
    holds
}

/// Whether the stack is used up. If so, the parse is over and productions must return.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_too_deep<'src>(parser: &mut impl Parser<'src>) -> bool {
    let is_too_deep = stack::address() < parser.parts().engine.stack_floor;
    if is_too_deep {
        refuse_nesting(parser);
    }
    is_too_deep
}

/// Reports that the input is nested too deeply, and ends it.
#[cold]
#[inline(never)]
pub fn refuse_nesting<'src>(parser: &mut impl Parser<'src>) {
    let Parts { la, engine, .. } = parser.parts_mut();
    if !engine.is_halted() {
        let error = Diagnostic::error(la.span(), "the input is nested too deeply").with_code("too-deep");
        engine.stop_with(la, error.with_label("the parser stops here"));
    }
}

/// Reports the operator in the lookahead, if `NONASSOC` forbids it after the one before. Parsing goes on from the left.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn forbid_chain<'src>(parser: &mut impl Parser<'src>, level: Level) {
    if level.is_chained() {
        report_chain(parser);
    }
}

#[cold]
#[inline(never)]
fn report_chain<'src>(parser: &mut impl Parser<'src>) {
    if !parser.strategy().searches() {
        foresee_first_error(parser);
    } else if let Parts { last, la, engine } = parser.parts()
        && (engine.repairs.searches == 0 || engine.repairs.resume().is_some() && !engine.is_recovering(last, la))
    {
        return recover(parser, None);
    }
    let Parts { last, la, engine } = parser.parts();
    if !engine.is_recovering(last, la) {
        engine.diagnostics.borrow_mut().push(chained(la.span(), la.text()));
    }
}

/// After the goal and the end of the input: whether recovery has mended the input, and the goal is to be parsed again.
#[inline]
pub fn restarts<'src>(parser: &mut impl Parser<'src>) -> bool {
    let Parts { last, la, engine } = parser.parts_mut();
    let Some(tokens) = engine.mended.take() else { return false };
    engine.restart(tokens);
    (*last, *la) = (engine.blank_token(), engine.blank_token());
    start(parser);
    true
}

/// Reports the lookahead as an error, and makes it a token that fits. Otherwise it ends the parse.
/// `wanted` is the index of the kind that the parser needs.
#[cold]
#[inline(never)]
pub(super) fn recover<'src>(parser: &mut impl Parser<'src>, wanted: Option<usize>) {
    let (strategy, Parts { last, la, engine }) = (parser.strategy(), parser.parts_mut());
    if engine.is_halted() {
        return;
    } else if strategy.retags {
        engine.note_retag(la);
    }
    let (last, span, mut repairs) = (*last, engine.span.clone(), core::mem::take(&mut engine.repairs));
    let verdict = if repairs.is_over { None } else { search(parser, &mut repairs, wanted) };
    if verdict.is_none() && !(repairs.is_over && parser.parts().engine.has_errors()) {
        syntax_error(parser, wanted);
    }
    let Parts { la, engine, .. } = parser.parts_mut();
    let Verdict { errors, revoked, read, mended } = verdict.unwrap_or_default();
    if strategy.recovery == Recovery::Restart && mended.is_some() {
        engine.diagnostics.get_mut().clear();
    }
    engine.foreseen.get_mut().add(errors, revoked, engine.diagnostics.get_mut());
    repairs.searches += 1;
    let is_steered = strategy.recovery == Recovery::Steer;
    repairs.is_over |= !is_steered && repairs.resume().is_none() || repairs.searches > MOST_REPAIRS;
    match mended {
        Some(mended) if is_steered && !repairs.is_over => {
            repairs.is_over = !mended.is_whole;
            repairs.resumed_at = mended.tokens.iter().find(|token| !token.is_empty()).map(|token| token.start);
            engine.repairs = repairs;
            engine.read_on_from(la, read, mended.with_pragmas(la.start));
            skip(parser);
            let parts = parser.parts_mut();
            (*parts.last, parts.engine.span) = (last, span);
        }
        mended => {
            engine.mended = mended.filter(|_| strategy.recovery == Recovery::Restart).map(|mended| mended.tokens);
            (*la, engine.repairs) = (engine.halt(), repairs);
        }
    }
}

fn search<'src>(parser: &mut impl Parser<'src>, repairs: &mut Repairs, wanted: Option<usize>) -> Option<Verdict> {
    let mut memory = core::mem::take(&mut parser.parts_mut().engine.predictor.memory);
    let (strategy, Parts { last, la, engine }) = (parser.strategy(), parser.parts());
    let is_echo = engine.is_recovering(last, la);
    // The search tries both candidates itself.
    let keyword = engine.notes.demoted.filter(|&(at, _)| at == engine.progress(la));
    let verdict = parser.program().and_then(|program| {
        let buffer = &mut *engine.buffer.borrow_mut();
        let failed = FailedParser {
            program,
            cache: &mut memory.get(&program, buffer).cache,
            recovery: strategy.recovery,
            retags: strategy.retags,
            can_try: strategy.takes_patches && !strategy.has_resolvers && !strategy.retags,
            is_echo,
            while_parsing: &|active| parser.while_parsing(active),
        };
        let mut scene = scene(parser, buffer, wanted);
        scene.found.kind = keyword.map_or(scene.found.kind, |(_, kind)| kind);
        repairs.search(scene, failed)
    });
    parser.parts_mut().engine.predictor.memory = memory;
    verdict
}

fn scene<'a, 'src: 'a, P: Parser<'src, Scanner: 'a>>(
    parser: &'a P,
    input: &'a mut dyn Input,
    wanted: Option<usize>,
) -> Scene<'a> {
    let Parts { last, la, engine } = parser.parts();
    let numbered = |token: &Token<'src, P::Kind>| Token::new(token.kind.index(), token.source, token.span());
    let (last, found) = (numbered(last), numbered(la));
    Scene { input, last, found, expected: engine.expected.as_ref(), wanted, hints: parser.hints() }
}

/// On a wrong input, a peek may take a branch that fails sooner than another. So before a parser that recovers at `SYNC`
/// reports its first error, a search finds where the input goes wrong. If that is later, it is the error.
fn foresee_first_error<'src>(parser: &mut impl Parser<'src>) {
    if parser.program().is_none() || !parser.parts().engine.repairs.is_plain() {
        return;
    }
    let mut repairs = core::mem::take(&mut parser.parts_mut().engine.repairs);
    let verdict = search(parser, &mut repairs, None).unwrap_or_default();
    let Parts { la, engine, .. } = parser.parts_mut();
    repairs.searches += 1;
    engine.repairs = repairs;
    let first_wrong = verdict.mended.and_then(|mended| Some(mended.findings.first()?.found().token));
    if first_wrong.is_some_and(|token| token.start > la.start)
        && let Some(Foresight { error, quiet }) = verdict.errors.into_iter().next()
    {
        engine.foreseen.get_mut().add(
            vec![Foresight { error, quiet: la.start..quiet.end }],
            None,
            engine.diagnostics.get_mut(),
        );
    }
}

/// Reports that the lookahead is none of what was expected. `wanted` is the index of the kind that
/// the parser needs most.
#[cold]
pub(super) fn syntax_error<'src>(parser: &mut impl Parser<'src>, wanted: Option<usize>) {
    if !parser.strategy().searches() {
        foresee_first_error(parser);
    }
    let Parts { la, engine, .. } = parser.parts_mut();
    if let Some((_, kinds)) = engine.notes.rivals.take_if(|(span, _)| *span == la.span()) {
        engine.expect_also(&kinds);
    }
    let mut openers = engine.openers.take().unwrap_or_default();
    let Parts { last, la, engine } = parser.parts();
    let is_final = la.kind == engine.buffer.borrow().scanner.lexicon().unclosed_comment && !engine.is_halted();
    let is_believed = is_final || !engine.is_recovering(last, la);
    let diagnostic = is_believed.then(|| {
        let successors = parser.successors().iter().find(|(kind, _)| Some(kind.index()) == wanted);
        let follows_wanted = successors.is_some_and(|(_, set)| contains(set.as_ref(), la.kind.index()));
        unrepaired(scene(parser, &mut *engine.buffer.borrow_mut(), wanted), follows_wanted, &mut openers)
    });
    let Parts { la, engine, .. } = parser.parts_mut();
    engine.diagnostics.get_mut().extend(diagnostic);
    engine.openers = Some(openers);
    engine.start_recovering(la);
    if is_final {
        *la = engine.halt();
    }
}
