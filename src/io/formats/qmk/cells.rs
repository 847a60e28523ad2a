//! The section that holds a tree of values as its cells: three lists, each under Deflate.

use super::lists::{List, pack};
use crate::error::Result;
use crate::limits::Limits;
use crate::tree::preorder::not_canonical;
use crate::valued::{Cell, Cube, Draft, Part, Place, Store, TOP, ValueTree, Word, bits};

/// The kinds of node. Any other kind, from 2 up, is a cell with that many layers.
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

/// The bytes needed to store one of `count` numbers.
fn number_bytes(count: u32) -> usize {
    (count.saturating_sub(1) | 1).ilog2() as usize / 8 + 1
}

pub(super) fn write<const D: usize>(tree: &ValueTree<u32, D>, numbers: u32) -> Result<Vec<u8>> {
    let mut lists = Lists::default();
    lists.add(&tree.store, TOP, tree.store.top(), number_bytes(numbers));
    pack(&[lists.kinds, lists.numbers, lists.words])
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
    section: &[u8],
    size: [u32; D],
    numbers: u32,
    limits: Limits,
) -> Result<ValueTree<u32, D>> {
    let lists =
        List::all(section).map(|[kinds, numbers, words]| Lists { kinds, numbers, words })?;
    let (mut reader, mut draft) = (Reader { lists, numbers }, Draft::new(size, limits)?);
    let top = draft.top();
    let top = reader.part(&mut draft, top)?;
    let Lists { kinds, numbers, words } = reader.lists;
    [kinds, numbers, words].into_iter().try_for_each(List::finish).map(|()| draft.finish(top))
}

struct Reader<'a> {
    lists: Lists<List<'a>>,
    /// The count of the legend's numbers.
    numbers: u32,
}

impl Reader<'_> {
    fn part<const D: usize>(
        &mut self,
        draft: &mut Draft<u32, D>,
        cube: Cube<D>,
    ) -> Result<Part<u32>> {
        let [kind] = self.lists.kinds.next()?;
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
                    let word = u64::from_le_bytes(self.lists.words.next()?) & rest;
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
            1 => u8::from_le_bytes(list.next()?).into(),
            2 => u16::from_le_bytes(list.next()?).into(),
            3 => list.next().map(|[a, b, c]| u32::from_le_bytes([a, b, c, 0]))?,
            _ => u32::from_le_bytes(list.next()?),
        };
        if number < self.numbers { Ok(number) } else { Err(not_canonical("a leaf has no value")) }
    }
}
