//! Defines the bottleneck semiring, and finds the widest two-step route with a dot product.

use perm_algebra::Semiring;

/// Capacities: alternatives take the wider, and consecutive links the narrower.
struct Bottleneck;

impl Semiring for Bottleneck {
    type Element = u32;

    fn zero(&self) -> u32 {
        0
    }
    fn one(&self) -> u32 {
        u32::MAX
    }
    fn is_zero(&self, capacity: &u32) -> bool {
        *capacity == 0
    }
    fn add(&self, a: &u32, b: &u32) -> u32 {
        *a.max(b)
    }
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        *a.min(b)
    }
}

fn main() {
    let (to_hubs, from_hubs) = ([10, 40, 25], [50, 5, 30]);
    println!("widest route: {}", Bottleneck.dot(&to_hubs, &from_hubs));
}
