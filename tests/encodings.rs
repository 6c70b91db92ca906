//! However a grammar or an input is saved, the result is that of the clean file.

use crate::sandbox::{Sandbox, project_file};

fn variants(clean: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        clean.replace('\n', "\r").into(),
        clean.replace("\n ", "\n\t").into(),
        clean.trim_end().into(),
        format!("{clean}\u{1a}").into(),
    ]
}

#[test]
fn grammars_and_inputs() {
    // The ways in which real grammars speak of the end of a line.
    for (eol, others) in [("lf", "lf"), ("cr", "cr"), ("cr lf", "cr - lf"), ("[ cr ] lf", "cr - lf")] {
        let grammar = format!(
            "COMPILER G\nCHARACTERS\n cr = CHR(13). lf = CHR(10). letter = 'a'..'z' + 'é'. other = ANY - {others}.\n\
             TOKENS\n word = letter {{ letter }}. title = '#' {{ other }}. eol = {eol}.\nCOMMENTS FROM ';' TO lf\nIGNORE CHR(9)\n\
             PRODUCTIONS\n G = {{ [ title | word [ \"à\" word ] ] eol }}.\nEND G.\n"
        );
        for (input, status) in [("# café\n thé ; remark\n\n a à b\n", 0), ("a\n é à à\n", 1)] {
            let result = |grammar: &[u8], input: &[u8]| {
                let sandbox = Sandbox::new();
                sandbox.write("G.atg", grammar).write("in", input);
                let run = sandbox.run("cocor run G.atg in --tree --format json");
                sandbox.run("cocor G.atg").fine();
                (run.status, run.stdout, sandbox.read("scanner.rs"), sandbox.read("parser.rs"))
            };
            let clean = result(grammar.as_bytes(), input.as_bytes());
            assert_eq!(clean.0, status, "{eol}: {}", clean.1);
            for (grammar, input) in variants(&grammar).iter().zip(variants(input)) {
                assert_eq!(result(grammar, &input), clean, "{eol}: {input:?}");
            }
        }
    }
}

#[test]
fn programs() {
    for (tool, name) in [("parva", "hanoi.pav"), ("pvmasm", "gcd.pvm")] {
        let text = project_file(&format!("grammars/programs/{name}"));
        let run = |saved: &[u8]| Sandbox::new().write("p", saved).feed(&format!("{tool} p"), "\u{feff}12\r\n18").fine();
        variants(&text).iter().for_each(|saved| assert_eq!(run(saved), run(text.as_bytes())));
    }
}
