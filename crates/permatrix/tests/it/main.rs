//! What takes several crates to check.

mod arrays;
mod known;
mod manual;
mod matching;
mod sweeps;
