//! Graphs that would be planar but for a few edges or loops, and matrices with a few rows too few.
//!
//! Each way to take some of those edges and loops, and to leave out the spare columns, is a case. Its
//! rest is planar and square, and goes back to the planner. So one edge too many gives two cases: the
//! graph without the edge, and its weight times the graph without its ends. With k edges there are
//! 2^k, and a row too few makes one for each column.

use perm_algebra::Semiring;
use rand_chacha::ChaCha8Rng;

use super::crossings::crossing_edges;
use super::engine::Planar;
use super::graph::edges_per_vertex;
use super::surface::Darts;
use crate::engines::interface::{
    Budget, Chooser, Engine, Entries, Offer, Prepared, Task, Turn, offer,
};
use crate::exec::{Context, Cost, Halt, Outcome, try_for_each};
use crate::kernels::Urn;
use crate::model::{BYTES_PER_ANSWER, Error, Estimate, Matrix, Pattern, Quantity, Values};
use crate::numeric::{self, Attempt, Fraction, Scalars, is_non_negative};

const MOST_EXTRA: usize = 16;
const MOST_CASES: usize = 1 << 17;
/// The search takes this long for each edge. It may take this share of the time to beat, and no
/// longer than a refusal can wait.
const SEARCH_SECONDS_PER_EDGE: f64 = 3e-6;
const SEARCH_SHARE: f64 = 0.01;
const MOST_SEARCH_SECONDS: f64 = 1.0;
/// To cut out and plan a case.
const SECONDS_PER_CASE: f64 = 3e-5;
const SECONDS_PER_VERTEX: f64 = 4e-6;
/// The price is that of the dearest of so many cases with a matching, among so many.
const PRICED_CASES: usize = 2;
const MOST_TRIED_CASES: usize = 64;
const CASES_AT_ONCE: usize = 16;
/// The rest of the tolerance is for adding up the cases.
const CASE_SHARE: f64 = 0.8;

#[derive(Debug)]
pub(crate) struct NearlyPlanar;

impl Engine for NearlyPlanar {
    fn name(&self) -> &'static str {
        "nearly-planar"
    }

    fn gives(&self, task: &Task) -> bool {
        Planar.gives(task)
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Last]
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let (pattern, vertices) = (task.pattern, task.pattern.vertex_count());
        let most_seconds = (SEARCH_SHARE * budget.rival_seconds).min(MOST_SEARCH_SECONDS);
        if pattern.len() > edges_per_vertex(pattern) * vertices + MOST_EXTRA
            || pattern.len() as f64 * SEARCH_SECONDS_PER_EDGE > most_seconds
        {
            return Ok(None);
        }
        let Some(mut cases) = Cases::new(pattern).filter(|it| it.list.len() > 1) else {
            return Ok(None);
        };
        if cases.planning(task) > budget.rival_seconds {
            return Ok(None);
        }
        cases.cost = cases.price(task, budget, context)?;
        offer(cases)
    }
}

#[derive(Clone, Debug, Default)]
struct Case {
    /// The extra entries that it takes.
    taken: Vec<usize>,
    /// Their ends, and then the columns that it leaves out.
    covered: Vec<usize>,
}

#[derive(Debug)]
struct Cases {
    extra: Vec<usize>,
    list: Vec<Case>,
    cost: Cost,
}

/// A case's sum without the entries that it takes, and the derivatives by the other entries.
type Solved = (Estimate, Vec<(u32, Estimate)>);

impl Cases {
    fn new(pattern: &Pattern) -> Option<Self> {
        let ((rows, columns), vertices) = (pattern.sides(), pattern.vertex_count());
        let spare = columns.checked_sub(rows)?;
        ((columns as f64).powi(spare.min(99) as i32) <= 2.0 * MOST_CASES as f64).then_some(())?;
        let mut extra = Vec::from_iter(
            (0..pattern.len()).filter(|&it| pattern.ends(it)[0] == pattern.ends(it)[1]),
        );
        extra.extend(crossing_edges(
            &Darts::new(pattern),
            MOST_EXTRA.checked_sub(extra.len())?,
        )?);
        let mut list = vec![Case::default()];
        for &entry in &extra {
            let mut ends = pattern.ends(entry).to_vec();
            ends.dedup();
            for known in 0..list.len() {
                let Case { taken, covered } = &list[known];
                if !ends.iter().any(|end| covered.contains(end)) {
                    list.push(Case {
                        taken: [&taken[..], &[entry]].concat(),
                        covered: [&covered[..], &ends].concat(),
                    });
                }
            }
        }
        for left_out in 0..spare {
            let mut longer = Vec::new();
            for Case { taken, covered } in list {
                let first = covered
                    .last()
                    .filter(|_| left_out > 0)
                    .map_or(rows, |last| last + 1);
                for column in (first..vertices).filter(|it| !covered.contains(it)) {
                    longer.push(Case {
                        taken: taken.clone(),
                        covered: [&covered[..], &[column]].concat(),
                    });
                }
                (longer.len() <= MOST_CASES).then_some(())?;
            }
            list = longer;
        }
        Some(Self {
            extra,
            list,
            cost: Cost::default(),
        })
    }

    fn planning(&self, task: &Task) -> f64 {
        self.list.len() as f64
            * (SECONDS_PER_CASE + task.pattern.vertex_count() as f64 * SECONDS_PER_VERTEX)
    }

    fn price(&self, task: &Task, budget: &Budget, context: &Context) -> Result<Cost, Error> {
        let (count, mut each, mut priced) = (self.list.len(), Cost::default(), 0);
        let budget = &budget.share(1.0 / count as f64);
        // Samples need the weight of every case, and then each comes from one.
        let quantity = if task.quantity == Quantity::Gradient {
            Quantity::Gradient
        } else {
            Quantity::Sum
        };
        let mut draws = Cost::default();
        for case in self
            .list
            .iter()
            .step_by(count.div_ceil(MOST_TRIED_CASES) | 1)
        {
            let rest = task.without(&case.covered, &self.extra).0;
            let cost = task.about(quantity, &rest).planned_cost(budget, context)?;
            priced += usize::from(cost.seconds > 0.0);
            if cost.seconds > each.seconds && quantity != task.quantity {
                draws = task
                    .about(task.quantity, &rest)
                    .planned_cost(&budget.share(count as f64), context)?;
            }
            each = if cost.seconds > each.seconds {
                cost
            } else {
                each
            };
            if priced == PRICED_CASES {
                break;
            }
        }
        let results = if quantity == Quantity::Gradient {
            task.pattern.len()
        } else {
            1
        };
        let mut cost = each.times(count as f64).then(draws);
        cost.seconds += self.planning(task) + (count * results) as f64 * 1e-6;
        cost.bytes += (CASES_AT_ONCE * results) as f64 * BYTES_PER_ANSWER;
        Ok(cost)
    }

    fn solve(&self, case: &Case, task: &Task, context: &Context) -> Result<Solved, Error> {
        const WHAT: &str = "a planar case";
        let (rest, entries) = task.without(&case.covered, &self.extra);
        if task.quantity != Quantity::Gradient || entries.is_empty() {
            return Ok((
                task.about(Quantity::Sum, &rest)
                    .solve(WHAT, context)?
                    .remove(0),
                Vec::new(),
            ));
        }
        let derivatives = task.about(Quantity::Gradient, &rest).solve(WHAT, context)?;
        let (scalars, first_row) = (
            Scalars::new(task.values(), context),
            rest.pattern().entries_before(1),
        );
        let values = scalars.import(&task.values().select(&entries[..first_row]))?;
        Ok((
            scalars.dot(&values, &derivatives[..first_row]),
            entries.into_iter().zip(derivatives).collect(),
        ))
    }

    /// Calls `take` with each case in order, and with the weights of the entries that it takes.
    fn for_each(
        &self,
        task: &Task,
        context: &Context,
        take: &mut dyn FnMut(&Case, Vec<Estimate>, Solved),
    ) -> Result<(), Error> {
        let (scalars, context) = (
            Scalars::new(task.values(), context),
            &context.sharing_error(CASE_SHARE),
        );
        let (quantity, pattern, values, planner) =
            (task.quantity, task.pattern, task.values(), task.planner);
        let fits = context.fits_memory(2.0 * rayon::current_num_threads() as f64 * self.cost.bytes);
        for cases in self.list.chunks(if fits { CASES_AT_ONCE } else { 1 }) {
            let mut solved = vec![None; cases.len()];
            try_for_each(cases.iter().zip(&mut solved), |(case, solved)| {
                let task = Task {
                    quantity,
                    pattern,
                    signed_axes: &[],
                    entries: Entries::Numbers(values),
                    planner,
                };
                **solved = Some(self.solve(case, &task, context)?);
                Ok(())
            })?;
            for (case, solved) in cases.iter().zip(solved.into_iter().flatten()) {
                let taken = Vec::from_iter(case.taken.iter().map(|&it| it as u32));
                take(case, scalars.import(&values.select(&taken))?, solved);
            }
        }
        Ok(())
    }

    fn add_up(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let (scalars, is_sum) = (
            Scalars::new(task.values(), context),
            task.quantity == Quantity::Sum,
        );
        let mut sums = vec![scalars.zero(); if is_sum { 1 } else { task.pattern.len() }];
        self.for_each(task, context, &mut |case, weights, (sum, derivatives)| {
            let mut add = |output: usize, a: &Estimate, b: &Estimate| {
                scalars.add_product(&mut sums[output], a, b)
            };
            let weight = scalars.product(weights.clone());
            if is_sum {
                return add(0, &weight, &sum);
            }
            derivatives
                .iter()
                .for_each(|(entry, it)| add(*entry as usize, &weight, it));
            for (at, &entry) in case.taken.iter().enumerate() {
                add(
                    entry,
                    &scalars.product([&weights[..at], &weights[at + 1..]].concat()),
                    &sum,
                );
            }
        })?;
        Ok(sums)
    }
}

impl Prepared for Cases {
    fn describe(&self) -> String {
        format!("nearly planar, in {} cases", self.list.len())
    }

    fn cost(&self, _: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self.cost)
    }

    /// The price rests on the values.
    fn suits(&self, _: &Task) -> bool {
        false
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        // Its cases are planned as it runs, so it has no parts to store.
        if !context.role().wants_results() {
            return Err(Halt::Deferred);
        }
        let context = &Context {
            ledger: None,
            ..context.clone()
        };
        if !context.rounds(task.values()) {
            return self.add_up(task, context);
        }
        // The cases can cancel, and each is rounded however precisely it is computed.
        let exact = std::cell::LazyCell::new(|| task.matrix().to_exact());
        let price = |exact: &Matrix| {
            self.price(&task.about(task.quantity, exact), &Budget::FORCED, context)
                .ok()
        };
        let exactly = || {
            let sums = self.add_up(&task.about(task.quantity, &exact.clone()?), context)?;
            let exact = sums.iter().filter_map(|it| it.value.to_gaussian());
            let rounded =
                exact.map(|it| Fraction::from(&it).result(task.values().kind(), 0.0, context));
            Ok(rounded.collect::<Result<_, _>>()?)
        };
        let attempts = vec![
            Attempt::new(Cost::default, || self.add_up(task, context)),
            Attempt::new(
                || {
                    exact
                        .as_ref()
                        .ok()
                        .and_then(price)
                        .unwrap_or(Cost::BEYOND_REACH)
                },
                exactly,
            ),
        ];
        numeric::raise_precision(attempts, is_non_negative(task.values()), context)
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let (floats, mut weights) = (Values::Real(task.values().to_floats()), Vec::new());
        let scalars = Scalars::new(&floats, context);
        let in_floats = &Task {
            entries: Entries::Numbers(&floats),
            ..*task
        };
        self.for_each(in_floats, context, &mut |_, mut factors, (sum, _)| {
            factors.push(sum);
            weights.push(scalars.product(factors).value.to_complex().re);
        })?;
        let samples = (0..task.quantity.matchings()).collect();
        for (case, samples) in Urn::of(weights.into_iter().enumerate()).share_out(samples, rng) {
            let Case { taken, covered } = &self.list[case];
            for &sample in &samples {
                taken.iter().for_each(|&entry| choose(sample, entry));
            }
            task.draw_rest((covered, &self.extra), &samples, rng, context, choose)?;
        }
        Ok(())
    }
}
