//! Saved trees. `docs/file-format.md` is the specification.

mod sections;
mod values;

use std::io::{Read, Write};

use self::sections::{Body, Name, impossible, read_checked};
use super::input::Input;
use super::labels::{Drafted, Legend};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::limits::Limits;
use crate::tree::{NodeType, Quadtree, preorder};
use crate::valued::ValueTree;

const MAGIC: [u8; 8] = *b"\x89QMK\r\n\x1a\n";
const NEWEST: u32 = 2;

const SIZE: Name = *b"SIZE";
const LEGEND: Name = *b"VALS";
const NODES: Name = *b"NODE";

/// What a file holds.
pub(super) enum Saved {
    Mask(Quadtree),
    Values(Box<Drafted>),
}

/// Whether a file that starts with `head` is meant to be a saved tree.
pub(super) fn starts(head: &[u8]) -> bool {
    head.starts_with(&MAGIC[..4])
}

pub(super) fn write(tree: &Quadtree, out: &mut dyn Write) -> Result<()> {
    let (codes, root) = (preorder::codes(tree), tree.root().node_type());
    let fields = [1, tree.width(), tree.height(), root as u32, codes.len() as u32];
    write_checked([[&MAGIC, fields.map(u32::to_le_bytes).as_flattened()].concat(), codes], out)
}

pub(super) fn write_values<const D: usize>(
    tree: &ValueTree<u32, D>,
    legend: &Legend,
    out: &mut dyn Write,
) -> Result<()> {
    let size = tree.size().map(u32::to_le_bytes).concat();
    sections::write(
        &[
            (SIZE, size),
            (LEGEND, values::write_legend(legend)),
            (NODES, values::write_nodes(tree, legend)),
        ],
        out,
    )
}

fn write_checked(parts: [Vec<u8>; 2], out: &mut dyn Write) -> Result<()> {
    for part in parts {
        out.write_all(&part)?;
        out.write_all(&crc32fast::hash(&part).to_le_bytes())?;
    }
    Ok(())
}

pub(super) fn read(input: &mut Input<'_>, limits: Limits) -> Result<Saved> {
    let mut header = [[0; 4]; 8];
    input.read_exact(header[..3].as_flattened_mut())?;
    if header[..2].as_flattened() != MAGIC {
        return Err(altered("its signature is changed, as by a copy in text mode"));
    }
    match u32::from_le_bytes(header[2]) {
        0 => Err(altered("the header has an impossible value")),
        1 => read_version_1(input, header, limits).map(Saved::Mask),
        2 => read_version_2(&Body::read(input)?, limits),
        version => {
            let message = format!(
                "the saved tree says it has format version {version}, newer than the {NEWEST} that \
                 this release reads; upgrade quadmask"
            );
            Err(Error::new(ErrorKind::NewerVersion, message))
        }
    }
}

fn read_version_1(
    input: &mut Input<'_>,
    mut header: [[u8; 4]; 8],
    limits: Limits,
) -> Result<Quadtree> {
    input.read_exact(header[3..].as_flattened_mut())?;
    let [.., width, height, root, count, checksum] = header.map(u32::from_le_bytes);
    if checksum != crc32fast::hash(header[..7].as_flattened()) {
        return Err(altered("the header fails its checksum"));
    }
    let root = node_type(root)?;
    limits.check(Limit::Nodes, 4 * u64::from(count) + 1)?;
    preorder::load(width, height, root, &read_checked(input, count.into())?)
}

fn read_version_2(body: &Body, limits: Limits) -> Result<Saved> {
    let [Some(size), Some(legend), Some(nodes)] = body.sections([SIZE, LEGEND, NODES])? else {
        return Err(impossible());
    };
    let (sides, []) = size.as_chunks() else { return Err(impossible()) };
    let size: Vec<u32> = sides.iter().copied().map(u32::from_le_bytes).collect();
    let legend = values::read_legend(legend)?;
    let draft = values::read_nodes(nodes, &size, &legend, limits)?;
    Ok(Saved::Values(Box::new(Drafted::new(draft, legend))))
}

fn node_type(number: u32) -> Result<NodeType> {
    let types = [NodeType::White, NodeType::Black, NodeType::Gray];
    types.get(number as usize).copied().ok_or_else(|| altered("the header has an impossible value"))
}

fn altered(sign: &str) -> Error {
    Error::corrupt("saved tree", format!("it was altered: {sign}"))
}
