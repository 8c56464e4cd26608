//! Tree decompositions of graphs whose vertices are numbered from 0.

use permatrix::perm_algebra::MemoryLimit;
use permatrix::treedec::{self, Graph, Objective, Options, TreeDecomposition, Violation, Witness};
use pyo3::prelude::*;

use crate::error::{Failure, Outcome};
use crate::settings::{Edges, Settings, Tree, seconds};

/// A vertex in a bag, in its copy, and in a Python list and set.
const BYTES_PER_BAG_ENTRY: f64 = 100.0;

/// A lower bound on the treewidth, and the branch sets of its witness.
type Proof = (usize, Vec<Vec<usize>>);

/// `permatrix._graphs.Search`.
#[derive(FromPyObject)]
pub(crate) struct Search {
    heuristic: String,
    objective: String,
    time: Option<f64>,
    steps: Option<u64>,
    path: bool,
    keep: Vec<usize>,
    weights: Option<Vec<f64>>,
    exact: bool,
    memory: Option<u64>,
}

/// The decomposition, a lower bound on the treewidth, whether the objective is proven least, and
/// the order of elimination.
#[pyfunction]
pub(crate) fn decompose(
    vertices: usize,
    edges: Edges,
    search: Search,
    settings: Settings<'_>,
) -> Outcome<(Tree, Proof, bool, Vec<usize>)> {
    let (seed, control) = (settings.seed, settings.control());
    settings.run(move || {
        let cancelled = || control.is_cancelled();
        let options = search.options()?.seed(seed).cancel_when(&cancelled);
        let solution = treedec::decompose(&Graph::from_edges(vertices, edges)?, &options)?;
        let bytes = solution.total_bag_size() as f64 * BYTES_PER_BAG_ENTRY;
        let bags = format_args!("the bags, of width {},", solution.width());
        (MemoryLimit::default().check(bags, None, bytes)).map_err(Failure::without_advice)?;
        let tree = solution.decomposition();
        let bags = tree.bags().map(<[usize]>::to_vec).collect();
        let witness = solution.witness();
        let branch_sets = witness.branch_sets().map(<[usize]>::to_vec).collect();
        Ok((
            (bags, tree.edges().to_vec()),
            (witness.bound(), branch_sets),
            solution.is_optimal(),
            solution.order().to_vec(),
        ))
    })
}

impl Search {
    fn options(&self) -> Outcome<Options<'_>> {
        let objective = match (self.objective.as_str(), &self.weights) {
            ("width", None) => Objective::Width,
            ("width", Some(_)) => return Err(Failure::invalid("weights need objective=\"cost\"")),
            ("cost", None) => Objective::TableSize,
            ("cost", Some(weights)) => Objective::WeightedTableSize(weights),
            (other, _) => {
                return Err(Failure::invalid(format_args!(
                    "unknown objective {other:?}; choose width or cost"
                )));
            }
        };
        let options = Options::new()
            .heuristic(self.heuristic.parse()?)
            .objective(objective)
            .keep(&self.keep)
            .exact(self.exact);
        // Asking the system takes longer than a small search.
        let memory = self
            .memory
            .or_else(|| self.exact.then(permatrix::default_memory_limit));
        let options = memory.into_iter().fold(options, Options::memory);
        let options = self
            .time
            .map(seconds)
            .into_iter()
            .fold(options, Options::time);
        Ok(self
            .steps
            .into_iter()
            .fold(options, Options::steps)
            .path_only(self.path))
    }
}

/// Raises unless `tree` decomposes the graph. The message calls vertices by their `labels`.
#[pyfunction]
pub(crate) fn validate(
    py: Python<'_>,
    labels: Vec<Bound<'_, PyAny>>,
    edges: Edges,
    tree: Tree,
) -> Outcome<()> {
    let vertices = labels.len();
    let verdict = py.detach(|| {
        let graph = Graph::from_edges(vertices, edges);
        graph.map(|graph| TreeDecomposition::new(tree.0, tree.1).validate(&graph))
    })?;
    verdict.map_err(|violation| explain(violation, &labels))
}

/// Whether the bound is confirmed within the limits of `search`. Raises if the witness is wrong.
#[pyfunction]
pub(crate) fn verify_witness(
    labels: Vec<Bound<'_, PyAny>>,
    edges: Edges,
    proof: Proof,
    search: Search,
    settings: Settings<'_>,
) -> Outcome<bool> {
    let (vertices, seed, control) = (labels.len(), settings.seed, settings.control());
    let verdict = settings.run(move || {
        let cancelled = || control.is_cancelled();
        let options = search.options()?.seed(seed).cancel_when(&cancelled);
        let graph = Graph::from_edges(vertices, edges)?;
        Ok(Witness::new(proof.0, proof.1).verify(&graph, &options))
    })?;
    verdict.map_err(|violation| explain(violation, &labels))
}

fn explain(violation: Violation, labels: &[Bound<'_, PyAny>]) -> Failure {
    Failure::invalid(match violation {
        Violation::RepeatedBranchVertex { vertex, .. } => {
            format!("vertex {:?} is in two branch sets", labels[vertex])
        }
        Violation::UncoveredVertex(vertex) => format!("vertex {:?} is in no bag", labels[vertex]),
        Violation::UncoveredEdge(a, b) => format!(
            "no bag holds both {:?} and {:?}, which are adjacent",
            labels[a], labels[b]
        ),
        Violation::ScatteredVertex {
            vertex,
            bags: (a, b),
        } => {
            format!(
                "the path from bag {a} to bag {b} loses vertex {:?}",
                labels[vertex]
            )
        }
        _ => violation.to_string(),
    })
}
