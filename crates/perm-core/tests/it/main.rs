//! The public calls against the definitions, in exact arithmetic.

mod accuracy;
mod approximate;
mod derived;
mod edges;
mod engines;
mod format;
mod graphs;
mod hafnians;
mod levels;
mod limits;
mod loops;
mod minors;
mod nearly_planar;
mod optics;
mod planar;
mod plans;
mod plus_sparse;
mod reuse;
mod shards;
mod short_floats;
mod small;
mod structures;
mod support;
mod tensors;
mod wide;
