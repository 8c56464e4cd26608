//! Which sum over permutations or matchings a call wants.

use numpy::Complex64;
use permatrix::perm_core::{SmallHafnian, hafnian_repeated, hafnian_repeated_batch};
use permatrix::{Error, Matrix, Number, Options, Plan, Tensor};
use pyo3::prelude::*;

use crate::hafnians::MOST_VERTICES;
use crate::input::{Entries, Values};
use crate::results::Results;
use crate::settings::simd;

/// `permatrix._shards.Terms`.
#[derive(FromPyObject)]
pub(crate) enum Terms {
    Matchings(Matchings),
    /// The axes whose permutations carry a sign.
    Permutations(Vec<usize>),
}

/// `permatrix._shards.Matchings`, whose lists fit the matrix.
#[derive(FromPyObject)]
pub(crate) struct Matchings {
    repeats: Option<Vec<usize>>,
    has_loops: bool,
    /// One row of weights for the loops, in place of the matrix's diagonal.
    diagonal: Option<Entries>,
    /// So many hafnians, each with one more copy of the last vertex.
    batch: Option<usize>,
}

impl Terms {
    pub(crate) fn sum(&self, entries: &Entries, options: &Options) -> Result<Results, Error> {
        match self {
            Self::Matchings(matchings) => matchings.sum(entries.matrix()?, options),
            Self::Permutations(signed_axes) => {
                permatrix::hyperdeterminant(&entries.tensor()?, signed_axes, options)
                    .map(Results::from)
            }
        }
    }

    /// The values, if they need no plan.
    pub(crate) fn small(&self, entries: &Entries) -> Option<Vec<Number>> {
        let (Self::Matchings(matchings), n @ ..=MOST_VERTICES) = (self, *entries.shape.first()?)
        else {
            return None;
        };
        let real = |x: f64| Number::Real(x.into());
        let complex = |z: Complex64| Number::Complex(z.into());
        let diagonal = matchings.diagonal.as_ref().map(|it| &it.values);
        match (entries.plain()?, diagonal) {
            (Values::Real(a), None) => matchings.small(n, a, None, real),
            (Values::Real(a), Some(Values::Real(loops))) => {
                matchings.small(n, a, Some(loops), real)
            }
            (Values::Complex(a), None) => matchings.small(n, a, None, complex),
            (Values::Complex(a), Some(Values::Complex(loops))) => {
                matchings.small(n, a, Some(loops), complex)
            }
            _ => None,
        }
    }

    /// The plan, and the input that it is for.
    pub(crate) fn plan(
        &self,
        entries: &Entries,
        options: &Options,
    ) -> Result<(Plan, Tensor), Error> {
        match self {
            Self::Matchings(matchings) => {
                let (graph, has_loops) = matchings.written_out(entries.matrix()?)?;
                let plan = match has_loops {
                    true => Plan::loop_hafnian(&graph, options)?,
                    false => Plan::hafnian(&graph, options)?,
                };
                Ok((plan, graph.into()))
            }
            Self::Permutations(signed_axes) => {
                let input = entries.tensor()?;
                Ok((Plan::signed(&input, signed_axes, options)?, input))
            }
        }
    }
}

impl Matchings {
    fn sum(&self, matrix: Matrix, options: &Options) -> Result<Results, Error> {
        let kind = matrix.kind();
        let answers = match &self.repeats {
            Some(repeats) => {
                let loops = self.loops(&matrix)?;
                let loops = loops.as_deref();
                match self.batch {
                    Some(count) => hafnian_repeated_batch(&matrix, repeats, loops, count, options)?,
                    None => vec![hafnian_repeated(&matrix, repeats, loops, options)?],
                }
            }
            None => match self.written_out(matrix)? {
                (graph, true) => vec![permatrix::loop_hafnian(&graph, options)?],
                (graph, false) => vec![permatrix::hafnian(&graph, options)?],
            },
        };
        Ok(Results::of_entries(kind, answers))
    }

    pub(crate) fn minors(&self, matrix: &Matrix, options: &Options) -> Result<Results, Error> {
        let (once, loops) = (vec![1; matrix.shape().0], self.loops(matrix)?);
        let repeats = self.repeats.as_ref().unwrap_or(&once);
        let found = permatrix::hafnian_minors(matrix, repeats, loops.as_deref(), options)?;
        Ok(Results::of_entries(
            matrix.kind(),
            found.edges.into_iter().chain(found.loops).collect(),
        ))
    }

    fn small<T: SmallHafnian>(
        &self,
        n: usize,
        entries: &[T],
        diagonal: Option<&[T]>,
        to_number: fn(T) -> Number,
    ) -> Option<Vec<Number>> {
        let own = Vec::from_iter(entries.iter().step_by(n + 1).copied());
        let loops = self.has_loops.then(|| diagonal.unwrap_or(&own));
        let repeats = self.repeats.as_deref();
        let values = match self.batch {
            Some(count) => T::small_hafnian_batch(simd(), n, entries, repeats?, loops, count)?,
            None => vec![T::small_hafnian(simd(), n, entries, repeats, loops)?],
        };
        Some(values.into_iter().map(to_number).collect())
    }

    /// The graph with a vertex for each copy, and whether its diagonal counts.
    fn written_out(&self, matrix: Matrix) -> Result<(Matrix, bool), Error> {
        if self.repeats.is_none() && self.diagonal.is_none() {
            return Ok((matrix, self.has_loops));
        }
        let (matrix, once) = (&matrix, vec![1; matrix.shape().0]);
        let (repeats, loops) = (self.repeats.as_ref().unwrap_or(&once), self.loops(matrix)?);
        let graph = permatrix::repeat_vertices(matrix, repeats, loops.as_deref())?;
        Ok((graph, true))
    }

    fn loops(&self, matrix: &Matrix) -> Result<Option<Vec<Number>>, Error> {
        if !self.has_loops {
            return Ok(None);
        }
        let given = self.diagonal.as_ref().map(Entries::matrix).transpose()?;
        let mut loops = vec![Number::Integer(0.into()); matrix.shape().0];
        for (row, column, weight) in given.as_ref().unwrap_or(matrix).entries() {
            if given.is_some() || row == column {
                loops[column] = weight;
            }
        }
        Ok(Some(loops))
    }
}
