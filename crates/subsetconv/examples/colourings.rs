//! Counts the proper colourings and the connected spanning subgraphs of the Petersen graph.

use subsetconv::perm_algebra::{BigInt, Integers};
use subsetconv::{Convolver, Error};

fn main() -> Result<(), Error> {
    let edges: Vec<usize> = (0..5)
        .flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)])
        .map(|(a, b)| 1 << a | 1 << b)
        .collect();
    let edges_within = |set: usize| edges.iter().filter(|&&edge| edge & set == edge).count();
    let everything = (1 << 10) - 1;
    let table = |value: fn(usize) -> BigInt| -> Vec<BigInt> {
        (0..=everything).map(edges_within).map(value).collect()
    };
    let convolver = Convolver::new(&Integers);

    // A colouring splits the vertices into one independent set for each colour.
    let independent = table(|edges| (edges == 0).into());
    for colours in 2..=5 {
        let count = &convolver.pow(&independent, colours)?[everything];
        println!("{count} colourings with {colours} colours");
    }

    // A subgraph is a partition into connected ones.
    let subgraphs = table(|edges| BigInt::from(1) << edges);
    let connected = &convolver.log(&subgraphs)?[everything];
    println!("{connected} connected spanning subgraphs");
    Ok(())
}
