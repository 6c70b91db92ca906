//! The lookahead automaton: what earlier races have shown, as a table with a row for each state and an entry for each kind.
//!
//! It is filled as parsers run, as in ALL(*). A state is the strands of a race. An entry may ask whether a line ends before
//! the token, or for one of the parser's frames, and may step over a pair of brackets with all between them. So on a wrong
//! input it can choose a side that fails sooner than the other. On a valid one, its outcome is that of the race.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::forms::Forms;
use super::strand::{END, Side};
use crate::collections::{Map, Set};
use crate::interpret::{Place, State, Status, Thread};
use crate::lex::Outlook;

/// A row, as the index of its first entry.
pub type Row = u32;

/// What an entry says.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// It is still to be worked out.
    Unknown,
    No,
    /// The branch is taken, or the token can come.
    Yes,
    /// A race must decide, or the token can come to some stacks only.
    Open,
    /// The next token is looked up in this row.
    Next(Row),
    /// The token opens a group. This is an index into `Automaton::groups`.
    Group(u32),
    /// It depends on the line. This is an index into `Automaton::lines`.
    Line(u32),
    /// It depends on a frame. This is an index into `Automaton::questions`.
    Frame(u32),
}

/// A `Verdict` in four bytes. The low two bits tell those with a number apart, and the others are the least.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Entry(u32);

const NEXT: u32 = 0;
const GROUP: u32 = 1;
const LINE: u32 = 2;
const FRAME: u32 = 3;

impl Entry {
    pub fn of(verdict: Verdict) -> Entry {
        let numbered = |number: u32, tag: u32| (number + 1) << 2 | tag;
        Entry(match verdict {
            Verdict::Unknown => 0,
            Verdict::No => 1,
            Verdict::Yes => 2,
            Verdict::Open => 3,
            Verdict::Next(row) => numbered(row, NEXT),
            Verdict::Group(index) => numbered(index, GROUP),
            Verdict::Line(index) => numbered(index, LINE),
            Verdict::Frame(index) => numbered(index, FRAME),
        })
    }

    #[inline]
    pub fn verdict(self) -> Verdict {
        match ((self.0 >> 2).checked_sub(1), self.0 & 3) {
            (None, tag) => [Verdict::Unknown, Verdict::No, Verdict::Yes, Verdict::Open][tag as usize],
            (Some(row), NEXT) => Verdict::Next(row),
            (Some(index), GROUP) => Verdict::Group(index),
            (Some(index), LINE) => Verdict::Line(index),
            (Some(index), _) => Verdict::Frame(index),
        }
    }

    /// Whether the branch is taken, if this says so.
    #[inline(always)]
    pub fn outcome(self) -> Option<bool> {
        (self.0.wrapping_sub(1) < 2).then_some(self.0 == 2)
    }

    /// The number of a verdict with this tag.
    #[inline(always)]
    fn number(self, tag: u32) -> Option<u32> {
        (self.0 & 3 == tag && self.0 != tag).then(|| (self.0 >> 2) - 1)
    }

    #[inline(always)]
    pub fn next(self) -> Option<Row> {
        self.number(NEXT)
    }

    #[inline(always)]
    pub fn group(self) -> Option<u32> {
        self.number(GROUP)
    }

    #[inline(always)]
    fn question(self) -> Option<u32> {
        self.number(FRAME)
    }
}

/// A strand without its place in the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Runner {
    pub side: Side,
    /// How many of the parser's frames it has returned to.
    pub left: usize,
    pub state: State,
    pub status: Status,
}

pub type Runners = SmallVec<[Runner; 2]>;

/// A state of the automaton.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    /// The parser at a decision, before the lookahead.
    Fork(Thread),
    Race(Runners),
    /// Within a group, or just after its closer. Each stack has the place after the opener as a tag at its bottom, so the same
    /// states serve wherever the group stands.
    Inside(State),
}

/// What comes of an opener.
#[derive(Clone, Copy, PartialEq)]
pub struct Group {
    /// The state just after it, which waits for the closer, and the row in which the group is read.
    pub opened: Row,
    pub inside: Row,
    /// If all threads are at one place, the group is right for all of them or for none. This is then the row after the closer.
    pub after: Option<Row>,
    /// Those of the branch, and of the rival.
    pub tags: [Tags; 2],
}

/// A set of tags, in which some share a bit.
pub type Tags = u64;

/// What else is known of a state.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// Within a group: those that its stacks have.
    pub tags: Tags,
    pub outlook: Option<Outlook>,
    /// The kind that only some of its stacks see, while the others skip its text.
    pub optional: Option<usize>,
}

/// Asks for a frame. Most have one answer only, since most productions are called from one place.
struct Question {
    /// How many frames are above it.
    above: usize,
    /// The first answer that was given, and what follows from that.
    answer: Place,
    entry: Entry,
}

#[derive(Default)]
pub struct Automaton {
    /// A row has an entry for a token of each kind. If the scanner asks, it also has one for whether each kind can come,
    /// and a last one for [`Facts::optional`].
    pub entries: Vec<Entry>,
    pub kinds: usize,
    width: usize,
    nodes: Set<Node>,
    facts: Vec<Facts>,
    /// By the address of a decision, for a parser that has no levels there and knows nothing more of its lookahead.
    plain_forks: Vec<Option<Row>>,
    /// The same for one with levels.
    climbing_forks: Map<Place, Row>,
    pub forms: Forms,
    pub groups: Vec<Group>,
    /// For a state that waits for a closer, and the one within the group after that: the row that goes on.
    pub closed: Map<(Row, Row), Row>,
    /// For a token on the line of the one before, and after a line end.
    pub lines: Vec<[Entry; 2]>,
    questions: Vec<Question>,
    /// For a question and any answer but its first.
    answers: Map<(u32, Place), Entry>,
}

impl Automaton {
    pub fn new(kinds: usize, is_guided: bool) -> Automaton {
        Automaton { kinds, width: if is_guided { 2 * kinds + 1 } else { kinds }, ..Automaton::default() }
    }

    /// About how much room it takes, in states of the interpreter.
    pub fn size(&self) -> usize {
        self.entries.len() / 16 + self.questions.len() / 4 + self.answers.len()
    }

    pub fn node(&self, row: Row) -> &Node {
        &self.nodes[row as usize / self.width]
    }

    #[inline]
    pub fn facts(&mut self, row: Row) -> &mut Facts {
        &mut self.facts[row as usize / self.width]
    }

    #[inline]
    pub fn outlook(&self, row: Row) -> Option<Outlook> {
        self.facts[(row / self.width as Row) as usize].outlook
    }

    pub fn row(&mut self, node: Node) -> Row {
        let index = self.nodes.insert_full(node).0;
        self.entries.resize(self.nodes.len() * self.width, Entry::default());
        self.facts.resize(self.nodes.len(), Facts::default());
        (index * self.width) as Row
    }

    /// The row with which a decision begins, if it is known and the parser knows nothing more of its lookahead.
    #[inline(always)]
    pub fn plain_start(&self, place: Place) -> Option<Row> {
        match place == Place::at(place.address() as u32) {
            true => *self.plain_forks.get(place.address())?,
            false => self.climbing_start(place),
        }
    }

    #[inline(never)]
    fn climbing_start(&self, place: Place) -> Option<Row> {
        self.climbing_forks.get(&place).copied()
    }

    pub fn start(&mut self, thread @ Thread { place, status }: Thread) -> Row {
        let is_plain = status == Status::default();
        if let Some(row) = self.plain_start(place).filter(|_| is_plain) {
            return row;
        }
        let (row, address) = (self.row(Node::Fork(thread)), place.address());
        if is_plain && place == Place::at(address as u32) {
            self.plain_forks.resize(self.plain_forks.len().max(address + 1), None);
            self.plain_forks[address] = Some(row);
        } else if is_plain {
            self.climbing_forks.insert(place, row);
        }
        row
    }

    /// What the entry with this index says for a parser with these `frames`.
    #[inline]
    pub fn look_up(&self, index: usize, frames: &[Place]) -> Verdict {
        let mut entry = self.entries[index];
        while let Some(number) = entry.question() {
            let question = &self.questions[number as usize];
            entry = match frame(frames, question.above) {
                answer if answer == question.answer => question.entry,
                answer => self.answers.get(&(number, answer)).copied().unwrap_or_default(),
            };
        }
        entry.verdict()
    }

    /// Notes that the entry with this index says `verdict` wherever the frames that were `asked` for are as in `frames`.
    /// Parsers that have given the same answers are asked the same next question, so the questions form a tree.
    pub fn note(&mut self, index: usize, frames: &[Place], asked: &[usize], verdict: Verdict) {
        let mut last = None;
        for &above in asked {
            let (answer, new) = (frame(frames, above), self.questions.len() as u32);
            let entry = self.entry_mut(index, last);
            let number = entry.question().unwrap_or(new);
            *entry = Entry::of(Verdict::Frame(number));
            self.questions.extend((number == new).then_some(Question { above, answer, entry: Entry::default() }));
            last = Some((number, answer));
        }
        *self.entry_mut(index, last) = Entry::of(verdict);
    }

    /// The entry after the `last` question and its answer, or else that with this index.
    fn entry_mut(&mut self, index: usize, last: Option<(u32, Place)>) -> &mut Entry {
        let Some((number, answer)) = last else { return &mut self.entries[index] };
        let question = &mut self.questions[number as usize];
        if answer == question.answer { &mut question.entry } else { self.answers.entry((number, answer)).or_default() }
    }
}

/// The frame that has so many above it.
#[inline]
pub fn frame(frames: &[Place], above: usize) -> Place {
    frames.len().checked_sub(above + 1).map_or(END, |index| frames[index])
}
