//! Reads what a student gives as a symbol, a set, or the content of a cell.

use indexmap::IndexSet;

use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Symbol, VariableId};
use crate::workbench::notation::{is_prime, is_spelling_of_empty};
use crate::workbench::textbook::rules::{Production, Rules};
use crate::workbench::textbook::working::Member;

const ENDS: [&str; 6] = ["$", "EOF", "eof", "#", "⊣", "-|"];
const BLANKS: [&str; 10] = ["", "-", "–", "—", "·", "∅", "error", "err", "synch", "sync"];
const QUOTES: [char; 7] = ['"', '\'', '“', '”', '‘', '’', '`'];

fn with_plain_primes(text: &str) -> String {
    text.replace('″', "''").replace(is_prime, "'")
}

pub fn nonterminal(rules: &Rules, text: &str) -> Option<VariableId> {
    let name = with_plain_primes(text.trim().trim_matches(['<', '>', '*']));
    rules.order.iter().copied().find(|id| with_plain_primes(&rules.nonterminals[id.0].name) == name)
}

/// A terminal of the grammar wins over a word for the end or for ε.
pub fn member(rules: &Rules, text: &str) -> Option<Member> {
    let text = text.trim();
    let own = |text: &str| {
        let id = rules.terminals.iter().skip(1).position(|own| own == text).map(|index| TerminalId(index + 1))?;
        Some(if Some(id) == rules.end_marker { TerminalId::EOF } else { id })
    };
    let unquoted = || own(text.strip_prefix(QUOTES)?.strip_suffix(QUOTES)?);
    let shown = || text.starts_with('"').then(|| rules.columns().into_iter().find(|&id| rules.terminal(id) == text))?;
    let terminal = (text == "$").then_some(TerminalId::EOF).or_else(|| own(text)).or_else(unquoted).or_else(shown);
    let is_empty = is_spelling_of_empty(text) || ["e", "''", "\"\"", "null"].contains(&text);
    terminal
        .or(ENDS.contains(&text).then_some(TerminalId::EOF))
        .map(Member::Terminal)
        .or(is_empty.then_some(Member::Empty))
}

pub fn truth(text: &str) -> Option<bool> {
    match &*text.trim().to_lowercase() {
        "yes" | "y" | "true" | "t" | "1" | "x" | "✓" | "✔" => Some(true),
        "no" | "n" | "false" | "f" | "0" | "-" | "✗" | "" => Some(false),
        _ => None,
    }
}

/// Without the braces around it.
pub fn inside(text: &str) -> &str {
    let text = text.trim();
    let closed = text.trim_end_matches([',', ';', '.']);
    closed.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(text)
}

/// The ways to read a set: a comma with spaces around it may be a member. Otherwise the first word that is none.
pub fn members(rules: &Rules, text: &str) -> Result<Vec<IndexSet<Member>>, String> {
    const LONGEST: usize = 60;
    let comma = member(rules, ",");
    let (mut set, mut rest, mut is_due, mut may_have_comma) = (IndexSet::new(), inside(text).trim(), true, false);
    if BLANKS.contains(&rest) && member(rules, rest).is_none() {
        rest = "";
    }
    while !rest.is_empty() {
        let is_apart = |&end: &usize| {
            !(rest[..end].ends_with(char::is_alphanumeric) && rest[end..].starts_with(char::is_alphanumeric))
        };
        let ends = Vec::from_iter(rest.char_indices().take(LONGEST).map(|(at, c)| at + c.len_utf8()).filter(is_apart));
        // What dresses `eps` up may be a member itself.
        let is_whole =
            |end: usize, found: Member| found != Member::Empty || !rest[..end].contains([' ', ',', ')', '$', '(']);
        let longest = ends.into_iter().rev().find_map(|end| {
            member(rules, &rest[..end]).filter(|&found| is_whole(end, found)).map(|found| (found, end))
        });
        let length = match longest {
            _ if rest.starts_with(',') && (!is_due || comma.is_none()) => {
                is_due = true;
                1
            }
            Some((found, length)) => {
                (is_due, _) = (false, set.insert(found));
                length
            }
            None => return Err(rest.split([' ', ',']).next().unwrap_or(rest).into()),
        };
        may_have_comma |= rest[length..].starts_with(" ,");
        rest = rest[length..].trim_start();
    }
    let with_comma = comma.filter(|_| may_have_comma).map(|comma| set.iter().copied().chain([comma]).collect());
    Ok([set].into_iter().chain(with_comma).collect())
}

pub fn is_blank(rules: &Rules, id: VariableId, text: &str) -> bool {
    productions(rules, id, text).is_some_and(|productions| productions.is_empty())
}

/// Each is whole, or only its right side, or its number in the grammar.
pub fn productions(rules: &Rules, id: VariableId, text: &str) -> Option<Vec<Production>> {
    let tight = |text: &str| {
        let arrows = ["-->", "->", "::=", "=>", "⟶", "⇒"]
            .iter()
            .fold(text.replace("<br>", "\n"), |text, arrow| text.replace(arrow, "→"));
        with_plain_primes(&arrows).replace(|c: char| c.is_whitespace() && c != '\n', "")
    };
    let bare = |&symbol: &Symbol| match symbol {
        Symbol::Terminal(TerminalId::EOF) => "$",
        Symbol::Terminal(id) => &*rules.terminals[id.0],
        Symbol::Variable(id) => &*rules.nonterminals[id.0].name,
    };
    let mut forms = Vec::new();
    for production in rules.productions_of(id) {
        let right = rules.right(production);
        let spellings = match right {
            [] => ["ε", "ϵ", "λ", "epsilon", "eps", "lambda", "empty", "e", "#"].map(String::from).into(),
            _ => vec![right.iter().map(bare).collect(), rules.symbols(right)],
        };
        forms.extend(spellings.iter().map(|spelling| (tight(spelling), production)));
    }
    forms.sort_by_key(|(form, production)| (std::cmp::Reverse(form.len()), rules.right(*production).is_empty()));
    let (text, head) = (tight(text), tight(&format!("{}→", rules.name(id))));
    let (mut found, mut rest) = (Vec::new(), text.trim());
    let separators = [',', ';', '/', '|', '\n'];
    while !rest.is_empty() {
        let body = rest.strip_prefix(&head).unwrap_or(rest);
        let ends = |length: usize| {
            body[length..].is_empty() || body[length..].starts_with(separators) || body[length..].starts_with(&head)
        };
        let digits = body.len() - body.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let numbered =
            || rules.productions().nth(body[..digits].parse::<usize>().ok()?.checked_sub(1)?).filter(|own| own.0 == id);
        let written = forms.iter().find(|(form, _)| body.starts_with(form) && ends(form.len()));
        let Some((production, length)) =
            written.map(|(form, own)| (*own, form.len())).or_else(|| Some((numbered()?, digits)))
        else {
            return (found.is_empty() && BLANKS.contains(&&*rest.to_lowercase())).then_some(found);
        };
        found.push(production);
        rest = body[length..].strip_prefix(separators).unwrap_or(&body[length..]);
    }
    Some(found)
}
