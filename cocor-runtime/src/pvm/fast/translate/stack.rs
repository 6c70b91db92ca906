//! The stack during translation: pushing, popping, and loads and stores through known addresses.

use super::{Translator, number};
use crate::pvm::HEADER_SIZE;
use crate::pvm::fast::micro::{Micro, Register, register};
use crate::pvm::fast::shape::{Role, Special, Value};

/// How far down the specials are searched for a variable's word.
const LONGEST_SEARCH: usize = 4096;

/// What an address on the stack stands for.
#[derive(Clone, Copy)]
pub enum Place {
    Local(usize),
    Global(u16),
    /// The register holds the address.
    Element(Register),
}

impl Translator<'_> {
    /// The words that no instruction may pop: a function's header, or the globals.
    fn floor(&self) -> usize {
        if self.point.is_in_function { HEADER_SIZE as usize } else { self.globals }
    }

    /// A register that is free during this instruction.
    pub(super) fn scratch(&mut self) -> Register {
        self.code.deepest = self.code.deepest.max(self.point.shape.depth + 1);
        register(self.point.shape.depth)
    }

    /// Whether the word at `offset` is on the stack, and is a plain value.
    pub(super) fn is_plain(&self, offset: usize) -> bool {
        let is_link = self.point.is_in_function && (1..HEADER_SIZE as usize).contains(&offset);
        let mut above =
            self.shape.specials(&self.code.specials).take_while(|special| special.offset >= offset).enumerate();
        let covers = |special: &Special| {
            special.offset - offset < if special.role == Role::Header { HEADER_SIZE as usize } else { 1 }
        };
        offset < self.shape.depth
            && !is_link
            && !above.any(|(count, special)| count > LONGEST_SEARCH || covers(special))
    }

    /// The plain value that has `depth` words on top of it.
    pub(super) fn peek(&self, depth: usize) -> Option<Value> {
        let offset = self
            .shape
            .depth
            .checked_sub(depth + 1)
            .filter(|&offset| offset >= self.floor() && self.is_plain(offset))?;
        Some(self.shape.value(offset))
    }

    /// The address that has `depth` plain words on top of it.
    pub(super) fn peek_place(&self, depth: usize) -> Option<Place> {
        let special = self
            .shape
            .specials(&self.code.specials)
            .next()
            .filter(|special| special.offset + depth + 1 == self.shape.depth)?;
        match special.role {
            Role::Local(offset) => Some(Place::Local(offset)),
            Role::Global(offset) => Some(Place::Global(offset)),
            Role::Element => Some(Place::Element(register(special.offset))),
            Role::Header => None,
        }
    }

    /// Drops the top word, unless it is part of a header.
    pub(super) fn drop_top(&mut self) -> Option<()> {
        let offset = self.shape.depth.checked_sub(1).filter(|&offset| offset >= self.floor())?;
        if let Some(special) =
            self.shape.specials(&self.code.specials).next().filter(|special| special.offset == offset)
        {
            (special.role != Role::Header).then_some(())?;
            self.shape.specials = special.below;
        }
        self.shape.depth = offset;
        self.shape.deferred.iter_mut().for_each(|entry| _ = entry.take_if(|(at, _)| usize::from(*at) == offset));
        Some(())
    }

    pub(super) fn pop(&mut self) -> Option<Value> {
        let value = self.peek(0)?;
        self.drop_top().map(|()| value)
    }

    /// Pops a value, which is put in its register if it is a constant.
    pub(super) fn pop_register(&mut self) -> Option<Register> {
        let value = self.pop()?;
        Some(self.in_register(value, register(self.shape.depth)))
    }

    pub(super) fn pop_place(&mut self) -> Option<Place> {
        let place = self.peek_place(0)?;
        self.drop_top().map(|()| place)
    }

    pub(super) fn in_register(&mut self, value: Value, free: Register) -> Register {
        match value {
            Value::In(register) => register,
            Value::Constant(value) => {
                self.emit(Micro::Constant { to: free, value });
                free
            }
        }
    }

    /// Pushes a value without moving it. It must be a constant, or in a register further down.
    pub(super) fn push(&mut self, value: Value) -> Option<()> {
        if self.shape.deferred.iter().all(Option::is_some) {
            let oldest = self.shape.deferred.iter().flatten().map(|&(offset, _)| offset).min();
            self.settle(|offset, _| Some(offset as u16) == oldest);
        }
        self.shape.grow(1)?;
        let offset = self.shape.depth as u16 - 1;
        *self.shape.deferred.iter_mut().find(|entry| entry.is_none())? = Some((offset, value));
        Some(())
    }

    /// Pushes the result of the micro that `make` gives for the new top register.
    pub(super) fn push_result(&mut self, make: impl FnOnce(Register) -> Micro) -> Option<()> {
        let micro = make(self.shape.grow(1)?);
        self.emit(micro);
        Some(())
    }

    /// Gives the top word a role.
    pub(super) fn mark(&mut self, role: Role) {
        let special = Special { offset: self.shape.depth - 1, role, below: self.shape.specials };
        self.shape.specials = Some(number(&mut self.code.specials, &mut self.special_numbers, special));
    }

    /// Puts the deferred values for which `is_due` holds in their registers.
    pub(super) fn settle(&mut self, is_due: impl Fn(usize, Value) -> bool) {
        for index in 0..self.shape.deferred.len() {
            if let Some((offset, value)) =
                self.shape.deferred[index].take_if(|&mut (offset, value)| is_due(offset.into(), value))
            {
                self.copy(register(offset.into()), value);
            }
        }
    }

    pub(super) fn settle_all(&mut self) {
        self.settle(|_, _| true);
    }

    fn copy(&mut self, to: Register, value: Value) {
        self.emit(match value {
            Value::Constant(value) => Micro::Constant { to, value },
            Value::In(a) => Micro::Move { to, a },
        });
    }

    /// The word at `place`. If it must be fetched, it goes to `free`.
    pub(super) fn load(&mut self, place: Place, free: Register) -> Option<Value> {
        match place {
            Place::Local(offset) => return self.is_plain(offset).then(|| self.shape.value(offset)),
            Place::Global(offset) => self.emit(Micro::GetGlobal { to: free, offset }),
            Place::Element(address) => self.emit(Micro::Load { to: free, address }),
        }
        Some(Value::In(free))
    }

    /// Stores `value`, which is in no register that is still on the stack unless it is a copy.
    pub(super) fn store(&mut self, place: Place, value: Value) -> Option<()> {
        match place {
            Place::Local(offset) => {
                self.is_plain(offset).then_some(())?;
                let to = register(offset);
                self.settle(|at, waiting| at == offset || waiting == Value::In(to));
                let top = register(self.shape.depth);
                // A result that is only computed to be stored is computed in its place.
                match self.last().and_then(Micro::destination) {
                    Some(result) if value == Value::In(*result) && *result <= top => *result = to,
                    _ => self.copy(to, value),
                }
            }
            Place::Global(offset) => {
                let scratch = self.scratch();
                let a = self.in_register(value, scratch);
                self.emit(Micro::SetGlobal { offset, a });
            }
            Place::Element(address) => {
                let is_popped = address <= register(self.shape.depth);
                // Nothing has happened since the element's address was computed, so one micro does both.
                if let Some(last) = self.last().filter(|_| is_popped)
                    && let Micro::Index { to, array, index } = *last
                    && to == address
                {
                    *last = match value {
                        Value::Constant(value) => Micro::SetElementConstant { array, index, value },
                        Value::In(a) => Micro::SetElement { array, index, a },
                    };
                } else {
                    let scratch = self.scratch();
                    let a = self.in_register(value, scratch);
                    self.emit(Micro::Store { address, a });
                }
            }
        }
        Some(())
    }
}
