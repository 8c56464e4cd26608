//! Tables of tab-separated values under a header.

use std::path::Path;

use crate::{Outcome, shell};

pub(crate) struct Table {
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn read(path: &Path) -> Outcome<Self> {
        let text = shell::read(path)?;
        let mut lines = text
            .lines()
            .map(|line| line.split('\t').map(str::to_owned).collect::<Vec<_>>());
        let columns = lines.next().unwrap_or_default();
        let rows: Vec<_> = lines.collect();
        if rows.iter().any(|row| row.len() != columns.len()) {
            return Err(format!("{} is ragged", path.display()).into());
        }
        Ok(Self { columns, rows })
    }

    /// The cells of each row under these names.
    pub(crate) fn select<const N: usize>(&self, names: [&str; N]) -> Outcome<Vec<[&str; N]>> {
        let mut indices = [0; N];
        for (index, name) in indices.iter_mut().zip(names) {
            *index = (self.columns.iter().position(|column| column == name))
                .ok_or(format!("the table has no column `{name}`"))?;
        }
        Ok(self
            .rows
            .iter()
            .map(|row| indices.map(|index| row[index].as_str()))
            .collect())
    }
}
