#![doc = include_str!("../README.md")]

mod array;
mod comments;
mod context;
mod decode;
mod document;
mod error;
mod foreign;
mod graph;
mod headings;
mod limits;
mod lines;
mod load;
mod note;
mod number;
mod reader;
mod roads;
mod tsplib;
mod unpack;
mod zonotopes;

pub use array::market::write_matrix_market;
pub use document::Document;
pub use error::{Error, ErrorKind, Setting};
pub use graph::{NamedGraph, WeightedGraph};
pub use note::Note;
pub use reader::{DecimalMark, Format, Reader};
pub use roads::Roads;
