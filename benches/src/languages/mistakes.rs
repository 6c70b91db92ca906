//! What a mistake costs, beside the same text without it.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use tree_sitter::{InputEdit, Point};

use super::{Accepts, FINISHED, Language, peers};
use crate::measure::{peak_bytes, race};

pub(super) const TRIALS: usize = 101;

/// A file with more lines would be most of a text.
const LONGEST_PART: usize = 1500;

/// A valid text of the language's files, one after the other, until it `is_enough`. It is empty if there are none.
pub(super) fn long_text(language: &Language, texts: &[String], is_enough: impl Fn(usize, usize) -> bool) -> String {
    let parts =
        texts.iter().filter(|text| text.lines().count() < LONGEST_PART).filter_map(|text| (language.part)(text));
    let parts = Vec::from_iter(parts.filter(|part| language.own[0](part)));
    let (mut text, mut lines) = (String::new(), 0);
    for part in parts.iter().cycle() {
        if is_enough(lines, text.len()) {
            break;
        }
        (text, lines) = (text + part, lines + part.lines().count());
    }
    assert!(text.is_empty() || language.own[0](&text), "{}: the files do not go together", language.name);
    text
}

pub(super) fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The text with the second half of a random line left out, and that edit.
pub(super) fn half_typed(text: &str, random: &mut fastrand::Rng) -> Option<(String, InputEdit)> {
    let row = random.usize(..text.lines().count());
    let (start, line) = (text.split_inclusive('\n').take(row).map(str::len).sum::<usize>(), text.lines().nth(row)?);
    let column = line.len() - line.trim_start().len().div_ceil(2);
    let (cut, end) = (start + column, start + line.len());
    let edit = InputEdit {
        start_byte: cut,
        old_end_byte: end,
        new_end_byte: cut,
        start_position: Point { row, column },
        old_end_position: Point { row, column: line.len() },
        new_end_position: Point { row, column },
    };
    Some(([text.get(..cut)?, &text[end..]].concat(), edit))
}

pub fn typing(folders: &[PathBuf]) {
    println!(
        "| one half-typed line | lines | valid, ms | median | with an action | ninth decile | tree-sitter's reparse |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for language @ Language { name, own, .. } in &FINISHED {
        let (texts, _) = language.texts(folders);
        for lines in [5_000, 50_000].into_iter().filter(|_| !texts.is_empty()) {
            let text = long_text(language, &texts, |count, _| count >= lines);
            let valid = race(1, &mut [&mut || _ = own[0](&text), &mut || _ = own[1](&text)]);
            let mut peer = language.tree_sitter.map(|grammar| peers::tree_sitter_for(grammar()));
            let old_tree = peer.as_mut().and_then(|peer| peer.parse(&text, None));
            let (mut random, mut ratios) = (fastrand::Rng::with_seed(1), [const { Vec::new() }; 3]);
            while ratios[0].len() < TRIALS {
                let Some((broken, edit)) = half_typed(&text, &mut random) else { continue };
                let mut is_valid = false;
                let times = own.map(|accepts| seconds(|| is_valid = accepts(&broken)));
                if is_valid {
                    continue;
                }
                (0..2).for_each(|index| ratios[index].push(times[index] / valid[index]));
                if let Some((peer, mut tree)) = peer.as_mut().zip(old_tree.clone()) {
                    tree.edit(&edit);
                    ratios[2].push(seconds(|| _ = black_box(peer.parse(&broken, Some(&tree)))) / valid[0]);
                }
            }
            ratios.iter_mut().for_each(|ratios| ratios.sort_by(f64::total_cmp));
            let at = |index: usize, tenths: usize| {
                ratios[index].get(TRIALS * tenths / 10).map_or(String::new(), |ratio| format!("{ratio:.1}"))
            };
            let figures = [at(0, 5), at(1, 5), at(0, 9), at(2, 5)].join(" | ");
            println!("| {name} | {lines} | {:.1} | {figures} |", valid[0] * 1e3);
        }
    }
}

pub fn unclosed(folders: &[PathBuf]) {
    println!("| unclosed, in 4 MB | a string | a bracket | ten times the input: time | memory |");
    println!("| --- | --- | --- | --- | --- |");
    for language @ Language { name, own, .. } in &FINISHED {
        let (texts, _) = language.texts(folders);
        if texts.is_empty() {
            continue;
        }
        let [small, large] = [400_000, 4_000_000].map(|size| {
            let valid = long_text(language, &texts, |_, bytes| bytes >= size);
            let start = if *name == "Java" { "class A { int x = " } else { "x = " };
            let bracket = if *name == "TOML" { "[" } else { "(" };
            [format!("{start}\"{}", "a".repeat(valid.len())), format!("{start}{bracket}\n{valid}"), valid]
        });
        let worst = |figure: &dyn Fn(Accepts, usize) -> f64, cases: &[usize]| {
            own.iter().flat_map(|&accepts| cases.iter().map(move |&case| figure(accepts, case))).fold(0.0, f64::max)
        };
        let ratio = |accepts: Accepts, [first, second]: [&String; 2]| {
            let times = race(0, &mut [&mut || _ = accepts(first), &mut || _ = accepts(second)]);
            times[0] / times[1]
        };
        let bytes = |accepts: Accepts, text: &String| peak_bytes(|| _ = accepts(text)) as f64;
        let [string, bracket] =
            [0, 1].map(|case| worst(&|accepts, case| ratio(accepts, [&large[case], &large[2]]), &[case]));
        let time = worst(&|accepts, case| ratio(accepts, [&large[case], &small[case]]), &[0, 1]);
        let memory = worst(&|accepts, case| bytes(accepts, &large[case]) / bytes(accepts, &small[case]), &[0, 1]);
        println!("| {name} | {string:.1} | {bracket:.1} | {time:.1} | {memory:.1} |");
    }
}
