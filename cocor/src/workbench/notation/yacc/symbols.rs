//! The tokens of a Yacc file, as Bison tells them apart: by a name, by a character, or by a string, which may be the alias
//! of a name. Declarations may come after their uses, so nothing is looked up until the file is read.
//!
//! The scanner is not in such a file. A token matches its character or its alias, or else its name. No two match the same.

use std::collections::{HashMap, HashSet};

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;
use indexmap::IndexMap;

use crate::generator::grammar::Span;
use crate::generator::grammar::notation::Precedence;
use crate::generator::read::syntax::{Factor, Spelled};
use crate::workbench::notation::draft::{self, Draft, TokenName};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    Name(String),
    Character(String),
    String(String),
}

pub struct Alternative {
    pub symbols: Vec<(Symbol, Span)>,
    /// After `%prec`.
    pub stated: Option<Symbol>,
    /// Its place if it is empty.
    pub opener: Span,
}

#[derive(Default)]
pub struct Symbols {
    /// The names of tokens, each with its alias.
    pub tokens: HashMap<String, Option<String>>,
    /// What each string stands for.
    pub aliases: HashMap<String, Symbol>,
    /// The names with the number 0.
    pub ends: HashSet<String>,
    pub ranks: Vec<(Symbol, Precedence)>,
    /// After `%no-default-prec`, a rule has no precedence but that of its `%prec`.
    pub lacks_default: bool,
    /// Without a `%%` there is no place for declarations, and no difference between the two kinds of quotes.
    pub has_sections: bool,
}

pub type Rules = Vec<(Spelled, Vec<Alternative>)>;

impl Symbols {
    fn meaning(&self, symbol: &Symbol) -> Symbol {
        match symbol {
            Symbol::String(text) if !self.has_sections && !self.aliases.contains_key(text) => {
                Symbol::Character(text.clone())
            }
            Symbol::String(text) => self.aliases.get(text).unwrap_or(symbol).clone(),
            Symbol::Name(name) if name == "YYerror" => Symbol::Name("error".into()),
            _ => symbol.clone(),
        }
    }

    /// An undeclared `EOF` can only be meant so.
    fn is_end(&self, name: &str) -> bool {
        name == "YYEOF" || self.ends.contains(name) || name == "EOF" && !self.tokens.contains_key(name)
    }

    /// Adds the rules to `draft`, with their tokens and precedences.
    pub fn fill(&self, rules: Rules, draft: &mut Draft) {
        let defined: HashSet<String> = rules.iter().map(|(name, _)| name.text.clone()).collect();
        let is_token = |symbol: &Symbol| !matches!(symbol, Symbol::Name(name) if defined.contains(name));
        let mut used: IndexMap<Symbol, Span> = IndexMap::new();
        for (symbol, span) in rules.iter().flat_map(|(_, body)| body).flat_map(|alternative| &alternative.symbols) {
            used.entry(self.meaning(symbol)).or_insert(*span);
        }
        used.retain(|symbol, _| is_token(symbol));
        let names = self.declare(&used, &defined, draft);
        let ranks: HashMap<Symbol, Precedence> =
            self.ranks.iter().map(|(symbol, rank)| (self.meaning(symbol), *rank)).collect();
        draft.token_ranks =
            used.keys().filter_map(|symbol| Some((names.get(symbol)?.clone(), *ranks.get(symbol)?))).collect();

        let factor = |(symbol, span): &(Symbol, Span)| -> Factor {
            let symbol = self.meaning(symbol);
            match (names.get(&symbol), &symbol) {
                (Some(TokenName::Literal(text)), _) => draft::literal(text, *span),
                (Some(TokenName::Name(name)), _)
                | (None, Symbol::Name(name) | Symbol::Character(name) | Symbol::String(name)) => {
                    draft::name(name, *span)
                }
            }
        };
        for (name, body) in rules {
            let mut terms = Vec::new();
            for Alternative { symbols, stated, opener } in body {
                let term = draft::term(symbols.iter().map(factor).collect(), opener);
                let last = symbols.iter().rev().map(|(symbol, _)| self.meaning(symbol)).find(is_token);
                let deciding = stated.map(|symbol| self.meaning(&symbol)).or(last.filter(|_| !self.lacks_default));
                draft.alternative_ranks.extend(deciding.and_then(|token| Some((term.span.start, *ranks.get(&token)?))));
                terms.push(term);
            }
            draft.add_rule(name, terms);
        }
        draft.alternative_ranks.sort_keys();
    }

    /// What the rules of the draft call each token. A name that is no token and has no rule is left for an error.
    fn declare(
        &self,
        used: &IndexMap<Symbol, Span>,
        defined: &HashSet<String>,
        draft: &mut Draft,
    ) -> HashMap<Symbol, TokenName> {
        let (mut names, mut taken, mut clash) = (HashMap::new(), HashSet::new(), None);
        let mut order = Vec::from_iter(used);
        order.sort_by_key(|(symbol, _)| match symbol {
            Symbol::Character(_) => 0,
            Symbol::Name(name) if self.tokens.get(name).is_some_and(Option::is_some) => 1,
            Symbol::Name(_) => 2,
            Symbol::String(_) => 3,
        });
        for (symbol, &span) in order {
            let mut wishes = match symbol {
                Symbol::Name(name) if self.is_end(name) => {
                    names.insert(symbol.clone(), TokenName::Name("EOF".into()));
                    continue;
                }
                Symbol::Name(name) if name == "error" => {
                    draft.tokens.insert(name.clone(), (span, None));
                    names.insert(symbol.clone(), TokenName::Name(name.clone()));
                    continue;
                }
                Symbol::Name(name) => match self.tokens.get(name) {
                    Some(alias) => alias.iter().chain([name]).cloned().collect(),
                    None if !self.has_sections || !name.contains(char::is_lowercase) => vec![name.clone()],
                    None => continue,
                },
                Symbol::Character(text) => vec![text.clone()],
                Symbol::String(text) => vec![text.clone(), format!("\"{text}\"")],
            };
            // White space is skipped, so a token that begins with it could never be typed.
            if let Some(blank) = wishes.first_mut().filter(|text| text.is_empty() || text.starts_with(' ')) {
                *blank = format!("'{blank}'");
            }
            let longer = std::iter::successors(wishes.last().cloned(), |text| Some(format!("{text}_")));
            let text = wishes.iter().cloned().chain(longer).find(|text| !taken.contains(text)).unwrap_or_default();
            clash = clash.or((text != wishes[0]).then(|| (span, wishes[0].clone(), text.clone())));
            let name = match symbol {
                Symbol::Name(name) => {
                    let is_free = |own: &String| {
                        own != "EOF" && !defined.contains(own) && (own == name || !self.tokens.contains_key(own))
                    };
                    let own = std::iter::successors(Some(name.clone()), |own| Some(format!("{own}_"))).find(is_free);
                    let own = Spelled { text: own.unwrap_or_default(), span };
                    draft.add_token(&own, &text);
                    TokenName::Name(own.text)
                }
                _ => TokenName::Literal(text.clone()),
            };
            taken.insert(text);
            names.insert(symbol.clone(), name);
        }
        draft.tokens.sort_by(|_, (first, _), _, (second, _)| first.cmp(second));
        if let Some((span, wish, text)) = clash {
            let message =
                format!("in an input this token is written {}, since {} is another", quote(&text), quote(&wish));
            draft.warn(
                Diagnostic::warning(span, message)
                    .with_note("Bison keeps a name, a character and a string apart, whatever their texts"),
            );
        }
        names
    }
}
