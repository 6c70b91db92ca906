//! Classes of characters, as `[a-zA-Z_]`, `[^"]` or `[#x30-#x39]`.

/// No longer text is taken for a class.
const LONGEST: usize = 200;

/// The length of the class that begins `text`, if it can be nothing else: it has a range or an escape, or is negated.
pub fn length(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('[')?;
    let mut chars = inner.char_indices().take(LONGEST).take_while(|&(_, c)| c != '\n');
    let end = loop {
        match chars.next()? {
            (_, '\\') => _ = chars.next(),
            (at, ']') => break at,
            _ => {}
        }
    };
    let (inner, ranges) = (&inner[..end], ranges(&inner[..end]));
    let is_alike = |low: char, high: char| {
        [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase]
            .iter()
            .any(|is| is(&low) && is(&high))
    };
    // `[type-list]` has a range only by chance.
    let loose_letters = ranges.iter().filter(|(low, high)| low == high && low.is_alphabetic()).count();
    let has_range = ranges.iter().any(|&(low, high)| low < high && (is_alike(low, high) || inner.contains("#x")))
        && (loose_letters == 0 || ["a-z", "A-Z", "0-9"].iter().any(|range| inner.contains(range)));
    let is_negated = inner.len() > 1 && inner.starts_with('^') && !inner.contains(['<', ' ']);
    let has_escape = inner.contains('\\') && !inner.starts_with(['"', '\'']);
    let is_spaced =
        inner.trim_start().contains(' ') && inner.trim_end().contains(' ') && inner.matches(' ').count() > 1;
    ((has_range || is_negated || has_escape) && !is_spaced && !inner.starts_with(['"', '\'', '<'])).then_some(end + 2)
}

fn ranges(inner: &str) -> Vec<(char, char)> {
    let (mut ranges, mut rest, mut is_open) = (Vec::<(char, char)>::new(), inner, false);
    while let Some(c) = rest.chars().next() {
        let digits =
            rest.strip_prefix("#x").map_or("", |hex| &hex[..hex.bytes().take_while(u8::is_ascii_hexdigit).count()]);
        let coded = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).map(|c| (c, 2 + digits.len()));
        let (member, length) = coded.unwrap_or(match (c, rest[c.len_utf8()..].chars().next()) {
            ('\\', Some('n' | 't' | 'r' | 's' | 'f')) => (' ', 2),
            ('\\', Some(escaped)) => (escaped, 1 + escaped.len_utf8()),
            _ => (c, c.len_utf8()),
        });
        match (&rest[..length], ranges.last_mut()) {
            (r"\d", _) => ranges.push(('0', '9')),
            (r"\w", _) => ranges.extend([('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]),
            (_, Some(last)) if is_open => (last.1, is_open) = (member, false),
            ("-", Some(last)) if last.0 == last.1 && rest.len() > 1 => is_open = true,
            _ => ranges.push((member, member)),
        }
        rest = &rest[length..];
    }
    ranges
}

/// The characters of a class with its brackets, as far as they can be seen and are ASCII or written there.
pub fn members(class: &str) -> Vec<char> {
    let inner = &class[1..class.len() - 1];
    let negated = inner.strip_prefix('^').filter(|rest| !rest.is_empty());
    let ranges = ranges(negated.unwrap_or(inner));
    let is_listed = |c: &char| ranges.iter().any(|(low, high)| (low..=high).contains(&c));
    let others = ranges
        .iter()
        .filter(|(low, _)| negated.is_none() && !low.is_ascii())
        .flat_map(|&(low, high)| (low..=high).take(100));
    let all: indexmap::IndexSet<char> =
        ('!'..='~').filter(|c| is_listed(c) != negated.is_some()).chain(others).collect();
    all.into_iter().collect()
}

/// Whether [`members`] leaves out some characters that can be seen.
pub fn is_cut(class: &str) -> bool {
    class.starts_with("[^")
        || ranges(&class[1..class.len() - 1])
            .iter()
            .any(|&(low, high)| !high.is_ascii() && (low.is_ascii() || (low..=high).count() > 100))
}
