//! From a file or a stream to a document.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::limits::Budget;
use crate::{Document, Error, Reader, decode, unpack};

const DEFAULT_MEMORY: u64 = 8 << 30;

impl Reader {
    /// Loads a file. Its extension helps where the content does not show the format.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, and as for [`read`](Self::read).
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        let path = path.as_ref();
        let mut file = File::open(path)?;
        let length = file.metadata()?.len();
        self.for_file(path).load(&mut file, length)
    }

    /// Loads a stream, such as standard input or a byte slice.
    ///
    /// # Errors
    ///
    /// If the stream fails, is beyond the limits on memory or compression, has damaged gzip data,
    /// or is in a binary format that is not read.
    pub fn read(&self, mut source: impl Read) -> Result<Document, Error> {
        self.load(&mut source, 0)
    }

    /// A file that is known to be too long is refused unread.
    fn load(&self, source: &mut dyn Read, known_length: u64) -> Result<Document, Error> {
        let memory = self.memory.unwrap_or(DEFAULT_MEMORY);
        let (mut budget, mut bytes) = (Budget::new(memory), Vec::new());
        budget.spend(known_length)?;
        (bytes.try_reserve_exact(known_length as usize)).map_err(io::Error::from)?;
        while unpack::read_chunk(source, &mut bytes, &mut budget)? > 0 {}
        budget.allow_expansion_of(&bytes);
        let content = decode::identify(bytes, self, &mut budget)?;
        Ok(Document::new(content, self.clone(), budget))
    }
}
