//! Writes the unfolded DFA as code over UTF-8 bytes.

use cocor_runtime::abi::Accept;
use indexmap::IndexMap;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

use super::dfa_tree::{Next, Node, all_wide};
use super::layout::{hexadecimal, number};
use super::names::Scope;
use super::spelling::constant_case;
use super::{Emitter, keywords};
use crate::generator::grammar::{CharSet, TerminalId};

pub struct Scanning {
    /// The body of `scan`.
    pub scan: TokenStream,
    /// The body of `sweep`, if the grammar has words.
    pub sweep: Option<TokenStream>,
    /// Another for it that finds only tokens of one byte, if the parser scans singly.
    pub single: Option<TokenStream>,
    pub constants: TokenStream,
}

pub fn scanning(emitter: &Emitter) -> Scanning {
    let (lookups, tables) = keywords::lookups(emitter);
    let mut writer = Writer {
        emitter,
        nodes: &emitter.tree,
        lookups,
        runs: IndexMap::new(),
        scope: Scope::default(),
        restarts: false,
    };
    let space = writer.run(&emitter.grammar.ignored.split_ascii().0, "SPACE");
    let kind = writer.node(0);
    let memo = emitter.automaton.looks_far_ahead().then(|| {
        quote! {
            if self.memo.covers(start) {
                return self.scan_by_table(start, token);
            }
        }
    });
    let (sweep, pieces) = writer.sweep().unzip();
    // A scanner with a layer has swept before it comes here.
    let swept = (sweep.is_some() && !emitter.automaton.is_layered(emitter.grammar)).then(|| {
        quote! {
            if const { LIKELY == ANY_KIND } {
                if let Some((kind, end)) = self.sweep(&mut at) {
                    self.position = end;
                    return token.set(kind, at..end);
                }
            }
        }
    });
    let singles = if sweep.is_some() { Vec::new() } else { writer.singles() };
    let single = (!singles.is_empty()).then(|| {
        quote! {
            if let Some(kind) = SINGLES.at(bytes, at).filter(|_| LIKELY == ANY_KIND) {
                self.position = at + 1;
                return token.set(kind, start..at + 1);
            }
        }
    });
    let singles = single.as_ref().map(|_| quote!(static SINGLES: Singles<Kind> = Singles::new(&[#(#singles),*]);));
    let mut body = quote! {
        #swept
        at = #space.skip_space(bytes, at);
        let start = at;
        #single
        #memo
        let kind = #kind;
        self.position = at;
        token.set(kind, start..at);
    };
    if writer.restarts {
        body = quote!('token: loop { #body return; });
    }
    let runs = writer.runs.iter().map(|(ranges, name)| {
        let run = run(ranges);
        quote!(const #name: Run = #run;)
    });
    let scan = quote! {
        let bytes = self.source.as_bytes();
        let mut at = self.position;
        #body
    };
    let single = single.filter(|_| emitter.scans_singly).map(|_| {
        quote! {
            *at = #space.skip_space(self.source.as_bytes(), *at);
            Some((SINGLES.at(self.source.as_bytes(), *at)?, *at + 1))
        }
    });
    Scanning { scan, sweep, single, constants: quote!(#(#runs)* #singles #pieces #tables) }
}

pub fn run(ranges: &[(u8, u8)]) -> TokenStream {
    let ranges = byte_ranges(ranges);
    quote!(Run::of(#ranges))
}

fn byte_ranges(ranges: &[(u8, u8)]) -> TokenStream {
    let ranges = ranges.iter().map(|&(low, high)| [byte(low), byte(high)]).map(|[low, high]| quote!((#low, #high)));
    quote!(&[#(#ranges),*])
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

struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    nodes: &'a [Node],
    /// For each token class that has keywords, their table.
    lookups: IndexMap<TerminalId, Option<Ident>>,
    runs: IndexMap<Vec<(u8, u8)>, Ident>,
    scope: Scope,
    /// Whether the code starts over after a comment or an ignored character.
    restarts: bool,
}

impl Writer<'_> {
    fn run(&mut self, set: &CharSet, name: &str) -> Ident {
        self.runs.entry(set.byte_ranges()).or_insert_with(|| self.scope.claim(&[&format!("RUN_{name}")])).clone()
    }

    /// The body of `sweep`, and its table. The words are those of the one class that has keywords.
    fn sweep(&mut self) -> Option<(TokenStream, TokenStream)> {
        let (&class, Some(keywords)) = self.lookups.first().filter(|_| self.lookups.len() == 1)? else { return None };
        let body = quote!(SWEEP.token(&mut self.swept, self.source.as_bytes(), at, &#keywords));
        let pieces = self.emitter.automaton.pieces(self.emitter.grammar, class)?;
        let (space, word) = (self.run(&pieces.space, "SPACE"), self.run(&pieces.word, "WORD"));
        let tokens = pieces.tokens.iter().map(|(first, id, next)| {
            let ([first, next], kind) =
                ([first, next].map(|set| byte_ranges(&set.byte_ranges())), &self.emitter.names.kinds[id.0]);
            quote!((#first, Kind::#kind, #next))
        });
        Some((body, quote!(static SWEEP: Sweep<Kind> = Sweep::new(#space, #word, &[#(#tokens),*]);)))
    }

    /// Each byte that is a whole token and begins no other, with its kind, if there are several.
    fn singles(&self) -> Vec<TokenStream> {
        let mut singles = Vec::new();
        for (set, next) in &self.nodes[0].arms {
            if let Next::Child(child) = *next
                && let state = &self.emitter.automaton.states[self.nodes[child].state]
                && let Accept::Token(id) = state.accept
                && state.edges.is_empty()
                && !self.lookups.contains_key(&id)
            {
                let kind = &self.emitter.names.kinds[id.0];
                let bytes = set.split_ascii().0.byte_ranges().into_iter().flat_map(|(low, high)| low..=high).map(byte);
                singles.extend(bytes.map(|byte| quote!((#byte, Kind::#kind))));
            }
        }
        if singles.len() > 2 { singles } else { Vec::new() }
    }

    /// The name of the nearest token at or below a node.
    fn subject(&self, index: usize) -> Option<String> {
        let node = &self.nodes[index];
        if let Accept::Token(id) | Accept::InContext(id, _) = self.emitter.automaton.states[node.state].accept {
            return Some(constant_case(&self.emitter.names.kinds[id.0].to_string()));
        }
        node.below().find_map(|child| self.subject(child))
    }

    fn label(&self, role: &str, index: usize) -> syn::Lifetime {
        syn::Lifetime::new(&format!("'{role}_{}", self.nodes[index].state), Span::call_site())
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
            let goes_on_wide = node.run.split_ascii().1.is_empty()
                && node.arms.iter().any(|(set, next)| {
                    matches!(*next, Next::Ancestor(ancestor) if ancestor == index) && set.split_ascii().0.is_empty()
                });
            run = if goes_on_wide {
                quote!(at = #name.skip_ascii(bytes, at);)
            } else {
                quote!(at = #name.skip(bytes, at);)
            };
        }
        let (mut choice, label) = (self.choice(index), self.label("state", index));
        for &join in &node.joins {
            let (to, (statements, value)) = (self.label("to", join), self.steps(join));
            run = quote!(#to: { #run break #label #choice; } #statements);
            // After a `break`, a label would be read as its target.
            let is_labelled = self.nodes[join].is_loop || !self.nodes[join].joins.is_empty();
            choice = if is_labelled { quote!((#value)) } else { value };
        }
        match (node.is_loop, node.joins.is_empty()) {
            (true, _) => (TokenStream::new(), quote!(#label: loop { #run break #choice; })),
            (false, false) => (TokenStream::new(), quote!(#label: { #run #choice })),
            (false, true) => (run, choice),
        }
    }

    fn choice(&mut self, index: usize) -> TokenStream {
        let node = &self.nodes[index];
        let otherwise = self.accept(node.state);
        if node.arms.is_empty() && index > 0 {
            return otherwise;
        }
        let is_by_one_byte = |set: &CharSet| [CharSet::default(), all_wide()].contains(&set.split_ascii().1);
        let needs_all_bytes = !node.arms.iter().all(|(set, _)| is_by_one_byte(set));
        let arms = node.arms.iter().enumerate().map(|(arm, (set, next))| {
            let ranges: Vec<_> = match needs_all_bytes {
                true => set.ranges().map(|range| pattern(range, packed)).collect(),
                false => set.byte_ranges().into_iter().map(|range| pattern(range, byte)).collect(),
            };
            let (pattern, step) =
                match (needs_all_bytes, set.split_ascii().1.is_empty() || matches!(next, Next::Tables)) {
                    (true, true) => (quote!(Some((#(#ranges)|*, _))), quote!(at += 1;)),
                    (true, false) => (quote!(Some((#(#ranges)|*, width))), quote!(at += width;)),
                    (false, true) => (quote!(Some(#(#ranges)|*)), quote!(at += 1;)),
                    (false, false) => (quote!(Some(#(#ranges)|*)), quote!(at += utf8_width(bytes[at]);)),
                };
            let guard = (index == 0).then(|| match self.emitter.branches[arm].kinds {
                0 => quote!(if const { LIKELY == ANY_KIND }),
                kinds => {
                    let kinds = hexadecimal(kinds);
                    quote!(if const { LIKELY & #kinds != 0 })
                }
            });
            let pattern = quote!(#pattern #guard);
            match *next {
                Next::Child(child) => {
                    let (statements, value) = self.steps(child);
                    quote!(#pattern => { #step #statements #value })
                }
                Next::Ancestor(ancestor) => {
                    let label = self.label("state", ancestor);
                    quote!(#pattern => { #step continue #label; })
                }
                Next::Join(join) => {
                    let label = self.label("to", join);
                    quote!(#pattern => { #step break #label; })
                }
                Next::Tables => quote!(#pattern => return self.scan_by_table(start, token),),
            }
        });
        let arms: Vec<_> = arms.collect();
        let subject = if needs_all_bytes { quote!(utf8_at(bytes, at)) } else { quote!(bytes.get(at)) };
        let eof = &self.emitter.names.kinds[TerminalId::EOF.0];
        let end = (index == 0).then(|| {
            quote! {
                _ if const { LIKELY != ANY_KIND } => return self.scan_unlikely(start, token),
                None => Kind::#eof,
            }
        });
        quote!(match #subject { #(#arms)* #end _ => #otherwise, })
    }

    fn accept(&mut self, state: usize) -> TokenStream {
        match self.emitter.automaton.states[state].accept {
            Accept::Nothing | Accept::InContext(..) | Accept::Opener(..) | Accept::Forbidden(_) => {
                quote!(return self.scan_by_table(start, token))
            }
            Accept::Token(id) => {
                let kind = &self.emitter.names.kinds[id.0];
                match self.lookups.get(&id) {
                    Some(Some(keywords)) => quote!(#keywords.kind(bytes, start, at, Kind::#kind)),
                    Some(None) => quote!(LEXICON.keyword(Kind::#kind, &self.source[start..at])),
                    None => quote!(Kind::#kind),
                }
            }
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
                        None => return self.scan_by_table(start, token),
                    }
                }
            }
        }
    }
}
