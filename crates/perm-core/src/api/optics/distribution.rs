//! The chances of all output states.

use num_complex::Complex64;

use super::{FockStates, Interferometer};
use crate::engines::interface::figure;
use crate::exec::filled;
use crate::model::{DEFAULT_TOLERANCE, Error, Options};
use crate::optics::{Layers, Losses, Multisets, Outline};

/// The output states of one input, with their amplitudes and probabilities in the same order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BosonDistribution {
    /// Those that meet the heralds.
    pub states: FockStates,
    /// `None` with lost photons or a [`Setup`](crate::Setup), where a state is a mixture.
    pub amplitudes: Option<Vec<Complex64>>,
    /// They are not conditioned on the heralds, nor on the photons' survival.
    pub probabilities: Vec<f64>,
    /// A bound on the absolute error of each amplitude and probability. Values below it, such as
    /// those that interference cancels, may be all noise. With lost photons, it includes any loss or
    /// gain that was taken for the rounding of the entries.
    pub error: f64,
}

impl Interferometer {
    /// The amplitude and probability of every state in which all photons of `input` leave.
    ///
    /// A herald `(mode, count)` keeps only the states with so many photons in that mode, and saves
    /// the work of the others. Each state takes a few products for each mode that it occupies, and
    /// without heralds the memory is at most 4/3 of the result's.
    ///
    /// The tolerance is held against the absolute [`error`](BosonDistribution::error). For a tiny
    /// amplitude with a small relative error, use [`amplitude`](Self::amplitude).
    ///
    /// # Errors
    ///
    /// The state has the wrong number of modes, or the heralds name a mode twice or one that does not
    /// exist, or no state can meet them. Also if an option is invalid or does not apply, the
    /// tolerance cannot be met, or the work is beyond a limit or is cancelled.
    ///
    /// ```
    /// use perm_core::{Interferometer, Matrix, Options};
    /// let matrix = Matrix::from_array(&ndarray::array![[0.6, 0.8], [0.8, -0.6]])?;
    /// let all = Interferometer::new(&matrix)?.distribution(&[1, 1], &[], &Options::new())?;
    /// assert_eq!(Vec::from_iter(all.states.iter()), [[2, 0], [1, 1], [0, 2]]);
    /// assert!((all.probabilities[1] - 0.28 * 0.28).abs() <= all.error);
    /// # Ok::<(), perm_core::Error>(())
    /// ```
    #[doc(alias = "boson_distribution")]
    pub fn distribution(
        &self,
        input: &[usize],
        heralds: &[(usize, usize)],
        options: &Options,
    ) -> Result<BosonDistribution, Error> {
        self.sweep(input, heralds, false, options)
    }

    /// As [`distribution`](Self::distribution), with the states that have lost photons too. This is
    /// the distribution that [`sample`](Self::sample) draws from.
    ///
    /// It costs as much as one more output mode for each occupied input mode, at most. A loss that
    /// is taken for the rounding of the entries enters the error, but only a tolerance that the
    /// caller sets is held against that part.
    ///
    /// # Errors
    ///
    /// As [`distribution`](Self::distribution).
    ///
    /// ```
    /// use perm_core::{Interferometer, Matrix, Options};
    /// let fibre = Interferometer::new(&Matrix::from_array(&ndarray::array![[0.6]])?)?;
    /// let all = fibre.distribution_with_lost(&[1], &[], &Options::new())?;
    /// assert_eq!(all.states.index_of(&[0]), Some(1));
    /// assert!((all.probabilities[1] - 0.64).abs() <= all.error);
    /// # Ok::<(), perm_core::Error>(())
    /// ```
    pub fn distribution_with_lost(
        &self,
        input: &[usize],
        heralds: &[(usize, usize)],
        options: &Options,
    ) -> Result<BosonDistribution, Error> {
        self.sweep(input, heralds, true, options)
    }

    fn sweep(
        &self,
        input: &[usize],
        heralds: &[(usize, usize)],
        with_lost: bool,
        options: &Options,
    ) -> Result<BosonDistribution, Error> {
        let (mut call, counts) = self.enter(input, "a boson distribution", options)?;
        let (modes, photons) = (self.modes(), counts.iter().sum());
        let (heralds, free_photons) = check_heralds(heralds, modes, photons, with_lost)?;
        let count =
            Multisets::estimate(free_photons, modes - heralds.len() + usize::from(with_lost));
        let subject = format_args!("the distribution of {} states", figure(count));
        let price = |it: Outline| Layers::new(it.rows, &counts, &heralds).cost(8.0 * count);
        let losses = if with_lost {
            Losses::Kept
        } else {
            Losses::Ignored
        };
        let passage = self.begin(&mut call, input, losses, &subject, &price)?;
        let matrix = &passage.matrix;
        let layers = Layers::new(matrix.nrows(), &counts, &heralds);

        let gain = passage.gain.powf(photons as f64 / 2.0);
        // A probability is off by twice its amplitude times that amplitude's error.
        let own_error = layers.error(&options.control)? * gain * (2.0 * gain).max(1.0);
        let error = check_tolerance(own_error, passage.error(photons), options)?;
        let amplitudes = layers.run(matrix, &call.context)?;
        let states = FockStates::new(modes, &heralds, free_photons, with_lost);
        let mut probabilities = filled(0.0, states.len())?;
        let mut squares = amplitudes.iter().map(Complex64::norm_sqr);
        if with_lost {
            // The modes that take lost photons come last, so their states follow each other.
            let sinks = matrix.nrows() - modes;
            let ways = Multisets::new(free_photons, sinks);
            for (chance, lost) in probabilities.iter_mut().zip(states.lost()) {
                *chance = squares
                    .by_ref()
                    .take(ways.count(lost, sinks))
                    .fold(0.0, |a, b| a + b);
            }
        } else {
            (probabilities.iter_mut().zip(squares)).for_each(|(chance, square)| *chance = square);
        }
        Ok(BosonDistribution {
            states,
            amplitudes: (!with_lost).then_some(amplitudes),
            probabilities,
            error,
        })
    }
}

/// The whole error. Only a tolerance of the caller's is held against what was taken for `rounding`.
pub(super) fn check_tolerance(own: f64, rounding: f64, options: &Options) -> Result<f64, Error> {
    let (error, tolerance) = (
        own + rounding + f64::MIN_POSITIVE,
        options.tolerance.unwrap_or(DEFAULT_TOLERANCE),
    );
    if options.tolerance.map_or(own, |_| error) > tolerance {
        return Err(Error::too_large(format!(
            "the distribution may be off by {error:.1e}, which is more than the tolerance of \
             {tolerance:e}"
        )));
    }
    Ok(error)
}

/// The heralds in order, and the photons that they leave to the other modes.
pub(super) fn check_heralds(
    heralds: &[(usize, usize)],
    modes: usize,
    photons: usize,
    may_lose: bool,
) -> Result<(Vec<(usize, usize)>, usize), Error> {
    let mut heralds = heralds.to_vec();
    heralds.sort_unstable();
    let heralded: u128 = heralds.iter().map(|herald| herald.1 as u128).sum();
    let cause = if let Some((mode, _)) = heralds.last().filter(|last| last.0 >= modes) {
        format!("a herald is at index {mode}, but the interferometer has {modes} output modes")
    } else if let Some(pair) = heralds.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        format!("the mode at index {} has two heralds", pair[0].0)
    } else if heralded > photons as u128 {
        format!("the heralds ask for {heralded} photons, but only {photons} enter")
    } else if heralded < photons as u128 && heralds.len() == modes && !may_lose {
        format!("the photons do not add up: {photons} enter, and the output modes take {heralded}")
    } else {
        return Ok((heralds, photons - heralded as usize));
    };
    Err(Error::invalid(cause))
}
