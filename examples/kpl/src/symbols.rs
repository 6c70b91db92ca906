//! What the compiler knows of names and types.

use cocor_runtime::Span;
use kit::Scopes;

use crate::code::{Op, Program};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Type {
    /// The type of what has had an error. It fits everywhere.
    #[default]
    Unknown,
    Integer,
    Char,
    /// An index into `Compilation::arrays`.
    Array(usize),
}

impl Type {
    pub fn description(self) -> &'static str {
        match self {
            Type::Unknown => "a value",
            Type::Integer => "an INTEGER",
            Type::Char => "a CHAR",
            Type::Array(_) => "an array",
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Array {
    pub length: i32,
    pub element: Type,
    /// In words.
    pub element_size: i32,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub ty: Type,
    pub is_reference: bool,
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Constant(Type, i32),
    Type(Type),
    /// `level` is that of the routine whose frame holds it.
    Variable {
        ty: Type,
        level: i32,
        offset: i32,
        is_reference: bool,
    },
    /// An index into `Compilation::routines`.
    Routine(usize),
    /// A routine that is one instruction.
    Standard(Op, Option<Parameter>),
}

/// The main program, a procedure or a function.
pub struct Routine {
    pub name: String,
    pub span: Span,
    /// How many routines are around it.
    pub level: i32,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub is_result_assigned: bool,
    pub frame_size: i32,
    pub entry: i32,
}

pub struct Compilation {
    pub scopes: Scopes<Symbol>,
    pub arrays: Vec<Array>,
    pub routines: Vec<Routine>,
    /// The routines that have begun and not ended, from the outermost.
    pub open: Vec<usize>,
    pub code: Program,
}

impl Default for Compilation {
    fn default() -> Self {
        let standard = |op, ty, is_reference| Symbol::Standard(op, Some(Parameter { ty, is_reference }));
        let predeclared = [
            ("READC", standard(Op::Rc, Type::Char, true)),
            ("READI", standard(Op::Ri, Type::Integer, true)),
            ("WRITEC", standard(Op::Wrc, Type::Char, false)),
            ("WRITEI", standard(Op::Wri, Type::Integer, false)),
            ("WRITELN", Symbol::Standard(Op::Wln, None)),
        ];
        let scopes = Scopes::new(true, predeclared);
        Compilation { scopes, arrays: Vec::new(), routines: Vec::new(), open: Vec::new(), code: Program::default() }
    }
}

impl Compilation {
    /// The routine that is being compiled.
    pub fn routine(&mut self) -> &mut Routine {
        &mut self.routines[self.open.last().copied().unwrap_or(0)]
    }

    pub fn level(&self) -> i32 {
        self.open.len() as i32 - 1
    }

    /// In words. It stays at the largest number once it is too large.
    pub fn size(&self, ty: Type) -> i32 {
        match ty {
            Type::Array(index) => self.arrays[index].length.saturating_mul(self.arrays[index].element_size),
            _ => 1,
        }
    }

    pub fn array_of(&mut self, length: i32, element: Type) -> Type {
        self.arrays.push(Array { length, element, element_size: self.size(element) });
        Type::Array(self.arrays.len() - 1)
    }

    pub fn describe(&self, symbol: Symbol) -> &'static str {
        match symbol {
            Symbol::Constant(..) => "a constant",
            Symbol::Type(_) => "a type",
            Symbol::Variable { .. } => "a variable",
            Symbol::Routine(index) if self.routines[index].result.is_some() => "a function",
            Symbol::Routine(_) | Symbol::Standard(..) => "a procedure",
        }
    }
}
