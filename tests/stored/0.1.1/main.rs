mod script {
    pub mod parser;
    pub mod scanner;
}
mod sizes {
    pub mod parser;
    pub mod scanner;
}

use script::parser::{Kind, parse, parse_value, tree};

fn main() {
    let parsed = parse("when é < 2:\n  a, when = (1 +\n 2) / /x/ # no\n  -2 ^ 3! \\\n + [=[ ]] ]=]\nwhen\n");
    println!("{} {:?}", parsed.is_ok(), parsed.tree);
    println!("{:?}", parsed.tree.token_at(5).map(|token| (token.kind, token.text())));

    let value = parse_value("1 + 2 ^ 3").tree;
    if let Some(tree::Value::Binary(sum)) = tree::Value::cast(value.root()) {
        println!("{:?} {:?}", sum.sign().map(|sign| sign.kind), sum.right().map(|right| right.node().text()));
    }

    // Only the first error, as recovery may get better.
    for text in ["a = (1 +", "a = * 1\n"] {
        let parsed = parse(text);
        let error = &parsed.diagnostics[0];
        println!("{} {:?} {:?}", parsed.is_incomplete(), error.found::<Kind>(), error.expected::<Kind>());
    }
    println!("{:?}", tree::expected_at("when 1 :", 8));

    for text in ["9 - 2 - 1, 2 ^ 1 ^ 3, 3Ha,b", "300", "1,"] {
        println!("{:?}", sizes::parser::parse(text).map_err(|error| error.is_incomplete()));
    }
}
