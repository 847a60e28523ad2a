//! Saved trees. `docs/file-format.md` is the specification.

mod cells;
pub(crate) mod ground;
mod lists;
mod meaning;
mod rows;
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
use crate::valued::{ValueTree, check_size, other_dimensions};

const NEWEST: u32 = 4;

const SIZE: Name = *b"SIZE";
const GROUND: Name = *b"GEOR";
const SPACING: Name = *b"SPAC";
const FORMS: Name = *b"FORM";
const PALETTE: Name = *b"PALT";
const SCALING: Name = *b"SCAL";
const CATEGORIES: Name = *b"CATS";
const LEGEND: Name = *b"VALS";
const LONG_LEGEND: Name = *b"VALZ";
const NODES: Name = *b"NODE";
const CELLS: Name = *b"CELL";
const ROWS: Name = *b"ROWS";
const NODATA: Name = *b"VOID";

/// What a file holds.
pub(in crate::io) enum Saved {
    Mask(Quadtree),
    Values(SavedValues),
}

/// A tree of values whose nodes are not yet decoded, since that needs its dimension as a const parameter.
pub(in crate::io) struct SavedValues {
    pub(in crate::io) size: Vec<u32>,
    pub(in crate::io) legend: Legend,
    pub(in crate::io) metadata: Metadata,
    /// The section that has its nodes.
    nodes: (Name, Vec<u8>),
}

impl SavedValues {
    pub(in crate::io) fn tree<const D: usize>(&self, limits: Limits) -> Result<ValueTree<u32, D>> {
        let size = self.size[..].try_into().map_err(|_| other_dimensions(self.size.len(), D))?;
        let tree = match &self.nodes {
            (CELLS, section) => cells::read(section, size, self.legend.numbers(), limits),
            (ROWS, section) => rows::read(section, size, self.legend.numbers(), limits),
            (_, section) => values::read_nodes(section, size, &self.legend, limits),
        };
        Ok(tree?.on(self.metadata.ground()))
    }
}

/// Whether a file that starts with `head` is meant to be a saved tree.
pub(crate) fn starts(head: &[u8]) -> bool {
    head.starts_with(&MAGIC[..4])
}

pub(in crate::io) fn write(tree: &Quadtree, out: &mut dyn Write) -> Result<()> {
    if tree.ground.get().is_none() && tree.ground.own_spacing().is_none() && tree.nodata().is_none()
    {
        let (codes, root) = (preorder::codes(tree), tree.cells.root().node_type());
        let fields = [1, tree.width(), tree.height(), root as u32, codes.len() as u32];
        let header = [&MAGIC, fields.map(u32::to_le_bytes).as_flattened()].concat();
        return write_checked([header, codes], out);
    }
    let own = [(NODES, Some(write_mask(tree))), (NODATA, tree.nodata().map(write_mask))];
    write_sections(&tree.size(), &Metadata::default().on(&tree.ground), own, out)
}

fn write_mask(tree: &Quadtree) -> Vec<u8> {
    [vec![tree.cells.root().node_type() as u8], preorder::codes(tree)].concat()
}

pub(in crate::io) fn write_values<const D: usize>(
    tree: &ValueTree<u32, D>,
    legend: &Legend,
    metadata: &Metadata,
    out: &mut dyn Write,
) -> Result<()> {
    /// With so few GRAY nodes or values, the plain sections are smaller than lists under Deflate.
    const FEW: u32 = 128;
    let (form, nodes) = match tree.store.gray_nodes() <= FEW.into() {
        true => (NODES, values::write_nodes(tree, legend)),
        false => cells_or_rows(tree, legend)?,
    };
    let legend = match legend.numbers() {
        ..=FEW => (LEGEND, Some(values::write_legend(legend))),
        _ => (LONG_LEGEND, Some(values::pack_legend(legend)?)),
    };
    write_sections(&tree.size(), metadata, [legend, (form, Some(nodes))], out)
}

/// Cells are faster to read, so rows are tried only if the cells take over half a bit a pixel.
fn cells_or_rows<const D: usize>(
    tree: &ValueTree<u32, D>,
    legend: &Legend,
) -> Result<(Name, Vec<u8>)> {
    let cells = cells::write(tree, legend.numbers())?;
    let is_dense = cells.len() as u64 > tree.bounds().area() / 16;
    let rows = is_dense.then(|| rows::write(tree)).transpose()?;
    Ok(rows.filter(|rows| rows.len() < cells.len()).map_or((CELLS, cells), |rows| (ROWS, rows)))
}

/// Writes the oldest version that has all the sections.
fn write_sections(
    size: &[u32],
    metadata: &Metadata,
    own: [(Name, Option<Vec<u8>>); 2],
    out: &mut dyn Write,
) -> Result<()> {
    let shared = [
        (SIZE, Some(size.iter().flat_map(|side| side.to_le_bytes()).collect())),
        (GROUND, metadata.ground().get().map(ground::write)),
        (SPACING, metadata.spacing.as_ref().map(ground::write_spacing)),
        (
            FORMS,
            metadata.spacing.as_ref().and_then(|own| own.forms.as_deref()).map(ground::write_forms),
        ),
        (PALETTE, metadata.palette.as_deref().map(meaning::write_palette)),
        (SCALING, metadata.scaling.map(meaning::write_scaling)),
        (CATEGORIES, meaning::write_categories(&metadata.categories)),
    ];
    let all = shared.into_iter().chain(own).filter_map(|(name, data)| Some((name, data?)));
    let all: Vec<(Name, Vec<u8>)> = all.collect();
    let version = |name: Name| match name {
        SIZE | GROUND | LEGEND | NODES => 2,
        FORMS | CATEGORIES => 4,
        _ => 3,
    };
    sections::write(all.iter().map(|(name, _)| version(*name)).fold(2, u32::max), &all, out)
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
        version @ 2..=NEWEST => read_sections(&Body::read(input, version)?, limits),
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

fn read_sections(body: &Body, limits: Limits) -> Result<Saved> {
    let names = [
        SIZE,
        GROUND,
        SPACING,
        FORMS,
        PALETTE,
        SCALING,
        CATEGORIES,
        LEGEND,
        LONG_LEGEND,
        NODATA,
        NODES,
        CELLS,
        ROWS,
    ];
    let [
        Some(size),
        place,
        spacing,
        affines,
        palette,
        scaling,
        categories,
        legend,
        long_legend,
        nodata,
        forms @ ..,
    ] = body.sections(names)?
    else {
        return Err(impossible());
    };
    let legend = match (legend, long_legend) {
        (plain, None) => plain.map(values::read_legend).transpose()?,
        (None, Some(packed)) => Some(values::unpack_legend(packed, limits)?),
        _ => return Err(impossible()),
    };
    let (form, nodes) = match (forms, &legend) {
        ([Some(nodes), None, None], _) => (NODES, nodes),
        ([None, Some(cells), None], Some(_)) => (CELLS, cells),
        ([None, None, Some(rows)], Some(_)) => (ROWS, rows),
        _ => return Err(impossible()),
    };
    let (sides, []) = size.as_chunks() else { return Err(impossible()) };
    let size: Vec<u32> = sides.iter().copied().map(u32::from_le_bytes).collect();
    let spacing =
        spacing.map(|bytes| ground::read_spacing(bytes, affines, size.len())).transpose()?;
    let ground = Ground::new(place.map(ground::read).transpose()?, spacing);
    let Some(legend) = legend else {
        let nodata = nodata.map(|nodes| read_mask(nodes, &size, limits)).transpose()?;
        return Ok(Saved::Mask(read_mask(nodes, &size, limits)?.on(ground).with_nodata(nodata)?));
    };
    let metadata = Metadata {
        palette: palette.map(meaning::read_palette).transpose()?,
        scaling: scaling.map(meaning::read_scaling).transpose()?,
        categories: meaning::read_categories(categories.unwrap_or_default())?,
        ..Metadata::default().on(&ground)
    };
    check_size(&size)?;
    Ok(Saved::Values(SavedValues { size, legend, metadata, nodes: (form, nodes.to_vec()) }))
}

fn read_mask(nodes: &[u8], size: &[u32], limits: Limits) -> Result<Quadtree> {
    let (&[width, height], [root, codes @ ..]) = (size, nodes) else { return Err(impossible()) };
    limits.check(Limit::Nodes, 4 * codes.len() as u64 + 1)?;
    preorder::load(width, height, node_type((*root).into())?, codes)
}

fn node_type(number: u32) -> Result<NodeType> {
    let types = [NodeType::White, NodeType::Black, NodeType::Gray];
    types.get(number as usize).copied().ok_or_else(|| altered("the header has an impossible value"))
}
