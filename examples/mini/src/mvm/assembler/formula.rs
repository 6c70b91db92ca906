//! Formulas that refer to each other, in any order, and their values.
//!
//! Every address, label and operand is one. A depth-first search evaluates each once, so references may
//! go forward to any depth, and a circle is found.

use cocor_runtime::{Diagnostic, Span};

use crate::mvm::Op;

/// In postfix. Without terms, it is 0.
#[derive(Default)]
pub struct Formula {
    pub terms: Vec<Term>,
    pub span: Span,
}

pub enum Term {
    Number(i32),
    /// A label that has not been looked up, or does not exist.
    Name(String, Span),
    /// The value of the formula with this index.
    Value(usize),
    Unary(String),
    Binary(String, Span),
}

impl Formula {
    fn evaluate(&self, values: &[Option<i32>]) -> Result<Option<i32>, Box<Diagnostic>> {
        let mut stack: Vec<i32> = Vec::new();
        for term in &self.terms {
            let mut pop = || stack.pop().unwrap_or(0);
            let value = match term {
                Term::Number(number) => Some(*number),
                Term::Name(..) => None,
                Term::Value(index) => values[*index],
                Term::Unary(sign) => Some(match (&**sign, pop()) {
                    ("-", a) => a.wrapping_neg(),
                    ("~", a) => !a,
                    ("!", a) => (a == 0).into(),
                    (_, a) => a,
                }),
                Term::Binary(sign, span) => {
                    let (b, a) = (pop(), pop());
                    Some(binary(a, sign, b).map_err(|problem| Diagnostic::error(span.clone(), problem))?)
                }
            };
            let Some(value) = value else { return Ok(None) };
            stack.push(value);
        }
        Ok(stack.pop().or(Some(0)))
    }
}

fn binary(a: i32, sign: &str, b: i32) -> Result<i32, &'static str> {
    let (by_zero, too_far) = ("division by zero", "a shift is by 0 to 31 bits");
    Ok(match sign {
        "||" => (a != 0 || b != 0).into(),
        "&&" => (a != 0 && b != 0).into(),
        "^" => a ^ b,
        "|" => a | b,
        "&" => a & b,
        "<<" => a.checked_shl(b.cast_unsigned()).ok_or(too_far)?,
        ">>" => a.checked_shr(b.cast_unsigned()).ok_or(too_far)?,
        "%" => (b != 0).then(|| a.wrapping_rem(b)).ok_or(by_zero)?,
        _ => Op::from_sign(sign).apply(a, b).ok_or(by_zero)?,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Begun,
    Done,
}

/// A formula has no value if it, or one that it needs, has an error. `report` gets each with its formula's index.
pub fn evaluate(formulas: &[Formula], mut report: impl FnMut(usize, Diagnostic)) -> Vec<Option<i32>> {
    let (mut values, mut progress) = (vec![None; formulas.len()], vec![Progress::Waiting; formulas.len()]);
    for root in 0..formulas.len() {
        // Each formula that has been begun, with its terms that are yet to be looked at.
        let mut path =
            Vec::from_iter((progress[root] == Progress::Waiting).then(|| (root, formulas[root].terms.iter())));
        while let Some((index, terms)) = path.last_mut() {
            let index = *index;
            progress[index] = Progress::Begun;
            match terms.next() {
                Some(&Term::Value(needed)) if progress[needed] == Progress::Waiting => {
                    path.push((needed, formulas[needed].terms.iter()));
                }
                Some(&Term::Value(needed)) if progress[needed] == Progress::Begun => {
                    report(needed, Diagnostic::error(formulas[needed].span.clone(), "this value depends on itself"));
                }
                Some(_) => {}
                None => {
                    values[index] =
                        formulas[index].evaluate(&values).map_err(|error| report(index, *error)).ok().flatten();
                    progress[index] = Progress::Done;
                    path.pop();
                }
            }
        }
    }
    values
}
