//! Owned ASTs beside the peers. Each is first held against its tree.

use std::hint::black_box;
use std::path::PathBuf;

use super::{Accepts, FINISHED};
use crate::measure::race;

include!("../../../tests/cases/ast_agrees.rs");

/// For each finished language: what makes and drops an AST, and what checks one.
macro_rules! asts {
    ($($module:ident),*) => {
        [$([
            |text| black_box(crate::generated::$module::ast::parse(text)).is_ok(),
            |text| ast_agrees!(crate::generated::$module, text),
        ]),*]
    };
}

const ASTS: [[Accepts; 2]; 5] = asts!(lua, python, toml, java, javascript);

pub fn building(folders: &[PathBuf]) {
    println!("| an owned AST | files | peer | peer, MB/s | cocor, MB/s | ratio | times as long as the tree |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (language, [builds, agrees]) in FINISHED.iter().zip(ASTS) {
        let (name, (texts, _)) = (language.name, language.texts(folders));
        assert!(texts.iter().all(|text| agrees(text)), "{name}");
        let over_all = |accepts: Accepts| texts.iter().for_each(|text| _ = black_box(accepts(black_box(text))));
        // The first peer is the fastest.
        let (peer, theirs) = language.peers[0];
        let times =
            race(4, &mut [&mut || over_all(builds), &mut || over_all(language.own[0]), &mut || over_all(theirs)]);
        let speed = |time: f64| texts.iter().map(String::len).sum::<usize>() as f64 / 1e6 / time;
        if !texts.is_empty() {
            let (files, theirs, ours) = (texts.len(), speed(times[2]), speed(times[0]));
            println!(
                "| {name} | {files} | {peer} | {theirs:.0} | {ours:.0} | {:.2} | {:.1} |",
                ours / theirs,
                times[0] / times[1]
            );
        }
    }
}
