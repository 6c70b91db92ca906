//! One compiled sort for all types. Each instance of the library's sort would lengthen the first build
//! of every crate that calls cocor from build.rs.

use std::cmp::Ordering;

/// A stable sort by `key`.
pub fn sort<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    sort_with(items, |a, b| key(a).cmp(&key(b)));
}

/// A stable sort by `compare`.
pub fn sort_with<T>(items: &mut Vec<T>, compare: impl Fn(&T, &T) -> Ordering) {
    let order = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    let mut unsorted = Vec::with_capacity(items.len());
    while let Some(item) = items.pop() {
        unsorted.push(Some(item));
    }
    for index in &order {
        if let Some(item) = unsorted[order.len() - 1 - index].take() {
            items.push(item);
        }
    }
}

fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    order
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_library() {
        for count in 0..100 {
            let mut ours: Vec<_> = (0..count).map(|index| (index * count * 31 % 7, index)).collect();
            let mut theirs = ours.clone();
            super::sort(&mut ours, |item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
