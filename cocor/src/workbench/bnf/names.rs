//! What a rule gives to a tree: the `#Name` of its alternative, and the labels of its symbols.

use crate::generator::analysis::decisions::Part;
use crate::generator::grammar::{AlternativeId, LabelId, Sequence};

#[derive(Default)]
pub struct Names {
    pub alternative: Option<AlternativeId>,
    /// Whether the rule is an operator's alternative without its left operand.
    pub is_operator: bool,
    /// The label of that operand.
    pub left_operand: Option<LabelId>,
    /// One for each symbol.
    labels: Vec<Option<LabelId>>,
}

impl Names {
    pub(super) fn new(sequence: &Sequence, part: Part, labels: Vec<Option<LabelId>>) -> Names {
        let is_operator = matches!(part, Part::Operators(_));
        let left_operand = if is_operator { sequence.items[0].label } else { None };
        Names { alternative: sequence.name, is_operator, left_operand, labels }
    }

    /// The label of the symbol that has so many after it. A variant for some levels may begin otherwise than its model,
    /// but it ends alike.
    pub fn label_from_end(&self, later_symbols: usize) -> Option<LabelId> {
        self.labels.iter().rev().nth(later_symbols).copied().flatten()
    }
}
