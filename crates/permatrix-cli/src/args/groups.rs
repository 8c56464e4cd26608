//! Options that several commands share.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use clap::Args;
use permatrix::perm_io::{DecimalMark, Format, Reader};
use permatrix::{Method, Options, SimdLevel};

use super::values::{self, choice};

#[derive(Args)]
#[command(next_help_heading = "General options")]
pub(crate) struct Common {
    /// Print one JSON object: value, error, plan and seconds
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(crate) threads: Option<u16>,
    /// Refuse work that needs more memory, such as 8G [default: 3/4 of what is allowed]
    #[arg(long, global = true, value_name = "SIZE", value_parser = values::size)]
    memory: Option<u64>,
    /// Refuse work that is estimated to take longer [default: 3600]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Seed for searches and sampling [default: 0]
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
    /// The encoding of text without a byte-order mark, such as windows-1252 [default: utf-8]
    #[arg(long, global = true, value_name = "LABEL")]
    encoding: Option<String>,
    #[arg(skip = LazyLock::new(permatrix::default_memory_limit as fn() -> u64))]
    default_memory: LazyLock<u64>,
    #[arg(skip)]
    pub(crate) simd: SimdLevel,
}

impl Common {
    pub(crate) fn memory(&self) -> u64 {
        self.memory.unwrap_or_else(|| *self.default_memory)
    }

    pub(crate) fn time_limit(&self) -> Duration {
        self.time_limit.unwrap_or(Duration::from_secs(3600))
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or(0)
    }

    /// Those of these options that were given.
    pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> {
        let options = [
            ("--json", self.json),
            ("--threads", self.threads.is_some()),
            ("--memory", self.memory.is_some()),
            ("--time-limit", self.time_limit.is_some()),
            ("--seed", self.seed.is_some()),
            ("--encoding", self.encoding.is_some()),
        ];
        options
            .into_iter()
            .filter_map(|(name, is_given)| is_given.then_some(name))
    }

    pub(crate) fn options(&self) -> Options {
        Options::new()
            .memory(self.memory())
            .time_limit(self.time_limit())
            .seed(self.seed())
            .simd(self.simd)
    }

    pub(crate) fn reader(&self) -> Reader {
        (self.encoding.iter()).fold(self.reader_of_output(), Reader::encoding)
    }

    /// For a file that this program may have written, which is UTF-8 whatever the input is.
    pub(crate) fn reader_of_output(&self) -> Reader {
        Reader::new().memory(self.memory())
    }
}

/// A file of numbers.
#[derive(Args)]
pub(crate) struct Numbers {
    /// The input, or - for standard input
    pub(crate) file: PathBuf,
    /// Read decimals as exact rationals, and complex numbers as Gaussian rationals
    #[arg(long)]
    pub(crate) exact: bool,
    /// Print the plan with its estimated time and memory, and stop
    #[arg(long)]
    pub(crate) plan: bool,
}

/// How a table is laid out.
#[derive(Args)]
pub(crate) struct Layout {
    /// Which matrix to read, if the file holds several
    #[arg(long, help_heading = LAYOUT, value_name = "NAME")]
    variable: Option<String>,
    /// The format of the file
    #[arg(long, help_heading = LAYOUT, value_parser = choice([("mtx", Format::MatrixMarket), ("tns", Format::Frostt), ("table", Format::Table), ("edges", Format::Edges), ("metis", Format::Metis), ("graph6", Format::Graph6), ("sparse6", Format::Graph6)]))]
    format: Option<Format>,
    /// What separates cells: comma, semicolon, space, tab or one character
    #[arg(long, help_heading = LAYOUT, value_name = "D", value_parser = values::delimiter)]
    delimiter: Option<char>,
    /// The decimal mark
    #[arg(long, help_heading = LAYOUT, value_name = "MARK", value_parser = choice([("point", DecimalMark::Point), ("comma", DecimalMark::Comma)]))]
    decimal: Option<DecimalMark>,
    /// Read empty cells as 0
    #[arg(long, help_heading = LAYOUT)]
    empty_as_zero: bool,
    /// Whether the first row names the columns
    #[arg(long, help_heading = LAYOUT, value_name = "ANSWER", value_parser = choice(YES_NO))]
    header: Option<bool>,
    /// Whether the first column names the rows
    #[arg(long, help_heading = LAYOUT, value_name = "ANSWER", value_parser = choice(YES_NO))]
    labels: Option<bool>,
    /// The indices in an edge list or .tns file count from 0; those in the output still from 1
    #[arg(long, help_heading = LAYOUT)]
    zero_based: bool,
}

const LAYOUT: &str = "Layout of the file (detected unless it is ambiguous)";
const YES_NO: [(&str, bool); 2] = [("yes", true), ("no", false)];

impl Layout {
    pub(crate) fn apply(&self, reader: Reader) -> Reader {
        let mut reader = reader.empty_as_zero(self.empty_as_zero);
        reader = self.variable.iter().fold(reader, Reader::variable);
        reader = self.format.into_iter().fold(reader, Reader::format);
        reader = self.delimiter.into_iter().fold(reader, Reader::delimiter);
        reader = self.decimal.into_iter().fold(reader, Reader::decimal_mark);
        reader = reader.zero_based(self.zero_based);
        reader = self.header.into_iter().fold(reader, Reader::header);
        self.labels.into_iter().fold(reader, Reader::labels)
    }
}

/// A matrix or tensor, and how to compute with it.
#[derive(Args)]
pub(crate) struct Problem {
    #[command(flatten)]
    pub(crate) numbers: Numbers,
    /// Treat each nonzero, or each listed edge, as 1
    #[arg(long)]
    pub(crate) pattern: bool,
    /// Compute modulo P, from 2 to 2^63; decimals are then read exactly
    #[arg(long = "mod", value_name = "P", value_parser = values::modulus)]
    pub(crate) modulus: Option<u64>,
    /// Force an engine
    #[arg(long, value_name = "M", default_value = "auto", value_parser = choice(Method::NAMED.iter().map(|&method| (method.name(), method))))]
    pub(crate) method: Method,
    /// Sweep this PACE decomposition; rows are vertices 1..m and, unless it is a graph, columns follow
    #[arg(long, value_name = "FILE.td")]
    pub(crate) decomposition: Option<PathBuf>,
    /// Raise the precision until the relative error estimate is below this
    #[arg(long, value_name = "REL")]
    pub(crate) tolerance: Option<f64>,
    #[command(flatten)]
    pub(crate) layout: Layout,
}
