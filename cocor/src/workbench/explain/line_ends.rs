//! Gives a file the line ends that a grammar is written for, and a last one if it needs that.

use cocor_runtime::Source;
use cocor_runtime::support::LineEnds;

/// Where a line end can close a sentence, a file that lacks its last one is given it. But a file is left as it is if it
/// is a sentence without, or if the supplied line end would be its first error.
///
/// `first_error` gives the offset at which a text is first refused. It is asked only about such a file.
pub fn with_line_ends(line_ends: LineEnds, file: Source, mut first_error: impl FnMut(&str) -> Option<usize>) -> Source {
    let open = LineEnds { closes_input: false, ..line_ends }.adapt(file);
    let lacks_last = line_ends.closes_input && !open.text().is_empty() && !open.text().ends_with(line_ends.text);
    if !lacks_last || first_error(open.text()).is_none() {
        return open;
    }
    let closed = Source::new(open.name(), open.text().to_owned() + line_ends.text);
    let supplied = open.text().len()..closed.text().len();
    if first_error(closed.text()).is_some_and(|offset| supplied.contains(&offset)) { open } else { closed }
}
