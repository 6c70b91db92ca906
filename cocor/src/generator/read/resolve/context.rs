//! Resolves the `CONTEXT` section.

use cocor_runtime::Diagnostic;

use super::Resolver;
use crate::generator::grammar::{Definition, Role};
use crate::generator::read::syntax::Spelled;

impl Resolver<'_> {
    pub(super) fn declare_contextual(&mut self, tokens: &[(Spelled, bool)]) {
        let mut verbatim = None;
        for (token, is_literal) in tokens {
            if !is_literal && token.text == "VERBATIM" && !self.symbols.contains_key(&token.text) {
                verbatim = Some(token.span);
                continue;
            }
            let is_verbatim = verbatim.take().is_some();
            let id = match is_literal {
                true => self.literal(&token.text, token.span),
                false => self.named_token(token, "`CONTEXT`", "list the tokens in it that are to count only there"),
            };
            let Some(id) = id.filter(|id| self.grammar.contextual.iter().all(|(listed, _)| listed != id)) else {
                continue;
            };
            let is_line_end = self.grammar.layout.as_ref().is_some_and(|layout| layout.line_end == id);
            let reason = match (&self.grammar[id].role, &self.grammar[id].definition) {
                (Role::Pragma(_), _) => "a pragma can come anywhere",
                (_, Definition::External) if self.diagnostics.iter().any(Diagnostic::is_error) => continue,
                (_, Definition::External) => "it has no definition",
                (_, Definition::Layout) if !is_line_end => "indents and dedents must stay in pairs",
                (_, Definition::Layout) if is_verbatim => "white space before a line end is always skipped",
                _ => {
                    self.grammar.contextual.push((id, token.span));
                    self.grammar.verbatim.extend(is_verbatim.then_some(id));
                    continue;
                }
            };
            self.error(
                "bad-context",
                Diagnostic::error(token.span, format!("`{}` cannot depend on its place: {reason}", token.text)),
            );
        }
        if let Some(span) = verbatim {
            self.error("syntax", Diagnostic::error(span, "`VERBATIM` must come straight before a token"));
        }
    }
}
