//! What samples cost.

use super::Outline;
use super::batch::{self, Batch};
use crate::exec::Cost;
use crate::kernels::simd::LANES;

/// Pricing looks at this many of the steps at most.
const PRICED_STEPS: usize = 64;

/// The sizes of a [`Sampler`](super::Sampler)'s work, which are known before its matrix is.
#[derive(Clone, Copy)]
pub(crate) struct Workload {
    outline: Outline,
    /// The rows after so many take lost photons.
    modes: usize,
    columns: usize,
    photons: usize,
}

impl Workload {
    /// `input` has the photons of each column.
    pub(crate) fn new(outline: Outline, modes: usize, input: &[usize]) -> Self {
        Self {
            outline,
            modes,
            columns: input.len(),
            photons: input.iter().sum(),
        }
    }

    fn shape(&self) -> (usize, usize) {
        (self.outline.rows, self.columns)
    }

    pub(super) fn batched(&self) -> usize {
        self.photons.min(batch::MAX_PHOTONS)
    }

    /// One sample's share of the time of a batch.
    pub(super) fn batch_seconds(&self) -> f64 {
        let steps = (1..=self.batched()).map(|k| Batch::seconds(self.shape(), k));
        steps.sum::<f64>() + 100e-9 + 1e-9 * self.modes as f64 + 10e-9 * self.photons as f64
    }

    /// The mean cost over random unitaries, under which every output state is equally likely.
    pub(crate) fn cost(&self, samples: usize) -> Cost {
        let (modes, inputs) = (self.outline.rows as f64, self.columns as f64);
        let (photons, batched) = (self.photons, self.batched());
        let survival = self.outline.survival;
        let stride = photons.div_ceil(PRICED_STEPS).max(1);
        let (mut seconds, mut output_terms) = (self.batch_seconds(), 1.0);
        let (mut chain, mut log_choices) = (0.0, 0.0);
        for before in 0..photons {
            let (k, lines) = (before as f64, inputs.min(before as f64 + 1.0));
            if before >= batched && before % stride == 0 {
                let by_outputs = output_terms / (2.0_f64).max(k / modes / modes) * lines;
                let by_inputs = (k / lines + 1.0).powf(lines - 1.0) * lines * modes.min(k) / 3.0;
                let fixed = 2e-6 + 60e-9 * (k + lines * modes.min(k)) + 2e-9 * modes * lines;
                let per_term = if k < 128.0 { 1e-9 } else { 100e-9 };
                chain += (by_outputs.min(by_inputs) * per_term + fixed) * stride as f64;
            }
            // The mean of Π (count + 1) is C(2m + k − 1, k) / C(m + k − 1, k).
            output_terms *= (2.0 * modes + k) / (modes + k);
            let lost = (photons - before - 1) as f64;
            if survival < 1.0 {
                log_choices += ((lost + 1.0) / (k + 1.0)).ln();
                let log_chance = (k + 1.0) * survival.ln() + lost * (-survival).ln_1p();
                seconds += chain.min(f64::MAX) * (log_choices + log_chance).exp();
            } else if lost == 0.0 {
                seconds += chain;
            }
        }
        let scratch = Batch::bytes(self.shape(), batched) + 200.0 * photons as f64;
        let threads = rayon::current_num_threads().min(samples.div_ceil(LANES));
        Cost::vectorised(
            seconds.min(f64::MAX) * samples as f64,
            samples as f64 * 8.0 * self.modes as f64 + scratch * threads as f64,
        )
    }
}
