//! Checks the bound of a witness by solving its minor.

use crate::{Graph, Options, Violation, Witness, decompose};

impl Witness {
    /// Builds the [`minor`](Self::minor) and solves it afresh, as far as the bound. This can take
    /// about as long as it took to find the witness.
    ///
    /// Returns true if the bound holds, and false if a limit of `options` came first. Of those it
    /// reads only `steps`, `time`, `memory`, `cancel_when`, `seed` and `parallel`.
    ///
    /// # Errors
    /// If the branch sets are no minor, or the minor is narrower than the bound.
    pub fn verify(&self, graph: &Graph, options: &Options<'_>) -> Result<bool, Violation> {
        let (minor, bound) = (self.minor(graph)?, self.bound());
        let solution = decompose(&minor, &options.for_claim(bound));
        let solution = solution.expect("these options suit every graph");
        match solution.width() {
            width if width < bound => Err(Violation::NarrowMinor { width, bound }),
            _ => Ok(solution.lower_bound() >= bound),
        }
    }
}
