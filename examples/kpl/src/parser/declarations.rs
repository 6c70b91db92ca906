//! Constants, types, variables and routines.

use super::*;
use crate::symbols::{Parameter, Routine};

/// In words. No address inside a frame of this size can overflow.
const LARGEST_FRAME: i32 = 1 << 28;

impl Parser<'_> {
    pub(super) fn declare(&mut self, name: Token, symbol: Symbol) {
        self.state.scopes.declare(name.text(), name.span(), symbol).into_iter().for_each(|error| self.report(error));
    }

    pub(super) fn number(&mut self) -> i32 {
        self.text().parse().unwrap_or_else(|_| {
            self.error(format!("this number is larger than {}", i32::MAX));
            1
        })
    }

    pub(super) fn character(&self) -> i32 {
        self.text().chars().nth(1).map_or(0, |c| c as i32)
    }

    pub(super) fn named_constant(&mut self) -> (Type, i32) {
        let pick = |_: &State, symbol| if let Symbol::Constant(ty, value) = symbol { Some((ty, value)) } else { None };
        self.look_up("a constant", pick).unwrap_or_default()
    }

    /// `first` is the first token of the constant, which may be a sign.
    pub(super) fn signed(&mut self, first: Token, ty: Type, value: i32) -> i32 {
        if matches!(first.kind, Kind::Plus | Kind::Minus) {
            self.expect_type(Type::Integer, ty, self.token.span());
        }
        if first.kind == Kind::Minus { -value } else { value }
    }

    pub(super) fn named_type(&mut self) -> Type {
        self.look_up("a type", |_, symbol| if let Symbol::Type(ty) = symbol { Some(ty) } else { None })
            .unwrap_or_default()
    }

    /// The type of a parameter or a result, which was written from `start` on.
    pub(super) fn simple(&mut self, ty: Type, start: usize) -> Type {
        if let Type::Array(_) = ty {
            self.error_at(start..self.token.span().end, "a parameter or a result cannot be an array");
            return Type::Unknown;
        }
        ty
    }

    pub(super) fn length(&mut self) -> i32 {
        let length = self.number();
        if length == 0 {
            self.error("an array has at least one element");
        }
        length.max(1)
    }

    pub(super) fn declare_variable(&mut self, name: Token, ty: Type, is_reference: bool) {
        let (level, offset) = (self.state.level(), self.state.routine().frame_size);
        self.declare(name, Symbol::Variable { ty, level, offset, is_reference });
        match offset.saturating_add(self.state.size(ty)) {
            size @ ..=LARGEST_FRAME => self.state.routine().frame_size = size,
            _ => self.error_at(name.span(), format!("a block's variables take at most {LARGEST_FRAME} words")),
        }
    }

    pub(super) fn declare_parameter(&mut self, name: Token, ty: Type, is_reference: bool) {
        self.declare_variable(name, ty, is_reference);
        self.state.routine().parameters.push(Parameter { ty, is_reference });
    }

    /// The last token is its name. That of the main program is not declared.
    pub(super) fn begin_routine(&mut self) {
        let (index, level) = (self.state.routines.len(), self.state.level() + 1);
        if level > 0 {
            self.declare(self.token, Symbol::Routine(index));
        }
        self.state.routines.push(Routine {
            name: self.text().into(),
            span: self.token.span(),
            level,
            parameters: Vec::new(),
            result: None,
            is_result_assigned: false,
            frame_size: FRAME_HEADER,
            entry: 0,
        });
        self.state.open.push(index);
        self.state.scopes.open();
    }

    pub(super) fn enter_body(&mut self) {
        let entry = self.state.code.here();
        let routine = self.state.routine();
        routine.entry = entry;
        let (name, span, size) = (routine.name.clone(), routine.span.clone(), routine.frame_size);
        self.state.code.entries.push((entry, name));
        self.emit_at(span, Op::Int, 0, size);
    }

    pub(super) fn end_routine(&mut self) {
        let routine = self.state.routine();
        let exit = match (routine.level, routine.result) {
            (0, _) => Op::Hl,
            (_, None) => Op::Ep,
            (_, Some(_)) => Op::Ef,
        };
        let (name, span, lacks_result) = (routine.name.clone(), routine.span.clone(), !routine.is_result_assigned);
        if exit == Op::Ef && lacks_result && !self.has_errors() {
            let warning = Diagnostic::warning(span, format!("`{name}` is never given a result, so it gives 0"));
            self.report(warning.with_help(format!("assign to its name: `{name} := …`")));
        }
        self.emit(exit, 0, 0);
        self.state.scopes.close();
        self.state.open.pop();
    }

    /// A routine's address is known only after those inside it, which may call it. So until now,
    /// each `CALL` has held an index.
    pub(super) fn finish(&mut self) -> Program {
        let mut program = std::mem::take(&mut self.state.code);
        for call in program.instructions.iter_mut().filter(|instruction| instruction.op == Op::Call) {
            call.q = self.state.routines[call.q as usize].entry;
        }
        program
    }
}
