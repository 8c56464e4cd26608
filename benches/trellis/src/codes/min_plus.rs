//! The min-plus subset convolution beside a plain loop over subsets.

use std::ops::Add;

use bench_support::{Arguments, Outcome, Table, figure};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::ThreadPoolBuilder;
use subsetconv::Convolver;
use subsetconv::perm_algebra::{MinPlus, Tropical::Finite, Weight};

use super::{paired, require};

const ELEMENTS: u32 = 18;

/// It knows neither of infinity nor of overflow.
fn plain<T: Copy + PartialOrd + Add<Output = T>>(f: &[T], g: &[T]) -> Vec<T> {
    let least = |set: usize| {
        let (mut best, mut part) = (f[0] + g[set], set);
        while part > 0 {
            let sum = f[part] + g[set ^ part];
            best = if sum < best { sum } else { best };
            part = (part - 1) & set;
        }
        best
    };
    (0..f.len()).map(least).collect()
}

fn row<T: Weight + Copy + Add<Output = T> + From<i32> + 'static>(table: &mut Table) -> Outcome {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut draw = |_| T::from(random.random_range(-1_000_000..1_000_000));
    let [f, g] = [(); 2].map(|()| Vec::from_iter((0..1 << ELEMENTS).map(&mut draw)));
    let [left, right] = [&f, &g].map(|f| Vec::from_iter(f.iter().copied().map(Finite)));
    let ours = || Convolver::new(&MinPlus::new()).convolve_directly(&left, &right);
    let agree = ours()?
        .into_iter()
        .eq(plain(&f, &g).into_iter().map(Finite));
    require(agree, "the min-plus products agree")?;
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build()?;
    let [plain, ours] = paired(|| plain(&f, &g), || one_thread.install(ours));
    let [ratio, plain, ours] = [plain / ours, 1e3 * plain, 1e3 * ours].map(figure);
    table.row(&[&std::any::type_name::<T>(), &plain, &ours, &ratio]);
    Ok(())
}

pub(super) fn beside_a_plain_loop(arguments: &Arguments) -> Outcome {
    let columns = [
        "weights, n = 18",
        "plain loop ms",
        "`subsetconv` ms",
        "ratio (target 1)",
    ];
    let mut table = Table::start("min-plus", &columns);
    row::<i32>(&mut table)?;
    row::<i64>(&mut table)?;
    row::<f64>(&mut table)?;
    table.finish(arguments)
}
