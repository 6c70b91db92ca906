//! Writes a `LOOKAHEAD`: as nested matches on the coming tokens, or as a prediction.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Productions;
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

    /// The arguments of a prediction: the parser as data, and the place in that.
    fn prediction(&mut self, index: usize) -> TokenStream {
        let (program, place) = (&self.emitter.names.code, self.place(self.emitter.code.lookaheads[index]));
        quote!(&#program, #place)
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
        let (module, address, levels) = (&self.emitter.names.steps, number(address), self.with_levels());
        quote!(#module::Place::at(#address) #levels)
    }

    /// The call that adds those levels to a place or a site.
    pub(super) fn with_levels(&self) -> Option<TokenStream> {
        let names = &self.emitter.names;
        let (module, [level, loosest]) = (&names.steps, ["level", "loosest"].map(|wish| names.hidden_variable(wish)));
        let level = if self.has_level { quote!(#level) } else { quote!(#module::Level::ANY) };
        self.climber.is_some().then(|| quote!(.with(#loosest, #level)))
    }
}
