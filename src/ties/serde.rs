//! Each type is written as plain data, and read back through the calls that check it.

use std::io::Cursor;

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

use crate::code::Code;
use crate::error::{Error, Result};
use crate::geometry::{Block, Georeference, Quadrant, Rect};
use crate::io::formats::qmk::{self, ground};
use crate::io::{Format, Options, Storable};
use crate::tree::Quadtree;
use crate::valued::{Bounds, ValueTree};

macro_rules! through {
    ($(#[$doc:meta])* [$($generics:tt)*] $type:ty, $plain:ty, $to:expr, $from:expr) => {
        $(#[$doc])*
        impl<$($generics)*> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                let to: fn(&Self) -> Result<$plain> = $to;
                to(self).map_err(S::Error::custom)?.serialize(serializer)
            }
        }

        impl<'de, $($generics)*> Deserialize<'de> for $type {
            fn deserialize<S: Deserializer<'de>>(deserializer: S) -> std::result::Result<Self, S::Error> {
                let from: fn($plain) -> Result<Self> = $from;
                from(<$plain>::deserialize(deserializer)?).map_err(S::Error::custom)
            }
        }
    };
}

#[derive(Serialize, Deserialize)]
struct PlainRect {
    x: u32,
    y: u32,
    width: u32,
    height: u32,
}

#[derive(Serialize, Deserialize)]
struct PlainBlock {
    x: u32,
    y: u32,
    level: u8,
}

#[derive(Serialize, Deserialize)]
struct PlainBounds {
    start: Vec<u32>,
    size: Vec<u32>,
}

fn saved(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<ByteBuf> {
    let mut bytes = Vec::new();
    write(&mut bytes).map(|()| bytes.into())
}

/// Accepts only the bytes of a saved tree, so that deserializing never reaches an image decoder.
fn only_saved(bytes: ByteBuf) -> Result<Cursor<ByteBuf>> {
    match qmk::starts(&bytes) {
        true => Ok(Cursor::new(bytes)),
        false => Err(Error::corrupt("saved tree", "it lacks the signature")),
    }
}

through!(
    /// Serializes as the bytes of a saved tree. Deserializing checks the bytes just as reading a file does.
    ///
    /// ```
    /// let tree = quadmask::Quadtree::from_fn(9, 9, |x, y| x > y)?;
    /// let text = serde_json::to_string(&(&tree, tree.bounding_box()))?;
    /// assert!(text.ends_with(r#"{"x":1,"y":0,"width":8,"height":8}]"#));
    /// let (copy, _): (quadmask::Quadtree, quadmask::Rect) = serde_json::from_str(&text)?;
    /// assert_eq!(copy, tree);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    [] Quadtree, ByteBuf,
    |tree| saved(|out| tree.to_writer(out, Format::Qmk, &Options::new())),
    |bytes| Quadtree::from_reader(only_saved(bytes)?, &Options::new())
);
through!(
    /// Serializes as the bytes of a saved tree.
    [T: Storable, const D: usize] ValueTree<T, D>, ByteBuf,
    |tree| saved(|out| tree.to_writer(out, Format::Qmk, &Options::new())),
    |bytes| ValueTree::from_reader(only_saved(bytes)?, &Options::new())
);
through!(
    /// Serializes as the bytes of a saved tree's `GEOR` section.
    [] Georeference, ByteBuf, |place| Ok(ground::write(place).into()), |bytes| ground::read(&bytes)
);
through!(
    [] Rect, PlainRect,
    |rect| Ok(PlainRect { x: rect.x(), y: rect.y(), width: rect.width(), height: rect.height() }),
    |PlainRect { x, y, width, height }| {
        let fits = x.checked_add(width).and(y.checked_add(height));
        fits.map(|_| Rect::new(x, y, width, height)).ok_or_else(too_far)
    }
);
through!(
    [] Block, PlainBlock,
    |block| Ok(PlainBlock { x: block.x(), y: block.y(), level: block.level() }),
    |PlainBlock { x, y, level }| Block::new(x, y, level)
);
through!(
    [const D: usize] Bounds<D>, PlainBounds,
    |bounds| Ok(PlainBounds { start: bounds.start().into(), size: bounds.size().into() }),
    |PlainBounds { start, size }| {
        let (Ok(start), Ok(size)) = (start.try_into(), size.try_into()) else {
            return Err(Error::argument(format!("the box has other dimensions; give {D} numbers for each")));
        };
        Some(Bounds::new(start, size)).filter(|bounds| bounds.size() == size).ok_or_else(too_far)
    }
);
through!(
    /// Serializes as the code's quadrants, from the root down.
    [] Code, Vec<Quadrant>,
    |code| Ok(code.digits().collect()),
    |digits| digits.into_iter().try_fold(Code::ROOT, Code::son).ok_or_else(|| Error::argument("the code is too long; give at most 31 quadrants"))
);

fn too_far() -> Error {
    Error::argument("the box ends past 2^32; give a smaller one")
}
