//! The elimination graph as a matrix of bits, once it is small or dense.

use super::counts::Counts;
use crate::Graph;
use crate::bits::{self, BitMatrix};
use crate::meter::Meter;

pub(crate) struct DenseGraph {
    pub(crate) rows: BitMatrix,
    pub(crate) counts: Counts,
    clique: Vec<u64>,
    members: Vec<u32>,
    /// For each member of the clique, how many other members it is not adjacent to.
    missing: Vec<i64>,
}

impl DenseGraph {
    pub(crate) fn new(rows: BitMatrix, counts: Counts) -> Self {
        let (clique, missing) = (vec![0; rows.words()], vec![0; counts.degree.len()]);
        Self {
            rows,
            counts,
            clique,
            members: Vec::new(),
            missing,
        }
    }

    /// Copies a graph. If the meter runs out on the way, the fill counts are left wrong.
    pub(crate) fn from_graph(graph: &Graph, with_fill: bool, meter: &mut Meter<'_>) -> Self {
        let mut rows = BitMatrix::new(graph.vertex_count(), graph.vertex_count());
        for vertex in graph.vertices() {
            let row = rows.row_mut(vertex);
            graph
                .adjacent(vertex)
                .iter()
                .for_each(|&other| bits::insert(row, other));
        }
        meter.charge(2 * graph.size());
        let mut counts = Counts::of_graph(graph, with_fill);
        // Each triangle is seen from both of its edges at a corner, so fill is doubled meanwhile.
        counts.fill.iter_mut().for_each(|fill| *fill *= 2);
        for a in graph.vertices() {
            if !with_fill || meter.is_out() {
                break;
            }
            for &b in graph.adjacent(a).iter().take_while(|&&b| b < a) {
                let common = i64::from(bits::count_common(rows.row(a), rows.row(b)));
                counts.fill[a as usize] -= common;
                counts.fill[b as usize] -= common;
                meter.charge(5 + rows.words());
            }
        }
        counts.fill.iter_mut().for_each(|fill| *fill /= 2);
        Self::new(rows, counts)
    }

    /// Makes the neighbours of a vertex a clique, and removes it. If the meter runs out on the
    /// way, the fill counts are left wrong.
    pub(crate) fn eliminate(&mut self, vertex: u32, meter: &mut Meter<'_>) {
        self.clique.copy_from_slice(self.rows.row(vertex));
        self.members.clear();
        bits::for_each(self.clique.iter().copied(), |member| {
            self.members.push(member)
        });
        let size = self.members.len();
        for &member in &self.members {
            bits::remove(self.rows.row_mut(member), vertex);
        }
        meter.charge(40 + 6 * size);
        let fill = self.counts.fill.get(vertex as usize).copied();
        if fill != Some(0) {
            meter.charge(size * (8 + 2 * self.clique.len()));
            for &member in &self.members {
                let present = bits::count_common(&self.clique, self.rows.row(member));
                self.missing[member as usize] = size as i64 - 1 - i64::from(present);
            }
            if let Some(fill) = fill {
                self.update_fill(fill, meter);
            }
            for &member in &self.members {
                bits::unite(self.rows.row_mut(member), &self.clique);
                bits::remove(self.rows.row_mut(member), member);
                self.counts.degree[member as usize] += self.missing[member as usize] as u32;
            }
        }
        for &member in &self.members {
            self.counts.lose_simplicial_neighbor(member, size);
        }
        self.counts.degree[vertex as usize] = crate::NONE;
    }

    /// Accounts for the `added` edges that complete the clique, without visiting the members that
    /// each new edge has in common.
    ///
    /// A member `a` loses as fill the new edges among its old neighbours. Those are all new edges
    /// but the ones that touch a new neighbour of `a`, counted by inclusion and exclusion. It
    /// gains the pairs of a new neighbour and an outside neighbour that are not adjacent.
    fn update_fill(&mut self, added: i64, meter: &mut Meter<'_>) {
        let Self {
            rows,
            counts,
            clique,
            members,
            missing,
        } = self;
        let outside = |counts: &Counts, member: u32| {
            i64::from(counts.degree[member as usize]) + missing[member as usize]
                - members.len() as i64
        };
        // Each triangle of new edges is seen twice from each corner, so fill is doubled meanwhile.
        for &a in members.iter() {
            counts.fill[a as usize] = 2 * (counts.fill[a as usize] - added);
        }
        for &a in members.iter() {
            if meter.is_out() {
                return;
            }
            let row_a = rows.row(a);
            bits::for_each(clique.iter().zip(row_a).map(|(all, old)| all & !old), |b| {
                if b <= a {
                    return;
                }
                let (mut common, mut apart) = (0, -2);
                let words = clique
                    .iter()
                    .zip(row_a)
                    .zip(rows.row(b))
                    .map(|((&inside, x), y)| {
                        if inside != 0 {
                            apart += i64::from((inside & !(x | y)).count_ones());
                        }
                        x & y & !inside
                    });
                bits::for_each(words, |other| {
                    common += 1;
                    counts.fill[other as usize] -= 1;
                    counts.touch(other);
                });
                for (end, other) in [(a, b), (b, a)] {
                    let gained = outside(counts, end) - common + missing[other as usize];
                    counts.fill[end as usize] += 2 * gained - apart;
                }
                meter.charge(20 + 3 * clique.len() + 3 * common as usize);
            });
        }
        members.iter().for_each(|&a| counts.fill[a as usize] /= 2);
    }
}
