//! Holds a translation against running the resolver as Coco/R would, with a scanner that moves on at each `Peek()`.

use cocor_runtime::Source;
use quote::ToTokens;
use syn::{BinOp, Expr};

use super::Translator;
use crate::generator::checked::Checked;

fn random_resolver(random: &mut fastrand::Rng, depth: usize) -> String {
    let mut inner = || random_resolver(&mut random.fork(), depth.saturating_sub(1));
    let [left, right] = if depth == 0 { Default::default() } else { [inner(), inner()] };
    match random.usize(..if depth == 0 { 1 } else { 5 }) {
        0 => {
            let [token, sign, kind] =
                [["la", "scanner.Peek()"], ["==", "!="], ["_a", "_b"]].map(|two| two[random.usize(..2)]);
            format!("{token}.kind {sign} {kind}")
        }
        1 => format!("!({left})"),
        2 => format!("({left} || {right})"),
        3 => format!("{left} || {right}"),
        _ => format!("{left} && {right}"),
    }
}

/// Runs either form. Bit `n` of `tokens` says whether the token `n` after the lookahead is a `b`.
fn holds(condition: &Expr, tokens: u32, peeked: &mut usize) -> bool {
    match condition {
        Expr::Paren(inner) => holds(&inner.expr, tokens, peeked),
        Expr::Unary(inner) => !holds(&inner.expr, tokens, peeked),
        Expr::Binary(both) => match both.op {
            BinOp::And(_) => holds(&both.left, tokens, peeked) && holds(&both.right, tokens, peeked),
            BinOp::Or(_) => holds(&both.left, tokens, peeked) || holds(&both.right, tokens, peeked),
            _ => {
                let [token, kind] = [&both.left, &both.right].map(|side| side.to_token_stream().to_string());
                *peeked += usize::from(token.contains("Peek"));
                let stated = token.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(0);
                let is_b = tokens >> if token.contains("Peek") { *peeked } else { stated } & 1 == 1;
                (is_b == kind.ends_with(['b', 'B'])) == matches!(both.op, BinOp::Eq(_))
            }
        },
        _ => unreachable!(),
    }
}

#[test]
fn a_translated_resolver_decides_as_the_original() {
    let checked = Checked::new(Source::new("G", "COMPILER G TOKENS a = 'a'. b = 'b'. PRODUCTIONS G = a b. END G."));
    let mut translator = Translator::new(&checked.analysed.as_ref().unwrap().0, Vec::new());
    let (mut random, mut with_two_peeks, mut refused) = (fastrand::Rng::with_seed(1), 0, 0);
    for _ in 0..300 {
        let original = random_resolver(&mut random, 3);
        let Some(translation) = translator.translate(&original) else {
            refused += 1;
            continue;
        };
        with_two_peeks += usize::from(translation.contains("peek(2)"));
        let both = [&original, &translation].map(|text| syn::parse_str::<Expr>(text).unwrap());
        for tokens in 0..64 {
            assert_eq!(holds(&both[0], tokens, &mut 0), holds(&both[1], tokens, &mut 0), "{original}\n{translation}");
        }
    }
    assert!(with_two_peeks > 20 && refused > 20, "{with_two_peeks} {refused}");
}
