//! Takes what the search has found, and gives the diagnostics.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::expected::{active, expected};
use super::search::{Finding, Mended};
use super::states::States;
use crate::Diagnostic;
use crate::support::code::EOF;
use crate::support::foreseen::Foresight;
use crate::support::openers::{Openers, is_closer};
use crate::support::order::sort_by_key;
use crate::support::piece::Piece;
use crate::support::syntax_error::{Mismatch, Words, members, noun};
use crate::support::witness::Scene;
use crate::text::count;

/// [`Descent::while_parsing`](crate::support::Descent::while_parsing) of the parser.
pub type WhileParsing<'a> = &'a dyn Fn(&mut dyn FnMut() -> Vec<usize>) -> Option<String>;

/// For the first `limit` findings. The parser has failed at the first. If that `is_at_failure`,
/// only the parser knows all that could have come.
pub(super) fn errors(
    scene: &mut Scene,
    states: &mut States,
    mended: &Mended,
    limit: usize,
    mut is_at_failure: bool,
    while_parsing: WhileParsing,
) -> Vec<Foresight> {
    let (source, hints, mut wanted, supply) = (scene.found.source, scene.hints, scene.wanted, &mut *scene.supply);
    let (mut openers, mut passed, mut all) = (Openers::default(), 0, Vec::new());
    for finding in mended.findings.iter().take(limit) {
        mended.pieces[passed..finding.index].iter().for_each(|&piece| openers.pass(piece, hints.pairs, source));
        passed = finding.index;
        let (state, found) = (finding.found().point.state, finding.found().piece);
        let is_incomplete = all.is_empty()
            && finding.trail.iter().any(|step| {
                supply.could_go_on(step.piece, step.piece == found, &mut |kind| {
                    states.after(step.point.state, kind).is_some()
                })
            });
        let fault = supply.fault(found);
        let lexicon = supply.vocabulary();
        let mut expected = expected(states, state, lexicon.invalid(), hints.phrases);
        let is_turned_down = is_at_failure && states.after(state, found.kind()).is_some();
        if core::mem::take(&mut is_at_failure) {
            expected.extend(members(scene.expected).map(|kind| (kind, Words::Own)));
            sort_by_key(&mut expected, |&(kind, _)| kind);
            expected.dedup_by_key(|(kind, _)| *kind);
        }

        let (edit, escape) = (&finding.edit, states.escape(state).filter(|&(_, is_needed)| is_needed));
        let inserted =
            edit.inserted.first().copied().filter(|_| edit.is_single() && (edit.back, edit.skipped) == (0, 0));
        let closer = edit.inserted.iter().copied().find(|&kind| is_closer(hints.pairs, kind));
        // A closer that the repair does not insert is missing from the text as it stands at the error.
        let mut at_error = (closer.is_none() && edit.back > 0).then(|| openers.clone());
        let kept = mended.pieces[passed + edit.inserted.len()..].iter().take_while(|piece| piece.start < found.start);
        if let Some(openers) = &mut at_error {
            let skipped = (edit.skipped > 0).then_some(&finding.edited);
            skipped.into_iter().chain(kept).for_each(|&piece| openers.pass(piece, hints.pairs, source));
        }
        let openers = at_error.as_mut().unwrap_or(&mut openers);
        let closer = closer.or(escape.map(|(kind, _)| kind).filter(|_| found.kind() == EOF));
        let closer = closer.filter(|&kind| kind != found.kind() && openers.is_closed_by(hints.pairs, kind));
        let needed = wanted.take().or(escape.map(|(kind, _)| kind).filter(|&kind| Some(kind) == inserted.or(closer)));
        let is_needed = inserted.is_none() || inserted == needed;
        let last =
            finding.trail.iter().rev().skip(1).map(|step| step.piece).chain(mended.pieces[..passed].last().copied());
        let last = last.clone().find(|piece| !piece.text(source).trim().is_empty()).or(last.clone().next());
        let mismatch = Mismatch {
            lexicon,
            last: &last.unwrap_or_default().numbered(source),
            found: &found.numbered(source),
            expected: &expected,
            wanted: inserted.or(needed),
            is_needed,
            is_closing: closer.is_some() && closer == inserted.or(needed),
            // Where another token would do as well, this one is a suggestion, and not what is missing.
            follows_wanted: inserted.is_some() && (is_needed || !edit.has_rival),
            fault,
            is_incomplete,
        };
        let mut error = mismatch.diagnostic();
        let turned_down =
            || format!("{} can come here, but not with what is around it", mismatch.text_of(mismatch.found));
        error.notes.extend(is_turned_down.then(turned_down));
        if error.help.is_none() && error.label.is_empty() && mismatch.fault.is_none() && !mismatch.is_final() {
            advise(&mut error, &mismatch, finding, closer);
        }
        if closer.is_some() && found.kind() < lexicon.invalid() {
            openers.blame(&mut error, source);
        } else if edit.back == 0 && !openers.is_closed_by(hints.pairs, found.kind()) {
            openers.blame_surplus(found.kind(), &mut error, source);
        }
        error.notes.extend(while_parsing(&mut || active(states, state, found.kind())));
        let error = (mismatch.is_final() || !finding.is_echo).then_some(error);
        all.push(Foresight { error, quiet: mended.quiet(finding) });
    }
    if let Some(piece) = mended.cut_short.filter(|_| limit > 1) {
        all.push(Foresight { error: Some(too_many(piece)), quiet: piece.start..usize::MAX });
    }
    all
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

fn too_many(place: Piece) -> Diagnostic {
    Diagnostic::error(place.span(), "there are too many errors, so the rest of the input is not read")
        .with_code("too-many-errors")
}
