//! Exact shortest tours, symmetric or not.
//!
//! This is the min-plus flow on [`families::tours`](crate::families::tours), the algorithm of Held
//! and Karp, run from both ends of the tour to its middle. That finds the middle city and the
//! cities of each half, and the halves are then solved in the same way, so no table of
//! predecessors is needed. For n cities it takes O(n² 2^n) time, half as much if the distances are
//! symmetric, and holds two layers of about (n/2) C(n − 1, n/2) lengths, or three if they are not.

mod distance;
mod exact;
mod sweep;
mod wide;

pub use self::distance::Distance;
pub use self::exact::{estimate_exact, shortest_exact_tour};
use self::sweep::{MAX_STOPS, Roads};
use crate::error::require;
use crate::{Error, Estimate, Options};

/// The time to extend a path by every city, with lengths of four bytes.
const SECONDS_PER_PATH: f64 = 11e-9;

/// A shortest round trip.
#[derive(Clone, Debug, PartialEq)]
pub struct Tour<W> {
    length: W,
    cities: Vec<usize>,
}

impl<W: Distance> Tour<W> {
    /// The sum of its steps, with the one back to the start.
    pub fn length(&self) -> W {
        self.length
    }
}

impl<W> Tour<W> {
    /// Every city once, in the order of travel, from city 0.
    pub fn cities(&self) -> &[usize] {
        &self.cities
    }
}

/// The narrowest type in which the sweep loses nothing, by its size in bytes.
#[derive(Clone, Copy)]
enum Width {
    Single = 4,
    Double = 8,
    Long = 16,
}

/// A shortest tour, where `distances[from * cities + to]` is the length of a step.
///
/// The diagonal is ignored. Distances may be negative, and `f64::INFINITY` means that there is no
/// road.
///
/// ```
/// use trellis::{Options, tsp};
/// let tour = tsp::shortest_tour::<i64>(3, &[0, 5, 1, 1, 0, 5, 5, 1, 0], &Options::new())?;
/// assert_eq!((tour.length(), tour.cities()), (3, &[0, 2, 1][..]));
/// # Ok::<(), trellis::Error>(())
/// ```
///
/// # Errors
/// As for [`estimate`]; also if no tour exists, its length does not fit the type, there are more
/// than 41 cities, or the work is beyond the limits.
pub fn shortest_tour<W: Distance>(
    cities: usize,
    distances: &[W],
    options: &Options,
) -> Result<Tour<W>, Error> {
    let (width, symmetric) = inspect(cities, distances)?;
    admit(cities, width as usize, symmetric, options)?;
    let (all, control) = (distances.iter(), &options.control);
    let order = match width {
        Width::Single => Roads::new(cities, all.map(|d| d.float() as f32)).tour(symmetric, control),
        Width::Double => Roads::new(cities, all.map(|d| d.float())).tour(symmetric, control),
        Width::Long => Roads::new(cities, all.filter_map(|d| d.whole())).tour(symmetric, control),
    }?;
    let steps: Vec<W> = steps(&order, distances).copied().collect();
    if !steps.iter().all(|step| step.float().is_finite()) {
        return Err(no_tour(cities));
    }
    let length = W::total(&steps)
        .ok_or_else(|| Error::too_large("the shortest tour's length exceeds 64 bits"))?;
    Ok(Tour {
        length,
        cities: order,
    })
}

/// The time and memory of [`shortest_tour`].
///
/// # Errors
/// If the distances are not a square matrix, or cannot be added up.
pub fn estimate<W: Distance>(cities: usize, distances: &[W]) -> Result<Estimate, Error> {
    let (width, symmetric) = inspect(cities, distances)?;
    Ok(price(cities, width as usize, symmetric))
}

/// The distances along a tour. One city alone takes no step.
fn steps<'a, T>(order: &'a [usize], distances: &'a [T]) -> impl Iterator<Item = &'a T> {
    let pairs = order.iter().zip(order.iter().cycle().skip(1));
    (pairs.filter(|(from, to)| from != to)).map(|(from, to)| &distances[from * order.len() + to])
}

fn no_tour(cities: usize) -> Error {
    Error::invalid(format!(
        "no tour visits all {cities} cities by roads of finite length"
    ))
}

/// Too many cities come first, since no higher limit would help.
fn admit(cities: usize, bytes: usize, symmetric: bool, options: &Options) -> Result<(), Error> {
    let cost = price(cities, bytes, symmetric);
    let (work, most) = (format!("a shortest tour of {cities} cities"), MAX_STOPS + 1);
    if cities > most {
        let message =
            format!("{work} would take {cost}, and the sweep holds at most {most} cities");
        return Err(Error::too_large(message));
    }
    options.admit(&work, cost, crate::threads::current_num_threads())?;
    options.control.add_work(subsets(cities, symmetric) as u64);
    Ok(())
}

fn check_square(cities: usize, distances: usize) -> Result<(), Error> {
    require!(cities > 0, "a tour needs at least one city");
    require!(
        cities.checked_mul(cities) == Some(distances),
        "{cities} cities need a square matrix of distances, but there are {distances} of them"
    );
    Ok(())
}

/// Checks the input, and finds the type for its sums and whether it is symmetric.
fn inspect<W: Distance>(cities: usize, distances: &[W]) -> Result<(Width, bool), Error> {
    check_square(cities, distances.len())?;
    let (mut largest, mut whole, mut symmetric) = (0.0_f64, true, true);
    for (index, &distance) in distances.iter().enumerate() {
        let (from, to, value) = (index / cities, index % cities, distance.float());
        if from == to {
            continue;
        }
        require!(
            value == f64::INFINITY || (value * cities as f64).is_finite(),
            "the distance from city number {} to city number {} is {value:e}, which cannot be \
             added up",
            from + 1,
            to + 1
        );
        symmetric &= distance == distances[to * cities + from];
        if value.is_finite() {
            largest = largest.max(value.abs());
            whole &= distance.whole().is_some();
        }
    }
    let width = match (largest * cities as f64).log2() {
        bits if whole && bits < f32::MANTISSA_DIGITS.into() => Width::Single,
        bits if whole && bits > (f64::MANTISSA_DIGITS - 1).into() => Width::Long,
        _ => Width::Double,
    };
    Ok((width, symmetric))
}

/// About how many sets of cities the sweeps visit.
fn subsets(cities: usize, symmetric: bool) -> f64 {
    (cities as f64 - if symmetric { 2.0 } else { 1.0 }).exp2()
}

/// The cost of a sweep whose lengths take this many `bytes` each.
fn price(cities: usize, bytes: usize, symmetric: bool) -> Estimate {
    let stops = cities - 1;
    let sets: f64 = (0..stops / 2)
        .map(|k| (stops - k) as f64 / (k + 1) as f64)
        .product();
    let layers = if symmetric { 2.0 } else { 3.0 };
    let slowdown = match bytes {
        4 => 1.0,
        8 => 1.3,
        _ => 5.0 * bytes as f64 / 16.0,
    };
    Estimate {
        seconds: subsets(cities, symmetric) * stops as f64 / 2.0 * SECONDS_PER_PATH * slowdown,
        bytes: layers * sets * stops.div_ceil(2) as f64 * bytes as f64,
    }
}
