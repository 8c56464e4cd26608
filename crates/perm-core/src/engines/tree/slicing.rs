//! Slices: smaller sweeps that add up to the whole, for less memory or for many machines.
//!
//! Every matching has exactly one entry at a vertex. So dividing that vertex's entries into groups
//! divides the matchings, and each group's sweep has the vertex in fewer of its tables.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::contraction::Contraction;
use super::planning::{anneal, rough_work};
use super::problem::Problem;
use super::program::{Joins, Program, compile};
use super::too_wide::TooWide;
use crate::exec::Context;
use crate::model::Error;
use crate::numeric::Work;

/// Planning gives up once it expects to compile this many nodes, which would take a few seconds. It
/// judges that after this share of them.
const MAX_COMPILED_NODES: f64 = 300_000.0;
const SAMPLED_SHARE: f64 = 0.1;
/// So many vertices are tried for each halving, and so many places among each one's entries.
const TRIED_VERTICES: usize = 12;
const TRIED_PLACES: usize = 6;
/// Each shard repeats all halvings, so together they get this share of one slice's time, at most so long.
const HALVING_SHARE: f64 = 0.3;
const MAX_HALVING_SECONDS: f64 = 5.0;

/// The tree without the entries that collide with those that are `forced`.
pub(super) fn forcing(problem: &Problem, tree: &Contraction, forced: &[u32]) -> Contraction {
    let mut taken = vec![false; problem.vertex_count()];
    let vertices = forced.iter().flat_map(|&entry| problem.vertices(entry));
    vertices.for_each(|vertex| taken[vertex as usize] = true);
    tree.restricted(|entry| {
        forced.contains(&entry) || problem.vertices(entry).all(|it| !taken[it as usize])
    })
}

/// The sweep of a slice that has been planned.
pub(super) fn program(problem: &Problem, slice: &Contraction) -> Program {
    compile(problem, slice, Joins::Direct).expect("planning compiled this slice")
}

/// Splits until the `measure` of every slice `fits`, and returns the slices with their work. `None`
/// if no split helps, or too many are needed.
pub(super) fn slice(
    problem: &Problem,
    tree: &Contraction,
    measure: &dyn Fn(&Program) -> Work,
    fits: &dyn Fn(&Work) -> bool,
    context: &Context,
) -> Result<Option<(Vec<Contraction>, Work)>, Error> {
    let (mut pending, mut slices) = (vec![(tree.clone(), 1.0)], Vec::new());
    let (mut total, mut compiled, mut done) = (Work::default(), 0.0, 0.0_f64);
    while let Some((slice, share)) = pending.pop() {
        context.control.check()?;
        compiled += slice.node_count() as f64;
        let work = match compile(problem, &slice, Joins::Direct) {
            Ok(_) if compiled > MAX_COMPILED_NODES * (done + share).max(SAMPLED_SHARE) => {
                return Ok(None);
            }
            Err(TooWide { .. }) => return Ok(None),
            Ok(program) => measure(&program),
        };
        if fits(&work) {
            (total, done) = (with_slice(total, work, &slice), done + share);
            slices.push(slice);
            continue;
        }
        let Some(&vertex) = best_vertices(problem, &slice, 4.0).first() else {
            return Ok(None);
        };
        let entries = entries_at(problem, &slice, vertex);
        let share = share / entries.len() as f64;
        pending.extend(
            entries
                .iter()
                .map(|&entry| (forcing(problem, &slice, &[entry]), share)),
        );
    }
    Ok(Some((slices, total)))
}

/// Halves the largest of these slices, which take `seconds`, until there are `count` or the work
/// would grow beyond so many times.
pub(super) fn divide(
    problem: &Problem,
    (slices, seconds): (&[Contraction], f64),
    (count, most_growth): (usize, f64),
    context: &Context,
) -> Result<Vec<Contraction>, Error> {
    let priced = |tree: Contraction| (rough_work(problem, &tree), tree);
    let sum = |slices: &[(f64, _)]| slices.iter().map(|it| it.0).sum::<f64>();
    let mut slices = Vec::from_iter(slices.iter().cloned().map(priced));
    let (most, rng) = (
        most_growth * sum(&slices),
        &mut ChaCha8Rng::seed_from_u64(context.seed),
    );
    let annealing =
        (HALVING_SHARE * seconds / count as f64).min(MAX_HALVING_SECONDS) / (2 * count) as f64;
    let mut compiled = 0.0;
    while slices.len() < count && compiled < MAX_COMPILED_NODES {
        context.control.check()?;
        let (largest, others) = slices.split_last().expect("there is a slice");
        compiled += (TRIED_VERTICES * largest.1.node_count()) as f64 / 4.0;
        let halvings = best_vertices(problem, &largest.1, 2.0)
            .into_iter()
            .take(TRIED_VERTICES);
        let halvings = halvings.flat_map(|vertex| halvings_at(problem, &largest.1, vertex));
        let best = halvings
            .map(|it| it.map(priced))
            .min_by(|a, b| sum(a).total_cmp(&sum(b)));
        let mut next = others.to_vec();
        for (work, half) in best.into_iter().flatten() {
            let annealed = priced(anneal(problem, &half, annealing, rng, &context.control)?);
            next.push(if annealed.0 < work {
                annealed
            } else {
                (work, half)
            });
        }
        if next.len() < slices.len() || sum(&next) > most {
            break;
        }
        next.sort_by(|a, b| a.0.total_cmp(&b.0));
        slices = next;
    }
    Ok(slices.into_iter().map(|it| it.1).collect())
}

/// Pairs of slices, in which `vertex` is matched before some point of the sweep, and after it.
fn halvings_at(
    problem: &Problem,
    tree: &Contraction,
    vertex: u32,
) -> impl Iterator<Item = [Contraction; 2]> {
    let entries = entries_at(problem, tree, vertex);
    let places = (1..entries.len()).step_by(entries.len().div_ceil(TRIED_PLACES));
    places.map(move |place| {
        let (early, late) = entries.split_at(place);
        [(early, late), (late, early)].map(|(kept, dropped)| match kept {
            [_] => forcing(problem, tree, kept),
            _ => tree.restricted(|entry| !dropped.contains(&entry)),
        })
    })
}

/// In the order of the sweep.
fn entries_at(problem: &Problem, tree: &Contraction, vertex: u32) -> Vec<u32> {
    let entries = tree
        .post_order()
        .into_iter()
        .filter_map(|node| tree.leaves.get(node))
        .flatten();
    entries
        .copied()
        .filter(|&entry| problem.vertices(entry).any(|it| it == vertex))
        .collect()
}

/// The work of these slices together.
pub(super) fn work(problem: &Problem, slices: &[Contraction]) -> Option<Work> {
    slices.iter().try_fold(Work::default(), |total, slice| {
        Some(with_slice(
            total,
            compile(problem, slice, Joins::Direct).ok()?.work,
            slice,
        ))
    })
}

/// Slices take turns, and each is compiled when its turn comes.
fn with_slice(total: Work, slice: Work, tree: &Contraction) -> Work {
    Work {
        joined: total.joined + slice.joined,
        overhead_seconds: total.overhead_seconds
            + slice.overhead_seconds
            + tree.node_count() as f64 * 2e-5,
        cells: total.cells.max(slice.cells),
        overhead_bytes: total.overhead_bytes.max(slice.overhead_bytes),
        depth: total.depth.max(slice.depth),
        products: total.products + slice.products,
    }
}

/// First the vertices that lie in the most of the large tables, for the number of their entries. Each
/// vertex of a table multiplies its weight by `base`.
fn best_vertices(problem: &Problem, tree: &Contraction, base: f64) -> Vec<u32> {
    let degrees = tree.degrees(problem);
    let mut merits = vec![0.0; degrees.len()];
    for frontier in tree
        .frontiers(problem, &degrees)
        .iter()
        .filter(|it| it.stars > 1)
    {
        let weight = base.powi(frontier.boundary.len() as i32);
        for vertex in frontier.vertices().map(|it| it as usize) {
            merits[vertex] += weight / f64::from(degrees[vertex]).ln();
        }
    }
    let helps =
        |&vertex: &u32| merits[vertex as usize] > 0.0 && !problem.is_optional(problem.axis(vertex));
    let mut vertices = Vec::from_iter((0..degrees.len() as u32).rev().filter(helps));
    vertices.sort_by(|&a, &b| merits[b as usize].total_cmp(&merits[a as usize]));
    vertices
}
