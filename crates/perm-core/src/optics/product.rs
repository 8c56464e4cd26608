//! One more photon: the product of a linear form and a layer of amplitudes.
//!
//! The states that agree up to their first occupied mode form a run, and so do the states with one
//! photon less in that mode. The other modes of the run are the same problem again, only smaller.
//! Runs get short towards the last modes, so the smallest problems replay a list of their edges.

use fearless_simd::{Level, Simd};
use num_complex::Complex64;

use super::edges::{Edge, Tables, Weights, times, with_turn};
use crate::kernels::simd::vectorised;

pub(super) struct Product<'a> {
    tables: &'a Tables,
    /// The photon's amplitude to reach each mode.
    form: &'a [Complex64],
    weights: Weights,
    level: Level,
}

impl<'a> Product<'a> {
    pub(super) fn new(tables: &'a Tables, form: &'a [Complex64], level: Level) -> Self {
        Self {
            tables,
            form,
            weights: tables.weights(form),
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
        let listed = self.tables.listed(photons);
        let (total, end) = (count(photons, modes), skip + out.len());
        for (amplitude, rest) in form.iter().zip((0..modes).rev()) {
            if total - count(photons, rest) <= skip {
                continue;
            }
            let mut to = total - count(photons, rest + 1);
            let mut from = before.len() - count(photons - 1, rest + 1);
            if let Some(edges) = listed.get(rest + 1) {
                return self.add_edges(
                    &edges.by_weight,
                    out,
                    to.wrapping_sub(skip),
                    &before[from..],
                );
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
