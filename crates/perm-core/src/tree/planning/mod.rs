//! The search for a cheap tree of joins.
//!
//! `treedec` looks for elimination orders under a model of the joins' work, rotations improve the
//! trees that they give, and each tree is then priced exactly. Rounds grow until the search has
//! taken a fixed share of the time that the best sweep would. All of it is counted in steps, so a
//! plan does not depend on the machine.

mod model;
mod objective;
mod rotations;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use treedec::{Graph, Objective};

use self::objective::JoinCost;
use super::Problem;
use super::contraction::Contraction;
use super::program::{Joins, Program, compile};
use super::table::MAX_VERTICES;
use crate::input::Pattern;
use crate::job::Cost;
use crate::numeric::Work;
use crate::{Error, Options};

/// The search may take this share of the sweep's own time.
const SEARCH_SHARE: f64 = 0.5;
/// The longest search, for a sweep of up to so many times the time limit on one core. The further
/// beyond the limit, the sooner its refusal should come.
const MAX_SEARCH_SECONDS: [(f64, f64); 3] = [(2.0, 40.0), (200.0, 5.0), (f64::INFINITY, 2.0)];
/// The share of a round that goes to rotations.
const ROTATION_SHARE: f64 = 0.35;
const TREEDEC_STEP_SECONDS: f64 = 1e-8;
/// The time to build, improve and price a tree, for each of its vertices.
const SECONDS_PER_VERTEX: f64 = 8e-6;

/// What a better tree is worth.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// The cost of a sweep, for the numbers at hand.
    pub(crate) price: &'a dyn Fn(&Work) -> Cost,
    /// The time of the best other engine.
    pub(crate) rival_seconds: f64,
    /// The share of the usual limits on the search that this one may use, when there are several.
    pub(crate) share: f64,
}

impl<'a> Effort<'a> {
    pub(crate) fn alone(price: &'a dyn Fn(&Work) -> Cost) -> Self {
        Self {
            price,
            rival_seconds: f64::INFINITY,
            share: 1.0,
        }
    }

    /// Whether no sweep of this pattern could beat `rival_seconds`, even with a free search.
    pub(crate) fn is_futile(rival_seconds: f64, pattern: &Pattern) -> bool {
        let vertices: usize = pattern.shape().iter().sum();
        if rival_seconds < 4.0 * SECONDS_PER_VERTEX * vertices as f64 {
            return true;
        }
        // With d entries in every line of a matrix, about 2^d cells have d / 2 products each.
        let least_degree = |axis: usize| {
            let mut degrees = vec![0; pattern.shape()[axis]];
            pattern
                .positions()
                .for_each(|position| degrees[position[axis] as usize] += 1);
            degrees.into_iter().min().unwrap_or(0)
        };
        let degree = f64::from(least_degree(0).min(least_degree(1)));
        pattern.order() == 2 && degree.exp2() * degree * 0.5e-9 >= rival_seconds
    }
}

/// No decomposition was found whose tables could ever be stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooWide {
    pub(crate) width: usize,
}

impl TooWide {
    /// A rough figure for a refusal: one table of this width, swept a few times.
    pub(crate) fn cost(&self) -> Cost {
        let cells = (self.width as f64).min(900.0).exp2() / (self.width as f64).sqrt();
        Cost {
            seconds: cells * 1e-7,
            bytes: cells * 8.0,
        }
    }

    pub(crate) fn refusal(&self) -> Error {
        Error::too_large(format!(
            "the best decomposition found has width {}, and no memory holds such tables",
            self.width
        ))
    }
}

/// Beyond this one-core time, a sweep is refused on any ordinary machine.
pub(super) fn hopeless_seconds(options: &Options) -> f64 {
    options.time_limit.as_secs_f64() * 256.0
}

type Found = Result<(Contraction, Program), TooWide>;

struct Search<'a> {
    problem: &'a Problem,
    effort: &'a Effort<'a>,
    options: &'a Options,
    rng: ChaCha8Rng,
    best: Found,
    best_seconds: f64,
}

pub(super) fn search(
    problem: &Problem,
    effort: &Effort,
    options: &Options,
) -> Result<Found, Error> {
    let edges = problem.entries().map(|entry| {
        problem
            .vertices(entry)
            .map(|vertex| vertex as usize)
            .collect::<smallvec::SmallVec<[_; 4]>>()
    });
    let graph = Graph::from_hyperedges(problem.vertex_count(), edges)
        .map_err(|cause| Error::too_large(cause.to_string()))?;
    if let Some(given) = &options.decomposition {
        let order = given.elimination_order(&graph).map_err(|violation| {
            Error::invalid(format!(
                "the decomposition does not fit: {} (counting from 1)",
                violation.counting_from_one()
            ))
        })?;
        if given.width() >= MAX_VERTICES {
            return Ok(Err(TooWide {
                width: given.width(),
            }));
        }
        let tree = Contraction::from_order(problem, &order);
        return Ok(compile(problem, &tree, Joins::Direct).map(|program| (tree, program)));
    }
    let rng = ChaCha8Rng::seed_from_u64(options.seed);
    let best = Err(TooWide {
        width: problem.vertex_count(),
    });
    let mut search = Search {
        problem,
        effort,
        options,
        rng,
        best,
        best_seconds: f64::INFINITY,
    };
    search.run(&graph)?;
    Ok(search.best)
}

impl Search<'_> {
    fn run(&mut self, graph: &Graph) -> Result<(), Error> {
        let problem = self.problem;
        let first_axis = problem.vertices_of_axis(0).len();
        if problem.vertex_count() - first_axis < MAX_VERTICES {
            // One index of the first axis after another: the subset recurrence, for dense input.
            self.consider(&Contraction::from_order(
                problem,
                &Vec::from_iter(0..problem.vertex_count()),
            ));
        }
        let cost = JoinCost::new(problem);
        let overhead = (problem.vertex_count() + 2) as f64 * SECONDS_PER_VERTEX;
        let (mut order, mut round, mut spent) = (Vec::new(), 0, 0.0);
        let mut seconds = 0.0;
        loop {
            let is_cancelled = || self.options.control.is_cancelled();
            let objective = if round > 0 && self.best.is_err() {
                Objective::Width
            } else {
                Objective::Custom(&cost)
            };
            let mut settings = treedec::Options::new()
                .seed(self.options.seed.wrapping_add(round))
                .steps((seconds * (1.0 - ROTATION_SHARE) / TREEDEC_STEP_SECONDS) as u64)
                .cancel_when(&is_cancelled)
                .objective(objective);
            if round > 0 {
                settings = settings.warm_start(&order);
            }
            let solution = treedec::decompose(graph, &settings);
            self.options.control.check()?;
            let solution = solution.map_err(|cause| Error::too_large(cause.to_string()))?;
            order = solution.order().to_vec();
            self.refine(&order, solution.width(), seconds * ROTATION_SHARE)?;
            (round, spent) = (round + 1, spent + seconds + overhead);
            let left = self.budget() - spent;
            if left < (1.5 * overhead).max(spent / 2.0) {
                return Ok(());
            }
            seconds = (3.0 * spent).min(left - overhead);
        }
    }

    fn budget(&self) -> f64 {
        let limit = self.options.time_limit.as_secs_f64();
        let tier = MAX_SEARCH_SECONDS
            .into_iter()
            .find(|(multiple, _)| self.best_seconds <= multiple * limit);
        let most = tier.map_or(0.0, |(_, most)| most.min(limit / 2.0));
        (SEARCH_SHARE * self.best_seconds.min(self.effort.rival_seconds))
            .min(most * self.effort.share)
    }

    /// Considers the tree of `order`, after `seconds` of rotations.
    fn refine(&mut self, order: &[usize], width: usize, seconds: f64) -> Result<(), Error> {
        if width >= MAX_VERTICES {
            if let Err(best) = &mut self.best {
                best.width = best.width.min(width);
            }
            return Ok(());
        }
        let mut tree = Contraction::from_order(self.problem, order);
        if seconds > 0.0 {
            let sweeps =
                2 + (seconds / rotations::TRIAL_SECONDS) as usize / tree.pairs.len().max(1);
            tree = rotations::anneal(
                self.problem,
                &tree,
                sweeps,
                &mut self.rng,
                &self.options.control,
            )?;
        }
        self.consider(&tree);
        Ok(())
    }

    fn consider(&mut self, tree: &Contraction) {
        let Ok(program) = compile(self.problem, tree, Joins::Direct) else {
            return;
        };
        let seconds = (self.effort.price)(&program.work).seconds;
        if seconds < self.best_seconds || self.best.is_err() {
            (self.best, self.best_seconds) = (Ok((tree.clone(), program)), seconds);
        }
    }
}
