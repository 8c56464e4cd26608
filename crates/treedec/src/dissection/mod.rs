//! Nested dissection.
//!
//! A cell is a connected set of vertices. It is split by a small separator, which is eliminated
//! after the cells that it leaves (George, "Nested dissection of a regular finite element mesh").
//! A cell's boundary stays in its bags, so each split also tries to halve the boundary. A greedy
//! pass then orders the vertices within the small cells and within each separator. The splits take
//! about O(m log n) time.

mod level;
mod separator;

use crate::NONE;
use crate::greedy::{Greedy, Rule};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;
use level::Level;
use separator::{SEPARATOR, Split, Style};

/// The choices of one dissection.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dissection {
    /// Cells up to this size are left to the greedy pass.
    leaf: usize,
    style: Style,
    /// The mass of a cell's boundary, relative to that of the cell.
    boundary_mass: f64,
    /// Separators tried for the first split. Smaller cells get fewer.
    tries: usize,
    rule: Rule,
}

impl Dissection {
    pub(crate) fn standard(count: usize) -> Self {
        Self {
            leaf: (count / 64).max(16),
            style: Style {
                balance: 0.3,
                coarsest: 60,
            },
            boundary_mass: 1.0,
            tries: 4,
            rule: Rule::Fill,
        }
    }

    pub(crate) fn varied(count: usize, random: &mut Random) -> Self {
        Self {
            leaf: (count / random.pick(&[3, 6, 16, 48])).max(8),
            style: Style {
                balance: random.pick(&[0.0, 0.3, 3.0]),
                coarsest: random.pick(&[40, 100, 500]),
            },
            boundary_mass: random.pick(&[0.0, 1.0, 4.0]),
            tries: random.pick(&[1, 4]),
            rule: random.pick(&[Rule::Degree, Rule::FillPerDegree]),
        }
    }

    /// The elimination order, which is only a prefix if the meter runs out.
    pub(crate) fn order(
        &self,
        problem: &Problem<'_>,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Vec<u32> {
        let vertices: Vec<u32> = problem.graph.vertices().collect();
        let count = vertices.len();
        let mut cells = Cells {
            problem,
            stages: vec![0; count],
            index: vec![NONE; count],
            pending: Vec::new(),
        };
        cells.queue_components(&vertices, u8::MAX, self.leaf, meter);
        while !meter.is_out()
            && let Some(Cell {
                vertices: cell,
                stage,
                peeled,
            }) = cells.pending.pop()
        {
            // Cutting off the boundary alone looks balanced, and must not happen over and over.
            let level = cells.level(&cell, if peeled { 0.0 } else { self.boundary_mass }, meter);
            let tries = (self.tries * 2 * cell.len())
                .div_ceil(vertices.len())
                .min(self.tries);
            let splits = (0..tries).map(|_| Split::find(&level, self.style, random, meter));
            let best = splits.min_by(|a, b| a.badness().total_cmp(&b.badness()));
            if let Some(split) = best.filter(|split| split.badness().is_finite() && stage > 1) {
                let chosen = cell
                    .iter()
                    .zip(split.parts)
                    .filter(|&(_, part)| part == SEPARATOR);
                chosen.for_each(|(&vertex, _)| cells.stages[vertex as usize] = stage);
                cells.queue_components(&cell, stage - 1, self.leaf, meter);
            }
        }
        if meter.is_out() {
            return Vec::new();
        }
        Greedy {
            stages: &cells.stages,
            ..Greedy::new(self.rule, random.next())
        }
        .order(&problem.graph, meter)
    }
}

struct Cells<'a> {
    problem: &'a Problem<'a>,
    /// 0 until a vertex is put in a separator. Earlier separators have higher stages.
    stages: Vec<u8>,
    /// Scratch space, full of [`NONE`] between uses.
    index: Vec<u32>,
    pending: Vec<Cell>,
}

struct Cell {
    vertices: Vec<u32>,
    /// The stage that its separator gets.
    stage: u8,
    /// Whether it is most of the cell that it came from.
    peeled: bool,
}

impl Cells<'_> {
    /// Queues the components, larger than `leaf`, of those `vertices` that are in no separator.
    fn queue_components(
        &mut self,
        vertices: &[u32],
        stage: u8,
        leaf: usize,
        meter: &mut Meter<'_>,
    ) {
        for &start in vertices {
            let mut cell = Vec::new();
            let mut reached = &[start][..];
            for next in 0.. {
                meter.charge(5 + 4 * reached.len());
                for &vertex in reached {
                    if self.stages[vertex as usize] == 0 && self.index[vertex as usize] == NONE {
                        self.index[vertex as usize] = 0;
                        cell.push(vertex);
                    }
                }
                let Some(&vertex) = cell.get(next) else { break };
                reached = self.problem.graph.adjacent(vertex);
            }
            if cell.len() > leaf {
                let peeled = 5 * cell.len() > 4 * vertices.len();
                self.pending.push(Cell {
                    vertices: cell,
                    stage,
                    peeled,
                });
            }
        }
        vertices
            .iter()
            .for_each(|&vertex| self.index[vertex as usize] = NONE);
    }

    /// The graph of a cell followed by its boundary, without the edges within the boundary.
    fn level(&mut self, cell: &[u32], boundary_mass: f64, meter: &mut Meter<'_>) -> Level {
        const UNIT: f64 = 16.0;
        let cost = |vertex: u32| ((self.problem.weight(vertex) * UNIT) as i64).max(1);
        let mut level = Level::default();
        let mut boundary: Vec<(u32, Vec<(u32, u32)>)> = Vec::new();
        (0..)
            .zip(cell)
            .for_each(|(position, &vertex)| self.index[vertex as usize] = position);
        for (position, &vertex) in (0..).zip(cell) {
            for &other in self.problem.graph.adjacent(vertex) {
                let target = &mut self.index[other as usize];
                if *target == NONE {
                    *target = (cell.len() + boundary.len()) as u32;
                    boundary.push((other, Vec::new()));
                }
                level.arcs.push((*target, 1));
                if let Some(outside) = (*target as usize).checked_sub(cell.len()) {
                    boundary[outside].1.push((position, 1));
                }
            }
            level.close_vertex(cost(vertex), UNIT as i64);
        }
        let mass = (boundary_mass * UNIT * cell.len() as f64 / boundary.len().max(1) as f64) as i64;
        for (vertex, arcs) in boundary {
            level.arcs.extend(arcs);
            level.close_vertex(cost(vertex), mass);
            self.index[vertex as usize] = NONE;
        }
        cell.iter()
            .for_each(|&vertex| self.index[vertex as usize] = NONE);
        meter.charge(20 * level.len() + 5 * level.arcs.len());
        level
    }
}
