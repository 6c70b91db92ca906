//! All that the writers of a grammar's files share.

use cocor_runtime::Source;
use indexmap::IndexSet;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::dfa_tree;
use super::inlining::Inlining;
use super::layout::number;
use super::names::Names;
use super::view;
use crate::generator::analysis::Graph;
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{AlternativeId, Grammar, NonterminalId, Presence, Role};
use crate::generator::host::Rust;
use crate::generator::plan::{Code, Plan, Words};

/// The most places that consume a token, in a parser that scans at each of them.
const MOST_SINGLE_SITES: usize = 64;

pub struct Emitter<'a> {
    pub(super) source: &'a Source,
    pub(super) grammar: &'a Grammar,
    pub(super) plan: &'a Plan<'a>,
    pub(super) code: Code,
    pub(super) words: Words,
    /// For each production, whether its calls are noted: a prediction, a question of the scanner or a checkpoint needs them.
    is_tracked: Vec<bool>,
    pub(super) automaton: &'a Automaton,
    pub rust: &'a Rust,
    pub(super) names: Names,
    pub(super) tree: Vec<dfa_tree::Node>,
    pub(super) branches: Vec<dfa_tree::Branch>,
    pub(super) inlining: Inlining,
    is_batched: bool,
    /// See `Scan::SCANS_SINGLY`.
    pub(super) scans_singly: bool,
    /// The productions that have a `Rule`, if there is a tree. The named alternatives come after them.
    pub(super) rules: Vec<NonterminalId>,
    /// The variants of `Rule`.
    variants: Vec<Ident>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        source: &'a Source,
        grammar: &'a Grammar,
        plan: &'a Plan<'a>,
        automaton: &'a Automaton,
        rust: &'a Rust,
    ) -> Self {
        let (names, tree) = (Names::new(grammar, &rust.items), dfa_tree::unfold(automaton));
        let branches = dfa_tree::branches(&tree, automaton);
        let rules = if plan.options.builds_tree { visible(grammar) } else { Vec::new() };
        let mut inlining = Inlining::new(plan, &branches);
        // A batch has no pragmas, whose actions must run in their turn.
        let has_pragma_actions = grammar
            .terminals
            .iter()
            .any(|token| matches!(&token.role, Role::Pragma(Some(code)) if rust.action(code).is_some()));
        // Otherwise a parser's branches are best predicted right after the scanner's.
        let is_batched = !has_pragma_actions && (plan.predicts() || automaton.is_layered(grammar));
        inlining.likely.retain(|_| !automaton.is_layered(grammar) && !is_batched);
        // A batch without words would gain little, and stall soon.
        let is_small = inlining.sites <= MOST_SINGLE_SITES;
        let scans_singly = is_batched && automaton.is_guided(grammar) && automaton.keywords.is_empty() && is_small;
        let code = Code::new(plan);
        let words = Words::new(plan, &code);
        Emitter {
            source,
            grammar,
            plan,
            is_tracked: tracked(grammar, plan, &code, &words),
            code,
            words,
            variants: view::variants(grammar, &rules),
            automaton,
            rust,
            names,
            tree,
            branches,
            inlining,
            is_batched,
            scans_singly,
            rules,
        }
    }

    /// A call of a step of the parser.
    pub(super) fn step(&self, name: &str, parser: &TokenStream, arguments: &TokenStream) -> TokenStream {
        let (module, name) = (&self.names.steps, format_ident!("{name}"));
        if arguments.is_empty() { quote!(#module::#name(#parser)) } else { quote!(#module::#name(#parser, #arguments)) }
    }

    /// What tells the parser to take the scanner's tokens in batches.
    pub(super) fn batched(&self) -> Option<TokenStream> {
        let singly = self.singly();
        self.is_batched.then(|| {
            quote!(
                const IS_BATCHED: bool = true;
                #singly
            )
        })
    }

    pub(super) fn singly(&self) -> Option<TokenStream> {
        self.scans_singly.then(|| {
            quote!(
                const SCANS_SINGLY: bool = true;
            )
        })
    }

    /// Whether a call of `id` that returns to `back` notes its frame. One at the end of its production need not, unless an
    /// error after a checkpoint could have a phrase for what continues it.
    pub(super) fn notes_frame(&self, id: NonterminalId, back: usize) -> bool {
        let is_named = self.plan.strategy.has_checkpoints && self.plan.hints.has_phrase_for_more(id);
        self.is_tracked[id.0] && (is_named || !self.code.is_at_end(back))
    }

    /// Its `Rule`.
    pub(super) fn rule(&self, id: NonterminalId) -> Option<TokenStream> {
        self.rules.binary_search(&self.grammar.node_of(id)).ok().map(|index| self.variant(index))
    }

    pub(super) fn named_rule(&self, id: AlternativeId) -> TokenStream {
        self.variant(self.rules.len() + id.0)
    }

    fn variant(&self, index: usize) -> TokenStream {
        let (module, variant) = (&self.names.tree_module, &self.variants[index]);
        let is_shadowed = self.rust.items.local_names.contains(&module.to_string());
        if is_shadowed { quote!(self::#module::Rule::#variant) } else { quote!(#module::Rule::#variant) }
    }

    /// The same, if each use of it has a node. A further goal with `^` has one only as the root.
    pub(super) fn node_rule(&self, id: NonterminalId) -> Option<TokenStream> {
        self.rule(id).filter(|_| self.grammar[id].presence != Presence::Never || self.grammar.goal == Some(id))
    }

    /// What `$derive` adds to a type of the AST, or to `Kind`. Each has `Clone`, `Debug` and `PartialEq`, and may have `more`.
    pub(super) fn further_derives(&self, more: &[&str]) -> Vec<TokenStream> {
        let is_new = |path: &&str| {
            let is_standard = !path.contains("::") || ["std::", "core::"].iter().any(|from| path.contains(from));
            let name = path.rsplit(':').next().unwrap_or(path);
            !(is_standard && ["Clone", "Debug", "PartialEq"].iter().chain(more).any(|own| *own == name))
        };
        let paths = IndexSet::<&str>::from_iter(self.grammar.derives().filter(|_| self.plan.options.has_ast));
        paths.into_iter().filter(is_new).filter_map(|path| path.parse().ok()).collect()
    }

    /// The type of a set of kinds.
    pub(super) fn set_type(&self) -> TokenStream {
        let (word, width) = (self.names.primitive("u64"), self.width());
        quote!([#word; #width])
    }

    /// How many words a set of kinds has.
    pub(super) fn width(&self) -> Literal {
        number(self.grammar.terminals.len().div_ceil(64))
    }
}

fn tracked(grammar: &Grammar, plan: &Plan, code: &Code, words: &Words) -> Vec<bool> {
    let mut is_tracked = vec![plan.strategy.has_checkpoints; plan.routines.len()];
    let predicting = plan.lookaheads.iter().filter(|lookahead| lookahead.predicts).map(|lookahead| lookahead.owner.0);
    predicting.chain(words.sites.open_ended(code)).for_each(|index| is_tracked[index] = true);
    Graph::of_calls(grammar).propagate(&mut is_tracked, |own, called| *own |= called);
    is_tracked
}

/// The productions that can have nodes, with one instance for a rule. Their order is that of `Rule`.
fn visible(grammar: &Grammar) -> Vec<NonterminalId> {
    let is_root = |id: NonterminalId| grammar.goals().any(|goal| grammar.node_of(goal) == id);
    grammar
        .productions()
        .filter(|(id, own)| !own.is_further_instance() && own.presence != Presence::Never || is_root(*id))
        .map(|(id, _)| id)
        .collect()
}
