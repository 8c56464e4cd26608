//! The states that the turns can reach, and the arcs between them.
//!
//! For minors there are three copies of the states: those in which 0, 1 or 2 vertices have skipped
//! their turns.

use std::ops::Range;

use super::keys::{KEEP, Key, Keys, SKIPPED, TABLES, Table, backwards};
use super::legs::Legs;
use crate::engines::interface::{figure, least_seconds};
use crate::exec::Context;
use crate::model::Error;
use crate::numeric::Work;

/// To find and sort an arc. A refusal has to wait for so many.
const SECONDS_PER_LISTED_ARC: f64 = 6e-8;
const MOST_ARCS: f64 = 2e7;
/// The share of the time to beat that may be lost on a trellis which then proves too large.
const LISTING_SHARE: f64 = 0.02;
/// In the list, and while it is sorted.
const BYTES_PER_LISTED_ARC: f64 = 32.0;
const SECONDS_PER_STATE: f64 = 2e-8;
const SECONDS_PER_ARC: f64 = 8e-9;
const SECONDS_PER_SECTION: f64 = 3e-7;
const PRODUCTS_PER_TASK: usize = 1 << 15;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Goal {
    Sum,
    /// The sum after each second turn.
    Leading,
    /// So many rook numbers of a board whose columns all open a leg, which may stay open.
    Rooks(usize),
    /// The sums without each of these pairs of vertices. A pair may be one vertex twice.
    Minors(Vec<[usize; 2]>),
    /// A cell for each state, to walk back along.
    Draws,
}

/// Its ends are the first cells of two flows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) weight: u32,
    pub(super) table: u32,
}

/// The arcs into a layer, in the order of their heads.
#[derive(Debug, Default)]
pub(super) struct Section {
    pub(super) arcs: Vec<Arc>,
    pub(super) cells: usize,
    pub(super) tasks: Vec<Piece>,
}

/// Some whole states of a section.
#[derive(Debug)]
pub(super) struct Piece {
    pub(super) arcs: Range<usize>,
    pub(super) cells: Range<usize>,
    pub(super) products: usize,
}

#[derive(Debug)]
pub(super) struct Step {
    pub(super) vertex: usize,
    /// The other end of each edge, and the terms of its weight among the values.
    pub(super) edges: Vec<(usize, Range<usize>)>,
    /// Within each copy. Those of the last are turned round.
    pub(super) within: [Section; 3],
    /// From each copy to the next.
    pub(super) skips: [Section; 2],
}

#[derive(Debug)]
pub(crate) struct Trellis {
    pub(super) goal: Goal,
    pub(super) rank: usize,
    pub(super) most_legs: usize,
    pub(super) steps: Vec<Step>,
    pub(super) tables: Vec<Table>,
    /// The turn of each vertex, and the vertex that each value belongs to.
    pub(super) turns: Vec<usize>,
    pub(super) owners: Vec<usize>,
    /// For each output but a minor: after how many turns it is known, and its cell then.
    pub(super) outputs: Vec<(usize, Option<usize>)>,
    /// Whether each copy ends with a state without legs, which is then its first.
    pub(super) is_finished: [bool; 3],
    pub(super) work: Work,
    states: f64,
}

/// Each state's key and first cell, in order.
type Layer = Vec<(Key, u32)>;

impl Trellis {
    /// `None` if it is too large, or has no hope against so many `seconds`.
    pub(crate) fn new(
        legs: &Legs,
        goal: Goal,
        seconds: f64,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let has_minors = matches!(goal, Goal::Minors(_));
        let Some(mut keys) = Keys::new(legs, goal != Goal::Draws, matches!(goal, Goal::Rooks(_)))
        else {
            return Ok(None);
        };
        let (count, stride) = (legs.vertices.len(), 2 + 2 * legs.rank());
        let mut owners = Vec::from_iter((0..count * stride).map(|value| value / stride));
        let mut edges = vec![Vec::new(); count];
        for edge in &legs.edges {
            let ([first, other], start) = (edge.ends, owners.len());
            owners.resize(start + edge.terms.len(), first);
            edges[first].push((other, start..owners.len()));
        }
        let mut trellis = Self {
            goal,
            rank: legs.rank(),
            most_legs: keys.most_legs(),
            steps: Vec::new(),
            tables: keys.tables(has_minors),
            turns: legs.turns(),
            owners,
            outputs: Vec::new(),
            is_finished: [false; 3],
            work: Work::default(),
            states: 0.0,
        };
        let (mut layers, mut listed): ([Layer; 3], f64) = ([vec![(0, 0)], vec![], vec![]], 0.0);
        let most = MOST_ARCS.min(LISTING_SHARE * seconds / SECONDS_PER_LISTED_ARC);
        for &vertex in &legs.order {
            let edges = std::mem::take(&mut edges[vertex]);
            let Some(turn) = keys.turn(vertex, &Vec::from_iter(edges.iter().map(|it| it.0))) else {
                return Ok(None);
            };
            let mut step = Step {
                vertex,
                edges,
                within: Default::default(),
                skips: Default::default(),
            };
            for copy in (0..if has_minors { 3 } else { 1 }).rev() {
                let mut found = Vec::new();
                let mut list = |from, key, weight: usize, table: usize| {
                    let (to, weight, table) = (0, weight as u32, table as u32);
                    found.extend(keys.is_viable(key).then_some((
                        key,
                        Arc {
                            from,
                            to,
                            weight,
                            table,
                        },
                    )));
                    found.len() as f64
                };
                for states in layers[copy].chunks(1 << 12) {
                    let mut so_far = listed;
                    for &(key, from) in states {
                        keys.moves(&turn, key, |key, weight, table| {
                            so_far = listed + list(from, key, weight, table)
                        });
                    }
                    context.control.check()?;
                    if so_far > most || !context.fits_memory(so_far * BYTES_PER_LISTED_ARC) {
                        return Ok(None);
                    }
                }
                let skipping = layers[..copy].last().into_iter().flatten();
                for &(key, from) in skipping.filter(|it| !turn.is_covered(it.0)) {
                    list(from, key, SKIPPED, TABLES * keys.total(key) + KEEP);
                }
                listed += found.len() as f64;
                let Some(layer) = trellis.connect(found, copy, &mut step) else {
                    return Ok(None);
                };
                layers[copy] = layer;
            }
            trellis.push(step);
            if trellis.goal == Goal::Leading && trellis.steps.len().is_multiple_of(2) {
                trellis
                    .outputs
                    .push((trellis.steps.len(), cell_of(&layers[0], 0)));
            }
            if least_seconds(&trellis.work) > seconds {
                return Ok(None);
            }
        }
        trellis.finish(&layers, count - legs.rows);
        Ok(Some(trellis))
    }

    /// Numbers the cells of the states that these arcs enter, and gives the arcs to the step.
    fn connect(
        &mut self,
        mut found: Vec<(Key, Arc)>,
        copy: usize,
        step: &mut Step,
    ) -> Option<Layer> {
        // The arcs of each kind of move are nearly in order, which a merge sort makes use of.
        found.sort_by_key(|it| it.0);
        let (mut layer, mut cells, mut lists) = (Layer::new(), 0_u32, [Vec::new(), Vec::new()]);
        for arcs in found.chunk_by(|a, b| a.0 == b.0) {
            layer.push((arcs[0].0, cells));
            for &(_, arc) in arcs {
                lists[usize::from(arc.weight as usize == SKIPPED)].push(Arc { to: cells, ..arc });
            }
            cells = cells.checked_add(self.tables[arcs[0].1.table as usize].cells as u32)?;
        }
        let [within, skips] = lists;
        step.within[copy] = Section::new(within, cells as usize, &self.tables);
        if copy > 0 {
            step.skips[copy - 1] = Section::new(skips, cells as usize, &self.tables);
        }
        self.states += f64::from(cells);
        Some(layer)
    }

    fn push(&mut self, step: Step) {
        // The middle copy is swept again for each earlier vertex.
        let again = self.steps.len() as f64;
        let sections = step
            .within
            .iter()
            .chain(&step.skips)
            .zip([1.0, again, 1.0, 1.0, again]);
        let work = &mut self.work;
        for (section, times) in sections.filter(|it| it.0.cells > 0) {
            let arcs = section.arcs.len() as f64;
            let states = section.arcs.chunk_by(|a, b| a.to == b.to).count() as f64;
            work.joined += times
                * section
                    .tasks
                    .iter()
                    .map(|it| it.products as f64)
                    .sum::<f64>();
            work.overhead_seconds +=
                times * (SECONDS_PER_SECTION + states * SECONDS_PER_STATE + arcs * SECONDS_PER_ARC);
            work.overhead_bytes += arcs * size_of::<Arc>() as f64;
        }
        work.products += (self.rank * self.most_legs) as f64 + again * step.skips[1].cells as f64;
        work.depth +=
            (2 * self.rank + step.edges.iter().map(|it| 1 + it.1.len()).sum::<usize>() + 6) as f64;
        self.steps.push(step);
    }

    fn finish(&mut self, layers: &[Layer; 3], columns: usize) {
        let (count, table_cells) = (
            self.steps.len(),
            self.tables.iter().map(|it| it.triples.len()),
        );
        self.work.overhead_bytes += 6.0 * table_cells.sum::<usize>() as f64;
        self.is_finished = layers.each_ref().map(|layer| cell_of(layer, 0).is_some());
        let cells = |copy: usize| {
            self.steps
                .iter()
                .map(move |step| step.within[copy].cells as f64)
        };
        let (widest, weights) = (
            cells(0).chain(cells(1)).fold(1.0, f64::max),
            self.rank * self.most_legs,
        );
        self.work.cells = 2.0 * widest + weights as f64;
        match self.goal {
            Goal::Sum | Goal::Draws => self.outputs.push((count, cell_of(&layers[0], 0))),
            Goal::Leading => {}
            Goal::Rooks(sizes) => {
                let output = |rooks| (count, cell_of(&layers[0], (columns - rooks) as Key));
                self.outputs.extend((0..sizes).map(output));
            }
            Goal::Minors(_) => {
                self.work.cells +=
                    2.0 * widest + cells(2).sum::<f64>() + (count * (count + weights)) as f64;
                self.work.depth += cells(2).fold(0.0, f64::max);
                self.turn_last_copy();
            }
        }
    }

    fn turn_last_copy(&mut self) {
        let mut before = 0;
        for step in &mut self.steps {
            let Section {
                mut arcs, cells, ..
            } = std::mem::take(&mut step.within[2]);
            for arc in &mut arcs {
                (arc.from, arc.to, arc.table) =
                    (arc.to, arc.from, backwards(arc.table as usize) as u32);
            }
            arcs.sort_by_key(|arc| arc.to);
            step.within[2] =
                Section::new(arcs, std::mem::replace(&mut before, cells), &self.tables);
        }
    }

    pub(crate) fn describe(&self) -> String {
        format!("a sweep over {} states", figure(self.states))
    }
}

fn cell_of(layer: &Layer, key: Key) -> Option<usize> {
    let at = layer.binary_search_by_key(&key, |state| state.0).ok()?;
    Some(layer[at].1 as usize)
}

impl Section {
    /// The cut into tasks does not depend on the threads.
    fn new(mut arcs: Vec<Arc>, cells: usize, tables: &[Table]) -> Self {
        arcs.shrink_to_fit();
        let mut tasks = Vec::<Piece>::new();
        for state in arcs.chunk_by(|a, b| a.to == b.to) {
            if tasks
                .last()
                .is_none_or(|last| last.products >= PRODUCTS_PER_TASK)
            {
                let [arc, cell] = tasks
                    .last()
                    .map_or([0; 2], |last| [last.arcs.end, last.cells.end]);
                tasks.push(Piece {
                    arcs: arc..arc,
                    cells: cell..cell,
                    products: 0,
                });
            }
            let (last, table) = (tasks.len() - 1, |arc: &Arc| &tables[arc.table as usize]);
            let (task, length) = (&mut tasks[last], table(&state[0]).cells);
            (task.arcs.end, task.cells.end) =
                (task.arcs.end + state.len(), state[0].to as usize + length);
            // Clearing and finishing a cell takes about as long as two products.
            task.products += 2 * length
                + state
                    .iter()
                    .map(|arc| table(arc).triples.len())
                    .sum::<usize>();
        }
        Self { arcs, cells, tasks }
    }
}
