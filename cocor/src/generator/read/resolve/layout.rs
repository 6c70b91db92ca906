//! Resolves the `LAYOUT` section.

use cocor_runtime::Diagnostic;

use super::unknown_name::most_similar;
use super::{Resolver, Symbol};
use crate::generator::grammar::{CharSet, Comment, CommentForm, Definition, Layout, Role, Terminal, TerminalId};
use crate::generator::read::sections::LAYOUT_WORDS;
use crate::generator::read::syntax::{LevelDecl, Spelled};

const WORDS: &str = "a line of `LAYOUT` begins with `NEWLINE`, `INDENT`, `DEDENT`, `BRACKETS` or `CONTINUE`";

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
                ("BRACKETS", brackets) if brackets.len() % 2 == 0 => continue,
                ("BRACKETS", _) => "takes pairs: an opening bracket, and then its closing one",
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
                _ => "takes one name, that of its token",
            };
            self.error(
                "syntax",
                error(format!("`{}` {fault}", LAYOUT_WORDS[index])).with_note("each line ends with a period"),
            );
        }
        let Some(first) = lines.first() else { return };
        let lack = match tokens {
            [None, ..] => "`LAYOUT` needs a line such as `NEWLINE newline.`",
            [_, Some(_), None] | [_, None, Some(_)] => "`INDENT` and `DEDENT` go together",
            [Some(line_end), indent, dedent] => {
                let blocks = indent.zip(dedent).map(<[_; 2]>::from);
                self.grammar.layout = Some(Layout { line_end, blocks, brackets: Vec::new() });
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
                role,
                definition,
                span: name.span,
            })
        })
    }

    pub(super) fn declare_brackets(&mut self, lines: &[LevelDecl]) {
        for pair in
            lines.iter().filter(|line| word(line) == Some("BRACKETS")).flat_map(|line| line.tokens.chunks_exact(2))
        {
            let [open, close] = [&pair[0], &pair[1]].map(|(token, is_literal)| match is_literal {
                true => self.literal(&token.text, token.span),
                false => self.named_token(token, "`BRACKETS`", "list the tokens that it begins and ends with"),
            });
            if open.is_some() && open == close {
                self.error("syntax", Diagnostic::error(pair[1].0.span, "a bracket cannot both open and close"));
            }
            self.grammar
                .layout
                .iter_mut()
                .for_each(|layout| layout.brackets.extend(open.zip(close).map(<[_; 2]>::from)));
        }
    }
}
