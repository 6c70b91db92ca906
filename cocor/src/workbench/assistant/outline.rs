//! What a text declares.
//!
//! A grammar does not say that, so it is told from the words that languages and their grammars commonly use. The pragma
//! `$editor` overrules each such guess.

use cocor_runtime::Span;

use super::classes::Class;
use super::roles::Roles;
use super::syntax::{Entry, Syntax, begins_line};
use crate::generator::emit::spelling::Letters;
use crate::generator::grammar::{EditorRole, Grammar, NonterminalId, Terminal};
use crate::workbench::report::tree::Node;

/// The words that declare something: as a keyword before its name, or within the name of its node.
const DECLARING: [(EditorRole, &str); 11] = [
    (EditorRole::Function, "function func fn fun def defun procedure proc sub subroutine macro"),
    (EditorRole::Method, "method constructor getter setter"),
    (EditorRole::Class, "class"),
    (EditorRole::Struct, "struct record union"),
    (EditorRole::Enum, "enum"),
    (EditorRole::Interface, "interface trait protocol"),
    (EditorRole::Module, "module namespace package program"),
    (EditorRole::Type, "type typedef"),
    (EditorRole::Constant, "const constant"),
    (EditorRole::Variable, "var variable let local val"),
    (EditorRole::Property, "field property"),
];

/// In the name of a node, these say that it declares, but not what.
const DECLARATION: &str = "decl declaration declarations def definition definitions";

/// The keywords that come before a name and a block, and declare nothing.
const CONTROL: &str = "assert await begin case catch delete do elif else elseif elsif except export for foreach from if import \
                       in lambda loop match new not print raise repeat return select switch throw try typeof unless until \
                       use when while with write yield";

pub struct Symbol {
    pub name: Span,
    /// All that belongs to it.
    pub span: Span,
    pub role: EditorRole,
    /// The index of the symbol that it lies in.
    pub parent: Option<usize>,
    /// A node that is only a name is no entry of the outline, though a pragma may give it a colour.
    pub is_listed: bool,
}

fn has_word(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|own| own.eq_ignore_ascii_case(word))
}

fn role_of(word: &str) -> Option<EditorRole> {
    DECLARING.iter().find(|(_, words)| has_word(words, word)).map(|&(role, _)| role)
}

/// What the name of a kind of node says.
#[derive(Clone, Copy)]
struct Hint {
    role: Option<EditorRole>,
    is_declaration: bool,
}

impl Hint {
    fn of(name: &str) -> Hint {
        let name = Letters::All.snake_case(name);
        let is_declaration = name.split('_').any(|word| has_word(DECLARATION, word));
        let is_telling = |word: &&str| !has_word(DECLARATION, word);
        Hint { role: name.split('_').filter(is_telling).find_map(role_of), is_declaration }
    }
}

/// What holds for the children of a node.
#[derive(Clone, Copy, Default)]
struct Scope {
    /// The index of the innermost symbol around them.
    symbol: Option<usize>,
    /// Whether they lie in a function or a value.
    is_local: bool,
    /// If the node leaves the declaring to its children of one production: that, and what they declare.
    members: Option<(NonterminalId, EditorRole)>,
}

/// Each comes before those that lie in it.
pub fn outline(grammar: &Grammar, roles: &Roles, syntax: &Syntax, text: &str) -> Vec<Symbol> {
    let productions = Vec::from_iter(grammar.productions.iter().map(|production| Hint::of(production.node_name())));
    let alternatives = Vec::from_iter(grammar.tree.alternatives.iter().map(|(name, _)| Hint::of(name)));
    let reader = Reader { syntax, text };
    // One for each entry so far.
    let (mut symbols, mut scopes) = (Vec::new(), Vec::<Scope>::new());
    for (index, entry) in syntax.entries.iter().enumerate() {
        let outer = entry.parent.map_or_else(Scope::default, |parent| scopes[parent]);
        let mut scope = Scope { members: None, ..outer };
        if let Node::Rule(id, alternative) = entry.node {
            let hint = alternative.map_or(productions[id.0], |name| alternatives[name.0]);
            let children = Vec::from_iter(syntax.children(index));
            let name = reader.name_among(&children);
            let as_member = outer.members.filter(|&(production, _)| production == id).map(|(_, role)| role);
            let role = entry.role.or(as_member).or_else(|| reader.guess(entry, &children, name, hint));
            if let Some(role) = role.filter(|&role| role >= EditorRole::Variable) {
                scope.members = name.and_then(|name| reader.members(&children, name, role, entry.role.is_some()));
                let is_hidden = outer.is_local && role <= EditorRole::Property;
                if scope.members.is_none() && (entry.role.is_some() || name.is_some() && !is_hidden) {
                    let mut own = reader.symbols(entry, &children, name, role, outer.symbol);
                    own.iter_mut().for_each(|it| it.is_listed = (it.is_listed || as_member.is_some()) && !is_hidden);
                    scope.symbol =
                        if matches!(&own[..], [only] if only.is_listed) { Some(symbols.len()) } else { outer.symbol };
                    symbols.extend(own);
                }
                scope.is_local |= role <= EditorRole::Method && scope.members.is_none();
            }
        }
        scopes.push(scope);
    }
    let declares = |(id, terminal): (_, &Terminal)| {
        roles.class(id) == Class::Keyword && terminal.literal().and_then(role_of).is_some()
    };
    if symbols.iter().all(|symbol| !symbol.is_listed) && !grammar.terminals().any(declares) {
        symbols.extend(reader.outermost_items());
    }
    symbols
}

struct Reader<'a> {
    syntax: &'a Syntax,
    text: &'a str,
}

impl Reader<'_> {
    fn entry(&self, index: usize) -> &Entry {
        &self.syntax.entries[index]
    }

    fn text_of(&self, index: usize) -> &str {
        &self.text[self.entry(index).span.clone()]
    }

    /// The index among the words of the first token of an entry.
    fn first_word(&self, index: usize) -> usize {
        self.syntax.word_before(self.entry(index).span.start + 1).unwrap_or(0)
    }

    fn begins_with(&self, index: usize, class: Class) -> bool {
        self.syntax.words[self.first_word(index)].class == class
    }

    /// The position among `children` of the one that names their node. It comes before the first sign, and after any type.
    fn name_among(&self, children: &[usize]) -> Option<usize> {
        if let Some(labelled) = children.iter().position(|&child| self.entry(child).has_name_label) {
            return Some(labelled);
        }
        let class = |at: usize| self.entry(children[at]).class;
        let is_sign = |at: &usize| {
            matches!(class(*at), Some(Class::Punctuation | Class::Operator))
                && !["*", "&"].contains(&self.text_of(children[*at]))
        };
        let is_name = |at: &usize| self.begins_with(children[*at], Class::Name);
        let mut head = (0..children.len()).skip_while(is_sign).take_while(|at| !is_sign(at));
        let Some(first) = head.clone().find(is_name) else { return head.find(|&at| class(at) == Some(Class::String)) };
        // What comes after a further keyword, such as `extends`, is not the name.
        let names =
            head.skip_while(|&at| at < first).take_while(|&at| class(at) != Some(Class::Keyword)).filter(is_name);
        let is_declared = first > 0 && role_of(self.text_of(children[first - 1])).is_some();
        names.clone().filter(|&at| class(at).is_some()).last().or(if is_declared { Some(first) } else { names.last() })
    }

    /// The first word of an entry, with those that dots and colons join to it, as in `table.insert`.
    fn name_span(&self, index: usize) -> Span {
        let words = &self.syntax.words[self.first_word(index)..];
        let mut span = words[0].span.clone();
        for pair in words[1..].chunks_exact(2) {
            let is_joined = [".", ":", "::"].contains(&&self.text[span.end..pair[1].span.start]);
            if !is_joined || pair[1].class != Class::Name {
                break;
            }
            span.end = pair[1].span.end;
        }
        let entry = self.entry(index);
        if entry.has_name_label { entry.span.clone() } else { span }
    }

    /// What a node declares, if anything. `name` is a position among its `children`.
    fn guess(&self, entry: &Entry, children: &[usize], name: Option<usize>, hint: Hint) -> Option<EditorRole> {
        let before = children[..name.unwrap_or(children.len().min(2))].iter();
        let keywords = Vec::from_iter(
            before.filter(|&&child| self.entry(child).class == Some(Class::Keyword)).map(|&child| self.text_of(child)),
        );
        if let Some(role) = keywords.iter().rev().find_map(|keyword| role_of(keyword)) {
            return Some(role);
        }
        let (own, name) = (&self.text[entry.span.clone()], name?);
        let stands_alone = begins_line(self.text, entry.span.start) && !own.starts_with(['.', ':']);
        let has_block = own.ends_with('}');
        match hint.role {
            Some(role) if hint.is_declaration => Some(role),
            Some(role @ (EditorRole::Function | EditorRole::Method)) if stands_alone && has_block => Some(role),
            Some(role @ (EditorRole::Method | EditorRole::Property)) if stands_alone && own.ends_with(';') => {
                Some(role)
            }
            // A node that only holds a declaration leaves it to that.
            _ if children.len() == 1 => None,
            _ if hint.is_declaration && has_block => Some(EditorRole::Function),
            _ if hint.is_declaration => Some(EditorRole::Variable),
            // As in `state Idle { … }`.
            _ if name > 0 && keywords.len() == name && !keywords.iter().any(|keyword| has_word(CONTROL, keyword)) => {
                let is_one_word = self.name_span(children[name]) == self.entry(children[name]).span;
                (is_one_word && (has_block || stands_alone && own.contains('\n'))).then_some(EditorRole::Struct)
            }
            _ => None,
        }
    }

    /// Those of a node that has no name of its own: a section such as `const a = 1; b = 2;`, or `record x: T; end`. The child
    /// at `name` is then the first of them, and is more than a name. What a pragma calls a type is one, and has no members.
    fn members(
        &self,
        children: &[usize],
        name: usize,
        role: EditorRole,
        is_given: bool,
    ) -> Option<(NonterminalId, EditorRole)> {
        let (first, production) = (self.entry(children[name]), |child: usize| match self.entry(child).node {
            Node::Rule(id, _) => Some(id),
            _ => None,
        });
        let own = production(children[name]).filter(|_| !first.has_name_label)?;
        let later = Vec::from_iter(children[name + 1..].iter().filter_map(|&child| production(child)));
        let is_more = self.name_span(children[name]) != first.span;
        match role {
            _ if role <= EditorRole::Property => (is_more || later.contains(&own)).then_some((own, role)),
            _ if is_given || !is_more || later.iter().any(|&other| other != own) => None,
            EditorRole::Type => Some((own, role)),
            EditorRole::Class | EditorRole::Struct => Some((own, EditorRole::Property)),
            EditorRole::Enum => Some((own, EditorRole::Constant)),
            _ => None,
        }
    }

    /// One for the node, or one for each name of a list such as `var a, b = 1`.
    fn symbols(
        &self,
        entry: &Entry,
        children: &[usize],
        name: Option<usize>,
        role: EditorRole,
        parent: Option<usize>,
    ) -> Vec<Symbol> {
        let symbol = |name: Span, span: &Span| {
            let name = name.start..name.end.min(span.end);
            Symbol { is_listed: name != entry.span, name, span: span.clone(), role, parent }
        };
        let Some(name) = name else {
            let first_line = self.text[entry.span.clone()].lines().next().unwrap_or_default();
            return vec![Symbol {
                is_listed: true,
                ..symbol(entry.span.start..entry.span.start + first_line.len(), &entry.span)
            }];
        };
        let is_further = |pair: &&[usize]| self.text_of(pair[0]) == "," && self.begins_with(pair[1], Class::Name);
        let further = Vec::from_iter(children[name + 1..].chunks_exact(2).take_while(is_further).map(|pair| pair[1]));
        match further.is_empty() || role > EditorRole::Property {
            true => vec![symbol(self.name_span(children[name]), &entry.span)],
            false => {
                let all = [children[name]].into_iter().chain(further);
                all.map(|child| symbol(self.name_span(child), &self.entry(child).span)).collect()
            }
        }
    }

    /// In a language that declares nothing, such as one of settings: the named items of its outermost list.
    fn outermost_items(&self) -> Vec<Symbol> {
        let nodes = |index: usize| {
            Vec::from_iter(self.syntax.children(index).filter(|&child| self.entry(child).class.is_none()))
        };
        let named = |index: usize| {
            let children = Vec::from_iter(self.syntax.children(index));
            let name = self.name_among(&children).filter(|_| children.len() > 1 && self.entry(index).role.is_none())?;
            let is_list = self.entry(children[name]).class.is_none() && nodes(index).len() > 2;
            (!is_list)
                .then(|| self.symbols(self.entry(index), &children[name..=name], Some(0), EditorRole::Property, None))
        };
        let mut pending = if self.syntax.entries.is_empty() { Vec::new() } else { nodes(0) };
        let mut items = Vec::new();
        pending.reverse();
        while let Some(index) = pending.pop() {
            match named(index) {
                Some(symbols) => items.extend(symbols),
                None => pending.extend(nodes(index).into_iter().rev()),
            }
        }
        items
    }
}
