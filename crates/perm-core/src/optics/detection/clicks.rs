//! The patterns of clicks, in descending lexicographic order, and inclusion and exclusion among them.

use std::ops::{Add, Neg};

/// The lists of zeros and ones that have at most so many ones.
#[derive(Clone, Debug)]
pub(crate) struct Patterns {
    modes: usize,
    most: usize,
    counts: Vec<usize>,
}

impl Patterns {
    /// The caller has checked that the [`estimate`](Self::estimate) is modest.
    pub(crate) fn new(modes: usize, most: usize) -> Self {
        let most = most.min(modes);
        let (stride, mut counts) = (most + 1, vec![1; (modes + 1) * (most + 1)]);
        for at in (stride..counts.len()).filter(|at| at % stride > 0) {
            counts[at] = counts[at - stride] + counts[at - stride - 1];
        }
        Self {
            modes,
            most,
            counts,
        }
    }

    /// As [`len`](Self::len), with no table and no limit.
    pub(crate) fn estimate(modes: usize, most: usize) -> f64 {
        let choices = (0..most.min(modes)).scan(1.0, |ways, k| {
            *ways *= (modes - k) as f64 / (k + 1) as f64;
            Some(*ways)
        });
        1.0 + choices.sum::<f64>()
    }

    fn count(&self, modes: usize, most: usize) -> usize {
        self.counts[modes * (self.most + 1) + most]
    }

    pub(crate) fn len(&self) -> usize {
        self.count(self.modes, self.most)
    }

    /// `None` if it is no such pattern.
    pub(crate) fn rank(&self, pattern: &[usize]) -> Option<usize> {
        let (mut place, mut most) = (0, self.most);
        for (&clicks, later) in pattern.iter().zip((0..self.modes).rev()) {
            match clicks {
                0 => {
                    place += most
                        .checked_sub(1)
                        .map_or(0, |fewer| self.count(later, fewer))
                }
                1 => most = most.checked_sub(1)?,
                _ => return None,
            }
        }
        Some(place)
    }

    pub(crate) fn unrank(&self, mut place: usize) -> impl Iterator<Item = usize> {
        let mut most = self.most;
        (0..self.modes).rev().map(move |later| {
            let clicking = most
                .checked_sub(1)
                .map_or(0, |fewer| self.count(later, fewer));
            let click = usize::from(place < clicking);
            (place, most) = (place - (1 - click) * clicking, most - click);
            click
        })
    }

    /// From the chance that no other mode clicks, to the chance that just these do.
    pub(super) fn exclude<T: Copy + Add<Output = T> + Neg<Output = T>>(&self, chances: &mut [T]) {
        self.exclude_within(chances, self.modes, self.most);
    }

    fn exclude_within<T: Copy + Add<Output = T> + Neg<Output = T>>(
        &self,
        mut chances: &mut [T],
        modes: usize,
        most: usize,
    ) {
        for later in (0..modes).rev().take_while(|_| most > 0) {
            let (clicking, silent) = chances.split_at_mut(self.count(later, most - 1));
            self.subtract(clicking, silent, later, most - 1);
            self.exclude_within(clicking, later, most - 1);
            chances = silent;
        }
    }

    /// Subtracts from each pattern with up to `most` clicks the same one among those with one more.
    fn subtract<T: Copy + Add<Output = T> + Neg<Output = T>>(
        &self,
        mut fewer: &mut [T],
        mut more: &[T],
        mut modes: usize,
        most: usize,
    ) {
        while 0 < most && most < modes {
            modes -= 1;
            let (own, other) = (
                fewer.split_at_mut(self.count(modes, most - 1)),
                more.split_at(self.count(modes, most)),
            );
            self.subtract(own.0, other.0, modes, most - 1);
            (fewer, more) = (own.1, other.1);
        }
        fewer
            .iter_mut()
            .rev()
            .zip(more.iter().rev())
            .for_each(|(own, &other)| *own = *own + -other);
    }
}
