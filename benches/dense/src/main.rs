//! Dense permanents beside other libraries, and their accuracy.
//!
//! The sections are `real`, `complex`, `integer`, `minors`, `peak` and `error`.

mod accuracy;
mod inputs;
mod peak;
mod peers;
mod speed;

use bench_support::{Arguments, Outcome};

use inputs::Kind;
use peers::Peers;

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    let mut peers = arguments.peers.as_deref().map(Peers::start).transpose()?;
    let level = format!("{:?}", fearless_simd::Level::new());
    let (level, _) = level.split_once('(').unwrap_or_default();
    println!("## Dense permanents\n\nInstruction set: {level}.");
    if let Some(peers) = &mut peers {
        println!(
            "Peers: {}. Each of their answers is checked against ours.",
            peers.ask("versions")?
        );
    }
    for (kind, largest) in [(Kind::Real, 28), (Kind::Complex, 30)] {
        if arguments.wants(kind.name()) {
            speed::floats(kind, largest, &mut peers, &arguments)?;
        }
    }
    if arguments.wants("integer") {
        speed::integers(&mut peers, &arguments)?;
    }
    if arguments.wants("minors") {
        speed::many_minors(&mut peers, &arguments)?;
    }
    if arguments.wants("peak") {
        peak::report(&arguments)?;
    }
    if arguments.wants("error") {
        accuracy::report(&arguments)?;
    }
    Ok(())
}
