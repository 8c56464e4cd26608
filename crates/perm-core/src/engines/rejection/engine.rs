//! The rejection sampler, as the planner sees it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::sampler::Sampler;
use crate::engines::interface::{
    Budget, Chooser, Engine, Folds, Offer, Prepared, Task, Turn, figure, offer,
};
use crate::exec::{Context, Cost, try_for_each};
use crate::model::{Error, Quantity};

/// To scale the matrix and tabulate its bound.
const PREPARING_SECONDS_PER_CELL: f64 = 3e-7;
const BYTES_PER_CELL: f64 = 80.0;
/// Preparing may take this share of the time to beat, and no more than this, which a refusal has to
/// wait for.
const PREPARING_SHARE: f64 = 0.25;
const MAX_PREPARING_SECONDS: f64 = 2.0;
/// With fewer entries in a row on average, the bound is too high for any large matrix.
const MIN_ENTRIES_PER_ROW: usize = 6;

#[derive(Debug)]
pub(crate) struct Rejection;

impl Engine for Rejection {
    fn name(&self) -> &'static str {
        "rejection"
    }

    fn gives(&self, task: &Task) -> bool {
        task.is_permanent() && matches!(task.quantity, Quantity::Samples(_))
    }

    fn turns(&self, task: &Task) -> &'static [Turn] {
        match task.pattern.len() >= MIN_ENTRIES_PER_ROW * task.pattern.sides().0 {
            true => Turn::early_if_dense(task.pattern),
            false => &[],
        }
    }

    fn relies_on(&self) -> Option<Quantity> {
        Some(Quantity::Gradient)
    }

    fn folds(&self) -> Folds {
        Folds::Beforehand
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let cells = (task.pattern.sides().1 as f64).powi(2);
        // A dense input has taken as long to read.
        let most =
            MAX_PREPARING_SECONDS.max(2.0 * task.pattern.len() as f64 * PREPARING_SECONDS_PER_CELL);
        if cells * PREPARING_SECONDS_PER_CELL > most.min(PREPARING_SHARE * budget.rival_seconds)
            || !context.fits_memory(cells * BYTES_PER_CELL)
        {
            return Ok(None);
        }
        Sampler::new(task.pattern, task.values()).map_or(Ok(None), offer)
    }
}

impl Prepared for Sampler {
    fn describe(&self) -> String {
        format!(
            "rejection, with up to {} attempts for each sample on average",
            figure(self.attempts.ceil())
        )
    }

    fn cost(&self, task: &Task, _: &Context) -> Result<Cost, Error> {
        let (count, (rows, columns)) = (task.quantity.matchings() as f64, task.pattern.sides());
        Ok(Cost::new(
            count * self.attempts * self.seconds_per_attempt(),
            (columns as f64).powi(2) * BYTES_PER_CELL + count * (4.0 * rows as f64 + 100.0),
        ))
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        let (seed, mut samples) = (rng.next_u64(), vec![Vec::new(); task.quantity.matchings()]);
        // Each sample has a stream of its own, so threads change nothing.
        try_for_each(samples.iter_mut().zip(0..), |(sample, stream)| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(*stream);
            **sample = self.sample(&mut rng, &context.control)?;
            Ok(())
        })?;
        for (sample, partners) in samples.iter().enumerate() {
            for (row, &column) in partners[..task.pattern.sides().0].iter().enumerate() {
                let entry = task.pattern.find([row, column as usize]);
                choose(sample, entry.expect("only a nonzero is drawn"));
            }
        }
        Ok(())
    }
}
