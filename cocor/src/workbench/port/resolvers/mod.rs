//! Translates a resolver that looks only at the coming tokens.
//!
//! Such a condition in C#, Java or C++ has the form of one in Rust, so `syn` reads it. A call of a helper is replaced by that
//! helper's body, if it has no loop. Each `Peek()` moves on by a token, so the translation counts them along every path.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use syn::{BinOp, Expr, Lit, UnOp};

use crate::generator::emit;
use crate::generator::grammar::{Grammar, HostLanguage, Terminal, TerminalId};
use crate::generator::host::check_depth;
use crate::generator::read::host_text::{Code, is_word_byte};

/// How many calls of helpers one resolver may make. That also ends a recursion.
const MOST_CALLS: usize = 16;

enum Condition {
    Constant(bool),
    /// Two sides that are equal, or with `false` unequal.
    Compare(String, bool, String),
    Matches(String),
    Not(Box<Condition>),
    /// With `true` both must hold, and otherwise either.
    Joined(Box<Condition>, bool, Box<Condition>),
}

impl Condition {
    fn negated(self) -> Condition {
        match self {
            Condition::Constant(value) => Condition::Constant(!value),
            Condition::Compare(left, is_equal, right) => Condition::Compare(left, !is_equal, right),
            Condition::Not(inner) => *inner,
            other => Condition::Not(other.into()),
        }
    }

    fn in_rust(&self) -> String {
        let operand = |inner: &Condition, is_and: Option<bool>| match inner {
            Condition::Joined(_, own, _) if Some(*own) != is_and => format!("({})", inner.in_rust()),
            _ => inner.in_rust(),
        };
        match self {
            Condition::Constant(value) => value.to_string(),
            Condition::Compare(left, is_equal, right) => {
                format!("{left} {} {right}", if *is_equal { "==" } else { "!=" })
            }
            Condition::Matches(kinds) => format!("matches!(self.la.kind, {kinds})"),
            Condition::Not(inner) => format!("!{}", operand(inner, None)),
            Condition::Joined(left, is_and, right) => {
                let [left, right] = [left, right].map(|inner| operand(inner, Some(*is_and)));
                format!("{left} {} {right}", if *is_and { "&&" } else { "||" })
            }
        }
    }
}

/// How far the scanner has peeked. `None` if that depends on the path.
type Peeked = Option<usize>;

/// A condition, and how far the scanner has peeked if it fails and if it holds.
struct Tested(Condition, [Peeked; 2]);

impl Tested {
    fn negated(self) -> Tested {
        let Tested(condition, [failed, held]) = self;
        Tested(condition.negated(), [held, failed])
    }

    /// `right` has run only where this has not settled the outcome.
    fn joined(self, is_and: bool, right: Tested) -> Tested {
        let (settled, mut peeked) = (usize::from(!is_and), right.1);
        peeked[settled] = peeked[settled].filter(|_| peeked[settled] == self.1[settled]);
        Tested(Condition::Joined(self.0.into(), is_and, right.0.into()), peeked)
    }
}

/// Each but the first is Rust already.
#[derive(Clone)]
enum Value {
    /// So far after the lookahead.
    Token(usize),
    Kind(String),
    Text(String),
}

type Variables = HashMap<String, Value>;

pub struct Translator<'g> {
    grammar: &'g Grammar,
    kinds: Vec<Ident>,
    start_sets: Vec<Vec<TerminalId>>,
    calls: usize,
}

/// The tokens of `code`, with C++'s `->` as a period.
fn tokens(code: &str) -> Option<TokenStream> {
    fn with_periods(tokens: TokenStream) -> TokenStream {
        let is = |token: &TokenTree, sign| matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign);
        let mut rest = tokens.into_iter().peekable();
        let next = || {
            Some(match rest.next()? {
                TokenTree::Group(group) => Group::new(group.delimiter(), with_periods(group.stream())).into(),
                minus if is(&minus, '-') && rest.next_if(|next| is(next, '>')).is_some() => {
                    Punct::new('.', Spacing::Alone).into()
                }
                other => other,
            })
        };
        std::iter::from_fn(next).collect::<TokenStream>()
    }
    code.parse().ok().filter(|tokens| check_depth(tokens).is_ok()).map(with_periods)
}

fn expression(tokens: &[TokenTree]) -> Option<Expr> {
    syn::parse2(tokens.iter().cloned().collect()).ok()
}

/// A name, also as a member of `this`.
fn name(expression: &Expr) -> Option<String> {
    match expression {
        Expr::Path(path) => path.path.get_ident().map(Ident::to_string),
        Expr::Field(syn::ExprField { base, member: syn::Member::Named(member), .. }) => {
            matches!(&*name(base)?, "this" | "Parser").then(|| member.to_string())
        }
        _ => None,
    }
}

/// Whether `expression` calls that method of the scanner. Terry's Coco/R has it as a class.
fn asks_scanner(expression: &Expr, method: &str) -> bool {
    matches!(expression, Expr::MethodCall(call) if call.method == method && call.args.is_empty()
        && name(&call.receiver).is_some_and(|name| name.eq_ignore_ascii_case("scanner")))
}

impl<'g> Translator<'g> {
    pub fn new(grammar: &'g Grammar, start_sets: Vec<Vec<TerminalId>>) -> Self {
        Translator { grammar, kinds: emit::kinds(grammar), start_sets, calls: 0 }
    }

    pub fn translate(&mut self, resolver: &str) -> Option<String> {
        self.calls = 0;
        let tested = self.condition(&syn::parse2(tokens(resolver)?).ok()?, &Variables::new(), Some(0))?;
        Some(tested.0.in_rust())
    }

    fn condition(&mut self, expression: &Expr, variables: &Variables, mut peeked: Peeked) -> Option<Tested> {
        let condition = match expression {
            Expr::Paren(inner) => return self.condition(&inner.expr, variables, peeked),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => {
                return self.condition(&unary.expr, variables, peeked).map(Tested::negated);
            }
            Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
                let (is_and, left) =
                    (matches!(binary.op, BinOp::And(_)), self.condition(&binary.left, variables, peeked)?);
                let right = self.condition(&binary.right, variables, left.1[usize::from(is_and)])?;
                return Some(left.joined(is_and, right));
            }
            Expr::Binary(binary) if matches!(binary.op, BinOp::Eq(_) | BinOp::Ne(_)) => self.comparison(
                [&binary.left, &binary.right],
                matches!(binary.op, BinOp::Eq(_)),
                variables,
                &mut peeked,
            )?,
            Expr::MethodCall(call) if (call.method == "equals" || call.method == "Equals") && call.args.len() == 1 => {
                self.comparison([&call.receiver, &call.args[0]], true, variables, &mut peeked)?
            }
            Expr::Lit(syn::ExprLit { lit: Lit::Bool(value), .. }) => Condition::Constant(value.value),
            Expr::Call(call) => match (&*name(&call.func)?, &Vec::from_iter(&call.args)[..]) {
                ("StartOf", [Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. })]) => {
                    let set =
                        self.start_sets.get(number.base10_parse::<usize>().ok()?).filter(|set| !set.is_empty())?;
                    Condition::Matches(Vec::from_iter(set.iter().map(|&id| self.kind(id))).join(" | "))
                }
                (helper, []) if self.calls < MOST_CALLS => {
                    self.calls += 1;
                    let body = Vec::from_iter(tokens(self.body_of(helper)?)?);
                    let statements =
                        body.split(|token| matches!(token, TokenTree::Punct(sign) if sign.as_char() == ';'));
                    return self.statements(&Vec::from_iter(statements), Variables::new(), peeked);
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Tested(condition, [peeked; 2]))
    }

    fn comparison(
        &self,
        sides: [&Expr; 2],
        is_equal: bool,
        variables: &Variables,
        peeked: &mut Peeked,
    ) -> Option<Condition> {
        match sides.map(|side| self.value(side, variables, peeked)) {
            [Some(Value::Kind(left)), Some(Value::Kind(right))]
            | [Some(Value::Text(left)), Some(Value::Text(right))] => Some(Condition::Compare(left, is_equal, right)),
            _ => None,
        }
    }

    fn value(&self, expression: &Expr, variables: &Variables, peeked: &mut Peeked) -> Option<Value> {
        if let Some(name) = name(expression) {
            let built_in = || if name == "la" { Some(Value::Token(0)) } else { self.constant(&name).map(Value::Kind) };
            return variables.get(&name).cloned().or_else(built_in);
        }
        match expression {
            Expr::Paren(inner) => self.value(&inner.expr, variables, peeked),
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(Value::Text(format!("{:?}", text.value()))),
            Expr::Field(syn::ExprField { base, member: syn::Member::Named(member), .. }) => {
                let token = match self.value(base, variables, peeked)? {
                    Value::Token(0) => "self.la".to_owned(),
                    Value::Token(distance) => format!("self.peek({distance})"),
                    _ => return None,
                };
                match &*member.to_string() {
                    "kind" => Some(Value::Kind(token + ".kind")),
                    "val" => Some(Value::Text(token + ".text()")),
                    _ => None,
                }
            }
            _ if asks_scanner(expression, "Peek") => Some(Value::Token(*peeked.insert((*peeked)? + 1))),
            _ => None,
        }
    }

    /// A helper's body: assignments, `ResetPeek()`, `if (…) return true` or `false`, and a last `return`.
    fn statements(
        &mut self,
        statements: &[&[TokenTree]],
        mut variables: Variables,
        mut peeked: Peeked,
    ) -> Option<Tested> {
        for (index, statement) in statements.iter().enumerate() {
            match statement {
                [TokenTree::Ident(word), rest @ ..] if word == "return" => {
                    return self.condition(&expression(rest)?, &variables, peeked);
                }
                [TokenTree::Ident(word), TokenTree::Group(test), TokenTree::Ident(exit), TokenTree::Ident(result)]
                    if word == "if"
                        && test.delimiter() == Delimiter::Parenthesis
                        && exit == "return"
                        && self.calls < MOST_CALLS =>
                {
                    self.calls += 1;
                    let result: bool = result.to_string().parse().ok()?;
                    let test = self.condition(&syn::parse2(test.stream()).ok()?, &variables, peeked)?;
                    let rest = self.statements(&statements[index + 1..], variables, test.1[0])?;
                    return Some(if result { test.joined(false, rest) } else { test.negated().joined(true, rest) });
                }
                _ => {}
            }
            let Some(equals) =
                statement.iter().position(|token| matches!(token, TokenTree::Punct(sign) if sign.as_char() == '='))
            else {
                let call = expression(statement)?;
                match asks_scanner(&call, "ResetPeek") {
                    true => peeked = Some(0),
                    false => _ = self.value(&call, &variables, &mut peeked)?,
                }
                continue;
            };
            // Without a type before it, the name must be a variable of this helper, and not a field that others read.
            let (TokenTree::Ident(variable), ty) = statement[..equals].split_last()? else { return None };
            let is_type = |token: &TokenTree| {
                matches!(
                    &*token.to_string(),
                    "Token" | "var" | "auto" | "int" | "string" | "String" | "final" | "const" | "*"
                )
            };
            let is_local =
                if ty.is_empty() { variables.contains_key(&variable.to_string()) } else { ty.iter().all(is_type) };
            let value =
                self.value(&expression(&statement[equals + 1..])?, &variables, &mut peeked).filter(|_| is_local)?;
            variables.insert(variable.to_string(), value);
        }
        None
    }

    /// What is between the braces of `bool name()`, after the grammar's name.
    fn body_of(&self, name: &str) -> Option<&'g str> {
        let text = &self.grammar.globals.as_ref()?.text;
        let mut code = Code::new(text, 0, HostLanguage::C);
        let is_definition = |&at: &usize| {
            let Some((before, rest)) = text.split_at_checked(at) else { return false };
            let mut signs = rest.strip_prefix(name).unwrap_or_default().chars().filter(|c| !c.is_whitespace());
            !before.bytes().next_back().is_some_and(is_word_byte)
                && signs.by_ref().take(3).eq("(){".chars())
                && ["bool", "boolean"].iter().any(|ty| before.trim_end().ends_with(ty))
        };
        code.find(is_definition)?;
        let (open, mut depth) = (code.find(|&at| text.as_bytes()[at] == b'{')?, 1);
        let close = code.find(|&at| {
            depth += i32::from(text.as_bytes()[at] == b'{') - i32::from(text.as_bytes()[at] == b'}');
            depth == 0
        })?;
        Some(&text[open + 1..close])
    }

    /// The kind that Linz calls `_ident`, and Terry's Coco/R `ident_Sym` or by its name in `NAMES`.
    fn constant(&self, name: &str) -> Option<String> {
        if matches!(name, "_EOF" | "EOF_SYM") {
            return Some(self.kind(TerminalId::EOF));
        }
        let declared = name.strip_prefix('_').or(name.strip_suffix("_Sym"));
        let is_it = |terminal: &Terminal| {
            terminal.alias.as_deref() == Some(name) || declared.is_some() && terminal.name.as_deref() == declared
        };
        self.grammar.terminals().find(|(_, terminal)| is_it(terminal)).map(|(id, _)| self.kind(id))
    }

    fn kind(&self, id: TerminalId) -> String {
        format!("Kind::{}", self.kinds[id.0])
    }
}

#[cfg(test)]
mod tests;
