//! The parsers that cocor's are measured beside. Each tells whether it accepts a text.

use std::cell::RefCell;
use std::hint::black_box;

pub fn lua() -> tree_sitter::Language {
    tree_sitter_lua::LANGUAGE.into()
}

pub fn java() -> tree_sitter::Language {
    tree_sitter_java::LANGUAGE.into()
}

pub fn javascript() -> tree_sitter::Language {
    tree_sitter_javascript::LANGUAGE.into()
}

pub fn tree_sitter_for(language: tree_sitter::Language) -> tree_sitter::Parser {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language).expect("the versions of tree-sitter differ");
    parser
}

/// It takes some valid files for faulty, so its verdict does not count.
macro_rules! by_tree_sitter {
    ($($name:ident: $language:ident),*) => {$(
        pub fn $name(text: &str) -> bool {
            thread_local!(static PARSER: RefCell<tree_sitter::Parser> = tree_sitter_for($language()).into());
            PARSER.with_borrow_mut(|parser| black_box(parser.parse(text, None)).is_some())
        }
    )*};
}

by_tree_sitter!(tree_sitter_lua: lua, tree_sitter_java: java, tree_sitter_javascript: javascript);

pub fn ruff(text: &str) -> bool {
    black_box(ruff_python_parser::parse_module(text)).is_ok()
}

/// Into events, with the room for them that the crate `toml` reserves.
pub fn toml_parser(text: &str) -> bool {
    let tokens = toml_parser::Source::new(text).lex().into_vec();
    let (mut events, mut errors) = (Vec::<toml_parser::parser::Event>::with_capacity(tokens.len()), Vec::new());
    toml_parser::parser::parse_document(&tokens, &mut events, &mut errors);
    black_box(events);
    errors.is_empty()
}

/// With one arena for all files, as its own benchmark has.
pub fn oxc(text: &str) -> bool {
    thread_local!(static ARENA: RefCell<oxc_allocator::Allocator> = RefCell::default());
    ARENA.with_borrow_mut(|arena| {
        arena.reset();
        let parsed = oxc_parser::Parser::new(arena, text, oxc_span::SourceType::unambiguous()).parse();
        !black_box(parsed).panicked
    })
}
