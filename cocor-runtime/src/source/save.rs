//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::{format, process};

use crate::text::escape;

/// Makes `bytes` the content of the file at `path`, whole or not at all.
///
/// They are written beside it and then moved into its place, so neither a full disk nor a kill leaves half a file.
/// A link is followed, permissions are kept, and a read-only file is refused. An error's message names the file.
pub fn save(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let path = path.as_ref();
    replace(&path.canonicalize().unwrap_or_else(|_| path.into()), bytes.as_ref()).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", escape(&path.to_string_lossy())))
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe must stay what it is, and a folder gives the system's error.
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        _ => {}
    }
    let mut attempt = 0;
    let (temporary, mut file) = loop {
        let temporary = path.with_file_name(format!(".cocor-{}-{attempt}", process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => break (temporary, created?),
        }
    };
    let written = old.map_or(Ok(()), |old| file.set_permissions(old.permissions()));
    let written = written.and_then(|()| file.write_all(bytes)).and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| _ = fs::remove_file(&temporary))
}
