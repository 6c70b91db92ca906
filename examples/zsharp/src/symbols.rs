//! What the compiler knows of names.

use kit::Scopes;

use crate::cil::{Base, Method, Program, Slot, Type};

#[derive(Clone, Copy)]
pub enum Symbol {
    Type(Type),
    Value(Type, Meaning),
}

/// What an operand is, while its code is not complete.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Meaning {
    Constant(i32),
    Variable(Slot),
    Method(Callee),
    #[default]
    OnStack,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    Declared(usize),
    Ord,
    Chr,
    Len,
}

impl Meaning {
    pub fn description(self) -> &'static str {
        match self {
            Meaning::Constant(_) => "a constant",
            Meaning::Variable(_) => "a variable",
            Meaning::Method(_) => "a method",
            Meaning::OnStack => "a value",
        }
    }
}

pub struct Compilation {
    pub scopes: Scopes<Symbol>,
    pub program: Program,
    /// For each loop around here, the branches that leave it.
    pub loops: Vec<Vec<usize>>,
    /// The first of the current method's two locals for `a[i]++`, if it has them.
    pub scratch: Option<usize>,
}

impl Default for Compilation {
    fn default() -> Self {
        let predeclared = [
            ("int", Symbol::Type(Type::INT)),
            ("char", Symbol::Type(Type::CHAR)),
            ("null", Symbol::Value(Type::of(Base::Null), Meaning::Constant(0))),
            ("ord", Symbol::Value(Type::INT, Meaning::Method(Callee::Ord))),
            ("chr", Symbol::Value(Type::CHAR, Meaning::Method(Callee::Chr))),
            ("len", Symbol::Value(Type::INT, Meaning::Method(Callee::Len))),
        ];
        let scopes = Scopes::new(false, predeclared);
        Compilation { scopes, program: Program::default(), loops: Vec::new(), scratch: None }
    }
}

impl Compilation {
    /// The one that is being compiled.
    pub fn method(&mut self) -> &mut Method {
        self.program.methods.last_mut().expect("statements and locals come after a method's name")
    }

    /// As in a program, between backticks.
    pub fn spell(&self, ty: Type) -> String {
        let base = match ty.base {
            Base::Unknown => "?",
            Base::Void => "void",
            Base::Null => "null",
            Base::Int => "int",
            Base::Char => "char",
            Base::Class(class) => &self.program.classes[class].name,
        };
        format!("`{base}{}`", if ty.is_array { "[]" } else { "" })
    }
}
