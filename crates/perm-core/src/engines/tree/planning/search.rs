//! Rounds of search, each longer than the last, while a better tree is worth them.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use treedec::{Graph, Objective};

use super::objective::JoinCost;

use super::effort::{Effort, SECONDS_PER_VERTEX};
use super::{anneal, distance, rough_work};
use crate::engines::interface::Budget;
use crate::engines::tree::contraction::Contraction;
use crate::engines::tree::problem::Problem;
use crate::engines::tree::program::{Joins, Program, compile};
use crate::engines::tree::table::MAX_VERTICES;
use crate::engines::tree::too_wide::TooWide;
use crate::exec::{Context, Cost};
use crate::model::Error;

/// The search may take this share of a sweep's own time. Beyond a second it grows as this power of
/// that time, since it gains less and less, and does not share among threads as the sweep does.
const SEARCH_SHARE: f64 = 0.5;
const SEARCH_GROWTH: f64 = 0.5;
/// After so many rounds, the best of so many orders by distance becomes a second line of search. A
/// line ends once it is this many times worse than the other.
const DISTANCE_ROUND: u64 = 2;
const DISTANCE_STARTS: usize = 8;
const RIVAL_WORK: f64 = 2.5;
/// The longest search while the best sweep is sure to be allowed, and while it may yet be refused.
const MAX_SEARCH_SECONDS: f64 = 40.0;
const MAX_DOUBTFUL_SECONDS: f64 = 2.5;
/// Slices are sure to make up for tables that are this many times too large, at a few times the work,
/// if there is this much room.
const SLICED_MEMORY: f64 = 8.0;
const SLICED_TIME: f64 = 4.0;
const ROOM_FOR_SLICES: f64 = (256 << 20) as f64;
/// The share of a round that goes to rotations.
const ROTATION_SHARE: f64 = 0.35;
const TREEDEC_STEP_SECONDS: f64 = 1e-8;

type Best = Result<(Contraction, Program), TooWide>;

/// An order that is improved from round to round, and the rough work of its tree.
#[derive(Default)]
struct Line {
    order: Vec<usize>,
    work: f64,
}

struct Search<'a> {
    problem: &'a Problem,
    effort: &'a Effort<'a>,
    context: &'a Context,
    rng: ChaCha8Rng,
    best: Best,
    best_cost: Cost,
    /// Whether it has taken too long to end in a refusal.
    is_committed: bool,
}

pub(in crate::engines::tree) fn search(
    problem: &Problem,
    effort: &Effort,
    context: &Context,
) -> Result<Best, Error> {
    let edges = problem.entries().map(|entry| {
        problem
            .vertices(entry)
            .map(|vertex| vertex as usize)
            .collect::<smallvec::SmallVec<[_; 4]>>()
    });
    let graph = Graph::from_hyperedges(problem.vertex_count(), edges)
        .map_err(|cause| Error::too_large(cause.to_string()))?;
    if let Some(given) = &context.decomposition {
        let order = given.elimination_order(&graph).map_err(|violation| {
            let both = [violation, violation.counting_from_one()];
            Error::with_indices(&|first| {
                format!(
                    "the decomposition does not fit: {} (counting from {first})",
                    both[first]
                )
            })
        })?;
        if given.width() >= MAX_VERTICES {
            return Ok(Err(TooWide {
                width: given.width(),
            }));
        }
        let tree = Contraction::from_order(problem, &order);
        return Ok(compile(problem, &tree, Joins::Direct).map(|program| (tree, program)));
    }
    let rng = ChaCha8Rng::seed_from_u64(context.seed);
    let best = Err(TooWide {
        width: problem.vertex_count(),
    });
    let mut search = Search {
        problem,
        effort,
        context,
        rng,
        best,
        best_cost: Cost::BEYOND_REACH,
        is_committed: false,
    };
    search.run(&graph)?;
    Ok(search.best)
}

impl Search<'_> {
    fn run(&mut self, graph: &Graph) -> Result<(), Error> {
        let problem = self.problem;
        let others = problem.pattern.shape()[1..].iter().sum::<usize>();
        if others < problem.too_wide() && problem.pattern.len() >= others * others / 4 {
            // One index of the first axis after another: the subset recurrence, for dense input.
            self.consider(&Contraction::from_order(
                problem,
                &Vec::from_iter(0..problem.vertex_count()),
            ));
        }
        let overhead = (problem.vertex_count() + 2) as f64 * SECONDS_PER_VERTEX;
        let cost = JoinCost::new(problem);
        let (mut lines, mut round, mut spent, mut seconds) = (vec![Line::default()], 0, 0.0, 0.0);
        loop {
            let each = seconds / lines.len() as f64;
            for line in &mut lines {
                *line = self.improve(graph, &cost, &line.order, round, each)?;
            }
            (round, spent) = (round + 1, spent + seconds + overhead * lines.len() as f64);
            let left = self.budget() - spent;
            seconds = (3.0 * spent).min(left - overhead);
            if left < (1.5 * overhead).max(spent / 2.0)
                || !self.context.may_search(seconds + overhead)
            {
                return Ok(());
            }
            self.is_committed = spent + seconds > MAX_DOUBTFUL_SECONDS;
            if round == DISTANCE_ROUND {
                lines.extend(self.by_distance(graph));
            }
            // The first line may yet find what the second cannot, but not the other way round.
            let first = lines[0].work;
            lines.retain(|line| line.work <= RIVAL_WORK * first);
            if round > DISTANCE_ROUND + 1
                && lines.last().is_some_and(|it| RIVAL_WORK * it.work < first)
            {
                lines.remove(0);
            }
        }
    }

    /// The best of some orders by distance.
    fn by_distance(&mut self, graph: &Graph) -> Option<Line> {
        let mut line = |_| {
            let inner = self.rng.random_range(0..graph.vertex_count());
            let (order, width) = distance::from_rim(graph, inner);
            let tree = (width < self.problem.too_wide())
                .then(|| Contraction::from_order(self.problem, &order))?;
            Some(Line {
                work: rough_work(self.problem, &tree),
                order,
            })
        };
        (0..DISTANCE_STARTS)
            .filter_map(&mut line)
            .min_by(|a, b| a.work.total_cmp(&b.work))
    }

    /// Improves `order` for so long, or finds a first one, and considers its tree.
    fn improve(
        &mut self,
        graph: &Graph,
        cost: &JoinCost,
        order: &[usize],
        round: u64,
        seconds: f64,
    ) -> Result<Line, Error> {
        let (problem, control) = (self.problem, &self.context.control);
        let is_cancelled = || control.is_cancelled();
        let is_too_wide = round > 0 && self.best.is_err();
        let mut settings = treedec::Options::new()
            .seed(self.context.seed.wrapping_add(round))
            .steps((seconds * (1.0 - ROTATION_SHARE) / TREEDEC_STEP_SECONDS) as u64)
            .cancel_when(&is_cancelled)
            .objective(if is_too_wide {
                Objective::Width
            } else {
                Objective::Custom(cost)
            });
        if round > 0 {
            settings = settings.warm_start(order);
        }
        let solution = treedec::decompose(graph, &settings);
        control.check()?;
        let solution = solution.map_err(|cause| Error::too_large(cause.to_string()))?;
        let (order, mut work) = (solution.order().to_vec(), f64::INFINITY);
        if solution.width() < problem.too_wide() {
            let mut tree = Contraction::from_order(problem, &order);
            if round > 0 {
                tree = anneal(
                    problem,
                    &tree,
                    seconds * ROTATION_SHARE,
                    &mut self.rng,
                    control,
                )?;
                work = rough_work(problem, &tree);
            }
            self.consider(&tree);
        } else if let Err(best) = &mut self.best {
            best.width = best.width.min(solution.width());
        }
        Ok(Line { order, work })
    }

    fn is_allowed(&self, cost: Cost) -> bool {
        let (context, limit) = (self.context, self.context.limits.seconds);
        match context.fits_memory(cost.bytes) {
            true => cost.seconds <= limit && cost.seconds.is_finite(),
            false => {
                cost.seconds * SLICED_TIME <= limit
                    && context.fits_memory(ROOM_FOR_SLICES.max(cost.bytes / SLICED_MEMORY))
            }
        }
    }

    fn budget(&self) -> f64 {
        let most = if self.is_allowed(self.best_cost) {
            MAX_SEARCH_SECONDS
        } else {
            MAX_DOUBTFUL_SECONDS
        };
        let Budget {
            rival_seconds,
            search_share,
            ..
        } = *self.effort.budget;
        let sweep = self.best_cost.seconds.min(rival_seconds);
        (SEARCH_SHARE * sweep.min(sweep.powf(SEARCH_GROWTH)))
            .min(most.min(self.context.limits.seconds / 2.0) * search_share)
    }

    fn consider(&mut self, tree: &Contraction) {
        let Ok(program) = compile(self.problem, tree, Joins::Direct) else {
            return;
        };
        let cost = (self.effort.price)(&program.work);
        let rank = |cost: Cost| (self.is_committed && !self.is_allowed(cost), cost.seconds);
        if rank(cost) < rank(self.best_cost) || self.best.is_err() {
            (self.best, self.best_cost) = (Ok((tree.clone(), program)), cost);
        }
    }
}
