//! Trees that add one tensor at a time, as a sweep by planes does on a lattice.
//!
//! The next tensor is chosen for adding little to the result, and for coming early along the
//! network's longest axis (Kumfert and Pothen, "Two improved algorithms for envelope and wavefront
//! reduction"). Smoothing approximates that axis, which is the Fiedler vector.

use super::eliminate::merge_all;
use super::hypergraph::Hypergraph;
use super::tree::{Builder, Tree};
use crate::meter::Meter;
use crate::queue::Queue;
use crate::random::Random;

/// The resolution of the queue's keys, and an offset that keeps them positive.
const KEY_SCALE: f64 = 1024.0;
const KEY_OFFSET: f64 = (1u64 << 40) as f64;

/// A place for each tensor, from 0 to 1, such that neighbours lie close together.
pub(super) fn axis(
    graph: &Hypergraph,
    rounds: usize,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Vec<f64> {
    let count = graph.tensors.len();
    let far = distances(graph, random.below(count) as u32).1;
    let mut places = distances(graph, far).0;
    let mut means = vec![0.0; graph.indices.len()];
    meter.charge(30 * graph.size());
    for _ in 0..rounds {
        if meter.is_out() {
            break;
        }
        meter.charge(6 * graph.size());
        for (mean, index) in means.iter_mut().zip(&graph.indices) {
            let places = index.holders.iter().map(|&holder| places[holder as usize]);
            *mean = places.sum::<f64>() / index.holders.len() as f64;
        }
        for (place, legs) in places.iter_mut().zip(&graph.tensors) {
            let (mut moment, mut mass) = (0.0, 0.0);
            for &leg in legs {
                let index = &graph.indices[leg as usize];
                let pull = index.weight / index.holders.len() as f64;
                moment += pull * means[leg as usize];
                mass += pull;
            }
            if mass > 0.0 {
                *place = moment / mass;
            }
        }
        // Otherwise all places would shrink to one point.
        let low = places.iter().copied().fold(f64::INFINITY, f64::min);
        let range = places
            .iter()
            .fold(f64::MIN_POSITIVE, |range, place| range.max(place - low));
        places
            .iter_mut()
            .for_each(|place| *place = (*place - low) / range);
    }
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| places[a].total_cmp(&places[b]));
    for (rank, &tensor) in order.iter().enumerate() {
        places[tensor] = rank as f64 / count as f64;
    }
    places
}

/// The distance of each tensor from `start`, with other components beyond it, and the last tensor
/// of the component of `start`.
fn distances(graph: &Hypergraph, start: u32) -> (Vec<f64>, u32) {
    let count = graph.tensors.len();
    let (mut distances, mut is_crossed) = (vec![-1.0; count], vec![false; graph.indices.len()]);
    let (mut reached, mut next, mut far) = (Vec::with_capacity(count), 0, None);
    for first in (start..count as u32).chain(0..start) {
        if distances[first as usize] >= 0.0 {
            continue;
        }
        distances[first as usize] = reached.len() as f64;
        reached.push(first);
        while let Some(&tensor) = reached.get(next) {
            next += 1;
            for &leg in &graph.tensors[tensor as usize] {
                if std::mem::replace(&mut is_crossed[leg as usize], true) {
                    continue;
                }
                for &other in &graph.indices[leg as usize].holders {
                    if distances[other as usize] < 0.0 {
                        distances[other as usize] = distances[tensor as usize] + 1.0;
                        reached.push(other);
                    }
                }
            }
        }
        far.get_or_insert(reached[next - 1]);
    }
    (distances, far.unwrap_or(start))
}

/// Sweeps from the lowest place. A whole unit of place counts as `pull` bits of growth. Returns
/// nothing if the meter runs out.
pub(super) fn tree(
    mut builder: Builder<'_>,
    places: &[f64],
    pull: f64,
    meter: &mut Meter<'_>,
) -> Option<Tree> {
    let graph = builder.graph;
    let count = graph.tensors.len();
    meter.charge(40 * graph.size());
    // What each tensor would add to the size of the result, in bits.
    let mut growth = Vec::from_iter(graph.tensors.iter().map(|legs| graph.weigh(legs)));
    let mut waiting = Vec::from_iter(graph.indices.iter().map(|index| index.holders.len()));
    let mut is_done = vec![false; count];
    let key = |tensor: u32, growth: f64| {
        (KEY_OFFSET + KEY_SCALE * (growth + pull * places[tensor as usize])) as u64
    };
    let mut starts = Queue::new(count, |tensor| Some(places[tensor as usize].to_bits()));
    let mut front = Queue::new(count, |_| None);
    let mut components = Vec::new();
    while let Some(start) = starts.pop() {
        let mut swept = None;
        let mut next = Some(start).filter(|&start| !is_done[start as usize]);
        while let Some(tensor) = next {
            meter.proceed().continue_value()?;
            is_done[tensor as usize] = true;
            swept = Some(swept.map_or(tensor, |swept| builder.merge([swept, tensor], meter)));
            for &leg in &graph.tensors[tensor as usize] {
                let index = &graph.indices[leg as usize];
                let is_first = waiting[leg as usize] == index.holders.len();
                waiting[leg as usize] -= 1;
                let is_last = waiting[leg as usize] == 1 && !index.is_open;
                let gain = index.weight * f64::from(u8::from(is_first) + u8::from(is_last));
                for &other in index.holders.iter().take_while(|_| is_first || is_last) {
                    if !is_done[other as usize] {
                        growth[other as usize] -= gain;
                        front.set(other, key(other, growth[other as usize]));
                    }
                }
            }
            next = front.pop();
        }
        components.extend(swept);
    }
    merge_all(&mut builder, components, meter);
    Some(builder.finish())
}
