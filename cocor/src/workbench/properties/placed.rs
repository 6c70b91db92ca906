//! Tokens that count only where they can come, against a scanner that asks the general parser before each token.

use super::plain::LETTERS;
use super::{bracketed_grammars, check, grammars, random};
use crate::generator::checked::Checked;
use crate::generator::checked::Overrides;
use crate::generator::grammar::TerminalId;
use crate::generator::plan::{Code, Options};
use crate::workbench::bnf::earley::{self, Parse};
use crate::workbench::explain::{Language, Sampler, Spelling};
use crate::workbench::{limits, machine};

/// The longest literal that can come, again and again, up to where none does. Tells whether that is a sentence.
fn plainly(language: &Language, mut text: &str) -> (Vec<TerminalId>, bool) {
    let parse = |kinds: &[TerminalId]| earley::parse(&language.bnf, kinds, &[], &mut { limits::GENERAL_STEPS });
    let mut kinds = Vec::new();
    loop {
        text = text.trim_start();
        let can_come =
            |id| !matches!(parse(&[&kinds[..], &[id]].concat()), Parse::Rejected { at, .. } if at <= kinds.len());
        let literals = language.grammar.terminals().filter_map(|(id, terminal)| Some((terminal.literal()?, id)));
        let Some((word, id)) = literals.filter(|&(word, id)| text.starts_with(word) && can_come(id)).max() else {
            let is_sentence = text.is_empty() && matches!(parse(&kinds), Parse::Accepted(..));
            return (kinds, is_sentence);
        };
        kinds.push(id);
        text = &text[word.len()..];
    }
}

#[test]
fn a_listed_token_is_taken_just_where_it_can_come() {
    let (mut random, mut verdicts) = (random(), [0; 2]);
    for plain in grammars(300).chain(bracketed_grammars(200)).filter(|checked| !checked.has_errors()) {
        let [a, b, c] = LETTERS.map(|letter| format!("'{letter}'"));
        let text = plain.source.text().replace(&a, "'>'").replace(&b, "'>>'").replace(&c, "'>>>'");
        let listed = check(&text.replace("PRODUCTIONS", "CONTEXT '>>' '>>>' PRODUCTIONS"));
        let checked = Checked::with(listed.source, Overrides { looks_ahead: true, ..Overrides::default() });
        let (sound, language) = (checked.sound(Options::RECOGNISER).unwrap(), Language::of(&checked).unwrap());
        let (spelling, code) = (Spelling::new(&language), Code::new(&sound.plan));
        let mut sampler = Sampler::new(&spelling, random.u64(..));
        for sentence in (0..6).filter_map(|_| sampler.random(|_| true)).filter(|sentence| sentence.len() < 40) {
            let text = String::from_iter(sentence.chars().filter(|&c| c != ' ' || random.u8(..3) > 0));
            let (kinds, is_sentence) = plainly(&language, &text);
            assert!(language.kinds(&text).starts_with(&kinds), "{text:?} in {}", checked.source.text());
            let outcome =
                machine::run(sound.grammar, sound.automaton, &sound.plan, &code, &text, &mut |_| Ok(())).unwrap();
            assert_eq!(outcome.diagnostics.is_empty(), is_sentence, "{text:?} in {}", checked.source.text());
            verdicts[usize::from(is_sentence)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}
