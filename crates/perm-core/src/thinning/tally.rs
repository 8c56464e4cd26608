//! What independent sweeps of one width say together.

use perm_algebra::WideFloat;

use super::bounds::ln;
use super::sweep::Sweep;

/// With fewer sweeps, or more variance among their logarithms, a mean may be far too low while its
/// standard error looks small.
pub(super) const LEAST_SWEEPS: usize = 30;
const MOST_VARIANCE: f64 = 0.35;
/// A few sweeps must show less, since they may have been lucky.
const MOST_EARLY_VARIANCE: f64 = 0.25;
/// What a standard error gains, over the number of sweeps, for being an estimate itself.
const CAUTION: f64 = 3.0;
/// So many states of the least weight may have been missed by all sweeps together.
const UNSEEN_STATES: f64 = 4.0;
/// The relative variance, times the width, that rare states may add to a sweep of a matrix or a graph.
/// A graph's guesses count an edge at both of its ends, so they misjudge some states by more.
const HIDDEN_VARIANCES: [f64; 2] = [0.5, 3.0];
/// Where a few of a graph's states take all the promise, a greater width adds next to none. So it counts
/// as at most so many times the states.
const MOST_WIDTH_PER_STATE: usize = 16;
/// Layers with fewer states may lack the one that matters. Wider sweeps cost little then, so the
/// width must exceed the surprise by a margin.
const FEW_STATES: usize = 64;
const MOST_MARGIN: f64 = 1e3;
/// The rounding of the arcs' shares.
const LEAST_MARGINAL_ERROR: f64 = 1e-6;

#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) width: usize,
    pub(super) sweeps: usize,
    /// The greatest of the sweeps'.
    pub(super) peak: usize,
    pub(super) words: usize,
    /// Of all sweeps together.
    pub(super) seconds: f64,
    /// The most that a dropped state may have been misjudged by: the inverse of the worst fall.
    surprise: f64,
    is_graph: bool,
    /// The first value that is not zero, and the others as multiples of it.
    unit: WideFloat,
    values: Moments,
    logarithms: Moments,
    /// For each entry, with z a sweep's value and p its marginal: the sums of zp, z²p and z²p².
    marginals: Vec<[f64; 3]>,
}

/// Of numbers near zero.
#[derive(Debug, Default)]
struct Moments {
    count: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, number: f64) {
        self.count += 1.0;
        self.sum += number;
        self.squares += number * number;
    }

    fn variance(&self) -> f64 {
        match self.count >= 2.0 {
            true => (self.squares - self.sum * self.sum / self.count).max(0.0) / (self.count - 1.0),
            false => f64::INFINITY,
        }
    }
}

impl Tally {
    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, sweep: &Sweep) {
        (self.sweeps, self.seconds) = (self.sweeps + 1, self.seconds + sweep.seconds);
        (self.peak, self.words) = (self.peak.max(sweep.peak), self.words.max(sweep.words));
        self.surprise = self.surprise.max(sweep.fall.recip());
        self.is_graph = sweep.is_graph;
        if sweep.value.is_zero() {
            self.surprise = f64::INFINITY;
            return self.values.add(-1.0);
        }
        if self.unit.is_zero() {
            self.unit = sweep.value;
        }
        // Sweeps that are this far apart are not trusted anyway.
        let z = (sweep.value / self.unit).to_f64_lossy().min(1e100);
        self.values.add(z - 1.0);
        self.logarithms.add(ln(sweep.value / self.unit));
        self.marginals.resize(sweep.marginals.len(), [0.0; 3]);
        for (sums, p) in self.marginals.iter_mut().zip(&sweep.marginals) {
            *sums = [
                sums[0] + z * p,
                sums[1] + z * z * p,
                sums[2] + z * z * p * p,
            ];
        }
    }

    /// Of the sweeps' logarithms. It is infinite if one has collapsed: lost nearly all states that mattered.
    pub(super) fn variance(&self) -> f64 {
        let margin = match self.peak < FEW_STATES {
            true if self.is_graph => MOST_MARGIN,
            true => self.surprise.min(MOST_MARGIN),
            false => 1.0,
        };
        match margin * self.surprise > self.width as f64 {
            true => f64::INFINITY,
            false => self.logarithms.variance(),
        }
    }

    /// Whether more sweeps of this width will do.
    pub(super) fn is_wide_enough(&self) -> bool {
        let is_early = self.sweeps < LEAST_SWEEPS;
        self.variance()
            <= if is_early {
                MOST_EARLY_VARIANCE
            } else {
                MOST_VARIANCE
            }
    }

    pub(super) fn is_trusted(&self) -> bool {
        self.sweeps >= LEAST_SWEEPS && self.is_wide_enough()
    }

    fn total(&self) -> f64 {
        self.values.sum + self.values.count
    }

    pub(super) fn mean(&self) -> WideFloat {
        self.unit * (self.total() / self.values.count.max(1.0)).into()
    }

    /// The relative standard error of the mean: from the sweeps' spread, and for what none has seen.
    pub(super) fn errors(&self) -> [f64; 2] {
        let count = self.values.count;
        let spread = self.values.variance() * (count / self.total()).powi(2);
        // The logarithms speak for large values that have not come up yet.
        let spread = spread.max(self.logarithms.variance().exp_m1());
        let spread = spread.max(self.hidden_variance());
        [
            (spread / count).sqrt() * (1.0 + CAUTION / count),
            self.unseen(),
        ]
    }

    /// The relative variance to reckon with, even if the sweeps so far show less.
    fn hidden_variance(&self) -> f64 {
        let most = match self.is_graph {
            true => MOST_WIDTH_PER_STATE * self.peak.max(FEW_STATES),
            false => usize::MAX,
        };
        HIDDEN_VARIANCES[usize::from(self.is_graph)] / self.width.min(most) as f64
    }

    fn unseen(&self) -> f64 {
        UNSEEN_STATES * self.surprise / (self.width as f64 * self.values.count)
    }

    /// Each entry's marginal, with its standard error.
    pub(super) fn marginals(&self) -> Vec<[f64; 2]> {
        let (count, total) = (self.values.count, self.total());
        let squares = self.values.squares + 2.0 * self.values.sum + count;
        let scale = count / (count - 1.0) * ((1.0 + CAUTION / count) / total).powi(2);
        // An entry that no sweep took has no spread. How rare it may be follows from the others':
        // this is one over the fewest independent draws that any of them is worth.
        let mut grain = self.unseen();
        let mut marginals = Vec::with_capacity(self.marginals.len());
        for &[first, mixed, second] in &self.marginals {
            let p = (first / total).clamp(0.0, 1.0);
            let variance = scale * (second - 2.0 * p * mixed + p * p * squares).max(0.0);
            grain = grain.max(variance / (p * (1.0 - p)).max(0.01));
            marginals.push([p, variance]);
        }
        let least = (1.5 * grain).max(LEAST_MARGINAL_ERROR);
        for [_, error] in &mut marginals {
            *error = (*error + least * least).sqrt().min(1.0);
        }
        marginals
    }
}
