//! Rust names for a grammar's symbols: readable, distinct, and clear of the grammar's own items.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::spelling::{Letters, can_begin_identifier, plain_name};
use crate::generator::grammar::{Grammar, Role, TerminalId};
use crate::generator::host::Items;

pub struct Names {
    /// The variant of `Kind` for each terminal.
    pub kinds: Vec<Ident>,
    /// The method for each production.
    pub methods: Vec<Ident>,
    /// What `Kind`, `Token` and `Scanner` are called in the parser's module.
    pub kind: Ident,
    pub token: Ident,
    pub scanner: Ident,
    pub scanner_module: Ident,
    pub tree_module: Ident,
    pub ast_module: Ident,
    /// The runtime's module of steps.
    pub steps: Ident,
    /// The parser as data.
    pub code: Ident,
    /// For what the grammar's Rust must never see: all that it mentions, and the items of the module so far.
    pub hidden: Scope,
    /// For the variables of functions without any of the grammar's Rust: its items, which a pattern would match.
    pub items: Scope,
    /// The items inside actions.
    local_items: HashSet<String>,
}

/// Names that are taken.
#[derive(Clone, Default)]
pub struct Scope {
    taken: HashSet<String>,
    /// For each wish, the last number that was appended to it.
    numbers: HashMap<String, usize>,
}

impl Scope {
    pub fn without(taken: &[&str]) -> Scope {
        Scope { taken: taken.iter().map(|name| name.to_string()).collect(), ..Scope::default() }
    }

    /// `wish`, with a number if it is taken. It stays free.
    pub fn free(&self, wish: &str) -> Ident {
        let mut names = std::iter::once(wish.into()).chain((2..).map(|number| format!("{wish}_{number}")));
        format_ident!("{}", names.find(|name| !self.taken.contains(name)).unwrap_or_default())
    }

    /// The first of `wishes` that is free, or else the first of them with a number.
    pub fn claim(&mut self, wishes: &[&str]) -> Ident {
        // The other notations allow a name such as `<1st>`.
        if !wishes[0].starts_with(can_begin_identifier) {
            return self.claim(&[&format!("_{}", wishes[0])]);
        }
        let mut name = wishes.iter().find(|wish| !self.taken.contains(**wish)).unwrap_or(&wishes[0]).to_string();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wishes[0].into()).or_insert(1);
            *number += 1;
            let is_camel_case = wishes[0].starts_with(char::is_uppercase) && !wishes[0].contains('_');
            name = format!("{}{}{number}", wishes[0], if is_camel_case { "" } else { "_" });
        }
        format_ident!("{name}")
    }
}

impl Names {
    pub fn new(grammar: &Grammar, own: &Items) -> Names {
        let mut items = Scope { taken: own.names.clone(), ..Scope::default() };
        let mut methods = Scope { taken: own.methods.clone(), ..Scope::default() };
        let mut method = |name: &str| {
            let [readable, spelled] =
                [Letters::All, Letters::Latin].map(|letters| format!("parse_{}", letters.snake_case(name)));
            methods.claim(&[if own.mentioned.contains(&spelled) { &spelled } else { &readable }])
        };
        // The names that the grammar gives are served before those of instances.
        let mut order = Vec::from_iter(grammar.productions());
        order.sort_by_key(|(_, production)| production.instance.is_some());
        let mut methods =
            Vec::from_iter(order.into_iter().map(|(id, production)| (id, method(&plain_name(production)))));
        methods.sort_by_key(|&(id, _)| id);
        let methods = Vec::from_iter(methods.into_iter().map(|(_, name)| name));
        let (kind, token) = (items.claim(&["Kind", "TokenKind"]), items.claim(&["Token", "ScannedToken"]));
        let (scanner, scanner_module) = (items.claim(&["Scanner", "GeneratedScanner"]), items.claim(&["scanner"]));
        let tree_module = items.claim(&["tree", "syntax_tree"]);
        // No code of the parser names this module, so nothing need give way to it.
        let ast_module = items.clone().claim(&["ast", "owned_ast"]);
        let mut hidden = items.clone();
        hidden.taken.extend(own.mentioned.iter().cloned().chain(methods.iter().map(Ident::to_string)));
        let (steps, code) = (hidden.claim(&["abi", "steps"]), hidden.claim(&["PROGRAM"]));
        Names {
            kinds: kinds(grammar),
            methods,
            kind,
            token,
            scanner,
            scanner_module,
            tree_module,
            ast_module,
            steps,
            code,
            hidden,
            items,
            local_items: own.local_names.clone(),
        }
    }

    /// A variable that the grammar's Rust cannot capture.
    pub fn hidden_variable(&self, wish: &str) -> Ident {
        self.hidden.free(wish)
    }

    /// A type such as `bool`, by a path if the grammar has an item of that name.
    pub fn primitive(&self, name: &str) -> TokenStream {
        let ident = format_ident!("{name}");
        if self.items.taken.contains(name) || self.local_items.contains(name) {
            quote!(::core::primitive::#ident)
        } else {
            quote!(#ident)
        }
    }
}

/// Names that the grammar gives are served first, and the built-in kinds last.
pub fn kinds(grammar: &Grammar) -> Vec<Ident> {
    let mut order: Vec<_> = grammar.terminals().collect();
    order.sort_by_key(|(_, terminal)| {
        (matches!(terminal.role, Role::Builtin), terminal.alias.is_none(), terminal.name.is_none())
    });
    let mut scope = Scope::without(&["Self"]);
    let mut kinds: Vec<(TerminalId, Ident)> = Vec::new();
    for (id, terminal) in order {
        let name = match (terminal.alias.as_ref().or(terminal.name.as_ref()), terminal.literal()) {
            _ if id == TerminalId::EOF => scope.claim(&["Eof", "EndOfInput"]),
            _ if id == grammar.invalid() => scope.claim(&["Invalid", "InvalidText"]),
            (Some(name), _) => scope.claim(&[&Letters::Latin.pascal_case(name)]),
            (None, text) => {
                let name = Letters::Latin.pascal_case(text.unwrap_or_default());
                let is_word = text.is_some_and(|text| text.starts_with(char::is_alphabetic));
                scope.claim(&[&name, &format!("{name}{}", if is_word { "Keyword" } else { "Sign" })])
            }
        };
        kinds.push((id, name));
    }
    kinds.sort_by_key(|&(id, _)| id);
    kinds.into_iter().map(|(_, name)| name).collect()
}
