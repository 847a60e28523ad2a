//! The Netpbm formats P1 to P7: PBM, PGM and PPM in plain and raw form, and PAM. All stream.

use std::io::{BufRead, Read, Seek};

use super::decoder::{Decoded, Request};
use super::stream::{Input, remaining, seek_to};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::zeroed;
use crate::sample::{Alpha, Layout, Model, RowSink, Sample};

struct Header {
    /// The digit after the `P`.
    kind: u8,
    width: u32,
    height: u32,
    maxval: u32,
    layout: Layout,
}

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let mut text = Text { input, line_end: None };
    let starts = text.find_images()?;
    let pages = starts.len() as u32;
    seek_to(text.input, starts[request.page_index(pages)? as usize])?;
    let Header { kind, width, height, maxval, layout } = text.header()?;
    request.limits.check_image(width, height)?;
    let (row_bytes, is_wide) = (layout.row_bytes(width), maxval > 255);
    if kind >= 4 {
        text.end_header(row_bytes.saturating_mul(height.into()))?;
    }
    let mut row: Vec<u8> = zeroed(row_bytes)?;
    let is_checked = kind > 4 && maxval != 255 && maxval != 65535;
    sink.start(width, height, layout)?;
    for _ in 0..height {
        // A row that needs no check is passed on from the reader's own buffer, if it is all there.
        if kind >= 4
            && !is_checked
            && let Some(whole) = text.input.fill_buf()?.get(..row.len())
        {
            sink.row(whole)?;
            text.input.consume(row.len());
            continue;
        }
        match kind {
            1 => text.plain_bits(&mut row, width)?,
            2 | 3 => text.plain_samples(&mut row, maxval)?,
            _ => text.input.read_exact(&mut row)?,
        }
        if is_checked {
            let wide =
                || row.as_chunks::<2>().0.iter().map(|&bytes| u16::from_be_bytes(bytes)).max();
            let greatest = if is_wide { wide() } else { row.iter().copied().max().map(u16::from) };
            check_sample(greatest.unwrap_or(0).into(), maxval)?;
        }
        sink.row(&row)?;
    }
    Ok(Decoded::upright(pages))
}

fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::corrupt("PNM file", problem)
}

fn check_sample(sample: u32, maxval: u32) -> Result<()> {
    if sample <= maxval {
        Ok(())
    } else {
        Err(damaged(format!("the value {sample} is above the maxval {maxval}")))
    }
}

#[derive(PartialEq)]
enum Follows {
    Nothing,
    Image,
    Other,
}

/// The parts of a file that are text.
struct Text<'a, 'b> {
    input: &'a mut Input<'b>,
    /// Whether the header's last CR so far had an LF after it.
    line_end: Option<bool>,
}

impl Text<'_, '_> {
    /// Where each image starts. Raw ones may follow one another; what is not one ends the list.
    fn find_images(&mut self) -> Result<Vec<u64>> {
        let mut starts = vec![0];
        while let Ok(true) = self.skip_raw_image() {
            starts.push(self.input.stream_position()?);
        }
        Ok(starts)
    }

    /// Skips one raw image, and returns whether another image follows.
    fn skip_raw_image(&mut self) -> Result<bool> {
        let Header { kind: 4.., width, height, layout, .. } = self.header()? else {
            return Ok(false);
        };
        let raster_bytes = layout.row_bytes(width).saturating_mul(height.into());
        self.end_header(raster_bytes)?;
        let end = self.input.stream_position()? + raster_bytes;
        Ok(self.what_follows(end)? == Follows::Image)
    }

    /// Goes to `position` and past any blanks.
    fn what_follows(&mut self, position: u64) -> Result<Follows> {
        seek_to(self.input, position)?;
        while self.peek()?.is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.input.consume(1);
        }
        let (start, mut next) = (self.input.stream_position()?, Vec::new());
        self.input.take(3).read_to_end(&mut next)?;
        seek_to(self.input, start)?;
        Ok(match next[..] {
            [] => Follows::Nothing,
            [b'P', b'4'..=b'7', blank] if ends_token(blank) => Follows::Image,
            _ => Follows::Other,
        })
    }

    fn header(&mut self) -> Result<Header> {
        self.input.skip_until(b'P')?;
        let kind = self.byte()? - b'0';
        let mut tuple_type = String::new();
        let [width, height, channels, maxval] = match kind {
            1 | 4 => [self.number()?, self.number()?, 1, 1],
            2 | 5 => [self.number()?, self.number()?, 1, self.number()?],
            3 | 6 => [self.number()?, self.number()?, 3, self.number()?],
            _ => self.pam_fields(&mut tuple_type)?,
        };
        if !(1..=65535).contains(&maxval) {
            return Err(damaged(format!("the maxval is {maxval}, not 1 to 65535")));
        }
        let sample = Sample::Unsigned(if maxval > 255 { 16 } else { 8 });
        let layout = match (kind, channels, tuple_type.as_str()) {
            (1 | 4, ..) => Layout::new(Sample::Unsigned(1), Model::WhiteIsZero, Alpha::None),
            (_, 4, "CMYK") => Layout::new(sample, Model::Cmyk, Alpha::None),
            (_, 2 | 4, name) if !name.ends_with("_ALPHA") => {
                let is_gray = channels == 2 || matches!(name, "GRAYSCALE" | "BLACKANDWHITE");
                let model = if is_gray { Model::Gray } else { Model::Rgb };
                Layout::new(sample, model, Alpha::None).widened(channels as usize)
            }
            (_, 1..=4, _) => Layout::with_channels(sample, channels as usize),
            _ => {
                let message = format!(
                    "a PAM file of depth {channels} is not read; pick 1 to 4 channels with \
                     pamchannel"
                );
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        };
        let layout = Layout { big_endian: true, full_scale: maxval.into(), ..layout };
        Ok(Header { kind, width, height, maxval, layout })
    }

    fn pam_fields(&mut self, tuple_type: &mut String) -> Result<[u32; 4]> {
        const NAMES: [&str; 4] = ["WIDTH", "HEIGHT", "DEPTH", "MAXVAL"];
        let mut fields = [None; 4];
        loop {
            let word = self.word()?;
            match NAMES.iter().position(|&name| name == word) {
                Some(field) => fields[field] = Some(self.number()?),
                None if word == "TUPLTYPE" => {
                    *tuple_type = self.word()?;
                    self.skip_line()?;
                }
                None if word == "ENDHDR" => break,
                None => return Err(damaged(format!("{word:?} is not a PAM header field"))),
            }
        }
        match fields {
            [Some(width), Some(height), Some(depth), Some(maxval)] => {
                Ok([width, height, depth, maxval])
            }
            _ => Err(damaged("the header lacks WIDTH, HEIGHT, DEPTH or MAXVAL")),
        }
    }

    /// Takes the one blank between a raw file's header and its `raster_bytes` of pixels.
    fn end_header(&mut self, raster_bytes: u64) -> Result<()> {
        if self.peek()? == Some(b'#') {
            self.skip_line()?;
        }
        let blank = self.byte()?;
        let left = remaining(self.input)?;
        // Windows programs end the line with CR LF, but that LF may be a first pixel of 10. The
        // header's other lines tell which, or else where the pixels would end.
        if blank == b'\r' && left > raster_bytes && self.peek()? == Some(b'\n') {
            let start = self.input.stream_position()?;
            let mut ends_well =
                |at: u64| self.what_follows(at + raster_bytes).map(|f| f != Follows::Other);
            let fits_better = !ends_well(start)? && ends_well(start + 1)?;
            let is_line_end = self.line_end.unwrap_or(fits_better);
            seek_to(self.input, start + u64::from(is_line_end))?;
        }
        if left < raster_bytes { Err(Error::truncated()) } else { Ok(()) }
    }

    fn plain_bits(&mut self, row: &mut [u8], width: u32) -> Result<()> {
        row.fill(0);
        for x in 0..width as usize {
            self.skip_blanks()?;
            match self.byte()? {
                digit @ (b'0' | b'1') => row[x / 8] |= (digit - b'0') << (7 - x % 8),
                other => return Err(self.unexpected(other, "0 or 1")),
            }
        }
        Ok(())
    }

    fn plain_samples(&mut self, row: &mut [u8], maxval: u32) -> Result<()> {
        let size = if maxval > 255 { 2 } else { 1 };
        for stored in row.chunks_exact_mut(size) {
            let sample = self.number()?;
            check_sample(sample, maxval)?;
            stored.copy_from_slice(&sample.to_be_bytes()[4 - size..]);
        }
        Ok(())
    }

    fn number(&mut self) -> Result<u32> {
        self.skip_blanks()?;
        let mut value: u32 = 0;
        loop {
            let byte = self.byte()?;
            if !byte.is_ascii_digit() {
                return Err(self.unexpected(byte, "a digit"));
            }
            let next =
                value.checked_mul(10).and_then(|tens| tens.checked_add((byte - b'0').into()));
            value = next.ok_or_else(|| damaged("a number is above 4294967295"))?;
            if self.peek()?.is_none_or(ends_token) {
                return Ok(value);
            }
        }
    }

    /// The next token, or the first 32 bytes of it.
    fn word(&mut self) -> Result<String> {
        self.skip_blanks()?;
        let mut word = String::new();
        while word.len() < 32 && !self.peek()?.is_some_and(ends_token) {
            word.push(self.byte()?.into());
        }
        Ok(word)
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            match self.peek()? {
                Some(b'#') => self.skip_line()?,
                Some(b'\r') => {
                    self.input.consume(1);
                    self.line_end = Some(self.peek()? == Some(b'\n'));
                }
                Some(byte) if ends_token(byte) => self.input.consume(1),
                _ => return Ok(()),
            }
        }
    }

    /// Skips to the end of the line, without consuming the line break.
    fn skip_line(&mut self) -> Result<()> {
        while !matches!(self.peek()?, None | Some(b'\n' | b'\r')) {
            self.input.consume(1);
        }
        Ok(())
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.input.fill_buf()?.first().copied())
    }

    fn byte(&mut self) -> Result<u8> {
        let byte = self.peek()?.ok_or_else(Error::truncated)?;
        self.input.consume(1);
        Ok(byte)
    }

    fn unexpected(&mut self, byte: u8, expected: &str) -> Error {
        match self.input.stream_position() {
            Ok(position) => {
                damaged(format!("byte {position} is '{}', not {expected}", byte.escape_ascii()))
            }
            Err(error) => error.into(),
        }
    }
}

fn ends_token(byte: u8) -> bool {
    matches!(byte, b'\t'..=b'\r' | b' ' | b'#')
}
