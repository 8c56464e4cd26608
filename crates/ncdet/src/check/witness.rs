//! What one witness proves.

use num_traits::One;
use perm_algebra::{BigRational, Integers, Ring};

use super::blow_up::BlowUp;
use super::exact::{Exact, clear_denominators};
use super::expand::{Expansion, Term};
use crate::SymbolicMatrix;
use crate::budget::Budget;
use crate::error::{Result, require};
use crate::field::Gf;
use crate::matrix::{Coefficients, Place};
use crate::witness::{EXPONENT_LIMIT, Kind, Slice, Witness};

/// What an [`Expansion`] holds for each row and column, before any coefficient.
const BYTES_PER_LINE: f64 = 128.0;

/// What is known once a witness has been checked.
pub(crate) struct Facts {
    pub(super) rank_at_most: usize,
    pub(super) rank_at_least: usize,
    /// Δ_l is at most `intercept + l * slope`.
    line: Option<(i128, i128)>,
    /// The size l at which Δ_l lies on the line.
    pub(super) tight_size: Option<usize>,
}

impl Facts {
    pub(super) fn bound(&self, size: usize) -> Option<i128> {
        let (intercept, slope) = self.line?;
        Some(intercept + size as i128 * slope)
    }
}

/// Checks each witness on its own.
pub(crate) fn facts(
    matrix: &SymbolicMatrix,
    witnesses: &[Witness<BigRational>],
    budget: &Budget,
) -> Result<Vec<Facts>> {
    let few_enough = witnesses.len() <= matrix.size() + 2;
    require(few_enough, "it has more witnesses than any proof needs")?;
    match &matrix.coefficients {
        Coefficients::Residues(field, values) => {
            let terms = terms(matrix, values, |values| Ok((values.to_vec(), 1)))?;
            Checker::new(field, matrix, terms, budget).all(witnesses)
        }
        Coefficients::Fractions(values) => {
            let terms = terms(matrix, values, |values| {
                clear_denominators(&Vec::from_iter(values), budget)
            })?;
            Checker::new(&Integers, matrix, terms, budget).all(witnesses)
        }
    }
}

/// Splits the matrix by variable. `convert` gives the values times some scale, and that scale.
fn terms<'a, V, E>(
    matrix: &'a SymbolicMatrix,
    mut values: &[V],
    convert: impl Fn(&[V]) -> Result<(Vec<E>, E)>,
) -> Result<Vec<Term<'a, E>>> {
    let term = |places: &'a [Place]| {
        let own;
        (own, values) = values.split_at(places.len());
        let (values, scale) = convert(own)?;
        Ok(Term {
            places,
            values,
            scale,
        })
    };
    let groups = matrix.places.chunk_by(|a, b| a.variable == b.variable);
    groups.map(term).collect()
}

struct Checker<'a, R: Ring> {
    ring: &'a R,
    matrix: &'a SymbolicMatrix,
    terms: Vec<Term<'a, R::Element>>,
    budget: &'a Budget,
}

impl<'a, R: Exact> Checker<'a, R> {
    fn new(
        ring: &'a R,
        matrix: &'a SymbolicMatrix,
        terms: Vec<Term<'a, R::Element>>,
        budget: &'a Budget,
    ) -> Self {
        Self {
            ring,
            matrix,
            terms,
            budget,
        }
    }

    fn all(&self, witnesses: &[Witness<BigRational>]) -> Result<Vec<Facts>> {
        witnesses.iter().map(|one| self.one(one)).collect()
    }

    fn one(&self, witness: &Witness<BigRational>) -> Result<Facts> {
        let size = self.matrix.size();
        self.budget
            .admit_bytes("checking", BYTES_PER_LINE * size as f64)?;
        let rows = self.basis(&witness.rows, witness.kind)?;
        let columns = self.basis(&witness.columns, witness.kind)?;
        let blow_up = (witness.substitution.as_ref())
            .map(|substitution| BlowUp::new(self.matrix, substitution, self.budget))
            .transpose()?;
        let expansion = Expansion::new(self.ring, size, &rows, &columns, self.budget);
        match witness.kind {
            Kind::Pair => self.pair(expansion, rows.len() + columns.len(), blow_up),
            Kind::Vertex => self.vertex(expansion, [&rows, &columns], blow_up),
        }
    }

    /// Checks that the vectors are triangular, and so independent, and takes them into the ring.
    fn basis(&self, slices: &[Slice<BigRational>], kind: Kind) -> Result<Vec<Slice<R::Element>>> {
        let size = self.matrix.size();
        let ordered = slices.is_sorted_by(|a, b| (a.pivot, a.exponent) < (b.pivot, b.exponent));
        require(ordered, "its vectors are repeated or out of order")?;
        let (mut converted, mut dimension) = (Vec::new(), 0);
        for vector in slices.chunk_by(|a, b| a.pivot == b.pivot) {
            self.budget.check()?;
            check_vector(vector, size, kind)?;
            let entries = vector.iter().flat_map(|slice| &slice.entries);
            let values: Vec<_> = entries.map(|entry| &entry.1).collect();
            let mut values = self.ring.proportional(&values, self.budget)?.into_iter();
            converted.extend(vector.iter().map(|slice| slice.with_values(&mut values)));
            dimension += 1;
        }
        let complete = kind == Kind::Pair || dimension == size;
        require(complete, "a lattice lacks a basis vector")?;
        Ok(converted)
    }

    fn pair(
        &self,
        mut expansion: Expansion<R>,
        dimensions: usize,
        blow_up: Option<BlowUp>,
    ) -> Result<Facts> {
        for term in &self.terms {
            let vanishes = expansion.product(term, i64::MIN.into())?.is_empty();
            require(vanishes, "its pair of subspaces does not vanish")?;
        }
        let mut rank_at_least = 0;
        if let Some(mut blow_up) = blow_up {
            // Setting t to 1 can only lower the rank.
            for term in &self.terms {
                let entries = term.places.iter().zip(&term.values);
                self.add(
                    &mut blow_up,
                    term,
                    entries.map(|(at, x)| (at.row, at.column, x)),
                )?;
            }
            rank_at_least = blow_up.rank()?.div_ceil(blow_up.order());
        }
        Ok(Facts {
            rank_at_most: 2 * self.matrix.size() - dimensions,
            rank_at_least,
            line: None,
            tight_size: None,
        })
    }

    fn vertex(
        &self,
        mut expansion: Expansion<R>,
        bases: [&[Slice<R::Element>]; 2],
        mut blow_up: Option<BlowUp>,
    ) -> Result<Facts> {
        for term in &self.terms {
            let product = expansion.product(term, 0)?;
            let feasible = product.iter().all(|entry| entry.exponent == 0);
            require(feasible, "P A Q has a positive power of t")?;
            if let Some(blow_up) = &mut blow_up {
                self.add(
                    blow_up,
                    term,
                    product.iter().map(|x| (x.row, x.column, &x.value)),
                )?;
            }
        }
        // Δ_l ≤ D + (n − l)(deg P + deg Q), since minors of an inverse are complementary minors.
        let size = self.matrix.size();
        let diagonal = bases.into_iter().flatten().filter(|s| s.holds_pivot());
        let volume: i128 = diagonal.map(|slice| slice.exponent).sum();
        let reach = degree(bases[0]) + degree(bases[1]);
        let mut facts = Facts {
            rank_at_most: size,
            rank_at_least: 0,
            line: Some((size as i128 * reach - volume, -reach)),
            tight_size: None,
        };
        // No subdeterminant of size l has a finite degree below l times the lowest exponent.
        let lowest = self.matrix.places.iter().map(|at| at.exponent).min();
        let is_void =
            |&l: &usize| facts.bound(l) < Some(l as i128 * i128::from(lowest.unwrap_or(0)));
        facts.rank_at_most = (1..=size).find(is_void).map_or(size, |l| l - 1);
        if let Some(blow_up) = blow_up {
            let tops = bases.map(|basis| top_coefficient::<R>(basis, blow_up.field()));
            facts.rank_at_least = blow_up.tight_size(&tops)?;
            facts.tight_size = Some(facts.rank_at_least);
        }
        Ok(facts)
    }

    fn add<'e>(
        &self,
        blow_up: &mut BlowUp,
        term: &Term<R::Element>,
        entries: impl Iterator<Item = (usize, usize, &'e R::Element)>,
    ) -> Result<()>
    where
        R::Element: 'e,
    {
        let field = *blow_up.field();
        let residues = entries.map(|(i, j, value)| (i, j, R::residue(value, &field)));
        blow_up.add(
            term.places[0].variable,
            R::residue(&term.scale, &field),
            residues,
        )
    }
}

fn check_vector(vector: &[Slice<BigRational>], size: usize, kind: Kind) -> Result<()> {
    for slice in vector {
        let limit = if kind == Kind::Pair {
            1
        } else {
            EXPONENT_LIMIT
        };
        require(
            slice.exponent.unsigned_abs() < limit,
            "an exponent is out of range",
        )?;
        let in_range = |entry: &(usize, _)| (slice.pivot..size).contains(&entry.0);
        let triangular = slice.entries.iter().all(in_range);
        require(triangular, "a position is before its pivot or out of range")?;
        let ordered = slice.entries.is_sorted_by(|a, b| a.0 < b.0);
        require(ordered, "positions are repeated or out of order")?;
    }
    let mut diagonal = vector.iter().filter(|slice| slice.holds_pivot());
    let monic = diagonal.next().is_some_and(|s| s.entries[0].1.is_one());
    let single = monic && diagonal.next().is_none();
    require(single, "a pivot is not a single power of t")
}

fn degree<E>(basis: &[Slice<E>]) -> i128 {
    basis.iter().map(|slice| slice.exponent).max().unwrap_or(0)
}

/// The coefficient of the highest power of `t`, as (vector, position, residue).
fn top_coefficient<R: Exact>(basis: &[Slice<R::Element>], field: &Gf) -> Vec<(usize, usize, u64)> {
    let top = degree(basis);
    let mut entries = Vec::new();
    for slice in basis.iter().filter(|slice| slice.exponent == top) {
        let residue = |(at, value): &(usize, _)| (slice.pivot, *at, R::residue(value, field));
        entries.extend(slice.entries.iter().map(residue));
    }
    entries
}
