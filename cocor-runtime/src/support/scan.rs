//! A stored scanner. It never stalls: where a token depends on what can come, it finds that out by itself.

use crate::Token;
use crate::abi::{self, Buffered, Cutting, Lexicon, TokenKind};

/// Each item is that of [`abi::Scan`] with the same name, and `driver` is `cutter`.
pub trait Scan<'src> {
    type Kind: TokenKind;

    const IS_BATCHED: bool = false;

    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, Self::Kind>);

    fn lexicon(&self) -> &Lexicon<'_, Self::Kind>;

    #[inline(always)]
    fn sweep(&mut self, _at: &mut usize) -> Option<(Self::Kind, usize)> {
        None
    }

    #[inline(always)]
    fn sweep_into(&mut self, _batch: &mut [Buffered<Self::Kind>]) -> usize {
        0
    }

    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        None
    }

    #[inline(always)]
    fn is_pragma(&self, _kind: Self::Kind) -> bool {
        false
    }

    #[inline(always)]
    fn driver(&mut self) -> Option<&mut dyn Driver> {
        None
    }
}

pub trait Driver {
    fn cutter(&mut self) -> &mut dyn Cutting;

    fn begin_at(&mut self, entry: u32, has_lines: bool);
}

impl<'src, S: Scan<'src>> abi::Scan<'src> for S {
    type Kind = S::Kind;

    const IS_BATCHED: bool = S::IS_BATCHED;
    const SWEEPS: bool = true;

    #[inline(always)]
    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        Scan::scan::<LIKELY>(self, token);
    }

    #[inline(always)]
    fn lexicon(&self) -> &Lexicon<'_, S::Kind> {
        Scan::lexicon(self)
    }

    #[inline(always)]
    fn sweep(&mut self, at: &mut usize) -> Option<(S::Kind, usize)> {
        Scan::sweep(self, at)
    }

    #[inline(always)]
    fn sweep_into(&mut self, batch: &mut [Buffered<S::Kind>]) -> usize {
        Scan::sweep_into(self, batch)
    }

    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        Scan::position(self)
    }

    #[inline(always)]
    fn is_pragma(&self, kind: S::Kind) -> bool {
        Scan::is_pragma(self, kind)
    }

    #[inline(always)]
    fn cutter(&mut self) -> Option<&mut dyn Cutting> {
        self.driver().map(|driver| driver.cutter())
    }

    fn begin_at(&mut self, entry: u32, has_lines: bool) {
        self.driver().into_iter().for_each(|driver| driver.begin_at(entry, has_lines));
    }
}
