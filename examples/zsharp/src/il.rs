//! Takes a program and gives text for `ilasm`. Every name is quoted, as it may be a keyword there.

use crate::cil::{Base, Class, Method, Op, Program, Slot, Type, Variable};

/// The class `$Console`, with input, output, and the guard around `Main`.
const CONSOLE: &str = include_str!("console.il");

pub fn text(program: &Program) -> String {
    let (name, offsets) = (&program.name, offsets(program));
    let mut text = format!(".assembly extern mscorlib {{}}\n.assembly '{name}.zs' {{}}\n");
    for class in &program.classes {
        text += &format!("\n.class private {} extends [mscorlib]System.Object {{\n", class_name(program, class));
        text.extend(class.fields.iter().map(|field| format!("  .field assembly {}\n", declaration(program, field))));
        text += "  .method public specialname rtspecialname instance void .ctor() {\n    .maxstack 1\n    ldarg.0\n";
        text += "    call instance void [mscorlib]System.Object::.ctor()\n    ret\n  }\n}\n";
    }
    text += &format!("\n.class public '{name}' extends [mscorlib]System.Object {{\n");
    text.extend(
        program.statics.iter().map(|field| format!("  .field assembly static {}\n", declaration(program, field))),
    );
    for method in &program.methods {
        let list =
            |variables: &[Variable]| Vec::from_iter(variables.iter().map(|one| declaration(program, one))).join(", ");
        let (result, arguments) = (type_name(program, method.result), list(&method.arguments));
        text += &format!("\n  .method assembly static {result} '{}'({arguments}) {{\n", method.name);
        text += &format!("    .maxstack {}\n", deepest_stack(program, method));
        if !method.locals.is_empty() {
            text += &format!("    .locals init ({})\n", list(&method.locals));
        }
        text.extend(method.code.clone().map(|pc| format!("    {}\n", line(program, &offsets, pc))));
        text += "  }\n";
    }
    text + "}\n\n" + &CONSOLE.replace("PROGRAM", name)
}

/// Where each instruction lies in its method, in bytes.
pub fn offsets(program: &Program) -> Vec<usize> {
    let sizes = |method: &Method| program.code[method.code.clone()].iter().map(|&op| size(op));
    let starts = |method| sizes(method).scan(0, |offset, size| Some(std::mem::replace(offset, *offset + size)));
    program.methods.iter().flat_map(starts).collect()
}

fn size(op: Op) -> usize {
    match op {
        Op::Load(Slot::Argument(..4) | Slot::Local(..4)) | Op::Store(Slot::Local(..4)) | Op::Constant(-1..=8) => 1,
        Op::Load(slot) | Op::Store(slot) => match slot {
            Slot::Argument(_) | Slot::Local(_) => 2,
            Slot::Static(_) | Slot::Field { .. } => 5,
            Slot::Element(_) => 1,
        },
        Op::Constant(_) | Op::NewObject(_) | Op::NewArray(_) | Op::NewException => 5,
        Op::Branch(..) | Op::Call(_) | Op::Read(_) | Op::Write(_) => 5,
        _ => 1,
    }
}

/// The stack is empty after every branch, so one pass in order will do.
fn deepest_stack(program: &Program, method: &Method) -> isize {
    let finders = |slot| match slot {
        Slot::Field { .. } => 1,
        Slot::Element(_) => 2,
        _ => 0,
    };
    let results = |method: &Method| isize::from(method.result != Type::VOID);
    let growth = |&op: &Op| match op {
        Op::Load(slot) => 1 - finders(slot),
        Op::Store(slot) => -1 - finders(slot),
        Op::Constant(_) | Op::Null | Op::NewObject(_) | Op::NewException | Op::Dup | Op::Read(_) => 1,
        Op::Neg | Op::NewArray(_) | Op::Length | Op::ToInt | Op::ToChar | Op::Branch(None, _) => 0,
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Pop | Op::Throw => -1,
        Op::Branch(Some(_), _) | Op::Write(_) => -2,
        Op::Call(callee) => results(&program.methods[callee]) - program.methods[callee].arguments.len() as isize,
        Op::Return => -results(method),
    };
    let step = |(depth, deepest): (isize, isize), growth| (depth + growth, deepest.max(depth + growth));
    program.code[method.code.clone()].iter().map(growth).fold((0, 0), step).1
}

/// An instruction with its label.
pub fn line(program: &Program, offsets: &[usize], pc: usize) -> String {
    let basic = |base| type_name(program, Type::of(base));
    let instruction = match program.code[pc] {
        Op::Load(slot) => format!("ld{}", access(program, slot, true)),
        Op::Store(slot) => format!("st{}", access(program, slot, false)),
        Op::Constant(-1) => "ldc.i4.m1".into(),
        Op::Constant(value @ 0..=8) => format!("ldc.i4.{value}"),
        Op::Constant(value) => format!("ldc.i4 {value}"),
        Op::NewObject(class) => {
            format!("newobj instance void {}::.ctor()", class_name(program, &program.classes[class]))
        }
        Op::NewArray(element) => format!("newarr {}", basic(element)),
        Op::Branch(relation, target) => {
            let name =
                relation.map_or("br", |relation| ["beq", "bne.un", "blt", "ble", "bgt", "bge"][relation as usize]);
            format!("{name} IL_{:04x}", offsets[target])
        }
        Op::Call(method) => {
            let Method { name, result, arguments, .. } = &program.methods[method];
            let types = Vec::from_iter(arguments.iter().map(|argument| type_name(program, argument.ty))).join(", ");
            format!("call {} '{}'::'{name}'({types})", type_name(program, *result), program.name)
        }
        Op::Read(Base::Char) => "call char '$Console'::read()".into(),
        Op::Read(_) => "call int32 '$Console'::readi()".into(),
        Op::Write(base) => format!("call void '$Console'::write({}, int32)", basic(base)),
        Op::NewException => "newobj instance void [mscorlib]System.ExecutionEngineException::.ctor()".into(),
        Op::Null => "ldnull".into(),
        Op::Add => "add".into(),
        Op::Sub => "sub".into(),
        Op::Mul => "mul".into(),
        Op::Div => "div".into(),
        Op::Rem => "rem".into(),
        Op::Neg => "neg".into(),
        Op::Length => "ldlen".into(),
        Op::ToInt => "conv.i4".into(),
        Op::ToChar => "conv.u2".into(),
        Op::Pop => "pop".into(),
        Op::Dup => "dup".into(),
        Op::Return => "ret".into(),
        Op::Throw => "throw".into(),
    };
    format!("IL_{:04x}: {instruction}", offsets[pc])
}

/// What follows `ld` or `st`.
fn access(program: &Program, slot: Slot, is_load: bool) -> String {
    let field = |owner: &str, field: &Variable| format!("{} {owner}::'{}'", type_name(program, field.ty), field.name);
    match slot {
        Slot::Argument(index @ ..4) if is_load => format!("arg.{index}"),
        Slot::Argument(index) => format!("arg.s {index}"),
        Slot::Local(index @ ..4) => format!("loc.{index}"),
        Slot::Local(index) => format!("loc.s {index}"),
        Slot::Static(index) => format!("sfld {}", field(&format!("'{}'", program.name), &program.statics[index])),
        Slot::Field { class, index } => {
            let class = &program.classes[class];
            format!("fld {}", field(&class_name(program, class), &class.fields[index]))
        }
        Slot::Element(Base::Int) => "elem.i4".into(),
        Slot::Element(Base::Char) => if is_load { "elem.u2" } else { "elem.i2" }.into(),
        Slot::Element(_) => "elem.ref".into(),
    }
}

/// A class may have the program's name, but in CIL they lie side by side.
fn class_name(program: &Program, class: &Class) -> String {
    format!("'{}{}'", class.name, if class.name == program.name { "$" } else { "" })
}

fn type_name(program: &Program, ty: Type) -> String {
    let base = match ty.base {
        Base::Int => "int32".into(),
        Base::Char => "char".into(),
        Base::Class(class) => format!("class {}", class_name(program, &program.classes[class])),
        Base::Void | Base::Null | Base::Unknown => "void".into(),
    };
    base + if ty.is_array { "[]" } else { "" }
}

fn declaration(program: &Program, variable: &Variable) -> String {
    format!("{} '{}'", type_name(program, variable.ty), variable.name)
}
