//! Takes the names of the files that a class has handed in, and says whose each is, and which are the answers.

use std::collections::HashMap;

use cocor_runtime::internal::{count, list, quote};
use indexmap::{IndexMap, IndexSet};

use super::kinds::{Filter, Kind};
use super::layout::{self, Choice, Entry, Layout};
use super::platforms::{Attempt, without_copy_number};
use crate::workbench::wording::first_names;

/// The most files that are named where none is the answer.
const MOST_NAMED: usize = 3;

/// The pages in which Canvas and Moodle export what was typed into them.
const TYPED: [&str; 3] = ["text.html", "link.html", "onlinetext.html"];

pub struct Class {
    pub students: Vec<Student>,
    /// How it was taken, in a line.
    pub layout: String,
    /// What a mark may rest on.
    pub doubts: Vec<String>,
}

pub struct Student {
    pub name: String,
    /// The path of their folder, or of their first loose file.
    pub home: String,
    /// All that they have handed in.
    pub files: Vec<File>,
    /// Each with whether a later attempt replaces it; or why there is none.
    pub answers: Result<Vec<(usize, bool)>, String>,
}

#[derive(Clone)]
pub struct File {
    pub index: usize,
    /// Its path as the student had it.
    pub own_path: String,
    pub attempt: Attempt,
    pub upload: Option<u64>,
}

impl File {
    /// One that no platform has named.
    pub fn plain(index: usize, path: &str) -> File {
        File { index, own_path: path.into(), attempt: Attempt::default(), upload: None }
    }
}

/// `all` are paths with `/`. A loose file makes a student of its own if its kind is at most `least`.
pub fn students(all: &[(&str, Kind)], choice: Choice, least: Kind, filter: Option<&Filter>) -> Class {
    let (layout, entries) = layout::settle(all, choice);
    let platform = if let Layout::Named(platform) = layout { Some(platform) } else { None };
    // By the folder around them, unless a platform has named them, and by their name.
    let mut owned: IndexMap<(&str, String), (&Entry, Vec<File>)> = IndexMap::new();
    for entry in &entries {
        let label = platform.and_then(|platform| platform.read(entry.name()));
        let (around, name) = (entry.path.rsplit_once('/').map_or("", |(around, _)| around), entry.name());
        let has_ending = |(_, ending): &(&str, &str)| {
            layout != Layout::Files && (!entry.is_folder || ending.eq_ignore_ascii_case("zip"))
        };
        let key = match &label {
            Some(label) => ("", label.student.clone()),
            None if layout == Layout::One => ("", "submission".into()),
            None if entry.is_folder || entry.kind <= least => {
                (around, name.rsplit_once('.').filter(has_ending).map_or(name, |(stem, _)| stem).into())
            }
            None => continue,
        };
        let file = |&index: &usize| {
            let inside = all[index].0[entry.path.len()..].trim_start_matches('/');
            let own_path = if entry.is_folder { inside } else { label.as_ref().map_or(name, |label| label.own_name) };
            let (attempt, upload) =
                label.as_ref().map(|label| (label.attempt.clone(), label.upload)).unwrap_or_default();
            File { index, own_path: own_path.into(), attempt, upload }
        };
        owned.entry(key).or_insert((entry, Vec::new())).1.extend(entry.files.iter().map(file));
    }

    let mut namesakes: HashMap<String, usize> = HashMap::new();
    owned.keys().for_each(|(_, name)| *namesakes.entry(name.clone()).or_default() += 1);
    let around = IndexSet::from_iter(owned.values().filter_map(|(entry, _)| Some(entry.path.rsplit_once('/')?.0)));
    let mut class = Class { students: Vec::new(), layout: in_words(layout, &around, owned.len()), doubts: Vec::new() };
    for ((around, name), (entry, files)) in owned {
        let name = if namesakes[&name] > 1 && !around.is_empty() { format!("{around}/{name}") } else { name };
        let answers = answers(&files, all, filter)
            .map(|answers| latest_first(&answers, &files, filter, &name, &mut class.doubts));
        class.students.push(Student { name, home: entry.path.into(), files, answers });
    }
    class
}

fn in_words(layout: Layout, around: &IndexSet<&str>, students: usize) -> String {
    let how = match layout {
        Layout::Named(platform) => format!("named as {platform:?} does"),
        Layout::Folders => "each with a folder or a file".into(),
        Layout::Files => "each with a file".into(),
        Layout::One => "with all of it".into(),
    };
    let folders = first_names(around.iter().map(|folder| quote(folder)), MOST_NAMED);
    let inside = if folders.is_empty() { String::new() } else { format!(", in {}", list(&folders, "and")) };
    format!("{}, {how}{inside}", count(students, "student"))
}

/// Those of all attempts.
fn answers<'a>(files: &'a [File], all: &[(&str, Kind)], filter: Option<&Filter>) -> Result<Vec<&'a File>, String> {
    // Blackboard's receipt has lines such as `Name: …`, which look like rules.
    let kind =
        |file: &File| if file.own_path.is_empty() { all[file.index].1.max(Kind::Other) } else { all[file.index].1 };
    let is_named =
        |file: &File| kind(file) == Kind::Grammar && Kind::by_name(all[file.index].0, filter) == Some(Kind::Grammar);
    let is_answer = |file: &&File| {
        kind(file) == Kind::Grammar
            || kind(file) == Kind::Page && !files.iter().any(|other| other.attempt == file.attempt && is_named(other))
    };
    let answers = Vec::from_iter(files.iter().filter(is_answer));
    if !answers.is_empty() {
        return Ok(answers);
    }
    let mut others = Vec::from_iter(files.iter().filter(|file| kind(file) != Kind::Folder));
    others.sort_by_key(|file| kind(file));
    let names = |files: &[&File], conjunction| {
        let name = |file: &&File| all[file.index].0.rsplit('/').next().unwrap_or_default().to_owned();
        list(&first_names(files.iter().map(name), MOST_NAMED), conjunction)
    };
    let starters = Vec::from_iter(others.iter().copied().filter(|file| kind(file) == Kind::Starter));
    let typed = Vec::from_iter(others.iter().copied().filter(|file| TYPED.contains(&&*file.own_path)));
    Err(match filter {
        _ if others.is_empty() => "nothing was handed in".into(),
        _ if !typed.is_empty() => format!("the answer was typed, and is not read: see {}", names(&typed, "and")),
        _ if starters.len() == others.len() => format!("only what was handed out is in {}", names(&starters, "and")),
        _ if !starters.is_empty() => {
            format!("no grammar but the one handed out was recognised in {}", names(&others, "or"))
        }
        Some(filter) => format!("no text file matches {}, among {}", quote(filter.pattern()), names(&others, "and")),
        None => format!("no grammar was recognised in {}", names(&others, "or")),
    })
}

/// Marks the answers that a later one replaces. An attempt without a grammar replaces none.
fn latest_first(
    answers: &[&File],
    files: &[File],
    filter: Option<&Filter>,
    student: &str,
    doubts: &mut Vec<String>,
) -> Vec<(usize, bool)> {
    let latest = answers.iter().map(|answer| &answer.attempt).max();
    let is_ordered = answers.iter().all(|answer| !answer.attempt.time.is_empty());
    if !is_ordered && answers.iter().any(|answer| Some(&answer.attempt) != latest) {
        doubts.push(format!(
            "the dates of the attempts of {} cannot be read, so none is marked as superseded",
            quote(student)
        ));
    } else if is_ordered && files.iter().any(|file| Some(&file.attempt) > latest) {
        doubts.push(format!("the last attempt of {} has no grammar, so an earlier one counts", quote(student)));
    }
    let is_uploaded_again = |answer: &File| {
        let name = without_copy_number(&answer.own_path);
        // `Part-1.atg` and `Part-2.atg` are two answers, unless something is called `Part.atg`.
        let is_a_name =
            filter.is_some_and(|filter| filter.matches(&name)) || answers.iter().any(|other| other.own_path == name);
        is_a_name
            && answers.iter().any(|other| other.upload > answer.upload && without_copy_number(&other.own_path) == name)
    };
    let is_superseded = |answer: &File| is_ordered && Some(&answer.attempt) != latest || is_uploaded_again(answer);
    let mut marked = Vec::from_iter(answers.iter().map(|answer| (answer.index, is_superseded(answer))));
    marked.sort_by_key(|&(_, is_superseded)| is_superseded);
    marked
}
