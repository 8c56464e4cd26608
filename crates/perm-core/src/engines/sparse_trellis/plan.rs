//! Finding a sparse trellis, and pricing it, within a share of the time to beat.

use std::borrow::Cow;
use std::sync::Arc;

use perm_algebra::Control;

use super::build::{Built, Outlook, Section};
use super::flow::Flow;
use super::schedule::Schedule;
use crate::engines::interface::Task;
use crate::exec::{Context, Cost};
use crate::model::{Error, Pattern};
use crate::numeric::Outline;

const LISTING_SECONDS_PER_EDGE: f64 = 28e-9;
/// An edge, its share of the states, and the buffers that list it.
const BYTES_PER_EDGE: f64 = 14.0;
/// For each edge of the fullest section, while it is listed.
const LISTING_BYTES_PER_EDGE: f64 = 32.0;
/// A listing is given up once it looks this many times as large as it was priced.
const GUESS_SLACK: f64 = 3.0;
/// A longer listing does not justify more time on ordering the other axis.
const LONG_LISTING_SECONDS: f64 = 2.0;
const ORDERING_SECONDS: f64 = 2e-6;
const ORDERING_SECONDS_PER_NONZERO: f64 = 400e-9;
const SECONDS_PER_ORDERING_STEP: f64 = 50e-9;
const MAX_ORDERING_STEPS: u64 = 1_000_000;
/// Ordering and listing each spend at most this share of the time to beat.
const PLANNING_SHARE: f64 = 0.08;
const PLANNING_SECONDS: f64 = 0.3;
/// The other engines' plans are held at the same time.
const PLANNING_MEMORY_SHARE: f64 = 0.15;
/// A trellis is seldom this many times smaller than its bound.
const USUAL_SLACK: f64 = 20.0;
/// Up to these, listing a trellis takes less time than searching for a tree decomposition.
const THIN_NONZEROS_PER_STEP: f64 = 8.0;
const THIN_EDGES_PER_STEP: f64 = 200.0;

/// A sparse trellis. Planning lists its edges if that is quick, and otherwise estimates them.
#[derive(Debug)]
pub(crate) struct Sparse {
    pub(super) schedule: Arc<Schedule>,
    /// `None` unless planning has listed the edges and kept them.
    sections: Option<Vec<Section>>,
    /// Where the last listing ended.
    outlook: Outlook,
    pub(super) is_guess: bool,
    pub(super) edges: f64,
    pub(super) widest: f64,
    pub(super) leading: bool,
}

impl Sparse {
    /// The trellis for the permanent, unless finding it is no way to beat `rival` seconds.
    pub(crate) fn plan(
        pattern: &Pattern,
        rival: f64,
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let ordering = ORDERING_SECONDS + pattern.len() as f64 * ORDERING_SECONDS_PER_NONZERO;
        if ordering > PLANNING_SHARE * rival {
            return Ok(None);
        }
        let axis = 1 - pattern.short_axis();
        let effort = (PLANNING_SHARE / 4.0 * rival / SECONDS_PER_ORDERING_STEP) as u64;
        let effort = effort.min(MAX_ORDERING_STEPS);
        let Some(mut schedule) = Schedule::ordered(pattern, axis, effort) else {
            return Ok(None);
        };
        let listing = schedule.edge_bound() * LISTING_SECONDS_PER_EDGE;
        if schedule.spare == 0
            && 2.0 * ordering < PLANNING_SHARE * listing.min(rival).min(LONG_LISTING_SECONDS)
        {
            let other = Schedule::ordered(pattern, 1 - axis, effort);
            schedule = other
                .filter(|it| it.edge_bound() < schedule.edge_bound())
                .unwrap_or(schedule);
        }
        Self::new(schedule, false, rival, context).map(Some)
    }

    /// The trellis, if a quick ordering leaves only a few states at each step.
    pub(crate) fn plan_thin(pattern: &Pattern, context: &Context) -> Result<Option<Self>, Error> {
        let axis = 1 - pattern.short_axis();
        let steps = pattern.shape()[axis] as f64;
        let may_be_thin = pattern.len() as f64 <= THIN_NONZEROS_PER_STEP * steps;
        let schedule = may_be_thin
            .then(|| Schedule::ordered(pattern, axis, 0))
            .flatten();
        let thin = schedule.filter(|it| it.edge_bound() <= THIN_EDGES_PER_STEP * steps);
        thin.map(|it| Self::new(it, false, f64::INFINITY, context))
            .transpose()
    }

    pub(crate) fn from_words(
        pattern: &Pattern,
        words: &[u64],
        context: &Context,
    ) -> Result<Option<Self>, Error> {
        let &[axis, effort] = words else {
            return Ok(None);
        };
        let (axis, shape) = (usize::from(axis == 1), pattern.shape());
        let fits = shape[axis] >= shape[1 - axis] && effort <= MAX_ORDERING_STEPS;
        let schedule = fits
            .then(|| Schedule::ordered(pattern, axis, effort))
            .flatten();
        schedule
            .map(|it| Self::new(it, false, f64::INFINITY, context))
            .transpose()
    }

    /// The trellis for all leading permanents of a square pattern.
    pub(crate) fn plan_leading(pattern: &Pattern, context: &Context) -> Result<Self, Error> {
        Self::new(Schedule::leading(pattern), true, f64::INFINITY, context)
    }

    fn new(
        schedule: Schedule,
        leading: bool,
        rival: f64,
        context: &Context,
    ) -> Result<Self, Error> {
        let budget = trial_budget(&schedule, rival, context);
        let goes_on = &mut |outlook: Outlook| outlook.listed + outlook.next <= budget;
        let built = schedule.build(goes_on, &context.control)?;
        Ok(Self::of(Arc::new(schedule), leading, built))
    }

    fn of(schedule: Arc<Schedule>, leading: bool, Built { sections, outlook }: Built) -> Self {
        let (edges, widest) = match &sections {
            Some(sections) => {
                let edges: usize = sections.iter().map(|section| section.edges.len()).sum();
                let widest = sections.iter().map(Section::width).max().unwrap_or(1);
                (edges as f64, widest as f64)
            }
            None => (outlook.edges, outlook.fullest / 2.0),
        };
        Self {
            schedule,
            is_guess: sections.is_none(),
            sections,
            outlook,
            edges,
            widest,
            leading,
        }
    }

    /// Lists the edges of a trellis whose size was guessed. If they prove to be far more, or too many
    /// for the memory, it stops early and gives a better guess.
    pub(super) fn listed_now(
        &self,
        task: &Task,
        may_keep: bool,
        context: &Context,
    ) -> Result<Self, Error> {
        let of = |built| Self::of(self.schedule.clone(), self.leading, built);
        let price = task.price(self.flow(&[]).outputs(), context);
        context.announce(Cost::new(self.listing_seconds(self.edges), 0.0));
        let goes_on = &|outlook: Outlook| {
            let sections = None;
            let guess = of(Built { sections, outlook });
            let bytes = guess.with_listing(price(&guess.flow(&[]).work())).bytes;
            let has_news = outlook.listed > self.outlook.listed;
            !has_news || (guess.edges <= GUESS_SLACK * self.edges && context.fits_memory(bytes))
        };
        let mut listed = of(self.list(goes_on, &context.control)?);
        listed.sections.take_if(|_| !may_keep);
        Ok(listed)
    }

    pub(super) fn price(&self, task: &Task, context: &Context) -> Cost {
        self.with_listing(task.cost(&self.flow(&[]), context))
    }

    fn listing_seconds(&self, edges: f64) -> f64 {
        edges * self.schedule.slowdown() * LISTING_SECONDS_PER_EDGE
    }

    fn listing_bytes(&self, edges: f64, fullest: f64) -> f64 {
        edges * BYTES_PER_EDGE + fullest * self.schedule.slowdown() * LISTING_BYTES_PER_EDGE
    }

    /// Adds the edges, and their listing if that is still to do, to the cost of evaluating.
    fn with_listing(&self, evaluation: Cost) -> Cost {
        let Outlook { edges, fullest, .. } = self.outlook;
        let (seconds, bytes) = match self.sections {
            Some(_) => (0.0, self.edges * BYTES_PER_EDGE),
            None => (
                self.listing_seconds(edges),
                self.listing_bytes(edges, fullest),
            ),
        };
        Cost {
            seconds: evaluation.seconds + seconds,
            bytes: evaluation.bytes + bytes,
            ..evaluation
        }
    }

    /// The edges, which are listed now unless planning kept them.
    ///
    /// Only a plan for shards, or one from a file, can still be a guess here. Its parts allow no other
    /// engine, so it fails once `check` refuses the bytes that it needs.
    pub(super) fn listed(
        &self,
        check: &dyn Fn(f64) -> Result<(), Error>,
        control: &Control,
    ) -> Result<Cow<'_, [Section]>, Error> {
        if let Some(sections) = &self.sections {
            return Ok(sections.into());
        }
        let check = |at: Outlook| check(self.listing_bytes(at.listed + at.next, at.next));
        let goes_on = &|outlook| !self.is_guess || check(outlook).is_ok();
        let Built { sections, outlook } = self.list(goes_on, control)?;
        let Some(sections) = sections else {
            check(outlook)?;
            return Err(Error::too_large("the sparse trellis has too many states"));
        };
        Ok(sections.into())
    }

    /// Lists the edges as work that was announced.
    fn list(&self, goes_on: &dyn Fn(Outlook) -> bool, control: &Control) -> Result<Built, Error> {
        let mut reported = 0.0;
        let reporting = &mut |outlook: Outlook| {
            let fresh = outlook.listed - std::mem::replace(&mut reported, outlook.listed);
            // The listing notices a cancellation by itself.
            _ = control.advance((1e9 * self.listing_seconds(fresh)) as u64);
            goes_on(outlook)
        };
        self.schedule.build(reporting, control)
    }

    /// The formula. It can be priced without the sections.
    pub(super) fn flow<'a>(&'a self, sections: &'a [Section]) -> Flow<'a> {
        Flow {
            schedule: &self.schedule,
            leading: self.leading,
            edges: self.edges,
            widest: self.widest,
            sections,
        }
    }
}

/// The edges that planning may list.
fn trial_budget(schedule: &Schedule, rival: f64, context: &Context) -> f64 {
    let is_hopeful = schedule.edge_bound() * LISTING_SECONDS_PER_EDGE <= USUAL_SLACK * rival;
    let share = if is_hopeful {
        PLANNING_SHARE
    } else {
        PLANNING_SHARE / 8.0
    };
    let seconds = PLANNING_SECONDS.min(share * rival);
    // A small trellis, which lies well within this, need not ask for the memory limit.
    let edges = (seconds / LISTING_SECONDS_PER_EDGE / schedule.slowdown())
        .min(4.0 * schedule.edge_bound() + 64.0);
    let bytes_per_edge = BYTES_PER_EDGE * schedule.slowdown() / PLANNING_MEMORY_SHARE;
    context.limits.within_memory(edges * bytes_per_edge) / bytes_per_edge
}
