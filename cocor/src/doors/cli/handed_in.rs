//! The files that a class has handed in, and what an answer among them may include: only its student's own.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use cocor_runtime::Source;

use super::folder;
use crate::generator::build::Disk;
use crate::generator::read::include::{self, Files};
use crate::workbench::marking::kinds::Kind;
use crate::workbench::marking::platforms::{Platform, without_copy_number};
use crate::workbench::marking::students::{File, Student};

pub enum Text {
    File(PathBuf),
    /// It is read already, with all that it may include.
    InMemory(Source),
    /// Why there is none.
    Missing(String),
}

pub struct Found {
    /// Within the folder or the archive, with `/`.
    pub path: String,
    pub kind: Kind,
    pub text: Text,
}

/// How messages name the file at `path` in the folder or the archive `root`.
pub fn name(root: &Path, path: &str) -> String {
    folder::tidy(root.join(path)).to_string_lossy().into_owned()
}

/// Gives each answer the files that it includes, and takes those off the answers. They become of the kind `Included`.
/// Unless the layout `is_given`, this may show that all of them are one student's.
pub fn include_own_files(root: &Path, found: &mut [Found], class: &mut [Student], is_given: bool) {
    let mut all = Vec::new();
    if let Some((name, gathered)) = (!is_given).then(|| lone_student(root, found, class)).flatten() {
        class.iter_mut().for_each(|student| student.name = name.clone());
        all.push(gathered);
    } else {
        for student in class.iter() {
            let answers = all_answers(std::slice::from_ref(student));
            all.push(OwnFiles::new(root, &student.home, found, student.files.clone()).gather(&answers));
        }
    }
    for Gathered { sources, only_included } in all {
        sources.into_iter().for_each(|(index, source)| found[index].text = Text::InMemory(source));
        only_included.into_iter().for_each(|index| found[index].kind = Kind::Included);
    }
    for answers in class.iter_mut().filter_map(|student| student.answers.as_mut().ok()) {
        answers.retain(|&(index, _)| found[index].kind != Kind::Included);
    }
}

fn all_answers(class: &[Student]) -> Vec<usize> {
    class.iter().flat_map(|student| student.answers.iter().flatten().map(|&(index, _)| index)).collect()
}

/// As if all files were those of one student, whose folder is `home`.
fn gather_as_one(root: &Path, home: &str, found: &[Found], class: &[Student]) -> Gathered {
    let files = found.iter().enumerate().map(|(index, file)| File::plain(index, &file.path));
    OwnFiles::new(root, home, found, files.collect()).gather(&all_answers(class))
}

/// A folder that is alone in a class has been taken to be around all students. It is a student's own after all, if one
/// grammar at its top includes all the others. Gives their name too. In an archive, such a folder is nearly always the class.
fn lone_student(root: &Path, found: &[Found], class: &[Student]) -> Option<(String, Gathered)> {
    let (home, _) = class.first()?.home.rsplit_once('/')?;
    if class.len() < 2 || !root.is_dir() || class.iter().any(|student| student.answers.is_err()) {
        return None;
    }
    let (gathered, mut left) = (gather_as_one(root, home, found, class), all_answers(class));
    left.retain(|index| !gathered.only_included.contains(index));
    let [answer] = left[..] else { return None };
    let (folder, file) = found[answer].path.rsplit_once('/')?;
    let name = home.rsplit('/').next()?;
    (folder == home && !Platform::has_named(file)).then(|| (name.into(), gathered))
}

struct Gathered {
    /// The answers that include anything, by their indices.
    sources: Vec<(usize, Source)>,
    only_included: HashSet<usize>,
}

/// The files of one student. No other file is opened, so a message cannot tell what else there is.
struct OwnFiles<'a> {
    root: &'a Path,
    /// The student's folder on the disk, without links. There is none for loose files.
    home: Option<PathBuf>,
    /// By name.
    files: HashMap<String, (File, &'a Found)>,
    found: &'a [Found],
}

impl<'a> OwnFiles<'a> {
    fn new(root: &'a Path, home: &str, found: &'a [Found], own: Vec<File>) -> Self {
        let own = own.into_iter().map(|own| (&found[own.index], own)).filter(|(file, _)| file.kind != Kind::Folder);
        let files = own.map(|(file, own)| (name(root, &file.path), (own, file))).collect();
        OwnFiles { root, home: root.join(home).canonicalize().ok().filter(|home| home.is_dir()), files, found }
    }

    fn gather(&self, answers: &[usize]) -> Gathered {
        let (mut sources, mut included) = (Vec::new(), HashMap::new());
        for &index in answers {
            let Ok(source) = self.text(&self.found[index]) else { continue };
            let source = include::gather(source, self);
            let Some(links) = source.included().map(|included| &included.links) else { continue };
            // A file that is asked for counts, also if it has been refused.
            let includers = Vec::from_iter(source.files().map(|(_, file)| file.name()));
            let names = links.keys().map(|(includer, path)| self.name(includers[*includer], path));
            included.insert(index, Vec::from_iter(names.filter_map(|name| Some(self.files.get(&name)?.0.index))));
            sources.push((index, source));
        }
        // Answers that include each other in a circle all stay, and show their error.
        let includes = |one: usize, other: usize| included.get(&one).is_some_and(|own| own.contains(&other));
        let pairs = included.iter().flat_map(|(&answer, files)| files.iter().map(move |&file| (answer, file)));
        let mut only_included: HashSet<usize> =
            pairs.filter(|&(answer, file)| !includes(file, answer)).map(|(_, file)| file).collect();
        // A limit can hide a long circle.
        if answers.iter().all(|answer| only_included.contains(answer)) {
            only_included.clear();
        }
        Gathered { sources, only_included }
    }

    fn text(&self, file: &Found) -> Result<Source, String> {
        match &file.text {
            Text::File(path) => Ok(Source::decode(name(self.root, &file.path), Disk::bytes(path)?)),
            Text::InMemory(source) => Ok(source.clone()),
            Text::Missing(reason) if reason.is_empty() => Err("it is not a grammar".into()),
            Text::Missing(reason) => Err(reason.clone()),
        }
    }

    fn leads_outside(&self, path: &Path) -> bool {
        match &self.home {
            Some(home) => !path.canonicalize().is_ok_and(|real| real.starts_with(home)),
            None => path.is_symlink(),
        }
    }
}

impl Files for OwnFiles<'_> {
    fn name(&self, includer: &str, path: &str) -> String {
        let Some((own, includer)) = self.files.get(includer) else { return path.into() };
        let beside = |includer: &str| Disk::beside(Path::new(includer), path).to_string_lossy().replace('\\', "/");
        let exact = name(self.root, &beside(&includer.path));
        if self.files.contains_key(&exact) {
            return exact;
        }
        // A platform has renamed it, or letter case did not count on the student's machine. The last upload so far is meant.
        let wanted = beside(&own.own_path).to_lowercase();
        let is_meant = |file: &File| {
            let path = file.own_path.to_lowercase();
            file.attempt <= own.attempt
                && (path == wanted || file.upload.is_some() && without_copy_number(&path) == wanted)
        };
        let meant = self.files.iter().filter(|(_, (file, _))| is_meant(file));
        meant
            .max_by_key(|(name, (file, _))| (&file.attempt, file.upload, *name))
            .map_or(exact, |(name, _)| name.clone())
    }

    fn identity(&self, name: &str) -> String {
        match self.files.get(name) {
            Some((_, Found { text: Text::File(path), .. })) if !self.leads_outside(path) => Disk.identity(name),
            _ => name.into(),
        }
    }

    fn read(&self, name: &str) -> Result<Source, String> {
        match self.files.get(name) {
            None => Err("it is not among this student's own files".into()),
            Some((_, Found { text: Text::File(path), .. })) if self.leads_outside(path) => {
                Err("it is a link that leads out of this student's own files".into())
            }
            Some((_, file)) => self.text(file),
        }
    }
}
