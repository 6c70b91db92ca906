//! Writes the code that makes an AST of a tree. It has a module of its own, so that its names meet none of the grammar's.

use indexmap::IndexSet;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::model::{Field, Model, Takes, Type, Variant};
use crate::generator::emit::Emitter;
use crate::generator::emit::layout::number;
use crate::generator::emit::view::children::{Child, Member};
use crate::generator::grammar::{Definition, NonterminalId, Presence};

pub fn module(emitter: &Emitter, model: &Model) -> TokenStream {
    let (writer, Emitter { grammar, names, .. }) = (Writer { emitter, model }, emitter);
    let types = model.types.iter().map(|(name, ty)| writer.of_type(name, ty));
    let of_layout = grammar.terminals().filter(|(_, terminal)| matches!(terminal.definition, Definition::Layout));
    let (of_layout, tree) = (of_layout.map(|(id, _)| &names.kinds[id.0]), &names.tree_module);
    quote! {
        mod reading {
            use cocor_runtime::abi::ast::{Child, FromTree, Sort, Vec, ast_of_node, filled};

            use super::Kind;
            use super::super::#tree::{self as tree, Rule};

            type Reader<'t> = cocor_runtime::abi::ast::Reader<'t, Rule, Kind>;

            const LAYOUT: &[Kind] = &[#(Kind::#of_layout),*];

            impl FromTree<Rule, Kind> for super::Token {
                #[inline]
                fn read(reader: &mut Reader<'_>, token: Child) -> Option<Self> {
                    reader.token(token).map(|(kind, span, text)| Self { kind, text, span })
                }
            }

            #(#types)*
        }
    }
}

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    model: &'a Model,
}

impl Writer<'_> {
    fn of_type(&self, name: &Ident, ty: &Type) -> TokenStream {
        let body = match ty {
            Type::Struct { fields, .. } => self.of_struct(fields),
            Type::Enum { owner, variants } => self.of_enum(Some(*owner), variants),
            Type::Mixture { variants, .. } => self.of_enum(None, variants),
        };
        let from_node = (!matches!(ty, Type::Mixture { .. })).then(|| {
            quote! {
                impl super::#name {
                    /// The AST of `node`, if it is one of these and is not broken. Its lists leave out what is.
                    pub fn from_node(node: tree::Node<'_>) -> Option<Self> {
                        tree::#name::cast(node).and_then(|_| ast_of_node(node, LAYOUT))
                    }
                }
            }
        });
        quote! {
            #from_node

            impl FromTree<Rule, Kind> for super::#name {
                fn read(reader: &mut Reader<'_>, node: Child) -> Option<Self> { #body }
            }
        }
    }

    fn of_struct(&self, fields: &[Field]) -> TokenStream {
        let variable = |field: &Field| format_ident!("the_{}", field.name);
        let variables = fields.iter().map(|field| {
            let (variable, first) = (variable(field), if field.count.most > 1 { quote!(Vec::new()) } else { quote!(None) });
            quote!(let mut #variable = #first;)
        });
        // What an `ANY` takes is what no other field does.
        let mut in_turn = Vec::from_iter(fields);
        in_turn.sort_by_key(|field| field.children.contains(&Child::Plain(Member::AnyToken)));
        let arms = in_turn.into_iter().map(|field| {
            let (variable, patterns) = (variable(field), field.children.iter().map(|&child| self.pattern(child)));
            let step = match field.count.most {
                1 => quote!(#variable = Some(reader.read(child)?)),
                _ if field.count.is_bounded() => quote!(reader.push(&mut #variable, child)?),
                _ => quote!(reader.push_if_sound(&mut #variable, child)?),
            };
            quote!(#(#patterns)|* => #step,)
        });
        let values = fields.iter().map(|field @ Field { name, count, .. }| {
            let variable = variable(field);
            match count.most {
                1 if count.is_required => quote!(#name: #variable?),
                _ if count.is_required => quote!(#name: filled(#variable)?),
                _ => quote!(#name: #variable),
            }
        });
        quote! {
            #(#variables)*
            let mut children = reader.open(node);
            while let Some(child) = reader.next(&mut children) {
                match reader.sort(child) { #(#arms)* _ => {} }
            }
            Some(Self { #(#values,)* span: reader.close(children)? })
        }
    }

    /// What matches the label and the sort of such a child.
    fn pattern(&self, child: Child) -> TokenStream {
        match child {
            Child::Labelled(label) => {
                let label = number(label.number());
                quote!((#label, _))
            }
            Child::Plain(Member::Node(id)) => {
                let [rules, _] = &self.model.rules[&id];
                quote!((0, Sort::Node(#(Rule::#rules)|*)))
            }
            Child::Plain(Member::Token(id)) => {
                let kind = &self.emitter.names.kinds[id.0];
                quote!((0, Sort::Token(Kind::#kind)))
            }
            Child::Plain(Member::AnyToken) => quote!((0, Sort::Token(_))),
        }
    }

    /// Where a node fits several variants, it goes by the label that its use implies, then by the production that has made
    /// it, and last to the first for which it can stand.
    fn of_enum(&self, owner: Option<NonterminalId>, variants: &[Variant]) -> TokenStream {
        let (grammar, mut claimed) = (self.emitter.grammar, IndexSet::new());
        let mut of_rules = |rules: &[Ident]| {
            let free = Vec::from_iter(rules.iter().filter(|&rule| claimed.insert(rule.clone())));
            (!free.is_empty()).then(|| quote!((_, Sort::Node(#(Rule::#free)|*))))
        };
        let mut arms = TokenStream::new();
        for round in 0..3 {
            for Variant { name, takes, .. } in variants {
                let pattern = match (round, takes) {
                    (0, &Takes::Member(Member::Node(id))) if owner.is_none() => {
                        grammar.implied_label(id).map(|label| self.pattern(Child::Labelled(label)))
                    }
                    (1, Takes::Rule) => of_rules(std::slice::from_ref(name)),
                    (1 | 2, Takes::Member(Member::Node(id))) => of_rules(&self.model.rules[id][round - 1]),
                    (1, Takes::Member(Member::Token(id))) => {
                        let kind = &self.emitter.names.kinds[id.0];
                        Some(quote!((_, Sort::Token(Kind::#kind))))
                    }
                    (2, Takes::Member(Member::AnyToken)) => Some(quote!((_, Sort::Token(_)))),
                    _ => None,
                };
                arms.extend(pattern.map(|pattern| quote!(#pattern => reader.read(node).map(Self::#name),)));
            }
        }
        let is_root = |&id: &NonterminalId| grammar.goals().any(|goal| grammar.node_of(goal) == id);
        let past_root = owner.filter(|&id| grammar[id].presence == Presence::UnlessSingle).filter(is_root).map(|id| {
            let rule = &self.model.views.productions[&id].name;
            quote!(let node = reader.past_root(node, Rule::#rule);)
        });
        quote!(#past_root match reader.sort(node) { #arms _ => None })
    }
}
