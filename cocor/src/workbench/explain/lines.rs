//! Takes a sentence whose derivation has conditions, and gives a text with the line ends that those ask for.

use super::Spelling;
use crate::generator::grammar::TerminalId;

impl Spelling<'_> {
    /// As `join`, with `line_ends` as `Bnf::line_ends` gives them. The text is exact only if it is a sentence.
    pub(super) fn join_lines(&self, sentence: &[TerminalId], words: &[String], line_ends: &[bool]) -> (String, bool) {
        let Some((&is_last_ended, line_ends)) = line_ends.split_last() else { return self.join(sentence, words) };
        let on_its_line =
            |(word, &is_first): (&String, &bool)| if is_first { format!("\n{word}") } else { word.clone() };
        let mut words = Vec::from_iter(words.iter().zip(line_ends).map(on_its_line));
        words.last_mut().into_iter().filter(|_| is_last_ended).for_each(|last| last.push('\n'));
        let (mut text, is_exact) = self.join(sentence, &words);
        let tidy = text.replace(" \n", "\n");
        if is_exact && self.language.is_read_as(&tidy, sentence) {
            text = tidy;
        }
        let is_exact = is_exact && self.language.accepts(&text);
        (text, is_exact)
    }
}
