//! The source against its map in docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::{project_file, root};

const WINGS: [&str; 3] = ["generator", "workbench", "doors"];

/// The Rust files at or under `path`, each with its text before any tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().unwrap() != "rs" => Vec::new(),
        Err(_) => {
            vec![(
                path.into(),
                fs::read_to_string(path).unwrap().split("#[cfg(test)]\nmod tests").next().unwrap().into(),
            )]
        }
    }
}

/// The modules of a folder, by name.
fn modules(folder: &Path) -> BTreeMap<String, PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let named = paths.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path));
    named.filter(|(name, _)| name != "mod").collect()
}

/// The names that come straight after `prefix` in the paths of `text`.
fn imports<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let word = |path: &'a str| path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let of_path = |path: &'a str| match path.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(word).collect(),
        None => vec![word(path)],
    };
    text.split(prefix).skip(1).flat_map(of_path).collect()
}

/// The modules in the table under "The `part`", in their order.
fn on_the_map(part: &str) -> Vec<String> {
    let page = project_file("docs/architecture.md");
    let table = page.split(&format!("## The {part}\n")).nth(1).unwrap().split("\n#").next().unwrap();
    let cells = table.lines().filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    let names = cells.flat_map(|cell| cell.split(['`', ',', ' ', '/'])).filter(|name| !name.is_empty());
    names.map(|name| name.trim_end_matches(".rs").into()).collect()
}

/// `text` without its comments, whose links may point anywhere.
fn code_of(text: &str) -> String {
    text.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn a_room_of_the_runtime_imports_only_from_those_before_it() {
    let order = on_the_map("runtime");
    for (name, path) in modules(&root().join("cocor-runtime/src")).into_iter().filter(|(name, _)| name != "lib") {
        let position = order.iter().position(|other| *other == name);
        let later = &order[1 + position.unwrap_or_else(|| panic!("{name} is not on the map"))..];
        for (file, text) in sources(&path) {
            let code = code_of(&text);
            let used = imports(&code, "crate::").into_iter().find(|used| later.iter().any(|name| name == used));
            assert_eq!(used, None, "{file:?} imports from further down");
        }
    }
}

#[test]
fn only_stored_source_names_the_adapters() {
    for folder in ["cocor/src", "generated/parva/src", "generated/pvmasm/src"] {
        for (file, text) in sources(&root().join(folder)) {
            assert!(!text.contains("cocor_runtime::support"), "{file:?}");
        }
    }
}

#[test]
fn a_module_imports_only_from_those_before_it() {
    let maps = WINGS.map(|wing| (wing, on_the_map(wing)));
    let order = Vec::from_iter(maps.iter().flat_map(|(wing, names)| names.iter().map(|name| (*wing, name.as_str()))));
    for wing in WINGS {
        for (name, path) in modules(&root().join("cocor/src").join(wing)) {
            let position = order.iter().position(|&other| other == (wing, &name));
            let later = &order[1 + position.unwrap_or_else(|| panic!("{name} is not on the map"))..];
            for (file, text) in sources(&path) {
                let used = later.iter().find(|(wing, name)| imports(&text, &format!("crate::{wing}::")).contains(name));
                assert_eq!(used, None, "{file:?} imports from further down");
            }
        }
    }
}

#[test]
fn the_modules_of_a_folder_import_in_no_circle() {
    let mut folders = Vec::from(WINGS.map(|wing| root().join("cocor/src").join(wing)));
    folders.extend(modules(&root().join("cocor-runtime/src")).into_values().filter(|path| path.is_dir()));
    while let Some(folder) = folders.pop() {
        let (mut left, name) = (BTreeMap::new(), folder.file_name().unwrap().to_str().unwrap());
        for (module, path) in modules(&folder) {
            let mut used = BTreeSet::new();
            for (file, text) in sources(&path) {
                let text = code_of(&text);
                let is_top = file == path || file == path.join("mod.rs");
                let prefixes = [format!("::{name}::"), if is_top { "super::" } else { "super::super::" }.into()];
                used.extend(prefixes.iter().flat_map(|prefix| imports(&text, prefix)).map(str::to_owned));
            }
            // The reader uses the generated scanner, and the generated parser uses the reader.
            used.retain(|name| *name != module && name != "generated");
            folders.extend(path.is_dir().then_some(path));
            left.insert(module, used);
        }
        while let Some(leaf) = left.keys().find(|&name| left[name].iter().all(|used| !left.contains_key(used))) {
            left.remove(&leaf.clone());
        }
        assert!(left.is_empty(), "there is a circle in {folder:?}: {left:?}");
    }
}

#[test]
fn features_are_tested_at_the_door_and_the_workbench_stays_indoors() {
    for wing in WINGS {
        for (file, text) in sources(&root().join("cocor/src").join(wing)) {
            assert!(!text.contains("feature = \""), "{file:?}");
            let outside =
                ["std::fs", "std::thread", "std::time", "std::process", "stdout", "stderr", "println!", "Source::read"];
            let is_bound = wing == "workbench" && !file.iter().any(|part| part == "properties");
            // A line that is a string may be Rust to generate.
            let code = String::from_iter(text.lines().filter(|line| !line.trim_start().starts_with('"')));
            assert_eq!(outside.iter().find(|word| is_bound && code.contains(**word)), None, "{file:?}");
        }
    }
}
