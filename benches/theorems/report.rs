//! What the report says: its defining sums and its printed bounds. No tree is built here.

use std::fmt;

use super::model::{Procedure, Total};

#[derive(Clone, Copy, PartialEq)]
pub struct Fraction(pub u64, pub u64);

impl Fraction {
    pub fn value(self) -> f64 {
        self.0 as f64 / self.1 as f64
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(whole, 1) => write!(f, "{whole}"),
            Self(over, under) => write!(f, "{over}/{under}"),
        }
    }
}

pub struct Theorem {
    pub number: &'static str,
    pub name: &'static str,
    pub procedure: Procedure,
    /// What the defining sum tends to as n grows.
    pub limit: Fraction,
    pub printed: Fraction,
}

const fn theorem(
    number: &'static str,
    name: &'static str,
    procedure: Procedure,
    limit: [u64; 2],
    printed: [u64; 2],
) -> Theorem {
    Theorem {
        number,
        name,
        procedure,
        limit: Fraction(limit[0], limit[1]),
        printed: Fraction(printed[0], printed[1]),
    }
}

pub const THEOREMS: [Theorem; 11] = [
    theorem("1", "EQUAL_ADJ", Procedure::EqualAdj, [4, 1], [4, 1]),
    theorem("2", "GTEQUAL_ADJ", Procedure::GtequalAdj, [5, 1], [5, 1]),
    theorem("3", "CORNER_ADJ", Procedure::CornerAdj, [106, 21], [14, 3]),
    theorem("4", "EQUAL_CORNER", Procedure::EqualCorner, [16, 3], [16, 3]),
    theorem("5", "GTEQUAL_CORNER", Procedure::GtequalCorner, [6, 1], [6, 1]),
    theorem("6", "CORNER_CORNER", Procedure::CornerCorner, [164, 27], [164, 27]),
    theorem("7", "ALIGNED, worst case", Procedure::AlignedWorst, [22, 21], [19, 21]),
    theorem("7a", "ALIGNED as run, toward", Procedure::AlignedToward, [10, 21], [19, 21]),
    theorem("7b", "ALIGNED as run, away", Procedure::AlignedAway, [2, 7], [19, 21]),
    theorem("8", "ropes, larger or equal", Procedure::RopedGtequal, [1, 1], [1, 1]),
    theorem("9", "ropes, any size", Procedure::RopedCorner, [22, 21], [19, 21]),
];

/// The sums (1), (10), (16), (26), (31), (36), (44), (48) and (52), and ours for ALIGNED as run.
pub fn defining_sum(procedure: Procedure, n: u8) -> Total {
    let mut total = Total::default();
    for (i, j) in (0..n).flat_map(|i| (i + 1..=n).map(move |j| (i, j))) {
        let positions: u64 = match procedure.is_diagonal() {
            true => (1 << (2 * (n - j))) * (2 * ((1 << (j - i)) - 1) - 1),
            false => (1 << (n - i)) * (1 << (n - j)),
        };
        for k in procedure.neighbor_levels(i, j) {
            total.pairs += positions;
            total.links += match procedure {
                // A smaller P passes step s in one position of 2^s, which adds up to 1 - 2^-(k-i).
                Procedure::AlignedToward | Procedure::AlignedAway if k >= i => {
                    positions - (positions >> (k - i))
                }
                Procedure::AlignedAway => 0,
                Procedure::AlignedToward
                | Procedure::AlignedWorst
                | Procedure::RopedGtequal
                | Procedure::RopedCorner => positions * u64::from(i.abs_diff(k)),
                _ => positions * u64::from(j - i + j - k),
            };
        }
    }
    total
}
