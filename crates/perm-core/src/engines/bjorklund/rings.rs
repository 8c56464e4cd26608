//! The recursion as a formula, for integers, fractions and residues.

use super::dense::Dense;
use super::program::{Coefficients, Program};
use crate::model::Quantity;
use crate::numeric::rings::{Term, Triple};
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Wanted, Work};

/// Each coefficient is also reduced and added, which counts for less as the polynomials grow.
const ADDITIONS_PER_PRODUCT_AND_LEVEL: f64 = 6.0;

/// A summand is one choice of the fixed weights.
pub(super) struct InRings<'a>(pub(super) &'a Dense);

impl Formula for InRings<'_> {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        if const { !R::EXACT } {
            unreachable!("floats have a kernel of their own");
        }
        let (ring, summand) = (pass.ring, pass.summand);
        let (shape, one) = (self.0.shape(0), ring.one());
        let (program, table) = (
            Program::new(shape),
            self.0.table(values, ring.zero(), ring.one()),
        );
        let of_degree = |k: u16| {
            (0..=k).map(move |left| Triple {
                left,
                right: k - left,
                out: k,
            })
        };
        let triples = (0..=shape.levels as u16).flat_map(of_degree).collect();
        let joins = &mut Joins {
            ring,
            triples,
            calls: (summand as u64) << 40,
        };
        // Where 2 has no inverse the weights are 1 and 0, and the first pair takes both.
        let half = ring.divide(&one, &ring.natural(2));
        let (second, firsts) = half
            .as_ref()
            .map_or((ring.zero(), 2), |_| (ring.neg(&one), 1));
        let (products, mut total) = (shape.products() / firsts as f64, ring.zero());
        for choice in (0..firsts).map(|first| summand << 1 | first) {
            let weight = |level: usize| [&one, &second][choice >> level & 1].clone();
            let fixed = Vec::from_iter((0..shape.fixed).map(weight));
            let tick = &|share| {
                pass.meter.tick((share * self.additions(products)) as u64)?;
                pass.meter.tick_joined((share * products) as u64)
            };
            let sum = program.sum(joins, &table, &fixed, half.is_some(), tick)?;
            total = match choice.count_ones() % 2 {
                0 => ring.add(&total, &sum),
                _ => ring.sub(&total, &sum),
            };
        }
        let mean = ring.pow(&half.unwrap_or(one), shape.levels as u64 - 1);
        Ok(vec![ring.mul(&total, &mean)])
    }
}

impl InRings<'_> {
    /// Those that go with so many multiply-adds, counted as [`Work::products`].
    fn additions(&self, products: f64) -> f64 {
        products * ADDITIONS_PER_PRODUCT_AND_LEVEL / self.0.shape(0).levels as f64
    }
}

impl Outline for InRings<'_> {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::Sum, &self.0.graph))
    }

    fn summands(&self) -> usize {
        1 << (self.0.shape(0).fixed - 1)
    }

    fn work(&self) -> Work {
        let shape = self.0.shape(0);
        let joined = shape.products() * self.summands() as f64;
        Work {
            joined,
            products: self.additions(joined),
            cells: shape.cells() as f64,
            depth: (shape.levels * shape.levels) as f64,
            ..Work::default()
        }
    }

    fn subtracts(&self) -> bool {
        true
    }

    fn is_threaded(&self) -> bool {
        false
    }
}

struct Joins<'a, R> {
    ring: &'a R,
    /// The products within a product of polynomials, by degree.
    triples: Vec<Triple>,
    calls: u64,
}

impl<R: Arithmetic> Coefficients for Joins<'_, R> {
    type Element = R::Element;

    fn zero(&self) -> R::Element {
        self.ring.zero()
    }
    fn add(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.ring.add(a, b)
    }
    fn sub(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.ring.sub(a, b)
    }
    fn mul(&self, a: &R::Element, b: &R::Element) -> R::Element {
        self.ring.mul(a, b)
    }

    fn convolve(&mut self, out: &mut [R::Element], cells: &[R::Element], pairs: &[[usize; 2]]) {
        let triples = &self.triples[..out.len() * (out.len() + 1) / 2];
        let term = |&[left, right]: &[usize; 2]| crate::kernels::term(left, right, triples);
        let terms: smallvec::SmallVec<[Term; 5]> = pairs.iter().map(term).collect();
        self.calls += 1;
        self.ring.join(out, cells, cells, &terms, self.calls);
    }

    fn term(&mut self, a: &[R::Element], b: &[R::Element]) -> R::Element {
        let mut sum = self.ring.zero();
        for (a, b) in a.iter().zip(b.iter().rev()) {
            self.ring.add_product(&mut sum, a, b);
        }
        sum
    }
}
