//! What a production keeps of the rule with parameters from which it was made.

use cocor_runtime::Diagnostic;

use super::{Grammar, NonterminalId, Production, Span};

/// The production is named as it is used: `List(Expression, ",")`. Its own place and those of its items are in the
/// rule, so the instances of a rule share them. Only an argument of several symbols keeps its places.
#[derive(Clone, Debug)]
pub struct Instance {
    pub rule: String,
    /// The instances of a rule are neighbours among the productions. So many come before this one.
    pub index: usize,
    /// Each parameter, with its argument if that is a single name.
    pub arguments: Vec<(String, Option<String>)>,
    /// The first few names and literals of the use, for where a name can have no signs.
    pub words: Vec<String>,
    /// The first use outside all rules that leads to it.
    pub used_at: Span,
}

impl Production {
    /// What its nodes are called in a tree, and its definition in the text.
    pub fn node_name(&self) -> &str {
        self.instance.as_ref().map_or(&self.name, |instance| &instance.rule)
    }

    /// Whether an earlier production is an instance of the same rule.
    pub fn is_further_instance(&self) -> bool {
        self.instance.as_ref().is_some_and(|instance| instance.index > 0)
    }

    /// Where a message about `span`, which lies in this production, is shown.
    pub fn shown_at(&self, span: Span) -> Span {
        self.instance.as_ref().map_or(span, |instance| instance.used_at)
    }

    /// Moves a message about an instance to its use. The place in the rule is still pointed at.
    pub fn at_use(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let Some(instance) = &self.instance else { return diagnostic };
        let span = std::mem::replace(&mut diagnostic.span, instance.used_at.range());
        let label = std::mem::replace(&mut diagnostic.label, "with the arguments of this use".into());
        diagnostic = diagnostic.with_related(span, if label.is_empty() { "here" } else { &label });
        diagnostic.related.rotate_right(1);
        diagnostic
    }
}

impl Grammar {
    /// The production whose kind of node `id` has: itself, or the first instance of its rule.
    pub fn node_of(&self, id: NonterminalId) -> NonterminalId {
        NonterminalId(id.0 - self[id].instance.as_ref().map_or(0, |instance| instance.index))
    }

    /// All productions that have the same kind of node as `id`.
    pub fn sharing_node(&self, id: NonterminalId) -> impl Iterator<Item = &Production> {
        let first = self.node_of(id);
        let further = self.productions[first.0 + 1..].iter().take_while(|other| other.is_further_instance());
        std::iter::once(&self[first]).chain(further)
    }
}
