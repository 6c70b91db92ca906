//! Random tokens such as programming languages have, for which a scanner sweeps, and texts of them.

use fastrand::Rng;

const SIGNS: [&str; 14] = ["=", "==", "=>", ".", "..", "-", "-x", "<", "<é", ",", "$", "0", "x", "#"];
const KEYWORDS: [&str; 6] = ["if", "in", "r", "x_1", "a_long_keyword", "a_long_keywore"];
const NOISE: [&str; 15] = ["(", "[", "a", "R", "_", "7", "é", " ", " ", " ", "\t", "\n", "\n  ", "'b'", "--"];

/// A grammar that takes any tokens, and some inputs.
pub fn case(random: &mut Rng) -> (String, Vec<String>) {
    let mut some = |options: &[&str]| random.choice(options).unwrap().to_string();
    let (case, first, more) =
        (some(&["", "IGNORECASE"]), some(&["", "+ 'é'", "+ '$'"]), some(&["", "+ digit", "+ digit + '-'"]));
    let name = some(&["first { more }", "first { more } [ '$' ]", "first { more } | '#' first { more }"]);
    let others = some(&["", "text = [ 'r' ] \"'\" { more } \"'\".", "PRAGMAS mark = '@' | '#' '#'."]);
    let place = some(&["", "", "CONTEXT '=>'", "CONTEXT 'in' '<é'"]);
    let layout =
        some(&["", "LAYOUT NEWLINE end.", "LAYOUT NEWLINE end. INDENT up. DEDENT down. BRACKETS '(' ')' '[' ']'."]);
    let comments = some(&["", "COMMENTS FROM '--' TO '\\n'"]);
    let always = ["if", "in", "=>", "<é", "(", ")", "[", "]"];
    let literals =
        SIGNS.iter().chain(&KEYWORDS).filter(|text| always.contains(text) || random.u8(..4) > 0).chain(&always);
    let literals = Vec::from_iter(literals.map(|text| format!("{text:?}"))).join(" ");
    let grammar = format!(
        "COMPILER G {case}
         CHARACTERS digit = '0'..'9'. first = 'a'..'z' + 'A'..'Z' + '_' {first}. more = first {more}.
         TOKENS name = {name}. number = digit {{ digit }} [ '.' digit ]. {others}
         {place} {comments} IGNORE '\\t' {} {layout}
         PRODUCTIONS G = {{ LOOKAHEAD All | Any }}. All = {literals} {{ name }} ';'. Any = ANY. END G.",
        if layout.is_empty() { "+ '\\r' + '\\n'" } else { "" }
    );
    let piece = |random: &mut Rng| match random.u8(..40) {
        0 => random.choice(["a", " ", "("]).unwrap().repeat(random.usize(..140)),
        1..8 => random.choice(KEYWORDS).unwrap().into(),
        8..14 => random.choice(SIGNS).unwrap().into(),
        14..19 => random.choice([")", "]"]).unwrap().into(),
        _ => random.choice(NOISE).unwrap().into(),
    };
    (grammar, Vec::from_iter((0..6).map(|_| (0..150).map(|_| piece(random)).collect::<String>() + "\n")))
}
