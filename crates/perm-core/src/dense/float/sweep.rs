//! Glynn's sum over a matrix of doubles that is safely within range, block by block.

use fearless_simd::{Level, Simd};

use super::double_double::{Compensated, DoubleDouble, split_entries};
use super::sensitivity::{Sensitivity, column_lengths, factor_noise};
use super::{DOUBLE_DOUBLE_UNIT, UNIT, columns, pairs, sum_of_lanes};
use crate::dense::shape::Shape;
use crate::dense::signs::{Layout, Signs};
use crate::dense::simd::{Complex, Doubles, Lanes, Plain, Real, Vector, vectorised};

/// The alternating sum of a block's terms in each lane, and the sum of their sizes.
#[derive(Default)]
pub(super) struct BlockSum {
    planes: [Lanes; 4],
    sizes: Lanes,
}

impl BlockSum {
    #[inline(always)]
    pub(super) fn store<S: Simd, T: Vector<S>>(&mut self, lane: usize, sum: T, size: Doubles<S>) {
        sum.store(&mut self.planes, lane);
        self.sizes.store::<S>(lane, size);
    }
}

/// A sum of terms, with an estimate of its error.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Total {
    pub(super) re: Compensated,
    pub(super) im: Compensated,
    pub(super) error: f64,
}

impl Total {
    pub(super) const WORDS: usize = 5;

    pub(super) fn merge(&mut self, other: Self) {
        self.re.merge(other.re);
        self.im.merge(other.im);
        self.error += other.error;
    }

    pub(super) fn to_words(self) -> [u64; Self::WORDS] {
        let Self { re, im, error } = self;
        [re.high, re.low, im.high, im.low, error].map(f64::to_bits)
    }

    pub(super) fn from_words(words: &[u64]) -> Self {
        let number = |at: usize| f64::from_bits(words[at]);
        let sum = |at| Compensated {
            high: number(at),
            low: number(at + 1),
        };
        Self {
            re: sum(0),
            im: sum(2),
            error: number(4),
        }
    }
}

/// Which blocks are summed in double-double.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Refine {
    None,
    /// Those that would err by more than this for each term.
    Above(f64),
    All,
}

/// A matrix of doubles, row-major, with the one or two planes of each entry side by side.
#[derive(Debug)]
pub(super) struct Planar {
    pub(super) shape: Shape,
    pub(super) planes: usize,
    pub(super) entries: Vec<f64>,
    /// The weight for leaving out each column. A square matrix needs none.
    pub(super) skips: Vec<f64>,
}

impl Planar {
    /// Gives an odd square a further column whose sum is always one, so that all columns pair up.
    fn into_even_rows(self) -> (usize, Vec<f64>, Vec<f64>) {
        let width = self.shape.columns * self.planes;
        if !self.shape.is_square() || self.shape.columns.is_multiple_of(2) {
            return (width, self.entries, self.skips);
        }
        let wider = width + self.planes;
        let mut entries = vec![0.0; wider * self.shape.rows];
        for (to, from) in (entries.chunks_exact_mut(wider)).zip(self.entries.chunks_exact(width)) {
            to[..width].copy_from_slice(from);
        }
        entries[wider * self.shape.rows - self.planes] = 1.0;
        (wider, entries, self.skips)
    }
}

#[derive(Debug)]
pub(super) struct Sweep {
    level: Level,
    shape: Shape,
    planes: usize,
    refine: Refine,
    signs: Signs,
    /// The tables in two parts, unless no block is refined.
    split: Option<Signs>,
    /// Empty unless columns are taken in pairs.
    cross: Vec<Lanes>,
    skips: Vec<f64>,
    lengths: Vec<f64>,
    noise: Vec<f64>,
}

/// Calls a kernel at the sweep's level, on vectors of `$real` or of complex numbers made of them.
macro_rules! for_kind {
    ($sweep:expr, $function:ident::<$real:ident>($($argument:expr),*)) => {
        if $sweep.planes == 1 {
            vectorised!($sweep.level, simd => $function::<_, $real<_>>(simd, $($argument),*))
        } else {
            vectorised!($sweep.level, simd =>
                $function::<_, Complex<$real<_>>>(simd, $($argument),*))
        }
    };
}

impl Sweep {
    pub(super) fn new(level: Level, matrix: Planar, layout: Layout, refine: Refine) -> Self {
        let (shape, planes) = (matrix.shape, matrix.planes);
        let (width, entries, skips) = matrix.into_even_rows();
        let lengths = column_lengths(&entries, width, planes);
        let mut sweep = Self {
            level,
            shape,
            planes,
            refine,
            noise: factor_noise(shape, &entries, &lengths, planes),
            split: (refine != Refine::None)
                .then(|| Signs::new(layout, 2 * width, split_entries(&entries, width))),
            signs: Signs::new(layout, width, entries),
            cross: Vec::new(),
            skips,
            lengths,
        };
        if shape.is_square() && pairs::applies(layout) && refine != Refine::All {
            use pairs::cross_terms;
            sweep.cross = for_kind!(sweep, cross_terms::<Real>(&sweep.signs));
        }
        sweep
    }

    pub(super) fn column_lengths(&self) -> &[f64] {
        &self.lengths
    }

    pub(super) fn block(&self, block: u64) -> Total {
        if self.refine != Refine::All {
            let sum = for_kind!(self, plain_block::<Real>(self, block));
            let total = self.total(block, &sum, 1, UNIT);
            let terms = self.signs.layout.block_terms();
            if !matches!(self.refine, Refine::Above(limit) if total.error > limit * terms) {
                return total;
            }
        }
        let sum = for_kind!(self, refined_block::<DoubleDouble>(self, block));
        self.total(block, &sum, 2, DOUBLE_DOUBLE_UNIT)
    }

    /// Adds up the lanes, in which each real number has `parts` planes.
    fn total(&self, block: u64, sum: &BlockSum, parts: usize, unit: f64) -> Total {
        let layout = self.signs.layout;
        let mut values = [Compensated::default(); 2];
        for (plane, lanes) in sum.planes[..self.planes * parts].iter().enumerate() {
            for (lane, sign) in layout.lane_signs(block) {
                values[plane / parts].push(sign * lanes.0[lane]);
            }
        }
        // Errors are taken to add up over the terms, as they do when many entries are equal.
        let size = sum_of_lanes(&sum.sizes, layout);
        let mut roundings = size * (2 * self.shape.rows + 8) as f64;
        if !self.shape.is_square() || self.noise.iter().any(|&noise| noise > 0.0) {
            roundings += for_kind!(self, block_sensitivity::<Real>(self, block, size));
        }
        Total {
            re: values[0],
            im: values[1],
            error: unit * roundings,
        }
    }

    /// The mean of all terms, as real part, imaginary part and error.
    pub(super) fn mean(&self, total: Total) -> [f64; 3] {
        let unit = if self.refine == Refine::All {
            DOUBLE_DOUBLE_UNIT
        } else {
            UNIT
        };
        // For what the first order leaves out: terms in which several factors cancel, and underflow.
        let skip = |column: usize| self.skips.get(column).unwrap_or(&0.0);
        let lengths = self.lengths.iter().enumerate();
        let typical_term: f64 = lengths.map(|(j, length)| length + skip(j)).product();
        let floor = typical_term * unit * (1024.0 * UNIT);
        let [re, im, error] =
            [total.re.high, total.im.high, total.error].map(|x| x / self.shape.terms());
        [re, im, error + floor + UNIT * (re.abs() + im.abs())]
    }
}

#[inline(always)]
fn plain_block<S: Simd, T: Plain<S>>(simd: S, sweep: &Sweep, block: u64) -> BlockSum {
    let outer = sweep.signs.outer(block);
    if sweep.cross.is_empty() {
        columns::block::<S, T>(simd, sweep.shape, &sweep.signs, &sweep.skips, &outer)
    } else {
        pairs::block::<S, T>(simd, &sweep.signs, &sweep.cross, &outer)
    }
}

#[inline(always)]
fn refined_block<S: Simd, T: Vector<S>>(simd: S, sweep: &Sweep, block: u64) -> BlockSum {
    let split = sweep
        .split
        .as_ref()
        .expect("a sweep that refines has split tables");
    columns::block::<S, T>(simd, sweep.shape, split, &sweep.skips, &split.outer(block))
}

#[inline(always)]
fn block_sensitivity<S: Simd, T: Plain<S>>(simd: S, sweep: &Sweep, block: u64, size: f64) -> f64 {
    let sensitivity = Sensitivity {
        shape: sweep.shape,
        signs: &sweep.signs,
        skips: &sweep.skips,
        noise: &sweep.noise,
    };
    sensitivity.of_block::<S, T>(simd, block, &sweep.signs.outer(block), size)
}
