//! Finding the matrix of rank one that most entries belong to.
//!
//! Votes in floats propose it. Any proposal is right, since whatever differs from it is listed as an
//! exception, and that is decided exactly.

use num_traits::{One, Zero};
use perm_algebra::{GaussianRational, WideComplex, WideFloat};

use super::board::Cell;
use crate::exec::Context;
use crate::model::{Error, Matrix, Number, Pattern, ROUNDING, Values};
use crate::numeric::{self, Fraction};

/// Floats this near to each other may differ by rounding alone.
const NEAR: f64 = 64.0 * ROUNDING;
/// To find how far a float is from its background takes so many roundings.
const MEASURING_ERROR: f64 = 12.0 * ROUNDING;
/// So many 2×2 submatrices are tried before anything else, and so many of them must be singular.
const PROBES: u64 = 48;
const SINGULAR_PROBES: usize = 3;
/// Each exception that is not a zero takes microseconds to scale.
const MAX_EXCEPTIONS: usize = 50_000;

/// A matrix with no more rows than columns, as `rows[i] * columns[j] * (1 + exception)`.
#[derive(Debug)]
pub(super) struct Background {
    pub(super) rows: Vec<GaussianRational>,
    pub(super) columns: Vec<GaussianRational>,
    pub(super) exceptions: Vec<Cell>,
    /// Floats that were rounded after scaling are only near this. All their terms then have one
    /// phase, so any sum of them is off by at most this share.
    pub(super) relative_error: f64,
}

/// A look at a few entries, which nearly every matrix without such a background fails.
pub(super) fn is_likely(pattern: &Pattern, values: &Values) -> bool {
    let (rows, columns) = pattern.sides();
    let at =
        |row: usize, column: usize| Some(values.get(pattern.find([row, column])?).to_complex());
    let is_singular = |probe: &u64| {
        let bits = (probe + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let pair = |shift: u32, lines: usize| {
            let first = (bits >> shift) as usize % lines;
            [
                first,
                (first + 1 + (bits >> (shift + 7)) as usize % (lines - 1)) % lines,
            ]
        };
        let ([i, k], [j, l]) = (pair(11, rows), pair(32, columns));
        (|| Some(is_near(at(i, j)? * at(k, l)?, at(i, l)? * at(k, j)?)))() == Some(true)
    };
    rows.min(columns) > 1
        && (0..PROBES)
            .filter(is_singular)
            .nth(SINGULAR_PROBES - 1)
            .is_some()
}

fn size(z: WideComplex) -> WideFloat {
    z.re.abs() + z.im.abs()
}

fn is_near(a: WideComplex, b: WideComplex) -> bool {
    size(a - b) <= size(b) * NEAR.into()
}

/// The value that more than half are near, if there is one, with its label (Boyer and Moore).
fn majority<T>(votes: impl Iterator<Item = (T, WideComplex)>) -> Option<(T, WideComplex)> {
    let (mut leader, mut lead) = (None::<(T, _)>, 0);
    for (label, value) in votes {
        match &leader {
            Some((_, leading)) if lead > 0 => lead += if is_near(value, *leading) { 1 } else { -1 },
            _ => (leader, lead) = (Some((label, value)), 1),
        }
    }
    leader
}

/// A line's scale, and the position that it was read from. Without one the scale is 1.
type Scale = (Option<[usize; 2]>, WideComplex);

/// A matrix written out, and a proposal for its scales.
pub(super) struct Search<'a> {
    matrix: &'a Matrix,
    floats: Vec<WideComplex>,
    /// Rows are scaled against this one.
    reference: usize,
    rows: Vec<Scale>,
    columns: Vec<Scale>,
    /// The entries that are not near the background.
    pub(super) misses: usize,
}

impl<'a> Search<'a> {
    /// The matrix has no more rows than columns. `is_uniform` allows only a constant background.
    pub(super) fn new(matrix: &'a Matrix, is_uniform: bool) -> Self {
        let ((rows, columns), pattern) = (matrix.shape(), matrix.pattern());
        let nonzeros = matrix.values().to_complex();
        let votes = pattern
            .pairs()
            .map(|(i, j)| Some([i, j]))
            .zip(nonzeros.iter().copied());
        let (one, starts) = ((None, WideComplex::ONE), pattern.row_starts());
        let mut search = Self {
            matrix,
            floats: pattern.spread(&nonzeros, WideComplex::ZERO),
            reference: (0..rows)
                .max_by_key(|&row| starts[row + 1] - starts[row])
                .unwrap_or(0),
            rows: vec![one; rows],
            columns: vec![majority(votes).unwrap_or(one); columns],
            misses: 0,
        };
        search.misses = search.count_misses(&search.rows, &search.columns);
        if !is_uniform && search.misses > rows {
            let (rows, columns) = search.vote();
            let misses = search.count_misses(&rows, &columns);
            if misses < search.misses {
                (search.rows, search.columns, search.misses) = (rows, columns, misses);
            }
        }
        search
    }

    fn at(&self, row: usize, column: usize) -> WideComplex {
        self.floats[row * self.columns.len() + column]
    }

    fn positions(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (rows, columns) = self.matrix.shape();
        (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)))
    }

    fn count_misses(&self, rows: &[Scale], columns: &[Scale]) -> usize {
        let misses = |&(i, j): &(usize, usize)| !is_near(self.at(i, j), rows[i].1 * columns[j].1);
        self.positions().filter(misses).count()
    }

    fn vote(&self) -> (Vec<Scale>, Vec<Scale>) {
        let (height, width) = self.matrix.shape();
        let ratio = |[i, j]: [usize; 2], divisor: WideComplex| {
            let is_known = !self.at(i, j).is_zero() && !divisor.is_zero();
            is_known.then(|| (Some([i, j]), self.at(i, j) / divisor))
        };
        let one = (None, WideComplex::ONE);
        let of_row = |i| {
            majority((0..width).filter_map(|j| ratio([i, j], self.at(self.reference, j))))
                .unwrap_or(one)
        };
        let rows = Vec::from_iter((0..height).map(of_row));
        let of_column = |j| majority((0..height).filter_map(|i| ratio([i, j], rows[i].1)));
        let columns = Vec::from_iter((0..width).map(of_column));
        // Equal scales of the longer side save much work, so rounding must not part them.
        let usual = majority(columns.iter().flatten().copied()).unwrap_or(one);
        let settled =
            |scale: Option<Scale>| scale.filter(|it| !is_near(it.1, usual.1)).unwrap_or(usual);
        (rows, columns.into_iter().map(settled).collect())
    }

    /// `None` if a float is too long to write out.
    pub(super) fn background(&self, context: &Context) -> Result<Option<Background>, Error> {
        let rounds = context.rounds(self.matrix.values());
        let near = || {
            self.nearly()
                .filter(|it| it.relative_error <= numeric::target_error(false, context) / 2.0)
        };
        let most = if rounds {
            self.misses + self.rows.len()
        } else {
            usize::MAX
        };
        match self.exactly(most, context)? {
            None if rounds => {
                near().map_or_else(|| self.exactly(MAX_EXCEPTIONS, context), |it| Ok(Some(it)))
            }
            exact => Ok(exact),
        }
    }

    fn exact_entry(&self, position: [usize; 2]) -> Option<GaussianRational> {
        match self.matrix.pattern().find(position) {
            Some(entry) => self.matrix.values().get(entry).to_gaussian(),
            None => Some(GaussianRational::zero()),
        }
    }

    fn exact_scales(&self) -> Option<[Vec<GaussianRational>; 2]> {
        let of_row = |(position, _): &Scale| match *position {
            Some([i, j]) => {
                Some(self.exact_entry([i, j])? / self.exact_entry([self.reference, j])?)
            }
            None => Some(GaussianRational::one()),
        };
        let rows: Vec<_> = self.rows.iter().map(of_row).collect::<Option<_>>()?;
        let of_column = |(position, _): &Scale| match *position {
            Some([i, j]) => Some(self.exact_entry([i, j])? / &rows[i]),
            None => Some(GaussianRational::one()),
        };
        let columns = self.columns.iter().map(of_column).collect::<Option<_>>()?;
        Some([rows, columns])
    }

    /// `None` if there are more than `most` exceptions.
    fn exactly(&self, most: usize, context: &Context) -> Result<Option<Background>, Error> {
        let Some([rows, columns]) = self.exact_scales() else {
            return Ok(None);
        };
        let [of_rows, of_columns] =
            [&rows, &columns].map(|it| Vec::from_iter(it.iter().map(Fraction::from)));
        let (mut differing, mut nonzeros) = (Vec::new(), 0);
        for ((i, j), entry) in self.positions().zip(self.matrix.dense_rows(rows.len())) {
            context.control.check()?;
            let Some(entry) = entry.to_gaussian() else {
                return Ok(None);
            };
            if Fraction::from(&entry) != &of_rows[i] * &of_columns[j] {
                nonzeros += usize::from(!entry.is_zero());
                differing.push((i, j, entry));
            }
            if differing.len() > most || nonzeros > MAX_EXCEPTIONS {
                return Ok(None);
            }
        }
        let exception = |(i, j, entry): (usize, usize, GaussianRational)| {
            let scaled = if entry.is_zero() {
                entry
            } else {
                entry / (&rows[i] * &columns[j])
            };
            ([i as u32, j as u32], scaled - GaussianRational::one())
        };
        let exceptions = differing.into_iter().map(exception).collect();
        Ok(Some(Background {
            rows,
            columns,
            exceptions,
            relative_error: 0.0,
        }))
    }

    /// With the scales as floats. `None` if the terms could cancel, and so magnify their errors.
    fn nearly(&self) -> Option<Background> {
        let exact = |z: WideComplex| Number::Complex(z).to_gaussian();
        let positive =
            |z: WideComplex| Some(WideComplex::from(z.re.abs())).filter(|&real| is_near(z, real));
        if self.rows.len() < self.columns.len() {
            let first = self.columns[0].1;
            self.columns
                .iter()
                .try_for_each(|it| positive(it.1 / first).map(drop))?;
        }
        let (mut exceptions, mut worst) = (Vec::new(), 0.0_f64);
        for (i, j) in self.positions() {
            let scaled = self.at(i, j) / (self.rows[i].1 * self.columns[j].1);
            let mut taken = WideComplex::ONE;
            if !is_near(scaled, taken) {
                taken = positive(scaled)?;
                exceptions.push((
                    [i as u32, j as u32],
                    exact(taken)? - GaussianRational::one(),
                ));
            }
            if !taken.is_zero() {
                worst = worst.max((size(scaled - taken) / taken.re).to_f64_lossy());
            }
        }
        let of = |scales: &[Scale]| scales.iter().map(|it| exact(it.1)).collect::<Option<_>>();
        // Complex scales of the longer side are of one phase only to within `NEAR`, which the
        // factor 2 more than covers.
        let relative_error = (2.0 * self.rows.len() as f64 * (worst + MEASURING_ERROR)).exp_m1();
        Some(Background {
            rows: of(&self.rows)?,
            columns: of(&self.columns)?,
            exceptions,
            relative_error,
        })
    }
}
