//! Tours, order statistics and boson samples.

use bench_support::{Arguments, Outcome, Table, figure, timed};
use perm_core::{Interferometer, Matrix, Options};
use trellis::order_statistics::joint_cdf_from;
use trellis::{ErrorKind, tsp};

pub(crate) fn tours(arguments: &Arguments) -> Outcome {
    let Some(folder) = arguments
        .corpus
        .as_ref()
        .map(|corpus| corpus.join("tsplib"))
    else {
        return Ok(());
    };
    let names = [
        "instance",
        "cities",
        "length",
        "seconds (target 10 up to 24 cities)",
        "estimate on one core",
    ];
    let mut table = Table::start("tours", &names);
    let options = trellis::Options::new();
    for line in std::fs::read_to_string(folder.join("optima.tsv"))?
        .lines()
        .skip(1)
    {
        let [name, optimum, _, _, _, file, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("optima.tsv has the short line {line:?}").into());
        };
        let matrix = perm_io::Reader::new()
            .open(folder.join(file))?
            .distances()?;
        let cities = matrix.shape().0;
        let mut distances = vec![0_i64; cities * cities];
        for (from, to, distance) in matrix.entries() {
            distances[from * cities + to] = distance.to_string().parse()?;
        }
        let (tour, seconds) = timed(|| tsp::shortest_tour(cities, &distances, &options));
        let outcome = match tour {
            Ok(tour) => {
                check_tour(tour.cities(), &distances, optimum.parse()?).map(|()| optimum)?
            }
            Err(error) if error.kind() == ErrorKind::MemoryLimit => "refused",
            Err(error) => return Err(error.into()),
        };
        table.row(&[
            &name,
            &cities,
            &outcome,
            &figure(seconds),
            &tsp::estimate(cities, &distances)?,
        ]);
    }
    table.finish(arguments)
}

fn check_tour(tour: &[usize], distances: &[i64], optimum: i64) -> Outcome {
    let cities = distances.len().isqrt();
    let steps = tour.iter().zip(tour.iter().cycle().skip(1));
    let length: i64 = steps.map(|(from, to)| distances[from * cities + to]).sum();
    if length == optimum && (0..cities).all(|city| tour.contains(&city)) {
        return Ok(());
    }
    Err(format!("the tour {tour:?} has length {length}, and the optimum is {optimum}").into())
}

pub(crate) fn order_statistics(arguments: &Arguments) -> Outcome {
    let names = [
        "variables",
        "ranks",
        "probability",
        "seconds",
        "estimate on one core",
    ];
    let mut table = Table::start("order-statistics", &names);
    for (variables, ranks) in [
        (200, [50, 100, 150]),
        (200, [99, 100, 101]),
        (200, [10, 100, 190]),
        (300, [75, 150, 225]),
    ] {
        let thresholds = ranks.map(|rank| rank as f64 / variables as f64);
        let cdf = |variable: usize, x: f64| x.powf(0.5 + variable as f64 / variables as f64);
        let (chance, seconds) = timed(|| {
            joint_cdf_from(
                variables,
                cdf,
                &thresholds,
                &ranks,
                &trellis::Options::new(),
            )
        });
        let estimate = trellis::order_statistics::estimate(variables, &ranks)?;
        table.row(&[
            &variables,
            &format!("{ranks:?}"),
            &format!("{:.6}", chance?),
            &figure(seconds),
            &estimate,
        ]);
    }
    table.finish(arguments)
}

pub(crate) fn boson_samples(arguments: &Arguments) -> Outcome {
    let mut table = Table::start(
        "boson-samples",
        &["modes", "photons", "samples", "ms a sample"],
    );
    for (modes, occupied, each, count) in [
        (8, 4, 1, 10_000),
        (20, 20, 1, 100),
        (30, 30, 1, 4),
        (400, 20, 1, 20),
        (2, 2, 100, 20),
    ] {
        let network = Interferometer::new(&Matrix::from_array(&bench_trellis::unitary(modes))?)?;
        let input: Vec<usize> = (0..modes)
            .map(|mode| if mode < occupied { each } else { 0 })
            .collect();
        let (samples, seconds) = timed(|| network.sample(&input, count, &Options::new()));
        table.row(&[
            &modes,
            &format!("{occupied} x {each}"),
            &samples?.len(),
            &figure(seconds * 1e3 / count as f64),
        ]);
    }
    table.finish(arguments)
}
