//! Numbers distinct values in the order in which they come.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Debug)]
pub(crate) struct Interner<T> {
    pub(crate) items: Vec<T>,
    ids: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ids: HashTable::new() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub(crate) fn intern(&mut self, item: T) -> u32 {
        let items = &mut self.items;
        let rehash = |&id: &u32| FxBuildHasher.hash_one(&items[id as usize]);
        let entry =
            self.ids.entry(FxBuildHasher.hash_one(&item), |&id| items[id as usize] == item, rehash);
        let id = *entry.or_insert(items.len() as u32).get();
        if id as usize == items.len() {
            items.push(item);
        }
        id
    }
}
