//! The checker. It reads the original matrix and a proof, and uses nothing from the search.

mod blow_up;
mod exact;
mod expand;
mod witness;

use perm_algebra::BigRational;

use crate::budget::Budget;
use crate::error::{Result, require};
use crate::witness::Witness;
use crate::{Claim, Degree, SymbolicMatrix};
use witness::Facts;
pub(crate) use witness::facts;

/// Succeeds only if the witnesses prove the claim.
pub(crate) fn claim(
    matrix: &SymbolicMatrix,
    claim: &Claim,
    witnesses: &[Witness<BigRational>],
    budget: &Budget,
) -> Result<()> {
    let size = matrix.size();
    let facts = facts(matrix, witnesses, budget)?;
    let rank_at_most = facts.iter().map(|f| f.rank_at_most).fold(size, usize::min);
    let rank_at_least = facts.iter().map(|f| f.rank_at_least).fold(0, usize::max);
    let proved = match claim {
        Claim::NcRank(rank) => rank_at_least == *rank && rank_at_most == *rank,
        Claim::DegDet(Degree::NegativeInfinity) => rank_at_most < size,
        Claim::DegDet(Degree::Finite(degree)) => is_attained(&facts, size, *degree),
        Claim::SubdeterminantDegrees(degrees) => {
            degrees.len() == size + 1 && are_proved(&facts, degrees, rank_at_most)
        }
    };
    require(
        proved,
        "its witnesses do not prove the value that it states",
    )
}

/// Whether one vertex bounds Δ_size by `degree`, and its substitution attains that.
fn is_attained(facts: &[Facts], size: usize, degree: i128) -> bool {
    let mut tight = facts.iter().filter(|facts| facts.tight_size == Some(size));
    tight.any(|facts| facts.bound(size) == Some(degree))
}

/// Δ is concave, so it meets its upper bounds all along a straight piece if it does at the ends.
fn are_proved(facts: &[Facts], degrees: &[Degree], rank: usize) -> bool {
    let finite: Vec<i128> = degrees.iter().map_while(|degree| degree.finite()).collect();
    let is_bounded = |l: usize| facts.iter().any(|facts| facts.bound(l) == Some(finite[l]));
    let is_straight = |l: usize| l < rank && finite[l - 1] + finite[l + 1] == 2 * finite[l];
    finite.len() == rank + 1
        && degrees[rank + 1..].iter().all(|d| d.finite().is_none())
        && finite[0] == 0
        && (1..=rank).all(is_bounded)
        && (1..=rank).all(|l| is_straight(l) || is_attained(facts, l, finite[l]))
}
