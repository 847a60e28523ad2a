//! Saved trees. `docs/file-format.md` is the specification.

use std::io::{Read, Write};

use super::input::{Input, remaining};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::limits::{Limits, zeroed};
use crate::tree::{NodeType, Quadtree, preorder};

const MAGIC: [u8; 8] = *b"\x89QMK\r\n\x1a\n";
const VERSION: u32 = 1;

/// Whether a file that starts with `head` is meant to be a saved tree.
pub(super) fn starts(head: &[u8]) -> bool {
    head.starts_with(&MAGIC[..4])
}

pub(super) fn write(tree: &Quadtree, out: &mut dyn Write) -> Result<()> {
    let codes = preorder::codes(tree);
    let root = tree.root().node_type() as u32;
    let fields = [VERSION, tree.width(), tree.height(), root, codes.len() as u32];
    let header = [&MAGIC, fields.map(u32::to_le_bytes).as_flattened()].concat();
    for part in [header, codes] {
        out.write_all(&part)?;
        out.write_all(&crc32fast::hash(&part).to_le_bytes())?;
    }
    Ok(())
}

pub(super) fn read(input: &mut Input<'_>, limits: Limits) -> Result<Quadtree> {
    let mut header = [[0; 4]; 8];
    input.read_exact(header[..3].as_flattened_mut())?;
    if header[..2].as_flattened() != MAGIC {
        return Err(altered("its signature is changed, as by a copy in text mode"));
    }
    let version = u32::from_le_bytes(header[2]);
    if version > VERSION {
        let message = format!(
            "the saved tree says it has format version {version}, newer than the {VERSION} that \
             this release reads; upgrade quadmask"
        );
        return Err(Error::new(ErrorKind::NewerVersion, message));
    }
    input.read_exact(header[3..].as_flattened_mut())?;
    let [.., width, height, root, count, checksum] = header.map(u32::from_le_bytes);
    if checksum != crc32fast::hash(header[..7].as_flattened()) {
        return Err(altered("the header fails its checksum"));
    }
    let types = [NodeType::White, NodeType::Black, NodeType::Gray];
    let Some(&root) = types.get(root as usize).filter(|_| version == VERSION) else {
        return Err(altered("the header has an impossible value"));
    };

    let count = u64::from(count);
    limits.check(Limit::Nodes, 4 * count + 1)?;
    match remaining(input)?.checked_sub(count + 4) {
        None => return Err(Error::truncated()),
        Some(0) => {}
        Some(_) => return Err(altered("bytes follow its end")),
    }
    let (mut codes, mut checksum) = (zeroed(count)?, [0; 4]);
    input.read_exact(&mut codes)?;
    input.read_exact(&mut checksum)?;
    if u32::from_le_bytes(checksum) != crc32fast::hash(&codes) {
        return Err(altered("the nodes fail their checksum"));
    }
    preorder::load(width, height, root, &codes)
}

fn altered(sign: &str) -> Error {
    Error::corrupt("saved tree", format!("it was altered: {sign}"))
}
