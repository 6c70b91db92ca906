//! The source against its map in docs/architecture.md.

use std::fs;
use std::path::Path;

use crate::sandbox::{project_file, root};

fn text_under(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_under(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn a_folder_imports_only_from_those_before_it() {
    let page = project_file("docs/architecture.md");
    let table = page.split("## The generator").nth(1).unwrap().split("\n## ").next().unwrap();
    let cells = table.lines().filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    let mut order =
        Vec::from_iter(cells.flat_map(|cell| cell.split(['`', ',', ' ', '/'])).filter(|name| !name.is_empty()));
    order.extend(["properties", "lib.rs", "main.rs"]);
    for entry in fs::read_dir(root().join("cocor/src")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let position =
            order.iter().position(|other| *other == name).unwrap_or_else(|| panic!("{name} is not on the map"));
        let text = text_under(&root().join("cocor/src").join(&name));
        for path in text.split("crate::").skip(1) {
            let roots =
                path.strip_prefix('{').map_or(path.split(['\n', ',']).next(), |list| list.split('}').next()).unwrap();
            let mut roots = roots.split(", ").filter_map(|root| root.split(|c: char| !c.is_alphanumeric()).next());
            let later =
                roots.find(|root| order[position + 1..].iter().any(|other| other.trim_end_matches(".rs") == *root));
            assert_eq!(later, None, "{name} imports from further down");
        }
    }
}
