//! `cocor sample`.

use std::collections::HashSet;
use std::io::{self, Write};

use cocor_runtime::{Diagnostic, escape};

use super::arguments::Sample;
use super::{Status, is_output_closed, load_with_doubts, print_text, reject, say};
use crate::generator::analysis::{Graph, conditions};
use crate::workbench::explain::{Language, Sampler, Spelling};

/// So many sentences are remembered, in order not to give one twice.
const MOST_REMEMBERED: usize = 10_000;

pub fn run(arguments: &Sample, out: &mut impl Write) -> io::Result<Status> {
    let checked = load_with_doubts(&arguments.grammar, arguments.goal.overrides())?;
    let checked = checked.for_texts(true).unwrap_or(checked);
    let Some(language) = Language::of(&checked).filter(|_| checked.describes_a_language()) else {
        return Ok(reject(&checked));
    };
    let spelling = Spelling::new(&language);
    let mut sampler = Sampler::new(&spelling, arguments.seed);
    let mut printed = 0;
    if arguments.cover {
        let (sentences, missed) = sampler.cover(usize::MAX);
        printed = sentences.len();
        sentences.iter().try_for_each(|sentence| print_text(&format!("{sentence}\n"), "\n", out))?;
        out.flush()?;
        // What belongs only to another goal, or only to conditions, is not missed.
        let (grammar, calls) = (language.grammar, Graph::of_calls(language.grammar));
        let reached = Vec::from_iter(grammar.goals().chain(grammar.replaced_goal).map(|goal| calls.reachable(goal.0)));
        let in_conditions = conditions::productions(grammar);
        let is_used = |owner: usize| {
            reached.iter().any(|reached| reached[owner]) || in_conditions.contains(&grammar.productions[owner].name)
        };
        let is_own = |owner: usize| reached[0][owner] || !is_used(owner);
        let missed =
            missed.iter().map(|&rule| &language.bnf[rule]).filter(|rule| is_own(language.bnf[rule.left].owner.0));
        let places: std::collections::BTreeSet<_> = missed.map(|rule| rule.span).collect();
        let warning =
            |span| Diagnostic::warning(span, "no sentence was found that uses this branch").with_code("not-covered");
        checked.source.report(&places.into_iter().filter(|_| printed > 0).map(warning).collect::<Vec<_>>());
    } else {
        let mut given = HashSet::new();
        while printed < arguments.number && !is_output_closed() {
            let Some(sentence) = sampler.random(|text| !given.contains(text)) else { break };
            print_text(&format!("{sentence}\n"), "\n", out)?;
            given.extend((given.len() < MOST_REMEMBERED).then_some(sentence));
            printed += 1;
        }
        out.flush()?;
    }
    if printed == 0 && (arguments.cover || arguments.number > 0) {
        reject(&checked);
        say(format_args!(
            "error: {} has no sentence, or only ones that are too long to print",
            escape(checked.source.name())
        ));
        return Ok(Status::Rejected);
    }
    if !sampler.is_exact {
        say(
            "note: some of these do not scan as meant: a token has no definition, cannot be matched, or runs into the next",
        );
    }
    Ok(Status::Fine)
}
