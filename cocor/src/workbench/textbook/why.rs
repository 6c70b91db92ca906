//! Why a token is in a set: the chain of rules that puts it there. Or why no rule does.

use super::rules::Production;
use super::working::{Cause, Member, Set, Working};
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::Symbol;

/// The answer in a line, and the lines that bear it out.
pub fn why(working: &Working, set: Set, member: Member) -> (String, Vec<String>) {
    let (rules, is_in) = (working.rules, working.fact(set, member).is_some());
    let answer = format!("{} is {}in {}", member.name(rules), if is_in { "" } else { "not " }, set.name(rules));
    let answer = format!("{answer} = {}", working.shown(set));
    (answer, if is_in { chain(working, set, member) } else { refutation(working, set, member) })
}

/// The sets from which `cause` takes a member, which have it from earlier.
pub fn sources(working: &Working, member: Member, Cause { production, to, .. }: Cause) -> Vec<Set> {
    let first = |symbol: &Symbol| if let Symbol::Variable(id) = symbol { Some(Set::First(*id)) } else { None };
    let right = working.rules.right(production);
    match (member, right.get(to)) {
        (Member::Empty, _) => right.iter().filter_map(first).collect(),
        (_, Some(symbol)) => first(symbol).into_iter().collect(),
        (_, None) => vec![Set::Follow(production.0)],
    }
}

fn chain(working: &Working, set: Set, member: Member) -> Vec<String> {
    let (rules, mut lines) = (working.rules, Vec::new());
    let mut sets = indexmap::IndexSet::from([set]);
    while let Some(&set) = sets.get_index(lines.len()) {
        let cause = working.fact(set, member).and_then(|fact| fact.cause);
        sets.extend(cause.into_iter().flat_map(|cause| sources(working, member, cause)));
        lines.push(match (cause, set) {
            (Some(cause), _) => {
                format!("by {}: {}", rules.production(cause.production), step(working, set, member, cause))
            }
            (None, Set::First(id) | Set::Follow(id)) => {
                format!("{} is the goal, so $ is in {}", rules.name(id), set.name(rules))
            }
        });
    }
    lines
}

fn step(working: &Working, set: Set, member: Member, cause: Cause) -> String {
    let (rules, right) = (working.rules, working.rules.right(cause.production));
    let passed = &right[cause.from..cause.to];
    let since = if passed.is_empty() { String::new() } else { format!("{} can be empty, so ", rules.symbols(passed)) };
    let (name, own) = (member.name(rules), set.name(rules));
    match (sources(working, member, cause).first(), set) {
        _ if member == Member::Empty => format!("{since}ε is in {own}"),
        (None, Set::First(id)) => format!("{since}{name} begins {}", rules.name(id)),
        (None, Set::Follow(id)) => format!("{since}{name} follows {}", rules.name(id)),
        (Some(source @ Set::Follow(_)), Set::Follow(id)) => {
            format!("{since}{} ends the rule, and {own} has all of {}", rules.name(id), source.name(rules))
        }
        (Some(source), _) => format!("{since}{own} has all tokens of {}", source.name(rules)),
    }
}

/// A line for each rule that could have put it there, with what that gives instead.
fn refutation(working: &Working, set: Set, member: Member) -> Vec<String> {
    let rules = working.rules;
    let line = |production: Production, text: String| format!("by {}: {text}", rules.production(production));
    let barrier = |symbols: &[Symbol]| symbols.iter().position(|&symbol| !working.is_nullable(symbol));
    let hidden = |symbols: &[Symbol]| {
        let at = barrier(symbols).filter(|&at| match member {
            Member::Terminal(id) => working.first_of(&symbols[at + 1..]).contains(id),
            Member::Empty => false,
        });
        at.map(|at| format!(", as {} cannot be empty", rules.symbol(symbols[at]))).unwrap_or_default()
    };
    let begins = |symbols: &[Symbol]| rules.set(&working.first_of(symbols), false);
    match (set, member) {
        (Set::Follow(_), Member::Empty) => vec!["a FOLLOW set has only tokens and $, never ε".into()],
        (Set::First(id), Member::Empty) => {
            let solid =
                |production| rules.symbol(rules.right(production)[barrier(rules.right(production)).unwrap_or(0)]);
            rules
                .productions_of(id)
                .map(|production| line(production, format!("{} cannot be empty", solid(production))))
                .collect()
        }
        (Set::First(id), _) => {
            let text = |right: &[Symbol]| match right {
                [] => "this adds only ε".into(),
                _ => format!("this begins only with {}{}", begins(right), hidden(right)),
            };
            rules.productions_of(id).map(|production| line(production, text(rules.right(production)))).collect()
        }
        (Set::Follow(id), Member::Terminal(terminal)) => {
            let mut lines =
                Vec::from_iter((terminal == TerminalId::EOF).then(|| format!("{} is not the goal", rules.name(id))));
            let count = lines.len();
            for production in rules.productions() {
                let (right, outer) = (rules.right(production), Set::Follow(production.0));
                for rest in (0..right.len()).filter(|&at| right[at] == Symbol::Variable(id)).map(|at| &right[at + 1..])
                {
                    let mut parts = Vec::from_iter((!rest.is_empty()).then(|| begins(rest)));
                    parts.extend(
                        working.are_nullable(rest).then(|| format!("{} = {}", outer.name(rules), working.shown(outer))),
                    );
                    lines.push(line(
                        production,
                        format!("after {} comes only {}{}", rules.name(id), parts.join(" or "), hidden(rest)),
                    ));
                }
            }
            lines.extend((lines.len() == count).then(|| format!("{} is on the right side of no rule", rules.name(id))));
            lines
        }
    }
}
