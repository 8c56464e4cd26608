//! Prints how long nc-rank and deg Det take as n grows, next to the speed targets.

use bench_ncdet::Instance;
use bench_support::{Arguments, Outcome, Table, figure, timed};
use ncdet::{Certificate, Claim, Degree, Options, SymbolicMatrix, deg_det, nc_rank};

/// A matrix, and the answer that it had before it was hidden.
type Case = (Instance, Claim);
/// A name, and the case for each size.
type Family = (&'static str, fn(usize) -> Outcome<Case>);

struct Section {
    name: &'static str,
    sizes: [usize; 4],
    /// The size that has a target, and its seconds.
    target: (usize, f64),
    families: &'static [Family],
}

const TERMS: usize = 20;

const SECTIONS: [Section; 3] = [
    Section {
        name: "nc-rank",
        sizes: [50, 100, 200, 300],
        target: (200, 5.0),
        families: &[
            ("20 terms, zero block", |n| {
                ranked(Instance::zero_block(n, TERMS, 0, 3), n - 3)
            }),
            ("20 terms, skew blocks", |n| {
                ranked(Instance::skew_blocks(n, TERMS), n - 1)
            }),
            ("20 terms, long chain", |n| {
                ranked(Instance::long_chain(n, TERMS), n - 1)
            }),
        ],
    },
    Section {
        name: "monomial-deg-det",
        sizes: [12, 25, 50, 75],
        target: (50, 10.0),
        families: &[
            ("4n terms of rank one", |n| {
                weighted(Instance::graph(n, 4 * n, true))
            }),
            ("4n skew terms", |n| {
                weighted(Instance::graph(n, 4 * n, false))
            }),
        ],
    },
    Section {
        name: "general-deg-det",
        sizes: [10, 20, 30, 40],
        target: (30, 10.0),
        families: &[
            ("20 terms of degree 5, nonsingular", |n| {
                twisted(n, 0, Degree::Finite(n as i128))
            }),
            ("20 terms of degree 5, singular", |n| {
                twisted(n, 1, Degree::NegativeInfinity)
            }),
        ],
    },
];

fn ranked(instance: Instance, rank: usize) -> Outcome<Case> {
    Ok((instance.hidden(), Claim::NcRank(rank)))
}

fn weighted(instance: Instance) -> Outcome<Case> {
    let plain = deg_det(&instance.matrix()?, &Options::new())?;
    Ok((instance.hidden(), Claim::DegDet(*plain.value())))
}

fn twisted(size: usize, deficiency: usize, degree: Degree) -> Outcome<Case> {
    let pencil = Instance::zero_block(size, TERMS, 1, deficiency);
    Ok((pencil.hidden().twisted().twisted(), Claim::DegDet(degree)))
}

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    println!("## ncdet\n");
    println!(
        "Dense terms over GF(2^61 - 1) after a random change of basis, on one thread. Each time"
    );
    println!("includes checking the certificate. Growth is the exponent of n since the row above.");
    for section in SECTIONS
        .iter()
        .filter(|section| arguments.wants(section.name))
    {
        let columns = [
            "instance",
            "n",
            "value",
            "seconds",
            "checking alone",
            "growth",
            "target",
        ];
        let mut table = Table::start(section.name, &columns);
        for family in section.families {
            measure(section, family, &mut table)?;
        }
        table.finish(&arguments)?;
    }
    Ok(())
}

fn measure(section: &Section, (name, make): &Family, table: &mut Table) -> Outcome {
    let mut previous = None;
    for size in section.sizes {
        let (instance, expected) = make(size)?;
        let matrix = instance.matrix()?;
        let (certificate, seconds) = timed(|| solve(&matrix, &expected));
        let certificate = certificate?;
        if *certificate.claim() != expected {
            return Err(format!(
                "{name}, n = {size}: {} is not {expected}",
                certificate.claim()
            )
            .into());
        }
        let (verdict, checking) = timed(|| certificate.verify(&matrix, &Options::new()));
        verdict?;
        let growth =
            previous
                .replace((size, seconds))
                .map_or(String::new(), |(smaller, before)| {
                    format!(
                        "{:.1}",
                        (seconds / before).log(size as f64 / smaller as f64)
                    )
                });
        let target = match section.target {
            (at, _) if at != size => String::new(),
            (_, limit) => format!(
                "{limit} s: {}",
                if seconds <= limit { "met" } else { "MISSED" }
            ),
        };
        table.row(&[
            name,
            &size,
            &expected,
            &figure(seconds),
            &figure(checking),
            &growth,
            &target,
        ]);
    }
    Ok(())
}

fn solve(matrix: &SymbolicMatrix, expected: &Claim) -> Outcome<Certificate> {
    Ok(match expected {
        Claim::NcRank(_) => nc_rank(matrix, &Options::new())?.into_parts().1,
        _ => deg_det(matrix, &Options::new())?.into_parts().1,
    })
}
