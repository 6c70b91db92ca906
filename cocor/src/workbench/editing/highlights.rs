//! What each part of a grammar's text has been read as. So a colour shows whether a word was taken for a terminal.

use std::collections::HashMap;

use super::document::Document;
use super::names::{Names, Sort};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, ItemKind, Notation, Span};
use crate::workbench::notation;
use crate::workbench::pieces::{Role, pieces};

#[derive(Clone, Copy)]
pub enum Class {
    Keyword,
    /// A nonterminal before its `=` or arrow.
    Definition,
    Nonterminal,
    Terminal,
    Set,
    Parameter,
    /// Actions, attributes and resolvers.
    Code,
    Comment,
}

impl Class {
    pub fn name(self) -> &'static str {
        match self {
            Class::Keyword => "keyword",
            Class::Definition => "definition",
            Class::Nonterminal => "nonterminal",
            Class::Terminal => "terminal",
            Class::Set => "set",
            Class::Parameter => "parameter",
            Class::Code => "code",
            Class::Comment => "comment",
        }
    }
}

/// In order, and none overlaps another. There are none if the text cannot be read at all.
pub fn highlights(document: &Document) -> Vec<(Span, Class)> {
    let mut all = match &document.checked().analysed {
        Some((grammar, _)) if grammar.notation != Notation::Cocol => of_model(document.checked(), grammar),
        _ => of_cocol(document),
    };
    all.sort_by_key(|(span, _)| *span);
    let mut end = 0;
    all.retain(|(span, _)| {
        let is_apart = end <= span.start && span.start < span.end;
        end = if is_apart { span.end } else { end };
        is_apart
    });
    all
}

fn of_model(checked: &Checked, grammar: &Grammar) -> Vec<(Span, Class)> {
    let mut all = Vec::from_iter(grammar.productions.iter().map(|production| (production.span, Class::Definition)));
    for production in &grammar.productions {
        production.body.for_each_item(&mut |item| match &item.kind {
            ItemKind::Terminal { .. } => all.push((item.span, Class::Terminal)),
            ItemKind::Call { .. } => all.push((item.span, Class::Nonterminal)),
            _ => {}
        });
    }
    all.extend(notation::comments(&checked.source, grammar).into_iter().map(|span| (span, Class::Comment)));
    all
}

fn of_cocol(document: &Document) -> Vec<(Span, Class)> {
    let Names { mentions, keywords, .. } = document.names();
    let sorts: HashMap<_, _> =
        mentions.iter().filter_map(|mention| Some(((&*mention.name, mention.space), mention.defines?.0))).collect();
    let is_own = |span: &Span| document.checked().source.owns(span.start);
    let mut all = Vec::from_iter(keywords.iter().copied().filter(is_own).map(|span| (span, Class::Keyword)));
    for mention in mentions.iter().filter(|mention| is_own(&mention.span)) {
        let class = match sorts.get(&(&*mention.name, mention.space)) {
            Some(Sort::Nonterminal) if mention.defines.is_some() => Class::Definition,
            Some(Sort::Nonterminal) => Class::Nonterminal,
            Some(Sort::Token) => Class::Terminal,
            Some(Sort::Set) => Class::Set,
            Some(Sort::Parameter) => Class::Parameter,
            None => continue,
        };
        all.push((mention.span, class));
    }
    for piece in pieces(&document.text) {
        let text = &document.text[piece.span.range()];
        let is_capital = text.bytes().all(|byte| byte.is_ascii_uppercase());
        all.extend(piece.comments.iter().map(|&span| (span, Class::Comment)));
        let class = match piece.role {
            Role::Heading | Role::Directive | Role::Productions | Role::End | Role::Fixity => Class::Keyword,
            Role::Equals if text == "|=" => Class::Keyword,
            Role::Suffix if text.starts_with('{') => Class::Keyword,
            Role::Action | Role::Label => Class::Code,
            Role::Suffix if text.starts_with(['<', '(']) => Class::Code,
            Role::Word if text.starts_with(['"', '\'']) => Class::Terminal,
            Role::Word if is_capital => Class::Keyword,
            Role::Word if text.len() > 2 => Class::Code,
            Role::Name if ["EOF", "UNICODE"].contains(&text) => Class::Keyword,
            _ => continue,
        };
        all.push((piece.span, class));
    }
    all
}
