//! Any ring behind one type, so that code which needs no speed is compiled once, not for each ring.

use std::any::Any;
use std::fmt::Debug;

use perm_algebra::{Ring, Semiring};

use crate::model::Error;

type Work<'a, 'b> = dyn Fn(&AnyRing<'a>, &[Boxed]) -> Result<Vec<Boxed>, Error> + 'b;

/// Runs `work` on the values as those of an [`AnyRing`]. Only a ring's `negate` is called.
pub(crate) fn in_any_ring<'a, S: Semiring<Element: 'static> + Clone + 'a>(
    ring: &S,
    negate: fn(&S, &S::Element) -> S::Element,
    values: &[S::Element],
    work: &Work<'a, '_>,
) -> Result<Vec<S::Element>, Error> {
    let zero = ring.zero();
    let typed = Typed {
        ring: ring.clone(),
        negate,
        zero,
    };
    let values = Vec::from_iter(values.iter().map(|value| Boxed::new(value.clone())));
    let outputs = work(&AnyRing(Box::new(typed.clone())), &values)?;
    Ok(outputs.iter().map(|it| typed.open(it).clone()).collect())
}

pub(crate) struct AnyRing<'a>(Box<dyn Operations + 'a>);

/// An element of an [`AnyRing`]. Zero needs no box.
#[derive(Debug)]
pub(crate) struct Boxed(Option<Box<dyn Element>>);

impl Boxed {
    fn new(element: impl Element) -> Self {
        Self(Some(Box::new(element)))
    }
}

impl Clone for Boxed {
    fn clone(&self) -> Self {
        self.0.as_deref().map_or(Self(None), Element::boxed)
    }
}

trait Element: Any + Debug + Send + Sync {
    fn boxed(&self) -> Boxed;
}

impl<T: Any + Clone + Debug + Send + Sync> Element for T {
    fn boxed(&self) -> Boxed {
        Boxed::new(self.clone())
    }
}

trait Operations: Sync {
    fn natural(&self, count: u64) -> Boxed;
    fn is_zero(&self, a: &Boxed) -> bool;
    fn neg(&self, a: &Boxed) -> Boxed;
    fn mul(&self, a: &Boxed, b: &Boxed) -> Boxed;
    /// Adds `a`, or its product with `b`.
    fn add_to(&self, sum: &mut Boxed, a: &Boxed, b: Option<&Boxed>);
}

#[derive(Clone)]
struct Typed<S: Semiring> {
    ring: S,
    negate: fn(&S, &S::Element) -> S::Element,
    zero: S::Element,
}

const FOREIGN: &str = "an element stays in its ring";

impl<S: Semiring<Element: 'static>> Typed<S> {
    fn open<'a>(&'a self, a: &'a Boxed) -> &'a S::Element {
        let open = |it: &'a dyn Element| (it as &dyn Any).downcast_ref().expect(FOREIGN);
        a.0.as_deref().map_or(&self.zero, open)
    }
}

impl<S: Semiring<Element: 'static>> Operations for Typed<S> {
    fn natural(&self, count: u64) -> Boxed {
        Boxed::new(self.ring.natural(count))
    }
    fn is_zero(&self, a: &Boxed) -> bool {
        self.ring.is_zero(self.open(a))
    }
    fn neg(&self, a: &Boxed) -> Boxed {
        Boxed::new((self.negate)(&self.ring, self.open(a)))
    }
    fn mul(&self, a: &Boxed, b: &Boxed) -> Boxed {
        Boxed::new(self.ring.mul(self.open(a), self.open(b)))
    }
    fn add_to(&self, sum: &mut Boxed, a: &Boxed, b: Option<&Boxed>) {
        let sum: &mut dyn Any = &mut **sum.0.get_or_insert_with(|| Box::new(self.zero.clone()));
        let (sum, a) = (sum.downcast_mut().expect(FOREIGN), self.open(a));
        match b {
            Some(b) => self.ring.add_product(sum, a, self.open(b)),
            None => self.ring.add_assign(sum, a),
        }
    }
}

impl Semiring for AnyRing<'_> {
    type Element = Boxed;

    fn zero(&self) -> Boxed {
        Boxed(None)
    }
    fn one(&self) -> Boxed {
        self.0.natural(1)
    }
    fn natural(&self, count: u64) -> Boxed {
        self.0.natural(count)
    }
    fn is_zero(&self, a: &Boxed) -> bool {
        a.0.is_none() || self.0.is_zero(a)
    }
    fn add(&self, a: &Boxed, b: &Boxed) -> Boxed {
        let mut sum = a.clone();
        self.add_assign(&mut sum, b);
        sum
    }
    fn mul(&self, a: &Boxed, b: &Boxed) -> Boxed {
        self.0.mul(a, b)
    }
    fn add_assign(&self, sum: &mut Boxed, a: &Boxed) {
        self.0.add_to(sum, a, None);
    }
    fn add_product(&self, sum: &mut Boxed, a: &Boxed, b: &Boxed) {
        if a.0.is_some() && b.0.is_some() {
            self.0.add_to(sum, a, Some(b));
        }
    }
}

impl Ring for AnyRing<'_> {
    fn neg(&self, a: &Boxed) -> Boxed {
        self.0.neg(a)
    }
}
