//! Takes a file, and gives its text without what only dresses the grammar up: the Markdown around it, the markup of
//! LaTeX, or a sign before each rule. Those become spaces, so that every place stays where it is.

use std::borrow::Cow;
use std::ops::Range;

use cocor_runtime::{Diagnostic, Source};

use super::frame::Frame;
use super::heads::{LATEX_ARROWS, head_at};

/// A fenced block with one of these labels is no grammar, though `x = y` may stand in it.
const PROGRAMS: [&str; 24] = [
    "bash",
    "c",
    "c++",
    "console",
    "cpp",
    "cs",
    "csharp",
    "go",
    "haskell",
    "java",
    "javascript",
    "js",
    "json",
    "kotlin",
    "make",
    "mermaid",
    "py",
    "python",
    "rust",
    "sh",
    "shell",
    "toml",
    "ts",
    "yaml",
];

const LATEX_MARKUP: [&str; 11] = [r"\\", r"\,", r"\;", r"\ ", r"\[", r"\]", r"\(", r"\)", r"\quad", "&", "$"];

const LATEX_FONTS: [&str; 9] =
    [r"\text", r"\texttt", r"\textbf", r"\textit", r"\textrm", r"\mathtt", r"\mathbf", r"\mathit", r"\mathrm"];

const LONGEST_COMMAND: usize = 200;

pub struct Page<'a> {
    pub text: Cow<'a, str>,
    /// What `check` says of it.
    pub facts: Vec<String>,
    pub doubts: Vec<Diagnostic>,
    /// Whether nothing of worth is left out.
    pub is_whole: bool,
}

/// Each line with its offset.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split('\n').scan(0, |at, line| Some((std::mem::replace(at, *at + line.len() + 1), line)))
}

impl<'a> Page<'a> {
    pub fn of(source: &'a Source) -> Page<'a> {
        let mut page = Page { text: source.text().into(), facts: Vec::new(), doubts: Vec::new(), is_whole: true };
        // Yacc's host code may hold anything.
        let is_yacc = |page: &Page| page.text.lines().any(|line| line.trim_end() == "%%");
        let is_markdown = source.name().to_lowercase().ends_with(".md");
        let has_blocks = (is_markdown || !is_yacc(&page)) && page.keep_fenced_blocks();
        if is_markdown && !has_blocks {
            page.drop_inline_markdown();
        }
        if is_yacc(&page) {
            return page;
        }
        page.drop_bold();
        page.drop_latex();
        page.drop_set_braces();
        page.drop_markers();
        page
    }

    /// `ranges` are in order.
    fn blank(&mut self, ranges: Vec<Range<usize>>) {
        let (mut text, mut at) = (String::with_capacity(self.text.len()), 0);
        for range in ranges {
            text += &self.text[at..range.start.max(at)];
            let hidden = self.text[range.start.max(at)..range.end.max(at)].bytes();
            text.extend(hidden.map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            at = range.end.max(at);
        }
        self.text = (text + &self.text[at..]).into();
    }

    /// The closing fence of each block stays, as a ruler between the rules.
    fn keep_fenced_blocks(&mut self) -> bool {
        let (mut blocks, mut open) = (Vec::new(), None);
        for (at, line) in lines(&self.text).chain([(self.text.len(), "```")]) {
            let Some(info) = line.trim().strip_prefix("```").filter(|info| !info.trim_start_matches('`').contains('`'))
            else {
                continue;
            };
            match open.take() {
                None => open = Some((at + line.len(), info.trim_matches(['`', ' ']).to_lowercase())),
                Some((start, info)) if !PROGRAMS.contains(&&*info) => {
                    blocks.push((start..at, self.text.len().min(at + line.len())));
                }
                Some(_) => {}
            }
        }
        let frames = Vec::from_iter(blocks.iter().map(|(inner, _)| Frame::with_plain_sign(&self.text[inner.clone()])));
        let weight =
            |sign| frames.iter().flatten().filter(|frame| frame.sign == sign).map(|frame| frame.weight).sum::<usize>();
        let Some(sign) =
            Frame::SIGNS.into_iter().rev().max_by_key(|&sign| weight(sign)).filter(|&sign| weight(sign) > 0)
        else {
            return false;
        };
        let kept =
            blocks.iter().zip(&frames).filter(|(_, frame)| frame.as_ref().is_some_and(|frame| frame.sign == sign));
        let kept = Vec::from_iter(kept.map(|(block, _)| block.clone()));
        let (mut hidden, mut at) = (Vec::new(), 0);
        for (index, (inner, end)) in kept.iter().enumerate() {
            hidden.push(at..inner.start);
            at = if index + 1 == kept.len() || sign == ":" { inner.end } else { *end };
        }
        hidden.push(at..self.text.len());
        // Rules outside the blocks may be the grammar itself, or a part of it.
        let is_rule = |at: &usize| head_at(&self.text, *at).is_some_and(|head| head.is_plain());
        let starts = |range: &Range<usize>| {
            let start = range.start;
            lines(&self.text[range.clone()]).map(move |(at, line)| start + at + line.len() - line.trim_start().len())
        };
        let outside = Vec::from_iter(hidden.iter().flat_map(starts).filter(is_rule));
        if outside.len() * Frame::PLAIN_WEIGHT > weight(sign) {
            return false;
        }
        self.doubts.extend(outside.first().map(|&at| {
            Diagnostic::warning(
                at..at + self.text[at..].find([' ', '\n']).unwrap_or(0),
                "this rule is outside the fenced blocks, and is ignored",
            )
            .with_help("if it belongs to the grammar, move it into one")
        }));
        self.blank(hidden);
        self.facts.push("only fenced blocks count".into());
        self.is_whole = false;
        true
    }

    /// A line may be code as a whole, and end in a break.
    fn drop_inline_markdown(&mut self) {
        let mut hidden = Vec::new();
        for (at, line) in lines(&self.text) {
            let body = line.trim_end();
            let kept = ["<br>", "<br/>", "<br />", " \\"].iter().find_map(|end| body.strip_suffix(end)).unwrap_or(body);
            let kept = kept.trim_end();
            let is_code = kept.trim_start_matches([' ', '-', '*']).starts_with('`') && kept.ends_with('`');
            let ticks = kept.match_indices('`').filter(|_| is_code && kept.matches('`').count() == 2);
            hidden.extend(ticks.map(|(tick, _)| at + tick..at + tick + 1));
            hidden.extend((kept.len() < body.len()).then(|| at + kept.len()..at + body.len()));
        }
        self.is_whole &= hidden.is_empty();
        self.blank(hidden);
    }

    /// Where the name of a rule is bold, `**` is no terminal.
    fn drop_bold(&mut self) {
        let is_bold = |line: &str| {
            let plain = line.trim_start_matches(['-', '*', '•', ' ']);
            line[..line.len() - plain.len()].ends_with("**")
                && head_at(&plain.replace("**", ""), 0).is_some_and(|head| head.is_plain())
        };
        if self.text.lines().any(is_bold) {
            self.blank(self.text.match_indices("**").map(|(at, _)| at..at + 2).collect());
            self.is_whole = false;
        }
    }

    /// A formal definition has `P = { S → … }`.
    fn drop_set_braces(&mut self) {
        let opening = lines(&self.text).find_map(|(at, line)| {
            let head = head_at(line.trim_start(), 0).filter(|head| matches!(head.sign, "=" | ":"))?;
            let rules = line.trim_start()[head.end..].trim_start().strip_prefix('{')?.trim_start();
            head_at(rules, 0).filter(|head| head.is_plain()).map(|_| at..at + line.len() - rules.len())
        });
        let closing = self.text.rfind('}').filter(|&at| opening.as_ref().is_some_and(|opening| opening.end < at));
        if let Some((opening, at)) = opening.zip(closing) {
            self.blank(vec![opening, at..at + 1]);
            self.is_whole = false;
        }
    }

    fn drop_latex(&mut self) {
        let is_latex = |line: &str| {
            LATEX_ARROWS
                .iter()
                .any(|arrow| line.split(arrow).skip(1).any(|after| !after.starts_with(char::is_alphabetic)))
        };
        if !self.text.lines().any(is_latex)
            || Frame::with_plain_sign(&self.text).is_some_and(|frame| !frame.arrow.starts_with('\\'))
        {
            return;
        }
        let (mut hidden, mut at) = (Vec::new(), 0);
        while let Some(found) = self.text[at..].find(['\\', '&', '$']).map(|found| at + found) {
            let rest = &self.text[found..];
            let line = rest
                .char_indices()
                .find(|&(at, c)| c == '\n' || at > LONGEST_COMMAND)
                .map_or(rest, |(end, _)| &rest[..end]);
            let is_environment = line.starts_with(r"\begin{") || line.starts_with(r"\end{");
            let group = is_environment.then(|| line.find([' ', '$']).unwrap_or(line.len()));
            let markup = group.or(LATEX_MARKUP.into_iter().find(|markup| rest.starts_with(markup)).map(str::len));
            let font = line
                .find('{')
                .zip(line.find('}'))
                .filter(|&(open, close)| open < close && LATEX_FONTS.contains(&&line[..open]));
            let is_escape = markup.is_none() && rest[1..].starts_with(['{', '}', '&', '$', '%', '#']);
            let length = markup.or(font.map(|(open, _)| open + 1)).unwrap_or(usize::from(is_escape));
            hidden.push(found..found + length);
            hidden.extend(font.map(|(_, close)| found + close..found + close + 1));
            at = font.map_or(found + length.max(1) + usize::from(is_escape), |(_, close)| found + close + 1);
        }
        self.blank(hidden);
        self.facts.push("LaTeX's markup is passed over".into());
        self.is_whole = false;
    }

    /// Some tools want `#` before each rule, where it would otherwise begin a comment.
    fn drop_markers(&mut self) {
        let is_marked = |(at, line): &(usize, &str)| {
            let start = at + line.len() - line.trim_start_matches(['#', ' ']).len();
            line.starts_with('#') && head_at(&self.text, start).is_some_and(|head| head.sign != ":")
        };
        let markers = Vec::from_iter(lines(&self.text).filter(is_marked).map(|(at, _)| at..at + 1));
        if markers.len() > 1 && Frame::with_plain_sign(&self.text).is_none() {
            self.blank(markers);
            self.facts.push("`#` begins each rule".into());
        }
    }
}
