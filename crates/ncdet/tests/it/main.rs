//! Tests of the public interface, against worked examples and independent slow methods.

mod applications;
mod certificates;
mod examples;
mod inputs;
mod oracle;
mod properties;
mod rationals;
mod support;
