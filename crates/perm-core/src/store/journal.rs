//! The parts that are known so far, and who computes the others.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::file::{self, Contents};
use super::{Request, format_1, request};
use crate::exec::{Claim, Context, Cut, Key, Part, Role, Store};
use crate::model::{Error, mismatched_parts};

const LEAST_SAVE_INTERVAL: Duration = Duration::from_millis(500);
/// On a slow disk, the interval grows to this many times the length of a save.
const INTERVAL_PER_SAVE_TIME: u32 = 50;

#[derive(Debug)]
pub(crate) struct Journal {
    role: Role,
    checkpoint: Option<PathBuf>,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    contents: Contents,
    next_save: Instant,
}

fn another_computation(path: &Path) -> Error {
    Error::invalid(
        "the checkpoint is of another input, other options or another shard; name a new file",
    )
    .at(path.display())
}

/// The checkpoint of this request, if the file exists.
pub(crate) fn resume(path: &Path, request: &Request) -> Result<Option<Contents>, Error> {
    match file::read(path)? {
        Some(stored) if stored.request != request::encode(request) => {
            Err(another_computation(path))
        }
        stored => Ok(stored),
    }
}

impl Journal {
    /// Goes on from the checkpoint, if it exists, and makes sure that it can be written.
    pub(crate) fn open(
        mut contents: Contents,
        role: Role,
        checkpoint: Option<&Path>,
    ) -> Result<Arc<Self>, Error> {
        if let Some((path, stored)) =
            checkpoint.zip(checkpoint.map(file::read).transpose()?.flatten())
        {
            if (&stored.request, &stored.schedule, stored.share)
                != (&contents.request, &contents.schedule, contents.share)
            {
                return Err(another_computation(path));
            }
            contents = stored;
        }
        let state = Mutex::new(State {
            contents,
            next_save: Instant::now(),
        });
        let journal = Self {
            role,
            checkpoint: checkpoint.map(Path::to_owned),
            state,
        };
        journal.save(&mut journal.state())?;
        Ok(Arc::new(journal))
    }

    /// Does `work` with its parts in this journal, and then saves once more, however it ended.
    pub(crate) fn run<T>(
        self: &Arc<Self>,
        context: &Context,
        work: impl FnOnce(&Context) -> T,
    ) -> T {
        let outcome = work(&context.with_store(self.clone()));
        // A result in hand is worth more than this save.
        _ = self.save(&mut self.state());
        outcome
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn contents(&self) -> Contents {
        self.state().contents.clone()
    }

    fn save(&self, state: &mut State) -> Result<(), Error> {
        if let Some(path) = &self.checkpoint {
            let start = Instant::now();
            file::write(path, &state.contents.to_bytes())?;
            state.next_save =
                Instant::now() + LEAST_SAVE_INTERVAL.max(start.elapsed() * INTERVAL_PER_SAVE_TIME);
        }
        Ok(())
    }
}

impl Store for Journal {
    fn role(&self) -> Role {
        self.role
    }

    fn claim(&self, key: Key, is_shared: bool) -> Result<Claim, Error> {
        let Contents { records, share, .. } = &self.state().contents;
        if let Some(part) = records.get(&key) {
            return Ok(Claim::Known(part.clone()));
        }
        let [first, last] = [0, u64::MAX].map(|end| Key {
            index: end,
            count: end,
            ..key
        });
        let mut others = records.range(first..=last);
        if others
            .next()
            .is_some_and(|(other, _)| other.count != key.count)
        {
            return Err(mismatched_parts());
        }
        let Some(share) = share.filter(|_| is_shared) else {
            return Ok(Claim::Compute);
        };
        // Each block starts its round at another shard, which spreads short jobs over all of them.
        let owner = (key.index + u64::from(key.block)) % share.count;
        match self.role {
            Role::Combine if key.is_decision() => Err(mismatched_parts()),
            Role::Combine => Err(super::Share {
                index: owner,
                ..share
            }
            .refusal("lacks a part of its work, although it is marked as finished")),
            _ if key.is_decision() || owner == share.index => Ok(Claim::Compute),
            _ => Ok(Claim::Leave),
        }
    }

    fn record(&self, key: Key, part: &Part) -> Result<(), Error> {
        let state = &mut self.state();
        state.contents.records.insert(key, part.clone());
        if Instant::now() >= state.next_save {
            self.save(state)
        } else {
            Ok(())
        }
    }

    fn implied(&self, cut: Cut) -> Option<Part> {
        let is_old = self.state().contents.is_from_format_1;
        is_old.then(|| format_1::cut(cut))?
    }
}
