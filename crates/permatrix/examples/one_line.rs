//! Counts the ways to hand back 24 hats so that nobody gets their own.

use permatrix::ndarray::Array2;

fn main() -> Result<(), permatrix::Error> {
    let allowed = Array2::from_shape_fn((24, 24), |(guest, hat)| guest != hat);
    println!("{}", permatrix::permanent(&allowed)?);
    Ok(())
}
