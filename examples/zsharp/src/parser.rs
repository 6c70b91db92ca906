//! The generated parser, and the helpers that its actions call.

mod calls;
mod declarations;
mod items;
mod jumps;
mod statements;

use cocor_runtime::{Diagnostic, Span};

use self::declarations::Home;
use self::items::Item;
use self::jumps::Jumps;
use crate::cil::{Base, Op, Program, Relation, Slot, Type};
use crate::symbols::{Meaning, Symbol};

include!(concat!(env!("OUT_DIR"), "/zsharp.rs"));

impl Parser<'_> {
    /// Emits an instruction that comes from the last token, and gives its index.
    fn emit(&mut self, op: Op) -> usize {
        self.emit_at(&self.token.span(), op)
    }

    fn emit_at(&mut self, span: &Span, op: Op) -> usize {
        self.state.program.code.push(op);
        self.state.program.spans.push(span.clone());
        self.state.program.code.len() - 1
    }

    /// What the last token names.
    fn look_up(&mut self) -> Option<Symbol> {
        let (name, span) = (self.text(), self.token.span());
        self.state.scopes.find(name).or_else(|| {
            self.state.scopes.undeclared(name, span).into_iter().for_each(|error| self.report(error));
            None
        })
    }

    /// Reports that `item` is not what is `wanted`, unless it has had an error.
    fn refuse(&mut self, wanted: &str, item: &Item) {
        if !item.ty.is_unknown() {
            self.error_at(item.span.clone(), format!("expected {wanted}, found {}", self.state.spell(item.ty)));
        }
    }
}
