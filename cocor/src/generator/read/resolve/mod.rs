//! Takes a syntax tree and gives a [`Grammar`], with every name resolved or reported.

mod closers;
mod conditions;
mod context;
mod counts;
mod goals;
mod layout;
mod levels;
mod lexical;
mod operator_rules;
mod parameters;
mod patterns;
mod phrases;
mod pragmas;
mod productions;
mod tree_names;
pub mod unknown_name;

use std::collections::HashMap;

use cocor_runtime::Diagnostic;
use indexmap::IndexMap;

pub use goals::replace_goal;

use super::damage::Damage;
use super::syntax::{File, Spelled};
use crate::generator::grammar::{
    CharSet, Definition, Grammar, Host, HostLanguage, NonterminalId, Notation, Pattern, Precedences, Role, Span,
    Terminal, TerminalId, TreeNames,
};

/// What a name in a production stands for.
#[derive(Clone, Copy)]
enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

struct Resolver<'a> {
    grammar: Grammar,
    damage: &'a Damage,
    diagnostics: Vec<Diagnostic>,
    /// Character sets have a name space of their own. A set with an error is `None`.
    sets: IndexMap<String, (Option<CharSet>, Span)>,
    /// The named parts of tokens, in the same name space.
    parts: IndexMap<String, (Option<Pattern>, Span)>,
    /// The size of all their uses so far.
    part_nodes: usize,
    /// Each symbol with the place of its definition.
    symbols: IndexMap<String, (Symbol, Span)>,
    /// Rules with parameters are no symbols, but their instances are.
    rules: parameters::Heads,
    /// The production whose right-hand side is being resolved.
    owner: Option<NonterminalId>,
    /// By their text, in lower case under `IGNORECASE`.
    literals: HashMap<String, TerminalId>,
    /// For each name that was reported as unknown, the index of that diagnostic.
    unknown: HashMap<String, usize>,
}

pub fn resolve(
    file: File,
    language: HostLanguage,
    directives: Vec<Host>,
    damage: &Damage,
) -> (Grammar, Vec<Diagnostic>) {
    let grammar = Grammar {
        name: file.name.text.clone(),
        goal: None,
        replaced_goal: None,
        further_goals: Vec::new(),
        notation: Notation::Cocol,
        conventions: Default::default(),
        language,
        header: file.header,
        globals: file.globals,
        trailer: file.trailer,
        directives,
        ignore_case: file.ignore_case,
        ignored: CharSet::range(' ', ' '),
        comments: Vec::new(),
        terminals: vec![builtin("EOF")],
        contextual: Vec::new(),
        verbatim: Vec::new(),
        layout: None,
        hooks: Vec::new(),
        levels: Vec::new(),
        productions: Vec::new(),
        tree: TreeNames::default(),
        any_count: 0,
        keyword_sets: Vec::new(),
        precedences: Precedences::default(),
    };
    let symbols = IndexMap::from([("EOF".into(), (Symbol::Terminal(TerminalId::EOF), Span::default()))]);
    let (sets, parts, rules, owner, literals, unknown) = Default::default();
    let mut resolver = Resolver {
        grammar,
        damage,
        diagnostics: Vec::new(),
        sets,
        parts,
        part_nodes: 0,
        symbols,
        rules,
        owner,
        literals,
        unknown,
    };
    resolver.declare_sets(&file.sets);
    resolver.declare_tokens(file.tokens, &file.parts, &file.productions);
    resolver.declare_layout(&file.layout);
    resolver.declare_comments(&file.comments);
    let named = Vec::from_iter(
        [&file.name].into_iter().chain(&file.goals).chain(file.phrases.iter().map(|phrase| &phrase.name)),
    );
    resolver.declare_productions(file.productions, (!file.levels.is_empty()).then_some(&named));
    resolver.declare_contextual(&file.contextual);
    resolver.declare_brackets(&file.layout);
    resolver.declare_levels(&file.levels);
    resolver.declare_ignored(&file.ignored);
    resolver.declare_names(&file.names);
    resolver.find_goal(&file.name, &file.end_name);
    resolver.declare_goals(&file.goals);
    resolver.declare_phrases(&file.phrases);
    resolver.check_pragmas();
    resolver.grammar.terminals.extend([builtin("invalid text"), builtin("unclosed comment")]);
    (resolver.grammar, resolver.diagnostics)
}

fn builtin(name: &str) -> Terminal {
    let (role, definition) = (Role::Builtin, Definition::External);
    Terminal { name: Some(name.into()), alias: None, phrase: None, role, definition, span: Span::default() }
}

impl Resolver<'_> {
    fn error(&mut self, code: &'static str, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic.with_code(code));
    }

    /// Enters `name`, unless it is taken.
    fn declare(&mut self, name: &Spelled, symbol: Symbol) -> bool {
        let Some(&(earlier, earlier_span)) = self.symbols.get(&name.text) else {
            self.symbols.insert(name.text.clone(), (symbol, name.span));
            return true;
        };
        let twice = Diagnostic::error(name.span, format!("`{}` is defined twice", name.text));
        let error = match (earlier, symbol) {
            (Symbol::Terminal(TerminalId::EOF), _) => {
                Diagnostic::error(name.span, "`EOF` is predefined, as the end of the input")
            }
            (Symbol::Nonterminal(_), _) => twice
                .with_related(earlier_span, "first defined here")
                .with_help("a nonterminal has one production: join the two right-hand sides with `|`"),
            (Symbol::Terminal(_), _) => twice.with_related(earlier_span, "first defined here, as a token"),
        };
        let is_production = matches!(symbol, Symbol::Nonterminal(_));
        self.error(if is_production { "duplicate-nonterminal" } else { "duplicate-token" }, error);
        false
    }

    fn literal_key(&self, text: &str) -> String {
        if self.grammar.ignore_case { text.to_lowercase() } else { text.into() }
    }

    fn add_terminal(&mut self, terminal: Terminal) -> TerminalId {
        self.grammar.terminals.push(terminal);
        TerminalId(self.grammar.terminals.len() - 1)
    }

    /// The terminal for a literal, which its first use declares.
    fn literal(&mut self, text: &str, span: Span) -> Option<TerminalId> {
        if text.is_empty() {
            let error = Diagnostic::error(span, "a token cannot be empty");
            self.error(
                "empty-token",
                error.with_help("for an empty alternative, write nothing at all: `A = \"a\" | .`"),
            );
            return None;
        }
        let key = self.literal_key(text);
        if let Some(&id) = self.literals.get(&key) {
            return Some(id);
        }
        let definition = Definition::Literal(text.into());
        let id =
            self.add_terminal(Terminal { name: None, alias: None, phrase: None, role: Role::Token, definition, span });
        self.literals.insert(key, id);
        Some(id)
    }

    /// The token that a section other than the productions names. `list` is what it is in.
    fn named_token(&mut self, name: &Spelled, list: &str, help: &str) -> Option<TerminalId> {
        match self.symbols.get(&name.text) {
            Some(&(Symbol::Terminal(id), _)) => return Some(id),
            Some(_) => {
                let error =
                    Diagnostic::error(name.span, format!("`{}` is a nonterminal, but {list} holds tokens", name.text));
                self.error("syntax", error.with_help(help));
            }
            None => self.unknown_in_production(name),
        }
        None
    }
}
