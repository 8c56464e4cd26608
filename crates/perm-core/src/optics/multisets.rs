//! The ways to put photons into modes, in descending lexicographic order.
//!
//! In that order the states whose first modes are empty come last, and giving one more photon to
//! the first mode keeps each state's place.

/// How many states there are, for every number of photons and modes up to some limits.
#[derive(Clone, Debug)]
pub(crate) struct Multisets {
    stride: usize,
    counts: Vec<usize>,
}

impl Multisets {
    /// The caller has checked that the [`estimate`](Self::estimate) is modest.
    pub(crate) fn new(photons: usize, modes: usize) -> Self {
        let stride = modes + 1;
        let mut counts = vec![0; (photons + 1) * stride];
        counts[..stride].fill(1);
        for at in (stride..counts.len()).filter(|at| at % stride > 0) {
            counts[at] = counts[at - 1] + counts[at - stride];
        }
        Self { stride, counts }
    }

    /// As [`count`](Self::count), with no table and no limit.
    pub(crate) fn estimate(photons: usize, modes: usize) -> f64 {
        let Some(walls) = modes.checked_sub(1) else {
            return f64::from(photons == 0);
        };
        // Each factor is at least 2, so the last of these overflows.
        let factors = (1..=photons.min(walls).min(1024)).map(|k| k as f64);
        factors.fold(1.0, |count, k| count * (photons.max(walls) as f64 + k) / k)
    }

    #[inline(always)]
    pub(crate) fn count(&self, photons: usize, modes: usize) -> usize {
        self.counts[photons * self.stride + modes]
    }

    /// The place of a state among those with as many photons and modes.
    pub(crate) fn rank(&self, state: &[usize]) -> usize {
        let (mut place, mut later) = (0, 0);
        for (modes, &count) in (1..).zip(state.iter().rev()) {
            if later > 0 {
                place += self.count(later - 1, modes);
            }
            later += count;
        }
        place
    }

    pub(crate) fn unrank(&self, mut photons: usize, modes: usize, mut place: usize) -> Vec<usize> {
        let count = |rest| {
            let mut later = 0;
            while place >= self.count(later, rest) {
                place -= self.count(later, rest);
                later += 1;
            }
            std::mem::replace(&mut photons, later) - later
        };
        (0..modes).rev().map(count).collect()
    }

    /// Steps to the next state. The last one stays as it is.
    #[inline]
    pub(crate) fn advance(state: &mut [usize]) {
        let last = state.len().saturating_sub(1);
        if let Some(mode) = state[..last].iter().rposition(|&count| count > 0) {
            state[mode] -= 1;
            state[mode + 1] = std::mem::take(&mut state[last]) + 1;
        }
    }
}
