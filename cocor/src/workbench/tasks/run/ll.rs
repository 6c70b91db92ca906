//! The engine that does what a generated parser would.

use std::io;

use cocor_runtime::abi::Recovery;

use super::{Parsed, REPLACED};
use crate::generator::checked::{Checked, Sound};
use crate::generator::grammar::TerminalId;
use crate::workbench::explain::Language;
use crate::workbench::machine::{Event, Machine, Token};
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

/// The machine for `cocor run`. Without `input_bytes`, which is the size of all its inputs, it has all the peeks that a
/// generated parser has.
pub fn machine(checked: &Checked, input_bytes: Option<usize>, is_traced: bool) -> io::Result<Machine<'_>> {
    let (mut sound, code) = checked.for_input(input_bytes).ok_or_else(|| io::Error::other("the grammar has errors"))?;
    // A trace goes through the input once, as a parser with actions does.
    if is_traced && sound.plan.restarts() {
        sound.plan.strategy.recovery = Recovery::Steer;
    }
    Ok(Machine::new((sound, code)))
}

/// The tokens and pragmas of `text`. If the parser accepts it, listed tokens are as that takes them, which the general parser
/// may not where a text has two readings.
pub fn tokens<'src>(machine: &Machine, language: &Language, text: &'src str) -> Vec<Token<'src>> {
    let (mut tokens, mut matched) = (language.scan(text), Vec::new());
    if language.grammar.contextual.is_empty() {
        return tokens;
    }
    let mut observe = |event: Event| {
        if let Event::Match(token) = event
            && token.kind != TerminalId::EOF
        {
            matched.push(Token::new(token.kind, text, token.span()));
        }
        Ok(())
    };
    if machine.run(text, Some(&mut observe)).is_ok_and(|outcome| outcome.diagnostics.is_empty()) {
        tokens.retain(|token| language.grammar[token.kind].is_pragma());
        tokens.splice(..0, matched);
        tokens.sort_by_key(|token| token.span().start);
    }
    tokens
}

pub fn parse(machine: &Machine, text: &str, wants_tree: bool, mut tracer: Option<Tracer>) -> io::Result<Parsed> {
    let (Sound { grammar, plan, .. }, code) = (&machine.sound, &machine.code);
    let (mut tree, is_observed) = (wants_tree.then(Tree::default), wants_tree || tracer.is_some());
    let mut observe = |event: Event| {
        match (event, &mut tracer, &mut tree) {
            (Event::Step { address, depth, lookahead }, Some(tracer), _) => {
                let (operation, operands) = report::machine::instruction(grammar, plan, code.instructions[address]);
                tracer(Step { address, depth, operation, operands, lookahead })?;
            }
            (event, _, Some(tree)) => tree.observe(event),
            _ => {}
        }
        Ok(())
    };
    let outcome = machine.run(text, if is_observed { Some(&mut observe) } else { None })?;
    Ok(Parsed {
        diagnostics: outcome.diagnostics,
        trees: Vec::from_iter(tree.map(Tree::finished)),
        notes: Vec::from_iter(outcome.has_replaced_resolver.then(|| REPLACED.into())),
        is_ambiguous: false,
        profile: report::profile::entries(grammar, plan, &outcome.usages),
    })
}
