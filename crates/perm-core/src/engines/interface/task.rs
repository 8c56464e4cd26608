//! A problem and the work that is prepared for it, as they pass between the planner and the engines.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::Budget;
use crate::exec::{Context, Cost, Outcome};
use crate::model::{Error, Estimate, Matrix, Pattern, Quantity, Values};
use crate::numeric::{self, Erased, Outline, Pricer, Wanted, Work};
use crate::reduce::Block;

/// What it takes to cut out and plan a smaller problem, and each of its nonzeros.
pub(crate) const SECONDS_PER_PLAN: f64 = 2e-5;
pub(crate) const SECONDS_PER_PLANNED_NONZERO: f64 = 5e-7;

/// One quantity of one matrix, tensor or graph.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) quantity: Quantity,
    pub(crate) pattern: &'a Pattern,
    /// In increasing order.
    pub(crate) signed_axes: &'a [usize],
    pub(crate) entries: Entries<'a>,
    pub(crate) planner: &'static dyn Planner,
}

/// The cost of any amount of work on the numbers at hand.
pub(crate) type Price<'a> = dyn Fn(&Work) -> Cost + 'a;

#[derive(Clone, Copy)]
pub(crate) enum Entries<'a> {
    /// One for each position of the pattern.
    Numbers(&'a Values),
    /// Elements of a caller's semiring, or what a fold makes of the numbers in each ring.
    Unseen {
        price: &'a Price<'a>,
        is_exact: bool,
    },
}

/// Takes back a smaller problem from an engine.
pub(crate) trait Planner: Debug + Sync {
    /// The cheapest way to do `task`, reductions included. Its parts are never stored. Work that has
    /// no hope against the budget's rival may be priced as beyond reach.
    fn plan(
        &self,
        task: &Task,
        budget: &Budget,
        context: &Context,
    ) -> Result<Arc<dyn Prepared>, Error>;
}

impl<'a> Task<'a> {
    /// What it asks for, in a plan or a message.
    pub(crate) fn name(&self) -> &'static str {
        match (self.quantity, self.pattern.order(), self.signed_axes) {
            (Quantity::Sum, ..) if self.pattern.has_loops() => "loop hafnian",
            (Quantity::Sum, ..) if self.pattern.is_graph() => "hafnian",
            (Quantity::RookNumbers, ..) if self.pattern.is_graph() => "matching polynomial",
            (Quantity::Sum, _, []) if self.has_numbers() => "permanent",
            (Quantity::Sum, _, []) => "permanent over a caller's semiring",
            (Quantity::Sum, 2, _) => "determinant",
            (Quantity::Sum, 3, [1, 2]) => "mixed discriminant",
            (Quantity::Sum, ..) => "hyperdeterminant",
            (Quantity::Gradient, ..) => "gradient",
            (Quantity::Marginals, ..) => "marginals",
            (Quantity::Minors, ..) => "minors",
            (Quantity::SubPermanents, ..) => "sub-permanents",
            (Quantity::RookNumbers, ..) => "rook polynomial",
            (Quantity::Leading, ..) => "leading permanents",
            (Quantity::Samples(_), ..) => "samples",
            (Quantity::BestMatching, ..) => "best matching",
        }
    }

    /// Whether it is about a graph, or a matrix without signs.
    pub(crate) fn is_matchings(&self) -> bool {
        self.pattern.order() == 2 && self.signed_axes.is_empty()
    }

    /// Whether it is about a matrix, without signs.
    pub(crate) fn is_permanent(&self) -> bool {
        self.is_matchings() && !self.pattern.is_graph()
    }

    /// Whether it asks for a graph's hafnian itself.
    pub(crate) fn is_hafnian(&self) -> bool {
        self.pattern.is_graph() && self.quantity == Quantity::Sum
    }

    pub(crate) fn wanted(&self) -> Wanted<'a> {
        Wanted(self.quantity, self.pattern)
    }

    /// Whether it asks for a matrix's permanent itself.
    pub(crate) fn is_plain_sum(&self) -> bool {
        self.is_permanent() && self.quantity == Quantity::Sum
    }

    /// Whether it asks for a matrix's permanent, its derivatives or its rook numbers.
    pub(crate) fn is_polynomial(&self) -> bool {
        self.is_permanent()
            && (self.quantity.is_derivative()
                || matches!(self.quantity, Quantity::Sum | Quantity::RookNumbers))
    }

    pub(crate) fn has_numbers(&self) -> bool {
        matches!(self.entries, Entries::Numbers(_))
    }

    /// For an engine that [gives](super::Engine::gives) only tasks that have numbers.
    pub(crate) fn values(&self) -> &'a Values {
        match self.entries {
            Entries::Numbers(values) => values,
            Entries::Unseen { .. } => unreachable!("the engine asked for numbers"),
        }
    }

    /// Whether nothing is rounded, and subtraction is possible.
    pub(crate) fn is_exact(&self, context: &Context) -> bool {
        match self.entries {
            Entries::Numbers(values) => !context.rounds(values),
            Entries::Unseen { is_exact, .. } => is_exact,
        }
    }

    /// A copy of a matrix with numbers.
    pub(crate) fn matrix(&self) -> Matrix {
        Matrix::from_parts(self.pattern.clone(), self.values().clone())
    }

    /// A quantity of another matrix.
    pub(crate) fn about<'b>(&self, quantity: Quantity, matrix: &'b Matrix) -> Task<'b> {
        Task {
            quantity,
            pattern: matrix.pattern(),
            signed_axes: &[],
            entries: Entries::Numbers(matrix.values()),
            planner: self.planner,
        }
    }

    pub(crate) fn plan(&self, context: &Context) -> Result<Arc<dyn Prepared>, Error> {
        self.planner.plan(self, &Budget::FORCED, context)
    }

    /// Plans and computes a list of numbers, unless `what` it is would pass a limit.
    pub(crate) fn solve(&self, what: &str, context: &Context) -> Result<Vec<Estimate>, Error> {
        context.control.check()?;
        let plan = self.plan(context)?;
        context.check_limits(plan.cost(self, context)?, what)?;
        Ok(plan.run(self, context)?)
    }

    /// The matrix or graph without these vertices and entries, and its entries of the whole.
    pub(crate) fn without(&self, vertices: &[usize], entries: &[usize]) -> (Matrix, Vec<u32>) {
        let Block { pattern, entries } = Block::without(self.pattern, vertices, entries);
        let values = self.values().select(&entries);
        (Matrix::from_parts(pattern, values), entries)
    }

    /// Completes these samples with matchings of what is left [`without`](Self::without) some
    /// vertices and entries.
    pub(crate) fn draw_rest(
        &self,
        (vertices, entries): (&[usize], &[usize]),
        samples: &[usize],
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let (rest, entries) = self.without(vertices, entries);
        let task = &self.about(Quantity::Samples(samples.len()), &rest);
        let plan = task.plan(context)?;
        context.check_limits(plan.cost(task, context)?, "the rest of a sample")?;
        plan.draw(task, rng, context, &mut |sample, entry| {
            choose(samples[sample], entries[entry] as usize)
        })
    }

    /// The cost of the best plan, for an engine that is still making its offer.
    pub(crate) fn planned_cost(&self, budget: &Budget, context: &Context) -> Result<Cost, Error> {
        self.planner
            .plan(self, budget, context)?
            .cost(self, context)
    }

    /// The cost of a formula in the entries.
    pub(crate) fn cost(&self, formula: &dyn Outline, context: &Context) -> Cost {
        match self.entries {
            Entries::Numbers(values) => numeric::cost(formula, values, context),
            Entries::Unseen { price, .. } => price(&formula.work()),
        }
    }

    /// For a search, which prices many formulas with so many outputs.
    pub(crate) fn price(&self, outputs: usize, context: &'a Context) -> Box<Price<'a>> {
        let values = match self.entries {
            Entries::Numbers(values) => values,
            Entries::Unseen { price, .. } => return Box::new(price),
        };
        let subtracts = !self.signed_axes.is_empty();
        let pricer = Pricer::new(&self.wanted(), values, subtracts, outputs, context);
        Box::new(move |work| pricer.cost(work))
    }

    /// Where the wanted derivatives are among the minors of all positions, row by row.
    pub(crate) fn places(&self) -> Vec<usize> {
        let (rows, columns) = self.pattern.sides();
        let whole = self.quantity.whole_rows(rows);
        match self.quantity {
            Quantity::Gradient => {
                Vec::from_iter(self.pattern.pairs().map(|(i, j)| i * columns + j))
            }
            _ => Vec::from_iter(whole.start * columns..whole.end * columns),
        }
    }
}

/// Is told the number of a matching, and one of its entries.
pub(crate) type Chooser<'a> = dyn FnMut(usize, usize) + 'a;

/// Work that is ready for a task, and for any other on the same pattern that it [`suits`].
///
/// Whoever runs it has checked and announced its cost.
///
/// [`suits`]: Self::suits
pub(crate) trait Prepared: Any + Debug + Send + Sync {
    /// A phrase for a plan.
    fn describe(&self) -> String;

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error>;

    /// Whether these values have the structure that it was prepared for.
    fn suits(&self, task: &Task) -> bool {
        let _ = task;
        true
    }

    /// Whether it takes polynomial time on input so wide that no other engine need be asked.
    fn is_unrivalled(&self) -> bool {
        false
    }

    /// Whether its cost is a guess, which may be far too low. The planner has it
    /// [`settled`](Self::settled) before it runs.
    fn is_guess(&self) -> bool {
        false
    }

    /// The same work once it has found out its true cost, or that its guess was too low. With
    /// `may_keep`, it can hold on to what it built in finding out.
    fn settled(&self, task: &Task, may_keep: bool, context: &Context) -> Offer {
        let _ = (task, may_keep, context);
        unreachable!("the cost of {} is no guess", self.describe())
    }

    /// For a quantity that is a list of numbers.
    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let _ = (task, context);
        unreachable!("{} gives no numbers", self.describe())
    }

    /// For a quantity that is a list of matchings. The pattern has one.
    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let _ = (task, rng, context, choose);
        unreachable!("{} gives no matchings", self.describe())
    }

    /// The work as a formula in the entries, if it is just that.
    fn formula(&self) -> Option<&dyn Erased> {
        None
    }

    /// The choices in a sum that rest on costs and limits, for a stored plan.
    fn words(&self) -> Vec<u64> {
        Vec::new()
    }
}

pub(crate) fn downcast<T: Prepared>(work: &dyn Prepared) -> Option<&T> {
    (work as &dyn Any).downcast_ref()
}

pub(crate) type Offer = Result<Option<Arc<dyn Prepared>>, Error>;

pub(crate) fn offer(work: impl Prepared) -> Offer {
    Ok(Some(Arc::new(work)))
}
