//! The theorem benchmark's exact integers, in every direction.

#[path = "../../benches/theorems/model.rs"]
mod model;
#[path = "../../benches/theorems/octree.rs"]
#[allow(dead_code)]
mod octree;
#[path = "../../benches/theorems/report.rs"]
#[allow(dead_code)]
mod report;

use model::{Bearing, Procedure, Total, measure, measure_by_position};
use quadmask::Side;
use report::{THEOREMS, defining_sum};

/// Links and pairs at n = 3 and n = 6, in the order of `THEOREMS`.
const EXACT: [[(u64, u64); 2]; 11] = [
    [(212, 70), (20052, 5334)],
    [(344, 106), (43992, 10026)],
    [(402, 122), (52178, 11724)],
    [(220, 59), (25602, 5214)],
    [(412, 110), (66399, 12801)],
    [(456, 121), (75688, 14400)],
    [(62, 122), (10178, 11724)],
    [(38, 122), (5192, 11724)],
    [(20, 122), (2994, 11724)],
    [(44, 106), (7980, 10026)],
    [(62, 122), (10178, 11724)],
];

#[test]
fn measured_totals_are_exact_in_every_direction() {
    for (theorem, exact) in THEOREMS.iter().zip(EXACT) {
        for (n, (links, pairs)) in [3, 6].into_iter().zip(exact) {
            assert_eq!(
                defining_sum(theorem.procedure, n),
                Total { links, pairs },
                "{}",
                theorem.name
            );
            for bearing in Side::ALL
                .into_iter()
                .flat_map(|side| side.quadrants().map(|corner| Bearing { side, corner }))
            {
                assert_eq!(
                    measure(theorem.procedure, n, bearing),
                    Total { links, pairs },
                    "{} {bearing:?}",
                    theorem.name
                );
            }
        }
    }
}

#[test]
fn the_sums_rise_to_the_stated_limits() {
    for theorem in &THEOREMS {
        let averages: Vec<f64> =
            (1..=28).map(|n| defining_sum(theorem.procedure, n).average()).collect();
        assert!(averages.is_sorted() && averages[27] < theorem.limit.value(), "{}", theorem.name);
        assert!(theorem.limit.value() - averages[27] < 1e-5, "{}", theorem.name);
    }
}

/// The leading coefficients of 2^(2n+2) that docs/theorems.md derives.
#[test]
fn the_corrected_coefficients_are_106_and_22_over_27() {
    let coefficient = |value: u64| (27.0 * value as f64 / 2f64.powi(58) * 1e3).round() / 1e3;
    let (third, seventh) =
        (defining_sum(Procedure::CornerAdj, 28), defining_sum(Procedure::AlignedWorst, 28));
    assert_eq!([third.links, seventh.links, third.pairs].map(coefficient), [106.0, 22.0, 21.0]);
}

#[test]
fn the_lecture_notes_predictions_come_out() {
    let stages = [Procedure::GtequalAdj, Procedure::GtequalCorner]
        .map(|procedure| measure_by_position(procedure, 9));
    assert_eq!(format!("{stages:.3?}"), "[[1.976, 1.488], [2.624, 1.812]]");
}

#[test]
fn octree_totals_equal_their_sums_in_every_direction() {
    for direction in quadmask::valued::directions() {
        let axes = direction.iter().filter(|&&step| step != 0).count() as u32;
        for is_equal in [true, false] {
            assert_eq!(
                octree::measure(direction, is_equal, 3),
                octree::defining_sum(axes, is_equal, 3)
            );
        }
    }
    for (axes, limits) in (1..).zip([[4.0, 5.0], [16.0 / 3.0, 6.0], [44.0 / 7.0, 509.0 / 77.0]]) {
        for (is_equal, limit) in [true, false].into_iter().zip(limits) {
            assert!((octree::defining_sum(axes, is_equal, 19).average() - limit).abs() < 2e-3);
        }
    }
}
