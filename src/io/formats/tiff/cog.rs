//! Cloud-optimized GeoTIFF, in the layout of GDAL's COG driver.
//!
//! A note on the layout and all the directories come first, so that one request reads them. The tiles follow from the
//! smallest overview to the whole image, each between its length and a copy of its last four bytes, and each followed by
//! the tile of any mask band. All are compressed before the first byte is written, since the directories name their places.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rustc_hash::FxHashMap;

use super::fields::{self, Field};
use super::tags::*;
use super::write::{add_to_list, header};
use crate::error::Result;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::stream::Visit;
use crate::io::options::Options;
use crate::memory::{make_room, push};
use crate::sample::Layout;
use crate::threads;
use crate::valued::{TOP, ValueTree};

const SIDE: u32 = 512;
/// The bytes before a tile and after it.
const LEADER: u64 = 4;
const TRAILER: usize = 4;

/// Sends the rows of a tile.
type Rows<'a> = &'a (dyn Fn(&ValueTree<u32>, Visit<'_>) -> Result<()> + Sync);

/// How a tree of numbers is written.
pub(in crate::io) struct Cog<'a> {
    pub(in crate::io) layout: &'a Layout,
    pub(in crate::io) metadata: &'a Metadata,
    /// The number that stands for nodata in the tree.
    pub(in crate::io) nodata: u32,
    pub(in crate::io) has_mask_band: bool,
    pub(in crate::io) rows: Rows<'a>,
}

/// The whole image or an overview.
struct Level {
    size: [u32; 2],
    /// Each tile's offset among the compressed bytes, and its length. With a mask band, every second tile is the
    /// mask's.
    tiles: Vec<(usize, usize)>,
}

impl Cog<'_> {
    pub(in crate::io) fn write(
        &self,
        tree: &ValueTree<u32>,
        options: &Options,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut bytes = Vec::new();
        let mut levels = vec![self.level(tree, options, &mut bytes)?];
        while levels[levels.len() - 1].size.iter().any(|&side| side > SIDE) {
            // Each overview is made from the whole image, since a majority of majorities may not be the true majority.
            levels.push(self.level(
                &tree.shrink_labels(1 << levels.len(), &[self.nodata])?,
                options,
                &mut bytes,
            )?);
        }
        let tiles = || levels.iter().rev().flat_map(|level| &level.tiles);
        let total: u64 = tiles().map(|&(_, len)| framed(len)).sum();
        let word =
            if self.head(&levels, 4, 0).len() as u64 + total > u32::MAX.into() { 8 } else { 4 };
        out.write_all(&self.head(&levels, word, self.head(&levels, word, 0).len() as u64))?;
        for &(start, len) in tiles() {
            let tile = &bytes[start..][..len];
            [&(len as u32).to_le_bytes(), tile, &tile[len - TRAILER..]]
                .into_iter()
                .try_for_each(|part| out.write_all(part))?;
        }
        Ok(())
    }

    /// Compresses the tiles of an image onto the end of `bytes`. A uniform tile is compressed once for each value.
    fn level(
        &self,
        tree: &ValueTree<u32>,
        options: &Options,
        bytes: &mut Vec<u8>,
    ) -> Result<Level> {
        /// This many tiles are shared among the threads at a time.
        const BATCH: usize = 64;
        let ([across, down], mut tiles) = (tree.size().map(|side| side.div_ceil(SIDE)), Vec::new());
        let mut of_value = FxHashMap::<u32, Vec<(usize, usize)>>::default();
        let mut corners = (0..down)
            .flat_map(|y| (0..across).map(move |x| [x, y].map(|at| i64::from(at * SIDE))))
            .peekable();
        while corners.peek().is_some() {
            options.check_stop()?;
            let compressed =
                threads::map(&Vec::from_iter(corners.by_ref().take(BATCH)), |&corner| {
                    let tile = tree.crop_at(corner, [SIDE; 2])?;
                    let even = tile.store.part(TOP).value();
                    let is_known = even.is_some_and(|number| of_value.contains_key(&number));
                    if is_known {
                        Ok((even, Vec::new()))
                    } else {
                        self.bands(&tile).map(|bands| (even, bands))
                    }
                });
            for found in compressed {
                let (even, bands) = found?;
                let mut places =
                    even.and_then(|number| of_value.get(&number).cloned()).unwrap_or_default();
                for band in bands.into_iter().skip(places.len()) {
                    make_room(bytes, band.len())?;
                    places.push((bytes.len(), band.len()));
                    bytes.extend(band);
                }
                places.iter().try_for_each(|&place| push(&mut tiles, place))?;
                of_value.extend(even.map(|number| (number, places)));
            }
        }
        Ok(Level { size: tree.size(), tiles })
    }

    /// The compressed pixels of a tile, and those of its mask band if there is one.
    fn bands(&self, tile: &ValueTree<u32>) -> Result<Vec<Vec<u8>>> {
        let valid: Rows<'_> =
            &|tile, visit| tile.write_rows(|number| number != self.nodata, None, visit);
        let compressed = |rows: Rows<'_>| {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
            rows(tile, &mut |row| Ok(encoder.write_all(row)?))?;
            Ok(encoder.finish()?)
        };
        [self.rows].into_iter().chain(self.has_mask_band.then_some(valid)).map(compressed).collect()
    }

    /// All that comes before the tiles, which start at `start`. A `word` holds an offset.
    fn head(&self, levels: &[Level], word: usize, start: u64) -> Vec<u8> {
        let (mut head, mut link) = header(word);
        head.extend(self.note().bytes());
        head.resize(head.len().next_multiple_of(2), 0);
        // GDAL lists the image and its mask band, then the overviews, and then their mask bands.
        let bands = 1 + usize::from(self.has_mask_band);
        let overviews =
            (0..bands).flat_map(|band| (1..levels.len()).map(move |index| (index, band)));
        for (index, band) in (0..bands).map(|band| (0, band)).chain(overviews) {
            let before = levels[index + 1..].iter().flat_map(|level| &level.tiles);
            let mut next = start + before.map(|&(_, len)| framed(len)).sum::<u64>();
            let places = levels[index].tiles.iter().map(|&(_, len)| {
                next += framed(len);
                (next - framed(len) + LEADER, len as u64)
            });
            let (offsets, lengths): (Vec<u64>, Vec<u64>) =
                Vec::from_iter(places).into_iter().skip(band).step_by(bands).unzip();
            let mut all = self.fields(index > 0, band > 0);
            all.extend([
                Field::longs(IMAGE_WIDTH, &[levels[index].size[0].into()], 4),
                Field::longs(IMAGE_LENGTH, &[levels[index].size[1].into()], 4),
                Field::shorts(COMPRESSION, &[8]),
                Field::shorts(TILE_WIDTH, &[SIDE as u16]),
                Field::shorts(TILE_LENGTH, &[SIDE as u16]),
                Field::longs(TILE_OFFSETS, &offsets, word),
                Field::longs(TILE_BYTE_COUNTS, &lengths, 4),
            ]);
            link = add_to_list(&mut head, link, all, word);
        }
        head
    }

    /// The tags that say what a directory's samples are.
    fn fields(&self, is_overview: bool, is_mask_band: bool) -> Vec<Field> {
        let mut all = match (is_mask_band, is_overview) {
            (true, _) => fields::of_mask_band(),
            (false, true) => fields::of_image(
                self.layout,
                &Metadata { palette: self.metadata.palette.clone(), ..Metadata::default() },
            ),
            (false, false) => {
                let spacing =
                    self.metadata.spacing.iter().flat_map(|own| super::spacing::fields(own, 1));
                fields::of_image(self.layout, self.metadata).into_iter().chain(spacing).collect()
            }
        };
        if is_overview {
            // The lowest bit marks a reduced image, and the third a mask.
            all.retain(|field| field.tag != NEW_SUBFILE_TYPE);
            all.push(Field::longs(NEW_SUBFILE_TYPE, &[if is_mask_band { 5 } else { 1 }], 4));
        }
        all
    }

    /// The text by which GDAL knows the layout. The blank after `NO` leaves it room to write `YES`.
    fn note(&self) -> String {
        let keys = "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n\
                    BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n ";
        let mask = if self.has_mask_band { "MASK_INTERLEAVED_WITH_IMAGERY=YES\n" } else { "" };
        format!("GDAL_STRUCTURAL_METADATA_SIZE={:06} bytes\n{keys}{mask}", keys.len() + mask.len())
    }
}

/// The bytes that a tile takes with its leader and its trailer.
fn framed(len: usize) -> u64 {
    LEADER + (len + TRAILER) as u64
}
