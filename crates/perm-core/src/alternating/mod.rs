//! Determinants and their relatives by linear algebra.
