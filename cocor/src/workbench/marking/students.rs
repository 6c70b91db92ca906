//! Takes the names of the files that a class has handed in, and says whose each is, and which are the answers.
//!
//! A student has a folder, or files whose names a learning platform has begun with theirs, or else one file.

use cocor_runtime::Source;
use cocor_runtime::internal::{list, quote};
use indexmap::IndexMap;

use crate::workbench::notation;
use crate::workbench::wording::first_names;

/// A file with one of these endings is meant as a grammar, whatever is in it.
const GRAMMARS: [&str; 9] = ["atg", "cocol", "bnf", "ebnf", "ibnf", "ll1", "grammar", "y", "yy"];

/// A file with one of these is none, though it may quote one.
const OTHERS: [&str; 20] = [
    "bak", "c", "class", "cpp", "cs", "csv", "frame", "h", "html", "java", "js", "json", "old", "pas", "pav", "py",
    "rs", "sh", "toml", "yml",
];

/// A file with one of these may be an answer that cocor cannot read.
const DOCUMENTS: [&str; 16] = [
    "7z", "doc", "docx", "gz", "heic", "jpeg", "jpg", "odt", "pages", "pdf", "png", "pptx", "rar", "tar", "xlsx", "zip",
];

/// The most files that are named where none is the answer.
const MOST_NAMED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Grammar,
    /// Markdown with a grammar in it, which counts unless the name of another file says that it is the answer.
    Page,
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

    /// It may leave out the folders, and what a platform has put before the name.
    fn matches(&self, path: &str) -> bool {
        let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
        let name = path.rsplit('/').next().unwrap_or(path);
        let is_prefixed = platform_name(name).is_some();
        let cuts = path
            .match_indices(['/', '_', ' '])
            .filter(|&(at, sign)| sign == "/" || is_prefixed && at + name.len() > path.len());
        [0].into_iter().chain(cuts.map(|(at, _)| at + 1)).any(|at| self.0.matches_with(&path[at..], options))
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

/// The student in the name of a file or a folder from Moodle, Blackboard, Brightspace or Canvas. Two may have one name, so
/// their number is part of it.
pub fn platform_name(name: &str) -> Option<String> {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    if let Some((before, _)) = name.split_once("_assignsubmission_").or_else(|| name.split_once("_attempt_")) {
        return Some(before.into());
    } else if let [numbers, student, _, ..] = Vec::from_iter(name.split(" - "))[..] {
        return is_number(numbers).then(|| format!("{student}_{}", numbers.split('-').next().unwrap_or(numbers)));
    }
    let parts = Vec::from_iter(name.split('_'));
    let at =
        parts.windows(3).take(3).position(|parts| parts[..2].iter().all(|part| is_number(part) && part.len() > 2))?;
    (at > 0).then(|| format!("{}_{}", parts[0], parts[at]))
}

/// Whether the file at `path` was called `original` by its student. A platform may have put more before its name, and
/// on the student's machine, letter case may not have counted.
pub fn was_handed_in_as(path: &str, original: &str) -> bool {
    fn split(path: &str) -> (&str, &str) {
        path.rsplit_once('/').unwrap_or(("", path))
    }
    let is_prefixed = platform_name(split(path).1).is_some();
    let (path, original) = (path.to_lowercase(), original.to_lowercase());
    let ((folder, name), (original_folder, original_name)) = (split(&path), split(&original));
    let is_prefix = |before: &str| before.is_empty() || is_prefixed && before.ends_with(['_', ' ']);
    folder == original_folder && name.strip_suffix(original_name).is_some_and(is_prefix)
}

pub struct Student {
    pub name: String,
    /// The path of their folder, or of their first loose file.
    pub home: String,
    /// The indices of all that they have handed in.
    pub files: Vec<usize>,
    /// The indices of the answers, or why there is none.
    pub answers: Result<Vec<usize>, String>,
}

/// `files` are paths with `/`. A loose file makes a student of its own if its kind is at most `least`.
pub fn students(files: &[(&str, Kind)], least: Kind, filter: Option<&Filter>) -> Vec<Student> {
    // The folders around the whole class are nobody's.
    let mut depth = 0;
    let part = |path: &'_ str, depth: usize| path.split('/').nth(depth).map(String::from);
    while let Some(first) = files.iter().find_map(|(path, _)| part(path, depth + 1).and(part(path, depth))) {
        let is_within = |&(path, kind): &(&str, Kind)| {
            part(path, depth).is_none_or(|own| {
                own == first && (kind == Kind::Folder || part(path, depth + 1).is_some())
                    || kind == Kind::Other && part(path, depth + 1).is_none()
            })
        };
        if !files.iter().all(is_within) || platform_name(&first).is_some() {
            break;
        }
        depth += 1;
    }
    let mut owned: IndexMap<String, Vec<usize>> = IndexMap::new();
    for (index, &(path, kind)) in files.iter().enumerate() {
        let Some(top) = part(path, depth) else { continue };
        let is_loose = kind != Kind::Folder && part(path, depth + 1).is_none();
        let stem = top
            .rsplit_once('.')
            .filter(|(_, ending)| is_loose || ending.eq_ignore_ascii_case("zip"))
            .map_or(&*top, |(stem, _)| stem);
        let name = platform_name(&top).or((!is_loose || kind <= least).then(|| stem.into()));
        name.into_iter().for_each(|name| owned.entry(name).or_default().push(index));
    }
    let student = |(name, own): (String, Vec<usize>)| {
        let home = Vec::from_iter(files[own[0]].0.split('/').take(depth + 1)).join("/");
        let is_named = own.iter().any(|&index| Kind::by_name(files[index].0, filter) == Some(Kind::Grammar));
        let last = if is_named { Kind::Grammar } else { Kind::Page };
        let answers = Vec::from_iter(own.iter().copied().filter(|&index| files[index].1 <= last));
        if !answers.is_empty() {
            return Student { name, home, files: own, answers: Ok(answers) };
        }
        let mut others =
            Vec::from_iter(own.iter().map(|&index| files[index]).filter(|(_, kind)| *kind != Kind::Folder));
        others.sort_by_key(|&(_, kind)| kind);
        let names =
            first_names(others.iter().map(|(path, _)| path.rsplit('/').next().unwrap_or(path).to_owned()), MOST_NAMED);
        let reason = match filter {
            _ if others.is_empty() => "nothing was handed in".into(),
            Some(filter) => format!("no text file matches {}, among {}", quote(filter.0.as_str()), list(&names, "and")),
            None => format!("no grammar was recognised in {}", list(&names, "or")),
        };
        Student { name, home, files: own, answers: Err(reason) }
    };
    owned.into_iter().map(student).collect()
}
