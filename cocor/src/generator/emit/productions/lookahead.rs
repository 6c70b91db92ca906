//! Writes a `LOOKAHEAD`: as nested matches on the coming tokens, or as a scan.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Productions;
use crate::generator::emit::Emitter;
use crate::generator::emit::layout::number;
use crate::generator::plan::Peek;

impl Productions<'_, '_> {
    /// The condition. Matches go into a method of their own.
    pub(super) fn lookahead(&mut self, index: usize) -> TokenStream {
        let Emitter { plan, code, names, .. } = self.emitter;
        let Some(peek) = &plan.lookaheads[index].peek else {
            let (skim, words, place) =
                (self.skim(&plan.lookaheads[index].skim), &names.code, self.place(code.lookaheads[index]));
            return if plan.begins_again() {
                self.call("guess", skim)
            } else {
                self.call("scan_ahead", quote!(#skim, &#words, #place))
            };
        };
        let name = self.scope.claim(&[&format!("looks_ahead_in_{}", self.current.to_lowercase())]);
        let (body, boolean) = (self.peek(peek), names.primitive("bool"));
        self.helpers.extend(quote! {
            /// Whether the coming tokens fit the branch after a `LOOKAHEAD`.
            #[inline]
            #[allow(clippy::match_like_matches_macro)]
            fn #name(&mut self) -> #boolean { #body }
        });
        quote!(self.#name())
    }

    fn skim(&mut self, table: &[u8]) -> TokenStream {
        let module = &self.emitter.names.steps;
        if table.is_empty() {
            return quote!(&#module::Skim::NONE);
        }
        let name = self.scope.claim(&[&format!("{}_SKIM", self.current)]);
        let (table, depths) = (
            table.iter().map(|&next| number(next)),
            self.emitter.plan.depths.iter().map(|&depth| Literal::i8_unsuffixed(depth)),
        );
        self.skims.extend(
            quote!(static #name: #module::Skim<'static> = #module::Skim::new(&[#(#table),*], &[#(#depths),*]);),
        );
        quote!(&#name)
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
