//! The planned sweep, as a formula.

use perm_algebra::Semiring;

use super::contraction::Contraction;
use super::planning::{self, Effort};
use super::program::{Joins, Program, compile};

use super::problem::Problem;
use super::too_wide::TooWide;
use super::{slicing, stored};
use crate::engines::interface::{Budget, ByFormula, Task};
use crate::exec::Context;
use crate::kernels::Kernel;
use crate::model::{Error, Quantity};
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Wanted, Work};

/// A quicker sweep gains less from transforms than pricing them takes.
const TRANSFORM_PRICING_SECONDS: f64 = 0.02;
/// A guess at the most that transforms can speed a sweep up.
const MOST_TRANSFORM_GAIN: f64 = 100.0;

/// A sweep that is ready for any values on its pattern.
#[derive(Debug)]
pub(crate) struct TreePlan {
    problem: Problem,
    tree: Contraction,
    direct: Program,
    /// For exact rings, if transforms save work.
    transformed: Option<Program>,
    /// Empty unless memory is short, or the work is shared.
    slices: Vec<Contraction>,
    work: Work,
}

impl TreePlan {
    /// Searches for a tree, and fits it into memory if it can. Transforms need an exact ring.
    pub(crate) fn new(
        task: &Task,
        budget: &Budget,
        context: &Context,
    ) -> Result<Result<Self, TooWide>, Error> {
        let problem = Problem::new(task.pattern.clone(), task.signed_axes)?;
        let (price, exact) = (&*task.price(1, context), task.is_exact(context));
        let effort = &Effort { price, budget };
        let (tree, direct) = match planning::search(&problem, effort, context)? {
            Ok(found) => found,
            Err(too_wide) => return Ok(Err(too_wide)),
        };
        let mut plan = Self {
            work: direct.work,
            problem,
            tree,
            direct,
            transformed: None,
            slices: Vec::new(),
        };
        let fits = |work: &Work| context.fits_memory(price(work).bytes);
        let seconds = price(&plan.work).seconds;
        if fits(&plan.work) {
            let is_worth_pricing = seconds > TRANSFORM_PRICING_SECONDS
                && seconds < MOST_TRANSFORM_GAIN * budget.rival_seconds;
            if exact && is_worth_pricing && plan.direct.may_gain_from_transforms {
                let program = compile(&plan.problem, &plan.tree, Joins::Cheapest).ok();
                let is_better = |program: &Program| {
                    program.has_transforms()
                        && fits(&program.work)
                        && price(&program.work).seconds < seconds
                };
                plan.transformed = program.filter(is_better);
                plan.work = plan
                    .transformed
                    .as_ref()
                    .map_or(plan.work, |program| program.work);
            }
        } else if planning::is_worth_slicing(seconds, budget, context)
            && let Some((slices, work)) =
                slicing::slice(&plan.problem, &plan.tree, &|it| it.work, &fits, context)?
        {
            (plan.slices, plan.work) = (slices, work);
        }
        Ok(Ok(plan))
    }

    pub(crate) fn from_words(problem: Problem, words: &[u64]) -> Option<Self> {
        let (&has_transforms, words) = words.split_first()?;
        let (tree, slices) = stored::from_words(&problem, words)?;
        let direct = compile(&problem, &tree, Joins::Direct).ok()?;
        let transformed = (has_transforms != 0)
            .then(|| compile(&problem, &tree, Joins::Cheapest).ok())
            .flatten();
        let work = match &slices[..] {
            [] => transformed.as_ref().unwrap_or(&direct).work,
            slices => slicing::work(&problem, slices)?,
        };
        Some(Self {
            problem,
            tree,
            direct,
            transformed,
            slices,
            work,
        })
    }

    /// As [`Engine::divided`](crate::engines::interface::Engine::divided).
    pub(super) fn divided(
        &self,
        task: &Task,
        goal: (usize, f64),
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let whole = std::slice::from_ref(&self.tree);
        let slices = if self.slices.is_empty() {
            whole
        } else {
            &self.slices
        };
        let divided = slicing::divide(
            &self.problem,
            (slices, task.cost(self, context).seconds),
            goal,
            context,
        )?;
        let words = [vec![0], stored::to_words(&self.tree, &divided)].concat();
        let plan =
            (divided.len() > slices.len()).then(|| Self::from_words(self.problem.clone(), &words));
        Ok(plan
            .flatten()
            .filter(|plan| context.fits_memory(task.cost(plan, context).bytes)))
    }

    fn sweep<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        values: &[S::Element],
        slice: usize,
        exact: bool,
    ) -> Result<S::Element, Error> {
        let sliced = self
            .slices
            .get(slice)
            .map(|slice| slicing::program(&self.problem, slice));
        let transformed = self.transformed.as_ref().filter(|_| exact);
        (sliced.as_ref().or(transformed).unwrap_or(&self.direct)).sweep(kernel, values)
    }

    /// The sum in a caller's semiring.
    pub(super) fn evaluate_in<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        values: &[S::Element],
    ) -> Result<S::Element, Error> {
        (0..self.summands()).try_fold(kernel.ring.zero(), |total, slice| {
            Ok(kernel
                .ring
                .add(&total, &self.sweep(kernel, values, slice, false)?))
        })
    }
}

impl ByFormula for TreePlan {
    /// The width, and whatever is unusual.
    fn describe(&self) -> String {
        let mut text = format!("tree sweep of width {}", self.direct.width);
        if self.transformed.is_some() {
            text += ", with transforms";
        }
        if !self.slices.is_empty() {
            text += &format!(", in {} slices", self.slices.len());
        }
        text
    }

    fn words(&self) -> Vec<u64> {
        [
            vec![self.transformed.is_some().into()],
            stored::to_words(&self.tree, &self.slices),
        ]
        .concat()
    }
}

impl Formula for TreePlan {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        Ok(vec![self.sweep(
            &Kernel::new(pass),
            values,
            pass.summand,
            R::EXACT,
        )?])
    }
}

impl Outline for TreePlan {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::Sum, &self.problem.pattern))
    }

    fn summands(&self) -> usize {
        self.slices.len().max(1)
    }

    fn work(&self) -> Work {
        Work {
            depth: self.work.depth.max(self.direct.work.depth),
            ..self.work
        }
    }

    fn subtracts(&self) -> bool {
        self.problem.signed != 0
    }
}
