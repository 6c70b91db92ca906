//! Resolves the names of alternatives and of children.

use cocor_runtime::Diagnostic;

use super::{Resolver, Symbol};
use crate::generator::grammar::{AlternativeId, Item, ItemKind, LabelId, NonterminalId, Presence, Span};
use crate::generator::limits;
use crate::generator::read::syntax::{FactorKind, Term};

impl Resolver<'_> {
    /// Takes the name off an alternative of `owner`, where only actions may follow it.
    pub(super) fn alternative_name(&mut self, term: &mut Term, owner: NonterminalId) -> Option<AlternativeId> {
        let index = term.factors.iter().rposition(|factor| !matches!(factor.kind, FactorKind::Action(_)))?;
        let (FactorKind::Tag(name), span) = (term.factors[index].kind.clone(), term.factors[index].span) else {
            return None;
        };
        term.factors.remove(index);
        let known = self.grammar.tree.alternatives.iter().position(|(other, _)| *other == name);
        let rival = match self.symbols.get(&name) {
            Some(&(Symbol::Nonterminal(id), _)) => Some(id),
            _ => known.map(|index| self.grammar.tree.alternatives[index].1).filter(|&id| id != owner),
        };
        let error = if let Some(rival) = rival {
            Diagnostic::error(span, format!("another node is called `{name}` already"))
                .with_related(self.grammar[rival].span, "this production has the name")
                .with_help("choose another name; only alternatives of one production can share one")
        } else if self.grammar[owner].presence == Presence::Never {
            Diagnostic::error(
                span,
                format!("`{}` has no node, so its alternatives have no names", self.grammar[owner].name),
            )
            .with_help("remove the `^` from its head, or write `?` there to drop only a node with one child")
        } else {
            let alternatives = &mut self.grammar.tree.alternatives;
            alternatives.extend(known.is_none().then_some((name, owner)));
            return Some(AlternativeId(known.unwrap_or(alternatives.len() - 1)));
        };
        self.error("bad-tree-name", error);
        None
    }

    pub(super) fn misplaced_name(&mut self, span: Span) {
        let error =
            Diagnostic::error(span, "this name must come last in an alternative of a production, outside brackets");
        self.error("bad-tree-name", error.with_help("to match a `#` in the input, put it in quotes"));
    }

    /// Gives `item` the label that stands at `span`.
    pub(super) fn label(&mut self, name: String, span: Span, item: Option<&mut Item>) {
        let error = match item {
            Some(Item { kind: ItemKind::Nested(_, inner), .. }) if inner.has_names() => {
                Diagnostic::error(span, "these brackets have a name, so nothing inside them can have one")
            }
            Some(item) if !item.is_marker() => {
                let labels = &mut self.grammar.tree.labels;
                let index = labels.iter().position(|other| *other == name).unwrap_or(labels.len());
                labels.extend((index == labels.len() && index <= limits::LABELS).then_some(name));
                return item.label = Some(LabelId(index));
            }
            _ => Diagnostic::error(span, "the name of a child must come straight before a symbol or a bracket")
                .with_help("to match a `:` in the input, put it in quotes"),
        };
        self.error("bad-tree-name", error);
    }

    pub(super) fn check_label_count(&mut self) {
        let marked = self.grammar.productions.iter().filter(|production| production.presence == Presence::UnlessSingle);
        if let Some(last) = self.grammar.productions.last()
            && self.grammar.tree.labels.len() + marked.count() > limits::LABELS
        {
            let message = format!(
                "this grammar has more than the limit of {} names of children and productions with `?`",
                limits::LABELS
            );
            self.error("limit", Diagnostic::error(last.span, message).with_help("use one name in several productions"));
        }
    }
}
