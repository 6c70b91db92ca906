//! Tells where host code would change its meaning if it were moved. Host code is in any language, so
//! in doubt the answer is no.

use rustc_hash::FxHashSet;

use super::shape;
use crate::generator::analysis::Sets;
use crate::generator::grammar::{Grammar, Host, Item, ItemKind, NonterminalId, Sequence, Span};

/// The words that leave a procedure, or in Modula-2 a loop.
const RETURNS: [&str; 5] = ["return", "RETURN", "exit", "Exit", "EXIT"];

#[derive(Clone)]
pub struct Obstacle {
    pub span: Span,
    pub reason: String,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// Host code, or what else a grammar says beside its language.
    Code,
    /// The production is not written out in the grammar's own file.
    Text,
}

pub enum Failure {
    /// The step does not apply, or leads nowhere.
    Futile,
    Obstacle(Obstacle),
}

pub type Attempt<T> = Result<T, Failure>;

pub fn require(condition: bool) -> Attempt<()> {
    if condition { Ok(()) } else { Err(Failure::Futile) }
}

pub fn obstacle<T>(span: Span, reason: impl Into<String>) -> Attempt<T> {
    Err(Failure::Obstacle(Obstacle { span, reason: reason.into(), cause: Cause::Code }))
}

/// The actions, attributes and resolvers in `items`, however deep.
pub fn host_code(items: &[Item]) -> Vec<&Host> {
    let mut found = Vec::new();
    shape::for_each_item(items, &mut |item| match &item.kind {
        ItemKind::Action(code) | ItemKind::Call { attributes: Some(code), .. } => found.push(code),
        ItemKind::Nested(_, inner) => found.extend(inner.alternatives.iter().filter_map(condition)),
        _ => {}
    });
    found.retain(|code| !code.text.trim().is_empty());
    found
}

fn condition(sequence: &Sequence) -> Option<&Host> {
    sequence.resolver.as_ref()?.condition()
}

fn host_code_in(alternatives: &[Sequence]) -> Vec<&Host> {
    alternatives.iter().flat_map(|sequence| condition(sequence).into_iter().chain(host_code(&sequence.items))).collect()
}

fn has_word(code: &Host, word: &str) -> bool {
    code.text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|found| found == word)
}

/// Whether the code has `let`, or two words in a row as in `int n`, other than an attribute's `out n`.
fn may_declare(code: &Host) -> bool {
    let pieces: Vec<&str> = code.text.split_whitespace().collect();
    let is_pair = |pair: &[&str]| {
        pair[0].ends_with(|c: char| c.is_alphanumeric() || "_*&>]".contains(c))
            && pair[0].contains(char::is_alphabetic)
            && !pair[0].ends_with("out")
            && pair[1].starts_with(|c: char| c.is_alphabetic() || "_*&".contains(c))
    };
    has_word(code, "let") || pieces.windows(2).any(is_pair)
}

/// For each production, whether host code seems to call it: `Term` as `Term(`, `term(` or `parse_term(`.
pub fn called_by_host_code(grammar: &Grammar) -> Vec<bool> {
    let plain = |name: &str| name.trim_start_matches("parse_").replace('_', "").to_lowercase();
    let mut code: Vec<&Host> = grammar.globals.iter().chain(&grammar.trailer).collect();
    for production in &grammar.productions {
        code.extend(production.locals.iter().chain(host_code_in(&production.body.alternatives)));
    }
    let before_brackets = code.iter().flat_map(|code| code.text.rsplit('(').skip(1));
    let names = before_brackets.filter_map(|text| text.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
    let called: FxHashSet<String> = names.map(plain).collect();
    grammar.productions.iter().map(|production| called.contains(&plain(&production.name))).collect()
}

/// `reason` says what would happen to any host code in `alternatives`.
pub fn forbid_code(alternatives: &[Sequence], reason: &str) -> Attempt<()> {
    host_code_in(alternatives).first().map_or(Ok(()), |code| obstacle(code.span, reason))
}

/// For moving code into, out of or within a loop, or into another call.
pub fn forbid_jumps(alternatives: &[Sequence]) -> Attempt<()> {
    for code in host_code_in(alternatives) {
        if let Some(word) = ["break", "continue", "goto"].iter().chain(&RETURNS).find(|word| has_word(code, word)) {
            return obstacle(code.span, format!("this `{word}` would lead to another place"));
        }
    }
    Ok(())
}

pub fn forbid_resolvers(alternatives: &[Sequence]) -> Attempt<()> {
    let resolver = alternatives.iter().find_map(|sequence| sequence.resolver.as_ref());
    resolver.map_or(Ok(()), |resolver| obstacle(resolver.span(), "this resolver would be evaluated at another token"))
}

pub fn forbid_names(alternatives: &[Sequence]) -> Attempt<()> {
    let mut span = alternatives.iter().find(|sequence| sequence.name.is_some()).map(|sequence| sequence.span);
    for sequence in alternatives {
        shape::for_each_item(&sequence.items, &mut |item| {
            let is_named = matches!(&item.kind, ItemKind::Nested(_, inner) if inner.has_named_alternatives());
            span = span.or((is_named || item.label.is_some()).then_some(item.span));
        });
    }
    span.map_or(Ok(()), |span| obstacle(span, "this has a name in the tree, which the rewrite would change"))
}

/// What an `ANY` stands for depends on all that is around it.
pub fn forbid_any(alternatives: &[Sequence]) -> Attempt<()> {
    let mut has_any = false;
    for sequence in alternatives {
        shape::for_each_item(&sequence.items, &mut |item| has_any |= matches!(item.kind, ItemKind::Any(_)));
    }
    require(!has_any)
}

/// For taking `inner` out of its brackets, so that `later` comes into the scope of its variables.
pub fn check_scope(inner: &[Item], later: &[Item]) -> Attempt<()> {
    let outermost: Vec<Item> =
        inner.iter().filter(|item| !matches!(item.kind, ItemKind::Nested(..))).cloned().collect();
    let later = host_code(later);
    let is_seen = |code: &&&Host| {
        let mut words = code
            .text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !matches!(*word, "" | "let" | "mut" | "out" | "self"));
        may_declare(code) && words.any(|word| later.iter().any(|code| has_word(code, word)))
    };
    match host_code(&outermost).iter().find(is_seen) {
        Some(code) => obstacle(code.span, "the variable that this binds would be seen by other code"),
        None => Ok(()),
    }
}

/// For rewriting `id` so that it is no longer called where it was.
pub fn forbid_own_variables(grammar: &Grammar, id: NonterminalId) -> Attempt<()> {
    let production = &grammar[id];
    let is_filled = |code: &&Host| !code.text.trim().is_empty();
    match (production.attributes.as_ref().filter(is_filled), production.locals.as_ref().filter(is_filled)) {
        (Some(code), _) => obstacle(
            code.span,
            format!(
                "each call of `{}` has its own copy of these attributes, and the rewrite would drop some calls",
                production.name
            ),
        ),
        (_, Some(code)) => obstacle(
            code.span,
            format!("this runs anew for each call of `{}`, and the rewrite would drop some calls", production.name),
        ),
        _ => Ok(()),
    }
}

/// For putting the production of `id` in the place of a call in `caller`.
pub fn check_inlining(grammar: &Grammar, id: NonterminalId, caller: NonterminalId) -> Attempt<()> {
    let alternatives = &grammar[id].body.alternatives;
    if !grammar.levels.is_empty() && alternatives.iter().any(|sequence| sequence.after_use_of(id).is_some()) {
        return Err(Failure::Futile);
    }
    forbid_any(alternatives)?;
    forbid_names(alternatives)?;
    forbid_own_variables(grammar, id)?;
    let mut around = host_code_in(&grammar[caller].body.alternatives);
    around.extend(grammar[caller].attributes.iter().chain(&grammar[caller].locals));
    for code in host_code_in(alternatives) {
        if RETURNS.iter().any(|word| has_word(code, word)) {
            return obstacle(
                code.span,
                format!("this would leave `{}` instead of `{}`", grammar[caller].name, grammar[id].name),
            );
        }
        if !around.is_empty() {
            return obstacle(
                code.span,
                format!("this would come into the scope of the code in `{}`", grammar[caller].name),
            );
        }
        if may_declare(code) {
            return obstacle(code.span, format!("what this declares would outlive `{}`", grammar[id].name));
        }
    }
    Ok(())
}

/// For changing how often `alternatives` match nothing.
pub fn check_idle(grammar: &Grammar, sets: &Sets, alternatives: &[Sequence]) -> Attempt<()> {
    forbid_jumps(alternatives)?;
    let (mut pending, mut seen): (Vec<&Sequence>, Vec<NonterminalId>) = (alternatives.iter().collect(), Vec::new());
    while let Some(sequence) = pending.pop() {
        forbid_resolvers(std::slice::from_ref(sequence))?;
        for item in sequence.items.iter().filter(|_| sets.are_deletable(&sequence.items)) {
            match &item.kind {
                ItemKind::Action(code) => {
                    return obstacle(
                        code.span,
                        "this action runs where nothing is matched, and would run more or less often",
                    );
                }
                ItemKind::Condition(_) => {
                    return obstacle(
                        item.span,
                        "this condition holds where nothing is matched, and would no longer be asked",
                    );
                }
                ItemKind::Call { id, .. } if !seen.contains(id) => {
                    forbid_own_variables(grammar, *id)?;
                    seen.push(*id);
                    pending.extend(&grammar[*id].body.alternatives);
                }
                ItemKind::Nested(_, inner) => pending.extend(&inner.alternatives),
                _ => {}
            }
        }
    }
    Ok(())
}

/// Resolvers stay, as they are part of what the grammar decides.
pub fn without_host_code(grammar: &Grammar) -> Grammar {
    let mut bare = grammar.clone();
    for production in &mut bare.productions {
        (production.attributes, production.locals) = (None, None);
        unlabel(&mut production.body.alternatives);
        shape::replace_items(&mut production.body.alternatives, &mut |item| match item.kind {
            ItemKind::Action(_) | ItemKind::Sync => Some(Vec::new()),
            ItemKind::Call { id, level, .. } => {
                Some(vec![Item { kind: ItemKind::Call { id, attributes: None, level }, label: None, span: item.span }])
            }
            _ => None,
        });
    }
    bare
}

fn unlabel(alternatives: &mut [Sequence]) {
    alternatives.iter_mut().for_each(|sequence| sequence.name = None);
    for item in alternatives.iter_mut().flat_map(|sequence| &mut sequence.items) {
        item.label = None;
        if let ItemKind::Nested(_, inner) = &mut item.kind {
            unlabel(&mut inner.alternatives);
        }
    }
}
