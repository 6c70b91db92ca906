//! The parsers of `grammars/languages`, with trees, beside each language's own or usual one, on real files.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::generated::{lua, python};
use crate::measure::{is_installed, race, run};

/// Each takes the texts from a file with NUL between them, and prints its best time over all that it accepts.
const LUA: &str = r#"local all, best = io.open(os.getenv("TEXTS"), "rb"):read("a"), math.huge
local texts = {} for text in all:gmatch("[^\0]+") do texts[#texts + 1] = text:gsub("^#", "--") end
for _ = 1, 20 do local start = os.clock() for _, text in ipairs(texts) do load(text) end best = math.min(best, os.clock() - start) end
print(best)"#;
const PYTHON: &str = r#"import ast, os, timeit, warnings
warnings.simplefilter("ignore")
def parse(text):
    try: ast.parse(text)
    except SyntaxError: pass
texts = open(os.environ["TEXTS"], encoding="utf-8-sig").read().split("\0")
print(min(timeit.repeat(lambda: any(map(parse, texts)), number=1, repeat=2)))"#;

fn add_texts(path: &Path, ending: &str, texts: &mut Vec<String>) {
    match fs::read_dir(path) {
        Ok(entries) => entries.flatten().for_each(|entry| add_texts(&entry.path(), ending, texts)),
        Err(_) if path.extension().is_some_and(|own| own == ending) => texts.extend(fs::read_to_string(path)),
        Err(_) => {}
    }
}

fn by_script(program: &str, flag: &str, script: &str, texts: &[String]) -> Option<f64> {
    let file = tempfile::NamedTempFile::new().expect("cannot make a file");
    fs::write(&file, texts.join("\0")).expect("cannot write the texts");
    is_installed(program)
        .then(|| run(Command::new(program).args([flag, script]).env("TEXTS", file.path())))?
        .trim()
        .parse()
        .ok()
}

pub fn parsing(folders: &[PathBuf]) {
    println!(
        "| language | files | MB | peer | peer, MB/s | cocor, MB/s | ratio |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    let measure =
        |name: &str, ending: &str, parse: fn(&str) -> bool, peer: &str, time: &dyn Fn(&[String]) -> Option<f64>| {
            let mut texts = Vec::new();
            folders.iter().for_each(|folder| add_texts(folder, ending, &mut texts));
            texts.retain(|text| !text.contains('\0') && parse(text));
            let Some(theirs) = (!texts.is_empty()).then(|| time(&texts)).flatten() else {
                return println!("| {name} | this needs `--sources` with such files, and {peer} |");
            };
            let ours = race(3, &mut [&mut || texts.iter().for_each(|text| _ = black_box(parse(text)))])[0];
            let size = texts.iter().map(String::len).sum::<usize>() as f64 / 1e6;
            println!(
                "| {name} | {} | {size:.1} | {peer} | {:.0} | {:.0} | {:.2} |",
                texts.len(),
                size / theirs,
                size / ours,
                theirs / ours
            );
        };
    measure("Lua", "lua", |text| lua::parse(text).is_ok(), "Lua's `load`", &|texts| {
        by_script("lua5.4", "-e", LUA, texts)
    });
    measure("TOML", "toml", |text| crate::generated::toml::parse(text).is_ok(), "the crate `toml`", &|texts| {
        race(3, &mut [&mut || texts.iter().for_each(|text| _ = black_box(toml::de::DeTable::parse(text)))]).pop()
    });
    measure("Python", "py", |text| python::parse(text).is_ok(), "Python's `ast`", &|texts| {
        by_script("python3", "-c", PYTHON, texts)
    });
}
