//! Clifford and Clifford's chain rule.
//!
//! The input photons are taken in random order. Given the output modes of the first k − 1, the next
//! leaves by mode i with a chance in proportion to |per|² of the k×k submatrix that gains row i.
//! Expanding along that row needs only the k permanents that each lack one column. Summing |per|²
//! over i leaves the distribution for k − 1 photons because the columns are orthonormal, and that
//! holds as well when input photons share modes.
//!
//! The first k outputs are a sample for k random photons, so loss that all photons share only ends
//! the chain early. A [`Batch`] takes the first steps. The later ones use the repeats among the modes.

use ndarray::Array2;
use num_complex::Complex64;
use perm_algebra::{WideComplex, WideFloat};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::batch::{self, Batch};
use super::detection::Arrivals;
use super::{Passage, Source, Workload};
use crate::engines::repeated::{Given, Goal, Layout};
use crate::exec::{Context, THREADED_SECONDS, filled, try_for_each};
use crate::kernels::simd::LANES;
use crate::model::{DEFAULT_TOLERANCE, Error, Matrix};

/// A step is recomputed with rising precision if its amplitudes may be off by more than this,
/// relative to their length.
const STEP_TOLERANCE: f64 = 1e-7;
const TASKS_PER_THREAD: usize = 8;
const SAMPLES_PER_CHECK: usize = 64;

/// Permanents with their absolute errors.
type Minors = Vec<(WideComplex, WideFloat)>;
/// What an imperfect source delivers, and for each column the running sums of the chances of a photon
/// that interferes with no other.
type Emitter = (Arrivals, Vec<Vec<f64>>);

pub(crate) struct Sampler {
    /// Orthonormal columns. The rows after the first `modes` take lost photons.
    dense: Array2<Complex64>,
    modes: usize,
    /// The chance that a photon reaches the matrix at all.
    survival: f64,
    /// The column of each photon.
    photons: Vec<usize>,
    source: Option<Emitter>,
    workload: Workload,
    context: Context,
}

/// One sample in the making: the columns of the photons that interfere, in random order, and a uniform
/// number for each.
#[derive(Clone, Default)]
struct Draw {
    photons: Vec<usize>,
    uniforms: Vec<f64>,
}

/// Samples of one length that wait for a batch, since a batch takes as long as its longest.
#[derive(Default)]
struct Queue<'a> {
    draws: [Draw; LANES],
    states: Vec<&'a mut [usize]>,
}

/// The occupied modes of a state, and the photons in each.
#[derive(Default)]
struct Occupied {
    modes: Vec<usize>,
    counts: Vec<usize>,
}

impl Occupied {
    fn add(&mut self, mode: usize) {
        match self.modes.iter().position(|&known| known == mode) {
            Some(place) => self.counts[place] += 1,
            None => {
                self.modes.push(mode);
                self.counts.push(1);
            }
        }
    }

    fn without_one(&self, place: usize) -> Self {
        let counts = self
            .counts
            .iter()
            .enumerate()
            .map(|(at, n)| n - usize::from(at == place));
        let left = self
            .modes
            .iter()
            .copied()
            .zip(counts)
            .filter(|&(_, count)| count > 0);
        let (modes, counts) = left.unzip();
        Self { modes, counts }
    }

    fn state(&self, modes: usize) -> Vec<usize> {
        let mut state = vec![0; modes];
        self.modes
            .iter()
            .zip(&self.counts)
            .for_each(|(&mode, &count)| state[mode] = count);
        state
    }
}

impl Sampler {
    /// `input` has the photons of each column.
    pub(crate) fn new(passage: Passage, modes: usize, input: &[usize], context: &Context) -> Self {
        let copies = |(mode, &count)| std::iter::repeat_n(mode, count);
        Self {
            workload: Workload::new(passage.outline(), modes, input),
            dense: passage.matrix,
            modes,
            survival: passage.survival,
            photons: input.iter().enumerate().flat_map(copies).collect(),
            source: None,
            context: Context {
                // A looser tolerance would leave the careful steps as uncertain as the quick ones.
                tolerance: context.tolerance.map(|given| given.min(DEFAULT_TOLERANCE)),
                ..context.clone()
            },
        }
    }

    pub(crate) fn with_source(mut self, source: Option<&Source>) -> Self {
        let running = |column: ndarray::ArrayView1<Complex64>| {
            let sums = column.iter().take(self.modes).scan(0.0, |sum, z| {
                *sum += z.norm_sqr();
                Some(*sum)
            });
            Vec::from_iter(sums)
        };
        self.source = source.map(|it| {
            (
                it.arrivals(self.survival),
                self.dense.columns().into_iter().map(running).collect(),
            )
        });
        self
    }

    /// The states of the first samples, one after another. The caller has checked the cost.
    pub(crate) fn draw(&self, count: usize) -> Result<Vec<usize>, Error> {
        let mut states = filled(0, count.saturating_mul(self.modes))?;
        let least = (THREADED_SECONDS / self.workload.batch_seconds()) as usize;
        let share = count / (TASKS_PER_THREAD * rayon::current_num_threads());
        let share = share.max(least).max(1).next_multiple_of(LANES);
        let tasks = states.chunks_mut(share * self.modes.max(1));
        try_for_each(tasks.zip((0..).step_by(share)), |(states, first)| {
            self.draw_from(*first, states)
        })?;
        Ok(states)
    }

    fn draw_from(&self, first: u64, states: &mut [usize]) -> Result<(), Error> {
        let mut streams = ChaCha8Rng::seed_from_u64(self.context.seed);
        let (seed, key) = (streams.get_seed(), streams.random::<u64>());
        let mut batch = Batch::new(&self.dense, self.workload.batched(), self.context.level());
        let mut queues: [Queue; batch::MAX_PHOTONS + 2] = Default::default();
        let (mut draw, nanoseconds) = (
            Draw::default(),
            (self.workload.batch_seconds() * 1e9) as u64,
        );
        for (states, first) in states
            .chunks_mut(SAMPLES_PER_CHECK * self.modes)
            .zip((first..).step_by(SAMPLES_PER_CHECK))
        {
            (self.context.control).advance(nanoseconds * (states.len() / self.modes) as u64)?;
            // Each sample has a random stream of its own.
            for (state, index) in states.chunks_mut(self.modes).zip(first..) {
                draw.photons.clone_from(&self.photons);
                if let Some(source) = &self.source {
                    // To start ChaCha takes longer than a sample of few photons.
                    let random = &mut Xoshiro256PlusPlus::seed_from_u64(key.wrapping_add(index));
                    emit(source, &mut draw.photons, state, random);
                    draw.shuffle(random);
                } else {
                    let random = &mut ChaCha8Rng::from_seed(seed);
                    random.set_stream(index);
                    if self.survival < 1.0 {
                        (draw.photons).retain(|_| random.random::<f64>() < self.survival);
                    }
                    draw.shuffle(random);
                }
                let queue = &mut queues[draw.photons.len().min(batch::MAX_PHOTONS + 1)];
                std::mem::swap(&mut draw, &mut queue.draws[queue.states.len()]);
                queue.states.push(state);
                if queue.states.len() == LANES {
                    self.finish(queue, &mut batch)?;
                }
            }
        }
        (queues.iter_mut().filter(|it| !it.states.is_empty()))
            .try_for_each(|queue| self.finish(queue, &mut batch))
    }

    /// Sends the photons of the queue's samples through, and empties it.
    fn finish(&self, Queue { draws, states }: &mut Queue, batch: &mut Batch) -> Result<(), Error> {
        let batched = draws[0].photons.len().min(batch::MAX_PHOTONS);
        for (lane, draw) in draws[..states.len()].iter().enumerate() {
            for photon in 0..batched {
                batch.columns[photon][lane] = draw.photons[photon];
                batch.uniforms[photon].0[lane] = draw.uniforms[photon];
            }
        }
        batch.run(batched);
        let (outputs, is_long) = (&batch.outputs[..batched], draws[0].photons.len() > batched);
        let finish = |(lane, state): &mut (usize, &mut [usize])| {
            let chosen = outputs.iter().map(|it| it[*lane]);
            chosen.clone().for_each(|mode| note(state, mode));
            match is_long {
                true => self.go_on(&draws[*lane], chosen, state),
                false => Ok(()),
            }
        };
        let mut lanes = states.drain(..).enumerate();
        match is_long {
            true => try_for_each(lanes, finish),
            false => lanes.try_for_each(|mut lane| finish(&mut lane)),
        }
    }

    /// Takes the steps after those of a batch.
    fn go_on(
        &self,
        Draw { photons, uniforms }: &Draw,
        chosen: impl Iterator<Item = usize>,
        state: &mut [usize],
    ) -> Result<(), Error> {
        let (mut inputs, mut outputs) = (Occupied::default(), Occupied::default());
        for (mode, &photon) in chosen.zip(photons) {
            inputs.add(photon);
            outputs.add(mode);
        }
        for (&photon, &uniform) in photons.iter().zip(uniforms).skip(batch::MAX_PHOTONS) {
            self.context.control.check()?;
            inputs.add(photon);
            let expansion = self.expansion(&inputs, &outputs)?;
            let weight = |row: ndarray::ArrayView1<Complex64>| {
                let terms = inputs
                    .modes
                    .iter()
                    .zip(&expansion)
                    .map(|(&mode, minor)| row[mode] * minor);
                terms.sum::<Complex64>().norm_sqr()
            };
            let weights: Vec<f64> = self.dense.rows().into_iter().map(weight).collect();
            let mode = choose(&weights, uniform);
            outputs.add(mode);
            note(state, mode);
        }
        Ok(())
    }

    /// What multiplies each input mode's entry in the new row, scaled to unit length.
    fn expansion(&self, inputs: &Occupied, outputs: &Occupied) -> Result<Vec<Complex64>, Error> {
        if inputs.modes.len() == 1 {
            return Ok(vec![Complex64::ONE]);
        }
        if let Some(expansion) = normalised(self.quick_minors(inputs, outputs)?, inputs) {
            return Ok(expansion);
        }
        normalised(self.careful_minors(inputs, outputs)?, inputs).ok_or_else(|| {
            Error::too_large(
                "cancellation leaves a photon's chances uncertain; set a tolerance to allow more \
                 precision",
            )
        })
    }

    /// All at once over the output modes, or one by one over the input modes if that is cheaper.
    fn quick_minors(&self, inputs: &Occupied, outputs: &Occupied) -> Result<Minors, Error> {
        let (context, entry) = (&self.context, |at| WideComplex::from(self.dense[at]));
        let together = Layout::new(
            &outputs.counts,
            &inputs.counts,
            Goal::WithoutEachColumn,
            false,
        );
        let apart = |inputs: &Occupied| {
            Layout::new(&inputs.counts, &outputs.counts, Goal::Permanent, false)
        };
        let (joint, mut separate) = (together.cost(), apart(inputs).cost());
        separate.seconds *= inputs.modes.len() as f64;
        if joint.seconds <= separate.seconds {
            context.check_limits(joint, "one photon of a sample")?;
            let cells = outputs
                .modes
                .iter()
                .flat_map(|&i| inputs.modes.iter().map(move |&j| [i, j]));
            return Ok(together.evaluate(&cells.map(entry).collect::<Vec<_>>(), context)?);
        }
        context.check_limits(separate, "one photon of a sample")?;
        let minor = |place| {
            let rest = inputs.without_one(place);
            let cells = rest
                .modes
                .iter()
                .flat_map(|&j| outputs.modes.iter().map(move |&i| [i, j]));
            Ok(apart(&rest).evaluate(&cells.map(entry).collect::<Vec<_>>(), context)?[0])
        };
        (0..inputs.modes.len()).map(minor).collect()
    }

    fn careful_minors(&self, inputs: &Occupied, outputs: &Occupied) -> Result<Minors, Error> {
        let (matrix, (rows, columns)) = (&Matrix::from_array(&self.dense)?, self.dense.dim());
        let minor = |place| {
            let (output, input) = (
                outputs.state(rows),
                inputs.without_one(place).state(columns),
            );
            let given = Given::new(matrix, &output, &input, &self.context);
            self.context.admit(given.cost(), "one photon of a sample")?;
            let minor = given.run(&self.context)?;
            Ok((minor.value.to_complex(), minor.error.unwrap_or_default()))
        };
        (0..inputs.modes.len()).map(minor).collect()
    }
}

impl Draw {
    fn shuffle(&mut self, random: &mut impl Rng) {
        self.photons.shuffle(random);
        self.uniforms.clear();
        (self.uniforms).extend(self.photons.iter().map(|_| random.random::<f64>()));
    }
}

/// A mode beyond the state takes a lost photon.
fn note(state: &mut [usize], mode: usize) {
    state.get_mut(mode).into_iter().for_each(|it| *it += 1);
}

/// Keeps the photons that interfere. The others go straight to the state.
fn emit(
    (arrivals, chances): &Emitter,
    photons: &mut Vec<usize>,
    state: &mut [usize],
    random: &mut impl Rng,
) {
    let mut kept = 0;
    for at in 0..photons.len() {
        let (column, (interferes, others)) = (photons[at], arrivals.draw(random));
        photons[kept] = column;
        kept += usize::from(interferes);
        for _ in 0..others {
            let point = random.random::<f64>();
            note(state, chances[column].partition_point(|&sum| sum <= point));
        }
    }
    photons.truncate(kept);
}

/// The minors times their multiplicities, at unit length; `None` if they are too uncertain.
fn normalised(minors: Minors, inputs: &Occupied) -> Option<Vec<Complex64>> {
    let (mut square, mut uncertainty) = (WideFloat::ZERO, WideFloat::ZERO);
    let copies = || {
        inputs
            .counts
            .iter()
            .map(|&count| WideFloat::from(count as f64))
    };
    for (&(minor, error), copies) in minors.iter().zip(copies()) {
        square = square + (minor.re * minor.re + minor.im * minor.im) * copies * copies;
        uncertainty = uncertainty + error * error * copies * copies;
    }
    let length = square.sqrt();
    let unit = |(&(minor, _), copies): (&(WideComplex, _), WideFloat)| {
        let part = |part: WideFloat| (part * copies / length).to_f64_lossy();
        Complex64::new(part(minor.re), part(minor.im))
    };
    let is_certain = uncertainty.sqrt() < length * STEP_TOLERANCE.into();
    is_certain.then(|| minors.iter().zip(copies()).map(unit).collect())
}

/// The index at which the running total passes the share `uniform` of the whole.
fn choose(weights: &[f64], uniform: f64) -> usize {
    let mut left = uniform * weights.iter().sum::<f64>();
    let mut chosen = 0;
    for (index, &weight) in weights
        .iter()
        .enumerate()
        .filter(|&(_, &weight)| weight > 0.0)
    {
        (chosen, left) = (index, left - weight);
        if left < 0.0 {
            break;
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optics::{Losses, Transmission};

    /// The first case sums over the output modes, and the second over the input modes.
    #[test]
    fn quick_and_careful_minors_agree() {
        let entry =
            |(i, j)| Complex64::cis(std::f64::consts::TAU * (i * j) as f64 / 11.0) / 11_f64.sqrt();
        let dense = Array2::from_shape_fn((11, 11), entry);
        let transmission = Transmission::new(&Matrix::from_array(&dense).unwrap()).unwrap();
        let (context, columns) = (Context::plain(), Vec::from_iter(0..11));
        let passage = transmission.passage(&columns, Losses::Thinned, &context.control);
        let sampler = Sampler::new(passage.unwrap(), 11, &[0; 11], &context);
        let occupied = |counts: &[usize]| Occupied {
            modes: (0..counts.len()).rev().collect(),
            counts: counts.to_vec(),
        };
        for (inputs, outputs) in [(&[1, 2, 1, 1, 2][..], &[4, 2][..]), (&[1, 20], &[2; 10])] {
            let (inputs, outputs) = (occupied(inputs), occupied(outputs));
            let quick = sampler.quick_minors(&inputs, &outputs).unwrap();
            let careful = sampler.careful_minors(&inputs, &outputs).unwrap();
            for (quick, careful) in quick.iter().zip(&careful) {
                assert!((quick.0 - careful.0).abs() <= quick.1 + careful.1);
            }
            assert!(normalised(careful, &inputs).is_some());
        }
    }
}
