//! A pretty-printer for C.

mod layout;
mod nesting;
mod parser;
mod spacing;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use cocor_runtime::{Source, escape, save};
use kit::Stop;

/// Indents and spaces a C file. Its line breaks, comments and directives stay as they are.
#[derive(clap::Parser)]
#[command(
    name = "pretty-c",
    version,
    after_help = "Example: pretty-c -i 4 --write main.c\n\n\
        Exit status: 0 fine; 1 the file has errors; 2 wrong usage or a file error."
)]
struct Arguments {
    /// The file, or `-` for standard input
    file: PathBuf,
    /// Replace the file, and keep the old one as FILE.bak [default: write to standard output]
    #[arg(short, long, alias = "in-place")]
    write: bool,
    #[command(flatten)]
    style: layout::Style,
}

pub fn main() -> ExitCode {
    kit::command(print)
}

fn print(Arguments { file, write, style }: Arguments) -> Result<(), Stop> {
    if write && file == Path::new("-") {
        return Err(io::Error::other("standard input cannot be written to: leave out `--write`").into());
    }
    let source = Source::read(&file)?;
    let lines = kit::accept(&source, parser::read(source.text()))?;
    let text = kit::accept(&source, layout::lay_out(source.text(), &lines, &style))?;
    let name = escape(source.name());
    if !parser::tokens(&text).map(|token| token.text()).eq(parser::tokens(source.text()).map(|token| token.text())) {
        return Err(io::Error::other(format!(
            "in another layout {name} would be read differently, so it is left as it is"
        ))
        .into());
    }
    let bytes = source.encode(&text)?;
    if !write {
        return kit::deliver(&bytes, None, &[]);
    }
    let news = if text == source.text() {
        "unchanged".into()
    } else {
        format!("the old text is in {}", replace(&file, &bytes)?)
    };
    let code = lines.iter().flat_map(|line| &line.lexemes).filter(|lexeme| lexeme.class != parser::Class::Comment);
    kit::say(&format!("{name}: lines {}, tokens {}; {news}\n", text.lines().count(), code.count()));
    Ok(())
}

/// Gives the name of the backup, which replaces no earlier one.
fn replace(file: &Path, bytes: &[u8]) -> io::Result<String> {
    let name = |number: u32| {
        let mut name = file.as_os_str().to_owned();
        name.push(if number == 0 { ".bak".into() } else { format!(".bak{number}") });
        PathBuf::from(name)
    };
    let backup = (0..).map(name).find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
    save(&backup, fs::read(file)?)?;
    let outcome = fs::set_permissions(&backup, fs::metadata(file)?.permissions()).and_then(|()| save(file, bytes));
    outcome.inspect_err(|_| _ = fs::remove_file(&backup))?;
    Ok(escape(&backup.to_string_lossy()))
}
