//! How files are to be read.

use std::path::Path;

/// Settings for reading files. What is not set is detected, and what cannot be detected safely is
/// an [`Error`](crate::Error) that names the [`Setting`](crate::Setting) to use.
///
/// A setting that the file's format has no use for gets a [`Note`](crate::Note). If it would have
/// changed which numbers are read, as a header to skip does, it is an error.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(crate) exact: bool,
    pub(crate) pattern: bool,
    pub(crate) format: Option<Format>,
    /// What the file's extension suggests.
    pub(crate) named_format: Option<Format>,
    pub(crate) delimiter: Option<char>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) header: Option<bool>,
    pub(crate) labels: Option<bool>,
    pub(crate) empty_as_zero: bool,
    pub(crate) zero_based: bool,
    pub(crate) variable: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) bytes_per_nonzero: u64,
    pub(crate) memory: Option<u64>,
}

/// A way to store a matrix, tensor or graph as text. The other formats identify themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Matrix Market, with or without its banner.
    MatrixMarket,
    /// FROSTT `.tns`: on each line the indices, then the value.
    Frostt,
    /// Every entry written out: a delimited table, or lists in brackets.
    Table,
    /// A graph with one edge a line: its two ends, and any weight.
    Edges,
    /// METIS: a graph as the numbers of its vertices and edges, then the neighbours of each vertex.
    Metis,
    /// nauty's graph6 or sparse6: a graph on each line.
    Graph6,
}

/// The character between the whole part of a number and its fraction. The other one may group
/// thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`.
    Point,
    /// `1.234,5`.
    Comma,
}

impl Reader {
    /// Detects everything, and reads decimals as floats.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads decimals as exact rationals, and complex numbers as Gaussian rationals. Integers and
    /// fractions are exact either way.
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Gives each edge of a [weighted graph](crate::Document::weighted_graph) the weight 1, whatever its
    /// file says and however often it lists the edge.
    pub fn pattern(self, pattern: bool) -> Self {
        Self { pattern, ..self }
    }

    /// The format of a matrix, a tensor or a graph.
    pub fn format(self, format: Format) -> Self {
        Self {
            format: Some(format),
            ..self
        }
    }

    /// What separates the cells of a table or an edge list. A space stands for any run of white space.
    pub fn delimiter(self, delimiter: char) -> Self {
        Self {
            delimiter: Some(delimiter),
            ..self
        }
    }

    /// The decimal mark in a table, or in the weights of an edge list.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self {
            decimal_mark: Some(mark),
            ..self
        }
    }

    /// Whether the first row of a table or an edge list names the columns.
    pub fn header(self, present: bool) -> Self {
        Self {
            header: Some(present),
            ..self
        }
    }

    /// Whether the first column of a table or an edge list names the rows.
    pub fn labels(self, present: bool) -> Self {
        Self {
            labels: Some(present),
            ..self
        }
    }

    /// Reads an empty cell of a table as 0.
    pub fn empty_as_zero(self, empty_as_zero: bool) -> Self {
        Self {
            empty_as_zero,
            ..self
        }
    }

    /// Counts the vertices of an edge list, or the indices of a `.tns` file, from 0 rather than 1.
    pub fn zero_based(self, zero_based: bool) -> Self {
        Self { zero_based, ..self }
    }

    /// Which matrix to read from a file that holds several: a variable of MATLAB or Octave, an
    /// array of an `.npz`, or a file of an archive. Fields and cells are named as in MATLAB:
    /// `Problem.aux.M`, `runs(2).A`, `blocks{3}`.
    pub fn variable(self, name: impl Into<String>) -> Self {
        Self {
            variable: Some(name.into()),
            ..self
        }
    }

    /// The encoding of text that has no byte-order mark, by its
    /// [WHATWG label](https://encoding.spec.whatwg.org/#names-and-labels), such as `windows-1252`
    /// or `shift_jis`. The default is UTF-8. An unknown label is an error when a file is loaded.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self {
            encoding: Some(label.into()),
            ..self
        }
    }

    /// The memory that a file and its entries may take. The default is 8 GiB.
    pub fn memory(self, bytes: u64) -> Self {
        Self {
            memory: Some(bytes),
            ..self
        }
    }

    /// What the caller's work will need for each nonzero. A full array that leaves no room for that
    /// is refused before its slow conversion.
    #[doc(hidden)]
    pub fn bytes_per_nonzero(mut self, bytes: u64) -> Self {
        self.bytes_per_nonzero = bytes;
        self
    }

    /// These settings, with what the name of a file suggests.
    pub(crate) fn for_file(&self, path: &Path) -> Self {
        Self {
            named_format: format_of(path),
            ..self.clone()
        }
    }
}

fn format_of(path: &Path) -> Option<Format> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
        "mtx" | "mm" => Some(Format::MatrixMarket),
        "tns" => Some(Format::Frostt),
        "csv" | "tsv" => Some(Format::Table),
        "edges" | "edgelist" | "el" => Some(Format::Edges),
        "graph" | "metis" | "chaco" => Some(Format::Metis),
        "g6" | "s6" | "graph6" | "sparse6" => Some(Format::Graph6),
        _ => None,
    }
}
