//! The languages in `examples/`.
//!
//! A case is a line `$ command`, and the file that it names. `---- NAME` begins another file, `<<<` the input,
//! and `>>>` the output, where `|` shows a line end. A case without an output must fail or warn.

mod mini;
mod pretty_c;
mod zsharp;

use crate::sandbox::{Output, Sandbox, cases, project_file};

struct Case {
    title: String,
    sandbox: Sandbox,
    command: String,
    input: String,
    output: Option<String>,
}

impl Case {
    fn all(tool: &str) -> impl Iterator<Item = Case> {
        cases(&format!("{tool}.txt")).into_iter().map(|(title, text)| {
            let (text, output) = text.split_once(">>>").map_or((&*text, None), |(text, output)| (text, Some(output)));
            let (text, input) = text.split_once("<<< ").unwrap_or((text, ""));
            let (command, files) = text.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
            let sandbox = Sandbox::new();
            for file in format!("{}\n{files}", command.rsplit(' ').next().unwrap()).split("---- ") {
                let (name, content) = file.split_once('\n').unwrap();
                sandbox.write(name, content);
            }
            let output = output.map(|output| output.trim().into());
            Case { title, sandbox, command: command.into(), input: input.trim_end().replace('|', "\r\n"), output }
        })
    }

    fn run(&self) -> Output {
        self.sandbox.feed(&self.command, &self.input)
    }
}

#[test]
fn programs_print_their_results_and_mistakes_are_placed() {
    for tool in ["kpl", "mini", "zsharp", "pretty-c"] {
        let mut transcript = String::new();
        for case in Case::all(tool) {
            let (title, output) = (&case.title, case.run());
            if let Some(expected) = &case.output {
                assert_eq!(output.fine().replace('\n', "|").trim(), expected, "{title}");
                continue;
            }
            let status =
                [("warning", 0), ("error", 1), ("fault", 3)].into_iter().find(|(kind, _)| title.starts_with(kind));
            assert!(
                Some(output.status) == status.map(|(_, status)| status) && output.stderr.contains("--> "),
                "{title}: {output:#?}"
            );
            transcript += &format!("==== {title}\n{}\n", output.transcript());
        }
        insta::assert_snapshot!(tool, transcript);
    }
}

const SAMPLES: [(&str, &str); 4] = [
    ("kpl --max-steps 10000", "kpl/programs/queens.kpl"),
    ("mini run --max-steps 10000", "mini/programs/collatz.m"),
    ("zsharp --max-steps 10000", "zsharp/programs/sort.zs"),
    ("pretty-c", "pretty-c/programs/untidy.c"),
];

#[test]
fn no_damage_to_a_program_makes_a_tool_panic() {
    let (sandbox, mut random) = (Sandbox::new(), crate::sandbox::seeded(5));
    let mut samples = Vec::from(SAMPLES.map(|(command, path)| (command, project_file(&format!("examples/{path}")))));
    samples.extend([("mini compile", samples[1].1.clone()), ("mini compile --tree", samples[1].1.clone())]);
    let assembly = sandbox.feed("mini compile -", &samples[1].1).fine();
    samples
        .extend([("mini sim --max-steps 10000", sandbox.feed("mini asm -", &assembly).fine()), ("mini asm", assembly)]);
    for (command, text) in samples {
        let pieces = Vec::from_iter(text.split_inclusive(|c: char| !c.is_alphanumeric()));
        for _ in 0..40 {
            let mut damaged = pieces.clone();
            for _ in 0..random.usize(1..4) {
                damaged[random.usize(..pieces.len())] =
                    if random.bool() { "" } else { pieces[random.usize(..pieces.len())] };
            }
            let output = sandbox.write("p", damaged.concat()).feed(&format!("{command} p"), "4 2 0");
            let is_placed = output.stderr.contains("--> p:");
            assert!(
                output.status == 0 || matches!(output.status, 1 | 3) && is_placed,
                "{}{output:#?}",
                damaged.concat()
            );
        }
    }
}

#[test]
fn deep_nesting_is_an_error_and_long_chains_are_not() {
    let sandbox = Sandbox::new();
    let deep = "(".repeat(1_000_000);
    for (command, start) in [
        ("kpl", "PROGRAM p; BEGIN CALL WRITEI("),
        ("mini run", "print("),
        ("mini compile", "print("),
        ("mini asm", "WORD "),
        ("zsharp", "class P { void Main() { write("),
    ] {
        sandbox.feed(&format!("{command} -"), format!("{start}{deep}")).fails(1, "nested too deeply");
    }
    let signs = |count: usize| format!("print({}1);", "-".repeat(count));
    assert_eq!(sandbox.feed("mini run -", signs(9990)).fine(), "1");
    sandbox.feed("mini compile --tree -", signs(9990)).fails(1, "outgrows");
    sandbox.feed("mini run -", signs(10_000)).fails(1, "nested too deeply");
    let chain = String::from_iter((0..20_000).map(|n| format!("n{n}: EQU n{} + 1\n", n + 1)));
    assert_eq!(sandbox.feed("mini asm -", chain + "n20000: EQU 0\nEND n0").fine(), "0000 *4E20\n");
}

#[test]
fn an_output_never_replaces_an_input() {
    let sandbox = Sandbox::new();
    sandbox.write("p.m", "print(1);").write("p.mvm", "INCLUDE(\"end.mvm\")").write("end.mvm", "END 0");
    sandbox.run("mini compile p.m -o ./p.m").fails(2, "is an input");
    sandbox.run("mini asm p.mvm -o end.mvm").fails(2, "is an input");
    assert_eq!([sandbox.read("p.m"), sandbox.read("end.mvm")], ["print(1);", "END 0"]);
}

#[test]
fn kpl_has_the_code_patterns_of_its_course() {
    let program = "PROGRAM Table; VAR K: INTEGER;
        FUNCTION Product(Top: INTEGER): INTEGER; BEGIN IF Top = 0 THEN Product := 1 ELSE Product := Top * Product(Top - 1) END;
        BEGIN FOR K := 1 TO 7 DO BEGIN CALL WRITELN; CALL WRITEI(Product(K)) END END.";
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.feed("kpl -", program).fine(), "\n1\n2\n6\n24\n120\n720\n5040");
    let listing = sandbox.feed("kpl --cod -", program).fine();
    let code = listing
        .lines()
        .map(|line| Vec::from_iter(line.split_whitespace().skip(1).take(3)).join(" ").replace(" 0 ", " "));
    assert_eq!(
        Vec::from_iter(code).join(","),
        "INT 5,LV 4,LC 0,EQ 0,FJ 9,LA 0,LC 1,ST 0,J 19,LA 0,LV 4,INT 4,LV 4,LC 1,SB 0,DCT 5,CALL 1 0,ML 0,ST 0,EF 0,\
         INT 5,LA 4,LC 1,ST 0,LC 7,CV 0,LV 4,GE 0,FJ 41,WLN 0,INT 4,LV 4,DCT 5,CALL 0,WRI 0,LA 4,LV 4,LC 1,AD 0,ST 0,\
         J 25,DCT 1,HL 0"
    );
}
