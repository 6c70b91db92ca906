//! The steps that move a parser on by one token.

use super::checkpoints::pass_checkpoint;
use super::parser::{Parser, Parts};
use super::site::Site;
use crate::interpret::Pairs;
use crate::lex::{ANY_KIND, EOF, RARELY, Scan};
use crate::predict::{Peeked, can_come_by_table};
use crate::token::TokenKind;
use crate::tree::TreeStore;
use crate::{Diagnostic, Token};

/// Reads the first token.
pub fn start<'src>(parser: &mut impl Parser<'src>) {
    let looks_back = parser.program().is_some() || !parser.hints().pairs.is_empty();
    let (strategy, Parts { la, engine, .. }) = (parser.strategy(), parser.parts_mut());
    if looks_back {
        engine.buffer.get_mut().prepare_for_errors();
    }
    if strategy.builds_tree && la.source.len() > TreeStore::LIMIT {
        let error = Diagnostic::error(0..0, "a tree can hold at most 4 GiB of input").with_code("limit");
        engine.stop_with(la, error);
    } else if strategy.builds_tree {
        engine.tree = TreeStore::for_input(la.source.len());
    }
    let site = Site::at(engine.repairs.entry()).expecting(u8::MAX, 0);
    read_apart(parser, site);
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn lookahead<'src, P: Parser<'src>>(parser: &P) -> P::Kind {
    parser.parts().la.kind
}

/// Makes the lookahead the last token, and reads a new one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance<'src>(parser: &mut impl Parser<'src>) {
    advance_at(parser, Site::NONE);
}

/// The same for a parser that must say where it will be then.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance_at<'src, P: Parser<'src>>(parser: &mut P, site: Site) {
    if P::Scanner::IS_GUIDED || P::Scanner::IS_BATCHED {
        return advance_usually_at(parser, site);
    }
    pass_checkpoint(parser, site);
    if !parser.advance_quickly() {
        advance_to_any(parser);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance_usually<'src>(parser: &mut impl Parser<'src>) {
    advance_usually_at(parser, Site::NONE);
}

/// Taking a token from a batch is short enough to be inlined everywhere.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance_usually_at<'src, P: Parser<'src>>(parser: &mut P, site: Site) {
    if P::Scanner::IS_BATCHED { consume::<P, ANY_KIND>(parser, site) } else { advance_apart(parser, site) }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance_to_any<'src>(parser: &mut impl Parser<'src>) {
    advance_apart(parser, Site::NONE);
}

#[inline(never)]
pub(super) fn advance_apart<'src, P: Parser<'src>>(parser: &mut P, site: Site) {
    consume::<P, ANY_KIND>(parser, site);
}

/// As `advance`, with the scanner's code for the `LIKELY` kinds inlined.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn advance_to<'src, const LIKELY: u64>(parser: &mut impl Parser<'src>) {
    consume::<_, LIKELY>(parser, Site::NONE);
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn consume<'src, P: Parser<'src>, const LIKELY: u64>(parser: &mut P, site: Site) {
    if parser.strategy().builds_tree {
        let Parts { la, engine, .. } = parser.parts_mut();
        engine.tree.add_token(la.kind.index(), la.span());
    }
    read::<_, LIKELY>(parser, site);
}

/// As `advance`, for a token that no production wants.
#[inline]
pub fn skip<'src>(parser: &mut impl Parser<'src>) {
    read_apart(parser, Site::NONE);
}

#[inline(never)]
fn read_apart<'src>(parser: &mut impl Parser<'src>, site: Site) {
    read::<_, RARELY>(parser, site);
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read<'src, P: Parser<'src>, const LIKELY: u64>(parser: &mut P, site: Site) {
    let (strategy, Parts { last, la, engine }) = (parser.strategy(), parser.parts_mut());
    if strategy.keeps_last_token {
        last.set(la.kind, la.span());
        engine.expected.as_mut().fill(0);
    }
    if strategy.has_spans && la.start < la.end {
        engine.span.end = la.end;
    }
    if strategy.retags {
        engine.note_retag(la);
    }
    if !P::Scanner::IS_BATCHED {
        return read_in_full::<P, LIKELY>(parser, site);
    }
    let (end, has_pairs) = (la.end, strategy.has_conditions && engine.notes.forbidden != 0);
    if has_pairs || !engine.buffer.get_mut().take(la) {
        return match P::Scanner::SCANS_SINGLY {
            true => read_in_full::<P, ANY_KIND>(parser, site),
            false => read_past_batch(parser, site),
        };
    }
    if strategy.has_conditions {
        engine.previous_end = end;
    }
    if strategy.retags {
        engine.scanned_kind = la.kind;
    }
}

#[cold]
#[inline(never)]
fn read_past_batch<'src>(parser: &mut impl Parser<'src>, site: Site) {
    read_in_full::<_, RARELY>(parser, site);
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read_in_full<'src, P: Parser<'src>, const LIKELY: u64>(parser: &mut P, site: Site) {
    pass_checkpoint(parser, site);
    let strategy = parser.strategy();
    let begun =
        if strategy.has_conditions && parser.parts().engine.notes.forbidden != 0 { begin_pairs(parser) } else { 0 };
    let Parts { la, engine, .. } = parser.parts_mut();
    if strategy.has_conditions {
        engine.previous_end = la.end;
    }
    read_token_or_pragma::<P, LIKELY>(parser, site);
    let Parts { la, engine, .. } = parser.parts_mut();
    if !P::Scanner::IS_BATCHED && engine.buffer.get_mut().scanner.is_pragma(la.kind) {
        read_past_pragmas(parser, site);
    }
    let Parts { la, engine, .. } = parser.parts_mut();
    if strategy.retags {
        engine.scanned_kind = la.kind;
    }
    if begun != 0 {
        parser.check_pairs(begun);
    }
}

/// The forbidden pairs that begin with the lookahead, which is about to be consumed.
#[inline(never)]
fn begin_pairs<'src>(parser: &mut impl Parser<'src>) -> Pairs {
    let forbidden = core::mem::take(&mut parser.parts_mut().engine.notes.forbidden);
    let Parts { la, engine, .. } = parser.parts();
    parser.program().map_or(0, |program| program.pairs_with(forbidden, 0, engine.candidate(la)))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read_token_or_pragma<'src, P: Parser<'src>, const LIKELY: u64>(parser: &mut P, site: Site) {
    let Parts { la, engine, .. } = parser.parts_mut();
    let has_stalled = !engine.buffer.get_mut().read::<LIKELY>(site.outlook(), la);
    if P::Scanner::IS_GUIDED && has_stalled {
        read_at_stall(parser, site);
    }
}

/// Cuts a token that depends on what can come, which the parser's site and its active productions tell.
#[inline(never)]
fn read_at_stall<'src, P: Parser<'src>>(parser: &mut P, site: Site) {
    let (program, engine) = (parser.program(), parser.parts().engine);
    let mut can_come = |kind| {
        let Some((program, place)) = program.as_ref().zip(site.place()) else { return Some(false) };
        Some(can_come_by_table(program, engine.predictor.frames.iter().chain([place]), kind))
    };
    let mut token = engine.buffer.borrow_mut().read_with(&mut can_come);
    while P::Scanner::IS_BATCHED && token.is_pragma {
        token = engine.buffer.borrow_mut().read_with(&mut can_come);
    }
    let Parts { la, engine, .. } = parser.parts_mut();
    la.set(engine.buffer.get_mut().scanner.lexicon().kinds[token.kind()], token.span());
}

#[cold]
#[inline(never)]
fn read_past_pragmas<'src>(parser: &mut impl Parser<'src>, site: Site) {
    let last_token = *parser.parts().last;
    loop {
        let Parts { last, la, engine } = parser.parts_mut();
        if !engine.buffer.get_mut().scanner.is_pragma(la.kind) {
            *last = last_token;
            return;
        }
        *last = *la;
        parser.run_pragma();
        read_token_or_pragma::<_, RARELY>(parser, site);
    }
}

/// The token that comes `distance` after the lookahead.
#[inline]
pub(super) fn peek<'src, P: Parser<'src>>(parser: &P, distance: usize) -> Token<'src, P::Kind> {
    let Parts { la, engine, .. } = parser.parts();
    let Some(index) = distance.checked_sub(1) else { return *la };
    let buffered = engine.buffer.borrow_mut().peek(index);
    match buffered {
        None if P::Scanner::IS_GUIDED => peek_past_stall(parser, index),
        buffered => buffered.unwrap_or(*la),
    }
}

/// The parser has not come to that token, so it is cut as by a `Scanner` on its own.
#[cold]
#[inline(never)]
fn peek_past_stall<'src, P: Parser<'src>>(parser: &P, index: usize) -> Token<'src, P::Kind> {
    let engine = parser.parts().engine;
    let (buffer, mut peeked) = (&mut *engine.buffer.borrow_mut(), engine.peeked.borrow_mut());
    let Some(program) = parser.program() else { return buffer.eof };
    let peeked = peeked.get_or_insert_with(|| Peeked::new(buffer, engine.repairs.entry()));
    let beyond_stall = index - buffer.count_ahead();
    let token = peeked.token(program, buffer, beyond_stall);
    token.map_or(buffer.eof, |token| token.typed(buffer.scanner.lexicon(), buffer.eof.source))
}

#[inline]
pub(super) fn is_at_end<'src>(parser: &impl Parser<'src>) -> bool {
    lookahead(parser).index() == EOF
}
