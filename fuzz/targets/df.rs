//! A DF-expression gives an error, or a tree that its own expression gives again.

#![no_main]

use quadmask::Quadtree;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let trees =
        [Quadtree::from_df_expression(text), Quadtree::from_df_expression_sized(21, 9, text)];
    for tree in trees.into_iter().flatten() {
        let own = tree.to_df_expression();
        assert_eq!(
            Quadtree::from_df_expression_sized(tree.width(), tree.height(), &own).unwrap(),
            tree
        );
    }
});
