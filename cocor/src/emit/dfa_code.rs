//! Writes the DFA as code over UTF-8 bytes.
//!
//! Rust has no `goto`, so the DFA is unfolded into a tree of nested `match`es, in which an edge back
//! to an enclosing state is a `continue`, and an edge from a state to itself is a vectorised run.
//! The code only ever goes forward. Where the DFA would have to go back, and where the tree would
//! grow too large, it hands the token to the tables, which do the same job more slowly.

use std::collections::BTreeMap;

use cocor_runtime::support::Accept;
use indexmap::IndexMap;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

use super::layout::{hexadecimal, number};
use super::names::{Scope, constant_case};
use super::{Emitter, keywords};
use crate::grammar::{CharSet, TerminalId};

/// Bounds on the tree, which keep rustc quick.
const MOST_NODES: usize = 1500;
const DEEPEST: usize = 32;

/// The most ranges beyond ASCII on one edge.
const MOST_RANGES: usize = 64;

/// The body of `scan`, and the constants that it uses.
pub fn scan(emitter: &Emitter) -> (TokenStream, TokenStream) {
    let nodes = unfold(emitter);
    let (lookups, tables) = keywords::lookups(emitter);
    let mut writer =
        Writer { emitter, nodes: &nodes, lookups, runs: IndexMap::new(), scope: Scope::default(), restarts: false };
    let space = writer.run(&emitter.grammar.ignored.split_ascii().0, "SPACE");
    let token = writer.node(0);
    let memo = emitter.automaton.looks_far_ahead().then(|| {
        quote! {
            if self.memo.covers(start) {
                return self.scan_by_table(start);
            }
        }
    });
    let mut body = quote! {
        at = #space.skip_short(bytes, at);
        let start = at;
        #memo
        let kind = #token;
        self.position = at;
    };
    let token = quote!(Token::new(kind, self.source, start..at));
    body = if writer.restarts { quote!('token: loop { #body return #token; }) } else { quote!(#body #token) };
    let runs = writer.runs.iter().map(|(ranges, name)| {
        let ranges = ranges.iter().map(|&(low, high)| [byte(low), byte(high)]).map(|[low, high]| quote!((#low, #high)));
        quote!(const #name: Run = Run::of(&[#(#ranges),*]);)
    });
    let body = quote! {
        let bytes = self.source.as_bytes();
        let mut at = self.position;
        #body
    };
    (body, quote!(#(#runs)* #tables))
}

/// A state at one place in the tree.
struct Node {
    state: usize,
    parent: Option<usize>,
    /// The characters that are skipped as a run.
    run: CharSet,
    arms: Vec<(CharSet, Next)>,
    /// Whether some node below comes back to this one.
    is_loop: bool,
}

enum Next {
    Child(usize),
    Ancestor(usize),
    Tables,
}

fn all_wide() -> CharSet {
    CharSet::range('\u{80}', char::MAX)
}

/// Breadth first, so that the bounds cut off the longest and rarest paths.
fn unfold(emitter: &Emitter) -> Vec<Node> {
    let states = &emitter.automaton.states;
    let node = |state, parent| Node { state, parent, run: CharSet::default(), arms: Vec::new(), is_loop: false };
    let mut nodes = vec![node(0, None)];
    let mut index = 0;
    while index < nodes.len() {
        let state = nodes[index].state;
        let mut targets: IndexMap<usize, Vec<(char, char)>> = IndexMap::new();
        states[state].edges.iter().for_each(|&(low, high, to)| targets.entry(to.into()).or_default().push((low, high)));
        let path: Vec<usize> = std::iter::successors(Some(index), |&index| nodes[index].parent).collect();
        let mut left_to_tables = CharSet::default();
        for (target, ranges) in targets {
            let mut set = CharSet::from_ranges(ranges);
            let (ascii, wide) = set.split_ascii();
            if target == state {
                // In valid UTF-8, a run of all characters beyond ASCII is a run of all bytes beyond it.
                (nodes[index].run, set) =
                    if wide == all_wide() { (set, CharSet::default()) } else { (ascii.clone(), wide.clone()) };
            } else if states[target].accept == Accept::Ignored {
                set = wide.clone();
            }
            if wide != all_wide() && wide.ranges().count() > MOST_RANGES {
                (set, left_to_tables) = (set.minus(&wide), all_wide());
            }
            if set.is_empty() {
                continue;
            }
            let next = match path.iter().find(|&&ancestor| nodes[ancestor].state == target) {
                Some(&ancestor) => {
                    nodes[ancestor].is_loop = true;
                    Next::Ancestor(ancestor)
                }
                None if nodes.len() >= MOST_NODES || path.len() >= DEEPEST => Next::Tables,
                None => {
                    nodes.push(node(target, Some(index)));
                    Next::Child(nodes.len() - 1)
                }
            };
            nodes[index].arms.push((set, next));
        }
        nodes[index].arms.extend((!left_to_tables.is_empty()).then_some((left_to_tables, Next::Tables)));
        index += 1;
    }
    // A branch that can only end up with the tables goes there at once. Children come after parents.
    let mut is_futile = vec![false; nodes.len()];
    for (index, node) in nodes.iter_mut().enumerate().rev() {
        for (_, next) in &mut node.arms {
            if matches!(*next, Next::Child(child) if is_futile[child]) {
                *next = Next::Tables;
            }
        }
        let ends_here = !matches!(states[node.state].accept, Accept::Nothing | Accept::InContext(..));
        is_futile[index] = !ends_here && node.arms.iter().all(|(_, next)| matches!(next, Next::Tables));
    }
    nodes
}

/// The UTF-8 bytes of `c` as one number. Such numbers are in the order of their characters.
fn packed(c: char) -> TokenStream {
    hexadecimal(c.encode_utf8(&mut [0; 4]).bytes().fold(0, |packed, byte| packed << 8 | u64::from(byte)))
        .into_token_stream()
}

fn byte(value: u8) -> TokenStream {
    match value {
        b' '..=b'~' | b'\t' | b'\n' | b'\r' => Literal::byte_character(value).into_token_stream(),
        _ => hexadecimal(value.into()).into_token_stream(),
    }
}

fn pattern<T: PartialEq>((low, high): (T, T), literal: fn(T) -> TokenStream) -> TokenStream {
    let is_single = low == high;
    let (first, last) = (literal(low), literal(high));
    if is_single { first } else { quote!(#first..=#last) }
}

/// The first bytes of a set that has either all characters beyond ASCII or none of them.
fn byte_ranges(set: &CharSet) -> Vec<(u8, u8)> {
    let narrow = |c: char| if c.is_ascii() { c as u8 } else { 0xFF };
    set.ranges().map(|(low, high)| (narrow(low).min(0x80), narrow(high))).collect()
}

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    nodes: &'a [Node],
    /// For each token class that has keywords, the expression for its kind.
    lookups: BTreeMap<TerminalId, TokenStream>,
    runs: IndexMap<Vec<(u8, u8)>, Ident>,
    scope: Scope,
    /// Whether the code starts over after a comment or an ignored character.
    restarts: bool,
}

impl Writer<'_> {
    fn run(&mut self, set: &CharSet, name: &str) -> Ident {
        self.runs.entry(byte_ranges(set)).or_insert_with(|| self.scope.claim(&[&format!("RUN_{name}")])).clone()
    }

    /// The name of the nearest token at or below a node.
    fn subject(&self, index: usize) -> Option<String> {
        let node = &self.nodes[index];
        if let Accept::Token(id) | Accept::InContext(id, _) = self.emitter.automaton.states[node.state].accept {
            return Some(constant_case(&self.emitter.names.kinds[id.0].to_string()));
        }
        node.arms.iter().find_map(|(_, next)| if let Next::Child(child) = next { self.subject(*child) } else { None })
    }

    fn label(&self, index: usize) -> syn::Lifetime {
        syn::Lifetime::new(&format!("'state_{}", self.nodes[index].state), Span::call_site())
    }

    /// An expression for the kind of the token that has come to this node.
    fn node(&mut self, index: usize) -> TokenStream {
        let (statements, value) = self.steps(index);
        if statements.is_empty() { value } else { quote!({ #statements #value }) }
    }

    fn steps(&mut self, index: usize) -> (TokenStream, TokenStream) {
        let node = &self.nodes[index];
        let mut run = TokenStream::new();
        if !node.run.is_empty() {
            let name = self.run(&node.run, &self.subject(index).unwrap_or_else(|| "TOKEN".into()));
            run = quote!(at = #name.skip(bytes, at););
        }
        let choice = self.choice(index);
        if !node.is_loop {
            return (run, choice);
        }
        let label = self.label(index);
        (TokenStream::new(), quote!(#label: loop { #run break #choice; }))
    }

    fn choice(&mut self, index: usize) -> TokenStream {
        let node = &self.nodes[index];
        let otherwise = self.accept(node.state);
        if node.arms.is_empty() && index > 0 {
            return otherwise;
        }
        let is_by_one_byte = |set: &CharSet| [CharSet::default(), all_wide()].contains(&set.split_ascii().1);
        let needs_all_bytes = !node.arms.iter().all(|(set, _)| is_by_one_byte(set));
        let arms = node.arms.iter().map(|(set, next)| {
            let ranges: Vec<_> = match needs_all_bytes {
                true => set.ranges().map(|range| pattern(range, packed)).collect(),
                false => byte_ranges(set).into_iter().map(|range| pattern(range, byte)).collect(),
            };
            let pattern = quote!(Some(#(#ranges)|*));
            let step =
                if set.split_ascii().1.is_empty() { quote!(at += 1;) } else { quote!(at += utf8_width(bytes[at]);) };
            match *next {
                Next::Child(child) => {
                    let (statements, value) = self.steps(child);
                    quote!(#pattern => { #step #statements #value })
                }
                Next::Ancestor(ancestor) => {
                    let label = self.label(ancestor);
                    quote!(#pattern => { #step continue #label; })
                }
                Next::Tables => quote!(#pattern => return self.scan_by_table(start),),
            }
        });
        let arms: Vec<_> = arms.collect();
        let subject = if needs_all_bytes { quote!(utf8_at(bytes, at)) } else { quote!(bytes.get(at)) };
        let eof = &self.emitter.names.kinds[TerminalId::EOF.0];
        let end = (index == 0).then(|| quote!(None => Kind::#eof,));
        quote!(match #subject { #(#arms)* #end _ => #otherwise, })
    }

    fn accept(&mut self, state: usize) -> TokenStream {
        match self.emitter.automaton.states[state].accept {
            Accept::Nothing | Accept::InContext(..) => quote!(return self.scan_by_table(start)),
            Accept::Token(id) => self.lookups.get(&id).cloned().unwrap_or_else(|| {
                let kind = &self.emitter.names.kinds[id.0];
                quote!(Kind::#kind)
            }),
            Accept::Ignored => {
                self.restarts = true;
                quote!(continue 'token)
            }
            Accept::Comment(index) => {
                self.restarts = true;
                let index = number(index);
                quote! {
                    match COMMENTS[#index].end(bytes, at) {
                        Some(end) => {
                            at = end;
                            continue 'token;
                        }
                        None => return self.scan_by_table(start),
                    }
                }
            }
        }
    }
}
