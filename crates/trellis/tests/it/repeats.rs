//! A trellis with a repeated section behaves as the same one written out.

use perm_algebra::{BigInt, Integers, MinPlus, Tropical::Finite};
use rand::RngExt;
use trellis::codes::ConvolutionalCode;
use trellis::{Edge, ErrorKind, Trellis, Vertex};

use crate::{assert_refused, seeded};

fn shared_and_written_out(seed: u64) -> [Trellis<String>; 2] {
    let (mut random, [mut shared, mut plain]) = (seeded(seed), [Trellis::new(), Trellis::new()]);
    for _ in 0..2 {
        let (starts, width) = (plain.widths()[plain.length()], random.random_range(1..5));
        let [entry, repeated] = [starts, width].map(|starts| {
            Vec::from_iter((0..width + 2).map(|_| {
                let (from, to) = (
                    random.random_range(0..starts),
                    random.random_range(0..width),
                );
                Edge::new(from, to, "a".repeat(random.random_range(1..4)))
            }))
        });
        let count = random.random_range(0..4);
        shared.push_layer(width, entry.clone()).unwrap();
        shared.push_repeated(count, repeated.clone()).unwrap();
        plain.push_layer(width, entry).unwrap();
        (0..count).for_each(|_| plain.push_layer(width, repeated.clone()).unwrap());
    }
    [shared, plain]
}

#[test]
fn every_call_sees_through_repeated_sections() {
    for seed in 0..100 {
        let [mut shared, mut plain] = shared_and_written_out(seed);
        macro_rules! agree {
            ($trellis:ident => $($call:expr),+) => {$(
                assert_eq!({ let $trellis = &shared; $call }, { let $trellis = &plain; $call });
            )+};
        }
        let cost = |at: usize, label: &String| ((at + label.len()) % 3) as i64;
        let (last, mut words) = (Vertex::new(plain.length(), 0), plain.words().unwrap());
        agree!(t => t, t.words(), t.past(last), t.operations(), t.to_dot(), t.minimised());
        agree!(t => t.intersect(t), t.relabel(cost), t.is_rectangular(), t.edge_count());
        agree!(t => t.flows(&Integers, |at, label| BigInt::from(cost(at, label))));
        agree!(t => t.best_path(&MinPlus::new(), |at, label| Finite(cost(at, label))));
        for banned in [(2, 1), (3, 2)] {
            let keep = |at: usize, label: &String| (at % 4, label.len()) != banned;
            shared.retain(keep);
            plain.retain(keep);
            words.retain(|word, _| word.iter().enumerate().all(|(at, label)| keep(at, label)));
            assert_eq!((&shared, shared.words()), (&plain, Ok(words.clone())));
        }
    }
}

fn stored_sections<L>(trellis: &Trellis<L>) -> usize {
    let addresses = trellis.sections().map(<[_]>::as_ptr);
    std::collections::HashSet::<_>::from_iter(addresses).len()
}

#[test]
fn a_long_trellis_stays_small_or_is_refused() {
    let code = ConvolutionalCode::new(3, &[0o7, 0o5]).unwrap();
    let mut trellis = code.trellis(10_000).unwrap();
    assert_eq!(stored_sections(&trellis), 5);
    trellis.retain(|at, branch| at % 100 != 50 || branch.input == 0);
    assert_eq!(stored_sections(&trellis), 8);

    let long = ConvolutionalCode::new(11, &[1])
        .unwrap()
        .trellis(100_000)
        .unwrap();
    assert_refused(long.minimised(), ErrorKind::TooLarge, "edges");
    let push = |count, to| Trellis::new().push_repeated(count, [Edge::new(0, to, ())]);
    assert_refused(push(usize::MAX, 0), ErrorKind::TooLarge, "sections");
    assert_refused(push(2, 1), ErrorKind::InvalidInput, "vertex 1");
}

#[test]
fn labels_need_not_clone_and_may_borrow_for_less() {
    struct Unique;
    let mut unique = Trellis::new();
    unique
        .push_layer(2, [0, 1].map(|to| Edge::new(0, to, Unique)))
        .unwrap();
    unique.retain(|_, _| false);
    assert_eq!(unique.widths(), [1, 0]);

    let mut lasting: Trellis<&'static str> = Trellis::new();
    lasting
        .push_repeated(3, ["a", "b"].map(|label| Edge::new(0, 0, label)))
        .unwrap();
    let local = String::from("c");
    let mut borrowing: Trellis<&str> = lasting;
    borrowing
        .push_layer(1, [Edge::new(0, 0, &local[..])])
        .unwrap();
    borrowing.retain(|at, &label| label == ["a", "b", "a", "c"][at]);
    assert_eq!(
        borrowing.words(),
        Ok([(vec!["a", "b", "a", "c"], 1)].into())
    );
}
