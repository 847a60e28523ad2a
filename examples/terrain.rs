//! A game loop on destructible terrain, in which a frame's time does not depend on the size of the map.
//!
//! A cannon digs craters, loose ground falls away, the walls of the changed chunks are rebuilt, balls bounce,
//! and a drone plans its route again.
//!
//!     cargo run --release --example terrain

use std::collections::{BTreeSet, HashMap};

use quadmask::io::Picture;
use quadmask::route::{Route, RouteOptions};
use quadmask::{Color, Connectivity, IntoPoint, Quadtree, Rect, Result};

type Point = (f64, f64);
type Line = Vec<(u32, u32)>;

/// The side, in pixels, of a chunk: a square for which a game would keep a mesh or a collider.
const CHUNK: u32 = 64;
const CRATER_RADIUS: u32 = 14;
/// A piece of ground with no more pixels than this falls away once it is cut off.
const LOOSE_AREA: u64 = 4000;
const BALL_RADIUS: f64 = 4.0;
const DRONE_RADIUS: f64 = 4.0;
/// The width of the part of the map in which the game is played.
const ARENA: f64 = 800.0;

#[derive(Clone)]
struct Ball {
    center: Point,
    velocity: Point,
}

#[derive(Clone)]
pub struct Game {
    ground: Quadtree,
    /// The outlines of the ground in each chunk, by the chunk's column and row.
    walls: HashMap<(u32, u32), Vec<Line>>,
    balls: Vec<Ball>,
    drone: Point,
    route: Option<Route>,
    frames: u32,
    fallen_area: u64,
}

impl Game {
    /// Makes a hilly map of at least 800×400 pixels, with a tower in the arena.
    pub fn new(width: u32, height: u32) -> Result<Self> {
        let hill = |x: f64| (x, 240.0 + 60.0 * (x / 90.0).sin() + 25.0 * (x / 23.0).cos());
        let (right, bottom) = (f64::from(width), f64::from(height));
        let hills = (0..=width).map(f64::from).map(hill).chain([(right, bottom), (0.0, bottom)]);
        let mut ground = Quadtree::from_rings(width, height, [hills])?;
        ground.fill_polygon([[(400, 300), (412, 60), (428, 60), (440, 300)]], Color::Black)?;
        let ball = |number: i32| Ball {
            center: (f64::from(30 + 37 * number), 20.0),
            velocity: (1.0, 0.0),
        };
        let (walls, balls) = (HashMap::new(), (0..20).map(ball).collect());
        let mut game = Self {
            ground,
            walls,
            balls,
            drone: (700.0, 200.0),
            route: None,
            frames: 0,
            fallen_area: 0,
        };
        // The first call starts recording and returns the whole map. Only the arena needs walls, so ignore that.
        game.ground.take_changes();
        game.rebuild_walls(&[Rect::new(0, 0, ARENA as u32, 400)])?;
        Ok(game)
    }

    pub fn frame(&mut self) -> Result<()> {
        self.frames += 1;
        self.shoot()?;
        let changes = self.ground.take_changes();
        self.rebuild_walls(&changes)?;
        self.balls.iter_mut().try_for_each(|ball| ball.bounce(&self.ground))?;
        self.fly()
    }

    fn shoot(&mut self) -> Result<()> {
        let (cannon, slope) = ((20.0, 40.0), 0.3 + 0.25 * (f64::from(self.frames) / 7.0).sin());
        let Some(hit) = self.ground.cast_segment(cannon, (ARENA, cannon.1 + slope * ARENA))? else {
            return Ok(());
        };
        self.ground.fill_disk(hit.pixel().into_point(), CRATER_RADIUS, Color::White)?;
        // Whatever the crater has cut off has a pixel on the crater's rim.
        let ((x, y), rim) = (hit.pixel(), CRATER_RADIUS + 1);
        let around =
            Rect::new(x.saturating_sub(rim), y.saturating_sub(rim), 2 * rim + 1, 2 * rim + 1);
        for line in self.ground.outlines_in(around, Connectivity::Four)? {
            let (x, y) = pixel_on_right(line[0], line[1]);
            if self.ground.color_at(x, y) == Some(Color::Black)
                && let Some(piece) =
                    self.ground.component_at(x, y, Connectivity::Four, LOOSE_AREA)?
            {
                self.ground.fill_tree(&piece, (0, 0), Color::White)?;
                self.fallen_area += piece.area();
            }
        }
        Ok(())
    }

    /// A changed pixel can change the walls of the pixels beside it, so each block is grown by one pixel.
    fn rebuild_walls(&mut self, changes: &[Rect]) -> Result<()> {
        let span = |start: u32, end: u32| start.saturating_sub(1) / CHUNK..=end / CHUNK;
        let chunks = changes.iter().flat_map(|block| {
            span(block.y(), block.bottom())
                .flat_map(|row| span(block.x(), block.right()).map(move |column| (column, row)))
        });
        for (column, row) in BTreeSet::from_iter(chunks) {
            let window = Rect::new(column * CHUNK, row * CHUNK, CHUNK, CHUNK);
            self.walls.insert((column, row), self.ground.outlines_in(window, Connectivity::Four)?);
        }
        Ok(())
    }

    /// The drone plans from its exact position, which need not be a pixel's center.
    fn fly(&mut self) -> Result<()> {
        let options = RouteOptions::new().clearance(DRONE_RADIUS).snap_ends().max_steps(100_000);
        self.route = self.ground.shortest_path_between(self.drone, (60.0, 220.0), &options)?;
        self.drone = self.route.as_ref().map_or(self.drone, |route| route.point_at(1.5));
        Ok(())
    }
}

/// The BLACK pixel beside the start of an outline's edge.
fn pixel_on_right(from: (u32, u32), to: (u32, u32)) -> (u32, u32) {
    let (heads_west, heads_north, heads_south) = (to.0 < from.0, to.1 < from.1, to.1 > from.1);
    (from.0 - u32::from(heads_west || heads_south), from.1 - u32::from(heads_west || heads_north))
}

impl Ball {
    fn bounce(&mut self, ground: &Quadtree) -> Result<()> {
        const GRAVITY: f64 = 0.3;
        const BOUNCE: f64 = 0.8;
        let ((x, y), (mut dx, dy)) = (self.center, (self.velocity.0, self.velocity.1 + GRAVITY));
        if !(0.0..ARENA).contains(&(x + dx)) {
            dx = -dx;
        }
        (self.center, self.velocity) = ((x + dx, y + dy), (dx, dy));
        if let Some(touch) = ground.cast_disk((x, y), self.center, BALL_RADIUS)? {
            let (point, normal) = (touch.point(), touch.normal());
            let push = (1.0 + BOUNCE) * (dx * normal.0 + dy * normal.1).min(0.0);
            self.center = (point.0 + BALL_RADIUS * normal.0, point.1 + BALL_RADIUS * normal.1);
            self.velocity = (dx - push * normal.0, dy - push * normal.1);
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let mut game = Game::new(800, 400)?;
    (0..60).try_for_each(|_| game.frame())?;
    let lines: usize = game.walls.values().map(Vec::len).sum();
    println!(
        "After 60 frames, {} pixels have fallen away, and the walls are {lines} lines.",
        game.fallen_area
    );

    let mut view = game.ground.clone();
    game.balls
        .iter()
        .try_for_each(|ball| view.fill_disk(ball.center.into_point(), BALL_RADIUS, Color::Black))?;
    game.route.iter().fold(Picture::new(&view), Picture::path).save("terrain.png")?;
    println!("Wrote terrain.png");
    Ok(())
}
