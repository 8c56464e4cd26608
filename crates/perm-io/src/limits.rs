//! What a file may ask of us. Everything here is far above real use.

use crate::{Error, Setting};

/// Characters in one number.
pub(crate) const MAX_DIGITS: usize = 100_000;
/// The power of ten in a decimal that is read exactly.
pub(crate) const MAX_EXACT_EXPONENT: u32 = 10_000;
/// The length of one axis.
pub(crate) const MAX_AXIS: usize = 100_000_000;
/// Entries that a header may promise.
pub(crate) const MAX_ENTRIES: usize = 1_000_000_000;
/// Axes of a tensor, brackets within brackets, and cells or structs within others.
pub(crate) const MAX_DEPTH: usize = 64;
/// Cities of a TSPLIB instance, whose distances are all written out.
pub(crate) const MAX_CITIES: usize = 1000;
/// All that is compressed in a file may expand to this many bytes, or further to
/// [`MAX_EXPANSION`] times the file's size.
const FREE_UNPACKED_BYTES: u64 = 128 << 20;
const MAX_EXPANSION: u64 = 100;

/// The memory that reading may still use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    total: u64,
    left: u64,
    /// The bytes that decompression may still produce.
    unpackable: u64,
}

impl Budget {
    /// Less than this is lost in what any process needs.
    const SMALLEST: u64 = 16 << 20;
    /// The program's own code and stacks, and a buffer that is filled before it is paid for.
    const RESERVED: u64 = 10 << 20;

    pub(crate) fn new(bytes: u64) -> Self {
        let total = bytes.max(Self::SMALLEST);
        Self {
            total,
            left: total - Self::RESERVED,
            unpackable: FREE_UNPACKED_BYTES,
        }
    }

    pub(crate) fn allow_expansion_of(&mut self, file: &[u8]) {
        self.unpackable = self.unpackable.max(file.len() as u64 * MAX_EXPANSION);
    }

    pub(crate) fn count_unpacked(&mut self, bytes: usize, method: &str) -> Result<(), Error> {
        self.unpackable = self.unpackable.checked_sub(bytes as u64).ok_or_else(|| {
            Error::limit(format!(
                "the {method} data expands more than {MAX_EXPANSION} times, to over {} MiB; \
                 if that is intended, unpack it first or save it without compression",
                FREE_UNPACKED_BYTES >> 20
            ))
        })?;
        Ok(())
    }

    #[inline]
    pub(crate) fn spend(&mut self, bytes: u64) -> Result<(), Error> {
        self.check(bytes).map(|()| self.left -= bytes)
    }

    /// Checks that there is room for something that is soon freed, or paid for later.
    #[inline]
    pub(crate) fn check(&self, bytes: u64) -> Result<(), Error> {
        if bytes > self.left {
            return Err(self.exceeded(bytes));
        }
        Ok(())
    }

    /// Pays for a parser that keeps a little of each line, and does not count for itself.
    pub(crate) fn spend_on_parsed(&mut self, text: &str) -> Result<(), Error> {
        const BYTES_PER_CHARACTER: u64 = 8;
        self.spend(BYTES_PER_CHARACTER * text.len() as u64)
    }

    #[cold]
    fn exceeded(&self, bytes: u64) -> Error {
        let cause = format!(
            "reading this needs more than the memory limit of {} MiB",
            self.total >> 20
        );
        let mut error = Error::limit(cause).settled_by(Setting::Memory);
        error.excess = Some([(self.total - self.left).saturating_add(bytes), self.total]);
        error
    }
}
