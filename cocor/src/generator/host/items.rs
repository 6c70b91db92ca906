//! What a grammar's own Rust declares and mentions, so that generated names can keep out of its way.

use std::collections::HashSet;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Item, UseTree};

use super::tokens::{all_tokens, changes_lookahead, members_of_self, mentions};

/// The functions that every parser's module has.
const ENTRY_POINTS: [&str; 3] = ["parse", "parse_with", "parse_tokens"];

#[derive(Default)]
pub struct Items {
    /// The names of items and imports.
    pub names: HashSet<String>,
    /// The names of those inside actions.
    pub local_names: HashSet<String>,
    /// Every identifier, wherever it stands.
    pub mentioned: HashSet<String>,
    /// The helpers in `impl Parser`, and the methods of traits.
    pub methods: HashSet<String>,
    /// The methods of traits, where they are declared or implemented for `Parser`.
    pub trait_methods: HashSet<String>,
    /// The fields of `struct State`.
    pub state_fields: HashSet<String>,
    /// The types that are seen to have no lifetime.
    pub plain_types: HashSet<String>,
    pub state: Option<State>,
    /// Whether `State` is seen to implement `Default`.
    pub state_has_default: bool,
    pub has_main: bool,
    /// Whether the code may change `self.la`.
    pub retags: bool,
    /// Whether the code has `self.span`, and whether a helper is called that.
    mentions_span: bool,
    has_own_span: bool,
    /// The functions, also those in modules.
    functions: HashSet<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Plain,
    WithLifetime,
    /// It may have a lifetime or not.
    Imported,
}

/// What an item's name names.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Type,
    /// A unit or tuple struct.
    TypeAndValue,
    /// A module or a trait.
    Container,
    Value,
    Import,
}

/// An item with a name that the parser's module needs for itself.
pub struct Clash {
    pub name: String,
    pub span: Span,
    /// An import may be a module, and a module may share its name with a function.
    pub is_certain: bool,
}

/// Items that can stand in the middle of the parser's module.
pub(super) fn parse(input: ParseStream) -> syn::Result<syn::File> {
    let file: syn::File = input.parse()?;
    if let Some(attribute) = file.attrs.first() {
        let message = "`#![…]` and `//!` must begin a module, so put this on an item, or where the module is declared";
        return Err(syn::Error::new(attribute.span(), message));
    }
    for item in &file.items {
        if let Item::Struct(syn::ItemStruct { ident, generics, .. })
        | Item::Enum(syn::ItemEnum { ident, generics, .. })
        | Item::Type(syn::ItemType { ident, generics, .. }) = item
            && ident == "State"
            && generics.params.len() > generics.lifetimes().count().min(1)
        {
            return Err(syn::Error::new(
                generics.span(),
                "`State` can have one lifetime, that of the input, and no other parameter",
            ));
        }
    }
    Ok(file)
}

/// The names that `item` declares or imports.
fn declared(item: &Item) -> Vec<(&Ident, Sort)> {
    fn imported<'a>(tree: &'a UseTree, parent: Option<&'a Ident>) -> Vec<(&'a Ident, Sort)> {
        match tree {
            UseTree::Path(path) => imported(&path.tree, Some(&path.ident)),
            UseTree::Group(group) => group.items.iter().flat_map(|tree| imported(tree, parent)).collect(),
            UseTree::Name(name) if name.ident == "self" => Vec::from_iter(parent.map(|name| (name, Sort::Container))),
            UseTree::Name(syn::UseName { ident: name }) | UseTree::Rename(syn::UseRename { rename: name, .. }) => {
                vec![(name, Sort::Import)]
            }
            UseTree::Glob(_) => Vec::new(),
        }
    }
    vec![match item {
        Item::Struct(item) if !matches!(item.fields, syn::Fields::Named(_)) => (&item.ident, Sort::TypeAndValue),
        Item::Struct(syn::ItemStruct { ident, .. })
        | Item::Enum(syn::ItemEnum { ident, .. })
        | Item::Union(syn::ItemUnion { ident, .. })
        | Item::Type(syn::ItemType { ident, .. }) => (ident, Sort::Type),
        Item::Trait(syn::ItemTrait { ident, .. }) | Item::Mod(syn::ItemMod { ident, .. }) => (ident, Sort::Container),
        Item::Const(syn::ItemConst { ident, .. }) | Item::Static(syn::ItemStatic { ident, .. }) => (ident, Sort::Value),
        Item::Fn(item) => (&item.sig.ident, Sort::Value),
        Item::Use(item) => return imported(&item.tree, None),
        _ => return Vec::new(),
    }]
}

impl Items {
    /// Whether the parser must keep track of where each production begins.
    pub fn asks_for_spans(&self) -> bool {
        self.mentions_span && !self.has_own_span
    }

    pub(super) fn note_mentions(&mut self, tokens: &TokenStream) {
        let mut follows_fn = false;
        for (token, _) in all_tokens(tokens) {
            let name = if let TokenTree::Ident(name) = token { Some(name.unraw().to_string()) } else { None };
            self.functions.extend(name.clone().filter(|_| follows_fn));
            follows_fn = name.as_deref() == Some("fn");
            self.mentioned.extend(name);
        }
    }

    /// `tokens` are code in which `self` is the parser.
    pub(super) fn note_uses_of_parser(&mut self, tokens: &TokenStream) {
        self.mentions_span |= members_of_self(tokens).any(|name| name == "span");
        self.retags |= changes_lookahead(tokens);
    }

    pub(super) fn add_local(&mut self, item: &Item) {
        self.local_names.extend(declared(item).into_iter().map(|(name, _)| name.unraw().to_string()));
    }

    /// Gives what to insert at which offset, since `State` and `main` are used from outside, and the clashes.
    pub(super) fn add(&mut self, file: &syn::File) -> (Vec<(usize, &'static str)>, Vec<Clash>) {
        let (mut insertions, mut clashes) = (Vec::new(), Vec::new());
        for item in &file.items {
            for (ident, sort) in declared(item) {
                let name = ident.unraw().to_string();
                let is_type = matches!(sort, Sort::Type | Sort::TypeAndValue);
                let is_certain = match (&*name, sort) {
                    ("Parser", _) => Some(true).filter(|_| sort != Sort::Value),
                    ("cocor_runtime", _) => Some(true).filter(|_| is_type || sort == Sort::Container),
                    _ if !ENTRY_POINTS.contains(&&*name) => None,
                    (_, Sort::Value | Sort::TypeAndValue) => Some(true),
                    (_, Sort::Import) => Some(self.functions.contains(&name)),
                    (_, Sort::Type | Sort::Container) => None,
                };
                clashes.extend(is_certain.map(|is_certain| Clash {
                    name: name.clone(),
                    span: ident.span(),
                    is_certain,
                }));
                self.has_main |= name == "main" && matches!(sort, Sort::Value | Sort::Import);
                if name == "State" && (is_type || sort == Sort::Import) {
                    self.state = Some(State::Imported);
                }
                self.names.insert(name);
            }
            insertions.extend(self.add_details(item));
        }
        (insertions, clashes)
    }

    fn add_details(&mut self, item: &Item) -> Option<(usize, &'static str)> {
        let (name, visibility, keyword, attributes, generics) = match item {
            Item::Struct(item) => (&item.ident, &item.vis, item.struct_token.span, &item.attrs, &item.generics),
            Item::Enum(item) => (&item.ident, &item.vis, item.enum_token.span, &item.attrs, &item.generics),
            Item::Type(item) => (&item.ident, &item.vis, item.type_token.span, &item.attrs, &item.generics),
            Item::Fn(item) if item.sig.ident == "main" => {
                (&item.sig.ident, &item.vis, item.sig.span(), &item.attrs, &item.sig.generics)
            }
            other => {
                self.add_methods(other);
                return None;
            }
        };
        let has_lifetime = generics.lifetimes().next().is_some();
        self.plain_types.extend((!has_lifetime).then(|| name.to_string()));
        if name == "State" {
            self.state = Some(if has_lifetime { State::WithLifetime } else { State::Plain });
            if let Item::Struct(state) = item {
                self.state_fields.extend(state.fields.iter().flat_map(|field| &field.ident).map(Ident::to_string));
            }
            let mut derives = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
            self.state_has_default |= derives.any(|derive| mentions(&derive.to_token_stream(), "Default"));
        }
        let is_used_outside = name == "State" || matches!(item, Item::Fn(_));
        let is_documented = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
        (is_used_outside && matches!(visibility, syn::Visibility::Inherited))
            .then(|| (keyword.byte_range().start, if is_documented { "pub " } else { "#[allow(missing_docs)] pub " }))
    }

    fn add_methods(&mut self, item: &Item) {
        match item {
            Item::Trait(item) => {
                for member in &item.items {
                    if let syn::TraitItem::Fn(method) = member {
                        self.methods.insert(method.sig.ident.unraw().to_string());
                        self.trait_methods.insert(method.sig.ident.unraw().to_string());
                    }
                }
            }
            Item::Impl(block) => {
                let is_for = |name| mentions(&block.self_ty.to_token_stream(), name);
                self.state_has_default |=
                    is_for("State") && block.trait_.as_ref().is_some_and(|(path, _)| path.is_ident("Default"));
                for member in block.items.iter().filter(|_| is_for("Parser")) {
                    if let syn::ImplItem::Fn(method) = member {
                        self.methods.insert(method.sig.ident.unraw().to_string());
                        self.trait_methods.extend(block.trait_.as_ref().map(|_| method.sig.ident.unraw().to_string()));
                        self.has_own_span |= method.sig.ident.unraw() == "span";
                        self.note_uses_of_parser(&method.block.to_token_stream());
                    }
                }
            }
            Item::Macro(item) => self.note_uses_of_parser(&item.mac.tokens),
            Item::Mod(module) => {
                module.content.iter().flat_map(|(_, items)| items).for_each(|item| self.add_methods(item))
            }
            _ => {}
        }
    }
}
