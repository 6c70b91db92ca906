//! The answers about an input: its tokens, errors and trees, and the steps of its parse.

use std::io;

use cocor_runtime::Source;
use serde_json::{Value, json};

use super::understanding::{method, within_limit, working};
use super::{Offsets, grid, refusal, text};
use crate::generator::checked::Checked;
use crate::workbench::editing::{Answer, Document};
use crate::workbench::explain::{Language, Sampler, Spelling};
use crate::workbench::limits::SHOWN_STEPS;
use crate::workbench::report::svg::{self, Look, Shape};
use crate::workbench::report::textbook::{self, BottomUp};
use crate::workbench::report::trace::{self, Ending, Focus, Input, Trace};
use crate::workbench::report::tree::{Tree, token_label};
use crate::workbench::report::{descent, lr::Report};
use crate::workbench::tasks::run::{self, BLAME, Engine, Parser, lr};
use crate::workbench::tasks::tables;
use crate::workbench::textbook::Table;

/// A larger tree is only listed.
const MOST_DRAWN: usize = 400;

/// An input, and the grammar as the engine takes it.
struct Trial<'a> {
    engine: Engine,
    checked: &'a Checked,
    stand_in: Option<&'static str>,
    language: Language<'a>,
    parser: Parser<'a>,
    input: Source,
    offsets: Offsets,
}

/// `engine` is `ll`, `general`, or a method of LR.
fn with_trial(document: &Document, request: &Value, work: impl FnOnce(&Trial) -> io::Result<Value>) -> Answer {
    let engine = match text(request, "engine") {
        "ll" => Engine::Ll,
        "general" => Engine::General,
        _ => Engine::Lr,
    };
    let variant = engine.variant(document.checked());
    let checked = variant.as_ref().unwrap_or(document.checked());
    let Some(language) = engine.language(checked) else {
        let advice = "note: an LR parser, or the general one, parses with this grammar as it is";
        return Err(refusal(checked) + Language::with_sentences(checked).map_or("", |_| advice));
    };
    let given = Source::new("input", text(request, "input"));
    let parser = Parser::new(engine, method(text(request, "engine")), checked, &language, given.text().len())
        .map_err(|error| error.to_string())?;
    let input = parser.adapt(&language, given);
    let offsets = Offsets::new(input.text());
    let stand_in = run::stand_in(document.checked(), checked);
    let trial = Trial { engine, checked, stand_in, language, parser, input, offsets };
    work(&trial).map_err(|error| error.to_string())
}

pub fn parse(document: &Document, request: &Value) -> Answer {
    with_trial(document, request, |trial @ &Trial { engine, checked, ref language, ref input, ref offsets, .. }| {
        let (grammar, source) = (language.grammar, input.text());
        let parsed = trial.parser.parse(language, source, true)?;
        let stand_in = trial.stand_in.map(String::from);
        let mut notes = Vec::from_iter(stand_in.into_iter().chain(run::hooks(grammar)).chain(parsed.notes.clone()));
        notes.extend(engine.ambiguities(checked).into_iter().map(|warning| warning.message));
        notes.extend(parsed.causes(checked).into_iter().map(|cause| cause.message));
        notes.extend(
            parsed.may_blame_conflict(checked, engine).then(|| format!("{BLAME}; the general parser takes them all")),
        );
        let tokens = trial.parser.tokens(language, source);
        notes.extend((tokens.len() > SHOWN_STEPS).then(|| format!("only the first {SHOWN_STEPS} tokens are listed")));
        let tokens = tokens.iter().take(SHOWN_STEPS).map(|token| {
            json!({ "label": token_label(grammar, token.kind, token.text()), "range": offsets.range(token.span()) })
        });
        Ok(json!({
            "verdict": parsed.verdict(),
            "mood": if parsed.errors() > 0 { "bad" } else if parsed.is_ambiguous { "doubtful" } else { "good" },
            "notes": notes,
            "diagnostics": offsets.diagnostics(input, &parsed.diagnostics),
            "tokens": Value::from_iter(tokens),
            "trees": Value::from_iter(parsed.trees.iter().map(|own| tree(trial, own))),
        }))
    })
}

fn tree(Trial { language, input, offsets, .. }: &Trial, tree: &Tree) -> Value {
    let (shapes, spans) = (Vec::from_iter(tree.shapes(language.grammar, input.text()).take(SHOWN_STEPS)), tree.spans());
    let node = |(shape, span): (&Shape, &cocor_runtime::Span)| json!({ "depth": shape.depth, "label": shape.label, "isRule": shape.look == Look::Rule, "range": offsets.range(span.clone()) });
    json!({
        "nodes": Value::from_iter(shapes.iter().zip(&spans).map(node)),
        "size": spans.len(),
        "svg": (shapes.len() <= MOST_DRAWN).then(|| svg::tree(&shapes)),
    })
}

pub fn steps(document: &Document, request: &Value) -> Answer {
    with_trial(document, request, |Trial { parser, checked, language, input, offsets, .. }| {
        let (source, tokens) = (input.text(), language.tokens(input.text()));
        let rules = &tables::rules(checked).ok_or_else(|| io::Error::other(refusal(checked)))?;
        let line_ends = &language.line_ends_before(source, &tokens);
        let given =
            Input { tokens: &tokens, line_ends, contextual: &language.automaton.contextual, most_rows: SHOWN_STEPS };
        let last = |grids| within_limit(grids).map(|mut grids| grids.pop()).map_err(io::Error::other);
        let (Trace { grids, foci, ending }, table) = match parser {
            Parser::General => {
                return Err(io::Error::other("the general parser follows all ways at once, and has no steps"));
            }
            Parser::Lr(both) => {
                let (bnf, tables) = &**both;
                let parser = BottomUp { report: &Report { grammar: language.grammar, bnf, tables }, rules };
                (trace::bottom_up(&parser, given), last(parser.tables())?)
            }
            Parser::Ll(_) => {
                let (real, decisions) =
                    descent::trace(checked, rules, source, given).ok_or_else(|| io::Error::other(refusal(checked)))?;
                let working = tables::caveat(checked).is_none().then(|| working(rules)).transpose();
                let by_the_book = working.map_err(io::Error::other)?.map(|working| {
                    let table = Table::new(&working);
                    (trace::top_down(&working, &table, given), table)
                });
                // The textbook's table settles a conflict otherwise than the parser does at `ANY` or an empty loop.
                match by_the_book.filter(|(trace, _)| agrees(trace, &real)) {
                    Some((trace, table)) => (trace, last(textbook::table(rules, &table))?),
                    None => (real, Some(decisions)),
                }
            }
        };
        let places = Offsets::new(&document.text);
        let focus = |&Focus { token, cell, place }: &Focus| {
            let token = offsets.range(lr::token_at(&tokens, source, token).span());
            json!({ "token": token, "cell": cell, "place": place.map(|span| places.range(span.range())) })
        };
        Ok(json!({
            "trace": grids.last().map(grid),
            "foci": Value::from_iter(foci.iter().map(focus)),
            "table": table.as_ref().map(grid),
            "isCut": matches!(ending, Ending::Cut),
        }))
    })
}

/// Whether `trace` ends as that of the real parser does, as far as that is known.
fn agrees(trace: &Trace, real: &Trace) -> bool {
    match (&trace.ending, &real.ending) {
        (Ending::Rejected(token, _), Ending::Rejected(other, _)) => token == other,
        (Ending::Accepted, Ending::Accepted) | (_, Ending::Cut) => true,
        _ => false,
    }
}

pub fn sample(document: &Document, request: &Value) -> Answer {
    let variant = document.checked().for_texts(true);
    let checked = variant.as_ref().unwrap_or(document.checked());
    let language = Language::with_sentences(checked).ok_or_else(|| refusal(checked))?;
    let spelling = Spelling::new(&language);
    let mut sampler = Sampler::new(&spelling, request["seed"].as_u64().unwrap_or(0));
    let sentence = sampler.random(|sentence| sentence != text(request, "input"));
    sentence.map(Value::from).ok_or_else(|| "the grammar has only sentences that are too long to show".into())
}
