//! Calls of methods.

use super::*;
use crate::symbols::Callee;

pub struct Call {
    callee: Option<Callee>,
    parameters: Vec<Type>,
    passed: usize,
}

impl Parser<'_> {
    pub(super) fn begin_call(&mut self, item: &mut Item) -> Call {
        let callee = if let Meaning::Method(callee) = item.meaning { Some(callee) } else { None };
        if callee.is_none() && !item.ty.is_unknown() {
            self.error_at(item.span.clone(), format!("expected a method, found {}", item.meaning.description()));
            item.ty = Type::default();
        }
        let parameters = match callee {
            Some(Callee::Declared(method)) => {
                self.state.program.methods[method].arguments.iter().map(|argument| argument.ty).collect()
            }
            Some(Callee::Ord) => vec![Type::CHAR],
            Some(Callee::Chr) => vec![Type::INT],
            Some(Callee::Len) | None => vec![Type::default()],
        };
        Call { callee, parameters, passed: 0 }
    }

    pub(super) fn pass_argument(&mut self, call: &mut Call, mut argument: Item) {
        self.load(&mut argument);
        self.check_type(call.parameters.get(call.passed).copied().unwrap_or_default(), &argument);
        if call.callee == Some(Callee::Len) && !argument.ty.is_array {
            self.refuse("an array", &argument);
        }
        call.passed += 1;
    }

    /// `item` becomes the result.
    pub(super) fn end_call(&mut self, Call { callee, parameters, passed }: Call, item: &mut Item) {
        (item.meaning, item.span.end) = (Meaning::OnStack, self.token.span().end);
        let Some(callee) = callee else { return };
        if passed != parameters.len() {
            let plural = if parameters.len() == 1 { "" } else { "s" };
            self.error_at(item.span.clone(), format!("expected {} argument{plural}, found {passed}", parameters.len()));
        }
        // Without the conversions, the results would depend on the width of the processor's registers.
        let code = match callee {
            Callee::Declared(method) => vec![Op::Call(method)],
            Callee::Ord => vec![],
            Callee::Chr => vec![Op::ToChar],
            Callee::Len => vec![Op::Length, Op::ToInt],
        };
        code.into_iter().for_each(|op| _ = self.emit_at(&item.span, op));
    }

    /// After a call that is a statement.
    pub(super) fn discard(&mut self, result: &Item) {
        if result.ty != Type::VOID {
            self.emit(Op::Pop);
        }
    }

    /// After a call that is a factor.
    pub(super) fn check_result(&mut self, result: &mut Item) {
        if result.ty == Type::VOID {
            self.error_at(result.span.clone(), "this method is `void`, so it gives no value");
            result.ty = Type::default();
        }
    }
}
