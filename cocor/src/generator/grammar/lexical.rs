//! What tokens can depend on beyond a regular expression: their opener, and the layout of lines.

use super::{CharSet, Pattern, Span, TerminalId};

/// `FROM opener TO closer`, where the closer may repeat a part of the opener.
#[derive(Clone, Debug)]
pub struct Closer {
    /// The opener before the repeated part, that part, and the rest. The last two are empty if nothing is repeated.
    pub opener: [Pattern; 3],
    /// The closer before and after the repeated part.
    pub around: [String; 2],
    /// What may come any number of times before the repeated part.
    pub indentation: CharSet,
    /// What must follow it, unless the input ends.
    pub next: Option<CharSet>,
    /// The character after this one is no part of a closer.
    pub escape: Option<u8>,
    /// The repeated part in the opener, if there is one.
    pub part: Option<Span>,
}

impl Closer {
    pub fn opener(&self) -> Pattern {
        Pattern::Sequence(self.opener.to_vec())
    }
}

/// The `LAYOUT` section.
#[derive(Clone, Debug)]
pub struct Layout {
    pub line_end: TerminalId,
    /// The indent and the dedent.
    pub blocks: Option<[TerminalId; 2]>,
    /// Each opening bracket with its closing one: those that suspend lines, and those in which lines count again.
    pub brackets: [Vec<[TerminalId; 2]>; 2],
    /// The tokens after which a line end counts. None stands for all.
    pub after: Vec<TerminalId>,
}
