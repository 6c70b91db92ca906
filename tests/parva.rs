//! The Parva compiler, the assembler and the PVM.

use crate::sandbox::{Output, Sandbox, cases, project_file};

/// Runs a program in three ways that must agree: as it is, on the stepper, and from its listing.
fn run(tool: &str, program: &str, input: &str) -> Output {
    let sandbox = Sandbox::new();
    let output = sandbox.write("p", program).feed(&format!("{tool} p"), input);
    if output.status != 1 {
        assert_eq!(sandbox.feed(&format!("{tool} p --max-steps 99999999"), input), output);
        let listing = sandbox.run(&format!("{tool} p --cod")).fine();
        let again = sandbox.write("p.cod", &listing).feed("pvmasm p.cod", input);
        assert_eq!((again.status, &again.stdout), (output.status, &output.stdout), "{listing}");
        assert_eq!(sandbox.run("pvmasm p.cod --cod").fine(), listing);
    }
    output
}

#[test]
fn sample_programs() {
    let sample = |name: &str, input| {
        run(
            if name.ends_with("pav") { "parva" } else { "pvmasm" },
            &project_file(&format!("grammars/programs/{name}")),
            input,
        )
        .fine()
    };
    assert_eq!(sample("sieve.pav", "30"), "Limit?  2 3 5 7 11 13 17 19 23 29\n 10 primes\n");
    let board: String = [0, 4, 7, 5, 2, 6, 1, 3].map(|file| " ".repeat(file) + "Q\n").concat();
    assert_eq!(sample("queens.pav", ""), board + "92 solutions\n");
    let moves = ["1AC", "2AB", "1CB", "3AC", "1BA", "2BC", "1AC"]
        .map(|step| format!("disc {} from {} to {}\n", &step[..1], &step[1..2], &step[2..]));
    assert_eq!(sample("hanoi.pav", ""), moves.concat() + "7 moves\n");
    let factorials: String = (1..=12).map(|n| format!("{n:2}! ={:10}\n", (1..=n).product::<i32>())).collect();
    assert_eq!(sample("factorials.pav", ""), factorials);
    assert_eq!(sample("gcd.pvm", "84 36"), "The greatest common divisor is 12\n");
}

/// A case is a program, perhaps `<<<` and its input, and `>>>` and its output. `|` shows a line end.
#[test]
fn language_features() {
    for (title, case) in cases("programs.txt") {
        let (program, expected) = case.split_once("\n>>>").unwrap();
        let (program, input) = program.split_once("\n<<<").unwrap_or((program, ""));
        let output =
            run(if title.starts_with("assembler") { "pvmasm" } else { "parva" }, program, &input.replace('|', "\r\n"));
        assert_eq!(output.fine().replace('\n', "|").trim(), expected.trim(), "{title}");
    }
}

#[test]
fn each_mistake_and_fault_gives_one_error() {
    let mut transcript = String::new();
    for (title, case) in cases("faulty_programs.txt") {
        let (program, input) = case.split_once("<<<").unwrap_or((&case, ""));
        let output = run(if title.starts_with("assembler") { "pvmasm" } else { "parva" }, program, input);
        assert_eq!(
            output.stderr.lines().filter(|line| line.starts_with("error") || line.starts_with("warning")).count(),
            1,
            "{title}: {}",
            output.stderr
        );
        transcript += &format!("==== {title}\n{}\n", output.transcript());
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn code_follows_the_plain_patterns() {
    let listing = Sandbox::new()
        .write("p", "int g; void main() { bool b; while (b && g < 1) g = -g; }")
        .run("parva p --cod")
        .fine();
    assert!(listing.starts_with("ASSEM\nBEGIN\n  {    0 } DSP      1\n  {    2 } FHDR    \n"), "{listing}");
    let instructions = listing
        .lines()
        .filter_map(|line| line.split_once('}'))
        .flat_map(|(_, instruction)| instruction.split_whitespace());
    assert_eq!(
        instructions.collect::<Vec<_>>().join(" "),
        "DSP 1 FHDR CALL 6 HALT DSP 1 LDA 4 LDV BFALSE 19 LDGA 0 LDV LDC 1 CLT BZE 30 LDGA 0 LDGA 0 LDV NEG STO BRN 8 RETV"
    );
}

#[test]
fn tools_for_learning() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "p.pav",
        "$D+\nconst n = 2;\nvoid main() {\n  int[] a = new int[n];\n  $ST $SD $HD\n  while (true) a[1]++;\n}\n",
    );
    let lines = [
        "--memory 100 --max-steps 12 --trace",
        "--memory 100 --max-steps 99 --dump",
        "--memory 20",
        "--memory 0",
        "--check",
        "--what",
    ];
    insta::assert_snapshot!(
        lines.map(|line| format!("==== {line}\n{}", sandbox.run(&format!("parva p.pav {line}")).transcript())).concat()
    );
}

#[test]
fn the_listing_pragma_replaces_only_a_listing() {
    let sandbox = Sandbox::new();
    sandbox.write("p.pav", "$C+ void main() {}").run("parva p.pav").fine();
    assert_eq!(sandbox.read("p.cod"), sandbox.run("parva p.pav --cod").fine());
    sandbox.write("p.cod", "my notes").run("parva p.pav").fails(0, "not a listing");
    assert_eq!(sandbox.read("p.cod"), "my notes");
    sandbox.write("q.pav", "$C+ void main() {} $C-").run("parva q.pav").fine();
    assert_eq!(sandbox.list(""), "p.cod p.pav q.pav");
}
