//! The statements that do not jump within a method.

use super::*;
use crate::cil::Variable;

/// Without a bound, one statement could print gigabytes.
const WIDEST: i32 = 65_535;

impl Parser<'_> {
    pub(super) fn check_variable(&mut self, item: &mut Item) {
        if !matches!(item.meaning, Meaning::Variable(_)) && !item.ty.is_unknown() {
            self.error_at(item.span.clone(), format!("expected a variable, found {}", item.meaning.description()));
            *item = Item::default();
        }
    }

    fn store(&mut self, variable: &Item) {
        if let Meaning::Variable(slot) = variable.meaning {
            self.emit_at(&variable.span, Op::Store(slot));
        }
    }

    pub(super) fn assign(&mut self, variable: &Item, mut value: Item) {
        self.load_as(variable.ty, &mut value);
        self.store(variable);
    }

    /// `++` or `--`. What finds the variable is on the stack, and is needed twice.
    pub(super) fn step(&mut self, variable: Item, op: Op) {
        match variable.meaning {
            Meaning::Variable(Slot::Field { .. }) => _ = self.emit(Op::Dup),
            Meaning::Variable(Slot::Element(_)) => {
                let first = self.scratch();
                let (array, index) = (Slot::Local(first), Slot::Local(first + 1));
                let loads = [array, index, array, index].map(Op::Load);
                [Op::Store(index), Op::Store(array)].into_iter().chain(loads).for_each(|op| _ = self.emit(op));
            }
            _ => {}
        }
        self.load_int(&mut variable.clone());
        self.emit(Op::Constant(1));
        self.emit(op);
        self.store(&variable);
    }

    fn scratch(&mut self) -> usize {
        if let Some(first) = self.state.scratch {
            return first;
        }
        let locals = &mut self.state.method().locals;
        let first = locals.len();
        locals.push(Variable { name: "$array".into(), ty: Type { is_array: true, ..Type::INT } });
        locals.push(Variable { name: "$index".into(), ty: Type::INT });
        *self.state.scratch.insert(first)
    }

    pub(super) fn leave_method(&mut self, keyword: Token, value: Option<Item>) {
        match (self.state.method().result, value) {
            (Type::VOID, None) => {}
            (Type::VOID, Some(value)) => self.error_at(value.span, "a `void` method returns no value"),
            (result, None) => self.error_at(keyword.span(), format!("this must return {}", self.state.spell(result))),
            (result, Some(mut value)) => self.load_as(result, &mut value),
        }
        self.emit_at(&keyword.span(), Op::Return);
    }

    fn check_basic(&mut self, item: &Item) {
        if item.ty != Type::INT && item.ty != Type::CHAR {
            self.refuse("`int` or `char`", item);
        }
    }

    pub(super) fn read(&mut self, mut variable: Item) {
        self.check_variable(&mut variable);
        self.check_basic(&variable);
        self.emit_at(&variable.span, Op::Read(variable.ty.base));
        self.store(&variable);
    }

    pub(super) fn width(&mut self) -> i32 {
        self.text().parse().ok().filter(|&width| width <= WIDEST).unwrap_or_else(|| {
            self.error(format!("a width is at most {WIDEST}"));
            0
        })
    }

    pub(super) fn write(&mut self, mut item: Item, width: i32) {
        self.load(&mut item);
        self.check_basic(&item);
        self.emit(Op::Constant(width));
        self.emit_at(&item.span, Op::Write(item.ty.base));
    }
}
