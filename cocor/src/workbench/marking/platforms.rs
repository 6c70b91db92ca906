//! The names that learning platforms give to what a student has handed in.
//!
//! | platform | a file or a folder |
//! | --- | --- |
//! | Moodle | `Name_123_assignsubmission_file_`, then the file's own name or a `/` |
//! | Canvas | `name_LATE_123_456_G.atg` or `anon_aB3xY_456_G.atg`, with the student's number and the file's; `name_123_text.html` |
//! | Blackboard | `Task_user_attempt_2026-03-02-10-11-12_G.atg`, with `attempt` in the course's language |
//! | Brightspace | `123-456 - Name - Mar 2, 2026 922 AM`, then ` - G.atg` or a `/` |

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Moodle,
    Blackboard,
    Brightspace,
    Canvas,
}

/// What such a name says.
pub struct Label<'a> {
    /// Two students may have one name, so their number is part of it.
    pub student: String,
    pub attempt: Attempt,
    /// What the student called the file. It is empty for a folder, and for the platform's own receipt.
    pub own_name: &'a str,
    /// Canvas's number for the file, which grows with each upload.
    pub upload: Option<u64>,
}

/// When it was handed in. The default is that of a platform which exports only the last attempt.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Attempt {
    /// The year, the month and so on. It is empty if the date cannot be read.
    pub time: Vec<u32>,
    pub written: String,
}

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Platform {
    /// Those whose names are least likely to come about by chance are first.
    pub const ALL: [Platform; 4] = [Platform::Moodle, Platform::Blackboard, Platform::Brightspace, Platform::Canvas];

    pub fn read(self, name: &str) -> Option<Label<'_>> {
        match self {
            Platform::Moodle => moodle(name),
            Platform::Blackboard => blackboard(name),
            Platform::Brightspace => brightspace(name),
            Platform::Canvas => canvas(name),
        }
    }

    pub fn has_named(name: &str) -> bool {
        Platform::ALL.iter().any(|platform| platform.read(name).is_some())
    }
}

fn moodle(name: &str) -> Option<Label<'_>> {
    let (student, rest) = name.split_once("_assignsubmission_")?;
    let own_name = rest.split_once('_').map_or("", |(_, own)| own);
    Some(Label { student: student.into(), attempt: Attempt::default(), own_name, upload: None })
}

fn blackboard(name: &str) -> Option<Label<'_>> {
    name.match_indices('_').find_map(|(at, _)| {
        let ((student, word), rest) = (name[..at].rsplit_once('_')?, &name[at + 1..]);
        let written = rest.split(['_', '.']).next()?;
        let time: Vec<u32> = written.split('-').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        let own_name = rest[written.len()..].strip_prefix('_').unwrap_or("");
        // With less before it, the word may be a student's own name.
        let is_attempt =
            word == "attempt" || time.len() == 6 && student.contains('_') && !word.contains(char::is_numeric);
        is_attempt.then(|| Label {
            student: student.into(),
            attempt: Attempt { time, written: written.into() },
            own_name,
            upload: None,
        })
    })
}

fn brightspace(name: &str) -> Option<Label<'_>> {
    let (numbers, rest) = name.split_once(" - ").filter(|(numbers, _)| numbers.split('-').all(is_number))?;
    let parts = Vec::from_iter(rest.split(" - "));
    let date = 1 + parts[1..].iter().position(|part| part.contains(|c: char| c.is_ascii_digit()))?;
    let length = parts[..=date].iter().map(|part| part.len() + " - ".len()).sum::<usize>();
    Some(Label {
        student: format!("{}_{}", parts[..date].join(" - "), numbers.split('-').next()?),
        attempt: Attempt { time: time_of(parts[date]).unwrap_or_default(), written: parts[date].into() },
        own_name: rest.get(length..).unwrap_or(""),
        upload: None,
    })
}

/// `Mar 2, 2026 922 AM`, `2 March 2026 21_22` or `2026-03-02 2122`. Without a month's name or the year first, the order is unknown.
fn time_of(date: &str) -> Option<Vec<u32>> {
    let date = date.to_lowercase().replace('.', "");
    let words = Vec::from_iter(date.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()));
    let numbers = Vec::from_iter(words.iter().copied().filter(|word| is_number(word)));
    let named = words.iter().find_map(|word| MONTHS.iter().position(|month| word.starts_with(month)));
    let ([year, month, day], clock) = match (named, &numbers[..]) {
        (Some(month), [day, year, clock @ ..]) if year.len() == 4 => {
            ([year.parse(), Ok(month as u32 + 1), day.parse()], clock)
        }
        (None, [year, month, day, clock @ ..]) if year.len() == 4 => {
            ([year, month, day].map(|number| number.parse()), clock)
        }
        _ => return None,
    };
    let clock: u32 = clock.iter().take(2).copied().collect::<String>().parse().ok()?;
    let hour = match (words.contains(&"am"), words.contains(&"pm")) {
        (false, false) => clock / 100,
        (_, is_after_noon) => clock / 100 % 12 + if is_after_noon { 12 } else { 0 },
    };
    Some(vec![year.ok()?, month.ok()?, day.ok()?, hour, clock % 100])
}

fn canvas(name: &str) -> Option<Label<'_>> {
    let parts = Vec::from_iter(name.split('_'));
    let is_student = |at: usize| is_number(parts[at]) || parts[at - 1] == "anon";
    let (at, upload) = (1..parts.len()).filter(|&at| is_student(at)).find_map(|at| match parts[at + 1..] {
        ["text.html" | "link.html"] => Some((at, None)),
        [file, _, ..] if is_number(file) => Some((at, file.parse().ok())),
        _ => None,
    })?;
    let student =
        Vec::from_iter(parts[..=at].iter().copied().filter(|part| !part.eq_ignore_ascii_case("late"))).join("_");
    let length = parts[..=at + usize::from(upload.is_some())].iter().map(|part| part.len() + 1).sum::<usize>();
    // Canvas writes a name in small letters, without its spaces.
    let is_name =
        parts[..at].iter().all(|part| *part == "LATE" || !part.contains(|c: char| c.is_uppercase() || c == ' '));
    is_name.then(|| Label { student, attempt: Attempt::default(), own_name: &name[length..], upload })
}

/// `G.atg` for `G-1.atg`, as Canvas names a second upload, and for `G (1).atg`, as a browser names a second download.
pub fn without_copy_number(name: &str) -> String {
    let (stem, ending) = name.split_at(name.rfind('.').filter(|&at| !name[at..].contains('/')).unwrap_or(name.len()));
    let numbered = stem.rsplit_once('-').or_else(|| stem.strip_suffix(')')?.rsplit_once('('));
    numbered
        .filter(|(_, number)| is_number(number))
        .map_or(name.into(), |(stem, _)| stem.trim_end().to_owned() + ending)
}
