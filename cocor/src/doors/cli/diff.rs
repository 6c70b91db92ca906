//! `cocor diff`.

use std::io::{self, Write};
use std::path::Path;

use super::arguments::Diff;
use super::{Status, load_with_doubts, reject, task};
use crate::workbench::tasks::diff;

pub fn run(arguments: &Diff, out: &mut impl Write) -> io::Result<Status> {
    if arguments.first == Path::new("-") && arguments.second == Path::new("-") {
        return Err(io::Error::other("the two grammars cannot both be standard input"));
    }
    let both = [
        load_with_doubts(&arguments.first, arguments.goal.overrides())?,
        load_with_doubts(&arguments.second, arguments.goal.overrides())?,
    ];
    let Some(outcome) = diff::compare(both.each_ref(), &arguments.comparing.token, arguments.comparing.grouping, out)?
    else {
        return Ok(diff::faulty(both.each_ref()).map(reject).fold(Status::Rejected, Status::max));
    };
    out.flush()?;
    task::suggest_pairs(outcome.unpaired.iter());
    Ok(if outcome.differs() { Status::Rejected } else { Status::Fine })
}
