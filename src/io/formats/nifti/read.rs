//! A NIfTI file's voxels as rows, and its spacing.

use std::io::{self, BufRead, BufReader, Read, Seek};

use flate2::bufread::MultiGzDecoder;

use super::header::*;
use super::{damaged, quaternion};
use crate::advice::{BAND, PAGE, SPACING};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::geometry::forms::Forms;
use crate::geometry::{Spacing, Unit};
use crate::io::formats::decoder::{Decoded, Depth, Request, unknown};
use crate::io::formats::metadata::Metadata;
use crate::io::formats::stream::{Input, MAX_COMPRESSION, remaining, seek_to};
use crate::memory::zeroed;
use crate::sample::{Alpha, Band, Layout, Model, RowSink, Sample};

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let (len, is_packed) = (remaining(input)?, input.fill_buf()?.starts_with(&[0x1f, 0x8b]));
    let start = input.stream_position()?;
    let drift = match is_packed {
        true => drift_of_labels(&mut MultiGzDecoder::new(&mut *input), request),
        false => drift_of_labels(input, request),
    };
    seek_to(input, start)?;
    if !is_packed {
        return send(input, (len, drift), request, sink);
    }
    let mut plain = BufReader::with_capacity(1 << 16, MultiGzDecoder::new(input));
    let decoded = send(&mut plain, (len.saturating_mul(MAX_COMPRESSION), drift), request, sink);
    // The checksum is at the end of the gzip stream, so the rest must be read too.
    let checked =
        decoded.and_then(|decoded| Ok(io::copy(&mut plain, &mut io::sink()).map(|_| decoded)?));
    checked.map_err(|error| match error.io_error().map(io::Error::kind) {
        Some(io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData) => {
            damaged("its gzip stream is corrupt")
        }
        _ => error,
    })
}

/// A first pass that looks for labels under a slope. It stops after the header unless the file is scaled. Any fault is
/// left for the main pass to report.
fn drift_of_labels(input: &mut dyn Read, request: &Request) -> Option<f64> {
    let header = read_header(input).ok().filter(|header| header.scaling().is_some())?;
    let ([width, height, depth], frames) = header.size().ok()?;
    request.limits.check_image(width, height).ok()?;
    let skipped = header.first_voxel() - header.bytes.len() as u64;
    io::copy(&mut input.take(skipped), &mut io::sink()).ok()?;
    let count =
        [width, height, depth, frames].into_iter().map(u64::from).fold(1, u64::saturating_mul);
    header.drift_of_labels(input, count)
}

/// `input` has at most `len` bytes. With a `drift`, scaled values are rounded to whole numbers.
fn send(
    input: &mut dyn Read,
    (len, drift): (u64, Option<f64>),
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let (header, mut metadata) = (read_header(input)?, Metadata::default());
    let ([width, height, depth], frames) = header.size()?;
    request.limits.check_image(width, height)?;
    let (stored, scaling) = (header.layout()?, header.scaling());
    let mut layout = scaling
        .map_or(stored.clone(), |_| Layout::new(Sample::Float(64), Model::Labels, Alpha::None));
    layout.nodata = matches!(stored.sample, Sample::Float(_)).then(|| f64::NAN.into());
    if let Some(drift) = drift.filter(|&drift| drift > 0.05) {
        metadata.notice(format!(
            "its slope leaves its values up to {drift:.2} from whole numbers, which they were taken for; if they are no labels, save them as floats"
        ));
    }
    let frame = pick_frame(&mut layout, frames, request.view.band, &mut metadata)?;
    let slices = match request.depth {
        Depth::Flat => request.page_index(depth).map(|z| z..z + 1)?,
        _ => 0..*layout.depth.insert(depth),
    };
    if layout.depth == Some(1) {
        metadata.notice(format!("it is read as a volume one voxel thick, which is all surface and has no holes; {} reads it as an image", PAGE.to(1)));
    }
    let spacing = header.spacing([width, height, depth], &mut metadata);
    metadata.spacing =
        if layout.depth.is_some() { spacing } else { spacing.map(|own| own.of_page(slices.start)) };

    let (row_bytes, header_bytes) = (stored.row_bytes(width), header.bytes.len() as u64);
    let start_of = |z: u32| {
        let before = (frame * u64::from(depth) + u64::from(z)).saturating_mul(height.into());
        before.saturating_mul(row_bytes).saturating_add(header.first_voxel())
    };
    if start_of(depth) > len {
        return Err(Error::truncated());
    }
    io::copy(&mut input.take(start_of(slices.start) - header_bytes), &mut io::sink())?;
    request.limits.check(Limit::DecoderBytes, layout.row_bytes(width))?;
    let (mut row, mut scaled) = (zeroed(row_bytes)?, Vec::new());
    let pages = if layout.depth.is_some() { 1 } else { depth };
    sink.start(width, height, layout)?;
    for _ in 0..slices.len() as u64 * u64::from(height) {
        input.read_exact(&mut row)?;
        if let Some([slope, intercept]) = scaling {
            scaled.clear();
            scaled
                .extend((0..width as usize).map(|x| stored.number_at(&row, x) * slope + intercept));
            if drift.is_some() {
                scaled.iter_mut().for_each(|value| *value = value.round() + 0.0);
            }
        }
        sink.row(if scaling.is_some() { bytemuck::cast_slice(&scaled) } else { &row })?;
    }
    Ok(Decoded { metadata, can_stack: true, ..Decoded::upright(pages) })
}

/// Volumes that follow one another, as in time, are bands.
fn pick_frame(
    layout: &mut Layout,
    frames: u32,
    band: Option<Band>,
    metadata: &mut Metadata,
) -> Result<u64> {
    if frames > 1 && band.is_none() {
        let remedy =
            if layout.channels == 1 { format!("; pick one with {BAND}") } else { String::new() };
        metadata.notice(format!("only the first of its {frames} volumes was read{remedy}"));
    }
    if frames == 1 || layout.channels > 1 {
        return Ok(0);
    }
    *layout = layout.clone().widened(frames as usize);
    layout.held = layout.needed(band.or(Some(Band::Number(1))))?;
    Ok(layout.held.start as u64)
}

fn read_header(input: &mut dyn Read) -> Result<Header> {
    let mut start = [0; 4];
    input.read_exact(&mut start)?;
    let lengths = [(u32::from_le_bytes(start), false), (u32::from_be_bytes(start), true)];
    let version = |(len, big_endian)| {
        Some((VERSIONS.iter().position(|own| own.0 == len as usize)?, big_endian))
    };
    let Some((version, big_endian)) = lengths.into_iter().find_map(version) else {
        return Err(unknown(
            "this is a gzip file that holds no NIfTI volume, and must be unpacked",
        ));
    };
    let (len, at, signature) = VERSIONS[version];
    let mut bytes = start.to_vec();
    bytes.resize(len, 0);
    input.read_exact(&mut bytes[start.len()..])?;
    if !bytes[at..].starts_with(&signature[..4]) {
        let message = "this is a header whose voxels are in an .img file; save both as one .nii, as nibabel's save does";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(Header { bytes, version, big_endian })
}

impl Header {
    /// The sides, and the number of volumes.
    fn size(&self) -> Result<([u32; 3], u32)> {
        let [axes, sides @ ..] = self.get::<8>(DIM);
        let sides: [f64; 7] =
            std::array::from_fn(|i| if (i as f64) < axes { sides[i] } else { 1.0 });
        if !(1.0..=7.0).contains(&axes) || sides.iter().any(|&side| side < 1.0) {
            return Err(damaged("its dimensions are impossible"));
        }
        Ok(([0, 1, 2].map(|i| sides[i] as u32), sides[3..].iter().product::<f64>() as u32))
    }

    /// The offset of the first voxel. Some old writers leave it at 0, but four bytes always follow the header.
    fn first_voxel(&self) -> u64 {
        (self.get::<1>(VOX_OFFSET)[0] as u64).max(self.bytes.len() as u64 + 4)
    }

    pub(super) fn layout(&self) -> Result<Layout> {
        let [code] = self.get(DATATYPE);
        let Some(&(_, sample, channels)) = TYPES.iter().find(|own| f64::from(own.0) == code) else {
            let message = format!(
                "NIfTI's data type {code} is not read; save integers, floats of up to 64 bits, or RGB"
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        let layout = match channels {
            1 => Layout::new(sample, Model::Labels, Alpha::None),
            _ => Layout::with_channels(sample, channels),
        };
        Ok(Layout { big_endian: self.big_endian, ..layout })
    }

    /// The slope and the intercept, if they change the values. A slope of 0 or NaN says that there are none.
    pub(super) fn scaling(&self) -> Option<[f64; 2]> {
        let [slope, intercept] =
            self.get(SCALING).map(|number| if number.is_finite() { number } else { 0.0 });
        let is_gray = self.layout().is_ok_and(|layout| layout.channels == 1);
        Some([slope, intercept]).filter(|&both| is_gray && slope != 0.0 && both != [1.0, 0.0])
    }

    /// The spacing and the affine. The sform takes precedence over the qform, as in nibabel.
    fn spacing(&self, sides: [u32; 3], metadata: &mut Metadata) -> Option<Spacing> {
        let ([mirror, sizes @ ..], [axes]) = (self.lengths::<4>(PIXDIM), self.get(DIM));
        let sizes: [f64; 3] = std::array::from_fn(|i| {
            if (i as f64) < axes || sizes[i] > 0.0 { sizes[i].abs() } else { 1.0 }
        });
        let [qform_code, sform_code] = self.get(SPACES).map(|code| code as u8);
        let (numbers, signed) = (
            self.lengths::<12>(MATRIX),
            [sizes[0], sizes[1], if mirror < 0.0 { -sizes[2] } else { sizes[2] }],
        );
        let sform = std::array::from_fn(|row| numbers.as_chunks::<4>().0[row]);
        let qform = quaternion::to_affine(self.lengths(QUATERNION), signed);
        let [qform, sform] = [(qform, qform_code), (sform, sform_code)]
            .map(|form| Some(form).filter(|form| form.1 > 0));
        let frame = sform.or(qform);
        let Some(spacing) =
            Spacing::new(sizes).ok().or_else(|| Spacing::from_affine(frame?.0).ok())
        else {
            metadata.notice(format!(
                "its voxels have no size, so distances are in voxels; give one with {SPACING}"
            ));
            return None;
        };
        let code = self.get::<1>(UNITS)[0] as u8 & 7;
        let spacing = spacing.with_unit(
            UNIT_CODES.iter().find(|own| own.0 == code).map_or(Unit::Millimeter, |own| own.1),
        );
        let placed = frame.map(|(affine, space)| spacing.clone().in_frame(affine, space));
        if matches!(placed, Some(Err(_))) {
            metadata.notice("its affine is damaged, so where it lies is not known");
        }
        // Beside a qform, an sform may well stretch the scan to fit an atlas.
        if let (None, Some(Ok(own))) = (qform, sform.map(|form| Spacing::from_affine(form.0)))
            && own.sizes().iter().zip(spacing.sizes()).any(|(a, b)| (a / b - 1.0).abs() > 0.01)
        {
            let sides = Vec::from_iter(own.sizes().iter().map(|&size| (size as f32).to_string()));
            metadata.notice(format!(
                "its voxels are measured as {spacing}, which its header says, but its sform makes them {}; if that is right give {}",
                sides.join("×"),
                SPACING.to(sides.join(","))
            ));
        }
        let forms = frame.map_or(Forms::assumed(sizes, sides), |(affine, _)| Forms {
            qform: qform.unwrap_or((affine, 0)),
            sform: sform.unwrap_or((affine, 0)),
        });
        Some(match placed.transpose() {
            Ok(placed) => {
                let placed = placed.unwrap_or(spacing);
                placed.clone().with_forms(forms).unwrap_or(placed)
            }
            Err(_) => spacing,
        })
    }
}
