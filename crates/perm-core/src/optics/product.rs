//! One more photon: the product of a linear form and a layer of amplitudes.
//!
//! The states that agree up to their first occupied mode form a run, and so do the states with one
//! photon less in that mode. The other modes of the run are the same problem again, only smaller.
//! Runs get short towards the last modes, so the smallest problems replay a list of their edges.

use fearless_simd::{Level, Simd};
use num_complex::Complex64;

use super::Multisets;
use crate::kernels::simd::vectorised;

/// Problems up to this many states have their edges listed.
const LISTED_STATES: usize = 128;
/// They also have fewer photons and modes than this, so that a byte names a weight.
const LISTED_SIDE: usize = 16;

#[derive(Clone, Copy)]
struct Edge {
    to: u8,
    from: u8,
    weight: u8,
}

/// What the products of all layers share.
pub(super) struct Tables {
    pub(super) multisets: Multisets,
    /// The square root of each count.
    pub(super) roots: Vec<f64>,
    /// By photons, and then by modes.
    edges: Vec<Vec<Vec<Edge>>>,
}

impl Tables {
    /// For up to so many photons in the `modes`, and up to `fullest` in any mode at all.
    pub(super) fn new(photons: usize, modes: usize, fullest: usize) -> Self {
        let multisets = Multisets::new(photons, modes);
        let lists = |photons| {
            let is_small = |&modes: &usize| multisets.count(photons, modes) <= LISTED_STATES;
            let small = (0..LISTED_SIDE.min(modes + 1)).take_while(is_small);
            Vec::from_iter(small.map(|modes| list_edges(&multisets, photons, modes)))
        };
        Self {
            edges: (0..LISTED_SIDE.min(photons + 1)).map(lists).collect(),
            roots: (0..=fullest).map(|count| (count as f64).sqrt()).collect(),
            multisets,
        }
    }
}

fn list_edges(multisets: &Multisets, photons: usize, modes: usize) -> Vec<Edge> {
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
    // Neighbouring edges then add into different cells, and need not wait for each other.
    edges.sort_by_key(|edge| edge.weight);
    edges
}

pub(super) struct Product<'a> {
    tables: &'a Tables,
    /// The photon's amplitude to reach each mode.
    form: &'a [Complex64],
    /// For the listed edges: an amplitude times the root of a count, and the same times i.
    weights: [[Complex64; 2]; LISTED_SIDE * LISTED_SIDE],
    level: Level,
}

impl<'a> Product<'a> {
    pub(super) fn new(tables: &'a Tables, form: &'a [Complex64], level: Level) -> Self {
        let mut weights = [[Complex64::ZERO; 2]; _];
        for (weights, amplitude) in weights.chunks_mut(LISTED_SIDE).zip(form.iter().rev()) {
            for (weight, root) in weights.iter_mut().zip(&tables.roots) {
                *weight = with_turn(amplitude * root);
            }
        }
        Self {
            tables,
            form,
            weights,
            level,
        }
    }

    /// Adds to the states of so many `photons`, from the whole layer `before`. `out` holds some of
    /// them, and starts at the place `skip`.
    pub(super) fn add(
        &self,
        out: &mut [Complex64],
        skip: usize,
        before: &[Complex64],
        photons: usize,
    ) {
        let size = (photons, self.form.len());
        vectorised!(self.level, simd => self.recurse(simd, out, skip, before, size));
    }

    /// The same within the last few modes.
    #[inline(never)]
    fn recurse<S: Simd>(
        &self,
        simd: S,
        out: &mut [Complex64],
        skip: usize,
        before: &[Complex64],
        size: (usize, usize),
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.add_runs(simd, out, skip, before, size),
        );
    }

    #[inline(always)]
    fn add_runs<S: Simd>(
        &self,
        simd: S,
        out: &mut [Complex64],
        skip: usize,
        before: &[Complex64],
        (photons, modes): (usize, usize),
    ) {
        let form = &self.form[self.form.len() - modes..];
        if photons == 1 {
            return add_multiple(out, &form[skip..], before[0]);
        }
        let count = |photons, modes| self.tables.multisets.count(photons, modes);
        let listed = self.tables.edges.get(photons).map_or(&[][..], |it| it);
        let (total, end) = (count(photons, modes), skip + out.len());
        for (amplitude, rest) in form.iter().zip((0..modes).rev()) {
            if total - count(photons, rest) <= skip {
                continue;
            }
            let mut to = total - count(photons, rest + 1);
            let mut from = before.len() - count(photons - 1, rest + 1);
            if let Some(edges) = listed.get(rest + 1) {
                return self.add_edges(edges, out, to.wrapping_sub(skip), &before[from..]);
            }
            for later in 0..if rest == 0 { 1 } else { photons } {
                if to >= end {
                    return;
                }
                let length = count(later, rest);
                if to + length > skip {
                    let hidden = skip.saturating_sub(to);
                    let run = &mut out[to + hidden - skip..end.min(to + length) - skip];
                    let weight = amplitude * self.tables.roots[photons - later];
                    add_multiple(run, &before[from + hidden..], weight);
                    if later > 0 {
                        let fewer = &before[from - count(later - 1, rest)..from];
                        self.recurse(simd, run, hidden, fewer, (later, rest));
                    }
                }
                (to, from) = (to + length, from + length);
            }
        }
    }

    /// `first` is the place of the first state in `out`, and wraps around if that lies before it.
    #[inline(always)]
    fn add_edges(&self, edges: &[Edge], out: &mut [Complex64], first: usize, before: &[Complex64]) {
        for edge in edges {
            if let Some(cell) = out.get_mut(first.wrapping_add(edge.to.into())) {
                *cell += times(
                    self.weights[usize::from(edge.weight)],
                    before[usize::from(edge.from)],
                );
            }
        }
    }
}

#[inline(always)]
pub(super) fn add_multiple(out: &mut [Complex64], terms: &[Complex64], factor: Complex64) {
    let (factor, terms) = (with_turn(factor), &terms[..out.len()]);
    for (cell, &term) in out.iter_mut().zip(terms) {
        *cell += times(factor, term);
    }
}

#[inline(always)]
fn with_turn(z: Complex64) -> [Complex64; 2] {
    [z, Complex64::new(-z.im, z.re)]
}

/// Both parts of the product take the same operations, so they share a vector.
#[inline(always)]
fn times([factor, turned]: [Complex64; 2], z: Complex64) -> Complex64 {
    factor * z.re + turned * z.im
}
