//! `cocor new` and `cocor vendor`: projects that need no checkout of cocor.

mod templates;

use std::path::Path;
use std::{fs, io};

use cocor_runtime::internal::list;

use super::arguments::{New, Vendor};
use super::files::{self, File};
use super::{Status, say, shown};
use templates::CRATES;

/// A project does without these if its folder has its own.
const OPTIONAL: [&str; 2] = ["README.md", ".gitignore"];

fn inside(folder: &Path, files: Vec<File>) -> Vec<File> {
    files.into_iter().map(|file| File { path: folder.join(file.path), ..file }).collect()
}

/// A link that leads nowhere counts too.
fn is_there(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub fn new(New { folder, parva }: &New) -> io::Result<Status> {
    if is_there(folder) && !folder.is_dir() {
        return Err(io::Error::other(format!("{} is there already, and is no folder", shown(folder))));
    }
    let whole = folder.canonicalize().or_else(|_| std::path::absolute(folder))?;
    let package = templates::package_name(&whole.file_name().unwrap_or_default().to_string_lossy());
    let own = if *parva { templates::parva(&package)? } else { templates::language(&package) };
    let (kept, mut files): (Vec<_>, Vec<_>) = inside(folder, own).into_iter().partition(|file| is_there(&file.path));

    let crates = folder.join(CRATES);
    let needed = kept.iter().map(|file| &file.path).filter(|path| !OPTIONAL.iter().any(|name| path.ends_with(name)));
    if let Some(path) = needed.chain(is_there(&crates).then_some(&crates)).next() {
        let help = "help: choose another folder; `cocor vendor` gives a crate that exists all that it needs";
        return Err(io::Error::other(format!("{} is there already, so nothing was written\n{help}", shown(path))));
    }
    files.extend(inside(&crates, templates::crates()));
    files::write(&files, false)?;

    if !kept.is_empty() {
        say(format_args!("note: kept {}", list(&Vec::from_iter(kept.iter().map(|file| shown(&file.path))), "and")));
    }
    let content = match parva {
        true => "Parva.atg, Assem.atg and the machine in src/pvm".into(),
        false => format!("the grammar {}.atg", templates::goal_name(&package)),
    };
    say(format_args!("wrote a project in {}, with {content}; `cargo test` there builds it", shown(folder)));
    Ok(Status::Fine)
}

pub fn vendor(Vendor { folder, force, quiet }: &Vendor) -> io::Result<Status> {
    let Ok(manifest) = fs::read_to_string(folder.join("Cargo.toml")) else {
        let help = "help: run `cargo init` first, or start a whole project with `cocor new`";
        return Err(io::Error::other(format!("there is no Cargo.toml in {}\n{help}", shown(folder))));
    };
    let crates = folder.strip_prefix(".").unwrap_or(folder).join(CRATES);
    let files = inside(&crates, templates::crates());
    // A checkout of cocor, or a module of the user's, may have that name too.
    let is_ours = fs::read_to_string(crates.join("README.md"))
        .is_ok_and(|text| text.contains("`cocor vendor --force`"))
        && !crates.join("Cargo.toml").exists();
    if is_there(&crates) && !is_ours {
        return Err(io::Error::other(format!("{} was not written by cocor, so nothing was changed", shown(&crates))));
    }
    let mut older = Vec::new();
    for entry in ["cocor/src", "cocor-runtime/src"]
        .iter()
        .flat_map(|source| walkdir::WalkDir::new(crates.join(source)))
        .flatten()
    {
        let is_left_over = entry.file_type().is_file() && !files.iter().any(|file| file.path == entry.path());
        older.extend(is_left_over.then(|| entry.into_path()));
    }
    if is_ours && !force && (!older.is_empty() || !files::are_current(&files)?) {
        let help = "help: `--force` replaces it, and with it any changes that were made there";
        return Err(io::Error::other(format!("{} is of another release, or has been edited\n{help}", shown(&crates))));
    }
    files::write(&files, true)?;
    // A module that has become a folder would be found twice.
    older.iter().try_for_each(fs::remove_file)?;
    if *quiet {
        return Ok(Status::Fine);
    }
    say(format_args!("{} has the source of cocor {}", shown(&crates), env!("CARGO_PKG_VERSION")));
    if !manifest.contains("cocor-runtime") {
        say(format_args!("next: cargo add cocor-runtime --path {CRATES}/cocor-runtime"));
    }
    Ok(Status::Fine)
}
