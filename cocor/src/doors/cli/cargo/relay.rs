//! Passes a child's output on, line by line, so that a line can be changed on its way.
//!
//! If cocor's two streams lead to one place, the child's share one channel, which keeps their order.

use std::io::{self, IsTerminal, Read, Write};
use std::process::Stdio;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::Duration;

use crate::doors::cli::is_output_closed;

/// A line without its end is passed on after so long, since it may be a prompt.
const PATIENCE: Duration = Duration::from_millis(10);

/// Or once it has so many bytes.
const LONGEST_LINE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Output,
    Error,
}

pub type Reader = Box<dyn Read + Send>;

/// Whether standard output and standard error lead to one place.
pub fn are_joined() -> bool {
    #[cfg(unix)]
    if let (Ok(output), Ok(error)) = (rustix::fs::fstat(io::stdout()), rustix::fs::fstat(io::stderr())) {
        return (output.st_dev, output.st_ino) == (error.st_dev, error.st_ino);
    }
    io::stdout().is_terminal() && io::stderr().is_terminal()
}

/// A way to read what a program writes to the two others. It is a terminal for that program if standard error is one.
pub fn channel() -> io::Result<(Reader, [Stdio; 2])> {
    #[cfg(unix)]
    if io::stderr().is_terminal() {
        let (reader, writer) = terminal()?;
        return Ok((Box::new(reader), [writer.try_clone()?.into(), writer.into()]));
    }
    let (reader, writer) = io::pipe()?;
    Ok((Box::new(reader), [writer.try_clone()?.into(), writer.into()]))
}

/// The two ends of a terminal that has the size of the real one, and changes no byte.
#[cfg(unix)]
fn terminal() -> io::Result<(std::fs::File, std::fs::File)> {
    use rustix::fs::{Mode, OFlags};
    use rustix::{pty, termios};
    let reader = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&reader, rustix::io::FdFlags::CLOEXEC)?;
    pty::grantpt(&reader)?;
    pty::unlockpt(&reader)?;
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let writer = rustix::fs::open(pty::ptsname(&reader, Vec::new())?, flags, Mode::empty())?;
    let mut settings = termios::tcgetattr(&writer)?;
    settings.make_raw();
    termios::tcsetattr(&writer, termios::OptionalActions::Now, &settings)?;
    termios::tcsetwinsize(&writer, termios::tcgetwinsize(io::stderr())?)?;
    Ok((reader.into(), writer.into()))
}

/// Sends what it reads, until the child is done or nobody reads cocor's own output. The child then finds its output closed.
fn read_all(stream: Stream, mut reader: Reader, sender: &SyncSender<(Stream, Vec<u8>)>) {
    let mut buffer = vec![0; LONGEST_LINE];
    loop {
        match reader.read(&mut buffer) {
            Ok(count @ 1..) if sender.send((stream, buffer[..count].to_vec())).is_ok() => {}
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            // A terminal ends with an error.
            _ => return,
        }
        if stream == Stream::Output && is_output_closed() {
            return;
        }
    }
}

/// What becomes of the lines.
pub trait Filter {
    /// Appends to `passed` what stands for `line`, and may send that to another stream.
    fn pass(&mut self, stream: Stream, line: &[u8], passed: &mut Passed) -> io::Result<()>;

    /// Whether the start of a line must wait for its end.
    fn needs_whole(&self) -> bool {
        false
    }
}

/// Gathers lines for one stream, so that they are written at once.
pub struct Passed<'a> {
    out: &'a mut dyn Write,
    stream: Stream,
    bytes: Vec<u8>,
}

impl Passed<'_> {
    pub fn write(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        if stream != self.stream {
            self.flush()?;
        }
        self.stream = stream;
        self.bytes.extend(bytes);
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let bytes = std::mem::take(&mut self.bytes);
        match self.stream {
            Stream::Output => self.out.write_all(&bytes).and_then(|()| self.out.flush()),
            Stream::Error => io::stderr().write_all(&bytes),
        }
    }
}

/// Runs until all `readers` are at their ends.
pub fn relay(readers: Vec<(Stream, Reader)>, filter: &mut impl Filter, out: &mut impl Write) -> io::Result<()> {
    let (sender, receiver) = mpsc::sync_channel(1);
    for (stream, reader) in readers {
        let sender = sender.clone();
        std::thread::spawn(move || read_all(stream, reader, &sender));
    }
    drop(sender);
    let mut passed = Passed { out, stream: Stream::Output, bytes: Vec::new() };
    let mut begun = [(Stream::Output, Vec::new()), (Stream::Error, Vec::new())];
    loop {
        let is_waiting = begun.iter().any(|(_, start)| !start.is_empty());
        let next = receiver.recv_timeout(if is_waiting { PATIENCE } else { Duration::MAX });
        if let Ok((stream, bytes)) = &next {
            let line = &mut begun[*stream as usize].1;
            for part in bytes.split_inclusive(|&byte| byte == b'\n') {
                line.extend(part);
                if part.ends_with(b"\n") {
                    filter.pass(*stream, &std::mem::take(line), &mut passed)?;
                }
            }
        }
        let has_ended = next == Err(RecvTimeoutError::Disconnected);
        for (stream, start) in begun.iter_mut().filter(|(_, start)| !start.is_empty()) {
            if has_ended || (next.is_err() || start.len() >= LONGEST_LINE) && !filter.needs_whole() {
                filter.pass(*stream, &std::mem::take(start), &mut passed)?;
            }
        }
        passed.flush()?;
        if has_ended {
            return Ok(());
        }
    }
}
