//! Definitions for the tokens that a grammar leaves open, so that it describes texts.

use std::collections::HashMap;

use crate::generator::grammar::{
    CharSet, Choice, Comment, Definition, Grammar, ItemKind, Notation, Role, Span, Terminal, TerminalId,
};

/// So many tokens of each grammar are tried as partners.
const MOST_WORDS: usize = 100;

impl Terminal {
    pub fn is_called(&self, word: &str) -> bool {
        matches!(self.role, Role::Token) && (self.name.as_deref() == Some(word) || self.literal() == Some(word))
    }
}

impl Grammar {
    /// Gives each token that `pairs` names the definition of its partner in `other`. Most notations cannot define a token,
    /// nor say what is skipped. In those, a word that names a token of `other` becomes that token too, unless `other`
    /// has it as a literal. Tokens with one partner become one token. Tells whether any token has changed.
    pub fn adopt_classes(&mut self, other: &Grammar, pairs: &[(String, String)]) -> bool {
        let is_open = self.notation != Notation::Cocol;
        // By the name of each partner, the first token to have it; and for each later token, that first one.
        let (mut adopters, mut merged) = (HashMap::new(), HashMap::new());
        let tokens = self.terminals.iter_mut().enumerate().filter(|(_, terminal)| matches!(terminal.role, Role::Token));
        for (index, terminal) in tokens {
            let mut own = pairs.iter().filter(|(own, _)| terminal.is_called(own));
            let paired = own.find_map(|(_, partner)| other.terminals.iter().find(|other| other.is_called(partner)));
            let word = terminal.literal().map(str::to_owned);
            let namesake = word
                .as_ref()
                .filter(|word| is_open && other.terminals.iter().all(|other| other.literal() != Some(word)))
                .and_then(|word| {
                    let mut tokens = other.terminals.iter().filter(|other| matches!(other.role, Role::Token));
                    tokens.find(|token| token.name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(word)))
                });
            if let Some(partner) = paired.or(namesake) {
                let first = *adopters.entry(partner.spelling()).or_insert(TerminalId(index));
                terminal.name = terminal.name.take().or(word);
                if first == TerminalId(index) {
                    terminal.definition = partner.definition.clone();
                } else {
                    terminal.definition = Definition::External;
                    merged.insert(TerminalId(index), first);
                }
            }
        }
        self.productions.iter_mut().for_each(|production| replace_terminals(&mut production.body, &merged));
        !adopters.is_empty()
    }

    /// In those notations, skips what a grammar in Cocol does, where no token is in the way. Tells whether that is more.
    pub fn adopt_layout(&mut self, other: &Grammar) -> bool {
        if self.notation == Notation::Cocol || other.notation != Notation::Cocol {
            return false;
        }
        let rules = self.terminals.iter().flat_map(|terminal| terminal.rules(self.ignore_case));
        let more =
            rules.fold(other.ignored.clone().minus(&self.ignored), |more, rule| more.minus(&rule.pattern.first()));
        self.ignored = self.ignored.clone().union(&more);
        let is_free =
            |open: &str| self.terminals.iter().filter_map(Terminal::literal).all(|text| !text.starts_with(open));
        let takes_comments = self.comments.is_empty() && other.comments.iter().all(|comment| is_free(&comment.open));
        if takes_comments {
            self.comments =
                other.comments.iter().map(|comment| Comment { span: Span::default(), ..comment.clone() }).collect();
        }
        !more.is_empty() || takes_comments && !self.comments.is_empty()
    }

    fn classes(&self) -> impl Iterator<Item = &Terminal> {
        self.terminals
            .iter()
            .filter(|terminal| matches!((&terminal.role, &terminal.definition), (Role::Token, Definition::Class(_))))
    }

    /// Its literals that `other` does not have.
    pub fn literals_not_in<'g>(&'g self, other: &'g Grammar) -> impl Iterator<Item = &'g str> {
        let is_shared = |text: &str| other.terminals.iter().any(|terminal| terminal.is_called(text));
        let tokens = self.terminals.iter().filter(|terminal| matches!(terminal.role, Role::Token));
        tokens.filter_map(Terminal::literal).filter(move |text| !is_shared(text))
    }

    /// A token that `model` does not know, and one of `model` that it may stand for, beyond the `given` pairs.
    pub fn unpaired(&self, model: &Grammar, given: &[(String, String)]) -> Option<(String, String)> {
        self.unpaired_word(model, given).or_else(|| {
            let own = Vec::from_iter(self.literals_not_in(model).take(2));
            let others = Vec::from_iter(model.literals_not_in(self).take(2));
            let is_sign = |text: &str| !text.contains(char::is_alphanumeric);
            match (&own[..], &others[..]) {
                (&[own], &[other]) if is_sign(own) || is_sign(other) => Some((own.into(), other.into())),
                _ => None,
            }
        })
    }

    /// A word that `model` does not know, and a token class of `model` that this grammar does not name.
    fn unpaired_word(&self, model: &Grammar, given: &[(String, String)]) -> Option<(String, String)> {
        let knows = |grammar: &Grammar, word: &str| {
            grammar
                .terminals
                .iter()
                .any(|own| own.is_called(word) || own.name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(word)))
        };
        let is_paired = |name: &str| given.iter().any(|(own, partner)| partner == name && knows(self, own));
        let names = model.classes().filter_map(|class| class.name.as_deref());
        let classes = Vec::from_iter(names.filter(|name| !knows(self, name) && !is_paired(name)));
        let words = self
            .terminals
            .iter()
            .filter_map(Terminal::literal)
            .filter(|word| word.starts_with(char::is_alphabetic) && !knows(model, word));
        let pairs =
            words.take(MOST_WORDS).flat_map(|word| classes.iter().take(MOST_WORDS).map(move |class| (word, *class)));
        let likeness = |(word, class): &(&str, &str)| strsim::jaro_winkler(&word.to_lowercase(), &class.to_lowercase());
        let (word, class) =
            pairs.filter(|_| self.notation != Notation::Cocol).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
        Some((word.into(), class.into()))
    }

    /// How many tokens only a scanner of the user's own can give.
    pub fn undefined_tokens(&self) -> usize {
        self.terminals.iter().filter(|token| token.lacks_definition()).count()
    }

    /// Stands in for a scanner of the user's own: each token that it would give matches its name, unless
    /// a literal does, and white space is skipped. Yacc's `error` is no such token, nor one whose name is not `wanted`.
    pub fn define_tokens_by_name(&mut self, wanted: impl Fn(&str) -> bool) {
        for index in 0..self.terminals.len() {
            let name = self.terminals[index].name.clone().unwrap_or_default();
            let is_taken = || {
                self.terminals.iter().any(|other| {
                    other
                        .literal()
                        .is_some_and(|text| text == name || self.ignore_case && text.eq_ignore_ascii_case(&name))
                })
            };
            if self.terminals[index].lacks_definition()
                && self.notation == Notation::Cocol
                && !is_taken()
                && wanted(&name)
            {
                self.terminals[index].definition = Definition::Literal(name);
                for c in ['\t', '\r', '\n']
                    .into_iter()
                    .filter(|&c| !self.terminals.iter().any(|terminal| terminal.can_start_with(c)))
                {
                    self.ignored = CharSet::range(c, c).union(&self.ignored);
                }
            }
        }
    }
}

fn replace_terminals(choice: &mut Choice, replacements: &HashMap<TerminalId, TerminalId>) {
    let replace = |id: &mut TerminalId| *id = replacements.get(id).copied().unwrap_or(*id);
    for item in choice.alternatives.iter_mut().flat_map(|sequence| &mut sequence.items) {
        match &mut item.kind {
            ItemKind::Terminal { id, .. } => replace(id),
            ItemKind::Condition(condition) => {
                condition.beginnings.iter_mut().flatten().filter_map(|token| token.kind.as_mut()).for_each(replace);
            }
            ItemKind::Nested(_, inner) => replace_terminals(inner, replacements),
            _ => {}
        }
    }
}
