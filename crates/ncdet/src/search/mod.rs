//! The search for proofs, always modulo one prime.

mod basis;
mod block;
mod commutative;
mod general;
mod monomial;
mod primal;
mod proofs;
mod span;
mod substitution;
mod walk;
mod wong;

use std::collections::BTreeMap;

use perm_algebra::Semiring;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::budget::Budget;
use crate::error::Result;
use crate::field::Gf;
use crate::matrix::Coefficients;
use crate::{Error, Method, Options, SymbolicMatrix};
use block::Block;
pub(crate) use walk::{Goal, Walk};
pub(crate) use wong::Pair;

/// One A_k(t), as its nonzero coefficient matrices by exponent.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    variable: usize,
    layers: BTreeMap<i128, Block>,
}

/// A symbolic matrix without `t`: each variable with its coefficient matrix.
type Constant = Vec<(usize, Block)>;

/// What every part of the search needs.
#[derive(Clone, Debug)]
pub(crate) struct Search {
    field: Gf,
    size: usize,
    method: Method,
    rng: ChaCha8Rng,
    pub(crate) budget: Budget,
}

impl Search {
    /// Reduces the matrix into the field, unless the prime divides a denominator.
    pub(crate) fn new(
        matrix: &SymbolicMatrix,
        field: Gf,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<(Self, Vec<Term>)>> {
        let method = match (options.method, matrix.is_monomial()) {
            (method, true) => method,
            (Method::Scaling, false) => {
                let message = "cost scaling needs each variable to have a single power of t";
                return Err(Error::invalid(message));
            }
            (_, false) => Method::General,
        };
        budget.admit_elimination(matrix.size() as f64)?;
        let search = Self {
            field,
            size: matrix.size(),
            method,
            rng: ChaCha8Rng::seed_from_u64(options.seed),
            budget: budget.clone(),
        };
        let residues = match &matrix.coefficients {
            Coefficients::Residues(_, values) => Some(values.clone()),
            Coefficients::Fractions(values) => values.iter().map(|x| field.fraction(x)).collect(),
        };
        let Some(residues) = residues else {
            return Ok(None);
        };
        let terms = search.terms(matrix, residues)?;
        Ok(Some((search, terms)))
    }

    fn terms(&self, matrix: &SymbolicMatrix, residues: Vec<u64>) -> Result<Vec<Term>> {
        let (mut residues, mut terms, mut bytes) = (residues.into_iter(), Vec::new(), 0);
        for places in matrix.places.chunk_by(|a, b| a.variable == b.variable) {
            let mut layers = BTreeMap::new();
            for layer in places.chunk_by(|a, b| a.exponent == b.exponent) {
                let entries = layer.iter().zip(&mut residues);
                let nonzero = entries.filter(|(_, value)| !self.field.is_zero(value));
                let entries: Vec<_> = nonzero.map(|(at, x)| (at.row, at.column, x)).collect();
                if let Some(block) = Block::from_entries(&entries) {
                    self.tally(&mut bytes, &block)?;
                    layers.insert(layer[0].exponent.into(), block);
                }
            }
            if !layers.is_empty() {
                let variable = places[0].variable;
                terms.push(Term { variable, layers });
            }
            self.budget.check()?;
        }
        Ok(terms)
    }

    /// Adds a block to a running count of memory, with room for a working copy of each.
    fn tally(&self, bytes: &mut usize, block: &Block) -> Result<()> {
        *bytes += 2 * block.bytes();
        self.budget.admit_bytes("storing the terms", *bytes as f64)
    }
}

/// The lowest and highest exponents, or zeros for the zero matrix.
fn exponent_range(terms: &[Term]) -> (i128, i128) {
    let exponents = terms.iter().flat_map(|term| term.layers.keys().copied());
    (
        exponents.clone().min().unwrap_or(0),
        exponents.max().unwrap_or(0),
    )
}

/// Every coefficient matrix as a term of its own.
fn separate_layers(terms: &[Term]) -> Constant {
    let mut layers = Vec::new();
    for term in terms {
        layers.extend(
            term.layers
                .values()
                .map(|block| (term.variable, block.clone())),
        );
    }
    layers
}
