//! Takes the bytes of a zip archive, and gives its entries one at a time, in memory. An archive in it is opened too.
//!
//! No size that the archive states is trusted: the limits count the bytes that come out.

use std::io::{Cursor, Read};

use crate::generator::limits::FILE_BYTES;
use crate::workbench::limits::{ARCHIVE_BYTES, ARCHIVE_ENTRIES};

pub enum Content {
    Folder,
    /// Its name says that it is no grammar.
    Unread,
    Bytes(Vec<u8>),
    /// Why it cannot be read.
    Fault(String),
}

pub fn is_archive(name: &str) -> bool {
    name.to_lowercase().ends_with(".zip")
}

pub fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX"
}

/// For a name in an unknown code page. In those of East Asia, a backslash may be the second byte of a character.
fn with_slashes(name: &str) -> String {
    let (mut is_second_byte, has_slashes) = (false, name.contains('/'));
    let mended = |c: char| {
        let is_separator = c == '\\' && !is_second_byte && !has_slashes;
        is_second_byte = !is_second_byte && !c.is_ascii();
        if is_separator { '/' } else { c }
    };
    name.chars().map(mended).collect()
}

/// Shows `visit` each entry that is not hidden, by its path. Only those are unpacked that are `wanted`.
pub fn read(bytes: &[u8], wanted: &dyn Fn(&str) -> bool, visit: &mut dyn FnMut(String, Content)) -> Result<(), String> {
    let mut reader = Reader { wanted, visit, entries: 0, bytes: 0 };
    reader.archive(bytes, "").and_then(|outcome| outcome)
}

struct Reader<'a> {
    wanted: &'a dyn Fn(&str) -> bool,
    visit: &'a mut dyn FnMut(String, Content),
    entries: usize,
    bytes: usize,
}

impl Reader<'_> {
    /// The outer error is a limit, which ends all reading. The inner one concerns this archive alone.
    fn archive(&mut self, bytes: &[u8], prefix: &str) -> Result<Result<(), String>, String> {
        let mut archive = match zip::ZipArchive::new(Cursor::new(bytes)) {
            Ok(archive) => archive,
            Err(error) => return Ok(Err(format!("it is damaged, or no zip archive: {error}"))),
        };
        self.entries += archive.len();
        if self.entries > ARCHIVE_ENTRIES {
            return Err(format!("it has more than the limit of {ARCHIVE_ENTRIES} entries"));
        }
        for index in 0..archive.len() {
            // Many tools write UTF-8 and do not say so.
            let name = archive.by_index_raw(index).map(|entry| match str::from_utf8(entry.name_raw()) {
                Ok(name) => name.replace('\\', "/"),
                Err(_) => with_slashes(entry.name()),
            });
            let name = name.unwrap_or_else(|_| format!("entry {}", index + 1));
            let parts = Vec::from_iter(name.split('/').filter(|part| !["", ".", ".."].contains(part)));
            if parts.is_empty() || parts.iter().any(|part| is_hidden(part)) {
                continue;
            }
            let (path, is_inner) = (format!("{prefix}{}", parts.join("/")), is_archive(&name) && prefix.is_empty());
            let content = match () {
                _ if name.ends_with('/') => Content::Folder,
                _ if !is_inner && !(self.wanted)(&path) => Content::Unread,
                _ => self.unpack(&mut archive, index, if is_inner { ARCHIVE_BYTES / 4 } else { FILE_BYTES })?,
            };
            match content {
                Content::Bytes(inner) if is_inner => match self.archive(&inner, &format!("{path}/"))? {
                    Ok(()) => (self.visit)(path, Content::Folder),
                    Err(fault) => (self.visit)(path, Content::Fault(fault)),
                },
                content => (self.visit)(path, content),
            }
        }
        Ok(Ok(()))
    }

    fn unpack(
        &mut self,
        archive: &mut zip::ZipArchive<Cursor<&[u8]>>,
        index: usize,
        most: usize,
    ) -> Result<Content, String> {
        let mut bytes = Vec::new();
        let entry = archive.by_index(index).map_err(|error| error.to_string());
        let outcome = entry
            .and_then(|entry| entry.take(most as u64 + 1).read_to_end(&mut bytes).map_err(|error| error.to_string()));
        self.bytes += bytes.len();
        match outcome {
            _ if self.bytes > ARCHIVE_BYTES => {
                Err(format!("it unpacks to more than the limit of {} MiB", ARCHIVE_BYTES >> 20))
            }
            Ok(length) if length > most => {
                Ok(Content::Fault(format!("it is larger than the limit of {} MiB", most >> 20)))
            }
            Ok(_) => Ok(Content::Bytes(bytes)),
            Err(error) => Ok(Content::Fault(error)),
        }
    }
}
