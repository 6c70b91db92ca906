//! Writes each routine of a plan as a method.

mod calls;
mod decisions;
mod lookahead;
mod method;
mod operators;
mod trace;
mod tree;

use std::collections::HashMap;

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::{Layout, hexadecimal, number};
use super::names::Scope;
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::{Host, NonterminalId, Role, TerminalId};
use crate::generator::host::Actual;
use crate::generator::plan::{SetId, Step};
use tree::Opening;

pub struct Written {
    pub methods: TokenStream,
    /// The constants that they use.
    pub constants: TokenStream,
    /// The method that runs the actions of pragmas, if they have any.
    pub pragmas: Option<Ident>,
}

pub struct Productions<'a, 'l> {
    emitter: &'a Emitter<'a>,
    layout: &'a mut Layout<'l>,
    /// The constant for each set that the code names.
    sets: IndexMap<TerminalSet, Ident>,
    /// The method of each production with operators that takes a level.
    climbers: HashMap<NonterminalId, Ident>,
    scope: Scope,
    /// The methods that decide `LOOKAHEAD`s.
    helpers: TokenStream,
    /// The production being written, and its name in capitals.
    owner: NonterminalId,
    current: String,
    /// Its method that takes a level, if it has operators.
    climber: Option<Ident>,
    /// Whether an operator's level is in scope, and whether that can be `NONASSOC`.
    has_level: bool,
    may_chain: bool,
    /// Whether its steps have named its node.
    uses_node: bool,
    opens_late: bool,
    opening: Opening,
}

impl<'a, 'l> Productions<'a, 'l> {
    pub fn write(emitter: &'a Emitter<'a>, layout: &'a mut Layout<'l>) -> Written {
        let scope = emitter.names.hidden.clone();
        let mut this = Productions {
            emitter,
            layout,
            sets: IndexMap::new(),
            climbers: HashMap::new(),
            scope,
            helpers: TokenStream::new(),
            owner: emitter.plan.goals[0].id,
            current: String::new(),
            climber: None,
            has_level: false,
            may_chain: false,
            uses_node: false,
            opens_late: false,
            opening: Opening::Done,
        };
        let mut methods: TokenStream =
            emitter.grammar.productions().map(|(id, production)| this.method(id, production)).collect();
        let (pragmas, method) = this.pragmas().unzip();
        methods.extend(method.into_iter().chain([std::mem::take(&mut this.helpers)]));
        Written { methods, constants: this.constants(), pragmas }
    }

    /// The name and the text of the method that runs the actions of pragmas.
    fn pragmas(&mut self) -> Option<(Ident, TokenStream)> {
        let Emitter { grammar, rust, .. } = self.emitter;
        let mut arms = TokenStream::new();
        for (id, terminal) in grammar.terminals() {
            if let Role::Pragma(Some(action)) = &terminal.role
                && rust.action(action).is_some()
            {
                let (kind, code) = (self.kind(id), self.action(action));
                arms.extend(quote!(#kind => { #code }));
            }
        }
        let name = (!arms.is_empty()).then(|| self.scope.claim(&["run_pragma_action"]))?;
        let (arrow, result) = (self.emitter.arrow(&[]), self.result(None));
        let method = quote!(fn #name(&mut self) #arrow { match self.la.kind { #arms _ => {} } #result });
        Some((name, method))
    }

    fn constants(&mut self) -> TokenStream {
        let mut constants = TokenStream::new();
        if self.sets.is_empty() {
            return constants;
        }
        let names = &self.emitter.names;
        let (ty, width, set_of) = (self.emitter.set_type(), self.emitter.width(), self.scope.claim(&["set_of"]));
        for (set, name) in &self.sets {
            let kinds = set.iter().map(|terminal| self.kind(terminal));
            constants.extend(quote!(const #name: #ty = #set_of(&[#(#kinds),*]);));
        }
        let [kinds, kind, set, rest] = ["kinds", "kind", "set", "rest"].map(|wish| names.items.free(wish));
        let (kind_type, index) = (&names.kind, names.primitive("usize"));
        quote! {
            #constants

            const fn #set_of(mut #kinds: &[#kind_type]) -> #ty {
                let mut #set = [0; #width];
                while let [#kind, #rest @ ..] = #kinds {
                    #set[*#kind as #index / 64] |= 1 << (*#kind as #index % 64);
                    #kinds = #rest;
                }
                #set
            }
        }
    }

    fn kind(&self, terminal: TerminalId) -> TokenStream {
        let Emitter { names, rust, .. } = self.emitter;
        let (kind, name) = (&names.kind, &names.kinds[terminal.0]);
        let is_shadowed = rust.items.local_names.contains(&kind.to_string());
        if is_shadowed { quote!(self::#kind::#name) } else { quote!(#kind::#name) }
    }

    /// `Kind::A | Kind::B`.
    fn pattern(&self, tokens: SetId) -> TokenStream {
        let kinds = self.emitter.plan.set(tokens).iter().map(|terminal| self.kind(terminal));
        quote!(#(#kinds)|*)
    }

    /// `role` names the set, with the current production, unless it has a name already.
    fn set(&mut self, id: SetId, role: &str) -> TokenStream {
        self.constant(self.emitter.plan.set(id).in_any_line(), role)
    }

    /// The set as it is on the line of the token before, and after a line end.
    fn set_by_line(&mut self, id: SetId, role: &str) -> TokenStream {
        let set = self.emitter.plan.set(id);
        let on_line = self.constant(set.in_line(false), role);
        let after_line_end = self.constant(set.in_line(true), &format!("{role}_AFTER_LINE_END"));
        quote!([#on_line, #after_line_end])
    }

    fn constant(&mut self, set: TerminalSet, role: &str) -> TokenStream {
        let name = self.sets.entry(set).or_insert_with(|| self.scope.claim(&[&format!("{}_{role}", self.current)]));
        quote!(&#name)
    }

    /// The method of `id` that takes a level.
    fn climber_of(&mut self, id: NonterminalId) -> Ident {
        let name = &self.emitter.names.methods[id.0];
        self.climbers.entry(id).or_insert_with(|| self.scope.claim(&[&format!("{name}_from")])).clone()
    }

    fn call(&self, method: &str, arguments: TokenStream) -> TokenStream {
        self.emitter.step(method, &quote!(self), &arguments)
    }

    /// `value` as the end of a method.
    fn result(&self, value: Option<TokenStream>) -> TokenStream {
        match (self.emitter.plan.stops(), value) {
            (true, Some(value)) => quote!(::core::result::Result::Ok(#value)),
            (true, None) => quote!(::core::result::Result::Ok(())),
            (false, value) => value.unwrap_or_default(),
        }
    }

    /// What follows a call that can fail.
    fn unless_failed(&self) -> Option<TokenStream> {
        self.emitter.plan.stops().then(|| quote!(?))
    }

    /// Leaves a parser that stops at its first error, if one has been reported.
    fn go_on(&self) -> Option<TokenStream> {
        let call = self.call("go_on", quote!());
        self.emitter.plan.stops().then(|| quote!(#call?;))
    }

    /// The patterns that `steps` bind in their own scope.
    fn bindings(&self, steps: &[Step]) -> TokenStream {
        let rust = self.emitter.rust;
        let of_step = |step: &Step| match step {
            Step::Action(action) => rust.action(action).map(|action| action.bindings.clone()).unwrap_or_default(),
            Step::Call { attributes, .. } | Step::Operator(attributes) => {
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

    fn action(&mut self, host: &Host) -> TokenStream {
        let Some(action) = self.emitter.rust.action(host) else { return TokenStream::new() };
        let trace = self.trace_action(host);
        let (code, go_on) = (self.layout.placeholder(&action.code), self.go_on().filter(|_| action.may_report));
        quote!(#trace #code #go_on)
    }

    fn steps(&mut self, steps: &[Step]) -> TokenStream {
        let (before, mut written) = ((self.has_level, self.opening), TokenStream::new());
        for (index, step) in steps.iter().enumerate() {
            written.extend([self.open_for(&steps[index..]).unwrap_or_default(), self.step(step)]);
            if matches!(step, Step::Branch(_) | Step::Block(_)) && self.opening == Opening::Empty {
                self.opening = Opening::Unsure;
            }
        }
        (self.has_level, self.opening) = before;
        written
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        let (stops, unless_failed) = (self.emitter.plan.stops(), self.unless_failed());
        let call = match step {
            Step::Advance(_) => self.consume(step, "advance", None),
            Step::Shape(shaping) => return self.shape(*shaping),
            Step::Anchor | Step::Arrive(_) => return TokenStream::new(),
            Step::Expect(terminal, _) => {
                let call = self.consume(step, if stops { "need" } else { "expect" }, Some(self.kind(*terminal)));
                quote!(#call #unless_failed)
            }
            Step::ExpectAny(set, _) => {
                let set = self.set(*set, "ONE_OF");
                let call = self.consume(step, if stops { "need_any" } else { "expect_any" }, Some(set));
                quote!(#call #unless_failed)
            }
            Step::ExpectWeak { terminal, stops, .. } => {
                let (kind, stops) = (self.kind(*terminal), self.set(*stops, "STOPS"));
                self.call("expect_weak", quote!(#kind, #stops))
            }
            Step::Sync(set) => {
                let set = self.set(*set, "SYNC");
                self.call("sync", set)
            }
            Step::Require { tokens, pins } => {
                let sets = self.set_by_line(*tokens, "CONDITION");
                let (require, go_on) = (self.call("require", sets.clone()), self.go_on());
                let hiders = pins.map(|hiders| self.set(hiders, "HIDERS"));
                let stay = hiders.map(|hiders| self.call("stay_within", quote!(#sets, #hiders))).into_iter();
                return quote!(#require; #go_on #(#stay;)*);
            }
            Step::Forbid(pair) => {
                let (firsts, pair) = (self.set(self.emitter.plan.pair_firsts[*pair], "PAIR"), number(*pair));
                self.call("forbid", quote!(#pair, #firsts))
            }
            Step::Call { id, attributes, takes } => {
                let back = self.emitter.code.after(step).unwrap_or_default();
                return self.invocation(*id, self.emitter.rust.actuals(*attributes), back, *takes);
            }
            Step::Prefix(ranks) => return self.prefix(ranks),
            Step::Operator(attributes) => return self.operator(*attributes),
            Step::Action(action) => return self.action(action),
            Step::Block(steps) => {
                let (is_scope, body) = (!self.bindings(steps).is_empty(), self.steps(steps));
                return if is_scope { quote!({ #body }) } else { body };
            }
            Step::Branch(decision) => return self.branch(decision, &quote!()),
            Step::Loop { header, may_stall } => return self.repeat(header, *may_stall),
        };
        let trace = self.trace_token(step);
        quote!(#trace #call;)
    }

    /// The call of `method` for a step that consumes a token. It says where the parser will be then, if the scanner or a
    /// checkpoint may ask.
    fn consume(&self, step: &Step, method: &str, argument: Option<TokenStream>) -> TokenStream {
        let Emitter { plan, code, words, names, .. } = self.emitter;
        let address = code.after(step).unwrap_or_default();
        let outlook = words.sites.outlooks.get(&address).map(|masks| masks.map(|mask| hexadecimal(mask.into())));
        if outlook.is_none() && !plan.strategy.has_checkpoints {
            return self.call(method, argument.unwrap_or_default());
        }
        let outlook = outlook.map(|[possible, certain]| quote!(.expecting(#possible, #certain)));
        let (abi, address, levels, argument) = (&names.steps, number(address), self.with_levels(), argument.iter());
        self.call(&format!("{method}_at"), quote!(#(#argument,)* #abi::Site::at(#address) #levels #outlook))
    }
}
