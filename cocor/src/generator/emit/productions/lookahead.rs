//! Writes a `LOOKAHEAD`: as nested matches on the coming tokens, or as a prediction.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Productions;
use crate::generator::emit::Emitter;
use crate::generator::emit::layout::number;
use crate::generator::plan::{Choose, Peek};

impl Productions<'_, '_> {
    /// The condition.
    pub(super) fn lookahead(&mut self, index: usize) -> TokenStream {
        if let Some(peek) = self.emitter.plan.lookaheads[index].sole_peek() {
            let method = self.peeking_method(peek);
            return quote!(self.#method());
        }
        let arguments = self.prediction(index);
        self.call("predict", arguments)
    }

    /// The statements that come before a decision.
    pub(super) fn choices(&mut self, choices: &[Choose]) -> TokenStream {
        let statement = |choice: &Choose| {
            let (hiders, arguments) = (self.set(choice.hiders, "HIDERS"), self.prediction(choice.lookahead));
            let call = self.call("choose", quote!(#hiders, #arguments));
            quote!(#call;)
        };
        choices.iter().map(statement).collect()
    }

    /// The arguments of a prediction: the parser as data, the place in that, and the automaton that is tried first.
    fn prediction(&mut self, index: usize) -> TokenStream {
        let Emitter { plan, code, names, .. } = self.emitter;
        let program = &names.code;
        let automaton = &plan.lookaheads[index].automaton;
        let first = if automaton.table.is_empty() {
            let abi = &names.steps;
            quote!(&#abi::LookaheadAutomaton::NONE)
        } else {
            let name = self.scope.claim(&[&format!("{}_AUTOMATON", self.current)]);
            let (abi, table) = (&names.steps, automaton.table.iter().map(|&entry| number(entry)));
            let rows = (automaton.plain_rows != 0).then(|| Literal::u128_unsuffixed(automaton.plain_rows)).into_iter();
            self.automata.extend(quote! {
                static #name: #abi::LookaheadAutomaton<'static> =
                    #abi::LookaheadAutomaton::new(&[#(#table),*]) #(.with_plain_rows(#rows))*;
            });
            quote!(&#name)
        };
        let place = self.place(code.lookaheads[index]);
        quote!(&#program, #place, #first)
    }

    /// Adds a method with the matches of `peek`, and gives its name.
    fn peeking_method(&mut self, peek: &Peek) -> Ident {
        let name = self.scope.claim(&[&format!("looks_ahead_in_{}", self.current.to_lowercase())]);
        let (body, boolean) = (self.peek(peek), self.emitter.names.primitive("bool"));
        self.helpers.extend(quote! {
            /// Whether the coming tokens fit the branch after a `LOOKAHEAD`.
            #[inline]
            #[allow(clippy::match_like_matches_macro)]
            fn #name(&mut self) -> #boolean { #body }
        });
        name
    }

    fn peek(&mut self, peek: &Peek) -> TokenStream {
        let Peek::Ask { distance, arms, rivals } = peek else {
            return if *peek == Peek::Take { quote!(true) } else { quote!(false) };
        };
        let number = number(*distance);
        let kind =
            if *distance == 0 { self.call("lookahead", quote!()) } else { self.call("kind_after", quote!(#number)) };
        let arms = Vec::from_iter(arms.iter().map(|(tokens, next)| {
            let (kinds, next) = (self.pattern(*tokens), self.peek(next));
            quote!(#kinds => #next,)
        }));
        let rivals = rivals.map(|rivals| self.set(rivals, "RIVALS"));
        let neither = rivals.map_or(quote!(true), |rivals| self.call("neither", quote!(#number, #rivals)));
        quote!(match #kind { #(#arms)* _ => #neither })
    }

    /// The address as a place in the parser's code, with the levels that are in scope.
    pub(super) fn place(&self, address: usize) -> TokenStream {
        let (names, address) = (&self.emitter.names, number(address));
        let (module, [level, loosest]) = (&names.steps, ["level", "loosest"].map(|wish| names.hidden_variable(wish)));
        let level = if self.has_level { quote!(#level) } else { quote!(#module::Level::ANY) };
        let levels = self.climber.is_some().then(|| quote!(.with(#loosest, #level)));
        quote!(#module::Place::at(#address) #levels)
    }
}
