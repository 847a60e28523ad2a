//! JPEG, decoded whole, and what its markers say before any memory is taken.

use std::io::{self, BufRead, Read};

use crate::error::{Error, ErrorKind, Result};

#[cfg(feature = "jpeg")]
pub(in crate::io) fn decode(
    input: &mut super::stream::Input<'_>,
    request: &super::decoder::Request,
    sink: &mut dyn crate::sample::RowSink,
) -> Result<super::decoder::Decoded> {
    use image::ImageDecoder;
    request.page_index(1)?;
    // The decoder copies the file into memory.
    let file_bytes = super::stream::remaining(input)?;
    request.limits.check(crate::error::Limit::DecoderBytes, file_bytes)?;
    let frame = Frame::read(input)?;
    io::Seek::rewind(input)?;
    let codec = super::whole::Codec("JPEG", request.limits);
    frame.check_coding(
        "convert it with Python's imagecodecs: `imwrite('out.png', imread('in.jpg'))`",
    )?;
    let mut decoder = codec.open(image::codecs::jpeg::JpegDecoder::new(input))?;
    if !frame.fits_in(file_bytes) {
        return Err(Error::corrupt("JPEG", "it has too little data for its size"));
    }
    let exif = decoder.exif_metadata().map_err(|error| codec.failure(error))?;
    let mut image = codec.read(decoder)?;
    image.layout.is_lossy = true;
    image.send(sink)?;
    Ok(super::decoder::Decoded::upright(1).with_exif(exif.as_deref()))
}

/// The frame header of a JPEG stream.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "tiff"), allow(dead_code))]
pub(super) struct Frame {
    /// The low bits of its marker, which name the coding.
    coding: u8,
    bits: u8,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) channels: usize,
}

impl Frame {
    /// Reads up to the end-of-image marker. The decoder would fill the rest of a cut stream with
    /// gray, so a stream with no such marker is an error here.
    pub(super) fn read(stream: &mut impl BufRead) -> Result<Self> {
        let mut frame = None;
        loop {
            stream.skip_until(0xff)?;
            let mut marker = [0xff];
            while marker == [0xff] {
                stream.read_exact(&mut marker)?;
            }
            match marker[0] {
                0xd9 => return frame.ok_or_else(|| Error::corrupt("JPEG", "it has no image")),
                // A stuffed zero, or a marker with no segment.
                0x00 | 0x01 | 0xd0..=0xd8 => continue,
                _ => {}
            }
            let mut length = [0; 2];
            stream.read_exact(&mut length)?;
            let mut segment = stream.take(u16::from_be_bytes(length).saturating_sub(2).into());
            if matches!(marker[0], 0xc0..=0xcf) && !matches!(marker[0], 0xc4 | 0xc8 | 0xcc) {
                let mut fields = [0; 6];
                segment.read_exact(&mut fields)?;
                let [height, width] =
                    [1, 3].map(|i| u16::from_be_bytes([fields[i], fields[i + 1]]).into());
                let (coding, bits, channels) = (marker[0] & 15, fields[0], fields[5].into());
                frame.get_or_insert(Self { coding, bits, width, height, channels });
            }
            io::copy(&mut segment, &mut io::sink())?;
        }
    }

    /// Refuses the valid codings that the decoder would call damaged.
    pub(super) fn check_coding(&self, advice: &str) -> Result<()> {
        let coding = match (self.coding, self.bits, self.channels) {
            (8.., ..) => "arithmetic-coded",
            (3.., ..) => "lossless or hierarchical",
            (_, 12, _) => "12-bit",
            (.., 2) => "two-channel",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Unsupported, format!("{coding} JPEG is not read; {advice}")))
    }

    /// Whether a stream of this length can hold the frame. Each 8×8 block takes at least a bit.
    pub(super) fn fits_in(&self, bytes: u64) -> bool {
        u64::from(self.width / 8) * u64::from(self.height / 8) <= 8 * bytes
    }
}
