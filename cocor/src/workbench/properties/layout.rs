//! `cocor fmt`.

use super::{grammar_text, productions, random};
use crate::workbench::format::format;

const EXTRAS: [&str; 9] = [
    "/* c */",
    "// c\n",
    "\n\n(* c\n   d *) /* e */\n",
    "\n\n\t",
    "(. act(); .)",
    "(. if x {\n\t\ty();\n\t} .)",
    "(. let s = \"a\n  b\"; .)",
    "'a_literal_that_is_long_enough_to_fill_half_of_a_line'",
    "{ [ ( 'a_literal_of_some_length' | 'another_literal_of_some_length' ) 'and_one_more_of_them' ] }",
];

#[test]
fn only_white_space_changes_and_only_once() {
    let mut random = random();
    for _ in 0..500 {
        let mut words = productions(&mut random);
        for _ in 0..random.usize(..8) {
            let at = random.usize(1..words.len());
            if !words[at].contains(" =") {
                words.insert(at, EXTRAS[random.usize(..EXTRAS.len())].into());
            }
        }
        let text = grammar_text(&words);
        let once = format(&text).unwrap_or_else(|_| panic!("{text}"));
        assert_eq!(String::from_iter(once.split_whitespace()), String::from_iter(text.split_whitespace()));
        assert_eq!(once.matches("\"a\n  b\"").count(), text.matches("\"a\n  b\"").count(), "{once}");
        assert_eq!(format(&once).ok().as_ref(), Some(&once), "{text}became\n{once}");
    }
}
