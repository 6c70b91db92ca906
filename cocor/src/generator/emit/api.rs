//! The parser's module around its productions: the `Parser` type, and what the runtime asks of it.

use cocor_runtime::abi::Recovery;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::layout::{Layout, hexadecimal, number};
use super::productions::{Productions, Written};
use super::{Emitter, ast, entries, layered, tables, view};

/// `scanner` is the path of the scanner's module.
pub fn module(emitter: &Emitter, layout: &mut Layout, scanner: &TokenStream, has_driver: bool) -> TokenStream {
    let Emitter { plan, rust, names, .. } = emitter;
    let [header, globals, trailer] =
        [&rust.header, &rust.globals, &rust.trailer].map(|code| code.as_ref().map(|code| layout.placeholder(code)));
    let imports = [(quote!(Kind), &names.kind), (quote!(Scanner), &names.scanner), (quote!(Token), &names.token)];
    let imports = imports.map(|(item, name)| if *name == item.to_string() { item } else { quote!(#item as #name) });
    let (entry_points, driver) = (entries::functions(emitter, scanner), has_driver.then(|| entries::driver(emitter)));
    let view = emitter.plan.options.builds_tree.then(|| view::module(emitter, &names.tree_module));
    let ast = plan.options.has_ast.then(|| ast::module(emitter));
    let Written { methods, constants, pragmas } = Productions::write(emitter, layout);
    let has_program =
        plan.has_program() || plan.options.builds_tree || has_driver && entries::asks_for_first_error(emitter);
    let (answers, code) = (answers(emitter, pragmas), has_program.then(|| tables::program(emitter)));
    let (token, scanner_type, state, set) = (&names.token, &names.scanner, emitter.state_type(), emitter.set_type());
    let (lifetimes, for_scanner) = (emitter.allow_hidden_lifetimes(), layered::in_parser(emitter, layout));
    let steps = if names.steps == "abi" {
        quote!(self)
    } else {
        let name = &names.steps;
        quote!(self as #name)
    };
    let spans = quote!(cocor_runtime::abi::Spans);
    let (use_spans, impl_spans) = rust
        .items
        .asks_for_spans()
        .then(|| {
            let allow = quote!(#[allow(unused_imports, unused_qualifications, clippy::pedantic)]);
            (quote!(#allow use #spans as _;), quote!(#allow impl<'src> #spans<'src> for Parser<'src> {}))
        })
        .unzip();
    // The method of another trait could not be told from these.
    let has_own_positions = ["line", "column"].iter().any(|name| rust.items.trait_methods.contains(*name));
    let positions = (!has_own_positions).then(|| quote!(Positions as _));
    let stopping = emitter.plan.stops().then(|| {
        quote!(#[allow(unreachable_code, clippy::needless_late_init, clippy::needless_question_mark, clippy::never_loop)])
    });
    quote! {
        #header

        #[allow(unused_imports)]
        use cocor_runtime::abi::{#steps, Actions as _, #positions};
        #use_spans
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
            engine: cocor_runtime::abi::Engine<'src, #scanner_type<'src>, #set>,
        }

        #globals
        #trailer

        #[allow(dead_code, unused_assignments, unused_mut)]
        #[allow(clippy::blocks_in_conditions, clippy::collapsible_else_if, clippy::collapsible_if, clippy::collapsible_match, clippy::single_match)]
        #[allow(clippy::field_reassign_with_default, clippy::if_same_then_else, clippy::let_and_return)]
        #[allow(clippy::needless_lifetimes, clippy::needless_return, clippy::only_used_in_recursion, clippy::too_many_arguments)]
        #[allow(clippy::type_complexity, clippy::unused_unit, clippy::vec_init_then_push, clippy::while_let_loop, clippy::pedantic)]
        #lifetimes
        #stopping
        impl<'src> Parser<'src> { #methods }

        #answers
        #impl_spans
        #for_scanner

        #constants
        #code
        #view
        #ast
    }
}

/// What the runtime asks of the parser. `pragmas` is the method that runs their actions, if they have any.
fn answers(emitter: &Emitter, pragmas: Option<Ident>) -> TokenStream {
    let Emitter { plan, names, .. } = emitter;
    let (kind, token, scanner, set) = (&names.kind, &names.token, &names.scanner, emitter.set_type());
    let run_pragma = pragmas.map(|name| {
        let outcome = names.items.free("outcome");
        let settle = emitter.step("settle", &quote!(self), &quote!(#outcome));
        let body =
            if plan.stops() { quote!(let #outcome = Self::#name(self); #settle;) } else { quote!(Self::#name(self);) };
        quote!(fn run_pragma(&mut self) { #body })
    });
    let (advance, successors, hints) = (advance(emitter), successors(emitter), hints(emitter));
    let (abi, code, strategy) = (&names.steps, &names.code, strategy(emitter));
    let program = plan.has_program().then(|| {
        quote! {
            #[inline(always)]
            fn program(&self) -> ::core::option::Option<#abi::Program<'_>> {
                ::core::option::Option::Some(#code)
            }
        }
    });
    let check_pairs = (!plan.pairs.is_empty()).then(|| {
        let (begun, word) = (names.hidden_variable("begun"), names.primitive("u16"));
        quote!(fn check_pairs(&mut self, #begun: #word) { #abi::check_pairs(self, &#code, #begun); })
    });
    let engine = quote!(#abi::Engine<'src, Self::Scanner, Self::Set>);
    quote! {
        #[allow(unused_qualifications, clippy::pedantic)]
        impl<'src> #abi::Parser<'src> for Parser<'src> {
            type Kind = #kind;
            type Scanner = #scanner<'src>;
            type Set = #set;

            #[inline(always)]
            fn strategy(&self) -> #abi::Strategy {
                #strategy
            }

            #[inline(always)]
            fn parts(&self) -> #abi::Parts<&#token<'src>, &#engine> {
                #abi::Parts { last: &self.token, la: &self.la, engine: &self.engine }
            }

            #[inline(always)]
            fn parts_mut(&mut self) -> #abi::Parts<&mut #token<'src>, &mut #engine> {
                #abi::Parts { last: &mut self.token, la: &mut self.la, engine: &mut self.engine }
            }

            #program
            #successors
            #hints

            #advance
            #run_pragma
            #check_pairs
        }
    }
}

/// That of the plan, with what the grammar's Rust asks for.
fn strategy(emitter: &Emitter) -> TokenStream {
    let Emitter { plan, rust, names, .. } = emitter;
    let recovery = match plan.strategy.recovery {
        Recovery::Sync => quote!(Sync),
        Recovery::Restart => quote!(Restart),
        Recovery::Steer => quote!(Steer),
        Recovery::Stop => quote!(Stop),
    };
    let additions = [
        (plan.strategy.builds_tree, quote!(with_tree)),
        (plan.strategy.has_conditions, quote!(with_conditions)),
        (plan.strategy.has_resolvers, quote!(with_resolvers)),
        (plan.strategy.has_checkpoints, quote!(with_checkpoints)),
        (plan.restarts(), quote!(without_last_token)),
        (rust.items.asks_for_spans(), quote!(with_spans)),
        (rust.items.retags, quote!(with_retags)),
    ];
    let (abi, additions) = (&names.steps, additions.into_iter().filter_map(|(holds, method)| holds.then_some(method)));
    quote!(#abi::Strategy::new(#abi::Recovery::#recovery) #(.#additions())*)
}

/// What a parser needs to word its errors, if it does not search.
fn successors(emitter: &Emitter) -> Option<TokenStream> {
    let Emitter { grammar, plan, names, .. } = emitter;
    let kind = &names.kind;
    let successors = plan.punctuation(grammar).map(|(id, set)| {
        let (name, words) = (&names.kinds[id.0], tables::words(&set.words()));
        quote!((#kind::#name, #words))
    });
    (!plan.strategy.searches()).then(|| {
        quote! {
            fn successors(&self) -> &[(#kind, Self::Set)] {
                &[#(#successors),*]
            }
        }
    })
}

fn hints(emitter: &Emitter) -> Option<TokenStream> {
    let hints = &emitter.plan.hints;
    let kinds = |kinds: &[u16]| {
        let numbers = kinds.iter().map(|&kind| number(kind));
        quote!([#(#numbers),*])
    };
    let phrases = hints.phrases.iter().map(|[start, more]| quote!([#start, #more]));
    let (pairs, weak) = (hints.pairs.iter().map(|pair| kinds(pair)), kinds(&hints.weak));
    (hints.phrases.len() + hints.pairs.len() + hints.weak.len() > 0).then(|| {
        quote! {
            #[inline(always)]
            fn hints(&self) -> cocor_runtime::abi::Hints<'_> {
                cocor_runtime::abi::Hints::new(&[#(#phrases),*], &[#(#pairs),*], &#weak)
            }
        }
    })
}

fn advance(emitter: &Emitter) -> Option<TokenStream> {
    let Emitter { names, inlining, .. } = emitter;
    let (steps, boolean) = (&names.steps, names.primitive("bool"));
    let mut by_likely: IndexMap<u64, Vec<TokenStream>> = IndexMap::new();
    for (id, likely) in &inlining.likely {
        let (kind, name) = (&names.kind, &names.kinds[id.0]);
        by_likely.entry(*likely).or_default().push(quote!(#kind::#name));
    }
    let arms = by_likely.iter().map(|(&likely, kinds)| {
        let likely = hexadecimal(likely);
        quote!(#(#kinds)|* => #steps::advance_to::<#likely>(self),)
    });
    (!by_likely.is_empty()).then(|| {
        quote! {
            /// Inlines the part of the scanner for what can follow each kind.
            #[cfg(not(debug_assertions))]
            #[inline(always)]
            fn advance_quickly(&mut self) -> #boolean {
                match self.la.kind { #(#arms)* _ => #steps::advance_to_any(self), }
                true
            }
        }
    })
}
