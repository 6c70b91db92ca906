//! A compiled program: its metadata, and its code in a subset of CIL.

use cocor_runtime::Span;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Type {
    pub base: Base,
    pub is_array: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Base {
    /// That of what has had an error. It fits everywhere.
    #[default]
    Unknown,
    Void,
    Null,
    Int,
    Char,
    Class(usize),
}

impl Type {
    pub const VOID: Type = Type::of(Base::Void);
    pub const INT: Type = Type::of(Base::Int);
    pub const CHAR: Type = Type::of(Base::Char);

    pub const fn of(base: Base) -> Type {
        Type { base, is_array: false }
    }

    pub fn is_unknown(self) -> bool {
        self.base == Base::Unknown
    }

    pub fn is_reference(self) -> bool {
        self.is_array || matches!(self.base, Base::Null | Base::Class(_))
    }

    pub fn is_assignable_to(self, other: Type) -> bool {
        self == other || self.is_unknown() || other.is_unknown() || self.base == Base::Null && other.is_reference()
    }
}

/// Where a value can be loaded from and stored to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Argument(usize),
    Local(usize),
    Static(usize),
    /// The object is on the stack.
    Field {
        class: usize,
        index: usize,
    },
    /// The array and the index are on the stack.
    Element(Base),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Relation {
    #[default]
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    pub fn opposite(self) -> Relation {
        use Relation::{Eq, Ge, Gt, Le, Lt, Ne};
        [Ne, Eq, Ge, Gt, Le, Lt][self as usize]
    }

    pub fn holds(self, a: i32, b: i32) -> bool {
        [a == b, a != b, a < b, a <= b, a > b, a >= b][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Load(Slot),
    Store(Slot),
    Constant(i32),
    Null,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Neg,
    NewObject(usize),
    NewArray(Base),
    Length,
    ToInt,
    ToChar,
    Pop,
    Dup,
    /// Always, or if the two values on the stack are so related. The target is an index into the code.
    Branch(Option<Relation>, usize),
    Call(usize),
    /// Calls of the methods that the compiler adds, for an int or a char.
    Read(Base),
    Write(Base),
    Return,
    /// These two end a method that has not returned its value.
    NewException,
    Throw,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
}

pub struct Class {
    pub name: String,
    pub fields: Vec<Variable>,
}

#[derive(Default)]
pub struct Method {
    pub name: String,
    pub result: Type,
    pub arguments: Vec<Variable>,
    pub locals: Vec<Variable>,
    /// Its part of the code.
    pub code: std::ops::Range<usize>,
}

#[derive(Default)]
pub struct Program {
    pub name: String,
    pub statics: Vec<Variable>,
    pub classes: Vec<Class>,
    pub methods: Vec<Method>,
    pub main: usize,
    pub code: Vec<Op>,
    /// Where each instruction comes from.
    pub spans: Vec<Span>,
}
