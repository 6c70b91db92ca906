//! Writes each routine of a plan as a method.

mod decisions;

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::layout::{Layout, number};
use super::names::Scope;
use super::spelling::constant_case;
use super::types::{borrowing_from_input, tuple};
use super::{Emitter, tables};
use crate::generator::grammar::{Host, NonterminalId, Production, Role, TerminalId};
use crate::generator::host::{Actual, Formal, mentions};
use crate::generator::plan::{SetId, Step};

/// Where the EBNF in a doc comment is wrapped.
const DOC_WIDTH: usize = 88;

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
    sets: IndexMap<SetId, Ident>,
    scope: Scope,
    network: Option<Ident>,
    /// The name of the production being written, in capitals.
    current: String,
}

impl<'a, 'l> Productions<'a, 'l> {
    pub fn write(emitter: &'a Emitter<'a>, layout: &'a mut Layout<'l>) -> Written {
        let scope = emitter.names.hidden.clone();
        let mut this =
            Productions { emitter, layout, sets: IndexMap::new(), scope, network: None, current: String::new() };
        let mut methods: TokenStream =
            emitter.grammar.productions().map(|(id, production)| this.method(id, production)).collect();
        let (pragmas, method) = this.pragmas().unzip();
        methods.extend(method);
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
        let method = quote!(fn #name(&mut self) { match self.la.kind { #arms _ => {} } });
        Some((name, method))
    }

    fn constants(&mut self) -> TokenStream {
        let mut constants =
            self.network.as_ref().map(|name| tables::network(name, &self.emitter.plan.network)).unwrap_or_default();
        if self.sets.is_empty() {
            return constants;
        }
        let Emitter { names, plan, .. } = self.emitter;
        let (ty, width, set_of) = (self.emitter.set_type(), self.emitter.width(), self.scope.claim(&["set_of"]));
        for (&id, name) in &self.sets {
            let kinds = plan.set(id).iter().map(|terminal| self.kind(terminal));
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

    /// `role` names the set, with the current production, unless it has a name already.
    fn set(&mut self, id: SetId, role: &str) -> TokenStream {
        let name = self.sets.entry(id).or_insert_with(|| self.scope.claim(&[&format!("{}_{role}", self.current)]));
        quote!(&#name)
    }

    fn call(&self, method: &str, arguments: TokenStream) -> TokenStream {
        self.emitter.step(method, &quote!(self), &arguments)
    }

    fn method(&mut self, id: NonterminalId, production: &Production) -> TokenStream {
        let Emitter { plan, rust, names, .. } = self.emitter;
        self.current = constant_case(&production.name);
        let (routine, formals) = (&plan.routines[id.0], rust.formals(production.attributes.as_ref()));
        let (mut parameters, mut types, mut outputs, mut declarations) =
            (Vec::new(), Vec::new(), Vec::new(), TokenStream::new());
        for formal in formals {
            match formal {
                Formal::Inherited { pattern, ty } => {
                    parameters.push(quote!(#pattern: #ty));
                    types.push(ty);
                }
                Formal::Synthesized { name, ty, start } => {
                    let ty = borrowing_from_input(ty.to_token_stream());
                    let start =
                        start.as_ref().map_or(quote!(::core::default::Default::default()), ToTokens::to_token_stream);
                    declarations.extend(quote!(let mut #name: #ty = #start;));
                    outputs.push(name.to_token_stream());
                }
            }
        }
        let (result, arrow) = (tuple(&outputs), self.emitter.output_type(formals).map(|ty| quote!(-> #ty)));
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
        let node = names.hidden_variable("tree_node");
        let around = self.emitter.rules.binary_search(&id).ok().map(|rule| {
            let (open, close) =
                (self.call("open_node", number(rule).into_token_stream()), self.call("close_node", quote!(#node)));
            (quote!(let #node = #open;), quote!(#close;))
        });
        let inline =
            self.emitter.inlining.is_inlined[id.0].then(|| quote!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let (name, doc) = (&names.methods[id.0], self.doc(production));
        let head = quote!(#(#[doc = #doc])* #inline fn #name);
        // A node must be closed however its production ends, and the goal must have one.
        let may_end_early = rust.may_return.contains(&id) || id == plan.goal && routine.is_guarded;
        let Some((open, close)) = around.clone().filter(|_| may_end_early) else {
            let (open, close) = around.unzip();
            return quote!(#head(&mut self, #(#parameters),*) #arrow { #declarations #guard #open #locals #body #close #result });
        };
        let (inner, value) = (self.scope.claim(&[&format!("{name}_children")]), names.hidden_variable("result"));
        let passed = Vec::from_iter((0..types.len()).map(|index| names.hidden_variable(&format!("attribute_{index}"))));
        let (receiver, value) = (arrow.as_ref().map(|_| quote!(let #value =)), arrow.as_ref().map(|_| value));
        quote! {
            #head(&mut self, #(#passed: #types),*) #arrow {
                #open #receiver self.#inner(#(#passed),*); #close #value
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn #inner(&mut self, #(#parameters),*) #arrow { #declarations #guard #locals #body #result }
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
        // An argument may borrow `self` mutably only before the call borrows it.
        let may_borrow = |actual: &Actual| matches!(actual, Actual::Value(value @ syn::Expr::MethodCall(_)) if mentions(&value.to_token_stream(), "self"));
        let last_early = actuals.iter().rposition(may_borrow);
        for (index, actual) in actuals.iter().enumerate() {
            let temporary = self.emitter.names.hidden_variable(&format!("attribute_{index}"));
            match actual {
                Actual::Value(value) if Some(index) <= last_early && depends_on_order(value) => {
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
