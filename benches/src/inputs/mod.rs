//! Seeded inputs of about 10 MB.

mod languages;

use fastrand::Rng;
use serde_json::{Value, json};

pub use languages::{lua, python, toml};

const SIZE: usize = 10_000_000;

const ENGLISH: &str = "a an the order ship to from date total price customer address city line note status open closed \
    pending review with without after before amount weight charge account invoice returns integral settings";
const FOREIGN: &str = "дом работа время и в не человек вопрос сторона страна λογος και το θαλασσα ανθρωπος της \
    時間 これは 言葉 東京 わたし コンパイラ 文法を 読む größe déjà";

struct Generator(Rng, Vec<&'static str>);

impl Generator {
    fn new(vocabulary: &'static str) -> Self {
        Generator(Rng::with_seed(7), vocabulary.split_whitespace().collect())
    }

    fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.0.usize(..items.len())]
    }

    fn word(&mut self) -> &'static str {
        self.1[self.0.usize(..self.1.len())]
    }

    fn words(&mut self, most: usize) -> String {
        (0..self.0.usize(1..=most)).map(|_| self.word()).collect::<Vec<_>>().join(" ")
    }

    fn name(&mut self) -> String {
        match self.0.u8(..4) {
            0 => self.0.lowercase().into(),
            1 => format!("{}_{}", self.word(), self.word()),
            _ => self.word().into(),
        }
    }

    fn fill(&mut self, part: impl Fn(&mut Self) -> String) -> String {
        let mut text = String::new();
        while text.len() < SIZE {
            text += &part(self);
        }
        text
    }

    fn order(&mut self) -> Value {
        let lines: Value = (0..self.0.usize(..5))
            .map(|_| json!({ "item": self.words(3), "quantity": self.0.u32(1..200), "price": f64::from(self.0.u32(..100_000)) / 100.0 }))
            .collect();
        let remark = self.words(24) + self.pick(&["", "", "", "", "\n\tsee \"terms\"", " – naïve \u{1}"]);
        json!({
            "number": self.0.u32(..), "reference": format!("{:016x}", self.0.u64(..)), "paid": self.0.bool(),
            "customer": { "name": self.words(2), "city": self.word(), "position": [self.0.f32(), -self.0.f32() * 1e-7] },
            "replaces": self.0.bool().then(|| self.0.u16(..)), "remark": remark, "lines": lines,
        })
    }

    fn expression(&mut self, depth: u8) -> String {
        match self.0.u8(..if depth == 0 { 10 } else { 20 }) {
            0 => self.0.u16(..500).to_string(),
            1 => self.pick(&["0", "1", "0xff", "2.5", "'x'", r"'\0'"]).into(),
            2 if self.0.bool() => format!(r#""{}: %d\n""#, self.words(5)),
            3 => format!("{}{}{}", self.name(), self.pick(&["->", "."]), self.name()),
            2..10 => self.name(),
            10 => format!("{}[{}]", self.name(), self.expression(depth - 1)),
            11..14 => format!("{}({}, {})", self.name(), self.expression(depth - 1), self.expression(0)),
            _ => {
                let operator = self.pick(&["+", "-", "*", "/", "==", "!=", "<", ">=", "&&", "||", "&", "<<"]);
                format!("{} {operator} {}", self.expression(depth - 1), self.expression(depth - 1))
            }
        }
    }

    fn statements(&mut self, depth: usize) -> String {
        let indent = "    ".repeat(depth);
        let statement = |_| match self.0.u8(..if depth < 4 { 12 } else { 9 }) {
            0 => format!("{indent}// {}\n", self.words(9)),
            1 | 2 => format!(
                "{indent}{} {} = {};\n",
                self.pick(&["int", "const char *", "unsigned", "double"]),
                self.name(),
                self.expression(2)
            ),
            3 => format!("{indent}return {};\n", self.expression(1)),
            4..9 => format!("{indent}{} {} {};\n", self.name(), self.pick(&["=", "=", "+="]), self.expression(2)),
            _ => format!(
                "{indent}{} ({}) {{\n{}{indent}}}\n",
                self.pick(&["if", "if", "while", "switch"]),
                self.expression(2),
                self.statements(depth + 1)
            ),
        };
        (0..4).map(statement).collect()
    }
}

fn orders(vocabulary: &'static str, count: usize) -> Value {
    let mut generator = Generator::new(vocabulary);
    (0..count).map(|_| generator.order()).collect()
}

pub fn json() -> String {
    format!("{:#}", orders(ENGLISH, 17_500))
}

pub fn json_beyond_ascii() -> String {
    format!("{:#}", orders(FOREIGN, 15_000))
}

/// Small ones, of three records each.
pub fn json_documents() -> Vec<String> {
    let mut generator = Generator::new(ENGLISH);
    (0..50).map(|_| (0..3).map(|_| generator.order()).collect::<Value>().to_string()).collect()
}

pub fn minified(json: &str) -> String {
    serde_json::from_str::<Value>(json).map(|value| value.to_string()).unwrap_or_default()
}

pub fn c() -> String {
    Generator::new(ENGLISH).fill(|g| {
        format!(
            "/* {}\n * {} */\nstatic void {}(int {}) {{\n{}}}\n\n",
            g.words(12),
            g.words(12),
            g.name(),
            g.name(),
            g.statements(1)
        )
    })
}

pub fn prose() -> String {
    Generator::new(FOREIGN).fill(|g| match g.0.u8(..8) {
        0 => format!("«{}» — ", g.words(8)),
        1 => format!("{} ", g.0.u16(..)),
        _ => g.words(9) + g.pick(&[". ", ", ", "。", "、", ".\n"]),
    })
}

pub fn queries() -> String {
    let keywords: Vec<&str> = include_str!("../../grammars/keywords.txt").split_whitespace().collect();
    Generator::new(ENGLISH).fill(|g| match g.0.u8(..20) {
        ..5 => g.pick(&keywords).to_uppercase() + " ",
        5..8 => format!("{} ", g.pick(&keywords)),
        8..14 => g.name() + g.pick(&[" ", " ", ", ", ".", " = "]),
        14 => format!("{} ", g.0.u16(..)),
        15 => format!("'{}' ", g.words(3)),
        16 if g.0.u8(..4) == 0 => format!("-- {}\n", g.words(8)),
        _ => g.pick(&["(", ") ", ";\n", "\n  ", "* ", "<= ", "<> ", "+ "]).into(),
    })
}
