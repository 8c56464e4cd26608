//! Local improvement: re-solves the regions of an elimination tree around its costliest bags,
//! exactly where they are small and by annealing elsewhere.

mod anneal;
mod energy;
mod exact;
mod partition;
mod region;

use crate::NONE;
use crate::meter::Meter;
use crate::problem::{Candidate, Goal, Problem};
use crate::random::Random;
use anneal::Annealer;
pub(crate) use anneal::Heat;
use energy::Energy;
pub(crate) use energy::Pricing;
pub(crate) use exact::ticks as exact_ticks;
use partition::{Piece, partition};
use region::Region;

/// Regions up to this size are solved exactly.
pub(crate) const SMALL_REGION: usize = 8;
/// The least work per vertex that is worth setting up a region for.
pub(crate) const LEAST_TICKS_PER_VERTEX: u64 = 2000;

/// One pass of local improvement.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    /// The most vertices in a region.
    pub(crate) capacity: usize,
    pub(crate) pricing: Pricing<'a>,
    pub(crate) heat: Heat,
}

impl Pass<'_> {
    /// Spends what the meter has left, sharing it among the regions by their cost.
    pub(crate) fn improve(
        &self,
        problem: &Problem<'_>,
        start: &Candidate,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Vec<u32> {
        let cost = if let Pricing::Custom(cost) = self.pricing {
            Some(cost)
        } else {
            None
        };
        let Some(mut pieces) = partition(problem, start, cost, self.capacity, random, meter) else {
            return start.forest.order.clone();
        };
        let bottleneck = matches!(problem.goal, Goal::Width);
        let mut index = vec![NONE; start.loads.len()];
        let mut costliest: Vec<&mut Piece> = pieces
            .iter_mut()
            .filter(|piece| piece.vertices.len() > 1)
            .collect();
        costliest.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        let ticks_per_cost =
            meter.left() as f64 / costliest.iter().map(|piece| piece.cost).sum::<f64>();
        for piece in costliest {
            if meter.is_out() {
                break;
            }
            let (mut region, mut energy) =
                set_up(problem, start, piece, self.pricing, &mut index, meter);
            if region.movable > SMALL_REGION {
                let share = ((piece.cost * ticks_per_cost) as u64)
                    .max(LEAST_TICKS_PER_VERTEX * region.movable as u64);
                let mut annealer =
                    Annealer::new(&mut region, &mut energy, random, self.heat, bottleneck);
                piece.vertices = meter.within(share.min(meter.left()), |meter| annealer.run(meter));
            } else if let Some(order) = exact::solve(&region, &mut energy, false, meter) {
                piece.vertices = order;
            }
        }
        pieces
            .into_iter()
            .flat_map(|piece| piece.vertices)
            .collect()
    }
}

/// One of a spread of ways to anneal for the width that did well on varied graphs. `reference` is
/// the largest load.
pub(crate) fn style_for_width(reference: f64, random: &mut Random) -> (Pricing<'static>, Heat) {
    let styles = [(5.0, 0.4, false), (2.0, 0.7, false), (1.0, 0.6, true)];
    let (rate, first, local) = random.pick(&styles);
    // On wide graphs, bags a little below the largest matter more.
    let rate = rate * (10.0 / reference.max(1.0)).sqrt();
    (
        Pricing::Load { rate, reference },
        Heat {
            first,
            last: 0.4 * first,
            local,
        },
    )
}

/// An optimal order of a graph for which [`exact_ticks`] is some, unless the meter runs out.
pub(crate) fn optimum(
    problem: &Problem<'_>,
    start: &Candidate,
    meter: &mut Meter<'_>,
) -> Option<Vec<u32>> {
    let piece = Piece {
        vertices: start.forest.order.clone(),
        ..Piece::default()
    };
    let pricing = match problem.goal {
        Goal::Custom(cost) => Pricing::Custom(cost),
        Goal::Tables => Pricing::MaximalLoad { reference: 0.0 },
        Goal::Width => Pricing::Load {
            rate: 1.0 / start.score.peak,
            reference: 0.0,
        },
    };
    let (region, mut energy) = set_up(
        problem,
        start,
        &piece,
        pricing,
        &mut vec![NONE; start.loads.len()],
        meter,
    );
    exact::solve(
        &region,
        &mut energy,
        matches!(problem.goal, Goal::Width),
        meter,
    )
}

fn set_up<'a>(
    problem: &Problem<'_>,
    start: &Candidate,
    piece: &Piece,
    pricing: Pricing<'a>,
    index: &mut [u32],
    meter: &mut Meter<'_>,
) -> (Region, Energy<'a>) {
    let mut region = Region::new(problem, &start.forest, piece, index);
    let arcs: usize = piece
        .vertices
        .iter()
        .map(|&vertex| problem.graph.adjacent(vertex).len())
        .sum();
    meter.charge(
        1000 + 8 * arcs
            + (region.slots.len() + region.names.len()) * (50 + 3 * region.separators.words()),
    );
    let energy = Energy::new(pricing, &mut region);
    (region, energy)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_graph, random_order};
    use crate::{Cost, Elimination, Objective};

    /// Depends on everything that an elimination shows, and has whole values.
    struct Fussy;

    impl Cost for Fussy {
        fn tag(&self, vertex: usize) -> i64 {
            vertex as i64 % 3 - 1
        }

        fn cost(&self, step: &Elimination<'_>) -> f64 {
            let digest = |separator: &[u32], tag_sum: i64| {
                separator
                    .iter()
                    .fold(tag_sum, |hash, &vertex| {
                        (hash * 7 + i64::from(vertex)).rem_euclid(101)
                    })
                    .abs()
            };
            let children: i64 = step
                .children()
                .map(|child| digest(child.separator(), child.tag_sum()))
                .sum();
            (digest(step.separator(), step.tag_sum()) + children * (1 + step.vertex() as i64 % 4))
                as f64
        }
    }

    fn for_each_case(mut check: impl FnMut(&Problem<'_>, &Candidate, &mut Random)) {
        let random = &mut Random::new(4);
        for case in 0..60 {
            let graph = random_graph(10 + 2 * case, 10 + 3 * case, random);
            let problem = Problem::new(&graph, Objective::Custom(&Fussy), case % 3 == 0).unwrap();
            check(
                &problem,
                &problem.price(&random_order(&graph, random), &mut Meter::unlimited()),
                random,
            );
        }
    }

    #[test]
    fn rotations_report_the_true_change_in_cost() {
        for_each_case(|problem, start, random| {
            let meter = &mut Meter::unlimited();
            let mut pieces =
                partition(problem, start, None, 5 + random.below(90), random, meter).unwrap();
            let mut expected = start.score.cost;
            for piece in &mut pieces {
                let index = &mut vec![NONE; start.loads.len()];
                let (mut region, mut energy) =
                    set_up(problem, start, piece, Pricing::Custom(&Fussy), index, meter);
                for _ in 0..50 {
                    let mut changes = Vec::new();
                    for _ in 0..4 {
                        let slot = random.below(region.movable);
                        if region.slots[slot].parent != NONE {
                            changes.push(region.rotate(slot as u32, &mut energy));
                        }
                    }
                    changes.truncate(random.below(5));
                    region.settle(changes.len());
                    expected += changes.iter().sum::<f64>();
                }
                piece.vertices = region.order();
            }
            let order: Vec<u32> = pieces
                .into_iter()
                .flat_map(|piece| piece.vertices)
                .collect();
            assert_eq!(problem.price(&order, meter).score.cost, expected);
        });
    }

    #[test]
    fn solving_small_regions_improves_a_random_order() {
        for_each_case(|problem, start, random| {
            let meter = &mut Meter::unlimited();
            let heat = Heat {
                first: 1.0,
                last: 1.0,
                local: true,
            };
            let pass = Pass {
                capacity: SMALL_REGION,
                pricing: Pricing::Custom(&Fussy),
                heat,
            };
            let order = pass.improve(problem, start, random, meter);
            assert!(problem.price(&order, meter).score.cost < start.score.cost);
        });
    }
}
