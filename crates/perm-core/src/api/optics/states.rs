//! The states of a distribution.

use crate::api::repeated::total;
use crate::optics::{Multisets, Patterns};

/// The output states of a [`BosonDistribution`](crate::BosonDistribution), in descending
/// lexicographic order. They are not stored, but made when they are asked for.
#[derive(Clone, Debug)]
pub struct FockStates {
    modes: usize,
    heralds: Vec<(usize, usize)>,
    free_modes: Vec<usize>,
    free_photons: usize,
    /// The free modes, and one more for the lost photons if there may be any.
    slots: usize,
    order: Order,
}

#[derive(Clone, Debug)]
enum Order {
    Counts(Multisets),
    Clicks(Patterns),
}

impl FockStates {
    /// The heralds are sorted, and the number of states is known to be modest.
    #[doc(hidden)]
    pub fn new(
        modes: usize,
        heralds: &[(usize, usize)],
        free_photons: usize,
        with_lost: bool,
    ) -> Self {
        let slots = modes - heralds.len() + usize::from(with_lost);
        Self::in_order(
            modes,
            heralds,
            (free_photons, slots),
            Order::Counts(Multisets::new(free_photons, slots)),
        )
    }

    /// Likewise the patterns with up to so many clicks in the free modes.
    #[doc(hidden)]
    pub fn of_clicks(modes: usize, heralds: &[(usize, usize)], free_clicks: usize) -> Self {
        let slots = modes - heralds.len();
        Self::in_order(
            modes,
            heralds,
            (free_clicks, slots),
            Order::Clicks(Patterns::new(slots, free_clicks)),
        )
    }

    /// The heralds and the free photons or clicks that it was made from.
    #[doc(hidden)]
    pub fn parts(&self) -> (&[(usize, usize)], usize) {
        (&self.heralds, self.free_photons)
    }

    fn in_order(
        modes: usize,
        heralds: &[(usize, usize)],
        (free_photons, slots): (usize, usize),
        order: Order,
    ) -> Self {
        let is_free = |mode: &usize| heralds.binary_search_by_key(mode, |it| it.0).is_err();
        Self {
            modes,
            heralds: heralds.to_vec(),
            free_modes: (0..modes).filter(is_free).collect(),
            free_photons,
            slots,
            order,
        }
    }

    /// The number of states.
    #[expect(clippy::len_without_is_empty, reason = "there is always a state")]
    pub fn len(&self) -> usize {
        match &self.order {
            Order::Counts(multisets) => multisets.count(self.free_photons, self.slots),
            Order::Clicks(patterns) => patterns.len(),
        }
    }

    /// The length of each state. Heralded modes are among them.
    pub fn modes(&self) -> usize {
        self.modes
    }

    /// The state at this index.
    pub fn get(&self, index: usize) -> Option<Vec<usize>> {
        let (mut state, slots) = (self.heralded(), self.slots_at(index)?);
        self.spread(&slots, &mut state);
        Some(state)
    }

    /// The index of a state, if it is one of these.
    pub fn index_of(&self, state: &[usize]) -> Option<usize> {
        let is_met = |&(mode, count): &(usize, usize)| state[mode] == count;
        if state.len() != self.modes || !self.heralds.iter().all(is_met) {
            return None;
        }
        let mut slots = Vec::from_iter(self.free_modes.iter().map(|&mode| state[mode]));
        let multisets = match &self.order {
            Order::Counts(multisets) => multisets,
            Order::Clicks(patterns) => return patterns.rank(&slots),
        };
        let lost = (self.free_photons as u128).checked_sub(total(&slots))?;
        if slots.len() < self.slots {
            slots.push(lost as usize);
        } else if lost > 0 {
            return None;
        }
        Some(multisets.rank(&slots))
    }

    /// All states in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Vec<usize>> {
        (0..self.len()).map(|index| self.get(index).expect("the index is in range"))
    }

    /// Shows `visit` the states with these indices, without making a list for each.
    #[doc(hidden)]
    pub fn for_each(&self, indices: std::ops::Range<usize>, mut visit: impl FnMut(&[usize])) {
        let (mut state, mut slots) = (
            self.heralded(),
            self.slots_at(indices.start).unwrap_or_default(),
        );
        for index in indices.start..indices.end.min(self.len()) {
            self.spread(&slots, &mut state);
            visit(&state);
            match self.order {
                Order::Counts(_) => Multisets::advance(&mut slots),
                Order::Clicks(_) => slots = self.slots_at(index + 1).unwrap_or_default(),
            }
        }
    }

    /// The photons that each state has lost, where it may have.
    pub(super) fn lost(&self) -> impl Iterator<Item = usize> {
        let mut slots = self.slots_at(0).unwrap_or_default();
        (0..self.len()).map(move |_| {
            let lost = slots[self.slots - 1];
            Multisets::advance(&mut slots);
            lost
        })
    }

    fn slots_at(&self, index: usize) -> Option<Vec<usize>> {
        (index < self.len()).then(|| match &self.order {
            Order::Counts(multisets) => multisets.unrank(self.free_photons, self.slots, index),
            Order::Clicks(patterns) => patterns.unrank(index).collect(),
        })
    }

    fn heralded(&self) -> Vec<usize> {
        let mut state = vec![0; self.modes];
        (self.heralds.iter()).for_each(|&(mode, count)| state[mode] = count);
        state
    }

    fn spread(&self, slots: &[usize], state: &mut [usize]) {
        (self.free_modes.iter().zip(slots)).for_each(|(&mode, &count)| state[mode] = count);
    }
}
