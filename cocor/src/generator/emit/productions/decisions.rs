//! Writes a decision as `if`, `match`, `while` or `loop`.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::Productions;
use crate::generator::emit::layout::number;
use crate::generator::plan::{Arm, Decision, Guard, LoopHeader, Step};

/// An arm with more tokens than this tests a set instead of listing them.
const LONGEST_PATTERN: usize = 24;

impl Productions<'_, '_> {
    /// `self`, once the lookahead is made viable for `decision`.
    fn deciding(&mut self, decision: &Decision) -> TokenStream {
        let set = decision.viable.map(|viable| self.set(viable, "NEXT"));
        set.map_or(quote!(self), |set| self.call("viable", set))
    }

    /// Recovery must know how each resolver came out.
    fn guard(&mut self, guard: Guard) -> TokenStream {
        let (holds, boolean) = (self.emitter.names.hidden_variable("holds"), self.emitter.names.primitive("bool"));
        let (condition, resolved) = (self.bare_guard(guard), self.call("resolved", quote!(#holds)));
        if self.emitter.plan.repairs { quote!({ let #holds: #boolean = #condition; #resolved }) } else { condition }
    }

    fn bare_guard(&mut self, guard: Guard) -> TokenStream {
        match guard {
            Guard::Resolver(resolver) => self.emitter.rust.resolver(resolver).to_token_stream(),
            Guard::Lookahead { branch, rival } => {
                let network = self.network.get_or_insert_with(|| self.scope.claim(&["NETWORK"])).clone();
                let (branch, rival) = (number(branch), number(rival));
                self.call("prefers", quote!(&#network, #branch, #rival))
            }
        }
    }

    /// `test && guard`, if the arm has a guard.
    fn guarded(&mut self, test: TokenStream, arm: &Arm) -> TokenStream {
        let Some(guard) = arm.guard else { return test };
        let condition = self.guard(guard);
        let is_loose = match guard {
            Guard::Resolver(resolver) => {
                let condition = self.emitter.rust.resolver(resolver);
                // The brace of a struct would be taken for that of the `if`.
                let is_braced =
                    |token| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
                matches!(condition, Some(syn::Expr::Binary(binary)) if matches!(binary.op, syn::BinOp::Or(_)))
                    || condition.to_token_stream().into_iter().any(is_braced)
            }
            Guard::Lookahead { .. } => false,
        };
        if is_loose && !self.emitter.plan.repairs { quote!(#test && (#condition)) } else { quote!(#test && #condition) }
    }

    /// The condition of a decision's only arm. It notes what was expected, if it fails.
    fn condition(&mut self, decision: &Decision, arm: &Arm) -> TokenStream {
        let test = match (self.emitter.plan.set(arm.tokens).sole_member(), decision.viable) {
            (Some(terminal), None) => self.call("at", self.kind(terminal)),
            (Some(terminal), Some(viable)) => {
                let (kind, next) = (self.kind(terminal), self.set(viable, "NEXT"));
                self.call("goes_on", quote!(#kind, #next))
            }
            (None, _) => {
                let (parser, set) = (self.deciding(decision), self.set(arm.tokens, "START"));
                self.emitter.step("at_any", &parser, &set)
            }
        };
        self.guarded(test, arm)
    }

    /// The arm of a decision that can be written with `if` or `while`.
    fn only_arm<'d, 'g>(&self, decision: &'d Decision<'g>) -> Option<&'d Arm<'g>> {
        // When a guard fails, `at_any` has succeeded, and has not noted the rest of its set.
        let notes_all = |arm: &Arm| arm.guard.is_none() || self.emitter.plan.set(arm.tokens).len() == 1;
        match &decision.arms[..] {
            [arm] if arm.tokens == decision.expected && decision.otherwise.is_some() && notes_all(arm) => Some(arm),
            _ => None,
        }
    }

    /// `exit` comes after what is done when no arm is taken.
    pub(super) fn branch(&mut self, decision: &Decision, exit: &TokenStream) -> TokenStream {
        if let Some(arm) = self.only_arm(decision).filter(|_| exit.is_empty()) {
            let (condition, body) = (self.condition(decision, arm), self.steps(&arm.steps));
            let otherwise = self.steps(decision.otherwise.as_deref().unwrap_or_default());
            return match (body.is_empty(), otherwise.is_empty()) {
                (true, true) => quote!(let _ = #condition;),
                (_, true) => quote!(if #condition { #body }),
                (_, false) => quote!(if #condition { #body } else { #otherwise }),
            };
        }
        let arms: TokenStream = decision.arms.iter().map(|arm| self.arm(arm)).collect();
        let expected = self.set(decision.expected, "START");
        let note = self.call(if decision.otherwise.is_some() { "pass" } else { "reject" }, expected);
        let parser = self.deciding(decision);
        if arms.is_empty() {
            let check = decision.viable.map(|_| quote!(#parser;));
            return quote!(#check #note;);
        }
        let otherwise = self.steps(decision.otherwise.as_deref().unwrap_or_default());
        let otherwise =
            if otherwise.is_empty() && exit.is_empty() { quote!(#note,) } else { quote!({ #note; #otherwise #exit }) };
        // The optimizer merges a pattern with the `match` after it, which it cannot do with a set.
        if let Some(few) = decision
            .viable
            .map(|set| self.emitter.plan.set(set))
            .filter(|set| (1..=LONGEST_PATTERN).contains(&set.len()))
        {
            let (lookahead, kinds) = (self.call("lookahead", quote!()), few.iter().map(|terminal| self.kind(terminal)));
            return quote! {
                match #lookahead { #(#kinds)|* => {} _ => _ = #parser, }
                match #lookahead { #arms _ => #otherwise }
            };
        }
        let lookahead = self.emitter.step("lookahead", &parser, &quote!());
        quote!(match #lookahead { #arms _ => #otherwise })
    }

    fn arm(&mut self, arm: &Arm) -> TokenStream {
        let tokens = self.emitter.plan.set(arm.tokens);
        let head = if tokens.len() > LONGEST_PATTERN {
            let set = self.set(arm.tokens, "ONE_OF");
            let condition = self.guarded(self.call("is_in", set), arm);
            quote!(_ if #condition)
        } else {
            let kinds: Vec<_> = tokens.iter().map(|terminal| self.kind(terminal)).collect();
            let guard = arm.guard.map(|guard| self.guard(guard)).map(|guard| quote!(if #guard));
            quote!(#(#kinds)|* #guard)
        };
        let mut body: Vec<TokenTree> = self.steps(&arm.steps).into_iter().collect();
        if matches!(arm.steps[..], [Step::Advance | Step::Expect(_) | Step::Call { attributes: None, .. }])
            && !self.returns_value(&arm.steps[0])
        {
            body.pop();
            return quote!(#head => #(#body)*,);
        }
        quote!(#head => { #(#body)* })
    }

    fn returns_value(&self, step: &Step) -> bool {
        matches!(step, Step::Call { id, .. } if !self.emitter.rust.formals(self.emitter.grammar[*id].attributes.as_ref()).is_empty())
    }

    pub(super) fn repeat(&mut self, header: &LoopHeader, may_stall: bool) -> TokenStream {
        let start = self.emitter.names.hidden_variable("round_start");
        let (progress, is_stuck) = (self.call("progress", quote!()), self.call("is_stuck", quote!(#start)));
        let checked = |body: TokenStream| match may_stall {
            true => quote!(let #start = #progress; #body if #is_stuck { break; }),
            false => body,
        };
        match header {
            LoopHeader::While(decision) => match self.only_arm(decision) {
                Some(arm) => {
                    let (condition, body) = (self.condition(decision, arm), checked(self.steps(&arm.steps)));
                    quote!(while #condition { #body })
                }
                None => {
                    let body = checked(self.branch(decision, &quote!(break;)));
                    quote!(loop { #body })
                }
            },
            LoopHeader::WeakSeparator { separator, inside, after, stops, body } => {
                let sets = [self.set(*inside, "START"), self.set(*after, "AFTER"), self.set(*stops, "STOPS")];
                let separator = self.kind(*separator);
                let (condition, body) = (self.call("weak_separator", quote!(#separator, #(#sets),*)), self.steps(body));
                match may_stall {
                    true => {
                        let body = checked(quote!(if !#condition { break; } #body));
                        quote!(loop { #body })
                    }
                    false => quote!(while #condition { #body }),
                }
            }
        }
    }
}
