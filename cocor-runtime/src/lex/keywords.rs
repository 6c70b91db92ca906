//! Tells keywords from names with a perfect hash of one loaded word, and no branch on the outcome.
//!
//! The generator searches for a multiplier under which no two keywords collide. The table itself is
//! filled at compile time, so that generated source lists the keywords only once, as text.

/// A literal that a token class also matches. Under `IGNORECASE`, `text` is in lower case.
#[derive(Clone, Copy, Debug)]
pub struct Keyword<'a, K> {
    pub text: &'a str,
    pub class: K,
    pub kind: K,
}

impl<'a, K> Keyword<'a, K> {
    pub const fn new(text: &'a str, class: K, kind: K) -> Self {
        Keyword { text, class, kind }
    }
}

/// The parameters of the hash function.
#[derive(Clone, Copy, Debug)]
pub struct KeywordHash {
    pub multiplier: u64,
    pub ignore_case: bool,
    /// Whether the last eight bytes count too, as they must if two keywords of one length share
    /// their first eight.
    pub uses_tail: bool,
}

impl KeywordHash {
    /// What the hash sees of `text`. Keywords with equal keys cannot be in one table.
    pub const fn key_of(self, text: &str) -> u64 {
        let bytes = text.as_bytes();
        self.key(self.head(bytes, 0, bytes.len()), bytes, 0, bytes.len())
    }

    /// The slot for `key` in a table of `slots` slots, which is a power of two above 1.
    #[inline(always)]
    pub const fn slot(self, key: u64, slots: usize) -> usize {
        (key.wrapping_mul(self.multiplier) >> (64 - slots.trailing_zeros())) as usize
    }

    #[inline(always)]
    const fn key(self, head: u64, bytes: &[u8], start: usize, len: usize) -> u64 {
        let tail = if self.uses_tail && len > 8 { self.head(bytes, start + len - 8, 8) } else { 0 };
        (head ^ tail.rotate_left(29)).wrapping_add(len as u64)
    }

    /// The first eight of the `len` bytes at `start`, padded with zeros.
    #[inline(always)]
    const fn head(self, bytes: &[u8], start: usize, len: usize) -> u64 {
        const MASKS: [u64; 9] = {
            let (mut masks, mut len) = ([0; 9], 1);
            while len <= 8 {
                masks[len] = u64::MAX >> (64 - 8 * len);
                len += 1;
            }
            masks
        };
        let rest = bytes.split_at(start).1;
        let word = match rest.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => short_word(rest),
        };
        let word = word & MASKS[if len < 8 { len } else { 8 }];
        if self.ignore_case { to_lower_case(word) } else { word }
    }
}

#[cold]
const fn short_word(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word.split_at_mut(bytes.len()).0.copy_from_slice(bytes);
    u64::from_le_bytes(word)
}

/// Lowers the ASCII capitals among eight bytes. Each sum carries into a byte's top bit where that
/// byte has reached the bound.
#[inline(always)]
const fn to_lower_case(word: u64) -> u64 {
    const EACH: u64 = u64::MAX / 255;
    let low = word & (0x7F * EACH);
    let from_a = low + (0x80 - b'A' as u64) * EACH;
    let past_z = low + (0x7F - b'Z' as u64) * EACH;
    word | (from_a & !past_z & !word & (0x80 * EACH)) >> 2
}

/// The keywords of one token class.
pub struct Keywords<K: 'static, const COUNT: usize, const SLOTS: usize> {
    hash: KeywordHash,
    has_long: bool,
    /// Indices into `entries`. A free slot names entry 0, which then fails to match.
    slots: [u16; SLOTS],
    entries: [Entry<K>; COUNT],
    /// The entry of each slot, if they are so few. That saves a load.
    direct: [Entry<K>; FEW_SLOTS],
}

const FEW_SLOTS: usize = 128;

#[derive(Clone, Copy)]
struct Entry<K: 'static> {
    head: u64,
    text: &'static str,
    /// The sum of the head and the length, if the head is not all of the text, and otherwise 0.
    long_sum: u32,
    kind: K,
}

#[inline(always)]
const fn sum(head: u64, len: usize) -> u32 {
    (head as u32).wrapping_add(len as u32)
}

impl<K: Copy, const COUNT: usize, const SLOTS: usize> Keywords<K, COUNT, SLOTS> {
    /// The table for the `COUNT` keywords from `all[first]` on.
    pub const fn new(all: &[Keyword<'static, K>], first: usize, hash: KeywordHash) -> Self {
        let blank = Entry { head: 0, text: "", long_sum: 0, kind: all[first].kind };
        let mut table =
            Keywords { hash, has_long: false, slots: [0; SLOTS], entries: [blank; COUNT], direct: [blank; FEW_SLOTS] };
        let mut index = 0;
        while index < COUNT {
            let Keyword { text, kind, .. } = all[first + index];
            let head = hash.head(text.as_bytes(), 0, text.len());
            let long_sum = if text.len() > 8 { sum(head, text.len()) } else { 0 };
            table.entries[index] = Entry { head, text, long_sum, kind };
            let slot = hash.slot(hash.key_of(text), SLOTS);
            (table.slots[slot], table.direct[slot % FEW_SLOTS]) = (index as u16, table.entries[index]);
            table.has_long |= text.len() > 8;
            index += 1;
        }
        table
    }

    /// The kind of the keyword that lies from `start` to `end`, or else `class`.
    #[inline(always)]
    pub fn kind(&self, bytes: &[u8], start: usize, end: usize, class: K) -> K {
        let len = end - start;
        let head = self.hash.head(bytes, start, len);
        let slot = self.hash.slot(self.hash.key(head, bytes, start, len), SLOTS);
        let entry = match SLOTS <= FEW_SLOTS {
            true => &self.direct[slot],
            false => &self.entries[usize::from(self.slots[slot]).min(COUNT - 1)],
        };
        let mut is_keyword = (entry.head == head) & (entry.text.len() == len);
        // One test that is rarely true, since the processor cannot predict which names are long, or are keywords.
        if self.has_long && entry.long_sum == sum(head, len) {
            let (text, keyword) = (&bytes[start..end], entry.text.as_bytes());
            is_keyword = if self.hash.ignore_case { text.eq_ignore_ascii_case(keyword) } else { text == keyword };
        }
        core::hint::select_unpredictable(is_keyword, entry.kind, class)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lowering_a_word_equals_lowering_its_bytes() {
        for (a, b) in (0..=255_u8).flat_map(|a| (0..=255).map(move |b| (a, b))) {
            let bytes = [a, b, b, a, a, a, b, b];
            let lowered = bytes.map(|byte| byte.to_ascii_lowercase());
            assert_eq!(to_lower_case(u64::from_le_bytes(bytes)).to_le_bytes(), lowered);
        }
    }
}
