//! The conventions of a file that can be told from its lines alone, before any rule is cut into words: which sign
//! stands between a name and its rule, where the rules begin and how they end, and what begins a comment.
//!
//! Each sign is tried on all lines, and the one that explains the most wins.

use std::collections::{HashMap, HashSet};

use super::cursor::Cursor;
use super::heads::{COMMENTS, Head, head_at, head_with, is_name_part, is_prime};

/// After so many lines of title, the rules must also use each other to be taken for a grammar.
const MOST_TITLE_LINES: usize = 5;

/// What a course's own tool may want for an arrow. `?` is what is left of one in an old code page.
const ODD_SIGNS: [&str; 5] = ["-", ">", "~", "?", ""];

/// Besides `//` and `#`.
const LINE_COMMENTS: [&str; 3] = ["--", "%", ";"];

pub struct Frame {
    /// Any arrow counts as `->`.
    pub sign: &'static str,
    /// The sign as the first rule has it.
    pub arrow: &'static str,
    /// The offset of the first rule.
    pub start: usize,
    /// How much speaks for this sign.
    pub weight: usize,
    /// Whether most nonterminals are in angle brackets.
    pub is_bracketed: bool,
    /// Whether about as many lines end in `.` or `;` as there are rules.
    pub is_terminated: bool,
    /// The signs with which some line begins a comment.
    pub comments: Vec<&'static str>,
}

/// The offset at which each line's text begins, outside comments.
fn line_starts(text: &str) -> Vec<usize> {
    let (mut cursor, mut starts) = (Cursor::new(text, &COMMENTS), Vec::new());
    while !cursor.skip().is_empty() {
        starts.extend((!cursor.rest().starts_with('#')).then_some(cursor.at));
        cursor.at += cursor.rest().find('\n').unwrap_or(cursor.rest().len());
    }
    starts
}

fn line_at(text: &str, at: usize) -> &str {
    text[at..].lines().next().unwrap_or_default().trim_end()
}

impl Frame {
    pub const SIGNS: [&str; 5] = ["->", "::=", ":=", "=", ":"];

    /// A title or a declaration may look like a rule with `=` or `:`, so a rule with another sign counts for so many.
    pub const PLAIN_WEIGHT: usize = 3;

    pub fn of(text: &str) -> Option<Frame> {
        let starts = line_starts(text);
        let free = Vec::from_iter(starts.iter().copied().filter(|&at| head_at(text, at).is_none()));
        let odd = ODD_SIGNS.into_iter().find_map(|sign| Frame::with_odd_sign(text, &starts, &free, sign));
        odd.into_iter().chain(Frame::best(text, &starts)).max_by_key(|frame| frame.weight)
    }

    /// With one of [`Self::SIGNS`].
    pub fn with_plain_sign(text: &str) -> Option<Frame> {
        Frame::best(text, &line_starts(text))
    }

    pub fn is_odd(&self) -> bool {
        ODD_SIGNS.contains(&self.sign)
    }

    fn best(text: &str, starts: &[usize]) -> Option<Frame> {
        let heads = Vec::from_iter(starts.iter().filter_map(|&at| Some((at, head_at(text, at)?))));
        let with = |sign: &'static str| {
            let own = Vec::from_iter(heads.iter().copied().filter(|(_, head)| head.sign == sign));
            let (start, first) = own.first()?;
            let title = starts.partition_point(|at| at < start);
            let is_evident = match sign {
                "=" => title == 0 || title <= MOST_TITLE_LINES && text.contains(['.', ';']),
                ":" => title == 0 && (first.is_bracketed || text.contains(['|', ';', '\''])),
                _ => title <= MOST_TITLE_LINES,
            };
            let weight = if matches!(sign, "=" | ":") { 1 } else { Frame::PLAIN_WEIGHT };
            (is_evident || own.len() > 1 && share_in_use(text, &own) >= 0.5)
                .then(|| Frame::new(text, starts, &own, weight))
        };
        Frame::SIGNS.into_iter().rev().filter_map(with).max_by_key(|frame| frame.weight)
    }

    /// `free` are those of `starts` at which no rule with a usual sign begins.
    fn with_odd_sign(text: &str, starts: &[usize], free: &[usize], sign: &'static str) -> Option<Frame> {
        let heads = Vec::from_iter(free.iter().filter_map(|&at| Some((at, head_with(text, at, sign)?))));
        let lines = starts.iter().filter(|&&at| !text[at..].starts_with('|')).count();
        let names: HashSet<&str> = heads.iter().map(|(_, head)| head.name).collect();
        let has_choice = names.len() < heads.len() || text.contains('|') || sign == ">";
        let is_likely = heads.len() > 1 + usize::from(sign.is_empty()) && 4 * heads.len() >= 3 * lines && has_choice;
        (is_likely && share_in_use(text, &heads) >= 0.75).then(|| Frame::new(text, starts, &heads, 1))
    }

    fn new(text: &str, starts: &[usize], heads: &[(usize, Head)], weight: usize) -> Frame {
        let (start, first) = &heads[0];
        let ends = starts.iter().filter(|&at| at >= start).filter(|&&at| {
            let line = line_at(text, at);
            let code = COMMENTS
                .iter()
                .filter_map(|(open, _)| line.rfind(&format!(" {open}")))
                .min()
                .map_or(line, |end| &line[..end]);
            code.trim_end().ends_with(['.', ';'])
        });
        let margin = text[..*start].rsplit('\n').next().unwrap_or_default().len();
        let begins_comment = |sign: &&str| {
            starts.iter().any(|&at| {
                let remark = line_at(text, at).strip_prefix(sign).filter(|remark| remark.contains(char::is_alphabetic));
                remark.is_some_and(|remark| head_at(remark.trim_start(), 0).is_none() || *sign != ";")
                    && text[..at].rsplit('\n').next().unwrap_or_default().len() <= margin
            })
        };
        let has_hashes = text.lines().any(|line| line.trim_start().starts_with('#'));
        Frame {
            sign: first.sign,
            arrow: first.arrow,
            start: *start,
            weight: weight * heads.len(),
            is_bracketed: 2 * heads.iter().filter(|(_, head)| head.is_bracketed).count()
                > heads.len() - usize::from(first.is_bracketed),
            is_terminated: 2 * ends.count() >= heads.len(),
            comments: LINE_COMMENTS.into_iter().filter(begins_comment).chain(has_hashes.then_some("#")).collect(),
        }
    }
}

/// The share of the names, apart from the first, that also stand somewhere else than before a sign.
fn share_in_use(text: &str, heads: &[(usize, Head)]) -> f32 {
    let mut uses: HashMap<&str, isize> = HashMap::new();
    let words = |text| str::split(text, |c| !is_name_part(c) && !is_prime(c)).filter(|word| !word.is_empty());
    words(text).for_each(|word| *uses.entry(word).or_default() += 1);
    let mut capitals: HashMap<char, isize> = HashMap::new();
    text.chars().filter(char::is_ascii_uppercase).for_each(|c| *capitals.entry(c).or_default() += 1);
    let mut names = indexmap::IndexSet::new();
    for name in heads.iter().filter_map(|(_, head)| words(head.name).next()) {
        *uses.entry(name).or_default() -= 1;
        name.chars().for_each(|c| *capitals.entry(c).or_default() -= 1);
        names.insert(name);
    }
    // Single letters may stand without spaces between them.
    let is_used = |name: &&&str| {
        let letter = name.trim_end_matches(is_prime).parse::<char>().ok();
        uses[**name] > 0 || letter.is_some_and(|letter| capitals[&letter] > 0)
    };
    let others = Vec::from_iter(names.iter().skip(usize::from(names.len() > 1)).copied());
    others.iter().filter(is_used).count() as f32 / others.len().max(1) as f32
}
