//! Constants, variables, classes and methods.

use super::*;
use crate::cil::{Class, Method, Variable};
use crate::symbols::Callee;

/// Of arguments, and of locals. Their operand is one byte, and `a[i]++` takes two more locals.
const MOST_VARIABLES: usize = 254;

/// What a variable belongs to.
#[derive(Clone, Copy)]
pub enum Home {
    Program,
    Class,
    Arguments,
    Method,
}

impl<'src> Parser<'src> {
    fn declare(&mut self, name: Token, symbol: Symbol) {
        self.state.scopes.declare(name.text(), name.span(), symbol).into_iter().for_each(|error| self.report(error));
    }

    pub(super) fn named_type(&mut self) -> Type {
        match self.look_up() {
            Some(Symbol::Type(ty)) => return ty,
            Some(Symbol::Value(_, meaning)) => {
                self.error(format!("`{}` is {}, not a type", self.text(), meaning.description()));
            }
            None => {}
        }
        Type::default()
    }

    pub(super) fn declare_constant(&mut self, name: Token, ty: Type, value: Item) {
        self.check_type(ty, &value);
        self.declare(name, Symbol::Value(ty, value.meaning));
    }

    /// The last token is its name.
    pub(super) fn declare_variable(&mut self, home: Home, ty: Type) {
        let (name, class) = (self.text().into(), self.state.program.classes.len().wrapping_sub(1));
        let (variables, slot): (_, &dyn Fn(usize) -> Slot) = match home {
            Home::Program => (&mut self.state.program.statics, &Slot::Static),
            Home::Class => (&mut self.state.program.classes[class].fields, &|index| Slot::Field { class, index }),
            Home::Arguments => (&mut self.state.method().arguments, &Slot::Argument),
            Home::Method => (&mut self.state.method().locals, &Slot::Local),
        };
        let index = variables.len();
        variables.push(Variable { name, ty });
        if index == MOST_VARIABLES && matches!(home, Home::Arguments | Home::Method) {
            self.error(format!("a method has at most {MOST_VARIABLES} parameters, and as many local variables"));
        }
        self.declare(self.token, Symbol::Value(ty, Meaning::Variable(slot(index))));
    }

    pub(super) fn is_at_declaration(&self) -> bool {
        let is_array_type = self.peek(1).kind == Kind::LeftBracket && self.peek(2).kind == Kind::RightBracket;
        let is_type = matches!(self.state.scopes.find(self.la.text()), Some(Symbol::Type(_)));
        is_type && (is_array_type || self.peek(1).kind == Kind::Name)
    }

    pub(super) fn refuse_declaration(&mut self) {
        let error = Diagnostic::error(self.la.span(), "a block cannot declare variables");
        self.report(error.with_help("move this to between the method's `)` and its `{`"));
    }

    pub(super) fn begin_class(&mut self) {
        self.declare(self.token, Symbol::Type(Type::of(Base::Class(self.state.program.classes.len()))));
        self.state.program.classes.push(Class { name: self.text().into(), fields: Vec::new() });
        self.state.scopes.open();
    }

    /// Gives the last token, which is its name.
    pub(super) fn begin_method(&mut self, result: Type) -> Token<'src> {
        let (index, start) = (self.state.program.methods.len(), self.state.program.code.len());
        self.declare(self.token, Symbol::Value(result, Meaning::Method(Callee::Declared(index))));
        self.state.program.methods.push(Method {
            name: self.text().into(),
            result,
            code: start..start,
            ..Method::default()
        });
        self.state.scopes.open();
        self.token
    }

    pub(super) fn check_main(&mut self, name: Token) {
        let method = self.state.method();
        if name.text() == "Main" && (method.result != Type::VOID || !method.arguments.is_empty()) {
            self.error_at(name.span(), "`Main` must be `void`, and have no parameters");
        }
    }

    pub(super) fn end_method(&mut self) {
        let ending: &[Op] =
            if self.state.method().result == Type::VOID { &[Op::Return] } else { &[Op::NewException, Op::Throw] };
        for &op in ending {
            self.state.method().code.end = self.emit(op) + 1;
        }
        self.state.scopes.close();
        self.state.scratch = None;
    }

    pub(super) fn finish(&mut self, name: Token) -> Program {
        let main = self.state.program.methods.iter().position(|method| method.name == "Main");
        if main.is_none() && !self.has_errors() {
            self.error_at(name.span(), "this program has no method `void Main()`");
        }
        Program { name: name.text().into(), main: main.unwrap_or(0), ..std::mem::take(&mut self.state.program) }
    }
}
