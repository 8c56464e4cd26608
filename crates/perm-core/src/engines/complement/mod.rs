//! A matrix of rank one plus a sparse one: arrangements with a few forbidden or favoured places.
//!
//! Scaling rows and columns makes it J + S, with J all ones. A matching takes k entries from S and
//! any others from J, so with m ≤ n rows the permanent is the sum of r_k(S) (n − k)! / (n − m)!, where
//! r_k are the rook numbers (Kaplansky and Riordan, "The problem of the rooks and its applications").
//! The rook polynomial is the product of those of S's connected parts, and each part goes back to
//! the planner. Beside that it takes O(mn) operations.
//!
//! For derangements S is −I, whose rook polynomial is (1 − t)^n: three letters have 6 − 6 + 3 − 1.
//!
//! The sum alternates, so it is always done exactly.

mod background;
mod board;
mod engine;
mod quantities;

pub(crate) use engine::Complement;
