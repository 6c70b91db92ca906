//! Takes a scanner and productions, and gives them in Cocol, with a choice of all that leaves their language as it is:
//! host code, resolvers, marks for recovery and for the tree, phrases, goals, pragmas, comments, rules with parameters and an
//! included file.

use super::rules::{Alternative, Bracket, Factor, Fixity, Rules};
use super::scanner::Scanner;
use crate::Dice;

/// Some are words that generated code needs too.
const NAMES: [[&str; 6]; 4] = [
    ["G", "A", "B", "C", "D", "E"],
    ["Program", "Statement", "Expr", "Term", "List", "Item"],
    ["Parser", "Node", "Kind", "Self", "Option", "Token"],
    ["parse", "type", "self", "A1", "a_1", "Größe"],
];

const PRAGMAS: [&str; 10] = [
    "$ast=true",
    "$derive=Hash",
    "$trace=true",
    "$editor=name:type",
    "$tree=true",
    "$lookahead=true",
    "$recover=repair",
    "$recover=false",
    "$C",
    "$AFGJPSX",
];

const ACTIONS: [&str; 5] = [
    "(. .)",
    "(. let _text = self.text(); .)",
    "(. if self.la.kind == self.token.kind {\n  self.warning(\"again .)\"); // é\n} .)",
    "(. let _ = (r#\"a\n \"b\"#, '}', 1 < 2); .)",
    "(. self.error(\"wrong\"); .)",
];

const GUARDS: [&str; 5] = ["LOOKAHEAD", "IF (true)", "LOOKAHEAD", "PREFER", "IF (self.peek(1).kind != self.la.kind)"];

const LABELS: [&str; 4] = ["left:", "right:", "type:", "node:"];

/// Each stands for a kind of brackets.
const RULES: [&str; 4] =
    ["  Same(X) = X.", "  Maybe(X) = [ X ].", "  Many(X) = { X }.", "  More(Separator, X) = Many(Separator X)."];

/// The name under which the first of `Texts::split` includes the second.
pub const INCLUDED: &str = "Base.atg";

pub struct Texts {
    /// The grammar in one file.
    pub whole: String,
    /// The same as a file that includes another and changes it, and that other.
    pub split: Option<[String; 2]>,
}

pub fn print(dice: &mut Dice, scanner: &Scanner, rules: &Rules) -> Texts {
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
        has_parameters: dice.one_in(4),
        used_rules: [false; RULES.len()],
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

struct Production {
    name: &'static str,
    head: String,
    alternatives: Vec<String>,
    bar: &'static str,
}

impl Production {
    fn with(&self, alternatives: &[String]) -> String {
        format!("  {} = {}.", self.head, alternatives.join(self.bar))
    }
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
    has_parameters: bool,
    used_rules: [bool; RULES.len()],
    current: usize,
    is_under_label: bool,
}

impl Printer<'_, '_> {
    fn grammar(&mut self) -> Texts {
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
        let productions = Vec::from_iter((0..self.rules.productions.len()).map(|index| self.production(index)));
        let mut last_lines =
            Vec::from_iter(RULES.iter().zip(self.used_rules).filter(|pair| pair.1).map(|pair| pair.0.to_string()));
        last_lines.push(format!("END {goal}.\n"));
        if self.has_rust && self.dice.one_in(4) {
            last_lines.push("RUST\nimpl Parser<'_> { pub fn helper(&self) {} }\n".into());
        }
        let line_end = if self.dice.one_in(16) { "\r\n" } else { "\n" };
        let file =
            |productions: &[String]| [&lines, productions, &last_lines].concat().join("\n").replace('\n', line_end);

        let mut printed = Vec::from_iter(productions.iter().map(|own| own.with(&own.alternatives)));
        let whole = file(&printed);
        let split = self.dice.one_in(5).then(|| {
            let index = self.dice.index(productions.len());
            let (kept, change) = self.change(&productions[index]);
            printed[index] = kept;
            [format!("COMPILER {goal}\nINCLUDE \"{INCLUDED}\"\nPRODUCTIONS\n{change}\nEND {goal}.\n"), file(&printed)]
        });
        Texts { whole, split }
    }

    /// What the included file keeps of a production, and the line that makes it whole again.
    fn change(&mut self, production: &Production) -> (String, String) {
        let (kept, added) = production.alternatives.split_at(self.dice.roll(1..=production.alternatives.len()));
        let change = if added.is_empty() || self.dice.one_in(3) {
            format!("OVERRIDE {}", production.with(&production.alternatives))
        } else {
            format!("  {} |= {}.", production.name, added.join(production.bar))
        };
        (production.with(kept), change)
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

    fn production(&mut self, index: usize) -> Production {
        self.current = index;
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
        let bar = self.dice.pick(&[" | ", "\n    | "]);
        Production { name: self.names[self.current], head, alternatives: printed, bar }
    }

    /// The alternatives within brackets. So many of the first have a rival.
    fn choice(&mut self, alternatives: &[Alternative], rivals: usize, may_name_node: bool) -> String {
        let mut printed = Vec::new();
        for (index, factors) in alternatives.iter().enumerate() {
            let mut text = self.alternative(factors, index < rivals);
            if may_name_node && self.has_tree_marks && self.dice.one_in(8) {
                text += &format!(" #Inner{}{index}", self.current);
            }
            printed.push(text);
        }
        printed.join(" | ")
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
            Factor::Call(callee) => format!("{label}{}", self.call(*callee)),
            Factor::Levelled(callee, sign) => {
                format!("{label}{} LEVEL {}", self.call(*callee), self.scanner.terminals[*sign].in_cocol())
            }
            Factor::Nested(bracket, alternatives) => {
                let (open, close) = bracket.delimiters();
                let rivals = alternatives.len() - usize::from(open == "(");
                self.is_under_label |= has_label;
                let is_use = self.has_parameters && self.dice.one_in(2);
                let text = match &alternatives[..] {
                    [pair] if is_use && *bracket == Bracket::Repeat && pair.len() == 2 => {
                        self.used_rules[2..].fill(true);
                        format!("More({}, {})", self.factor(&pair[0]), self.factor(&pair[1]))
                    }
                    _ if is_use => {
                        let inside = self.choice(alternatives, rivals, false);
                        let (rule, name) = match bracket {
                            Bracket::Group => (0, "Same"),
                            Bracket::Option => (1, "Maybe"),
                            Bracket::Repeat => (2, "Many"),
                        };
                        self.used_rules[rule] = true;
                        format!("{name}({inside})")
                    }
                    _ => format!("{open} {} {close}", self.choice(alternatives, rivals, *bracket != Bracket::Repeat)),
                };
                self.is_under_label &= !has_label;
                format!("{label}{text}")
            }
            Factor::Keyword => format!("{label}KEYWORDS name"),
            Factor::Condition(text) => text.clone(),
            Factor::Any => format!("{label}ANY"),
        }
    }

    fn call(&self, callee: usize) -> String {
        let Signature { takes, gives } = self.signatures[callee];
        let argument = if self.signatures[self.current].takes { "depth" } else { "0" };
        self.names[callee].to_owned() + &attributes([takes.then_some(argument), gives.then_some("let _part")])
    }
}

fn attributes(both: [Option<&str>; 2]) -> String {
    let list = Vec::from_iter(both.into_iter().flatten());
    if list.is_empty() { String::new() } else { format!("<{}>", list.join(", ")) }
}
