//! Lower bounds: the rank of a blow-up modulo a prime.

use perm_algebra::{Ring, Semiring};

use crate::budget::Budget;
use crate::error::{Result, rejected, require};
use crate::field::Gf;
use crate::{Substitution, SymbolicMatrix};

/// Σ B_k ⊗ Z_k, built up one term at a time.
pub(super) struct BlowUp<'a> {
    field: Gf,
    substitution: &'a Substitution,
    rows: Vec<Vec<u64>>,
    budget: &'a Budget,
}

impl<'a> BlowUp<'a> {
    pub(super) fn new(
        matrix: &SymbolicMatrix,
        substitution: &'a Substitution,
        budget: &'a Budget,
    ) -> Result<Self> {
        let Substitution {
            prime,
            order,
            matrices,
        } = substitution;
        let field = Gf::new(*prime).map_err(rejected)?;
        let same_field = matrix.modulus().is_none_or(|modulus| modulus == *prime);
        require(same_field, "its substitution is over another field")?;
        // Order n over an extension field of degree below 64 always suffices, and 1 if A is zero.
        let largest = if matrices.is_empty() {
            1
        } else {
            64 * matrix.size()
        };
        require(
            (1..=largest).contains(order),
            "the order of its substitution is out of range",
        )?;
        let ordered = matrices.is_sorted_by(|a, b| a.0 < b.0);
        require(ordered, "its variables are repeated or out of order")?;
        for (variable, z) in matrices {
            let known = matrix
                .places
                .binary_search_by_key(variable, |at| at.variable);
            require(
                known.is_ok(),
                "it substitutes for a variable that does not occur",
            )?;
            let well_formed =
                Some(z.len()) == order.checked_mul(*order) && z.iter().all(|x| x < prime);
            require(
                well_formed,
                "a substituted matrix is not a square of residues",
            )?;
        }
        budget.admit_elimination(matrix.size() as f64 * *order as f64)?;
        let length = matrix.size() * order;
        Ok(Self {
            field,
            substitution,
            rows: vec![vec![0; length]; length],
            budget,
        })
    }

    pub(super) fn field(&self) -> &Gf {
        &self.field
    }

    pub(super) fn order(&self) -> usize {
        self.substitution.order
    }

    /// Adds the term of one variable, whose entries come multiplied by `scale`.
    pub(super) fn add(
        &mut self,
        variable: usize,
        scale: u64,
        entries: impl Iterator<Item = (usize, usize, u64)>,
    ) -> Result<()> {
        let (order, matrices) = (self.order(), &self.substitution.matrices);
        let Ok(index) = matrices.binary_search_by_key(&variable, |matrix| matrix.0) else {
            return Ok(());
        };
        require(
            scale != 0,
            "the prime of its substitution divides a denominator",
        )?;
        let unscale = if scale == 1 {
            1
        } else {
            self.field.invert(scale)
        };
        for (i, j, value) in entries {
            let value = self.field.mul(&value, &unscale);
            for (row, z) in self.rows[i * order..]
                .iter_mut()
                .zip(matrices[index].1.chunks(order))
            {
                self.field.add_multiple(&mut row[j * order..], value, z);
            }
        }
        self.budget.check()
    }

    pub(super) fn rank(&self) -> Result<usize> {
        self.rank_of(self.rows.clone())
    }

    /// The size l at which this blow-up M of the leading matrix attains the vertex's bound on Δ_l.
    ///
    /// Δ_l is deg Det of A with a generic border of width n − l. There the leading matrix has M in
    /// its corner, and borders drawn from the top coefficients of P and Q. If M has rank ld, and
    /// each top coefficient completes it to full rank, some such border makes it nonsingular.
    pub(super) fn tight_size(&self, tops: &[Vec<(usize, usize, u64)>; 2]) -> Result<usize> {
        let (rank, order, length) = (self.rank()?, self.order(), self.rows.len());
        let failure = "its substitution does not attain the bound";
        require(rank % order == 0, failure)?;
        if rank < length {
            let column = |j: usize| self.rows.iter().map(|row| row[j]).collect();
            let sides = [self.rows.clone(), (0..length).map(column).collect()];
            for (mut side, top) in sides.into_iter().zip(tops) {
                side.iter_mut().for_each(|row| row.resize(2 * length, 0));
                for &(vector, position, value) in top {
                    for a in 0..order {
                        side[vector * order + a][length + position * order + a] = value;
                    }
                }
                require(self.rank_of(side)? == length, failure)?;
            }
        }
        Ok(rank / order)
    }

    /// Textbook elimination, which unlike `perm_algebra::Echelon` can be cancelled.
    fn rank_of(&self, mut rows: Vec<Vec<u64>>) -> Result<usize> {
        let (field, mut rank) = (self.field, 0);
        while let Some(pivot_row) = rows.pop() {
            self.budget.check()?;
            let Some(pivot) = pivot_row.iter().position(|&entry| entry != 0) else {
                continue;
            };
            rank += 1;
            let negated_inverse = field.neg(&field.invert(pivot_row[pivot]));
            for row in rows.iter_mut().filter(|row| row[pivot] != 0) {
                let factor = field.mul(&row[pivot], &negated_inverse);
                field.add_multiple(&mut row[pivot..], factor, &pivot_row[pivot..]);
            }
        }
        Ok(rank)
    }
}
