//! The permanent of a block of wide floats.

use ndarray::ArrayView2;
use perm_algebra::WideComplex;

use super::sweep::{Precision, Refine, Sweep};
use super::total::{sum_blocks, unscaled};
use crate::engines::glynn::parts::{MAX_PARTS, Ranges};
use crate::engines::glynn::signs::{Layout, Signs};
use crate::exec::{Context, Cost, Cut, Outcome, Terms};
use crate::kernels::balance::Balance;
use crate::kernels::shape::Shape;
use crate::model::{Estimate, NumberKind};

/// For [`Refine::new`]. Few terms are refined, and most of the rest are smaller by orders of magnitude.
const REFINEMENT: (usize, f64) = (20, 1e-8);

/// Glynn's formula on a block of any shape and scaling. One without imaginary parts costs as much as
/// a real one.
pub(crate) fn run(
    block: ArrayView2<WideComplex>,
    kind: NumberKind,
    precision: Precision,
    context: &Context,
) -> Outcome<Estimate> {
    let given = Shape::new(block.dim()).checked()?;
    if given.rows == 0 {
        return Ok(Estimate::constant(kind, 1));
    }
    let terms = [Terms::Double, Terms::DoubleDouble][precision as usize];
    let shape = given.keep_padding(padded(given, precision), terms, context)?;
    let entries = shape.arrange(block, WideComplex::ONE);
    let Some(mut balance) = Balance::new(shape, &entries) else {
        return Ok(Estimate::constant(kind, 0));
    };
    context.keep_scaling(&mut balance, Balance::to_words, Balance::take_over)?;
    let (sides, complex) = (
        shape.sides(),
        entries.iter().any(|entry| !entry.im.is_zero()),
    );
    let each = term_nanoseconds(shape, complex, precision);
    let layout = Layout::new(shape.rows, each);
    let fresh = Ranges::new(layout.block_count(), each * layout.block_terms(), MAX_PARTS).count();
    let is_valid = |[count]: [usize; 1]| Ranges::allow(Layout::most_blocks(shape.rows), count);
    let [count] = context.cut(
        Cut::FloatRanges {
            sides,
            terms,
            complex,
        },
        [fresh],
        is_valid,
    )?;
    let (layout, matrix) = (
        layout.with_blocks(count),
        balance.apply(&entries, 1 + usize::from(complex)),
    );
    let refine = Refine::new(precision, &entries, &balance, REFINEMENT);
    let sweep = Sweep::new(context.level(), matrix, layout, refine);
    let blocks = (
        Ranges::exactly(layout.block_count(), count),
        each * layout.block_terms(),
    );
    let totals = sum_blocks(
        blocks,
        1,
        &|block, totals| totals[0].merge(sweep.block(block)),
        context,
    )?;
    Ok(unscaled(
        kind,
        sweep.mean(totals[0]),
        given.orderings(shape),
        balance.power(),
    )?)
}

pub(crate) fn cost(sides: (usize, usize), complex: bool, precision: Precision) -> Cost {
    let shape = padded(Shape::new(sides), precision);
    let entries = shape.rows as f64 * shape.columns as f64;
    let terms = shape.terms().max(8.0) * term_nanoseconds(shape, complex, precision);
    Cost::vectorised(
        1e-9 * (2e3 + 60.0 * entries + terms),
        200.0 * entries + Signs::bytes(shape.rows, 4 * shape.columns),
    )
}

/// Doubling the terms of the square kernels beats the rectangular one a few times over.
fn padded(shape: Shape, precision: Precision) -> Shape {
    match precision {
        _ if shape.rows < 8 => shape,
        Precision::Double => shape.padded(4),
        Precision::DoubleDouble => shape.padded(1),
    }
}

fn term_nanoseconds(shape: Shape, complex: bool, precision: Precision) -> f64 {
    let products = match (shape.is_square(), precision) {
        (true, Precision::Double) => [0.04, 0.1],
        (true, Precision::DoubleDouble) => [0.22, 0.9],
        (false, Precision::Double) => [0.2, 0.35],
        (false, Precision::DoubleDouble) => [0.5, 1.55],
    };
    shape.products() * products[usize::from(complex)]
}
