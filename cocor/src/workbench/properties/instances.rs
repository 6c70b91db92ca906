//! Rules with parameters, against the same grammars with each use written out as a production of its own.

use fastrand::Rng;

use super::plain::{Counts, LETTERS};
use super::{check, random};
use crate::workbench::format::format;
use crate::workbench::report::repairs::is_rewritable;
use crate::workbench::rewrite::{Anchors, print, rewrite};

/// `R` has the parameter `X`, and `S` has `X` and `Y`.
const RULES: [(&str, &[&str]); 2] = [("R", &["X"]), ("S", &["X", "Y"])];

type Choice = Vec<Vec<Factor>>;

#[derive(Clone, PartialEq)]
enum Factor {
    Symbol(String),
    Parameter(usize),
    Brackets(&'static str, Choice, &'static str),
    Use(usize, Vec<Choice>),
}

/// A choice in the rule `owner`, or else in a plain production. A rule uses itself only with its own parameters, and
/// `R` never uses `S`, so instances have an end.
fn choice(random: &mut Rng, owner: Option<usize>, depth: usize) -> Choice {
    let factor = |random: &mut Rng| match (random.u8(..12), owner) {
        (..4, Some(rule)) => Factor::Parameter(random.usize(..=rule)),
        (..5, _) if depth > 0 => match random.usize(..=owner.unwrap_or(1)) {
            rule if Some(rule) == owner => {
                Factor::Use(rule, (0..=rule).map(|_| vec![vec![Factor::Parameter(random.usize(..=rule))]]).collect())
            }
            rule => Factor::Use(rule, (0..=rule).map(|_| choice(random, owner, depth - 1)).collect()),
        },
        (5..7, _) if depth > 0 => {
            let (open, close) = [("(", ")"), ("[", "]"), ("{", "}")][random.usize(..3)];
            Factor::Brackets(open, choice(random, owner, depth - 1), close)
        }
        (7, _) => Factor::Symbol("B".into()),
        _ => Factor::Symbol(format!("'{}'", LETTERS[random.usize(..3)])),
    };
    (0..random.usize(1..3))
        .map(|_| (0..random.usize(..3).max(random.usize(..2))).map(|_| factor(random)).collect())
        .collect()
}

fn text(choice: &Choice) -> String {
    let factor = |factor: &Factor| match factor {
        Factor::Symbol(name) => name.clone(),
        Factor::Parameter(index) => RULES[1].1[*index].into(),
        Factor::Brackets(open, inner, close) => format!("{open} {} {close}", text(inner)),
        Factor::Use(rule, arguments) => {
            format!("{}({})", RULES[*rule].0, Vec::from_iter(arguments.iter().map(text)).join(", "))
        }
    };
    Vec::from_iter(choice.iter().map(|factors| Vec::from_iter(factors.iter().map(factor)).join(" "))).join(" | ")
}

/// `choice` with each argument in brackets, and with `I0`, `I1`, … for the uses that `uses` gathers.
fn written_out(choice: &Choice, arguments: &[Choice], uses: &mut Vec<(usize, Vec<Choice>)>) -> Choice {
    let mut factor = |factor: &Factor| match factor {
        Factor::Symbol(_) => factor.clone(),
        Factor::Parameter(index) => Factor::Brackets("(", arguments[*index].clone(), ")"),
        Factor::Brackets(open, inner, close) => Factor::Brackets(open, written_out(inner, arguments, uses), close),
        Factor::Use(rule, own) => {
            let argument = |own: &Choice| match &own.concat()[..] {
                [Factor::Parameter(index)] if own.len() == 1 => arguments[*index].clone(),
                _ => written_out(own, arguments, uses),
            };
            let used = (*rule, own.iter().map(argument).collect());
            let index = uses.iter().position(|known| *known == used).unwrap_or(uses.len());
            uses.extend((index == uses.len()).then_some(used));
            Factor::Symbol(format!("I{index}"))
        }
    };
    choice.iter().map(|factors| factors.iter().map(&mut factor).collect()).collect()
}

/// A grammar with rules, the lines of those rules, and the grammar written out.
fn grammar(random: &mut Rng) -> [String; 3] {
    let [a, b, r, s] =
        [None, None, Some(0), Some(1)].map(|owner| choice(random, owner, 1 + usize::from(owner.is_none())));
    let (bodies, mut uses) = ([r, s], Vec::new());
    let head = |(name, parameters): (&str, &[&str])| format!("{name}({})", parameters.join(", "));
    let rules = String::from_iter(
        RULES.into_iter().zip(&bodies).map(|(rule, body)| format!("{} = {}.\n", head(rule), text(body))),
    );
    let [plain_a, plain_b] = [&a, &b].map(|body| text(&written_out(body, &[], &mut uses)));
    let (mut plain, mut done) = (format!("A = {plain_a}.\nB = {plain_b}.\n"), 0);
    while let Some((rule, arguments)) = uses.get(done).cloned() {
        plain += &format!("I{done} = {}.\n", text(&written_out(&bodies[rule], &arguments, &mut uses)));
        done += 1;
    }
    let whole = |productions: &str| format!("COMPILER A PRODUCTIONS\n{productions}END A.\n");
    [whole(&format!("A = {}.\n{rules}B = {}.\n", text(&a), text(&b))), rules, whole(&plain)]
}

#[test]
fn instances_have_the_language_and_the_verdict_of_productions_written_out() {
    let (mut random, mut verdicts) = (random(), [0; 2]);
    for _ in 0..250 {
        let [text, _, plain_text] = grammar(&mut random);
        let (own, plain) = (check(&text), check(&plain_text));
        assert_eq!(is_rewritable(&own), is_rewritable(&plain), "{text}{plain_text}");
        assert_eq!((own.has_errors(), own.is_ll1()), (plain.has_errors(), plain.is_ll1()), "{text}{plain_text}");
        if is_rewritable(&own) && plain_text.contains("I0") {
            assert_eq!(Counts::of(&own).difference(&Counts::of(&plain)), None, "{text}{plain_text}");
            verdicts[usize::from(own.is_ll1())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 3), "{verdicts:?}");
}

#[test]
fn fix_and_fmt_keep_the_rules_and_the_language() {
    let (mut random, mut changed) = (random(), 0);
    for _ in 0..120 {
        let [text, rules, _] = grammar(&mut random);
        let laid_out = format(&text).unwrap_or_else(|_| panic!("{text}"));
        assert_eq!(String::from_iter(laid_out.split_whitespace()), String::from_iter(text.split_whitespace()));
        assert!(laid_out.contains("S(X, Y)") && format(&laid_out).ok().as_ref() == Some(&laid_out), "{laid_out}");
        let before = check(&text);
        let Some((grammar, _)) = before.analysed.as_ref().filter(|_| is_rewritable(&before)) else { continue };
        let new = print(&text, grammar, &rewrite(grammar, Anchors::new(grammar, &text), None, 4_000));
        let after = check(&new);
        assert!(is_rewritable(&after) && new.contains(&rules), "{text}became\n{new}");
        assert_eq!(Counts::of(&before).difference(&Counts::of(&after)), None, "{text}became\n{new}");
        changed += usize::from(new != text);
    }
    assert!(changed > 5, "{changed}");
}
