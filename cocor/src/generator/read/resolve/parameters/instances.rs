//! Takes productions whose uses of rules have been checked, and makes the instances, breadth first.
//!
//! An argument is put in as if it were written there. It gets brackets only where it needs them, so that an operator,
//! a left operand or a `LOOKAHEAD` can come from an argument.

use cocor_runtime::Diagnostic;
use indexmap::IndexMap;

use super::endless::remove_uses;
use super::rules::{Rule, Rules, parameter};
use super::spelling::instance_name;
use crate::generator::grammar::{Bracket, Host, Instance, Span};
use crate::generator::limits;
use crate::generator::read::syntax::{Arguments, Expression, Factor, FactorKind, ProductionDecl, Spelled, Term};

/// So many names and literals of a use make the name of its method.
const MOST_WORDS: usize = 5;

/// A use, whose arguments have neither parameters nor uses in them.
#[derive(Clone)]
struct Use<'a> {
    rule: &'a Rule,
    arguments: Vec<Expression>,
    words: Vec<String>,
    used_at: Span,
}

struct Expander<'a> {
    rules: &'a Rules<'a>,
    /// By the names of their instances.
    uses: IndexMap<String, Use<'a>>,
    /// The number of factors that arguments and instances have taken so far.
    size: usize,
}

/// The error is that of a limit.
type Outcome<T> = Result<T, Box<Diagnostic>>;

/// The plain productions and the instances, in the order of the text.
pub fn expand(written: &[ProductionDecl], rules: &Rules) -> Outcome<Vec<ProductionDecl>> {
    let mut expander = Expander { rules, uses: IndexMap::new(), size: 0 };
    let mut made: Vec<Vec<ProductionDecl>> = Vec::new();
    for production in written {
        let body = production.parameters.is_empty().then(|| expander.expression(&production.body, None)).transpose()?;
        made.push(Vec::from_iter(body.map(|body| with_head(production, production.name.text.clone(), body))));
    }
    let mut done = 0;
    while let Some((name, own)) = expander.uses.get_index(done).map(|(name, own)| (name.clone(), own.clone())) {
        let (rule, siblings) = (&written[own.rule.index], &mut made[own.rule.index]);
        let body = expander.expression(&rule.body, Some(&own))?;
        let (size, depth) = extent(&body);
        expander.add_size(size, &own)?;
        if depth > limits::BRACKET_DEPTH {
            let error = Diagnostic::error(own.used_at, limits::too_deep());
            return Err(error.with_note("those of an argument add to those of its rule").into());
        }
        let names = own.arguments.iter().map(|argument| match &argument[..] {
            [Term { factors, .. }] => match &factors[..] {
                [Factor { kind: FactorKind::Name(name, _), .. }] => Some(name.text.clone()),
                _ => None,
            },
            _ => None,
        });
        let instance = Instance {
            rule: rule.name.text.clone(),
            index: siblings.len(),
            arguments: rule.parameters.iter().map(|parameter| parameter.text.clone()).zip(names).collect(),
            words: own.words,
            used_at: own.used_at,
        };
        siblings.push(ProductionDecl { instance: Some(instance), ..with_head(rule, name, body) });
        done += 1;
    }
    Ok(made.into_iter().flatten().collect())
}

/// What can still be checked past a limit: the plain productions, with a mistake for each use.
pub fn without_instances(mut productions: Vec<ProductionDecl>) -> Vec<ProductionDecl> {
    productions.retain(|production| production.parameters.is_empty());
    productions.iter_mut().for_each(|production| remove_uses(&mut production.body, &|_| true));
    productions
}

fn with_head(head: &ProductionDecl, name: String, body: Expression) -> ProductionDecl {
    let (attributes, presence, locals) = (head.attributes.clone(), head.presence, head.locals.clone());
    let name = Spelled { text: name, span: head.name.span };
    ProductionDecl { name, attributes, presence, locals, body, ..ProductionDecl::default() }
}

impl<'a> Expander<'a> {
    /// `expression` with the arguments of `within` for its parameters, and with instances for its uses.
    fn expression(&mut self, expression: &Expression, within: Option<&Use>) -> Outcome<Expression> {
        let mut terms = Vec::new();
        for term in expression {
            if let ([only @ Factor { kind: FactorKind::Name(_, None), .. }], Some(own)) = (&term.factors[..], within)
                && let Some(choice) = own.argument(only).filter(|argument| is_whole_alternatives(argument))
            {
                self.add_size(extent(choice).0, own)?;
                terms.extend(choice.iter().cloned());
            } else {
                terms.push(Term { factors: self.factors(&term.factors, within)?, span: term.span });
            }
        }
        Ok(terms)
    }

    fn factors(&mut self, written: &[Factor], within: Option<&Use>) -> Outcome<Vec<Factor>> {
        let (mut factors, mut rest) = (Vec::new(), written.iter().peekable());
        while let Some(factor) = rest.next() {
            if let Some((own, argument)) = within.and_then(|own| Some((own, own.argument(factor)?))) {
                self.add_size(extent(argument).0, own)?;
                let mut argument = argument.clone();
                if rest.next_if(|next| matches!(next.kind, FactorKind::Hide)).is_some() {
                    self.hide(&mut argument, factor.span);
                }
                self.put_in(argument, factor, &mut factors);
                continue;
            }
            let kind = match (&factor.kind, rest.peek().map(|next| (&next.kind, next.span))) {
                (FactorKind::Name(name, _), Some((FactorKind::Arguments(list), span))) => {
                    rest.next();
                    self.instance(name, list, span, within)?
                }
                (FactorKind::Nested(bracket, inner), _) => {
                    FactorKind::Nested(*bracket, self.expression(inner, within)?)
                }
                (kind, _) => kind.clone(),
            };
            factors.push(Factor { kind, span: factor.span });
        }
        Ok(factors)
    }

    /// Appends `argument` to `factors`, in the place of `parameter`.
    fn put_in(&self, mut argument: Expression, parameter: &Factor, factors: &mut Vec<Factor>) {
        let is_operand = factors.last().is_some_and(|last| self.rules.takes_operand(last));
        if is_operand {
            unhide(&mut argument);
        }
        let is_marked = matches!(factors.last().map(|last| &last.kind), Some(FactorKind::Label(_) | FactorKind::Weak));
        let attributes = if let FactorKind::Name(_, attributes) = &parameter.kind { attributes.clone() } else { None };
        let span = parameter.span;
        if let Some(symbol) = single_symbol(&mut argument) {
            symbol[0].span = span;
            if let FactorKind::Name(name, own) = &mut symbol[0].kind {
                // Of the parameter's name alone, as that of any other name is.
                name.span = if let FactorKind::Name(parameter, _) = &parameter.kind { parameter.span } else { span };
                if own.is_none() {
                    *own = attributes;
                    return factors.append(symbol);
                }
            }
            if attributes.is_none() {
                return factors.append(symbol);
            }
        }
        match (attributes, is_operand || is_marked || is_whole_alternatives(&argument)) {
            (Some(list), _) => factors.push(Factor { kind: misplaced(list), span }),
            (None, true) => factors.push(Factor { kind: FactorKind::Nested(Bracket::Group, argument), span }),
            (None, false) => factors.extend(argument.into_iter().flat_map(|only| only.factors)),
        }
    }

    /// Puts `^` after each symbol that `argument` consumes.
    fn hide(&self, argument: &mut Expression, span: Span) {
        for term in argument {
            let mut is_operand = false;
            for mut factor in std::mem::take(&mut term.factors) {
                let is_symbol = match &mut factor.kind {
                    _ if is_operand => false,
                    FactorKind::Name(name, _) => !self.rules.is_word(&name.text),
                    FactorKind::Nested(_, inner) => {
                        self.hide(inner, span);
                        false
                    }
                    kind => matches!(kind, FactorKind::Literal(_) | FactorKind::Any),
                };
                is_operand = self.rules.takes_operand(&factor);
                term.factors.push(factor);
                term.factors.extend(is_symbol.then_some(Factor { kind: FactorKind::Hide, span }));
            }
        }
    }

    /// The use of the instance that `name` and its `list` of arguments stand for.
    fn instance(&mut self, name: &Spelled, list: &Arguments, span: Span, within: Option<&Use>) -> Outcome<FactorKind> {
        let Some(rule) = self.rules.get(&name.text) else { return Ok(FactorKind::Mistake) };
        let arguments = list.values.iter().map(|value| self.expression(value, within)).collect::<Outcome<Vec<_>>>()?;
        let text = instance_name(&name.text, &arguments);
        if !self.uses.contains_key(&text) {
            let (own, mut words) = (name.span.to(span), vec![name.text.clone()]);
            let used_at = within.map_or(own, |outer| outer.used_at);
            let excess =
                |what: String| Err(Diagnostic::error(used_at, what).with_label("this use goes past it").into());
            if self.uses.len() == limits::INSTANCES {
                return excess(format!("rules would have more than the limit of {} instances", limits::INSTANCES));
            }
            if text.len() > limits::USE_BYTES {
                let limit = limits::USE_BYTES;
                return excess(format!(
                    "written out, a use of `{}` is longer than the limit of {limit} bytes",
                    name.text
                ));
            }
            arguments.iter().for_each(|argument| self.add_words(argument, &mut words));
            words.truncate(MOST_WORDS);
            self.uses.insert(text.clone(), Use { rule, arguments, words, used_at });
        }
        Ok(FactorKind::Name(Spelled { text, span: name.span }, list.attributes.clone()))
    }

    fn add_words(&self, expression: &Expression, words: &mut Vec<String>) {
        for factor in expression.iter().flat_map(|term| &term.factors) {
            match &factor.kind {
                FactorKind::Name(name, _) => match self.uses.get(&name.text) {
                    Some(inner) => words.extend(inner.words.iter().cloned()),
                    None => words.push(name.text.clone()),
                },
                FactorKind::Literal(text) => words.push(text.clone()),
                FactorKind::Nested(_, inner) => self.add_words(inner, words),
                _ => {}
            }
        }
    }

    fn add_size(&mut self, size: usize, cause: &Use) -> Outcome<()> {
        self.size += size;
        if self.size <= limits::INSTANCE_NODES {
            return Ok(());
        }
        let limit = limits::INSTANCE_NODES;
        let message = format!("written out, the instances would have more than the limit of {limit} symbols");
        Err(Diagnostic::error(cause.used_at, message).with_label("this use goes past it").into())
    }
}

impl Use<'_> {
    /// What `factor` stands for, if it is a parameter.
    fn argument(&self, factor: &Factor) -> Option<&Expression> {
        parameter(factor, &self.rule.parameters).map(|index| &self.arguments[index])
    }
}

/// Whether `argument` has several alternatives or a `#Name`, so that nothing can be joined to it.
fn is_whole_alternatives(argument: &Expression) -> bool {
    argument.len() > 1
        || argument.iter().flat_map(|term| &term.factors).any(|factor| matches!(factor.kind, FactorKind::Tag(_)))
}

/// The factors of an argument that has only one, perhaps with `^`.
fn single_symbol(argument: &mut Expression) -> Option<&mut Vec<Factor>> {
    let [Term { factors, .. }] = &mut argument[..] else { return None };
    let (_, rest) = factors.split_first()?;
    rest.iter().all(|factor| matches!(factor.kind, FactorKind::Hide)).then_some(factors)
}

/// Attributes that have no nonterminal to go to, which is reported when the instance is resolved.
fn misplaced(attributes: Host) -> FactorKind {
    FactorKind::Arguments(Arguments { attributes: Some(attributes), ..Arguments::default() })
}

fn unhide(argument: &mut Expression) {
    for term in argument {
        term.factors.retain(|factor| !matches!(factor.kind, FactorKind::Hide));
        for factor in &mut term.factors {
            if let FactorKind::Nested(_, inner) = &mut factor.kind {
                unhide(inner);
            }
        }
    }
}

/// The number of its alternatives and factors, and the depth of its brackets.
fn extent(expression: &Expression) -> (usize, usize) {
    let factors = expression.iter().flat_map(|term| &term.factors);
    factors.fold((expression.len(), 0), |(size, depth), factor| match &factor.kind {
        FactorKind::Nested(_, inner) => {
            let inside = extent(inner);
            (size + 1 + inside.0, depth.max(1 + inside.1))
        }
        _ => (size + 1, depth),
    })
}
