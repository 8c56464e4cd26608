//! With one variable for each entry, deg Det is the weight of the heaviest perfect matching, which
//! is the permanent over max-plus. The two crates share nothing but scalars.

use permatrix::ncdet::{self, SymbolicMatrix};
use permatrix::perm_algebra::{MaxPlus, Tropical};
use permatrix::perm_core::{self, SparseArray};
use rand::{RngExt, SeedableRng};

#[test]
fn deg_det_is_the_max_plus_permanent() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(7);
    let mut singular = 0;
    for round in 0..96 {
        let size = round % 8;
        let mut edges = Vec::new();
        for position in 0..size * size {
            if random.random_bool(0.5) {
                edges.push((
                    position / size,
                    position % size,
                    random.random_range(-1000..1000_i64),
                ));
            }
        }
        let terms = edges
            .iter()
            .enumerate()
            .map(|(k, &(i, j, weight))| (k, i, j, weight, 1));
        let symbolic =
            SymbolicMatrix::new(size, [Some(2), Some(1_000_003), None][round % 3], terms).unwrap();
        let degree = ncdet::deg_det(&symbolic, &ncdet::Options::new())
            .unwrap()
            .value()
            .finite();

        let weights = edges
            .iter()
            .map(|&(i, j, weight)| ([i, j], Tropical::Finite(weight)));
        let array = SparseArray::new(&[size, size], weights);
        let heaviest =
            perm_core::permanent_in(&MaxPlus::new(), array, &perm_core::Options::new()).unwrap();
        assert_eq!(degree, heaviest.finite().map(i128::from), "{edges:?}");
        singular += usize::from(degree.is_none());
    }
    assert!((10..86).contains(&singular));
}
