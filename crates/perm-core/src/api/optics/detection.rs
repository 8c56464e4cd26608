//! Distributions, samples and chances of events, with a source and detectors as they really are.

use std::collections::BTreeMap;

use ndarray::{Array2, ArrayRef2, Axis};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::distribution::{check_heralds, check_tolerance};
use super::{BosonDistribution, FockStates, Interferometer, Setup};
use crate::api::call::{Call, task};
use crate::api::repeated::total;
use crate::engines::interface::figure;
use crate::exec::{Context, Cost, filled};
use crate::kernels::Urn;
use crate::model::{Answer, Error, Estimate, Matrix, Method, NumberKind, Options, Quantity};
use crate::optics::{
    Evaluator, Events, Exactly, Losses, Model, Outline, Overlaps, Passage, Request, Source,
    Tabulation, Workload,
};

/// More photons than this are beyond every method, but for samples.
const MAX_PHOTONS: usize = 1 << 10;
const SECONDS_PER_DRAW: f64 = 2e-7;
const BYTES_PER_DRAWN_STATE: f64 = 48.0;
/// Samples of some modes come from the chain rule unless that takes longer than this.
const QUICK_SAMPLES_SECONDS: f64 = 1.0;

type Run<'a> = dyn Fn() -> Result<BosonDistribution, Error> + 'a;

/// A call whose source, input and matrix have been checked.
struct Experiment<'a> {
    call: Call<'a>,
    counts: Vec<usize>,
    source: Source,
    passage: Passage,
    listed: Vec<usize>,
}

impl Interferometer {
    /// The chance of everything that the detectors can show, from no photon up.
    ///
    /// Heralds are as for [`distribution`](Self::distribution), and may be at modes that the states do
    /// not list. With detectors that only click, each is 0 or 1. There are no amplitudes.
    ///
    /// Clicks take one permanent of all photons for each pattern, and counts tens of products for each
    /// state. Up to four modes take polynomial time in the photons, unless there is a Gram matrix.
    ///
    /// # Errors
    ///
    /// The setup is invalid, or as [`distribution`](Self::distribution).
    ///
    /// ```
    /// use perm_core::{Interferometer, Matrix, Noise, Options, Setup};
    /// let half = 0.5_f64.sqrt();
    /// let splitter = Interferometer::new(&Matrix::from_array(&ndarray::array![[half, half], [half, -half]])?)?;
    /// let setup = Setup::new().noise(Noise::new().indistinguishability(0.9)).threshold(true);
    /// let all = splitter.detected_distribution(&[1, 1], &[], &setup, &Options::new())?;
    /// assert_eq!(all.states.get(0), Some(vec![1, 1]));
    /// assert!((all.probabilities[0] - 0.05).abs() < 1e-12);
    /// # Ok::<(), perm_core::Error>(())
    /// ```
    pub fn detected_distribution(
        &self,
        input: &[usize],
        heralds: &[(usize, usize)],
        setup: &Setup,
        options: &Options,
    ) -> Result<BosonDistribution, Error> {
        let experiment = self.experiment(input, setup, "a boson distribution", options)?;
        let most = experiment.counts.iter().sum::<usize>() * experiment.source.most();
        let (heralds, _) = check_heralds(heralds, self.modes(), most, true)?;
        if let Some((mode, count)) = heralds.iter().find(|it| setup.threshold && it.1 > 1) {
            return Err(Error::invalid(format!(
                "the herald at index {mode} asks for {count} photons, but the detectors only click"
            )));
        }
        experiment.with_table(&heralds, setup.threshold, |table, run| {
            experiment.call.begin(
                format_args!("the distribution of {} states", figure(table.states)),
                table.cost,
            )?;
            run()
        })
    }

    /// `count` independent events, one a row, drawn exactly.
    ///
    /// The photons that interfere go through the chain rule of [`sample`](Self::sample), and each other
    /// one goes its own way. With a Gram matrix, or where that is quicker for a few modes, the events are
    /// drawn from the whole distribution instead.
    ///
    /// # Errors
    ///
    /// The setup is invalid, or as [`sample`](Self::sample).
    pub fn detected_samples(
        &self,
        input: &[usize],
        count: usize,
        setup: &Setup,
        options: &Options,
    ) -> Result<Array2<usize>, Error> {
        let (_, counts) = self.enter(input, "boson samples", options)?;
        let (source, listed) = (
            setup.noise.source(&counts, options)?,
            setup.listed(self.modes())?,
        );
        let chain = match source.overlaps {
            Overlaps::Given(..) => f64::INFINITY,
            Overlaps::Uniform(_) => {
                let outline = Outline {
                    rows: self.modes(),
                    survival: source.interfering(),
                };
                Workload::new(outline, self.modes(), &counts)
                    .cost(count)
                    .seconds
            }
        };
        let may_tabulate = setup.modes.is_some()
            && chain > QUICK_SAMPLES_SECONDS
            && total(input) <= MAX_PHOTONS as u128;
        if (may_tabulate || matches!(source.overlaps, Overlaps::Given(..)))
            && let Some(samples) = self
                .experiment(input, setup, "boson samples", options)?
                .draw(count, setup.threshold, chain)?
        {
            return Ok(samples);
        }
        let copy = if setup.modes.is_some() {
            8.0 * listed.len() as f64
        } else {
            0.0
        };
        let mut samples = self.draw(input, count, (copy, Some(&source)), options)?;
        if setup.modes.is_some() {
            samples = Array2::from_shape_fn((count, listed.len()), |(sample, at)| {
                samples[[sample, listed[at]]]
            });
        }
        if setup.threshold {
            samples.mapv_inplace(|photons| photons.min(1));
        }
        Ok(samples)
    }

    /// The chance of each row of `events`, as a float that is never negative.
    ///
    /// The precision rises until each relative error is within the tolerance, as for a permanent. An
    /// event with k clicks takes 2^k permanents of all photons, and one with k counted photons up to n
    /// times as many. Where rounding explains a matrix's loss, these are the chances of the nearest
    /// matrix without loss.
    ///
    /// # Errors
    ///
    /// An event has the wrong number of modes, or more than one click in a mode. Or the setup is
    /// invalid, or as [`amplitude`](Self::amplitude).
    ///
    /// ```
    /// use perm_core::{Interferometer, Matrix, Noise, Options, Setup};
    /// let fibre = Interferometer::new(&Matrix::from_array(&ndarray::array![[1.0]])?)?;
    /// let setup = Setup::new().noise(Noise::new().transmittance(0.5));
    /// let chances = fibre.probabilities(&[2], &ndarray::array![[1], [3]], &setup, &Options::new())?;
    /// assert!(chances.iter().map(|it| it.value().to_complex().re.to_f64_lossy()).eq([0.5, 0.0]));
    /// # Ok::<(), perm_core::Error>(())
    /// ```
    #[doc(alias = "boson_probability")]
    pub fn probabilities(
        &self,
        input: &[usize],
        events: &ArrayRef2<usize>,
        setup: &Setup,
        options: &Options,
    ) -> Result<Vec<Answer>, Error> {
        let Experiment {
            call,
            counts,
            source,
            passage,
            listed,
        } = self.experiment(input, setup, "the chances of events", options)?;
        if events.ncols() != listed.len() {
            return Err(Error::invalid(format!(
                "an event has {} modes, but {} have detectors",
                events.ncols(),
                listed.len()
            )));
        } else if let Some(((event, mode), count)) = events
            .indexed_iter()
            .find(|it| setup.threshold && *it.1 > 1)
        {
            return Err(Error::invalid(format!(
                "the event at index {event} has {count} at index {mode}, but the detectors only click"
            )));
        }
        call.check_room(events.nrows() as f64 * (1.0 + listed.len() as f64 / 32.0))?;
        let model = Model::new(&source, &passage.matrix, &counts, &listed);
        let events = Vec::from_iter(events.axis_iter(Axis(0)).map(|event| event.to_vec()));
        let possible = events
            .iter()
            .filter(|event| total(event) <= model.most_photons() as u128);
        let mut distinct = Vec::from_iter(possible.map(Vec::as_slice));
        distinct.sort_unstable();
        distinct.dedup();
        let evaluator = Evaluator::new(&model, &call.context)?;
        let (work, plan) = (
            Events::new(&evaluator, &distinct, setup.threshold),
            format!("the chances of {} distinct events", distinct.len()),
        );
        call.begin(&plan, work.cost)?;
        let planner = Planner(Context {
            method: Method::Auto,
            tolerance: None,
            ..call.context.clone()
        });
        let found: BTreeMap<_, _> = distinct
            .iter()
            .copied()
            .zip(work.run(&planner, &call.context)?)
            .collect();
        let chance = |event: &Vec<usize>| {
            found
                .get(&event[..])
                .cloned()
                .unwrap_or(Estimate::constant(NumberKind::Real, 0))
        };
        Ok(Answer::list(
            events.iter().map(chance).collect(),
            &plan,
            options,
        ))
    }

    fn experiment<'a>(
        &self,
        input: &[usize],
        setup: &Setup,
        what: &str,
        options: &'a Options,
    ) -> Result<Experiment<'a>, Error> {
        let (call, counts) = self.enter(input, what, options)?;
        let (source, listed) = (
            setup.noise.source(&counts, options)?,
            setup.listed(self.modes())?,
        );
        if total(&counts) > MAX_PHOTONS as u128 {
            return Err(Error::too_large(format!(
                "{what} with noise, clicks or chosen modes can have at most {MAX_PHOTONS} photons"
            )));
        }
        let passage = self.passage(&call, input, Losses::Kept)?;
        Ok(Experiment {
            call,
            counts,
            source,
            passage,
            listed,
        })
    }
}

impl Experiment<'_> {
    /// Gives `decide` the priced work for a distribution, and a way to run it. The heralds are sorted.
    fn with_table<T>(
        &self,
        heralds: &[(usize, usize)],
        is_clicks: bool,
        decide: impl FnOnce(&Tabulation, &Run) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let herald =
            |mode: &usize| Some(heralds[heralds.binary_search_by_key(mode, |it| it.0).ok()?].1);
        let mut watched = Vec::from_iter(
            self.listed
                .iter()
                .copied()
                .filter(|mode| herald(mode).is_none()),
        );
        let request = Request {
            free: watched.len(),
            heralds: heralds.iter().map(|it| it.1).collect(),
            is_clicks,
        };
        watched.extend(heralds.iter().map(|it| it.0));
        let (model, context) = (
            Model::new(&self.source, &self.passage.matrix, &self.counts, &watched),
            &self.call.context,
        );
        let evaluator = Evaluator::new(&model, context)?;
        let table = Tabulation::new(&evaluator, request);
        decide(&table, &|| {
            let (probabilities, error) = table.run(context)?;
            let own =
                error + model.rounding() * probabilities.iter().fold(0.0, |most, it| it.max(most));
            let error = check_tolerance(
                own,
                self.passage.error(model.most_photons()),
                self.call.options,
            )?;
            let listed = Vec::from_iter(
                self.listed
                    .iter()
                    .enumerate()
                    .filter_map(|(at, mode)| Some((at, herald(mode)?))),
            );
            let states = match is_clicks {
                true => FockStates::of_clicks(self.listed.len(), &listed, table.spare),
                false => FockStates::new(self.listed.len(), &listed, table.spare, true),
            };
            Ok(BosonDistribution {
                states,
                amplitudes: None,
                probabilities,
                error,
            })
        })
    }

    /// Samples from the whole distribution, unless that takes longer than so many `seconds`.
    fn draw(
        &self,
        count: usize,
        is_clicks: bool,
        seconds: f64,
    ) -> Result<Option<Array2<usize>>, Error> {
        let (modes, context) = (self.listed.len(), &self.call.context);
        let found = self.with_table(&[], is_clicks, |table, run| {
            let mut cost = table.cost;
            cost.seconds += count as f64 * SECONDS_PER_DRAW;
            cost.bytes += table.states * BYTES_PER_DRAWN_STATE + 8.0 * count as f64 * modes as f64;
            if cost.seconds > seconds {
                return Ok(None);
            }
            self.call.begin(
                format_args!(
                    "the samples, which come from the distribution of {} states,",
                    figure(table.states)
                ),
                cost,
            )?;
            run().map(Some)
        });
        let Some(all) = found? else { return Ok(None) };
        let urn = Urn::of(
            all.probabilities
                .iter()
                .map(|&chance| chance.into())
                .enumerate(),
        );
        let (mut samples, rng) = (
            filled(0, count.saturating_mul(modes))?,
            &mut ChaCha8Rng::seed_from_u64(context.seed),
        );
        for sample in samples.chunks_mut(modes.max(1)) {
            context.control.check()?;
            let state = urn.draw(rng).and_then(|index| all.states.get(index));
            sample.copy_from_slice(&state.expect("the chances add up to 1"));
        }
        let too_many = |_| Error::too_large(format!("no array holds {count} samples"));
        Array2::from_shape_vec((count, modes), samples)
            .map(Some)
            .map_err(too_many)
    }
}

struct Planner(Context);

impl Exactly for Planner {
    fn cost(&self, matrix: &Matrix) -> Result<Cost, Error> {
        let task = &task(Quantity::Sum, matrix);
        task.plan(&self.0)?.cost(task, &self.0)
    }

    fn permanent(&self, matrix: &Matrix) -> Result<Estimate, Error> {
        Ok(task(Quantity::Sum, matrix)
            .solve("a rare event", &self.0)?
            .remove(0))
    }
}
