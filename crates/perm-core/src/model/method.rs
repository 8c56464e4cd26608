//! The engines that a caller can ask for by name.

use std::fmt;
use std::str::FromStr;

use crate::model::Error;

/// The engine that evaluates a permanent or hafnian.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The engine with the least estimated time, block by block.
    #[default]
    Auto,
    /// The definition: a sum over permutations.
    Naive,
    /// Ryser's inclusion-exclusion formula.
    Ryser,
    /// Glynn's formula, vectorised.
    Glynn,
    /// The sweep over a tree decomposition of the bipartite graph.
    Tree,
    /// Cifuentes and Parrilo's Algorithm 1, on the column graph.
    TreeColumns,
    /// Cifuentes and Parrilo's Algorithm 2, by subset convolution.
    TreeSubsetconv,
    /// The sweep over the trellis of all subsets.
    Trellis,
    /// The sweep over the subsets that a sparse matrix can reach.
    SparseTrellis,
    /// The engines for repeated rows and columns.
    Repeated,
    /// Barvinok's method for low rank.
    LowRank,
    /// Rook numbers of the few entries in which a matrix differs from one of rank one.
    Complement,
    /// Kasteleyn's method, for a planar pattern or graph. It fails on any other.
    Planar,
    /// Björklund's method for dense hafnians. It gives no permanent.
    Bjorklund,
}

impl Method {
    /// Every method that gives the permanent of any matrix.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Naive,
        Self::Ryser,
        Self::Glynn,
        Self::Tree,
        Self::TreeColumns,
        Self::TreeSubsetconv,
        Self::Trellis,
        Self::SparseTrellis,
        Self::Repeated,
        Self::LowRank,
        Self::Complement,
    ];

    /// Every method: those of [`ALL`](Self::ALL), and then those for some inputs only.
    pub const NAMED: &[Self] = &[
        Self::Auto,
        Self::Naive,
        Self::Ryser,
        Self::Glynn,
        Self::Tree,
        Self::TreeColumns,
        Self::TreeSubsetconv,
        Self::Trellis,
        Self::SparseTrellis,
        Self::Repeated,
        Self::LowRank,
        Self::Complement,
        Self::Planar,
        Self::Bjorklund,
    ];

    /// The name that it prints as and parses from, such as `sparse-trellis`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Naive => "naive",
            Self::Ryser => "ryser",
            Self::Glynn => "glynn",
            Self::Tree => "tree",
            Self::TreeColumns => "tree-columns",
            Self::TreeSubsetconv => "tree-subsetconv",
            Self::Trellis => "trellis",
            Self::SparseTrellis => "sparse-trellis",
            Self::Repeated => "repeated",
            Self::LowRank => "low-rank",
            Self::Complement => "complement",
            Self::Planar => "planar",
            Self::Bjorklund => "bjorklund",
        }
    }

    /// Fails unless this is [`Auto`](Self::Auto), or a method that `gives` what is wanted.
    pub(crate) fn check(self, what: &str, gives: impl Fn(Self) -> bool) -> Result<(), Error> {
        let is_allowed = |method: &Self| *method == Self::Auto || gives(*method);
        if is_allowed(&self) {
            return Ok(());
        }
        let names = Vec::from_iter(
            Self::NAMED
                .iter()
                .copied()
                .filter(is_allowed)
                .map(Self::name),
        );
        Err(Error::invalid(format!(
            "the method {self} does not give {what}; choose from {}",
            names.join(", ")
        )))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::NAMED
            .iter()
            .copied()
            .find(|method| method.name() == name)
            .ok_or_else(|| {
                let known: Vec<_> = Self::NAMED.iter().map(|method| method.name()).collect();
                Error::invalid(format!(
                    "unknown method {name:?}; choose from {}",
                    known.join(", ")
                ))
            })
    }
}
