//! Takes what a teacher asks for and what a class has handed in, and gives marks.

pub mod archive;
pub mod kinds;
pub mod layout;
pub mod likeness;
pub mod platforms;
mod points;
pub mod students;
mod task;

pub use points::{Criterion, Score};
pub use task::{Marks, Pairing, Task};
