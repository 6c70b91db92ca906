//! A symbol table with nested scopes, which words the errors about names.

use std::collections::{HashMap, HashSet};

use cocor_runtime::{Diagnostic, Span};

/// Searching for a similar name takes time, and nobody reads this many errors.
const MOST_SUGGESTIONS: usize = 100;

pub struct Scopes<T> {
    /// For each name, its declarations from the outermost to the innermost.
    declarations: HashMap<String, Vec<Declaration<T>>>,
    /// The names of each open scope but the outermost, which holds what is predeclared.
    open: Vec<Vec<String>>,
    unknown: HashSet<String>,
    ignores_case: bool,
}

struct Declaration<T> {
    depth: usize,
    span: Span,
    meaning: T,
}

impl<T: Copy> Scopes<T> {
    /// Begins with one open scope, inside that of the `predeclared` names.
    pub fn new<'a>(ignores_case: bool, predeclared: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let declare = |(name, meaning): (&str, T)| (name.into(), vec![Declaration { depth: 0, span: 0..0, meaning }]);
        let declarations = predeclared.into_iter().map(declare).collect();
        Scopes { declarations, open: vec![Vec::new()], unknown: HashSet::new(), ignores_case }
    }

    fn key(&self, name: &str) -> String {
        if self.ignores_case { name.to_uppercase() } else { name.into() }
    }

    pub fn open(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn close(&mut self) {
        for name in self.open.pop().unwrap_or_default() {
            self.declarations.entry(name).or_default().pop();
        }
    }

    /// Gives the error if the innermost scope has the name already. A missing name, which is empty, is left out.
    #[must_use]
    pub fn declare(&mut self, name: &str, span: Span, meaning: T) -> Option<Diagnostic> {
        let (key, depth) = (self.key(name), self.open.len());
        let earlier = self.declarations.entry(key.clone()).or_default();
        if let Some(first) = earlier.last().filter(|first| first.depth == depth) {
            let error = Diagnostic::error(span, format!("`{name}` is declared twice"));
            return Some(error.with_related(first.span.clone(), "first declared here"));
        }
        if !name.is_empty() {
            earlier.push(Declaration { depth, span, meaning });
            self.open.last_mut()?.push(key);
        }
        None
    }

    pub fn find(&self, name: &str) -> Option<T> {
        Some(self.declarations.get(&self.key(name))?.last()?.meaning)
    }

    /// The error for a name that `find` does not know, the first time that it is met.
    #[must_use]
    pub fn undeclared(&mut self, name: &str, span: Span) -> Option<Diagnostic> {
        if name.is_empty() || !self.unknown.insert(self.key(name)) {
            return None;
        }
        let mut error = Diagnostic::error(span, format!("`{name}` is not declared"));
        if self.unknown.len() <= MOST_SUGGESTIONS {
            let visible = self.declarations.iter().filter(|(_, all)| !all.is_empty());
            error.help = suggestion(name, visible.map(|(name, _)| &**name));
        }
        Some(error)
    }
}

/// A help that offers the candidate that `name` is most likely a slip for.
pub fn suggestion<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    let (lower, allowed) = (name.to_lowercase(), (name.len() / 3).min(3));
    let near = candidates.filter(|other| name.len() <= 100 && other.len().abs_diff(name.len()) <= allowed);
    let (distance, similar) = near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other)).min()?;
    (distance <= allowed).then(|| format!("did you mean `{similar}`?"))
}
