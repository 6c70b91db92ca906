//! The tokens of a parser with its outlooks and shortcuts, and of a scanner by itself, against those of the general
//! parser, which asks the plain cutter about everything.

use super::choices::samples;
use super::{check, random};
use crate::generator::plan::{Code, Options, Words};
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::Language;
use crate::workbench::machine::{self, Drive, Event, Token};

const SPACES: [&str; 12] = [" ", " ", " ", " ", " ", "", "  ", "\t", "\n", "\n\n", "\r\n", " # c\n  "];

#[test]
fn shortcuts_change_no_token() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/languages");
    let (mut random, mut compared) = (random(), 0);
    for name in ["Lua", "Toml", "Python"] {
        let checked = check(&std::fs::read_to_string(format!("{folder}/{name}.atg")).unwrap());
        let (sound, language) = (checked.sound(Options::RECOGNISER).unwrap(), Language::of(&checked).unwrap());
        let code = Code::new(&sound.plan);
        let words = Words::new(&sound.plan, &code);
        for text in Vec::from_iter((0..3).flat_map(|_| samples(&language, &["[", "]", "\n", "#", "?"], &mut random))) {
            let respaced = String::from_iter(text.split(' ').flat_map(|word| [word, random.choice(SPACES).unwrap()]));
            for text in [text, respaced] {
                let reading = language.read(&text, &mut { usize::MAX });
                let fitting = if let Parse::Rejected { at, .. } = reading.parse { at } else { usize::MAX };
                let spans = |tokens: &[Token]| Vec::from_iter(tokens.iter().take(fitting).map(Token::span));
                let (plain, mut parsed) = (spans(&reading.tokens), Vec::new());
                let mut observe = |event: Event| {
                    parsed.extend(if let Event::Match(token) = event { Some(token.span()) } else { None });
                    Ok(())
                };
                machine::run(sound.grammar, sound.automaton, &sound.plan, &code, &text, &mut observe).unwrap();
                let mut alone = machine::tokens(sound.grammar, sound.automaton, Drive::Along(words.program()), &text);
                alone.retain(|token| !sound.grammar[token.kind].is_pragma());
                assert_eq!(spans(&alone), plain, "{name}: {text:?}");
                assert!(fitting < usize::MAX || parsed == plain, "{name}: {text:?}");
                compared += plain.len();
            }
        }
    }
    assert!(compared > 2000, "only {compared} tokens");
}
