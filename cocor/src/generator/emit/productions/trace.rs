//! Writes what `$trace=true` adds. Each statement is for debug builds only, and the rest of the code stays as it is.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Productions;
use crate::generator::grammar::{Host, ItemKind, Production, Span, TerminalId};
use crate::generator::plan::Step;

/// How many characters of an action or a resolver are shown.
const LONGEST_CODE: usize = 48;

/// The start of `code`, on one line.
fn excerpt(code: &Host) -> String {
    let line = Vec::from_iter(code.text.split_whitespace()).join(" ");
    let shown = line.char_indices().nth(LONGEST_CODE).map_or(line.clone(), |(cut, _)| format!("{}…", &line[..cut]));
    cocor_runtime::escape(&shown)
}

fn first_word(code: &Host) -> usize {
    code.span.end - code.text.trim_start().len()
}

impl Productions<'_, '_> {
    fn is_traced(&self) -> bool {
        self.emitter.grammar.wants_trace()
    }

    /// `G.atg:12`, padded so that the lines of a trace align.
    fn trace_place(&self, offset: usize) -> String {
        let (file, line) = self.layout.place(offset);
        format!("{file}:{line:<4}")
    }

    pub(super) fn trace_production(&self, production: &Production) -> Option<TokenStream> {
        let (names, name) = (&self.emitter.names, cocor_runtime::escape(&production.name));
        self.is_traced().then(|| {
            let (abi, active, place) =
                (&names.steps, names.hidden_variable("_active"), self.trace_place(production.span.start));
            quote!(#[cfg(debug_assertions)] let #active = #abi::trace::production(self, #place, #name);)
        })
    }

    pub(super) fn trace_action(&self, code: &Host) -> Option<TokenStream> {
        self.is_traced().then(|| {
            let (abi, place, text) =
                (&self.emitter.names.steps, self.trace_place(first_word(code)), format!("(. {} .)", excerpt(code)));
            quote!(#[cfg(debug_assertions)] #abi::trace::action(self, #place, #text);)
        })
    }

    /// The resolver's condition.
    pub(super) fn trace_resolver(&self, code: &Host) -> TokenStream {
        let (names, condition) = (&self.emitter.names, self.emitter.rust.resolver(code).to_token_stream());
        if !self.is_traced() {
            return condition;
        }
        let (abi, holds, place) = (&names.steps, names.hidden_variable("holds"), self.trace_place(first_word(code)));
        let ([yes, no], boolean) =
            ([true, false].map(|value| format!("IF ({}) is {value}", excerpt(code))), names.primitive("bool"));
        quote!({
            let #holds: #boolean = #condition;
            #[cfg(debug_assertions)] #abi::trace::resolver(self, #place, if #holds { #yes } else { #no });
            #holds
        })
    }

    /// What comes before `step`, if that consumes a token.
    pub(super) fn trace_token(&self, step: &Step) -> Option<TokenStream> {
        let (wanted, span) = match *step {
            _ if !self.is_traced() => return None,
            Step::Expect(terminal, span) | Step::ExpectWeak { terminal, span, .. } => (Some(terminal), span),
            Step::Advance(span) | Step::ExpectAny(_, span) => (None, span),
            _ => return None,
        };
        let call = self.token_line(wanted, span);
        Some(quote!(#[cfg(debug_assertions)] #call;))
    }

    /// The `condition` of `{ WEAK separator … }`, which consumes the separator.
    pub(super) fn trace_separator(&self, condition: TokenStream, separator: TerminalId, span: Span) -> TokenStream {
        if !self.is_traced() {
            return condition;
        }
        let (lookahead, kind, call) =
            (self.call("lookahead", quote!()), self.kind(separator), self.token_line(None, span));
        quote!({ #[cfg(debug_assertions)] if #lookahead == #kind { #call; } #condition })
    }

    fn token_line(&self, wanted: Option<TerminalId>, span: Span) -> TokenStream {
        let (abi, option, first) =
            (&self.emitter.names.steps, quote!(::core::option::Option), self.trace_place(span.start));
        // One step may stand for the alternatives of several lines.
        let (mut seen, mut arms) = (Vec::new(), TokenStream::new());
        self.emitter.grammar[self.owner].body.for_each_item(&mut |item| {
            if let ItemKind::Terminal { id, .. } = item.kind
                && span.range().contains(&item.span.start)
                && !seen.contains(&id)
            {
                let (kind, place) = (self.kind(id), self.trace_place(item.span.start));
                seen.push(id);
                arms.extend((place != first).then(|| quote!(#kind => #place,)));
            }
        });
        let lookahead = self.call("lookahead", quote!());
        let place = if arms.is_empty() { quote!(#first) } else { quote!(match #lookahead { #arms _ => #first }) };
        let wanted = wanted.map(|id| self.kind(id)).map_or(quote!(#option::None), |kind| quote!(#option::Some(#kind)));
        quote!(#abi::trace::token(self, #place, #wanted))
    }
}
