//! The generated parser, and the helpers that its actions call.

mod calls;
mod declarations;
mod expressions;
mod statements;

use cocor_runtime::{Diagnostic, Span};

use self::calls::Call;
use self::expressions::Operand;
use crate::code::{FRAME_HEADER, Instruction, Op, Program};
use crate::symbols::{Symbol, Type};

include!(concat!(env!("OUT_DIR"), "/kpl.rs"));

impl Parser<'_> {
    /// Emits an instruction that comes from the last token, and gives its address.
    fn emit(&mut self, op: Op, p: i32, q: i32) -> i32 {
        self.emit_at(self.token.span(), op, p, q)
    }

    fn emit_at(&mut self, span: Span, op: Op, p: i32, q: i32) -> i32 {
        self.state.code.emit(Instruction { op, p, q }, span)
    }

    /// What the last token names. If `pick` does not take that, reports that it is not `wanted`.
    fn look_up<T>(&mut self, wanted: &str, pick: impl FnOnce(&State, Symbol) -> Option<T>) -> Option<T> {
        let (name, span) = (self.text(), self.token.span());
        let Some(symbol) = self.state.scopes.find(name) else {
            self.state.scopes.undeclared(name, span).into_iter().for_each(|error| self.report(error));
            return None;
        };
        let picked = pick(&self.state, symbol);
        if picked.is_none() {
            let what = self.state.describe(symbol);
            let mut error = Diagnostic::error(span, format!("`{name}` is {what}, not {wanted}"));
            error.help = (what == "a procedure").then(|| format!("it is called by a statement: `CALL {name}`"));
            self.report(error);
        }
        picked
    }
}
