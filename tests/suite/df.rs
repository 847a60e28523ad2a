//! DF-expressions.

use proptest::prelude::*;
use quadmask::*;

use crate::oracle::{Pixels, images, seeded};

#[test]
fn the_notes_example_is_read_and_printed() {
    let text = "G WG WWBB G WG WBBB WB G BBG BBBW W";
    let tree = Quadtree::from_df_expression(text).unwrap();
    let rows = [
        "........", "........", "....####", "....####", "...#####", "..######", "..####..",
        "..###...",
    ];
    assert_eq!(
        Pixels::of(&tree),
        Pixels::from_fn(8, 8, |x, y| rows[y as usize].as_bytes()[x as usize] == b'#')
    );
    assert_eq!(tree.to_df_expression(), text.replace(' ', ""));
}

#[test]
fn typed_text_is_forgiven_its_form() {
    let expected = Quadtree::from_df_expression("GWGBWWBWB").unwrap();
    for text in ["gwgbwwbwb", "\u{feff}G W\r\nG\tbwwb\u{a0}W B\n", "G GWWWW GBWWB W GBBBB"] {
        assert_eq!(Quadtree::from_df_expression(text).unwrap(), expected);
    }
}

#[test]
fn faults_are_located() {
    let deep = "G".repeat(1_000_000);
    let cases = [
        ("", 1, 1),
        ("GBW\n", 1, 4),
        ("\u{feff}GBX", 1, 3),
        ("GB\r\nWé", 2, 2),
        ("GB\rWWB W", 2, 5),
        (&deep, 1, 32),
    ];
    for (text, line, column) in cases {
        let kind = Quadtree::from_df_expression(text).unwrap_err().kind();
        assert!(
            matches!(kind, ErrorKind::Syntax { line: l, column: c, .. } if (l, c) == (line, column)),
            "{kind:?}"
        );
    }
    let sized = |text| Quadtree::from_df_expression_sized(2, 1, text).unwrap_err().to_string();
    assert!(sized("GBWBW").contains("column 4: the BLACK block"));
    assert!(sized("GGBWWWWWW").contains("column 2: too deep"));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn printing_then_parsing_gives_the_tree(pixels in images(40)) {
        let tree = pixels.tree();
        prop_assert_eq!(
            Quadtree::from_df_expression_sized(
                pixels.width,
                pixels.height,
                &tree.to_df_expression()
            )?,
            tree
        );
    }

    #[test]
    fn altered_text_is_an_error_or_a_canonical_tree(
        pixels in images(12),
        at: prop::sample::Index,
        new in "[GBWgé ]{0,5}",
    ) {
        let mut text = pixels.tree().to_df_expression();
        let at = at.index(text.len());
        text.replace_range(at..=at, &new);
        for result in [
            Quadtree::from_df_expression(&text),
            Quadtree::from_df_expression_sized(pixels.width, pixels.height, &text),
        ] {
            match result {
                Ok(tree) => prop_assert_eq!(Pixels::of(&tree).tree(), tree),
                Err(error) => {
                    prop_assert!(matches!(error.kind(), ErrorKind::Syntax { .. }), "{}", error)
                }
            }
        }
    }
}
