//! Takes the paths of all that a class has handed in, and settles once how they are arranged.
//!
//! Where a folder could be a student's or hold several students, it is taken to hold several. Two rows for one student are
//! seen and mended. One row for two shows each the other's work.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::kinds::Kind;
use super::platforms::Platform;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Named(Platform),
    /// Each folder is a student's, and so is each loose file.
    Folders,
    /// Each file is, wherever it lies.
    Files,
    /// All is one student's.
    One,
}

/// What flags say in the place of the guess.
#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub layout: Option<Layout>,
    /// How many folders lie around each student's own.
    pub depth: Option<usize>,
}

/// A file or a folder, with all that is in it.
pub struct Entry<'a> {
    pub path: &'a str,
    pub is_folder: bool,
    /// Indices into the paths of the class.
    pub files: Vec<usize>,
    /// The likeliest of them to be an answer.
    pub kind: Kind,
}

impl<'a> Entry<'a> {
    pub fn name(&self) -> &'a str {
        self.path.rsplit('/').next().unwrap_or(self.path)
    }

    fn has_grammar(&self) -> bool {
        self.kind <= Kind::Starter
    }

    fn may_be_an_answer(&self) -> bool {
        self.kind <= Kind::Document
    }

    fn children(&self, all: &[(&'a str, Kind)]) -> Vec<Entry<'a>> {
        let start = if self.path.is_empty() { 0 } else { self.path.len() + 1 };
        let mut children: IndexMap<&str, Entry> = IndexMap::new();
        for &index in self.files.iter().filter(|&&index| all[index].0.len() > start) {
            let (whole, kind) = all[index];
            let path = &whole[..whole[start..].find('/').map_or(whole.len(), |end| start + end)];
            let child = children.entry(path).or_insert(Entry { path, is_folder: false, files: Vec::new(), kind });
            (child.is_folder, child.kind) =
                (child.is_folder || kind == Kind::Folder || path != whole, child.kind.min(kind));
            child.files.push(index);
        }
        children.into_values().collect()
    }
}

/// The layout, and the entries that may be students' in it.
pub fn settle<'a>(all: &[(&'a str, Kind)], choice: Choice) -> (Layout, Vec<Entry<'a>>) {
    let root = Entry { path: "", is_folder: true, files: Vec::from_iter(0..all.len()), kind: Kind::Grammar };
    if choice.layout == Some(Layout::One) {
        return (Layout::One, vec![root]);
    }
    let mut entries = root.children(all);
    for depth in 0.. {
        let opened = match choice.depth {
            _ if choice.layout == Some(Layout::Files) => entries.iter().map(|entry| entry.is_folder).collect(),
            Some(wanted) => entries.iter().map(|entry| entry.is_folder && depth < wanted).collect(),
            None => around_students(&entries, all),
        };
        if !opened.contains(&true) {
            break;
        }
        let open = |(entry, is_opened): (Entry<'a>, bool)| if is_opened { entry.children(all) } else { vec![entry] };
        entries = entries.into_iter().zip(opened).flat_map(open).collect();
    }
    (choice.layout.or_else(|| platform_of(&entries).map(Layout::Named)).unwrap_or(Layout::Folders), entries)
}

/// The one that has named at least half of `entries`.
fn platform_of(entries: &[Entry]) -> Option<Platform> {
    let counted = entries.iter().filter(|entry| entry.is_folder || entry.may_be_an_answer()).count();
    let fits = |platform: &Platform| {
        let labels = Vec::from_iter(entries.iter().filter_map(|entry| platform.read(entry.name())));
        let students = HashSet::<_>::from_iter(labels.iter().map(|label| &label.student)).len();
        let mut uploads = HashSet::new();
        // `lab_3_1001_G.atg` and `lab_3_1002_G.atg` look like Canvas's too, and `lab_3_2026_ann.atg` does.
        let is_doubtful = *platform == Platform::Canvas
            && (students == 1 && labels.len() > 1
                || !labels.iter().filter_map(|label| label.upload).all(|upload| uploads.insert(upload)));
        !labels.is_empty() && 2 * labels.len() >= counted && !is_doubtful
    };
    Platform::ALL.into_iter().find(fits)
}

/// For each of `entries`, whether it is a folder with students in it.
fn around_students(entries: &[Entry], all: &[(&str, Kind)]) -> Vec<bool> {
    if platform_of(entries).is_some() {
        return vec![false; entries.len()];
    }
    let inside = Vec::from_iter(entries.iter().map(|entry| entry.children(all)));
    let folders = Vec::from_iter((0..entries.len()).filter(|&index| entries[index].is_folder));
    let filled = Vec::from_iter(folders.iter().copied().filter(|&index| entries[index].has_grammar()));
    let inner_folders = |index: usize| inside[index].iter().filter(|child| child.is_folder && child.has_grammar());
    let has_loose_grammar = |entries: &[Entry]| entries.iter().any(|entry| !entry.is_folder && entry.has_grammar());

    // The folders of students' exercises have mostly the same names for each, and those of a course's groups do not.
    let mut uses: HashMap<&str, usize> = HashMap::new();
    filled.iter().flat_map(|&index| inner_folders(index)).for_each(|child| *uses.entry(child.name()).or_default() += 1);
    let is_group = |index: usize| {
        let (all, shared) = (inner_folders(index).count(), inner_folders(index).filter(|child| uses[child.name()] > 1));
        all > 1 && 2 * shared.count() <= all && !has_loose_grammar(&inside[index])
    };
    let is_around = |index: usize| {
        let is_alone = folders == [index] && entries.iter().all(|entry| entry.is_folder || !entry.may_be_an_answer());
        let holds_several = inside[index].iter().filter(|child| child.has_grammar()).count() > 1;
        let is_class =
            folders == [index] && (holds_several && !has_loose_grammar(entries) || inner_folders(index).count() > 1);
        is_alone || is_class || is_group(index) || platform_of(&inside[index]).is_some() && inside[index].len() > 1
    };
    (0..entries.len()).map(|index| entries[index].is_folder && is_around(index)).collect()
}
