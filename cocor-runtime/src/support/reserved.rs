//! For source that release 0.1 generated, whose productions call [`Descent`](super::Descent)'s methods by their
//! bare names: makes it an error if a helper hides one of those.

#[diagnostic::on_unimplemented(
    message = "the helper `{Self}` has the name of one of the parser's own steps",
    label = "it would run in the place of that step",
    note = "give the helper another name"
)]
pub trait Step<T> {}

impl<T> Step<T> for T {}

/// Takes the method that a name calls, and the one that is meant.
pub fn is_step<T: Step<U>, U>(_: (T, U)) {}

#[doc(hidden)]
#[macro_export]
macro_rules! reserve_steps {
    ($parser:ident, $($step:ident),*) => {
        || {$(
            // With both types known beforehand, rustc gives the message above rather than a mismatch.
            let methods = ($parser::$step, <$parser as $crate::support::Descent>::$step);
            $crate::support::is_step(methods);
        )*}
    };
}
