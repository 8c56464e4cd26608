use std::collections::HashSet;

use perm_algebra::{BigInt, Integers, MaxPlus, Semiring, Tropical};
use rand::RngExt;
use trellis::{Edge, ErrorKind, Trellis, Vertex, Words, families};

use crate::{assert_refused, seeded};

/// Small, ambiguous and unpruned, with multiple edges and several ends.
fn random_trellis(seed: u64) -> Trellis<u8> {
    let (mut random, mut trellis) = (seeded(seed), Trellis::new());
    for depth in 0..4 {
        let (starts, ends) = (trellis.widths()[depth], random.random_range(1..4));
        let edge = |_| {
            let (from, to) = (random.random_range(0..starts), random.random_range(0..ends));
            Edge::new(from, to, random.random_range(0..2)).times(1 + random.random_range(0..5) / 4)
        };
        trellis.push_layer(ends, (0..5).map(edge)).unwrap();
    }
    trellis
}

fn pairs<L>(trellis: &Trellis<L>) -> Vec<(Vertex, Vertex)> {
    let mut pairs = Vec::new();
    for (depth, &width) in trellis.widths().iter().enumerate() {
        let at = |index| Vertex::new(depth, index);
        pairs.extend((0..width).flat_map(|a| (0..a).map(move |b| (at(a), at(b)))));
    }
    pairs
}

#[test]
fn mergeable_means_equal_pasts_or_futures_and_merging_keeps_the_words() {
    let mut merges = 0;
    for trellis in (0..200).map(random_trellis) {
        for (a, b) in pairs(&trellis) {
            let expected =
                trellis.past(a) == trellis.past(b) || trellis.future(a) == trellis.future(b);
            assert_eq!(trellis.mergeable(a, b), Ok(expected));
            let mut merged = trellis.clone();
            assert_eq!(merged.merge(a, b).is_ok(), expected);
            assert_eq!(merged.words(), trellis.words());
            merges += usize::from(expected && a.depth < 4);
        }
        let minimal = trellis.minimised().unwrap();
        assert_eq!(minimal.words(), trellis.words());
        assert!(
            pairs(&minimal)
                .iter()
                .all(|&(a, b)| minimal.mergeable(a, b) == Ok(false))
        );
    }
    assert!(merges > 20);
}

#[test]
fn rectangular_follows_its_definition() {
    let mut outcomes = HashSet::new();
    for trellis in (0..200).map(random_trellis) {
        let words = trellis.words().unwrap();
        let has = |a: &[u8], b: &[u8], cut| words.contains_key(&[&a[..cut], &b[cut..]].concat());
        let closed = |a, b| (1..4).all(|cut| has(a, b, cut) == has(b, a, cut));
        let expected = words.keys().all(|a| words.keys().all(|b| closed(a, b)));
        assert_eq!(trellis.is_rectangular(), Ok(expected));
        outcomes.insert(expected);
    }
    assert_eq!(outcomes.len(), 2);
}

#[test]
fn minimising_gets_past_a_pinwheel_that_merging_cannot() {
    let tiles = [
        ("ab", "x"),
        ("c", "xy"),
        ("bc", "z"),
        ("a", "yz"),
        ("b", "y"),
    ];
    let (mut trellis, mut first, mut second) = (Trellis::new(), vec![], vec![]);
    for (at, (pasts, futures)) in tiles.into_iter().enumerate() {
        first.extend(pasts.chars().map(|label| Edge::new(0, at, label)));
        second.extend(futures.chars().map(|label| Edge::new(at, 0, label)));
    }
    trellis.push_layer(5, first).unwrap();
    trellis.push_layer(1, second).unwrap();
    assert!(!trellis.is_proper() && !trellis.is_co_proper());
    assert_eq!(trellis.merged().unwrap().widths(), [1, 5, 1]);
    assert_eq!(trellis.minimised().unwrap().widths(), [1, 1, 1]);
}

#[test]
fn merging_the_permutation_tree_gives_the_canonical_trellis() {
    for n in 0..=6 {
        let merged = families::permutation_tree(n).unwrap().merged().unwrap();
        let canonical = families::canonical(n).unwrap();
        assert_eq!(merged.widths(), canonical.widths());
        assert_eq!(merged.edge_count(), canonical.edge_count());
        assert_eq!(merged.words(), canonical.words());
        assert!(merged.is_proper() && merged.is_co_proper());
    }
}

#[test]
fn merging_repeated_rows_gives_the_24_vertices_of_example_6() {
    let canonical = families::canonical(6).unwrap();
    let merged = canonical
        .relabel(|_, &row| [0, 1, 1, 2, 2, 2][row])
        .merged()
        .unwrap();
    let direct = families::repeated_rows(&[1, 2, 3]).unwrap();
    assert_eq!(
        (merged.vertex_count(), merged.widths()),
        (24, direct.widths())
    );
    let twelvefold: Words<usize> = direct
        .words()
        .unwrap()
        .into_keys()
        .map(|w| (w, 12))
        .collect();
    assert_eq!(
        (twelvefold.len(), merged.words().unwrap()),
        (60, twelvefold)
    );
}

#[test]
fn intersection_multiplies_multiplicities() {
    for seed in 0..50 {
        let (a, b) = (random_trellis(seed), random_trellis(seed + 50));
        let theirs = b.words().unwrap();
        let shared = |(word, count)| theirs.get(&word).map(|other| (word, count * other));
        let expected = a.words().unwrap().into_iter().filter_map(shared).collect();
        assert_eq!(a.intersect(&b).unwrap().words(), Ok(expected));
    }
}

#[test]
fn flows_and_best_paths_agree_with_the_words() {
    let score = |at: usize, &label: &u8| (at as i64 * 7 + 3) * i64::from(label) % 5 - 2 + at as i64;
    let weight = |at, label: &u8| BigInt::from(score(at, label));
    let scores = |word: &[u8]| -> Vec<i64> { (0..4).map(|at| score(at, &word[at])).collect() };
    for trellis in (0..100).map(random_trellis) {
        let words = trellis.words().unwrap();
        let terms = words
            .iter()
            .map(|(w, &count)| scores(w).iter().product::<i64>() * count as i64);
        let total = BigInt::from(terms.sum::<i64>());
        let counting = trellis::Counting::new(Integers);
        assert_eq!(trellis.flow(&counting, weight), total);
        assert_eq!(counting.operations(), trellis.operations());

        let flows = trellis.flows(&Integers, weight);
        assert_eq!(flows.total(), &total);
        assert!(
            flows
                .through_edges()
                .all(|section| section.iter().sum::<BigInt>() == total)
        );
        let middle = (0..trellis.widths()[2]).map(|index| Vertex::new(2, index));
        let across =
            middle.map(|v| Integers.mul(flows.forward(v).unwrap(), flows.backward(v).unwrap()));
        assert_eq!(across.sum::<BigInt>(), total);

        let best = trellis.best_path(&MaxPlus::new(), |at, l| Tropical::Finite(score(at, l)));
        let found = best.map(|path| {
            let word: Vec<u8> = path.labels().copied().collect();
            assert!(words.contains_key(&word));
            assert_eq!(path.weight, Tropical::Finite(scores(&word).iter().sum()));
            scores(&word).iter().sum::<i64>()
        });
        assert_eq!(
            found,
            words.keys().map(|word| scores(word).iter().sum()).max()
        );
    }
}

/// The paper's bound U(n) on the mean number of vertices, for d nonzeros a row.
fn vertex_bound(n: i32, d: f64) -> f64 {
    let choose = |n: i32, k: i32| {
        (0..k)
            .map(|i| f64::from(n - i) / f64::from(i + 1))
            .product::<f64>()
    };
    let q = 1.0 - d / f64::from(n);
    let term =
        |j, k| (-1_f64).powi(k) * choose(n, j) * choose(j, k) * (q.powi(k) - q.powi(j)).powi(j);
    (0..=n).flat_map(|j| (0..=j).map(move |k| term(j, k))).sum()
}

#[test]
fn sparse_trellises_count_matchings_and_stay_under_the_bound() {
    let mut random = seeded(1);
    for (n, d) in [
        (8, 3.0),
        (10, 4.0),
        (12, 2.0),
        (12, 3.0),
        (20, 3.0),
        (30, 3.0),
    ] {
        let canonical = (n <= 12).then(|| families::canonical(n).unwrap());
        let (mut pruned, mut reached) = (0, 0);
        for _ in 0..40 {
            let cells = (0..n * n).filter(|_| random.random_bool(d / n as f64));
            let nonzeros: HashSet<_> = cells.map(|cell| (cell / n, cell % n)).collect();
            let sparse = families::sparse(n, nonzeros.iter().copied()).unwrap();
            pruned += sparse.vertex_count();
            let Some(canonical) = &canonical else {
                continue;
            };
            let entry = |column, &row: &usize| BigInt::from(nonzeros.contains(&(row, column)));
            assert_eq!(
                sparse.flow(&Integers, |_, _| 1.into()),
                canonical.flow(&Integers, entry)
            );
            // Definition 12 as printed: the given order, pruned from the root alone.
            let printed = Trellis::from_states(n, 0_u32, |column, &used| {
                let rows =
                    (0..n).filter(|&r| used >> r & 1 == 0 && nonzeros.contains(&(r, column)));
                rows.map(|row| (row, used | 1 << row)).collect::<Vec<_>>()
            });
            reached += printed.unwrap().vertex_count();
        }
        assert!(pruned.max(reached) as f64 / 40.0 < vertex_bound(n as i32, d));
    }
}

#[test]
fn drawings_show_every_edge() {
    let trellis = Trellis::from_words([['a', '"'], ['a', '"'], ['b', 'c']]).unwrap();
    insta::assert_snapshot!(trellis.to_dot(), @r#"
    digraph trellis {
      rankdir=LR;
      node [shape=point];
      { rank=same; v0_0; }
      { rank=same; v1_0; v1_1; }
      { rank=same; v2_0; }
      v0_0 -> v1_0 [label="a"];
      v0_0 -> v1_1 [label="b"];
      v1_0 -> v2_0 [label="\" ×2"];
      v1_1 -> v2_0 [label="c"];
    }
    "#);
    #[cfg(feature = "petgraph")]
    {
        let graph = trellis.to_petgraph();
        let ends = graph
            .raw_edges()
            .iter()
            .map(|e| (e.source().index(), e.target().index()));
        assert!(ends.eq([(0, 1), (0, 2), (1, 3), (2, 3)]));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    use ErrorKind::{InvalidInput, TooLarge};
    let [two, three] = [2, 3].map(|n| families::canonical(n).unwrap());
    assert_refused(
        two.intersect(&three),
        InvalidInput,
        "unequal lengths, 2 and 3",
    );
    assert_refused(
        Trellis::from_words([&[1, 2][..], &[1]]),
        InvalidInput,
        "has length 1",
    );
    assert_refused(two.past(Vertex::new(1, 2)), InvalidInput, "no vertex");
    assert_refused(
        Trellis::new().push_layer(1, [Edge::new(0, 1, ())]),
        InvalidInput,
        "vertex 1",
    );
    assert_refused(families::sparse(2, [(0, 2)]), InvalidInput, "outside");
    assert_refused(families::canonical(40), TooLarge, "edges");
    assert_refused(families::tours(usize::MAX), TooLarge, "edges");
    let mut heavy = Trellis::new();
    heavy
        .push_layer(1, [Edge::new(0, 0, ()).times(1 << 40)])
        .unwrap();
    assert_refused(heavy.intersect(&heavy), TooLarge, "multiplicity");
}
