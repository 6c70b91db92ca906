//! Operands and operators. An item is loaded only when it is known what is wanted of it.

use super::*;

#[derive(Clone, Default)]
pub struct Item {
    pub ty: Type,
    pub meaning: Meaning,
    pub span: Span,
}

impl Parser<'_> {
    fn item(&self, ty: Type, meaning: Meaning) -> Item {
        Item { ty, meaning, span: self.token.span() }
    }

    pub(super) fn number(&mut self) -> Item {
        let value = self.text().parse().map_err(|_| self.error(format!("this number is larger than {}", i32::MAX)));
        self.item(Type::INT, Meaning::Constant(value.unwrap_or(0)))
    }

    /// A backslash by itself is a backslash.
    pub(super) fn character(&mut self) -> Item {
        let value = match Vec::from_iter(self.text().chars())[..] {
            [_, c, _] => u16::try_from(c).map_err(|_| "a `char` has 16 bits, and this character needs more"),
            [_, _, c, _] => {
                let index = r"nrt0\'".find(c).ok_or(r"the escapes are \n \r \t \0 \\ and \'");
                index.map(|index| b"\n\r\t\0\\'"[index].into())
            }
            _ => Ok(0),
        };
        let value = value.map_err(|problem| self.error(problem));
        self.item(Type::CHAR, Meaning::Constant(value.unwrap_or(0).into()))
    }

    pub(super) fn named_item(&mut self) -> Item {
        match self.look_up() {
            Some(Symbol::Value(ty, meaning)) => return self.item(ty, meaning),
            Some(Symbol::Type(_)) => self.error(format!("`{}` is a type, not a value", self.text())),
            None => {}
        }
        self.item(Type::default(), Meaning::OnStack)
    }

    pub(super) fn load(&mut self, item: &mut Item) {
        match std::mem::take(&mut item.meaning) {
            Meaning::Constant(_) if item.ty.base == Base::Null => _ = self.emit_at(&item.span, Op::Null),
            Meaning::Constant(value) => _ = self.emit_at(&item.span, Op::Constant(value)),
            Meaning::Variable(slot) => _ = self.emit_at(&item.span, Op::Load(slot)),
            Meaning::Method(_) => {
                let error = Diagnostic::error(item.span.clone(), "a method is no value");
                self.report(error.with_help("call it, with `(` and `)`"));
                item.ty = Type::default();
            }
            Meaning::OnStack => {}
        }
    }

    pub(super) fn check_type(&mut self, wanted: Type, item: &Item) {
        if !item.ty.is_assignable_to(wanted) {
            self.refuse(&self.state.spell(wanted), item);
        }
    }

    pub(super) fn load_as(&mut self, wanted: Type, item: &mut Item) {
        self.load(item);
        self.check_type(wanted, item);
        item.ty = wanted;
    }

    pub(super) fn load_int(&mut self, item: &mut Item) {
        self.load_as(Type::INT, item);
    }

    /// The last token names a field of `item`, which is on the stack.
    pub(super) fn select(&mut self, item: &mut Item) {
        let (mut ty, mut meaning) = Default::default();
        if let Type { base: Base::Class(class), is_array: false } = item.ty {
            let fields = &self.state.program.classes[class].fields;
            if let Some(index) = fields.iter().position(|field| field.name == self.text()) {
                (ty, meaning) = (fields[index].ty, Meaning::Variable(Slot::Field { class, index }));
            } else {
                let message = format!("{} has no field `{}`", self.state.spell(item.ty), self.text());
                let mut error = Diagnostic::error(self.token.span(), message);
                error.help = kit::suggestion(self.text(), fields.iter().map(|field| &*field.name));
                self.report(error);
            }
        } else {
            self.refuse("an object", item);
        }
        *item = Item { ty, meaning, span: item.span.start..self.token.span().end };
    }

    /// `item` is on the stack.
    pub(super) fn index(&mut self, item: &mut Item, mut index: Item) {
        if !item.ty.is_array {
            self.refuse("an array", item);
            item.ty = Type::default();
        }
        self.load_int(&mut index);
        let meaning = Meaning::Variable(Slot::Element(item.ty.base));
        *item = Item { ty: Type::of(item.ty.base), meaning, span: item.span.start..self.token.span().end };
    }

    pub(super) fn new_object(&mut self, ty: Type) -> Item {
        let mut item = self.item(ty, Meaning::OnStack);
        match ty.base {
            Base::Class(class) => _ = self.emit(Op::NewObject(class)),
            _ => {
                self.refuse("a class", &item);
                item.ty = Type::default();
            }
        }
        item
    }

    pub(super) fn new_array(&mut self, start: usize, element: Type, mut length: Item) -> Item {
        self.load_int(&mut length);
        self.emit_at(&(start..self.token.span().end), Op::NewArray(element.base));
        self.item(Type { is_array: true, ..element }, Meaning::OnStack)
    }

    pub(super) fn negate(&mut self, sign: Token, item: &mut Item) {
        if let (Meaning::Constant(value), Base::Int) = (&mut item.meaning, item.ty.base) {
            *value = -*value;
        } else {
            self.load_int(item);
            self.emit(Op::Neg);
        }
        item.span.start = sign.span().start;
    }

    /// `left` is on the stack, and becomes the result.
    pub(super) fn calculate(&mut self, left: &mut Item, op: Op, mut right: Item) {
        self.load_int(&mut right);
        left.span.end = right.span.end;
        self.emit_at(&left.span, op);
    }

    /// `left` is on the stack.
    pub(super) fn compare(&mut self, left: &Item, relation: Relation, mut right: Item) {
        self.load(&mut right);
        let (span, types) = (left.span.start..right.span.end, [left.ty, right.ty].map(|ty| self.state.spell(ty)));
        if !left.ty.is_assignable_to(right.ty) && !right.ty.is_assignable_to(left.ty) {
            self.error_at(span, format!("{} cannot be compared with {}", types[0], types[1]));
        } else if left.ty.is_reference() && !matches!(relation, Relation::Eq | Relation::Ne) {
            self.error_at(span, "objects and arrays are compared only with `==` and `!=`");
        }
    }
}
