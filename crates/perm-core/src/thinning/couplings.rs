//! How the covered vertices of a state bear on each other's futures.
//!
//! The beliefs judge each open vertex alone, but two covered neighbours leave the rest of the network
//! fewer choices than that suggests. To second order, the rest is an electrical network that must
//! carry away each vertex's surplus, with the edges' shares as conductances. The energy of that is a
//! quadratic form: the inverse of the rest's Laplacian, reduced to the open vertices.

use perm_algebra::Control;

use super::deadline::Deadline;
use super::network::Network;
use crate::model::Error;

/// Fainter edges count as leaks to the ground. They are far above those that a route may leave out.
const LEAST_SHARE: f64 = 0.01;
/// The most sum, over the turns, of the square of the number of open vertices.
const MOST_WORK: usize = 400_000_000;
/// Every vertex leaks this much, which keeps the form finite.
const LEAK: f64 = 0.03;
/// A conductance is `P / (1 - this · P)` for a share P. The free energy's own has a pole at 1/2.
const STIFFENING: f64 = 0.8;
/// The part of a vertex's precision that it owes to the turns so far.
const PAST_PRECISION: f64 = 0.6;
/// A form is found so many times while the open vertices are replaced once.
const FORMS_PER_FRONT: usize = 8;

/// Lists of energies are padded to vectors of this length.
pub(super) const BLOCK: usize = 16;

/// The quadratic form before one turn.
#[derive(Debug)]
pub(super) struct Coupling {
    pub(super) vertices: Vec<u32>,
    /// The energy of each pair of covered vertices, row by row, with zeros on the diagonal.
    pub(super) pairs: Vec<[f32; BLOCK]>,
    /// The energy of each covered vertex alone.
    pub(super) singles: Vec<[f32; BLOCK]>,
}

impl Coupling {
    pub(super) fn bytes(&self) -> f64 {
        (size_of_val(&self.pairs[..]) + 3 * size_of_val(&self.singles[..]) + 150) as f64
    }
}

/// For some of the vertices, the form before their turn. The list is empty if the forms would take
/// too long, or more than `room` bytes.
pub(super) fn couplings(
    network: &Network,
    shares: &[f64],
    (order, places): (&[u32], &[u32]),
    mut room: f64,
    (deadline, control): (Deadline, &Control),
) -> Result<Vec<Option<Box<Coupling>>>, Error> {
    let mut all = Vec::from_iter(order.iter().map(|_| None));
    let is_strong = |edge: usize| shares[edge] >= LEAST_SHARE && !network.is_loop(edge);
    let (mut leaks, mut remaining) = (vec![LEAK; order.len()], vec![0; order.len()]);
    let mut futures = vec![0.0; order.len()];
    for vertex in 0..order.len() {
        for link in network.links.of(vertex) {
            let edge = link.edge as usize;
            match is_strong(edge) {
                true => remaining[vertex] += 1,
                false => leaks[vertex] += shares[edge],
            }
            futures[vertex] += f64::from(network.is_loop(edge)) * shares[edge];
        }
    }
    let (mut rest, mut work, mut turns) = (Laplacian::default(), 0, 0);
    for &vertex in order.iter().rev() {
        control.check()?;
        let links = network.links.of(vertex as usize).iter();
        let mut is_turn = false;
        for link in links.filter(|link| places[link.vertex as usize] > places[vertex as usize]) {
            let (ends, share) = ([vertex, link.vertex], shares[link.edge as usize]);
            ends.iter().for_each(|&end| futures[end as usize] += share);
            is_turn = true;
            if is_strong(link.edge as usize) {
                rest.connect(ends, share / (1.0 - STIFFENING * share.min(1.0)), &leaks);
                for end in ends {
                    remaining[end as usize] -= 1;
                    if remaining[end as usize] == 0 {
                        work += rest.vertices.len().pow(2);
                        rest.eliminate(end);
                    }
                }
            }
        }
        let open = rest.vertices.len();
        // The last test sees early that the vertices now open would take too long to close.
        if work > MOST_WORK || room < 0.0 || deadline.has_passed() || open.pow(3) > MOST_WORK / 8 {
            return Ok(Vec::new());
        }
        turns += usize::from(is_turn);
        if turns > open / FORMS_PER_FRONT && open > 1 {
            let coupling = rest.coupling(&futures);
            room -= coupling.bytes();
            (all[vertex as usize], turns) = (Some(Box::new(coupling)), 0);
        }
    }
    Ok(all)
}

/// The signless Laplacian of the edges so far, reduced to the vertices that have more to come.
#[derive(Default)]
struct Laplacian {
    vertices: Vec<u32>,
    rows: Vec<Vec<f64>>,
}

impl Laplacian {
    fn place(&self, vertex: u32) -> Option<usize> {
        self.vertices.iter().position(|&known| known == vertex)
    }

    fn connect(&mut self, ends: [u32; 2], conductance: f64, leaks: &[f64]) {
        let places = ends.map(|end| {
            self.place(end).unwrap_or_else(|| {
                let place = self.vertices.len();
                self.vertices.push(end);
                self.rows.iter_mut().for_each(|row| row.push(0.0));
                self.rows.push(vec![0.0; place + 1]);
                self.rows[place][place] = leaks[end as usize];
                place
            })
        });
        for row in places {
            places
                .iter()
                .for_each(|&it| self.rows[row][it] += conductance);
        }
    }

    fn eliminate(&mut self, vertex: u32) {
        let place = self.place(vertex).expect("it was connected");
        self.vertices.swap_remove(place);
        let mut pivots = self.rows.swap_remove(place);
        let pivot = pivots.swap_remove(place);
        for row in &mut self.rows {
            let factor = row.swap_remove(place) / pivot;
            subtract(row, factor, &pivots);
        }
    }

    /// `futures` has the chance that each vertex is not covered.
    fn coupling(&self, futures: &[f64]) -> Coupling {
        let mut energies = inverse(self.rows.clone());
        let future = |&vertex: &u32| futures[vertex as usize].clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
        let uncovered = Vec::from_iter(self.vertices.iter().map(future));
        // The beliefs already allow for how the other vertices give way to one, so the pairs would
        // count that twice. It is found as in a Gaussian whose spread is that of the beliefs.
        let mut precisions = energies.clone();
        for (place, chance) in uncovered.iter().enumerate() {
            precisions[place][place] += PAST_PRECISION / (chance * (1.0 - chance));
        }
        let covariances = inverse(precisions.clone());
        let (mut pairs, mut singles) = (Vec::new(), Vec::new());
        for (place, row) in energies.iter_mut().enumerate() {
            row[place] = 0.0;
            pairs.extend(in_blocks(row));
            let expected = row
                .iter()
                .zip(&uncovered)
                .map(|(energy, it)| energy * (1.0 - it));
            let giving_way = precisions[place][place] - covariances[place][place].recip();
            singles.push(giving_way * (uncovered[place] - 0.5) - expected.sum::<f64>());
        }
        Coupling {
            vertices: self.vertices.clone(),
            pairs,
            singles: in_blocks(&singles).collect(),
        }
    }
}

fn in_blocks(list: &[f64]) -> impl Iterator<Item = [f32; BLOCK]> {
    let block = |part: &[f64]| std::array::from_fn(|at| part.get(at).map_or(0.0, |&it| it as f32));
    list.chunks(BLOCK).map(block)
}

/// By Gauss and Jordan. The matrix is positive definite, so any pivot will do.
fn inverse(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for place in 0..rows.len() {
        let mut pivots = std::mem::take(&mut rows[place]);
        let pivot = std::mem::replace(&mut pivots[place], 1.0);
        pivots.iter_mut().for_each(|entry| *entry /= pivot);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::take(&mut row[place]);
            subtract(row, factor, &pivots);
        }
        rows[place] = pivots;
    }
    rows
}

fn subtract(row: &mut [f64], factor: f64, other: &[f64]) {
    // Far vertices are coupled ever more weakly, and subnormal numbers are slow.
    if factor.abs() > 1e-30 {
        (row.iter_mut().zip(other)).for_each(|(entry, other)| *entry -= factor * other);
    }
}
