//! A network in the form that the search works on, and the merging of its tensors.

use smallvec::SmallVec;

/// The indices of a tensor, in increasing order.
pub(super) type Legs = SmallVec<[u32; 6]>;
/// Two tensors to merge. The inputs count from 0, and each result takes the next number.
pub(super) type Step = [u32; 2];

/// Tensors and indices. No two indices have the same tensors and are both open or both summed.
#[derive(Clone)]
pub(super) struct Hypergraph {
    pub(super) tensors: Vec<Legs>,
    pub(super) indices: Vec<Index>,
}

#[derive(Clone)]
pub(super) struct Index {
    pub(super) holders: SmallVec<[u32; 4]>,
    /// Whether the output has it.
    pub(super) is_open: bool,
    /// log2 of its size.
    pub(super) weight: f64,
}

impl Hypergraph {
    /// `describe` takes an index and how many of these tensors hold it, and gives its weight and
    /// whether it is open.
    pub(super) fn new<'a>(
        tensors: impl ExactSizeIterator<Item = &'a Legs>,
        describe: impl Fn(u32, usize) -> (f64, bool),
    ) -> Self {
        let count = tensors.len();
        let mut pins = Vec::new();
        for (tensor, legs) in (0u32..).zip(tensors) {
            pins.extend(legs.iter().map(|&index| (index, tensor)));
        }
        pins.sort_unstable();
        let index = |pins: &[(u32, u32)]| {
            let (weight, is_open) = describe(pins[0].0, pins.len());
            Index {
                holders: pins.iter().map(|&(_, tensor)| tensor).collect(),
                is_open,
                weight,
            }
        };
        let mut indices = Vec::from_iter(pins.chunk_by(|a, b| a.0 == b.0).map(index));
        indices.sort_by(|a, b| (&a.holders, a.is_open).cmp(&(&b.holders, b.is_open)));
        indices.dedup_by(|next, kept| {
            let is_parallel = next.holders == kept.holders && next.is_open == kept.is_open;
            kept.weight += if is_parallel { next.weight } else { 0.0 };
            is_parallel
        });
        let mut tensors = vec![Legs::new(); count];
        for (number, index) in (0..).zip(&indices) {
            for &holder in &index.holders {
                tensors[holder as usize].push(number);
            }
        }
        Self { tensors, indices }
    }

    pub(super) fn weigh(&self, legs: &[u32]) -> f64 {
        let weights = legs.iter().map(|&leg| self.indices[leg as usize].weight);
        weights.sum()
    }

    /// Tensors plus their legs: the work of one pass.
    pub(super) fn size(&self) -> usize {
        self.tensors.iter().map(|legs| 1 + legs.len()).sum()
    }
}

/// Tensors in the course of being merged. Only those that are left keep their legs.
#[derive(Clone)]
pub(super) struct Merger {
    pub(super) legs: Vec<Legs>,
    /// How many of the tensors that are left hold each index, plus one if it is open.
    pub(super) uses: Vec<u32>,
    /// The indices that the last merge summed over.
    pub(super) summed: Vec<u32>,
}

impl Merger {
    pub(super) fn new(legs: Vec<Legs>, open: impl Iterator<Item = u32>, indices: usize) -> Self {
        let mut uses = vec![0; indices];
        for index in legs.iter().flatten().copied().chain(open) {
            uses[index as usize] += 1;
        }
        Self {
            legs,
            uses,
            summed: Vec::new(),
        }
    }

    /// The legs that merging would leave, and those that it would sum over, each with its uses.
    #[inline]
    pub(super) fn preview(&self, step: Step, mut visit: impl FnMut(u32, u32)) {
        let [mut a, mut b] = step.map(|tensor| self.legs[tensor as usize].as_slice());
        while let Some(index) = match (a.first(), b.first()) {
            (Some(x), Some(y)) => Some(*x.min(y)),
            (x, y) => x.or(y).copied(),
        } {
            let held = [a, b].map(|legs| usize::from(legs.first() == Some(&index)));
            (a, b) = (&a[held[0]..], &b[held[1]..]);
            visit(
                index,
                self.uses[index as usize] - (held[0] + held[1]) as u32,
            );
        }
    }

    /// Merges two tensors, and returns the legs of the result.
    pub(super) fn merge(&mut self, step: Step) -> &[u32] {
        let [a, b] = step.map(|tensor| self.legs[tensor as usize].len());
        let mut kept = Legs::with_capacity(a + b);
        let mut changed = std::mem::take(&mut self.summed);
        changed.clear();
        self.preview(step, |index, others| {
            if others > 0 {
                kept.push(index);
            } else {
                changed.push(index);
            }
        });
        self.summed = changed;
        for tensor in step {
            for &index in &std::mem::take(&mut self.legs[tensor as usize]) {
                self.uses[index as usize] -= 1;
            }
        }
        kept.iter()
            .for_each(|&index| self.uses[index as usize] += 1);
        self.legs.push(kept);
        &self.legs[self.legs.len() - 1]
    }
}
