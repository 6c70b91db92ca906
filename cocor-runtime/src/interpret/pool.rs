//! Keeps what one parse has worked out about a program for the next, on any thread.

use alloc::boxed::Box;
use core::any::Any;

/// It holds as many values as there have been parses at one time. Without `std` it has no lock, and holds none.
#[derive(Default)]
pub struct Pool {
    #[cfg(feature = "std")]
    free: std::sync::Mutex<alloc::vec::Vec<Box<dyn Any + Send>>>,
}

impl Pool {
    pub const fn new() -> Pool {
        Pool {
            #[cfg(feature = "std")]
            free: std::sync::Mutex::new(alloc::vec::Vec::new()),
        }
    }

    /// Frees all that it holds.
    pub fn clear(&self) {
        while self.take().is_some() {}
    }

    #[cfg(feature = "std")]
    pub(crate) fn take(&self) -> Option<Box<dyn Any + Send>> {
        self.free.lock().ok()?.pop()
    }

    #[cfg(feature = "std")]
    pub(crate) fn put(&self, value: Box<dyn Any + Send>) {
        if let Ok(mut free) = self.free.lock() {
            free.push(value);
        }
    }

    #[cfg(not(feature = "std"))]
    pub(crate) fn take(&self) -> Option<Box<dyn Any + Send>> {
        None
    }

    #[cfg(not(feature = "std"))]
    pub(crate) fn put(&self, _: Box<dyn Any + Send>) {}
}
