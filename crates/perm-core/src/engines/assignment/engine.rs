//! The best matching by rounded logarithms, and then exactly among those that they leave tied.

use perm_algebra::{BigRational, WideFloat};
use rand_chacha::ChaCha8Rng;

use crate::engines::interface::{Budget, Chooser, Engine, Offer, Prepared, Task, Turn, offer};
use crate::exec::{Context, Cost};
use crate::kernels::assignment::Solver;
use crate::model::{Error, Number, Pattern, Quantity};
use crate::reduce;

/// The units of a base-2 logarithm, which is kept as an integer so that sums are exact.
const LOG_UNITS: f64 = (1_u64 << 52) as f64;
/// More units than rounding can put between two entries.
const LOG_ERROR: i128 = 16;
const SECONDS_PER_NONZERO: f64 = 2e-7;
const BYTES_PER_NONZERO: f64 = 64.0;

#[derive(Debug)]
pub(crate) struct Assignment;

impl Engine for Assignment {
    fn name(&self) -> &'static str {
        "assignment"
    }

    fn gives(&self, task: &Task) -> bool {
        task.quantity == Quantity::BestMatching
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Immediate]
    }

    fn offer(&self, _: &Task, _: &Budget, _: &Context) -> Offer {
        offer(Self)
    }
}

impl Prepared for Assignment {
    fn describe(&self) -> String {
        "shortest augmenting paths".to_owned()
    }

    fn cost(&self, task: &Task, _: &Context) -> Result<Cost, Error> {
        let nonzeros = task.pattern.len() as f64;
        Ok(Cost::new(
            nonzeros * SECONDS_PER_NONZERO,
            nonzeros * BYTES_PER_NONZERO,
        ))
    }

    fn draw(
        &self,
        task: &Task,
        _: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let (pattern, values) = (task.pattern, task.values());
        let cost = |weight: WideFloat| {
            -(i128::from(weight.exponent()) << 52) - (weight.mantissa().log2() * LOG_UNITS) as i128
        };
        let costs = values.to_floats().into_iter().map(cost).collect();
        let rough = Solver::solve(pattern, costs, &context.control)?;
        let mut chosen = rough.entries();
        if values.kind().is_exact() {
            // The true best is nearly as cheap as this one, so all its entries are nearly tight.
            let slack = LOG_ERROR * chosen.len() as i128;
            let tight =
                (0..pattern.len() as u32).filter(|&entry| rough.slack(entry as usize) <= slack);
            break_ties(task, &Vec::from_iter(tight), &mut chosen, context)?;
        }
        chosen.into_iter().for_each(|entry| choose(0, entry));
        Ok(())
    }
}

/// Makes `chosen`, the entry of each row, the best matching within `entries`.
fn break_ties(
    task: &Task,
    entries: &[u32],
    chosen: &mut [usize],
    context: &Context,
) -> Result<(), Error> {
    let position = |entry: u32| task.pattern.position(entry as usize);
    let positions = entries.iter().map(|&it| [position(it)[0], position(it)[1]]);
    let (rows, columns) = task.pattern.sides();
    let split = reduce::split(&Pattern::of_matrix(rows, columns, positions));
    for block in split.expect("the chosen entries are among them").blocks {
        let entries = Vec::from_iter(block.entries.iter().map(|&at| entries[at as usize]));
        let weights = task.values().select(&entries);
        let first = weights.get(0);
        if weights.iter().all(|weight| weight == first) {
            continue;
        }
        let cost = |weight: Number| weight.to_gaussian().map(|exact| exact.re.recip());
        let costs: Vec<BigRational> = weights.iter().filter_map(cost).collect();
        for at in Solver::solve(&block.pattern, costs, &context.control)?.entries() {
            chosen[position(entries[at])[0] as usize] = entries[at] as usize;
        }
    }
    Ok(())
}
