//! The matching of the greatest weight, by shortest augmenting paths with potentials (Edmonds and
//! Karp, "Theoretical improvements in algorithmic efficiency for network flow problems").

mod engine;

pub(crate) use engine::Assignment;
