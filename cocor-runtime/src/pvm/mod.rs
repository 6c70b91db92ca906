//! The Parva Virtual Machine: a stack machine with 32-bit words, on which every mistake is a
//! [`Fault`].
//!
//! A compiler fills a [`Code`], which becomes a [`Program`], which a [`Machine`] runs.
//!
//! ```
//! use cocor_runtime::pvm::{Code, Machine, Op};
//!
//! let mut code = Code::default();
//! code.emit_number(Op::Dsp, 1);
//! code.emit_number(Op::Lda, 0);
//! code.emit(Op::Inpi);
//! code.emit_number(Op::Ldl, 0);
//! code.emit(Op::Dup);
//! code.emit(Op::Mul);
//! code.emit(Op::Prni);
//! code.emit(Op::Halt);
//!
//! let (program, mut output) = (code.finish(), Vec::new());
//! Machine::new(&program, "12".as_bytes(), &mut output).run()?;
//! assert_eq!(output, b" 144");
//! # Ok::<(), cocor_runtime::pvm::Fault>(())
//! ```

mod code;
mod console;
#[doc(hidden)]
pub mod debugging;
pub(crate) mod driver;
mod dump;
mod fast;
mod fault;
mod machine;
mod memory;
mod op;
mod program;
mod run;
mod step;
mod values;

pub use code::{Code, Label};
pub use driver::drive;
pub use fault::{Fault, FaultKind};
pub use machine::{Machine, Registers};
pub use op::{Op, Operand};
pub use program::{Program, unquote};

/// The words at the start of every frame: return value, dynamic link, return address, saved mark.
/// A function's first parameter has this offset.
pub const HEADER_SIZE: i32 = 4;
