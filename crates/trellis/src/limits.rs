//! How large an explicit trellis may be.

use crate::Error;

const MAX_EDGES: usize = 1 << 26;

/// Refuses a trellis that would have this many edges, if they are too many.
pub(crate) fn check_size(edges: f64) -> Result<(), Error> {
    if edges <= MAX_EDGES as f64 {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "an explicit trellis holds at most {MAX_EDGES} edges, and this one needs {:.1e} or more",
        edges.min(f64::MAX)
    )))
}

/// Refuses a trellis of this many sections, if they are too many.
pub(crate) fn check_length(length: usize) -> Result<(), Error> {
    if length <= MAX_EDGES {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "a trellis has at most {MAX_EDGES} sections, and this one needs {length} or more"
    )))
}
