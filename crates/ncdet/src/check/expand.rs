//! The exact product P A_k Q of sparse polynomial matrices.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use perm_algebra::Ring;

use crate::budget::Budget;
use crate::certificate::Slice;
use crate::error::Result;
use crate::matrix::Place;

/// One A_k(t), multiplied by `scale` to clear its denominators.
pub(super) struct Term<'a, E> {
    pub(super) places: &'a [Place],
    pub(super) values: Vec<E>,
    pub(super) scale: E,
}

/// A nonzero coefficient of the product.
pub(super) struct Monomial<E> {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) exponent: i128,
    pub(super) value: E,
}

/// A coefficient of P or Q, and the slice that holds it.
struct Factor<'a, E> {
    exponent: i128,
    slice: usize,
    value: &'a E,
}

/// A coefficient of P times the row of A_k at one exponent. It adds to `target`, which is a row of
/// P A_k and an exponent.
struct Part<'a, E> {
    target: (usize, i128),
    factor: &'a E,
    places: &'a [Place],
    values: &'a [E],
}

/// P and Q, indexed for multiplying many terms.
pub(super) struct Expansion<'a, R: Ring> {
    ring: &'a R,
    rows: &'a [Slice<R::Element>],
    columns: &'a [Slice<R::Element>],
    left: Vec<Vec<Factor<'a, R::Element>>>,
    right: Vec<Vec<Factor<'a, R::Element>>>,
    right_degree: i128,
    by_position: Sums<R::Element>,
    by_slice: Sums<R::Element>,
    budget: &'a Budget,
}

impl<'a, R: Ring> Expansion<'a, R> {
    pub(super) fn new(
        ring: &'a R,
        size: usize,
        rows: &'a [Slice<R::Element>],
        columns: &'a [Slice<R::Element>],
        budget: &'a Budget,
    ) -> Self {
        Self {
            ring,
            rows,
            columns,
            left: factors_by_position(size, rows),
            right: factors_by_position(size, columns),
            right_degree: columns.iter().map(|s| s.exponent).max().unwrap_or(0),
            by_position: Sums::new(size),
            by_slice: Sums::new(columns.len()),
            budget,
        }
    }

    /// The nonzero coefficients of P A_k Q whose exponent is at least `floor`. It stops after the
    /// first row with one above `floor`, which fails every check.
    pub(super) fn product(
        &mut self,
        term: &Term<R::Element>,
        floor: i128,
    ) -> Result<Vec<Monomial<R::Element>>> {
        let parts = self.parts(term, floor - self.right_degree)?;
        let mut product = Vec::new();
        for row in parts.chunk_by(|a, b| a.target.0 == b.target.0) {
            let mut sums = BTreeMap::new();
            for layer in row.chunk_by(|a, b| a.target == b.target) {
                self.add_layer(layer, floor, &mut sums)?;
            }
            sums.retain(|_, value| !self.ring.is_zero(value));
            let fails = sums.keys().any(|&(_, exponent)| exponent > floor);
            product.extend(
                sums.into_iter()
                    .map(|((column, exponent), value)| Monomial {
                        row: row[0].target.0,
                        column,
                        exponent,
                        value,
                    }),
            );
            if fails {
                break;
            }
        }
        Ok(product)
    }

    /// The parts of P A_k with an exponent of at least `floor`, sorted by target.
    fn parts<'t>(
        &self,
        term: &'t Term<R::Element>,
        floor: i128,
    ) -> Result<Vec<Part<'t, R::Element>>>
    where
        'a: 't,
    {
        let (mut parts, mut start) = (Vec::new(), 0);
        let same_row = |a: &Place, b: &Place| (a.exponent, a.row) == (b.exponent, b.row);
        for places in term.places.chunk_by(same_row) {
            let values = &term.values[start..start + places.len()];
            start += places.len();
            let exponent = i128::from(places[0].exponent);
            let factors = self.left[places[0].row].iter();
            for factor in factors.take_while(|factor| factor.exponent + exponent >= floor) {
                parts.push(Part {
                    target: (self.rows[factor.slice].pivot, factor.exponent + exponent),
                    factor: factor.value,
                    places,
                    values,
                });
            }
            let bytes = 2 * size_of_val(parts.as_slice());
            self.budget.admit_bytes("checking", bytes as f64)?;
        }
        parts.sort_unstable_by_key(|part| part.target);
        Ok(parts)
    }

    /// Sums parts with one target into a vector, and adds its product with Q to `sums`.
    fn add_layer(
        &mut self,
        layer: &[Part<R::Element>],
        floor: i128,
        sums: &mut BTreeMap<(usize, i128), R::Element>,
    ) -> Result<()> {
        let (ring, exponent) = (self.ring, layer[0].target.1);
        for part in layer {
            for (at, value) in part.places.iter().zip(part.values) {
                self.by_position.add(ring, at.column, part.factor, value);
            }
        }
        for (position, value) in self.by_position.drain(ring) {
            let factors = self.right[position].iter();
            for factor in factors.take_while(|factor| factor.exponent >= floor - exponent) {
                self.by_slice.add(ring, factor.slice, &value, factor.value);
            }
        }
        for (slice, value) in self.by_slice.drain(ring) {
            let slice = &self.columns[slice];
            let sum = sums.entry((slice.pivot, exponent + slice.exponent));
            ring.add_assign(sum.or_insert_with(|| ring.zero()), &value);
        }
        self.budget
            .admit_bytes("checking", 128.0 * sums.len() as f64)?;
        self.budget.check()
    }
}

/// The coefficients at each position, highest exponent first.
fn factors_by_position<E>(size: usize, slices: &[Slice<E>]) -> Vec<Vec<Factor<'_, E>>> {
    let mut order: Vec<usize> = (0..slices.len()).collect();
    order.sort_by_key(|&slice| Reverse(slices[slice].exponent));
    let mut factors: Vec<_> = (0..size).map(|_| Vec::new()).collect();
    for slice in order {
        let exponent = slices[slice].exponent;
        for (position, value) in &slices[slice].entries {
            factors[*position].push(Factor {
                exponent,
                slice,
                value,
            });
        }
    }
    factors
}

/// A vector of sums that costs only what is touched to empty.
struct Sums<E> {
    values: Vec<Option<E>>,
    touched: Vec<usize>,
}

impl<E: Clone> Sums<E> {
    fn new(length: usize) -> Self {
        Self {
            values: vec![None; length],
            touched: Vec::new(),
        }
    }

    #[inline]
    fn add(&mut self, ring: &impl Ring<Element = E>, index: usize, a: &E, b: &E) {
        let sum = self.values[index].get_or_insert_with(|| {
            self.touched.push(index);
            ring.zero()
        });
        ring.add_product(sum, a, b);
    }

    fn drain(&mut self, ring: &impl Ring<Element = E>) -> impl Iterator<Item = (usize, E)> {
        let touched = self.touched.drain(..);
        let sums = touched.filter_map(|index| Some((index, self.values[index].take()?)));
        sums.filter(|(_, sum)| !ring.is_zero(sum))
    }
}
