//! What every public function does on its way from the options to the work.

use std::fmt::Display;
use std::sync::{Arc, OnceLock};

use crate::engines::interface::{Entries, Task};
use crate::exec::{Context, Cost};
use crate::model::{
    Answer, BYTES_PER_ANSWER, Error, ErrorKind, Matrix, Method, Options, Quantity, Setting,
};
use crate::plan::{self, Distinct, Schedule};

/// What `computation` would do with these options, and at what cost, without doing it.
///
/// Use it for the functions that take no [`Plan`](crate::Plan). Within `computation`, the first of them
/// notes its plan and, having no result to give, fails with [`ErrorKind::PlanOnly`].
///
/// # Errors
///
/// Those of `computation` before its plan is made. Limits on the work itself are not held against
/// it.
///
/// ```
/// use perm_core::{Matrix, Method, Options, preview, rook_polynomial};
/// let matrix = Matrix::from_array(&ndarray::array![[1, 2], [3, 4]])?;
/// let plan = preview(&Options::new(), |options| rook_polynomial(&matrix, options))?;
/// assert!(plan.contains("estimate"));
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn preview<T>(
    options: &Options,
    computation: impl FnOnce(&Options) -> Result<T, Error>,
) -> Result<String, Error> {
    let noted = Arc::new(OnceLock::new());
    let outcome = computation(&Options {
        preview: Some(noted.clone()),
        ..options.clone()
    });
    match noted.get() {
        Some(plan) => Ok(plan.clone()),
        None => outcome.map(|_| "the result needs no engine".to_owned()),
    }
}

/// The caller's options, and the run that they start.
#[derive(Clone)]
pub(super) struct Call<'a> {
    pub(super) options: &'a Options,
    pub(super) context: Context,
}

impl<'a> Call<'a> {
    /// Fails if an option is invalid, or is among those that `what` has no use for.
    pub(super) fn new(options: &'a Options, unused: &[Setting], what: &str) -> Result<Self, Error> {
        let context = Context::new(options)?;
        options.reject(unused, what)?;
        Ok(Self { options, context })
    }

    pub(super) fn in_semiring(options: &'a Options) -> Result<Self, Error> {
        Self::new(options, Setting::ALL, "a caller's own semiring")
    }

    /// Refuses a list of results that would not fit, before anything of that size is made.
    pub(super) fn check_room(&self, results: f64) -> Result<(), Error> {
        let cost = Cost::of_bytes(results * BYTES_PER_ANSWER);
        self.context.check_limits(cost, "the list of results")
    }

    pub(super) fn plan(&mut self, task: &Task) -> Result<Schedule, Error> {
        let schedule = Schedule::of_input(task, &mut self.context);
        schedule.map_err(|error| match error.kind() {
            ErrorKind::TooLarge => self.with_way_out(error, task),
            _ => error,
        })
    }

    /// Whether an option applies only to a matrix that is written out.
    pub(super) fn needs_schedule(&self) -> bool {
        self.options.checkpoint.is_some() || self.options.decomposition.is_some()
    }

    /// Does the work on a matrix's distinct lines.
    pub(super) fn distinct(&self, what: &str, work: &Distinct) -> Result<Vec<Answer>, Error> {
        let plan = format!("{}: {}", Method::Repeated, work.description);
        self.begin(format_args!("the {what} ({plan})"), work.cost)?;
        Ok(Answer::list(
            (work.run)(&self.context)?,
            &plan,
            self.options,
        ))
    }

    /// The last step before work that has a single algorithm: it is refused, or announced.
    pub(super) fn begin(&self, subject: impl Display, cost: Cost) -> Result<(), Error> {
        self.stop_if_previewing(|| format!("{subject}\n{}", plan::estimate(cost, &self.context)))?;
        self.context.admit(cost, subject)
    }

    /// As [`begin`](Self::begin), for planned work.
    pub(super) fn begin_plan(&self, task: &Task, schedule: &Schedule) -> Result<(), Error> {
        self.stop_if_previewing(|| schedule.text(task, &self.context))?;
        let admitted = self
            .context
            .admit(schedule.total(task), schedule.subject(task));
        admitted.map_err(|refusal| self.with_way_out(refusal, task))
    }

    /// Names [`approximate`](crate::approximate) in the refusal of a task that it can do.
    fn with_way_out(&self, refusal: Error, task: &Task) -> Error {
        let is_served = matches!(task.quantity, Quantity::Sum | Quantity::Marginals)
            && task.is_matchings()
            && task.has_numbers()
            && self.context.ring.is_none()
            && task.values().first_signed().is_none();
        match is_served {
            true => refusal.advising("no entry is negative, so `approximate` can estimate it"),
            false => refusal,
        }
    }

    pub(super) fn stop_if_previewing(&self, plan: impl FnOnce() -> String) -> Result<(), Error> {
        let Some(noted) = &self.options.preview else {
            return Ok(());
        };
        noted.get_or_init(plan);
        Err(Error::new(
            ErrorKind::PlanOnly,
            "only the plan was asked for",
        ))
    }

    /// Plans and computes a list of numbers.
    pub(super) fn answers(
        mut self,
        quantity: Quantity,
        matrix: &Matrix,
    ) -> Result<Vec<Answer>, Error> {
        let task = &task(quantity, matrix);
        plan::check_method(task, &self.context)?;
        if matches!(quantity, Quantity::Minors | Quantity::Leading) && matrix.shape().0 == 0 {
            return Ok(Vec::new());
        }
        let schedule = self.plan(task)?;
        self.begin_plan(task, &schedule)?;
        let estimates = schedule.evaluate(task, &self.context)?;
        Ok(Answer::list(
            estimates,
            &schedule.text(task, &self.context),
            self.options,
        ))
    }
}

pub(super) fn task(quantity: Quantity, matrix: &Matrix) -> Task<'_> {
    plan::task(
        quantity,
        matrix.pattern(),
        &[],
        Entries::Numbers(matrix.values()),
    )
}
