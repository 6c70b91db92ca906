//! Resolves the names of alternatives and of children.

use cocor_runtime::Diagnostic;

use super::{Resolver, Symbol};
use crate::generator::grammar::{AlternativeId, Item, ItemKind, LabelId, Presence, Span};
use crate::generator::limits;
use crate::generator::read::syntax::{FactorKind, Term};

impl Resolver<'_> {
    /// Takes the name off an alternative, where only actions may follow it.
    pub(super) fn alternative_name(&mut self, term: &mut Term) -> Option<AlternativeId> {
        let owner = self.grammar.node_of(self.owner?);
        let index = term.factors.iter().rposition(|factor| !matches!(factor.kind, FactorKind::Action(_)))?;
        let (FactorKind::Tag(name), span) = (term.factors[index].kind.clone(), term.factors[index].span) else {
            return None;
        };
        term.factors.remove(index);
        self.drop_replaced_names(term, span);
        let known = self.grammar.tree.alternatives.iter().position(|(other, _)| *other == name);
        let rival = match self.symbols.get(&name) {
            Some(&(Symbol::Nonterminal(id), _)) => Some(id),
            _ => known.map(|index| self.grammar.tree.alternatives[index].1).filter(|&id| id != owner),
        };
        let error = if let Some(rival) = rival.or_else(|| self.first_instance(&name)) {
            Diagnostic::error(span, format!("another node is called `{name}` already"))
                .with_related(self.grammar[rival].span, "this production has the name")
                .with_help("choose another name; only alternatives of one production can share one")
        } else if self.grammar[owner].presence == Presence::Never {
            Diagnostic::error(
                span,
                format!("`{}` has no node, so its alternatives have no names", self.grammar[owner].node_name()),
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

    /// The last name that is passed wins, so none inside the brackets of `term` outlasts its own, at `last`.
    fn drop_replaced_names(&mut self, term: &mut Term, last: Span) {
        for factor in &mut term.factors {
            let FactorKind::Nested(_, inner) = &mut factor.kind else { continue };
            for term in inner {
                for name in term.factors.extract_if(.., |factor| matches!(factor.kind, FactorKind::Tag(_))) {
                    let warning = Diagnostic::warning(name.span, "no node ever has this name")
                        .with_related(last, "this one comes after it, and replaces it")
                        .with_help("put the usual name first, in brackets of its own: `( a #Usual ) [ b #Special ]`");
                    self.diagnostics.push(warning.with_code("unused-name"));
                }
                self.drop_replaced_names(term, last);
            }
        }
    }

    pub(super) fn misplaced_name(&mut self, span: Span) {
        let error = Diagnostic::error(span, "this name must come last in an alternative");
        self.error("bad-tree-name", error.with_help("to match a `#` in the input, put it in quotes"));
    }

    /// Gives `item` the label that stands at `span`.
    pub(super) fn label(&mut self, name: String, span: Span, item: Option<&mut Item>) {
        let error = match item {
            Some(Item { kind: ItemKind::Nested(_, inner), .. }) if inner.has_labels() => {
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
        let marked = self.grammar.productions.iter().filter(|production| production.takes_a_label());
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
