//! What each grammar is held against: a model, and inputs to accept and to reject.
//!
//! It is a grammar's language that counts, not what its recursive descent parser would make of it. Where that
//! parser rejects a good input, this is only noted.

use cocor_runtime::Source;

use crate::generator::checked::Checked;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::{self, Comparison, Grouping, Language};
use crate::workbench::limits;
use crate::workbench::machine::Machine;

/// A token of an answer, and the token of the model that it stands for.
pub type Pairing = (String, String);

#[derive(Default)]
pub struct Task {
    pub model: Option<Checked>,
    /// The inputs to accept and those to reject.
    pub inputs: [Option<Vec<Source>>; 2],
    pub tokens: Vec<Pairing>,
    pub compares_grouping: bool,
}

#[derive(Default)]
pub struct Marks {
    /// How the model, which has index 0, compares with the grammar. `None` if it was not compared.
    pub comparison: Option<Comparison>,
    /// `None` also if the two have no text in common that could be grouped.
    pub grouping: Option<Grouping>,
    /// For the inputs to accept and those to reject: the names of the ones that it does not.
    pub misses: [Option<Vec<String>>; 2],
    /// The names of the inputs to accept that are in the language, but that the grammar's parser rejects.
    pub parser_rejects: Vec<String>,
    /// If the two differ, tokens that may be one under two names.
    pub unpaired: Option<Pairing>,
    /// If they differ but group alike, the literals of the model that the grammar does not have.
    pub lacking: Vec<String>,
}

impl Marks {
    pub fn has_fault(&self) -> bool {
        matches!(self.comparison, Some(Comparison::Different(_)))
            || matches!(self.grouping, Some(Grouping::Different(_)))
            || self.misses.iter().flatten().any(|names| !names.is_empty())
    }
}

impl Task {
    pub fn is_set(&self) -> bool {
        self.model.is_some() || self.inputs.iter().any(Option::is_some)
    }

    pub fn mark(&self, checked: &Checked) -> Marks {
        if !self.is_set() || !checked.describes_a_language() {
            return Marks::default();
        }
        let levelled = checked.for_texts(true);
        let answer = levelled.as_ref().unwrap_or(checked);
        let adapted = self.model.as_ref().map(|model| (model.beside(answer, &[]), answer.beside(model, &self.tokens)));
        let (model, own) = adapted.unwrap_or_default();
        let answer = own.as_ref().unwrap_or(answer);
        let Some(language) = Language::of(answer) else { return Marks::default() };
        let model = model.as_ref().or(self.model.as_ref()).and_then(Language::of);
        let comparison = model.as_ref().map(|model| explain::compare([model, &language], limits::COMPARISON_STEPS));
        let grouping = model
            .as_ref()
            .filter(|_| self.compares_grouping)
            .map(|model| explain::grouping([model, &language], limits::GROUPING_STEPS));
        let differs = matches!(comparison, Some(Comparison::Different(_)));
        let grouping =
            grouping.filter(|grouping| !differs || !matches!(grouping, Grouping::SameSoFar { texts: 0, .. }));
        let other = model.filter(|_| differs).map(|model| model.grammar);
        let unpaired = other.and_then(|model| language.grammar.unpaired(model, &self.tokens));
        let lacking = match (other, &grouping) {
            (Some(model), Some(Grouping::SameSoFar { .. })) => {
                model.literals_not_in(language.grammar).map(String::from).collect()
            }
            _ => Vec::new(),
        };
        let misses = [0, 1].map(|side| {
            let is_missed =
                |input: &&Source| match language.parse_file((*input).clone(), &mut { limits::GENERAL_STEPS }) {
                    Parse::Accepted(..) => side == 1,
                    Parse::Rejected { .. } => side == 0,
                    Parse::TooLarge => true,
                };
            Some(self.inputs[side].as_ref()?.iter().filter(is_missed).map(|input| input.name().into()).collect())
        });
        let parser_rejects = match &self.inputs[0] {
            Some(inputs) if !checked.has_errors() => lost_by_parser(answer, &language, inputs),
            _ => Vec::new(),
        };
        Marks { comparison, grouping, misses, parser_rejects, unpaired, lacking }
    }
}

/// The names of the sentences among `inputs` that the parser rejects, as far as no resolver has a say in that.
fn lost_by_parser(checked: &Checked, language: &Language, inputs: &[Source]) -> Vec<String> {
    let Some(machine) = checked.for_machine().map(Machine::new) else { return Vec::new() };
    let is_lost = |file: &&Source| {
        let input = language.adapt((*file).clone());
        if !matches!(language.read(input.text(), &mut { limits::GENERAL_STEPS }).parse, Parse::Accepted(..)) {
            return false;
        }
        let outcome = machine.run(input.text(), None);
        outcome.is_ok_and(|outcome| !outcome.has_replaced_resolver && !outcome.diagnostics.is_empty())
    };
    inputs.iter().filter(is_lost).map(|input| input.name().into()).collect()
}
