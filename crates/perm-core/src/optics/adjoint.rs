//! One photon less: the adjoint of a [`Product`](super::product::Product), and the derivatives by its form.
//!
//! It walks the same runs, but is cut by the states with fewer photons, since those are written here.

use fearless_simd::{Level, Simd};
use num_complex::Complex64;

use super::edges::{Edge, LISTED_SIDE, Tables, Weights, times, with_turn};
use super::product::add_multiple;
use crate::kernels::simd::vectorised;

/// Some neighbouring states of a layer: their amplitudes, and the derivatives by those.
pub(super) struct Piece<'a> {
    pub(super) amplitudes: &'a [Complex64],
    pub(super) derivatives: &'a mut [Complex64],
}

impl Piece<'_> {
    /// Follows an edge of this weight from each state to one of the `later` ones, and returns the
    /// derivative by that weight.
    #[inline(always)]
    pub(super) fn follow(&mut self, weight: Complex64, later: &[Complex64]) -> Complex64 {
        add_multiple(self.derivatives, later, weight.conj());
        let mut sums = [Complex64::ZERO; 2];
        for (amplitude, later) in self.amplitudes.iter().zip(later) {
            sums = [
                sums[0] + later * amplitude.re,
                sums[1] + later * amplitude.im,
            ];
        }
        sums[0] - with_turn(sums[1])[1]
    }
}

pub(super) struct Adjoint<'a> {
    tables: &'a Tables,
    form: &'a [Complex64],
    /// Those of the conjugate form.
    weights: &'a Weights,
    /// The derivatives so far, by each mode's amplitude and by each weight of a listed edge.
    by_mode: Vec<Complex64>,
    by_weight: [Complex64; LISTED_SIDE * LISTED_SIDE],
}

impl<'a> Adjoint<'a> {
    pub(super) fn new(tables: &'a Tables, form: &'a [Complex64], weights: &'a Weights) -> Self {
        Self {
            tables,
            form,
            weights,
            by_mode: vec![Complex64::ZERO; form.len()],
            by_weight: [Complex64::ZERO; _],
        }
    }

    /// `later` has the derivatives by all states of so many `photons`. The piece has some of the states
    /// with one less, from the place `skip`.
    pub(super) fn add(
        &mut self,
        level: Level,
        piece: Piece,
        skip: usize,
        later: &[Complex64],
        photons: usize,
    ) {
        let size = (photons, self.form.len());
        vectorised!(level, simd => self.recurse(simd, piece, skip, later, size));
    }

    /// The derivative by each mode's amplitude.
    pub(super) fn finish(mut self) -> Vec<Complex64> {
        for (sum, listed) in self
            .by_mode
            .iter_mut()
            .rev()
            .zip(self.by_weight.chunks(LISTED_SIDE))
        {
            *sum += listed
                .iter()
                .zip(&self.tables.roots)
                .map(|(it, root)| it * root)
                .sum::<Complex64>();
        }
        self.by_mode
    }

    /// The same within the last few modes.
    #[inline(never)]
    fn recurse<S: Simd>(
        &mut self,
        simd: S,
        piece: Piece,
        skip: usize,
        later: &[Complex64],
        size: (usize, usize),
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.add_runs(simd, piece, skip, later, size),
        );
    }

    #[inline(always)]
    fn add_runs<S: Simd>(
        &mut self,
        simd: S,
        piece: Piece,
        skip: usize,
        later: &[Complex64],
        (photons, modes): (usize, usize),
    ) {
        let (tables, first) = (self.tables, self.form.len() - modes);
        if photons == 1 {
            for ((sum, amplitude), later) in self.by_mode[first..]
                .iter_mut()
                .zip(&self.form[first..])
                .zip(later)
            {
                piece.derivatives[0] += amplitude.conj() * later;
                *sum += piece.amplitudes[0].conj() * later;
            }
            return;
        }
        let count = |photons, modes| tables.multisets.count(photons, modes);
        let (total, end) = (count(photons - 1, modes), skip + piece.amplitudes.len());
        for (mode, rest) in (first..).zip((0..modes).rev()) {
            // The earlier modes are empty from here on.
            let mut from = total - count(photons - 1, rest + 1);
            let mut to = later.len() - count(photons, rest + 1);
            if let Some(edges) = tables.listed(photons).get(rest + 1) {
                return self.add_edges(
                    &edges.by_target,
                    piece,
                    from.wrapping_sub(skip),
                    &later[to..],
                );
            }
            for others in 0..if rest == 0 { 1 } else { photons } {
                if from >= end {
                    return;
                }
                let length = count(others, rest);
                if from + length > skip {
                    let hidden = skip.saturating_sub(from);
                    let places = from + hidden - skip..end.min(from + length) - skip;
                    let mut run = Piece {
                        amplitudes: &piece.amplitudes[places.clone()],
                        derivatives: &mut piece.derivatives[places],
                    };
                    let root = tables.roots[photons - others];
                    self.by_mode[mode] +=
                        run.follow(self.form[mode] * root, &later[to + hidden..]) * root;
                    if rest > 0 && others + 1 < photons {
                        let more = &later[to + length..][..count(others + 1, rest)];
                        self.recurse(simd, run, hidden, more, (others + 1, rest));
                    }
                }
                (from, to) = (from + length, to + length);
            }
        }
    }

    /// `first` is the place of the first state in the piece, and wraps around if that lies before it.
    #[inline(always)]
    fn add_edges(&mut self, edges: &[Edge], piece: Piece, first: usize, later: &[Complex64]) {
        let amplitudes = &piece.amplitudes[..piece.derivatives.len()];
        for edge in edges {
            let (at, weight) = (
                first.wrapping_add(edge.from.into()),
                usize::from(edge.weight),
            );
            if let Some(cell) = piece.derivatives.get_mut(at) {
                let later = later[usize::from(edge.to)];
                *cell += times(self.weights[weight], later);
                self.by_weight[weight] += amplitudes[at].conj() * later;
            }
        }
    }
}
