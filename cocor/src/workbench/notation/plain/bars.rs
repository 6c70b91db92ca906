//! What stands between alternatives, where that is not simply a bar.

use super::compact;
use super::empty::may_be_empty;
use super::words::{Kind, Rules, Word};
use crate::workbench::notation::frame::Frame;

/// Where a grammar has no bar, `/` or `or` may stand for one. It does if it sets the empty text apart, or if nothing else
/// would give a choice. Gives that word.
pub fn replace_stand_in(rules: &mut Rules) -> Option<&'static str> {
    let ebnf = if compact::has_letters(rules) { "{[" } else { "{[*?" };
    let is_habit = |sign: &&str| {
        let is_own = |word: &Word| word.kind != Kind::Quoted && word.text == *sign;
        let parts = || {
            rules.rules.iter().flat_map(|rule| rule.words.split(is_own).filter(|part| part.len() < rule.words.len()))
        };
        let is_empty = |part: &[Word]| matches!(part, [word] if word.kind == Kind::Empty || may_be_empty(&word.text));
        let lacks_choice = rules.names.len() == rules.rules.len() && rules.words().all(|word| !word.is_sign(ebnf));
        parts().next().is_some() && parts().all(|part| !part.is_empty()) && (parts().any(is_empty) || lacks_choice)
    };
    let sign = ["/", "or"].into_iter().filter(|_| !rules.has(Kind::Bar)).find(is_habit)?;
    let own = rules
        .rules
        .iter_mut()
        .flat_map(|rule| &mut rule.words)
        .filter(|word| word.kind != Kind::Quoted && word.text == sign);
    let spans = Vec::from_iter(own.map(|word| {
        word.kind = Kind::Bar;
        word.span
    }));
    rules.doubt(
        spans[0],
        format!("`{sign}` is taken to stand between alternatives"),
        "if it does, write `|`; if it is a terminal, put it in quotes",
    );
    Some(sign)
}

/// Reference manuals put the name on a line of its own, and each alternative on one below it, without bars.
pub fn add_bars(rules: &mut Rules, frame: &Frame) -> bool {
    let starts = |words: &[Word]| words.iter().filter(|word| word.starts_line).count();
    let is_habit = !frame.is_terminated
        && rules.rules.iter().all(|rule| rule.words.first().is_some_and(|first| first.starts_line))
        && rules.rules.iter().all(|rule| rule.words.iter().all(|word| word.kind != Kind::Bar || !word.starts_line))
        && rules
            .rules
            .iter()
            .all(|rule| rule.words.windows(2).all(|pair| pair[0].kind != Kind::Bar || !pair[1].starts_line));
    let Some(span) = rules.rules.iter().find(|rule| is_habit && starts(&rule.words) > 1).map(|rule| rule.name.span)
    else {
        return false;
    };
    for rule in &mut rules.rules {
        let bar = |(index, word): (usize, &Word)| {
            (index > 0 && word.starts_line).then(|| Word { kind: Kind::Bar, ..word.clone() })
        };
        rule.words =
            rule.words.iter().enumerate().flat_map(|word| bar(word).into_iter().chain([word.1.clone()])).collect();
    }
    rules.doubt(
        span,
        "each line below a name is taken as an alternative",
        "to say it without this warning, put `|` between them",
    );
    true
}

/// A bar may stand before the first alternative only to line it up with the others.
pub fn drop_leading_bars(rules: &mut Rules, spells_empty: bool) {
    let leads = |words: &[Word]| words.first().is_some_and(|first| first.kind == Kind::Bar && first.starts_line);
    let leading = Vec::from_iter((0..rules.rules.len()).filter(|&index| leads(&rules.rules[index].words)));
    let Some(&first) = leading.first() else { return };
    let with_bars = rules.rules.iter().filter(|rule| rule.words.iter().any(|word| word.kind == Kind::Bar)).count();
    let is_layout = spells_empty || leading.len() == with_bars && with_bars > 1;
    let span = rules.rules[first].words[0].span;
    match is_layout {
        true => rules.doubt(
            span,
            "this `|` is taken as layout, with no empty alternative before it",
            "for an empty one, write `ε`; otherwise remove the bar",
        ),
        false => rules.doubt(
            span,
            "an empty alternative is taken to stand before this `|`",
            "if it does, write `ε`; if not, remove the bar",
        ),
    }
    leading.into_iter().filter(|_| is_layout).for_each(|index| _ = rules.rules[index].words.remove(0));
}
