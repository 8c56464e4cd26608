//! Running sweeps, within a caller's time and memory.

use super::block::Block;
use super::deadline::Deadline;
use super::guide::Guide;
use super::sweep::Style;
use super::tally::Tally;
use crate::exec::{Context, try_for_each};
use crate::model::Error;

/// Sweeps are added up in order, so those of one parallel round are all held until it ends.
const SWEEPS_PER_THREAD: usize = 6;
/// The new sweeps of each rival that is left in a contest, round by round. Half drop out after each.
const CONTEST_ROUNDS: [usize; 3] = [14, 18, 36];
pub(super) const CONTEST_SWEEPS: f64 = 256.0;

pub(super) struct Batches<'a> {
    pub(super) block: &'a Block<'a>,
    pub(super) context: &'a Context,
    pub(super) deadline: Deadline,
    /// The memory for sweeps.
    pub(super) room: f64,
    /// The length of a state, as far as it is known.
    pub(super) words: usize,
    /// The number of the next sweep.
    pub(super) number: u64,
    /// What the sweeps so far took, by the model and, if there is a deadline, by the clock.
    pub(super) seconds: f64,
    pub(super) clock_seconds: f64,
}

impl Batches<'_> {
    pub(super) fn bytes(&self, width: usize, wants_marginals: bool) -> f64 {
        let [fixed, per_state] = self.block.sweep_bytes(self.words, wants_marginals);
        fixed + width as f64 * per_state
    }

    /// The widest sweeps of which two fit into memory.
    pub(super) fn widest(&self, wants_marginals: bool) -> f64 {
        let [fixed, per_state] = self.block.sweep_bytes(self.words, wants_marginals);
        ((self.room / 2.0 - fixed) / per_state).min(f64::from(1 << 30))
    }

    /// The work, by the model, that there is time for at the pace so far.
    pub(super) fn seconds_to_deadline(&self) -> f64 {
        self.deadline.seconds() * self.seconds / self.clock_seconds.max(1e-9)
    }

    /// Adds so many sweeps to the tally, or those that end before the deadline.
    pub(super) fn run(
        &mut self,
        style: Style,
        tally: &mut Tally,
        count: usize,
    ) -> Result<(), Error> {
        let (context, before, end) = (self.context, self.deadline.seconds(), tally.sweeps + count);
        while tally.sweeps < end && !self.deadline.has_passed() {
            let fitting = (self.room / self.bytes(style.width, style.wants_marginals)).max(1.0);
            let at_once = (SWEEPS_PER_THREAD * rayon::current_num_threads()).min(fitting as usize);
            let mut sweeps = Vec::from_iter((0..at_once.min(end - tally.sweeps)).map(|_| None));
            try_for_each(sweeps.iter_mut().zip(self.number..), |(slot, number)| {
                **slot = self.block.sweep(style, *number, self.deadline, context)?;
                let seconds = slot.as_ref().map_or(0.0, |sweep| sweep.seconds);
                Ok(context.control.advance((seconds * 1e9) as u64)?)
            })?;
            self.number += sweeps.len() as u64;
            for sweep in sweeps.iter().flatten() {
                self.seconds += sweep.seconds;
                tally.add(sweep);
            }
        }
        self.words = if tally.sweeps > 0 {
            tally.words
        } else {
            self.words
        };
        if before.is_finite() {
            self.clock_seconds += before - self.deadline.seconds();
        }
        Ok(())
    }

    /// The guide, and whether to use its couplings, that gives the least variance for its time.
    ///
    /// No model of ours predicts that, and between orders that look alike it can differ fourfold.
    pub(super) fn contest(
        &mut self,
        guides: &[Guide],
        width: usize,
    ) -> Result<(usize, bool), Error> {
        let styles =
            [true, false].map(|is_coupled| (0..guides.len()).map(move |it| (it, is_coupled)));
        let mut rivals = Vec::from_iter(
            styles
                .into_iter()
                .flatten()
                .map(|it| (it, Tally::new(width))),
        );
        for count in CONTEST_ROUNDS {
            for ((guide, is_coupled), tally) in &mut rivals {
                let style = Style {
                    guide: &guides[*guide],
                    is_coupled: *is_coupled,
                    width,
                    wants_marginals: false,
                };
                self.run(style, tally, count)?;
            }
            let price = |tally: &Tally| tally.variance() * (tally.seconds + 1e-9);
            rivals.sort_by(|a, b| price(&a.1).total_cmp(&price(&b.1)));
            rivals.truncate(rivals.len().div_ceil(2));
        }
        Ok(rivals[0].0)
    }
}
