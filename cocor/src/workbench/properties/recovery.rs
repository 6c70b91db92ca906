//! Recovery against the general parser.

use cocor_runtime::abi::Recovery;

use super::plain::LETTERS;
use super::{grammars, random};
use crate::generator::checked::{Checked, Overrides};
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::Language;
use crate::workbench::machine::{self, Event};

/// The first error is where the general parser stops, and expects what that does. The mended tokens are a sentence.
/// A parser that is steered reports what one does that begins again.
#[test]
fn errors_are_exact_and_repairs_give_a_sentence() {
    let (mut random, mut counts) = (random(), [0; 2]);
    for plain in grammars(400).filter(|checked| !checked.has_errors()) {
        let checked = Checked::with(plain.source.clone(), Overrides { looks_ahead: true, ..Overrides::default() });
        let ((mut sound, code), language) = (checked.for_machine().unwrap(), Language::of(&checked).unwrap());
        for _ in 0..12 {
            let text = String::from_iter((0..random.usize(..12)).map(|_| format!("{} ", LETTERS[random.usize(..3)])));
            let (tokens, case) = (language.tokens(&text), format!("{text:?} in {}", checked.source.text()));
            let Parse::Rejected { at, expected } = language.parse(&tokens) else { continue };
            let [(errors, mended), (steered, _)] = [Recovery::Restart, Recovery::Steer].map(|recovery| {
                let mut mended = String::new();
                let mut observe = |event: Event| {
                    match event {
                        Event::Restart => mended.clear(),
                        Event::Match(machine::Token { kind, .. }) | Event::Missing(kind, _) => {
                            mended += &format!("{} ", sound.grammar[kind].literal().unwrap_or_default());
                        }
                        _ => {}
                    }
                    Ok(())
                };
                sound.plan.strategy.recovery = recovery;
                let outcome = machine::run(sound.grammar, sound.automaton, &sound.plan, &code, &text, &mut observe);
                (outcome.unwrap().diagnostics, mended)
            });
            assert_eq!(errors[0].found(), Some(tokens.get(at).map_or(TerminalId::EOF, |token| token.kind)), "{case}");
            assert_eq!(errors[0].expected::<TerminalId>(), Vec::from_iter(expected.named(sound.grammar)), "{case}");
            assert_eq!(cocor_runtime::internal::is_incomplete(&errors), at == tokens.len(), "{case}");
            let places = |errors: &[cocor_runtime::Diagnostic]| {
                Vec::from_iter(errors.iter().map(|error| error.found::<TerminalId>()))
            };
            assert_eq!(places(&errors), places(&steered), "{case}");
            // Where a text can be read in several ways, the way out that is tried may not be the shortest.
            let is_sentence = matches!(language.parse(&language.tokens(&mended)), Parse::Accepted(..));
            assert!(is_sentence || !plain.is_ll1(), "{mended:?} for {case}");
            counts[usize::from(is_sentence)] += 1;
        }
    }
    assert!(counts[1] > 1000 && counts[0] * 50 < counts[1], "{counts:?}");
}
