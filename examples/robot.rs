//! A round robot on a map: where it fits, what its range finder sees, and a new obstacle.
//!
//!     cargo run --release --example robot -- [MAP]

use quadmask::region::Brush;
use quadmask::{Color, Quadtree, Result};

const RADIUS: f64 = 4.5;

fn main() -> Result<()> {
    // A ROS map's YAML file opens in the same way, with its unknown cells blocked.
    let mut map = Quadtree::open(std::env::args().nth(1).unwrap_or("assets/aegean.png".into()))?;
    let mut blocked = map.dilate(Brush::disk(RADIUS))?;
    let Some((x, y)) = blocked.nearest_pixel(map.width() / 2, map.height() / 2, Color::White)
    else {
        println!("The robot fits nowhere.");
        return Ok(());
    };
    let center = (f64::from(x) + 0.5, f64::from(y) + 0.5);
    println!("It fits at ({x}, {y}), {:.1} pixels from a wall.", map.clearance(center));

    // A crate turns up. Both maps are edited in place, at the cost of its outline.
    let found = (i64::from(x), i64::from(y) + 20);
    map.fill_disk(found, 3, Color::Black)?;
    blocked.fill_disk(found, 3.0 + RADIUS, Color::Black)?;
    println!("Can it drive 30 pixels south? {}", blocked.line_of_sight((x, y), (x, y + 30)));

    for degrees in (0..360).step_by(45) {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        match map.cast_ray(center, (cos, sin))? {
            Some(hit) => {
                println!("{degrees:>3}°: {:.1} pixels to {:?}", hit.distance(), hit.pixel())
            }
            None => println!("{degrees:>3}°: nothing"),
        }
    }
    Ok(())
}
