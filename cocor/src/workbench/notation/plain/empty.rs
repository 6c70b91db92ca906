//! Finds the many ways in which people write the empty text.

use cocor_runtime::Diagnostic;

use super::words::{Kind, Rules, Word};
use crate::workbench::notation::draft::Draft;

/// These mean it where they are a whole alternative and have no rule, in any case, and also after `\`.
const SPELLINGS: [&str; 10] = ["eps", "epsilon", "varepsilon", "lambda", "empty", "€", "∈", "∊", "Є", "є"];

/// These may mean it too.
const DOUBTFUL: [&str; 7] = ["e", "#", "^", "@", "null", "nil", "NULL"];

pub fn mark(rules: &mut Rules, draft: &mut Draft) {
    let is_boundary = |word: Option<&Word>| word.is_none_or(|word| word.kind == Kind::Bar);
    let mut doubts = Vec::new();
    for words in rules.rules.iter_mut().map(|rule| &mut rule.words) {
        for index in (0..words.len()).rev() {
            let Some(word) =
                words.get(index).filter(|word| word.kind != Kind::Quoted && !rules.names.contains(&word.text))
            else {
                continue;
            };
            let start = index - usize::from(index > 0 && words[index - 1].is_sign("\\"));
            if !is_boundary(words[..start].last()) || !is_boundary(words.get(index + 1)) {
                continue;
            }
            if SPELLINGS.iter().any(|spelling| word.text.eq_ignore_ascii_case(spelling)) {
                words[start..=index].iter_mut().for_each(|word| word.kind = Kind::Empty);
            } else if DOUBTFUL.contains(&&*word.text) {
                doubts.push(word.clone());
            }
        }
    }
    let words = || rules.rules.iter().flat_map(|rule| &rule.words);
    let is_only_alone = |doubt: &&Word| {
        words().filter(|word| word.text == doubt.text).count()
            == doubts.iter().filter(|word| word.text == doubt.text).count()
    };
    if let Some(doubt) = doubts.first().filter(is_only_alone).filter(|_| words().all(|word| word.kind != Kind::Empty)) {
        let warning =
            Diagnostic::warning(doubt.span, format!("`{}` is taken as a terminal, not as the empty text", doubt.text));
        draft.warn(warning.with_help("for the empty text, write `ε` or `eps`; for the terminal, put it in quotes"));
    }
}
