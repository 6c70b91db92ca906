//! Recovery from a checkpoint, with a trial, against one search over the whole text. And the lookahead automaton, where
//! its two sides cut the text differently, against races alone.

use cocor_runtime::Diagnostic;
use cocor_runtime::abi::{Recovery, Strategy};
use fastrand::Rng;

use super::{check, random};
use crate::generator::checked::Checked;
use crate::generator::plan::{Code, Options};
use crate::workbench::machine::{self, Event};

/// With a layout, placed tokens, a contextual keyword, a chain, a pragma and decisions that read whole groups.
const BLOCKS: &str = r##"COMPILER G $lookahead=true
    CHARACTERS letter = 'a'..'z'. inLine = ANY - '\n'. inPattern = inLine - '/'.
    TOKENS name = letter { letter }. pattern = "/" { inPattern } "/".
    PRAGMAS note = "#" { inLine }.
    CONTEXT "when" pattern
    LAYOUT NEWLINE newline. INDENT indent. DEDENT dedent. BRACKETS "(" ")" "[" "]".
    PRECEDENCE NONASSOC "<". LEFT "+". LEFT "/".
    PRODUCTIONS
      G = { Step }.
      Step = ( "if" | "when" ) E ":" newline indent Step { Step } dedent | Place "=" E newline | E newline.
      Place = name { "(" List ")" | "[" E "]" } | "[" Place { "," Place } "]".
      List = [ E { "," E } ].
      E = E ( "<" | "+" | "/" ) E | name { "(" List ")" | "[" E "]" } | pattern | "[" List "]" | "(" E ")".
    END G."##;

/// The same with words for blocks, and no layer around its scanner.
const WORDS: &str = r##"COMPILER G $lookahead=true
    CHARACTERS letter = 'a'..'z'. inLine = ANY - '\n'.
    TOKENS name = letter { letter }.
    PRAGMAS note = "#" { inLine }.
    IGNORE '\n'
    PRECEDENCE NONASSOC "<". LEFT "+". LEFT "/".
    PRODUCTIONS
      G = { Step }.
      Step = "if" E ":" { Step } "end" | Place "=" E ";" | E ";".
      Place = name { "(" List ")" | "[" E "]" } | "[" Place { "," Place } "]".
      List = [ E { "," E } ].
      E = E ( "<" | "+" | "/" ) E | name { "(" List ")" | "[" E "]" } | "[" List "]" | "(" E ")".
    END G."##;

fn value(random: &mut Rng, depth: usize, operands: &[&str]) -> String {
    let mut inner = || value(random, depth - 1, operands);
    match (depth > 0).then(|| [inner(), inner()]).map(|pair| (random.u8(..7), pair)) {
        Some((0, [first, second])) => format!("{first} + {second}"),
        Some((1, [first, second])) => format!("f ( {first} , {second} )"),
        Some((2, [first, second])) => format!("[ {first} , {second} ]"),
        Some((3, [first, second])) => format!("( {first} < a / {second} )"),
        _ => operands[random.usize(..operands.len())].into(),
    }
}

fn steps(random: &mut Rng, has_layout: bool, depth: usize, text: &mut String) {
    let (margin, end, operands) = ("  ".repeat(depth), if has_layout { "" } else { " ;" }, ["a", "b", "/(]/"]);
    for _ in 0..random.usize(1..5) {
        let value = value(random, 3, &operands[..2 + usize::from(has_layout)]);
        match random.u8(..6) {
            0 | 1 if depth < 4 => {
                *text += &format!("{margin}if {value} : # note\n");
                steps(random, has_layout, depth + 1, text);
                *text += if has_layout { "" } else { "end\n" };
            }
            2 => *text += &format!("{margin}[ a , g ( {value} ) ] = b{end}\n"),
            3 => *text += &format!("{margin}when = {value}{end}\n"),
            _ => *text += &format!("{margin}{value}{end}\n"),
        }
    }
}

/// The errors, and each step of the tree.
fn parse(checked: &Checked, text: &str, change: impl FnOnce(&mut Strategy)) -> (Vec<Diagnostic>, Vec<String>) {
    let mut sound = checked.sound(Options::RECOGNISER).unwrap();
    change(&mut sound.plan.strategy);
    let (code, mut tree) = (Code::new(&sound.plan), Vec::new());
    let outcome = machine::run(sound.grammar, sound.automaton, &sound.plan, &code, text, &mut |event| {
        match event {
            Event::Restart => tree.clear(),
            Event::Enter(id) => tree.push(id.0.to_string()),
            Event::Leave => tree.push(")".into()),
            Event::Match(token) => tree.push(format!("{} at {:?}", token.kind.0, token.span())),
            Event::Missing(kind, span) => tree.push(format!("{} is missing at {span:?}", kind.0)),
            _ => {}
        }
        Ok(())
    });
    (outcome.unwrap().diagnostics, tree)
}

#[test]
fn a_search_near_the_error_gives_what_one_over_the_whole_text_does() {
    let (mut random, mut counts) = (random(), [0; 3]);
    for (grammar, has_layout) in [(BLOCKS, true), (WORDS, false)] {
        let checked = check(grammar);
        for round in 0..14 {
            let mut text = String::new();
            while text.len() < 8000 {
                steps(&mut random, has_layout, 0, &mut text);
            }
            assert!(round > 0 || parse(&checked, &text, |_| {}).0.is_empty(), "{text}");
            let mut words = Vec::from_iter(text.split_inclusive([' ', '\n']));
            for _ in 0..1 + round % 2 {
                let at = random.usize(words.len() * 2 / 3..words.len());
                words[at] = ["", ") ", "( ", "< a < ", "end ", "if ", words[at / 2]][random.usize(..7)];
            }
            let text = words.concat();
            let whole = parse(&checked, &text, |own| (own.has_checkpoints, own.takes_patches) = (false, false));
            let (errors, tree) = parse(&checked, &text, |_| {});
            assert_eq!(errors, whole.0, "{text}");
            assert_eq!(tree.iter().zip(&whole.1).find(|(own, other)| own != other), None, "{text}");
            assert_eq!(parse(&checked, &text, |own| own.recovery = Recovery::Steer).0, whole.0, "{text}");
            assert_eq!(
                parse(&checked, &text, |own| own.recovery = Recovery::Stop).0.first(),
                whole.0.first(),
                "{text}"
            );
            counts[whole.0.len().min(2)] += 1;
        }
    }
    assert!(counts[1] >= 5 && counts[2] >= 5, "{counts:?}");
}

#[test]
fn past_the_limit_on_repairs_the_tree_is_whole() {
    let (checked, text) = (check(WORDS), "if a : b = = f ( c ) ; end\n".repeat(130) + "last ;");
    for recovery in [Recovery::Restart, Recovery::Steer] {
        let (errors, tree) = parse(&checked, &text, |own| own.recovery = recovery);
        assert_eq!(errors.last().unwrap().code, "too-many-errors");
        assert!(errors.len() <= 102, "{}", errors.len());
        let ends = text.match_indices("end").chain(text.match_indices("last")).map(|(at, word)| at..at + word.len());
        assert_eq!(ends.filter(|span| tree.iter().any(|step| step.ends_with(&format!(" at {span:?}")))).count(), 131);
    }
}

/// A line end counts only where a statement can end, so it does in a block and not in a table. `$` begins two placed tokens.
const LINES: &str = r#"COMPILER G $lookahead=true
    CHARACTERS letter = 'a'..'z'.
    TOKENS name = letter { letter }. key = "$" letter. path = "$" letter letter { letter }.
    CONTEXT newline key path
    LAYOUT NEWLINE newline.
    PRODUCTIONS
      G = { Step | newline }.
      Step = "{" { Step | newline } "}" | name ":" Step | Value [ "=" Value ] [ newline ].
      Value = ( name | path | "{" [ Pair { "," Pair } ] "}" | "(" Value ")" ) { "(" [ Value ] ")" }.
      Pair = ( name | key ) [ ":" Value ].
    END G."#;

/// With no sign between its statements, `/` may begin a pattern, and `${` may be text.
const TEMPLATES: &str = r#"COMPILER G $lookahead=true
    CHARACTERS letter = 'a'..'z'. inPattern = ANY - "/\n". inText = ANY - "`$".
    TOKENS name = letter { letter }. pattern = "/" inPattern { inPattern } "/". text = inText { inText } | "$".
    CONTEXT pattern VERBATIM text "${"
    IGNORE '\n'
    PRODUCTIONS
      G = { Step }.
      Step = "{" { Step } "}" | Call "=" Value | Value.
      Value = Call { "/" Call }.
      Call = ( name | pattern | "(" Value ")" | "{" [ Value ] "}" | Template ) { "(" [ Value ] ")" }.
      Template = "`" { text | "${" Value "}" } "`".
    END G."#;

#[test]
fn the_automaton_decides_as_races_do() {
    let words = ["a", "a", "alongernameforagroup", "\n", "\n", "a :", "a , a", "$k", "$abc", "a = a"];
    hold_against_races(LINES, &words);
    let words = ["a", "alongernameforagroup", "\n", "a / a", "a / a", "/(/", "`${a}`", "`a${ a / (a) }/`", "a = a"];
    hold_against_races(TEMPLATES, &words);
}

/// The texts are `words` in brackets.
fn hold_against_races(grammar: &str, words: &[&str]) {
    fn phrase(random: &mut Rng, words: &[&str], depth: usize) -> String {
        let word = |random: &mut Rng| match random.u8(..14) {
            0..3 if depth > 0 => format!("{{ {} }}", phrase(random, words, depth - 1)),
            3 if depth > 0 => format!("( {} )", phrase(random, words, depth - 1)),
            _ => words[random.usize(..words.len())].into(),
        };
        Vec::from_iter((0..random.usize(1..4)).map(|_| word(random))).join(" ")
    }
    let (checked, mut random, mut accepted) = (check(grammar), random(), 0);
    for _ in 0..400 {
        let text = phrase(&mut random, words, 4);
        // A parser with resolvers that does not search for its errors has no use of the automaton.
        let (errors, raced) = parse(&checked, &text, |own| (own.recovery, own.has_resolvers) = (Recovery::Sync, true));
        let walked = parse(&checked, &text, |own| own.recovery = Recovery::Stop);
        assert_eq!(walked.0.is_empty(), errors.is_empty(), "{text:?}");
        assert!(!errors.is_empty() || walked.1 == raced, "{text:?}");
        accepted += usize::from(errors.is_empty());
    }
    assert!((100..380).contains(&accepted), "{accepted}");
}
