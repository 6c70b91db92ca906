//! The text of a token in an AST.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
use alloc::string::String;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, Range};

use crate::Span;

/// A part of a text that all tokens of an AST share, so that none needs an allocation or a copy.
#[derive(Clone)]
pub struct Text {
    whole: Shared<String>,
    part: Range<u32>,
}

/// Stands for the whole text, which may be longer than 32 bits can count.
const ALL: Range<u32> = u32::MAX..u32::MAX;

impl Text {
    /// `span` is not empty, and lies in the input of a tree, whose offsets have 32 bits.
    #[inline(always)]
    pub(super) fn part(&self, span: Span) -> Text {
        Text { whole: self.whole.clone(), part: span.start as u32..span.end as u32 }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        Text { whole: Shared::new(text.into()), part: ALL }
    }
}

impl From<Text> for String {
    fn from(text: Text) -> String {
        String::from(&*text)
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        let Range { start, end } = self.part;
        if self.part == ALL { &self.whole } else { self.whole.get(start as usize..end as usize).unwrap_or("") }
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        **self == **other
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}
