//! The mixed volume: split into blocks, price both methods on each, and run the cheaper.

use std::collections::BTreeMap;
use std::fmt;

use perm_algebra::{BigInt, BigRational};
use perm_core::NumberKind;

use crate::ball::Ball;
use crate::determinants::{Determinants, MAX_DIMENSION};
use crate::directions::System;
use crate::limits::Cost;
use crate::permanents::Permanents;
use crate::zonotope::{common_dimension, common_kind};
use crate::{Error, Method, Options, Volume, Zonotope, blocks};

/// Probing the determinants may take this share of the time that the permanents would.
const PROBE_SHARE_OF_RIVAL: f64 = 0.25;

/// The mixed volume of n zonotopes in n dimensions.
///
/// It is not normalised: n copies of K give n! times the volume of K, and no zonotopes give 1.
///
/// # Errors
/// As for [`Plan::new`] and [`Plan::run`].
///
/// ```
/// use zonotope::{Options, Zonotope, mixed_volume};
/// let boxes = [Zonotope::new([[1, 0], [0, 2]])?, Zonotope::new([[3, 0], [0, 4]])?];
/// assert_eq!(mixed_volume(&boxes, &Options::new())?.to_string(), "10"); // 1·4 + 2·3
/// # Ok::<(), zonotope::Error>(())
/// ```
pub fn mixed_volume(zonotopes: &[Zonotope], options: &Options) -> Result<Volume, Error> {
    Plan::new(zonotopes, options)?.run()
}

/// The number of roots with no zero coordinate of n Laurent polynomials in n variables, whose
/// Newton polytopes are translates of these zonotopes and whose coefficients are generic.
///
/// By Bernstein's theorem it is the mixed volume, and no choice of coefficients has more isolated
/// roots. Generators are differences of exponents, so they must be whole numbers.
///
/// # Errors
/// If a generator is not a vector of integers, and as for [`mixed_volume`].
///
/// ```
/// use zonotope::{Options, Zonotope, root_count};
/// // a + bx² + cy + dx²y = 0 and e + fxy³ = 0.
/// let polytopes = [Zonotope::new([[2, 0], [0, 1]])?, Zonotope::new([[1, 3]])?];
/// assert_eq!(root_count(&polytopes, &Options::new())?, 7.into());
/// # Ok::<(), zonotope::Error>(())
/// ```
pub fn root_count(newton_polytopes: &[Zonotope], options: &Options) -> Result<BigInt, Error> {
    let is_whole = |(_, value): &(usize, BigRational)| value.is_integer();
    let is_off_lattice = |polytope: &Zonotope| !polytope.generators.iter().flatten().all(is_whole);
    if let Some(index) = newton_polytopes.iter().position(is_off_lattice) {
        return Err(Error::invalid(format!(
            "the Newton polytope at index {index} has a generator that is not a vector of integers"
        )));
    }
    let plan = Plan::for_kind(newton_polytopes, NumberKind::Integer, options)?;
    Ok(plan.evaluate()?.centre.to_integer())
}

/// How a [`mixed_volume`] will be computed, and at what cost. It prints for people to read.
///
/// Making a plan never fails at a limit; running it does.
#[derive(Debug)]
pub struct Plan {
    /// `None` if the result is zero for lack of directions.
    blocks: Option<Vec<(System, Engine)>>,
    kind: NumberKind,
    options: Options,
}

#[derive(Debug)]
enum Engine {
    Determinants(Determinants),
    Permanents(Box<Permanents>),
    /// Permanents, too many to be worth planning.
    Hopeless(Cost),
}

impl Plan {
    /// Checks the input and chooses the methods.
    ///
    /// # Errors
    /// If there are not n zonotopes in n dimensions, the tolerance is NaN or too fine, the input is
    /// too large to plan, or the caller cancels.
    pub fn new(zonotopes: &[Zonotope], options: &Options) -> Result<Self, Error> {
        Self::for_kind(zonotopes, common_kind(zonotopes), options)
    }

    /// The estimated time on one core. It comes from a model, so it is the same on every machine.
    pub fn seconds(&self) -> f64 {
        self.cost().seconds
    }

    /// The estimated peak memory.
    pub fn bytes(&self) -> f64 {
        self.cost().bytes
    }

    /// Computes the mixed volume.
    ///
    /// # Errors
    /// If the work is beyond the limits, which is found before it starts, or is cancelled.
    pub fn run(&self) -> Result<Volume, Error> {
        let (mut ball, mut text) = (self.evaluate()?, self.to_string());
        if ball.misses(self.options.target()) {
            let systems = self
                .blocks
                .iter()
                .flatten()
                .map(|(system, _)| system.clone());
            let exact =
                Self::of_blocks(Some(systems.collect()), NumberKind::Rational, &self.options)?;
            if self.options.may_refine(exact.cost())? {
                (ball, text) = (
                    exact.product()?,
                    format!("{exact}\nin exact arithmetic, for accuracy"),
                );
            }
        }
        Ok(Volume::new(ball, self.kind, text, &self.options))
    }

    fn for_kind(
        zonotopes: &[Zonotope],
        kind: NumberKind,
        options: &Options,
    ) -> Result<Self, Error> {
        options.validate()?;
        let count = zonotopes.len();
        if let Some(n) = common_dimension(zonotopes)?.filter(|&n| n != count) {
            return Err(Error::invalid(format!(
                "a mixed volume in dimension {n} needs exactly {n} zonotopes, not {count}"
            )));
        }
        let blocks = blocks::split(System::of(count, zonotopes));
        let has_bases = |block: &System| block.directions.len() >= block.dimension;
        Self::of_blocks(
            blocks.filter(|blocks| blocks.iter().all(has_bases)),
            kind,
            options,
        )
    }

    fn of_blocks(
        blocks: Option<Vec<System>>,
        kind: NumberKind,
        options: &Options,
    ) -> Result<Self, Error> {
        let priced = |block: System| {
            Engine::choose(&block, !kind.is_exact(), options).map(|engine| (block, engine))
        };
        let blocks = blocks
            .map(|blocks| blocks.into_iter().map(priced).collect())
            .transpose()?;
        Ok(Self {
            blocks,
            kind,
            options: options.clone(),
        })
    }

    fn cost(&self) -> Cost {
        let costs = self
            .blocks
            .iter()
            .flatten()
            .map(|(_, engine)| engine.cost());
        costs.fold(Cost::default(), Cost::then)
    }

    fn evaluate(&self) -> Result<Ball, Error> {
        self.options.admit(self.cost(), "the mixed volume")?;
        self.product()
    }

    fn product(&self) -> Result<Ball, Error> {
        let Some(blocks) = &self.blocks else {
            return Ok(Ball::default());
        };
        blocks
            .iter()
            .try_fold(Ball::one(), |product, (system, engine)| {
                Ok(product.times(match engine {
                    Engine::Determinants(determinants) => determinants.run(&self.options)?,
                    Engine::Permanents(permanents) => permanents.run(system, &self.options)?,
                    Engine::Hopeless(_) => {
                        Permanents::new(system, false, &self.options)?.run(system, &self.options)?
                    }
                }))
            })
    }
}

impl Engine {
    fn choose(system: &System, rounds: bool, options: &Options) -> Result<Self, Error> {
        options.control.check()?;
        let least = Permanents::least_seconds(system);
        let permanents = || -> Result<Self, Error> {
            Ok(if !options.fits_time(least) {
                Self::Hopeless(Cost {
                    seconds: least,
                    bytes: 0.0,
                })
            } else {
                Self::Permanents(Box::new(Permanents::new(system, rounds, options)?))
            })
        };
        let is_too_deep = options.method == Method::Auto && system.dimension > MAX_DIMENSION;
        if options.method == Method::Permanents || is_too_deep {
            return permanents();
        }
        let mut determinants = Determinants::mixed(system, rounds);
        let has_rival = options.method == Method::Auto && least < determinants.cost().seconds;
        let rival = has_rival.then(permanents).transpose()?;
        let rank = |cost: Cost| (!options.memory.allows(cost.bytes), cost.seconds);
        let budget = rival.as_ref().map_or(f64::INFINITY, |rival| {
            rival.cost().seconds * PROBE_SHARE_OF_RIVAL
        });
        determinants.probe(budget, options);
        let rival = rival.filter(|rival| rank(rival.cost()) < rank(determinants.cost()));
        Ok(rival.unwrap_or(Self::Determinants(determinants)))
    }

    fn cost(&self) -> Cost {
        match self {
            Self::Determinants(determinants) => determinants.cost(),
            Self::Permanents(permanents) => permanents.cost(),
            Self::Hopeless(cost) => *cost,
        }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(blocks) = &self.blocks else {
            return write!(f, "zero: some k zonotopes span fewer than k dimensions");
        };
        let mut alike = BTreeMap::<_, usize>::new();
        for (system, engine) in blocks {
            let method = match engine {
                Engine::Determinants(_) => {
                    "one determinant for each choice of generators".to_owned()
                }
                Engine::Permanents(permanents) => permanents.to_string(),
                Engine::Hopeless(_) => "one permanent for each basis of edge directions".to_owned(),
            };
            *alike.entry((system.dimension, method)).or_default() += 1;
        }
        for ((dimension, method), count) in alike.iter().rev() {
            let plural = if *count == 1 { "" } else { "s" };
            writeln!(
                f,
                "{count} block{plural} of dimension {dimension}: {method}"
            )?;
        }
        write!(f, "estimate: {}", self.cost())
    }
}
