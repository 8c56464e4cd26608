//! Listing the edges of a sparse trellis, and pruning it from both ends.

use num_bigint::BigUint;
use perm_algebra::Control;

use super::schedule::{Schedule, Step};
use crate::model::Error;

/// The size that is given for a trellis whose states outgrow their 32-bit numbers.
const BEYOND_ANY_MEMORY: f64 = 1e20;

/// The edges into one layer, grouped by the state that they enter.
#[derive(Clone, Debug, Default)]
pub(super) struct Section {
    pub(super) edges: Vec<Edge>,
    /// Where each state's edges start, and then their number.
    pub(super) starts: Vec<u32>,
    /// The state whose flow is wanted, if it can be reached.
    pub(super) output: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: u32,
    /// The number of a nonzero, or the count of them for an edge that weighs one.
    pub(super) entry: u32,
}

impl Section {
    pub(super) fn width(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn entering(&self, state: usize) -> &[Edge] {
        &self.edges[self.starts[state] as usize..self.starts[state + 1] as usize]
    }
}

pub(super) struct Built {
    /// `None` if the listing was stopped.
    pub(super) sections: Option<Vec<Section>>,
    /// Where it ended. Pruning plays no part in this.
    pub(super) outlook: Outlook,
}

/// The edges of a trellis, as they look before one of the steps that list them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    pub(super) listed: f64,
    /// The most that this step can add.
    pub(super) next: f64,
    /// A guess of all edges, and of those in the fullest section.
    pub(super) edges: f64,
    pub(super) fullest: f64,
}

/// Says before each step whether to take it.
pub(super) type GoesOn<'a> = dyn FnMut(Outlook) -> bool + 'a;

/// The slots that are taken.
trait State: Clone + Default + Ord {
    fn set(&mut self, slot: u32);
    fn count(&self) -> usize;
    /// Takes `slot`, which must be free, and frees `closing`, which must all be taken.
    fn after(&self, slot: Option<u32>, closing: &Self) -> Option<Self>;
}

impl State for u64 {
    fn set(&mut self, slot: u32) {
        *self |= 1 << slot;
    }
    fn count(&self) -> usize {
        self.count_ones() as usize
    }
    #[inline]
    fn after(&self, slot: Option<u32>, closing: &Self) -> Option<Self> {
        let bit = slot.map_or(0, |slot| 1 << slot);
        (self & bit == 0 && (self | bit) & closing == *closing).then_some((self | bit) ^ closing)
    }
}

impl State for BigUint {
    fn set(&mut self, slot: u32) {
        self.set_bit(slot.into(), true);
    }
    fn count(&self) -> usize {
        self.count_ones() as usize
    }
    fn after(&self, slot: Option<u32>, closing: &Self) -> Option<Self> {
        if slot.is_some_and(|slot| self.bit(slot.into())) {
            return None;
        }
        let mut next = self.clone();
        slot.into_iter().for_each(|slot| next.set(slot));
        (&next & closing == *closing).then(|| next ^ closing)
    }
}

impl Schedule {
    fn fits_a_word(&self) -> bool {
        self.slots <= u64::BITS as usize
    }

    /// How many times longer an edge takes to list when a state is more than one word.
    pub(super) fn slowdown(&self) -> f64 {
        if self.fits_a_word() {
            1.0
        } else {
            8.0 + self.slots as f64 / 64.0
        }
    }

    pub(super) fn build(&self, goes_on: &mut GoesOn, control: &Control) -> Result<Built, Error> {
        if self.fits_a_word() {
            self.build_with::<u64>(goes_on, control)
        } else {
            self.build_with::<BigUint>(goes_on, control)
        }
    }

    /// For each step, the sum and the greatest of the bounds from there on.
    fn bounds_ahead(&self) -> Vec<(f64, f64)> {
        let (mut ahead, mut sum, mut greatest) = (vec![(0.0, 0.0); self.steps.len()], 0.0, 0.0);
        for (ahead, step) in ahead.iter_mut().zip(&self.steps).rev() {
            (sum, greatest) = (sum + step.edge_bound, step.edge_bound.max(greatest));
            *ahead = (sum, greatest);
        }
        ahead
    }

    fn build_with<K: State>(
        &self,
        goes_on: &mut GoesOn,
        control: &Control,
    ) -> Result<Built, Error> {
        let (mut states, mut wanted) = (vec![K::default()], K::default());
        let (mut sections, mut arrivals) = (Vec::new(), Vec::new());
        let (mut listed, mut fullest, mut closed, mut density) = (0.0, 0.0_f64, 0, 1.0);
        let steps = self.steps.iter().zip(self.bounds_ahead());
        for (depth, (step, (sum, greatest))) in steps.enumerate() {
            let next = states.len() as f64 * (step.choices.len() + 1) as f64;
            let mut outlook = Outlook {
                listed,
                next,
                edges: listed + next.max(density * sum),
                fullest: fullest.max(next).max(density * greatest),
            };
            let is_countable = next <= f64::from(u32::MAX);
            if !is_countable {
                outlook.edges = outlook.edges.max(BEYOND_ANY_MEMORY);
            }
            if !(is_countable && goes_on(outlook)) {
                let sections = None;
                return Ok(Built { sections, outlook });
            }
            let mut closing = K::default();
            step.closing.iter().for_each(|&slot| closing.set(slot));
            let taken = step
                .choices
                .iter()
                .map(|&(slot, entry)| (Some(slot), entry));
            let skipped = (self.spare > 0).then_some((None, self.groups.len() as u32));
            for (slot, entry) in taken.chain(skipped) {
                control.check()?;
                for (state, from) in states.iter().zip(0..) {
                    if slot.is_some() || state.count() + closed + self.spare > depth {
                        let next = state.after(slot, &closing);
                        arrivals.extend(next.map(|next| (next, Edge { from, entry })));
                    }
                }
            }
            let mut section = gather(&mut arrivals, &mut states);
            if let Some(next) = self.wanted_after(step, depth, &wanted, &closing) {
                section.output = states.binary_search(&next).ok().map(|state| state as u32);
                wanted = next;
            }
            listed += section.edges.len() as f64;
            fullest = fullest.max(section.edges.len() as f64);
            closed += step.closing.len();
            // The guess is that the same share of the later bounds is real.
            density = section.edges.len() as f64 / step.edge_bound.max(1.0);
            sections.push(section);
        }
        prune(&mut sections, control)?;
        Ok(Built {
            sections: Some(sections),
            outlook: Outlook {
                listed,
                next: 0.0,
                edges: listed,
                fullest,
            },
        })
    }

    /// The state of the next leading permanent, or at the end the state with nothing open.
    fn wanted_after<K: State>(
        &self,
        step: &Step,
        depth: usize,
        wanted: &K,
        closing: &K,
    ) -> Option<K> {
        match step.diagonal {
            None => (depth + 1 == self.steps.len()).then(K::default),
            slot => wanted.after(slot, closing),
        }
    }
}

/// Turns edges into a section, and replaces `states` by those that they reach.
fn gather<K: State>(arrivals: &mut Vec<(K, Edge)>, states: &mut Vec<K>) -> Section {
    // Each choice keeps the states in order, so this sort only merges a few runs.
    arrivals.sort_by(|a, b| a.0.cmp(&b.0));
    let mut section = Section::default();
    section.edges.reserve_exact(arrivals.len());
    states.clear();
    for (state, edge) in arrivals.drain(..) {
        if states.last() != Some(&state) {
            section.starts.push(section.edges.len() as u32);
            states.push(state);
        }
        section.edges.push(edge);
    }
    section.starts.push(section.edges.len() as u32);
    section
}

/// Drops the states that lead to no output.
fn prune(sections: &mut [Section], control: &Control) -> Result<(), Error> {
    let mut later: Option<&mut Section> = None;
    for section in sections.iter_mut().rev() {
        control.check()?;
        let mut is_live = vec![false; section.width()];
        let needed = later
            .iter()
            .flat_map(|later| &later.edges)
            .map(|edge| edge.from);
        needed
            .chain(section.output)
            .for_each(|state| is_live[state as usize] = true);
        let (mut numbers, mut starts, mut kept) = (Vec::with_capacity(is_live.len()), vec![0], 0);
        for (is_live, range) in is_live.into_iter().zip(section.starts.windows(2)) {
            numbers.push(starts.len() as u32 - 1);
            if is_live {
                for edge in range[0]..range[1] {
                    section.edges[kept] = section.edges[edge as usize];
                    kept += 1;
                }
                starts.push(kept as u32);
            }
        }
        section.edges.truncate(kept);
        section.edges.shrink_to_fit();
        (section.starts, section.output) = (starts, section.output.map(|at| numbers[at as usize]));
        for edge in later.into_iter().flat_map(|later| &mut later.edges) {
            edge.from = numbers[edge.from as usize];
        }
        later = Some(section);
    }
    Ok(())
}
