//! The parsers of `grammars/languages` beside the fastest peers, and how they scale.

pub mod costs;
mod lua;

use std::cell::RefCell;
use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use crate::inputs;
use crate::measure::{allocations, keep_freed_memory, peak_bytes, race};

type Accepts = fn(&str) -> bool;

struct Language {
    name: &'static str,
    ending: &'static str,
    seeded: fn() -> Vec<String>,
    /// With a tree, and without.
    own: [Accepts; 2],
    peers: &'static [(&'static str, Accepts)],
}

macro_rules! own {
    ($($module:ident),*) => { [$(|text| black_box(crate::generated::$module::parse(text)).is_ok()),*] };
}

const LANGUAGES: [Language; 3] = [
    Language {
        name: "Lua",
        ending: "lua",
        seeded: inputs::lua,
        own: own!(lua_tree, lua),
        peers: &[("lelwel", lua::accepts), ("tree-sitter-lua", by_tree_sitter)],
    },
    Language {
        name: "Python",
        ending: "py",
        seeded: inputs::python,
        own: own!(python_tree, python),
        peers: &[("ruff_python_parser", |text| black_box(ruff_python_parser::parse_module(text)).is_ok())],
    },
    Language {
        name: "TOML",
        ending: "toml",
        seeded: inputs::toml,
        own: own!(toml_tree, toml),
        peers: &[("toml_parser", by_toml_parser)],
    },
];

/// It takes some valid files for faulty, so its verdict does not count.
fn by_tree_sitter(text: &str) -> bool {
    thread_local!(static PARSER: RefCell<tree_sitter::Parser> = {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the versions of tree-sitter differ");
        parser.into()
    });
    PARSER.with_borrow_mut(|parser| black_box(parser.parse(text, None)).is_some())
}

/// Into events, with the room for them that the crate `toml` reserves.
fn by_toml_parser(text: &str) -> bool {
    let tokens = toml_parser::Source::new(text).lex().into_vec();
    let (mut events, mut errors) = (Vec::<toml_parser::parser::Event>::with_capacity(tokens.len()), Vec::new());
    toml_parser::parser::parse_document(&tokens, &mut events, &mut errors);
    black_box(events);
    errors.is_empty()
}

fn add_texts(path: &Path, ending: &str, texts: &mut Vec<String>) {
    match fs::read_dir(path) {
        Ok(entries) => {
            let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
            paths.sort();
            paths.iter().for_each(|path| add_texts(path, ending, texts));
        }
        Err(_) if path.extension().is_some_and(|own| own == ending) => texts.extend(fs::read_to_string(path)),
        Err(_) => {}
    }
}

pub fn parsing(folders: &[PathBuf]) {
    println!(
        "| language | files | MB | peer | peer, MB/s | cocor, MB/s | ratio | without a tree, MB/s | allocations a file |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    for Language { name, ending, seeded, own, peers } in LANGUAGES {
        let all = Vec::from_iter(own.into_iter().chain(peers.iter().map(|peer| peer.1)));
        let mut texts = Vec::new();
        folders.iter().for_each(|folder| add_texts(folder, ending, &mut texts));
        let (found, origin) = (texts.len(), if texts.is_empty() { ", seeded" } else { "" });
        texts.retain(|text| all.iter().all(|accepts| accepts(text)));
        if found == 0 {
            texts = seeded();
            assert!(texts.iter().all(|text| all.iter().all(|accepts| accepts(text))), "{name}: the parsers disagree");
        }
        let files = if texts.len() < found { format!("{} of {found}", texts.len()) } else { texts.len().to_string() };
        let over_all = |accepts: Accepts| texts.iter().for_each(|text| _ = black_box(accepts(black_box(text))));
        let mut runs = Vec::from_iter(all.iter().map(|&accepts| move || over_all(accepts)));
        let times = race(6, &mut Vec::from_iter(runs.iter_mut().map(|run| run as &mut dyn FnMut())));
        let size = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
        let [ours, bare] = [0, 1].map(|index| size / times[index]);
        let count = allocations(|| over_all(own[1])) as f64 / texts.len() as f64;
        for ((peer, _), theirs) in peers.iter().zip(times[2..].iter().map(|time| size / time)) {
            let ratio = ours / theirs;
            println!(
                "| {name}{origin} | {files} | {size:.1} | {peer} | {theirs:.0} | {ours:.0} | {ratio:.2} | {bare:.0} | {count:.1} |"
            );
        }
    }
}

/// The seeded input up to the first definition after so many lines, with `mistake` at the end of every hundredth.
fn excerpt(whole: &str, lines: usize, mistake: &str) -> String {
    let is_start = |line: &str| ["--- ", "class ", "[["].iter().any(|start| line.starts_with(start));
    let taken = whole.lines().enumerate().take_while(|&(index, line)| index < lines || !is_start(line));
    taken.flat_map(|(index, line)| [line, if index % 100 == 50 { mistake } else { "" }, "\n"]).collect()
}

pub fn scaling() {
    keep_freed_memory();
    println!("| ten times the input, with a tree | lines | time | memory | with mistakes: time | memory |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for Language { name, seeded, own: [accepts, _], .. } in LANGUAGES {
        let whole = seeded().concat();
        // With the smaller, all mistakes are repaired. With the larger, the parser comes to its limit.
        for lines in [900, 30_000] {
            let ratios = ["", " = ="].map(|mistake| {
                // Vectors grow in steps, which one size alone would show more than the trend.
                let small = [6, 7, 8, 10].map(|tenths| excerpt(&whole, lines * tenths / 10, mistake));
                let large = small.each_ref().map(|text| text.repeat(10));
                let parse = |text: &String| assert_eq!(accepts(text), mistake.is_empty(), "{name}");
                let times = race(1, &mut [&mut || small.iter().for_each(parse), &mut || large.iter().for_each(parse)]);
                let bytes = [small, large]
                    .map(|texts| texts.iter().map(|text| peak_bytes(|| parse(text))).sum::<usize>() as f64);
                format!("{:.1} | {:.1}", times[1] / times[0], bytes[1] / bytes[0])
            });
            println!("| {name} | up to {lines} | {} |", ratios.join(" | "));
        }
    }
}
