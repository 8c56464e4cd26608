//! The smallest engine, to be copied: the permanent by expansion along each row in turn.
//!
//! The contract test runs it beside the listed engines, so it stays true.

use crate::engines::interface::{Budget, ByFormula, Engine, Offer, Task, Turn, offer};
use crate::exec::Context;
use crate::model::{Error, Method, Pattern, Quantity};
use crate::numeric::{Arithmetic, Formula, Outline, Outputs, Pass, Wanted, Work};

/// The columns in use are the bits of one word.
const MOST_COLUMNS: usize = 64;

#[derive(Debug)]
pub(crate) struct Example;

impl Engine for Example {
    /// No method forces it. To let callers do so, name it in [`Method`] and return that.
    fn method(&self) -> Method {
        Method::Auto
    }

    fn name(&self) -> &'static str {
        "example"
    }

    /// Without numbers, the task would be in a caller's semiring, which needs [`Engine::run_in`].
    fn gives(&self, task: &Task) -> bool {
        task.is_plain_sum() && task.has_numbers()
    }

    /// Without a turn, the planner would never ask it.
    fn turns(&self, _: &Task) -> &'static [Turn] {
        &[Turn::Immediate]
    }

    fn offer(&self, task: &Task, _: &Budget, _: &Context) -> Offer {
        match task.pattern.sides() {
            (rows, columns) if rows <= columns && columns <= MOST_COLUMNS => offer(Expansion {
                starts: task.pattern.row_starts(),
                pattern: task.pattern.clone(),
            }),
            _ => Ok(None),
        }
    }
}

#[derive(Debug)]
struct Expansion {
    pattern: Pattern,
    /// The first entry of each row, and then the number of entries.
    starts: Vec<usize>,
}

impl Expansion {
    /// The permanent of the rows from `row` on, without the `used` columns.
    fn minor<R: Arithmetic>(
        &self,
        pass: &Pass<R>,
        values: &[R::Element],
        row: usize,
        used: u64,
    ) -> Result<R::Element, Error> {
        let Some(&[start, end]) = self.starts.get(row..row + 2) else {
            return Ok(pass.ring.one());
        };
        // Ticks report progress, and are where a run is cancelled.
        pass.meter.tick((end - start) as u64)?;
        let mut sum = pass.ring.zero();
        for (entry, value) in (start..end).zip(&values[start..end]) {
            let column = 1 << self.pattern.position(entry)[1];
            if used & column == 0 {
                let minor = self.minor(pass, values, row + 1, used | column)?;
                pass.ring.add_product(&mut sum, value, &minor);
            }
        }
        Ok(sum)
    }
}

impl Formula for Expansion {
    fn evaluate<R: Arithmetic>(&self, pass: &Pass<R>, values: &[R::Element]) -> Outputs<R> {
        Ok(vec![self.minor(pass, values, 0, 0)?])
    }
}

impl Outline for Expansion {
    fn wanted(&self) -> Option<Wanted<'_>> {
        Some(Wanted(Quantity::Sum, &self.pattern))
    }

    /// The planner's price follows from `products`, and the error of floats from `depth`.
    fn work(&self) -> Work {
        let lengths = self.starts.windows(2).map(|row| (row[1] - row[0]) as f64);
        Work {
            products: lengths
                .rev()
                .fold(0.0, |below, length| length * (1.0 + below)),
            depth: (self.pattern.len() + self.starts.len()) as f64,
            ..Work::default()
        }
    }

    fn subtracts(&self) -> bool {
        false
    }
}

impl ByFormula for Expansion {
    fn describe(&self) -> String {
        "expansion along the rows".to_owned()
    }
}
