//! Writes each routine of a plan as a method.

use indexmap::IndexMap;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use super::api::width;
use super::layout::{Layout, number};
use super::names::{Scope, constant_case};
use super::{Emitter, tables};
use crate::grammar::{Host, NonterminalId, Production, TerminalId};
use crate::host::{Actual, Formal, mentions};
use crate::plan::{Arm, Decision, Guard, LoopHeader, SetId, Step};

/// An arm with more tokens than this tests a set instead of listing them.
const LONGEST_PATTERN: usize = 24;

/// Where the EBNF in a doc comment is wrapped.
const DOC_WIDTH: usize = 88;

pub struct Productions<'a, 'l> {
    emitter: &'a Emitter<'a>,
    layout: &'a mut Layout<'l>,
    /// The constant for each set that the code names.
    sets: IndexMap<SetId, Ident>,
    scope: Scope,
    network: Option<Ident>,
    /// The name of the production being written, in capitals.
    current: String,
}

impl<'a, 'l> Productions<'a, 'l> {
    /// The methods, and the constants that they use.
    pub fn write(emitter: &'a Emitter<'a>, layout: &'a mut Layout<'l>) -> (TokenStream, TokenStream) {
        let scope = emitter.names.items.clone();
        let mut this =
            Productions { emitter, layout, sets: IndexMap::new(), scope, network: None, current: String::new() };
        let methods = emitter.grammar.productions().map(|(id, production)| this.method(id, production)).collect();
        (methods, this.constants())
    }

    fn constants(&mut self) -> TokenStream {
        let mut constants =
            self.network.as_ref().map(|name| tables::network(name, &self.emitter.plan.network)).unwrap_or_default();
        if self.sets.is_empty() {
            return constants;
        }
        let (kind, width, set_of) = (&self.emitter.names.kind, width(self.emitter), self.scope.claim(&["set_of"]));
        for (&id, name) in &self.sets {
            let kinds = self.emitter.plan.set(id).iter().map(|terminal| self.kind(terminal));
            constants.extend(quote!(const #name: [u64; #width] = #set_of(&[#(#kinds),*]);));
        }
        quote! {
            #constants

            const fn #set_of(mut kinds: &[#kind]) -> [u64; #width] {
                let mut set = [0; #width];
                while let [kind, rest @ ..] = kinds {
                    set[*kind as usize / 64] |= 1 << (*kind as usize % 64);
                    kinds = rest;
                }
                set
            }
        }
    }

    fn kind(&self, terminal: TerminalId) -> TokenStream {
        let (kind, name) = (&self.emitter.names.kind, &self.emitter.names.kinds[terminal.0]);
        quote!(#kind::#name)
    }

    /// `role` names the set, with the current production, unless it has a name already.
    fn set(&mut self, id: SetId, role: &str) -> TokenStream {
        let name = self.sets.entry(id).or_insert_with(|| self.scope.claim(&[&format!("{}_{role}", self.current)]));
        quote!(&#name)
    }

    fn call(&self, method: &str, arguments: TokenStream) -> TokenStream {
        self.emitter.step(&quote!(self), method, &arguments)
    }

    fn method(&mut self, id: NonterminalId, production: &Production) -> TokenStream {
        let Emitter { plan, rust, names, .. } = self.emitter;
        self.current = constant_case(&production.name);
        let (routine, formals) = (&plan.routines[id.0], rust.formals(production.attributes.as_ref()));
        let (mut parameters, mut outputs, mut declarations) = (Vec::new(), Vec::new(), TokenStream::new());
        for formal in formals {
            match formal {
                Formal::Inherited { pattern, ty } => parameters.push(quote!(#pattern: #ty)),
                Formal::Synthesized { name, ty, start } => {
                    let ty = borrowing_from_input(ty.to_token_stream());
                    let start = start.as_ref().map_or(quote!(Default::default()), ToTokens::to_token_stream);
                    declarations.extend(quote!(let mut #name: #ty = #start;));
                    outputs.push(name.to_token_stream());
                }
            }
        }
        let (result, arrow) = (tuple(&outputs), output_type(formals).map(|ty| quote!(-> #ty)));
        let guard = routine.is_guarded.then(|| {
            let is_too_deep = self.call("is_too_deep", quote!());
            quote!(if #is_too_deep { return #result; })
        });
        let locals = production.locals.as_ref().map(|locals| self.action(locals));
        let mut body = self.steps(&routine.steps);
        // A `let` ends with its alternative, so it must not stand in for an attribute of its name.
        let bindings = self.bindings(&routine.steps);
        if outputs.iter().any(|name| mentions(&bindings, &name.to_string())) {
            body = quote!({ #body });
        }
        let (open, close) = self
            .emitter
            .rules
            .binary_search(&id)
            .ok()
            .map(|rule| {
                let (open, close) = (
                    self.call("open_node", number(rule).into_token_stream()),
                    self.call("close_node", quote!(tree_node)),
                );
                (quote!(let tree_node = #open;), quote!(#close;))
            })
            .unzip();
        let inline =
            self.emitter.inlining.is_inlined[id.0].then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let (name, doc) = (&names.methods[id.0], self.doc(production));
        quote! {
            #(#[doc = #doc])*
            #inline
            fn #name(&mut self, #(#parameters),*) #arrow {
                #declarations #guard #open #locals #body #close #result
            }
        }
    }

    fn doc(&self, production: &Production) -> Vec<String> {
        let alternatives: Vec<_> =
            production.body.alternatives.iter().map(|sequence| self.emitter.grammar.words(sequence)).collect();
        let is_short = alternatives.iter().flatten().map(|word| word.len() + 1).sum::<usize>() + 2 * alternatives.len()
            < DOC_WIDTH - 20;
        let mut lines = vec![" ```text".to_owned()];
        let mut line = format!(" {}", production.name);
        for (index, words) in alternatives.iter().enumerate() {
            if !is_short {
                lines.push(std::mem::replace(&mut line, "  ".into()));
            }
            line += if index == 0 { " =" } else { " |" };
            for word in words {
                if line.len() + word.len() > DOC_WIDTH {
                    lines.push(std::mem::replace(&mut line, "    ".into()));
                }
                line = line + " " + word;
            }
        }
        lines.extend([line + " .", " ```".into()]);
        lines
    }

    /// The patterns that `steps` bind in their own scope.
    fn bindings(&self, steps: &[Step]) -> TokenStream {
        let rust = self.emitter.rust;
        let of_step = |step: &Step| match step {
            Step::Action(action) => rust.action(action).map(|action| action.bindings.clone()).unwrap_or_default(),
            Step::Call { attributes, .. } => {
                let patterns = rust
                    .actuals(*attributes)
                    .iter()
                    .filter_map(|actual| if let Actual::Let(pattern) = actual { Some(pattern) } else { None });
                quote!(#(#patterns)*)
            }
            _ => TokenStream::new(),
        };
        steps.iter().map(of_step).collect()
    }

    fn action(&mut self, action: &Host) -> TokenStream {
        self.emitter.rust.action(action).map(|action| self.layout.placeholder(&action.code)).unwrap_or_default()
    }

    fn steps(&mut self, steps: &[Step]) -> TokenStream {
        steps.iter().map(|step| self.step(step)).collect()
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        let call = match step {
            Step::Advance => self.call("advance", quote!()),
            Step::Hide => self.call("hide", quote!()),
            Step::Expect(terminal) => self.call("expect", self.kind(*terminal)),
            Step::ExpectAny(set) => {
                let set = self.set(*set, "ONE_OF");
                self.call("expect_any", set)
            }
            Step::ExpectWeak { terminal, stops } => {
                let (kind, stops) = (self.kind(*terminal), self.set(*stops, "STOPS"));
                self.call("expect_weak", quote!(#kind, #stops))
            }
            Step::Sync(set) => {
                let set = self.set(*set, "SYNC");
                self.call("sync", set)
            }
            Step::Call { id, attributes } => return self.invocation(*id, self.emitter.rust.actuals(*attributes)),
            Step::Action(action) => return self.action(action),
            Step::Block(steps) => {
                let (is_scope, body) = (!self.bindings(steps).is_empty(), self.steps(steps));
                return if is_scope { quote!({ #body }) } else { body };
            }
            Step::Branch(decision) => return self.branch(decision, &quote!()),
            Step::Loop { header, may_stall } => return self.repeat(header, *may_stall),
        };
        quote!(#call;)
    }

    fn invocation(&self, id: NonterminalId, actuals: &[Actual]) -> TokenStream {
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        let (mut arguments, mut receivers) = (Vec::new(), Vec::new());
        let binds = actuals.iter().any(|actual| matches!(actual, Actual::Let(_)));
        for (index, actual) in actuals.iter().enumerate() {
            let temporary = format_ident!("attribute_{index}");
            match actual {
                // An argument may borrow `self` mutably only before the call borrows it.
                Actual::Value(value @ syn::Expr::MethodCall(_)) if mentions(&value.to_token_stream(), "self") => {
                    before.extend(quote!(let #temporary = #value;));
                    arguments.push(quote!(#temporary));
                }
                Actual::Value(value) => arguments.push(quote!(#value)),
                Actual::Let(pattern) => receivers.push(quote!(#pattern)),
                Actual::Out(place) if binds => {
                    after.extend(quote!(#place = #temporary;));
                    receivers.push(quote!(#temporary));
                }
                Actual::Out(place) => receivers.push(quote!(#place)),
            }
        }
        let (method, binding) = (&self.emitter.names.methods[id.0], binds.then(|| quote!(let)));
        let receiver = tuple(&receivers).map(|receiver| quote!(#binding #receiver =));
        quote!(#before #receiver self.#method(#(#arguments),*); #after)
    }

    /// `self`, once the lookahead is made viable for `decision`.
    fn deciding(&mut self, decision: &Decision) -> TokenStream {
        let set = decision.viable.map(|viable| self.set(viable, "NEXT"));
        set.map_or(quote!(self), |set| self.call("viable", set))
    }

    /// Recovery must know how each resolver came out.
    fn guard(&mut self, guard: Guard) -> TokenStream {
        let (condition, resolved) = (self.bare_guard(guard), self.call("resolved", quote!(holds)));
        if self.emitter.plan.repairs { quote!({ let holds: bool = #condition; #resolved }) } else { condition }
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
                matches!(self.emitter.rust.resolver(resolver), Some(syn::Expr::Binary(binary)) if matches!(binary.op, syn::BinOp::Or(_)))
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
                self.emitter.step(&parser, "at_any", &set)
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
    fn branch(&mut self, decision: &Decision, exit: &TokenStream) -> TokenStream {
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
        let lookahead = self.emitter.step(&parser, "lookahead", &quote!());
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

    fn repeat(&mut self, header: &LoopHeader, may_stall: bool) -> TokenStream {
        let (progress, is_stuck) = (self.call("progress", quote!()), self.call("is_stuck", quote!(round_start)));
        let checked = |body: TokenStream| match may_stall {
            true => quote!(let round_start = #progress; #body if #is_stuck { break; }),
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

/// Nothing for no parts, the part itself for one, and a tuple for more.
fn tuple(parts: &[TokenStream]) -> Option<TokenStream> {
    match parts {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(quote!((#(#parts),*))),
    }
}

/// The type of the synthesized attributes, if there are any.
pub fn output_type(formals: &[Formal]) -> Option<TokenStream> {
    let types = formals.iter().filter_map(|formal| match formal {
        Formal::Synthesized { ty, .. } => Some(borrowing_from_input(ty.to_token_stream())),
        Formal::Inherited { .. } => None,
    });
    tuple(&types.collect::<Vec<_>>())
}

/// Makes `&T` and `'_` mean `'src`. Left to Rust, they would borrow the whole parser.
fn borrowing_from_input(ty: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = ty.into_iter().collect();
    let is_punct = |index: usize, c| matches!(tokens.get(index), Some(TokenTree::Punct(punct)) if punct.as_char() == c);
    let mut result = TokenStream::new();
    let mut is_in_signature = false;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            // The lifetimes of a function type are its own.
            _ if is_in_signature => result.extend([token.clone()]),
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                result.extend([TokenTree::from(Group::new(group.delimiter(), borrowing_from_input(group.stream())))]);
            }
            TokenTree::Ident(name) if name == "_" && index > 0 && is_punct(index - 1, '\'') => {
                result.extend(quote!(src))
            }
            _ if is_punct(index, '&') && !is_punct(index + 1, '\'') => result.extend(quote!(&'src)),
            _ => result.extend([token.clone()]),
        }
        is_in_signature |=
            matches!(token, TokenTree::Ident(name) if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|word| name == word));
    }
    result
}
