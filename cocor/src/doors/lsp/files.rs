//! The files that an open grammar can include: as the editor has them, saved or not, and else as they are on the disk.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cocor_runtime::Source;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::generator::build::Disk;
use crate::generator::read::include::Files;
use crate::workbench::editing::Document;

/// What a URI cannot have in its path.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// Its names are URIs.
pub struct EditorFiles<'a> {
    open: &'a HashMap<String, Document>,
    /// The URIs of the open documents, since an editor has its own way to spell them.
    by_identity: OnceCell<HashMap<String, &'a str>>,
}

impl<'a> EditorFiles<'a> {
    pub fn new(open: &'a HashMap<String, Document>) -> Self {
        EditorFiles { open, by_identity: OnceCell::new() }
    }
}

impl Files for EditorFiles<'_> {
    fn name(&self, includer: &str, path: &str) -> String {
        let Some(includer) = path_of(includer) else { return path.into() };
        let uri = uri_of(&Disk::path(&includer, path));
        let open = self.by_identity.get_or_init(|| self.open.keys().map(|uri| (self.identity(uri), &**uri)).collect());
        open.get(&self.identity(&uri)).map_or(uri, |&own| own.into())
    }

    fn identity(&self, uri: &str) -> String {
        path_of(uri).map_or(uri.into(), |path| Disk.identity(&path.to_string_lossy()))
    }

    fn read(&self, uri: &str) -> Result<Source, String> {
        match (self.open.get(uri), path_of(uri)) {
            (Some(document), _) => Ok(Source::new(uri, &*document.text)),
            (None, Some(path)) => Ok(Source::decode(uri, Disk::bytes(&path)?)),
            (None, None) => Err("this grammar is not saved in a folder yet".into()),
        }
    }
}

pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = rest
        .strip_prefix("//localhost")
        .or_else(|| rest.strip_prefix("//"))
        .filter(|path| path.starts_with('/'))
        .unwrap_or(rest);
    let path = percent_decode_str(rest).decode_utf8().ok()?;
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    Some(path.strip_prefix('/').filter(|_| has_drive).unwrap_or(&path).into())
}

fn uri_of(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let start = match path.as_bytes() {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{start}{}", utf8_percent_encode(&path, ENCODED))
}
