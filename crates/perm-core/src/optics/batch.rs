//! The first photons of several samples at once, one sample in each vector lane.
//!
//! For each set S of the photons, in their random order, keep the permanent of their columns and
//! the rows of the first |S| outputs. Expanding along the last row gives it from |S| smaller ones.
//! The sets that photon k needs are those of the first k photons, apart from the whole: they are the
//! next in numerical order, and rest only on outputs that are known. So all steps together are one
//! sweep of the trellis of subsets, with n 2^(n−1) products and nothing to set up.
//!
//! Nothing is checked as it runs. The errors of all permanents, as a state, are no longer than
//! about n² √(n!) roundings, which bounds the distance from the exact distribution by 1e-8.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use ndarray::Array2;
use num_complex::Complex64;

use crate::kernels::simd::{
    Complex, Doubles, LANES, Lanes, Plain, Real, Vector, first_lanes, splat, vectorised,
};

/// With more, the sets outgrow the caches.
pub(super) const MAX_PHOTONS: usize = 14;

type Cell = [Lanes; 2];
type Numbers<S> = Complex<Real<S>>;

pub(super) struct Batch<'a> {
    /// A row for each output mode.
    matrix: &'a Array2<Complex64>,
    /// For each photon and lane: its column, a uniform number, and the output mode that this chose.
    pub(super) columns: [[usize; LANES]; MAX_PHOTONS],
    pub(super) uniforms: [Lanes; MAX_PHOTONS],
    pub(super) outputs: [[usize; LANES]; MAX_PHOTONS],
    /// The amplitude for each photon to reach each chosen output.
    entries: Vec<[Cell; MAX_PHOTONS]>,
    permanents: Vec<Cell>,
    /// What multiplies each column's entry in the new row.
    expansion: Vec<Cell>,
    /// The weights of the output modes up to each.
    totals: Vec<Lanes>,
    level: Level,
}

impl<'a> Batch<'a> {
    /// For up to so many photons. The matrix is in standard layout.
    pub(super) fn new(matrix: &'a Array2<Complex64>, photons: usize, level: Level) -> Self {
        let mut permanents = vec![Cell::default(); 1 << photons];
        permanents[0][0] = Lanes([1.0; LANES]);
        Self {
            matrix,
            columns: Default::default(),
            uniforms: Default::default(),
            outputs: Default::default(),
            entries: vec![Default::default(); photons],
            permanents,
            expansion: vec![Cell::default(); matrix.ncols()],
            totals: vec![Lanes::default(); matrix.nrows()],
            level,
        }
    }

    /// The time for one sample's photon number `k`, from 1.
    pub(super) fn seconds((modes, columns): (usize, usize), k: usize) -> f64 {
        let products = (k << k) as f64 / 4.0 + modes as f64 * (columns as f64 + 2.0);
        (0.25 * products + 2.0 * k as f64 + 15.0) * 1e-9
    }

    pub(super) fn bytes((modes, columns): (usize, usize), photons: usize) -> f64 {
        (size_of::<Cell>() * ((1 << photons) + columns) + size_of::<Lanes>() * modes) as f64
    }

    /// Chooses the outputs of the first photons.
    pub(super) fn run(&mut self, photons: usize) {
        vectorised!(self.level, simd => {
            for photon in 0..photons {
                self.extend_permanents(simd, photon);
                self.choose(simd, photon);
                self.note_entries(photon, photons);
            }
        });
    }

    #[inline(always)]
    fn extend_permanents<S: Simd>(&mut self, simd: S, photon: usize) {
        let first = ((1_usize << photon) - 1).max(1);
        for set in first..(2 << photon) - 1 {
            let row = &self.entries[set.count_ones() as usize - 1];
            for lane in first_lanes::<S>() {
                let (mut sum, mut members) = (Numbers::constant(simd, 0.0), set);
                while members != 0 {
                    // The sets made last are used last, by when they are ready.
                    let member = members.ilog2() as usize;
                    members ^= 1 << member;
                    let minor = Numbers::load(simd, &self.permanents[set ^ 1 << member], lane);
                    sum = sum.add(minor.mul(Numbers::load(simd, &row[member], lane)));
                }
                sum.store(&mut self.permanents[set], lane);
            }
        }
    }

    #[inline(always)]
    fn choose<S: Simd>(&mut self, simd: S, photon: usize) {
        self.expansion.fill(Cell::default());
        for (member, columns) in self.columns[..=photon].iter().enumerate() {
            let minor = &self.permanents[((2 << photon) - 1) ^ 1 << member];
            for (lane, &column) in columns.iter().enumerate() {
                let [re, im] = &mut self.expansion[column];
                re.0[lane] += minor[0].0[lane];
                im.0[lane] += minor[1].0[lane];
            }
        }
        let cells = self.matrix.as_slice().expect("the layout is standard");
        let (zero, one, mut passed) = (splat(simd, 0.0), splat(simd, 1.0), Lanes::default());
        for lane in first_lanes::<S>() {
            let mut total: Doubles<S> = zero;
            for (row, so_far) in cells
                .chunks_exact(self.expansion.len())
                .zip(&mut self.totals)
            {
                let mut amplitude = Numbers::constant(simd, 0.0);
                for (entry, factor) in row.iter().zip(&self.expansion) {
                    let entry = Numbers::splat(simd, &[entry.re, entry.im]);
                    amplitude = entry.mul_add(Numbers::load(simd, factor, lane), amplitude);
                }
                total += amplitude.norm();
                so_far.store::<S>(lane, total);
            }
            let (target, mut count) = (total * self.uniforms[photon].load(simd, lane), zero);
            for so_far in &self.totals[..self.totals.len() - 1] {
                count += so_far.load(simd, lane).simd_le(target).select(one, zero);
            }
            passed.store::<S>(lane, count);
        }
        self.outputs[photon] = passed.0.map(|count| count as u32 as usize);
    }

    #[inline(always)]
    fn note_entries(&mut self, photon: usize, photons: usize) {
        if photon + 1 == photons {
            return;
        }
        let cells = self.matrix.as_slice().expect("the layout is standard");
        for (lane, output) in self.outputs[photon].iter().enumerate() {
            let row = &cells[output * self.expansion.len()..];
            for ([re, im], columns) in self.entries[photon]
                .iter_mut()
                .zip(&self.columns[..photons])
            {
                let entry = row[columns[lane]];
                (re.0[lane], im.0[lane]) = (entry.re, entry.im);
            }
        }
    }
}
