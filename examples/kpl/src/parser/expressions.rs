//! Operands and operators. A variable is loaded only when it is known what is wanted of it.

use super::*;
use crate::symbols::Array;

#[derive(Default)]
pub struct Operand {
    pub ty: Type,
    pub place: Place,
    pub span: Span,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Place {
    /// A word of a frame, for which nothing has been emitted.
    Frame { links: i32, offset: i32 },
    /// Its address is on the stack.
    Address,
    /// Its value is on the stack.
    #[default]
    Value,
}

impl Parser<'_> {
    pub(super) fn expect_type(&mut self, wanted: Type, found: Type, span: Span) {
        if wanted != found && wanted != Type::Unknown && found != Type::Unknown {
            self.error_at(span, format!("expected {}, found {}", wanted.description(), found.description()));
        }
    }

    /// An operand that ends with the last token.
    pub(super) fn operand(&self, ty: Type, place: Place, start: usize) -> Operand {
        Operand { ty, place, span: start..self.token.span().end }
    }

    pub(super) fn constant(&mut self, ty: Type, value: i32) -> Operand {
        self.emit(Op::Lc, 0, value);
        self.operand(ty, Place::Value, self.token.span().start)
    }

    /// What the last token names, where it is assigned to: a variable, or the result of a function around it.
    pub(super) fn variable(&mut self) -> Operand {
        let found = self.look_up("a variable", |state, symbol| match symbol {
            Symbol::Variable { ty, level, offset, is_reference } => Some((ty, level, offset, is_reference)),
            Symbol::Routine(index) if state.open.contains(&index) => {
                Some((state.routines[index].result?, state.routines[index].level, 0, false))
            }
            _ => None,
        });
        if let Some(Symbol::Routine(index)) = self.state.scopes.find(self.text()) {
            self.state.routines[index].is_result_assigned = true;
        }
        let (ty, level, offset, is_reference) = found.unwrap_or_default();
        let mut place = Place::Frame { links: self.state.level() - level, offset };
        if is_reference {
            self.emit(Op::Lv, self.state.level() - level, offset);
            place = Place::Address;
        }
        self.operand(ty, place, self.token.span().start)
    }

    /// What the last token names, where it is a factor without arguments.
    pub(super) fn named_value(&mut self) -> Operand {
        match self.state.scopes.find(self.text()) {
            Some(Symbol::Constant(ty, value)) => self.constant(ty, value),
            Some(Symbol::Routine(_) | Symbol::Standard(..)) => {
                let call = self.begin_call(true);
                self.end_call(call)
            }
            _ => self.variable(),
        }
    }

    fn refuse_array(&mut self, operand: &mut Operand) {
        if let Type::Array(_) = operand.ty {
            let error = Diagnostic::error(operand.span.clone(), "an array cannot be used as a whole");
            self.report(error.with_help("choose an element with `(.` and `.)`"));
            operand.ty = Type::Unknown;
        }
    }

    pub(super) fn load(&mut self, operand: &mut Operand) {
        self.refuse_array(operand);
        match std::mem::take(&mut operand.place) {
            Place::Frame { links, offset } => _ = self.emit(Op::Lv, links, offset),
            Place::Address => _ = self.emit(Op::Li, 0, 0),
            Place::Value => {}
        }
    }

    pub(super) fn load_as(&mut self, ty: Type, operand: &mut Operand) {
        self.load(operand);
        self.expect_type(ty, operand.ty, operand.span.clone());
    }

    pub(super) fn load_integer(&mut self, operand: &mut Operand) {
        self.load_as(Type::Integer, operand);
        operand.ty = Type::Integer;
    }

    pub(super) fn load_address(&mut self, operand: &mut Operand) {
        self.refuse_array(operand);
        self.locate(operand);
    }

    fn locate(&mut self, operand: &mut Operand) {
        if let Place::Frame { links, offset } = std::mem::replace(&mut operand.place, Place::Address) {
            self.emit(Op::La, links, offset);
        }
    }

    pub(super) fn begin_index(&mut self, array: &mut Operand) -> Array {
        self.locate(array);
        if let Type::Array(index) = array.ty {
            return self.state.arrays[index];
        }
        self.expect_type(Type::Array(0), array.ty, array.span.clone());
        Array::default()
    }

    pub(super) fn end_index(&mut self, array: &mut Operand, shape: Array, mut index: Operand) {
        self.load_integer(&mut index);
        for (op, q) in [(Op::Lc, 1), (Op::Sb, shape.length), (Op::Lc, shape.element_size), (Op::Ml, 0), (Op::Ad, 0)] {
            self.emit_at(index.span.clone(), op, 0, q);
        }
        *array = self.operand(shape.element, Place::Address, array.span.start);
    }

    /// `first` is the first token of the expression, which may be a sign.
    pub(super) fn apply_sign(&mut self, first: Token, term: &mut Operand) {
        if matches!(first.kind, Kind::Plus | Kind::Minus) {
            self.load_integer(term);
            term.span.start = first.span().start;
        }
        if first.kind == Kind::Minus {
            self.emit(Op::Neg, 0, 0);
        }
    }

    /// `left` is on the stack, and becomes the result.
    pub(super) fn calculate(&mut self, left: &mut Operand, op: Op, mut right: Operand) {
        self.load_integer(&mut right);
        left.span.end = right.span.end;
        self.emit_at(left.span.clone(), op, 0, 0);
    }

    pub(super) fn compare(&mut self, left: Operand, op: Op, mut right: Operand) {
        self.load_as(left.ty, &mut right);
        self.emit(op, 0, 0);
    }
}
