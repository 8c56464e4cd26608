//! A plan that can be kept, for other values or for shards.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use super::Shard;
use super::call::Call;
use super::planned::{Sum, request, task};
use crate::engines::interface::Task;
use crate::exec::{Context, Role};
use crate::model::{Answer, Error, Matrix, Number, Options, Tensor, Values};
use crate::plan::Schedule;
use crate::store::{Contents, Share};

/// Shards of slower work are left to decide for themselves, since all they can do is refuse it.
const HOPELESS_SECONDS: f64 = 1e12;

/// How a permanent, or a relative, will be computed, and at what cost.
///
/// A matrix is first split into the blocks whose permanents multiply to its own. Then every engine
/// prices each block, and the cheapest that fits the memory limit is chosen. A plan beyond the
/// limits can be made, if there is memory to make it, but not run. A plan prints for people to
/// read, and runs on any values with the same pattern.
///
/// ```
/// use ndarray::array;
/// use perm_core::{Matrix, Options, Plan};
///
/// let plan = Plan::new(&Matrix::from_array(&array![[1, 2], [3, 4]])?, &Options::new())?;
/// assert!(plan.seconds() < 1.0);
/// assert_eq!(plan.run(&Matrix::from_array(&array![[5, 6], [7, 8]])?)?.to_string(), "82");
/// # Ok::<(), perm_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Plan {
    /// What it was made for.
    input: Tensor,
    signed_axes: Vec<usize>,
    /// For a graph, whether the diagonal holds loops, and the spacing of the floats that it came from.
    loops: bool,
    epsilon: f64,
    options: Options,
    context: Context,
    schedule: Schedule,
    stored: Option<Vec<Vec<u64>>>,
    /// The last number of shards that was asked for, and the schedule for it.
    divided: Mutex<Option<(usize, Schedule)>>,
}

impl Plan {
    /// Plans the permanent of a [`Matrix`] of any shape, or of a cubic [`Tensor`].
    ///
    /// # Errors
    ///
    /// As [`permanent`](crate::permanent), except that work beyond the limits can be planned.
    pub fn new(input: &impl AsRef<Tensor>, options: &Options) -> Result<Self, Error> {
        Self::signed(input, &[], options)
    }

    /// Plans a [`hyperdeterminant`](crate::hyperdeterminant) with these signed axes. A matrix's
    /// determinant has `&[1]`, and a mixed discriminant has `&[1, 2]`.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), or a signed axis is the first, is named twice or does not exist.
    pub fn signed(
        input: &impl AsRef<Tensor>,
        signed_axes: &[usize],
        options: &Options,
    ) -> Result<Self, Error> {
        let sum = Sum::new(input.as_ref(), signed_axes, Call::new(options, &[], "")?)?;
        Ok(Self {
            input: sum.request.input.into_owned(),
            signed_axes: sum.request.signed_axes,
            loops: false,
            epsilon: f64::EPSILON,
            options: options.clone(),
            context: sum.call.context,
            schedule: sum.schedule.into_owned(),
            stored: sum.stored,
            divided: Mutex::default(),
        })
    }

    /// Plans a [`hafnian`](crate::hafnian). The plan then runs on symmetric matrices.
    ///
    /// # Errors
    ///
    /// As [`hafnian`](crate::hafnian), except that work beyond the limits can be planned.
    pub fn hafnian(matrix: &Matrix, options: &Options) -> Result<Self, Error> {
        Self::of_graph(matrix, false, options)
    }

    /// Plans a [`loop_hafnian`](crate::loop_hafnian).
    ///
    /// # Errors
    ///
    /// As [`hafnian`](Self::hafnian).
    pub fn loop_hafnian(matrix: &Matrix, options: &Options) -> Result<Self, Error> {
        Self::of_graph(matrix, true, options)
    }

    fn of_graph(matrix: &Matrix, loops: bool, options: &Options) -> Result<Self, Error> {
        Ok(Self {
            loops,
            epsilon: matrix.epsilon,
            ..Self::new(&matrix.to_graph(loops)?, options)?
        })
    }

    /// The estimated time on one core. It comes from a model, so it is the same on every machine that
    /// uses the same [vector instructions](Options::simd).
    pub fn seconds(&self) -> f64 {
        self.schedule
            .total(&self.task())
            .seconds_within(self.context.simd)
    }

    /// The estimated peak memory of the engines.
    pub fn bytes(&self) -> f64 {
        self.schedule.total(&self.task()).bytes
    }

    /// Computes the result for `input`, whose nonzeros must be among those that the plan was made
    /// for. Its values may be of another kind.
    ///
    /// Work beyond the limits in the plan's options is refused before it starts.
    ///
    /// # Errors
    ///
    /// The input has another shape or a nonzero outside the pattern, or as
    /// [`permanent`](crate::permanent).
    pub fn run(&self, input: &impl AsRef<Tensor>) -> Result<Answer, Error> {
        self.applied(&*self.aligned(&*self.converted(input.as_ref())?)?)?
            .answer()
    }

    /// One of `count` independent shares of the work for `input`, counted from 0, ready to
    /// [`run`](Shard::run) here or elsewhere.
    ///
    /// # Errors
    ///
    /// The pattern is not the very one that was planned, or the index is not below the count.
    pub fn shard(
        &self,
        input: &impl AsRef<Tensor>,
        index: usize,
        count: usize,
    ) -> Result<Shard, Error> {
        let input = self.converted(input.as_ref())?;
        if input.pattern != self.input.pattern {
            return Err(Error::invalid(
                "a shard needs the very pattern that its plan was made for",
            ));
        }
        if index >= count {
            return Err(Error::invalid(format!(
                "there is no shard at index {index} among {count}"
            )));
        }
        let mut sum = self.applied(&input)?;
        let is_planned = matches!(sum.schedule, Cow::Borrowed(_));
        let last = || self.divided.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|it| is_planned && it.0 == count);
        let divided = known.map_or_else(|| sum.divided(Some(count)), |it| Ok(it.1))?;
        *last() = is_planned.then(|| (count, divided.clone()));
        sum.schedule = Cow::Owned(divided);
        let (index, count) = (index as u64, count as u64);
        let contents = Contents::new(&sum.request, &sum.schedule, Some(Share { index, count }));
        let cost = sum.cost();
        if cost.seconds > HOPELESS_SECONDS || !self.context.fits_memory(cost.bytes) {
            return Ok(Shard(contents));
        }
        sum.fill(contents, Role::Outline, None).map(Shard)
    }

    fn task(&self) -> Task<'_> {
        task(&self.input, &self.signed_axes)
    }

    fn converted<'a>(&self, input: &'a Tensor) -> Result<Cow<'a, Tensor>, Error> {
        Ok(match self.input.pattern.is_graph() {
            true => Cow::Owned(
                Matrix::try_from(input.clone())?
                    .rounded_to(self.epsilon)
                    .to_graph(self.loops)?
                    .into(),
            ),
            false => Cow::Borrowed(input),
        })
    }

    fn applied<'a>(&'a self, input: &'a Tensor) -> Result<Sum<'a>, Error> {
        let schedule = match input.values == self.input.values {
            true => Cow::Borrowed(&self.schedule),
            false => Cow::Owned(
                self.schedule
                    .refitted(&task(input, &self.signed_axes), &self.context)?,
            ),
        };
        let (options, context) = (&self.options, self.context.clone());
        Ok(Sum {
            request: request(input, self.signed_axes.clone(), options),
            call: Call { options, context },
            stored: (self.stored.clone()).filter(|_| matches!(schedule, Cow::Borrowed(_))),
            schedule,
        })
    }

    /// The input with a value, maybe zero, at each position of the plan's pattern.
    fn aligned<'a>(&self, input: &'a Tensor) -> Result<Cow<'a, Tensor>, Error> {
        let pattern = &self.input.pattern;
        if input.pattern == *pattern {
            return Ok(Cow::Borrowed(input));
        }
        let (planned, given) = (pattern.shape(), input.shape());
        if planned != given {
            return Err(Error::invalid(format!(
                "the plan is for the shape {planned:?}, not {given:?}"
            )));
        }
        let mut entries = (input.pattern.positions().zip(input.values.iter())).peekable();
        let value = |position| {
            let entry = entries.next_if(|(given, _)| *given == position);
            entry.map_or(Number::Integer(0.into()), |(_, value)| value)
        };
        let values = Values::collect(input.kind(), pattern.positions().map(value));
        match entries.next() {
            None => Ok(Cow::Owned(Tensor {
                pattern: pattern.clone(),
                values,
            })),
            Some((position, _)) => Err(Error::invalid(format!(
                "the plan has no entry at index {position:?}"
            ))),
        }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.schedule.text(&self.task(), &self.context))
    }
}
