//! Attributes in Rust: their syntax, and whether each use fits the definition.

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::count;
use quote::ToTokens;
use syn::Token;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;

use super::{Rust, mentions, place};
use crate::generator::grammar::{Grammar, Host, ItemKind, Production};

syn::custom_keyword!(out);

/// An attribute in the head of a production.
pub enum Formal {
    /// `name: Type`
    Inherited { pattern: Box<syn::Pat>, ty: syn::Type },
    /// `out name: Type = start`
    Synthesized { name: syn::Ident, ty: syn::Type, start: Option<Box<syn::Expr>> },
}

/// An attribute in a use.
pub enum Actual {
    Value(syn::Expr),
    /// `out place`
    Out(syn::Expr),
    /// `let pattern`
    Let(syn::Pat),
}

pub fn list<T: Parse>(input: ParseStream) -> syn::Result<Vec<T>> {
    Ok(Punctuated::<T, Token![,]>::parse_terminated(input)?.into_iter().collect())
}

impl Parse for Formal {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let typed = |input: ParseStream| {
            input.parse::<Token![:]>().map_err(|error| {
                syn::Error::new(error.span(), "an attribute is declared as `name: Type` or `out name: Type`")
            })?;
            input.parse()
        };
        if input.peek(out) && !input.peek2(Token![:]) {
            input.parse::<out>()?;
            let (name, ty) = (input.parse()?, typed(input)?);
            let start = input.parse::<Option<Token![=]>>()?.map(|_| input.parse()).transpose()?;
            return Ok(Formal::Synthesized { name, ty, start });
        }
        Ok(Formal::Inherited { pattern: Box::new(syn::Pat::parse_single(input)?), ty: typed(input)? })
    }
}

impl Parse for Actual {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        if input.parse::<Option<Token![let]>>()?.is_some() {
            return Ok(Actual::Let(syn::Pat::parse_single(input)?));
        }
        // A variable may be called `out` too, as in `out.len()` or `out[0]`.
        let ahead = input.fork();
        if ahead.parse::<out>().is_ok()
            && (ahead.peek(syn::Ident)
                || ahead.peek(Token![self])
                || ahead.peek(Token![*])
                || ahead.peek(Token![_])
                || ahead.peek(syn::token::Paren))
        {
            input.advance_to(&ahead);
            return Ok(Actual::Out(input.parse()?));
        }
        Ok(Actual::Value(input.parse()?))
    }
}

impl Formal {
    /// The name of a synthesized attribute.
    pub fn output(&self) -> Option<&syn::Ident> {
        match self {
            Formal::Synthesized { name, .. } => Some(name),
            Formal::Inherited { .. } => None,
        }
    }

    fn span(&self) -> proc_macro2::Span {
        match self {
            Formal::Inherited { pattern, .. } => pattern.span(),
            Formal::Synthesized { name, .. } => name.span(),
        }
    }
}

pub fn check(grammar: &Grammar, rust: &Rust) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for goal in grammar.goals().map(|goal| &grammar[goal]) {
        let inherited = rust.formals(goal).iter().find(|formal| formal.output().is_none());
        let Some((list, inherited)) = goal.attributes.as_ref().zip(inherited) else { continue };
        let error = Diagnostic::error(place(list, inherited.span()), "the goal cannot have an inherited attribute");
        let help = "declare a `State` type, pass it to `parse_with`, and read it as `self.state`";
        diagnostics.push(error.with_code("attribute-mismatch").with_help(help));
    }
    for user in &grammar.productions {
        user.body.for_each_item(&mut |item| {
            if let ItemKind::Call { id, attributes: Some(list), .. } = &item.kind {
                diagnostics.extend(mismatch(rust, user, &grammar[*id], list).map(|error| user.at_use(error)));
                diagnostics.extend(shadowing(rust, user, list));
            }
        });
    }
    diagnostics
}

fn mismatch(rust: &Rust, user: &Production, called: &Production, list: &Host) -> Option<Diagnostic> {
    let definition = called.attributes.as_ref()?;
    let (mut formals, actuals) = (Vec::from_iter(rust.formals(called)), rust.actuals(Some(list)));
    // A rule can receive all results of an argument as one.
    let arguments = user.instance.iter().flat_map(|instance| &instance.arguments);
    let receivers = actuals.iter().filter(|actual| !matches!(actual, Actual::Value(_)));
    if receivers.count() == 1 && arguments.filter_map(|(_, name)| name.as_ref()).any(|name| *name == called.name) {
        let mut is_first = true;
        formals.retain(|formal| formal.output().is_none() || std::mem::take(&mut is_first));
    }
    if formals.len() != actuals.len() && !actuals.is_empty() && !formals.is_empty() {
        let message =
            format!("`{}` has {}, but is given {}", called.name, count(formals.len(), "attribute"), actuals.len());
        return Some(
            Diagnostic::error(list.span, message)
                .with_code("attribute-mismatch")
                .with_related(definition.span, "defined here"),
        );
    }
    formals.iter().zip(actuals).find_map(|(formal, actual)| {
        let (span, direction, help) = match (formal.output(), actual) {
            (Some(_), Actual::Value(value)) => {
                (value.span(), "synthesized", "receive it with `out place`, or bind a new variable with `let name`")
            }
            (None, Actual::Out(place)) => (place.span(), "inherited", "pass a value, without `out`"),
            (None, Actual::Let(pattern)) => (pattern.span(), "inherited", "pass a value, without `let`"),
            _ => return None,
        };
        let error = Diagnostic::error(place(list, span), format!("this attribute of `{}` is {direction}", called.name));
        Some(
            error
                .with_code("attribute-mismatch")
                .with_related(place(definition, formal.span()), "defined here")
                .with_help(help),
        )
    })
}

fn shadowing(rust: &Rust, user: &Production, list: &Host) -> Option<Diagnostic> {
    let mut outputs = rust.formals(user).iter().filter_map(Formal::output);
    outputs.find_map(|name| {
        let pattern = rust.actuals(Some(list)).iter().find_map(|actual| match actual {
            Actual::Let(pattern @ syn::Pat::Ident(_)) => {
                mentions(&pattern.to_token_stream(), &name.to_string()).then_some(pattern)
            }
            _ => None,
        })?;
        let message = format!("`let {name}` hides the attribute `{name}` of `{}` instead of setting it", user.name);
        let help = format!("write `out {name}` to set it, or choose another name");
        Some(Diagnostic::warning(place(list, pattern.span()), message).with_code("hidden-attribute").with_help(help))
    })
}
