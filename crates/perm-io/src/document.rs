//! A loaded file, and what it can be read as.

use std::cell::{Cell, RefCell};

use perm_core::{Matrix, Number, Tensor};
use treedec::{Graph, TreeDecomposition};

use crate::array::{self, Wanted};
use crate::context::Context;
use crate::decode::Content;
use crate::error::from_core;
use crate::graph::{Purpose, nauty};
use crate::limits::Budget;
use crate::roads::Gaps;
use crate::{
    Error, Format, NamedGraph, Note, Reader, Roads, WeightedGraph, graph, tsplib, zonotopes,
};

/// A file that has been loaded, unpacked and decoded, ready to be parsed.
#[derive(Clone, Debug)]
pub struct Document {
    content: Content,
    settings: Reader,
    budget: Budget,
    notes: Vec<Note>,
    /// For one graph of many, its line in their file.
    line: Option<usize>,
}

impl Document {
    pub(crate) fn new(content: Content, settings: Reader, budget: Budget) -> Self {
        Self {
            content,
            settings,
            budget,
            notes: Vec::new(),
            line: None,
        }
    }

    /// Parses a matrix: Matrix Market, `.npy`, a table, lists in brackets, or `.tns`.
    ///
    /// # Errors
    /// As for [`array`](Self::array), and if it is a tensor.
    pub fn matrix(&mut self) -> Result<Matrix, Error> {
        self.array()?.try_into().map_err(from_core)
    }

    /// Parses a matrix or a tensor.
    ///
    /// # Errors
    /// If the file is malformed, can be read in more than one way, or is beyond a limit.
    pub fn array(&mut self) -> Result<Tensor, Error> {
        self.parse(|content, context| array::read(content, Wanted::Any, context))
    }

    /// Like [`array`](Self::array), for where a tensor is expected: rows of more than three
    /// numbers are taken for `.tns` without a question.
    ///
    /// # Errors
    /// As for [`array`](Self::array).
    pub fn tensor(&mut self) -> Result<Tensor, Error> {
        self.parse(|content, context| array::read(content, Wanted::Tensor, context))
    }

    /// Parses the distances between cities: TSPLIB, or a matrix.
    ///
    /// # Errors
    /// As for [`matrix`](Self::matrix). To allow missing roads, use [`roads`](Self::roads).
    pub fn distances(&mut self) -> Result<Matrix, Error> {
        self.distances_with(Gaps::default())
    }

    /// Like [`distances`](Self::distances), but `inf` or `-` is a missing road, and the diagonal
    /// may hold anything.
    ///
    /// # Errors
    /// As for [`matrix`](Self::matrix).
    pub fn roads(&mut self) -> Result<Roads, Error> {
        let missing = RefCell::default();
        let distances = self.distances_with(Gaps(Some(&missing)))?;
        Ok(Roads {
            distances,
            missing: missing.into_inner(),
        })
    }

    fn distances_with(&mut self, gaps: Gaps) -> Result<Matrix, Error> {
        let is_tsplib = self.text().is_ok_and(tsplib::is_tsplib);
        let array = self.parse_with(gaps, |content, context| match is_tsplib {
            true => tsplib::read(content.text()?, context),
            false => array::read(content, Wanted::Any, context),
        });
        let matrix = Matrix::try_from(array?).map_err(from_core)?;
        let (rows, columns) = matrix.shape();
        let missing = gaps.0.map_or(0, |missing| missing.borrow().len());
        let given = missing + matrix.entries().filter(|(from, to, _)| from != to).count();
        if !is_tsplib && rows == columns && given < rows.saturating_mul(rows.saturating_sub(1)) {
            let text = "a zero or absent entry is a distance of 0; write a missing road as `inf`";
            self.notes.push(Note::new(None, text, None));
        }
        Ok(matrix)
    }

    /// Parses a JSON list of `n` zonotopes. Each is a list of generators, and each generator has
    /// `n` real coordinates. A coordinate may be a string such as `"1/3"`.
    ///
    /// # Errors
    /// If the lists have another form, or are beyond a limit.
    pub fn zonotopes(&mut self) -> Result<Vec<Vec<Vec<Number>>>, Error> {
        self.parse(|content, context| zonotopes::read(content.text()?, context))
    }

    /// Parses a graph whose vertices are numbers: PACE `.gr`, DIMACS, METIS, graph6, sparse6, an
    /// edge list, or an adjacency matrix.
    ///
    /// # Errors
    /// As for [`named_graph`](Self::named_graph), and if a vertex has a name.
    pub fn graph(&mut self) -> Result<Graph, Error> {
        let numbered =
            self.parse(|content, context| graph::read(content, Purpose::Numbered, context));
        Ok(numbered?.graph)
    }

    /// Like [`graph`](Self::graph), but an edge list may name its vertices. Names and large, sparse
    /// ids are renumbered in rising order.
    ///
    /// # Errors
    /// If the file is malformed, can be read in more than one way, or is beyond a limit.
    pub fn named_graph(&mut self) -> Result<NamedGraph, Error> {
        self.parse(|content, context| graph::read(content, Purpose::Named, context))
    }

    /// Parses a graph with its weights and loops: a square [`matrix`](Self::matrix), or any format of
    /// [`named_graph`](Self::named_graph). An edge list has to show that it is one, by
    /// [`Format::Edges`](crate::Format::Edges), its extension or a header such as `source,target`.
    ///
    /// ```
    /// use perm_io::Reader;
    /// let file = "source,target,weight\nOslo,Bergen,1/2\n".as_bytes();
    /// let graph = Reader::new().read(file)?.weighted_graph()?;
    /// assert_eq!((graph.matrix.nonzeros(), graph.names.unwrap()[1].as_str()), (2, "Oslo"));
    /// # Ok::<(), perm_io::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for those two, and if an edge is listed twice or it is unclear what its weight is.
    pub fn weighted_graph(&mut self) -> Result<WeightedGraph, Error> {
        self.parse(graph::weighted::read)
    }

    /// If the file holds several graphs, as graph6 and sparse6 may, a document for each of them.
    ///
    /// ```
    /// let file = perm_io::Reader::new().read("Bw\nC~\n".as_bytes())?;
    /// let edges = file.split_graphs().unwrap().map(|mut it| it.graph().unwrap().edge_count());
    /// assert!(edges.eq([3, 6]));
    /// # Ok::<(), perm_io::Error>(())
    /// ```
    pub fn split_graphs(&self) -> Option<impl Iterator<Item = Self>> {
        let text = (self.text().ok()).filter(|text| nauty::is_nauty(text, &self.settings))?;
        nauty::lines(text).nth(1)?;
        let settings = self.settings.clone().format(Format::Graph6);
        Some(nauty::lines(text).map(move |(at, line)| Self {
            line: Some(at),
            ..Self::new(Content::Text(line.into()), settings.clone(), self.budget)
        }))
    }

    /// Parses PACE `.td`: the decomposition, and the number of vertices that the file declares.
    ///
    /// # Errors
    /// If the file is malformed, contradicts its header, or is beyond a limit.
    pub fn decomposition(&mut self) -> Result<(TreeDecomposition, usize), Error> {
        self.parse(|content, context| graph::read_decomposition(content.text()?, context))
    }

    /// The text, for a parser of your own. Lines end in LF, and typographic minus signs, spaces
    /// and quotes have become ASCII. Bytes that did not decode have become U+FFFD.
    ///
    /// # Errors
    /// If the file is binary.
    pub fn text(&self) -> Result<&str, Error> {
        self.content.text()
    }

    /// What the last parse skipped or assumed. Show these to the user.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn parse<T>(
        &mut self,
        parser: impl FnOnce(&Content, &mut Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.parse_with(Gaps::default(), parser)
    }

    fn parse_with<T>(
        &mut self,
        gaps: Gaps,
        parser: impl FnOnce(&Content, &mut Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.notes.clear();
        let mut context = Context {
            settings: &self.settings,
            budget: self.budget,
            notes: &mut self.notes,
            gaps,
            epsilon: &Cell::new(f64::EPSILON),
        };
        let parsed = parser(&self.content, &mut context);
        parsed.map_err(|error| self.content.explain(error).moved_to(self.line))
    }
}
