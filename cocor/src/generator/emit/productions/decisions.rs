//! Writes a decision as `if`, `match`, `while` or `loop`.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::Productions;
use crate::generator::emit::Emitter;
use crate::generator::plan::{Arm, Decision, Guard, LoopHeader, SetId, Step};

/// An arm with more tokens than this tests a set instead of listing them.
const LONGEST_PATTERN: usize = 24;

impl Productions<'_, '_> {
    /// `self`, once the lookahead is made one of `viable`.
    pub(super) fn deciding(&mut self, viable: Option<SetId>) -> TokenStream {
        let Some(viable) = viable else { return quote!(self) };
        let (step, set) = match self.depends_on_line(viable) {
            true => ("viable_in_line", self.set_by_line(viable, "NEXT")),
            false => ("viable", self.set(viable, "NEXT")),
        };
        self.call(step, set)
    }

    pub(super) fn depends_on_line(&self, tokens: SetId) -> bool {
        self.emitter.plan.set(tokens).depends_on_line()
    }

    /// The test for an arm's tokens, if their kinds do not tell.
    fn line_test(&mut self, arm: &Arm) -> Option<TokenStream> {
        let sets = self.depends_on_line(arm.tokens).then(|| self.set_by_line(arm.tokens, "ONE_OF"))?;
        Some(self.call("fits", sets))
    }

    /// A parser that restarts finds a wrong token a little later, and loses nothing by that.
    pub(super) fn checked(&self, decision: &Decision, viable: Option<SetId>) -> Option<SetId> {
        viable.filter(|_| decision.may_refit || !self.emitter.plan.restarts())
    }

    /// Notes that these tokens could have come, unless no error will ask.
    pub(super) fn pass(&mut self, expected: SetId, role: &str) -> Option<TokenStream> {
        let set = (!self.emitter.plan.restarts()).then(|| self.set(expected, role))?;
        Some(self.call("pass", set))
    }

    fn guard(&mut self, guard: Guard) -> TokenStream {
        let condition = match guard {
            Guard::Resolver(resolver) => self.trace_resolver(resolver),
            Guard::Lookahead(index) => return self.lookahead(index),
        };
        // Recovery must know how each resolver came out.
        let (holds, boolean) = (self.emitter.names.hidden_variable("holds"), self.emitter.names.primitive("bool"));
        let resolved = self.call("resolved", quote!(#holds));
        if self.emitter.plan.has_program() {
            quote!({ let #holds: #boolean = #condition; #resolved })
        } else {
            condition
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
            Guard::Lookahead(_) => false,
        };
        if is_loose && !self.emitter.plan.has_program() && !self.emitter.grammar.wants_trace() {
            quote!(#test && (#condition))
        } else {
            quote!(#test && #condition)
        }
    }

    /// The condition of a decision's only arm. It notes what was expected, if it fails.
    fn condition(&mut self, decision: &Decision, arm: &Arm) -> TokenStream {
        let viable = self.checked(decision, decision.viable);
        let test = match (self.emitter.plan.set(arm.tokens).sole_member(), viable) {
            (Some(terminal), None) => self.call("at", self.kind(terminal)),
            (Some(terminal), Some(viable)) if !self.depends_on_line(viable) => {
                let (kind, next) = (self.kind(terminal), self.set(viable, "NEXT"));
                self.call("goes_on", quote!(#kind, #next))
            }
            _ => {
                let (parser, set) = (self.deciding(viable), self.set(arm.tokens, "START"));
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
        let (choices, tests) = (self.choices(&decision.choices), self.tests(decision, exit));
        quote!(#choices #tests)
    }

    fn tests(&mut self, decision: &Decision, exit: &TokenStream) -> TokenStream {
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
        let note = match (&decision.otherwise, self.emitter.plan.stops()) {
            (Some(_), _) => self.pass(decision.expected, "START"),
            (None, stops) => {
                let expected = self.set(decision.expected, "START");
                let (keyword, call) =
                    (stops.then(|| quote!(return)), self.call(if stops { "refuse" } else { "reject" }, expected));
                Some(quote!(#keyword #call))
            }
        };
        let viable = self.checked(decision, decision.viable);
        let (parser, statement) = (self.deciding(viable), note.as_ref().map(|note| quote!(#note;)));
        if arms.is_empty() {
            let check = viable.map(|_| quote!(#parser;));
            return quote!(#check #statement);
        }
        let otherwise = self.steps(decision.otherwise.as_deref().unwrap_or_default());
        let note = note.filter(|_| otherwise.is_empty() && exit.is_empty());
        let otherwise = note.map_or(quote!({ #statement #otherwise #exit }), |note| quote!(#note,));
        // The optimizer merges a pattern with the `match` after it, which it cannot do with a set.
        if let Some(few) = viable
            .map(|set| self.emitter.plan.set(set))
            .filter(|set| (1..=LONGEST_PATTERN).contains(&set.len()) && !set.depends_on_line())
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

    pub(super) fn arm(&mut self, arm: &Arm) -> TokenStream {
        let tokens = self.emitter.plan.set(arm.tokens);
        let head = if let Some(test) = self.line_test(arm) {
            let (kinds, condition) = (self.pattern(arm.tokens), self.guarded(test, arm));
            if tokens.len() > LONGEST_PATTERN { quote!(_ if #condition) } else { quote!(#kinds if #condition) }
        } else if tokens.len() > LONGEST_PATTERN {
            let set = self.set(arm.tokens, "ONE_OF");
            let condition = self.guarded(self.call("is_in", set), arm);
            quote!(_ if #condition)
        } else {
            let kinds = self.pattern(arm.tokens);
            let guard = arm.guard.map(|guard| self.guard(guard)).map(|guard| quote!(if #guard));
            quote!(#kinds #guard)
        };
        let mut body: Vec<TokenTree> = self.steps(&arm.steps).into_iter().collect();
        let statements = body.iter().filter(|token| matches!(token, TokenTree::Punct(sign) if sign.as_char() == ';'));
        let is_bare = |step: &Step| matches!(step, Step::Advance(_) | Step::Expect(..)) || self.is_bare_call(step);
        if statements.count() == 1 && matches!(&arm.steps[..], [only] if is_bare(only)) {
            body.pop();
            return quote!(#head => #(#body)*,);
        }
        quote!(#head => { #(#body)* })
    }

    /// Whether it is a call that gives nothing back, and needs no other statement.
    fn is_bare_call(&self, step: &Step) -> bool {
        let Emitter { grammar, code, rust, .. } = self.emitter;
        let (&Step::Call { id, attributes: None, .. }, Some(back)) = (step, code.after(step)) else { return false };
        let has_results = !rust.formals(&grammar[id]).is_empty();
        self.span_start().is_none() && !has_results && !self.emitter.notes_frame(id, back)
    }

    /// `body` as a round of a loop, which is the last if it `may_stall` and does.
    pub(super) fn round(&self, body: &TokenStream, may_stall: bool) -> TokenStream {
        let (open, close) =
            if self.emitter.plan.predicts() { ("open_round", "close_round") } else { ("progress", "is_stuck") };
        let start = self.emitter.names.hidden_variable("round_start");
        let (open, is_stuck) = (self.call(open, quote!()), self.call(close, quote!(#start)));
        if may_stall { quote!(let #start = #open; #body if #is_stuck { break; }) } else { body.clone() }
    }

    /// Leaves a loop at the start of a round.
    pub(super) fn exit(&self, may_stall: bool) -> TokenStream {
        let start = self.emitter.names.hidden_variable("round_start");
        let close = self.call("close_round", quote!(#start));
        if may_stall && self.emitter.plan.predicts() { quote!(#close; break;) } else { quote!(break;) }
    }

    pub(super) fn repeat(&mut self, header: &LoopHeader, may_stall: bool) -> TokenStream {
        let exit = self.exit(may_stall);
        let body = match header {
            LoopHeader::Operators { choices, viable, ranks, decision } => {
                return self.operators(choices, *viable, ranks, decision, may_stall);
            }
            LoopHeader::While(decision) => {
                let is_plain = decision.choices.is_empty() && !(may_stall && self.emitter.plan.predicts());
                match self.only_arm(decision).filter(|_| is_plain) {
                    Some(arm) => {
                        let (condition, body) = (self.condition(decision, arm), self.steps(&arm.steps));
                        let body = self.round(&body, may_stall);
                        return quote!(while #condition { #body });
                    }
                    None => self.branch(decision, &exit),
                }
            }
            LoopHeader::WeakSeparator { separator, inside, after, stops, span, body } => {
                let sets = [self.set(*inside, "START"), self.set(*after, "AFTER"), self.set(*stops, "STOPS")];
                let kind = self.kind(*separator);
                let (condition, body) = (self.call("weak_separator", quote!(#kind, #(#sets),*)), self.steps(body));
                let condition = self.trace_separator(condition, *separator, *span);
                if !may_stall {
                    return quote!(while #condition { #body });
                }
                quote!(if !#condition { #exit } #body)
            }
        };
        let round = self.round(&body, may_stall);
        quote!(loop { #round })
    }
}
