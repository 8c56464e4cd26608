//! Refusing the file of a graph where a matrix is expected.

use super::{dimacs, metis, nauty};
use crate::array::detect::names_itself;
use crate::context::Context;
use crate::{Error, foreign};

/// Where a matrix is expected, the numbers of a graph's file must not pass for its entries.
pub(crate) fn refuse_as_matrix(text: &str, context: &mut Context) -> Result<(), Error> {
    if context.settings.format.is_some() || names_itself(text, context) {
        return Ok(());
    }
    foreign::check_language(text)?;
    let format = if nauty::is_nauty(text, context.settings) {
        "graph6 or sparse6"
    } else if dimacs::is_announced(text) {
        "PACE or DIMACS"
    } else if metis::is_certain(text, context) {
        "METIS"
    } else {
        return Ok(());
    };
    let cause = format!("this is a graph in {format}, but here a matrix is expected");
    Err(Error::invalid(cause))
}
