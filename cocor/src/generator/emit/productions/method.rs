//! Writes a production as a method, around its steps.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::Productions;
use super::tree::Opening;
use crate::generator::emit::Emitter;
use crate::generator::emit::spelling::{constant_case, plain_name};
use crate::generator::emit::types::{borrowing_from_input, tuple};
use crate::generator::grammar::{NonterminalId, Presence, Production};
use crate::generator::host::{Formal, mentions};

/// Where the EBNF in a doc comment is wrapped.
const DOC_WIDTH: usize = 88;

impl Productions<'_, '_> {
    /// Its method, and those that that hands on to: one that takes a level, and one that may return early.
    pub(super) fn method(&mut self, id: NonterminalId, production: &Production) -> TokenStream {
        let Emitter { plan, rust, names, .. } = self.emitter;
        (self.current, self.owner, self.uses_node) = (constant_case(&plain_name(production)), id, false);
        let (routine, formals, name) = (&plan.routines[id.0], rust.formals(production), &names.methods[id.0]);
        self.climber = routine.climbs.then(|| self.climber_of(id));
        let inherited = formals.iter().filter_map(|formal| match formal {
            Formal::Inherited { pattern, ty } => Some((quote!(#pattern: #ty), ty)),
            Formal::Synthesized { .. } => None,
        });
        let (parameters, types): (Vec<_>, Vec<_>) = inherited.unzip();
        let passed = Vec::from_iter((0..types.len()).map(|index| names.hidden_variable(&format!("attribute_{index}"))));
        let arrow = self.emitter.arrow(formals);
        let inline = quote!(#[cfg_attr(not(debug_assertions), inline(always))]);
        let (doc, module) = (self.doc(production), &names.steps);

        let mut head = quote!(#(#[doc = #doc])*);
        let (mut loosest, mut level) = (None, None);
        if let Some(climber) = &self.climber {
            let variable = names.hidden_variable("loosest");
            (level, loosest) = (Some(quote!(#variable: #module::Level,)), Some(quote!(#variable,)));
            head.extend(quote! {
                #inline
                fn #name(&mut self, #(#passed: #types),*) #arrow { self.#climber(#module::Level::ANY, #(#passed),*) }

                /// The same, with only the operators from a level on.
                fn #climber
            });
        } else {
            head.extend(self.emitter.inlining.is_inlined[id.0].then(|| inline.clone()));
            head.extend(quote!(fn #name));
        }

        // A node must be closed however its production ends, and the goal must have one.
        let may_end_early = rust.may_return.contains(&id) || plan.is_goal(id) && routine.is_guarded;
        let may_give_way = production.presence == Presence::UnlessSingle && self.emitter.node_rule(id).is_some();
        self.opens_late = may_give_way && !may_end_early && !plan.is_goal(id);
        self.opening = if self.opens_late { Opening::Empty } else { Opening::Done };
        let [before, body, result] = self.body(id, production);
        let node = names.hidden_variable("tree_node");
        let around = self.around();
        let Some((open, close)) = around.clone().filter(|_| may_end_early) else {
            let (open, close) = around.unzip();
            let open = open.or_else(|| self.first_child());
            return quote!(#head(&mut self, #level #(#parameters),*) #arrow { #before #open #body #close #result });
        };
        let (inner, value) = (self.scope.claim(&[&format!("{name}_children")]), names.hidden_variable("result"));
        let (receiver, value) = (arrow.as_ref().map(|_| quote!(let #value =)), arrow.as_ref().map(|_| value));
        let index = names.primitive("usize");
        let (node_parameter, node) = self.uses_node.then(|| (quote!(#node: #index,), quote!(#node,))).unzip();
        quote! {
            #head(&mut self, #level #(#passed: #types),*) #arrow {
                #open #receiver self.#inner(#node #loosest #(#passed),*); #close #value
            }

            #inline
            fn #inner(&mut self, #node_parameter #level #(#parameters),*) #arrow { #before #body #result }
        }
    }

    /// What comes before its node, what is inside that, and its result.
    fn body(&mut self, id: NonterminalId, production: &Production) -> [TokenStream; 3] {
        let Emitter { plan, rust, .. } = self.emitter;
        let (routine, mut before, mut outputs) = (&plan.routines[id.0], TokenStream::new(), Vec::<&Ident>::new());
        for formal in rust.formals(production) {
            if let Formal::Synthesized { name, ty, start } = formal {
                let ty = borrowing_from_input(ty.to_token_stream());
                let default = (!plan.stops()).then(|| quote!(::core::default::Default::default()));
                let start = start.as_ref().map(ToTokens::to_token_stream).or(default).into_iter();
                before.extend(quote!(let mut #name: #ty #(= #start)*;));
                outputs.push(name);
            }
        }
        let result = self.result(tuple(&Vec::from_iter(outputs.iter().map(ToTokens::to_token_stream))));
        if routine.is_guarded {
            let [descend, is_too_deep] = ["descend", "is_too_deep"].map(|name| self.call(name, quote!()));
            before.extend(if plan.stops() { quote!(#descend?;) } else { quote!(if #is_too_deep { return #result; }) });
        }
        before.extend(self.trace_production(production));
        if let Some(start) = self.span_start() {
            let begin = self.call("begin_span", quote!());
            before.extend(quote!(let #start = #begin;));
        }
        let locals = production.locals.as_ref().map(|locals| self.action(locals));
        let mut body = self.steps(&routine.steps);
        // A `let` ends with its alternative, so it must not stand in for an attribute of its name.
        let bindings = self.bindings(&routine.steps);
        if outputs.iter().any(|name| mentions(&bindings, &name.to_string())) {
            body = quote!({ #body });
        }
        [before, quote!(#locals #body), result]
    }

    /// The variable that holds where the production begins, if `self.span()` may be asked in it.
    pub(super) fn span_start(&self) -> Option<Ident> {
        let Emitter { rust, names, .. } = self.emitter;
        (rust.items.asks_for_spans() && rust.sees_parser.contains(&self.owner)).then(|| names.hidden_variable("_start"))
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
}
