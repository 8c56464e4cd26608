//! Converts a matrix in any format to Matrix Market: `cargo run --example convert -- FILE`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a matrix file")?;
    let mut document = perm_io::Reader::new().open(path)?;
    let matrix = document.matrix()?;
    for note in document.notes() {
        eprintln!("note: {note}");
    }
    Ok(perm_io::write_matrix_market(
        std::io::stdout().lock(),
        &matrix,
    )?)
}
