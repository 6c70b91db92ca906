//! Takes a [`Grammar`] and gives its host code read as Rust, or says where that fails.

mod attributes;
pub mod foreign;
mod habits;
pub mod included;
mod instances;
mod items;
mod operators;
mod tokens;
mod unassigned;
mod verbatim;
mod words;

use std::collections::{HashMap, HashSet};

use cocor_runtime::Diagnostic;
use proc_macro2::TokenStream;
use syn::parse::{Parse, ParseStream, Parser};

use crate::generator::grammar::{
    Grammar, Host, HostLanguage, ItemKind, NonterminalId, Production, Resolver, Role, Span,
};
pub use attributes::{Actual, Formal};
pub use items::{Items, State};
pub use tokens::{all_tokens, check_depth, mentions};
pub use verbatim::Verbatim;

/// What actions can use of `self` without reporting anything.
const QUIET: [&str; 8] = ["text", "span", "line", "column", "token", "la", "peek", "state"];

/// Fragments are looked up by their offset in the grammar.
#[derive(Default)]
pub struct Rust {
    pub header: Option<Verbatim>,
    pub globals: Option<Verbatim>,
    pub trailer: Option<Verbatim>,
    /// Those three of each included file.
    pub included: Vec<Verbatim>,
    /// What those declare.
    pub items: Items,
    /// The productions whose Rust might return from them.
    pub may_return: HashSet<NonterminalId>,
    /// Those whose Rust mentions `self`.
    pub sees_parser: HashSet<NonterminalId>,
    /// By the name of the production, since the instances of a rule differ in their types.
    formals: HashMap<String, Vec<Formal>>,
    actuals: HashMap<usize, Vec<Actual>>,
    actions: HashMap<usize, Action>,
    resolvers: HashMap<usize, syn::Expr>,
    /// The offset of each fragment, by the file name that `proc_macro2` made up for it.
    pub offsets: HashMap<String, usize>,
}

pub struct Action {
    pub code: Verbatim,
    /// The patterns of its `let` statements.
    pub bindings: TokenStream,
    /// Whether it might report an error.
    pub may_report: bool,
}

impl Rust {
    pub fn formals(&self, production: &Production) -> &[Formal] {
        self.formals.get(&production.name).map_or(&[], Vec::as_slice)
    }

    pub fn actuals(&self, list: Option<&Host>) -> &[Actual] {
        list.and_then(|list| self.actuals.get(&list.span.start)).map_or(&[], Vec::as_slice)
    }

    /// `None` if the action is empty, or host code is left out.
    pub fn action(&self, action: &Host) -> Option<&Action> {
        self.actions.get(&action.span.start)
    }

    pub fn resolver(&self, resolver: &Host) -> Option<&syn::Expr> {
        self.resolvers.get(&resolver.span.start)
    }
}

/// `text` is the grammar's text. Errors with the code `invalid-rust` come alone.
pub fn read(grammar: &Grammar, text: &str) -> (Rust, Vec<Diagnostic>) {
    let mut reader = Reader {
        text,
        rust: Rust::default(),
        errors: Vec::new(),
        findings: Vec::new(),
        may_return: false,
        sees_parser: false,
        is_in_parser: false,
    };
    reader.rust.header = grammar.header.as_ref().and_then(|code| reader.items(code, "the text before `COMPILER`"));
    reader.rust.globals =
        grammar.globals.as_ref().and_then(|code| reader.items(code, "the text after the grammar's name"));
    reader.rust.trailer = grammar.trailer.as_ref().and_then(|code| reader.items(code, "the text after `RUST`"));
    reader.is_in_parser = true;
    for terminal in &grammar.terminals {
        if let Role::Pragma(Some(action)) = &terminal.role {
            reader.action(action);
        }
    }
    grammar.hooks.iter().for_each(|(_, code)| reader.hook(code));
    for (id, production) in grammar.productions() {
        (reader.may_return, reader.sees_parser) = (false, false);
        if let Some(list) = &production.attributes {
            match reader.parse(list, "these attributes", attributes::list) {
                Some((formals, _)) => _ = reader.rust.formals.insert(production.name.clone(), formals),
                None => reader.advise(habits::attributes_in_rust(&list.text)),
            }
        }
        production.locals.iter().for_each(|locals| reader.action(locals));
        production.body.for_each_item(&mut |item| match &item.kind {
            ItemKind::Action(action) => reader.action(action),
            ItemKind::Call { attributes: Some(list), .. } => {
                let actuals = reader.parse(list, "these attributes", attributes::list);
                reader.rust.actuals.extend(actuals.map(|(actuals, _)| (list.span.start, actuals)));
            }
            _ => {}
        });
        for resolver in production.body.resolvers().into_iter().filter_map(Resolver::condition) {
            let condition = reader.parse(resolver, "this resolver", syn::Expr::parse);
            reader.rust.resolvers.extend(condition.map(|(condition, _)| (resolver.span.start, condition)));
        }
        reader.rust.may_return.extend(reader.may_return.then_some(id));
        reader.rust.sees_parser.extend(reader.sees_parser.then_some(id));
    }
    let Reader { mut rust, mut errors, findings, .. } = reader;
    if errors.is_empty() {
        errors = [
            instances::fill_in_types(grammar, &mut rust),
            attributes::check(grammar, &rust),
            operators::check(grammar, &rust),
            unassigned::check(grammar, &rust),
            habits::check(grammar, &rust.items),
            findings,
        ]
        .concat();
    } else if grammar.language != HostLanguage::Rust {
        errors = vec![not_rust(grammar.language, errors.swap_remove(0))];
    }
    (rust, errors)
}

/// One error for all the host code. It keeps any help that the `first` has.
fn not_rust(language: HostLanguage, mut first: Diagnostic) -> Diagnostic {
    const PORTING: &str = "`cocor fix --to rust` starts a port, and `--no-actions` generates a recogniser";
    let family = match language {
        HostLanguage::C => Some("C#, Java, C++ or C"),
        HostLanguage::Pascal => Some("Pascal or Modula-2"),
        _ => None,
    };
    if let Some(family) = family {
        first.message = format!("this grammar's host code is not Rust: it looks like {family}");
        first.label = "this is the first part that is not Rust".into();
    }
    let doubt = if family.is_some() { "" } else { "if the actions are in another language, " };
    let own = first.help.take().map(|help| help + "\n").unwrap_or_default();
    first.with_help(format!("{own}{doubt}{PORTING}"))
}

fn clashing(code: &Host, items::Clash { name, span, is_certain }: &items::Clash) -> Diagnostic {
    let (span, message) = (place(code, *span), format!("the generated parser needs the name `{name}` itself"));
    let clash = match is_certain {
        true => Diagnostic::error(span, message),
        false => Diagnostic::warning(span, message).with_label("unless this is a module, the parser will not compile"),
    };
    clash.with_code("name-clash").with_help("choose another name; an import takes one with `as`")
}

struct Reader<'a> {
    text: &'a str,
    rust: Rust,
    errors: Vec<Diagnostic>,
    /// What is wrong with code that parses.
    findings: Vec<Diagnostic>,
    /// Whether any code since these were last cleared might return, and mentions `self`.
    may_return: bool,
    sees_parser: bool,
    /// Whether the code in hand is no item, and so has the parser as `self`.
    is_in_parser: bool,
}

/// The place in the grammar of `span`, which is a span in `code`.
fn place(code: &Host, span: proc_macro2::Span) -> Span {
    let range = span.byte_range();
    (code.span.start + range.start..code.span.start + range.end).into()
}

impl Reader<'_> {
    fn parse<T>(
        &mut self,
        code: &Host,
        what: &str,
        parser: fn(ParseStream) -> syn::Result<T>,
    ) -> Option<(T, TokenStream)> {
        let unbalanced = |error: proc_macro2::LexError| {
            syn::Error::new(error.span(), "a bracket or a quote has no partner, or a character is not allowed")
        };
        let parsed = code.text.parse::<TokenStream>().map_err(unbalanced).and_then(|tokens| {
            check_depth(&tokens)?;
            self.rust.items.note_mentions(&tokens);
            self.may_return |= tokens::may_return(&tokens);
            if self.is_in_parser {
                self.sees_parser |= mentions(&tokens, "self");
                self.rust.items.note_uses_of_parser(&tokens);
            }
            self.rust
                .offsets
                .extend(tokens.clone().into_iter().next().map(|first| (first.span().file(), code.span.start)));
            Ok((parser.parse2(tokens::on_one_line(tokens.clone()))?, tokens))
        });
        let error = match parsed {
            Ok(parsed) => return Some(parsed),
            Err(error) => error,
        };
        let end = code.span.start + code.text.trim_end().len();
        let is_at_end = error.span().byte_range() == (0..0) && error.to_string().starts_with("unexpected end");
        let span = if is_at_end { (end..end).into() } else { place(code, error.span()) };
        self.errors.push(Diagnostic::error(span, format!("invalid Rust in {what}: {error}")).with_code("invalid-rust"));
        None
    }

    /// Gives the last error that help.
    fn advise(&mut self, help: Option<String>) {
        self.errors.last_mut().into_iter().for_each(|error| error.help.clone_from(&help));
    }

    fn items(&mut self, code: &Host, what: &str) -> Option<Verbatim> {
        let (file, tokens) = self.parse(code, what, items::parse)?;
        let (insertions, clashes) = self.rust.items.add(&file);
        self.findings.extend(clashes.iter().map(|clash| clashing(code, clash)));
        Some(Verbatim::new(self.text, code, &tokens, &insertions))
    }

    /// Unlike an action, it ends in a value.
    fn hook(&mut self, code: &Host) {
        if let Some((_, tokens)) = self.parse(code, "this scanner", syn::Block::parse_within) {
            let action = Action {
                code: Verbatim::new(self.text, code, &tokens, &[]),
                bindings: TokenStream::new(),
                may_report: false,
            };
            self.rust.actions.insert(code.span.start, action);
        }
    }

    fn action(&mut self, code: &Host) {
        let Some((statements, tokens)) = self.parse(code, "this action", syn::Block::parse_within) else {
            return self.advise(habits::statement_in_rust(&code.text));
        };
        let Some(last) = tokens.clone().into_iter().last() else { return };
        // The last statement of an action needs no semicolon, but more code may follow it here.
        let is_open = match statements.last() {
            Some(syn::Stmt::Expr(expression, None)) => !is_block_like(expression),
            _ => false,
        };
        if let Some(syn::Stmt::Expr(expression, None)) = statements.last().filter(|_| is_open)
            && is_only_a_value(expression)
        {
            let warning =
                Diagnostic::warning(place(code, last.span()), "this action ends in a value, which is thrown away");
            let help = "a production gives back its `out` attributes: for `Rule<out v: T>`, write `v = …`";
            self.findings.push(warning.with_code("unused-value").with_help(help));
        }
        let insertions = if is_open { vec![(last.span().byte_range().end, ";")] } else { Vec::new() };
        for statement in &statements {
            if let syn::Stmt::Item(item) = statement {
                self.rust.items.add_local(item);
            }
        }
        let patterns = statements.iter().filter_map(|statement| match statement {
            syn::Stmt::Local(local) => Some(&local.pat),
            _ => None,
        });
        let action = Action {
            code: Verbatim::new(self.text, code, &tokens, &insertions),
            bindings: quote::quote!(#(#patterns)*),
            may_report: tokens::members_of_self(&tokens).any(|name| !QUIET.contains(&&*name)),
        };
        self.rust.actions.insert(code.span.start, action);
    }
}

/// Whether it has no effect, going by its form and by the habit that constructors begin with a capital.
fn is_only_a_value(expression: &syn::Expr) -> bool {
    use syn::Expr::{Array, Binary, Call, Cast, Field, Lit, Path, Reference, Struct, Tuple, Unary};
    let is_constructor = |path: &syn::Path| {
        path.segments.last().is_some_and(|last| last.ident.to_string().starts_with(char::is_uppercase))
    };
    match expression {
        Call(call) => matches!(&*call.func, Path(function) if is_constructor(&function.path)),
        Binary(binary) => {
            matches!(binary.op, syn::BinOp::Add(_) | syn::BinOp::Sub(_) | syn::BinOp::Mul(_) | syn::BinOp::Div(_))
        }
        Tuple(tuple) => !tuple.elems.is_empty(),
        _ => {
            matches!(expression, Array(_) | Cast(_) | Field(_) | Lit(_) | Path(_) | Reference(_) | Struct(_) | Unary(_))
        }
    }
}

fn is_block_like(expression: &syn::Expr) -> bool {
    use syn::Expr::{Block, ForLoop, If, Loop, Match, Unsafe, While};
    matches!(expression, Block(_) | ForLoop(_) | If(_) | Loop(_) | Match(_) | Unsafe(_) | While(_))
}
