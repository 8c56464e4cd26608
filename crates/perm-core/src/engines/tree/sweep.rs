//! Running a program forwards.

use perm_algebra::Semiring;

use super::program::{Action, Program, Step};
use crate::exec::filled;
use crate::kernels::Kernel;
use crate::model::Error;

impl Program {
    /// The sum. All tables share one allocation.
    pub(super) fn sweep<R: Semiring>(
        &self,
        kernel: &Kernel<R>,
        values: &[R::Element],
    ) -> Result<R::Element, Error> {
        let ring = kernel.ring;
        let mut arena = filled(ring.zero(), self.work.cells as usize)?;
        let (mut low, mut high) = (0, arena.len());
        let mut lens: Vec<usize> = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            let len = step.len as usize;
            let operands = lens.len() - step.action.operands();
            let (first_len, used) = (
                lens.get(operands).copied().unwrap_or(0),
                lens.drain(operands..).sum::<usize>(),
            );
            lens.push(len);
            let (out, inputs);
            if step.stack {
                let (below, above) = arena.split_at_mut(low);
                (out, inputs) = (
                    &mut above[high - len - low..high - low],
                    &mut below[low - used..],
                );
                (low, high) = (low - used, high - len);
                let (left, right) = inputs.split_at(first_len);
                self.run_step(kernel, values, index, out, [left, right])?;
            } else {
                let (below, above) = arena.split_at_mut(high);
                (out, inputs) = (&mut below[low..low + len], &mut above[..used]);
                (low, high) = (low + len, high + used);
                let (right, left) = inputs.split_at(used - first_len);
                self.run_step(kernel, values, index, out, [left, right])?;
            }
            if std::mem::needs_drop::<R::Element>() {
                inputs.fill(ring.zero());
            }
        }
        arena.truncate(low);
        let sum = arena.pop().unwrap_or_else(|| ring.zero());
        Ok(if self.negated {
            kernel.negate(&sum)
        } else {
            sum
        })
    }

    pub(super) fn run_step<R: Semiring>(
        &self,
        kernel: &Kernel<R>,
        values: &[R::Element],
        index: usize,
        out: &mut [R::Element],
        [left, right]: [&[R::Element]; 2],
    ) -> Result<(), Error> {
        let (ring, Step { action, .. }) = (kernel.ring, &self.steps[index]);
        match action {
            Action::Join(join) => self.joins[*join as usize].run(kernel, out, [left, right], index),
            Action::Transform(join) => {
                self.joins[*join as usize].run(kernel, out, [left, &[ring.one()]], index)
            }
            Action::Leaf { unit, placements } => {
                out.fill(ring.zero());
                if let Some(unit) = unit {
                    out[*unit as usize] = ring.one();
                }
                for placement in &self.placements[placements.clone()] {
                    ring.add_assign(
                        &mut out[placement.cell as usize],
                        &values[placement.entry as usize],
                    );
                }
                Ok(())
            }
        }
    }
}
