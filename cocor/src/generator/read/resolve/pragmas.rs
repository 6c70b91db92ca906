//! Checks the values of the `$` pragmas that name something.

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::{list, quote};

use super::Resolver;
use super::unknown_name::most_similar;
use crate::generator::grammar::{EditorRole, is_derive};

impl Resolver<'_> {
    pub(super) fn check_pragmas(&mut self) {
        let grammar = &self.grammar;
        let derives = grammar.pragma_values("derive").filter(|(path, _)| !is_derive(path)).map(|(path, span)| {
            Diagnostic::warning(span, format!("{} is not the path of a derive, so it is left out", quote(path)))
                .with_help("write it without spaces, as in `$derive=serde::Serialize`")
        });
        let roles = grammar.pragma_values("editor").filter_map(|(value, span)| {
            let warning = |message: String| Diagnostic::warning(span, message);
            let Some((name, role)) = value.rsplit_once(':') else {
                let warning = warning(format!("{} needs a name and a role", quote(value)));
                return Some(warning.with_help("write it without spaces, as in `$editor=Procedure:function`"));
            };
            if EditorRole::named(role).is_none() {
                let roles = list(&EditorRole::ALL.map(|(word, _)| word.to_owned()), "and");
                return Some(
                    warning(format!("there is no role {}", quote(role))).with_help(format!("the roles are {roles}")),
                );
            }
            let names = Vec::from_iter(grammar.named_things().map(|(name, _)| name));
            let mut unknown = warning(format!("no token, production, `#Name` or label is called {}", quote(name)));
            unknown.help =
                most_similar(name, names.iter().copied()).map(|name| format!("did you mean {}?", quote(name)));
            (!names.contains(&name)).then_some(unknown)
        });
        self.diagnostics.extend(derives.chain(roles).map(|warning| warning.with_code("option")));
    }
}
