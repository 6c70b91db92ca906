//! The chain of calls that led to a run-time fault.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::Source;
use crate::Lines;

/// How many lines are shown before the last two.
const MOST_LINES: usize = 20;

impl Source {
    /// Words a chain of calls, for [a note](crate::Diagnostic::with_note) on a fault in `function`.
    ///
    /// Each call is the caller's name and the call's offset in the text, the latest first. A run of equal calls
    /// takes one line, and the middle of a long chain is left out.
    ///
    /// ```
    /// let source = cocor_runtime::Source::new("p", "f = f()\nmain = f()");
    /// let chain = source.call_chain("f", [("f", 4), ("f", 4), ("main", 15)]);
    /// assert_eq!(chain, "in f\ncalled from f at p:1 (2 times)\ncalled from main at p:2");
    /// ```
    pub fn call_chain<'a>(&self, function: &str, calls: impl IntoIterator<Item = (&'a str, usize)>) -> String {
        let mut runs: Vec<((&str, usize), usize)> = Vec::new();
        for call in calls {
            match runs.last_mut() {
                Some((last, times)) if *last == call => *times += 1,
                _ => runs.push((call, 1)),
            }
        }
        let lines = Lines::new(self.text());
        let line = |&((caller, offset), times): &((&str, usize), usize)| {
            let times = if times > 1 { format!(" ({times} times)") } else { String::new() };
            format!("\ncalled from {caller} at {}:{}{times}", self.name(), lines.position(offset).line)
        };
        let (latest, earlier) = runs.split_at(runs.len().min(MOST_LINES));
        let (middle, first) = earlier.split_at(earlier.len().saturating_sub(2));
        let mut chain = format!("in {function}");
        chain.extend(latest.iter().map(line));
        if !middle.is_empty() {
            chain += &format!("\nand {} more calls", middle.iter().map(|(_, times)| times).sum::<usize>());
        }
        chain.extend(first.iter().map(line));
        chain
    }
}
