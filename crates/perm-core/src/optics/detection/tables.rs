//! The chances of all events, by the cheapest method.

use std::sync::OnceLock;

use super::clicks::Patterns;
use super::counts::Counts;
use super::dense::{Dense, Value};
use super::few_modes::{FewModes, orders};
use super::model::Model;
use super::stencil::Stencil;
use crate::exec::{Context, Cost, filled, try_for_each};
use crate::model::Error;
use crate::numeric::rings::{DoubleDouble, Mantissa};
use crate::optics::Multisets;

const POINTS_PER_TASK: usize = 256;
/// To list a state, or to exclude its subsets, for each mode.
const SECONDS_PER_MODE: f64 = 1e-8;

/// Values of the generating function, by whichever way is quicker.
pub(crate) struct Evaluator<'a> {
    pub(super) model: &'a Model<'a>,
    few_modes: Option<FewModes>,
    dense: OnceLock<Dense>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(model: &'a Model<'a>, context: &Context) -> Result<Self, Error> {
        Ok(Self {
            few_modes: FewModes::new(model, context)?,
            dense: OnceLock::new(),
            model,
        })
    }

    /// The way for a few modes, if that is the quicker. It has the precision of doubles only.
    fn by_rank(&self) -> Option<&FewModes> {
        let dense = Dense::seconds(self.model.photons(), self.model.watched);
        self.few_modes.as_ref().filter(|it| it.cost.seconds < dense)
    }

    pub(super) fn is_by_rank(&self) -> bool {
        self.by_rank().is_some()
    }

    /// What any number of points takes once.
    pub(super) fn setup(&self) -> Cost {
        self.by_rank()
            .map_or_else(|| Dense::cost(self.model), |_| Cost::default())
    }

    /// Of so many points, with so many values each that are not zero, and of holding `listed` of them.
    pub(super) fn cost(&self, points: f64, nonzeros: usize, listed: f64) -> Cost {
        let dense = || Cost::vectorised(Dense::seconds(self.model.photons(), nonzeros), 0.0);
        let mut cost = self
            .by_rank()
            .map_or_else(dense, |it| it.cost)
            .times(points);
        cost.bytes += self.setup().bytes + listed * (16.0 * self.model.watched as f64 + 128.0);
        cost
    }

    pub(super) fn at(&self, points: &[Vec<f64>], context: &Context) -> Result<Vec<Value>, Error> {
        let Some(few_modes) = self.by_rank() else {
            return self
                .dense
                .get_or_init(|| Dense::new(self.model))
                .at(points, context);
        };
        let points = Vec::from_iter(
            points
                .iter()
                .map(|point| point.iter().map(|&z| z.into()).collect()),
        );
        let values = few_modes.at(self.model, &points, context)?;
        Ok(values
            .into_iter()
            .map(|(z, error)| (DoubleDouble::real(z.re), error))
            .collect())
    }
}

/// The first watched modes are free, and each of the others must show its herald.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) free: usize,
    /// There are enough photons for them.
    pub(crate) heralds: Vec<usize>,
    pub(crate) is_clicks: bool,
}

/// The work for a whole distribution.
pub(crate) struct Tabulation<'a> {
    evaluator: &'a Evaluator<'a>,
    request: Request,
    /// If counts come from the values at roots of unity.
    roots: Option<(&'a FewModes, Vec<usize>)>,
    /// The photons that the heralds leave to the free modes.
    pub(crate) spare: usize,
    pub(crate) states: f64,
    pub(crate) cost: Cost,
}

impl<'a> Tabulation<'a> {
    pub(crate) fn new(evaluator: &'a Evaluator<'a>, request: Request) -> Self {
        let (model, free) = (evaluator.model, request.free);
        let spare = model.most_photons() - request.heralds.iter().sum::<usize>();
        let (states, mut roots);
        let mut cost = if request.is_clicks {
            (states, roots) = (Patterns::estimate(free, spare), None);
            let each = Stencil::size(&request.heralds, true, 0);
            let listed = each.max(POINTS_PER_TASK as f64) * rayon::current_num_threads() as f64;
            evaluator.setup().then(evaluator.cost(
                states * each,
                model.watched.min(model.most_photons() + 3),
                listed,
            ))
        } else {
            (states, roots) = (Multisets::estimate(spare, free + 1), None);
            let mut cost = Counts::new(model, free, &request.heralds).cost();
            if let Some(few_modes) = &evaluator.few_modes {
                let orders = orders(model);
                let points: f64 = orders.iter().map(|&it| it as f64).product();
                let mut other = few_modes.cost.times(points / 2.0 + 1.0);
                other.bytes += points * 128.0;
                if other.seconds < cost.seconds {
                    (cost, roots) = (other, Some((few_modes, orders)));
                }
            }
            cost
        };
        cost.seconds += states
            * if request.is_clicks || roots.is_some() {
                free as f64 * SECONDS_PER_MODE
            } else {
                0.0
            };
        cost.bytes += states * if request.is_clicks { 24.0 } else { 8.0 };
        Self {
            evaluator,
            request,
            roots,
            spare,
            states,
            cost,
        }
    }

    /// The chances, none of them negative, and a bound on the error of each apart from the model's
    /// rounding. The caller has checked and announced the cost.
    pub(crate) fn run(&self, context: &Context) -> Result<(Vec<f64>, f64), Error> {
        if self.cost.bytes > isize::MAX as f64 {
            return Err(Error::unallocated(self.cost.bytes));
        }
        let (
            model,
            Request {
                free,
                heralds,
                is_clicks,
            },
        ) = (self.evaluator.model, &self.request);
        let (mut chances, error) = match &self.roots {
            _ if *is_clicks => self.clicks(context)?,
            Some((few_modes, orders)) => self.by_roots(few_modes, orders, context)?,
            None => {
                let mut worst = 0.0_f64;
                let found = Counts::new(model, *free, heralds).run(context)?;
                // A sum that has overflowed has no bound.
                let noted = found.inspect(|it| {
                    worst = if it.1.is_nan() {
                        f64::INFINITY
                    } else {
                        worst.max(it.1)
                    }
                });
                (noted.map(|it| it.0).collect(), worst)
            }
        };
        chances
            .iter_mut()
            .for_each(|chance| *chance = chance.clamp(0.0, 1.0));
        Ok((chances, error))
    }

    fn clicks(&self, context: &Context) -> Result<(Vec<f64>, f64), Error> {
        let (free, patterns) = (
            self.request.free,
            Patterns::new(self.request.free, self.spare),
        );
        let stencil = Stencil::new(&self.request.heralds, true, 0);
        let of_heralds = stencil.points();
        let share = POINTS_PER_TASK.div_ceil(of_heralds.len());
        let (mut chances, mut errors) = (
            filled(DoubleDouble::default(), patterns.len())?,
            vec![0.0; patterns.len().div_ceil(share)],
        );
        try_for_each(
            chances.chunks_mut(share).zip(&mut errors).enumerate(),
            |(task, (chances, error))| {
                let mut points = Vec::new();
                for place in (*task * share..).take(chances.len()) {
                    let point = |heralds: &Vec<f64>| {
                        patterns
                            .unrank(place)
                            .map(|it| it as f64)
                            .chain(heralds.iter().copied())
                            .collect()
                    };
                    points.extend(of_heralds.iter().map(point));
                }
                let values = self.evaluator.at(&points, context)?;
                for (chance, values) in chances.iter_mut().zip(values.chunks(of_heralds.len())) {
                    let (value, own) = stencil.weigh(values);
                    (*chance, **error) = (value, own.max(**error));
                }
                Ok(())
            },
        )?;
        patterns.exclude(&mut chances);
        let subsets = (free.min(self.spare) as f64).exp2();
        let error = errors.into_iter().fold(0.0, f64::max) + free as f64 * DoubleDouble::ROUNDING;
        Ok((
            chances.into_iter().map(|it| it.high + it.low).collect(),
            subsets * error,
        ))
    }

    fn by_roots(
        &self,
        few_modes: &FewModes,
        orders: &[usize],
        context: &Context,
    ) -> Result<(Vec<f64>, f64), Error> {
        let (grid, error) = few_modes.counts(self.evaluator.model, orders, context)?;
        let (free, mut chances) = (
            self.request.free,
            filled(0.0, self.states.round() as usize)?,
        );
        let mut state = vec![0; free + 1];
        state[0] = self.spare;
        for chance in &mut chances {
            let mut counts = state[..free]
                .iter()
                .chain(&self.request.heralds)
                .zip(orders);
            let place = counts.try_fold(0, |place, (&count, &order)| {
                (count < order).then_some(place * order + count)
            });
            *chance = place.map_or(0.0, |place| grid[place]);
            Multisets::advance(&mut state);
        }
        Ok((chances, error))
    }
}
