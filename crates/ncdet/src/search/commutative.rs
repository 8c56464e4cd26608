//! The degree of the ordinary determinant, by substituting random scalars.

use std::collections::BTreeMap;

use super::substitution::{Shape, extension_degree};
use super::{Block, Goal, Search, Term, Walk};
use crate::error::Result;
use crate::{Degree, Method};

/// The result is too low with probability below 2 to the minus this.
const CONFIDENCE_BITS: f64 = 40.0;

impl Search {
    /// The leading coefficient is a form of degree n in the variables, so a point of a field of q
    /// elements misses it with probability at most n/q.
    pub(crate) fn commutative_deg_det(&mut self, terms: &[Term]) -> Result<Degree> {
        let (prime, size) = (self.field.prime(), self.size.max(1));
        let degree = extension_degree(prime, 16 * size as u128);
        let bits = degree as f64 * (prime as f64).log2() - (size as f64).log2();
        let mut best = Degree::NegativeInfinity;
        for _ in 0..(CONFIDENCE_BITS / bits).ceil() as usize {
            best = best.max(self.degree_at_random_point(terms, degree)?);
        }
        Ok(best)
    }

    /// Over an extension field this finds the degree of the norm, which is `degree` times as large.
    fn degree_at_random_point(&mut self, terms: &[Term], degree: usize) -> Result<Degree> {
        let variables = terms.iter().map(|term| term.variable);
        let point = self.draw(variables, Shape { order: 1, degree }, 0)?;
        let mut by_exponent = BTreeMap::<i128, Vec<_>>::new();
        for (term, (_, scalar)) in terms.iter().zip(point.matrices()) {
            for (&exponent, block) in &term.layers {
                by_exponent
                    .entry(exponent)
                    .or_default()
                    .push((block, scalar));
            }
        }
        let (mut layers, mut bytes) = (BTreeMap::new(), 0);
        for (exponent, parts) in by_exponent {
            let mut entries = Vec::new();
            for (j, column) in self
                .blow_up(degree, parts.into_iter())?
                .into_iter()
                .enumerate()
            {
                let nonzero = column.into_iter().enumerate().filter(|entry| entry.1 != 0);
                entries.extend(nonzero.map(|(i, value)| (i, j, value)));
            }
            if let Some(block) = Block::from_entries(&entries) {
                self.tally(&mut bytes, &block)?;
                layers.insert(exponent, block);
            }
        }
        // With a single variable, deg Det is deg det.
        let mut search = Self {
            size: self.size * degree,
            method: Method::General,
            ..self.clone()
        };
        let evaluated = vec![Term {
            variable: 0,
            layers,
        }];
        let (mut walk, ceiling) = Walk::start(&mut search, evaluated, Goal::Determinant)?;
        if ceiling.rank < search.size || walk.optimise(&mut search)?.is_none() {
            return Ok(Degree::NegativeInfinity);
        }
        Ok(Degree::Finite(walk.bound() / degree as i128))
    }
}
