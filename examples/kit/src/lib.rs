//! What the example languages have in common.

mod command;
mod console;
mod running;
mod scopes;

pub use command::{Stop, accept, command, deliver, say};
pub use console::Console;
pub use running::{Fault, Running};
pub use scopes::{Scopes, suggestion};
