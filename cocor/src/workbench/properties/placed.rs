//! Tokens that count only where they can come, against the general parser on every cut of a text.

use super::plain::LETTERS;
use super::{bracketed_grammars, check, grammars, random};
use crate::generator::checked::Checked;
use crate::generator::checked::Overrides;
use crate::generator::grammar::TerminalId;
use crate::generator::plan::{Code, Options};
use crate::workbench::bnf::earley::{self, Parse};
use crate::workbench::explain::{Language, Sampler, Spelling};
use crate::workbench::{limits, machine};

/// A sentence that has `kinds` and then some cut of `text`. Every cut counts, as each of the literals hides the
/// shorter ones.
fn find_cut(language: &Language, kinds: &[TerminalId], text: &str) -> Option<Vec<TerminalId>> {
    let text = text.trim_start();
    match earley::parse(&language.bnf, kinds, &[], &mut { limits::GENERAL_STEPS }) {
        Parse::Rejected { at, .. } if at < kinds.len() => return None,
        parse if text.is_empty() => return matches!(parse, Parse::Accepted(..)).then(|| kinds.to_vec()),
        _ => {}
    }
    language.grammar.terminals().find_map(|(id, terminal)| {
        let rest = text.strip_prefix(terminal.literal()?)?;
        find_cut(language, &[kinds, &[id]].concat(), rest)
    })
}

#[test]
fn a_text_is_accepted_if_some_cut_of_it_is_a_sentence() {
    let (mut random, mut verdicts) = (random(), [0; 2]);
    for plain in grammars(200).chain(bracketed_grammars(120)).filter(|checked| !checked.has_errors()) {
        let [a, b, c] = LETTERS.map(|letter| format!("'{letter}'"));
        let text = plain.source.text().replace(&a, "'>'").replace(&b, "'>>'").replace(&c, "'>>>'");
        let listed = check(&text.replace("PRODUCTIONS", "CONTEXT '>>' '>>>' PRODUCTIONS"));
        let checked = Checked::with(listed.source, Overrides { looks_ahead: true, ..Overrides::default() });
        let (sound, language) = (checked.sound(Options::RECOGNISER).unwrap(), Language::of(&checked).unwrap());
        let (spelling, code) = (Spelling::new(&language), Code::new(&sound.plan));
        let mut sampler = Sampler::new(&spelling, random.u64(..));
        for sentence in (0..6).filter_map(|_| sampler.random(|_| true)).filter(|sentence| sentence.len() < 20) {
            let mut text = String::from_iter(sentence.chars().filter(|&c| c != ' ' || random.u8(..3) > 0));
            text.extend((random.u8(..3) == 0).then_some('>'));
            let cut = find_cut(&language, &[], &text);
            let is_sentence = cut.is_some();
            assert!(cut.is_none_or(|cut| language.is_read_as(&text, &cut)), "{text:?} in {}", checked.source.text());
            let general = language.read(&text, &mut { limits::GENERAL_STEPS }).parse;
            assert_eq!(matches!(general, Parse::Accepted(..)), is_sentence, "{text:?} in {}", checked.source.text());
            let outcome =
                machine::run(sound.grammar, sound.automaton, &sound.plan, &code, &text, &mut |_| Ok(())).unwrap();
            assert_eq!(outcome.diagnostics.is_empty(), is_sentence, "{text:?} in {}", checked.source.text());
            verdicts[usize::from(is_sentence)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}
