//! Tests the remaining claims of Samet's lecture notes and report by running code.

#[path = "../common/mod.rs"]
mod common;
mod links;
mod models;
mod nearest;
mod orders;
mod space;

/// A claim, what was measured, and the verdict.
type Row = [String; 3];

fn row(claim: &str, measured: String, holds: bool) -> Row {
    [claim.to_owned(), measured, if holds { "holds" } else { "fails" }.to_owned()]
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn main() {
    let images: Vec<_> = common::images().collect();
    let heading = ["Claim", "Measured", "Verdict"].map(str::to_owned);
    let rows = [
        vec![heading],
        space::rows(&images),
        orders::rows(),
        models::rows(),
        nearest::rows(),
        links::rows(&images),
    ];
    common::print_table(&rows.concat().into_iter().map(Vec::from).collect::<Vec<_>>());
}
