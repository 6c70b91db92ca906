//! The parser's module around its productions: the public functions, the `Parser` type, the driver.

use cocor_runtime::support::LineEnds;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::layout::{Layout, hexadecimal};
use super::productions::{Productions, Written};
use super::types::tuple;
use super::{Emitter, driven, tables, view};
use crate::generator::host::State;

/// `scanner` is the path of the scanner's module.
pub fn module(emitter: &Emitter, layout: &mut Layout, scanner: &TokenStream, has_driver: bool) -> TokenStream {
    let Emitter { rust, names, .. } = emitter;
    let [header, globals] =
        [&rust.header, &rust.globals].map(|code| code.as_ref().map(|code| layout.placeholder(code)));
    let imports = [(quote!(Kind), &names.kind), (quote!(Scanner), &names.scanner), (quote!(Token), &names.token)];
    let imports = imports.map(|(item, name)| if *name == item.to_string() { item } else { quote!(#item as #name) });
    let (entry_points, driver) = (entry_points(emitter, scanner), has_driver.then(|| driver(emitter)));
    let view = emitter.plan.options.builds_tree.then(|| view::module(emitter, &names.tree_module));
    let Written { methods, constants, pragmas } = Productions::write(emitter, layout);
    let (descent, code) = (descent(emitter, pragmas), tables::code(emitter));
    let (token, scanner_type, state, set) = (&names.token, &names.scanner, emitter.state_type(), emitter.set_type());
    let (lifetimes, for_scanner) = (emitter.allow_hidden_lifetimes(), driven::in_parser(emitter, layout));
    let steps = if names.steps == "descent" {
        quote!(descent)
    } else {
        let name = &names.steps;
        quote!(descent as #name)
    };
    quote! {
        #header

        #[allow(unused_imports)]
        use cocor_runtime::support::{Actions as _, #steps};
        pub use #scanner::{#(#imports),*};

        #entry_points
        #driver

        /// What actions see as `self`.
        #[allow(unused_qualifications, clippy::type_complexity)]
        struct Parser<'src> {
            /// The last token that was matched.
            token: #token<'src>,
            /// The lookahead: the next token, which is not matched yet.
            la: #token<'src>,
            state: #state,
            engine: cocor_runtime::support::Engine<'src, #scanner_type<'src>, #set>,
        }

        #globals

        #[allow(dead_code, unused_assignments, unused_mut)]
        #[allow(clippy::blocks_in_conditions, clippy::collapsible_else_if, clippy::collapsible_if, clippy::collapsible_match, clippy::single_match)]
        #[allow(clippy::field_reassign_with_default, clippy::if_same_then_else, clippy::let_and_return)]
        #[allow(clippy::needless_lifetimes, clippy::needless_return, clippy::only_used_in_recursion, clippy::too_many_arguments)]
        #[allow(clippy::type_complexity, clippy::unused_unit, clippy::vec_init_then_push, clippy::pedantic)]
        #lifetimes
        impl<'src> Parser<'src> { #methods }

        #descent
        #for_scanner

        #constants
        #code
        #view
    }
}

fn entry_points(emitter: &Emitter, scanner_path: &TokenStream) -> TokenStream {
    let Emitter { grammar, plan, rust, names, .. } = emitter;
    let [source, state, tokens, engine, parser, value] =
        ["source", "state", "tokens", "engine", "parser", "value"].map(|wish| names.items.free(wish));
    let (formals, state_type, tree) =
        (rust.formals(grammar[plan.goal].attributes.as_ref()), emitter.state_type(), &names.tree_module);
    let parsed = |value: Option<TokenStream>, state: &TokenStream| {
        let (value, tree) =
            (value.unwrap_or(quote!(())), plan.options.builds_tree.then(|| quote!(, #tree::Tree<'src>)));
        quote!(cocor_runtime::Parsed<#value, #state #tree>)
    };
    // With one parameter, Rust itself takes a lifetime that is left out for that of the input.
    let is_imported = rust.items.state == Some(State::Imported);
    let as_written =
        parsed(tuple(&Emitter::outputs(formals)), &if is_imported { quote!(State) } else { state_type.clone() });
    let parsed = parsed(emitter.output_type(formals), &state_type);
    let finish = match plan.options.builds_tree {
        true => quote!(finish_with_tree(#value, #parser.state, #tree::RULES, &#scanner_path::LEXICON)),
        false => quote!(finish(#value, #parser.state)),
    };
    let (default, bound) = match rust.items.state {
        None => (quote!(()), None),
        Some(_) if rust.items.state_has_default => (quote!(State::default()), None),
        // With a binder, a bound that does not hold is an error only where `parse` is called.
        Some(_) => (
            quote!(::core::default::Default::default()),
            Some(quote!(where for<'any> #state_type: ::core::default::Default)),
        ),
    };
    let (kind, token, scanner, goal) = (&names.kind, &names.token, &names.scanner, &names.methods[plan.goal.0]);
    let (run, text, width) = (names.hidden.free("run_parser"), names.primitive("str"), emitter.width());
    let [start, expect_end] = ["start", "expect_end"].map(|name| emitter.step(name, &quote!(&mut #parser), &quote!()));
    let [state_field, engine_field] = [(quote!(state), &state), (quote!(engine), &engine)]
        .map(|(field, variable)| if *variable == field.to_string() { field } else { quote!(#field: #variable) });
    let doc = format!(" Parses all of `source` as `{}`.", grammar.name);
    let lifetimes = emitter.allow_hidden_lifetimes();
    let allow = quote!(#[allow(dead_code, private_interfaces, unused_qualifications, clippy::all, clippy::pedantic)] #lifetimes);
    let option = quote!(::core::option::Option);
    quote! {
        #[doc = #doc]
        #allow
        pub fn parse<'src>(#source: &'src #text) -> #as_written #bound {
            parse_with(#source, #default)
        }

        /// As `parse`, with `state` as the first value of `self.state`.
        #allow
        pub fn parse_with<'src>(#source: &'src #text, #state: #state_type) -> #parsed {
            #run(#source, #option::None, #state)
        }

        /// As `parse_with`, with the tokens of another scanner. Their spans lie in `source`.
        #allow
        pub fn parse_tokens<'src>(#source: &'src #text, #tokens: impl ::core::iter::Iterator<Item = #token<'src>> + 'src, #state: #state_type) -> #parsed {
            #run(#source, #option::Some(cocor_runtime::support::Tokens::new(#tokens)), #state)
        }

        #allow
        fn #run<'src>(#source: &'src #text, #tokens: #option<cocor_runtime::support::Tokens<'src, #kind>>, #state: #state_type) -> #parsed {
            let #engine = cocor_runtime::support::Engine::new(#source, #scanner::new(#source), #tokens, [0; #width]);
            let mut #parser = Parser { token: #engine.blank_token(), la: #engine.blank_token(), #state_field, #engine_field };
            #start;
            let #value = #parser.#goal();
            #expect_end;
            #parser.engine.#finish
        }
    }
}

fn driver(emitter: &Emitter) -> TokenStream {
    if emitter.rust.items.has_main {
        return TokenStream::new();
    }
    let (name, LineEnds { text, closes_input }) = (&emitter.grammar.name, emitter.plan.line_ends);
    let source = emitter.names.items.free("source");
    quote! {
        /// Parses the file that the command line names, or standard input.
        #[allow(unused_qualifications, clippy::pedantic)]
        pub fn main() -> ::std::process::ExitCode {
            cocor_runtime::support::drive(
                #name,
                cocor_runtime::support::LineEnds { text: #text, closes_input: #closes_input },
                |#source| parse(#source).diagnostics,
            )
        }
    }
}

/// `pragmas` is the method that runs their actions, if they have any.
fn descent(emitter: &Emitter, pragmas: Option<Ident>) -> TokenStream {
    let Emitter { plan, names, .. } = emitter;
    let (kind, token, scanner, set, boolean) =
        (&names.kind, &names.token, &names.scanner, emitter.set_type(), names.primitive("bool"));
    let run_pragma = pragmas.map(|name| quote!(fn run_pragma(&mut self) { Self::#name(self); }));
    let (advance, recovery) = (advance(emitter), recovery(emitter));
    let builds_tree = plan.options.builds_tree.then(|| {
        quote!(
            const BUILDS_TREE: #boolean = true;
        )
    });
    let engine = quote!(cocor_runtime::support::Engine<'src, Self::Scanner, Self::Set>);
    quote! {
        #[allow(unused_qualifications, clippy::pedantic)]
        impl<'src> cocor_runtime::support::Descent<'src> for Parser<'src> {
            type Kind = #kind;
            type Scanner = #scanner<'src>;
            type Set = #set;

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
        let (code, boolean) = (&names.code, names.primitive("bool"));
        return quote! {
            const MAY_REPAIR: #boolean = true;

            fn code(&self) -> ::core::option::Option<cocor_runtime::support::Code<'_>> {
                ::core::option::Option::Some(#code)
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
    let descent = &names.steps;
    let mut by_likely: IndexMap<u64, Vec<TokenStream>> = IndexMap::new();
    for (id, likely) in &inlining.likely {
        let (kind, name) = (&names.kind, &names.kinds[id.0]);
        by_likely.entry(*likely).or_default().push(quote!(#kind::#name));
    }
    let arms = by_likely.iter().map(|(&likely, kinds)| {
        let likely = hexadecimal(likely);
        quote!(#(#kinds)|* => #descent::advance_to::<#likely>(self),)
    });
    (!by_likely.is_empty()).then(|| {
        quote! {
            /// Inlines the part of the scanner for what can follow each kind.
            #[cfg(not(debug_assertions))]
            #[inline(always)]
            fn advance(&mut self) {
                match self.la.kind { #(#arms)* _ => #descent::advance_to_any(self), }
            }
        }
    })
}
