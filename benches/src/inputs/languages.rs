//! Seeded files in Lua, TOML and Python, with about the mix of lines that real ones have.

use super::{ENGLISH, Generator};

pub fn lua() -> Vec<String> {
    files(100, |g| String::from_iter((0..g.0.usize(4..40)).map(|_| g.lua_function(0))))
}

pub fn python() -> Vec<String> {
    files(200, |g| String::from_iter((0..g.0.usize(2..12)).map(|_| g.python_class())))
}

pub fn toml() -> Vec<String> {
    files(400, |g| String::from_iter((0..g.0.usize(4..60)).map(|_| g.toml_table())))
}

fn files(count: usize, file: fn(&mut Generator) -> String) -> Vec<String> {
    let mut generator = Generator::new(ENGLISH);
    generator.1.retain(|word| !["from", "with"].contains(word));
    (0..count).map(|_| file(&mut generator)).collect()
}

impl Generator {
    fn list(&mut self, most: usize, item: impl Fn(&mut Self) -> String) -> String {
        Vec::from_iter((0..self.0.usize(..=most)).map(|_| item(self))).join(", ")
    }

    fn place(&mut self) -> String {
        match self.0.u8(..10) {
            ..6 => self.name(),
            6..9 => format!("{}.{}", self.name(), self.name()),
            _ => format!("{}[{}]", self.name(), self.name()),
        }
    }

    fn call(&mut self, depth: u8) -> String {
        format!("{}({})", self.place(), self.list(3, |g| g.value(depth + 1)))
    }

    /// An expression of both Lua and Python.
    fn value(&mut self, depth: u8) -> String {
        match self.0.u8(..if depth < 3 { 20 } else { 13 }) {
            ..8 => self.place(),
            8..10 => self.0.u8(..).to_string(),
            10..13 => format!("'{}'", self.words(3)),
            13..16 => self.call(depth),
            16..19 => {
                let sign = self.pick(&["==", "==", "and", "or", "+", "-", "<", "*"]);
                format!("{} {sign} {}", self.value(depth + 1), self.value(depth + 1))
            }
            _ => format!("{{{}}}", self.list(4, |g| g.value(depth + 1))),
        }
    }

    fn lua_function(&mut self, depth: usize) -> String {
        let head = format!("local function {}({})", self.name(), self.list(3, Self::name));
        format!("--- {}\n{head}\n{}end\n\n", self.words(12), self.lua_block(depth + 1))
    }

    fn lua_block(&mut self, depth: usize) -> String {
        let pad = "  ".repeat(depth);
        let statement = |g: &mut Self| match g.0.u8(..if depth < 4 { 24 } else { 18 }) {
            ..5 => format!("local {} = {}", g.name(), g.value(0)),
            5..9 => format!("{} = {}", g.place(), g.value(0)),
            9..13 => g.call(0),
            13 => format!("{}:{}", g.name(), g.name()) + "()",
            14..18 => format!("-- {}", g.words(12)),
            18..22 => format!("if {} then\n{}{pad}end", g.value(0), g.lua_block(depth + 1)),
            22 => format!("for _, {} in {} do\n{}{pad}end", g.name(), g.call(1), g.lua_block(depth + 1)),
            _ => format!("{}(function()\n{}{pad}end)", g.place(), g.lua_block(depth + 1)),
        };
        (0..self.0.usize(1..9 - depth)).map(|_| format!("{pad}{}\n", statement(self))).collect()
    }

    fn python_class(&mut self) -> String {
        let method = |g: &mut Self| {
            let text = String::from_iter((0..g.0.usize(..4)).map(|_| format!("{}\n        ", g.words(12))));
            let head = format!("def {}(self, {}):", g.name(), g.list(3, |g| format!("{}_{}", g.word(), g.0.u16(..))));
            format!("\n    {head}\n        \"\"\"{text}\"\"\"\n{}", g.python_block(2))
        };
        format!("class {}:", self.name()) + &String::from_iter((0..self.0.usize(1..8)).map(|_| method(self))) + "\n\n"
    }

    fn python_block(&mut self, depth: usize) -> String {
        let pad = "    ".repeat(depth);
        let statement = |g: &mut Self| match g.0.u8(..if depth < 5 { 20 } else { 15 }) {
            ..7 => format!("{} = {}\n", g.place(), g.value(0)),
            7..11 => g.call(0) + "\n",
            11..13 => format!("return {}\n", g.value(0)),
            13..15 => format!("# {}\n{pad}{}\n", g.words(12), g.call(0)),
            15..19 => format!("if {}:\n{}", g.value(0), g.python_block(depth + 1)),
            _ => format!("for {} in {}:\n{}", g.name(), g.value(1), g.python_block(depth + 1)),
        };
        (0..self.0.usize(1..8 - depth)).map(|_| format!("{pad}{}", statement(self))).collect()
    }

    fn toml_table(&mut self) -> String {
        let value = |g: &mut Self| match g.0.u8(..20) {
            ..9 => format!("\"{}\"", g.words(3)),
            9..12 => format!("\"{}.{}\"", g.0.u8(..3), g.0.u8(..)),
            12..15 => g.pick(&["true", "false", "2021"]).into(),
            15..17 => format!("[{}]", g.list(2, |g| format!("\"{}\"", g.word()))),
            17..19 => {
                format!("[\n{}]", String::from_iter((0..g.0.usize(1..6)).map(|_| format!("    \"{}\",\n", g.name()))))
            }
            _ => format!("{{ {} = \"{}\", {} = true }}", g.word(), g.word(), g.name()),
        };
        let comment = if self.0.u8(..4) == 0 { format!("# {}\n", self.words(14)) } else { String::new() };
        let head =
            if self.0.bool() { format!("[{}.{}]", self.word(), self.name()) } else { format!("[[{}]]", self.word()) };
        let pairs = String::from_iter((0..self.0.usize(1..5)).map(|_| format!("{} = {}\n", self.name(), value(self))));
        format!("{comment}{head}\n{pairs}\n")
    }
}
