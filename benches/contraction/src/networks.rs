//! The networks of the corpus, and generated ones.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use bench_support::Outcome;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use treedec::contraction::Network;

/// A network whose indices count from 0.
#[derive(Default)]
pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) inputs: Vec<Vec<usize>>,
    output: Vec<usize>,
    sizes: Vec<u64>,
}

impl Instance {
    pub(crate) fn network(&self) -> Outcome<Network> {
        let sizes = self.sizes.iter().copied().enumerate();
        Ok(Network::new(
            self.inputs.clone(),
            self.output.clone(),
            sizes,
        )?)
    }

    /// One line for the peers' script.
    pub(crate) fn to_json(&self) -> Value {
        json!({"inputs": self.inputs, "output": self.output, "sizes": self.sizes})
    }

    fn new(name: &str, tensors: usize) -> Self {
        Self {
            name: name.to_owned(),
            inputs: vec![Vec::new(); tensors],
            ..Self::default()
        }
    }

    /// Adds an index to these tensors, and returns it.
    fn join(&mut self, tensors: &[usize], size: u64) -> usize {
        let index = self.sizes.len();
        self.sizes.push(size);
        tensors.iter().for_each(|&it| self.inputs[it].push(index));
        index
    }
}

pub(crate) fn corpus(folder: &Path) -> Outcome<Vec<Instance>> {
    let entries = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut files = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    files.retain(|file| file.extension().is_some_and(|it| it == "json"));
    files.sort();
    let load = |file: &Path| -> Outcome<Instance> {
        let stored: Value = serde_json::from_str(&fs::read_to_string(file)?)?;
        let inputs: Vec<Vec<String>> = serde_json::from_value(stored["inputs"].clone())?;
        let output: Vec<String> = serde_json::from_value(stored["output"].clone())?;
        let sizes: HashMap<String, u64> = serde_json::from_value(stored["size_dict"].clone())?;
        let mut names = Vec::from_iter(sizes.keys());
        names.sort();
        let numbers = |legs: &Vec<String>| -> Outcome<Vec<usize>> {
            let number = |leg| {
                names
                    .binary_search(&leg)
                    .map_err(|_| "an index has no size")
            };
            Ok(legs.iter().map(number).collect::<Result<_, _>>()?)
        };
        Ok(Instance {
            name: file.file_stem().unwrap_or_default().display().to_string(),
            inputs: inputs.iter().map(numbers).collect::<Outcome<_>>()?,
            output: numbers(&output)?,
            sizes: names.iter().map(|&name| sizes[name]).collect(),
        })
    };
    files.iter().map(|file| load(file)).collect()
}

/// Networks that played no part in tuning. Their tensors are shuffled, so the order gives no hint.
pub(crate) fn untuned() -> Vec<Instance> {
    let random = &mut ChaCha8Rng::seed_from_u64(26);
    let mut instances = vec![
        lattice("square 24x24", &[24, 24], false, &[2], random),
        lattice(
            "torus 12x16, sizes 2 to 6",
            &[12, 16],
            true,
            &[2, 3, 4, 6],
            random,
        ),
        lattice(
            "box 5x7x8, sizes 2 and 3",
            &[5, 7, 8],
            false,
            &[2, 3],
            random,
        ),
        circuit("circuit 6x7, depth 16, 6 open", [6, 7], 16, 6, random),
        scattered(
            "4-regular 120, sizes 2 to 8",
            120,
            4,
            2,
            &[2, 3, 5, 8],
            random,
        ),
        scattered("hyper-edges of 4 on 200", 200, 3, 4, &[2, 3], random),
    ];
    for instance in &mut instances {
        instance.inputs.shuffle(random);
    }
    instances
}

/// A random network of a few tensors, some of whose indices are open or in three of them.
pub(crate) fn small(tensors: usize, seed: u64) -> Instance {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut instance = Instance::new("small", tensors);
    let mut order = Vec::from_iter(0..tensors);
    for index in 0..2 * tensors {
        order.shuffle(random);
        let holders = [1, 3].get(index / 2).copied().unwrap_or(2);
        instance.join(&order[..holders], random.random_range(2..10));
    }
    instance.output = vec![0, 1];
    instance
}

fn pick(sizes: &[u64], random: &mut ChaCha8Rng) -> u64 {
    sizes[random.random_range(0..sizes.len())]
}

fn lattice(
    name: &str,
    sides: &[usize],
    wraps: bool,
    sizes: &[u64],
    random: &mut ChaCha8Rng,
) -> Instance {
    let mut instance = Instance::new(name, sides.iter().product());
    for site in 0..instance.inputs.len() {
        let mut stride = 1;
        for &side in sides {
            if site / stride % side + 1 < side {
                instance.join(&[site, site + stride], pick(sizes, random));
            } else if wraps {
                instance.join(&[site, site - (side - 1) * stride], pick(sizes, random));
            }
            stride *= side;
        }
    }
    instance
}

/// Amplitudes of a circuit on a grid of qubits, not simplified. Each layer has a gate on every
/// qubit, and gates on pairs, of which one in three is diagonal.
fn circuit(
    name: &str,
    [rows, columns]: [usize; 2],
    depth: usize,
    open: usize,
    random: &mut ChaCha8Rng,
) -> Instance {
    let mut instance = Instance::new(name, rows * columns);
    let mut wires = Vec::from_iter((0..rows * columns).map(|qubit| instance.join(&[qubit], 2)));
    let mut gate = |qubits: &[usize], is_diagonal: bool| {
        let tensor = instance.inputs.len();
        instance
            .inputs
            .push(qubits.iter().map(|&qubit| wires[qubit]).collect());
        for &qubit in qubits.iter().filter(|_| !is_diagonal) {
            wires[qubit] = instance.join(&[tensor], 2);
        }
    };
    for layer in 0..depth {
        (0..rows * columns).for_each(|qubit| gate(&[qubit], false));
        for qubit in 0..rows * columns {
            let (place, side, stride) = match layer % 2 {
                0 => (qubit % columns, columns, 1),
                _ => (qubit / columns, rows, columns),
            };
            if place % 2 == layer / 2 % 2 && place + 1 < side {
                gate(&[qubit, qubit + stride], random.random_range(0..3) == 0);
            }
        }
    }
    (open..rows * columns).for_each(|qubit| gate(&[qubit], true));
    instance.output = wires[..open].to_vec();
    instance
}

/// Each tensor has `legs` legs, which are joined at random in groups of `holders`.
fn scattered(
    name: &str,
    tensors: usize,
    legs: usize,
    holders: usize,
    sizes: &[u64],
    random: &mut ChaCha8Rng,
) -> Instance {
    let mut instance = Instance::new(name, tensors);
    let mut ends = Vec::from_iter((0..tensors * legs).map(|end| end / legs));
    ends.shuffle(random);
    for group in ends.chunks_mut(holders) {
        group.sort_unstable();
        let distinct = Vec::from_iter(group.chunk_by(|a, b| a == b).map(|run| run[0]));
        instance.join(&distinct, pick(sizes, random));
    }
    instance
}
