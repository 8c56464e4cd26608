//! The anytime search: rounds of attempts, each round as long as all before it.
//!
//! Under a budget in steps, a round's attempts depend only on the work counted so far, and their
//! results are merged in a fixed order. So the number of threads changes nothing but the time.

use super::hypergraph::{Hypergraph, Step};
use super::job::{Source, Task};
use super::tree::{Builder, Goal, ROUNDING, Tree};
use super::{absorb, exact};
use crate::meter::{Meter, TICKS_PER_STEP};
use crate::random::Random;
use crate::{Options, threads};

/// The default budget is a guess at the time of the contraction itself, up to a cap.
const DEFAULT_TICKS_PER_TENSOR: f64 = 20_000.0;
const DEFAULT_TICKS_PER_PRODUCT: f64 = 0.1;
const MOST_DEFAULT_TICKS: f64 = 5e9;

/// The most attempts in a round, and so the most threads in use.
const MOST_ATTEMPTS: u64 = 8;
/// A round has several attempts only once each can have this much work for every tensor.
const AMPLE_TICKS_PER_TENSOR: u64 = 100_000;
/// An attempt is given up after this many times its share, as a sweep of a large tree would be.
const MOST_OVERRUN: u64 = 3;
/// Absorbing a tensor is this many bits cheaper than the mean step of the first tree.
const ABSORPTION_MARGIN: f64 = 4.0;

/// Where an attempt begins.
#[derive(Clone, Copy)]
enum Start {
    New(Source),
    /// A new tree from the source of the best one.
    Favourite,
    /// The best tree of the core.
    Core,
    /// The best tree of the whole network.
    Whole,
}

/// The attempts take these in turn.
const TURNS: [Start; 11] = [
    Start::New(Source::Sweep),
    Start::New(Source::Greedy),
    Start::Whole,
    Start::New(Source::Dissection),
    Start::Favourite,
    Start::Core,
    Start::New(Source::Sweep),
    Start::New(Source::Portfolio),
    Start::Core,
    Start::Favourite,
    Start::Core,
];

struct Search<'a> {
    whole: &'a Task<'a>,
    best: Tree,
    /// The network that absorption leaves, the merges that lead to it, and its tensors.
    core: &'a Task<'a>,
    absorbed: Builder<'a>,
    left: Vec<u32>,
    best_core: Option<Tree>,
    favourite: Source,
    turn: usize,
    random: Random,
}

/// The best steps that the budget finds, and whether they are proven optimal.
pub(super) fn run(graph: &Hypergraph, goal: Goal, options: &Options<'_>) -> (Vec<Step>, bool) {
    let count = graph.tensors.len();
    let ticks = options
        .steps
        .map_or(u64::MAX, |steps| steps.saturating_mul(TICKS_PER_STEP));
    let meter = &mut Meter::new(ticks, options.time, options.hook);
    let budget_left = |best: &Tree, meter: &Meter<'_>| match (options.steps, options.time) {
        (None, None) => {
            let ticks = DEFAULT_TICKS_PER_TENSOR * count as f64
                + DEFAULT_TICKS_PER_PRODUCT * best.score.cost.exp2();
            (ticks.min(MOST_DEFAULT_TICKS) as u64).saturating_sub(meter.spent())
        }
        _ => meter.expected_left(),
    };
    let whole = Task::new(graph, goal, meter);
    let best = whole.first_tree(meter);
    let mut absorbed = Builder::new(graph, goal, meter);
    let cheap = best.score.cost - (count as f64).log2() - ABSORPTION_MARGIN;
    let small = goal.limit.max(best.score.peak - ABSORPTION_MARGIN);
    let left = absorb::absorb(&mut absorbed, cheap.min(small), meter);
    let core = absorbed.part(&left, meter);
    let mut search = Search {
        whole: &whole,
        best,
        core: &Task::new(&core, goal, meter),
        absorbed,
        left,
        best_core: None,
        favourite: Source::Greedy,
        turn: 0,
        random: Random::new(options.seed),
    };
    let least = meter.spent();
    loop {
        meter.poll();
        let left = budget_left(&search.best, meter);
        if meter.is_out() || left < least / 2 {
            return (search.best.steps, false);
        }
        if exact::ticks(count).is_some_and(|ticks| ticks < left) {
            let score = search.best.score;
            let known = (score.peak <= goal.limit + ROUNDING).then_some(score.cost);
            if let Some(steps) = exact::solve(graph, goal, known, meter) {
                return (steps, true);
            }
        }
        // No round should leave too little for a useful one after it.
        let ticks = meter.spent().max(4 * least);
        let ticks = if left < 2 * ticks { left } else { ticks };
        search.round(ticks, !options.sequential, meter);
    }
}

impl Search<'_> {
    fn round(&mut self, ticks: u64, parallel: bool, meter: &mut Meter<'_>) {
        let ample = AMPLE_TICKS_PER_TENSOR * self.left.len() as u64;
        let count = (ticks / ample).clamp(1, MOST_ATTEMPTS);
        let share = ticks / count;
        // A short round at the end can only add finishing touches.
        let is_closing = 2 * ticks < meter.spent();
        let mut attempts = Vec::new();
        for _ in 0..count {
            let start = match TURNS[self.turn % TURNS.len()] {
                _ if is_closing => Start::Whole,
                Start::Favourite => Start::New(self.favourite),
                start => start,
            };
            self.turn += 1;
            let random = Random::new(self.random.next());
            attempts.push((start, random, meter.fork(MOST_OVERRUN * share)));
        }
        let results = threads::run_all(&mut attempts, share, parallel, |(start, random, meter)| {
            // The attempt may have waited a while for its turn.
            meter.poll();
            self.attempt(*start, share, random, meter)
        });
        for ((start, _, used), found) in attempts.into_iter().zip(results) {
            meter.absorb(&used);
            let Some((core, whole)) = found else { continue };
            if let Some(core) = core
                && self
                    .best_core
                    .as_ref()
                    .is_none_or(|best| core.score.beats(best.score))
            {
                self.best_core = Some(core);
                if let Start::New(source) = start {
                    self.favourite = source;
                }
            }
            self.best.keep_better(Some(whole));
        }
    }

    /// A tree of the whole network, after that of the core if it came from one.
    fn attempt(
        &self,
        start: Start,
        ticks: u64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Option<(Option<Tree>, Tree)> {
        meter.proceed().continue_value()?;
        let (peak, finish) = (self.best.score.peak, ticks / 16);
        let (mut tree, heats) = match (start, &self.best_core) {
            (Start::New(source), _) => {
                let ticks = ticks / if source == Source::Portfolio { 2 } else { 8 };
                (
                    self.core.draw(source, ticks, random, meter)?,
                    [0.6, 1.2, 2.0],
                )
            }
            (Start::Core, Some(best)) => (best.clone(), [0.5, 1.0, 2.0]),
            _ => {
                let (mut tree, heat) = (self.best.clone(), random.pick(&[0.1, 0.2, 0.4]));
                self.whole
                    .anneal(&mut tree, (heat, peak), ticks - 2 * finish, random, meter);
                self.whole.polish(&mut tree, 2 * finish, random, meter);
                return Some((None, tree));
            }
        };
        let rest = (ticks - finish).saturating_sub(meter.spent());
        self.core
            .anneal(&mut tree, (random.pick(&heats), peak), rest, random, meter);
        let mut builder = self.absorbed.clone();
        builder.apply(&self.left, &tree.steps, meter);
        let mut whole = builder.finish();
        self.whole.polish(&mut whole, finish, random, meter);
        Some((Some(tree), whole))
    }
}
