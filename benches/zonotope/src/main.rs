//! Mixed volumes of zonotopes. Sections: `directions`, `generic`, and with `--peers`, `gfan`.

mod gfan;

use bench_support::{Arguments, Outcome, Table, best_seconds, figure, timed};
use gfan::Reply;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use zonotope::{BigInt, Options, Plan, Zonotope};

type Generators = Vec<Vec<i64>>;

const RANDOM_CASES: usize = 200;

fn main() -> Outcome {
    let arguments = Arguments::from_env()?;
    println!("## Zonotopes, on one thread");
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    if arguments.wants("directions") {
        closed_form()?.finish(&arguments)?;
    }
    if arguments.wants("generic") {
        generic()?.finish(&arguments)?;
    }
    if arguments.wants("gfan") && arguments.peers.is_some() {
        if gfan::mixed_volume(&[vec![vec![1]]])? == Reply::NotInstalled {
            println!("\ngfan is not installed, so the comparison with it is left out.");
            return Ok(());
        }
        agree_with_gfan()?;
        beside_gfan()?.finish(&arguments)?;
    }
    Ok(())
}

fn plan(generators: &[Generators]) -> Result<Plan, zonotope::Error> {
    let zonotopes: Result<Vec<_>, _> = generators.iter().cloned().map(Zonotope::new).collect();
    Plan::new(&zonotopes?, &Options::new())
}

fn mixed_volume(generators: &[Generators]) -> Result<String, zonotope::Error> {
    Ok(plan(generators)?.run()?.to_string())
}

/// Example 6.3 of Cifuentes and Parrilo with each aᵢ and bᵢ drawn from 1 to `limit`, and its value.
fn few_directions(n: usize, limit: i64) -> (Vec<Generators>, String) {
    let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
    let (mut product, mut sum, mut zonotopes) = (BigInt::from(1), BigInt::ZERO, Vec::new());
    for i in 0..n {
        let [a, b] = [(); 2].map(|()| rng.random_range(1..=limit));
        (sum, product) = (sum * a + &product * b, product * a);
        zonotopes.push(vec![
            (0..n).map(|j| if j == i { a } else { 0 }).collect(),
            vec![b; n],
        ]);
    }
    (zonotopes, (product + sum).to_string())
}

fn random(rng: &mut ChaCha8Rng, n: usize, count: usize, limit: i64) -> Vec<Generators> {
    let mut generator = |_| (0..n).map(|_| rng.random_range(-limit..=limit)).collect();
    (0..n)
        .map(|_| (0..count).map(&mut generator).collect())
        .collect()
}

fn closed_form() -> Outcome<Table> {
    let mut table = Table::start(
        "zonotope-directions",
        &["Example 6.3, n", "seconds", "target"],
    );
    for (n, target) in [(60, ""), (200, "within 10"), (1000, "")] {
        let (generators, expected) = few_directions(n, 9);
        if mixed_volume(&generators)? != expected {
            return Err(format!("the closed form differs at n = {n}").into());
        }
        table.row(&[
            &n,
            &figure(best_seconds(1.0, || mixed_volume(&generators))),
            &target,
        ]);
    }
    Ok(table)
}

fn generic() -> Outcome<Table> {
    let columns = [
        "n",
        "generators each",
        "largest coordinate",
        "estimated seconds",
        "seconds",
    ];
    let mut table = Table::start("zonotope-generic", &columns);
    for (n, count, limit) in [
        (3, 500, 999),
        (8, 9, 9),
        (14, 3, 3),
        (14, 3, 99),
        (12, 3, 9999),
        (22, 2, 1),
    ] {
        let plan = plan(&random(&mut ChaCha8Rng::seed_from_u64(1), n, count, limit))?;
        let (result, seconds) = timed(|| plan.run());
        result?;
        table.row(&[
            &n,
            &count,
            &limit,
            &figure(plan.seconds()),
            &figure(seconds),
        ]);
    }
    Ok(table)
}

fn agree_with_gfan() -> Outcome {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for case in 0..RANDOM_CASES {
        let generators = random(&mut rng, 1 + case % 4, 1 + case % 3, 3);
        let (ours, theirs) = (mixed_volume(&generators)?, gfan::mixed_volume(&generators)?);
        if theirs != Reply::Volume(ours.clone()) {
            return Err(
                format!("gfan gives {theirs:?} rather than {ours} for {generators:?}").into(),
            );
        }
    }
    println!("\n{RANDOM_CASES} random small mixed volumes equal gfan's.");
    Ok(())
}

fn beside_gfan() -> Outcome<Table> {
    let columns = [
        "Example 6.3, n",
        "gfan seconds",
        "our seconds",
        "ratio",
        "target",
    ];
    let mut table = Table::start("zonotope-gfan", &columns);
    for n in [60, 100] {
        // With lengths up to 3, gfan aborts at n = 60.
        let (generators, expected) = few_directions(n, 1);
        let (answer, theirs) = timed(|| gfan::mixed_volume(&generators));
        let (is_right, bound) = match answer? {
            Reply::Volume(volume) => (volume == expected, ""),
            Reply::Unfinished => (true, "stopped; over "),
            Reply::NotInstalled => (false, ""),
        };
        if !is_right || mixed_volume(&generators)? != expected {
            return Err(format!("an answer differs from the closed form at n = {n}").into());
        }
        let ours = best_seconds(1.0, || mixed_volume(&generators));
        let [theirs, ratio] = [theirs, theirs / ours].map(|x| format!("{bound}{}", figure(x)));
        table.row(&[&n, &theirs, &figure(ours), &ratio, &"at least 10"]);
    }
    Ok(table)
}
