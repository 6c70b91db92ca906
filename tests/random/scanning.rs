//! The scanner agrees with trying every token at every length, and its DFA is minimal.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use serde_json::Value;

use crate::sandbox::Sandbox;

const ALPHABET: [char; 8] = ['a', 'b', 'B', '0', '-', 'é', '語', '😀'];

/// The name and definition of each character set, and its test.
type CharSet = (&'static str, &'static str, fn(char) -> bool);

const SETS: [CharSet; 4] = [
    ("lower", "'a'..'z'", |c| c.is_ascii_lowercase()),
    ("word", "'a'..'z' + '0'..'9' + 'é'", |c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == 'é'),
    ("other", "ANY - 'a' - '-'", |c| c != 'a' && c != '-'),
    ("wide", "'\\u0100'..'\\u{10FFFF}'", |c| c >= '\u{100}'),
];

enum Pattern {
    Char(char),
    Set(usize),
    Sequence(Box<[Pattern; 2]>),
    Choice(Box<[Pattern; 2]>),
    Option(Box<Pattern>),
    Repeat(Box<Pattern>),
    Count(Box<Pattern>, usize, usize),
}

/// What a class says of the text after it.
enum After {
    Anything,
    Context(Pattern),
    /// A character or a set.
    Not(Pattern),
}

impl Pattern {
    fn random(random: &mut Rng, depth: usize) -> Pattern {
        let choice = random.u8(..if depth == 0 { 3 } else { 11 });
        let (least, more) = (random.usize(..3), random.usize(..3));
        let mut inner = || Pattern::random(random, depth - 1);
        match choice {
            3..6 => Pattern::Sequence(Box::new([inner(), inner()])),
            6 => Pattern::Choice(Box::new([inner(), inner()])),
            7 => Pattern::Option(Box::new(inner())),
            8..10 => Pattern::Repeat(Box::new(inner())),
            10.. => Pattern::Count(Box::new(inner()), least, (least + more).max(1)),
            0 => Pattern::Set(random.usize(..SETS.len())),
            _ => Pattern::Char(random.choice(ALPHABET).unwrap()),
        }
    }

    fn text(&self) -> String {
        match self {
            Pattern::Char(c) => format!("'{c}'"),
            Pattern::Set(index) => SETS[*index].0.into(),
            Pattern::Sequence(parts) => format!("{} {}", parts[0].text(), parts[1].text()),
            Pattern::Choice(parts) => format!("( {} | {} )", parts[0].text(), parts[1].text()),
            Pattern::Option(inner) => format!("[ {} ]", inner.text()),
            Pattern::Repeat(inner) => format!("{{ {} }}", inner.text()),
            Pattern::Count(inner, least, most) if least == most => format!("( {} ){{{most}}}", inner.text()),
            Pattern::Count(inner, least, most) => format!("( {} ){{{least},{most}}}", inner.text()),
        }
    }

    /// Where a match can end if it starts at one of `starts`.
    fn ends(&self, text: &[char], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let step = |test: &dyn Fn(char) -> bool| {
            starts.iter().filter(|&&at| text.get(at).is_some_and(|&c| test(c))).map(|at| at + 1).collect()
        };
        match self {
            Pattern::Char(wanted) => step(&|c| c == *wanted),
            Pattern::Set(index) => step(&SETS[*index].2),
            Pattern::Sequence(parts) => parts[1].ends(text, parts[0].ends(text, starts)),
            Pattern::Choice(parts) => &parts[0].ends(text, starts.clone()) | &parts[1].ends(text, starts),
            Pattern::Option(inner) => &inner.ends(text, starts.clone()) | &starts,
            Pattern::Repeat(inner) => {
                let (mut all, mut new) = (starts.clone(), starts);
                while !new.is_empty() {
                    new = &inner.ends(text, new) - &all;
                    all.extend(&new);
                }
                all
            }
            Pattern::Count(inner, least, most) => {
                let rounds = std::iter::successors(Some(starts), |ends| Some(inner.ends(text, ends.clone())));
                rounds.take(most + 1).skip(*least).flatten().collect()
            }
        }
    }
}

/// Token classes `t0`, `t1` and so on, each perhaps with a `CONTEXT` or a `NOT`, and literals.
pub struct Tokens {
    classes: Vec<(Pattern, After)>,
    literals: BTreeSet<String>,
}

impl Tokens {
    pub fn random(random: &mut Rng, depth: usize) -> Tokens {
        // The second half keeps a class from being one fixed text, which would make it a literal.
        let class = |random: &mut Rng| {
            let tail = if random.bool() {
                Pattern::Set(random.usize(..SETS.len()))
            } else {
                Pattern::Repeat(Box::new(Pattern::random(random, 1)))
            };
            let head = Pattern::Sequence(Box::new([Pattern::random(random, 0), Pattern::random(random, depth)]));
            let after = match random.u8(..5) {
                0 => After::Context(Pattern::random(random, 2)),
                1 => After::Not(Pattern::random(random, 0)),
                _ => After::Anything,
            };
            (Pattern::Sequence(Box::new([head, tail])), after)
        };
        let classes = (0..random.usize(1..4)).map(|_| class(random)).collect();
        let word = |random: &mut Rng| {
            (0..[1, 2, 2, 3, 9, 17][random.usize(..6)]).map(|_| ALPHABET[random.usize(..3)]).collect()
        };
        let mut literals: BTreeSet<String> = (0..random.usize(..6)).map(|_| word(random)).collect();
        literals.extend(ALPHABET.iter().filter(|_| random.u8(..8) > 0).map(char::to_string));
        Tokens { classes, literals }
    }

    /// `option` goes after the grammar's name, and `comments` before its productions.
    pub fn grammar(&self, option: &str, comments: &str) -> String {
        let sets: String = SETS.iter().map(|(name, definition, _)| format!("{name} = {definition}.\n")).collect();
        let class = |(index, (pattern, after)): (usize, &(Pattern, After))| {
            let after = match after {
                After::Anything => String::new(),
                After::Context(context) => format!(" CONTEXT ({})", context.text()),
                After::Not(next) => format!(" NOT {}", next.text()),
            };
            format!("t{index} = {}{after}.\n", pattern.text())
        };
        let classes: String = self.classes.iter().enumerate().map(class).collect();
        let literals: String = self.literals.iter().map(|literal| format!("\"{literal}\"\n")).collect();
        format!(
            "COMPILER G {option}\nCHARACTERS\n{sets}TOKENS\n{classes}{literals}{comments}\nPRODUCTIONS G = {{ ANY }}.\nEND G.\n"
        )
    }

    /// Literals, and runs long enough for vectors and for the memo of the scanner.
    pub fn input(&self, random: &mut Rng) -> String {
        let piece = |_| match random.u8(..12) {
            0 => " ".into(),
            1 | 2 => random.choice(&self.literals).cloned().unwrap_or_default(),
            3 => random.choice(ALPHABET).unwrap().to_string().repeat(random.usize(..90)),
            _ => random.choice(ALPHABET).unwrap().to_string(),
        };
        (0..40).map(piece).collect()
    }

    /// The terminal at `start` and its end, if any matches.
    fn longest(&self, text: &[char], start: usize) -> Option<(String, usize)> {
        // How far it reads, whether it is a token, whether a literal, whether it needs no context, its end, its name.
        let mut matches = Vec::new();
        for literal in
            self.literals.iter().filter(|literal| text[start..].starts_with(&literal.chars().collect::<Vec<_>>()))
        {
            let end = start + literal.chars().count();
            matches.push((end, true, true, true, end, format!("\"{literal}\"")));
        }
        for (index, (pattern, after)) in self.classes.iter().enumerate() {
            for end in pattern.ends(text, [start].into()) {
                let (name, reach) = (format!("t{index}"), |next: &Pattern| next.ends(text, [end].into()).pop_last());
                matches.extend(match after {
                    After::Context(context) => reach(context).map(|reach| (reach, true, false, false, end, name)),
                    After::Not(next) if reach(next).is_some() => {
                        Some((end + 1, false, false, false, end, "invalid text".into()))
                    }
                    After::Not(_) | After::Anything => Some((end, true, false, true, end, name)),
                });
            }
        }
        matches.into_iter().max().map(|(.., end, name)| (name, end))
    }
}

#[test]
fn the_dfa_agrees_with_a_naive_matcher() {
    let (sandbox, mut random) = (Sandbox::new(), Rng::with_seed(3));
    let mut compared = 0;
    for _ in 0..400 {
        let tokens = Tokens::random(&mut random, 2);
        let (grammar, input) = (tokens.grammar("", ""), tokens.input(&mut random));
        let report = sandbox.write("G.atg", &grammar).feed("cocor run G.atg --tokens --format json", &input).json();
        let Some(scanned) = report["tokens"].as_array() else { continue };
        let (text, mut at): (Vec<char>, usize) = (input.chars().collect(), 0);
        for token in scanned {
            at += text[at..].iter().take_while(|&&c| c == ' ').count();
            let found =
                (token["terminal"].as_str().unwrap().to_owned(), at + token["text"].as_str().unwrap().chars().count());
            assert_eq!(token["column"], at + 1, "{input:?} in\n{grammar}");
            assert_eq!(
                tokens.longest(&text, at).unwrap_or(("invalid text".into(), found.1)),
                found,
                "at {at} of {input:?} in\n{grammar}"
            );
            (at, compared) = (found.1, compared + 1);
        }
        assert!(text[at..].iter().all(|&c| c == ' '));
        let automaton = sandbox.run("cocor table G.atg --dfa --format json").json();
        assert_minimal(automaton["states"].as_array().unwrap(), &grammar);
    }
    assert!(compared > 10_000, "only {compared} tokens");
}

/// Moore's algorithm: states are split until those in a block cannot be told apart.
fn assert_minimal(states: &[Value], grammar: &str) {
    let target = |state: &Value, c: char| {
        let holds = |edge: &&Value| (edge["first"].as_str()..=edge["last"].as_str()).contains(&Some(&*c.to_string()));
        state["edges"].as_array().unwrap().iter().find(holds).map(|edge| edge["target"].as_u64().unwrap() as usize)
    };
    let targets: Vec<Vec<_>> = states
        .iter()
        .map(|state| ALPHABET.iter().chain(&[' ', 'z', '9', '!', 'Ā']).map(|&c| target(state, c)).collect())
        .collect();
    let (mut blocks, mut count) = (vec![0; states.len()], 0);
    loop {
        let mut numbers = HashMap::new();
        let number = |(state, targets): (&Value, &Vec<Option<usize>>)| {
            let (next, behaviour) =
                (numbers.len(), targets.iter().map(|target| target.map(|target| blocks[target])).collect::<Vec<_>>());
            *numbers.entry((state["accepts"].to_string(), state["terminal"].to_string(), behaviour)).or_insert(next)
        };
        blocks = states.iter().zip(&targets).map(number).collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return assert_eq!(count, states.len(), "{grammar}");
        }
    }
}
