//! An order of contraction, with its costs.

use super::hypergraph::{Legs, Merger, Step};
use super::{Count, Network};
use crate::Error;

/// An order in which to contract a [`Network`] two tensors at a time, with its costs.
#[derive(Clone, Debug)]
pub struct Contraction {
    steps: Vec<Step>,
    products: Count,
    operations: Count,
    largest: Count,
    writes: Count,
    pub(super) optimal: bool,
    pub(super) fits: bool,
}

impl Contraction {
    /// Prices a [`tree`](Self::tree) from elsewhere.
    ///
    /// # Errors
    /// Unless the steps merge all tensors into one.
    pub fn from_tree(network: &Network, tree: &[(usize, usize)]) -> Result<Self, Error> {
        let mut is_left = vec![true; network.tensor_count()];
        for (step, &(a, b)) in tree.iter().enumerate() {
            if ![a, b]
                .into_iter()
                .all(|it| is_left.get_mut(it).is_some_and(std::mem::take))
            {
                return Err(Error::BadStep { step });
            }
            is_left.push(true);
        }
        if tree.len() + 1 < network.tensor_count() {
            return Err(Error::BadStep { step: tree.len() });
        }
        let steps = tree.iter().map(|&(a, b)| [a as u32, b as u32]);
        Ok(Self::new(network, steps.collect(), None))
    }

    pub(super) fn new(network: &Network, steps: Vec<Step>, limit: Option<u64>) -> Self {
        let size = |legs: &mut dyn Iterator<Item = &u32>| {
            Count::product(legs.map(|&index| network.sizes[index as usize]))
        };
        let open = network.output.iter().copied();
        let mut merger = Merger::new(network.tensors.clone(), open, network.sizes.len());
        let is_alone = Vec::from_iter(merger.uses.iter().map(|&uses| uses == 1));
        let zero = Count::default();
        let mut found = Self {
            steps: Vec::new(),
            products: zero,
            operations: zero,
            largest: size(&mut network.output.iter()),
            writes: zero,
            optimal: false,
            fits: true,
        };
        for (number, &step) in (1..).zip(&steps) {
            merger.merge(step);
            let (legs, summed): (&Legs, _) = (&merger.legs[merger.legs.len() - 1], &merger.summed);
            let involved = legs.iter().chain(summed);
            let (entries, terms) = (size(&mut legs.iter()), size(&mut involved.clone()));
            let products = size(&mut involved.filter(|&&index| !is_alone[index as usize]));
            let additions = if summed.is_empty() { zero } else { terms };
            found.products = found.products.plus(products);
            found.operations = found.operations.plus(terms).plus(additions);
            found.writes = found.writes.plus(entries);
            if entries > found.largest {
                found.largest = entries;
            }
            let fits = limit.is_none_or(|limit| entries <= Count::product([limit]));
            found.fits &= fits || number == steps.len();
        }
        Self { steps, ..found }
    }

    /// The pairs to merge, in order. The n inputs count from 0, and step i makes tensor n + i.
    /// opt_einsum and cotengra call this an SSA path.
    pub fn tree(&self) -> Vec<(usize, usize)> {
        let pair = |&[a, b]: &Step| (a.min(b) as usize, a.max(b) as usize);
        self.steps.iter().map(pair).collect()
    }

    /// The same steps as NumPy and opt_einsum take them: each names two positions in a list, removes
    /// those tensors, and appends their result.
    pub fn path(&self) -> Vec<(usize, usize)> {
        let inputs = self.steps.len() + 1;
        let mut list = Vec::from_iter(0..inputs as u32);
        let mut path = self.tree();
        for (result, step) in (inputs as u32..).zip(&mut path) {
            let position = |tensor| list.partition_point(|&other| (other as usize) < tensor);
            *step = (position(step.0), position(step.1));
            list.remove(step.1);
            list.remove(step.0);
            list.push(result);
        }
        path
    }

    /// The scalar multiplications of all steps, after each input has taken its own traces and sums.
    /// This is cotengra's `contraction_cost`.
    pub fn products(&self) -> Count {
        self.products
    }

    /// The cost as opt_einsum reports it. A step that sums counts twice, and an index that only one
    /// input has is summed in that input's first step, not before it.
    pub fn operations(&self) -> Count {
        self.operations
    }

    /// The entries of the largest result of a step. The output is one of those.
    pub fn largest(&self) -> Count {
        self.largest
    }

    /// The entries of the results of all steps together.
    pub fn writes(&self) -> Count {
        self.writes
    }

    /// Whether it is proven that no order is better.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }

    /// Whether every result before the output is within the
    /// [`size_limit`](super::Options::size_limit).
    pub fn fits(&self) -> bool {
        self.fits
    }
}
