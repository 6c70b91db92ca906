//! What the generated module `ast` names.

pub use alloc::boxed::Box;
pub use alloc::string::String;
pub use alloc::vec::Vec;

use smallvec::SmallVec;

pub use crate::tree::reading::{Child, FromTree, Reader, Sort, ast_of, ast_of_node, filled};
pub use crate::tree::text::Text;

/// Takes the offsets of the children in each field of a node, and gives each child as its field and its index there: by
/// their offsets, as far as that leaves each field in its own order.
pub fn in_text_order<const N: usize>(
    mut fields: [&mut dyn Iterator<Item = usize>; N],
) -> SmallVec<[(usize, usize); 8]> {
    // The offset and the index of the next child, for each field that has any left.
    let mut heads = SmallVec::<[_; 8]>::from_iter((0..N).filter_map(|field| Some((fields[field].next()?, field, 0))));
    let mut order = SmallVec::new();
    while let Some(earliest) = (0..heads.len()).min_by_key(|&head| heads[head]) {
        let (_, field, index) = heads[earliest];
        order.push((field, index));
        match fields[field].next() {
            Some(offset) => heads[earliest] = (offset, field, index + 1),
            None => _ = heads.swap_remove(earliest),
        }
    }
    order
}

#[cfg(test)]
mod tests {
    #[test]
    fn children_come_by_their_offsets_but_a_field_keeps_its_order() {
        let order = super::in_text_order([&mut [0, 9, 4].into_iter(), &mut [].into_iter(), &mut [2, 7].into_iter()]);
        assert_eq!(order[..], [(0, 0), (2, 0), (2, 1), (0, 1), (0, 2)]);
    }
}
