//! Takes a scanner and productions, and gives them in Cocol, with a choice of all that leaves their language as it is:
//! host code, resolvers, marks for recovery and for the tree, phrases, goals, pragmas and comments.

use super::rules::{Alternative, Factor, Fixity, Rules};
use super::scanner::Scanner;
use crate::Dice;

/// Some are words that generated code needs too.
const NAMES: [[&str; 6]; 4] = [
    ["G", "A", "B", "C", "D", "E"],
    ["Program", "Statement", "Expr", "Term", "List", "Item"],
    ["Parser", "Node", "Kind", "Self", "Option", "Token"],
    ["parse", "type", "self", "A1", "a_1", "Größe"],
];

const PRAGMAS: [&str; 6] = ["$tree=true", "$lookahead=true", "$recover=repair", "$recover=false", "$C", "$AFGJPSX"];

const ACTIONS: [&str; 5] = [
    "(. .)",
    "(. let _text = self.text(); .)",
    "(. if self.la.kind == self.token.kind {\n  self.warning(\"again .)\"); // é\n} .)",
    "(. let _ = (r#\"a\n \"b\"#, '}', 1 < 2); .)",
    "(. self.error(\"wrong\"); .)",
];

const GUARDS: [&str; 5] = ["LOOKAHEAD", "IF (true)", "LOOKAHEAD", "PREFER", "IF (self.peek(1).kind != self.la.kind)"];

const LABELS: [&str; 4] = ["left:", "right:", "type:", "node:"];

pub fn print(dice: &mut Dice, scanner: &Scanner, rules: &Rules) -> String {
    let has_rust = dice.one_in(3);
    let signatures = (0..rules.productions.len())
        .map(|index| Signature { takes: has_rust && index > 0 && dice.one_in(4), gives: has_rust && dice.one_in(3) });
    let mut printer = Printer {
        signatures: signatures.collect(),
        names: dice.pick(&NAMES),
        has_rust,
        has_guards: dice.one_in(3),
        has_sync: dice.one_in(4),
        has_tree_marks: dice.one_in(3),
        has_comments: dice.one_in(6),
        current: 0,
        is_under_label: false,
        dice,
        scanner,
        rules,
    };
    printer.grammar()
}

/// Whether a production has an inherited attribute, and a synthesized one.
#[derive(Clone, Copy)]
struct Signature {
    takes: bool,
    gives: bool,
}

struct Printer<'a, 'bytes> {
    dice: &'a mut Dice<'bytes>,
    scanner: &'a Scanner,
    rules: &'a Rules,
    names: [&'static str; 6],
    signatures: Vec<Signature>,
    has_rust: bool,
    has_guards: bool,
    has_sync: bool,
    has_tree_marks: bool,
    has_comments: bool,
    current: usize,
    is_under_label: bool,
}

impl Printer<'_, '_> {
    fn grammar(&mut self) -> String {
        let goal = self.names[0];
        let mut pragmas = Vec::from_iter(PRAGMAS.into_iter().filter(|_| self.dice.one_in(7)));
        pragmas.insert(0, goal);
        let mut lines = vec![format!("COMPILER {}", pragmas.join(" "))];
        if self.has_rust && self.dice.one_in(3) {
            lines.push("#[derive(Default)]\npub struct State { pub count: u8 }".into());
        }
        lines.extend(self.scanner.sections.iter().cloned());
        lines.extend(self.sections());
        lines.push("PRODUCTIONS".into());
        for current in 0..self.rules.productions.len() {
            self.current = current;
            lines.push(self.production());
        }
        lines.push(format!("END {goal}.\n"));
        if self.has_rust && self.dice.one_in(4) {
            lines.push("RUST\nimpl Parser<'_> { pub fn helper(&self) {} }\n".into());
        }
        let text = lines.join("\n");
        if self.dice.one_in(16) { text.replace('\n', "\r\n") } else { text }
    }

    fn sections(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        lines.extend((!self.rules.levels.is_empty()).then(|| "PRECEDENCE".into()));
        for (fixity, signs) in &self.rules.levels {
            let word = match fixity {
                Fixity::Left => "LEFT",
                Fixity::Right => "RIGHT",
                Fixity::NonAssoc => "NONASSOC",
                Fixity::Prefix => "PREFIX",
                Fixity::Postfix => "POSTFIX",
            };
            let signs = Vec::from_iter(signs.iter().map(|&sign| self.scanner.terminals[sign].in_cocol()));
            lines.push(format!("  {word} {}.", signs.join(" ")));
        }
        let other = self.dice.index(self.rules.productions.len());
        if self.dice.one_in(6) {
            let rest = self.dice.maybe(2, " { \"more of it\" }");
            lines.push(format!("PHRASES\n  {} = \"a thing\"{rest}.", self.names[other]));
            let class = self.scanner.terminals[..self.scanner.common].iter().find_map(|terminal| terminal.name);
            lines.extend(class.map(|name| format!("  {name} = \"a word\".")));
        }
        if other > 0 && !self.signatures[other].takes && self.dice.one_in(6) {
            lines.push(format!("GOALS {}", self.names[other]));
        }
        if self.dice.one_in(10) {
            lines.push(format!("NAMES {} = \"a\".", self.dice.pick(&["alpha", "B", "Eof"])));
        }
        lines
    }

    fn production(&mut self) -> String {
        let Signature { takes, gives } = self.signatures[self.current];
        let mut head = self.names[self.current].to_owned();
        head += &attributes([takes.then_some("depth: u32"), gives.then_some("out value: u8 = 0")]);
        let presence = if self.has_tree_marks { self.dice.pick(&["", "", "?", "^"]) } else { "" };
        head += presence;
        if self.has_rust {
            head += self.dice.maybe(6, " (. let _start = self.la.span(); .)");
        }
        let alternatives = &self.rules.productions[self.current];
        let mut printed = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            let mut text = self.alternative(alternative, index + 1 < alternatives.len());
            if self.has_tree_marks && presence != "^" && self.dice.one_in(3) {
                text += &format!(" #Case{}{}", self.current, self.dice.roll(0..=2));
            }
            if gives && self.dice.one_in(2) {
                text += " (. value = 1; .)";
            }
            printed.push(text);
        }
        format!("  {head} = {}.", printed.join(self.dice.pick(&[" | ", "\n    | "])))
    }

    fn alternative(&mut self, factors: &Alternative, has_rival: bool) -> String {
        let mut words = Vec::new();
        if self.has_guards && has_rival && self.dice.one_in(2) {
            words.push(self.dice.pick(&GUARDS[..if self.has_rust { 5 } else { 4 }]).to_owned());
        }
        for factor in factors {
            words.push(self.factor(factor));
            if self.has_sync && self.dice.one_in(8) {
                words.push("SYNC".into());
            }
            if self.has_rust && self.dice.one_in(6) {
                words.push(self.dice.pick(&ACTIONS).into());
            }
            if self.has_comments && self.dice.one_in(6) {
                words.push(self.dice.pick(&["/* a /* b */ */", "// c\n", "\n\n/* d\n   e */\n", "(* f *)"]).into());
            }
        }
        words.join(" ")
    }

    fn factor(&mut self, factor: &Factor) -> String {
        let has_label = self.has_tree_marks && !self.is_under_label && self.dice.one_in(6);
        let label = if has_label { self.dice.pick(&LABELS) } else { "" };
        match factor {
            Factor::Terminal(index) => {
                let weak = if self.has_sync && !has_label { self.dice.maybe(6, "WEAK ") } else { "" };
                let hidden = if self.has_tree_marks { self.dice.maybe(5, "^") } else { "" };
                format!("{label}{weak}{}{hidden}", self.scanner.terminals[*index].in_cocol())
            }
            Factor::Call(callee) => {
                let Signature { takes, gives } = self.signatures[*callee];
                let argument = if self.signatures[self.current].takes { "depth" } else { "0" };
                let actual = attributes([takes.then_some(argument), gives.then_some("let _part")]);
                format!("{label}{}{actual}", self.names[*callee])
            }
            Factor::Nested(bracket, alternatives) => {
                let (open, close) = bracket.delimiters();
                let rivals = alternatives.len() - usize::from(open == "(");
                self.is_under_label |= has_label;
                let inside = alternatives.iter().zip(0..).map(|(factors, at)| self.alternative(factors, at < rivals));
                let inside = Vec::from_iter(inside).join(" | ");
                self.is_under_label &= !has_label;
                format!("{label}{open} {inside} {close}")
            }
            Factor::Any => format!("{label}ANY"),
        }
    }
}

fn attributes(both: [Option<&str>; 2]) -> String {
    let list = Vec::from_iter(both.into_iter().flatten());
    if list.is_empty() { String::new() } else { format!("<{}>", list.join(", ")) }
}
