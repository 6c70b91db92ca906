//! Writes each routine of a plan as a method.

mod decisions;

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::layout::{Layout, number};
use super::names::{Scope, constant_case};
use super::types::{borrowing_from_input, output_type, tuple};
use super::{Emitter, tables};
use crate::generator::grammar::{Host, NonterminalId, Production, TerminalId};
use crate::generator::host::{Actual, Formal, mentions};
use crate::generator::plan::{SetId, Step};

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
        let (kind, width, set_of) = (&self.emitter.names.kind, self.emitter.width(), self.scope.claim(&["set_of"]));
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
        // An argument may borrow `self` mutably only before the call borrows it.
        let may_borrow = |actual: &Actual| matches!(actual, Actual::Value(value @ syn::Expr::MethodCall(_)) if mentions(&value.to_token_stream(), "self"));
        let last_early = actuals.iter().rposition(may_borrow);
        for (index, actual) in actuals.iter().enumerate() {
            let temporary = format_ident!("attribute_{index}");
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
