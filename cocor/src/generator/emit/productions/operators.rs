//! Writes the precedence-climbing loop of a production, and its prefix operators.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Productions;
use crate::generator::emit::layout::number;
use crate::generator::grammar::{Fixity, Host};
use crate::generator::plan::{Choose, Decision, Rank, SetId};

impl Productions<'_, '_> {
    fn level(&self, rank: Rank) -> TokenStream {
        let (module, number) = (&self.emitter.names.steps, number(rank.number));
        let fixity = format_ident!("{}", rank.fixity.word().to_lowercase());
        quote!(#module::Level::#fixity(#number))
    }

    /// An arm of a `match` for each rank.
    fn levels(&self, ranks: &[Rank]) -> TokenStream {
        let arm = |&rank: &Rank| {
            let (kinds, level) = (self.pattern(rank.tokens), self.level(rank));
            quote!(#kinds => #level,)
        };
        ranks.iter().map(arm).collect()
    }

    pub(super) fn prefix(&mut self, ranks: &[Rank]) -> TokenStream {
        let (variable, first) = (self.emitter.names.hidden_variable("level"), self.level(ranks[0]));
        let (lookahead, others) = (self.call("lookahead", quote!()), self.levels(&ranks[1..]));
        self.has_level = true;
        match others.is_empty() {
            true => quote!(let #variable = #first;),
            false => quote!(let #variable = match #lookahead { #others _ => #first };),
        }
    }

    pub(super) fn operator(&mut self, attributes: Option<&Host>) -> TokenStream {
        let level = self.emitter.names.hidden_variable("level");
        let (forbid, go_on) = (self.call("forbid_chain", quote!(#level)), self.go_on());
        let chain = self.may_chain.then(|| quote!(#forbid; #go_on));
        let (wrap, operand) = (self.wrap(), self.left_operand(self.emitter.rust.actuals(attributes)));
        quote!(#chain #wrap #operand)
    }

    pub(super) fn operators(
        &mut self,
        choices: &[Choose],
        viable: Option<SetId>,
        ranks: &[Rank],
        decision: &Decision,
        may_stall: bool,
    ) -> TokenStream {
        let (names, parser) = (&self.emitter.names, self.deciding(self.checked(decision, viable)));
        let (module, [level, loosest]) = (&names.steps, ["level", "loosest"].map(|wish| names.hidden_variable(wish)));
        self.may_chain = ranks.iter().any(|rank| rank.fixity == Fixity::Nonassoc);
        // Only a loop that looks for chains still has the level of the operator before.
        self.has_level = self.may_chain;
        let choices = self.choices(choices);
        self.has_level = true;
        let (levels, exit) = (self.levels(ranks), self.exit(may_stall));
        let (checked, lookahead) =
            (self.emitter.step("lookahead", &parser, &quote!()), self.call("lookahead", quote!()));
        let otherwise = if may_stall { quote!({ #exit }) } else { quote!(break,) };
        let next = quote!(match #checked { #levels _ => #otherwise });
        let (before, next) = match self.may_chain {
            true => (quote!(let mut #level = #module::Level::ANY;), quote!(#level = #level.then(#next);)),
            false => (quote!(), quote!(let #level = #next;)),
        };
        let [decline, has_declined] = ["decline", "has_declined"].map(|name| self.call(name, quote!(#loosest)));
        let (refused, or_declined) = match decision.looks_ahead() {
            true => (quote!({ #decline; #exit }), quote!(|| #has_declined)),
            false => (otherwise, quote!()),
        };
        let operator = match &decision.arms[..] {
            [only] if only.guard.is_none() && !self.depends_on_line(only.tokens) => self.steps(&only.steps),
            arms => {
                let arms: TokenStream = arms.iter().map(|arm| self.arm(arm)).collect();
                quote!(match #lookahead { #arms _ => #refused })
            }
        };
        let round =
            self.round(&quote!(#choices #next if #level < #loosest #or_declined { #exit } #operator), may_stall);
        let pass = self.pass(decision.expected, "OPERATORS").into_iter();
        quote!(#before loop { #round } #(#pass;)*)
    }
}
