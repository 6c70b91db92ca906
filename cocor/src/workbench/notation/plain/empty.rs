//! Finds the many ways in which people write the empty text.

use std::collections::HashMap;
use std::ops::Range;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;
use indexmap::IndexSet;

use super::lexer::EMPTY_SIGNS;
use super::words::{Kind, Rule, Rules, Word};

/// These mean it where they are a whole alternative and have no rule, in any case, and also dressed up as `\epsilon`,
/// `%empty` or `<eps>`.
const SPELLINGS: [&str; 17] = [
    "emptyword",
    "eps",
    "epsilon",
    "varepsilon",
    "epsilone",
    "épsilon",
    "epsylon",
    "lambda",
    "empty",
    "emptystring",
    "€",
    "∈",
    "∊",
    "є",
    "ԑ",
    "ℇ",
    "ɛ",
];

/// These may mean it too, in any case.
const DOUBTFUL: [&str; 26] = [
    "em", "rien", "e", "#", "@", "ep", "epsi", "null", "nil", "none", "nothing", "nul", "nulo", "vacio", "vacío",
    "vazio", "vazia", "vide", "vuoto", "leer", "phi", "lamda", "landa", "empt", r"\l", r"\e",
];

/// And these, unless they stand in a list of operators.
const DOUBTFUL_SIGNS: [&str; 11] = ["`", "^", "~", "$", "!", "&", "%", "?", "_", "\\", "??"];

pub fn is_spelling_of_empty(text: &str) -> bool {
    let core = text.trim_matches(['\\', '%', '$', '<', '>', '{', '}', '(', ')', '[', ']', '_', '#', '&', ';', '*']);
    let core = core.to_lowercase().replace([' ', '-', '_'], "");
    SPELLINGS.contains(&&*core)
        || core.parse().is_ok_and(|c| EMPTY_SIGNS.contains(&c))
        || ["<null>", "<nil>"].contains(&text)
}

/// Whether a grammar that has this word is read with a thought for the empty text.
pub fn may_be_empty(word: &str) -> bool {
    is_spelling_of_empty(word) || DOUBTFUL.contains(&word) || word == "NULL"
}

/// The alternatives of a rule, and the words that stand alone between a bar and a bracket.
fn lone_parts(rule: &Rule) -> Vec<Range<usize>> {
    let mut parts = rule.alternatives();
    for range in parts.clone().into_iter().filter(|range| range.len() > 1) {
        let words = &rule.words[range.clone()];
        parts.extend((range.start > 0 && words[1].is_sign(")]}")).then_some(range.start..range.start + 1));
        parts.extend(
            (range.end < rule.words.len() && words[words.len() - 2].is_sign("([{")).then_some(range.end - 1..range.end),
        );
    }
    parts
}

/// Marks the words that mean it, and gives their spellings. If `named` is among them, no other word is taken for it.
/// Where each letter is a symbol, `null` and `nil` can be nothing else.
pub fn mark(rules: &mut Rules, named: Option<&str>, is_compact: bool) -> Vec<String> {
    let is_named = |rules: &Rules, word: &Word| match word.kind {
        Kind::Empty => Some(rules.written(std::slice::from_ref(word))) == named,
        _ => Some(&*word.text) == named && !rules.names.contains(&word.text),
    };
    let is_bare = rules.words().any(|word| word.kind != Kind::Quoted && is_named(rules, word));
    let is_settled = named == Some("") || rules.words().any(|word| is_named(rules, word));
    let mut spellings = IndexSet::new();
    for number in 0..rules.rules.len() {
        for range in lone_parts(&rules.rules[number]) {
            let words = &rules.rules[number].words[range.clone()];
            let is_free = words.iter().all(|word| word.kind != Kind::Quoted && !rules.names.contains(&word.text));
            let is_meant = match words {
                [word] if is_settled => is_named(rules, word) && (word.kind != Kind::Quoted || !is_bare),
                [word] if is_compact && ["null", "nil"].contains(&&*word.text) => true,
                _ => {
                    let is_phrase = words.first().is_some_and(|first| first.text.eq_ignore_ascii_case("empty"));
                    let is_whole = is_phrase || words.iter().skip(1).all(Word::is_tight);
                    !is_settled && is_free && is_whole && is_spelling_of_empty(rules.written(words))
                }
            };
            if is_meant {
                spellings.insert(rules.written(words).to_owned());
                rules.rules[number].words[range]
                    .iter_mut()
                    .for_each(|word| (word.kind, word.text) = (Kind::Empty, String::new()));
            }
        }
    }
    let others = rules.words().filter(|word| {
        word.kind == Kind::Empty
            && (!word.text.is_empty() || rules.text[word.span.range()].ends_with(['"', '\'', '”', '’']))
    });
    spellings.extend(others.map(|word| rules.text[word.span.range()].to_owned()));
    spellings.into_iter().collect()
}

/// A warning for the terminal that is most likely meant as the empty text, in a grammar that has no word for that.
pub fn doubt(rules: &Rules, is_unicode: bool) -> Option<Diagnostic> {
    const LONGEST_LIST: usize = 5;
    let mut by_name: HashMap<&str, Vec<&[Word]>> = HashMap::new();
    let alternatives =
        |rule| Rule::alternatives(rule).into_iter().map(move |range| (&*rule.name.text, &rule.words[range]));
    let all = Vec::from_iter(rules.rules.iter().flat_map(alternatives));
    all.iter().for_each(|&(name, words)| by_name.entry(name).or_default().push(words));
    let is_terminal = |word: &Word| word.kind == Kind::Quoted || !rules.names.contains(&word.text);
    let is_lone = |words: &[Word]| {
        !words.is_empty()
            && words.iter().all(is_terminal)
            && words.iter().skip(1).all(Word::is_tight)
            && (words.len() == 1 || words.len() == 2 && words[0].is_sign("\\%"))
    };
    // For each name: whether it only lists terminals, and whether it uses itself last, as a list that may end does.
    let shape = |(&name, own): (&&'_ str, &Vec<&[Word]>)| {
        let is_tail = own.iter().any(|words| words.last().is_some_and(|last| last.text == name));
        (name.to_owned(), (own.iter().all(|words| is_lone(words)).then_some(own.len()), is_tail))
    };
    let shapes: HashMap<String, (Option<usize>, bool)> = by_name.iter().map(shape).collect();
    let mut elsewhere = IndexSet::new();
    all.iter()
        .filter(|(_, words)| !is_lone(words))
        .for_each(|(_, words)| elsewhere.extend(words.iter().map(|word| &*word.text)));
    let mut tails: HashMap<&str, IndexSet<&str>> = HashMap::new();
    for &(name, words) in all.iter().filter(|(name, words)| is_lone(words) && shapes[*name].1) {
        tails.entry(rules.written(words)).or_default().insert(name);
    }
    let mut among_words: HashMap<&str, IndexSet<&str>> = HashMap::new();
    let has_word = |own: &Vec<&[Word]>| own.iter().flat_map(|words| words.iter()).any(Word::is_symbol);
    for (&name, own) in by_name.iter().filter(|(_, own)| has_word(own)) {
        let lone = own.iter().filter(|words| is_lone(words) && !words[0].is_sign(";()[]{}"));
        lone.for_each(|words| _ = among_words.entry(rules.written(words)).or_default().insert(name));
    }
    let has_other_digits = rules.words().any(|word| word.is_number() && word.text != "0");
    let suspect = |&(name, words): &(&str, &[Word])| {
        let first = words.first().filter(|_| is_lone(words))?;
        let (text, list) = (if words.len() == 1 { &*first.text } else { rules.written(words) }, shapes[name].0);
        let is_foreign = text
            .parse()
            .is_ok_and(|c: char| !c.is_ascii() && (!is_unicode || !c.is_alphabetic() || "ØøφϕΦξєɛΕ".contains(c)));
        let ends_lists = tails.get(rules.written(words)).is_some_and(|names| names.len() > 1)
            && first.kind != Kind::Quoted
            && !(text.len() == 1 && text.starts_with(|c: char| c.is_ascii_lowercase()));
        let rank = match () {
            _ if is_spelling_of_empty(text) && (list.is_none() || !text.is_ascii()) => 0,
            _ if elsewhere.contains(text) && text != "$" && text != "#"
                || list.is_some_and(|length| length > LONGEST_LIST) =>
            {
                return None;
            }
            _ if first.kind == Kind::Quoted => (list.is_none()
                && (["e", "E", "#", r"\L", " "].contains(&text) || is_foreign && !is_unicode))
                .then_some(1)?,
            _ if DOUBTFUL.contains(&&*text.to_lowercase()) || is_foreign && (list.is_none() || !is_unicode) => 1,
            _ if text == "0" && !has_other_digits => 2,
            _ if list.is_none() && DOUBTFUL_SIGNS.contains(&text) || ends_lists => 2,
            _ if (is_foreign || DOUBTFUL_SIGNS.contains(&text))
                && by_name[name].iter().any(|words| words[0].kind == Kind::Word) =>
            {
                3
            }
            // A sign that is all of an alternative in two places is hardly an operator.
            _ if !text.contains(char::is_alphanumeric)
                && among_words.get(text).is_some_and(|names| names.len() > 1) =>
            {
                3
            }
            _ => return None,
        };
        Some((rank, first.span.to(words[words.len() - 1].span), text.to_owned()))
    };
    let (suspects, mut counts) = (Vec::from_iter(all.iter().filter_map(suspect)), HashMap::<&str, usize>::new());
    suspects.iter().for_each(|(.., text)| *counts.entry(text).or_default() += 1);
    let (_, span, text) =
        suspects.iter().min_by_key(|(rank, _, text)| (std::cmp::Reverse(counts[&**text]), *rank))?.clone();
    let argument = if text.chars().all(char::is_alphanumeric) { text.clone() } else { format!("'{text}'") };
    let warning = Diagnostic::warning(span, format!("{} is taken as a terminal, not as the empty text", quote(&text)));
    let warning = match is_unicode || text.is_ascii() {
        true => warning,
        false => warning.with_note(
            "the file is not UTF-8, so its encoding is taken to be Windows-1252; in another this may be `ε`",
        ),
    };
    Some(warning.with_help(format!(
        "if it is the empty text, pass `--epsilon {argument}` or write `ε`; if not, pass `--epsilon ''`"
    )))
}
