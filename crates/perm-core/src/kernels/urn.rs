//! Drawing one of several items by weight.

use perm_algebra::WideFloat;
use rand::{Rng, RngExt};

/// Items of positive weight, each with the sum of the weights up to it.
#[derive(Debug, Default)]
pub(crate) struct Urn<T>(Vec<(T, WideFloat)>);

impl<T: Copy> Urn<T> {
    pub(crate) fn of(items: impl Iterator<Item = (T, WideFloat)>) -> Self {
        let mut urn = Self(Vec::new());
        urn.fill(items);
        urn
    }

    /// Replaces the items.
    pub(crate) fn fill(&mut self, items: impl Iterator<Item = (T, WideFloat)>) {
        self.0.clear();
        for (item, weight) in items.filter(|(_, weight)| weight.mantissa() > 0.0) {
            let total = self.0.last().map_or(weight, |last| last.1 + weight);
            self.0.push((item, total));
        }
    }

    /// One of the items, by weight. `None` if there are none.
    pub(crate) fn draw(&self, rng: &mut impl Rng) -> Option<T> {
        let (&(last, total), others) = self.0.split_last()?;
        if others.is_empty() {
            return Some(last);
        }
        let point = total * rng.random::<f64>().into();
        Some(self.0[others.partition_point(|it| it.1 <= point)].0)
    }

    /// Draws an item for each of the `samples`, and lists those that drew the same.
    pub(crate) fn share_out(&self, samples: Vec<usize>, rng: &mut impl Rng) -> Vec<(T, Vec<usize>)>
    where
        T: Ord,
    {
        let mut groups = std::collections::BTreeMap::<T, Vec<usize>>::new();
        for sample in samples {
            let item = self.draw(rng).expect("there is a matching");
            groups.entry(item).or_default().push(sample);
        }
        groups.into_iter().collect()
    }
}
