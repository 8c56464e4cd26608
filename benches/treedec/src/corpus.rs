//! Loads the graphs of the corpus.

use std::fs;
use std::path::Path;

use bench_support::Outcome;
use treedec::Graph;

pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) graph: Graph,
    pub(crate) treewidth: Option<usize>,
}

/// The cells under a heading of a tab-separated file.
fn column(file: &Path, heading: &str) -> Outcome<Vec<String>> {
    let text = fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let missing = || format!("{}: a line has no `{heading}` column", file.display());
    let mut rows = text.lines().map(|line| line.split('\t'));
    let position = rows
        .next()
        .and_then(|mut header| header.position(|cell| cell == heading))
        .ok_or_else(missing)?;
    rows.map(|mut row| Ok(row.nth(position).ok_or_else(missing)?.to_owned()))
        .collect()
}

pub(crate) fn pace_graphs(folder: &Path) -> Outcome<Vec<Instance>> {
    let load = |(name, width): (String, String)| {
        let graph = treedec::format::read_graph(&fs::read_to_string(folder.join(&name))?)?;
        Ok(Instance {
            name,
            graph,
            treewidth: width.parse().ok(),
        })
    };
    let index = folder.join("widths.tsv");
    column(&index, "file")?
        .into_iter()
        .zip(column(&index, "optimal_width")?)
        .map(load)
        .collect()
}

/// The bipartite graph of rows and columns of each matrix.
pub(crate) fn matrix_graphs(folder: &Path) -> Outcome<Vec<Instance>> {
    let load = |name: String| {
        let graph = bipartite(&fs::read_to_string(folder.join(&name))?)?;
        Ok(Instance {
            name,
            graph,
            treewidth: None,
        })
    };
    column(&folder.join("expected.tsv"), "file")?
        .into_iter()
        .map(load)
        .collect()
}

/// Reads the corpus's Matrix Market coordinates, so that this package need not build perm-core.
fn bipartite(text: &str) -> Outcome<Graph> {
    let is_symmetric = text.lines().take(1).any(|line| line.contains("symmetric"));
    let mut rows = Vec::new();
    for line in text.lines().filter(|line| !line.starts_with('%')) {
        let numbers = line.split_whitespace().map(str::parse::<f64>);
        rows.push(numbers.collect::<Result<Vec<_>, _>>()?);
    }
    rows.retain(|row| !row.is_empty());
    let Some(&[height, width, _]) = rows.first().map(Vec::as_slice) else {
        return Err("expected the sizes of a matrix in coordinates".into());
    };
    let mut edges = Vec::new();
    for entry in &rows[1..] {
        let [row, column, values @ ..] = &entry[..] else {
            return Err("an entry lacks its column".into());
        };
        if values.is_empty() || values.iter().any(|&value| value != 0.0) {
            edges.push((row, column));
            edges.extend(is_symmetric.then_some((column, row)));
        }
    }
    let vertices =
        |(row, column): (&f64, &f64)| ((row - 1.0) as usize, (height + column - 1.0) as usize);
    Ok(Graph::from_edges(
        (height + width) as usize,
        edges.into_iter().map(vertices),
    )?)
}
