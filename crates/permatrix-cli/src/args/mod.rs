//! The command line.

mod groups;
mod idle;
mod values;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use permatrix::treedec::Heuristic;
use permatrix::treedec::contraction::Minimize;

pub(crate) use groups::{Common, Layout, Numbers, Problem};
use values::choice;

/// Permanents and their relatives, computed exactly by finding structure
#[derive(Parser)]
#[command(name = "permatrix", bin_name = "permatrix", version)]
#[command(
    after_help = "Indices count from 1. Exit status: 0 done, 1 other failure, 2 bad input or usage, 3 beyond a limit.\n\
                  PERMATRIX_SIMD=avx512|avx2|sse2|neon caps the vector instructions."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The permanent of a matrix or tensor
    Perm(Sum),
    /// The determinant of a matrix
    Det(Sum),
    /// The mixed discriminant of an n x n x n tensor
    Disc(Sum),
    /// A signed sum over permutations of a tensor's axes: by default Cayley's first hyperdeterminant
    Hyperdet(Hyperdet),
    /// The hafnian of a symmetric matrix or a graph: the weight of its perfect matchings
    Haf(Haf),
    /// An estimate of a non-negative permanent or hafnian beyond exact reach, with its error
    Approximate(Approximate),
    /// The weight of a graph's matchings with 0, 1, 2, ... edges
    Matchings(Problem),
    /// For each entry, the permanent without its row and column, as Matrix Market
    Minors(PerEntry),
    /// Each entry's share of the permanent, as Matrix Market
    Marginals(PerEntry),
    /// Perfect matchings drawn by weight, one a line: the column of each row
    Sample(Sample),
    /// The coefficients of the rook polynomial, from degree 0
    Rook(Problem),
    /// The permanents of the leading submatrices, from 1 x 1
    Leading(Problem),
    /// The mixed volume of zonotopes, from a JSON list of their lists of generators
    MixedVolume(MixedVolume),
    /// The joint distribution of order statistics, from a table of P(X <= x)
    OrderStats(OrderStats),
    /// A shortest tour, from TSPLIB or a matrix: its length, then the cities
    Tsp(Tsp),
    /// A tree decomposition of a graph, as PACE .td
    Treedec(Treedec),
    /// The order in which to contract a tensor network, as a path for opt_einsum
    Contract(Contract),
    /// The noncommutative rank of a linear symbolic matrix
    Ncrank(Symbolic),
    /// The degree of the Dieudonne determinant of a linear symbolic matrix
    Degdet(Symbolic),
    /// The value from all the shards of one run
    Combine(Combine),
    /// A completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// One value, whose computation can be split up and resumed.
#[derive(Args)]
pub(crate) struct Sum {
    #[command(flatten)]
    pub(crate) problem: Problem,
    /// Do only the I-th of N shares of the work, and write it out for `combine`
    #[arg(long, help_heading = LONG_RUNS, value_name = "I/N", value_parser = values::shard)]
    pub(crate) shard: Option<(usize, usize)>,
    /// Write the shard to this file, atomically [default: standard output]
    #[arg(long, short, help_heading = LONG_RUNS, value_name = "FILE", requires = "shard")]
    pub(crate) output: Option<PathBuf>,
    /// Save progress in this file, and resume from it
    #[arg(long, help_heading = LONG_RUNS, value_name = "FILE")]
    pub(crate) checkpoint: Option<PathBuf>,
}

const LONG_RUNS: &str = "Long runs";

#[derive(Args)]
pub(crate) struct Hyperdet {
    /// The axes whose permutations carry a sign, such as 2,3, or none [default: all but the first]
    #[arg(long, value_name = "AXES", value_parser = values::axes)]
    pub(crate) signed_axes: Option<values::Axes>,
    #[command(flatten)]
    pub(crate) sum: Sum,
}

#[derive(Args)]
pub(crate) struct Haf {
    /// The loop hafnian: a vertex may stay unmatched, and then counts with its loop's weight
    #[arg(long = "loop")]
    pub(crate) has_loops: bool,
    #[command(flatten)]
    pub(crate) sum: Sum,
}

#[derive(Args)]
pub(crate) struct Approximate {
    /// Read a symmetric matrix or a graph, and estimate its hafnian
    #[arg(long)]
    pub(crate) graph: bool,
    /// The loop hafnian: a vertex may stay unmatched, and then counts with its loop's weight
    #[arg(long = "loop", requires = "graph")]
    pub(crate) has_loops: bool,
    /// Stop at this relative standard error [default: 0.01, unless there is a --time]
    #[arg(long, value_name = "REL")]
    pub(crate) error: Option<f64>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(crate) time: Option<Duration>,
    /// Also estimate each entry's share of the sum
    #[arg(long)]
    pub(crate) marginals: bool,
    #[command(flatten)]
    pub(crate) problem: Problem,
}

/// A value for each entry of a matrix.
#[derive(Args)]
pub(crate) struct Market {
    /// Round the values to doubles, which makes a standard file that other programs read
    #[arg(long)]
    pub(crate) float: bool,
    #[command(flatten)]
    pub(crate) problem: Problem,
}

impl Market {
    /// Residues make a standard file as they are, and rounded they would mean nothing.
    pub(crate) fn rounds(&self) -> bool {
        self.float && self.problem.modulus.is_none() && !self.problem.numbers.plan
    }
}

#[derive(Args)]
pub(crate) struct PerEntry {
    /// Read a symmetric matrix or a graph, and use its hafnian in place of the permanent
    #[arg(long)]
    pub(crate) graph: bool,
    /// Use the loop hafnian: the diagonal then stands for each vertex staying unmatched
    #[arg(long = "loop", requires = "graph")]
    pub(crate) has_loops: bool,
    #[command(flatten)]
    pub(crate) market: Market,
}

#[derive(Args)]
pub(crate) struct Sample {
    /// Read a symmetric matrix or a graph, and give each vertex's partner
    #[arg(long)]
    pub(crate) graph: bool,
    /// A vertex may stay unmatched, with its loop's weight, and is then its own partner
    #[arg(long = "loop", requires = "graph")]
    pub(crate) has_loops: bool,
    /// How many to draw
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub(crate) count: usize,
    #[command(flatten)]
    pub(crate) problem: Problem,
}

#[derive(Args)]
pub(crate) struct Combine {
    /// The files that --shard wrote, in any order
    #[arg(required = true)]
    pub(crate) shards: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct MixedVolume {
    #[command(flatten)]
    pub(crate) numbers: Numbers,
    /// Raise the precision until the relative error estimate is below this
    #[arg(long, value_name = "REL")]
    pub(crate) tolerance: Option<f64>,
}

#[derive(Args)]
pub(crate) struct OrderStats {
    #[command(flatten)]
    pub(crate) numbers: Numbers,
    /// The rank for each column, in increasing order; 1 is the smallest value
    #[arg(long, required = true, value_name = "R,...", value_delimiter = ',')]
    pub(crate) ranks: Vec<usize>,
    #[command(flatten)]
    pub(crate) layout: Layout,
}

#[derive(Args)]
pub(crate) struct Tsp {
    #[command(flatten)]
    pub(crate) numbers: Numbers,
    #[command(flatten)]
    pub(crate) layout: Layout,
}

#[derive(Args)]
pub(crate) struct Treedec {
    /// PACE .gr, DIMACS, METIS, graph6, an edge list or a matrix, or - for standard input
    pub(crate) file: PathBuf,
    /// Search for this long [default: a number of steps, so that runs repeat]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(crate) time: Option<Duration>,
    /// The algorithm
    #[arg(long, value_name = "H", default_value = Heuristic::default().name())]
    #[arg(value_parser = choice(Heuristic::ALL.iter().map(|&heuristic| (heuristic.name(), heuristic))))]
    pub(crate) heuristic: Heuristic,
    /// What to minimise: the largest bag, or the sum of 2^|bag| [default: width, or cost with --weights]
    #[arg(long, value_parser = choice([("width", Goal::Width), ("cost", Goal::Cost)]))]
    pub(crate) objective: Option<Goal>,
    /// Vertices that share the last bag and come last in the order, by name if they have names
    #[arg(long, value_name = "V,...", value_delimiter = ',')]
    pub(crate) keep: Vec<String>,
    /// A column with a weight for each vertex: log2 of its number of values
    #[arg(long, value_name = "FILE")]
    pub(crate) weights: Option<PathBuf>,
    /// Find a path decomposition
    #[arg(long)]
    pub(crate) path: bool,
    /// Search until the width is proven to be the treewidth, and add the witness of the lower bound
    #[arg(long, conflicts_with_all = ["weights", "path"])]
    pub(crate) exact: bool,
    /// Check this decomposition and any witness in it instead, and print its width
    #[arg(long, value_name = "FILE.td", conflicts_with_all = ["time", "heuristic", "objective", "keep", "weights", "path"])]
    pub(crate) validate: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) layout: Layout,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Width,
    Cost,
}

#[derive(Args)]
pub(crate) struct Contract {
    /// JSON: {"inputs": [["i", "j"], ["j"]], "output": ["i"], "size_dict": {"i": 2, "j": 3}}
    pub(crate) file: PathBuf,
    /// Search for this long [default: steps in proportion to the contraction's cost, so that runs repeat]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub(crate) time: Option<Duration>,
    /// The products, the largest intermediate, or the products plus 64 times the writes
    #[arg(long, default_value = "flops")]
    #[arg(value_parser = choice([("flops", Minimize::Flops), ("size", Minimize::Size), ("combo", Minimize::Combo)]))]
    pub(crate) minimize: Minimize,
}

#[derive(Args)]
pub(crate) struct Symbolic {
    /// JSON: {"size": n, "modulus": p, "entries": [[k, i, j, exponent, coefficient], ...]}
    pub(crate) file: PathBuf,
    /// Check a certificate that --json printed, instead of searching
    #[arg(long, value_name = "FILE")]
    pub(crate) verify: Option<PathBuf>,
}
