//! The sweep in doubles, for graphs so small that a plan would take longer.

use num_complex::Complex64;
use perm_algebra::{SimdLevel, WideComplex};

use super::sweep::{Goal, LOOP, Sweep};

/// Beyond this, planning costs little beside the sweep, and may save much.
const MOST_SECONDS: f64 = 6e-4;
/// More are not even priced.
const MOST_VERTICES: usize = 100;

/// The hafnians with their errors, or `None` if the work is not small or a result is not a double.
pub(crate) fn small_sweep(
    simd: SimdLevel,
    repeats: &[usize],
    edge: &dyn Fn(usize, usize) -> Complex64,
    of_loop: &dyn Fn(usize) -> Complex64,
    goal: Goal,
) -> Option<Vec<(Complex64, f64)>> {
    let (n, total) = (
        repeats.len(),
        repeats.iter().copied().fold(0, usize::saturating_add),
    );
    let is_long = matches!(goal, Goal::Batch(count) if n == 0 || count > MOST_VERTICES);
    (total <= MOST_VERTICES && !is_long).then_some(())?;
    let is_open = |vertex: usize| goal != Goal::Sum && vertex + 1 == n;
    let present = Vec::from_iter((0..n).filter(|&it| repeats[it] > 0 || is_open(it)));
    let room = present.len() * (present.len() + 3) / 2;
    let (mut ends, mut values) = (Vec::with_capacity(room), Vec::with_capacity(room));
    for (a, &i) in present.iter().enumerate() {
        let others = a + usize::from(repeats[i] == 1 && !is_open(i))..present.len();
        let edges = others.map(|b| (b, edge(i, present[b])));
        for (b, z) in edges.chain([(LOOP, of_loop(i))]) {
            if z != Complex64::ZERO {
                ends.push([a, b]);
                values.push(WideComplex::from(z));
            }
        }
    }
    let copies = Vec::from_iter(present.iter().map(|&it| repeats[it]));
    let sweep = Sweep::new(&copies, &ends, goal).ok()?;
    (sweep.cost_in_doubles()?.seconds <= MOST_SECONDS).then_some(())?;
    let mut results = Vec::new();
    for (value, error) in sweep.in_doubles(&values, simd.token(), None).ok()? {
        // An error below the range of doubles is rounded up, not to zero.
        let least = if error.is_zero() {
            0.0
        } else {
            f64::MIN_POSITIVE
        };
        results.push((value.to_complex64().ok()?, error.to_f64_lossy().max(least)));
    }
    Some(results)
}
