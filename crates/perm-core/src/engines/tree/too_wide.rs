//! The refusal of a pattern that has no narrow tree.

use crate::engines::interface::OutOfReach;
use crate::exec::Cost;

/// No decomposition was found whose tables could ever be stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooWide {
    pub(crate) width: usize,
}

impl TooWide {
    /// A rough figure for a refusal: one table of this width, swept a few times.
    pub(super) fn out_of_reach(self) -> OutOfReach {
        let cells = (self.width as f64).min(900.0).exp2() / (self.width as f64).sqrt();
        OutOfReach {
            description: format!("tree sweep of width {}", self.width),
            cost: Cost::new(cells * 1e-7, cells * 8.0),
        }
    }
}
