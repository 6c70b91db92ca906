//! The tests of a grammar: what is stored for an input, and which alternatives the inputs do not reach.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use cocor_runtime::{Diagnostic, Lines, Source, escape};

use crate::generator::analysis::Graph;
use crate::generator::checked::Checked;
use crate::generator::grammar::{Bracket, Choice, Grammar, ItemKind, NonterminalId, Span};
use crate::generator::plan::code::Instruction;
use crate::generator::plan::{Code, Options, Place};
use crate::workbench::bnf::RuleId;
use crate::workbench::explain::{Language, Sampler, Spelling};
use crate::workbench::machine::{Event, Machine};
use crate::workbench::report::tree::Tree;

/// So many texts are tried for one alternative.
const MOST_TRIED: usize = 100;

/// The places of alternatives in the grammar. The instances of a rule share theirs.
pub type Reached = BTreeSet<Span>;

pub struct Tester<'g> {
    /// Tells where in the grammar it goes, and stops at an error.
    watched: Machine<'g>,
    /// Recovers as the generated parser does.
    plain: Machine<'g>,
}

pub struct Outcome {
    /// The tree of the input, or its errors.
    pub text: String,
    pub is_accepted: bool,
    /// Nothing, if it has errors.
    pub reached: Reached,
    pub has_replaced_resolver: bool,
}

/// An alternative that no input has reached.
pub struct Gap {
    pub owner: NonterminalId,
    pub span: Span,
    /// A text that the parser accepts by way of it.
    pub sample: Option<String>,
}

impl<'g> Tester<'g> {
    /// There is none if the grammar has errors.
    pub fn new(checked: &'g Checked) -> Option<Tester<'g>> {
        let sound = checked.sound(Options { builds_tree: true, ..Options::WATCHED })?;
        let code = Code::with(&sound.plan, true);
        let watched = Machine::new((sound, code)).remembering();
        Some(Tester { watched, plain: Machine::new(checked.for_machine()?).remembering() })
    }

    pub fn grammar(&self) -> &Grammar {
        self.plain.sound.grammar
    }

    pub fn outcome(&self, file: Source) -> io::Result<Outcome> {
        let (input, grammar) = (self.plain.adapt(file), self.grammar());
        let (mut tree, mut is_run) = (Tree::default(), vec![false; self.watched.code.instructions.len()]);
        let mut observe = |event: Event| {
            match event {
                Event::Step { address, .. } => is_run[address] = true,
                event => tree.observe(event),
            }
            Ok(())
        };
        let outcome = self.watched.run(input.text(), Some(&mut observe))?;
        let has_replaced_resolver = outcome.has_replaced_resolver;
        if outcome.diagnostics.iter().any(Diagnostic::is_error) {
            let text = errors(&input, &self.plain.run(input.text(), None)?.diagnostics);
            return Ok(Outcome { text, is_accepted: false, reached: Reached::new(), has_replaced_resolver });
        }
        let mut text = Vec::new();
        tree.finished().into_view(grammar, |_| false).write_text(grammar, input.text(), &mut text)?;
        let reached = self.watched.code.instructions.iter().zip(is_run).filter_map(|run| match run {
            (Instruction::Arrive(Place::Alternative(span)), true) => Some(*span),
            _ => None,
        });
        Ok(Outcome {
            text: String::from_utf8_lossy(&text).into(),
            is_accepted: true,
            reached: reached.collect(),
            has_replaced_resolver,
        })
    }

    /// How many alternatives the goal leads to, and those of them that are not `reached`, in the order of the text.
    pub fn gaps(&self, checked: &Checked, reached: &Reached) -> (usize, Vec<Gap>) {
        let all = alternatives(self.grammar());
        let missed = all.iter().filter(|(span, _)| !reached.contains(span));
        let mut gaps = Vec::from_iter(missed.map(|(&span, &owner)| Gap { owner, span, sample: None }));
        if let Some(language) = (!gaps.is_empty()).then(|| Language::with_sentences(checked)).flatten() {
            let (spelling, bnf) = (Spelling::new(&language), &language.bnf);
            let sampler = Sampler::new(&spelling, 0);
            let mut rules = BTreeMap::<Span, Vec<RuleId>>::new();
            for rule in bnf.useful_rules().filter(|&rule| bnf[rule].branch.is_some()) {
                rules.entry(bnf[bnf[rule].model].span).or_default().push(rule);
            }
            for Gap { span, sample, .. } in &mut gaps {
                let texts = rules.get(span).into_iter().flatten().flat_map(|&rule| sampler.using(rule));
                *sample = texts.take(MOST_TRIED).find(|text| {
                    self.outcome(Source::new("", text)).is_ok_and(|outcome| outcome.reached.contains(span))
                });
            }
        }
        (all.len(), gaps)
    }
}

/// Each on a line, with its label and its help below. The notes name productions, and would change with each of those.
fn errors(input: &Source, diagnostics: &[Diagnostic]) -> String {
    let (lines, mut text) = (Lines::new(input.text()), String::new());
    for Diagnostic { severity, message, span, label, help, .. } in diagnostics {
        text += &format!("{}: {severity}: {}\n", lines.position(span.start), escape(message));
        let label = Some(label).filter(|label| !label.is_empty()).cloned();
        for remark in label.into_iter().chain(help.iter().map(|help| format!("help: {help}"))) {
            text += &format!("  {}\n", escape(&remark));
        }
    }
    text
}

/// Each way that a parser can choose from the goal on, with its production. Brackets that only group offer no choice.
fn alternatives(grammar: &Grammar) -> BTreeMap<Span, NonterminalId> {
    let is_used = grammar.goal.map(|goal| Graph::of_calls(grammar).reachable(goal.0)).unwrap_or_default();
    let mut all = BTreeMap::new();
    for (id, production) in grammar.productions().filter(|(id, _)| is_used[id.0]) {
        let mut add = |bracket: Bracket, choice: &Choice| {
            let is_choice = bracket != Bracket::Group || choice.alternatives.len() > 1;
            all.extend(choice.alternatives.iter().filter(|_| is_choice).map(|sequence| (sequence.span, id)));
        };
        add(Bracket::Group, &production.body);
        production.body.for_each_item(&mut |item| {
            if let ItemKind::Nested(bracket, inner) = &item.kind {
                add(*bracket, inner);
            }
        });
    }
    all
}
