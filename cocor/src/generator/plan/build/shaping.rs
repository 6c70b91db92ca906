//! The steps that only shape a tree, or say where in the grammar a parse is.

use super::Planner;
use crate::generator::analysis::TerminalSet;
use crate::generator::analysis::decisions::{Branch, Part};
use crate::generator::grammar::{AlternativeId, Item, ItemKind, LabelId};
use crate::generator::plan::{Place, Shaping, Step};

impl Planner<'_> {
    pub(super) fn hiding<'g>(&self, item: &Item) -> Option<Step<'g>> {
        let is_hidden = matches!(item.kind, ItemKind::Terminal { is_hidden: true, .. });
        (self.options.builds_tree && is_hidden).then_some(Step::Shape(Shaping::Hide))
    }

    pub(super) fn renaming<'g>(&self, name: Option<AlternativeId>) -> Option<Step<'g>> {
        (self.options.builds_tree && name.is_some()).then_some(Step::Shape(Shaping::Name(name)))
    }

    pub(super) fn arrival<'g>(&self, place: Place) -> Option<Step<'g>> {
        self.options.has_places.then_some(Step::Arrive(place))
    }

    fn label(&self, item: &Item) -> Option<LabelId> {
        let implied = || if let ItemKind::Call { id, .. } = item.kind { self.grammar.implied_label(id) } else { None };
        (self.options.builds_tree && !self.is_labelled).then(|| item.label.or_else(implied))?
    }

    /// What an alternative begins with. An operator's node has the name of the one before, until it is given its own.
    pub(super) fn naming<'g>(&self, branch: Branch, part: Part) -> Vec<Step<'g>> {
        let (name, is_operator) = (branch.sequence.name, matches!(part, Part::Operators(_)));
        let is_named = name.is_some() || is_operator && self.grammar[self.owner].has_named_alternatives();
        let label = is_operator.then(|| self.label(&branch.sequence.items[0])).flatten();
        let name = (self.options.builds_tree && is_named).then_some(Shaping::Name(name));
        let shaping = label.map(Shaping::LabelOperand).into_iter().chain(name).map(Step::Shape);
        shaping.chain(self.arrival(Place::Alternative(branch.sequence.span))).collect()
    }

    /// The steps of `item`, and those that give its children their label.
    pub(super) fn labelled<'g>(
        &mut self,
        item: &'g Item,
        after: &TerminalSet,
        known: Option<&TerminalSet>,
    ) -> Vec<Step<'g>> {
        let Some(label) = self.label(item) else { return self.item(item, after, known) };
        self.is_labelled = true;
        let steps = self.item(item, after, known);
        self.is_labelled = false;
        [Step::Shape(Shaping::Mark)].into_iter().chain(steps).chain([Step::Shape(Shaping::Label(label))]).collect()
    }
}
