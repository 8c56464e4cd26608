//! Counts the domino tilings of a 16x16 board, and draws one, chosen uniformly, as an SVG.
//!
//! `cargo run --release -p perm-core --example domino_tiling > docs/plots/dominoes.svg`

use perm_core::{Error, Matrix, Options, permanent, sample_matchings};

const SIDE: usize = 16;
/// By whether a domino is upright, and whether its black square comes first.
const COLOURS: [[&str; 2]; 2] = [["#4477aa", "#66ccee"], ["#ee6677", "#ccbb44"]];

fn main() -> Result<(), Error> {
    let squares = (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y)));
    let (black, white): (Vec<_>, Vec<_>) = squares.partition(|(x, y)| (x + y) % 2 == 0);
    let touch = |(i, j): (usize, usize)| {
        black[i].0.abs_diff(white[j].0) + black[i].1.abs_diff(white[j].1) == 1
    };
    let board = Matrix::from_array(&ndarray::Array2::from_shape_fn(
        (black.len(), white.len()),
        touch,
    ))?;

    let options = Options::new().seed(1);
    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="384" viewBox="0 0 {SIDE} {SIDE}">"#);
    println!(
        "<title>One of {} tilings</title>",
        permanent(&board, &options)?
    );
    println!(r#"<g stroke="white" stroke-width="0.12">"#);
    for (&a, &partner) in black.iter().zip(&sample_matchings(&board, 1, &options)?[0]) {
        let b = white[partner];
        let ((x, y), is_upright) = (a.min(b), a.0 == b.0);
        let (width, height) = if is_upright { (1, 2) } else { (2, 1) };
        let fill = COLOURS[usize::from(is_upright)][usize::from(a < b)];
        println!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="0.2" fill="{fill}"/>"#
        );
    }
    println!("</g>\n</svg>");
    Ok(())
}
