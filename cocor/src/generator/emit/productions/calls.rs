//! Writes the use of a nonterminal, with its attributes.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Productions;
use crate::generator::emit::layout::number;
use crate::generator::emit::types::tuple;
use crate::generator::grammar::NonterminalId;
use crate::generator::host::{Actual, Formal, mentions};
use crate::generator::plan::Takes;

impl Productions<'_, '_> {
    pub(super) fn invocation(
        &mut self,
        id: NonterminalId,
        actuals: &[Actual],
        back: usize,
        takes: Takes,
    ) -> TokenStream {
        let names = &self.emitter.names;
        let (mut before, mut arguments) = (TokenStream::new(), Vec::new());
        // An argument may borrow `self` mutably only before the call borrows it.
        let may_borrow = |actual: &Actual| matches!(actual, Actual::Value(value @ syn::Expr::MethodCall(_)) if mentions(&value.to_token_stream(), "self"));
        let last_early = actuals.iter().rposition(may_borrow);
        for (index, actual) in actuals.iter().enumerate() {
            match actual {
                Actual::Value(value) if Some(index) <= last_early && depends_on_order(value) => {
                    let temporary = names.hidden_variable(&format!("attribute_{index}"));
                    before.extend(quote!(let #temporary = #value;));
                    arguments.push(quote!(#temporary));
                }
                Actual::Value(value) => arguments.push(quote!(#value)),
                Actual::Let(_) | Actual::Out(_) => {}
            }
        }
        let (method, level) = (&names.methods[id.0], names.hidden_variable("level"));
        let unless_failed = self.unless_failed();
        let (method, loosest) = match takes {
            Takes::All => (method.clone(), None),
            Takes::Tighter => (self.climber_of(id), Some(quote!(#level.operand(),))),
            Takes::From { number: level, is_operand } => {
                let (abi, level, from) =
                    (&names.steps, number(level), if is_operand { quote!(left) } else { quote!(at_least) });
                (self.climber_of(id), Some(quote!(#abi::Level::#from(#level),)))
            }
        };
        let mut call = self.receive(actuals, &quote!(self.#method(#loosest #(#arguments),*) #unless_failed));
        if let Some(start) = self.span_start() {
            let resume = self.call("resume_span", quote!(#start));
            call.extend(quote!(#resume;));
        }
        if !self.emitter.notes_frame(id, back) {
            return quote!(#before #call);
        }
        let frame = names.hidden_variable("frame");
        let (enter, leave) = (self.call("enter", self.place(back)), self.call("leave", quote!(#frame)));
        quote!(#before let #frame = #enter; #call #leave;)
    }

    /// Hands what the production has found so far to the attributes of its first use, and starts afresh.
    pub(super) fn left_operand(&self, actuals: &[Actual]) -> TokenStream {
        let formals = self.emitter.rust.formals(&self.emitter.grammar[self.owner]);
        let stays = |(formal, actual): (&Formal, &Actual)| match (formal.output(), actual) {
            (Some(name), Actual::Out(syn::Expr::Path(place))) => place.path.is_ident(name),
            (output, _) => output.is_none(),
        };
        let values = formals.iter().filter_map(|formal| match formal {
            Formal::Synthesized { name, start: None, .. } if self.emitter.plan.stops() => Some(quote!(#name)),
            Formal::Synthesized { name, start: None, .. } => Some(quote!(::core::mem::take(&mut #name))),
            Formal::Synthesized { name, start, .. } => Some(quote!(::core::mem::replace(&mut #name, #start))),
            Formal::Inherited { .. } => None,
        });
        let values = tuple(&values.collect::<Vec<_>>()).filter(|_| !formals.iter().zip(actuals).all(stays));
        values.map(|values| self.receive(actuals, &values)).unwrap_or_default()
    }

    /// The statements that give `value` to the synthesized attributes among `actuals`.
    fn receive(&self, actuals: &[Actual], value: &TokenStream) -> TokenStream {
        let (mut after, mut receivers) = (TokenStream::new(), Vec::new());
        let binds = actuals.iter().any(|actual| matches!(actual, Actual::Let(_)));
        for (index, actual) in actuals.iter().enumerate() {
            match actual {
                Actual::Value(_) => {}
                Actual::Let(pattern) => receivers.push(quote!(#pattern)),
                Actual::Out(place) if binds => {
                    let temporary = self.emitter.names.hidden_variable(&format!("attribute_{index}"));
                    after.extend(quote!(#place = #temporary;));
                    receivers.push(quote!(#temporary));
                }
                Actual::Out(place) => receivers.push(quote!(#place)),
            }
        }
        let binding = binds.then(|| quote!(let));
        let receiver = tuple(&receivers).map(|receiver| quote!(#binding #receiver =));
        quote!(#receiver #value; #after)
    }
}

/// Whether it matters if a later argument is evaluated first. A local reference must stay in the call,
/// where it is borrowed again rather than moved.
fn depends_on_order(value: &syn::Expr) -> bool {
    use syn::Expr::{Closure, Field, Lit, Path, Reference};
    match value {
        Closure(_) | Lit(_) | Path(_) | Reference(_) => false,
        Field(_) => mentions(&value.to_token_stream(), "self"),
        _ => true,
    }
}
