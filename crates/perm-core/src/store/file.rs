//! The file format of shards and checkpoints. `docs/clusters.md` describes it.

use std::collections::BTreeMap;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::{Request, atomic, format_1, request, schedule};
use crate::engines::interface::Task;
use crate::exec::{Context, Key, Part, Reader, put_list};
use crate::model::{Error, ErrorKind, mismatched_plan};
use crate::plan::{self, Schedule};

const MAGIC: [u8; 8] = *b"PERMATRX";
const VERSION: u64 = 2;
const HASH_BYTES: usize = 32;
/// The flags of a file.
const FINISHED: u64 = 1;
const FROM_FORMAT_1: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Share {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Share {
    pub(super) fn refusal(self, fault: &str) -> Error {
        Error::with_indices(&|first| match first {
            0 => format!(
                "the shard at index {} of {} {fault}",
                self.index, self.count
            ),
            _ => format!("shard {}/{} {fault}", self.index + 1, self.count),
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contents {
    pub(super) request: Vec<u64>,
    pub(crate) schedule: Vec<Vec<u64>>,
    /// `None` in the checkpoint of a whole run.
    pub(crate) share: Option<Share>,
    pub(crate) is_finished: bool,
    /// Whether the work began in format 1, whose rules then answer every [`Cut`](crate::exec::Cut).
    pub(super) is_from_format_1: bool,
    pub(super) records: BTreeMap<Key, Part>,
}

fn to_bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn to_words(bytes: &[u8]) -> Vec<u64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(u64::from_le_bytes)
        .collect()
}

fn damaged() -> Error {
    Error::invalid("the shard or checkpoint is truncated or damaged")
}

impl Contents {
    pub(crate) fn new(request: &Request, schedule: &Schedule, share: Option<Share>) -> Self {
        Self {
            request: request::encode(request),
            schedule: schedule::encode(schedule.split.as_deref(), &schedule.stored_choices()),
            share,
            is_finished: false,
            is_from_format_1: false,
            records: BTreeMap::new(),
        }
    }

    pub(crate) fn request(&self) -> Result<Request<'static>, Error> {
        request::decode(&self.request).ok_or_else(damaged)
    }

    /// The stored plan for `task`, which is the stored request.
    pub(crate) fn schedule(&self, task: &Task, context: &mut Context) -> Result<Schedule, Error> {
        let (split, choices) =
            schedule::decode(&self.schedule, task).ok_or_else(mismatched_plan)?;
        plan::reserve_memory(task, split.as_ref(), context)?;
        Schedule::restored(task, split, &choices, context)
    }

    fn plan_words(&self) -> Vec<u64> {
        let mut words = Vec::new();
        put_list(&mut words, self.request.iter().copied());
        words.push(self.schedule.len() as u64);
        self.schedule
            .iter()
            .for_each(|choice| put_list(&mut words, choice.iter().copied()));
        words
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let plan = self.plan_words();
        let mut words = vec![u64::from_le_bytes(MAGIC), VERSION];
        words.extend(to_words(&Sha256::digest(to_bytes(&plan))));
        words.extend(plan);
        words.extend(
            self.share
                .map_or([0, 0], |share| [share.index, share.count]),
        );
        let flags = u64::from(self.is_finished) * FINISHED
            + u64::from(self.is_from_format_1) * FROM_FORMAT_1;
        words.extend([flags, self.records.len() as u64]);
        for (key, part) in &self.records {
            words.extend([key.block.into(), key.stage.into(), key.index, key.count]);
            put_list(&mut words, part.iter().copied());
        }
        let mut bytes = to_bytes(&words);
        bytes.extend(Sha256::digest(&bytes));
        bytes
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if !bytes.starts_with(&MAGIC[..bytes.len().min(MAGIC.len())]) {
            return Err(Error::invalid(
                "this is not a Permatrix shard or checkpoint",
            ));
        }
        let (body, checksum) = bytes.split_last_chunk::<HASH_BYTES>().ok_or_else(damaged)?;
        match to_words(body)[..] {
            _ if Sha256::digest(body)[..] != checksum[..] => Err(damaged()),
            [_, VERSION, _, _, _, _, ref rest @ ..] => {
                Self::parse(&mut Reader(rest)).ok_or_else(damaged)
            }
            [_, 1, _, _, _, _, ref rest @ ..] => {
                let old = Self::parse(&mut Reader(rest)).ok_or_else(damaged)?;
                let schedule = format_1::schedule(&old.request()?, &old.schedule)
                    .ok_or_else(mismatched_plan)?;
                Ok(Self {
                    schedule,
                    is_from_format_1: true,
                    ..old
                })
            }
            [_, version, ..] if version > VERSION => Err(Error::invalid(format!(
                "the format version is {version}, but this release reads only up to {VERSION}"
            ))),
            _ => Err(damaged()),
        }
    }

    fn parse(reader: &mut Reader) -> Option<Self> {
        let request = reader.list()?.to_vec();
        let schedule = reader.repeated(|reader| Some(reader.list()?.to_vec()))?;
        let (index, count, flags) = (reader.word()?, reader.word()?, reader.word()?);
        let records = reader.repeated(|reader| {
            let (block, stage) = (
                reader.word()?.try_into().ok()?,
                reader.word()?.try_into().ok()?,
            );
            Some((
                Key {
                    block,
                    stage,
                    index: reader.word()?,
                    count: reader.word()?,
                },
                reader.list()?.to_vec(),
            ))
        })?;
        let share = (index < count).then_some(Share { index, count });
        (reader.0.is_empty() && flags <= FINISHED + FROM_FORMAT_1).then_some(Self {
            request,
            schedule,
            share,
            is_finished: flags & FINISHED != 0,
            is_from_format_1: flags & FROM_FORMAT_1 != 0,
            records,
        })
    }
}

pub(crate) fn failure(verb: &str, path: &Path, cause: &std::io::Error) -> Error {
    Error::new(
        ErrorKind::Storage,
        format!("cannot {verb} {}: {cause}", path.display()),
    )
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    atomic::write(path, bytes).map_err(|cause| failure("write", path, &cause))
}

/// `None` if there is no such file yet.
pub(crate) fn read(path: &Path) -> Result<Option<Contents>, Error> {
    // A pipe or device would not give back what was saved, and reading it may never end.
    if path
        .metadata()
        .is_ok_and(|found| !found.is_file() && !found.is_dir())
    {
        return Err(Error::invalid("a checkpoint must be a regular file").at(path.display()));
    }
    match std::fs::read(path) {
        Ok(bytes) => Contents::from_bytes(&bytes)
            .map(Some)
            .map_err(|error| error.at(path.display())),
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(failure("read", path, &cause)),
    }
}
