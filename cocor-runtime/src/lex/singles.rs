//! Finds the tokens that are always one byte, without a branch on which one it is.

pub struct Singles<K>([Option<K>; 256]);

impl<K: Copy> Singles<K> {
    pub const fn new(mut tokens: &[(u8, K)]) -> Self {
        let mut kinds = [None; 256];
        while let [(byte, kind), rest @ ..] = tokens {
            kinds[*byte as usize] = Some(*kind);
            tokens = rest;
        }
        Singles(kinds)
    }

    #[inline(always)]
    pub fn at(&self, bytes: &[u8], at: usize) -> Option<K> {
        self.0[usize::from(*bytes.get(at)?)]
    }
}
