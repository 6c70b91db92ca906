//! The files on the disk, for a grammar to include.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use cocor_runtime::Source;

use crate::generator::limits;
use crate::generator::read::include::{self, Files};

/// Its names are paths.
pub struct Disk;

impl Disk {
    /// A grammar and all that it includes. Only a failure to read the grammar itself is an error here.
    pub fn load(path: &Path) -> io::Result<Source> {
        Ok(include::gather(Source::read(path)?, &Disk))
    }

    /// Reads only a plain file, since a pipe or a device may never end, and no more of it than shows it to be too large.
    pub fn bytes(path: &Path) -> Result<Vec<u8>, String> {
        let reason = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => "there is no such file".to_owned(),
            _ => error.to_string(),
        };
        match path.metadata().map_err(reason)? {
            found if found.is_dir() => return Err("it is a folder".into()),
            found if !found.is_file() => return Err("it is not a plain file".into()),
            _ => {}
        }
        // Decoding leaves at least one byte of four: those of a CR LF in UTF-16.
        let (most, mut bytes) = (4 * (limits::FILE_BYTES as u64 + 2), Vec::new());
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)).map_err(reason)?;
        Ok(bytes)
    }

    /// Where `path` leads from the folder of `includer`, going by the names alone.
    pub fn beside(includer: &Path, path: &str) -> PathBuf {
        let mut joined = PathBuf::new();
        for part in includer.with_file_name("").join(path).components() {
            match (part, joined.components().next_back()) {
                (Component::CurDir, _) => {}
                (Component::ParentDir, Some(Component::Normal(_))) => _ = joined.pop(),
                _ => joined.push(part),
            }
        }
        joined
    }

    /// The same, but `link/..` stays where it does not lead back.
    pub fn path(includer: &Path, path: &str) -> PathBuf {
        let (short, long) = (Disk::beside(includer, path), includer.with_file_name("").join(path));
        if short.canonicalize().ok() == long.canonicalize().ok() { short } else { long }
    }
}

impl Files for Disk {
    fn name(&self, includer: &str, path: &str) -> String {
        Disk::path(Path::new(includer), path).to_string_lossy().into()
    }

    fn identity(&self, name: &str) -> String {
        Path::new(name).canonicalize().map_or(name.into(), |path| path.to_string_lossy().into())
    }

    fn read(&self, name: &str) -> Result<Source, String> {
        Ok(Source::decode(name, Disk::bytes(Path::new(name))?))
    }
}
