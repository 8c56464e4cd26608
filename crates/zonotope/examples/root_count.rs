//! Counts the roots of `c₁ + c₂·xᵢ² + c₃·x₁⋯xₙ + c₄·xᵢ²·x₁⋯xₙ = 0` for i = 1, …, n.

use zonotope::{Error, Options, Plan, Zonotope, root_count};

fn main() -> Result<(), Error> {
    let n = 100;
    let polytope = |i: usize| {
        let square = (0..n).map(|j| if j == i { 2 } else { 0 }).collect();
        Zonotope::new([square, vec![1; n]])
    };
    let polytopes = (0..n).map(polytope).collect::<Result<Vec<_>, _>>()?;
    println!("{}", Plan::new(&polytopes, &Options::new())?);
    println!("{} roots", root_count(&polytopes, &Options::new())?);
    Ok(())
}
