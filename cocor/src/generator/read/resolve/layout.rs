//! Resolves the `LAYOUT` section.

use cocor_runtime::Diagnostic;

use super::unknown_name::most_similar;
use super::{Resolver, Symbol};
use crate::generator::grammar::{
    CharSet, Comment, CommentForm, Definition, ItemKind, Layout, Role, Terminal, TerminalId,
};
use crate::generator::read::sections::LAYOUT_WORDS;
use crate::generator::read::syntax::{LevelDecl, Spelled};

const WORDS: &str =
    "a line of `LAYOUT` begins with `NEWLINE`, `INDENT`, `DEDENT`, `AFTER`, `BRACKETS`, `RESUME` or `CONTINUE`";

fn word(line: &LevelDecl) -> Option<&'static str> {
    most_similar(&line.fixity.text, LAYOUT_WORDS.into_iter())
}

impl Resolver<'_> {
    /// Declares its tokens, which the productions then use.
    pub(super) fn declare_layout(&mut self, lines: &[LevelDecl]) {
        let (mut tokens, errors) = ([None; 3], self.diagnostics.len());
        for line in lines {
            let error = |message: String| Diagnostic::error(line.fixity.span, message);
            if word(line) != Some(&line.fixity.text) {
                let help = word(line).map_or(WORDS.into(), |similar| format!("did you mean `{similar}`?"));
                self.error("syntax", error(format!("`LAYOUT` has no line `{}`", line.fixity.text)).with_help(help));
            }
            let Some(index) = LAYOUT_WORDS.iter().position(|own| Some(*own) == word(line)) else { continue };
            let fault = match (LAYOUT_WORDS[index], &line.tokens[..]) {
                ("AFTER", [_, ..]) => continue,
                ("AFTER", _) => "takes the tokens after which a line can end",
                ("BRACKETS" | "RESUME", brackets) if brackets.len() % 2 == 0 => continue,
                ("BRACKETS" | "RESUME", _) => "takes pairs: an opening bracket, and then its closing one",
                ("CONTINUE", [(sign, true)]) if !sign.text.is_empty() => {
                    let (open, form) = (sign.text.clone(), CommentForm::Continuation);
                    self.grammar.comments.push(Comment { open, close: None, is_nested: false, form, span: sign.span });
                    continue;
                }
                ("CONTINUE", _) => "takes one string, the sign that continues a line",
                (_, [(_, false)]) if tokens[index].is_some() => "is there twice",
                (_, [(name, false)]) => {
                    tokens[index] = self.layout_token(name);
                    continue;
                }
                (_, [(_, true)]) => {
                    "declares a token of its own, by a name; a production can offer both, as in `\";\" | newline`"
                }
                _ => "takes one name, that of its token, and then a period",
            };
            self.error("syntax", error(format!("`{}` {fault}", LAYOUT_WORDS[index])));
        }
        let Some(first) = lines.first() else { return };
        let lack = match tokens {
            [None, ..] => "`LAYOUT` needs a line such as `NEWLINE newline.`",
            [_, Some(_), None] | [_, None, Some(_)] => "`INDENT` and `DEDENT` go together",
            [Some(line_end), indent, dedent] => {
                let blocks = indent.zip(dedent).map(<[_; 2]>::from);
                self.grammar.layout =
                    Some(Layout { line_end, blocks, brackets: Default::default(), after: Vec::new() });
                self.grammar.ignored = CharSet::from_ranges([('\t', '\n'), ('\r', '\r')]).union(&self.grammar.ignored);
                return;
            }
        };
        if self.diagnostics.len() == errors {
            self.error("syntax", Diagnostic::error(first.fixity.span, lack));
        }
    }

    /// `TOKENS` may have declared it already, without a definition.
    fn layout_token(&mut self, name: &Spelled) -> Option<TerminalId> {
        if let Some(&(Symbol::Terminal(id), _)) = self.symbols.get(&name.text)
            && let Terminal { role: Role::Token, definition: definition @ Definition::External, .. } =
                &mut self.grammar.terminals[id.0]
        {
            *definition = Definition::Layout;
            return Some(id);
        }
        let is_new = self.declare(name, Symbol::Terminal(TerminalId(self.grammar.terminals.len())));
        let (role, definition) = (Role::Token, Definition::Layout);
        is_new.then(|| {
            self.add_terminal(Terminal {
                name: Some(name.text.clone()),
                alias: None,
                phrase: None,
                role,
                definition,
                span: name.span,
            })
        })
    }

    /// The lines that name tokens of the productions.
    pub(super) fn declare_brackets(&mut self, lines: &[LevelDecl]) {
        let Some(mut layout) = self.grammar.layout.take() else { return };
        for line in lines {
            let Some(word @ ("AFTER" | "BRACKETS" | "RESUME")) = word(line) else { continue };
            let tokens = Vec::from_iter(line.tokens.iter().map(|(token, is_literal)| match is_literal {
                true => self.literal(&token.text, token.span),
                false => self.named_token(token, "`LAYOUT`", "list its tokens"),
            }));
            if word == "AFTER" {
                layout.after.extend(tokens.into_iter().flatten());
                continue;
            }
            for (pair, spelled) in tokens.chunks_exact(2).zip(line.tokens.chunks_exact(2)) {
                let [Some(open), Some(close)] = *pair else { continue };
                let (own, all) = (usize::from(word == "RESUME"), layout.brackets.concat());
                if open == close || all.iter().any(|other| other[0] == close || other[1] == open) {
                    self.error("syntax", Diagnostic::error(spelled[1].0.span, "a bracket cannot both open and close"));
                } else if layout.brackets[1 - own].iter().any(|other| other[0] == open) {
                    self.error(
                        "syntax",
                        Diagnostic::error(spelled[0].0.span, "this bracket is in both `BRACKETS` and `RESUME`"),
                    );
                }
                layout.brackets[own].push([open, close]);
            }
        }
        let mut unused = Vec::from_iter(layout.blocks.into_iter().flatten().chain([layout.line_end]));
        for production in &self.grammar.productions {
            production.body.for_each_item(&mut |item| match item.kind {
                ItemKind::Terminal { id, .. } => unused.retain(|&other| other != id),
                ItemKind::Any(_) | ItemKind::Unknown => unused.clear(),
                _ => {}
            });
        }
        for token in unused.into_iter().map(|id| &self.grammar[id]) {
            let warning = Diagnostic::warning(
                token.span,
                format!("no production has {}, so it is an error wherever it comes", token.spelling()),
            );
            self.diagnostics.push(warning.with_code("unused-name"));
        }
        self.grammar.layout = Some(layout);
    }
}
