//! What Coco/R's option letters and `$` pragmas ask of the generated files.

use std::collections::BTreeSet;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;

use crate::generator::checked::Checked;
use crate::workbench::report::listing::PARTS;

/// The letters of `-options` and `$` that are no part of a trace, or not only that.
const OPTIONS: &str = "CFLMNTX";

#[derive(Default)]
pub struct Habits {
    /// Capital letters.
    pub options: BTreeSet<char>,
    pub trace: BTreeSet<char>,
    pub namespace: Option<String>,
    /// `Copyright.frame` as Rust comments.
    pub copyright: String,
}

impl Habits {
    /// What a pragma cannot do becomes a warning in `checked`.
    pub fn of(checked: &mut Checked) -> Habits {
        let mut habits = Habits::default();
        let mut warnings = Vec::new();
        for directive in checked.analysed.iter().flat_map(|(grammar, _)| &grammar.directives) {
            let complaints = match directive.text.split_once('=') {
                Some((name, value)) => habits.set(name, value).into_iter().collect(),
                None => directive.text.chars().filter_map(|letter| habits.add_option(letter)).collect::<Vec<_>>(),
            };
            warnings.extend(
                complaints.iter().map(|complaint| Diagnostic::warning(directive.span, complaint).with_code("option")),
            );
        }
        checked.add(warnings);
        habits
    }

    /// Each of these three gives a complaint if it cannot do what is asked.
    fn set(&mut self, name: &str, value: &str) -> Option<String> {
        match name {
            "namespace" | "package" => self.namespace = Some(value.into()),
            "derive" | "editor" => {}
            "tree" | "ast" | "lookahead" | "trace" if value == "true" || value == "false" => {}
            "tree" | "ast" | "lookahead" | "trace" => return Some(format!("`${name}` is `true` or `false`")),
            "recover" if ["true", "false", "repair"].contains(&value) => {}
            "recover" => return Some("`$recover` is `true`, `false` or `repair`".into()),
            "checkEOF" if value == "true" => {}
            "checkEOF" => {
                return Some(
                    "`$checkEOF` has no effect: to allow text after the goal, end its production with `{ ANY }`".into(),
                );
            }
            _ => {
                return Some(format!(
                    "there is no pragma {}; those with a value are `$tree`, `$ast`, `$derive`, `$editor`, `$lookahead`, `$recover`, `$trace`, `$namespace` and `$package`",
                    quote(name)
                ));
            }
        }
        None
    }

    pub fn add_option(&mut self, letter: char) -> Option<String> {
        match letter.to_ascii_uppercase() {
            letter if OPTIONS.contains(letter) => _ = self.options.insert(letter),
            'D' => return Some("the option D has no effect: `$trace=true` makes a debug build show its steps".into()),
            _ => {
                return self.add_trace(letter).map(|_| {
                    format!(
                        "there is no option {}; the letters are C, F, M, N, T and X, and those of `-trace`",
                        quote(&letter.to_string())
                    )
                });
            }
        }
        None
    }

    pub fn add_trace(&mut self, letter: char) -> Option<String> {
        // Linz's I traces the computation of the sets, of which cocor shows the result.
        let wanted = if "Ii3".contains(letter) { 'F' } else { letter.to_ascii_uppercase() };
        match PARTS.iter().find(|(letter, digit, _)| [*letter, *digit].contains(&wanted)) {
            Some(&(letter, ..)) => _ = self.trace.insert(letter),
            None => {
                return Some(format!(
                    "`-trace` has no letter {}; the letters are A, F, G, I, J, P, S and X",
                    quote(&letter.to_string())
                ));
            }
        }
        None
    }

    pub fn wants_driver(&self) -> bool {
        self.options.contains(&'C')
    }

    pub fn is_test_only(&self) -> bool {
        self.options.contains(&'T')
    }
}
