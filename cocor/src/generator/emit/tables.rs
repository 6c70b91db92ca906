//! The constant data of a generated scanner and parser.

use cocor_runtime::abi::{Accept, Cut, Terminal, VERSION};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::{hexadecimal, number};
use crate::generator::automaton::{self, Ending, State};
use crate::generator::grammar::TerminalId;
use crate::generator::plan::Words;

/// `LEXICON`, `COMMENTS` and `KEYWORDS`.
pub fn lexicon(emitter: &Emitter) -> TokenStream {
    let Emitter { grammar, automaton, .. } = emitter;
    let kind = |id: TerminalId| kind(emitter, id);
    let terminals = automaton::terminals(grammar).into_iter().map(|terminal| match terminal {
        Terminal::Literal(text) => quote!(Terminal::Literal(#text)),
        Terminal::Named(name) => quote!(Terminal::Named(#name)),
    });
    let comments = automaton.endings.iter().map(|ending| match ending {
        Ending::Line { keeps_line_end } => quote!(Comment::Line { keeps_line_end: #keeps_line_end }),
        Ending::Block { open, close, nested, ignore_case } => {
            quote!(Comment::Block { open: #open, close: #close, nested: #nested, ignore_case: #ignore_case })
        }
        Ending::Matched { opener, around: [before, after], indentation, next, escape } => {
            let (opener, ignore_case) = (opener.iter().map(|part| states(emitter, part)), grammar.ignore_case);
            let [blanks, next] = [indentation, next].map(|set| set.iter().map(|(low, high)| quote!((#low, #high))));
            let indentation = (!indentation.is_empty()).then(|| quote!(.with_indentation(&[#(#blanks),*])));
            let escape = escape.map(number).map(|escape| quote!(.with_escape(Some(#escape))));
            quote!(Comment::Matched(&Closer::new([#(#opener),*], [#before, #after], &[#(#next),*], #ignore_case) #indentation #escape))
        }
        Ending::Whole => quote!(Comment::Whole),
    });
    let keywords = automaton.keywords.iter().map(|keyword| {
        let (text, class, kind) = (&keyword.text, kind(keyword.class), kind(keyword.kind));
        quote!(Keyword::new(#text, #class, #kind))
    });
    let states = states(emitter, &automaton.states);
    let [eof, invalid, unclosed_comment] = [TerminalId::EOF, grammar.invalid(), grammar.unclosed_comment()].map(kind);
    let (ignore_case, kinds) = (grammar.ignore_case, grammar.terminals().map(|(id, _)| kind(id)));
    let contextual = automaton
        .contextual
        .iter()
        .map(|&(keyword, class)| [keyword, class].map(kind))
        .map(|[keyword, class]| quote!((#keyword, #class)));
    let version = Literal::u32_unsuffixed(VERSION);
    quote! {
        const COMMENTS: &[Comment<'static>] = &[#(#comments),*];

        const KEYWORDS: &[Keyword<'static, Kind>] = &[#(#keywords),*];

        pub(crate) static LEXICON: Lexicon<'static, Kind> = Lexicon::new(
            #version,
            &[#(#terminals),*],
            &[#(#kinds),*],
            [#eof, #invalid, #unclosed_comment],
            #ignore_case,
            #states,
            COMMENTS,
        )
        .with_keywords(KEYWORDS, &[#(#contextual),*]);
    }
}

pub fn kind(emitter: &Emitter, id: TerminalId) -> TokenStream {
    let name = &emitter.names.kinds[id.0];
    quote!(Kind::#name)
}

pub fn states(emitter: &Emitter, states: &[State]) -> TokenStream {
    let states = states.iter().map(|state| {
        let accept = accept(state.accept, |id| kind(emitter, id));
        let edges = state.edges.iter().map(|&(low, high, target)| {
            let target = number(target);
            quote!((#low, #high, #target))
        });
        quote!(State::new(Accept::#accept, &[#(#edges),*]))
    });
    quote!(&[#(#states),*])
}

fn accept(accept: Accept<TerminalId>, kind: impl Fn(TerminalId) -> TokenStream) -> TokenStream {
    let call = |name: TokenStream, value: usize| {
        let value = number(value);
        quote!(#name(#value))
    };
    match accept {
        Accept::Nothing => quote!(Nothing),
        Accept::Ignored => quote!(Ignored),
        Accept::Comment(index) => call(quote!(Comment), index),
        Accept::Token(id) => {
            let kind = kind(id);
            quote!(Token(#kind))
        }
        Accept::Forbidden(id) => {
            let kind = kind(id);
            quote!(Forbidden(#kind))
        }
        Accept::Opener(id, index) => {
            let (kind, index) = (kind(id), number(index));
            quote!(Opener(#kind, #index))
        }
        Accept::InContext(id, cut) => {
            let cut = match cut {
                Cut::FromEnd(length) => call(quote!(FromEnd), length),
                Cut::FromStart(length) => call(quote!(FromStart), length),
                Cut::Head(state) => call(quote!(Head), state.into()),
            };
            let kind = kind(id);
            quote!(InContext(#kind, Cut::#cut))
        }
    }
}

pub fn words(words: &[u64]) -> TokenStream {
    let words = words.iter().map(|&word| hexadecimal(word));
    quote!([#(#words),*])
}

/// The parser as data.
pub fn program(emitter: &Emitter) -> TokenStream {
    let Words { words: all, sets, sets_after_line_end, pairs, depths, coming, .. } = &emitter.words;
    let (name, version, width) = (&emitter.names.code, Literal::u32_unsuffixed(VERSION), emitter.width());
    let (all, sets) = (all.iter().map(|&word| number(word)), words(sets));
    let depths = Vec::from_iter(depths.iter().map(|&depth| Literal::i8_unsuffixed(depth)));
    let depths = (!depths.is_empty()).then(|| quote!(.with_depths(&[#(#depths),*])));
    let coming = Vec::from_iter(coming.iter().map(|&entry| Literal::u32_unsuffixed(entry)));
    let coming = (!coming.is_empty()).then(|| quote!(.with_coming(&[#(#coming),*])));
    let lines = (!sets_after_line_end.is_empty()).then(|| words(sets_after_line_end)).into_iter();
    let pairs =
        Vec::from_iter(pairs.iter().map(|pair| pair.map(Literal::u32_unsuffixed)).map(|[a, b]| quote!([#a, #b])));
    let pairs = (!pairs.is_empty()).then(|| quote!(.with_pairs(&[#(#pairs),*])));
    quote! {
        /// This parser again, as data with which it looks ahead and tries repairs.
        #[allow(unused_qualifications, clippy::pedantic)]
        static #name: cocor_runtime::abi::Program<'static> = {
            static POOL: cocor_runtime::abi::Pool = cocor_runtime::abi::Pool::new();
            cocor_runtime::abi::Program::new(#version, &[#(#all),*], &#sets, #width) #(.with_line_ends(&#lines))* #pairs #depths #coming.with_pool(&POOL)
        };
    }
}
