//! Checks the heads and uses of rules as they are written.
//!
//! Afterwards each `Arguments` follows the name of a rule and fits it, and each name of a rule has its `Arguments`.

use std::collections::HashSet;
use std::iter::Peekable;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::count;

use super::rules::{Rule, Rules};
use crate::generator::grammar::{Bracket, Span};
use crate::generator::read::mistakes;
use crate::generator::read::syntax::{Arguments, Expression, Factor, FactorKind, ProductionDecl, Spelled, Term};

const CODE: &str = "argument-mismatch";

const NO_RULE_AS_ARGUMENT: &str = "an argument is EBNF, so it cannot be a rule that still lacks its own arguments";

struct Checker<'a> {
    rules: &'a Rules<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    undefined: Vec<Spelled>,
    /// Those of the production in hand, and the ones that it has used.
    parameters: &'a [Spelled],
    used: HashSet<String>,
    /// The rule whose argument is in hand.
    receiver: Option<&'a Rule>,
    /// Each error for a rule's bare name in an argument, with the rule that receives it.
    passed_rules: Vec<(&'a Rule, Diagnostic)>,
    /// Whether a parameter has been given arguments.
    applies_parameter: bool,
}

/// Gives the undefined names in rules and in arguments.
pub fn check(productions: &mut [ProductionDecl], rules: &Rules, diagnostics: &mut Vec<Diagnostic>) -> Vec<Spelled> {
    let (mut undefined, mut passed_rules, mut applying) = (Vec::new(), Vec::new(), HashSet::new());
    for ProductionDecl { name, parameters, body, .. } in productions {
        if rules.is_damaged(name.span) {
            let factors = vec![Factor { kind: FactorKind::Mistake, span: name.span }];
            *body = vec![Term { factors, span: name.span }];
            continue;
        }
        let mut checker = Checker {
            rules,
            diagnostics,
            undefined: Vec::new(),
            parameters,
            used: HashSet::new(),
            receiver: None,
            passed_rules: Vec::new(),
            applies_parameter: false,
        };
        let known = checker.diagnostics.len();
        checker.expression(body);
        if checker.diagnostics.len() == known && checker.undefined.is_empty() {
            checker.head(name);
        }
        undefined.append(&mut checker.undefined);
        passed_rules.extend(checker.passed_rules.into_iter().map(|(receiver, error)| (receiver.index, error)));
        applying.extend(rules.get(&name.text).filter(|_| checker.applies_parameter).map(|rule| rule.index));
    }
    // A rule that applies its parameter and the use that passes it a rule are one mistake.
    diagnostics.extend(passed_rules.into_iter().filter(|(rule, _)| !applying.contains(rule)).map(|(_, error)| error));
    undefined
}

impl<'a> Checker<'a> {
    fn head(&mut self, rule: &Spelled) {
        let mut seen = HashSet::new();
        for Spelled { text, span } in self.parameters {
            if !seen.insert(text) {
                let error = Diagnostic::error(*span, format!("`{}` has two parameters `{text}`", rule.text));
                self.diagnostics.push(error.with_code(CODE).with_help("give each a name of its own"));
            } else if !self.used.contains(text) {
                let warning = Diagnostic::warning(*span, format!("`{}` never uses its parameter `{text}`", rule.text))
                    .with_help("use it, or remove it here and from each use; attributes are written in `< >`");
                self.diagnostics.push(warning.with_code("unused-parameter"));
            }
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        for term in expression {
            let mut factors = std::mem::take(&mut term.factors).into_iter().peekable();
            while let Some(mut factor) = factors.next() {
                let (is_sound, list) = match &mut factor.kind {
                    FactorKind::Name(name, attributes) => {
                        self.name(name, attributes.as_ref().map(|list| list.span), &mut factors)
                    }
                    FactorKind::Nested(_, inner) => {
                        self.expression(inner);
                        (true, None)
                    }
                    _ => (true, None),
                };
                term.factors.push(if is_sound { factor } else { Factor { kind: FactorKind::Mistake, ..factor } });
                term.factors.extend(list);
            }
        }
    }

    /// Tells whether `name` is soundly used. If it is a rule's, gives its arguments, which it takes from `rest`.
    fn name(
        &mut self,
        name: &Spelled,
        attributes: Option<Span>,
        rest: &mut Peekable<impl Iterator<Item = Factor>>,
    ) -> (bool, Option<Factor>) {
        let is_parameter = self.parameters.iter().any(|parameter| parameter.text == name.text);
        let rule = self.rules.get(&name.text).filter(|_| !is_parameter);
        let list = rest.next_if(|next| match next.kind {
            FactorKind::Nested(Bracket::Group, _) => rule.is_some(),
            _ => matches!(next.kind, FactorKind::Arguments(_)),
        });
        let list = list.map(|Factor { kind, span }| match kind {
            FactorKind::Arguments(arguments) => (arguments, span),
            FactorKind::Nested(_, only) => (Arguments { values: vec![only], ..Arguments::default() }, span),
            _ => unreachable!("no other factor is taken"),
        });
        self.used.extend(is_parameter.then(|| name.text.clone()));
        if let Some(rule) = rule {
            let list = self.use_of(rule, name, attributes, list);
            return (list.is_some(), list);
        }
        let is_known = is_parameter || self.rules.defines(&name.text) || self.rules.is_word(&name.text);
        if !is_known && (list.is_some() || self.receiver.is_some() || !self.parameters.is_empty()) {
            self.undefined.push(name.clone());
            return (false, None);
        }
        let Some((arguments, span)) = list else { return (true, None) };
        self.applies_parameter |= is_parameter;
        let error = self.needless(name, is_parameter, &arguments, span);
        self.diagnostics.extend(error);
        (false, None)
    }

    /// The arguments for `rule`, if they fit it.
    fn use_of(
        &mut self,
        rule: &'a Rule,
        name: &Spelled,
        attributes: Option<Span>,
        list: Option<(Arguments, Span)>,
    ) -> Option<Factor> {
        let error = |span: Span, what: String| {
            let head = rule.name.span;
            Diagnostic::error(span, format!("`{}` {what}", name.text))
                .with_code(CODE)
                .with_related(head, "defined here")
        };
        let wanted = count(rule.parameters.len(), "parameter");
        let Some((mut arguments, span)) = list else {
            let error = error(name.span, format!("has {wanted}, but is given no arguments"))
                .with_help(format!("write one for each, as in `{}`", rule.head()));
            match self.receiver {
                Some(receiver) => self.passed_rules.push((receiver, error.with_note(NO_RULE_AS_ARGUMENT))),
                None => self.diagnostics.push(error),
            }
            return None;
        };
        let outer = self.receiver.replace(rule);
        arguments.values.iter_mut().for_each(|value| self.expression(value));
        self.receiver = outer;
        let error = if let Some(attributes) = attributes {
            error(attributes, "takes its attributes after its arguments".into())
                .with_help(format!("write `{}<…>`", rule.head()))
        } else if arguments.values.len() != rule.parameters.len() {
            let given = count(arguments.values.len(), "argument");
            error(name.span.to(span), format!("has {wanted}, but is given {given}"))
                .with_help(format!("write `{}`; to match a comma, put it in quotes", rule.head()))
        } else {
            return Some(Factor { kind: FactorKind::Arguments(arguments), span });
        };
        self.diagnostics.push(error);
        None
    }

    /// The error for `arguments` after a name that takes none.
    fn needless(&self, name: &Spelled, is_parameter: bool, arguments: &Arguments, span: Span) -> Option<Diagnostic> {
        let (error, head) =
            (|what| Diagnostic::error(name.span, format!("`{}` {what}", name.text)), self.rules.plain(&name.text));
        if head.is_some_and(|head| self.rules.is_damaged(head)) {
            None
        } else if is_parameter {
            Some(error("is a parameter, so it takes no arguments").with_code(CODE).with_note(NO_RULE_AS_ARGUMENT))
        } else if let Some(head) = head.filter(|_| name.span.end == span.start) {
            let help =
                "a rule has them in its head, as in `List(Item, Separator) = …`; to match a comma, put it in quotes";
            Some(error("has no parameters").with_code(CODE).with_related(head, "defined here").with_help(help))
        } else if let Some(comma) = arguments.commas.first() {
            Some(mistakes::unexpected(",", comma.range()))
        } else {
            let list = arguments.attributes.as_ref()?;
            Some(mistakes::unexpected(&format!("<{}>", list.text), list.span.range()))
        }
    }
}
