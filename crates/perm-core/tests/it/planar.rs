//! Kasteleyn's method against the tree sweep, product formulas and exact arithmetic.

use std::collections::BTreeSet;

use known_values::Sparse;
use known_values::lattices::*;
use perm_algebra::{BigInt, Control, WideFloat};
use perm_core::*;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::shards::weighted;
use crate::support::*;

pub(crate) const MODULI: [u64; 6] = [2, 3, 12, 1_000_003, (1 << 63) - 25, 1 << 63];

type Edges = BTreeSet<[usize; 2]>;

pub(crate) fn by(method: Method) -> Options {
    Options::new().method(method)
}

fn matrix(lattice: Sparse, mut weight: impl FnMut() -> Number) -> Matrix {
    let entries = lattice.entries().iter().map(|&(i, j, _)| (i, j, weight()));
    Matrix::from_entries(lattice.size(), lattice.size(), entries).unwrap()
}

fn one() -> Number {
    Number::Integer(1.into())
}

fn float_one() -> Number {
    Number::Real(WideFloat::ONE)
}

/// Each vertex goes into a triangle, and some of the sides around it are then flipped.
fn triangulation(rng: &mut ChaCha8Rng, vertices: usize) -> Edges {
    let edges = |faces: &[[usize; 3]]| -> Edges {
        let sides = faces.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        sides.filter(|[a, b]| a < b).collect()
    };
    let mut faces = vec![[0, 1, 2], [0, 2, 1]];
    for new in 3..vertices {
        let [a, b, c] = faces.swap_remove(rng.random_range(0..faces.len()));
        for [from, to] in [[a, b], [b, c], [c, a]] {
            let beyond =
                |face: &[usize; 3]| (0..3).find(|&at| [face[at], face[(at + 1) % 3]] == [to, from]);
            let at = faces
                .iter()
                .position(|face| beyond(face).is_some())
                .unwrap();
            let apex = faces[at][(beyond(&faces[at]).unwrap() + 2) % 3];
            let is_joined =
                [a, b, c].contains(&apex) || edges(&faces).contains(&[apex, new]) || apex == new;
            if is_joined || rng.random_bool(0.5) {
                faces.push([from, to, new]);
            } else {
                faces[at] = [from, apex, new];
                faces.push([apex, to, new]);
            }
        }
    }
    edges(&faces)
}

/// A symmetric matrix with shuffled vertices.
fn graph(
    rng: &mut ChaCha8Rng,
    edges: &Edges,
    weight: impl Fn(&mut ChaCha8Rng) -> Number,
) -> Matrix {
    let mut names = Vec::from_iter(0..=*edges.iter().flatten().max().unwrap());
    names.shuffle(rng);
    let both_ways = |&[a, b]: &[usize; 2]| {
        let (a, b, value) = (names[a], names[b], weight(rng));
        [(a, b, value.clone()), (b, a, value)]
    };
    Matrix::from_entries(names.len(), names.len(), edges.iter().flat_map(both_ways)).unwrap()
}

fn planar_graph(
    rng: &mut ChaCha8Rng,
    vertices: usize,
    weight: impl Fn(&mut ChaCha8Rng) -> Number,
) -> Matrix {
    let (mut edges, share) = (
        triangulation(rng, vertices),
        *[0.7, 0.85, 1.0].choose(rng).unwrap(),
    );
    edges.retain(|_| rng.random_bool(share));
    graph(rng, &edges, weight)
}

pub(crate) fn exact(answer: &Answer) -> perm_algebra::GaussianRational {
    answer.value().to_gaussian().unwrap()
}

#[track_caller]
pub(crate) fn assert_all_agree(found: &[Answer], truths: &[Answer], tolerance: f64) {
    assert_eq!(found.len(), truths.len());
    (found.iter().zip(truths)).for_each(|(it, truth)| assert_agrees(it, &exact(truth), tolerance));
}

#[test]
fn random_planar_graphs_match_the_tree_sweep() {
    let rng = &mut rng(1);
    for round in 0..150 {
        let kind = KINDS[round % KINDS.len()];
        let graph = planar_graph(rng, 4 + round % 24 * 2, |rng| number(rng, kind));
        let truth = hafnian(&graph.to_exact().unwrap(), &by(Method::Tree)).unwrap();
        assert_agrees(
            &hafnian(&graph, &by(Method::Planar)).unwrap(),
            &exact(&truth),
            1e-8,
        );
        for modulus in MODULI.into_iter().filter(|_| kind == NumberKind::Integer) {
            let [found, truth] = [Method::Planar, Method::Tree]
                .map(|it| hafnian(&graph, &by(it).modulus(modulus)).unwrap());
            assert_eq!(found.value(), truth.value(), "modulo {modulus}");
        }
    }
}

#[test]
fn a_graph_with_a_crossing_is_refused() {
    let rng = &mut rng(2);
    for vertices in (6..60).step_by(2) {
        // A triangulation has no room for another edge, and paths in place of edges change nothing.
        let mut crossed = triangulation(rng, vertices);
        while !crossed.insert([rng.random_range(0..3), rng.random_range(3..vertices)]) {}
        let path = |(&[a, b], at): (&[usize; 2], usize)| [[a, at], [at, at + 1], [b, at + 1]];
        let stretched = crossed
            .iter()
            .zip((vertices..).step_by(2))
            .flat_map(path)
            .collect();
        let graph = graph(rng, &stretched, |_| one());
        match hafnian(&graph, &by(Method::Planar)) {
            Ok(answer) => assert!(answer.value().is_zero() && !answer.plan().contains("planar")),
            Err(error) => assert!(error.to_string().ends_with("it is not planar"), "{error}"),
        }
    }
    let refusal = |outcome: Result<Answer, Error>| outcome.unwrap_err().to_string();
    let (options, ones) = (&by(Method::Planar), from_fn(3, |_, _| 1));
    assert_eq!(
        refusal(permanent(&ones, options)),
        "the method planar cannot take a 3x3 block: it is not planar"
    );
    assert!(refusal(loop_hafnian(&ones, options)).ends_with("it has loops"));
    let wide = Matrix::from_array(&ndarray::Array2::<u8>::ones((2, 3))).unwrap();
    assert!(refusal(permanent(&wide, options)).ends_with("it is not square"));
}

#[test]
fn lattices_are_found_and_match_their_product_formulas() {
    for (lattice, truth) in [
        (board(30), board_tilings(30)),
        (aztec_diamond(20), aztec_tilings(20)),
        (hexagon(14), hexagon_tilings(14)),
    ] {
        let (lattice, truth) = (
            matrix(lattice.scrambled(1), one),
            truth.parse::<BigInt>().unwrap(),
        );
        let answer = permanent(&lattice, &Options::new()).unwrap();
        assert!(answer.plan().contains("planar"), "{}", answer.plan());
        assert_eq!(answer.value(), &Number::Integer(truth.clone()));
        for modulus in MODULI {
            let residue = permanent(&lattice, &Options::new().modulus(modulus)).unwrap();
            assert_eq!(residue.value(), &Number::Integer(&truth % modulus));
        }
    }
    let count = hafnian(
        &matrix(triangular_lattice(24, false).relabelled(1), one),
        &Options::new(),
    )
    .unwrap();
    let signed = triangular_lattice(24, true);
    let entries = signed
        .entries()
        .iter()
        .map(|(i, j, it)| (*i, *j, it.parse::<i8>().unwrap()));
    let square = determinant(
        &Matrix::from_entries(576, 576, entries).unwrap(),
        &Options::new(),
    );
    assert_eq!(exact(&count) * exact(&count), exact(&square.unwrap()));
}

#[test]
fn thin_and_small_patterns_stay_with_the_tree() {
    let band = (0..600_usize)
        .flat_map(|i| (i.saturating_sub(1)..600.min(i + 2)).map(move |j| (i, j, 0.5)));
    for input in [
        Matrix::from_entries(600, 600, band).unwrap(),
        matrix(board(8), float_one),
    ] {
        assert!(
            !Plan::new(&input, &Options::new())
                .unwrap()
                .to_string()
                .contains("planar")
        );
    }
}

#[test]
fn a_deep_search_and_a_hub_need_neither_stack_nor_wide_fronts() {
    let n = 50_000;
    let cycle = (0..2 * n).map(|k: usize| (k / 2, k.div_ceil(2) % n, 1));
    let options = &by(Method::Planar).modulus(1_000_003);
    assert_eq!(
        permanent(&Matrix::from_entries(n, n, cycle).unwrap(), options)
            .unwrap()
            .to_string(),
        "2"
    );
    // The hub takes any vertex of the rim, which fixes the rest.
    let spokes = (1..2000)
        .flat_map(|at| [[0, at], [at, at % 1999 + 1]])
        .collect();
    let wheel = graph(&mut rng(3), &spokes, |_| one());
    assert!(Plan::hafnian(&wheel, options).unwrap().bytes() < 4e6);
    assert_eq!(hafnian(&wheel, options).unwrap().to_string(), "1999");
}

#[test]
fn gradients_match_the_tree_sweep_even_where_the_sum_vanishes() {
    let rng = &mut rng(4);
    for round in 0..30 {
        let lattice =
            [board(4), board(8), hexagon(3), aztec_diamond(4), board(6)][round % 5].clone();
        let signs = matrix(lattice.clone().scrambled(round as u64), || {
            Number::Integer(rng.random_range(-1..=1).into())
        });
        for options in MODULI
            .map(|it| Options::new().modulus(it))
            .into_iter()
            .chain([Options::new()])
        {
            let [found, truths] = [Method::Planar, Method::Tree]
                .map(|it| gradient(&signs, &options.clone().method(it)).unwrap());
            assert_all_agree(&found, &truths, 0.0);
        }
        let input = matrix(lattice, || number(rng, KINDS[round / 6]));
        let truths = gradient(&input.to_exact().unwrap(), &by(Method::Tree)).unwrap();
        assert_all_agree(
            &gradient(&input, &by(Method::Planar)).unwrap(),
            &truths,
            1e-8,
        );
    }
}

/// Positive, with so many bits between the largest and the smallest.
fn spread(rng: &mut ChaCha8Rng, bits: i64) -> Number {
    Number::Real(WideFloat::new(
        rng.random_range(1.0..2.0),
        rng.random_range(-bits / 2..=bits / 2),
    ))
}

#[test]
fn marginals_of_graphs_keep_their_digits_and_their_zeros() {
    let (rng, mut zeros) = (&mut rng(5), 0);
    for round in 0..40 {
        let graph = planar_graph(rng, 8 + round % 8 * 2, |rng| {
            spread(rng, [0, 30, 200][round % 3])
        });
        let Ok(truths) = graph_marginals(&graph.to_exact().unwrap(), &by(Method::Tree)) else {
            continue;
        };
        assert_all_agree(
            &graph_marginals(&graph, &by(Method::Planar)).unwrap(),
            &truths,
            1e-10,
        );
        zeros += truths.iter().filter(|it| it.value().is_zero()).count();
    }
    assert!(zeros > 0);
}

#[test]
fn ill_conditioned_floats_keep_the_promise() {
    // Doubles lose most digits on the first, and double-doubles on the second.
    for order in [40, 90] {
        let answer = permanent(
            &matrix(aztec_diamond(order).scrambled(2), float_one),
            &Options::new(),
        );
        let truth = Number::Integer(aztec_tilings(order).parse().unwrap());
        assert_agrees(&answer.unwrap(), &truth.to_gaussian().unwrap(), 1e-10);
    }
    let diamond = matrix(aztec_diamond(24), float_one);
    let truths = marginals(&diamond.to_pattern(), &Options::new()).unwrap();
    assert_all_agree(
        &marginals(&diamond, &Options::new()).unwrap(),
        &truths,
        1e-10,
    );
    let rng = &mut rng(6);
    for bits in [10, 60, 250, 900, 3000] {
        for lattice in [board(10), hexagon(4), aztec_diamond(6)] {
            let input = matrix(lattice, || spread(rng, bits));
            let sweep = |tolerance| by(Method::Tree).tolerance(tolerance);
            let near = |found: &Answer, other: &Answer| {
                let miss = (found.value().to_complex() - other.value().to_complex()).abs();
                assert!(
                    miss <= found.error().unwrap() + other.error().unwrap(),
                    "{found} is not {other}"
                );
                assert!(found.relative_error() <= 1e-10);
            };
            near(
                &permanent(&input, &by(Method::Planar)).unwrap(),
                &permanent(&input, &sweep(1e-15)).unwrap(),
            );
            if bits < 1000 {
                let [found, others] =
                    [by(Method::Planar), sweep(1e-15)].map(|it| gradient(&input, &it).unwrap());
                found
                    .iter()
                    .zip(&others)
                    .for_each(|(found, other)| near(found, other));
            }
        }
    }
}

/// Each entry, and each pair with the next few, must be as frequent as the exact marginals say.
fn assert_frequencies(input: &Matrix, is_graph: bool, draws: usize) {
    let options = &by(Method::Planar);
    let samples = match is_graph {
        true => sample_graph_matchings(input, draws, options),
        false => sample_matchings(input, draws, options),
    };
    let mut samples = samples.unwrap();
    let mut input = input.clone();
    // The second round is among the samples that have the entry nearest to even odds.
    for _ in 0..2 {
        let shares = if is_graph { graph_marginals } else { marginals }(&input, &Options::new());
        let chances = shares
            .unwrap()
            .into_iter()
            .map(|it| it.value().to_complex().re.to_f64_lossy());
        let entries = Vec::from_iter(input.entries().zip(chances));
        for &((i, j, _), chance) in &entries {
            let (seen, total) = (
                samples.iter().filter(|it| it[i] == j).count() as f64,
                samples.len() as f64,
            );
            let deviation = (total * chance * (1.0 - chance).abs()).sqrt();
            let slack = if chance.min(1.0 - chance) < 1e-7 {
                0.1
            } else {
                2.0
            };
            assert!(
                (seen - total * chance).abs() < 4.5 * deviation + slack,
                "{seen} of {total} at {chance}"
            );
        }
        let evenness = |chance: f64| (chance - 0.5).abs();
        let &((a, b, _), _) = entries
            .iter()
            .min_by(|x, y| evenness(x.1).total_cmp(&evenness(y.1)))
            .unwrap();
        samples.retain(|it| it[a] == b);
        let is_rival = |i: usize, j: usize| i == a && j != b;
        let kept = input
            .entries()
            .filter(|&(i, j, _)| !(is_rival(i, j) || is_graph && is_rival(j, i)));
        input = Matrix::from_entries(input.shape().0, input.shape().1, kept).unwrap();
    }
}

#[test]
fn samples_follow_the_marginals() {
    let rng = &mut rng(7);
    assert_frequencies(
        &matrix(board(10).scrambled(3), || spread(rng, 2)),
        false,
        1000,
    );
    assert_frequencies(
        &matrix(triangular_lattice(8, false).relabelled(3), one),
        true,
        800,
    );
    let edges = triangulation(rng, 50);
    assert_frequencies(&graph(rng, &edges, |rng| spread(rng, 3)), true, 800);
    // These need more than doubles.
    assert_frequencies(&matrix(aztec_diamond(36), float_one), false, 4);
    for bits in [100, 150, 250, 400].repeat(6) {
        assert_frequencies(&matrix(board(12), || spread(rng, bits)), false, 3);
    }
}

#[test]
fn threads_shards_and_checkpoints_give_the_same_bits() {
    let folder = tempfile::tempdir().unwrap();
    let (integers, floats) = (matrix(board(26), one), matrix(aztec_diamond(40), float_one));
    let signed = weighted(&integers, |k| Number::Real((k as f64 % 9.0 - 3.5).into()));
    let options = [
        Options::new(),
        Options::new().modulus(1 << 40),
        Options::new(),
        Options::new(),
    ];
    for (index, (input, options)) in [&integers, &integers, &floats, &signed]
        .into_iter()
        .zip(options)
        .enumerate()
    {
        let bits =
            |answer: Result<Answer, Error>| answer.map(|it| (it.error(), it.into_value())).unwrap();
        let plan = Plan::new(input, &options).unwrap();
        assert!(plan.to_string().contains("planar"), "{plan}");
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let single = bits(pool.install(|| plan.run(input)));
        let shard = |index| {
            let sent = plan.shard(input, index, 3).unwrap().to_bytes();
            Shard::from_bytes(&sent)
                .unwrap()
                .run(&Options::new())
                .unwrap()
        };
        assert_eq!(
            bits(combine(&[0, 1, 2].map(shard), &Options::new())),
            single
        );
        let options = options.checkpoint(folder.path().join(index.to_string()));
        for _fresh_then_resumed in 0..2 {
            assert_eq!(bits(permanent(input, &options)), single);
        }
    }
}

#[test]
fn work_reports_progress_and_keeps_to_its_limits() {
    let (input, control) = (matrix(board(60), one), Control::new());
    permanent(&input, &Options::new().control(control.clone())).unwrap();
    assert!(control.fraction_done() > 0.3, "{}", control.fraction_done());
    let options = by(Method::Planar).time_limit(std::time::Duration::from_secs(1));
    assert_eq!(
        sample_matchings(&input, 10_000, &options)
            .unwrap_err()
            .kind(),
        ErrorKind::TimeLimit
    );
}

/// Its levels are wide, so that a dissection along them would hide that folding finishes it.
#[test]
fn a_branching_pattern_stays_with_the_tree_sweep() {
    let edges =
        (1..500).flat_map(|child| [(child, (child - 1) / 2, 1), ((child - 1) / 2, child, 1)]);
    let tree = Matrix::from_entries(500, 500, edges.chain((0..500).map(|i| (i, i, 2)))).unwrap();
    for options in [Options::new(), Options::new().modulus(1 << 20)] {
        let plan = Plan::new(&tree, &options).unwrap().to_string();
        assert!(plan.contains("folded to one entry"), "{plan}");
    }
}
