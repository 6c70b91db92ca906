//! The Rust files for a grammar.

mod habits;

use crate::generator::checked::Sound;
use crate::generator::emit::Shape;
use crate::generator::emit::spelling::Letters;
use crate::generator::host::Rust;
pub use habits::Habits;

/// The name and the text of each Rust file.
pub fn sources(sound: &Sound, rust: &Rust, habits: &Habits, has_driver: bool) -> syn::Result<Vec<(String, String)>> {
    let emitter = sound.emitter(rust);
    let mut sources = vec![
        ("scanner.rs".into(), emitter.file(Shape::Scanner)?),
        ("parser.rs".into(), emitter.file(Shape::Parser { has_driver })?),
    ];
    let (mut modules, mut parser) = ("mod parser;\nmod scanner;".to_owned(), "parser".to_owned());
    if let Some(module) = habits.namespace.as_deref().map(module_name) {
        let members = "//! A scanner and its parser.\n\n#[path = \"parser.rs\"]\npub mod parser;\n#[path = \"scanner.rs\"]\npub mod scanner;\n";
        sources.push((format!("{module}.rs"), members.into()));
        (modules, parser) = (format!("mod {module};"), format!("{module}::parser"));
    }
    if has_driver {
        let main = format!(
            "//! A command that runs the parser.\n\n{modules}\n\nfn main() -> impl std::process::Termination {{\n    {parser}::main()\n}}\n"
        );
        sources.push(("main.rs".into(), main));
    }
    let header = emitter.header() + &habits.copyright;
    Ok(sources.into_iter().map(|(name, text)| (name, header.clone() + &text)).collect())
}

/// The module that stands for a Coco/R namespace or package.
fn module_name(namespace: &str) -> String {
    let parts: Vec<String> = namespace
        .split(['.', ':'])
        .filter(|part| !part.is_empty())
        .map(|part| Letters::Latin.snake_case(part))
        .collect();
    let name = parts.join("_");
    let is_free = syn::parse_str::<syn::Ident>(&name).is_ok()
        && !["scanner", "parser", "main", "lib", "gen", "std", "core"].contains(&&*name);
    if is_free { name } else { format!("generated_{name}") }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_namespace_becomes_a_free_name() {
        assert_eq!(["vadl.ast", "Parser"].map(super::module_name), ["vadl_ast", "generated_parser"]);
    }
}
