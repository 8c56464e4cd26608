//! All that a decoder knows of a trellis, apart from the labels themselves.

use std::ops::Range;

use super::butterflies::{Butterflies, TABLE};
use super::links::{Link, Links};
use super::room::{LANES, Room, padded};
use crate::{Error, Estimate, Options};

/// No sum of so large log-likelihoods overflows, however long the trellis.
const LARGEST_WEIGHT: f64 = 1e290;
/// A rough cost of an edge in one pass.
const SECONDS_PER_EDGE: f64 = 5e-10;

/// The most repetitions of a section that are handled together.
pub(super) const STRETCH: usize = 32;

/// Writes the log-likelihood of each distinct label of these sections, one section after another,
/// and returns how many there are.
pub(super) type Weigh<'a> = &'a mut dyn FnMut(Range<usize>, &mut [f64]) -> usize;

/// A stored section.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) links: Links,
    pub(super) butterflies: Option<Butterflies>,
    /// The widths of the depths before and after.
    pub(super) starts: usize,
    pub(super) ends: usize,
    /// The numbers of its distinct labels, in one sequence for all steps.
    pub(super) labels: Range<usize>,
    /// The logarithm of each label's multiplicity, or nothing if all are one.
    pub(super) log_copies: Vec<f64>,
    /// The bits that tell apart the edges into any vertex, and those out of any.
    pub(super) entering_bits: usize,
    pub(super) leaving_bits: usize,
}

impl Step {
    /// Each edge comes with its end. `copies` has the multiplicity of each label from `first_label`.
    pub(super) fn new(
        edges: Vec<(usize, Link)>,
        first_label: usize,
        copies: &[u64],
        [starts, ends]: [usize; 2],
    ) -> Self {
        let mut leaving = vec![0_usize; starts];
        edges
            .iter()
            .for_each(|(_, link)| leaving[link.from as usize] += 1);
        let links = Links::new(edges, ends);
        let bits = |most: Option<usize>| most.unwrap_or(0).next_power_of_two().ilog2() as usize;
        let is_multiple = copies.iter().any(|&count| count > 1);
        let multiple = copies.iter().filter(|_| is_multiple);
        Self {
            butterflies: Butterflies::recognise(&links, starts),
            starts,
            ends,
            labels: first_label..first_label + copies.len(),
            log_copies: multiple.map(|&count| (count as f64).ln()).collect(),
            entering_bits: bits(links.lists().map(<[_]>::len).max()),
            leaving_bits: bits(leaving.into_iter().max()),
            links,
        }
    }

    /// The bytes that hold one bit of the decision of each end.
    #[inline]
    pub(super) fn plane(&self) -> usize {
        self.ends.div_ceil(LANES)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Plan<'a> {
    steps: Vec<Step>,
    /// For each section, the index of its step.
    ids: &'a [usize],
    /// The number of vertices at the last depth.
    pub(super) ends: usize,
    edges: usize,
    /// The room for the widest depth.
    pub(super) widest: usize,
    pub(super) most_labels: usize,
    /// The room for the tables of one stretch.
    pub(super) tables: usize,
    pub(super) decision_bytes: usize,
    /// The doubles in the forward values and the weights of all sections.
    pub(super) held: usize,
    pub(super) room: Room,
}

impl<'a> Plan<'a> {
    pub(super) fn new(steps: Vec<Step>, ids: &'a [usize], edges: usize) -> Self {
        let total = |size: fn(&Step) -> usize| {
            let sizes = ids.iter().map(|&id| size(&steps[id]));
            sizes.fold(0, usize::saturating_add)
        };
        let butterflies = steps.iter().flat_map(|step| &step.butterflies);
        let table_sizes = butterflies.map(Butterflies::table_size);
        Self {
            ends: ids.last().map_or(1, |&id| steps[id].ends),
            widest: padded(steps.iter().map(|step| step.ends).fold(1, usize::max)),
            most_labels: steps
                .iter()
                .map(|step| step.labels.len())
                .fold(1, usize::max),
            tables: (STRETCH.min(ids.len()) * table_sizes.max().unwrap_or(0)) + TABLE,
            decision_bytes: total(|step| step.entering_bits * step.plane()),
            held: total(|step| padded(step.starts) + step.labels.len()),
            room: Room::default(),
            steps,
            ids,
            edges,
        }
    }

    #[inline]
    pub(super) fn length(&self) -> usize {
        self.ids.len()
    }

    #[inline(always)]
    pub(super) fn steps(
        &self,
        depths: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = &Step> + ExactSizeIterator {
        self.ids[depths].iter().map(|&id| &self.steps[id])
    }

    /// The steps of these sections, each with the number of times that it occurs in a row.
    #[inline(always)]
    pub(super) fn stretches(&self, depths: Range<usize>) -> impl Iterator<Item = (&Step, usize)> {
        let mut ids = &self.ids[depths];
        std::iter::from_fn(move || {
            let (first, count) = (*ids.first()?, repeats(ids.iter()));
            ids = &ids[count..];
            Some((&self.steps[first], count))
        })
    }

    /// The same from the last section back.
    #[inline(always)]
    pub(super) fn stretches_back(
        &self,
        depths: Range<usize>,
    ) -> impl Iterator<Item = (&Step, usize)> {
        let mut ids = &self.ids[depths];
        std::iter::from_fn(move || {
            let (last, count) = (*ids.last()?, repeats(ids.iter().rev()));
            ids = &ids[..ids.len() - count];
            Some((&self.steps[last], count))
        })
    }

    /// Fills the start of `weights` with those of these sections, and checks them.
    #[inline(always)]
    pub(super) fn weigh(
        &self,
        depths: Range<usize>,
        weigh: Weigh,
        weights: &mut [f64],
    ) -> Result<(), Error> {
        let count = weigh(depths.clone(), weights);
        let weights = &weights[..count];
        match weights
            .iter()
            .fold(true, |all, &weight| all & is_valid(weight))
        {
            true => Ok(()),
            false => self.find_invalid(depths, weights),
        }
    }

    #[cold]
    fn find_invalid(&self, depths: Range<usize>, weights: &[f64]) -> Result<(), Error> {
        let sections = depths.clone().zip(self.steps(depths));
        let depths = sections.flat_map(|(depth, step)| step.labels.clone().map(move |_| depth));
        let invalid = depths.zip(weights).find(|&(_, &weight)| !is_valid(weight));
        invalid.map_or(Ok(()), |(depth, weight)| {
            Err(Error::invalid(format!(
                "a log-likelihood in section {depth} is {weight:e}, but must lie within \
                 ±{LARGEST_WEIGHT:e}, or be −∞ for what is impossible"
            )))
        })
    }

    /// Refuses so many passes if they are beyond a limit. They take `bytes`, and room of these `sizes`.
    pub(super) fn admit(
        &self,
        passes: f64,
        bytes: f64,
        sizes: &[usize],
        options: &Options,
    ) -> Result<(), Error> {
        let cost = Estimate {
            seconds: passes * self.edges as f64 * SECONDS_PER_EDGE,
            bytes: bytes + 8.0 * sizes.iter().sum::<usize>() as f64,
        };
        options.admit("decoding", cost, 1)
    }
}

/// The length of the stretch that `ids` starts with.
#[inline(always)]
fn repeats<'a>(mut ids: impl Iterator<Item = &'a usize>) -> usize {
    let first = ids.next();
    1 + ids
        .take(STRETCH - 1)
        .take_while(|&id| Some(id) == first)
        .count()
}

#[inline(always)]
fn is_valid(weight: f64) -> bool {
    (weight.abs() <= LARGEST_WEIGHT) | (weight == f64::NEG_INFINITY)
}
