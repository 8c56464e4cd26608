//! A state as one number, and the moves that a turn makes from it.
//!
//! The first few symbols are inner ones: a key holds only the total of their legs, and its flow has
//! a cell for each way to share that total out. Then come the counts of the other symbols, and a bit
//! for each later vertex that an edge may have covered.

use super::legs::Legs;
use crate::kernels::lattice::{Lattice, Size};
use crate::numeric::rings::Triple;

pub(super) type Key = u128;

/// The cells of a flow are numbered in 16 bits.
const MOST_CELLS: f64 = (1 << 15) as f64;
const MOST_TABULATED_CELLS: f64 = 2e6;

/// The places of a turn's weights: the vertex's own 1, its weight alone, the ring's 1, and the
/// vector that opens. Its edges follow, and then the vector that closes, times 1, 2, 3, ….
pub(super) const COVERED: usize = 0;
pub(super) const ALONE: usize = 1;
pub(super) const SKIPPED: usize = 2;
pub(super) const OPENS: usize = 3;

/// What an arc does to the inner legs. Each total has a table for each of these, and then the
/// tables that take opening and closing back.
pub(super) const KEEP: usize = 0;
const OPEN: usize = 1;
const CLOSE: usize = 2;
pub(super) const TABLES: usize = 5;

/// The products of one arc, and the length of the flow that they add to.
#[derive(Debug)]
pub(super) struct Table {
    pub(super) triples: Vec<Triple>,
    pub(super) cells: usize,
}

/// The table of the same arc, from its head to its tail.
pub(super) fn backwards(table: usize) -> usize {
    table + 2 * usize::from(table % TABLES != KEEP)
}

pub(super) struct Keys<'a> {
    legs: &'a Legs,
    rank: usize,
    inner: usize,
    /// Where the count of each symbol starts, and then where the bits of vertices do.
    shifts: Vec<u32>,
    /// For each symbol, and for each set of symbols: the most legs that can ever be open.
    bounds: Vec<usize>,
    depths: [usize; 2],
    /// Likewise, the later vertices that can close one. `None` if legs may stay open.
    closers: Option<(Vec<usize>, [usize; 2])>,
    bits: Vec<Key>,
    used_bits: Key,
}

/// What one vertex can do.
pub(super) struct Turn {
    own_bit: Key,
    may_stay_alone: bool,
    /// The other end of each edge.
    neighbours: Vec<Key>,
    /// The symbols that it can open, and those that it can close.
    symbols: [Vec<usize>; 2],
}

impl<'a> Keys<'a> {
    /// `None` if the counts do not fit a key.
    pub(super) fn new(legs: &'a Legs, has_inner: bool, may_stay_open: bool) -> Option<Self> {
        let (rank, sets) = (legs.rank(), 1 + usize::from(!legs.is_graph));
        let (mut counts, mut totals) = ([(); 2].map(|()| vec![0; sets * rank]), [[0; 2]; 2]);
        for vertex in 0..legs.vertices.len() {
            for (way, symbols) in symbols(legs, vertex).iter().enumerate() {
                symbols.iter().for_each(|&symbol| counts[way][symbol] += 1);
                totals[way][legs.sets(vertex)[way]] += usize::from(!symbols.is_empty());
            }
        }
        let (mut depths, mut opened, mut later) = ([0; 2], [0; 2], totals[1]);
        for &vertex in &legs.order {
            let ([opens, closes], [opening, closing]) = (symbols(legs, vertex), legs.sets(vertex));
            opened[opening] += usize::from(!opens.is_empty());
            later[closing] -= usize::from(!closes.is_empty());
            depths = [0, 1].map(|set| depths[set].max(opened[set].min(later[set])));
        }
        let depths = if may_stay_open { opened } else { depths };
        let bound = |symbol: usize| match legs.has_probe && symbol % rank == rank - 1 {
            true => 1,
            false if may_stay_open => counts[0][symbol],
            false => (counts[0][symbol].min(counts[1][symbol])).min(depths[symbol / rank]),
        };
        let bounds = Vec::from_iter((0..sets * rank).map(bound));
        let fits = |&inner: &usize| {
            let size = Size::new(&bounds[..inner], depths[0]);
            size.widest <= MOST_CELLS && size.states <= MOST_TABULATED_CELLS
        };
        let has_inner = has_inner && (rank * depths[0]) as f64 <= MOST_CELLS;
        let inner = (1..=rank).take_while(|it| has_inner && fits(it)).count();
        // A count may pass its bound by one before the state is dropped.
        let width = |bound: usize| (bound + 1).ilog2() + 1;
        let mut shifts = vec![if inner > 0 { width(depths[0]) } else { 0 }; inner + 1];
        for &bound in &bounds[inner..] {
            shifts.push(shifts[shifts.len() - 1] + width(bound));
        }
        let [_, closers] = counts;
        Some(Self {
            used_bits: Key::checked_shl(1, shifts[shifts.len() - 1])? - 1,
            closers: (!may_stay_open).then_some((closers, totals[1])),
            bits: vec![0; legs.vertices.len()],
            legs,
            rank,
            inner,
            shifts,
            bounds,
            depths,
        })
    }

    /// The most legs of one symbol that can be open.
    pub(super) fn most_legs(&self) -> usize {
        self.bounds.iter().copied().fold(0, usize::max)
    }

    /// [`TABLES`] for each total of the inner legs.
    pub(super) fn tables(&self, has_backwards: bool) -> Vec<Table> {
        let bounds = &self.bounds[..self.inner];
        let depth = self.depths[0].min(bounds.iter().sum());
        let (lattice, mut tables, mut before) = (Lattice::new(bounds, depth), Vec::new(), 0);
        let triple = |left: usize, right: usize, out: usize| {
            let [left, right, out] =
                [left, right, out].map(|it| u16::try_from(it).expect("it is below MOST_CELLS"));
            Triple { left, right, out }
        };
        for total in 0..=depth {
            let (mut opening, mut closing) = (Vec::new(), Vec::new());
            let cells =
                lattice.list_layer(self.inner, total, &mut |[fewer, more], symbol, count| {
                    opening.push(triple(fewer, symbol, more));
                    closing.push(triple(more, (count - 1) * self.rank + symbol, fewer));
                });
            // Neighbouring products then add into different cells, and need not wait for each other.
            opening.sort_by_key(|it| it.right);
            closing.sort_by_key(|it| usize::from(it.right) % self.rank);
            let back = |triples: &[Triple]| {
                let turned = |it: &Triple| Triple {
                    left: it.out,
                    out: it.left,
                    ..*it
                };
                Vec::from_iter(triples.iter().take_while(|_| has_backwards).map(turned))
            };
            let (unopening, unclosing) = (back(&opening), back(&closing));
            let keeping = Vec::from_iter((0..cells).map(|at| triple(at, 0, at)));
            let all = [
                (keeping, cells),
                (opening, cells),
                (closing, before),
                (unopening, before),
                (unclosing, cells),
            ];
            tables.extend(all.map(|(triples, cells)| Table { triples, cells }));
            before = cells;
        }
        tables
    }

    /// The next turn, of a vertex with edges to these later ones. `None` if a key has no room for them.
    pub(super) fn turn(&mut self, vertex: usize, neighbours: &[usize]) -> Option<Turn> {
        for &other in neighbours {
            if self.bits[other] == 0 {
                self.bits[other] = Key::checked_shl(1, self.used_bits.trailing_ones())?;
                self.used_bits |= self.bits[other];
            }
        }
        self.used_bits &= !self.bits[vertex];
        let symbols = symbols(self.legs, vertex);
        if let Some((each, totals)) = &mut self.closers {
            symbols[1].iter().for_each(|&symbol| each[symbol] -= 1);
            totals[self.legs.sets(vertex)[1]] -= usize::from(!symbols[1].is_empty());
        }
        Some(Turn {
            own_bit: self.bits[vertex],
            may_stay_alone: !self.legs.vertices[vertex].alone.is_zero(),
            neighbours: neighbours.iter().map(|&other| self.bits[other]).collect(),
            symbols,
        })
    }

    /// The total of the inner legs.
    pub(super) fn total(&self, key: Key) -> usize {
        key as usize & ((1 << self.shifts[0]) - 1)
    }

    fn count(&self, key: Key, symbol: usize) -> usize {
        let (start, end) = (self.shifts[symbol], self.shifts[symbol + 1]);
        (key >> start) as usize & ((1 << (end - start)) - 1)
    }

    /// Whether the later vertices might close all its legs.
    pub(super) fn is_viable(&self, key: Key) -> bool {
        let (each, sets) = match &self.closers {
            Some((each, sets)) => (each, sets),
            None => (&self.bounds, &self.depths),
        };
        let most = |symbol: usize| each[symbol].min(self.bounds[symbol]);
        let mut totals = [self.total(key), 0];
        if totals[0] > (0..self.inner).map(most).sum() {
            return false;
        }
        for symbol in self.inner..self.bounds.len() {
            let count = self.count(key, symbol);
            totals[usize::from(symbol >= self.rank)] += count;
            if count > most(symbol) {
                return false;
            }
        }
        (0..2).all(|set| totals[set] <= sets[set].min(self.depths[set]))
    }

    /// Lists the key, the weight and the table of each move.
    pub(super) fn moves(&self, turn: &Turn, key: Key, mut list: impl FnMut(Key, usize, usize)) {
        let (total, rank) = (self.total(key), self.rank);
        let (keep, edges) = (TABLES * total + KEEP, OPENS + rank);
        if turn.is_covered(key) {
            return list(key ^ turn.own_bit, COVERED, keep);
        }
        if turn.may_stay_alone {
            list(key, ALONE, keep);
        }
        for (edge, bit) in turn
            .neighbours
            .iter()
            .enumerate()
            .filter(|it| key & it.1 == 0)
        {
            list(key | bit, edges + edge, keep);
        }
        let closes = edges + turn.neighbours.len();
        let [(inner_opens, opens), (inner_closes, closing)] =
            turn.symbols.each_ref().map(|symbols| {
                symbols.split_at(symbols.partition_point(|&symbol| symbol < self.inner))
            });
        if !inner_opens.is_empty() {
            list(key + 1, OPENS, TABLES * (total + 1) + OPEN);
        }
        if !inner_closes.is_empty() && total > 0 {
            list(key - 1, closes, TABLES * total + CLOSE);
        }
        for &symbol in opens {
            list(
                key + (1 << self.shifts[symbol]),
                OPENS + symbol % rank,
                keep,
            );
        }
        for &symbol in closing {
            if let Some(others) = self.count(key, symbol).checked_sub(1) {
                list(
                    key - (1 << self.shifts[symbol]),
                    closes + others * rank + symbol % rank,
                    keep,
                );
            }
        }
    }
}

impl Turn {
    pub(super) fn is_covered(&self, key: Key) -> bool {
        key & self.own_bit != 0
    }
}

/// The symbols that a vertex can open, and those that it can close.
fn symbols(legs: &Legs, vertex: usize) -> [Vec<usize>; 2] {
    let (vectors, sets) = (&legs.vertices[vertex], legs.sets(vertex));
    [0, 1].map(|way| {
        let vector = [&vectors.opens, &vectors.closes][way];
        let nonzeros = (0..vector.len()).filter(|&at| !vector[at].is_zero());
        nonzeros.map(|at| sets[way] * vector.len() + at).collect()
    })
}
