//! The interpreter and both compilers, against the plain meaning of random programs.

use fastrand::Rng;

use crate::sandbox::{Sandbox, seeded};

/// The last two would clash with a word of the assembler and a label of the compiler.
const NAMES: [&str; 4] = ["a", "b", "ADD", "__temp"];

#[derive(Default)]
struct Memory {
    values: [i64; 4],
    output: String,
}

/// A piece of a program, and what it does. `None` is a division by zero.
type Piece<T> = (String, Box<dyn Fn(&mut Memory) -> Option<T>>);

fn calculate(a: i64, sign: &str, b: i64) -> Option<i64> {
    let power = || (0..b.abs()).fold(1, |product, _| product * a % 65536);
    let exact = match sign {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a.checked_div(b)?,
        "**" if b >= 0 || a.abs() == 1 => power(),
        "**" => 1_i64.checked_div(a)?,
        _ => [("==", a == b), ("!=", a != b), ("<", a < b), ("<=", a <= b), (">", a > b), (">=", a >= b)]
            .contains(&(sign, true))
            .into(),
    };
    Some((exact + 32768).rem_euclid(65536) - 32768)
}

/// The levels are: comparison, sum, product, sign, power and operand.
fn expression(random: &mut Rng, level: usize, depth: usize) -> Piece<i64> {
    let signs: [&[&str]; 5] = [&["==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/"], &["+", "-"], &["**"]];
    if level == 5 {
        let (index, number) =
            (random.usize(..4), if random.u8(..8) == 0 { random.i64(0..32768) } else { random.i64(1..9) });
        return match random.u8(..5) {
            0 if depth > 0 => {
                let (text, value) = expression(random, 1, depth - 1);
                (format!("({text})"), value)
            }
            0..3 => (number.to_string(), Box::new(move |_| Some(number))),
            _ => (NAMES[index].into(), Box::new(move |memory| Some(memory.values[index]))),
        };
    }
    if depth == 0 || random.u8(..3) > 0 {
        return expression(random, level + 1, depth);
    }
    let sign = signs[level][random.usize(..signs[level].len())];
    let (left_text, left): Piece<i64> = match level {
        3 => (String::new(), Box::new(|_| Some(0))),
        _ => expression(random, level + usize::from(matches!(level, 0 | 4)), depth - 1),
    };
    let (right_text, right) = expression(random, level + usize::from(level < 3), depth - 1);
    (format!("{left_text} {sign} {right_text}"), Box::new(move |memory| calculate(left(memory)?, sign, right(memory)?)))
}

fn statement(random: &mut Rng, depth: usize) -> Piece<()> {
    let (text, value) = expression(random, 0, 3);
    let (index, rounds) = (random.usize(..4), random.u8(..4));
    match random.u8(..if depth == 0 { 2 } else { 4 }) {
        0 => (
            format!("{} = {text}", NAMES[index]),
            Box::new(move |memory| value(memory).map(|value| memory.values[index] = value)),
        ),
        1 => {
            let print =
                move |memory: &mut Memory| value(memory).map(|value| memory.output += &format!("{value};\"é\t\n"));
            (format!(r#"print({text}, ";\"é\x09\n")"#), Box::new(print))
        }
        2 => {
            let [(first_text, first), (second_text, second)] = [(); 2].map(|()| statement(random, depth - 1));
            let text = format!("if {text} then {first_text} else {second_text}");
            (text, Box::new(move |memory| if value(memory)? != 0 { first(memory) } else { second(memory) }))
        }
        _ => {
            let (text, body) = statement(random, depth - 1);
            let text =
                format!("begin n{depth} = {rounds}; while n{depth} do begin {text}; n{depth} = n{depth} - 1 end end");
            (text, Box::new(move |memory| (0..rounds).try_for_each(|_| body(memory))))
        }
    }
}

#[test]
fn the_interpreter_and_both_compilers_agree() {
    let (sandbox, mut random, mut faults) = (Sandbox::new(), seeded(1), 0);
    for _ in 0..150 {
        let statements = Vec::from_iter((0..8).map(|_| statement(&mut random, 3)));
        let body = String::from_iter(statements.iter().map(|(text, _)| format!("{text};\n")));
        let program = format!("int a = 3, b = -7, ADD = 100, __temp = 2; int n1, n2, n3;\n{body}");
        let mut memory = Memory { values: [3, -7, 100, 2], ..Memory::default() };
        let status = statements.iter().try_for_each(|(_, run)| run(&mut memory)).map_or(3, |()| 0);
        faults += usize::from(status == 3);

        let assembly = sandbox.write("p.m", &program).run("mini compile p.m").fine();
        assert_eq!(sandbox.run("mini compile --tree p.m").fine(), assembly, "{program}");
        let load_file = sandbox.feed("mini asm -", assembly).fine();
        for output in [sandbox.run("mini run p.m"), sandbox.feed("mini sim -", load_file)] {
            assert_eq!((output.status, &output.stdout), (status, &memory.output), "{program}{}", output.stderr);
        }
    }
    assert!((1..75).contains(&faults), "{faults}");
}

#[test]
fn halting_in_empty_memory_is_told() {
    Sandbox::new().feed("mini sim -", "0 0E0105000000 *0").fails(0, "nothing was loaded at 0500");
}

#[test]
fn a_program_that_fills_memory_runs_and_one_more_statement_is_refused() {
    let sandbox = Sandbox::new();
    for (statement, most) in [("print(1);\n".to_owned(), 4778), (format!("print(\"{}\");\n", "1".repeat(127)), 256)] {
        let assembly = sandbox.feed("mini compile -", statement.repeat(most)).fine();
        let load_file = sandbox.feed("mini asm -", assembly).fine();
        assert_eq!(sandbox.feed("mini sim -", load_file).fine().len(), most * statement.matches('1').count());
        sandbox.feed("mini compile -", statement.repeat(most + 1)).fails(1, &format!("<stdin>:{}:1", most + 1));
    }
}
