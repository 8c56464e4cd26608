//! Volumes against their definition and against published values.

mod definition;
mod examples;
mod refusals;

use zonotope::{BigInt, BigRational, Entry, Method, Options, Volume, Zonotope};

const METHODS: [Method; 3] = [Method::Auto, Method::Permanents, Method::Determinants];

fn zonotopes<T: Entry + Clone>(generators: &[Vec<Vec<T>>]) -> Vec<Zonotope> {
    generators
        .iter()
        .map(|list| Zonotope::new(list.clone()).unwrap())
        .collect()
}

fn exact(volume: &Volume) -> BigRational {
    volume.value().to_gaussian().unwrap().re
}

fn integer(generators: &[Vec<Vec<i64>>], method: Method) -> BigInt {
    let volume = zonotope::mixed_volume(&zonotopes(generators), &Options::new().method(method));
    exact(&volume.unwrap()).to_integer()
}

/// Example 6.1 of Cifuentes and Parrilo, with `last` as aₙ.
fn subset_sum(numbers: &[i64], last: i64) -> Vec<Vec<Vec<i64>>> {
    let n = numbers.len() + 1;
    let generator = |i: usize, height: i64| {
        let step = (0..n - 1).map(|j| i64::from(j == i) - i64::from(j + 1 == i));
        step.chain([height]).collect()
    };
    let pairs = numbers
        .iter()
        .enumerate()
        .map(|(i, &a)| vec![generator(i, a), generator(i, 0)]);
    pairs.chain([vec![generator(n - 1, last)]]).collect()
}

/// Their Example 6.3: aᵢ along axis i, and bᵢ along the diagonal.
fn few_directions(a: &[i64], b: &[i64]) -> Vec<Vec<Vec<i64>>> {
    let axis = |i: usize| {
        (0..a.len())
            .map(|j| if j == i { a[i] } else { 0 })
            .collect()
    };
    (0..a.len())
        .map(|i| vec![axis(i), vec![b[i]; a.len()]])
        .collect()
}
