//! Output for graph tools.

use std::fmt::Display;

#[cfg(feature = "petgraph")]
use petgraph::graph::{DiGraph, NodeIndex};

use crate::Trellis;
#[cfg(feature = "petgraph")]
use crate::{Edge, Vertex};

impl<L> Trellis<L> {
    /// The same graph in petgraph, with nodes in order of depth and index.
    #[cfg(feature = "petgraph")]
    pub fn to_petgraph(&self) -> DiGraph<Vertex, Edge<L>>
    where
        L: Clone,
    {
        let mut graph = DiGraph::with_capacity(self.vertex_count(), self.edge_count());
        for (depth, &width) in self.widths.iter().enumerate() {
            for index in 0..width {
                graph.add_node(Vertex::new(depth, index));
            }
        }
        let mut first = 0;
        for (section, width) in self.sections.iter().zip(&self.widths) {
            for edge in section {
                let [from, to] = [first + edge.from, first + width + edge.to].map(NodeIndex::new);
                graph.add_edge(from, to, edge.clone());
            }
            first += width;
        }
        graph
    }

    /// A drawing in Graphviz's DOT language, from left to right.
    pub fn to_dot(&self) -> String
    where
        L: Display,
    {
        let mut dot = String::from("digraph trellis {\n  rankdir=LR;\n  node [shape=point];\n");
        for (depth, &width) in self.widths.iter().enumerate() {
            let names: String = (0..width).map(|at| format!(" v{depth}_{at};")).collect();
            dot += &format!("  {{ rank=same;{names} }}\n");
        }
        for (depth, section) in self.sections.iter().enumerate() {
            for edge in section {
                let mut label = edge.label.to_string();
                label = label.replace('\\', "\\\\").replace('"', "\\\"");
                if edge.multiplicity > 1 {
                    label += &format!(" ×{}", edge.multiplicity);
                }
                let (from, next, to) = (edge.from, depth + 1, edge.to);
                dot += &format!("  v{depth}_{from} -> v{next}_{to} [label=\"{label}\"];\n");
            }
        }
        dot + "}\n"
    }
}
