//! Plans a route for a round robot, plans again around a new obstacle, and simulates a range finder.
//!
//!     cargo run --release --example robot -- [MAP]

use quadmask::route::RouteOptions;
use quadmask::{Color, IntoPoint, Quadtree, Result};

const RADIUS: f64 = 4.5;

fn main() -> Result<()> {
    // A ROS map's YAML file opens in the same way, with its unknown cells blocked.
    let mut map = Quadtree::open(std::env::args().nth(1).unwrap_or("assets/aegean.png".into()))?;
    let (options, (width, height)) =
        (RouteOptions::new().clearance(RADIUS).snap_ends(), (map.width(), map.height()));
    let (from, to) = ((width / 4, height * 3 / 4), (width * 3 / 4, height * 9 / 10));
    let Some(route) = map.shortest_path_with(from, to, &options)? else {
        println!("The robot is too wide to get there.");
        return Ok(());
    };
    let center = route.points()[0];
    println!(
        "It starts {:.1} pixels from a wall, and has {:.1} to go.",
        map.clearance(center),
        route.length()
    );

    // A box now blocks the route. The edit is made in place, in time proportional to its outline.
    map.fill_disk(route.point_at(route.length() / 2.0).into_point(), 3, Color::Black)?;
    if !route.is_clear(&map, RADIUS) {
        match map.shortest_path_with(from, to, &options)? {
            Some(other) => println!("Round the crate, it has {:.1}.", other.length()),
            None => println!("The crate blocks every way."),
        }
    }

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
