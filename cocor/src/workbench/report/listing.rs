//! The two files that Coco/R's users know: `listing.txt` and `trace.txt`.

use cocor_runtime::internal::{IndexedFile, Places, count};
use cocor_runtime::{Diagnostic, escape};

use super::{dfa, sets, symbols};
use crate::generator::checked::Checked;

/// Each part that can be asked for: its letter, the digit that Linz also has for it, and its title.
pub const PARTS: [(char, char, &str); 7] = [
    ('S', '6', "Symbol table"),
    ('G', '2', "Productions"),
    ('F', '1', "FIRST and FOLLOW sets"),
    ('J', '4', "ANY and SYNC sets"),
    ('A', '0', "Scanner automaton"),
    ('X', '7', "Cross-reference"),
    ('P', '8', "Statistics"),
];

/// The grammar's text with each diagnostic under its line, and then each included file that has any.
pub fn merged(checked: &Checked) -> String {
    let (places, mut text) = (Places::new(&checked.source), String::new());
    for (number, file) in places.files().iter().enumerate() {
        let own = Vec::from_iter(checked.diagnostics.iter().filter(|found| places.of(found.span.start).file == number));
        if number == 0 {
            text += &merged_file(file, &own);
        } else if !own.is_empty() {
            text += &format!("\n{}\n\n{}", escape(file.source.name()), merged_file(file, &own));
        }
    }
    text + &format!("\n{}\n", checked.tally().unwrap_or_else(|| "no errors".into()))
}

fn merged_file(IndexedFile { start, source, lines }: &IndexedFile, diagnostics: &[&Diagnostic]) -> String {
    let source = source.text();
    let mut diagnostics =
        diagnostics.iter().map(|diagnostic| (lines.position(diagnostic.span.start - start), diagnostic)).peekable();
    let mut text = String::new();
    for (number, span) in (1..).map_while(|number| Some((number, lines.span(number)?))) {
        let shown = |line: &str| line.split('\t').map(escape).collect::<Vec<_>>().join("\t");
        if span.start < source.len() {
            text = text + format!("{number:>6}  {}", shown(&source[span.clone()])).trim_end() + "\n";
        }
        while let Some((position, diagnostic)) = diagnostics.next_if(|(position, _)| position.line == number) {
            let before: String = source[span.clone()].chars().take((position.column - 1).min(1000)).collect();
            let margin: String = shown(&before).chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
            text += &format!("******  {margin}^ {}: {}\n", diagnostic.severity, escape(&diagnostic.message));
        }
    }
    text
}

/// The parts for which `wants`, given the letter, holds.
pub fn parts(checked: &Checked, wants: impl Fn(char) -> bool) -> String {
    let Some((grammar, analysis)) = &checked.analysed else { return String::new() };
    let places = Places::new(&checked.source);
    let automaton = checked.automaton.as_ref();
    let part = |&(letter, _, title): &(char, char, &str)| {
        let body = match letter {
            'S' => symbols::symbol_table(grammar, analysis),
            'G' => symbols::productions(grammar),
            'F' => sets::first_and_follow(grammar, &analysis.sets),
            'J' => sets::any_and_sync(grammar, &analysis.sets, &places),
            'A' => automaton.map(|automaton| dfa::text(grammar, automaton)).unwrap_or_default(),
            'X' => symbols::cross_reference(grammar, &places),
            _ => {
                let states = automaton.map_or(0, |automaton| automaton.states.len());
                let counts = [
                    (grammar.invalid().0, "terminal"),
                    (grammar.productions.len(), "nonterminal"),
                    (states, "scanner state"),
                    (analysis.conflicts.len(), "LL(1) conflict"),
                ];
                counts.map(|(number, noun)| count(number, noun)).join("\n")
            }
        };
        format!("\n{title}\n{}\n\n{}\n", "-".repeat(title.len()), body.trim_end())
    };
    PARTS.iter().filter(|(letter, ..)| wants(*letter)).map(part).collect()
}
