//! The module `tree` of a parser with `--tree`: a typed view of each nonterminal, a visitor, and completion.

pub mod accessors;
pub mod children;
pub mod naming;
pub mod variants;
pub mod ways;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::spelling::Letters;
use crate::generator::grammar::{AlternativeId, Grammar, NonterminalId};
use children::Census;
use naming::{View, Views};
use variants::Variants;
use ways::ways_to_name;

/// Those of `Rule`. `rules` are the productions that can have nodes.
pub fn variants(grammar: &Grammar, rules: &[NonterminalId]) -> Vec<Ident> {
    Views::new(grammar, rules, Letters::All).all().map(|view| view.name.clone()).collect()
}

pub fn module(emitter: &Emitter, name: &Ident) -> TokenStream {
    let Emitter { grammar, plan, names, .. } = emitter;
    let (views, census) = (&Views::new(grammar, &emitter.rules, Letters::All), Census::new(emitter));
    let writer = Writer { emitter, views, variants: Variants::new(grammar, views, &census), census };
    let types = emitter.rules.iter().map(|&id| writer.types(id));
    let variants = Vec::from_iter(views.all().map(|view| &view.name));
    let (aliases, visits) = naming::old_names_and_visits(emitter, views);
    let [enters, leaves] = [true, false].map(|is_entering| writer.visits(is_entering));
    let docs = emitter.rules.iter().map(|&id| format!(" `{}`", grammar[id].node_name()));
    let docs = docs.chain(grammar.tree.alternatives.iter().map(|(name, _)| format!(" `#{name}`")));
    let (kind, scanner, code, first) = (&names.kind, &names.scanner, &names.code, grammar.node_of(plan.goals[0].id));
    let goal = &views.productions[&first].name;
    let root = match plan.goals.len() == 1 && !views.enums.contains_key(&first) {
        true => quote!(-> #goal<'t> { #goal(tree.root()) }),
        false => quote!(-> Option<#goal<'t>> { #goal::cast(tree.root()) }),
    };
    quote! {
        /// The syntax tree, its typed view, and a visitor.
        #[allow(dead_code, unused_imports, unused_qualifications, unused_variables, clippy::all, clippy::pedantic)]
        pub mod #name {
            use cocor_runtime::tree::{Element, Step};
            use super::#kind as Kind;

            /// The whole tree.
            pub type Tree<'src> = cocor_runtime::tree::Tree<'src, Rule, Kind>;
            /// A node of any production.
            pub type Node<'t> = cocor_runtime::tree::Node<'t, Rule, Kind>;
            type Token<'t> = cocor_runtime::Token<'t, Kind>;

            /// What a node can be.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum Rule { #(#[doc = #docs] #variants,)* }

            pub(super) const RULES: &[Rule] = &[#(Rule::#variants),*];

            impl cocor_runtime::abi::NodeKind for Rule {
                #[inline(always)]
                fn number(self) -> ::core::primitive::usize {
                    self as _
                }
            }

            /// The view of the goal.
            pub fn root<'t>(tree: &'t Tree<'_>) #root

            /// The kinds of token that can begin at `offset`, or with the word that is being typed there.
            #[inline]
            pub fn expected_at(source: &str, offset: usize) -> cocor_runtime::abi::Kinds<Kind> {
                let text = cocor_runtime::abi::completion_text(source, offset);
                cocor_runtime::abi::kinds_at(super::#scanner::new(&text), &text, super::#code)
            }

            #(#types)*
            #aliases

            /// Is told of each node before and after its children, and of each token of the view.
            pub trait Visitor<'t> {
                #visits
                /// At a token.
                fn token(&mut self, token: Token<'t>) {}
            }

            /// Takes `visitor` through `node` and all below it, without recursion.
            pub fn walk<'t>(node: Node<'t>, visitor: &mut impl Visitor<'t>) {
                for step in node.walk() {
                    match step {
                        Step::Enter(node) => match node.rule() { #enters },
                        Step::Leave(node) => match node.rule() { #leaves },
                        Step::Leaf(Element::Token(token)) => visitor.token(token),
                        Step::Leaf(_) => {}
                    }
                }
            }
        }
    }
}

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    views: &'a Views,
    variants: Variants<'a>,
    census: Census<'a>,
}

impl Writer<'_> {
    /// The view of the alternatives of `id` that have `name`, whose nodes are of `rule`.
    fn structure(&self, id: NonterminalId, name: Option<AlternativeId>, view: &Ident, rule: &Ident) -> TokenStream {
        let grammar = self.emitter.grammar;
        let accessors = accessors::accessors(
            self.emitter,
            self.views,
            &self.census.children(ways_to_name(grammar, id, name).iter(), None),
        );
        let doc = format!(
            " A node of `{}`.",
            name.map_or(grammar[id].node_name(), |name| &grammar.tree.alternatives[name.0].0)
        );
        let methods = methods(&quote!((node.rule() == Rule::#rule).then_some(Self(node))), &quote!(self.0));
        quote! {
            #[doc = #doc]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct #view<'t>(Node<'t>);

            impl<'t> #view<'t> { #methods #accessors }
        }
    }

    /// The view of a production, and those of its alternatives.
    fn types(&self, id: NonterminalId) -> TokenStream {
        let (grammar, view) = (self.emitter.grammar, &self.views.productions[&id].name);
        if !self.views.enums.contains_key(&id) {
            return self.structure(id, None, view, view);
        }
        let (nodes, stand_ins) = self.variants.of(id);
        let own = nodes.iter().filter(|node| node.owner == id);
        let structures = own.map(|node| self.structure(id, node.name, &node.ty, &node.rule));
        let stand_ins = Vec::from_iter(stand_ins.iter().map(|single| &self.views.productions[single].name));
        let (types, rules): (Vec<_>, Vec<_>) = nodes.iter().map(|node| (&node.ty, &node.rule)).unzip();
        let otherwise = self
            .views
            .all()
            .nth(rules.len())
            .is_some()
            .then(|| quote!(_ => None #(.or_else(|| #stand_ins::cast(node).map(Self::#stand_ins)))*,));
        let methods = methods(
            &quote!(match node.rule() {
                #(Rule::#rules => Some(Self::#rules(#types(node))),)*
                #otherwise
            }),
            &quote!(match self { #(Self::#rules(view) => view.0,)* #(Self::#stand_ins(view) => view.node(),)* }),
        );
        let doc = format!(" What stands for `{}`.", grammar[id].node_name());
        quote! {
            #[doc = #doc]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            #[allow(missing_docs)]
            pub enum #view<'t> { #(#rules(#types<'t>),)* #(#stand_ins(#stand_ins<'t>),)* }

            impl<'t> #view<'t> { #methods }

            #(#structures)*
        }
    }

    /// An arm for each `Rule`. A named alternative is visited inside its production.
    fn visits(&self, is_entering: bool) -> TokenStream {
        let visit = |view: &View, value: TokenStream| {
            let method = if is_entering { &view.enter } else { &view.leave };
            quote!(visitor.#method(#value))
        };
        let productions = self.views.productions.iter().map(|(id, view @ View { name, .. })| {
            let call = match self.views.enums.get(id) {
                None => visit(view, quote!(#name(node))),
                Some(Some(own)) => visit(view, quote!(#name::#name(#own(node)))),
                Some(None) => quote!({}),
            };
            quote!(Rule::#name => #call,)
        });
        let named =
            self.views.alternatives.iter().zip(&self.emitter.grammar.tree.alternatives).map(|(view, (_, owner))| {
                let (name, outer @ View { name: production, .. }) = (&view.name, &self.views.productions[owner]);
                let [outer, inner] =
                    [visit(outer, quote!(#production::#name(#name(node)))), visit(view, quote!(#name(node)))];
                if is_entering {
                    quote!(Rule::#name => { #outer; #inner; })
                } else {
                    quote!(Rule::#name => { #inner; #outer; })
                }
            });
        productions.chain(named).collect()
    }
}

/// What every view has.
fn methods(cast: &TokenStream, node: &TokenStream) -> TokenStream {
    quote! {
        /// The view of `node`, if it is one of these.
        pub fn cast(node: Node<'t>) -> Option<Self> { #cast }

        /// The untyped node, which has the span, the text and all children in order.
        pub fn node(self) -> Node<'t> { #node }
    }
}
