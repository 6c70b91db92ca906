//! Where each name of a grammar is defined and used. In Cocol this goes by the tokens alone, so it holds
//! also in a production that is only half written. The names of included files count too.

use cocor_runtime::Source;

use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, ItemKind, Notation, Span};
use crate::workbench::pieces::{Piece, Role, pieces};

/// Words that are names only where the grammar defines them.
const UNRESERVED: [(&str, Space); 8] = [
    ("LOOKAHEAD", Space::Symbols),
    ("PREFER", Space::Symbols),
    ("NEXT", Space::Symbols),
    ("NOT", Space::Symbols),
    ("NEWLINE", Space::Symbols),
    ("LEVEL", Space::Symbols),
    ("KEYWORDS", Space::Symbols),
    ("NOT", Space::Sets),
];

/// Character sets have a name space of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Sets,
    Symbols,
    /// Those of the rule whose definition has this place.
    Parameters(Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Set,
    Token,
    Nonterminal,
    Parameter,
}

pub struct Mention {
    pub name: String,
    pub span: Span,
    pub space: Space,
    /// What it defines, and the place of that whole definition. `None` for a use.
    pub defines: Option<(Sort, Span)>,
}

#[derive(Default)]
pub struct Names {
    pub mentions: Vec<Mention>,
    /// The unreserved words that are no names here.
    pub keywords: Vec<Span>,
    /// Where each section begins, with the names that can be used in it.
    sections: Vec<(usize, Space)>,
    /// Host code, strings and comments.
    opaque: Vec<Span>,
}

impl Mention {
    /// Whether it is a parameter of the rule that `offset` is in.
    pub fn is_parameter_at(&self, offset: usize) -> bool {
        matches!(self.space, Space::Parameters(rule) if (rule.start..=rule.end).contains(&offset))
    }
}

impl Names {
    pub fn new(checked: &Checked) -> Names {
        match &checked.analysed {
            Some((grammar, _)) if grammar.notation != Notation::Cocol => Names::of_model(grammar),
            _ => Names::of_cocol(&checked.source),
        }
    }

    fn of_model(grammar: &Grammar) -> Names {
        let mut names = Names { sections: vec![(0, Space::Symbols)], ..Names::default() };
        let mut add = |name: &str, span, defines| {
            names.mentions.push(Mention { name: name.into(), span, space: Space::Symbols, defines })
        };
        for production in &grammar.productions {
            let whole =
                production.body.alternatives.iter().fold(production.span, |whole, sequence| whole.to(sequence.span));
            add(
                &production.name,
                production.span,
                Some((Sort::Nonterminal, Span { end: whole.end.max(production.span.end), ..whole })),
            );
            production.body.for_each_item(&mut |item| {
                if let ItemKind::Call { id, .. } = item.kind {
                    add(&grammar[id].name, item.span, None);
                }
            });
        }
        names
    }

    fn of_cocol(source: &Source) -> Names {
        let mut names = Names::of_file(source.text(), 0);
        for (start, file) in source.files().skip(1) {
            names.mentions.extend(Names::of_file(file.text(), start).mentions);
        }
        for (word, space) in UNRESERVED {
            if names.like(word, space).all(|mention| mention.defines.is_none()) {
                let keywords = names.mentions.extract_if(.., |mention| mention.name == word && mention.space == space);
                names.keywords.extend(keywords.map(|mention| mention.span));
            }
        }
        names
    }

    /// The places of its mentions count from `start`.
    fn of_file(text: &str, start: usize) -> Names {
        let (pieces, mut names) = (self::pieces(text), Names::default());
        let placed = |span: Span| Span { start: start + span.start, end: start + span.end };
        // The place of the production in hand, and its parameters.
        let (mut rule, mut parameters) = (Span::default(), Vec::new());
        let (mut heading, mut is_in_body) = ("COMPILER", false);
        for (index, piece) in pieces.iter().enumerate() {
            let spelling = &text[piece.span.range()];
            names.opaque.extend(&piece.comments);
            match piece.role {
                Role::Heading | Role::Directive | Role::Productions | Role::End => {
                    (heading, is_in_body) = (spelling, piece.role == Role::Directive);
                    let is_about_symbols = matches!(
                        spelling,
                        "CONTEXT" | "LAYOUT" | "PRECEDENCE" | "PRODUCTIONS" | "NAMES" | "PHRASES" | "GOALS" | "END"
                    );
                    names.sections.push((piece.span.end, if is_about_symbols { Space::Symbols } else { Space::Sets }));
                }
                Role::Equals => is_in_body = true,
                Role::Period => is_in_body = false,
                Role::Name | Role::Definition => {
                    let is_defined = piece.role == Role::Definition || !is_in_body;
                    if piece.role == Role::Definition && heading == "PRODUCTIONS" {
                        (rule, parameters) =
                            (placed(extent(&pieces[index..])), self::parameters(text, &pieces[index + 1..]));
                    }
                    let is_parameter = piece.role == Role::Name && parameters.contains(&spelling);
                    let (space, sort) = match heading {
                        "PRODUCTIONS" if is_parameter => {
                            (Space::Parameters(rule), Some(Sort::Parameter).filter(|_| is_defined))
                        }
                        "NAMES" if is_defined => continue,
                        _ if spelling == "UNICODE" && !is_defined && heading != "PRODUCTIONS" => continue,
                        "LAYOUT"
                            if matches!(&text[pieces[index - 1].span.range()], "NEWLINE" | "INDENT" | "DEDENT") =>
                        {
                            (Space::Symbols, Some(Sort::Token))
                        }
                        "CHARACTERS" | "PARTS" => (Space::Sets, Some(Sort::Set).filter(|_| is_defined)),
                        "TOKENS" | "TERMINALS" | "PRAGMAS" if is_defined => (Space::Symbols, Some(Sort::Token)),
                        "PRODUCTIONS" if piece.role == Role::Definition => (Space::Symbols, Some(Sort::Nonterminal)),
                        "COMPILER" | "CONTEXT" | "LAYOUT" | "PRECEDENCE" | "PRODUCTIONS" | "NAMES" | "PHRASES"
                        | "GOALS" | "END" => (Space::Symbols, None),
                        _ => (Space::Sets, None),
                    };
                    let whole = |sort| if sort == Sort::Parameter { rule } else { placed(extent(&pieces[index..])) };
                    let defines = sort.map(|sort| (sort, whole(sort)));
                    names.mentions.push(Mention { name: spelling.into(), span: placed(piece.span), space, defines });
                }
                Role::Suffix if heading == "PRODUCTIONS" && !is_in_body && spelling.starts_with('<') => {
                    for (at, name) in types(spelling).filter(|(_, name)| parameters.contains(name)) {
                        let span = placed((piece.span.start + at..piece.span.start + at + name.len()).into());
                        names.mentions.push(Mention {
                            name: name.into(),
                            span,
                            space: Space::Parameters(rule),
                            defines: None,
                        });
                    }
                    names.opaque.push(piece.span);
                }
                Role::Action | Role::Suffix | Role::Label | Role::Word => names.opaque.push(piece.span),
                Role::Bar | Role::Open | Role::Close | Role::Fixity => {}
            }
        }
        // What follows the grammar's end is Rust.
        let last = pieces.last().filter(|last| heading == "END" && last.role == Role::Period);
        names.opaque.extend(last.map(|last| Span { start: last.span.end, end: usize::MAX }));
        names
    }

    /// The name that the cursor is in or just after.
    pub fn at(&self, offset: usize) -> Option<&Mention> {
        self.mentions.iter().find(|mention| (mention.span.start..=mention.span.end).contains(&offset))
    }

    /// All mentions of that name, in order.
    pub fn like<'a>(&'a self, name: &'a str, space: Space) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |mention| mention.name == name && mention.space == space)
    }

    /// The names that can be written at `offset`. There are none in host code, a string or a comment.
    pub fn space_at(&self, offset: usize) -> Option<Space> {
        let section = self.sections.iter().rfind(|(start, _)| *start < offset || *start == 0)?;
        self.opaque.iter().all(|span| offset <= span.start || span.end <= offset).then_some(section.1)
    }
}

/// The names in the `(A, B)` that `pieces` begin with.
fn parameters<'a>(text: &'a str, pieces: &[Piece]) -> Vec<&'a str> {
    let spelling = |piece: &Piece| &text[piece.span.range()];
    let list = pieces.split_first().filter(|(open, _)| spelling(open) == "(").map_or(&[][..], |(_, rest)| rest);
    let inside = list.iter().take_while(|piece| piece.role == Role::Name || spelling(piece) == ",");
    inside.filter(|piece| piece.role == Role::Name).map(spelling).collect()
}

/// The words in the formal attributes `list` that may be a type by themselves, as a parameter can be, with their offsets.
/// The name of an attribute is none, nor is a word in a path, or the first in `Iterator<Item = u8>`.
fn types(list: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let starts = list.char_indices().filter(move |&(at, c)| is_letter(c) && !list[..at].ends_with(is_letter));
    starts.filter_map(move |(at, _)| {
        let word = list[at..].split(|c| !is_letter(c)).next()?;
        let (before, after) = (list[..at].trim_end(), list[at + word.len()..].trim_start());
        let is_binding = after.starts_with('=') && before.ends_with(['<', ',']);
        let is_alone = !before.ends_with("::") && !before.ends_with('\'') && !after.starts_with(':') && !is_binding;
        is_alone.then_some((at, word))
    })
}

/// From a name that is being defined to its period, or to where something else begins.
fn extent(pieces: &[Piece]) -> Span {
    let goes_on = |pair: &&[Piece]| {
        pair[0].role != Role::Period
            && !pair[1].role.begins_section()
            && !matches!(pair[1].role, Role::Definition | Role::End)
    };
    let length = if pieces[0].role == Role::Definition { pieces.windows(2).take_while(goes_on).count() } else { 0 };
    pieces[0].span.to(pieces[length].span)
}
