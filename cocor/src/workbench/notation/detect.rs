//! Tells which reader a text is for.

use cocor_runtime::Diagnostic;

use super::frame::Frame;
use super::heads::{head_at, sign_at};
use super::{plain, rdp, yacc};

pub enum Family {
    /// Arrows, BNF, EBNF or LL1GEN.
    Plain(Frame),
    Rdp,
    Yacc,
}

/// `epsilon` is the word that a flag has named as the empty text.
pub fn family(text: &str, epsilon: Option<&str>) -> Option<Family> {
    let is_yacc =
        |line: &str| line.trim_start().starts_with("%%") && !line.contains("%%%") || line.starts_with("%token");
    let frame = Frame::of(text);
    // Some courses declare the tokens of their arrow rules as Yacc does. In C, `p->next` has no spaces.
    let has_arrows = frame.as_ref().and_then(|frame| head_at(text, frame.start)).is_some_and(|head| {
        head.is_plain() && (head.arrow != "->" && head.arrow != "::" || text[head.place.1..].starts_with([' ', '\t']))
    });
    if text.lines().any(is_yacc) && (!has_arrows || text.contains("%{") || yacc::read(text).is_ok()) {
        return Some(Family::Yacc);
    }
    if rdp::is_rdp(text) {
        return Some(Family::Rdp);
    }
    let frame = frame?;
    let may_be_empty = |word: &str| Some(word) == epsilon || plain::may_be_empty(word);
    let is_yacc = frame.sign == ":" && !frame.is_bracketed && yacc::are_bare_rules(text, may_be_empty);
    Some(if is_yacc { Family::Yacc } else { Family::Plain(frame) })
}

/// The error for a text that has an arrow, but no line that begins as a rule does.
pub fn stray_arrow(text: &str) -> Option<Diagnostic> {
    let (at, arrow) = ["→", " -> ", "::="].into_iter().filter_map(|arrow| Some((text.find(arrow)?, arrow))).min()?;
    let error = Diagnostic::error(at..at + arrow.len(), "no rule was recognised, though this looks like one")
        .with_code("syntax");
    Some(error.with_help("begin each rule on a line of its own, with one name before the arrow: `A -> a A | b`"))
}

pub fn is_cocol_or_binary(text: &str) -> bool {
    text.contains('\0') || is_meant_as_cocol(text)
}

/// Whether a line begins with one of Cocol's headings, so that Cocol's errors will say more.
fn is_meant_as_cocol(text: &str) -> bool {
    let has = |keyword: &str, matches: fn(&str, &str) -> bool| {
        let heads = |line: &&str| line.split_whitespace().next().is_some_and(|word| matches(word, keyword));
        text.lines().filter(heads).any(|line| sign_at(line.trim_start()[keyword.len()..].trim_start()).is_none())
    };
    let is_loosely = str::eq_ignore_ascii_case;
    ["COMPILER", "CHARACTERS", "PRODUCTIONS"].iter().any(|keyword| has(keyword, |word, keyword| word == keyword))
        || has("compiler", is_loosely) && text.to_lowercase().contains("productions")
}
