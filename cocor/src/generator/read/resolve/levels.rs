//! Resolves the `PRECEDENCE` section.

use std::collections::HashMap;

use cocor_runtime::Diagnostic;

use super::Resolver;
use super::unknown_name::most_similar;
use crate::generator::grammar::{Fixity, Item, ItemKind, Level, TerminalId};
use crate::generator::limits;
use crate::generator::read::syntax::{Factor, FactorKind, LevelDecl, Spelled};

const WORDS: &str = "a level begins with `LEFT`, `RIGHT`, `NONASSOC`, `PREFIX` or `POSTFIX`";

fn fixity(word: &str) -> Option<Fixity> {
    Fixity::ALL.into_iter().find(|fixity| fixity.word() == word)
}

impl Resolver<'_> {
    /// The productions have declared their literals by now, so a level adds no token.
    pub(super) fn declare_levels(&mut self, levels: &[LevelDecl]) {
        if let Some(excess) = levels.get(limits::LEVELS) {
            let message = format!("this grammar has more than the limit of {} levels", limits::LEVELS);
            return self.error("limit", Diagnostic::error(excess.fixity.span, message));
        }
        let mut places = HashMap::new();
        for LevelDecl { fixity: word, tokens } in levels {
            let similar = most_similar(&word.text, Fixity::ALL.iter().map(|fixity| fixity.word()));
            if fixity(&word.text).is_none() || tokens.is_empty() {
                let error = match fixity(&word.text) {
                    Some(_) => Diagnostic::error(word.span, "this level has no tokens"),
                    None => Diagnostic::error(word.span, format!("there is no kind of level `{}`", word.text))
                        .with_help(similar.map_or(WORDS.into(), |similar| format!("did you mean `{similar}`?"))),
                };
                self.error("syntax", error);
            }
            let mut level = Level { fixity: similar.and_then(fixity).unwrap_or(Fixity::Left), tokens: Vec::new() };
            for (index, (token, is_literal)) in tokens.iter().enumerate() {
                if let Some(next) =
                    fixity(&token.text).filter(|_| !is_literal && !self.symbols.contains_key(&token.text))
                {
                    let end = index.checked_sub(1).map_or(word, |before| &tokens[before].0).span.end;
                    self.error(
                        "syntax",
                        Diagnostic::error(end..end, "a level must end with a period").with_label("add `.` here"),
                    );
                    self.grammar.levels.push(std::mem::replace(&mut level, Level { fixity: next, tokens: Vec::new() }));
                } else if let Some(id) = self.operator(token, *is_literal) {
                    let first = *places.entry((id, level.fixity == Fixity::Prefix)).or_insert(token.span);
                    if first == token.span {
                        level.tokens.push((id, token.span));
                        continue;
                    }
                    let error =
                        Diagnostic::error(token.span, format!("{} has two levels", self.grammar[id].spelling()));
                    let note = "a token can have one level as a `PREFIX`, and one other";
                    self.error("duplicate-level", error.with_related(first, "the first").with_note(note));
                }
            }
            self.grammar.levels.push(level);
        }
    }

    /// Gives `used`, which stands before the word `LEVEL`, the level of the token after that.
    pub(super) fn state_level(&mut self, word: &Spelled, token: &Factor, used: Option<&mut Item>) -> Option<()> {
        match used.map(|item| &mut item.kind) {
            Some(ItemKind::Call { level: level @ None, .. }) => *level = Some(self.token_after(word, token)?),
            Some(ItemKind::Unknown) => {}
            _ => {
                let error = Diagnostic::error(word.span, "`LEVEL` must come straight after the use of a production");
                self.error("syntax", error.with_help("to match the word itself, put it in quotes"));
                return None;
            }
        }
        Some(())
    }

    /// The token that `word` must have as its operand.
    pub(super) fn token_after(&mut self, word: &Spelled, operand: &Factor) -> Option<TerminalId> {
        let help = format!("to match the word itself, put it in quotes: \"{}\"", word.text);
        match &operand.kind {
            FactorKind::Literal(text) => self.literal(text, operand.span),
            FactorKind::Name(name, None) => self.named_token(name, &format!("`{}`", word.text), &help),
            _ => {
                let error = Diagnostic::error(word.span, format!("`{}` must come straight before a token", word.text));
                self.error("syntax", error.with_help(help));
                None
            }
        }
    }

    fn operator(&mut self, token: &Spelled, is_literal: bool) -> Option<TerminalId> {
        if is_literal {
            let id = self.literals.get(&self.literal_key(&token.text)).copied();
            let warning = Diagnostic::warning(token.span, "no production has this token, so its level has no effect");
            self.diagnostics.extend(id.is_none().then(|| warning.with_code("unused-level")));
            return id;
        }
        self.named_token(token, "a level", "list the tokens that it can begin with")
    }
}
