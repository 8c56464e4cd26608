//! A matrix that is given by its multiplicities: work on its distinct lines, or write it out for
//! the other engines.

use super::schedule::{BYTES_PER_NONZERO, Schedule, task};
use crate::engines::equal_vertices::{GivenGraph, Goal, Sweep};
use crate::engines::interface::Entries;
use crate::engines::repeated::Given;
use crate::exec::{Context, Cost};
use crate::model::{Error, Estimate, Matrix, Method, Quantity};

/// The most nonzeros that are written out for the sake of other engines.
const MAX_EXPANDED: f64 = 2e7;
/// What it takes to write out and plan one nonzero, with room for planning to be in vain.
const SECONDS_PER_EXPANDED: f64 = 3e-6;

type Run<'a> = dyn Fn(&Context) -> Result<Vec<Estimate>, Error> + 'a;

/// Work on the distinct lines. If it is out of reach, running it gives the refusal.
pub(crate) struct Distinct<'a> {
    pub(crate) description: String,
    pub(crate) cost: Cost,
    is_within_reach: bool,
    pub(crate) run: Box<Run<'a>>,
}

impl<'a> Distinct<'a> {
    /// `None` if the matrix should be written out. `needs_schedule` says that an option applies only
    /// then.
    pub(crate) fn of_matrix(
        given: &'a Given,
        needs_schedule: bool,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let (rows, columns) = (&given.rows, &given.columns);
        let copies = |(row, column): (usize, usize)| rows[row] as f64 * columns[column] as f64;
        let nonzeros: f64 = given.matrix.pattern().pairs().map(copies).sum();
        let work = Self {
            description: given.describe(),
            cost: given.cost(),
            is_within_reach: given.is_within_reach(),
            run: Box::new(|context| Ok(vec![given.run(context)?])),
        };
        let nonzeros = nonzeros.max(rows.iter().sum::<usize>() as f64);
        let is_kept = work.is_kept(nonzeros, [rows, columns], needs_schedule, context)?;
        Ok(is_kept.then_some(work))
    }

    /// As [`of_matrix`](Self::of_matrix).
    pub(crate) fn of_graph(
        given: &'a GivenGraph,
        needs_schedule: bool,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let work = Self::sweep(given, &given.copies, Goal::Sum, context);
        let is_kept = work.is_kept(
            given.nonzeros(),
            [&given.copies, &[]],
            needs_schedule,
            context,
        )?;
        Ok(is_kept.then_some(work))
    }

    /// One sweep for the graph less each of its last `count` copies, or else the cost of writing those
    /// graphs out in turn.
    pub(crate) fn of_batch(
        given: &'a GivenGraph,
        count: usize,
        context: &Context,
    ) -> Result<Result<Self, Cost>, Error> {
        let mut copies = given.copies.clone();
        *copies.last_mut().expect("a batch has a last vertex") -= count;
        let shared = Self::sweep(given, &copies, Goal::Batch(count), context);
        if shared.is_kept(given.nonzeros(), [&given.copies, &[]], false, context)? {
            return Ok(Ok(shared));
        }
        // Of the two largest, one has an even order.
        let mut largest = Cost::default();
        for left_out in 1..=count.min(2) {
            largest = largest.then(cost_of_sum(&given.written_out(left_out), context)?);
        }
        let in_turn = largest.times(count.div_ceil(2) as f64);
        let wins = shared.is_within_reach
            && context.method == Method::Auto
            && shared.cost.seconds < in_turn.seconds
            && context.allows(shared.cost);
        Ok(if wins { Ok(shared) } else { Err(in_turn) })
    }

    /// One sweep for the minor of each of the edges of `whole`, which is `given` with its zeros. Or else
    /// the cost of those hafnians in turn.
    pub(crate) fn of_minors(
        given: &GivenGraph,
        whole: &'a GivenGraph,
        context: &Context,
    ) -> Result<Result<Self, Cost>, Error> {
        let Some(&last) = whole.ends.last() else {
            return Ok(Err(Cost::default()));
        };
        let (shared, count) = (
            Self::sweep(whole, &whole.copies, Goal::Gradient, context),
            whole.ends.len() as f64,
        );
        let writing = count * given.nonzeros() * SECONDS_PER_EXPANDED;
        // The sweep divides, which a modulus may not allow.
        let applies = shared.is_within_reach
            && context.ring.is_none()
            && matches!(context.method, Method::Auto | Method::Repeated);
        let is_forced = context.method == Method::Repeated;
        if applies && (is_forced || shared.cost.seconds < writing && context.allows(shared.cost)) {
            return Ok(Ok(shared));
        }
        check_writing_out(given.nonzeros(), context)?;
        // A minor may have no matching, and so say nothing of the others. Nor need the whole have one.
        let mut each = cost_of_sum(&given.written_out(0), context)?.times(0.5);
        for ends in [whole.ends[0], whole.ends[whole.ends.len() / 2], last] {
            let cost = cost_of_sum(&given.without(ends), context)?;
            each = if cost.seconds > each.seconds {
                cost
            } else {
                each
            };
        }
        let mut in_turn = each.times(count);
        in_turn.seconds += writing;
        let wins = applies && shared.cost.seconds < in_turn.seconds && context.allows(shared.cost);
        Ok(if wins { Ok(shared) } else { Err(in_turn) })
    }

    fn sweep(given: &'a GivenGraph, copies: &[usize], goal: Goal, context: &Context) -> Self {
        let sweep = Sweep::new(copies, &given.ends, goal);
        let (description, cost) = match &sweep {
            Ok(sweep) => (sweep.describe(), sweep.cost(&given.values, context)),
            Err(out_of_reach) => (out_of_reach.description.clone(), out_of_reach.cost),
        };
        Self {
            description,
            cost,
            is_within_reach: sweep.is_ok(),
            run: Box::new(move |context| match &sweep {
                Ok(sweep) => Ok(sweep.run(&given.values, context)?),
                Err(out_of_reach) => Err(out_of_reach.refusal()),
            }),
        }
    }

    /// Whether this is better than writing out so many nonzeros.
    fn is_kept(
        &self,
        nonzeros: f64,
        copies: [&[usize]; 2],
        needs_schedule: bool,
        context: &Context,
    ) -> Result<bool, Error> {
        match context.method {
            Method::Repeated if !needs_schedule => Ok(true),
            _ if copies.iter().copied().flatten().all(|&it| it == 1) => Ok(false),
            Method::Auto if self.is_within_reach && !needs_schedule => {
                let pays = self.cost.seconds > nonzeros * SECONDS_PER_EXPANDED;
                let fits =
                    nonzeros <= MAX_EXPANDED && context.fits_memory(nonzeros * BYTES_PER_NONZERO);
                Ok(!(pays && fits))
            }
            _ => check_writing_out(nonzeros, context).map(|()| false),
        }
    }
}

fn cost_of_sum(graph: &Matrix, context: &Context) -> Result<Cost, Error> {
    let task = &task(
        Quantity::Sum,
        graph.pattern(),
        &[],
        Entries::Numbers(graph.values()),
    );
    Ok(Schedule::of_input(task, &mut context.clone())?.total(task))
}

pub(crate) fn check_writing_out(nonzeros: f64, context: &Context) -> Result<(), Error> {
    if nonzeros > MAX_EXPANDED {
        return Err(Error::too_large(format!(
            "the matrix would have to be written out, with {nonzeros:.1e} nonzeros"
        )));
    }
    let cost = Cost::of_bytes(nonzeros * BYTES_PER_NONZERO);
    context.check_limits(cost, "writing the matrix out")
}
