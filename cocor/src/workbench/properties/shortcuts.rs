//! A driven scanner with its route and its shortcuts, against one that asks its guide and its tables about everything.

use super::choices::samples;
use super::{check, random};
use crate::generator::plan::{Code, Options, Words};
use crate::workbench::explain::Language;
use crate::workbench::machine::{self, Drive};

const SPACES: [&str; 12] = [" ", " ", " ", " ", " ", "", "  ", "\t", "\n", "\n\n", "\r\n", " # c\n  "];

#[test]
fn shortcuts_change_no_token() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/languages");
    let (mut random, mut compared) = (random(), 0);
    for name in ["Lua", "Toml", "Python"] {
        let checked = check(&std::fs::read_to_string(format!("{folder}/{name}.atg")).unwrap());
        let (sound, language) = (checked.sound(Options::RECOGNISER).unwrap(), Language::of(&checked).unwrap());
        let words = Words::new(&sound.plan, &Code::new(&sound.plan));
        for text in Vec::from_iter((0..3).flat_map(|_| samples(&language, &["[", "]", "\n", "#", "?"], &mut random))) {
            let respaced = String::from_iter(text.split(' ').flat_map(|word| [word, random.choice(SPACES).unwrap()]));
            for text in [text, respaced] {
                let [quick, plain] = [Drive::Along(words.code(), &sound.plan.route), Drive::By(Some(words.code()))]
                    .map(|drive| {
                        let tokens = machine::tokens(sound.grammar, sound.automaton, drive, &text);
                        Vec::from_iter(tokens.iter().map(|token| (token.kind.0, token.span())))
                    });
                assert_eq!(quick, plain, "{name}: {text:?}");
                compared += plain.len();
            }
        }
    }
    assert!(compared > 2000, "only {compared} tokens");
}
