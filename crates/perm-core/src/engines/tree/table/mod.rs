//! How tables are stored and joined.

mod inner;
mod join;
mod layout;
mod outer;
mod relation;
mod rule;

pub(super) use join::{Join, PRODUCTS_PER_CELL};
pub(super) use layout::{Counts, Layout, MAX_AXES, MAX_VERTICES, binomial};
pub(super) use relation::Relation;
pub(super) use rule::Rule;
