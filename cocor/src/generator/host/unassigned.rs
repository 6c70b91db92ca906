//! Finds an alternative that forgets a result which another one assigns.
//!
//! It goes by names alone. Any use of the result counts as setting it, so a warning is hardly ever wrong.

use cocor_runtime::Diagnostic;

use super::words::{Words, is_variable};
use super::{Formal, Rust, place};
use crate::generator::grammar::{Bracket, Choice, Grammar, Host, Item, ItemKind, Production, Sequence, Span};

/// After one of these, the result does not matter.
const FAILURES: [&str; 7] = ["error", "error_at", "report", "panic", "todo", "unimplemented", "unreachable"];

/// What some code does with the result. Of several effects, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    /// It reports an error, panics or returns.
    Leaves,
    Uses,
    Assigns(Span),
}

pub fn check(grammar: &Grammar, rust: &Rust) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for production in &grammar.productions {
        for formal in rust.formals(production) {
            let (Formal::Synthesized { name, start: None, .. }, Some(list)) = (formal, &production.attributes) else {
                continue;
            };
            let result = Output { production, name: name.to_string(), declaration: place(list, name.span()) };
            if production.locals.as_ref().is_none_or(|code| result.in_code(code) < Effect::Uses) {
                result.check(&production.body, &mut warnings);
            }
        }
    }
    warnings
}

/// A synthesized attribute without a first value.
struct Output<'g> {
    production: &'g Production,
    name: String,
    declaration: Span,
}

impl Output<'_> {
    /// Nothing before `choice` has set the result, and nothing after it will.
    fn check(&self, choice: &Choice, warnings: &mut Vec<Diagnostic>) {
        let effects = Vec::from_iter(choice.alternatives.iter().map(|sequence| self.in_items(&sequence.items)));
        let assignment =
            effects.iter().find_map(|effect| if let Effect::Assigns(span) = effect { Some(*span) } else { None });
        for (sequence, effect) in choice.alternatives.iter().zip(effects) {
            match (effect, assignment) {
                (Effect::None, Some(assignment)) => warnings.push(self.warning(sequence, assignment)),
                _ => self.check_inside(&sequence.items, warnings),
            }
        }
    }

    /// A loop is left out, since its rounds may each set another result.
    fn check_inside(&self, items: &[Item], warnings: &mut Vec<Diagnostic>) {
        let Some(first) = items.iter().position(|item| self.in_item(item) != Effect::None) else { return };
        if let ItemKind::Nested(Bracket::Group | Bracket::Option, inner) = &items[first].kind
            && !items[first + 1..].iter().any(|item| self.always_assigns(item))
        {
            self.check(inner, warnings);
        }
    }

    fn always_assigns(&self, item: &Item) -> bool {
        let in_sequence = |sequence: &Sequence| sequence.items.iter().any(|item| self.always_assigns(item));
        match &item.kind {
            ItemKind::Nested(bracket, inner) => {
                *bracket == Bracket::Group && inner.alternatives.iter().all(in_sequence)
            }
            _ => matches!(self.in_item(item), Effect::Assigns(_)),
        }
    }

    fn in_items(&self, items: &[Item]) -> Effect {
        items.iter().map(|item| self.in_item(item)).max().unwrap_or(Effect::None)
    }

    fn in_item(&self, item: &Item) -> Effect {
        match &item.kind {
            ItemKind::Action(code) | ItemKind::Call { attributes: Some(code), .. } => self.in_code(code),
            ItemKind::Nested(_, inner) => {
                inner.alternatives.iter().map(|sequence| self.in_items(&sequence.items)).max().unwrap_or(Effect::None)
            }
            _ => Effect::None,
        }
    }

    fn in_code(&self, code: &Host) -> Effect {
        let all = Words::of(code);
        let (words, mut effect) = (all.texts(), Effect::None);
        for (index, word) in words.iter().enumerate() {
            let is_result = *word == self.name && is_variable(&words, index);
            effect = effect.max(match (&words[..index], &words[index + 1..]) {
                // From here on the name is that of another variable.
                ([.., "let"] | [.., "let", "mut"], _) if *word == self.name => break,
                ([.., "out"], [] | [",", ..]) if is_result => Effect::Assigns(all.spans[index]),
                (_, ["=", next, ..]) if is_result && !matches!(*next, "=" | ">") => Effect::Assigns(all.spans[index]),
                _ if is_result => Effect::Uses,
                (_, ["(" | "!", ..]) if FAILURES.contains(word) => Effect::Leaves,
                _ if *word == "return" => Effect::Leaves,
                _ => Effect::None,
            });
        }
        effect
    }

    fn warning(&self, sequence: &Sequence, assignment: Span) -> Diagnostic {
        let (name, owner) = (&self.name, &self.production.name);
        let help = format!("assign it here; if a default is meant, write that as its first value: `out {name}: … = …`");
        let warning =
            Diagnostic::warning(sequence.span, format!("this alternative of `{owner}` does not assign `{name}`"))
                .with_related(assignment, "another alternative does")
                .with_related(self.declaration, "it has no first value");
        self.production.at_use(warning.with_code("unassigned-attribute").with_help(help))
    }
}
