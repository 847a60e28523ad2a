//! Locational codes: the papers' worked examples, and all three methods against coordinates.

use proptest::prelude::*;
use quadmask::code::{AbsoluteCode, Axis, Code, Spelling};
use quadmask::*;

use crate::oracle::{first_pixel_beyond, images, points, seeded};

fn code(text: &str) -> Code {
    text.parse().unwrap()
}

fn list(codes: impl IntoIterator<Item = Code>) -> String {
    codes.into_iter().map(|code| code.to_string()).collect::<Vec<_>>().join(" ")
}

fn set(codes: impl IntoIterator<Item = Code>) -> String {
    list(std::collections::BTreeSet::from_iter(codes))
}

#[test]
fn the_notes_examples_hold() {
    assert_eq!(code("213").neighbor(Side::East), Some(code("302")));
    assert_eq!(code("31").spell(Spelling::Fixed(3)).unwrap(), "310,2");
}

#[test]
fn chang_and_chens_worked_examples_hold() {
    // The block; inner along x, y and the diagonal; outer along x and y; outer diagonal; larger;
    // one size smaller along the sides; one size smaller at the corners.
    let examples = [
        [
            "30",
            "31 32 33",
            "21 12",
            "23 13 03",
            "0 1 2",
            "122 123 211 213 310 312 320 321",
            "033 132 231 330",
        ],
        [
            "120",
            "121 122 123",
            "031 102",
            "033 103 013",
            "0 01 03 10",
            "0311 0313 1022 1023 1210 1212 1220 1221",
            "0133 0331 1032 1230",
        ],
        ["022", "023 020 021", "200", "201", "2 20", "0202 0203 0230 0232 2000 2001", "0212 2010"],
        ["323", "322 321 320", "332", "330", "33", "3212 3213 3221 3223 3320 3322", "3203 3302"],
        ["222", "223 220 221", "", "", "", "2202 2203 2230 2232", "2212"],
    ];
    for example in examples {
        let block = code(example[0]);
        let found = [
            block.to_string(),
            list(
                [Axis::X, Axis::Y, Axis::Diagonal]
                    .into_iter()
                    .filter_map(|axis| block.inner_neighbor(axis)),
            ),
            list([Axis::X, Axis::Y].into_iter().filter_map(|axis| block.outer_neighbor(axis))),
            list(block.outer_diagonal_neighbors()),
            set(Direction::ALL.into_iter().flat_map(|direction| block.larger_neighbors(direction))),
            set(Side::ALL.into_iter().flat_map(|side| block.smaller_neighbors(side, 1))),
            set(Quadrant::ALL.into_iter().flat_map(|corner| block.smaller_neighbors(corner, 1))),
        ];
        assert_eq!(found, example);
    }
}

#[test]
fn absolute_codes_number_the_pixels_as_figure_3_does() {
    let figure = [
        [0, 16, 4, 20, 1, 17, 5, 21],
        [32, 48, 36, 52, 33, 49, 37, 53],
        [8, 24, 12, 28, 9, 25, 13, 29],
        [40, 56, 44, 60, 41, 57, 45, 61],
        [2, 18, 6, 22, 3, 19, 7, 23],
        [34, 50, 38, 54, 35, 51, 39, 55],
        [10, 26, 14, 30, 11, 27, 15, 31],
        [42, 58, 46, 62, 43, 59, 47, 63],
    ];
    for (x, y) in points(Rect::new(0, 0, 8, 8)) {
        let code = Code::from_block(Block::new(x, y, 0).unwrap(), 3).unwrap();
        assert_eq!(AbsoluteCode::from(code).value(), figure[y as usize][x as usize]);
    }
}

#[test]
fn algorithms_1_and_2_give_table_1() {
    let block = AbsoluteCode::new(6, 2).unwrap();
    assert_eq!(block.to_string(), "(6, 1, 2)");
    let equal = Direction::ALL.map(|direction| block.neighbor(direction).unwrap().to_string());
    assert_eq!(
        equal,
        [
            "(12, 3, 2)",
            "(9, 2, 2)",
            "(3, 0, 2)",
            "(11, 2, 2)",
            "(14, 3, 2)",
            "(10, 2, 2)",
            "(2, 0, 2)",
            "(8, 2, 2)"
        ]
    );
    // The paper prints 1 for every middle figure here, but a first-level block's q is its c.
    let larger = Direction::ALL.map(|direction| {
        block.larger_neighbors(direction).map(|code| code.to_string()).collect::<String>()
    });
    assert_eq!(
        larger,
        ["(0, 0, 1)", "(1, 1, 1)", "(3, 3, 1)", "(3, 3, 1)", "", "", "", "(0, 0, 1)"]
    );
}

/// A block and the depth of its square, often at the square's border or middle.
fn blocks() -> impl Strategy<Value = (Block, u8)> {
    let coordinate =
        || prop_oneof![any::<u32>(), Just(0), Just(u32::MAX), Just(1 << 31), Just(u32::MAX >> 1)];
    (prop_oneof![0..=31u8, Just(31)], prop_oneof![any::<u8>(), Just(0)], coordinate(), coordinate())
        .prop_map(|(depth, level, x, y)| {
            let [x, y] = [x, y].map(|at| (u64::from(at) >> (32 - depth)) as u32);
            (Block::containing(x, y, level % (depth + 1)).unwrap(), depth)
        })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_method_agrees_with_coordinates((block, depth) in blocks(), extra in 0..4u8) {
        let code = Code::from_block(block, depth)?;
        let absolute = AbsoluteCode::from(code);
        prop_assert_eq!((code.to_block(depth)?, Code::from(absolute)), (block, code));
        for direction in Direction::ALL {
            let (x, y) = first_pixel_beyond(block, direction);
            let holder = |x: i64, y: i64, level| {
                Code::from_block(
                    Block::containing(x.try_into().ok()?, y.try_into().ok()?, level).ok()?,
                    depth,
                )
                .ok()
            };
            prop_assert_eq!(code.neighbor(direction), holder(x, y, block.level()));
            prop_assert_eq!(
                absolute.neighbor(direction).map(Code::from),
                holder(x, y, block.level())
            );

            let apart = |&level: &u8| {
                holder(x, y, level) != holder(block.x().into(), block.y().into(), level)
            };
            let larger: Vec<Code> = (block.level() + 1..=depth)
                .filter(apart)
                .filter_map(|level| holder(x, y, level))
                .collect();
            prop_assert_eq!(&code.larger_neighbors(direction).collect::<Vec<_>>(), &larger);
            prop_assert_eq!(
                &absolute.larger_neighbors(direction).map(Code::from).collect::<Vec<_>>(),
                &larger
            );

            if let Some(level) = block.level().checked_sub(extra) {
                let (dx, dy) = direction.offset();
                let along = |i: i64| {
                    holder(
                        x + (i << level) * i64::from(dx == 0),
                        y + (i << level) * i64::from(dy == 0),
                        level,
                    )
                };
                let mut smaller: Vec<Code> = (0..1 << extra).filter_map(along).collect();
                smaller.dedup();
                prop_assert_eq!(
                    code.smaller_neighbors(direction, extra).collect::<Vec<_>>(),
                    smaller
                );
            }
        }
        prop_assert_eq!(code.smaller_neighbors(Side::East, 32).count(), 0);
    }

    #[test]
    fn every_spelling_reads_back((block, depth) in blocks()) {
        let code = Code::from_block(block, depth)?;
        for spelling in
            [Spelling::Plain, Spelling::Fixed(depth), Spelling::Sentinel, Spelling::DontCare(depth)]
        {
            prop_assert_eq!(
                format!("\u{feff} {}\r\n", code.spell(spelling)?).parse::<Code>()?,
                code
            );
        }
    }

    #[test]
    fn codes_relate_as_their_strings_do(a in "[0-3]{0,4}", b in "[0-3]{0,4}") {
        prop_assert_eq!(code(&a).cmp(&code(&b)), a.cmp(&b));
        prop_assert_eq!(code(&a).is_ancestor_of(code(&b)), a != b && b.starts_with(&a));
        prop_assert_eq!(code(&a).son(Quadrant::SouthWest), Some(code(&format!("{a}2"))));
        prop_assert_eq!(code(&a).father(), a.len().checked_sub(1).map(|len| code(&a[..len])));
    }

    #[test]
    fn any_text_is_a_code_or_a_syntax_error(
        text in "[0-4, é\n]{0,8}|[0-3]{28,40}(,[0-9]{0,4})?|.{0,9}",
    ) {
        match text.parse::<Code>() {
            Ok(found) => prop_assert_eq!(code(&found.to_string()), found),
            Err(error) => {
                prop_assert!(matches!(error.kind(), ErrorKind::Syntax { .. }), "{}", error)
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn leaves_come_in_morton_or_hilbert_order(pixels in images(40)) {
        let tree = pixels.tree();
        prop_assert!(tree.nodes().map(Node::code).is_sorted());
        prop_assert!(tree.nodes().all(|node| tree.node_at_code(node.code()) == Some(node)));

        let mut by_index: Vec<Leaf<'_>> = tree.leaves().collect();
        by_index.sort_by_key(|leaf| leaf.code().hilbert_index() << (2 * leaf.level()));
        prop_assert!(tree.hilbert_leaves().eq(by_index));
    }
}

#[test]
fn the_hilbert_curve_steps_from_side_to_side() {
    let tree = Quadtree::from_fn(32, 32, |x, y| (x + y) % 2 == 0).unwrap();
    let path: Vec<Block> = tree.hilbert_leaves().map(|leaf| leaf.block()).collect();
    assert_eq!((path.len(), path[0].x(), path[1023].x(), path[1023].y()), (1024, 0, 31, 0));
    assert!(
        path.windows(2)
            .all(|pair| pair[0].x().abs_diff(pair[1].x()) + pair[0].y().abs_diff(pair[1].y()) == 1)
    );
}

#[test]
fn faults_in_a_code_are_located() {
    for (text, column) in
        [("125", 3), ("1 42", 4), ("312,2", 5), ("31, 3", 5), (&"1".repeat(32), 32)]
    {
        let message = text.parse::<Code>().unwrap_err().to_string();
        assert!(message.starts_with(&format!("line 1, column {column}:")), "{message}");
    }
    assert!(code("123").to_block(2).is_err() && code("1").spell(Spelling::Fixed(32)).is_err());
    assert!(AbsoluteCode::new(16, 2).is_err() && AbsoluteCode::new(0, 32).is_err());
}
