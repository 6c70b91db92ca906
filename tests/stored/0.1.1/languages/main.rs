macro_rules! languages {
    ($($module:ident $ending:literal)*) => {
        $(mod $module {
            pub mod parser;
            pub mod scanner;
        })*

        /// The tree of a valid program. Of a wrong one only the first error, as recovery may get better.
        fn show(ending: &str, text: &str) {
            $(if ending == $ending {
                let parsed = $module::parser::parse(text);
                match parsed.diagnostics.first() {
                    None => println!("{:?} {}", parsed.tree, $module::scanner::Scanner::new(text).count()),
                    Some(error) => println!("{:?}", error.found::<$module::parser::Kind>()),
                }
            })*
        }
    };
}

languages!(lua "lua" luaaction "lua" toml "toml" tomlaction "toml" python "py" pythonaction "py");

fn main() {
    let programs = format!("\n{}", std::fs::read_to_string("programs.txt").unwrap());
    for (title, texts) in programs.split("\n==== ").filter_map(|group| group.split_once('\n')) {
        for text in texts.split("\n--\n") {
            show(title.split_once(' ').unwrap().1, &format!("{}\n", text.trim_end()));
        }
    }
}
