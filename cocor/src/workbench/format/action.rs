//! Moves an action of several lines to another column.

/// `action` begins in column `from`, and is to begin in column `to`. Its further lines keep their
/// places beside the first, but none comes to be left of its code.
pub fn moved(action: &str, from: usize, to: usize) -> String {
    const OPENER: usize = "(. ".len();
    let Some((first, rest)) = action.split_once('\n').filter(|_| !may_have_string_over_lines(action)) else {
        return action.into();
    };
    let lines = || rest.split('\n');
    let indent = |line: &'_ str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let code = || lines().filter(|line| !matches!(line.trim(), "" | ".)"));
    let shallowest = code().min_by_key(|line| indent(line)).map_or("", |line| &line[..indent(line)]);
    let shared = code().fold(shallowest.len(), |shared, line| {
        shallowest.bytes().zip(line.bytes()).take(shared).take_while(|(a, b)| a == b).count()
    });
    // What a tab is worth is not known, so nothing can be measured against the first line.
    let deeper = if shallowest[..shared].contains('\t') { 0 } else { shared.saturating_sub(from + OPENER) };
    let mut text = first.to_owned();
    for line in lines() {
        text += &match line.trim() {
            "" => "\n".into(),
            ".)" => format!("\n{}.)", " ".repeat(to)),
            _ => format!("\n{}{}", " ".repeat(to + OPENER + deeper), &line[shared..]),
        };
    }
    text
}

/// The indentation inside such a string is part of it. The host language may be any, so this errs on
/// the safe side.
fn may_have_string_over_lines(action: &str) -> bool {
    let has_raw_string = ["\"\"\"", "'''", "`", "@\"", "@$\"", "R\"", "r\"", "r#"].iter().any(|opener| {
        action.match_indices(opener).any(|(at, _)| {
            !opener.starts_with(char::is_alphabetic)
                || !action[..at].ends_with(|c: char| c.is_alphabetic() && !"bcLuU".contains(c))
        })
    });
    let leaves_open = |line: &str| {
        let plain = line.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "");
        plain.matches('"').count() % 2 == 1
            || line.trim_end().ends_with('\\')
            || plain.contains('"') && plain.contains("*/")
    };
    has_raw_string || action.lines().any(leaves_open)
}
