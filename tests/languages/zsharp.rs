//! Z# under its own machine and under Mono.

use fastrand::Rng;

use super::Case;
use crate::sandbox::{Sandbox, seeded};

/// Methods may call only those before them, and loops count down, so every program ends.
struct Writer {
    random: Rng,
    methods: usize,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn variable(&mut self, depth: usize) -> String {
        match self.random.u8(..6) {
            0 if depth > 0 => {
                format!("{}[Index({})]", self.pick(&["numbers", "node.items"]), self.expression(depth - 1))
            }
            _ => self.pick(&["x", "y", "local", "global", "node.value", "node.next.value"]).into(),
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u8(..if depth == 0 { 3 } else { 10 }) {
            0 => self.pick(&["0", "1", "2", "8", "9", "65537", "2147483647", "len(numbers)", "ord(letters[1])"]).into(),
            1..3 => self.variable(depth),
            3 => format!("(-{})", self.variable(inner)),
            4 => format!("ord(chr({}))", self.expression(inner)),
            5 if self.methods > 0 => self.call(inner),
            6 => format!("({} {} ({} % 5 + 7))", self.expression(inner), self.pick(&["/", "%"]), self.variable(inner)),
            _ => format!("{} {} {}", self.expression(inner), self.pick(&["+", "-", "*"]), self.expression(inner)),
        }
    }

    fn call(&mut self, depth: usize) -> String {
        format!("M{}({}, {})", self.random.usize(..self.methods), self.expression(depth), self.expression(depth))
    }

    fn condition(&mut self) -> String {
        let text =
            format!("{} {} {}", self.expression(1), self.pick(&["==", "!=", "<", "<=", ">", ">="]), self.expression(1));
        if self.random.bool() { format!("{text} {} {}", self.pick(&["&&", "||"]), self.condition()) } else { text }
    }

    fn statement(&mut self, depth: usize) -> String {
        match self.random.u8(..if depth == 0 { 6 } else { 9 }) {
            0 => format!("{} = {};", self.variable(2), self.expression(3)),
            1 => format!("{}{};", self.variable(2), self.pick(&["++", "--"])),
            2 => format!("letters[1] = chr({});", self.expression(2)),
            3 if self.methods > 0 => self.call(1) + ";",
            3..6 => format!("write({}, {});", self.expression(3), self.random.u8(..13)),
            6 => format!("if ({}) {{ {} }}", self.condition(), self.statement(depth - 1)),
            7 => format!("if ({}) {} else {}", self.condition(), self.statement(0), self.statement(depth - 1)),
            _ => {
                let (exit, body) = (self.condition(), self.statement(depth - 1));
                format!("{{ n{depth} = 3; while (n{depth} > 0) {{ n{depth}--; {body} if ({exit}) break; }} }}")
            }
        }
    }

    fn program(&mut self) -> String {
        let mut text = "class P class Node { int value; int[] items; Node next; } int global; int[] numbers; char[] letters; Node node; {
            int Index(int n) { return (n % 3 + 3) % 3; }\n"
            .to_owned();
        for index in 0..4 {
            self.methods = index;
            let (body, result) = (String::from_iter((0..5).map(|_| self.statement(2) + "\n")), self.expression(2));
            text += &format!(
                "int M{index}(int x, int y) int n1, n2, unused, other, local; {{\n{body}return {result}; }}\n"
            );
        }
        text + "void Main() { numbers = new int[3]; letters = new char[2]; node = new Node; node.next = new Node;
            node.items = new int[3]; write(M3(5, -9)); } }"
    }
}

#[track_caller]
fn compare_with_mono(sandbox: &Sandbox, input: &str) {
    sandbox.run("zsharp p.zs --emit il -o p.il").fine();
    sandbox.run("ilasm /quiet p.il").fine();
    let (ours, theirs) = (sandbox.feed("zsharp p.zs", input), sandbox.feed("mono --verify-all p.exe", input));
    assert_eq!((ours.status, ours.stdout), (theirs.status, theirs.stdout), "{}{}", sandbox.read("p.zs"), theirs.stderr);
}

#[test]
#[ignore = "needs mono and ilasm; .ci/run runs it"]
fn programs_do_the_same_under_mono() {
    for case in Case::all("zsharp").filter(|case| case.command == "zsharp p.zs" && !case.title.starts_with("error")) {
        compare_with_mono(&case.sandbox, &case.input);
    }
    let (sandbox, mut writer) = (Sandbox::new(), Writer { random: seeded(2), methods: 0 });
    for _ in 0..25 {
        compare_with_mono(sandbox.write("p.zs", writer.program()), "");
    }
}

#[test]
fn instructions_lie_at_their_offsets_in_bytes() {
    let program = "class P { void Main() int p, q, r, s; { if (p > q) r = p; else r = q; while (p > 0) { s = s + p * q; p--; } } }";
    let text = Sandbox::new().feed("zsharp - --emit il", program).fine();
    let code = Vec::from_iter(text.lines().filter_map(|line| line.trim().strip_prefix("IL_00")));
    assert_eq!(
        code.join(",").replace("IL_00", "").replace(": ", " "),
        "00 ldloc.0,01 ldloc.1,02 ble 0e,07 ldloc.0,08 stloc.2,09 br 10,0e ldloc.1,0f stloc.2,10 ldloc.0,11 ldc.i4.0,12 ble 26,\
         17 ldloc.3,18 ldloc.0,19 ldloc.1,1a mul,1b add,1c stloc.3,1d ldloc.0,1e ldc.i4.1,1f sub,20 stloc.0,21 br 10,26 ret"
    );
}

#[test]
fn a_method_has_at_most_254_locals() {
    let program = |count: usize| {
        let names = Vec::from_iter((1..count).map(|n| format!("v{n}"))).join(", ");
        format!("class P {{ void Main() int[] a; int {names}; {{ a = new int[1]; a[0]++; write(a[0]); }} }}")
    };
    assert_eq!(Sandbox::new().feed("zsharp -", program(254)).fine(), "1");
    Sandbox::new().feed("zsharp -", program(255)).fails(1, "at most 254");
}
