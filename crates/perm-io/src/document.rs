//! A loaded file, and what it can be read as.

use perm_core::{Matrix, Tensor};

use crate::array::{self, Context};
use crate::decode::Content;
use crate::limits::Budget;
use crate::{Error, Reader};

/// A file that has been loaded, unpacked and decoded, ready to be parsed.
#[derive(Clone, Debug)]
pub struct Document {
    content: Content,
    settings: Reader,
    budget: Budget,
    notes: Vec<String>,
}

impl Document {
    pub(crate) fn new(content: Content, settings: Reader, budget: Budget) -> Self {
        Self {
            content,
            settings,
            budget,
            notes: Vec::new(),
        }
    }

    /// Parses a matrix.
    pub fn matrix(&mut self) -> Result<Matrix, Error> {
        self.array()?.try_into().map_err(array::from_core)
    }

    /// Parses a matrix or a tensor.
    pub fn array(&mut self) -> Result<Tensor, Error> {
        let mut context = Context {
            settings: &self.settings,
            budget: self.budget,
            notes: &mut self.notes,
        };
        match &self.content {
            Content::Text(text) => array::market::read(text, &mut context),
            Content::Npy(_) => Err(Error::invalid("expected Matrix Market, not .npy")),
        }
    }

    /// What the last parse skipped or assumed. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
