//! Takes what the search has found, and gives the diagnostics.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::expected::{active, expected};
use super::foreseen::Foresight;
use super::mended::{Finding, Mended};
use super::mismatch::{Mismatch, Words, chained};
use super::openers::{Openers, is_closer};
use super::reader::Terms;
use super::scene::Scene;
use crate::Diagnostic;
use crate::collections::sort_by_number;
use crate::interpret::States;
use crate::lex::{EOF, RawToken, members, noun};
use crate::text::count;

/// Gives a note for a syntax error, from the addresses of the productions that it is in.
pub type WhileParsing<'a> = &'a dyn Fn(&mut dyn FnMut() -> Vec<usize>) -> Option<String>;

pub(super) struct Wording<'a> {
    pub terms: &'a Terms,
    pub mended: &'a Mended,
    /// How many of its findings get an error.
    pub limit: usize,
    /// Whether the first is where the parser has failed. Only that then knows all that could have come.
    pub is_at_failure: bool,
    pub while_parsing: WhileParsing<'a>,
}

impl Wording<'_> {
    /// `openers` are those before the mended tokens. `None` if it needs one that they lack.
    pub fn errors(&self, scene: &mut Scene, states: &mut States, mut openers: Openers) -> Option<Vec<Foresight>> {
        let (source, hints, input) = (scene.found.source, scene.hints, &mut *scene.input);
        let Wording { terms, mended, limit, mut is_at_failure, while_parsing } = *self;
        let (mut passed, mut all) = (0, Vec::new());
        for finding in mended.findings.iter().take(limit) {
            mended.tokens[passed..finding.index].iter().for_each(|&token| openers.pass(token, hints.pairs, source));
            passed = finding.index;
            let (state, found) = (finding.found().point.state, finding.found().token);
            let is_incomplete = all.is_empty()
                && finding.trail.iter().any(|step| {
                    input.could_go_on(step.token, step.token == found, &mut |kind| {
                        states.in_any_line(kind).any(|symbol| states.after_symbol(step.point.state, symbol).is_some())
                    })
                });
            let fault = input.fault(found);
            let lexicon = input.vocabulary();
            let mut expected = expected(states, state, false, lexicon.invalid(), hints.phrases);
            let is_turned_down = is_at_failure && states.after_token(state, found).is_some();
            let fits_other_line = !is_turned_down
                && states.program.asks_about_lines()
                && states.after_token(state, found.in_line(!found.is_after_line_end)).is_some();
            let wanted = scene.wanted.filter(|_| is_at_failure);
            if core::mem::take(&mut is_at_failure) {
                expected.extend(members(scene.expected).map(|kind| (kind, Words::Own)));
                sort_by_number(&mut expected, |&(kind, _)| kind as u64);
                expected.dedup_by_key(|(kind, _)| *kind);
            }

            let (edit, way_on) = (&finding.edit, terms.distances.escape(states, state));
            let escape = way_on.filter(|&(_, is_needed)| is_needed);
            let inserted =
                edit.inserted.first().copied().filter(|_| edit.is_single() && (edit.back, edit.skipped) == (0, 0));
            let closer = edit.inserted.iter().copied().find(|&kind| is_closer(hints.pairs, kind));
            // A closer that the repair does not insert is missing from the text as it stands at the error.
            let mut at_error = (closer.is_none() && edit.back > 0).then(|| openers.clone());
            let kept =
                mended.tokens[passed + edit.inserted.len()..].iter().take_while(|token| token.start < found.start);
            if let Some(openers) = &mut at_error {
                let skipped = (edit.skipped > 0).then_some(&finding.edited);
                skipped.into_iter().chain(kept).for_each(|&token| openers.pass(token, hints.pairs, source));
            }
            let openers = at_error.as_mut().unwrap_or(&mut openers);
            let closer = closer.or(escape.map(|(kind, _)| kind).filter(|_| found.kind() == EOF));
            let is_surplus = edit.back == 0
                && is_closer(hints.pairs, found.kind())
                && !openers.is_closed_by(hints.pairs, found.kind());
            if openers.is_partial && (is_surplus || closer.is_some() && openers.is_empty()) {
                return None;
            }
            let closer = closer.filter(|&kind| kind != found.kind() && openers.is_closed_by(hints.pairs, kind));
            let needed = wanted.or(escape.map(|(kind, _)| kind));
            let is_needed = inserted.is_none() || inserted == needed;
            let last = finding
                .trail
                .iter()
                .rev()
                .skip(1)
                .map(|step| step.token)
                .chain(mended.tokens[..passed].last().copied());
            let is_blank = |token: &RawToken| token.text(source).trim().is_empty();
            let has_line_end = last.clone().take_while(is_blank).any(|blank| blank.text(source).contains(['\n', '\r']));
            // A sign that could as well come before that line end, such as a comma in a list, is wanted there.
            let first_blank = finding.trail.iter().rev().skip(1).take_while(|step| is_blank(&step.token)).last();
            let sign = inserted.filter(|&kind| terms.is_mark(kind));
            let could_end_line =
                sign.zip(first_blank).is_some_and(|(kind, step)| states.after(step.point.state, kind).is_some());
            let last = last.clone().find(|token| !is_blank(token)).or(last.clone().next());
            let mismatch = Mismatch {
                lexicon,
                last: &last.unwrap_or_default().numbered(source),
                found: &found.numbered(source),
                expected: &expected,
                wanted: inserted.or(needed),
                is_needed,
                could_end: way_on.is_none_or(|(kind, _)| kind == EOF || is_closer(hints.pairs, kind)),
                is_closing: closer.is_some() && closer == inserted.or(needed),
                // Where another token would do as well, this one is a suggestion, and not what is missing.
                follows_wanted: inserted.is_some() && (is_needed || !edit.has_rival),
                is_after_line_end: has_line_end && !could_end_line,
                fault,
                is_incomplete,
            };
            let mut error = match edit.is_chain {
                true => mismatch.with_kinds(chained(found.span(), found.text(source))),
                false if fits_other_line && found.is_after_line_end => mismatch.on_wrong_line(),
                false => mismatch.diagnostic(),
            };
            let on_next_line = || format!("{} could begin a new line", mismatch.text_of(mismatch.found));
            error.notes.extend((fits_other_line && !found.is_after_line_end && !found.is_empty()).then(on_next_line));
            let turned_down =
                || format!("{} can come here, but not with what is around it", mismatch.text_of(mismatch.found));
            error.notes.extend(is_turned_down.then(turned_down));
            if error.help.is_none() && error.label.is_empty() && mismatch.fault.is_none() && !mismatch.is_final() {
                advise(&mut error, &mismatch, finding, closer);
            }
            if closer.is_some() && found.kind() < lexicon.invalid() {
                openers.blame(&mut error, source);
            } else if is_surplus {
                openers.blame_surplus(found.kind(), &mut error, source);
            }
            error.notes.extend(while_parsing(&mut || active(states, state, found)));
            let error = (mismatch.is_final() || !finding.is_echo).then_some(error);
            all.push(Foresight { error, quiet: mended.quiet(finding) });
            // An echo has no error of its own, and its repair belongs to the one before.
            if let Some(error) = all.iter_mut().rev().find_map(|foresight| foresight.error.as_mut()) {
                error.add_repair(mended.repair(finding));
            }
        }
        if let Some(token) = mended.cut_short.filter(|_| limit > 1) {
            all.push(Foresight { error: Some(too_many(token)), quiet: token.start..usize::MAX });
        }
        Some(all)
    }
}

/// Offers the edit, if it is a single one and, before the error, the only one that is likely.
fn advise(error: &mut Diagnostic, mismatch: &Mismatch, Finding { edit, edited, .. }: &Finding, closer: Option<usize>) {
    if let Some(end) = edit.early_end {
        let (noun, text) = (noun(mismatch.lexicon, edited.kind()), edited.text(mismatch.found.source));
        let message = format!("this {noun} runs on over {}", count(text.lines().count(), "line"));
        error.related.push(crate::Label { span: edited.start..edited.start + text.find('\n').unwrap_or(0), message });
        error.related.push(crate::Label { span: end..end, message: "it may be meant to end here".into() });
        return;
    } else if !edit.is_single() || edit.back > 0 && edit.is_doubtful {
        return;
    }
    let edited = edited.numbered(mismatch.found.source);
    let old = mismatch.text_of(&edited);
    let words = |&kind: &usize| {
        if edit.back == 0 && edit.has_rival && !edit.is_respelling {
            mismatch.words_for(kind)
        } else {
            mismatch.name(kind)
        }
    };
    let is_word = |text: &str| text.contains(char::is_alphanumeric);
    let advice: String = match (edit.inserted.first().map(words), edit.skipped) {
        (None, 0) => return,
        (None, _) if edited.text().trim_matches([' ', '\t']).is_empty() => return,
        (Some(new), 0) if edit.back > 0 => format!("try inserting {new} before {old}"),
        (Some(new), 0) => format!("try inserting {new}"),
        (Some(new), _) if edit.is_respelling => format!("did you mean {new} for {old}?"),
        // Any of many signs may do as well, and a word is seldom mistaken for a sign.
        (Some(new), _) if closer.is_none() && (edit.has_rival && !is_word(&new) || is_word(&new) != is_word(&old)) => {
            return;
        }
        (Some(new), _) => format!("try {new} in place of {old}"),
        (None, _) => format!("try removing {old}"),
    };
    if edit.back > 0 {
        error.related.push(crate::Label { span: edited.span(), message: "the mistake may be here".into() });
    }
    error.help = Some(advice);
}

fn too_many(place: RawToken) -> Diagnostic {
    Diagnostic::error(place.span(), "there are too many errors, so the rest are not reported")
        .with_code("too-many-errors")
}
