//! The exact search: that no bound passes the truth, and how soon the bounds meet.

use std::time::Duration;

use bench_support::{Arguments, Outcome, Table, figure, process_bytes, timed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use treedec::{Graph, Options, Solution, decompose};

use crate::corpus::Instance;

const THREADS: usize = 2;
const LIMIT: Duration = Duration::from_secs(100);
const MEMORY: u64 = 4 << 30;
const RANDOM_GRAPHS_OF_EACH_SIZE: usize = 200;

/// Compares with the subset recurrence, at the end of a search and at two points on the way.
pub(crate) fn sound(arguments: &Arguments) -> Outcome {
    let mut table = Table::start("proof-sound", &["vertices", "graphs that agree"]);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for count in 4..=18 {
        for seed in 0..RANDOM_GRAPHS_OF_EACH_SIZE as u64 {
            let chance = random.random_range(0.1..0.8);
            let pairs = (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
            let graph = Graph::from_edges(count, pairs.filter(|_| random.random_bool(chance)))?;
            let treewidth = by_subsets(&graph);
            for steps in [20_000, 200_000, u64::MAX] {
                let options = Options::new().exact(true).seed(seed);
                let solution = decompose(&graph, &options.clone().steps(steps))?;
                check(&graph, &solution, treewidth)?;
                if steps == u64::MAX && !solution.is_optimal() {
                    return Err(format!("the bounds did not meet on {graph:?}").into());
                }
                if !solution.witness().verify(&graph, &options)? {
                    return Err(format!("a witness was not confirmed on {graph:?}").into());
                }
            }
        }
        table.row(&[&count, &RANDOM_GRAPHS_OF_EACH_SIZE]);
    }
    table.finish(arguments)
}

/// Runs each graph once, and counts the proofs within `quick` seconds and within the limit.
pub(crate) fn race(
    section: &str,
    arguments: &Arguments,
    instances: &[Instance],
    quick: f64,
) -> Outcome {
    let columns = [
        "graph",
        "vertices",
        "treewidth",
        "lower bound",
        "width",
        "witness vertices",
        "seconds",
    ];
    let mut table = Table::start(section, &columns);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(THREADS)
        .build()?;
    let longest = arguments.limit.unwrap_or(LIMIT);
    let mut times = Vec::new();
    for Instance {
        name,
        graph,
        treewidth,
    } in instances
    {
        let treewidth = treewidth.ok_or("a treewidth is missing")?;
        let search = || {
            decompose(
                graph,
                &Options::new().exact(true).time(longest).memory(MEMORY),
            )
        };
        let (solution, seconds) = timed(|| pool.install(search));
        let solution = solution?;
        table.row(&[
            name,
            &graph.vertex_count(),
            &treewidth,
            &solution.lower_bound(),
            &solution.width(),
            &solution.witness().branch_sets().len(),
            &figure(seconds),
        ]);
        check(graph, &solution, treewidth)?;
        times.extend(solution.is_optimal().then_some(seconds));
    }
    table.finish(arguments)?;
    println!();
    let longest = longest.as_secs_f64();
    for limit in [quick]
        .into_iter()
        .filter(|&quick| quick < longest)
        .chain([longest])
    {
        let proven = times.iter().filter(|&&seconds| seconds <= limit).count();
        println!(
            "- {proven} of {} proven within {limit} s each, on {THREADS} threads.",
            instances.len()
        );
    }
    if let Some(bytes) = process_bytes("VmHWM:") {
        println!(
            "- The process has used {} MiB at most.",
            figure(bytes / f64::from(1 << 20))
        );
    }
    Ok(())
}

/// The decomposition must be valid, the witness a minor, and the truth between the bounds.
fn check(graph: &Graph, solution: &Solution, treewidth: usize) -> Outcome {
    solution.decomposition().validate(graph)?;
    solution.witness().minor(graph)?;
    let (lower, upper) = (solution.lower_bound(), solution.width());
    match (lower..=upper).contains(&treewidth) && solution.is_optimal() == (lower == upper) {
        true => Ok(()),
        false => Err(format!("the treewidth is {treewidth}, not from {lower} to {upper}").into()),
    }
}

/// The least width of each set of vertices eliminated first, from those of its subsets.
fn by_subsets(graph: &Graph) -> usize {
    let count = graph.vertex_count();
    let mut reach = vec![0usize; 1 << count];
    let mut widths = vec![0; 1 << count];
    let rows = Vec::from_iter(
        (0..count).map(|it| graph.neighbors(it).map(|other| 1 << other).sum::<usize>()),
    );
    for set in 1..1usize << count {
        reach[set] = reach[set & (set - 1)] | rows[set.trailing_zeros() as usize];
        widths[set] = u32::MAX;
        for last in (0..count).map(|it| 1 << it).filter(|last| set & last != 0) {
            if widths[set ^ last] < widths[set] {
                let mut part = last;
                while reach[part] & set & !part != 0 {
                    part |= reach[part] & set;
                }
                let degree = (reach[part] & !set).count_ones();
                widths[set] = widths[set].min(degree.max(widths[set ^ last]));
            }
        }
    }
    widths[(1 << count) - 1] as usize
}

/// Small graphs whose treewidth is published, and far above the cheap bounds.
pub(crate) fn named_graphs() -> Outcome<Vec<Instance>> {
    // A cycle with chords, in the notation of Lederberg, Coxeter and Frucht.
    let cubic = |count: usize, jumps: &[usize]| {
        let edges = (0..count)
            .flat_map(|a| [1, jumps[a % jumps.len()]].map(|jump| (a, (a + jump) % count)));
        Graph::from_edges(count, edges)
    };
    let mut mycielski = Graph::from_edges(2, [(0, 1)])?;
    for _ in 0..3 {
        let count = mycielski.vertex_count();
        let copies = mycielski
            .edges()
            .flat_map(|(a, b)| [(a, b), (a + count, b), (a, b + count)]);
        let spokes = (count..2 * count).map(|copy| (copy, 2 * count));
        mycielski = Graph::from_edges(2 * count + 1, copies.chain(spokes))?;
    }
    let pairs = |count: usize| (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
    let attacks = |&(a, b): &(usize, usize)| {
        let (down, across) = ((a / 5).abs_diff(b / 5), (a % 5).abs_diff(b % 5));
        down == 0 || across == 0 || down == across
    };
    let graphs = [
        (
            "dodecahedron",
            cubic(20, &[10, 7, 4, 16, 13, 10, 16, 7, 13, 4])?,
            6,
        ),
        ("McGee", cubic(24, &[12, 7, 17])?, 7),
        ("8x8 grid", bench_treedec::grid(8, 8)?, 8),
        ("myciel4", mycielski, 10),
        (
            "5-cube",
            Graph::from_edges(32, pairs(32).filter(|(a, b)| (a ^ b).is_power_of_two()))?,
            12,
        ),
        (
            "queen5_5",
            Graph::from_edges(25, pairs(25).filter(attacks))?,
            18,
        ),
    ];
    let instance = |(name, graph, treewidth): (&str, _, _)| Instance {
        name: name.to_owned(),
        graph,
        treewidth: Some(treewidth),
    };
    Ok(graphs.map(instance).into())
}
