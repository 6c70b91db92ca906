//! The parser's module around its productions: the public functions, the `Parser` type, the driver.

use indexmap::IndexMap;
use proc_macro2::TokenStream;
use quote::quote;

use super::layout::{Layout, hexadecimal, number};
use super::productions::Productions;
use super::types::output_type;
use super::{Emitter, tables, view};
use crate::generator::grammar::Role;
use crate::generator::plan::{Code, HostCode};

/// `scanner` is the path of the scanner's module.
pub fn module(emitter: &Emitter, layout: &mut Layout, scanner: &TokenStream, has_driver: bool) -> TokenStream {
    let Emitter { rust, names, .. } = emitter;
    let [header, globals] =
        [&rust.header, &rust.globals].map(|code| code.as_ref().map(|code| layout.placeholder(code)));
    let imports = [(quote!(Kind), &names.kind), (quote!(Scanner), &names.scanner), (quote!(Token), &names.token)];
    let imports = imports.map(|(item, name)| if *name == item.to_string() { item } else { quote!(#item as #name) });
    let (entry_points, driver) = (entry_points(emitter, scanner), has_driver.then(|| driver(emitter)));
    let view = emitter.plan.options.builds_tree.then(|| view::module(emitter, &names.tree_module));
    let descent = descent(emitter, layout);
    let (methods, constants) = Productions::write(emitter, layout);
    let steps = emitter.steps.take();
    let (token, scanner_type, state, width) = (&names.token, &names.scanner, state_type(emitter), emitter.width());
    quote! {
        #header

        use cocor_runtime::support::Descent as _;
        pub use #scanner::{#(#imports),*};

        #entry_points
        #driver

        /// What actions see as `self`.
        struct Parser<'src> {
            /// The last token that was matched.
            token: #token<'src>,
            /// The lookahead: the next token, which is not matched yet.
            la: #token<'src>,
            state: #state,
            engine: cocor_runtime::support::Engine<'src, #scanner_type<'src>, [u64; #width]>,
        }

        #globals

        #[allow(dead_code, unused_assignments, unused_mut)]
        #[allow(clippy::blocks_in_conditions, clippy::collapsible_else_if, clippy::collapsible_if, clippy::collapsible_match, clippy::single_match)]
        #[allow(clippy::field_reassign_with_default, clippy::if_same_then_else, clippy::let_and_return)]
        #[allow(clippy::needless_lifetimes, clippy::needless_return, clippy::only_used_in_recursion, clippy::too_many_arguments)]
        #[allow(clippy::type_complexity, clippy::unused_unit, clippy::vec_init_then_push)]
        impl<'src> Parser<'src> { #methods }

        #descent

        /// A helper in another file must not have one of these names.
        const _: fn() = cocor_runtime::reserve_steps!(Parser, #(#steps),*);

        #constants
        #view
    }
}

fn state_type(emitter: &Emitter) -> TokenStream {
    match &emitter.rust.items {
        items if items.state_has_lifetime => quote!(State<'src>),
        items if items.has_state() => quote!(State),
        _ => quote!(()),
    }
}

fn entry_points(emitter: &Emitter, scanner_path: &TokenStream) -> TokenStream {
    let Emitter { grammar, plan, rust, names, .. } = emitter;
    let value = output_type(rust.formals(grammar[plan.goal].attributes.as_ref())).unwrap_or(quote!(()));
    let (state, width) = (state_type(emitter), emitter.width());
    let tree = &names.tree_module;
    let (parsed, finish) = match plan.options.builds_tree {
        true => (
            quote!(cocor_runtime::Parsed<#value, #state, #tree::Tree<'src>>),
            quote!(finish_with_tree(value, parser.state, #tree::RULES, &#scanner_path::LEXICON)),
        ),
        false => (quote!(cocor_runtime::Parsed<#value, #state>), quote!(finish(value, parser.state))),
    };
    let (default, bound) = match &rust.items {
        items if !items.has_state() => (quote!(()), None),
        items if items.state_has_default => (quote!(State::default()), None),
        // With a binder, a bound that does not hold is an error only where `parse` is called.
        _ => (quote!(Default::default()), Some(quote!(where for<'any> #state: Default))),
    };
    let (kind, token, scanner, goal) = (&names.kind, &names.token, &names.scanner, &names.methods[plan.goal.0]);
    let run = names.items.clone().claim(&["run_parser"]);
    let [start, expect_end] = ["start", "expect_end"].map(|name| emitter.step(&quote!(parser), name, &quote!()));
    let doc = format!(" Parses all of `source` as `{}`.", grammar.name);
    let allow = quote!(#[allow(dead_code, private_interfaces, clippy::all)]);
    quote! {
        #[doc = #doc]
        #allow
        pub fn parse<'src>(source: &'src str) -> #parsed #bound {
            parse_with(source, #default)
        }

        /// As `parse`, with `state` as the first value of `self.state`.
        #allow
        pub fn parse_with<'src>(source: &'src str, state: #state) -> #parsed {
            #run(source, None, state)
        }

        /// As `parse_with`, with the tokens of another scanner. Their spans lie in `source`.
        #allow
        pub fn parse_tokens<'src>(source: &'src str, tokens: impl Iterator<Item = #token<'src>> + 'src, state: #state) -> #parsed {
            #run(source, Some(cocor_runtime::support::Tokens::new(tokens)), state)
        }

        #[allow(clippy::all)]
        fn #run<'src>(source: &'src str, tokens: Option<cocor_runtime::support::Tokens<'src, #kind>>, state: #state) -> #parsed {
            let engine = cocor_runtime::support::Engine::new(source, #scanner::new(source), tokens, [0; #width]);
            let mut parser = Parser { token: engine.blank_token(), la: engine.blank_token(), state, engine };
            #start;
            let value = parser.#goal();
            #expect_end;
            parser.engine.#finish
        }
    }
}

fn driver(emitter: &Emitter) -> TokenStream {
    if emitter.rust.items.has_main() {
        return TokenStream::new();
    }
    let (name, line_ends) = (&emitter.grammar.name, emitter.plan.line_ends);
    let (text, closes_input) = (line_ends.text, line_ends.closes_input);
    quote! {
        /// Parses the file that the command line names, or standard input.
        pub fn main() -> std::process::ExitCode {
            let line_ends = cocor_runtime::support::LineEnds { text: #text, closes_input: #closes_input };
            cocor_runtime::support::drive(#name, line_ends, |source| parse(source).diagnostics)
        }
    }
}

fn descent(emitter: &Emitter, layout: &mut Layout) -> TokenStream {
    let Emitter { grammar, plan, rust, names, .. } = emitter;
    let (kind, token, scanner, width) = (&names.kind, &names.token, &names.scanner, emitter.width());
    let pragmas = grammar.terminals().filter_map(|(id, terminal)| match &terminal.role {
        Role::Pragma(Some(action)) if plan.options.host_code == HostCode::Kept => {
            let (name, code) = (&names.kinds[id.0], layout.placeholder(&rust.action(action)?.code));
            Some(quote!(#kind::#name => { #code }))
        }
        _ => None,
    });
    let pragmas: Vec<_> = pragmas.collect();
    let lookahead = emitter.step(&quote!(self), "lookahead", &quote!());
    let run_pragma = (!pragmas.is_empty()).then(|| {
        quote! {
            #[allow(clippy::collapsible_match, clippy::single_match)]
            fn run_pragma(&mut self) {
                match #lookahead { #(#pragmas)* _ => {} }
            }
        }
    });
    let (advance, recovery) = (advance(emitter), recovery(emitter));
    let builds_tree = plan.options.builds_tree.then(|| {
        quote!(
            const BUILDS_TREE: bool = true;
        )
    });
    let engine = quote!(cocor_runtime::support::Engine<'src, Self::Scanner, Self::Set>);
    quote! {
        impl<'src> cocor_runtime::support::Descent<'src> for Parser<'src> {
            type Kind = #kind;
            type Scanner = #scanner<'src>;
            type Set = [u64; #width];

            #builds_tree

            #[inline(always)]
            fn parts(&self) -> (&#token<'src>, &#token<'src>, &#engine) {
                (&self.token, &self.la, &self.engine)
            }

            #[inline(always)]
            fn parts_mut(&mut self) -> (&mut #token<'src>, &mut #token<'src>, &mut #engine) {
                (&mut self.token, &mut self.la, &mut self.engine)
            }

            #recovery

            #advance
            #run_pragma
        }
    }
}

/// The data that the parser's way of recovering needs.
fn recovery(emitter: &Emitter) -> TokenStream {
    let Emitter { grammar, plan, names, .. } = emitter;
    if plan.repairs {
        let (words, sets) = Code::new(plan).for_recovery(plan);
        let (words, sets, width) = (words.into_iter().map(number), tables::words(&sets), emitter.width());
        return quote! {
            const MAY_REPAIR: bool = true;

            /// This parser again, as data on which repairs are tried after an error.
            fn code(&self) -> core::option::Option<cocor_runtime::support::Code<'_>> {
                Some(cocor_runtime::support::Code { words: &[#(#words),*], sets: &#sets, width: #width })
            }
        };
    }
    let kind = &names.kind;
    let successors = plan.punctuation(grammar).map(|(id, set)| {
        let (name, words) = (&names.kinds[id.0], tables::words(&set.words()));
        quote!((#kind::#name, #words))
    });
    quote! {
        fn successors(&self) -> &[(#kind, Self::Set)] {
            &[#(#successors),*]
        }
    }
}

fn advance(emitter: &Emitter) -> Option<TokenStream> {
    let Emitter { names, inlining, .. } = emitter;
    let mut by_likely: IndexMap<u64, Vec<TokenStream>> = IndexMap::new();
    for (id, likely) in &inlining.likely {
        let (kind, name) = (&names.kind, &names.kinds[id.0]);
        by_likely.entry(*likely).or_default().push(quote!(#kind::#name));
    }
    let arms = by_likely.iter().map(|(&likely, kinds)| {
        let likely = hexadecimal(likely);
        quote!(#(#kinds)|* => Descent::advance_to::<#likely>(self),)
    });
    (!by_likely.is_empty()).then(|| {
        quote! {
            /// Inlines the part of the scanner for what can follow each kind.
            #[cfg(not(debug_assertions))]
            #[inline(always)]
            fn advance(&mut self) {
                use cocor_runtime::support::Descent;
                match self.la.kind { #(#arms)* _ => Descent::advance_to_any(self), }
            }
        }
    })
}

impl Emitter<'_> {
    /// A call of a method of `Descent`, by its full path if the grammar has a helper of that name.
    pub(super) fn step(&self, parser: &TokenStream, method: &str, arguments: &TokenStream) -> TokenStream {
        let name = quote::format_ident!("{method}");
        if !self.rust.items.methods.contains(method) {
            let mut steps = self.steps.borrow_mut();
            if !steps.contains(&name) {
                steps.push(name.clone());
            }
            return quote!(#parser.#name(#arguments));
        }
        let parser = if parser.to_string() == "parser" { quote!(&mut #parser) } else { parser.clone() };
        quote!(cocor_runtime::support::Descent::#name(#parser, #arguments))
    }
}
