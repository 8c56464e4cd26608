//! Decimal commas, and marks that group thousands.

use std::borrow::Cow;

use crate::error::quote;
use crate::{DecimalMark, Error, Setting, number};

const GROUPING_MARKS: [char; 4] = [',', '.', '\'', ' '];

/// What the cells show of how numbers are written.
#[derive(Default)]
pub(crate) struct Evidence<'a> {
    /// A cell that only makes sense with a decimal point, and its line.
    point: Option<(usize, &'a str)>,
    /// A cell that only makes sense with a decimal comma.
    comma: Option<(usize, &'a str)>,
    /// Cells like `1.234` and `1,234`, which make sense either way.
    doubtful_point: Option<(usize, &'a str)>,
    doubtful_comma: Option<(usize, &'a str)>,
    /// Whether some cell, like `1,234.5` or `1,234,567`, must have grouped thousands.
    grouped: bool,
    /// Whether some cell has no mark at all, which a fixed number of decimals rules out.
    bare: bool,
}

impl<'a> Evidence<'a> {
    pub(crate) fn add(&mut self, line: usize, cell: &'a str) {
        let has_comma = cell.contains(',');
        self.bare |= !has_comma && !cell.contains('.');
        if !has_comma && (self.point.is_some() || !cell.contains('.')) {
            return;
        }
        let readable = |mark| number::is_number(&standardise(cell, mark));
        let slot = match (readable(DecimalMark::Point), readable(DecimalMark::Comma)) {
            (true, true) if has_comma => &mut self.doubtful_comma,
            (true, true) => &mut self.doubtful_point,
            (true, false) => {
                self.grouped |= has_comma;
                &mut self.point
            }
            (false, true) => {
                self.grouped |= cell.contains('.');
                &mut self.comma
            }
            (false, false) => return,
        };
        slot.get_or_insert((line, cell));
    }

    pub(crate) fn verdict(&self, delimiter: char) -> Result<DecimalMark, Error> {
        let (mark, doubtful) = match (self.point, self.comma) {
            (Some((first, point)), Some((second, comma))) => {
                let (point, comma) = (quote(point), quote(comma));
                let cause = format!("{point} has a decimal point, but {comma} has a decimal comma");
                return Err(Error::invalid(cause).at(first.max(second)));
            }
            (None, Some(_)) => (DecimalMark::Comma, self.doubtful_point),
            (Some(_), None) => (DecimalMark::Point, self.doubtful_comma),
            (None, None) => {
                // Where 1.234 is above a thousand, spreadsheets export with semicolons or tabs.
                let continental = delimiter == ';' || (delimiter == '\t' && self.bare);
                let point = self.doubtful_point.filter(|_| continental);
                (DecimalMark::Point, self.doubtful_comma.or(point))
            }
        };
        match doubtful {
            Some((line, cell)) if !self.grouped => {
                let cause = quote(cell) + " could be a decimal or have grouped thousands";
                Err(Error::doubt(line, cause, Setting::DecimalMark))
            }
            _ => Ok(mark),
        }
    }
}

/// Whether the cell is a number with a decimal comma or grouped thousands.
pub(crate) fn is_marked_number(cell: &str) -> bool {
    let marks = [DecimalMark::Point, DecimalMark::Comma];
    cell.contains(GROUPING_MARKS)
        && marks
            .iter()
            .any(|&mark| number::is_number(&standardise(cell, mark)))
}

/// The cell with a decimal point and no grouping. A mark that fits neither role becomes a comma,
/// which no number has.
pub(crate) fn standardise(cell: &str, mark: DecimalMark) -> Cow<'_, str> {
    let decimal = if mark == DecimalMark::Point { '.' } else { ',' };
    if decimal == '.' && !cell.bytes().any(|byte| b",' ".contains(&byte)) {
        return cell.into();
    }
    let swap = |c| match c {
        _ if c == decimal => '.',
        '.' => ',',
        _ => c,
    };
    let ungrouped = without_groups(cell, decimal);
    let digits = ungrouped.as_deref().unwrap_or(cell);
    digits.chars().map(swap).collect()
}

/// The cell without its grouping marks, if its whole part is grouped in threes.
fn without_groups(cell: &str, decimal: char) -> Option<String> {
    let unsigned = cell.trim_start_matches(['+', '-']);
    let whole = unsigned.split(decimal).next()?;
    let separator = whole.chars().find(|c| GROUPING_MARKS.contains(c))?;
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split(separator);
    let first = groups.next()?;
    let regular = (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    let (sign, fraction) = (
        &cell[..cell.len() - unsigned.len()],
        &unsigned[whole.len()..],
    );
    regular.then(|| [sign, &whole.replace(separator, ""), fraction].concat())
}
