//! What the planner sees.

use std::borrow::Cow;

use perm_algebra::is_prime;
use rand_chacha::ChaCha8Rng;
use treedec::Graph;

use super::fronts::Fronts;
use super::pfaffian::Pfaffian;
use super::{dissection, orientation, sampler};
use crate::engines::interface::{Budget, Chooser, Engine, Offer, Prepared, Task, Turn, offer};
use crate::exec::{Context, Cost, Outcome};
use crate::kernels::elimination::{Multifrontal, evaluate};
use crate::model::{Error, Estimate, Method, Quantity};
use crate::numeric::{Divisible, lift};

/// Up to this width a tree sweep is about as quick, and it never subtracts.
const THIN: usize = 10;
/// A greater width leaves a tree sweep no hope, even in a better order.
const SWEPT_WIDTH: usize = 64;
/// The time to make an offer, for each vertex.
const SECONDS_PER_VERTEX: f64 = 2e-6;

#[derive(Debug)]
pub(crate) struct Planar;

impl Engine for Planar {
    fn method(&self) -> Method {
        Method::Planar
    }

    fn gives(&self, task: &Task) -> bool {
        let is_given = matches!(
            task.quantity,
            Quantity::Sum | Quantity::Gradient | Quantity::Samples(_)
        );
        is_given && task.is_matchings() && task.has_numbers()
    }

    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Quick]
    }

    fn offer(&self, task: &Task, budget: &Budget, context: &Context) -> Offer {
        let (pattern, vertices) = (task.pattern, task.pattern.vertex_count());
        let decline = |cause: &str| match context.method {
            Method::Planar => Err(Error::invalid(format!(
                "the method planar cannot take a {} block: {cause}",
                pattern.describe_shape()
            ))),
            _ => Ok(None),
        };
        // By Euler's formula, since a bipartite graph has no triangles.
        let edges_per_vertex = if pattern.is_graph() { 3 } else { 2 };
        if pattern.has_loops() {
            return decline("it has loops");
        } else if pattern.sides().0 != pattern.sides().1 {
            return decline("it is not square");
        } else if pattern.len() > edges_per_vertex * vertices.max(3).saturating_sub(2) {
            return decline("it is not planar");
        }
        let is_wanted = |width: usize| budget.is_forced() || width > THIN;
        if !is_wanted(vertices.isqrt())
            || budget.rival_seconds < SECONDS_PER_VERTEX * vertices as f64
        {
            return Ok(None);
        }
        let graph = Graph::from_edges(vertices, pattern.edges().map(Into::into))
            .map_err(|cause| Error::too_large(cause.to_string()))?;
        let width = match budget.is_forced() {
            true => vertices,
            false => dissection::rough_width(&graph, THIN),
        };
        if !is_wanted(width) {
            return Ok(None);
        }
        let Some(negated) = orientation::negated_entries(pattern, &graph) else {
            return decline("it is not planar");
        };
        if task.is_plain_sum() && context.ring.is_some_and(|it| !is_prime(it.modulus())) {
            let elimination = Multifrontal::new(pattern, context)?;
            let is_unrivalled = width.min(elimination.widest() / 2) > SWEPT_WIDTH;
            return offer(Determinant {
                elimination,
                negated,
                is_unrivalled,
            });
        }
        let fronts = Fronts::new(pattern, &graph, &dissection::order(&graph, context)?);
        if !is_wanted(fronts.widest()) {
            return Ok(None);
        }
        offer(Pfaffian {
            pattern: pattern.clone(),
            negated,
            is_unrivalled: width.min(fronts.widest()) > SWEPT_WIDTH,
            fronts,
            quantity: task.quantity,
        })
    }
}

/// Modulo a composite number there may be no pivot with an inverse.
fn divisible<'a>(task: &Task<'a>, context: &Context) -> Result<Divisible<'a>, Error> {
    Divisible::new(Cow::Borrowed(task.values()), context, |it| !is_prime(it))
}

impl Prepared for Pfaffian {
    fn is_unrivalled(&self) -> bool {
        self.is_unrivalled
    }

    fn describe(&self) -> String {
        let what = if self.pattern.is_graph() {
            "Pfaffian"
        } else {
            "determinant"
        };
        format!(
            "planar, by a {what} in fronts of up to {} vertices",
            self.fronts.widest()
        )
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        if let Quantity::Samples(count) = task.quantity {
            return Ok(sampler::cost(self, task.values(), count));
        }
        divisible(task, context).map(|it| evaluate::cost(self, &it.values, &it.context))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let input = divisible(task, context)?;
        Ok(input.reduced(evaluate::run(self, &input.values, &input.context)?))
    }

    fn draw(
        &self,
        task: &Task,
        rng: &mut ChaCha8Rng,
        context: &Context,
        choose: &mut Chooser,
    ) -> Result<(), Error> {
        sampler::draw(self, task.values(), rng, context, choose)
    }
}

/// A permanent modulo a composite number, by the determinant's own engine, which needs no inverses.
#[derive(Debug)]
struct Determinant {
    elimination: Multifrontal,
    negated: Vec<bool>,
    is_unrivalled: bool,
}

impl Prepared for Determinant {
    fn is_unrivalled(&self) -> bool {
        self.is_unrivalled
    }

    fn describe(&self) -> String {
        format!("planar, by {}", self.elimination)
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        self.elimination.cost(task, context)
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let ring = context.ring.expect("it was offered for a modulus");
        evaluate::run(
            &self.elimination,
            &lift(&ring, task.values(), |entry| self.negated[entry])?,
            context,
        )
    }
}
