//! The frame of format versions 2 and later: a checked body that is a list of named sections.

use std::io::{Read, Write};

use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::stream::{Input, remaining};
use crate::memory::zeroed;

pub(super) const MAGIC: [u8; 8] = *b"\x89QMK\r\n\x1a\n";

pub(super) type Name = [u8; 4];

pub(super) fn write(version: u32, sections: &[(Name, Vec<u8>)], out: &mut dyn Write) -> Result<()> {
    let mut body = Vec::new();
    for (name, data) in sections {
        body.extend([name, &(data.len() as u64).to_le_bytes()[..], data].concat());
    }
    let header = [&MAGIC[..], &version.to_le_bytes(), &(body.len() as u64).to_le_bytes()].concat();
    write_checked([header, body], out)
}

pub(super) fn write_checked(parts: [Vec<u8>; 2], out: &mut dyn Write) -> Result<()> {
    for part in parts {
        out.write_all(&part)?;
        out.write_all(&crc32fast::hash(&part).to_le_bytes())?;
    }
    Ok(())
}

pub(super) struct Body(Vec<u8>);

impl Body {
    /// Reads what follows the signature and the version.
    pub(super) fn read(input: &mut Input<'_>, version: u32) -> Result<Self> {
        let (mut len, mut checksum) = ([0; 8], [0; 4]);
        input.read_exact(&mut len)?;
        input.read_exact(&mut checksum)?;
        if u32::from_le_bytes(checksum)
            != crc32fast::hash(&[&MAGIC[..], &version.to_le_bytes(), &len].concat())
        {
            return Err(altered("the header fails its checksum"));
        }
        read_checked(input, u64::from_le_bytes(len)).map(Self)
    }

    /// Finds the sections with these names. A section with any other name is from a later release, and is an error.
    pub(super) fn sections<const N: usize>(&self, names: [Name; N]) -> Result<[Option<&[u8]>; N]> {
        let (mut rest, mut found) = (&self.0[..], [None; N]);
        while !rest.is_empty() {
            let (name, len) = (take::<4>(&mut rest)?, u64::from_le_bytes(take(&mut rest)?));
            let data = rest
                .split_off(..usize::try_from(len).unwrap_or(usize::MAX))
                .ok_or_else(impossible)?;
            let Some(place) = names.iter().position(|&known| known == name) else {
                let message = format!(
                    "the saved tree has a section {} that this release does not know; upgrade quadmask",
                    name.escape_ascii()
                );
                return Err(Error::new(ErrorKind::NewerVersion, message));
            };
            if found[place].replace(data).is_some() {
                return Err(impossible());
            }
        }
        Ok(found)
    }
}

/// Reads `len` bytes and verifies the checksum after them, which must end the file.
pub(super) fn read_checked(input: &mut Input<'_>, len: u64) -> Result<Vec<u8>> {
    match remaining(input)?.checked_sub(len.saturating_add(4)) {
        None => return Err(Error::truncated()),
        Some(0) => {}
        Some(_) => return Err(altered("bytes follow its end")),
    }
    let (mut bytes, mut checksum) = (zeroed(len)?, [0; 4]);
    input.read_exact(&mut bytes)?;
    input.read_exact(&mut checksum)?;
    if u32::from_le_bytes(checksum) != crc32fast::hash(&bytes) {
        return Err(altered("the nodes fail their checksum"));
    }
    Ok(bytes)
}

pub(super) fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N]> {
    bytes.split_off(..N).and_then(|taken| taken.try_into().ok()).ok_or_else(impossible)
}

pub(super) fn impossible() -> Error {
    altered("a section has an impossible value")
}

pub(super) fn altered(sign: &str) -> Error {
    Error::corrupt("saved tree", format!("it was altered: {sign}"))
}
