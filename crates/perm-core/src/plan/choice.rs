//! The engine of one block, with the fold ahead of it.

use std::sync::Arc;

use perm_algebra::{BigInt, Complexes, GaussianRationals, Integers, Rationals, Reals, Semiring};
use rand_chacha::ChaCha8Rng;

use crate::engines::interface::{
    Chooser, Engine, Entries, Folds, Offer, OutOfReach, Prepared, Task, downcast,
};
use crate::engines::{self, ENGINES};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::Kernel;
use crate::model::{Error, Estimate, Matrix, Quantity, ROUNDING, Values};
use crate::numeric::{self, Pricer, Scalars, Work, is_non_negative};
use crate::reduce::{Fold, Folded};

#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) engine: &'static dyn Engine,
    fold: Option<Arc<Fold>>,
    pub(super) work: Arc<dyn Prepared>,
    pub(super) cost: Cost,
}

/// A [`Choice`] as data, from which a later planner gets the same work.
#[derive(Clone, Debug)]
pub(crate) struct StoredChoice {
    pub(crate) engine: String,
    /// [`Fold::lines`]; none if there is no fold.
    pub(crate) fold: Vec<u32>,
    /// [`Prepared::words`], or the cost of work that is out of reach.
    pub(crate) words: Result<Vec<u64>, Cost>,
}

impl Choice {
    /// `None` if `prepare` gives no work, or the values cannot be folded.
    pub(super) fn new(
        engine: &'static dyn Engine,
        fold: Option<Arc<Fold>>,
        task: &Task,
        context: &Context,
        prepare: &dyn Fn(&Task) -> Offer,
    ) -> Result<Option<Self>, Error> {
        let choice = |task: &Task| {
            let Some(work) = prepare(task)? else {
                return Ok(None);
            };
            let (cost, fold) = (work.cost(task, context)?, fold.clone());
            Ok(Some(Self {
                engine,
                fold,
                work,
                cost,
            }))
        };
        let Some(fold) = &fold else {
            return choice(task);
        };
        if !folds_in_each_ring(engine, task) {
            let core = core_of(fold, task, context)?;
            return core.map_or(Ok(None), |core| choice(&task.about(task.quantity, &core)));
        }
        let is_gradient = task.quantity == Quantity::Gradient;
        let of_whole = task.price(if is_gradient { task.pattern.len() } else { 1 }, context);
        let entries = Entries::Unseen {
            price: &|work| match is_gradient {
                true => of_whole(&fold.work_with_gradient(*work)),
                false => of_whole(&fold.work_with(*work)),
            },
            is_exact: task.is_exact(context),
        };
        choice(&Task {
            pattern: &fold.core,
            entries,
            ..*task
        })
    }

    /// For a task that no engine has made an offer for.
    pub(super) fn beyond_reach(engine: &'static dyn Engine) -> Self {
        let (description, cost) = ("no engine".to_owned(), Cost::BEYOND_REACH);
        Self {
            engine,
            fold: None,
            work: Arc::new(OutOfReach { description, cost }),
            cost,
        }
    }

    /// The same work for other values, if it suits them.
    pub(super) fn refitted(&self, task: &Task, context: &Context) -> Result<Option<Self>, Error> {
        let same = |task: &Task| Ok(self.work.suits(task).then(|| self.work.clone()));
        Self::new(self.engine, self.fold.clone(), task, context, &same)
    }

    /// As [`Prepared::settled`].
    pub(super) fn settled(
        &self,
        task: &Task,
        may_keep: bool,
        context: &Context,
    ) -> Result<Self, Error> {
        let settle = |task: &Task| self.work.settled(task, may_keep, context);
        let settled = Self::new(self.engine, self.fold.clone(), task, context, &settle)?;
        Ok(settled.unwrap_or_else(|| Self::beyond_reach(self.engine)))
    }

    /// The same sum in about so many parts, unless that multiplies the work by more than `growth`.
    pub(super) fn divided(
        &self,
        task: &Task,
        (parts, growth): (usize, f64),
        context: &Context,
    ) -> Result<Self, Error> {
        let Some(formula) = self.work.formula() else {
            return Ok(self.clone());
        };
        let pricer = Pricer::new(
            &task.wanted(),
            task.values(),
            formula.subtracts(),
            1,
            context,
        );
        let summands = parts.div_ceil(pricer.passes(&formula.work()));
        let divide = |task: &Task| match summands > formula.summands() {
            true => self
                .engine
                .divided(&*self.work, task, (summands, growth), context),
            false => Ok(None),
        };
        let divided = Self::new(self.engine, self.fold.clone(), task, context, &divide)?;
        Ok(divided.unwrap_or_else(|| self.clone()))
    }

    pub(super) fn stored(&self) -> StoredChoice {
        StoredChoice {
            engine: self.engine.name().to_owned(),
            fold: self
                .fold
                .as_ref()
                .map_or(Vec::new(), |fold| fold.lines.clone()),
            words: match downcast::<OutOfReach>(&*self.work) {
                Some(work) => Err(work.cost),
                None => Ok(self.work.words()),
            },
        }
    }

    /// `None` if the choice does not fit the task.
    pub(super) fn restored(
        stored: &StoredChoice,
        task: &Task,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let is_it = |engine: &&&dyn Engine| engine.name() == stored.engine && engine.gives(task);
        let Some(&engine) = ENGINES.iter().find(is_it) else {
            return Ok(None);
        };
        let folds =
            !stored.fold.is_empty() && task.is_matchings() && engine.folds() != Folds::Never;
        let fold = folds
            .then(|| Fold::along(task.pattern, &stored.fold))
            .flatten();
        if fold.is_none() && !stored.fold.is_empty() {
            return Ok(None);
        }
        let restore = |task: &Task| match stored.words {
            Ok(ref words) => engine.restore(task, words, context),
            Err(cost) => {
                let description = format!("the method {}", stored.engine);
                engines::interface::offer(OutOfReach { description, cost })
            }
        };
        Self::new(engine, fold.map(Arc::new), task, context, &restore)
    }

    pub(super) fn describe(&self) -> String {
        match self.fold.as_ref().map(|fold| fold.core.shape()[0]) {
            None => self.work.describe(),
            Some(1) => "folded to one entry".to_owned(),
            Some(size) => format!("folded to {size}x{size}, then {}", self.work.describe()),
        }
    }

    pub(super) fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let (values, is_gradient) = (task.values(), task.quantity == Quantity::Gradient);
        let Some(fold) = &self.fold else {
            return self.work.run(task, context);
        };
        if folds_in_each_ring(self.engine, task) {
            let Some(core) = self.work.formula() else {
                return self.work.run(task, context);
            };
            let folded = Folded {
                wanted: task.wanted(),
                fold,
                core,
            };
            return numeric::evaluate(&folded, values, context);
        }
        let core = core_of(fold, task, context)?.expect("the choice was made for these values");
        let mut results = self.work.run(&task.about(task.quantity, &core), context)?;
        let roundings = fold.work_with(Work::default()).depth * ROUNDING;
        for Estimate { value, error } in &mut results {
            *error = error.map(|error| error + value.to_complex().abs() * roundings.into());
        }
        if is_gradient {
            let scalars = Scalars::new(values, context);
            let tape = fold.record(&scalars, scalars.import(values)?, &context.control)?;
            results = tape.pull_back(results, &context.control)?;
        }
        Ok(results)
    }

    pub(super) fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let (Some(fold), Quantity::Samples(count)) = (&self.fold, task.quantity) else {
            return self.work.draw(task, rng, context, choose);
        };
        let tape = fold.record(&Reals, task.values().to_floats(), &context.control)?;
        let core = Matrix::from_parts(fold.core.clone(), Values::Real(tape.core()));
        let mut samples = vec![Vec::new(); count];
        let of_core = &mut |sample: usize, entry| samples[sample].push(entry as u32);
        (self.work).draw(&task.about(task.quantity, &core), rng, context, of_core)?;
        tape.extend_samples(&samples, rng, &context.control, choose)
    }

    pub(super) fn run_in<S: Semiring>(
        &self,
        kernel: &Kernel<S>,
        mut values: Vec<S::Element>,
    ) -> Result<S::Element, Error> {
        if let Some(work) = downcast::<OutOfReach>(&*self.work) {
            return Err(work.refusal());
        }
        if let Some(fold) = &self.fold {
            values = fold.apply(kernel.ring, &values, kernel.meter.control())?;
        }
        engines::run_in(self.engine, &*self.work, kernel, &values)
            .expect("the engine offered to run in a semiring")
    }
}

fn folds_in_each_ring(engine: &dyn Engine, task: &Task) -> bool {
    engine.folds() == Folds::Always && !matches!(task.quantity, Quantity::Samples(_))
}

/// The core with its values. `None` where the fold could cancel digits that the engine would not
/// know of.
fn core_of(fold: &Fold, task: &Task, context: &Context) -> Result<Option<Matrix>, Error> {
    let (values, control) = (task.values(), &context.control);
    let values = match (context.ring, values) {
        _ if matches!(task.quantity, Quantity::Samples(_)) => {
            Values::Real(fold.apply(&Reals, &values.to_floats(), control)?)
        }
        (Some(ring), _) => {
            let residues = fold.apply(&ring, &numeric::residues(&ring, values)?, control)?;
            Values::Integer(residues.into_iter().map(BigInt::from).collect())
        }
        (None, Values::Integer(list)) => Values::Integer(fold.apply(&Integers, list, control)?),
        (None, Values::Rational(list)) => Values::Rational(fold.apply(&Rationals, list, control)?),
        (None, Values::Gaussian(list)) => {
            Values::Gaussian(fold.apply(&GaussianRationals, list, control)?)
        }
        _ if !is_non_negative(values) => return Ok(None),
        (None, Values::Real(list)) => Values::Real(fold.apply(&Reals, list, control)?),
        (None, Values::Complex(list)) => Values::Complex(fold.apply(&Complexes, list, control)?),
    };
    Ok(Some(Matrix::from_parts(fold.core.clone(), values)))
}
