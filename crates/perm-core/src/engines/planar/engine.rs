//! What the planner sees.

use std::borrow::Cow;

use perm_algebra::is_prime;
use rand_chacha::ChaCha8Rng;

use super::fronts::Fronts;
use super::graph::{edges_per_vertex, graph_of};
use super::pfaffian::Pfaffian;
use super::seam::Seam;
use super::torus::Torus;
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
        if pattern.has_loops() {
            return decline("it has loops");
        } else if pattern.sides().0 != pattern.sides().1 {
            return decline("it is not square");
        } else if pattern.len() > edges_per_vertex(pattern) * vertices {
            return decline("it is not planar");
        }
        let is_wanted = |width: usize| budget.is_forced() || width > THIN;
        if !is_wanted(vertices.isqrt())
            || budget.rival_seconds < SECONDS_PER_VERTEX * vertices as f64
        {
            return Ok(None);
        }
        let graph = graph_of(pattern)?;
        let width = match budget.is_forced() {
            true => vertices,
            false => dissection::rough_width(&graph, THIN),
        };
        if !is_wanted(width) {
            return Ok(None);
        }
        let (negated, torus) = match orientation::negated_entries(pattern, &graph) {
            Some(negated) => (negated, None),
            None if let Some(torus) = Torus::new(pattern) => {
                (torus.negated[0].clone(), Some(torus))
            }
            None => return decline("it is not planar"),
        };
        if torus.is_none()
            && task.is_plain_sum()
            && context.ring.is_some_and(|it| !is_prime(it.modulus()))
        {
            let elimination = Multifrontal::new(pattern, context)?;
            let is_unrivalled = width.min(elimination.widest() / 2) > SWEPT_WIDTH;
            return offer(Determinant {
                elimination,
                negated,
                is_unrivalled,
            });
        }
        let order = dissection::order(&graph, context)?;
        let fronts = Fronts::new(pattern, &graph, &order);
        if !is_wanted(fronts.widest()) {
            return Ok(None);
        }
        let twist =
            |signs: &Vec<bool>| Vec::from_iter(signs.iter().zip(&negated).map(|(a, b)| a != b));
        let mut whole = Pfaffian {
            pattern: pattern.clone(),
            twists: torus.iter().flat_map(|it| &it.negated).map(twist).collect(),
            negated,
            is_unrivalled: width.min(fronts.widest()) > SWEPT_WIDTH,
            fronts,
            quantity: task.quantity,
        };
        let (Some(Torus { seam: vertices, .. }), Quantity::Samples(_)) = (torus, task.quantity)
        else {
            return offer(whole);
        };
        whole.quantity = Quantity::Gradient;
        offer(Seam {
            whole,
            order,
            vertices,
        })
    }
}

impl Pfaffian {
    /// Modulo a composite number there may be no pivot with an inverse, and a torus has to halve.
    fn divisible<'a>(&self, task: &Task<'a>, context: &Context) -> Result<Divisible<'a>, Error> {
        let lacks_inverses = |it| !is_prime(it) || (it == 2 && !self.twists.is_empty());
        Divisible::new(Cow::Borrowed(task.values()), context, lacks_inverses)
    }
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
        let how = match self.twists.len() {
            0 => format!("planar, by a {what}"),
            count => format!("on a torus, by {count} {what}s"),
        };
        format!("{how} in fronts of up to {} vertices", self.fronts.widest())
    }

    fn cost(&self, task: &Task, context: &Context) -> Result<Cost, Error> {
        if let Quantity::Samples(count) = task.quantity {
            return Ok(sampler::cost(self, task.values(), count));
        }
        self.divisible(task, context)
            .map(|it| evaluate::cost(self, &it.values, &it.context))
    }

    fn run(&self, task: &Task, context: &Context) -> Outcome<Vec<Estimate>> {
        let input = self.divisible(task, context)?;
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
