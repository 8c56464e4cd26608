//! Rank one plus sparse, as the planner sees it.

use std::collections::HashSet;

use super::background::{Background, Search, is_likely};
use super::board::{Boards, parts};
use crate::engines::interface::{Budget, Engine, Offer, OutOfReach, Prepared, Task, Turn, offer};
use crate::exec::{Context, Cost, Halt, Outcome};
use crate::model::{BYTES_PER_ANSWER, Error, Estimate, Method, NumberKind, Quantity, Values};
use crate::numeric::Fraction;

/// The search takes this long, and may take this share of the time to beat.
const SEARCH_SECONDS_PER_POSITION: f64 = 1e-6;
const SEARCH_SHARE: f64 = 0.03;
const FRACTION_SLOWNESS: f64 = 2.0;
/// To scale one column at one point of an interpolation, and for each bit of its scale.
const INTERPOLATION_SECONDS: [f64; 2] = [8e-6, 3e-7];
/// To write out a result and to reduce a fraction, over the square of its length in words.
const RESULT_SECONDS: [f64; 2] = [1e-9, 1.5e-8];
const BYTES_PER_POSITION: f64 = 80.0;
/// With a larger share of exceptions, they are no easier than the matrix.
const MAX_EXCEPTION_SHARE: f64 = 0.4;

#[derive(Debug)]
pub(crate) struct Complement;

impl Engine for Complement {
    fn method(&self) -> Method {
        Method::Complement
    }

    fn gives(&self, task: &Task) -> bool {
        task.has_numbers() && task.is_polynomial()
    }

    fn turns(&self, task: &Task) -> &'static [Turn] {
        if task.pattern.density() >= 1.0 - MAX_EXCEPTION_SHARE {
            &[Turn::Quick]
        } else {
            &[]
        }
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let (rows, columns) = task.pattern.sides();
        let positions = rows as f64 * columns as f64;
        let is_worth_a_look = budget.is_forced()
            || (positions * SEARCH_SECONDS_PER_POSITION < SEARCH_SHARE * budget.rival_seconds
                && is_likely(task.pattern, task.values()));
        if !is_worth_a_look {
            return Ok(None);
        }
        if !context.fits_memory(positions * BYTES_PER_POSITION) {
            // If nothing else can be done in time, the refusal should ask for memory.
            return offer(OutOfReach {
                description: "the search for the few entries that differ".to_owned(),
                cost: Cost::new(
                    positions * SEARCH_SECONDS_PER_POSITION,
                    positions * BYTES_PER_POSITION,
                ),
            });
        }
        let wide = if rows > columns {
            task.matrix().transposed()
        } else {
            task.matrix()
        };
        // Only the permanent itself copes with scales that are not a factor of every term.
        let is_uniform = task.quantity == Quantity::RookNumbers;
        let find = |is_uniform| {
            let search = Search::new(&wide, is_uniform);
            match budget.is_forced() || search.misses as f64 <= MAX_EXCEPTION_SHARE * positions {
                true => search.background(context),
                false => Ok(None),
            }
        };
        let mut found = find(is_uniform)?;
        if task.quantity.is_derivative() && found.as_ref().is_some_and(|it| !it.is_factor()) {
            found = find(true)?;
        }
        let Some(background) = found else {
            return Ok(None);
        };
        let mut cost = price(&background, task, budget, context)?;
        // A plan that is shown is made again for the run, and the search can be most of that.
        let slowness = if has_fractions(task) {
            FRACTION_SLOWNESS
        } else {
            1.0
        };
        cost.seconds += positions * SEARCH_SECONDS_PER_POSITION * slowness;
        cost.bytes += positions * BYTES_PER_POSITION;
        offer(Exceptions {
            background,
            source: task.values().clone(),
            cost,
        })
    }
}

fn has_fractions(task: &Task) -> bool {
    matches!(
        task.values().kind(),
        NumberKind::Rational | NumberKind::Gaussian
    )
}

/// Pricing stops once the cost is above the rival's, or a limit.
fn price(
    background: &Background,
    task: &Task,
    budget: &Budget,
    context: &Context,
) -> Result<Cost, Error> {
    let (rows, columns) = (
        background.rows.len() as f64,
        background.columns.len() as f64,
    );
    let (boards, parts) = (Boards::new(task, context), parts(&background.exceptions));
    let scales = background
        .rows
        .iter()
        .chain(&background.columns)
        .map(Fraction::from);
    let scale_bits: u64 = scales
        .map(|it| it.numerator.re.bits() + it.denominator.bits())
        .sum();
    let mut bits = parts.iter().map(|it| it.0.bits()).sum::<f64>();
    let mut rounds = 1.0;
    if !background.is_factor() {
        (rounds, bits) = (
            columns + 1.0,
            bits + (scale_bits as f64 + 10.0 * columns) * rows / parts.len().max(1) as f64,
        );
    }
    let words = (bits + rows * columns.max(1.0).log2()) / 64.0;
    let step = 1e-7 + 1e-9 * words * (1.0 + bits / 64.0 / parts.len().max(1) as f64);
    let mut cost = Cost::new(
        rounds * rows * rows * step,
        3.0 * rows * (64.0 + 8.0 * words),
    );
    let [each, per_bit] = INTERPOLATION_SECONDS;
    cost.seconds += (rounds - 1.0) * (columns * each + scale_bits as f64 / 2.0 * per_bit);
    let (mut seen, mut distinct_lines) = (HashSet::new(), [1.0; 2]);
    for (part, _) in &parts {
        if cost.seconds > budget.rival_seconds || !context.allows(cost) {
            break;
        }
        if seen.insert(part) {
            let (height, width) = (part.sides().0 as f64, part.sides().1 as f64);
            let variants = match task.quantity {
                Quantity::SubPermanents => 2.0 * (width + 1.0),
                quantity if quantity.is_derivative() => (height + 1.0) * (width + 1.0),
                _ => rounds,
            };
            let each = boards.cost(part, &budget.share(SEARCH_SHARE / variants))?;
            cost = cost.then(each.times(variants));
            distinct_lines = [distinct_lines[0] + height, distinct_lines[1] + width];
        }
    }
    if task.quantity.is_derivative() {
        let results = if task.quantity == Quantity::SubPermanents {
            columns
        } else {
            rows * columns
        };
        let longest = parts.iter().map(|it| it.0.sides().0).fold(1, usize::max) as f64;
        let sums = results.min(distinct_lines[0] * distinct_lines[1]);
        let length = words + scale_bits as f64 / 64.0;
        let per_result = 3e-6 + RESULT_SECONDS[usize::from(has_fractions(task))] * length * length;
        cost.seconds += sums * rows * (4.0 * longest + 5.0) * step + results * per_result;
        cost.bytes += results * (BYTES_PER_ANSWER + 8.0 * length);
    }
    Ok(cost)
}

#[derive(Debug)]
struct Exceptions {
    background: Background,
    /// The values that it was found in.
    source: Values,
    cost: Cost,
}

impl Prepared for Exceptions {
    fn describe(&self) -> String {
        match self.background.exceptions.len() {
            0 => "rank one".to_owned(),
            1 => "rank one but for 1 entry".to_owned(),
            count => format!("rank one but for {count} entries"),
        }
    }

    fn cost(&self, _: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self.cost)
    }

    fn suits(&self, task: &Task) -> bool {
        self.source == *task.values()
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        // Its parts are planned as it runs, so it has none to store.
        if !context.role().wants_results() {
            return Err(Halt::Deferred);
        }
        let (background, boards) = (&self.background, &mut Boards::new(task, context));
        let mut results = Vec::new();
        let mut take = |value: Fraction| {
            context.control.check()?;
            results.push(value.result(self.source.kind(), background.relative_error, context)?);
            Ok(())
        };
        match task.quantity {
            Quantity::Sum => take(background.permanent(boards)?)?,
            Quantity::RookNumbers => (background
                .rook_numbers(boards, &context.control)?
                .into_iter())
            .try_for_each(take)?,
            Quantity::Gradient | Quantity::Minors | Quantity::SubPermanents => {
                background.minors(&task.places(), boards, &mut take)?
            }
            Quantity::Marginals
            | Quantity::Leading
            | Quantity::Samples(_)
            | Quantity::BestMatching => unreachable!("the engine gives polynomials alone"),
        }
        Ok(results)
    }
}
