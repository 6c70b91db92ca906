//! The engine that does what a generated parser would.

use std::io;

use cocor_runtime::abi::Recovery;

use super::Parsed;
use crate::generator::checked::{Checked, Sound};
use crate::generator::grammar::TerminalId;
use crate::workbench::explain::Language;
use crate::workbench::machine::{self, Event, Token};
use crate::workbench::report;
use crate::workbench::report::tree::Tree;

/// An instruction that is about to run.
pub struct Step<'src> {
    pub address: usize,
    /// The productions that are active.
    pub depth: usize,
    pub operation: &'static str,
    pub operands: String,
    pub lookahead: Token<'src>,
}

pub type Tracer<'a> = &'a mut dyn FnMut(Step) -> io::Result<()>;

/// The tokens and pragmas of `text`. If the parser accepts it, listed tokens are as that takes them, which the general parser
/// may not where a text has two readings.
pub(super) fn tokens<'src>(checked: &Checked, language: &Language, text: &'src str) -> Vec<Token<'src>> {
    let mut tokens = language.scan(text);
    let Some((Sound { grammar, automaton, plan, .. }, code)) =
        (!language.grammar.contextual.is_empty()).then(|| checked.for_input(Some(text.len()))).flatten()
    else {
        return tokens;
    };
    let mut matched = Vec::new();
    let outcome = machine::run(grammar, automaton, &plan, &code, text, &mut |event| {
        if let Event::Match(token) = event
            && token.kind != TerminalId::EOF
        {
            matched.push(Token::new(token.kind, text, token.span()));
        }
        Ok(())
    });
    if outcome.is_ok_and(|outcome| outcome.diagnostics.is_empty()) {
        tokens.retain(|token| grammar[token.kind].is_pragma());
        tokens.splice(..0, matched);
        tokens.sort_by_key(|token| token.span().start);
    }
    tokens
}

pub fn parse(checked: &Checked, text: &str, wants_tree: bool, tracer: Option<Tracer>) -> io::Result<Parsed> {
    let input_bytes = tracer.is_none().then_some(text.len());
    parse_for(checked, text, input_bytes, wants_tree, tracer)
}

/// Without `input_bytes`, it has all the peeks that a generated parser has.
pub fn parse_for(
    checked: &Checked,
    text: &str,
    input_bytes: Option<usize>,
    wants_tree: bool,
    mut tracer: Option<Tracer>,
) -> io::Result<Parsed> {
    let (Sound { grammar, automaton, mut plan, .. }, code) =
        checked.for_input(input_bytes).ok_or_else(|| io::Error::other("the grammar has errors"))?;
    // A trace goes through the input once, as a parser with actions does.
    if tracer.is_some() && plan.restarts() {
        plan.strategy.recovery = Recovery::Steer;
    }
    let mut tree = wants_tree.then(Tree::default);
    let outcome = machine::run(grammar, automaton, &plan, &code, text, &mut |event| {
        match (event, &mut tracer, &mut tree) {
            (Event::Step { address, depth, lookahead }, Some(tracer), _) => {
                let (operation, operands) = report::machine::instruction(grammar, &plan, code.instructions[address]);
                tracer(Step { address, depth, operation, operands, lookahead })?;
            }
            (event, _, Some(tree)) => tree.observe(event),
            _ => {}
        }
        Ok(())
    })?;
    let note = "resolvers cannot be evaluated here, so each was taken for a `LOOKAHEAD`".to_owned();
    Ok(Parsed {
        diagnostics: outcome.diagnostics,
        trees: Vec::from_iter(tree.map(Tree::finished)),
        notes: Vec::from_iter(outcome.has_replaced_resolver.then_some(note)),
        is_ambiguous: false,
        profile: report::profile::entries(grammar, &plan, &outcome.usages),
    })
}
