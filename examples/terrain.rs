//! Destructible terrain: shells dig craters, a tunnel is bored, and loose ground falls away.
//!
//!     cargo run --release --example terrain

use quadmask::io::Picture;
use quadmask::{Color, Connectivity, IntoPoint, Quadtree, Result};

fn main() -> Result<()> {
    let hills =
        |x: u32| 220.0 + 70.0 * (f64::from(x) / 90.0).sin() + 25.0 * (f64::from(x) / 23.0).cos();
    let mut ground = Quadtree::from_fn(800, 400, |x, y| f64::from(y) > hills(x))?;
    ground.fill_polygon([[(640, 300), (660, 90), (690, 90), (710, 300)]], Color::Black)?;

    for shot in 0..12 {
        let aim = (1.0, 0.12 + 0.06 * f64::from(shot));
        if let Some(hit) = ground.cast_ray((20.0, 40.0), aim)? {
            ground.fill_disk(hit.pixel().into_point(), 28, Color::White)?;
            println!(
                "Shot {shot} strikes {:?}, which leaves {} pixels.",
                hit.pixel(),
                ground.area()
            );
        }
    }
    ground.fill_line((-10, 330), (520, 370), 9, Color::White)?;

    // Only what rests on the bottom row stays.
    let bottom = ground.height();
    let standing = ground
        .keep_components(Connectivity::Four, |part| part.bounding_box().bottom() == bottom)?;
    println!("{} pixels fall away. Wrote terrain.png", ground.area() - standing.area());
    Picture::new(&standing).save("terrain.png")
}
