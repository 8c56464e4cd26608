//! The factors of a proposal in exact numbers, by solving for the same entries again.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use num_traits::Zero;
use perm_algebra::{Control, GaussianRational};

use super::dense::Dense;
use super::legs::Factors;
use super::linear::solve;
use super::search::Proposal;
use crate::model::{Error, Number, Pattern, Values};
use crate::numeric::Fraction;

/// A column may have so many exceptions that were too small for doubles to see.
const UNSEEN: usize = 4;

/// The pairs of vertices whose entries are not those of the factors.
pub(super) type Exceptions = BTreeSet<[usize; 2]>;

/// `None` if the entries are only near the proposal, which shows in the first few.
pub(super) fn exactly(
    (pattern, values): (&Pattern, &Values),
    dense: &Dense,
    proposal: &Proposal,
    control: &Control,
) -> Result<Option<(Factors, Exceptions)>, Error> {
    let lines = dense.sides.map(|count| vec![OnceCell::new(); count]);
    let replay = Replay {
        pattern,
        values,
        dense,
        proposal,
        lines,
    };
    let mut exceptions = Exceptions::new();
    for column in 0..dense.sides[1] {
        control.check()?;
        let Some(rows) = replay.exceptions(column) else {
            return Ok(None);
        };
        exceptions.extend(rows.into_iter().map(|row| dense.ends(row, column)));
    }
    let numbers = |vector: &Vector| Vec::from_iter(vector.0.iter().cloned().map(Number::narrowest));
    let side = |side: usize| {
        (0..dense.sides[side])
            .map(|it| replay.line(side, it).map(numbers))
            .collect()
    };
    Ok(Option::zip(side(0), side(1)).map(|factors| (factors.into(), exceptions)))
}

/// Reduced, and ready to be multiplied.
type Vector = (Vec<GaussianRational>, Vec<Fraction>);

struct Replay<'a> {
    pattern: &'a Pattern,
    values: &'a Values,
    dense: &'a Dense,
    proposal: &'a Proposal,
    /// Each is solved when it is first needed.
    lines: [Vec<OnceCell<Option<Vector>>>; 2],
}

impl Replay<'_> {
    fn entry(&self, row: usize, column: usize) -> Option<GaussianRational> {
        match self.dense.ends(row, column) {
            [a, b]
                if a != b
                    && let Some(entry) = self.pattern.between([a, b]) =>
            {
                self.values.get(entry).to_gaussian()
            }
            _ => Some(GaussianRational::zero()),
        }
    }

    fn line(&self, side: usize, line: usize) -> Option<&Vector> {
        let Proposal { basis, pivots, .. } = self.proposal;
        let pivots = &pivots[side][line];
        let equation = |&other: &usize| -> Option<(usize, Vec<_>)> {
            let terms = match side {
                0 => (basis[..pivots.len()].iter().chain([&line]))
                    .map(|&row| self.entry(row, other))
                    .collect::<Option<_>>()?,
                _ => [&self.line(0, other)?.0[..], &[self.entry(other, line)?]].concat(),
            };
            Some((other, terms))
        };
        let vector = || {
            let equations = &mut pivots.iter().map_while(equation);
            let (mut vector, _) = solve(pivots.len(), equations, |row, _| {
                row.iter().position(|it| !it.is_zero())
            })?;
            vector.resize(basis.len(), GaussianRational::zero());
            let fractions = vector.iter().map(Fraction::from).collect();
            Some((vector, fractions))
        };
        self.lines[side][line].get_or_init(vector).as_ref()
    }

    fn exceptions(&self, column: usize) -> Option<Vec<usize>> {
        let (across, mut rows) = (&self.line(1, column)?.1, Vec::new());
        for row in self.dense.rows(column) {
            let entry = Fraction::from(&self.entry(row, column)?);
            if !entry
                .minus_products(&self.line(0, row)?.1, across)
                .is_zero()
            {
                rows.push(row);
            }
            if rows.len() > self.proposal.misses[column] + UNSEEN {
                return None;
            }
        }
        Some(rows)
    }
}
