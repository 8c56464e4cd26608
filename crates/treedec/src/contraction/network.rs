//! The caller's tensors.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use super::hypergraph::{Hypergraph, Legs};
use crate::{Error, Graph};

/// The indices of some tensors, those of their contraction, and the size of each index.
#[derive(Clone, Debug)]
pub struct Network {
    pub(super) tensors: Vec<Legs>,
    pub(super) output: Legs,
    pub(super) sizes: Vec<u64>,
}

impl Network {
    /// An index may be in any number of tensors, and several times in one. Those that are not in
    /// `output` are summed over. Sizes of other indices are ignored.
    ///
    /// # Errors
    /// If there is no tensor, an index has no size or two different ones, or an index of the
    /// output is repeated or is in no tensor.
    pub fn new<I: Eq + Hash + Debug>(
        inputs: impl IntoIterator<Item = impl IntoIterator<Item = I>>,
        output: impl IntoIterator<Item = I>,
        sizes: impl IntoIterator<Item = (I, u64)>,
    ) -> Result<Self, Error> {
        let name = |index: &I| format!("{index:?}");
        // Numbering by the sizes makes the result independent of the order within a tensor, which
        // callers often take from a hash set.
        let (mut numbers, mut known) = (HashMap::new(), Vec::new());
        for (index, size) in sizes {
            match numbers.get(&index) {
                Some(&number) if known[number as usize] == size => {}
                Some(_) => {
                    let index = name(&index);
                    return Err(Error::TwoSizes { index });
                }
                None => {
                    numbers.insert(index, known.len() as u32);
                    known.push(size);
                }
            }
        }
        let (mut tensors, mut is_free) = (Vec::new(), vec![false; known.len()]);
        for input in inputs {
            let mut legs = Legs::new();
            for index in input {
                let Some(&number) = numbers.get(&index) else {
                    let index = name(&index);
                    return Err(Error::NoSize { index });
                };
                is_free[number as usize] = true;
                legs.push(number);
            }
            legs.sort_unstable();
            legs.dedup();
            tensors.push(legs);
        }
        if tensors.is_empty() {
            return Err(Error::NoTensors);
        }
        if tensors.len().max(known.len()) > Graph::MAX_VERTICES {
            let count = tensors.len().max(known.len());
            return Err(Error::TooManyVertices { count });
        }
        let mut open = Legs::new();
        for index in output {
            match numbers.get(&index) {
                Some(&number) if std::mem::take(&mut is_free[number as usize]) => open.push(number),
                Some(number) if open.contains(number) => {
                    let index = name(&index);
                    return Err(Error::RepeatedOutput { index });
                }
                _ => {
                    let index = name(&index);
                    return Err(Error::StrayOutput { index });
                }
            }
        }
        Ok(Self {
            tensors,
            output: open,
            sizes: known,
        })
    }

    /// The number of tensors.
    pub fn tensor_count(&self) -> usize {
        self.tensors.len()
    }

    /// The same tensors, without the indices that one of them can sum over alone.
    pub(super) fn summed_alone(&self) -> Vec<Legs> {
        let mut uses = vec![0u32; self.sizes.len()];
        for &index in self.tensors.iter().flatten().chain(&self.output) {
            uses[index as usize] += 1;
        }
        let mut tensors = self.tensors.clone();
        for legs in &mut tensors {
            legs.retain(|index| uses[*index as usize] > 1);
        }
        tensors
    }

    /// The network as the search sees it.
    pub(super) fn hypergraph(&self, like_opt_einsum: bool) -> Hypergraph {
        let weight = |index: u32| (self.sizes[index as usize].max(1) as f64).log2();
        let mut tensors = match like_opt_einsum {
            true => self.tensors.clone(),
            false => self.summed_alone(),
        };
        // An index of size 1 ties nothing together, but opt_einsum counts a sum over it.
        for legs in tensors.iter_mut().filter(|_| !like_opt_einsum) {
            legs.retain(|index| self.sizes[*index as usize] > 1);
        }
        let mut is_open = vec![false; self.sizes.len()];
        for &index in &self.output {
            is_open[index as usize] = true;
        }
        Hypergraph::new(tensors.iter(), |index, _| {
            (weight(index), is_open[index as usize])
        })
    }
}
