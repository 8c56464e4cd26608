//! Reads and writes graphs, decompositions and witnesses as text.
//!
//! Files count vertices and bags from 1, and the API from 0. The readers accept a byte order mark,
//! any line ending, blank lines, tabs, and comment lines that start with `c`, `#` or `%`.
//!
//! ```
//! use treedec::format::{read_graph, read_td, write_td};
//! use treedec::{Options, decompose};
//!
//! let graph = read_graph("p tw 3 2\n1 2\n2 3\n")?;
//! let found = decompose(&graph, &Options::new())?.decomposition();
//! let text = write_td(&found, graph.vertex_count());
//! assert!(text.starts_with("s td 2 2 3\n"));
//! assert_eq!(read_td(&text)?, (found, 3));
//!
//! let error = read_graph("p tw 3 2\n1 2\n2 4\n").unwrap_err();
//! assert_eq!(error.to_string(), "line 3: vertex 4 is out of range: the header declares 3");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod graph;
mod lines;
mod td;
mod witness;

pub use error::ParseError;
pub use graph::{read_graph, write_dimacs, write_edge_list, write_gr};
pub use td::{read_td, write_td};
pub use witness::{read_witness, write_witness};
