//! `LOOKAHEAD` beside a resolver that peeks, and `PRECEDENCE` beside a production for each level.

use std::hint::black_box;

use crate::generated::{levels, looking, peeking, productions};
use crate::measure::{allocations, race};

const BYTES: usize = 10_000_000;

/// Assignments and calls, which their second token tells apart.
fn statements() -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::new());
    while text.len() < BYTES {
        let name = ["count", "total", "x", "print", "next"][random.usize(..5)];
        text += &if random.bool() { format!("{name} = {};\n", random.u16(..)) } else { format!("{name}(x, 1);\n") };
    }
    text
}

/// For one to four operands, the percentage of expressions that have no more. The first is counted in the top-level
/// modules of Python 3.11's library: statements, conditions, arguments, elements and indices.
const AS_IN_PROGRAMS: [u8; 4] = [90, 98, 99, 100];
const DENSE: [u8; 4] = [25, 50, 75, 100];

fn expressions(shares: [u8; 4]) -> String {
    fn expression(shares: [u8; 4], signs: &[&str], random: &mut fastrand::Rng, text: &mut String) {
        let draw = random.u8(..100);
        for index in 0..=shares.partition_point(|&share| share <= draw) {
            text.extend((index > 0).then(|| format!(" {} ", signs[random.usize(..12)])));
            if random.u8(..8) == 0 {
                *text += "(";
                expression(shares, signs, random, text);
                *text += ")";
            } else {
                *text += &random.u16(..1000).to_string();
            }
        }
    }
    let signs = Vec::from_iter(include_str!("../grammars/signs.txt").split_whitespace());
    let (mut random, mut text) = (fastrand::Rng::with_seed(2), String::new());
    while text.len() < BYTES {
        expression(shares, &signs, &mut random, &mut text);
        text += ";\n";
    }
    text
}

pub fn choosing() {
    println!("| choosing | by hand, MB/s | declared, MB/s | ratio | allocations |\n| --- | --- | --- | --- | --- |");
    compare(
        "`LOOKAHEAD` on two tokens, beside `peek`",
        &statements(),
        |text| peeking::parse(text).into_result().ok(),
        |text| looking::parse(text).into_result().ok(),
    );
    for (title, shares) in
        [("12 levels, beside 12 productions", AS_IN_PROGRAMS), ("the same, dense with operators", DENSE)]
    {
        compare(
            title,
            &expressions(shares),
            |text| productions::parse(text).into_result().ok(),
            |text| levels::parse(text).into_result().ok(),
        );
    }
}

fn compare(title: &str, text: &str, by_hand: fn(&str) -> Option<u64>, declared: fn(&str) -> Option<u64>) {
    assert!(by_hand(text).is_some() && by_hand(text) == declared(text), "{title}: the results differ");
    let times = race(
        5,
        &mut [&mut || _ = black_box(by_hand(black_box(text))), &mut || _ = black_box(declared(black_box(text)))],
    );
    let [slow, quick] = [0, 1].map(|index| text.len() as f64 / times[index] / 1e6);
    let [before, after] = [by_hand, declared].map(|parse| allocations(|| _ = parse(text)));
    println!("| {title} | {slow:.0} | {quick:.0} | {:.2} | {before} and {after} |", quick / slow);
}
