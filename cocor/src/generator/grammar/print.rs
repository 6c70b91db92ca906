//! Writes parts of a grammar as Cocol, without host code. The text is safe to show anywhere.

use cocor_runtime::internal::is_hidden;

use super::{AnyId, Choice, Grammar, ItemKind, Sequence, Terminal, TerminalId};

/// `text` as a Cocol string.
pub fn quote_literal(text: &str) -> String {
    let quote = if text.contains('"') && !text.contains('\'') { '\'' } else { '"' };
    let mut quoted = String::from(quote);
    for c in text.chars() {
        match c {
            '\\' | '\n' | '\r' | '\t' => quoted.extend(c.escape_default()),
            _ if c == quote => quoted.extend(['\\', c]),
            _ if is_hidden(c) => quoted += &format!("\\u{:04x}", u32::from(c)),
            _ => quoted.push(c),
        }
    }
    quoted.push(quote);
    quoted
}

impl Terminal {
    /// The declared name, or else the literal in quotes.
    pub fn spelling(&self) -> String {
        self.name.clone().unwrap_or_else(|| quote_literal(self.literal().unwrap_or_default()))
    }
}

impl Grammar {
    /// The symbols and brackets of `sequence`, one to a string.
    pub fn words(&self, sequence: &Sequence) -> Vec<String> {
        let mut words = Vec::new();
        self.add_sequence(sequence, false, &mut words);
        words
    }

    /// The same with what shapes a tree: labels, `^` and `#Name`.
    pub fn shaped_words(&self, sequence: &Sequence) -> Vec<String> {
        let mut words = Vec::new();
        self.add_sequence(sequence, true, &mut words);
        words
    }

    /// `ANY`, or `KEYWORDS name`.
    pub fn any_spelling(&self, any: AnyId) -> String {
        self.keyword_class(any).map_or("ANY".into(), |class| format!("KEYWORDS {}", self[class].spelling()))
    }

    /// The class, if `any` stands for its keywords.
    pub fn keyword_class(&self, any: AnyId) -> Option<TerminalId> {
        self.keyword_sets.iter().find(|(own, _)| *own == any).map(|&(_, class)| class)
    }

    fn add_choice(&self, choice: &Choice, is_shaped: bool, words: &mut Vec<String>) {
        for (index, alternative) in choice.alternatives.iter().enumerate() {
            if index > 0 {
                words.push("|".into());
            }
            self.add_sequence(alternative, is_shaped, words);
        }
    }

    fn add_sequence(&self, sequence: &Sequence, is_shaped: bool, words: &mut Vec<String>) {
        words.extend(sequence.resolver.iter().map(|resolver| resolver.word().into()));
        for item in &sequence.items {
            let first = words.len();
            match &item.kind {
                ItemKind::Terminal { id, is_weak: true, .. } => words.push(format!("WEAK {}", self[*id].spelling())),
                ItemKind::Terminal { id, .. } => words.push(self[*id].spelling()),
                ItemKind::Call { id, level: None, .. } => words.push(self[*id].name.clone()),
                ItemKind::Call { id, level: Some(token), .. } => {
                    words.push(format!("{} LEVEL {}", self[*id].name, self[*token].spelling()))
                }
                ItemKind::Any(any) => words.push(self.any_spelling(*any)),
                ItemKind::Condition(condition) => words.push(condition.text.clone()),
                ItemKind::Sync => words.push("SYNC".into()),
                ItemKind::Action(_) => {}
                ItemKind::Unknown => words.push("…".into()),
                ItemKind::Nested(bracket, inner) => {
                    let (open, close) = bracket.delimiters();
                    words.push(open.into());
                    self.add_choice(inner, is_shaped, words);
                    words.push(close.into());
                }
            }
            if let Some(word) = words.get_mut(first).filter(|_| is_shaped) {
                let label = item.label.and_then(|label| self.tree.labels.get(label.0));
                word.insert_str(0, &label.map_or(String::new(), |label| format!("{label}:")));
                word.extend(matches!(item.kind, ItemKind::Terminal { is_hidden: true, .. }).then_some('^'));
            }
        }
        let name = sequence.name.filter(|_| is_shaped);
        words.extend(name.map(|name| format!("#{}", self.tree.alternatives[name.0].0)));
    }
}
