//! Choosing how wide the sweeps are, and how many.
//!
//! A few narrow sweeps come first. They widen until their logarithms lie close together, and then
//! until a few dozen will reach the goal, or they would outgrow the cache. Only then do they multiply.

use perm_algebra::WideFloat;

use super::batches::{Batches, CONTEST_SWEEPS};
use super::block::Block;
use super::bounds::{exp, ln, rounding};
use super::deadline::Deadline;
use super::sweep::Style;
use super::tally::{LEAST_SWEEPS, Tally};
use crate::exec::{Context, Cost};
use crate::model::{Error, Pattern};

const FIRST_WIDTH: usize = 128;
const FIRST_SWEEPS: usize = 8;
/// The sweeps that a width is chosen for, and the variance of logarithms.
const PLANNED_SWEEPS: f64 = 48.0;
const PLANNED_VARIANCE: f64 = 0.15;
const LEAST_GROWTH: f64 = 1.7;
const MOST_GROWTH: f64 = 12.0;
const CACHED_STATES: f64 = 8192.0;
/// The part of the time for preparing, and of the work for a contest among guides.
const PREPARING_SHARE: f64 = 0.4;
const CONTEST_SHARE: f64 = 0.07;
/// Sweeps that keep collapsing stop widening when a tally of them would take longer.
const PATIENCE_SECONDS: f64 = 10.0;
/// Marginals are this much finer than the sum, so that even the worst is within the goal's error.
const MARGINAL_SHARE: f64 = 0.25;

/// When to stop. With neither `seconds` nor a deadline, the context's time limit applies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// The standard error of the logarithm.
    pub(crate) error: f64,
    pub(crate) wants_marginals: bool,
    /// The standard error of each marginal.
    pub(crate) marginal_error: f64,
    /// The most work, by the model of costs. It may be infinite.
    pub(crate) seconds: f64,
    pub(crate) deadline: Deadline,
}

impl Goal {
    pub(crate) fn of_error(error: f64) -> Self {
        Self {
            error,
            wants_marginals: false,
            marginal_error: MARGINAL_SHARE * error,
            seconds: f64::INFINITY,
            deadline: Deadline::default(),
        }
    }

    /// Whether it may stop short of its error.
    pub(crate) fn is_limited(&self) -> bool {
        self.seconds.is_finite() || self.deadline.seconds().is_finite()
    }
}

/// What is known of a sum.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Found {
    pub(crate) value: WideFloat,
    pub(crate) log_error: f64,
    pub(crate) log_bounds: [f64; 2],
    /// Whether the errors can be trusted.
    pub(crate) converged: bool,
    /// For each entry, with its error.
    pub(crate) marginals: Vec<[f64; 2]>,
    pub(crate) description: String,
}

impl Found {
    pub(crate) fn zero() -> Self {
        Self {
            value: WideFloat::ZERO,
            log_error: 0.0,
            log_bounds: [f64::NEG_INFINITY; 2],
            converged: true,
            marginals: Vec::new(),
            description: "there is no perfect matching, so it is zero".to_owned(),
        }
    }
}

/// Estimates a block's sum. Blocks with different numbers get independent draws.
///
/// `is_beaten` is told the seconds of work that lie ahead. If it knows a quicker way, there is no result.
pub(crate) fn thin(
    (pattern, weights, number): (&Pattern, &[WideFloat], usize),
    goal: &Goal,
    context: &Context,
    is_beaten: &mut dyn FnMut(f64) -> Result<bool, Error>,
) -> Result<Option<Found>, Error> {
    let preparing = goal.deadline.share(PREPARING_SHARE);
    let Some(block) = Block::new(pattern, weights, preparing, context)? else {
        return Ok(Some(Found::zero()));
    };
    let mut guides = vec![block.guide(0, preparing, context)?];
    let mut batches = Batches {
        block: &block,
        context,
        deadline: goal.deadline,
        room: block.room(context) - guides[0].bytes(),
        words: pattern.vertex_count() / 64 + 1,
        number: (number as u64) << 32,
        seconds: 0.0,
        clock_seconds: 0.0,
    };
    let first = batches.bytes(FIRST_WIDTH, goal.wants_marginals);
    context.check_limits(
        Cost::of_bytes(context.usable_bytes() - batches.room + first),
        "thinning",
    )?;
    let (mut tally, mut narrower) = (Tally::new(FIRST_WIDTH), Tally::default());
    let (mut winner, mut count, mut announced) = (None, FIRST_SWEEPS, 0.0);
    loop {
        let (guide, is_coupled) = winner.unwrap_or((0, true));
        let style = Style {
            guide: &guides[guide],
            is_coupled,
            width: tally.width,
            wants_marginals: goal.wants_marginals,
        };
        batches.run(style, &mut tally, count)?;
        let Some(outlook) = Outlook::new(&tally, &batches, goal)? else {
            break;
        };
        if is_beaten(outlook.seconds)? {
            return Ok(None);
        }
        let more = (batches.seconds + outlook.seconds - announced).max(0.0);
        context.announce(Cost::new(more, 0.0));
        announced += more;
        let per_state = tally.seconds / (tally.sweeps * tally.width) as f64;
        let width = (CONTEST_SHARE * outlook.seconds / CONTEST_SWEEPS / per_state) as usize;
        let others = (block.orders.len() - 1) as f64 * guides[0].bytes();
        let has_contest = winner.is_none() && width >= FIRST_WIDTH && others < batches.room / 2.0;
        if has_contest {
            let preparing = goal.deadline.share(CONTEST_SHARE * 2.0);
            for order in 1..block.orders.len() {
                guides.push(block.guide(order, preparing, context)?);
                batches.room -= guides[order].bytes();
            }
            let width = width
                .min(4 * tally.width)
                .min(batches.widest(false) as usize);
            winner = Some(batches.contest(&guides, width.max(FIRST_WIDTH))?);
        }
        count = outlook.sweeps;
        if has_contest || outlook.growth > 1.0 {
            let wider = Tally::new((tally.width as f64 * outlook.growth) as usize);
            (narrower, count) = (std::mem::replace(&mut tally, wider), FIRST_SWEEPS);
        }
    }
    let tally = if tally.sweeps < 2 { narrower } else { tally };
    Ok(Some(conclusion(&tally, &block, goal, weights.len())))
}

/// What to do after a batch.
struct Outlook {
    /// What to multiply the width by, or else how many sweeps to add.
    growth: f64,
    sweeps: usize,
    /// The work until the goal is reached.
    seconds: f64,
}

impl Outlook {
    /// `None` if it is time to stop.
    fn new(tally: &Tally, batches: &Batches, goal: &Goal) -> Result<Option<Self>, Error> {
        let (done, variance) = (tally.sweeps as f64, tally.variance());
        let (per_sweep, least) = (tally.seconds / done, LEAST_SWEEPS as f64);
        let allowed = (goal.seconds - batches.seconds).min(batches.seconds_to_deadline());
        let needed = match tally.is_wide_enough() {
            true => done * shortfall(tally, goal),
            false if variance.is_finite() => {
                variance / goal.error.powi(2).min(PLANNED_VARIANCE / least)
            }
            false => MOST_GROWTH * least,
        };
        if (tally.is_trusted() && needed <= done) || tally.sweeps == 0 || allowed < per_sweep {
            return Ok(None);
        }
        let wanted = match tally.is_wide_enough() {
            true if tally.sweeps >= LEAST_SWEEPS && tally.peak as f64 > CACHED_STATES / 8.0 => 1.0,
            true => (needed / PLANNED_SWEEPS).min(CACHED_STATES / tally.peak as f64),
            false => (variance / PLANNED_VARIANCE).max(LEAST_GROWTH),
        };
        let growth = (wanted.min(MOST_GROWTH))
            .min(allowed / per_sweep / PLANNED_SWEEPS)
            .min(batches.widest(goal.wants_marginals) / tally.width as f64);
        let growth = if growth >= LEAST_GROWTH { growth } else { 1.0 };
        let ahead = if growth > 1.0 {
            needed.max(least)
        } else {
            needed.max(least) - done
        };
        let seconds = (ahead.max(1.0) * per_sweep).min(allowed);
        let context = batches.context;
        if allowed.is_infinite() && tally.is_wide_enough() && growth == 1.0 {
            let what = format_args!("a standard error of {}", goal.error);
            context.check_limits(Cost::new(seconds, 0.0), what)?;
        }
        let patience = if variance.is_finite() {
            context.limits.seconds
        } else {
            PATIENCE_SECONDS
        };
        let is_stuck = growth == 1.0 && done >= least;
        if allowed.is_infinite() && !tally.is_wide_enough() && (is_stuck || seconds > patience) {
            return Ok(None);
        }
        // Each estimate of what is needed is better than the last, so it is approached in steps.
        let sweeps = (0.6 * (needed - done))
            .clamp(4.0, 2.0 * done.max(4.0))
            .max(least - done);
        Ok(Some(Self {
            growth,
            sweeps: sweeps.min(allowed / per_sweep).ceil() as usize,
            seconds,
        }))
    }
}

/// What the sweeps must be multiplied by to reach the goal.
fn shortfall(tally: &Tally, goal: &Goal) -> f64 {
    // The spread falls with the root of their number, and what is unseen with the number itself.
    let [spread, unseen] = tally.errors().map(|error| (error / goal.error).powi(2));
    let of_sum = spread / 2.0 + (spread * spread / 4.0 + unseen).sqrt();
    let worst = tally
        .marginals()
        .iter()
        .fold(0.0, |worst, it| it[1].max(worst));
    let of_marginals = (worst / goal.marginal_error).powi(2);
    if goal.error > 0.0 {
        of_sum.max(of_marginals)
    } else {
        f64::INFINITY
    }
}

fn conclusion(tally: &Tally, block: &Block, goal: &Goal, entries: usize) -> Found {
    let [lower, upper] = block.log_bounds;
    let (mean, [spread, unseen]) = (tally.mean(), tally.errors());
    let log = match mean.is_zero() {
        true => lower.midpoint(upper),
        false => ln(mean).max(lower).min(upper),
    };
    let error = spread.hypot(unseen).hypot(rounding(entries, 0.0));
    let converged =
        tally.is_trusted() && block.is_balanced() && (ln(mean) - log).abs() <= 4.0 * error;
    // Sweeps that lie far apart are mostly too low, by about half the variance of their logarithms.
    let doubt = match block.is_balanced() && tally.sweeps >= FIRST_SWEEPS {
        true => {
            tally
                .variance()
                .sqrt()
                .max(tally.variance() / 2.0)
                .max(error)
                + (ln(mean) - log).abs()
        }
        false => f64::INFINITY,
    };
    let mut marginals = tally.marginals();
    if goal.wants_marginals && marginals.is_empty() {
        marginals = vec![[0.5; 2]; entries];
    }
    if !converged {
        marginals.iter_mut().for_each(|[p, error]| {
            *error = (*error * (tally.sweeps as f64).sqrt())
                .max(doubt)
                .min(p.max(1.0 - *p))
        });
    }
    Found {
        value: if log == ln(mean) { mean } else { exp(log) },
        log_error: if converged { error } else { doubt }.min((log - lower).max(upper - log)),
        log_bounds: block.log_bounds,
        converged,
        marginals,
        description: format!(
            "{} sweeps of a trellis thinned to {} states",
            tally.sweeps, tally.peak
        ),
    }
}
