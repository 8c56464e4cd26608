//! Numbering the items of a sequence so that equal ones share a number.

use std::collections::HashMap;
use std::hash::Hash;

/// The distinct items in order of appearance, and the index of each item among them.
pub(super) fn distinct<T: Copy + Eq + Hash>(items: impl Iterator<Item = T>) -> (Vec<T>, Vec<u32>) {
    let (mut list, mut known) = (Vec::new(), HashMap::new());
    let index = |item| {
        *known.entry(item).or_insert_with(|| {
            list.push(item);
            list.len() as u32 - 1
        })
    };
    let indices = items.map(index).collect();
    (list, indices)
}
