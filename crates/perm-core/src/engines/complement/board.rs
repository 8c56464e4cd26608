//! The rook polynomial of the exceptions, part by part.

use std::collections::HashMap;

use num_integer::Integer;
use num_traits::{One, Zero};
use perm_algebra::{BigInt, GaussianInteger, GaussianRational};

use crate::engines::interface::{Budget, Task};
use crate::exec::{Context, Cost};
use crate::model::{
    Error, Estimate, Matrix, Method, Number, NumberKind, Pattern, Quantity, Values,
};
use crate::numeric::Fraction;
use crate::reduce;

/// Planning a part takes about this long, and this for each of its cells.
const SECONDS_PER_PART: f64 = 5e-5;
const SECONDS_PER_CELL: f64 = 1e-5;

/// A position and its weight.
pub(super) type Cell = ([u32; 2], GaussianRational);

/// A rook polynomial times a whole number, which is therefore its constant term.
pub(super) type Polynomial = Vec<GaussianInteger>;

pub(super) fn multiplied(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let mut product = vec![GaussianInteger::zero(); a.len() + b.len() - 1];
    for (shift, factor) in b.iter().enumerate() {
        product[shift..]
            .iter_mut()
            .zip(a)
            .for_each(|(sum, other)| *sum += other * factor);
    }
    product
}

/// For a factor of `product`.
pub(super) fn divided(product: &Polynomial, factor: &Polynomial) -> Polynomial {
    let mut quotient = product[..=product.len() - factor.len()].to_vec();
    for degree in 0..quotient.len() {
        let (known, rest) = quotient.split_at_mut(degree);
        known
            .iter()
            .rev()
            .zip(&factor[1..])
            .for_each(|(a, b)| rest[0] -= a * b);
        rest[0] /= &factor[0].re;
    }
    quotient
}

/// A connected part of a board, with its lines renumbered and its denominators cleared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pattern: Pattern,
    weights: Vec<GaussianInteger>,
    denominator: BigInt,
}

/// Each part, with the cells that it is made of. They are in the order of their positions.
pub(super) fn parts(cells: &[Cell]) -> Vec<(Part, Vec<u32>)> {
    let [rows, columns] = [0, 1].map(|axis| {
        cells
            .iter()
            .map(|it| it.0[axis] as usize + 1)
            .fold(0, usize::max)
    });
    let part = |block: reduce::Block| {
        let weights = Vec::from_iter(
            block
                .entries
                .iter()
                .map(|&it| Fraction::from(&cells[it as usize].1)),
        );
        let denominator = weights.iter().fold(BigInt::one(), |common, it| {
            match (&common % &it.denominator).is_zero() {
                true => common,
                false => common.lcm(&it.denominator),
            }
        });
        let cleared = |it: Fraction| it.numerator * (&denominator / it.denominator);
        let weights = weights.into_iter().map(cleared).collect();
        (
            Part {
                pattern: block.pattern,
                weights,
                denominator,
            },
            block.entries,
        )
    };
    let pattern = Pattern::of_matrix(rows, columns, cells.iter().map(|it| it.0));
    reduce::components(&pattern).into_iter().map(part).collect()
}

impl Part {
    pub(super) fn sides(&self) -> (usize, usize) {
        self.pattern.sides()
    }

    /// About the length of the longest coefficient.
    pub(super) fn bits(&self) -> f64 {
        let longest = self.weights.iter().map(|it| it.re.bits().max(it.im.bits()));
        let (rows, columns) = self.sides();
        let per_line = (self.weights.len() as f64 / rows.min(columns) as f64).log2();
        rows.min(columns) as f64
            * (longest.fold(self.denominator.bits(), u64::max) as f64 + per_line)
    }

    fn matrix(&self) -> Matrix {
        let number = |z: &GaussianInteger| {
            Number::narrowest(GaussianRational::new(
                z.re.clone().into(),
                z.im.clone().into(),
            ))
        };
        let values = Values::collect(NumberKind::Integer, self.weights.iter().map(number));
        Matrix::from_parts(self.pattern.clone(), values)
    }
}

/// Hands parts back to the planner, and remembers what it said.
pub(super) struct Boards<'a> {
    task: &'a Task<'a>,
    /// For exact arithmetic, by any method.
    context: Context,
    known: HashMap<Part, Polynomial>,
}

impl<'a> Boards<'a> {
    pub(super) fn new(task: &'a Task<'a>, context: &Context) -> Self {
        let context = Context {
            method: Method::Auto,
            ring: None,
            tolerance: None,
            ..context.clone()
        };
        Self {
            task,
            context,
            known: HashMap::new(),
        }
    }

    pub(super) fn cost(&self, part: &Part, budget: &Budget) -> Result<Cost, Error> {
        let planning = SECONDS_PER_PART + part.weights.len() as f64 * SECONDS_PER_CELL;
        let matrix = part.matrix();
        let task = self.task.about(Quantity::RookNumbers, &matrix);
        let mut cost = match part.weights.len() {
            1 => return Ok(Cost::default()),
            _ => task.planned_cost(budget, &self.context)?,
        };
        cost.seconds += planning;
        Ok(cost)
    }

    pub(super) fn of_cells(&mut self, cells: &[Cell]) -> Result<Polynomial, Error> {
        parts(cells)
            .iter()
            .try_fold(vec![GaussianInteger::one()], |product, (part, _)| {
                Ok(multiplied(&product, self.of_part(part)?))
            })
    }

    fn of_part(&mut self, part: &Part) -> Result<&Polynomial, Error> {
        self.context.control.check()?;
        if !self.known.contains_key(part) {
            let mut polynomial = match &part.weights[..] {
                [weight] => vec![GaussianInteger::one(), weight.clone()],
                _ => self.planned(part)?,
            };
            let mut power = BigInt::one();
            for coefficient in polynomial.iter_mut().rev() {
                *coefficient *= &power;
                power *= &part.denominator;
            }
            self.known.insert(part.clone(), polynomial);
        }
        Ok(&self.known[part])
    }

    fn planned(&self, part: &Part) -> Result<Polynomial, Error> {
        let (matrix, context) = (part.matrix(), &self.context);
        let task = &self.task.about(Quantity::RookNumbers, &matrix);
        let whole = |found: Estimate| Some(Fraction::from(&found.value.to_gaussian()?).numerator);
        let found = task.solve("a part of the exceptions", context)?;
        Ok(found.into_iter().filter_map(whole).collect())
    }
}
