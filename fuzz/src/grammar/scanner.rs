//! Takes choices, and gives the terminals of a grammar, and the sections of Cocol that define its scanner.

use super::patterns::Pattern;
use crate::Dice;

const CHARACTERS: &str = r#"CHARACTERS
  letter = 'a'..'z' + 'A'..'Z'.
  digit = "0123456789".
  greek = UNICODE("Greek").
  lineEnd = CHR(10) + '\r'.
  inString = ANY - '"' - lineEnd.
  inRegex = ANY - "/ " - lineEnd.
  inText = ANY - "`$"."#;

const PARTS: &str = r#"PARTS
  level = { "=" }.
  word = letter { letter }.
  exponent = "e" [ "+" | "-" ] digit { digit }."#;

const LITERALS: [&str; 20] =
    ["a", "b", "c", ",", ";", "if", "else", "end", "do", "=", ":", "+", "-", "..", "x", "while", "==", ">", ">>", "é"];

/// A name, its definition, and texts that it matches.
type Class = (&'static str, &'static str, &'static [&'static str]);

/// With spaces between them, these are scanned the same in any place.
const PLAIN: [Class; 9] = [
    ("name", "letter { letter | digit }", &["foo", "n1", "iffy"]),
    ("number", r#"digit { digit } | digit { digit } CONTEXT ("..")"#, &["1", "42"]),
    ("real", r#"digit { digit } "." { digit } [ exponent ]"#, &["1.5", "2.e-3"]),
    ("string", r#"'"' { inString } '"'"#, &["\"s\"", "\"\"", "\"( é\""]),
    ("quoted", r#"FROM "'" TO "'" ESCAPE '\\'"#, &["'q'", "'\\''", "'\n'"]),
    ("long", r#"FROM "[" level "[" TO "]" level "]""#, &["[[l]]", "[=[ ]] ]=]"]),
    ("tagged", r#"FROM "$" word "$" TO "$" word "$""#, &["$t$ $u$ $t$"]),
    ("symbol", "greek { greek }", &["π", "αΩ"]),
    ("arrow", r#""=>""#, &["=>"]),
];

const UNRULY: [Class; 4] = [
    ("here", r#"FROM "<<" word TO '\n' { " " } word CONTEXT (lineEnd)"#, &["<<E\nEE\n E\n"]),
    ("counted", r#""&&" SCAN (. Ok(text.len().min(3)) .)"#, &["&&1"]),
    ("foreign", "", &["foreign"]),
    ("eol", "'\\n'", &["\n"]),
];

/// These overlap with others, so `CONTEXT` lists them.
const PLACED: [Class; 3] = [
    ("regex", r#""/" inRegex { inRegex } "/" { letter }"#, &["/r/", "/+/g"]),
    ("key", r#"( letter | digit ) { letter | digit | "-" }"#, &["k-1", "foo", "1"]),
    ("text", r#"inText { inText } | "$""#, &["some text", "$"]),
];

/// What begins and ends a comment, and such a comment.
const COMMENTS: [(&str, &str); 5] = [
    (r#"FROM "//" TO '\n'"#, "// c\n"),
    (r#"FROM "/*" TO "*/""#, "/* c\n */"),
    (r#"FROM "(*" TO "*)" NESTED"#, "(* (* c *) *)"),
    (r#"FROM "--[" level "[" TO "]" level "]""#, "--[=[ ]] ]=]"),
    (r#"FROM "--" TO "\r\n""#, "-- c\r\n"),
];

pub struct Terminal {
    /// A class has a name, and a literal has none.
    pub name: Option<&'static str>,
    pub texts: Vec<String>,
}

#[derive(Default)]
pub struct Scanner {
    pub terminals: Vec<Terminal>,
    /// So many of the first terminals may stand anywhere. The others are brackets, operators and the layout's.
    pub common: usize,
    pub sections: Vec<String>,
    /// What may stand between tokens, besides a space.
    pub gaps: Vec<&'static str>,
    pub layout: Option<Layout>,
    pub ignores_case: bool,
    /// Texts of terminals with spaces between them might be scanned as other terminals.
    pub is_unruly: bool,
}

pub struct Layout {
    pub newline: usize,
    /// The tokens that open and close a block.
    pub block: Option<(usize, usize)>,
}

impl Terminal {
    pub fn in_cocol(&self) -> String {
        self.name.map_or_else(|| format!("\"{}\"", self.texts[0]), String::from)
    }
}

impl Scanner {
    pub fn of_literals(dice: &mut Dice) -> Scanner {
        let mut scanner = Scanner::default();
        for text in &LITERALS[..dice.roll(2..=LITERALS.len())] {
            scanner.literal(text);
        }
        scanner.common = scanner.terminals.len();
        scanner
    }

    pub fn new(dice: &mut Dice) -> Scanner {
        let mut scanner = Scanner::of_literals(dice);
        scanner.sections = vec![CHARACTERS.into(), PARTS.into()];
        scanner.add_classes(dice);
        scanner.common = scanner.terminals.len();
        scanner.add_gaps(dice);
        if dice.one_in(8) {
            scanner.add_layout(dice);
        }
        if dice.one_in(8) {
            scanner.ignores_case = true;
            scanner.sections.push(dice.pick(&["IGNORECASE", "IGNORE CASE"]).into());
        }
        scanner
    }

    pub fn has_class(&self, name: &str) -> bool {
        self.terminals.iter().any(|terminal| terminal.name == Some(name))
    }

    /// Its index, after adding it if it is new.
    pub fn literal(&mut self, text: &str) -> usize {
        let known = self.terminals.iter().position(|terminal| terminal.name.is_none() && terminal.texts == [text]);
        known.unwrap_or_else(|| self.add(None, &[text]))
    }

    fn add(&mut self, name: Option<&'static str>, texts: &[&str]) -> usize {
        self.terminals.push(Terminal { name, texts: texts.iter().map(|&text| text.into()).collect() });
        self.terminals.len() - 1
    }

    fn add_classes(&mut self, dice: &mut Dice) {
        let plain = Vec::from_iter(PLAIN.iter().filter(|class| dice.one_in(if class.0 == "name" { 2 } else { 6 })));
        let unruly = Vec::from_iter(UNRULY.iter().filter(|_| dice.one_in(32)));
        let has_context = dice.one_in(4);
        let placed = Vec::from_iter(PLACED.iter().filter(|_| has_context && dice.one_in(3)));
        self.is_unruly = has_context || !unruly.is_empty();

        let mut tokens = String::from("TOKENS");
        for &&(name, definition, texts) in plain.iter().chain(&unruly).chain(&placed) {
            self.add(Some(name), texts);
            tokens +=
                &if definition.is_empty() { format!("\n  {name}") } else { format!("\n  {name} = {definition}.") };
        }
        for (name, sign) in [("first", "@"), ("second", "~")] {
            if dice.one_in(5) {
                tokens += &self.random_class(dice, name, sign);
            }
        }
        self.sections.push(tokens);

        if has_context {
            let mut listed = dice.several(0..=2, |dice| self.terminals[dice.index(self.terminals.len())].in_cocol());
            listed.retain(|token| placed.iter().all(|class| class.0 != token));
            listed.dedup();
            listed.extend(placed.iter().map(|class| format!("{}{}", dice.maybe(4, "VERBATIM "), class.0)));
            self.sections.extend((!listed.is_empty()).then(|| format!("CONTEXT {}", listed.join(" "))));
        }
    }

    /// It mostly begins with `sign`, which keeps it apart from the other tokens.
    fn random_class(&mut self, dice: &mut Dice, name: &'static str, sign: &str) -> String {
        let Pattern { mut definition, mut example } = Pattern::new(dice, 2);
        if dice.one_in(6) {
            self.is_unruly = true;
        } else {
            (definition, example) = (format!("\"{sign}\" {definition}"), format!("{sign}{example}"));
        }
        // This set has the space, so the token can run on.
        self.is_unruly |= definition.contains("inString");
        if dice.one_in(6) {
            let context = Pattern::new(dice, 1);
            definition += &format!(" CONTEXT ({})", context.definition);
            example += &context.example;
            self.is_unruly = true;
        }
        self.add(Some(name), &[&example]);
        format!("\n  {name} = {definition}.")
    }

    fn add_gaps(&mut self, dice: &mut Dice) {
        if !self.has_class("eol") && !dice.one_in(6) {
            self.sections.push(format!("IGNORE {}", dice.pick(&["lineEnd + '\\t'", "CHR(9) .. CHR(13)", "'\\n'"])));
            self.gaps.extend(["\n", "\r\n", "\n    "]);
        }
        for (delimiters, comment) in COMMENTS {
            if dice.one_in(10) {
                self.sections.push(format!("COMMENTS {delimiters}"));
                self.gaps.push(comment);
                // A line end may be left over.
                self.is_unruly |= self.gaps[0] != "\n";
            }
        }
        if dice.one_in(8) {
            self.sections.push(format!("PRAGMAS\n  option = \"#\" letter.{}", dice.maybe(3, " (. self.text(); .)")));
            self.gaps.push("#o");
        }
    }

    fn add_layout(&mut self, dice: &mut Dice) {
        let mut lines = vec!["LAYOUT", "NEWLINE newline."];
        let newline = self.add(Some("newline"), &["\n"]);
        let block = (!dice.one_in(3)).then(|| {
            lines.push("INDENT indent. DEDENT dedent.");
            (self.add(Some("indent"), &[""]), self.add(Some("dedent"), &[""]))
        });
        let more = [r#"BRACKETS "(" ")" "[" "]"."#, r#"RESUME "{" "}"."#, r#"AFTER "a" ")"."#, r#"CONTINUE "\\"."#];
        lines.extend(more.into_iter().filter(|_| dice.one_in(4)));
        self.sections.push(lines.join("\n  "));
        self.sections.extend(dice.one_in(5).then(|| "CONTEXT newline".into()));
        self.gaps.push("\\\n");
        (self.layout, self.is_unruly) = (Some(Layout { newline, block }), true);
    }
}
