//! Scanning beside logos, and validating JSON beside serde_json and other generators.

use std::collections::HashMap;
use std::hint::black_box;
use std::path::PathBuf;

use logos::Logos;

use crate::json::VALIDATORS;
use crate::measure::{allocations, race};
use crate::{generated, inputs, lexers};

/// A token's kind, start and end.
type Token = (usize, usize, usize);

/// Races the two scanners of a language on a text.
macro_rules! scan {
    ($title:expr, $text:expr, $cocor:ident, $logos:ident) => {
        compare(
            $title,
            $text,
            |text| {
                generated::$cocor::Scanner::new(text)
                    .map(|token| (token.kind as usize, token.span().start, token.span().end))
            },
            |text| {
                lexers::$logos::lexer(text)
                    .spanned()
                    .map(|(kind, span)| (kind.map_or(usize::MAX, |kind| kind as usize), span.start, span.end))
            },
        )
    };
}

fn read_or(folders: &[PathBuf], name: &str, generate: fn() -> String) -> String {
    let read = |path| std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{name}: {error}"));
    folders.iter().map(|folder| folder.join(name)).find(|path| path.exists()).map_or_else(generate, read)
}

pub fn scanning(folders: &[PathBuf]) {
    println!("| scanning | logos, MB/s | cocor, MB/s | times logos |\n| --- | --- | --- | --- |");
    let json = read_or(folders, "in.json", inputs::json);
    scan!("JSON", &json, json, Json);
    scan!("C", &read_or(folders, "in.c", inputs::c), c, C);
    scan!("minified JSON", &inputs::minified(&json), json, Json);
    scan!("JSON with text beyond ASCII", &inputs::json_beyond_ascii(), json, Json);
    scan!("words beyond ASCII", &inputs::prose(), words, Words);
    scan!("100 keywords in any case", &inputs::queries(), query, Query);
}

fn compare<'a, A, B>(title: &str, text: &'a str, cocor: impl Fn(&'a str) -> A, logos: impl Fn(&'a str) -> B)
where
    A: Iterator<Item = Token>,
    B: Iterator<Item = Token>,
{
    // The two number their kinds differently, so they agree if the kinds pair off.
    let (mut forth, mut back) = (HashMap::new(), HashMap::new());
    assert_eq!(cocor(text).count(), logos(text).count(), "{title}: the numbers of tokens differ");
    for (ours, theirs) in cocor(text).zip(logos(text)) {
        let kinds = (*back.entry(theirs.0).or_insert(ours.0), *forth.entry(ours.0).or_insert(theirs.0));
        assert!(
            (ours.1, ours.2) == (theirs.1, theirs.2) && kinds == (ours.0, theirs.0) && theirs.0 != usize::MAX,
            "{title}: {ours:?} is not {theirs:?}"
        );
    }
    let times = race(4, &mut [&mut || consume(logos(black_box(text))), &mut || consume(cocor(black_box(text)))]);
    println!("| {title} | {:.0} | {:.0} | {:.2} |", speed(text, times[0]), speed(text, times[1]), times[0] / times[1]);
}

/// Uses every field of every token.
#[inline(never)]
fn consume(tokens: impl Iterator<Item = Token>) {
    black_box(tokens.fold(0_usize, |sum, (kind, start, end)| sum.wrapping_add(kind ^ start ^ end << 1)));
}

fn speed(text: &str, seconds: f64) -> f64 {
    text.len() as f64 / seconds / 1e6
}

pub fn validating(folders: &[PathBuf]) {
    let json = read_or(folders, "in.json", inputs::json);
    let minified = inputs::minified(&json);
    let faulty = ["[1,]", "{\"a\" 1}", "[01]", "\"\\x\"", "[1] 2", "[nul]", &json[..json.rfind(',').unwrap_or(0)]];
    for (name, validate) in VALIDATORS {
        assert!(validate(&json) && validate(&minified) && !faulty.into_iter().any(validate), "{name} disagrees");
    }
    let times = [&json, &minified].map(|text| {
        let mut runs = VALIDATORS.map(|(_, validate)| move || _ = black_box(validate(black_box(text))));
        let (quick, slow) = runs.split_at_mut(3);
        let heat = |runs: &mut [_], seconds| {
            race(seconds, &mut runs.iter_mut().map(|run| run as &mut dyn FnMut()).collect::<Vec<_>>())
        };
        [heat(quick, 5), heat(slow, 2)].concat()
    });
    println!(
        "| validating JSON | MB/s | times serde_json | the same, minified | allocations |\n| --- | --- | --- | --- | --- |"
    );
    for (index, (name, validate)) in VALIDATORS.into_iter().enumerate() {
        let [ratio, minified_ratio] = [0, 1].map(|input| times[input][0] / times[input][index]);
        let count = allocations(|| _ = validate(&json));
        println!("| {name} | {:.0} | {ratio:.2} | {minified_ratio:.2} | {count} |", speed(&json, times[0][index]));
    }

    let [ours, theirs] = ["cocor (", "lelwel ("]
        .map(|start| VALIDATORS.iter().position(|(name, _)| name.starts_with(start)).expect("a contender is missing"));
    let [ratio, minified_ratio] = times.map(|times| times[theirs] / times[ours]);
    println!("\ncocor builds the tree {ratio:.2} times as fast as lelwel, and {minified_ratio:.2} times if minified.");

    let large = format!("[{}]", [json.as_str(); 10].join(","));
    let parse = |text: &str| assert!(generated::json::parse(black_box(text)).is_ok());
    let times = race(2, &mut [&mut || parse(&json), &mut || parse(&large)]);
    println!(
        "\nValidating {} MB takes cocor {:.1} times as long as {} MB.",
        large.len() / 1_000_000,
        times[1] / times[0],
        json.len() / 1_000_000
    );
}
