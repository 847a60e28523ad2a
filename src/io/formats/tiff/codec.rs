//! The compressions.

use super::directory::Tags;
use super::faults::{BY_TIFFFILE, RECOMPRESS, unsupported};
use super::fax::Fax;
use super::tags::{COMPRESSION, JPEG_TABLES, LERC_PARAMETERS, T4_OPTIONS};
use crate::error::Result;

pub(super) enum Codec {
    Raw,
    PackBits,
    Lzw,
    Deflate,
    Fax(Fax),
    /// With the tables that all chunks share.
    Jpeg(Vec<u8>),
    Lzma,
    Zstandard,
    /// With the number of the compression that is laid over it.
    Lerc(u64),
}

impl Codec {
    pub(super) fn read(tags: &mut Tags<'_, '_, '_>) -> Result<Self> {
        let refuse = |name: &str, advice| Err(unsupported(&format!("{name} compression"), advice));
        Ok(match tags.get(COMPRESSION, 1)? {
            1 => Self::Raw,
            2 => Self::Fax(Fax::ModifiedHuffman),
            3 => Self::Fax(Fax::Group3 { is_mixed: tags.get(T4_OPTIONS, 0)? & 1 == 1 }),
            4 => Self::Fax(Fax::Group4),
            5 => Self::Lzw,
            7 => Self::Jpeg(tags.bytes(JPEG_TABLES)?),
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            34887 => Self::Lerc(tags.list(LERC_PARAMETERS, 2)?.get(1).copied().unwrap_or(0)),
            34925 => Self::Lzma,
            34926 | 50000 => Self::Zstandard,
            6 => return refuse("old-style JPEG", RECOMPRESS),
            50001 => return refuse("WebP", RECOMPRESS),
            33003 | 33005 | 34712 => return refuse("JPEG 2000", BY_TIFFFILE),
            50002 | 52546 => return refuse("JPEG XL", BY_TIFFFILE),
            other => return refuse(&format!("type {other}"), BY_TIFFFILE),
        })
    }
}
