//! The permanent, its minors and the rook numbers, from those of the exceptions.

use std::collections::HashMap;
use std::collections::hash_map::Entry::{Occupied, Vacant};

use num_traits::{One, Zero};
use perm_algebra::{BigInt, BigRational, Control, GaussianInteger, GaussianRational};

use super::background::Background;
use super::board::{Boards, Cell, Polynomial, divided, multiplied, parts};
use crate::model::Error;
use crate::numeric::Fraction;

/// The sum of `r_k * factor(k + 1) * … * factor(last)` over k up to `last`, by Horner's rule.
fn weighted(rooks: &Polynomial, last: usize, factor: impl Fn(usize) -> usize) -> Fraction {
    let mut numerator = rooks[0].clone();
    for k in 1..=last {
        numerator *= BigInt::from(factor(k));
        rooks
            .get(k)
            .into_iter()
            .for_each(|count| numerator += count);
    }
    Fraction {
        numerator,
        denominator: rooks[0].re.clone(),
    }
}

/// The permanent of J + S, of this shape.
fn completed(rooks: &Polynomial, rows: usize, columns: usize) -> Fraction {
    weighted(rooks, rows, |k| columns + 1 - k)
}

impl Background {
    /// Whether the scales multiply every matching alike. They do not if it may leave out columns
    /// of different scales.
    pub(super) fn is_factor(&self) -> bool {
        self.rows.len() == self.columns.len()
            || self.columns.iter().all(|it| *it == self.columns[0])
    }

    fn factor(&self) -> Fraction {
        Fraction::product(self.rows.iter().chain(&self.columns[..self.rows.len()]))
    }

    pub(super) fn permanent(&self, boards: &mut Boards) -> Result<Fraction, Error> {
        if !self.is_factor() {
            return self.interpolated(boards);
        }
        let rooks = boards.of_cells(&self.exceptions)?;
        Ok(&completed(&rooks, self.rows.len(), self.columns.len()) * &self.factor())
    }

    /// Let z count the columns that are used. One of scale v then has the weight 1 + vz, unless an
    /// exception takes it with vz. The permanent is the coefficient of z^m, which n + 1 values of z
    /// give by Lagrange's formula.
    fn interpolated(&self, boards: &mut Boards) -> Result<Fraction, Error> {
        let (rows, one) = (self.rows.len(), GaussianRational::one());
        let times =
            |z: &BigInt| Vec::from_iter(self.columns.iter().map(|it| it.scale(z.clone().into())));
        let is_regular = |z: &BigInt| !times(z).contains(&-&one);
        let points = Vec::from_iter(
            (1..)
                .map(BigInt::from)
                .filter(is_regular)
                .take(self.columns.len() + 1),
        );
        // The product of all x − z, from the highest power down.
        let mut nodal = vec![BigInt::one()];
        for z in &points {
            nodal.push(BigInt::ZERO);
            (1..nodal.len())
                .rev()
                .for_each(|at| nodal[at] = &nodal[at] - z * &nodal[at - 1]);
        }
        let mut sum = GaussianRational::zero();
        for z in &points {
            let used = times(z);
            let either = Vec::from_iter(used.iter().map(|it| it + &one));
            let shares = Vec::from_iter(used.iter().zip(&either).map(|(a, b)| a / b));
            let scaled = |(at, weight): &Cell| (*at, weight * &shares[at[1] as usize]);
            let rooks = boards.of_cells(&Vec::from_iter(self.exceptions.iter().map(scaled)))?;
            let value = &completed(&rooks, rows, rows) * &Fraction::product(&either);
            let above = nodal[..points.len() - rows]
                .iter()
                .fold(BigInt::ZERO, |sum, it| sum * z + it);
            let below = points
                .iter()
                .filter(|it| *it != z)
                .map(|it| z - it)
                .product();
            sum += value.reduced().scale(BigRational::new(above, below));
        }
        Ok(&Fraction::from(&sum) * &Fraction::product(&self.rows))
    }

    /// For a constant background. J adds k − j rooks to j of the exceptions' in
    /// C(m − j, k − j) (n − j)! / (n − k)! ways.
    pub(super) fn rook_numbers(
        &self,
        boards: &mut Boards,
        control: &Control,
    ) -> Result<Vec<Fraction>, Error> {
        let (rooks, rows, columns) = (
            boards.of_cells(&self.exceptions)?,
            self.rows.len(),
            self.columns.len(),
        );
        let mut sums = vec![GaussianInteger::zero(); rows + 1];
        for (j, count) in rooks.iter().enumerate() {
            control.check()?;
            let mut term = count.clone();
            for (k, sum) in sums.iter_mut().enumerate().skip(j) {
                *sum += &term;
                term = term * BigInt::from((rows - k) * (columns - k)) / BigInt::from(k + 1 - j);
            }
        }
        let number = |(k, numerator)| {
            let denominator = rooks[0].re.clone();
            &Fraction {
                numerator,
                denominator,
            } * &Fraction::product(&self.columns[..k])
        };
        Ok(sums.into_iter().enumerate().map(number).collect())
    }

    /// Calls `take` with the minor of each place. A row and a column change at most two factors of
    /// the polynomial, and places that change equal factors alike share their sum.
    pub(super) fn minors(
        &self,
        places: &[usize],
        boards: &mut Boards,
        take: &mut dyn FnMut(Fraction) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (rows, columns) = (self.rows.len(), self.columns.len());
        let mut factors = Factors::new(self, boards);
        let (whole, factor) = (factors.boards.of_cells(&self.exceptions)?, self.factor());
        let [over_rows, over_columns] = [&self.rows, &self.columns]
            .map(|scales| Vec::from_iter(scales.iter().map(|it| Fraction::from(&it.inv()))));
        let mut sums = HashMap::new();
        for (row, column) in places
            .iter()
            .map(|place| (place / columns, place % columns))
        {
            let changes = factors.changes([row, column])?;
            let sum = sums.entry(changes).or_insert_with(|| {
                let change = |rooks, [before, after]: [usize; 2]| {
                    multiplied(
                        &divided(&rooks, &factors.distinct[before]),
                        &factors.distinct[after],
                    )
                };
                let rooks = changes.into_iter().fold(whole.clone(), change);
                &completed(&rooks, rows - 1, columns - 1) * &factor
            });
            take(&*sum * &(&over_rows[row] * &over_columns[column]))?;
            // Where nothing repeats, the sums would only double the results' memory.
            if sums.len() > 16 * columns {
                sums.clear();
            }
        }
        Ok(())
    }
}

/// The polynomials of the parts, whole or without some lines, numbered so that equal ones match.
struct Factors<'a, 'b> {
    boards: &'a mut Boards<'b>,
    /// The cells of each part. Lines without exceptions share the last, which has none.
    cells: Vec<Vec<Cell>>,
    /// The part of each row and each column.
    owners: [Vec<usize>; 2],
    distinct: Vec<Polynomial>,
    numbers: HashMap<Polynomial, usize>,
    /// By part, and by the row and column that are left out.
    known: HashMap<(usize, [Option<usize>; 2]), usize>,
}

impl<'a, 'b> Factors<'a, 'b> {
    fn new(background: &Background, boards: &'a mut Boards<'b>) -> Self {
        let select = |entries: Vec<u32>| {
            Vec::from_iter(
                entries
                    .iter()
                    .map(|&it| background.exceptions[it as usize].clone()),
            )
        };
        let mut cells = Vec::from_iter(
            parts(&background.exceptions)
                .into_iter()
                .map(|it| select(it.1)),
        );
        let mut owners =
            [&background.rows, &background.columns].map(|it| vec![cells.len(); it.len()]);
        for (part, cells) in cells.iter().enumerate() {
            for &([row, column], _) in cells {
                (owners[0][row as usize], owners[1][column as usize]) = (part, part);
            }
        }
        cells.push(Vec::new());
        Self {
            boards,
            cells,
            owners,
            distinct: Vec::new(),
            numbers: HashMap::new(),
            known: HashMap::new(),
        }
    }

    /// The two factors before and after this row and column are taken away.
    fn changes(&mut self, [row, column]: [usize; 2]) -> Result<[[usize; 2]; 2], Error> {
        let (first, second, empty) = (
            self.owners[0][row],
            self.owners[1][column],
            self.cells.len() - 1,
        );
        let mut change = |part, lines| {
            Ok::<_, Error>([self.number(part, [None; 2])?, self.number(part, lines)?])
        };
        Ok(match first == second && first != empty {
            true => [
                change(first, [Some(row), Some(column)])?,
                change(empty, [None; 2])?,
            ],
            false => [
                change(first, [Some(row), None])?,
                change(second, [None, Some(column)])?,
            ],
        })
    }

    fn number(&mut self, part: usize, lines: [Option<usize>; 2]) -> Result<usize, Error> {
        let slot = match self.known.entry((part, lines)) {
            Occupied(known) => return Ok(*known.get()),
            Vacant(slot) => slot,
        };
        let stays = |cell: &&Cell| (0..2).all(|axis| lines[axis] != Some(cell.0[axis] as usize));
        let rooks = self.boards.of_cells(&Vec::from_iter(
            self.cells[part].iter().filter(stays).cloned(),
        ))?;
        let number = self.numbers.entry(rooks).or_insert_with_key(|rooks| {
            self.distinct.push(rooks.clone());
            self.distinct.len() - 1
        });
        Ok(*slot.insert(*number))
    }
}
