//! Tells from its name, or else from its content, whether a file that was handed in is a grammar.

use cocor_runtime::Source;

use super::platforms::{Platform, without_copy_number};
use crate::workbench::notation;

/// A file with one of these endings is meant as a grammar, whatever is in it.
const GRAMMARS: [&str; 9] = ["atg", "cocol", "bnf", "ebnf", "ibnf", "ll1", "grammar", "y", "yy"];

/// A file with one of these is none, though it may quote one.
const OTHERS: [&str; 26] = [
    "bak", "c", "class", "cpp", "cs", "csv", "db", "frame", "h", "htm", "html", "ini", "java", "js", "json", "lnk",
    "old", "pas", "pav", "py", "rs", "sh", "toml", "xml", "yaml", "yml",
];

/// A file with one of these may be an answer that cocor cannot read.
const DOCUMENTS: [&str; 16] = [
    "7z", "doc", "docx", "gz", "heic", "jpeg", "jpg", "odt", "pages", "pdf", "png", "pptx", "rar", "tar", "xlsx", "zip",
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Grammar,
    /// Markdown with a grammar in it, which counts unless the name of another file says that it is the answer.
    Page,
    /// It has the grammar that the teacher has handed out.
    Starter,
    Document,
    /// No grammar was recognised in it, and its name does not tell.
    Unknown,
    Other,
    /// An answer includes it.
    Included,
    Folder,
}

/// Says which file is the answer.
pub struct Filter(glob::Pattern);

impl Filter {
    pub fn new(pattern: &str) -> Result<Filter, String> {
        glob::Pattern::new(pattern).map(Filter).map_err(|error| error.msg.into())
    }

    pub fn pattern(&self) -> &str {
        self.0.as_str()
    }

    /// It may leave out the folders, and what a platform has put before or after the name.
    pub fn matches(&self, path: &str) -> bool {
        let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
        let name = path.rsplit('/').next().unwrap_or(path);
        let is_cut =
            |&(at, sign): &(usize, &str)| sign == "/" || at + name.len() > path.len() && Platform::has_named(name);
        let starts = Vec::from_iter(path.match_indices(['/', '_', ' ']).filter(is_cut).map(|(at, _)| at + 1));
        let fits = |path: &str| {
            [0].iter().chain(&starts).filter_map(|&at| path.get(at..)).any(|end| self.0.matches_with(end, options))
        };
        fits(path) || path.split('/').any(Platform::has_named) && fits(&without_copy_number(path))
    }
}

impl Kind {
    /// `None` if the content must tell.
    pub fn by_name(path: &str, filter: Option<&Filter>) -> Option<Kind> {
        let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
        let ends_in = |endings: &[&str]| name.rsplit_once('.').is_some_and(|(_, ending)| endings.contains(&ending));
        match filter.map(|filter| filter.matches(path)) {
            _ if ends_in(&DOCUMENTS) => Some(Kind::Document),
            Some(true) => Some(Kind::Grammar),
            _ if ends_in(&OTHERS) || name.ends_with('~') || name == "listing.txt" || name == "makefile" => {
                Some(Kind::Other)
            }
            Some(false) => Some(Kind::Unknown),
            None => ends_in(&GRAMMARS).then_some(Kind::Grammar),
        }
    }

    pub fn by_content(source: &Source) -> Kind {
        let text = source.text();
        let is_cocol = text.contains("PRODUCTIONS") && (text.contains("COMPILER") || text.contains('='));
        let is_grammar = !text.contains('\0') && (is_cocol || notation::is_recognised(source));
        match (source.name().to_lowercase().ends_with(".md"), is_grammar) {
            (true, true) => Kind::Page,
            (true, false) => Kind::Other,
            (false, true) => Kind::Grammar,
            (false, false) => Kind::Unknown,
        }
    }
}
