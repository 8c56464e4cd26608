//! Pricing and drawing the steps.

use rand_chacha::ChaCha8Rng;

use crate::engines::interface::{Budget, Chooser, Engine, Offer, Prepared, Task, Turn, offer};
use crate::exec::{Context, Cost};
use crate::kernels::Urn;
use crate::model::{Error, Matrix, Pattern, Quantity, Values};
use crate::reduce::{self, Block};

/// What it takes to cut out and plan a step, and to make the marginal of each of its nonzeros.
const SECONDS_PER_STEP: f64 = 3e-5;
const SECONDS_PER_NONZERO: f64 = 1e-6;

#[derive(Debug)]
pub(crate) struct Conditioning;

impl Engine for Conditioning {
    fn name(&self) -> &'static str {
        "conditioning"
    }

    fn gives(&self, task: &Task) -> bool {
        matches!(task.quantity, Quantity::Samples(_))
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Last]
    }

    fn relies_on(&self) -> Option<Quantity> {
        Some(Quantity::Gradient)
    }

    /// The steps are priced along one matching, by fewer and fewer of them.
    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let (rows, columns) = match task.pattern.has_loops() {
            true => task.pattern.sides(),
            false => (task.pattern.most_edges(), task.pattern.sides().1),
        };
        let count = task.quantity.matchings() as f64;
        let visits = |depth: usize| (columns as f64).powi(depth as i32).min(count);
        let each = SECONDS_PER_STEP + task.pattern.len() as f64 / 3.0 * SECONDS_PER_NONZERO;
        let mut cost = Cost::new((0..rows).map(visits).sum::<f64>() * each, 0.0);
        if cost.seconds > budget.rival_seconds {
            return Ok(None);
        }
        let Some(matching) = reduce::any_matching(task.pattern) else {
            return Ok(None);
        };
        let (rows, mut steps, mut depth) = (matching.len(), Steps::new(task), 0);
        while depth < rows && context.allows(cost) && cost.seconds <= budget.rival_seconds {
            let next = rows.min(depth + 1 + depth / 2);
            let visits: f64 = (depth..next).map(visits).sum();
            let rest = steps.rest(task.pattern, &matching[..depth]).0;
            let budget = budget.share(1.0 / visits.max(1.0));
            let step = task
                .about(Quantity::Marginals, &rest)
                .planned_cost(&budget, context)?;
            (cost, depth) = (cost.then(step.times(visits.max(1.0))), next);
        }
        steps.cost = cost;
        offer(steps)
    }
}

#[derive(Debug)]
struct Steps {
    /// In floats, which are quicker, unless rounding could cost them their structure.
    weights: Values,
    cost: Cost,
}

impl Steps {
    fn new(task: &Task) -> Self {
        let weights = match task.values() {
            Values::Integer(list) if list.iter().all(|it| it.bits() <= 53) => {
                Values::Real(task.values().to_floats())
            }
            values => values.clone(),
        };
        Self {
            weights,
            cost: Cost::default(),
        }
    }

    /// What is left once these entries are taken, and its entries of the whole.
    fn rest(&self, pattern: &Pattern, taken: &[usize]) -> (Matrix, Vec<u32>) {
        let mut is_free = vec![true; pattern.vertex_count()];
        taken
            .iter()
            .flat_map(|&entry| pattern.ends(entry))
            .for_each(|end| is_free[end] = false);
        let open = pattern
            .edges()
            .zip(0..)
            .filter(|&([a, b], _)| is_free[a] && is_free[b]);
        let Block { pattern, entries } = Block::of(pattern, open.map(|it| it.1).collect());
        (
            Matrix::from_parts(pattern, self.weights.select(&entries)),
            entries,
        )
    }
}

impl Prepared for Steps {
    fn describe(&self) -> String {
        "row after row, from its marginals".to_owned()
    }

    fn cost(&self, _: &Task, _: &Context) -> Result<Cost, Error> {
        Ok(self.cost)
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let mut pending = vec![(Vec::new(), Vec::from_iter(0..task.quantity.matchings()))];
        while let Some((taken, samples)) = pending.pop() {
            let (rest, entries) = self.rest(task.pattern, &taken);
            if entries.is_empty() || samples.is_empty() {
                continue;
            }
            let step = task.about(Quantity::Marginals, &rest);
            let shares = step.solve("one row of a sample", context)?;
            let first_row = shares.iter().take(rest.pattern().entries_before(1));
            let shares = first_row.map(|share| share.value.to_complex().re);
            let urn = Urn::of(entries.iter().map(|&it| it as usize).zip(shares));
            for (entry, samples) in urn.share_out(samples, rng) {
                samples.iter().for_each(|&sample| choose(sample, entry));
                pending.push(([&taken[..], &[entry]].concat(), samples));
            }
        }
        Ok(())
    }
}
