//! Tells which line ends a grammar's tokens are written for, so that a driver can give it those
//! however a file was saved. Classic grammars speak of CR alone, and a few of CR LF.

use cocor_runtime::abi::LineEnds;

use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{CharSet, Definition, Grammar, Pattern, Terminal, TerminalId};

#[derive(Default)]
struct Mentions {
    cr: bool,
    lf: bool,
    cr_lf: bool,
    /// A CR that a token must match.
    lone_cr: bool,
    /// An LF that a token must match without a CR before it.
    lone_lf: bool,
}

/// `successors` has, for each terminal, what can come after it.
pub fn of(grammar: &Grammar, successors: &[TerminalSet]) -> LineEnds {
    let mut mentions = Mentions::default();
    let can_mention =
        |definition: &Definition| !matches!(definition, Definition::Literal(text) if !text.contains(['\r', '\n']));
    for terminal in grammar.terminals.iter().filter(|terminal| can_mention(&terminal.definition)) {
        for rule in terminal.rules(false) {
            std::iter::once(&rule.pattern).chain(&rule.context).for_each(|pattern| _ = mentions.note(pattern, false));
        }
    }
    let text = match mentions {
        _ if grammar.layout.is_some() => "\n",
        Mentions { cr_lf: true, lone_lf: false, .. } => "\r\n",
        Mentions { lone_cr: true, lone_lf: false, .. } | Mentions { cr: true, lf: false, .. } => "\r",
        _ => "\n",
    };
    let line_end = if text == "\n" { '\n' } else { '\r' };
    let closes = |(id, terminal): (TerminalId, &Terminal)| {
        let is_line_end = terminal.can_start_with(line_end) && !terminal.can_start_with('\u{b}');
        is_line_end && successors[id.0].contains(TerminalId::EOF)
    };
    // A layout ends the last line by itself.
    let is_token = grammar.layout.is_none() && !grammar.ignored.contains(line_end);
    LineEnds::new(text, is_token && grammar.terminals().any(closes))
}

impl Mentions {
    /// Gives whether a match of `pattern` always ends with CR. `follows_cr` says so of what is before.
    fn note(&mut self, pattern: &Pattern, follows_cr: bool) -> bool {
        match pattern {
            Pattern::Set(set) => self.note_set(set, follows_cr),
            Pattern::Sequence(parts) => parts.iter().fold(follows_cr, |follows_cr, part| self.note(part, follows_cr)),
            Pattern::Choice(parts) => {
                let needed = parts.iter().filter(|part| !has_twin_with_lf(part, parts));
                needed.filter(|part| !self.note(part, follows_cr)).count() == 0
            }
            Pattern::Repeat(body) => self.note(body, false) && follows_cr,
        }
    }

    /// A set that has the vertical tab is one like `ANY - lf`, which speaks of what it leaves out.
    fn note_set(&mut self, set: &CharSet, follows_cr: bool) -> bool {
        let is_complement = set.contains('\u{b}');
        let (cr, lf) = (set.contains('\r') != is_complement, set.contains('\n') != is_complement);
        self.cr |= cr;
        self.lf |= lf;
        if lf && !is_complement {
            *(if follows_cr { &mut self.cr_lf } else { &mut self.lone_lf }) = true;
        }
        let is_cr = set.sole_member(false) == Some('\r');
        self.lone_cr |= is_cr;
        is_cr
    }
}

/// Whether `part` is a text with CR LF that one of `parts` also matches with LF alone, as in `'\\' ( anything | "\r\n" )`.
fn has_twin_with_lf(part: &Pattern, parts: &[Pattern]) -> bool {
    let text = sets(part).and_then(|sets| sets.iter().map(|set| set.sole_member(false)).collect::<Option<String>>());
    let Some(text) = text.filter(|text| text.contains("\r\n")) else { return false };
    let with_lf = Vec::from_iter(text.replace("\r\n", "\n").chars());
    let is_twin = |sets: Vec<&CharSet>| {
        sets.len() == with_lf.len() && sets.iter().zip(&with_lf).all(|(set, &character)| set.contains(character))
    };
    parts.iter().filter_map(sets).any(is_twin)
}

/// What `pattern` matches, one character after the other, if it has neither choice nor repetition.
fn sets(pattern: &Pattern) -> Option<Vec<&CharSet>> {
    match pattern {
        Pattern::Set(set) => Some(vec![set]),
        Pattern::Sequence(parts) => Some(parts.iter().map(sets).collect::<Option<Vec<_>>>()?.concat()),
        Pattern::Choice(_) | Pattern::Repeat(_) => None,
    }
}
