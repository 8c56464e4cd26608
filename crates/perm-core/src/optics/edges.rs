//! What the products of all layers share: the numbers of states, and the edges of the smallest problems.

use std::sync::OnceLock;

use num_complex::Complex64;

use super::Multisets;

/// Problems up to this many states have their edges listed.
const LISTED_STATES: usize = 128;
/// They also have fewer photons and modes than this, so that a byte names a weight.
pub(super) const LISTED_SIDE: usize = 16;

/// Constants, by photons and then by modes. To make them takes longer than a small distribution does.
static LISTS: [[OnceLock<Edges>; LISTED_SIDE]; LISTED_SIDE] =
    [const { [const { OnceLock::new() }; LISTED_SIDE] }; LISTED_SIDE];

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: u8,
    pub(super) from: u8,
    /// The later modes times [`LISTED_SIDE`], plus the photons that the mode then holds.
    pub(super) weight: u8,
}

/// In these orders, neighbouring edges add into different cells and need not wait for each other.
pub(super) struct Edges {
    pub(super) by_weight: Vec<Edge>,
    pub(super) by_target: Vec<Edge>,
}

/// For each weight of a listed edge: an amplitude times the root of a count, and the same times i.
pub(super) type Weights = [[Complex64; 2]; LISTED_SIDE * LISTED_SIDE];

pub(super) struct Tables {
    pub(super) multisets: Multisets,
    /// The square root of each count.
    pub(super) roots: Vec<f64>,
    /// By photons, and then by modes.
    edges: Vec<Vec<&'static Edges>>,
}

impl Tables {
    /// For up to so many photons in the `modes`, and up to `fullest` in any mode at all.
    pub(super) fn new(photons: usize, modes: usize, fullest: usize) -> Self {
        let multisets = Multisets::new(photons, modes);
        let lists = |photons: usize| {
            let is_small = |&modes: &usize| multisets.count(photons, modes) <= LISTED_STATES;
            let small = (0..LISTED_SIDE.min(modes + 1)).take_while(is_small);
            let list = |modes: usize| {
                LISTS[photons][modes].get_or_init(|| list_edges(&multisets, photons, modes))
            };
            Vec::from_iter(small.map(list))
        };
        Self {
            edges: (0..LISTED_SIDE.min(photons + 1)).map(lists).collect(),
            roots: (0..=fullest).map(|count| (count as f64).sqrt()).collect(),
            multisets,
        }
    }

    /// The edges into the states of so many photons, for each number of modes that has them listed.
    #[inline(always)]
    pub(super) fn listed(&self, photons: usize) -> &[&'static Edges] {
        self.edges.get(photons).map_or(&[], |it| it)
    }

    /// `form` has a photon's amplitude to reach each mode.
    pub(super) fn weights(&self, form: &[Complex64]) -> Weights {
        let mut weights = [[Complex64::ZERO; 2]; _];
        for (weights, amplitude) in weights.chunks_mut(LISTED_SIDE).zip(form.iter().rev()) {
            for (weight, root) in weights.iter_mut().zip(&self.roots) {
                *weight = with_turn(amplitude * root);
            }
        }
        weights
    }
}

fn list_edges(multisets: &Multisets, photons: usize, modes: usize) -> Edges {
    let (mut edges, mut state) = (Vec::new(), vec![0; modes]);
    state.iter_mut().take(1).for_each(|first| *first = photons);
    for to in 0..multisets.count(photons, modes) {
        for mode in 0..modes {
            let count = state[mode];
            if count > 0 {
                state[mode] = count - 1;
                edges.push(Edge {
                    to: to as u8,
                    from: multisets.rank(&state) as u8,
                    weight: ((modes - 1 - mode) * LISTED_SIDE + count) as u8,
                });
                state[mode] = count;
            }
        }
        Multisets::advance(&mut state);
    }
    let mut by_weight = edges.clone();
    by_weight.sort_by_key(|edge| edge.weight);
    Edges {
        by_weight,
        by_target: edges,
    }
}

#[inline(always)]
pub(super) fn with_turn(z: Complex64) -> [Complex64; 2] {
    [z, Complex64::new(-z.im, z.re)]
}

/// Both parts of the product take the same operations, so they share a vector.
#[inline(always)]
pub(super) fn times([factor, turned]: [Complex64; 2], z: Complex64) -> Complex64 {
    factor * z.re + turned * z.im
}
