//! Resolves the productions.

use cocor_runtime::Diagnostic;

use super::conditions::Bodies;
use super::{Resolver, Symbol, operator_rules};
use crate::generator::grammar::{
    self, AnyId, Bracket, Choice, Host, Item, ItemKind, NonterminalId, Production, Sequence, Span, TerminalId,
};
use crate::generator::read::syntax::{
    Expression, Factor, FactorKind, ProductionDecl, Spelled, Term, WORDS_WITH_OPERAND,
};

impl Resolver<'_> {
    /// If there are levels, `named` has the names that other sections use.
    pub(super) fn declare_productions(&mut self, productions: Vec<ProductionDecl>, named: Option<&[&Spelled]>) {
        let (mut productions, undefined) = self.expand_rules(productions);
        if let Some(named) = named {
            productions = operator_rules::move_in(productions, named);
        }
        let mut bodies = Vec::new();
        for ProductionDecl { name, attributes, presence, locals, body, instance, .. } in productions {
            let id = NonterminalId(self.grammar.productions.len());
            if self.declare(&name, Symbol::Nonterminal(id)) {
                let body = Choice { alternatives: vec![unknown(name.span)] };
                self.grammar.productions.push(Production {
                    name: name.text.clone(),
                    presence,
                    phrases: [None, None],
                    span: name.span,
                    attributes,
                    locals,
                    body,
                    instance,
                });
            }
            bodies.push((name, body));
        }
        for (id, pragma) in self.grammar.terminals().filter(|(_, terminal)| terminal.is_pragma()) {
            self.symbols.entry(pragma.spelling()).or_insert((Symbol::Terminal(id), pragma.span));
        }
        undefined.iter().for_each(|name| self.unknown_in_production(name));
        let written = Bodies::from_iter(bodies.iter().map(|(name, body)| (name.text.clone(), body.clone())));
        for (name, body) in
            bodies.into_iter().filter(|(name, _)| !self.damage.covers(name.span.start)).collect::<Vec<_>>()
        {
            let (symbol, span) = self.symbols[&name.text];
            self.owner = if let Symbol::Nonterminal(id) = symbol { Some(id) } else { None };
            let earlier_diagnostics = self.diagnostics.len();
            let body = self.choice(body, &written);
            if let Some(id) = self.owner {
                self.relate_to_use(id, earlier_diagnostics);
                let alternatives = &mut self.grammar.productions[id.0].body.alternatives;
                // What a second definition adds is not analysed, but must count as a way out.
                match span == name.span {
                    true => *alternatives = body.alternatives,
                    false => alternatives.push(unknown(name.span)),
                }
            }
        }
        self.check_label_count();
    }

    fn choice(&mut self, expression: Expression, bodies: &Bodies) -> Choice {
        Choice { alternatives: expression.into_iter().map(|term| self.sequence(term, bodies)).collect() }
    }

    fn sequence(&mut self, mut term: Term, bodies: &Bodies) -> Sequence {
        let name = self.alternative_name(&mut term);
        let mut sequence = Sequence { resolver: None, items: Vec::new(), name, span: term.span };
        let (mut factors, mut label) = (term.factors.into_iter().enumerate().peekable(), None);
        while let Some((index, factor)) = factors.next() {
            let (waiting, count) = (label.take(), sequence.items.len());
            match factor.kind {
                FactorKind::Label(name) => label = Some((name, factor.span)),
                FactorKind::Resolver(condition) => {
                    self.resolver(grammar::Resolver::Condition(condition), factor.span, index, &mut sequence)
                }
                FactorKind::Name(name, None) if name.text == "LOOKAHEAD" && !self.symbols.contains_key(&name.text) => {
                    self.resolver(grammar::Resolver::Lookahead(name.span), factor.span, index, &mut sequence)
                }
                FactorKind::Name(name, None) if name.text == "PREFER" && !self.symbols.contains_key(&name.text) => {
                    self.resolver(grammar::Resolver::Prefer(name.span), factor.span, index, &mut sequence)
                }
                FactorKind::Name(ref word, None)
                    if WORDS_WITH_OPERAND.iter().any(|own| self.is_word(&factor, own)) && factors.peek().is_some() =>
                {
                    let operand = factors.next().map(|(_, operand)| operand);
                    operand.into_iter().for_each(|operand| self.word(word, &operand, &mut sequence, bodies));
                }
                FactorKind::Weak => {
                    let mut item = factors.next().map(|(_, factor)| self.item(factor, bodies));
                    match item.as_mut().map(|item| &mut item.kind) {
                        Some(ItemKind::Terminal { is_weak, .. }) => *is_weak = true,
                        Some(ItemKind::Unknown) => {}
                        _ => self.misplaced_weak(factor.span),
                    }
                    sequence.items.extend(item);
                }
                FactorKind::Hide => match sequence.items.last_mut().map(|item| &mut item.kind) {
                    Some(ItemKind::Terminal { is_hidden, .. }) => *is_hidden = true,
                    Some(ItemKind::Unknown) => {}
                    _ => {
                        let error = Diagnostic::error(factor.span, "here `^` must come straight after a terminal");
                        let help = "a nonterminal is marked in its production, as `Name^ = …`; to match the sign itself, write \"^\"";
                        self.error("syntax", error.with_help(help));
                    }
                },
                FactorKind::Nested(Bracket::Group, _) => {
                    self.diagnostics.extend(taken_for_arguments(sequence.resolver.as_ref(), factor.span));
                    sequence.items.push(self.item(factor, bodies));
                }
                _ => sequence.items.push(self.item(factor, bodies)),
            }
            waiting.into_iter().for_each(|(name, span)| self.label(name, span, sequence.items.get_mut(count)));
        }
        label.into_iter().for_each(|(name, span)| self.label(name, span, None));
        sequence
    }

    /// Adds to `sequence` what one of the `WORDS_WITH_OPERAND` says.
    fn word(&mut self, word: &Spelled, operand: &Factor, sequence: &mut Sequence, bodies: &Bodies) {
        let kind = match word.text.as_str() {
            "LEVEL" if self.state_level(word, operand, sequence.items.last_mut()).is_some() => return,
            "LEVEL" => None,
            "KEYWORDS" => self.keywords(word, operand),
            _ => self.condition(word, operand, bodies),
        };
        sequence.items.push(Item {
            kind: kind.unwrap_or(ItemKind::Unknown),
            label: None,
            span: word.span.to(operand.span),
        });
    }

    fn keywords(&mut self, word: &Spelled, operand: &Factor) -> Option<ItemKind> {
        let class = self.token_after(word, operand)?;
        let any = self.new_any();
        self.grammar.keyword_sets.push((any, class));
        Some(ItemKind::Any(any))
    }

    fn new_any(&mut self) -> AnyId {
        self.grammar.any_count += 1;
        AnyId(self.grammar.any_count - 1)
    }

    /// `index` is that of the factor in its alternative.
    fn resolver(&mut self, resolver: grammar::Resolver, span: Span, index: usize, sequence: &mut Sequence) {
        if index == 0 {
            return sequence.resolver = Some(resolver);
        }
        let warning = Diagnostic::warning(span, format!("this {} is never evaluated", resolver.noun())).with_help(
            format!("a {} must come first in an alternative, `[ ]` or `{{ }}`, before any action", resolver.noun()),
        );
        self.diagnostics.push(warning.with_code("misplaced-resolver"));
    }

    fn misplaced_weak(&mut self, span: Span) {
        let error = Diagnostic::error(span, "`WEAK` must come straight before a terminal");
        self.error("syntax", error.with_note("it marks a token that is often left out, such as \";\""));
    }

    fn item(&mut self, Factor { kind, mut span }: Factor, bodies: &Bodies) -> Item {
        let kind = match kind {
            FactorKind::Name(name, attributes) => {
                span = name.span;
                self.symbol(&name, attributes)
            }
            FactorKind::Literal(text) => self.literal(&text, span).and_then(|id| self.terminal(id, span)),
            FactorKind::Any => Some(ItemKind::Any(self.new_any())),
            FactorKind::Sync => Some(ItemKind::Sync),
            FactorKind::Action(code) => Some(ItemKind::Action(code)),
            FactorKind::Nested(bracket, inner) => Some(ItemKind::Nested(bracket, self.choice(inner, bodies))),
            FactorKind::Arguments(_) => {
                self.misplaced_attributes(span);
                None
            }
            FactorKind::CharCode(_) | FactorKind::Context(_) | FactorKind::Count(_) => {
                let error = Diagnostic::error(span, "this describes characters, but a production is made of tokens");
                self.error(
                    "syntax",
                    error.with_help("declare a token for it in TOKENS, and use the token's name here"),
                );
                None
            }
            FactorKind::Weak | FactorKind::Hide | FactorKind::Resolver(_) | FactorKind::Label(_) => {
                self.misplaced_weak(span);
                None
            }
            FactorKind::Tag(_) => {
                self.misplaced_name(span);
                None
            }
            FactorKind::Mistake => None,
        };
        Item { kind: kind.unwrap_or(ItemKind::Unknown), label: None, span }
    }

    pub(super) fn terminal(&mut self, id: TerminalId, span: Span) -> Option<ItemKind> {
        let terminal = &self.grammar[id];
        if terminal.is_pragma() {
            let error =
                Diagnostic::error(span, format!("the pragma `{}` cannot be part of a production", terminal.spelling()))
                    .with_related(terminal.span, "declared here")
                    .with_help(
                        "a pragma may come anywhere, so productions never see it: move it to TOKENS to use it here",
                    );
            self.error("pragma-in-production", error);
            return None;
        }
        Some(ItemKind::Terminal { id, is_weak: false, is_hidden: false })
    }

    fn symbol(&mut self, name: &Spelled, attributes: Option<Host>) -> Option<ItemKind> {
        let Some(&(symbol, defined_at)) = self.symbols.get(&name.text) else {
            self.unknown_in_production(name);
            return None;
        };
        let is_filled = |list: &Option<Host>| list.as_ref().is_some_and(|list| !list.text.trim().is_empty());
        let mismatch = |message: &str| Diagnostic::error(name.span, format!("`{}` {message}", name.text));
        match symbol {
            Symbol::Terminal(id) => {
                if is_filled(&attributes) {
                    let help = "read its text in an action after it, with `self.text()`";
                    self.error("attribute-mismatch", mismatch("is a token, so it takes no attributes").with_help(help));
                }
                self.terminal(id, name.span)
            }
            Symbol::Nonterminal(id) => {
                let formal = &self.grammar[id].attributes;
                let error = match formal {
                    _ if is_filled(formal) == is_filled(&attributes) || self.damage.covers(defined_at.start) => None,
                    Some(list) if is_filled(formal) => Some(
                        mismatch("is used without its attributes").with_related(list.span, "it is defined with these"),
                    ),
                    _ => Some(mismatch("takes no attributes").with_related(defined_at, "it is defined without any")),
                };
                self.diagnostics.extend(error.map(|error| error.with_code("attribute-mismatch")));
                Some(ItemKind::Call { id, attributes, level: None })
            }
        }
    }
}

fn unknown(span: Span) -> Sequence {
    Sequence { resolver: None, items: vec![Item { kind: ItemKind::Unknown, label: None, span }], name: None, span }
}

/// The warning for a group that touches the `LOOKAHEAD` or `PREFER` before it.
fn taken_for_arguments(resolver: Option<&grammar::Resolver>, group: Span) -> Option<Diagnostic> {
    let resolver = resolver.filter(|resolver| resolver.looks_ahead() && resolver.span().end == group.start)?;
    let message = format!("{} takes no arguments, so this is a group that the parser consumes", resolver.noun());
    let help = "remove it, as cocor finds out what to look for; if it is meant as a group, put a space before it";
    Some(Diagnostic::warning(group, message).with_code("misplaced-resolver").with_help(help))
}
