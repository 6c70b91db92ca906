//! Writes the structs and enums of an AST, each with its production as its documentation.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::model::{Field, Model, Type, Variant};
use crate::generator::emit::Emitter;
use crate::generator::emit::view::ways::ways_to_name;
use crate::generator::grammar::{Grammar, NonterminalId, Presence, Sequence};

/// The most characters in a line of a production.
const WIDTH: usize = 90;

pub fn all(emitter: &Emitter, model: &Model) -> TokenStream {
    let derives = emitter.further_derives(&[]);
    let derive = quote!(#[derive(Clone, Debug, PartialEq #(, #derives)*)]);
    let imports =
        ["Box", "Vec"].into_iter().filter(|name| !is_shadowed(model, name)).map(|name| format_ident!("{name}"));
    let import_span = (!is_shadowed(model, "Span")).then(|| {
        quote!(
            use cocor_runtime::Span;
        )
    });
    let writer = Writer { grammar: emitter.grammar, model, derive };
    let types = model.types.iter().map(|(name, ty)| writer.definition(name, ty));
    let token = writer.token(&derives);
    quote! {
        use cocor_runtime::abi::ast::{#(#imports),*};
        #import_span

        #(#types)*
        #token
    }
}

fn is_shadowed(model: &Model, name: &str) -> bool {
    model.types.keys().any(|own| own == name)
}

/// The type of a token, or that with this name.
pub fn or_token(ty: &Option<Ident>) -> Ident {
    ty.clone().unwrap_or_else(|| format_ident!("Token"))
}

/// The span of `value`, which has the type `ty`.
pub fn span_of(model: &Model, ty: &Option<Ident>, value: &TokenStream) -> TokenStream {
    match ty.as_ref().map(|ty| &model.types[ty]) {
        None | Some(Type::Struct { .. }) => quote!(#value.span.clone()),
        Some(Type::Enum { .. } | Type::Mixture { .. }) => quote!(#value.span()),
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    derive: TokenStream,
}

impl Writer<'_> {
    /// A type from outside, by its path if the grammar has taken its name.
    fn foreign(&self, name: &str) -> TokenStream {
        let ident = format_ident!("{name}");
        match name {
            _ if !is_shadowed(self.model, name) => quote!(#ident),
            "Span" => quote!(cocor_runtime::Span),
            _ => quote!(cocor_runtime::abi::ast::#ident),
        }
    }

    fn definition(&self, name: &Ident, ty: &Type) -> TokenStream {
        let (derive, span, docs) = (&self.derive, self.foreign("Span"), self.documentation(ty));
        match ty {
            Type::Struct { fields, .. } => {
                let fields = fields.iter().map(|field| self.field(field));
                quote!(#(#[doc = #docs])* #derive pub struct #name { #(#fields,)* pub span: #span })
            }
            Type::Enum { variants, .. } | Type::Mixture { variants, .. } => {
                let (names, types) = (variants.iter().map(|it| &it.name), variants.iter().map(|it| or_token(&it.ty)));
                let arms = variants.iter().map(|Variant { name, ty, .. }| {
                    let span = span_of(self.model, ty, &quote!(inner));
                    quote!(Self::#name(inner) => #span)
                });
                quote! {
                    #(#[doc = #docs])*
                    #derive
                    pub enum #name { #(#names(#types),)* }

                    impl #name {
                        /// That of the variant.
                        pub fn span(&self) -> #span { match self { #(#arms,)* } }
                    }
                }
            }
        }
    }

    fn field(&self, Field { name, ty, count, is_boxed, .. }: &Field) -> TokenStream {
        let (ty, [boxed, list]) = (or_token(ty), ["Box", "Vec"].map(|name| self.foreign(name)));
        let ty = if *is_boxed { quote!(#boxed<#ty>) } else { quote!(#ty) };
        match count.most {
            1 if count.is_required => quote!(pub #name: #ty),
            1 => quote!(pub #name: Option<#ty>),
            _ => quote!(pub #name: #list<#ty>),
        }
    }

    fn documentation(&self, ty: &Type) -> Vec<String> {
        let whole = |id: NonterminalId| {
            self.grammar.sharing_node(id).flat_map(|production| production.body.alternatives.clone()).collect()
        };
        let (owner, ways): (_, Vec<Sequence>) = match *ty {
            Type::Struct { owner, name, .. } => (owner, ways_to_name(self.grammar, owner, name)),
            Type::Enum { owner, .. } | Type::Mixture { production: Some(owner), .. } => (owner, whole(owner)),
            Type::Mixture { production: None, .. } => return vec![" One of several kinds of child.".into()],
        };
        let mark = match self.grammar[owner].presence {
            Presence::Always => "",
            Presence::UnlessSingle => "?",
            Presence::Never => "^",
        };
        let head = format!(" {}{mark}", self.grammar[owner].node_name());
        let mut lines = vec![" ```cocol".into(), head.clone()];
        for (index, way) in ways.iter().enumerate() {
            let indent = " ".repeat(head.chars().count());
            lines.extend((index > 0).then(|| indent.clone()));
            for word in [if index == 0 { "=" } else { "|" }.into()].into_iter().chain(self.grammar.shaped_words(way)) {
                let is_full = lines.last().is_some_and(|line| line.chars().count() + word.chars().count() > WIDTH);
                lines.extend(is_full.then(|| format!("{indent}  ")));
                lines.last_mut().into_iter().for_each(|line| line.extend([" ", &word]));
            }
        }
        lines.last_mut().into_iter().for_each(|line| line.push('.'));
        lines.push(" ```".into());
        lines
    }

    fn token(&self, derives: &[TokenStream]) -> TokenStream {
        let (span, text) = (self.foreign("Span"), quote!(::core::primitive::str));
        // A derive from another crate knows `String`, and may know nothing else.
        let is_standard = |derive: &TokenStream| ["Eq", "Hash"].contains(&&*derive.to_string());
        let stored = if derives.iter().all(is_standard) { quote!(Text) } else { quote!(String) };
        let formatter = quote!(formatter: &mut ::core::fmt::Formatter<'_>);
        quote! {
            /// A token that owns its text. It derefs to that, and displays as it.
            #[derive(Clone, PartialEq #(, #derives)*)]
            pub struct Token {
                pub kind: Kind,
                text: cocor_runtime::abi::ast::#stored,
                pub span: #span,
            }

            impl Token {
                /// A token of your own making.
                pub fn new(kind: Kind, text: impl ::core::convert::AsRef<#text>, span: #span) -> Token {
                    Token { kind, text: text.as_ref().into(), span }
                }

                /// Its text.
                pub fn text(&self) -> &#text { &self.text }

                /// Gives it another text.
                pub fn set_text(&mut self, text: impl ::core::convert::AsRef<#text>) {
                    self.text = text.as_ref().into();
                }

                /// The field `span`, as the tokens of a tree and the enums here give theirs.
                pub fn span(&self) -> #span { self.span.clone() }
            }

            impl ::core::ops::Deref for Token {
                type Target = #text;

                fn deref(&self) -> &#text { &self.text }
            }

            impl ::core::convert::AsRef<#text> for Token {
                fn as_ref(&self) -> &#text { &self.text }
            }

            impl ::core::cmp::PartialEq<#text> for Token {
                fn eq(&self, text: &#text) -> bool { self.text() == text }
            }

            impl ::core::cmp::PartialEq<&#text> for Token {
                fn eq(&self, text: &&#text) -> bool { self.text() == *text }
            }

            impl ::core::fmt::Display for Token {
                fn fmt(&self, #formatter) -> ::core::fmt::Result { formatter.pad(self.text()) }
            }

            impl ::core::fmt::Debug for Token {
                fn fmt(&self, #formatter) -> ::core::fmt::Result {
                    ::core::write!(formatter, "{:?} {:?} at {:?}", self.kind, self.text(), self.span)
                }
            }
        }
    }
}
