//! Random productions, their text, and sentences of them.

use fastrand::Rng;

pub const TERMINALS: [&str; 6] = ["a", "b", "if", "(", ";", "7"];

pub enum Item {
    Terminal(usize),
    Call(usize),
    /// An opening bracket, and the alternatives in it.
    Nested(char, Choice),
    /// Text that does not change the language, such as `SYNC`.
    Marker(&'static str),
    Any,
}

pub type Choice = Vec<Vec<Item>>;

/// The productions of `N0`, which is the goal, `N1` and so on.
pub struct Productions(pub Vec<Choice>);

impl Productions {
    /// With `has_extras` they use `SYNC`, `WEAK`, `ANY`, `EOF` and resolvers too.
    pub fn random(random: &mut Rng, has_extras: bool) -> Productions {
        let count = random.usize(1..6);
        Productions((0..count).map(|_| choice(random, count, 2, has_extras)).collect())
    }

    pub fn text(&self) -> String {
        self.0.iter().enumerate().map(|(index, body)| format!("N{index} = {}.\n", text(body))).collect()
    }

    /// The words of a sentence, which is cut short where it gets too deep.
    pub fn sentence(&self, random: &mut Rng) -> Vec<&'static str> {
        let mut words = Vec::new();
        self.derive(&self.0[0], 8, random, &mut words);
        words
    }

    fn derive(&self, choice: &Choice, depth: usize, random: &mut Rng, words: &mut Vec<&'static str>) {
        for item in random.choice(choice).filter(|_| depth > 0).into_iter().flatten() {
            match item {
                Item::Terminal(index) => words.push(TERMINALS[*index]),
                Item::Any => words.extend(random.choice(TERMINALS)),
                Item::Call(index) => self.derive(&self.0[*index], depth - 1, random, words),
                Item::Nested(bracket, inner) => {
                    let rounds = random.usize(if *bracket == '(' {
                        1..2
                    } else if *bracket == '[' {
                        0..2
                    } else {
                        0..3
                    });
                    (0..rounds).for_each(|_| self.derive(inner, depth - 1, random, words));
                }
                Item::Marker(_) => {}
            }
        }
    }
}

fn choice(random: &mut Rng, count: usize, depth: usize, has_extras: bool) -> Choice {
    let sequence = |_| {
        let mut items = Vec::new();
        items.extend((has_extras && random.u8(..8) == 0).then_some(Item::Marker("IF (unknown())")));
        for _ in 0..random.usize(..4) + usize::from(has_extras && random.bool()) {
            match random.u8(..if has_extras { 24 } else { 18 }) {
                ..4 => items.push(Item::Call(random.usize(..count))),
                4..9 if depth > 0 => items.push(Item::Nested(
                    random.choice(['(', '[', '{']).unwrap(),
                    choice(random, count, depth - 1, has_extras),
                )),
                4..18 => items.push(Item::Terminal(random.usize(..TERMINALS.len()))),
                18 => items.push(if random.bool() { Item::Any } else { Item::Marker("[ EOF ]") }),
                19 | 20 => items.push(Item::Marker("SYNC")),
                _ => items.extend([Item::Marker("WEAK"), Item::Terminal(random.usize(..TERMINALS.len()))]),
            }
        }
        items
    };
    (0..3).map(sequence).collect::<Vec<_>>().into_iter().take(random.usize(1..4)).collect()
}

fn text(choice: &Choice) -> String {
    let word = |item: &Item| match item {
        Item::Terminal(index) => format!("{:?}", TERMINALS[*index]),
        Item::Call(index) => format!("N{index}"),
        Item::Nested(open, inner) => format!(
            "{open} {} {}",
            text(inner),
            if *open == '(' {
                ')'
            } else if *open == '[' {
                ']'
            } else {
                '}'
            }
        ),
        Item::Marker(text) => text.to_string(),
        Item::Any => "ANY".into(),
    };
    choice.iter().map(|items| items.iter().map(word).collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join(" | ")
}
