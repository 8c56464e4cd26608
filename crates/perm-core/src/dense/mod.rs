//! Engines that look at every entry.
