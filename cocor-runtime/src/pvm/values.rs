//! What instructions compute from words alone.

use super::FaultKind::{DivisionByZero, ValueOutOfRange};
use super::fault::Failure;

/// `exact` as a word. Overflow is a fault.
#[inline]
pub(super) fn fitting(exact: i64) -> Result<i32, Failure> {
    exact.try_into().or_else(|_| ValueOutOfRange.because(format_args!("the result {exact} does not fit in 32 bits")))
}

/// `b`, if `a` can be divided by it.
#[inline]
pub(super) fn divisor(a: i32, b: i32) -> Result<i64, Failure> {
    if b == 0 { DivisionByZero.because(format_args!("{a} is divided by 0")) } else { Ok(b.into()) }
}

pub(super) fn square_root(value: i32) -> Result<i32, Failure> {
    value.checked_isqrt().map_or_else(|| ValueOutOfRange.because(format_args!("{value} has no square root")), Ok)
}

#[inline]
pub(super) fn character(value: i32) -> Result<i32, Failure> {
    match value {
        0..=255 => Ok(value),
        _ => ValueOutOfRange.because(format_args!("{value} is not a character, which is 0 to 255")),
    }
}

pub(super) fn as_letter(value: i32) -> Option<char> {
    u8::try_from(value).ok().map(char::from).filter(|c| c.is_alphabetic())
}

/// `value` in its other case, if that is one character too.
pub(super) fn recased<I: ExactSizeIterator<Item = char>>(value: i32, convert: fn(char) -> I) -> i32 {
    let other = as_letter(value).map(convert).filter(|other| other.len() == 1).and_then(|mut other| other.next());
    other.and_then(|c| u8::try_from(c).ok()).map_or(value, i32::from)
}

pub(super) fn printable(value: i32) -> char {
    char::from(value.unsigned_abs() as u8)
}
