//! The parsers of `grammars/languages`, and first drafts, beside the fastest peers, and how they scale.

pub mod asts;
pub mod costs;
mod lua;
pub mod mistakes;
mod peers;
pub mod serving;

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use crate::inputs;
use crate::measure::{keep_freed_memory, peak_bytes, race};

type Accepts = fn(&str) -> bool;

struct Language {
    name: &'static str,
    ending: &'static str,
    /// Its inputs where no real ones are given. Without any, it is left out.
    seeded: fn() -> Vec<String>,
    /// With a tree: as the grammar is, and with one empty action.
    own: [Accepts; 2],
    peers: &'static [(&'static str, Accepts)],
    tree_sitter: Option<fn() -> tree_sitter::Language>,
    /// What makes a file into a part of a longer one, if it can be one.
    part: fn(&str) -> Option<String>,
}

macro_rules! own {
    ($($module:ident),*) => { [$(|text| black_box(crate::generated::$module::parse(text)).is_ok()),*] };
}

fn as_it_is(text: &str) -> Option<String> {
    (!text.starts_with("#!")).then(|| format!("{text}\n"))
}

const JAVA: Language = Language {
    name: "Java",
    ending: "java",
    seeded: Vec::new,
    own: own!(java, java_acting),
    peers: &[("tree-sitter-java", peers::tree_sitter_java)],
    tree_sitter: Some(peers::java),
    part: |text| {
        let is_head = |line: &str| line.starts_with("import ") || line.starts_with("package ");
        let body = text.lines().filter(|line| !is_head(line)).flat_map(|line| [line, "\n"]);
        text.contains(" class ").then(|| body.collect())
    },
};

const JAVASCRIPT: Language = Language {
    name: "JavaScript",
    ending: "js",
    seeded: Vec::new,
    own: own!(javascript, javascript_acting),
    peers: &[("oxc_parser", peers::oxc), ("tree-sitter-javascript", peers::tree_sitter_javascript)],
    tree_sitter: Some(peers::javascript),
    part: |text| as_it_is(text).map(|text| text + ";\n"),
};

const FINISHED: [Language; 5] = [
    Language {
        name: "Lua",
        ending: "lua",
        seeded: inputs::lua,
        own: own!(lua, lua_acting),
        peers: &[("lelwel", lua::accepts), ("tree-sitter-lua", peers::tree_sitter_lua)],
        tree_sitter: Some(peers::lua),
        part: |text| (!text.starts_with('#')).then(|| format!("do\n{text}\nend\n")),
    },
    Language {
        name: "Python",
        ending: "py",
        seeded: inputs::python,
        own: own!(python, python_acting),
        peers: &[("ruff_python_parser", peers::ruff)],
        tree_sitter: None,
        part: as_it_is,
    },
    Language {
        name: "TOML",
        ending: "toml",
        seeded: inputs::toml,
        own: own!(toml, toml_acting),
        peers: &[("toml_parser", peers::toml_parser)],
        tree_sitter: None,
        part: as_it_is,
    },
    JAVA,
    JAVASCRIPT,
];

const DRAFTS: &[Language] = &[
    #[cfg(java_draft)]
    Language { name: "Java, first draft", own: own!(java_draft, java_draft_acting), ..JAVA },
    Language {
        name: "JavaScript, first draft",
        own: own!(javascript_draft, javascript_draft_acting),
        peers: &[("tree-sitter-javascript", peers::tree_sitter_javascript)],
        ..JAVASCRIPT
    },
    Language {
        name: "JavaScript, first draft with line ends",
        own: own!(javascript_by_lines, javascript_by_lines_acting),
        peers: &[("tree-sitter-javascript", peers::tree_sitter_javascript)],
        ..JAVASCRIPT
    },
];

impl Language {
    /// Its files in `folders` that all contenders accept, and how many there are. Without any, they are the seeded ones.
    fn texts(&self, folders: &[PathBuf]) -> (Vec<String>, usize) {
        let is_accepted = |text: &String| self.contenders().all(|accepts| accepts(text));
        let mut texts = Vec::new();
        folders.iter().for_each(|folder| add_texts(folder, self.ending, &mut texts));
        let found = texts.len();
        texts.retain(is_accepted);
        if found == 0 {
            texts = (self.seeded)();
            assert!(texts.iter().all(is_accepted), "{}: the parsers disagree", self.name);
        }
        (texts, found)
    }

    fn contenders(&self) -> impl Iterator<Item = Accepts> {
        self.own.into_iter().chain(self.peers.iter().map(|peer| peer.1))
    }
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
    println!("| language | files | MB | peer | peer, MB/s | cocor, MB/s | ratio | with an action |");
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for language @ Language { name, peers, .. } in FINISHED.iter().chain(DRAFTS) {
        let (texts, found) = language.texts(folders);
        if texts.is_empty() {
            continue;
        }
        let origin = if found == 0 { ", seeded" } else { "" };
        let files = if texts.len() < found { format!("{} of {found}", texts.len()) } else { texts.len().to_string() };
        let over_all = |accepts: Accepts| texts.iter().for_each(|text| _ = black_box(accepts(black_box(text))));
        let mut runs = Vec::from_iter(language.contenders().map(|accepts| move || over_all(accepts)));
        let times = race(6, &mut Vec::from_iter(runs.iter_mut().map(|run| run as &mut dyn FnMut())));
        let size = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
        for ((peer, _), time) in peers.iter().zip(&times[2..]) {
            let (theirs, ours, ratio, acting) = (size / time, size / times[0], time / times[0], time / times[1]);
            println!(
                "| {name}{origin} | {files} | {size:.1} | {peer} | {theirs:.0} | {ours:.0} | {ratio:.2} | {acting:.2} |"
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
    for Language { name, seeded, own: [accepts, _], .. } in FINISHED {
        let whole = seeded().concat();
        // With the smaller, the search repairs all mistakes. With the larger, it comes to its limit.
        for lines in [900, 30_000].into_iter().filter(|_| !whole.is_empty()) {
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
