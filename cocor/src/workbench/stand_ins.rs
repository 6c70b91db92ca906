//! Definitions for the tokens that a grammar leaves open, so that it describes texts.

use crate::generator::grammar::{CharSet, Definition, Grammar, Notation, Role, Terminal};

impl Grammar {
    /// Most notations cannot define a token. In those, a word that names a token class of `other` becomes
    /// that class, unless `other` has it as a literal too. Tells whether any did.
    pub fn adopt_classes(&mut self, other: &Grammar) -> bool {
        let (is_open, mut has_adopted) = (self.notation != Notation::Cocol, false);
        for terminal in self.terminals.iter_mut().filter(|_| is_open) {
            let Some(word) = terminal.literal().map(str::to_owned) else { continue };
            let is_namesake = |class: &&Terminal| {
                matches!((&class.role, &class.definition), (Role::Token, Definition::Class(_)))
                    && class.name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(&word))
            };
            if let Some(class) = other.terminals.iter().find(is_namesake)
                && other.terminals.iter().all(|other| other.literal() != Some(&word))
            {
                (terminal.definition, has_adopted) = (class.definition.clone(), true);
                terminal.name.get_or_insert(word);
            }
        }
        has_adopted
    }

    /// Stands in for a scanner of the user's own: each token that it would give matches its name, unless
    /// a literal does, and white space is skipped. Yacc's `error` is no such token, nor one whose name is not `wanted`.
    pub fn define_tokens_by_name(&mut self, wanted: impl Fn(&str) -> bool) {
        for index in 0..self.terminals.len() {
            let name = self.terminals[index].name.clone().unwrap_or_default();
            let is_taken = || {
                self.terminals.iter().any(|other| {
                    other
                        .literal()
                        .is_some_and(|text| text == name || self.ignore_case && text.eq_ignore_ascii_case(&name))
                })
            };
            if self.terminals[index].lacks_definition()
                && self.notation == Notation::Cocol
                && !is_taken()
                && wanted(&name)
            {
                self.terminals[index].definition = Definition::Literal(name);
                for c in ['\t', '\r', '\n']
                    .into_iter()
                    .filter(|&c| !self.terminals.iter().any(|terminal| terminal.can_start_with(c)))
                {
                    self.ignored = CharSet::range(c, c).union(&self.ignored);
                }
            }
        }
    }
}
