//! When an engine is asked, and what its offer is worth.

use crate::model::Pattern;

/// With a smaller share of nonzeros, a tree is likelier to win than any structure in the values.
const SPARSE_DENSITY: f64 = 0.3;
/// Several engines may search before a refusal, which must still come soon.
const NESTED_SEARCH_SHARE: f64 = 0.1;

/// Offers that are quick to make come first, since each bounds the effort that later ones are worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    /// The price follows from the shape.
    Immediate,
    /// After a look at the input.
    Quick,
    /// After a search, which goes on as long as it pays.
    Search,
    /// Worth a look only if nothing else is cheap.
    Last,
}

impl Turn {
    pub(crate) const ALL: [Self; 4] = [Self::Immediate, Self::Quick, Self::Search, Self::Last];

    /// For an engine that is likely to lose to the tree on sparse input.
    pub(crate) fn early_if_dense(pattern: &Pattern) -> &'static [Self] {
        if pattern.density() < SPARSE_DENSITY {
            &[Self::Last]
        } else {
            &[Self::Quick]
        }
    }
}

/// What an offer is worth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// `None` if no other engine is asked.
    pub(crate) turn: Option<Turn>,
    /// The time to beat.
    pub(crate) rival_seconds: f64,
    /// The share of the usual limits on a search that this one may use.
    pub(crate) search_share: f64,
}

impl Budget {
    pub(crate) const FORCED: Self = Self {
        turn: None,
        rival_seconds: f64::INFINITY,
        search_share: 1.0,
    };

    /// For a problem that is handed back, and is worth only this share of the rival's time.
    pub(crate) fn share(&self, share: f64) -> Self {
        Self {
            turn: self.turn,
            rival_seconds: self.rival_seconds * share,
            search_share: self.search_share * NESTED_SEARCH_SHARE,
        }
    }

    pub(crate) fn is_forced(&self) -> bool {
        self.turn.is_none()
    }
}
