//! Walks down the building for a weighted triangle, and prints each step.

use ncdet::{Descent, Error, Options, SymbolicMatrix, deg_det};

fn main() -> Result<(), Error> {
    let edges = [(0, 1, 1), (0, 2, 2), (1, 2, 4)].into_iter().enumerate();
    let entries = edges.flat_map(|(k, (i, j, c))| [(k, i, j, c, 1), (k, j, i, c, -1)]);
    let (matrix, options) = (SymbolicMatrix::new(3, None, entries)?, Options::new());

    let mut descent = Descent::new(&matrix, &options)?;
    println!("start: deg Det <= {}", descent.bound());
    for step in &mut descent {
        let step = step?;
        let (rows, columns) = (step.raised_rows(), step.kept_columns());
        let (length, bound) = (step.length(), step.bound());
        println!("rows {rows:?}, columns {columns:?}, length {length}: deg Det <= {bound}");
    }
    let vertex = descent.vertex()?;
    println!("row potentials {:?}", vertex.rows().exponents());
    println!("column potentials {:?}", vertex.columns().exponents());
    println!("proved: deg Det = {}", deg_det(&matrix, &options)?.value());
    Ok(())
}
