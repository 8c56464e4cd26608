//! Codes and their decoding, and the min-plus product, each on one thread.

mod building;
mod decoding;
mod golay;
mod k7;
mod min_plus;

use bench_support::{Arguments, Outcome, best_seconds};

type Section = fn(&Arguments) -> Outcome;

/// The peak memory is the whole process's, so the section that reports it goes first.
const SECTIONS: [(&str, Section); 4] = [
    ("long", decoding::long_messages),
    ("building", building::minimal_trellises),
    ("decoding", decoding::beside_plain_loops),
    ("min-plus", min_plus::beside_a_plain_loop),
];

pub(crate) fn report(arguments: &Arguments) -> Outcome {
    println!("## Codes, on one thread");
    for (_, section) in SECTIONS.iter().filter(|(name, _)| arguments.wants(name)) {
        section(arguments)?;
    }
    Ok(())
}

/// The best seconds of two pieces of work, which take turns so that both meet the same machine.
fn paired<A, B>(mut first: impl FnMut() -> A, mut second: impl FnMut() -> B) -> [f64; 2] {
    (0..4).fold([f64::INFINITY; 2], |[a, b], _| {
        [
            a.min(best_seconds(0.1, &mut first)),
            b.min(best_seconds(0.1, &mut second)),
        ]
    })
}

fn require(holds: bool, claim: &str) -> Outcome {
    match holds {
        true => Ok(()),
        false => Err(format!("it is not true that {claim}").into()),
    }
}
