//! Visiting a sweep's steps backwards, within the memory limit.
//!
//! Each step needs its operands again. If they do not all fit, the sweep runs to its middle, visits
//! the second half from there, and then does the first half afresh. Each halving holds one more set
//! of live tables and costs half a sweep (Griewank, "Achieving logarithmic growth of temporal and
//! spatial complexity in reverse automatic differentiation"). If that is still too much, the sweep is
//! cut into slices.

use std::ops::Range;
use std::rc::Rc;

use perm_algebra::Semiring;

use super::contraction::Contraction;
use super::planning::{self, Effort};
use super::program::Program;

use super::problem::Problem;
use super::slicing;
use super::too_wide::TooWide;
use crate::engines::interface::Budget;
use crate::engines::interface::Price;
use crate::exec::{Context, filled};
use crate::kernels::Kernel;
use crate::model::{Error, Pattern};
use crate::numeric::Work;

/// About so many sets of live tables are held at once, when memory is short.
const HELD_SETS: f64 = 8.0;

/// Is told a step's number and its operands.
type Visitor<'a, T> = dyn FnMut(usize, [&[T]; 2]) -> Result<(), Error> + 'a;

#[derive(Debug)]
pub(super) struct Reversal {
    pub(super) problem: Problem,
    whole: Program,
    /// Empty unless memory is short.
    slices: Vec<Contraction>,
    /// A run of steps with up to so many cells keeps them all. So does one within a sweep's own need.
    kept_cells: f64,
    pub(super) work: Work,
}

impl Reversal {
    /// `visits` is the work of the visitor, which is about `sweeps` forward sweeps.
    pub(super) fn new(
        pattern: &Pattern,
        price: &Price,
        (sweeps, visits): (f64, &dyn Fn(&Program) -> Work),
        budget: &Budget,
        context: &Context,
    ) -> Result<Result<Self, TooWide>, Error> {
        let problem = Problem::permanent(pattern.clone());
        let rough = &|work: &Work| {
            price(&Work {
                joined: (1.0 + sweeps) * work.joined,
                cells: HELD_SETS * work.cells,
                ..*work
            })
        };
        let (tree, whole) = match planning::search(
            &problem,
            &Effort {
                price: rough,
                budget,
            },
            context,
        )? {
            Ok(found) => found,
            Err(too_wide) => return Ok(Err(too_wide)),
        };
        let fits = |work: &Work| context.fits_memory(price(work).bytes);
        let (halves, visiting, mut slices) = (Halves::new(&whole), visits(&whole), Vec::new());
        let mut kept_cells = halves.cells[whole.steps.len()];
        let mut work = halves.work(kept_cells, visiting);
        while !fits(&work) && kept_cells > whole.work.cells {
            kept_cells /= 2.0;
            work = halves.work(kept_cells, visiting);
        }
        let measure = &|program: &Program| Halves::new(program).work(0.0, visits(program));
        if !fits(&work)
            && planning::is_worth_slicing(price(&work).seconds, budget, context)
            && let Some(sliced) = slicing::slice(&problem, &tree, measure, &fits, context)?
        {
            ((slices, work), kept_cells) = (sliced, 0.0);
        }
        Ok(Ok(Self {
            problem,
            whole,
            slices,
            kept_cells,
            work,
        }))
    }

    /// The width, and whatever is unusual.
    pub(super) fn describe(&self) -> String {
        let how = match self.slices.len() {
            0 if self.kept_cells < self.whole.total_cells() => ", recomputing tables".to_owned(),
            0 => String::new(),
            count => format!(", in {count} slices"),
        };
        format!("tree sweep of width {}{how}", self.whole.width)
    }

    pub(super) fn slice_count(&self) -> usize {
        self.slices.len().max(1)
    }

    pub(super) fn with_program<T>(&self, slice: usize, work: impl FnOnce(&Program) -> T) -> T {
        let sliced = self
            .slices
            .get(slice)
            .map(|slice| slicing::program(&self.problem, slice));
        work(sliced.as_ref().unwrap_or(&self.whole))
    }

    /// Visits every step of one of its programs, from the last to the first.
    pub(super) fn walk_back<S: Semiring>(
        &self,
        program: &Program,
        kernel: &Kernel<S>,
        values: &[S::Element],
        visit: &mut Visitor<S::Element>,
    ) -> Result<(), Error> {
        let halves = Halves::new(program);
        // Runs of steps that are still to be visited, each with the tables that are live before it.
        let mut pending = vec![(0..program.steps.len(), Vec::<Rc<Vec<S::Element>>>::new())];
        while let Some((steps, mut live)) = pending.pop() {
            let (middle, mut operands) = (halves.middle(&steps, self.kept_cells), Vec::new());
            pending.extend(middle.map(|middle| (steps.start..middle, live.clone())));
            for index in steps.start..middle.unwrap_or(steps.end) {
                let mut used = live.drain(live.len() - program.steps[index].action.operands()..);
                let inputs = [used.next(), used.next()];
                drop(used);
                // No visit needs the last result of a run.
                if index + 1 < steps.end {
                    let mut cells = filled(kernel.ring.zero(), program.steps[index].len)?;
                    program.run_step(kernel, values, index, &mut cells, slices(&inputs))?;
                    live.push(Rc::new(cells));
                }
                operands.extend(middle.is_none().then_some(inputs));
            }
            pending.extend(middle.map(|middle| (middle..steps.end, live)));
            while let Some(inputs) = operands.pop() {
                visit(steps.start + operands.len(), slices(&inputs))?;
            }
        }
        Ok(())
    }
}

fn slices<T>(tables: &[Option<Rc<Vec<T>>>; 2]) -> [&[T]; 2] {
    tables
        .each_ref()
        .map(|table| table.as_ref().map_or(&[][..], |cells| cells))
}

/// Running totals before each step, by which runs of steps are halved and priced.
struct Halves<'a> {
    program: &'a Program,
    cells: Vec<f64>,
    joined: Vec<f64>,
    live: Vec<f64>,
}

impl<'a> Halves<'a> {
    fn new(program: &'a Program) -> Self {
        let (mut cells, mut joined, mut live, mut stack) =
            (vec![0.0], vec![0.0], vec![0.0], vec![0.0]);
        for (index, step) in program.steps.iter().enumerate() {
            stack.truncate(stack.len() - step.action.operands());
            live.push(stack[stack.len() - 1] + step.len as f64);
            stack.push(live[index + 1]);
            cells.push(cells[index] + step.len as f64);
            joined.push(
                joined[index]
                    + step
                        .action
                        .join()
                        .map_or(0.0, |join| program.joins[join].effort()),
            );
        }
        Self {
            program,
            cells,
            joined,
            live,
        }
    }

    /// `None` if these steps keep all their tables.
    fn middle(&self, steps: &Range<usize>, kept_cells: f64) -> Option<usize> {
        let (first, last) = (self.cells[steps.start], self.cells[steps.end]);
        let is_kept = steps.len() < 2 || last - first <= kept_cells.max(self.program.work.cells);
        let middle = || self.cells.partition_point(|&it| it < first.midpoint(last));
        (!is_kept).then(|| middle().clamp(steps.start + 1, steps.end - 1))
    }

    /// The work of a walk, with that of its visits.
    fn work(&self, kept_cells: f64, visits: Work) -> Work {
        let (sweep, mut pending) = (self.program.work, vec![(0..self.program.steps.len(), 0.0)]);
        let (mut joined, mut cells, mut count) = (0.0, 0.0_f64, 0);
        while let Some((steps, held)) = pending.pop() {
            let middle = self.middle(&steps, kept_cells);
            let end = middle.unwrap_or(steps.end);
            (joined, count) = (
                joined + self.joined[end] - self.joined[steps.start],
                count + end - steps.start,
            );
            cells = cells.max(
                held + middle.map_or(self.cells[end] - self.cells[steps.start], |_| sweep.cells),
            );
            pending.extend(middle.into_iter().flat_map(|it| {
                [
                    (steps.start..it, held),
                    (it..steps.end, held + self.live[it]),
                ]
            }));
        }
        let sweeps = count as f64 / self.program.steps.len() as f64;
        Work {
            products: visits.products,
            joined: joined + visits.joined,
            overhead_seconds: 2.0 * sweeps * sweep.overhead_seconds + visits.overhead_seconds,
            cells: cells + visits.cells,
            overhead_bytes: sweep.overhead_bytes + visits.overhead_bytes,
            depth: sweep.depth + visits.depth,
        }
    }
}
