//! A plan as stored data: what was asked, and what the planner chose.
//!
//! Storing the choices lets a later release, whose planner may choose otherwise, finish the work.

use std::borrow::Cow;

use super::Plan;
use super::engine::Engine;
use crate::alternating::Elimination;
use crate::paper::{BipartPerm, ColsPerm};
use crate::reduce::Fold;
use crate::structured::Candidate;
use crate::tree::{Problem, TooWide, TreePlan};
use crate::{Error, Options, Tensor};

/// Everything that the result depends on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe<'a> {
    pub(crate) input: Cow<'a, Tensor>,
    pub(crate) signed_axes: Vec<usize>,
    pub(crate) modulus: Option<u64>,
    pub(crate) tolerance: Option<f64>,
    /// Whether the input is one block, as it is with a caller's decomposition.
    pub(crate) is_whole: bool,
}

// The first word of a block's choice. These numbers are part of the stored format.
const STRUCTURED: u64 = 0;
const GLYNN: u64 = 1;
const TREE: u64 = 2;
const TOO_WIDE: u64 = 3;
const ELIMINATION: u64 = 4;
const POLARISATION: u64 = 5;
const NAIVE: u64 = 6;
const RYSER: u64 = 7;
const COLUMNS: u64 = 8;
const BIPARTITE: u64 = 9;

impl Plan {
    pub(super) fn recipe<'a>(&self, input: &'a Tensor) -> Recipe<'a> {
        let Options {
            modulus, tolerance, ..
        } = self.options;
        let (input, signed_axes) = (Cow::Borrowed(input), self.signed_axes.clone());
        Recipe {
            input,
            signed_axes,
            modulus,
            tolerance,
            is_whole: self.is_whole,
        }
    }

    /// The plan that `recipe` and `choices` describe, within the limits of `options`.
    pub(crate) fn restored(
        recipe: &Recipe,
        choices: &[Vec<u64>],
        options: &Options,
    ) -> Result<Self, Error> {
        let (modulus, tolerance) = (recipe.modulus, recipe.tolerance);
        let options = Options {
            modulus,
            tolerance,
            decomposition: None,
            ..options.clone()
        };
        Self::unpriced(
            &recipe.input,
            &recipe.signed_axes,
            recipe.is_whole,
            &options,
        )?
        .with_choices(choices)
    }

    pub(super) fn choices(&self) -> Vec<Vec<u64>> {
        let words = |(engine, _): &(Engine, _)| match engine {
            Engine::Glynn(fold) => vec![GLYNN, fold.is_some().into()],
            Engine::Tree(fold, tree) => {
                [&[TREE, fold.is_some().into()], &tree.to_words()[..]].concat()
            }
            Engine::TooWide(too_wide) => vec![TOO_WIDE, too_wide.width as u64],
            Engine::Elimination(_) => vec![ELIMINATION],
            Engine::Polarisation => vec![POLARISATION],
            Engine::Naive => vec![NAIVE],
            Engine::Ryser => vec![RYSER],
            Engine::Columns(_) => vec![COLUMNS],
            Engine::Bipartite(_) => vec![BIPARTITE],
            Engine::Structured(candidate) => [vec![STRUCTURED], candidate.to_words()].concat(),
        };
        self.engines.iter().map(words).collect()
    }

    pub(super) fn with_choices(mut self, choices: &[Vec<u64>]) -> Result<Self, Error> {
        let misfit = || Error::invalid("the stored plan does not fit its input");
        let blocks = self.split.as_ref().map_or(&[][..], |split| &split.blocks);
        if blocks.len() != choices.len() {
            return Err(misfit());
        }
        for (block, words) in blocks.iter().zip(choices) {
            let (pattern, signed_axes) = (&block.pattern, &self.signed_axes[..]);
            let values = &self.input.values.select(&block.entries);
            let is_permanent = pattern.order() == 2 && signed_axes.is_empty();
            let fold = |folded: u64| match folded {
                0 => Ok(None),
                _ if is_permanent && !self.is_whole => {
                    Fold::new(pattern).map(Some).ok_or_else(misfit)
                }
                _ => Err(misfit()),
            };
            let engine = match words[..] {
                [GLYNN, folded] if is_permanent => Engine::Glynn(fold(folded)?),
                [TREE, folded, ref words @ ..] => {
                    let fold = fold(folded)?;
                    let problem = Problem::new(
                        fold.as_ref().map_or(pattern, |fold| &fold.core).clone(),
                        signed_axes,
                    )?;
                    Engine::Tree(
                        fold,
                        Box::new(TreePlan::from_words(problem, words).ok_or_else(misfit)?),
                    )
                }
                [TOO_WIDE, width] => Engine::TooWide(TooWide {
                    width: width as usize,
                }),
                [ELIMINATION] if pattern.order() == 2 && !is_permanent => {
                    Engine::Elimination(Box::new(Elimination::new(pattern, &self.options)?))
                }
                [POLARISATION] if signed_axes == [1, 2] => Engine::Polarisation,
                _ if !is_permanent => return Err(misfit()),
                [NAIVE] => Engine::Naive,
                [RYSER] => Engine::Ryser,
                // Their parts are whole sweeps, which any decomposition gives alike.
                [COLUMNS] => Engine::Columns(Box::new(ColsPerm::new(
                    pattern,
                    values.kind(),
                    &self.options,
                )?)),
                [BIPARTITE] => Engine::Bipartite(Box::new(BipartPerm::new(
                    pattern,
                    values.kind(),
                    &self.options,
                )?)),
                [STRUCTURED, ref words @ ..] => Engine::Structured(
                    Candidate::from_words(pattern, values, &self.options, words)?
                        .ok_or_else(misfit)?,
                ),
                _ => return Err(misfit()),
            };
            let cost = engine.cost(pattern, values, &self.options)?;
            self.engines.push((engine, cost));
        }
        Ok(self)
    }
}
