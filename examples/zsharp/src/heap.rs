//! Objects and arrays, with a mark-and-sweep collector.
//!
//! Words have no tags, so any word that could be a reference keeps its object. References are large
//! numbers, which programs seldom compute. Null is 0.

use kit::Fault;

const FIRST_REFERENCE: i32 = 0x6A00_0000;

/// What an object costs besides its fields, in words.
const OVERHEAD: usize = 8;

/// Below this many words, nothing is collected.
const FIRST_COLLECTION: usize = 1 << 16;

struct Object {
    words: Box<[i32]>,
    may_hold_references: bool,
}

pub struct Heap {
    objects: Vec<Option<Object>>,
    free: Vec<usize>,
    /// In words.
    used: usize,
    next_collection: usize,
    capacity: usize,
}

impl Heap {
    pub fn new(capacity: usize) -> Heap {
        Heap { objects: Vec::new(), free: Vec::new(), used: 0, next_collection: FIRST_COLLECTION, capacity }
    }

    /// `roots` are all the words outside the heap.
    pub fn allocate(&mut self, length: usize, may_hold_references: bool, roots: [&[i32]; 2]) -> Result<i32, Fault> {
        let size = length + OVERHEAD;
        if self.used + size > self.next_collection.min(self.capacity) {
            self.collect(roots);
        }
        if self.used + size > self.capacity {
            return Err(Fault::new("out of memory", format!("`--memory` allows {} words", self.capacity)));
        }
        self.used += size;
        let index = self.free.pop().unwrap_or_else(|| {
            self.objects.push(None);
            self.objects.len() - 1
        });
        self.objects[index] = Some(Object { words: vec![0; length].into(), may_hold_references });
        Ok(FIRST_REFERENCE + index as i32)
    }

    pub fn words(&mut self, reference: i32) -> Result<&mut [i32], Fault> {
        match self.objects.get_mut(index_of(reference)) {
            Some(Some(object)) => Ok(&mut object.words),
            _ => Err(Fault::new("null reference", "the object or array here is `null`")),
        }
    }

    fn collect(&mut self, roots: [&[i32]; 2]) {
        let (mut is_marked, mut pending) = (vec![false; self.objects.len()], roots.to_vec());
        while let Some(words) = pending.pop() {
            for index in words.iter().map(|&word| index_of(word)) {
                if let Some(Some(object)) = self.objects.get(index)
                    && !std::mem::replace(&mut is_marked[index], true)
                    && object.may_hold_references
                {
                    pending.push(&object.words);
                }
            }
        }
        for (index, slot) in self.objects.iter_mut().enumerate() {
            if let Some(object) = slot.take_if(|_| !is_marked[index]) {
                self.used -= object.words.len() + OVERHEAD;
                self.free.push(index);
            }
        }
        // Enough is allocated until then to pay for the next search.
        self.next_collection = FIRST_COLLECTION + 2 * self.used + self.objects.len() + roots[0].len() + roots[1].len();
    }
}

fn index_of(word: i32) -> usize {
    word.wrapping_sub(FIRST_REFERENCE).cast_unsigned() as usize
}
