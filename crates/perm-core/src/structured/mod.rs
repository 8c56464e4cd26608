//! Engines for repeated rows, low rank and trellises.
