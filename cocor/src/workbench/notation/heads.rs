//! How a rule begins in the plain notations: its name, and the sign after it.

use super::cursor::Delimiters;

/// Among them are what Word puts for `-->`, and the arrow of its Symbol font.
const ARROWS: [&str; 28] = [
    "--->", "-->", "->", "→", "⟶", "==>", "=>", "⇒", "⟹", "–>", "—>", "−>", "~>", "\u{f0e0}", "\u{f0ae}", "➔", "➝",
    "➞", "➜", "🡪", "🡢", "⭢", "⇨", "↦", "-&gt;", "&rarr;", "←", "<-",
];

pub const LATEX_ARROWS: [&str; 4] = [r"\rightarrow", r"\longrightarrow", r"\Rightarrow", r"\to"];

/// What `→` looks like in Windows-1252 if it was saved as UTF-8, GBK, Shift JIS, EUC-KR or Big5.
const GARBLED_ARROWS: [&str; 5] = ["â†’", "¡ú", "\u{81}¨", "¡æ", "¡÷"];

/// Each with the sign that it counts as.
const OTHER_SIGNS: [(&str, &str); 17] = [
    ("：：＝", "::="),
    ("：：=", "::="),
    ("::＝", "::="),
    ("∷=", "::="),
    ("－＞", "->"),
    ("＝", "="),
    ("::==", "::="),
    ("::=", "::="),
    (":==", "::="),
    (":: =", "::="),
    ("⩴", "::="),
    ("::", "::="),
    (":=", ":="),
    ("≔", ":="),
    (":- ", ":="),
    ("=", "="),
    (":", ":"),
];

pub const BLOCK_COMMENTS: [Delimiters; 2] = [("/*", "*/"), ("(*", "*)")];

pub const COMMENTS: [Delimiters; 3] = [BLOCK_COMMENTS[0], BLOCK_COMMENTS[1], ("//", "\n")];

/// The start of a rule.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    /// Without its angle brackets.
    pub name: &'a str,
    pub is_bracketed: bool,
    /// The offset of the name or its bracket, and the offset after it.
    pub place: (usize, usize),
    /// Any arrow counts as `->`.
    pub sign: &'static str,
    /// The sign as it is written.
    pub arrow: &'static str,
    /// The offset after the sign.
    pub end: usize,
}

impl Head<'_> {
    /// Whether hardly anything but a rule begins so.
    pub fn is_plain(&self) -> bool {
        matches!(self.sign, "->" | "::=")
    }
}

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '’' | '″' | '´' | '`')
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The sign that begins `text`: what it counts as, and how it is written.
pub fn sign_at(text: &str) -> Option<(&'static str, &'static str)> {
    let arrows = ARROWS.iter().chain(&GARBLED_ARROWS).chain(&LATEX_ARROWS).map(|&arrow| (arrow, "->"));
    arrows.chain(OTHER_SIGNS).find(|(written, _)| text.starts_with(written)).map(|(written, sign)| (sign, written))
}

/// The name in `<name>` at the start of `text`, and the length of the whole.
pub fn bracketed_name(text: &str) -> Option<(&str, usize)> {
    let pairs = [
        ("<", ">"),
        ("⟨", "⟩"),
        ("〈", "〉"),
        ("‹", "›"),
        ("＜", "＞"),
        ("&lt;", "&gt;"),
        (r"\<", r"\>"),
        (r"\<", ">"),
    ];
    pairs.into_iter().find_map(|(open, close)| {
        let inside = text.strip_prefix(open)?;
        let length = inside.find(|c| !is_name_part(c) && !is_prime(c) && !" -–—*+?/".contains(c))?;
        let name = inside[..length].trim();
        (inside[length..].starts_with(close) && name.starts_with(is_name_part))
            .then_some((name, open.len() + length + close.len()))
    })
}

/// The length of a label such as `1.`, `(2a)`, `[3]` or `R4:` at the start of `text`, with the spaces after it.
pub fn label_length(text: &str) -> Option<usize> {
    let inner = text.strip_prefix(['(', '[']).unwrap_or(text);
    let number = inner.strip_prefix(['R', 'r', 'P', 'p']).unwrap_or(inner);
    let is_number_part = |(at, c): &(usize, char)| {
        c.is_ascii_digit() || *at > 0 && *c == '.' && number[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let digits = number.char_indices().take_while(is_number_part).count();
    let after = number[digits..].strip_prefix(|c: char| c.is_ascii_lowercase()).unwrap_or(&number[digits..]);
    let spaced = after.strip_prefix([' ', '\t']).filter(|_| inner.len() == number.len());
    let rest = after.strip_prefix(['.', ')', ']', ':', '-']).or(spaced);
    rest.filter(|_| digits > 0).map(|rest| text.len() - rest.trim_start_matches([' ', '\t', '.', ')']).len())
}

/// The head at `at`. It may have a label or a bullet before it.
pub fn head_at(text: &str, at: usize) -> Option<Head<'_>> {
    let rest = &text[at..];
    // Only the usual arrows are sure enough to follow a bullet, or a label such as `b)` or `(iv)`.
    let bullet = || {
        let letters = rest.strip_prefix('(').unwrap_or(rest);
        let after = letters.trim_start_matches(|c: char| c.is_ascii_lowercase());
        let lettered = after.strip_prefix([')', '.']).filter(|_| (1..5).contains(&(letters.len() - after.len())));
        let after = rest.strip_prefix(['-', '*', '•']).or(lettered).filter(|after| after.starts_with([' ', '\t']))?;
        Some(rest.len() - after.trim_start_matches([' ', '\t']).len())
    };
    let is_number = rest.trim_start_matches(['(', '[']).starts_with(|c: char| c.is_ascii_digit());
    let labelled = label_length(rest).or_else(bullet).and_then(|length| unlabelled_head(text, at + length));
    labelled.filter(|head| is_number || head.is_plain()).or_else(|| unlabelled_head(text, at))
}

fn unlabelled_head(text: &str, start: usize) -> Option<Head<'_>> {
    let rest = &text[start..];
    let bare = || {
        let mut parts = rest.char_indices().take_while(|&(at, c)| {
            (is_name_part(c) || is_prime(c) || " -".contains(c)) && !(c == 'â' && sign_at(&rest[at..]).is_some())
        });
        let name = rest[..parts.by_ref().last().map_or(0, |(at, c)| at + c.len_utf8())].trim_end_matches([' ', '-']);
        name.starts_with(|c: char| c.is_alphabetic() || c == '_').then_some((name, name.len()))
    };
    let bracketed = bracketed_name(rest);
    let ((name, length), is_bracketed) = (bracketed.or_else(bare)?, bracketed.is_some());
    let after = rest[length..].trim_start();
    let (sign, arrow) = sign_at(after)?;
    // Only ISO's EBNF has names of several words.
    let is_whole = is_bracketed
        || !name.contains(' ')
        || sign == "=" && !name.contains("  ") && after.len() + length + 20 > rest.len();
    let end = text.len() - after.len() + arrow.len();
    is_whole.then_some(Head { name, is_bracketed, place: (start, start + length), sign, arrow, end })
}

/// The head at `at`, where a sign of the author's own stands for the arrow, or only white space does.
pub fn head_with<'a>(text: &'a str, at: usize, sign: &'static str) -> Option<Head<'a>> {
    let rest = &text[at..];
    let bracketed = bracketed_name(rest);
    let bare = rest.len() - rest.trim_start_matches(|c| is_name_part(c) || is_prime(c)).len();
    let (name, length) = bracketed.or(rest.starts_with(char::is_alphabetic).then(|| (&rest[..bare], bare)))?;
    let spaced = rest[length..].trim_start_matches([' ', '\t']);
    let after = spaced.strip_prefix(sign).filter(|_| !sign.is_empty() || spaced.len() + length < rest.len())?;
    let (place, end) = ((at, at + length), text.len() - after.len());
    Some(Head { name, is_bracketed: bracketed.is_some(), place, sign, arrow: sign, end })
}
