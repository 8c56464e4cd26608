//! Finding the rank of a matrix in spite of a few entries in each line.
//!
//! A line is fitted to the vectors of the other side by solving for a few random entries, and
//! counting the rest that disagree (Fischler and Bolles's random sample consensus). A row that no
//! combination of the rows in the basis fits joins that basis. The columns are then fitted to the
//! rows' combinations, which mends the exceptions in the basis itself.
//!
//! This only proposes. Whatever differs from the proposal becomes an edge, so any one is right.

use num_complex::Complex64;
use perm_algebra::Control;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::dense::Dense;
use super::linear::{dot, largest, norm, solve};
use crate::model::Error;

/// The exceptions in a line that are allowed for. More of them can do with a lower rank.
const ALLOWANCES: [usize; 3] = [8, 3, 1];
const TRIALS: usize = 24;
/// An entry agrees if it is off by this share of the sizes of its two vectors.
const AGREEMENT: f64 = 1e-10;
/// So entries below that share agree with anything. If most are such, as in a Gaussian kernel, a
/// proposal means little, and beyond this rank it takes long to refute it in exact numbers.
const MOST_FAINT_RANK: usize = 3;

pub(super) type Vectors = Vec<Vec<Complex64>>;

pub(super) struct Proposal {
    pub(super) basis: Vec<usize>,
    /// For each row and each column, the lines of the other side that it was solved for. A row
    /// combines only as many rows of the basis as it has of these.
    pub(super) pivots: [Vec<Vec<usize>>; 2],
    /// The combination of each row.
    pub(super) rows: Vectors,
    /// For each position, row by row.
    pub(super) agrees: Vec<bool>,
    /// For each column.
    pub(super) misses: Vec<usize>,
}

struct Fit {
    vector: Vec<Complex64>,
    pivots: Vec<usize>,
    misses: usize,
}

/// The basis, and each row's fit to it.
type FittedRows = (Vec<usize>, Vec<Fit>);

/// One for each rank that was found, the most promising first.
pub(super) fn proposals(
    dense: &Dense,
    most_rank: usize,
    control: &Control,
) -> Result<Vec<Proposal>, Error> {
    let mut found = Vec::<Proposal>::new();
    for allowance in ALLOWANCES {
        let rng = ChaCha8Rng::seed_from_u64(0);
        let mut search = Search {
            dense,
            allowance,
            rng,
            control,
        };
        let Some((basis, rows)) = search.rows(most_rank)? else {
            break;
        };
        if found.iter().all(|other| other.basis.len() != basis.len()) {
            found.extend(search.columns(basis, rows)?);
        }
    }
    // About the logarithm of the number of states.
    let per_rank = (dense.sides[0] as f64).log2() * if dense.is_graph { 1.0 } else { 2.0 };
    let size = |it: &Proposal| {
        it.basis.len() as f64 * per_rank + it.misses.iter().fold(0, |a, &b| b.max(a)) as f64
    };
    found.sort_by(|a, b| size(a).total_cmp(&size(b)));
    Ok(found)
}

/// How far an entry is from the product of two vectors, and how far it may be if it is to agree.
fn gap(entry: Complex64, a: &[Complex64], b: &[Complex64]) -> (f64, f64) {
    ((entry - dot(a, b)).l1_norm(), AGREEMENT * norm(a) * norm(b))
}

fn agrees(entry: Complex64, a: &[Complex64], b: &[Complex64]) -> bool {
    let (off, slack) = gap(entry, a, b);
    off <= slack
}

struct Search<'a> {
    dense: &'a Dense,
    allowance: usize,
    rng: ChaCha8Rng,
    control: &'a Control,
}

impl Search<'_> {
    fn rows(&mut self, most_rank: usize) -> Result<Option<FittedRows>, Error> {
        let [rows, columns] = self.dense.sides;
        let (mut basis, mut vectors, mut fits) =
            (Vec::new(), vec![Vec::new(); columns], Vec::new());
        let mut order = Vec::from_iter(0..rows);
        order.shuffle(&mut self.rng);
        for row in order {
            self.control.check()?;
            // A row misses its own exceptions, and those of each row in the basis.
            let allowed =
                (self.allowance * (basis.len() + 1)).min(columns.saturating_sub(basis.len()) / 2);
            let mut fit = self
                .fit((0, row), &vectors, allowed)
                .filter(|fit| fit.misses <= allowed);
            if fit.is_none() && basis.len() < most_rank {
                basis.push(row);
                (0..columns).for_each(|column| vectors[column].push(self.dense.at(0, row, column)));
                fit = self.fit((0, row), &vectors, columns);
            }
            let Some(fit) = fit else { return Ok(None) };
            fits.push((row, fit));
        }
        fits.sort_by_key(|it| it.0);
        Ok(Some((basis, fits.into_iter().map(|it| it.1).collect())))
    }

    fn columns(&mut self, basis: Vec<usize>, fits: Vec<Fit>) -> Result<Option<Proposal>, Error> {
        let (dense, rank) = (self.dense, basis.len());
        let (mut rows, of_rows): (Vectors, _) =
            fits.into_iter().map(|it| (it.vector, it.pivots)).unzip();
        rows.iter_mut()
            .for_each(|vector| vector.resize(rank, Complex64::ZERO));
        let mut proposal = Proposal {
            basis,
            pivots: [of_rows, Vec::new()],
            rows,
            agrees: vec![false; dense.sides[0] * dense.sides[1]],
            misses: Vec::new(),
        };
        let allowed = self.allowance.min(dense.sides[0].saturating_sub(rank) / 2);
        let mut faint = 0;
        for column in 0..dense.sides[1] {
            self.control.check()?;
            let Some(fit) = self.fit((1, column), &proposal.rows, allowed) else {
                return Ok(None);
            };
            for (row, vector) in proposal.rows.iter().enumerate() {
                let entry = dense.at(0, row, column);
                let (off, slack) = gap(entry, vector, &fit.vector);
                proposal.agrees[dense.place(0, row, column)] = off <= slack;
                faint += usize::from(entry.l1_norm() <= slack);
            }
            proposal.pivots[1].push(fit.pivots);
            proposal.misses.push(fit.misses);
        }
        Ok((rank <= MOST_FAINT_RANK || 2 * faint <= proposal.agrees.len()).then_some(proposal))
    }

    /// The best of some trials, which end once two have equally few misses, and no more than
    /// `allowed`. `None` if the vectors do not have full rank.
    fn fit(
        &mut self,
        (side, line): (usize, usize),
        vectors: &Vectors,
        allowed: usize,
    ) -> Option<Fit> {
        let (rank, count) = (vectors.first().map_or(0, Vec::len), vectors.len());
        let (mut order, mut best) = (Vec::from_iter(0..count), None::<Fit>);
        let entry = |other: usize| self.dense.at(side, line, other);
        for _ in 0..TRIALS {
            let equations = &mut (0..count).map(|at| {
                order.swap(at, self.rng.random_range(at..count));
                (
                    order[at],
                    [&vectors[order[at]][..], &[entry(order[at])]].concat(),
                )
            });
            let (vector, pivots) = solve(rank, equations, largest)?;
            let least = best.as_ref().map_or(count + 1, |best| best.misses);
            let disagrees = |&other: &usize| !agrees(entry(other), &vectors[other], &vector);
            let misses = (0..count).filter(disagrees).take(least + 1).count();
            if misses < least {
                best = Some(Fit {
                    vector,
                    pivots,
                    misses,
                });
            } else if misses == least && misses <= allowed {
                break;
            }
        }
        best
    }
}
