//! What a teacher holds each grammar against: a model, and inputs to accept and to reject.

use std::io;
use std::path::{Path, PathBuf};

use cocor_runtime::Source;

use super::arguments::Check;
use super::{folder, load, reject, shown};
use crate::generator::checked::Checked;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::{self, Language};
use crate::workbench::limits;
use crate::workbench::report::sheet::{Row, Sheet};

pub struct Task {
    model: Option<Checked>,
    /// The inputs to accept and those to reject, each under its name within its folder.
    inputs: [Option<Vec<Source>>; 2],
}

impl Task {
    /// `None` if the model has errors, which have then been reported.
    pub fn new(arguments: &Check) -> io::Result<Option<Task>> {
        let model = arguments.against.as_deref().map(|path| load(path, arguments.reading.overrides())).transpose()?;
        if let Some(model) = model.as_ref().filter(|model| Language::with_sentences(model).is_none()) {
            reject(model);
            super::say("error: the model has errors, so nothing was compared with it");
            return Ok(None);
        }
        let model = model.map(|model| model.for_texts(true).unwrap_or(model));
        Ok(Some(Task { model, inputs: [inputs(&arguments.accept)?, inputs(&arguments.reject)?] }))
    }

    pub fn sheet(&self) -> Sheet {
        Sheet {
            has_model: self.model.is_some(),
            inputs: self.inputs.each_ref().map(|inputs| inputs.as_ref().map(Vec::len)),
        }
    }

    pub fn is_set(&self) -> bool {
        self.model.is_some() || self.inputs.iter().any(Option::is_some)
    }

    /// It is the grammar's language that counts, not what its recursive descent parser would make of it.
    pub fn marked(&self, row: Row) -> Row {
        if !self.is_set() || !row.checked.describes_a_language() {
            return row;
        }
        let levelled = row.checked.for_texts(true);
        let answer = levelled.as_ref().unwrap_or(&row.checked);
        let adapted = self.model.as_ref().map(|model| (model.beside(answer), answer.beside(model)));
        let (model, own) = adapted.unwrap_or_default();
        let Some(language) = Language::of(own.as_ref().unwrap_or(answer)) else { return row };
        let model = model.as_ref().or(self.model.as_ref()).and_then(Language::of);
        let comparison = model.map(|model| explain::compare([&model, &language], limits::COMPARISON_STEPS));
        let misses = [0, 1].map(|side| {
            let is_missed =
                |input: &&Source| match language.parse_file((*input).clone(), &mut { limits::GENERAL_STEPS }) {
                    Parse::Accepted(..) => side == 1,
                    Parse::Rejected { .. } => side == 0,
                    Parse::TooLarge => true,
                };
            Some(self.inputs[side].as_ref()?.iter().filter(is_missed).map(|input| input.name().into()).collect())
        });
        Row { comparison, misses, ..row }
    }
}

fn inputs(paths: &[PathBuf]) -> io::Result<Option<Vec<Source>>> {
    let mut inputs = Vec::new();
    for path in paths {
        let files = if path.is_dir() { folder::files(path) } else { vec![path.clone()] };
        if files.is_empty() {
            return Err(io::Error::other(format!("there is no input in {}", shown(path))));
        }
        for file in files {
            let name =
                file.strip_prefix(path).ok().filter(|&name| paths.len() == 1 && name != Path::new("")).unwrap_or(&file);
            inputs.push(Source::new(name.to_string_lossy(), Source::read(&file)?.text()));
        }
    }
    Ok((!paths.is_empty()).then_some(inputs))
}
