//! Writes rules with arrows, so that cocor reads just those from the text again, and has nothing to guess.

use std::collections::{HashMap, HashSet};

use cocor_runtime::{Source, escape};

use super::rules::Rules;
use crate::generator::analysis::Sets;
use crate::generator::checked::Overrides;
use crate::generator::grammar::{TerminalId, quote_literal};
use crate::workbench::bnf::{Symbol, VariableId};
use crate::workbench::notation::{cocol_name, is_prime};

/// A rule that is longer gets a line for each alternative.
const WIDTH: usize = 90;

/// Which terminals are in quotes. Each is tried in turn.
#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    Few,
    Signs,
    All,
}

/// Each of `remarks` becomes a comment above the rule that it names.
pub fn print(rules: &Rules, remarks: &[(Option<String>, String)]) -> String {
    let names = names(rules);
    let mut order = rules.order.clone();
    order.sort_by_key(|&id| rules.nonterminals[id.0].owner != rules.nonterminals[rules.goals[0].0].owner);
    let plain = |quoting| text(rules, &order, &names, quoting, remarks);
    let expected = shape(rules, &order, &names);
    let is_faithful = |text: &String| {
        let (grammar, diagnostics) = Overrides::default().read(&Source::new("", text));
        let again =
            grammar.filter(|_| diagnostics.is_empty()).and_then(|grammar| Rules::of(&grammar, &Sets::new(&grammar)));
        again.is_some_and(|again| shape(&again, &again.order, &self::names(&again)) == expected)
    };
    [Quoting::Few, Quoting::Signs].into_iter().map(plain).find(is_faithful).unwrap_or_else(|| plain(Quoting::All))
}

/// A name keeps its primes, and loses what a rule cannot begin with.
fn names(rules: &Rules) -> HashMap<VariableId, String> {
    let is_fine = |name: &str| {
        let stem = name.trim_end_matches(is_prime);
        stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && stem.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
            && name != "EOF"
            && !stem.ends_with('-')
    };
    let mut taken: HashSet<String> = rules.order.iter().map(|id| rules.nonterminals[id.0].name.clone()).collect();
    let name = |&id: &VariableId| {
        let (mut own, owner) = (rules.nonterminals[id.0].name.clone(), rules.nonterminals[id.0].owner);
        let plain = rules.plain_names.get(&owner);
        if let Some(plain) = plain {
            own = own.replacen(&rules.nonterminals[owner.0].name, plain, 1);
        }
        let primes = &own[own.trim_end_matches(is_prime).len()..];
        let is_taken = |name: &String| taken.contains(name) || plain.is_some() && rules.terminals.contains(name);
        let stem = || cocol_name(&own[..own.len() - primes.len()], |stem| is_taken(&format!("{stem}{primes}")));
        let name = if is_fine(&own) && !(plain.is_some() && is_taken(&own)) { own.clone() } else { stem() + primes };
        taken.insert(name.clone());
        (id, name)
    };
    rules.order.iter().map(name).collect()
}

/// The words of each alternative, each with whether it is a terminal.
fn shape(rules: &Rules, order: &[VariableId], names: &HashMap<VariableId, String>) -> Vec<Vec<(bool, String)>> {
    let word = |&symbol: &Symbol| match symbol {
        Symbol::Terminal(id) => (true, rules.terminals[id.0].clone()),
        Symbol::Variable(id) => (false, names[&id].clone()),
    };
    let productions = order.iter().flat_map(|&id| rules.productions_of(id));
    productions.map(|own| [Symbol::Variable(own.0)].iter().chain(rules.right(own)).map(word).collect()).collect()
}

fn text(
    rules: &Rules,
    order: &[VariableId],
    names: &HashMap<VariableId, String>,
    quoting: Quoting,
    remarks: &[(Option<String>, String)],
) -> String {
    let word = |&symbol: &Symbol| match symbol {
        Symbol::Variable(id) => names[&id].clone(),
        Symbol::Terminal(TerminalId::EOF) => "EOF".into(),
        Symbol::Terminal(id) => {
            let text = &rules.terminals[id.0];
            match quoting {
                Quoting::Few if text == "$" => text.clone(),
                Quoting::Few => rules.terminal(id),
                Quoting::Signs if text.chars().all(char::is_alphanumeric) => rules.terminal(id),
                Quoting::Signs | Quoting::All => quote_literal(text),
            }
        }
    };
    let shown: HashSet<&str> = order.iter().map(|id| &*rules.nonterminals[id.0].name).collect();
    let mut comments: HashMap<Option<&str>, String> = HashMap::new();
    for (name, line) in remarks {
        let comment = format!("// {}", escape(&line.replace('\t', "    ")));
        *comments.entry(name.as_deref().filter(|name| shown.contains(name))).or_default() +=
            &format!("{}\n", comment.trim_end());
    }
    let width = order.iter().map(|id| names[id].chars().count()).filter(|&width| width < WIDTH / 3).max().unwrap_or(0);
    let mut text = String::new();
    for id in order {
        let right = |symbols: &Vec<Symbol>| {
            if symbols.is_empty() { "ε".into() } else { Vec::from_iter(symbols.iter().map(word)).join(" ") }
        };
        let alternatives = Vec::from_iter(rules.nonterminals[id.0].alternatives.iter().map(right));
        let is_long = width + alternatives.join(" | ").chars().count() > WIDTH;
        let bar = if is_long { format!("\n{:width$} | ", "") } else { " | ".into() };
        text.extend(comments.remove(&Some(&*rules.nonterminals[id.0].name)));
        text += &format!("{:width$} → {}\n", names[id], alternatives.join(&bar));
    }
    text + &comments.remove(&None).unwrap_or_default()
}
