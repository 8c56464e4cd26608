//! Writing Matrix Market.

use std::io::{self, Write};

use perm_core::{Matrix, Number, NumberKind};

/// Writes a matrix in Matrix Market's general coordinate format.
///
/// Floats get enough digits to be read back unchanged. Exact fractions are written as `5/4`, which
/// this crate reads but the format's definition does not have.
///
/// ```
/// let matrix = perm_core::Matrix::from_entries(2, 2, [(0, 1, 7)])?;
/// let mut file = Vec::new();
/// perm_io::write_matrix_market(&mut file, &matrix)?;
/// assert_eq!(file, b"%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 7\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_matrix_market(output: impl Write, matrix: &Matrix) -> io::Result<()> {
    let mut output = io::BufWriter::new(output);
    let field = match matrix.kind() {
        NumberKind::Integer => "integer",
        kind if kind.is_complex() => "complex",
        _ => "real",
    };
    let (rows, columns) = matrix.shape();
    writeln!(output, "%%MatrixMarket matrix coordinate {field} general")?;
    writeln!(output, "{rows} {columns} {}", matrix.nonzeros())?;
    for (row, column, value) in matrix.entries() {
        write!(output, "{} {} ", row + 1, column + 1)?;
        match value {
            Number::Gaussian(z) => writeln!(output, "{} {}", z.re, z.im),
            Number::Complex(z) => writeln!(output, "{} {}", z.re, z.im),
            real => writeln!(output, "{real}"),
        }?;
    }
    output.flush()
}
