//! The module `tree` of a parser with `--tree`: a typed view of each nonterminal, and a visitor.

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::names::Scope;
use super::spelling::Letters;
use crate::generator::grammar::{Bracket, Choice, Grammar, ItemKind, NonterminalId, TerminalId};

/// What the module needs for itself, and Rust's prelude has.
const RESERVED: [&str; 14] = [
    "Rule", "Tree", "Node", "Visitor", "Kind", "Token", "Element", "Step", "Option", "Some", "None", "Self",
    "Iterator", "Copy",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Child {
    Node(NonterminalId),
    Token(TerminalId),
}

/// Each child that a node can have, and whether it can have more than one.
type Children = IndexMap<Child, bool>;

/// For each production with a node: the type of its view, and the visitor's method that enters it.
type Views = IndexMap<NonterminalId, (Ident, Ident)>;

fn views(emitter: &Emitter, letters: Letters) -> Views {
    let (mut types, mut methods) = (Scope::without(&RESERVED), Scope::default());
    let claim = |id: &NonterminalId| {
        let name = letters.pascal_case(&emitter.grammar[*id].name);
        let enter = format!("enter_{}", letters.snake_case(&name));
        (*id, (types.claim(&[&name, &format!("{name}Node")]), methods.claim(&[&enter])))
    };
    emitter.rules.iter().map(claim).collect()
}

fn leave(enter: &Ident) -> Ident {
    format_ident!("{}", enter.to_string().replacen("enter", "leave", 1))
}

/// The names that release 0.1 gave to nonterminals in other scripts, and the visitor's methods, which call those.
fn old_names_and_visits(emitter: &Emitter, views: &Views) -> (TokenStream, TokenStream) {
    let (mut aliases, mut visits) = (TokenStream::new(), TokenStream::new());
    for ((view, enter), (old_view, old_enter)) in views.values().zip(self::views(emitter, Letters::Latin).values()) {
        let is_renamed = view != old_view && views.values().all(|(view, enter)| view != old_view && enter != old_enter);
        for (method, old) in [(enter.clone(), old_enter.clone()), (leave(enter), leave(old_enter))] {
            let (doc, call) = (format!(" At a node of `{view}`."), is_renamed.then(|| quote!(self.#old(node))));
            visits.extend(quote!(#[doc = #doc] fn #method(&mut self, node: #view<'t>) { #call }));
            visits.extend(is_renamed.then(|| quote!(#[doc(hidden)] fn #old(&mut self, node: #view<'t>) {})));
        }
        aliases.extend(is_renamed.then(|| {
            quote! {
                #[doc(hidden)]
                pub use self::#view as #old_view;

                #[doc(hidden)]
                #[allow(non_upper_case_globals)]
                impl Rule { pub const #old_view: Rule = Rule::#view; }
            }
        }));
    }
    (aliases, visits)
}

pub fn module(emitter: &Emitter, name: &Ident) -> TokenStream {
    let Emitter { grammar, names, .. } = emitter;
    let views = views(emitter, Letters::All);
    let all = children(grammar, &views);
    let structs = views.iter().map(|(id, (view, _))| {
        let (doc, mut scope) = (format!(" A node of `{}`.", grammar[*id].name), Scope::without(&["cast", "node"]));
        let accessors =
            all[id.0].iter().map(|(&child, &is_many)| accessor(emitter, &views, &mut scope, child, is_many));
        quote! {
            #[doc = #doc]
            #[derive(Clone, Copy, Debug)]
            pub struct #view<'t>(Node<'t>);

            impl<'t> #view<'t> {
                /// The view of `node`, if it is one of this production.
                pub fn cast(node: Node<'t>) -> Option<Self> {
                    (node.rule() == Rule::#view).then_some(Self(node))
                }

                /// The untyped node, which has the span, the text and all children in order.
                pub fn node(self) -> Node<'t> {
                    self.0
                }

                #(#accessors)*
            }
        }
    });
    let (variants, enters): (Vec<_>, Vec<_>) = views.values().cloned().unzip();
    let (leaves, (aliases, visits)) = (enters.iter().map(leave), old_names_and_visits(emitter, &views));
    let docs = views.keys().map(|id| format!(" `{}`", grammar[*id].name));
    let (kind, goal) = (&names.kind, &views[&emitter.plan.goal].0);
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

            /// The productions that have nodes.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum Rule { #(#[doc = #docs] #variants,)* }

            pub(super) const RULES: &[Rule] = &[#(Rule::#variants),*];

            /// The view of the goal.
            pub fn root<'t>(tree: &'t Tree<'_>) -> #goal<'t> {
                #goal(tree.root())
            }

            #(#structs)*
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
                        Step::Enter(node) => match node.rule() { #(Rule::#variants => visitor.#enters(#variants(node)),)* },
                        Step::Leave(node) => match node.rule() { #(Rule::#variants => visitor.#leaves(#variants(node)),)* },
                        Step::Leaf(Element::Token(token)) => visitor.token(token),
                        Step::Leaf(_) => {}
                    }
                }
            }
        }
    }
}

fn accessor(emitter: &Emitter, views: &Views, scope: &mut Scope, child: Child, is_many: bool) -> TokenStream {
    let (stem, suffix, ty, all) = match child {
        Child::Node(id) => {
            let view = &views[&id].0;
            (emitter.grammar[id].name.clone(), "", quote!(#view<'t>), quote!(self.0.nodes().filter_map(#view::cast)))
        }
        Child::Token(id) => {
            let kind = &emitter.names.kinds[id.0];
            let suffix = if emitter.grammar[id].name.is_some() { "" } else { "_token" };
            (kind.to_string(), suffix, quote!(Token<'t>), quote!(self.0.tokens(Kind::#kind)))
        }
    };
    let [name, old] = [Letters::All, Letters::Latin].map(|letters| {
        let name = letters.snake_case(&stem) + suffix;
        let plural = if ["s", "x", "ch", "sh"].iter().any(|end| name.ends_with(end)) { "es" } else { "s" };
        let name = if is_many { name + plural } else { name };
        let is_keyword = syn::parse_str::<Ident>(&name).is_err() || name == "gen";
        if is_keyword { name + "_" } else { name }
    });
    let (doc, rest) = match is_many {
        true => (format!(" Each `{stem}`."), quote!((self) -> impl Iterator<Item = #ty> { #all })),
        false => (format!(" The `{stem}`, if it is there."), quote!((self) -> Option<#ty> { #all.next() })),
    };
    let old = (old != name).then(|| scope.claim(&[&old])).map(|old| quote!(#[doc(hidden)] pub fn #old #rest));
    let name = scope.claim(&[&name]);
    quote!(#[doc = #doc] pub fn #name #rest #old)
}

/// For each production. The children of a hidden one count as those of its user, so this is repeated
/// until nothing changes.
fn children<V>(grammar: &Grammar, views: &IndexMap<NonterminalId, V>) -> Vec<Children> {
    let mut all = vec![Children::new(); grammar.productions.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, production) in grammar.productions.iter().enumerate().rev() {
            let found = children_of(&production.body, views, &all);
            has_changed |= found != all[index];
            all[index] = found;
        }
    }
    all
}

fn children_of<V>(choice: &Choice, views: &IndexMap<NonterminalId, V>, all: &[Children]) -> Children {
    let mut in_any = Children::new();
    for sequence in &choice.alternatives {
        let mut in_this = Children::new();
        for item in &sequence.items {
            let part = match &item.kind {
                ItemKind::Terminal { id, is_hidden: false, .. } if *id != TerminalId::EOF => {
                    Children::from([(Child::Token(*id), false)])
                }
                ItemKind::Call { id, .. } if views.contains_key(id) => Children::from([(Child::Node(*id), false)]),
                ItemKind::Call { id, .. } => all[id.0].clone(),
                ItemKind::Nested(_, inner) => children_of(inner, views, all),
                _ => continue,
            };
            let repeats = matches!(item.kind, ItemKind::Nested(Bracket::Repeat, _));
            part.into_iter().for_each(|(child, is_many)| {
                _ = in_this.entry(child).and_modify(|many| *many = true).or_insert(is_many || repeats)
            });
        }
        in_this.into_iter().for_each(|(child, is_many)| *in_any.entry(child).or_default() |= is_many);
    }
    in_any
}
