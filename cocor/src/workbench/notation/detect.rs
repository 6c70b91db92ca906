//! Tells a notation from the way in which its first rule begins.

use super::cursor::Cursor;
use super::heads::{COMMENTS, Head, head_at, sign_at};
use super::rdp;

/// So many lines of title may come before the first rule.
const MOST_TITLE_LINES: usize = 5;

pub enum Family {
    /// Arrows, BNF, EBNF or LL1GEN, with the sign between a name and its rule, and the first rule's offset.
    Plain {
        sign: &'static str,
        start: usize,
    },
    Rdp,
    Yacc,
}

pub fn family(text: &str) -> Option<Family> {
    if text.contains('\0') || is_meant_as_cocol(text) {
        return None;
    }
    if text.lines().any(|line| line.trim_start().starts_with("%%") || line.starts_with("%token")) {
        return Some(Family::Yacc);
    }
    if rdp::is_rdp(text) {
        return Some(Family::Rdp);
    }
    let (mut cursor, mut heads) = (Cursor::new(text, &COMMENTS), Vec::new());
    for _ in 0..=MOST_TITLE_LINES {
        while cursor.skip().starts_with('#') {
            cursor.remark("#", "\n");
        }
        heads.push((cursor.at, head_at(text, cursor.at)));
        cursor.take_while(|c| c != '\n');
    }
    // A title may look like a rule with `=` or `:`, so those count only if nothing else does.
    let with = |signs: &[&str], lines: usize| {
        let fits = |head: &&Head| signs.contains(&head.sign);
        heads[..lines].iter().find_map(|(start, head)| head.as_ref().filter(fits).map(|head| (head.sign, *start)))
    };
    let first = with(&["->", "::=", ":="], heads.len())
        .or_else(|| with(&["="], 1 + usize::from(text.contains(['.', ';'])) * MOST_TITLE_LINES));
    match first.or_else(|| with(&[":"], 1)) {
        Some((":", _)) if heads[0].1.as_ref().is_some_and(|head| !head.is_bracketed) => {
            // Yacc's rules have a `;` or a quote somewhere. Without one, the colon stands for an arrow.
            let plain = text.contains('|').then_some(Family::Plain { sign: ":", start: heads[0].0 });
            if text.contains([';', '\'']) { Some(Family::Yacc) } else { plain }
        }
        found => found.map(|(sign, start)| Family::Plain { sign, start }),
    }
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
