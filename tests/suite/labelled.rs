//! The steps of a label map in one to four dimensions, against brute force on an array.

use std::collections::BTreeMap;

use proptest::prelude::*;
use quadmask::dataset::Remapping;
use quadmask::region::Brush;
use quadmask::valued::{Background, ValueTree};
use quadmask::{ErrorKind, Limit, Limits};
use rand::{SeedableRng, rngs::StdRng};

use crate::oracle::seeded;
use crate::valued::Array;

const NODATA: u8 = 3;

fn check_brushes<const D: usize>(most: u32, seed: u64, radius: u32) {
    let array = Array::<D>::random(most, &mut StdRng::seed_from_u64(seed));
    let (tree, roles) = (array.tree(), Background::new(0).nodata(NODATA));
    let near = |at: [u32; D]| {
        let squared =
            move |other: &[u32; D]| (0..D).map(|i| at[i].abs_diff(other[i]).pow(2)).sum::<u32>();
        array
            .values
            .iter()
            .map(move |(other, &value)| (squared(other), value))
            .filter(move |own| own.0 <= radius * radius)
    };
    let image = |value: &dyn Fn([u32; D], u8) -> u8| {
        ValueTree::from_fn(array.size, |at| value(at, array.values[&at])).unwrap()
    };
    let grown = image(&|at, own| match own {
        0 => near(at).filter(|own| ![0, NODATA].contains(&own.1)).min().map_or(0, |own| own.1),
        _ => own,
    });
    assert_eq!(tree.dilate_labels(Brush::disk(radius), roles).unwrap(), grown);
    let worn = image(&|at, own| {
        if own == NODATA || near(at).all(|other| other.1 == own) { own } else { 0 }
    });
    assert_eq!(tree.erode_labels(Brush::disk(radius), roles).unwrap(), worn);
}

fn check_tables<const D: usize>(most: u32, seed: u64) {
    let array = Array::<D>::random(most, &mut StdRng::seed_from_u64(seed));
    let tree = array.tree();
    let contacts =
        tree.scaled_contacts().unwrap().into_iter().map(|own| (own.values().into(), own.area()));
    assert_eq!(BTreeMap::from_iter(contacts), tree.contacts());
    for object in tree.objects_by_value(&[0]).unwrap().iter() {
        let own = tree.mask(|value| value == object.value()).unwrap();
        assert_eq!(
            (object.perimeter(), Some(object.centroid())),
            (own.perimeter(), own.centroid())
        );
        assert_eq!(object.scaled_axes(), object.axes());
    }
    let (mut pasted, other) = (tree.clone(), tree.flip(0).unwrap());
    pasted.paste_in(&other, &tree.differs(&other).unwrap()).unwrap();
    assert_eq!(pasted, other);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn labels_grow_and_wear_as_their_pixels_say(seed: u64, radius in 0_u32..11) {
        check_brushes::<1>(300, seed, 9 * radius);
        check_brushes::<2>(36, seed, radius);
        check_brushes::<3>(11, seed, radius / 2);
        check_brushes::<4>(5, seed, radius / 3);
    }

    #[test]
    fn tables_by_value_agree_with_each_values_mask(seed: u64) {
        check_tables::<1>(300, seed);
        check_tables::<2>(40, seed);
        check_tables::<3>(14, seed);
        check_tables::<4>(6, seed);
    }
}

#[test]
fn a_step_on_labels_keeps_to_the_limit() {
    let mut dot = ValueTree::from_fn([300; 2], |at| u8::from(at == [150; 2])).unwrap();
    dot.set_limits(Limits::default().max_nodes(200));
    let error = dot.dilate_labels(Brush::disk(99), 0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded(Limit::Nodes));
}

#[test]
fn a_typed_table_is_read_or_refused() {
    let listed =
        Remapping::new().with("1,3..4".parse::<quadmask::io::Values>().unwrap(), Some((-2).into()));
    for text in ["1,3..4=-2", " 1 , 3..=4 = −2 "] {
        assert_eq!(text.parse::<Remapping>().unwrap(), listed, "{text}");
    }
    for text in ["", "1", "1=", "=1", "1=2,3", "1=2=3", "a=1", "4..2=1", "1=2..3"] {
        assert!(text.parse::<Remapping>().is_err(), "{text}");
    }
}
