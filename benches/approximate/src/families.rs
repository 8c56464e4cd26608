//! Inputs whose sums the exact engines can give, many of them awkward for an estimate.

use bench_approximate::{
    Entries, Input, Rng, Sum, dimers, kernel, regular_graph, uniform, zeros_and_ones,
};
use rand::RngExt;

type Family = (&'static str, fn(&mut Rng) -> Input);

pub(crate) const FAMILIES: [Family; 15] = [
    ("uniform, n = 22", |rng| uniform((22, 22), rng)),
    ("uniform, 14x22", |rng| uniform((14, 22), rng)),
    ("0/1, n = 24, density 0.35", |rng| {
        zeros_and_ones(24, 0.35, rng)
    }),
    ("kernel, n = 22", |rng| kernel(22, rng)),
    ("dimers, 16x16", |rng| dimers(&[16, 16], rng)),
    ("nearly triangular, n = 22", nearly_triangular),
    (
        "triangular band with faint links back, n = 200",
        faint_returns,
    ),
    ("blocks with faint links, n = 24", faint_blocks),
    ("100 decades, n = 22", |rng| {
        Input::from_fn((22, 22), rng, |_, _, rng| decades(-50.0, 50.0, rng))
    }),
    ("tree-like, n = 400", tree_like),
    ("5-regular graph, 40 vertices", |rng| {
        regular_graph(40, 5, Sum::Hafnian, rng)
    }),
    ("4-regular graph with loops, 50 vertices", |rng| {
        regular_graph(50, 4, Sum::LoopHafnian, rng)
    }),
    ("complete graph, 14 vertices", |rng| {
        complete_graph(14, rng, |_, _, rng| rng.random())
    }),
    ("graph over 100 decades, 20 vertices", |rng| {
        complete_graph(20, rng, |_, _, rng| decades(-50.0, 50.0, rng))
    }),
    ("odd cliques with faint links, 20 vertices", |rng| {
        let faint = decades(-4.0, -1.0, rng);
        let scale = |i, j| if i / 5 == j / 5 { 1.0 } else { faint };
        complete_graph(20, rng, |i, j, rng| scale(i, j) * rng.random::<f64>())
    }),
];

/// A power of ten between these.
fn decades(least: f64, most: f64, rng: &mut Rng) -> f64 {
    10_f64.powf(rng.random_range(least..most))
}

fn nearly_triangular(rng: &mut Rng) -> Input {
    let faint = decades(-9.0, -1.0, rng);
    Input::from_fn((22, 22), rng, |i, j, rng| {
        rng.random_range(0.1..1.0) * if i <= j { 1.0 } else { faint }
    })
}

/// A link back closes so many cycles that it can matter, however faint it looks.
fn faint_returns(rng: &mut Rng) -> Input {
    const SIZE: usize = 200;
    let mut entries = Entries::new();
    for row in 0..SIZE {
        entries.extend(
            (row..SIZE.min(row + 5)).map(|column| (row, column, rng.random_range(0.5..1.5))),
        );
        let back = rng.random_range(0..2) + 40;
        if row % 20 == 19 && row >= back || row == SIZE - 1 {
            entries.push((row, row - back, decades(-14.0, -8.0, rng)));
        }
    }
    Input::new(Sum::Permanent, (SIZE, SIZE), entries, rng)
}

/// Some blocks have a row too many or too few, so that every matching needs a faint link.
fn faint_blocks(rng: &mut Rng) -> Input {
    let (faint, shift) = (decades(-12.0, -2.0, rng), rng.random_range(0..2));
    Input::from_fn((24, 24), rng, |i, j, rng| {
        rng.random::<f64>()
            * if (i + shift).min(23) / 6 == j / 6 {
                1.0
            } else {
                faint
            }
    })
}

/// As the matrix of a power grid: a tree with a few more lines, and a diagonal.
fn tree_like(rng: &mut Rng) -> Input {
    const SIZE: usize = 400;
    let mut lines =
        Vec::from_iter((1..SIZE).map(|bus| (bus, rng.random_range(bus.saturating_sub(30)..bus))));
    lines.extend(
        (0..SIZE / 4)
            .map(|_| rng.random_range(12..SIZE))
            .map(|bus| (bus, bus - 12)),
    );
    let both_ways = lines.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
    let entries = both_ways
        .chain((0..SIZE).map(|bus| (bus, bus)))
        .map(|(a, b)| (a, b, 1.0));
    Input::new(Sum::Permanent, (SIZE, SIZE), entries.collect(), rng)
}

fn complete_graph(
    size: usize,
    rng: &mut Rng,
    weight: impl Fn(usize, usize, &mut Rng) -> f64,
) -> Input {
    let edges = (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
    let entries = edges.map(|(i, j)| (i, j, weight(i, j, rng))).collect();
    Input::new(Sum::Hafnian, (size, size), entries, rng)
}
