//! Phrases that several messages share.

/// The first `most` of `names`, and then how many are left out.
pub fn first_names(names: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    let hidden = names.len().saturating_sub(most);
    names.take(most).chain((hidden > 0).then(|| format!("{hidden} more"))).collect()
}
