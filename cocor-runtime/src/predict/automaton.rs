//! The lookahead automaton: what earlier races have shown, as a table with a row for each state and an entry for each kind.
//!
//! It is filled as parsers run, as in ALL(*). A state is the strands of a race. An entry may ask whether a line ends before
//! the token, or for one of the parser's frames, and may step over a pair of brackets with all between them. So on a wrong
//! input it can choose a side that fails sooner than the other. On a valid one, its outcome is that of the race.

use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

use super::forms::Forms;
pub use super::starts::Row;
use super::starts::Starts;
use super::strand::{END, Position, Side, Strand};
use crate::collections::{Map, Set};
use crate::interpret::{Place, State, Status, Thread};
use crate::lex::Outlook;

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

/// A `Verdict` in four bytes. Those without a number are the least. The top two bits tell the others apart.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Entry(u32);

const FIRST_NEXT: u32 = 4;
const FIRST_GROUP: u32 = 1 << 30;
const FIRST_LINE: u32 = 2 << 30;
const FIRST_FRAME: u32 = 3 << 30;

impl Entry {
    pub fn of(verdict: Verdict) -> Entry {
        Entry(match verdict {
            Verdict::Unknown => 0,
            Verdict::No => 1,
            Verdict::Yes => 2,
            Verdict::Open => 3,
            Verdict::Next(row) => FIRST_NEXT + row,
            Verdict::Group(index) => FIRST_GROUP + index,
            Verdict::Line(index) => FIRST_LINE + index,
            Verdict::Frame(index) => FIRST_FRAME + index,
        })
    }

    #[inline]
    pub fn verdict(self) -> Verdict {
        match self.0 {
            0 => Verdict::Unknown,
            1 => Verdict::No,
            2 => Verdict::Yes,
            3 => Verdict::Open,
            FIRST_NEXT..FIRST_GROUP => Verdict::Next(self.0 - FIRST_NEXT),
            FIRST_GROUP..FIRST_LINE => Verdict::Group(self.0 - FIRST_GROUP),
            FIRST_LINE..FIRST_FRAME => Verdict::Line(self.0 - FIRST_LINE),
            FIRST_FRAME.. => Verdict::Frame(self.0 - FIRST_FRAME),
        }
    }

    /// Whether the branch is taken, if this says so.
    #[inline(always)]
    pub fn outcome(self) -> Option<bool> {
        (self.0.wrapping_sub(1) < 2).then_some(self.0 == 2)
    }

    #[inline(always)]
    pub fn next(self) -> Option<Row> {
        (FIRST_NEXT..FIRST_GROUP).contains(&self.0).then(|| self.0 - FIRST_NEXT)
    }

    #[inline(always)]
    pub fn group(self) -> Option<u32> {
        (FIRST_GROUP..FIRST_LINE).contains(&self.0).then(|| self.0 - FIRST_GROUP)
    }

    #[inline(always)]
    fn question(self) -> Option<u32> {
        self.0.checked_sub(FIRST_FRAME)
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

impl Runner {
    /// `frames` is the number of the parser's.
    pub fn of(&Strand { side, depth, state, status, .. }: &Strand, frames: usize) -> Runner {
        Runner { side, left: frames - depth, state, status }
    }

    pub fn at(self, position: Position, frames: usize) -> Strand {
        let Runner { side, left, state, status } = self;
        Strand { position, depth: frames.saturating_sub(left), side, state, status, bracket: 0 }
    }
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

impl Node {
    /// The stacks within a group count as the branch.
    pub fn runners(&self) -> Runners {
        match *self {
            Node::Fork(_) => Runners::new(),
            Node::Race(ref runners) => runners.clone(),
            Node::Inside(state) => smallvec![Runner { side: Side::Branch, left: 0, state, status: Status::default() }],
        }
    }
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
    above: u32,
    /// How many questions, from this one on, ask for one frame after another as long as each gets its first answer.
    run: u32,
    /// The first answer that was given, and what follows from that.
    answer: Place,
    entry: Entry,
}

#[derive(Default)]
pub struct Automaton {
    /// A row has an entry for a token of each kind. If the scanner asks, it also has one for whether each kind can come,
    /// and one for [`Facts::optional`]. Last comes the index of its state, which saves a division.
    pub entries: Vec<Entry>,
    pub kinds: usize,
    width: usize,
    nodes: Set<Node>,
    facts: Vec<Facts>,
    pub starts: Starts,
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
        Automaton { kinds, width: 1 + if is_guided { 2 * kinds + 1 } else { kinds }, ..Automaton::default() }
    }

    /// About how much room it takes, in states of the interpreter.
    pub fn size(&self) -> usize {
        self.entries.len() / 16 + self.questions.len() / 4 + self.answers.len()
    }

    #[inline(always)]
    fn index(&self, row: Row) -> usize {
        self.entries[row as usize + self.width - 1].0 as usize
    }

    pub fn node(&self, row: Row) -> &Node {
        &self.nodes[self.index(row)]
    }

    #[inline]
    pub fn facts(&mut self, row: Row) -> &mut Facts {
        let index = self.index(row);
        &mut self.facts[index]
    }

    #[inline]
    pub fn outlook(&self, row: Row) -> Option<Outlook> {
        self.facts[self.index(row)].outlook
    }

    pub fn row(&mut self, node: Node) -> Row {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.entries.resize(self.nodes.len() * self.width - 1, Entry::default());
            self.entries.push(Entry(index as u32));
            self.facts.push(Facts::default());
        }
        (index * self.width) as Row
    }

    /// The row with which a decision begins.
    pub fn start(&mut self, thread: Thread) -> Row {
        self.starts.get(thread).unwrap_or_else(|| {
            let row = self.row(Node::Fork(thread));
            self.starts.insert(thread, row);
            row
        })
    }

    /// What the entry with this index says for a parser with these `frames`.
    #[inline(always)]
    pub fn look_up(&self, index: usize, frames: &[Place]) -> Entry {
        let entry = self.entries[index];
        if entry.question().is_some() { self.answer(entry, frames) } else { entry }
    }

    #[inline(never)]
    fn answer(&self, mut entry: Entry, frames: &[Place]) -> Entry {
        while let Some(first) = entry.question() {
            let Question { above, run, .. } = self.questions[first as usize];
            let (run, above) = (&self.questions[first as usize..][..run as usize], above as usize);
            let below = frames[..frames.len().saturating_sub(above)].iter().rev();
            let usual = run.iter().zip(below).take_while(|(question, frame)| question.answer == **frame).count();
            let last = usual.min(run.len() - 1);
            entry = match frame(frames, above + last) {
                answer if answer == run[last].answer => run[last].entry,
                answer => self.answers.get(&(first + last as u32, answer)).copied().unwrap_or_default(),
            };
        }
        entry
    }

    /// Notes that the entry with this index says `verdict` wherever the frames that were `asked` for are as in `frames`.
    /// Parsers that have given the same answers are asked the same next question, so the questions form a tree.
    pub fn note(&mut self, index: usize, frames: &[Place], asked: &[usize], verdict: Verdict) {
        let (mut last, known) = (None, self.questions.len());
        for &above in asked {
            let (answer, new) = (frame(frames, above), self.questions.len() as u32);
            let entry = self.entry_mut(index, last);
            let number = entry.question().unwrap_or(new);
            *entry = Entry::of(Verdict::Frame(number));
            let question = Question { above: above as u32, run: 1, answer, entry: Entry::default() };
            self.questions.extend((number == new).then_some(question));
            last = Some((number, answer));
        }
        *self.entry_mut(index, last) = Entry::of(verdict);
        for later in (known + 1..self.questions.len()).rev() {
            if self.questions[later].above == self.questions[later - 1].above + 1 {
                self.questions[later - 1].run += self.questions[later].run;
            }
        }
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
