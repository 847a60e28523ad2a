//! Saved trees. `docs/file-format.md` is the specification.

pub(crate) mod ground;
mod sections;
mod values;

use std::io::{Read, Write};

use self::sections::{Body, MAGIC, Name, altered, impossible, read_checked, write_checked};
use super::legend::Legend;
use super::metadata::Metadata;
use super::stream::Input;
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::geometry::Ground;
use crate::limits::Limits;
use crate::tree::{NodeType, Quadtree, preorder};
use crate::valued::{Draft, ValueTree};

const NEWEST: u32 = 2;

const SIZE: Name = *b"SIZE";
const GROUND: Name = *b"GEOR";
const LEGEND: Name = *b"VALS";
const NODES: Name = *b"NODE";

/// What a file holds.
pub(in crate::io) enum Saved {
    Mask(Quadtree),
    Values(Box<(Draft<u32>, Legend, Metadata)>),
}

/// Whether a file that starts with `head` is meant to be a saved tree.
pub(crate) fn starts(head: &[u8]) -> bool {
    head.starts_with(&MAGIC[..4])
}

pub(in crate::io) fn write(tree: &Quadtree, out: &mut dyn Write) -> Result<()> {
    let (codes, root) = (preorder::codes(tree), tree.root().node_type());
    if tree.ground.get().is_some() {
        let nodes = [vec![root as u8], codes].concat();
        return write_version_2(&[tree.width(), tree.height()], &tree.ground, None, nodes, out);
    }
    let fields = [1, tree.width(), tree.height(), root as u32, codes.len() as u32];
    write_checked([[&MAGIC, fields.map(u32::to_le_bytes).as_flattened()].concat(), codes], out)
}

pub(in crate::io) fn write_values<const D: usize>(
    tree: &ValueTree<u32, D>,
    legend: &Legend,
    out: &mut dyn Write,
) -> Result<()> {
    let (nodes, legend) = (values::write_nodes(tree, legend), values::write_legend(legend));
    write_version_2(&tree.size(), &tree.ground, Some(legend), nodes, out)
}

fn write_version_2(
    size: &[u32],
    place: &Ground,
    legend: Option<Vec<u8>>,
    nodes: Vec<u8>,
    out: &mut dyn Write,
) -> Result<()> {
    let size = size.iter().flat_map(|side| side.to_le_bytes()).collect();
    let all = [
        (SIZE, Some(size)),
        (GROUND, place.get().map(ground::write)),
        (LEGEND, legend),
        (NODES, Some(nodes)),
    ];
    sections::write(
        &Vec::from_iter(all.into_iter().filter_map(|(name, data)| Some((name, data?)))),
        out,
    )
}

pub(in crate::io) fn read(input: &mut Input<'_>, limits: Limits) -> Result<Saved> {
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
    let [Some(size), place, legend, Some(nodes)] = body.sections([SIZE, GROUND, LEGEND, NODES])?
    else {
        return Err(impossible());
    };
    let (sides, []) = size.as_chunks() else { return Err(impossible()) };
    let size: Vec<u32> = sides.iter().copied().map(u32::from_le_bytes).collect();
    let place = Ground::new(place.map(ground::read).transpose()?);
    let Some(legend) = legend.map(values::read_legend).transpose()? else {
        let (&[width, height], [root, codes @ ..]) = (&size[..], nodes) else {
            return Err(impossible());
        };
        limits.check(Limit::Nodes, 4 * codes.len() as u64 + 1)?;
        return Ok(Saved::Mask(
            preorder::load(width, height, node_type((*root).into())?, codes)?.on(place),
        ));
    };
    let draft = values::read_nodes(nodes, &size, &legend, limits)?;
    Ok(Saved::Values(Box::new((draft, legend, Metadata::on(&place)))))
}

fn node_type(number: u32) -> Result<NodeType> {
    let types = [NodeType::White, NodeType::Black, NodeType::Gray];
    types.get(number as usize).copied().ok_or_else(|| altered("the header has an impossible value"))
}
