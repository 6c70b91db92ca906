//! Lets an operator have a rule of its own: `E = Sum | name. Sum = E "+" E.` becomes `E = E "+" E #Sum | name.`
//!
//! That needs a rule which is one whole alternative of `E`, is used nowhere else, and has the attributes of `E`.

use std::collections::{HashMap, HashSet};

use crate::generator::grammar::{Host, Presence};
use crate::generator::limits;
use crate::generator::read::syntax::{Expression, Factor, FactorKind, ProductionDecl, Spelled, Term};

/// `named` are the names that other sections use.
pub(super) fn move_in(mut productions: Vec<ProductionDecl>, named: &[&Spelled]) -> Vec<ProductionDecl> {
    let mut uses = HashMap::<String, usize>::new();
    productions.iter().for_each(|production| count_names(&production.body, &mut uses));
    productions.iter().for_each(|production| *uses.entry(production.name.text.clone()).or_default() += 1);
    let shared = |production: &&ProductionDecl| {
        uses[&production.name.text] != 2 || named.iter().any(|name| name.text == node_name(production))
    };
    // The instances of a rule go together, or stay together.
    let staying = HashSet::<&str>::from_iter(productions.iter().filter(shared).map(node_name));
    let movable = productions.iter().filter(|production| !staying.contains(node_name(production)));
    let rules = HashMap::from_iter(movable.map(|production| (&*production.name.text, production)));

    let (mut bodies, mut moved) = (Vec::new(), HashSet::new());
    for (index, owner) in productions.iter().enumerate() {
        let mut mover = Mover { rules: &rules, owner, takes_any_prefix: false, moved: Vec::new() };
        let mut body = mover.alternatives(&owner.body, 0);
        // A prefix form in a rule of its own is valid as it stands, so it moves only with a `LEVEL` or with an operator.
        if !mover.moved.is_empty() && body.iter().any(|term| mover.is_infix(term)) {
            (mover.takes_any_prefix, mover.moved) = (true, Vec::new());
            body = mover.alternatives(&owner.body, 0);
        }
        if !mover.moved.is_empty() {
            bodies.push((index, body));
            moved.extend(mover.moved);
        }
    }
    let is_moved = |production: &ProductionDecl| moved.contains(&production.name.text);
    let gone = HashSet::<&str>::from_iter(productions.iter().filter(|own| is_moved(own)).map(node_name));
    if productions.iter().all(|production| is_moved(production) == gone.contains(node_name(production))) {
        bodies.into_iter().for_each(|(index, body)| productions[index].body = body);
        productions.retain(|production| !is_moved(production));
    }
    productions
}

fn node_name(production: &ProductionDecl) -> &str {
    production.instance.as_ref().map_or(&production.name.text, |instance| &instance.rule)
}

fn count_names(expression: &Expression, uses: &mut HashMap<String, usize>) {
    for factor in expression.iter().flat_map(|term| &term.factors) {
        match &factor.kind {
            FactorKind::Name(name, _) => *uses.entry(name.text.clone()).or_default() += 1,
            FactorKind::Nested(_, inner) => count_names(inner, uses),
            _ => {}
        }
    }
}

fn is_name(factor: &Factor, wanted: &str) -> bool {
    matches!(&factor.kind, FactorKind::Name(name, _) if name.text == wanted)
}

fn is_resolver(factor: &Factor) -> bool {
    matches!(factor.kind, FactorKind::Resolver(_)) || is_name(factor, "LOOKAHEAD") || is_name(factor, "PREFER")
}

fn is_tag(factor: &Factor) -> bool {
    matches!(factor.kind, FactorKind::Tag(_))
}

/// Those that match text or say how.
fn symbols(term: &Term) -> Vec<&Factor> {
    let is_aside =
        |factor: &Factor| matches!(factor.kind, FactorKind::Action(_) | FactorKind::Label(_) | FactorKind::Tag(_));
    term.factors.iter().filter(|factor| !is_aside(factor) && !is_resolver(factor)).collect()
}

fn squeezed(list: Option<&Host>) -> String {
    list.map(|list| list.text.split_whitespace().collect()).unwrap_or_default()
}

struct Mover<'a> {
    /// Those that are used once.
    rules: &'a HashMap<&'a str, &'a ProductionDecl>,
    owner: &'a ProductionDecl,
    takes_any_prefix: bool,
    moved: Vec<String>,
}

impl<'a> Mover<'a> {
    fn is_infix(&self, term: &Term) -> bool {
        symbols(term).first().is_some_and(|first| is_name(first, &self.owner.name.text))
    }

    fn is_operator(&self, term: &Term) -> bool {
        let is_own = |factor| is_name(factor, &self.owner.name.text);
        self.is_infix(term)
            || matches!(symbols(term)[..], [.., operand, word, _] if is_own(operand) && is_name(word, "LEVEL"))
            || self.takes_any_prefix && symbols(term).last().is_some_and(|last| is_own(last))
    }

    /// `terms`, with the alternatives of each operator's rule in the place of its use.
    fn alternatives(&mut self, terms: &Expression, depth: usize) -> Expression {
        let mut all = Vec::new();
        for term in terms {
            let Some(rule) = self.sole_use(term).filter(|_| depth < limits::BRACKET_DEPTH) else {
                all.push(term.clone());
                continue;
            };
            let inner = self.alternatives(&rule.body, depth + 1);
            if !inner.iter().any(|term| self.is_operator(term)) {
                all.push(term.clone());
                continue;
            }
            self.moved.push(rule.name.text.clone());
            let own_name = Factor { kind: FactorKind::Tag(node_name(rule).into()), span: rule.name.span };
            let name = term
                .factors
                .iter()
                .find(|factor| is_tag(factor))
                .or((rule.presence != Presence::Never).then_some(&own_name));
            for mut moved in inner {
                let resolver = term.factors.iter().find(|factor| is_resolver(factor));
                moved
                    .factors
                    .splice(..0, resolver.filter(|_| !moved.factors.first().is_some_and(is_resolver)).cloned());
                moved.factors.extend(name.filter(|_| !moved.factors.iter().any(is_tag)).cloned());
                all.push(moved);
            }
        }
        all
    }

    /// The rule that is all of `term`, if it can move.
    fn sole_use(&self, term: &Term) -> Option<&'a ProductionDecl> {
        let mut factors = term.factors.iter().filter(|factor| !is_tag(factor) && !is_resolver(factor));
        let (FactorKind::Name(name, actuals), None) = (&factors.next()?.kind, factors.next()) else { return None };
        let (rule, formals) = (*self.rules.get(&*name.text)?, squeezed(self.owner.attributes.as_ref()));
        // Each actual attribute must be the formal one in its place.
        let passes_on = squeezed(actuals.as_ref())
            .split_terminator(',')
            .try_fold(&formals[..], |rest, actual| Some(rest.split_once(&format!("{actual}:"))?.1))
            .is_some();
        let has_node_to_name = self.owner.presence != Presence::Never || rule.presence == Presence::Never;
        let is_alike = squeezed(rule.attributes.as_ref()) == formals && rule.locals.is_none();
        (name.text != self.owner.name.text && is_alike && passes_on && has_node_to_name).then_some(rule)
    }
}
