//! The witness of a lower bound, as comments of a PACE `.td` file.

use std::fmt;

use super::ParseError;
use super::lines::all_lines;
use crate::{Graph, Witness};

const HEADER: &str = "witness-bound";
const SET: &str = "witness-set";

/// Reads the witness among the comments of a `.td` file, if it has one.
///
/// It starts with `c witness-bound BOUND SETS`. Each branch set follows on a line of its own, as
/// `c witness-set VERTEX...`. To check it against a graph, call [`Witness::verify`].
///
/// # Errors
/// If such a line is malformed, or there are more or fewer sets than declared.
pub fn read_witness(text: &str) -> Result<Option<Witness>, ParseError> {
    let (mut header, mut sets) = (None, Vec::new());
    for mut line in all_lines(text, false) {
        if !line.skip("c") {
            continue;
        }
        if line.skip(HEADER) {
            let bound = line.number().ok_or_else(|| line.expected("the bound"))?;
            let declared = line.count("branch sets", Graph::MAX_VERTICES)?;
            line.finish()?;
            if header.replace((line, bound, declared)).is_some() {
                return Err(line.error("a second witness".to_owned()));
            }
        } else if line.skip(SET) {
            if header.is_none() {
                let cause = format!("a branch set comes before `c {HEADER} BOUND SETS`");
                return Err(line.error(cause));
            }
            let mut set = vec![line.index("vertex", usize::MAX - 1)?];
            while !line.is_done() {
                set.push(line.index("vertex", usize::MAX - 1)?);
            }
            sets.push(set);
        }
    }
    match header {
        Some((line, _, declared)) if declared != sets.len() => Err(line.error(format!(
            "the witness declares {declared} branch sets, but has {}",
            sets.len()
        ))),
        _ => Ok(header.map(|(_, bound, _)| Witness::new(bound, sets))),
    }
}

/// Writes a witness as comments, to follow what [`write_td`](super::write_td) gives. Other readers
/// of `.td` files skip them.
pub fn write_witness(witness: &Witness) -> String {
    let text = fmt::from_fn(|out| {
        let sets = witness.branch_sets();
        writeln!(out, "c {HEADER} {} {}", witness.bound(), sets.len())?;
        for set in sets {
            write!(out, "c {SET}")?;
            set.iter()
                .try_for_each(|vertex| write!(out, " {}", vertex.saturating_add(1)))?;
            writeln!(out)?;
        }
        Ok(())
    });
    text.to_string()
}
