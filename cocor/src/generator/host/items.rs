//! What a grammar's own Rust items declare, so that generated names can keep out of their way.

use std::collections::HashSet;

use quote::ToTokens;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Item, UseTree};

use super::mentions;

#[derive(Default)]
pub struct Items {
    /// The names of items and imports.
    pub names: HashSet<String>,
    /// The helpers in `impl Parser`.
    pub methods: HashSet<String>,
    pub state_has_lifetime: bool,
    /// Whether `State` is seen to implement `Default`.
    pub state_has_default: bool,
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

impl Items {
    pub fn has_state(&self) -> bool {
        self.names.contains("State")
    }

    pub fn has_main(&self) -> bool {
        self.names.contains("main")
    }

    /// Gives the offsets at which to insert `pub`: `State` and `main` are used from outside.
    pub(super) fn add(&mut self, file: &syn::File) -> Vec<(usize, &'static str)> {
        let mut insertions = Vec::new();
        for item in &file.items {
            let (name, visibility, keyword, attributes, generics) = match item {
                Item::Struct(item) => (&item.ident, &item.vis, item.struct_token.span, &item.attrs, &item.generics),
                Item::Enum(item) => (&item.ident, &item.vis, item.enum_token.span, &item.attrs, &item.generics),
                Item::Type(item) => (&item.ident, &item.vis, item.type_token.span, &item.attrs, &item.generics),
                Item::Fn(item) => (&item.sig.ident, &item.vis, item.sig.span(), &item.attrs, &item.sig.generics),
                other => {
                    self.add_other(other);
                    continue;
                }
            };
            if name == "State" {
                self.state_has_lifetime = generics.lifetimes().next().is_some();
                let derives = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
                self.state_has_default |=
                    derives.into_iter().any(|derive| mentions(&derive.to_token_stream(), "Default"));
            }
            if (name == "State" || name == "main") && matches!(visibility, syn::Visibility::Inherited) {
                insertions.push((keyword.byte_range().start, "pub "));
            }
            self.names.insert(name.to_string());
        }
        insertions
    }

    fn add_other(&mut self, item: &Item) {
        match item {
            Item::Const(syn::ItemConst { ident, .. })
            | Item::Static(syn::ItemStatic { ident, .. })
            | Item::Trait(syn::ItemTrait { ident, .. })
            | Item::Mod(syn::ItemMod { ident, .. }) => _ = self.names.insert(ident.to_string()),
            Item::Use(item) => self.add_imports(&item.tree),
            Item::Impl(block) => {
                let is_for = |name| mentions(&block.self_ty.to_token_stream(), name);
                self.state_has_default |=
                    is_for("State") && block.trait_.as_ref().is_some_and(|(path, _)| path.is_ident("Default"));
                for member in block.items.iter().filter(|_| is_for("Parser")) {
                    if let syn::ImplItem::Fn(method) = member {
                        self.methods.insert(method.sig.ident.to_string());
                    }
                }
            }
            _ => {}
        }
    }

    fn add_imports(&mut self, tree: &UseTree) {
        match tree {
            UseTree::Path(path) => self.add_imports(&path.tree),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.add_imports(tree)),
            UseTree::Name(syn::UseName { ident: name }) | UseTree::Rename(syn::UseRename { rename: name, .. }) => {
                self.names.insert(name.to_string());
            }
            UseTree::Glob(_) => {}
        }
    }
}
