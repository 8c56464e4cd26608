//! Hafnians so small that preparing a sweep would take longer than the work.
//!
//! The hafnian of a set of vertices is a sum over the partners of its highest one. A set of s of the
//! n vertices is only ever reached within the lowest (n + s) / 2, so 4 vertices take 6 products and 20
//! take about 90,000. The sets of one size are stored in colexicographic order, where a place is a sum
//! of binomials. The same sums of absolute values bound the rounding error.

use std::ops::{Add, Mul};

use num_complex::Complex64;

/// Beyond this, the sweep is about as fast.
const LARGEST: usize = 20;
/// With entries up to this nothing overflows, and underflows cost less than 1e-115 in all.
const LARGEST_ENTRY: f64 = 4e9;
const UNDERFLOWS: f64 = 1e-115;

/// `BINOMIALS[k][m]` is the number of sets of k among m.
const BINOMIALS: [[u32; 32]; LARGEST + 1] = {
    let (mut table, mut at) = ([[0; 32]; LARGEST + 1], 0);
    while at < 32 * (LARGEST + 1) {
        let (k, m) = (at / 32, at % 32);
        table[k][m] = match (k, m) {
            (0, _) => 1,
            (_, 0) => 0,
            _ => table[k][m - 1] + table[k - 1][m - 1],
        };
        at += 1;
    }
    table
};

fn sets(size: usize, among: usize) -> usize {
    BINOMIALS[size][among % 32] as usize
}

/// The hafnian and a bound on its error, where `weight(i, j)` for `j ≤ i` is an edge or a loop.
/// `None` if `n` is not small, or a weight is out of scale.
#[inline]
pub(crate) fn expand<T>(
    n: usize,
    has_loops: bool,
    weight: impl Fn(usize, usize) -> T,
) -> Option<(T, f64)>
where
    T: Copy + From<f64> + Into<Complex64> + Add<Output = T> + Mul<Output = T>,
{
    (n <= LARGEST && (has_loops || n.is_multiple_of(2))).then_some(())?;
    let room = |size: usize| (n + size) / 2;
    let sizes = (1..=n).filter(|size| has_loops || size % 2 == 0);
    let (triangle, zero) = (n * (n + 1) / 2, (T::from(0.0), 0.0));
    let count: usize = sizes.clone().map(|size| sets(size, room(size))).sum();
    let mut cells = Vec::with_capacity(triangle + 1 + count);
    for i in 0..n {
        for j in 0..=i {
            let weight = weight(i, j);
            // The addend keeps it from being too small where the square underflows.
            let size = match weight.into() {
                Complex64::ZERO => 0.0,
                z => (z.norm_sqr() + f64::MIN_POSITIVE).sqrt(),
            };
            cells.push((size <= LARGEST_ENTRY).then_some((weight, size))?);
        }
    }
    cells.push((T::from(1.0), 1.0));
    cells.resize(triangle + 1 + count, zero);
    let (weights, sums) = cells.split_at_mut(triangle);
    // Where the sets of this size start, and those of one and two vertices fewer.
    let (mut start, mut one_fewer, mut two_fewer, mut roundings) = (1, 0, 0, 0);
    let add = |sum: (T, f64), weight: (T, f64), rest: (T, f64)| {
        (sum.0 + weight.0 * rest.0, sum.1 + weight.1 * rest.1)
    };
    let mut members = [Member::default(); LARGEST];
    for size in sizes {
        let (done, layer) = sums.split_at_mut(start);
        // The members are the set without its highest vertex, and serve for each such vertex.
        let (room, members) = (room(size), &mut members[..size - 1]);
        restart(members, 0);
        for place in 0..sets(size - 1, room - 1) {
            if place > 0 {
                advance(members);
            }
            for top in members.last().map_or(0, |it| it.vertex + 1)..room {
                let row = &weights[top * (top + 1) / 2..][..=top];
                let alone = match has_loops {
                    true => add(zero, row[top], done[one_fewer + place]),
                    false => zero,
                };
                layer[sets(size, top) + place] = members.iter().fold(alone, |sum, it| {
                    add(
                        sum,
                        row[it.vertex],
                        done[(two_fewer + place).wrapping_add_signed(it.shift)],
                    )
                });
            }
        }
        two_fewer = if has_loops { one_fewer } else { start };
        (one_fewer, start) = (start, start + sets(size, room));
        // A term meets a mean, a complex product and the additions in each layer that it passes.
        roundings += size + 4;
    }
    let (value, bound) = sums[count];
    Some((
        value,
        roundings as f64 * (f64::EPSILON / 2.0) * bound + UNDERFLOWS,
    ))
}

#[derive(Clone, Copy, Default)]
struct Member {
    vertex: usize,
    /// What leaving it out adds to the set's place.
    shift: isize,
}

/// Moves on to the next set: the lowest member that can go up does, and those below it start again.
#[inline]
fn advance(members: &mut [Member]) {
    let mut at = 0;
    while at + 1 < members.len() && members[at + 1].vertex == members[at].vertex + 1 {
        at += 1;
    }
    let member = &mut members[at];
    member.shift -= sets(at, member.vertex) as isize;
    member.vertex += 1;
    let shift = member.shift + sets(at, member.vertex) as isize;
    restart(&mut members[..at], shift);
}

/// Makes them the lowest vertices, of which the last has this shift.
#[inline]
fn restart(members: &mut [Member], mut shift: isize) {
    for (vertex, member) in members.iter_mut().enumerate().rev() {
        *member = Member { vertex, shift };
        shift += 1;
    }
}
