//! Fast Viterbi and BCJR decoding of log-likelihoods.

mod arithmetic;
mod butterflies;
mod distinct;
mod exp;
mod links;
mod plan;
mod posteriors;
mod room;
mod starts;
mod viterbi;

use std::hash::Hash;
use std::ops::Range;

use fearless_simd::Level;
use perm_algebra::SimdLevel;

pub use posteriors::Posteriors;

use self::distinct::distinct;
use self::links::Link;
use self::plan::{Plan, Step};
use self::viterbi::Decided;
use crate::{Error, Options, Path, Trellis};

/// A trellis, prepared for finding the likeliest path and each symbol's posterior, again and again.
///
/// Both take a function from a section's index and a label to a natural logarithm of a likelihood.
/// A term that all labels of a section share may be left out, and −∞ means impossible. The function
/// is asked about each distinct label of a section rather than each edge.
///
/// The work runs on the calling thread. The sections of binary [`codes`](crate::codes) take vector
/// instructions, which are chosen at run time. Working memory is kept from one call to the next, and
/// threads may share a decoder.
///
/// ```
/// // A bit that was sent three times, and the log-likelihood ratio ln(P(0) / P(1)) of each copy.
/// let repetition = trellis::codes::from_generator(&[vec![1, 1, 1]], 2)?;
/// let ratios = [0.5, -2.0, 0.5];
/// let weight = |at: usize, &bit: &u32| -ratios[at] * f64::from(bit);
///
/// let decoder = trellis::Decoder::new(&repetition);
/// assert!(decoder.viterbi(weight)?.unwrap().labels().eq(&[1, 1, 1]));
/// let posteriors = decoder.posteriors(weight, |&bit| bit as usize)?.unwrap();
/// assert!((posteriors.probability(0, 0) - 1.0 / (1.0 + 1_f64.exp())).abs() < 1e-15);
/// # Ok::<(), trellis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decoder<'a, L> {
    trellis: &'a Trellis<L>,
    /// The distinct labels of one stored section after another. Each multiplicity counts apart.
    labels: Vec<&'a L>,
    plan: Plan<'a>,
    level: Level,
    options: Options,
}

impl<'a, L> Decoder<'a, L> {
    /// Prepares `trellis`, in time and memory that are linear in the edges that it stores.
    pub fn new(trellis: &'a Trellis<L>) -> Self
    where
        L: Eq + Hash,
    {
        let (ids, widths) = (trellis.sections.ids(), trellis.widths());
        let (mut labels, mut steps) = (Vec::new(), Vec::new());
        for (depth, section) in trellis.sections().enumerate() {
            if ids[depth] == steps.len() {
                let (kinds, numbers) = distinct(section.iter().map(|e| (&e.label, e.multiplicity)));
                let copies = Vec::from_iter(kinds.iter().map(|kind| kind.1));
                let edges = section.iter().zip(numbers).zip(0..);
                let links = edges.map(|((e, label), edge)| {
                    (
                        e.to,
                        Link {
                            from: e.from as u32,
                            label,
                            edge,
                        },
                    )
                });
                let sides = [widths[depth], widths[depth + 1]];
                steps.push(Step::new(links.collect(), labels.len(), &copies, sides));
                labels.extend(kinds.iter().map(|kind| kind.0));
            }
        }
        Self {
            trellis,
            labels,
            plan: Plan::new(steps, ids, trellis.edge_count()),
            level: SimdLevel::default().token(),
            options: Options::new(),
        }
    }

    /// Holds each call to these limits, and reports to their handle.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Uses no wider vector instructions than `simd`. The results are the same at every level.
    #[must_use]
    pub fn simd(self, simd: SimdLevel) -> Self {
        let level = simd.token();
        Self { level, ..self }
    }

    /// The path with the largest sum of log-likelihoods, and that sum, by Viterbi's algorithm. Ties
    /// go to the earlier edge, and multiplicities play no part. `None` if no path is possible.
    ///
    /// The time is linear in the edges. The memory is that of the path and the decisions: two bits
    /// for a vertex that two edges enter.
    ///
    /// # Errors
    /// If a log-likelihood is NaN, +∞, or finite and beyond ±1e290, or the work is beyond the
    /// limits or is cancelled.
    pub fn viterbi(
        &self,
        log_likelihood: impl Fn(usize, &L) -> f64,
    ) -> Result<Option<Path<'a, L, f64>>, Error> {
        let mut weigh = self.weigher(log_likelihood);
        let decided = Decided::sweep(&self.plan, &mut weigh, self.level, &self.options)?;
        Ok(decided.map(|decided| decided.path(&self.plan, self.trellis)))
    }

    /// The probability of each symbol in each section, if a path is drawn in proportion to its
    /// likelihood and its multiplicity. `symbol` gives the number, from 0, of what a label stands
    /// for: a bit, a hidden state or a transition. `None` if no path is possible.
    ///
    /// This is the forward-backward algorithm of Bahl, Cocke, Jelinek and Raviv, in time linear in
    /// the edges. Beside the result, the memory grows with the square root of the length, because a
    /// long trellis is swept forward twice. So `log_likelihood` may be asked the same thing again.
    ///
    /// Nothing is lost to underflow on the way. If the likelihoods within one depth differ by more
    /// than about 1e280, the sweep starts again in logarithms, which is many times slower. More than
    /// two symbols take no vector instructions.
    ///
    /// # Errors
    /// As for [`viterbi`](Self::viterbi).
    pub fn posteriors(
        &self,
        log_likelihood: impl Fn(usize, &L) -> f64,
        symbol: impl Fn(&L) -> usize,
    ) -> Result<Option<Posteriors>, Error> {
        let symbols = Vec::from_iter(self.labels.iter().map(|label| symbol(label)));
        let mut weigh = self.weigher(log_likelihood);
        Posteriors::sweep(&self.plan, &mut weigh, &symbols, self.level, &self.options)
    }

    /// Only this is compiled for each caller's function; the sweeps call it for many sections at once.
    fn weigher(
        &self,
        log_likelihood: impl Fn(usize, &L) -> f64,
    ) -> impl FnMut(Range<usize>, &mut [f64]) -> usize {
        move |depths, weights| {
            let (mut depth, mut start) = (depths.start, 0);
            for (step, count) in self.plan.stretches(depths) {
                let labels = &self.labels[step.labels.clone()];
                let weights = &mut weights[start..][..count * labels.len()];
                if count == 1 {
                    for (weight, label) in weights.iter_mut().zip(labels) {
                        *weight = log_likelihood(depth, label);
                    }
                } else {
                    for (index, label) in labels.iter().enumerate() {
                        weigh_label(&log_likelihood, label, index, depth, weights, labels.len());
                    }
                }
                (depth, start) = (depth + count, start + weights.len());
            }
            start
        }
    }
}

/// Fills one label's `index` in each section's weights, from `first` on. In a function of its own,
/// the compiler knows that the label stays the same, and computes all that rests on it once.
#[inline(never)]
fn weigh_label<L>(
    log_likelihood: &impl Fn(usize, &L) -> f64,
    label: &L,
    index: usize,
    first: usize,
    weights: &mut [f64],
    labels: usize,
) {
    for (weights, depth) in weights.chunks_exact_mut(labels).zip(first..) {
        weights[index] = log_likelihood(depth, label);
    }
}
