//! The report on codes, structured permanents, tours and order statistics.
//!
//! `cargo run --release -p bench-trellis --no-default-features` runs the sections on codes alone.

mod codes;
#[cfg(feature = "permanents")]
mod permanents;

use bench_support::{Arguments, Outcome};

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    codes::report(&arguments)?;
    #[cfg(feature = "permanents")]
    permanents::report(&arguments)?;
    Ok(())
}
