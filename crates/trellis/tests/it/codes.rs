use perm_algebra::BigInt;
use rand::RngExt;
use trellis::codes::{self, ConvolutionalCode, LinearCode};
use trellis::{ErrorKind, Trellis, Words};

use crate::{assert_refused, seeded};

fn all_words(length: usize, prime: u32) -> impl Iterator<Item = Vec<u32>> {
    let digits = move |index: u32| (0..length as u32).map(move |at| index / prime.pow(at) % prime);
    (0..prime.pow(length as u32)).map(move |index| digits(index).collect())
}

fn dot(a: impl IntoIterator<Item = u32>, b: &[u32], prime: u32) -> u32 {
    a.into_iter().zip(b).map(|(a, b)| a * b).sum::<u32>() % prime
}

#[track_caller]
fn check_minimal(code: &LinearCode, words: Words<u32>, prime: usize) {
    let (built, listed) = (code.trellis().unwrap(), Trellis::from_words(words.keys()));
    let minimal = listed.unwrap().minimised().unwrap();
    let powers =
        |exponents: &[usize]| Vec::from_iter(exponents.iter().map(|&e| prime.pow(e as u32)));
    let sizes = |trellis: &Trellis<u32>| Vec::from_iter(trellis.sections().map(<[_]>::len));
    assert_eq!(words.len(), prime.pow(code.dimension() as u32));
    assert_eq!(built.words(), Ok(words));
    assert_eq!(
        (built.widths(), sizes(&built)),
        (minimal.widths(), sizes(&minimal))
    );
    assert_eq!(powers(code.state_dimensions()), minimal.widths());
    assert_eq!(powers(code.branch_dimensions()), sizes(&minimal));
    assert_eq!(code.edge_count(), minimal.edge_count() as f64);
    assert_eq!(code.vertex_count(), minimal.vertex_count() as f64);
}

#[test]
fn codes_of_any_rank_get_the_profile_of_minimised() {
    for seed in 0..240 {
        let mut random = seeded(seed);
        let (prime, most) = [(2, 8), (3, 5), (5, 4), (7, 3)][seed as usize % 4];
        let [count, length] = [(); 2].map(|()| random.random_range(1..=most));
        let mut entry = |_| random.random_range(0..prime) * u32::from(random.random_bool(0.7));
        let rows = Vec::from_iter((0..count).map(|_| Vec::from_iter((0..length).map(&mut entry))));

        let column = |at: usize| rows.iter().map(move |row| row[at]);
        let encode = |message: Vec<u32>| {
            (0..length)
                .map(|at| dot(column(at), &message, prime))
                .collect()
        };
        let span = all_words(count, prime).map(|message| (encode(message), 1));
        let generated = LinearCode::from_generator(&rows, prime).unwrap();
        check_minimal(&generated, span.collect(), prime as usize);

        let passes = |word: &Vec<u32>| rows.iter().all(|row| dot(row.clone(), word, prime) == 0);
        let kernel = all_words(length, prime)
            .filter(passes)
            .map(|word| (word, 1));
        let checked = LinearCode::from_parity_checks(&rows, prime).unwrap();
        check_minimal(&checked, kernel.collect(), prime as usize);
    }
}

fn reed_muller(order: u32, variables: u32) -> Vec<Vec<u32>> {
    let points = 0..1_u32 << variables;
    let values = |monomial| {
        points
            .clone()
            .map(|x| u32::from(x & monomial == monomial))
            .collect()
    };
    points
        .clone()
        .filter(|m| m.count_ones() <= order)
        .map(values)
        .collect()
}

#[test]
fn reed_muller_codes_have_their_known_sizes_and_weights() {
    let generated = codes::from_generator(&reed_muller(3, 6), 2).unwrap();
    let dual = LinearCode::from_parity_checks(&reed_muller(2, 6), 2).unwrap();
    assert_eq!(
        (generated.edge_count(), dual.edge_count()),
        (549_372, 549_372.0)
    );

    let mut expected = vec![BigInt::ZERO; 33];
    for (weight, count) in [(0, 1), (8, 620), (12, 13_888), (16, 36_518)] {
        (expected[weight], expected[32 - weight]) = (count.into(), count.into());
    }
    // RM(2, 5) is its own dual.
    for build in [codes::from_generator, codes::from_parity_checks] {
        assert_eq!(
            codes::weight_enumerator(&build(&reed_muller(2, 5), 2).unwrap()),
            expected
        );
    }
}

#[test]
fn dependent_rows_are_found_modulo_any_prime() {
    let mut random = seeded(2);
    for prime in [251, 65_521, 65_537, u32::MAX - 4] {
        let mut row = |_| Vec::from_iter((0..40).map(|_| random.random_range(0..prime)));
        let mut rows = Vec::from_iter((0..10).map(&mut row));
        let sum = |at: usize| rows.iter().map(|row| u64::from(row[at])).sum::<u64>();
        rows.push(
            (0..40)
                .map(|at| (sum(at) % u64::from(prime)) as u32)
                .collect(),
        );
        assert_eq!(
            LinearCode::from_generator(&rows, prime)
                .unwrap()
                .dimension(),
            10
        );
    }
}

#[test]
fn extreme_codes_are_built() {
    let largest_prime = u32::MAX - 4;
    let rows = [vec![largest_prime - 1, 5], vec![7, largest_prime - 2]];
    let zero = codes::from_parity_checks(&rows, largest_prime).unwrap();
    assert_eq!(zero.words(), Ok([(vec![0, 0], 1)].into()));
    let parity = codes::from_parity_checks(&[vec![1; 100_000]], 2).unwrap();
    assert_eq!(parity.edge_count(), 399_996);
    assert_eq!(codes::from_generator(&[vec![]], 2), Ok(Trellis::new()));
}

#[test]
fn convolutional_trellises_spell_what_polynomials_give() {
    for (constraint, generators, feedback) in [
        (1, &[1, 1][..], 1),
        (3, &[0o7, 0o5], 0o4),
        (4, &[0o13, 0o15, 0o6], 0o13),
        (7, &[0o171, 0o133], 0o100),
    ] {
        for (bits, terminated) in (0..9).flat_map(|bits| [(bits, false), (bits, true)]) {
            let code = ConvolutionalCode::new(constraint, generators).unwrap();
            let code = code.feedback(feedback).unwrap().terminated(terminated);
            let trellis = code.trellis(bits).unwrap();
            let steps = bits + if terminated { constraint - 1 } else { 0 };
            let mut spelt = Words::new();
            for (word, count) in trellis.words().unwrap() {
                let sent = word
                    .iter()
                    .flat_map(|b| (0..generators.len()).map(|j| b.bit(j)));
                let (inputs, sent) = (
                    Vec::from_iter(word.iter().map(|b| b.input)),
                    Vec::from_iter(sent),
                );
                assert_eq!(code.encode(&inputs[..bits]).as_ref(), Ok(&sent));
                spelt.insert([inputs, sent].concat(), count);
            }
            // The input is some sequence times the feedback, and each output that times a generator.
            let expected = all_words(bits, 2).map(|cells| {
                let product = |taps: u32, step: usize| {
                    let tap = |at: usize| {
                        (at <= step && step - at < constraint)
                            .then(|| taps >> (constraint - 1 - (step - at)) & 1)
                    };
                    dot((0..bits).map(|at| tap(at).unwrap_or(0)), &cells, 2)
                };
                let sent =
                    (0..steps).flat_map(|step| generators.iter().map(move |&taps| (taps, step)));
                let inputs = (0..steps).map(|step| (feedback, step));
                (
                    inputs
                        .chain(sent)
                        .map(|(taps, step)| product(taps, step))
                        .collect(),
                    1,
                )
            });
            assert_eq!(spelt, expected.collect());
            let mut pruned = trellis.clone();
            pruned.prune();
            assert_eq!(pruned, trellis);
        }
    }
}

#[test]
fn bad_codes_are_refused_with_their_cause() {
    use ErrorKind::{InvalidInput, TooLarge};
    let mut random = seeded(1);
    let dense = Vec::from_iter(
        (0..100).map(|_| Vec::from_iter((0..200).map(|_| random.random_range(0..2)))),
    );
    for build in [codes::from_generator, codes::from_parity_checks] {
        assert_refused(
            build(&[vec![1, 0], vec![1]], 2),
            InvalidInput,
            "index 1 has length 1",
        );
        for modulus in [0, 1, 4, u32::MAX] {
            assert_refused(build(&[vec![0]], modulus), InvalidInput, "is not prime");
        }
        assert_refused(build(&[vec![1, 3]], 3), InvalidInput, "3 at index 1");
        assert_refused(build(&[], 2), InvalidInput, "no row");
        assert_refused(build(&dense, 2), TooLarge, "edges");
        assert_refused(build(&[vec![1, 1]], u32::MAX - 4), TooLarge, "edges");
    }
    let new = ConvolutionalCode::new;
    assert_refused(new(0, &[1]), InvalidInput, "constraint length is 0");
    assert_refused(new(3, &[]), InvalidInput, "generators");
    assert_refused(new(7, &[171, 133]), InvalidInput, "0o171");
    let code = new(32, &[u32::MAX]).unwrap();
    assert_refused(code.trellis(100), TooLarge, "edges");
    assert_refused(code.trellis(usize::MAX), TooLarge, "sections");
    assert_refused(code.encode(&[0, 2]), InvalidInput, "2 at index 1");
    assert_eq!(code.trellis(2).unwrap().widths().iter().max(), Some(&4));
    assert_refused(code.feedback(5), InvalidInput, "exactly 32 bits");
}
