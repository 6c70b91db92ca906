//! What predictions and repairs have worked out about a parser, and where that is kept between parses.
//!
//! What is kept does not depend on an input, so it changes how long a parse takes, and never what comes of it.

use alloc::boxed::Box;
use core::any::Any;

use super::automaton::Automaton;
use super::race::Race;
use super::strand::Returns;
use super::summary::Summaries;
use super::walk::Closers;
use crate::interpret::{Cache, Pool, Program};
use crate::lex::Input;

/// A memory of this size, in states of the interpreter, is dropped before it is used again.
const LARGEST: usize = 1 << 20;

pub struct Memory {
    pub cache: Box<Cache>,
    pub(super) automaton: Automaton,
    pub(super) race: Race,
    pub(super) returns: Returns,
    pub(super) closers: Closers,
    home: Option<&'static Pool>,
}

/// A parse borrows a memory from its parser's pool when it first needs one, and gives it back at its end.
#[derive(Default)]
pub struct Loan(Option<Box<Memory>>);

impl Loan {
    #[inline(always)]
    pub(super) fn peek(&self) -> Option<&Memory> {
        self.0.as_deref()
    }

    pub(super) fn peek_mut(&mut self) -> Option<&mut Memory> {
        self.0.as_deref_mut()
    }

    #[inline]
    pub fn get(&mut self, program: &Program, input: &mut dyn Input) -> &mut Memory {
        self.0.take_if(|memory| memory.is_too_large());
        self.0.get_or_insert_with(|| Memory::borrow(program, input))
    }
}

impl Drop for Loan {
    #[inline(never)]
    fn drop(&mut self) {
        if let Some(mut memory) = self.0.take().filter(|memory| !memory.is_too_large())
            && let Some(home) = memory.home
        {
            memory.forget_input();
            home.put(memory);
        }
    }
}

impl Memory {
    #[cold]
    fn borrow(program: &Program, input: &mut dyn Input) -> Box<Memory> {
        let known = program.pool.and_then(Pool::take).and_then(|known: Box<dyn Any + Send>| known.downcast().ok());
        known.unwrap_or_else(|| {
            let (is_guided, vocabulary) = (input.cutter().is_some(), input.vocabulary());
            Box::new(Memory {
                cache: Cache::new(vocabulary.contextual_indices()),
                automaton: Automaton::new(vocabulary.terminals().len(), is_guided),
                race: Race::default(),
                returns: Returns::default(),
                closers: Closers::default(),
                home: program.pool,
            })
        })
    }

    /// Only the summaries and the closers are about one input.
    #[inline(never)]
    pub(super) fn forget_input(&mut self) {
        self.race.summaries = Summaries::default();
        if !self.closers.is_empty() {
            self.closers = Closers::default();
        }
    }

    #[inline]
    fn is_too_large(&self) -> bool {
        self.cache.size() + self.automaton.size() > LARGEST
    }
}
