//! Where a file's bytes come from.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use super::formats::foreign;
use super::formats::stream::{Input, ReadSeek, input};
use crate::error::{Limit, Result};
use crate::limits::Limits;

pub(crate) enum Source<'a> {
    Path(&'a Path),
    Reader(&'a mut dyn ReadSeek),
    /// A reader that cannot seek, so its bytes are held in memory.
    Stream(&'a mut dyn Read),
}

impl<'a> Source<'a> {
    pub(super) fn path(&self) -> Option<&'a Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    pub(super) fn open(self, limits: Limits) -> Result<Input<'a>> {
        Ok(input(match self {
            Self::Path(path) if path.is_dir() => {
                foreign::check_folder(path)?;
                held(&mut File::open(path)?, limits)?
            }
            Self::Path(path) => match File::open(path)? {
                file if file.metadata()?.is_file() => Box::new(file),
                mut pipe => held(&mut pipe, limits)?,
            },
            Self::Reader(reader) => Box::new(reader),
            Self::Stream(stream) => held(stream, limits)?,
        })?)
    }
}

fn held(stream: &mut dyn Read, limits: Limits) -> Result<Box<dyn ReadSeek>> {
    let (mut bytes, most) = (Vec::new(), limits.get(Limit::DecoderBytes));
    if stream.take(most.saturating_add(1)).read_to_end(&mut bytes)? as u64 > most {
        return Err(limits.exceeded(Limit::DecoderBytes, None));
    }
    Ok(Box::new(Cursor::new(bytes)))
}
