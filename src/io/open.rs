//! Trees from files and readers.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use image::metadata::Orientation;

use super::decode::{self, Decoded, Decoder, Request};
use super::input::{Input, ReadSeek, input};
use super::{Mask, Notice, Options, qmk, remarks, text};
use crate::error::{Error, Limit, Result};
use crate::raster::{self, Band, Layout, Nodata, RowSink, Rule, Selection, View};
use crate::tree::Quadtree;

/// How much of a file is looked at to tell its format. A ROS map's YAML must fit.
const HEAD_BYTES: u64 = 1 << 16;

/// # From files
impl Quadtree {
    /// Reads an image, a map or a saved tree, under the default [`Threshold`](crate::Threshold) and
    /// [`Limits`](crate::Limits).
    ///
    /// The format is told by the content, never by the name. The [`io`](crate::io) module lists
    /// the formats.
    ///
    /// ```
    /// # #[cfg(feature = "png")] {
    /// let tree = quadmask::Quadtree::open("assets/aegean.png")?;
    /// assert_eq!((tree.width(), tree.height()), (1201, 833));
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, is of no known format, is cut or damaged, or is past a limit;
    /// or if the default threshold finds only low values. The error names the file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// [`open`](Self::open) with another rule, band or page, other limits or reports of progress.
    /// [`Mask::open`] also tells what was read, and when the default rule is likely wrong.
    ///
    /// ```
    /// # #[cfg(feature = "png")] {
    /// use quadmask::{Quadtree, Threshold, io::Options};
    ///
    /// let options = Options::new().threshold(Threshold::default().inverted());
    /// let sea = Quadtree::open_with("assets/aegean.png", &options)?;
    /// assert_eq!(sea, !Quadtree::open("assets/aegean.png")?);
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Opener::plain(options).file(path.as_ref()).map(Mask::into_tree)
    }

    /// Reads an image or a saved tree from the rest of `reader`, which needs no buffering.
    ///
    /// For bytes in memory, pass a [`Cursor`].
    ///
    /// ```
    /// # #[cfg(feature = "pnm")] {
    /// use quadmask::{Quadtree, io::Options};
    ///
    /// let tree =
    ///     Quadtree::from_reader(std::io::Cursor::new("P1 2 2  1 0  0 1"), &Options::new())?;
    /// assert_eq!(tree, Quadtree::from_fn(2, 2, |x, y| x == y)?);
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open). A ROS map is refused, since its image is another file.
    pub fn from_reader(mut reader: impl Read + Seek, options: &Options) -> Result<Self> {
        Opener::plain(options).seekable(&mut reader, None).map(Mask::into_tree)
    }
}

/// One reading of a file.
#[derive(Clone)]
pub(super) struct Opener<'a> {
    options: &'a Options,
    selection: Selection,
    request: Request,
    /// False for a file that another one named, so that a map cannot name itself.
    follows_names: bool,
}

impl<'a> Opener<'a> {
    pub(super) fn plain(options: &'a Options) -> Self {
        let Options { limits, page, view, .. } = *options;
        let selection = Selection { rule: options.rule.clone(), view, surveys: false };
        Self { options, selection, request: Request { limits, page, view }, follows_names: true }
    }

    /// One that also fills in a mask's words and notices.
    pub(super) fn surveying(options: &'a Options) -> Self {
        let mut opener = Self::plain(options);
        opener.selection.surveys = true;
        opener
    }

    pub(super) fn file(&self, path: &Path) -> Result<Mask> {
        let read = || {
            let mut file = File::open(path)?;
            match file.metadata()?.is_file() {
                true => self.seekable(&mut file, Some(path)),
                false => self.stream(&mut file, Some(path)),
            }
        };
        read().map_err(|error| error.in_file(path))
    }

    pub(super) fn stream(&self, stream: &mut dyn Read, path: Option<&Path>) -> Result<Mask> {
        let (mut bytes, limits) = (Vec::new(), self.request.limits);
        let most = limits.get(Limit::DecoderBytes);
        if stream.take(most.saturating_add(1)).read_to_end(&mut bytes)? as u64 > most {
            return Err(limits.exceeded(Limit::DecoderBytes, None));
        }
        self.seekable(&mut Cursor::new(bytes), path)
    }

    pub(super) fn seekable(&self, stream: &mut dyn ReadSeek, path: Option<&Path>) -> Result<Mask> {
        let (mut input, mut head) = (input(stream)?, Vec::new());
        input.by_ref().take(16).read_to_end(&mut head)?;
        if qmk::starts(&head) {
            input.rewind()?;
            return self.saved(&mut input);
        }
        if decode::by_signature(&head).is_none() {
            input.by_ref().take(HEAD_BYTES - 16).read_to_end(&mut head)?;
            let text = text::decode(&head);
            let has = |word| text.contains(word);
            if (head.len() as u64) < HEAD_BYTES && has("image") && (has("_thresh") || has("negate"))
            {
                return self.map(&text, path.filter(|_| self.follows_names));
            }
        }
        let decoder = decode::decoder_for(&head)?;
        let is_tiff = matches!(head[..], [b'I', b'I', ..] | [b'M', b'M', ..]);
        let valid = path.filter(|_| is_tiff).map(|path| self.mask_beside(path)).transpose()?;
        self.image(&mut input, decoder, valid.flatten())
    }

    fn saved(&self, input: &mut Input<'_>) -> Result<Mask> {
        let (rule, limits) = (&self.selection.rule, self.request.limits);
        self.request.page_index(1)?;
        if self.request.view.band.is_some_and(|band| band != Band::Number(1)) {
            return Err(Error::argument("there is no such band; a saved tree has only band 1"));
        }
        let (mut tree, mut color) = (qmk::read(input, limits)?.with_limits(limits), "BLACK");
        if rule.is_inverted() {
            (tree, color) = (tree.complement_within(limits)?, "WHITE");
        }
        let ignored = "a saved tree of two colors has no values, so --value has no effect on it";
        let notices = matches!(rule, Rule::Values(_)).then(|| Notice(ignored.to_owned()));
        Ok(Mask {
            tree,
            region: format!("the saved tree's {color} pixels"),
            contents: "a saved tree of two colors".to_owned(),
            notices: notices.into_iter().collect(),
        })
    }

    /// Reads the image that a ROS map names. A rule that the caller gave comes before the map's.
    #[cfg(feature = "ros")]
    fn map(&self, yaml: &str, path: Option<&Path>) -> Result<Mask> {
        let map = super::ros::Map::parse(yaml)?;
        let Some(path) = path else {
            let message = "a ROS map names an image beside it; open the YAML file by its path";
            return Err(Error::argument(message));
        };
        let mut opener = Self { follows_names: false, ..self.clone() };
        if self.selection.rule.is_default() {
            opener.selection.rule = Rule::Occupancy(raster::Occupancy {
                unknown_blocks: self.options.unknown != Some(crate::tree::Color::White),
                inverted: self.selection.rule.is_inverted(),
                ..map.occupancy
            });
        }
        opener.file(&map.image_beside(path)).map_err(|error| error.of_part("its image"))
    }

    #[cfg(not(feature = "ros"))]
    fn map(&self, _: &str, _: Option<&Path>) -> Result<Mask> {
        Err(Error::feature_off("ros"))
    }

    /// GDAL's mask band, if it keeps that beside the TIFF at `path`.
    fn mask_beside(&self, path: &Path) -> Result<Option<Arc<Quadtree>>> {
        let mut name = path.as_os_str().to_owned();
        name.push(".msk");
        let is_wanted = self.request.view.nodata != Nodata::None && self.request.page <= Some(1);
        if !(is_wanted && Path::new(&name).is_file()) {
            return Ok(None);
        }
        let request = Request { page: None, view: View::default(), ..self.request };
        let opener = Self { selection: Selection::of_mask_band(), request, ..self.clone() };
        let read =
            File::open(&name).map_err(Error::from).and_then(|mut f| opener.seekable(&mut f, None));
        let blame = |error: Error| error.in_file(name.as_ref()).of_part("its mask band");
        Ok(Some(Arc::new(read.map_err(blame)?.tree)))
    }

    fn image(
        &self,
        input: &mut Input<'_>,
        decoder: Decoder,
        valid: Option<Arc<Quadtree>>,
    ) -> Result<Mask> {
        let (request, mut decoded) = (&self.request, Decoded::upright(1));
        let selected =
            raster::build(&self.selection, request.limits, |sink| {
                input.rewind()?;
                let mut relay =
                    Relay { sink, options: self.options, valid: valid.clone(), done: 0, rows: 0 };
                decoded = decoder(input, request, &mut relay)?;
                decoded.notices.extend(relay.valid.map(|_| {
                    "the .msk file beside it is of another size, and was ignored".to_owned()
                }));
                Ok(())
            })?;
        let tree = oriented(selected.tree.with_limits(request.limits), decoded.orientation)?;
        let [mut region, mut contents] = Default::default();
        if let Some(findings) = &selected.findings {
            let rule = &self.selection.rule;
            decoded.notices.extend(remarks::notices(findings, rule, request, decoded.pages));
            region = remarks::region(findings, request);
            contents = remarks::contents(findings, decoded.pages);
        }
        Ok(Mask {
            tree,
            region,
            contents,
            notices: decoded.notices.into_iter().map(Notice).collect(),
        })
    }
}

/// An image as it is meant to be shown. Turning the finished tree lets any decoder stream.
fn oriented(tree: Quadtree, orientation: Orientation) -> Result<Quadtree> {
    match orientation {
        Orientation::NoTransforms => Ok(tree),
        Orientation::FlipHorizontal => tree.flip_x(),
        Orientation::FlipVertical => tree.flip_y(),
        Orientation::Rotate90 => tree.rotate(1),
        Orientation::Rotate180 => tree.rotate(2),
        Orientation::Rotate270 => tree.rotate(3),
        Orientation::Rotate90FlipH => tree.turned(true, [false; 2]),
        Orientation::Rotate270FlipH => tree.turned(true, [true; 2]),
    }
}

/// Passes an image on, with the mask band from beside its file, and reports its rows.
struct Relay<'a> {
    sink: &'a mut dyn RowSink,
    options: &'a Options,
    /// Still here after the start if it does not fit the image.
    valid: Option<Arc<Quadtree>>,
    done: u32,
    rows: u32,
}

impl RowSink for Relay<'_> {
    fn start(&mut self, width: u32, height: u32, mut layout: Layout) -> Result<()> {
        self.rows = height;
        let beside = self.valid.take_if(|valid| (valid.width(), valid.height()) == (width, height));
        layout.valid = layout.valid.or(beside);
        self.sink.start(width, height, layout)
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        self.sink.row(stored)?;
        self.done += 1;
        self.options.report(self.done, self.rows);
        Ok(())
    }
}
