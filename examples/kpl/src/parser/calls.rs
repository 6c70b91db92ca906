//! Calls of procedures and functions.

use super::expressions::Place;
use super::*;
use crate::symbols::Parameter;

pub struct Call {
    callee: Option<Callee>,
    name: Span,
    parameters: Vec<Parameter>,
    passed: usize,
}

#[derive(Clone, Copy)]
enum Callee {
    Routine(usize),
    Standard(Op),
    /// `READI` or `READC` as a function.
    Reading(Op, Type),
}

impl Parser<'_> {
    /// The last token names what is called.
    pub(super) fn begin_call(&mut self, wants_value: bool) -> Call {
        let wanted = if wants_value { "a function" } else { "a procedure" };
        let found = self.look_up(wanted, |state, symbol| match symbol {
            Symbol::Routine(index) if state.routines[index].result.is_some() == wants_value => {
                Some((Callee::Routine(index), state.routines[index].parameters.clone()))
            }
            Symbol::Standard(op, parameter) if !wants_value => Some((Callee::Standard(op), Vec::from_iter(parameter))),
            Symbol::Standard(op, Some(Parameter { ty, is_reference: true })) => Some((Callee::Reading(op, ty), vec![])),
            _ => None,
        });
        let (callee, parameters) = found.unzip();
        if let Some(Callee::Routine(_)) = callee {
            self.emit(Op::Int, 0, FRAME_HEADER);
        }
        Call { callee, name: self.token.span(), parameters: parameters.unwrap_or_default(), passed: 0 }
    }

    pub(super) fn pass_argument(&mut self, call: &mut Call, mut argument: Operand) {
        match call.parameters.get(call.passed) {
            Some(Parameter { is_reference: true, .. }) if argument.place == Place::Value => {
                self.error_at(argument.span, "a VAR parameter needs a variable");
            }
            Some(Parameter { ty, is_reference: true }) => {
                self.load_address(&mut argument);
                self.expect_type(*ty, argument.ty, argument.span);
            }
            Some(Parameter { ty, .. }) => self.load_as(*ty, &mut argument),
            None => {}
        }
        call.passed += 1;
    }

    pub(super) fn end_call(&mut self, call: Call) -> Operand {
        let Call { callee, name, parameters, passed } = call;
        let mut result = self.operand(Type::Unknown, Place::Value, name.start);
        let span = result.span.clone();
        if callee.is_some() && passed != parameters.len() {
            let plural = if parameters.len() == 1 { "" } else { "s" };
            self.error_at(span.clone(), format!("expected {} argument{plural}, found {passed}", parameters.len()));
        }
        match callee {
            None => {}
            Some(Callee::Standard(op)) => _ = self.emit_at(span, op, 0, 0),
            Some(Callee::Routine(index)) => {
                let routine = &self.state.routines[index];
                result.ty = routine.result.unwrap_or_default();
                let links = self.state.level() - (routine.level - 1);
                self.emit(Op::Dct, 0, FRAME_HEADER + passed as i32);
                self.emit_at(span, Op::Call, links, index as i32);
            }
            // The machine reads only to an address.
            Some(Callee::Reading(op, ty)) => {
                let scratch = self.state.routine().frame_size;
                self.reserve_scratch();
                for (op, q) in [(Op::La, scratch), (op, 0), (Op::Lv, scratch)] {
                    self.emit_at(span.clone(), op, 0, q);
                }
                result.ty = ty;
            }
        }
        result
    }

    /// Makes the frame one word larger than its variables need.
    fn reserve_scratch(&mut self) {
        let (entry, size) = (self.state.routine().entry, self.state.routine().frame_size);
        self.state.code.instructions[entry as usize].q = size + 1;
    }
}
