//! Takes a grammar for another Coco/R, and gives the text of one whose host code is Rust.
//!
//! It edits the text in place. Plain attributes and resolvers over tokens are translated, and all other host code becomes a
//! comment where it stood.

mod attributes;
mod comments;
mod resolvers;
mod start_sets;

use std::collections::HashMap;

use crate::generator::grammar::{Grammar, Host, Span, quote_literal};
use crate::generator::read::generated::scanner::Kind;
use crate::generator::read::strings::Backslash;
use crate::generator::read::syntax::{Expression, FactorKind};
use crate::generator::read::{self, Parsed};
use attributes::{Head, Scope};
use resolvers::Translator;

/// It also settles how the grammar is read: as Rust's, whatever its comments hold.
const TRAILER: &str = "\n\nRUST\n\n// `struct State`, `impl Parser<'_>` and other items go here.\n";

/// How many things of one sort there are, and how many of them are Rust now.
#[derive(Clone, Copy, Default)]
pub struct Share {
    pub translated: usize,
    pub all: usize,
}

#[derive(Default)]
pub struct Port {
    pub text: String,
    pub actions: usize,
    pub attributes: Share,
    /// How many arguments have become `Default::default()`.
    pub placeholders: usize,
    pub resolvers: Share,
    /// Each resolver that has become a `LOOKAHEAD`.
    pub replaced: Vec<Replaced>,
}

pub struct Replaced {
    pub condition: Host,
    pub production: String,
    /// Whether it names an attribute of that production, and so does more than look ahead.
    pub reads_attribute: bool,
    /// In the new text.
    pub offset: usize,
}

struct Porter<'a> {
    text: &'a str,
    grammar: &'a Grammar,
    parsed: &'a Parsed<'a>,
    heads: HashMap<&'a str, Head>,
    translator: Translator<'a>,
    edits: Vec<(Span, String)>,
    port: Port,
}

/// `grammar` has been read from `text`. `old_parser` is the source that Coco/R generated from it, or empty.
pub fn port(text: &str, grammar: &Grammar, old_parser: &str) -> Option<Port> {
    let parsed = &read::parse(text).0?;
    let translator = Translator::new(grammar, start_sets::read(old_parser, grammar));
    let mut porter =
        Porter { text, grammar, parsed, heads: HashMap::new(), translator, edits: Vec::new(), port: Port::default() };
    porter.outside_productions();
    porter.heads();
    for production in &parsed.file.productions {
        let mut scope = Scope::new(porter.heads.get(&*production.name.text), grammar.language);
        porter.body(&production.body, &production.name.text, &mut scope);
        porter.port.placeholders += scope.placeholders;
    }
    Some(porter.finish())
}

/// Each use with attributes: the name, and its list.
fn uses<'a>(body: &'a Expression, found: &mut Vec<(&'a str, &'a Host)>) {
    for factor in body.iter().flat_map(|term| &term.factors) {
        match &factor.kind {
            FactorKind::Name(name, Some(list)) => found.push((&name.text, list)),
            FactorKind::Nested(_, inner) => uses(inner, found),
            _ => {}
        }
    }
}

impl<'a> Porter<'a> {
    /// The place of `code` with its brackets.
    fn around(&self, code: &Host) -> Span {
        let tokens = &self.parsed.tokens;
        let token = tokens.get(tokens.partition_point(|token| token.span().end <= code.span.start));
        token.map_or(code.span, |token| token.span().into())
    }

    /// All that is ported token by token, and the sections of host code.
    fn outside_productions(&mut self) {
        let Porter { text, grammar, parsed, .. } = *self;
        let with_sign = |span: Span| Span { start: span.start.saturating_sub(1), ..span };
        let pragmas = Vec::from_iter(grammar.directives.iter().map(|directive| with_sign(directive.span)));
        for code in [&parsed.file.header, &parsed.file.globals].into_iter().flatten() {
            self.edits.push((code.span, comments::section(text, code, grammar.language, &pragmas)));
        }
        for token in &parsed.tokens {
            let inside = || token.text().get(2..token.text().len().saturating_sub(2)).unwrap_or_default();
            let ported = match token.kind {
                Kind::Action if !inside().trim().is_empty() => {
                    self.port.actions += 1;
                    format!("(. {} .)", comments::inline(inside()))
                }
                Kind::String if parsed.backslash == Backslash::Plain && token.text().contains('\\') => {
                    quote_literal(&parsed.backslash.value(token.text()).0)
                }
                _ => continue,
            };
            self.edits.push((token.span().into(), ported));
        }
        let name_end = parsed.file.end_name.span.end;
        let period = parsed.tokens.iter().find(|token| token.kind == Kind::Dot && token.span().start >= name_end);
        let end = period.map_or(text.len(), |period| period.span().end);
        self.edits.push(((end..text.len()).into(), TRAILER.to_owned() + &comments::by_lines(text[end..].trim())));
    }

    fn heads(&mut self) {
        let Porter { text, grammar, parsed, .. } = *self;
        let mut all_uses = Vec::new();
        parsed.file.productions.iter().for_each(|production| uses(&production.body, &mut all_uses));
        for production in &parsed.file.productions {
            let (Some(list), name) = (&production.attributes, &*production.name.text) else { continue };
            let (whole, is_goal) = (self.around(list), grammar.goals().any(|goal| grammar[goal].name == name));
            let mut head = Head::new(&list.text, &text[whole.range()], grammar.language, is_goal);
            self.port.attributes.all += head.formals.len();
            // A comma that was misread makes the counts differ.
            let fits = |list: &Host| {
                (head.required..=head.formals.len()).contains(&attributes::actuals(&list.text, grammar.language).len())
            };
            if all_uses.iter().any(|(used, list)| *used == name && !fits(list)) {
                head.give_up(&text[whole.range()]);
            }
            self.port.attributes.translated += head.formals.iter().flatten().count();
            self.edits.push((whole, head.text.clone()));
            self.heads.insert(name, head);
        }
    }

    fn body(&mut self, body: &Expression, production: &str, scope: &mut Scope) {
        for term in body {
            let outer = scope.variables.len();
            for factor in &term.factors {
                match &factor.kind {
                    FactorKind::Name(name, Some(list)) => {
                        let whole = self.around(list);
                        self.edits.push((
                            whole,
                            scope.port(&list.text, &self.text[whole.range()], self.heads.get(&*name.text)),
                        ));
                    }
                    FactorKind::Resolver(condition) if condition.text.trim() != "true" => {
                        self.resolver(condition, production)
                    }
                    FactorKind::Nested(_, inner) => self.body(inner, production, scope),
                    _ => {}
                }
            }
            scope.variables.truncate(outer);
        }
    }

    fn resolver(&mut self, condition: &Host, production: &str) {
        let (whole, translation) = (self.around(condition), self.translator.translate(&condition.text));
        self.port.resolvers.all += 1;
        let ported = match translation {
            Some(rust) => {
                self.port.resolvers.translated += 1;
                format!("IF ({rust})")
            }
            None => {
                let productions = self.parsed.file.productions.iter();
                let list =
                    productions.filter(|own| own.name.text == production).find_map(|own| own.attributes.as_ref());
                let names = list.map(|list| attributes::names(&list.text, self.grammar.language)).unwrap_or_default();
                let mut words = condition.text.split(|c: char| !c.is_alphanumeric() && c != '_');
                self.port.replaced.push(Replaced {
                    reads_attribute: words.any(|word| names.contains(&word)),
                    condition: condition.clone(),
                    production: production.into(),
                    offset: whole.start,
                });
                "LOOKAHEAD".into()
            }
        };
        self.edits.push((whole, format!("{ported} {}", comments::inline(&self.text[whole.range()]))));
    }

    fn finish(self) -> Port {
        let Porter { text, mut edits, mut port, .. } = self;
        edits.sort_by_key(|&(span, _)| span);
        let (mut done, mut new_offsets) = (0, HashMap::new());
        for (span, ported) in edits {
            port.text += &text[done..span.start];
            new_offsets.insert(span.start, port.text.len());
            port.text += if port.text.ends_with(' ') { ported.trim_start_matches(' ') } else { &ported };
            done = span.end;
        }
        port.replaced.iter_mut().for_each(|replaced| replaced.offset = new_offsets[&replaced.offset]);
        port
    }
}
