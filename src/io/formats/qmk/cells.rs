//! The section that holds a tree of values as its cells: three lists, each under Deflate.

use std::io::{self, BufRead, BufReader, Read, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;

use super::sections::{impossible, take};
use crate::error::Result;
use crate::limits::Limits;
use crate::threads;
use crate::tree::preorder::not_canonical;
use crate::valued::{Cell, Cube, Draft, Part, Place, Store, TOP, ValueTree, Word, bits};

/// What a node is. The other kinds, from 2 up, are cells of so many layers.
const BRANCH: u8 = 0;
const LEAF: u8 = 1;
const PIXELS: u8 = 255;
/// With more layers than this, a cell's pixels pack smaller than its words.
const MOST_LAYERS: usize = 5;

/// The kind of each node, the numbers of their values, and the words of the layers.
#[derive(Default)]
struct Lists<T> {
    kinds: T,
    numbers: T,
    words: T,
}

/// The bytes in a number, if there are `count`.
fn number_bytes(count: u32) -> usize {
    (count.saturating_sub(1) | 1).ilog2() as usize / 8 + 1
}

pub(super) fn write<const D: usize>(tree: &ValueTree<u32, D>, numbers: u32) -> Result<Vec<u8>> {
    let mut lists = Lists::default();
    lists.add(&tree.store, TOP, tree.store.top(), number_bytes(numbers));
    let packed = threads::map(&[lists.words, lists.numbers, lists.kinds], |list| {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(list).and_then(|()| encoder.finish())
    });
    let mut section = Vec::new();
    for list in packed.into_iter().rev() {
        let list = list?;
        section.extend((list.len() as u64).to_le_bytes().into_iter().chain(list));
    }
    Ok(section)
}

impl Lists<Vec<u8>> {
    fn add<const D: usize>(
        &mut self,
        store: &Store<u32, D>,
        place: Place,
        cube: Cube<D>,
        number_bytes: usize,
    ) {
        if let Part::Branch(first) = store.part(place) {
            self.kinds.push(BRANCH);
            let sons = (0..1 << D).filter(|&son| store.part(first + son) != Part::Padding);
            return sons.for_each(|son| {
                self.add(store, first + son, cube.son(son as usize), number_bytes)
            });
        }
        let mut add_number =
            |number: u32| self.numbers.extend(&number.to_le_bytes()[..number_bytes]);
        match store.cell_at(place) {
            Cell::Even(number) => {
                self.kinds.push(LEAF);
                add_number(number);
            }
            Cell::Layers(numbers, words) if words.len() <= MOST_LAYERS => {
                self.kinds.push(words.len() as u8);
                numbers.iter().copied().for_each(add_number);
                // The last layer is what the others leave.
                words[..words.len() - 1]
                    .iter()
                    .for_each(|word| self.words.extend(word.to_le_bytes()));
            }
            cell => {
                self.kinds.push(PIXELS);
                bits(Word::of_cube(cube, store.size()))
                    .for_each(|bit| add_number(cell.value_at(bit)));
            }
        }
    }
}

pub(super) fn read<const D: usize>(
    mut section: &[u8],
    size: [u32; D],
    numbers: u32,
    limits: Limits,
) -> Result<ValueTree<u32, D>> {
    let mut list = || -> Result<List<'_>> {
        let len = u64::from_le_bytes(take(&mut section)?).try_into().unwrap_or(usize::MAX);
        let packed = section.split_off(..len).ok_or_else(impossible)?;
        Ok(BufReader::with_capacity(1 << 16, DeflateDecoder::new(packed)))
    };
    let lists = Lists { kinds: list()?, numbers: list()?, words: list()? };
    let (mut reader, mut draft) = (Reader { lists, numbers }, Draft::new(size, limits)?);
    let top = draft.top();
    let top = reader.part(&mut draft, top)?;
    let Lists { kinds, numbers, words } = reader.lists;
    let is_spent = |mut list: List<'_>| list.fill_buf().is_ok_and(<[u8]>::is_empty);
    match section.is_empty() && [kinds, numbers, words].into_iter().all(is_spent) {
        true => Ok(draft.finish(top)),
        false => Err(not_canonical("data follows the last node")),
    }
}

type List<'a> = BufReader<DeflateDecoder<&'a [u8]>>;

struct Reader<'a> {
    lists: Lists<List<'a>>,
    /// How many there are.
    numbers: u32,
}

impl Reader<'_> {
    fn part<const D: usize>(
        &mut self,
        draft: &mut Draft<u32, D>,
        cube: Cube<D>,
    ) -> Result<Part<u32>> {
        let [kind] = next(&mut self.lists.kinds)?;
        let part = match (kind, cube.is_cell()) {
            (LEAF, _) => return self.number().map(Part::Leaf),
            (BRANCH, false) => draft.split(cube, |draft, _, son| self.part(draft, son))?,
            (PIXELS, true) => {
                let (mut pixels, inside) = ([0; 64], Word::of_cube(cube, draft.size()));
                for bit in bits(inside) {
                    pixels[bit] = self.number()?;
                }
                draft.cut(&pixels, inside)?
            }
            (2.., true) if usize::from(kind) <= MOST_LAYERS => draft.cell(cube, |paint| {
                let mut rest = Word::<D>::ALL;
                for _ in 1..kind {
                    let word = u64::from_le_bytes(next(&mut self.lists.words)?) & rest;
                    paint.add(self.number()?, word);
                    rest ^= word;
                }
                self.number().map(|number| paint.add(number, rest))
            })?,
            _ => return Err(not_canonical("a node is of no kind that its level has")),
        };
        if part.value().is_some() { Err(not_canonical("brothers share a value")) } else { Ok(part) }
    }

    #[inline]
    fn number(&mut self) -> Result<u32> {
        let list = &mut self.lists.numbers;
        let number = match number_bytes(self.numbers) {
            1 => u8::from_le_bytes(next(list)?).into(),
            2 => u16::from_le_bytes(next(list)?).into(),
            3 => next(list).map(|[a, b, c]| u32::from_le_bytes([a, b, c, 0]))?,
            _ => u32::from_le_bytes(next(list)?),
        };
        if number < self.numbers { Ok(number) } else { Err(not_canonical("a leaf has no value")) }
    }
}

#[inline]
fn next<const N: usize>(list: &mut List<'_>) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    list.read_exact(&mut bytes).map(|()| bytes).map_err(|_: io::Error| impossible())
}
