//! The size of a maximum independent set, by dynamic programming over a nice decomposition.
//!
//! Run it with a PACE, DIMACS or edge-list file, or with no argument for the Petersen graph.

use std::collections::HashMap;
use std::error::Error;

use treedec::{Graph, NiceNode, Objective, Options, decompose};

/// For each choice of vertices from the bag, the most forgotten vertices that can be added to it.
type Table = HashMap<Vec<usize>, usize>;

fn main() -> Result<(), Box<dyn Error>> {
    let graph = match std::env::args().nth(1) {
        Some(file) => treedec::format::read_graph(&std::fs::read_to_string(file)?)?,
        None => Graph::from_edges(
            10,
            (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]),
        )?,
    };
    let solution = decompose(&graph, &Options::new().objective(Objective::TableSize))?;
    if solution.cost() > 1e8 {
        return Err(format!("width {} is too large for this example", solution.width()).into());
    }
    let mut stack: Vec<Table> = Vec::new();
    for &node in solution.nice().nodes() {
        let table = step(node, || stack.pop().expect("children come first"));
        stack.push(table);
    }
    println!(
        "width {}, independent set of {}",
        solution.width(),
        stack[0][&Vec::new()]
    );
    Ok(())
}

fn step(node: NiceNode, mut child: impl FnMut() -> Table) -> Table {
    let mut table = Table::new();
    let mut offer = |mut chosen: Vec<usize>, size: usize| {
        chosen.sort_unstable();
        let best = table.entry(chosen).or_default();
        *best = size.max(*best);
    };
    if node == NiceNode::Leaf {
        return Table::from([(Vec::new(), 0)]);
    }
    let other = if node == NiceNode::Join {
        child()
    } else {
        Table::new()
    };
    for (mut chosen, size) in child() {
        match node {
            NiceNode::Introduce(vertex) => {
                offer([&chosen[..], &[vertex]].concat(), size);
                offer(chosen, size);
            }
            NiceNode::IntroduceEdge(a, b) if chosen.contains(&a) && chosen.contains(&b) => {}
            NiceNode::Forget(vertex) => {
                let taken = chosen.extract_if(.., |member| *member == vertex).count();
                offer(chosen, size + taken);
            }
            NiceNode::Join => {
                if let Some(more) = other.get(&chosen) {
                    offer(chosen, size + more);
                }
            }
            _ => offer(chosen, size),
        }
    }
    table
}
