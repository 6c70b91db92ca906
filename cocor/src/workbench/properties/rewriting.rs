//! `cocor fix`, from text to text.

use super::plain::Counts;
use super::{check, grammar_text, productions, random};
use crate::generator::checked::Checked;
use crate::workbench::report::repairs::is_rewritable;
use crate::workbench::rewrite::{Anchors, print, rewrite};

/// Enough for the small grammars here, and quick in a debug build.
const FUEL: usize = 8_000;

fn fixed(checked: &Checked) -> Checked {
    let (text, grammar) = (checked.source.text(), &checked.analysed.as_ref().unwrap().0);
    let result = check(&print(text, grammar, &rewrite(grammar, Anchors::new(grammar, text), None, FUEL)));
    assert!(
        is_rewritable(&result),
        "{text}became\n{}{}",
        result.source.text(),
        result.source.render(&result.diagnostics)
    );
    result
}

#[test]
fn rewriting_keeps_the_language_and_the_comments() {
    let (mut random, mut mended) = (random(), [0; 2]);
    for _ in 0..400 {
        let mut words = productions(&mut random);
        for comment in ["/* 1 */", "// 2\n", "(* 3\n *)"] {
            words.insert(random.usize(1..=words.len()), comment.into());
        }
        let before = check(&grammar_text(&words));
        if !is_rewritable(&before) {
            continue;
        }
        let after = fixed(&before);
        let (old, new) = (before.source.text(), after.source.text());
        assert_eq!(Counts::of(&before).difference(&Counts::of(&after)), None, "{old}became\n{new}");
        assert!(
            ["/* 1 */", "// 2\n", "(* 3\n *)"].iter().all(|comment| new.matches(comment).count() == 1),
            "{old}became\n{new}"
        );
        assert!(!after.has_errors(), "{old}became\n{new}");
        assert!(before.has_errors() || after.conflict_count() <= before.conflict_count(), "{old}became\n{new}");
        assert!(!before.is_ll1() || old == new, "{old}became\n{new}");
        mended[usize::from(before.has_errors())] += usize::from(!before.is_ll1() && after.is_ll1());
    }
    assert!(mended.iter().all(|&count| count > 15), "{mended:?}");
}

/// Makes each action a terminal, so that the language says which run when.
fn with_actions_as_tokens(checked: &Checked) -> Checked {
    check(&checked.source.text().replace("(. act(); .)", "'c'"))
}

#[test]
fn rewriting_keeps_the_order_of_actions() {
    let (mut random, mut changed) = (random(), 0);
    for _ in 0..400 {
        let before = check(&grammar_text(&productions(&mut random)).replace("'c'", "(. act(); .)"));
        if is_rewritable(&before) {
            let after = fixed(&before);
            let (old, new) = (before.source.text(), after.source.text());
            let [first, second] = [&before, &after].map(|checked| Counts::of(&with_actions_as_tokens(checked)));
            assert_eq!(first.difference(&second), None, "{old}became\n{new}");
            changed += usize::from(old != new && old.contains("act"));
        }
    }
    assert!(changed > 30, "{changed}");
}

/// Whatever a condition says, the language stays if each way passes the same ones at the same places.
#[test]
fn rewriting_moves_nothing_across_a_condition() {
    const CONDITION: &str = "NOT ( 'a' | 'b' 'a' )";
    let (mut random, mut changed) = (random(), 0);
    for _ in 0..250 {
        let before = check(&grammar_text(&productions(&mut random)).replace("'c'", CONDITION));
        if is_rewritable(&before) {
            let after = fixed(&before);
            let (old, new) = (before.source.text(), after.source.text());
            let on_one_line = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
            let [first, second] =
                [old, new].map(|text| Counts::of(&check(&on_one_line(text).replace(CONDITION, "'c'"))));
            assert_eq!(first.difference(&second), None, "{old}became\n{new}");
            changed += usize::from(old != new && old.contains("NOT"));
        }
    }
    assert!(changed > 15, "{changed}");
}
