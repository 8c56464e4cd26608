//! Best paths and posteriors against a list of all paths, and against the plain semirings.

use std::cell::Cell;

use perm_algebra::Tropical::{Finite, Infinite};
use perm_algebra::{LogSum, MaxPlus, MaxProduct, MinPlus, Semiring};
use rand::RngExt;
use trellis::codes::{self, Branch, ConvolutionalCode};
use trellis::{Control, Decoder, Edge, ErrorKind, Options, Path, SimdLevel, Trellis};

use crate::{assert_refused, seeded};

const IMPOSSIBLE: f64 = f64::NEG_INFINITY;
const LABELS: usize = 8;

/// In turn: irregular and unpruned with multiple edges, three kinds of block code, convolutional.
fn random_trellis(seed: u64) -> Trellis<u32> {
    let mut random = seeded(seed);
    let mut matrix = |rows, length, prime| {
        Vec::from_iter(
            (0..rows).map(|_| Vec::from_iter((0..length).map(|_| random.random_range(0..prime)))),
        )
    };
    match seed % 6 {
        0 => return codes::from_generator(&matrix(7, 13, 2), 2).unwrap(),
        1 => return codes::from_parity_checks(&matrix(5, 12, 2), 2).unwrap(),
        2 => return codes::from_generator(&matrix(4, 7, 3), 3).unwrap(),
        3 => {
            let code = ConvolutionalCode::new(5, &[0o23, 0o35]).unwrap();
            let trellis = code.terminated(random.random()).trellis(7).unwrap();
            return trellis.relabel(|_, branch| 2 * branch.output + branch.input);
        }
        _ => {}
    }
    let mut trellis = Trellis::new();
    for _ in 0..random.random_range(0..4) {
        let (starts, ends) = (
            trellis.widths()[trellis.length()],
            random.random_range(1..10),
        );
        let edges = Vec::from_iter((0..random.random_range(0..25)).map(|_| {
            let (from, to) = (random.random_range(0..starts), random.random_range(0..ends));
            Edge::new(from, to, random.random_range(0..4)).times(1 + random.random_range(0..6) / 5)
        }));
        trellis.push_layer(ends, edges).unwrap();
    }
    trellis
}

/// Small multiples of `step`, so that sums are exact and ties are common, and some impossible.
fn random_weights(seed: u64, length: usize, step: f64) -> Vec<[f64; LABELS]> {
    let mut random = seeded(seed);
    let mut weight = |()| match random.random_range(-9..9) {
        0 => IMPOSSIBLE,
        multiple => f64::from(multiple) * step,
    };
    (0..length).map(|_| [(); LABELS].map(&mut weight)).collect()
}

fn all_paths<'a>(
    trellis: &'a Trellis<u32>,
    weights: &[[f64; LABELS]],
) -> Vec<(f64, Vec<&'a Edge<u32>>)> {
    let mut paths = vec![(0.0, Vec::<&Edge<u32>>::new())];
    for (section, weights) in trellis.sections().zip(weights) {
        let extend = |(weight, path): &(f64, Vec<&'a Edge<u32>>)| {
            let leaving = section
                .iter()
                .filter(|e| e.from == path.last().map_or(0, |e| e.to));
            Vec::from_iter(leaving.map(|e| {
                (
                    weight + weights[e.label as usize],
                    [path, &[e][..]].concat(),
                )
            }))
        };
        paths = paths.iter().flat_map(extend).collect();
    }
    paths.retain(|path| path.0 > IMPOSSIBLE);
    paths
}

fn addresses(edges: &[&Edge<u32>]) -> Vec<*const Edge<u32>> {
    edges.iter().map(|&edge| std::ptr::from_ref(edge)).collect()
}

#[test]
fn best_paths_are_those_of_enumeration() {
    let (ring, options) = (MaxPlus::new(), Options::new());
    for seed in 0..300 {
        let trellis = random_trellis(seed);
        let weights = random_weights(seed, trellis.length(), 0.5);
        let log = |at: usize, &label: &u32| weights[at][label as usize];
        let weight = |at, label: &u32| Finite(log(at, label));
        let mut all = all_paths(&trellis, &weights);
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        for count in [0, 1, 2, 7, usize::MAX] {
            let found = trellis.best_paths(&ring, count, weight, &options).unwrap();
            let best = all.iter().take(count).map(|path| Finite(path.0));
            assert!(found.iter().map(|path| path.weight).eq(best));
            let mut unused = std::collections::HashMap::<_, _>::from_iter(
                all.iter().map(|(w, p)| (addresses(p), Finite(*w))),
            );
            for path in &found {
                assert_eq!(unused.remove(&addresses(&path.edges)), Some(path.weight));
            }
            if count > 0 {
                assert_eq!(found.first(), trellis.best_path(&ring, weight).as_ref());
            }
        }
        let best = trellis.viterbi(&ring, weight).unwrap();
        assert_eq!(best, trellis.best_path(&ring, weight));
        let expected = best.map(|path| (addresses(&path.edges), path.weight));
        for simd in [SimdLevel::Avx512, SimdLevel::Avx2, SimdLevel::Sse2] {
            let fast = Decoder::new(&trellis).simd(simd).viterbi(log).unwrap();
            assert_eq!(
                fast.map(|path| (addresses(&path.edges), Finite(path.weight))),
                expected
            );
        }
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let allowed = tolerance * expected.abs() + 1e-300;
    assert!(
        (found - expected).abs() <= allowed,
        "{found:e} is not {expected:e}"
    );
    assert!(found == 0.0 || expected != 0.0);
}

#[test]
fn posteriors_are_those_of_enumeration_at_any_range() {
    for (seed, step) in (0..150).flat_map(|seed| [0.25, 8.0, 20.0, 1e6].map(|step| (seed, step))) {
        let trellis = random_trellis(seed);
        let weights = random_weights(seed, trellis.length(), step);
        let symbols = [2, 2, 2, 3, 1][seed as usize % 5];
        let decode = |simd| {
            let decoder = Decoder::new(&trellis).simd(simd);
            decoder.posteriors(
                |at, &label| weights[at][label as usize],
                |&label| label as usize % symbols,
            )
        };
        let (found, all) = (
            decode(SimdLevel::default()).unwrap(),
            all_paths(&trellis, &weights),
        );
        assert_eq!(decode(SimdLevel::Sse2).unwrap(), found);
        assert_eq!(found.is_none(), all.is_empty());
        let Some(found) = found else { continue };
        let top = all.iter().fold(IMPOSSIBLE, |top, path| top.max(path.0));
        let (mut sums, mut total) = (vec![[0.0; 3]; trellis.length()], 0.0);
        for (weight, path) in &all {
            let copies: u64 = path.iter().map(|edge| edge.multiplicity).product();
            let likelihood = (weight - top).exp() * copies as f64;
            total += likelihood;
            for (sums, edge) in sums.iter_mut().zip(path) {
                sums[edge.label as usize % symbols] += likelihood;
            }
        }
        let tolerance = 1e-13 * step.max(1.0);
        assert!((found.log_total() - top - total.ln()).abs() < 10.0 * tolerance);
        for (at, sums) in sums.iter().enumerate() {
            (0..3).for_each(|s| assert_close(found.probability(at, s), sums[s] / total, tolerance));
        }
    }
}

#[test]
fn long_trellises_are_swept_in_blocks_to_the_same_posteriors() {
    // Few of each depth's vertices are in use, so the blocks are many and the check is quick.
    let (mut trellis, states) = (Trellis::new(), [0, 77, 499]);
    trellis.push_layer(500, [Edge::new(0, 0, 0)]).unwrap();
    let moves = (0..8).map(|label| Edge::new(states[label / 3], states[label % 3], label));
    trellis.push_repeated(2200, moves).unwrap();
    for step in [0.25, 200.0] {
        let mut weights = random_weights(1, trellis.length(), step);
        weights
            .iter_mut()
            .for_each(|row| [row[0], row[3], row[6]] = [step; 3]);
        let questions = Cell::new(0);
        let weight = |at: usize, &label: &usize| {
            questions.update(|count| count + 1);
            weights[at][label]
        };
        let found = Decoder::new(&trellis)
            .posteriors(weight, |&label| label)
            .unwrap()
            .unwrap();
        assert!(questions.get() > trellis.edge_count());
        let flows = trellis.flows(&LogSum, weight);
        assert_close(found.log_total(), *flows.total(), 1e-12);
        for (row, through) in found.sections().zip(flows.through_edges()) {
            for (&found, flow) in row.iter().zip(through) {
                assert_close(found, (flow - flows.total()).exp(), 1e-8 * step);
            }
        }
    }
}

#[test]
fn a_path_that_falls_far_behind_can_still_win() {
    let (mut tracks, lanes) = (Trellis::new(), [0, 1]);
    tracks
        .push_layer(2, lanes.map(|lane| Edge::new(0, lane, lane)))
        .unwrap();
    tracks
        .push_repeated(3999, lanes.map(|lane| Edge::new(lane, lane, lane)))
        .unwrap();
    // Lane 1 loses 1000 at each end, and lane 0 loses 2002 in between.
    let weight = |at: usize, &lane: &usize| match (lane, (1000..3000).contains(&at)) {
        (0, true) => -1.001,
        (1, false) => -1.0,
        _ => 0.0,
    };
    let found = Decoder::new(&tracks)
        .posteriors(weight, |&lane| lane)
        .unwrap()
        .unwrap();
    for row in found.sections() {
        assert_close(row[0], 1.0 / (1.0 + 2_f64.exp()), 1e-9);
    }
}

fn chosen<T>(path: Option<Path<'_, usize, T>>) -> Option<(usize, T)> {
    path.map(|path| (path.edges[0].label, path.weight))
}

#[test]
fn an_impossible_path_is_never_the_best() {
    let (choice, max, min) = (
        Trellis::from_words([[0], [1], [2]]).unwrap(),
        MaxPlus::new(),
        MinPlus::new(),
    );
    for shift in 0..3 {
        let chance = |label: usize| [0.7_f64, 0.3, 0.0][(label + 3 - shift) % 3];
        let log = |_, &label: &usize| Finite(chance(label).ln());
        let cost = |_, &label: &usize| Finite(-chance(label).ln());
        assert_eq!(
            chosen(choice.best_path(&max, log)),
            Some((shift, Finite(0.7_f64.ln())))
        );
        assert_eq!(
            chosen(choice.best_path(&min, cost)),
            Some((shift, Finite(-0.7_f64.ln())))
        );
        assert_eq!(choice.flows(&max, log).total(), &choice.flow(&max, log));
        let likeliest = choice.viterbi(&MaxProduct, |_, &label| chance(label));
        assert_eq!(chosen(likeliest.unwrap()), Some((shift, 0.7)));
    }
    assert_eq!(choice.best_path(&max, |_, _| Finite(IMPOSSIBLE)), None);
    let only = Trellis::from_words([[0]]).unwrap();
    assert_eq!(only.flow(&max, |_, _| Finite(IMPOSSIBLE)), Infinite);
}

#[test]
fn bad_weights_and_excess_are_refused_and_work_can_be_cancelled() {
    use ErrorKind::{Cancelled, InvalidInput, MemoryLimit};
    let code = ConvolutionalCode::new(3, &[0o7, 0o5])
        .unwrap()
        .trellis(2000)
        .unwrap();
    let (decoder, options, ring) = (Decoder::new(&code), Options::new(), MaxPlus::new());
    for bad in [f64::NAN, f64::INFINITY, f64::MIN] {
        let weight = |at, _: &_| if at < 5 { 0.0 } else { bad };
        assert_refused(decoder.viterbi(weight), InvalidInput, "section 5");
        assert_refused(decoder.posteriors(weight, |_| 0), InvalidInput, "section 5");
        let weight = |at, label: &_| Finite(weight(at, label));
        assert_refused(code.viterbi(&ring, weight), InvalidInput, "compared");
        assert_refused(
            code.best_paths(&ring, 3, weight, &options),
            InvalidInput,
            "compared",
        );
    }
    assert_refused(
        code.viterbi(&MaxProduct, |_, _| 0.5),
        InvalidInput,
        "logarithms",
    );
    assert_refused(
        decoder.posteriors(|_, _| 0.0, |_| usize::MAX),
        MemoryLimit,
        "decoding",
    );
    let small = Options::new().memory(10_000);
    assert_refused(
        code.best_paths(&ring, 99, |_, _| ring.one(), &small),
        MemoryLimit,
        "99 paths",
    );
    assert_refused(
        decoder.clone().options(small).viterbi(|_, _| 0.0),
        MemoryLimit,
        "decoding",
    );
    for call in 0..3 {
        let control = Control::new();
        let options = Options::new().control(control.clone());
        let weight = |at, _: &_| {
            if at == 100 {
                control.cancel();
            }
            0.0
        };
        let decoder = decoder.clone().options(options.clone());
        let outcome = match call {
            0 => decoder.viterbi(weight).map(drop),
            1 => decoder.posteriors(weight, |_| 0).map(drop),
            _ => code
                .best_paths(&ring, 2, |at, b| Finite(weight(at, b)), &options)
                .map(drop),
        };
        assert_refused(outcome, Cancelled, "cancelled");
    }
}

#[test]
fn a_decoder_can_be_reused_on_a_long_code() {
    let code = ConvolutionalCode::new(9, &[0o561, 0o753]).unwrap();
    let (trellis, ring) = (code.trellis(4200).unwrap(), MaxPlus::new());
    let decoder = Decoder::new(&trellis);
    for (seed, step) in [(1, 100.0), (2, 0.25)] {
        let mut weights = random_weights(seed, trellis.length(), step);
        weights.iter_mut().for_each(|row| row[0] = 0.0);
        let log =
            |at: usize, branch: &Branch| weights[at][(2 * branch.output + branch.input) as usize];
        let fast = decoder.viterbi(log).unwrap().unwrap();
        let plain = trellis
            .best_path(&ring, |at, branch| Finite(log(at, branch)))
            .unwrap();
        assert!((fast.edges, Finite(fast.weight)) == (plain.edges, plain.weight));
        // A third symbol turns the vectors off.
        let [fast, plain] = [1, 2].map(|one| {
            decoder
                .posteriors(log, |branch| one * branch.input as usize)
                .unwrap()
                .unwrap()
        });
        assert_close(fast.log_total(), plain.log_total(), 1e-12);
        for (fast, plain) in fast.sections().zip(plain.sections()) {
            assert_close(fast[0], plain[0], 1e-12);
            assert_close(fast[1], plain[2], 1e-12);
        }
    }
}
