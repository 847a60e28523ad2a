//! The nearest of many points, in a PR quadtree: one that has at most a point in each block.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::{Row, joined, row};

type Point = [f64; 2];

struct Block {
    center: Point,
    half: f64,
    point: Option<Point>,
    sons: Vec<Block>,
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl Block {
    fn new(center: Point, half: f64, points: &[Point]) -> Self {
        if points.len() <= 1 {
            return Self { center, half, point: points.first().copied(), sons: Vec::new() };
        }
        let son = |signs: Point| {
            let is_here =
                |point: &Point| (0..2).all(|i| (point[i] >= center[i]) == (signs[i] > 0.0));
            let own: Vec<Point> = points.iter().copied().filter(is_here).collect();
            Self::new([0, 1].map(|i| center[i] + signs[i] * half / 2.0), half / 2.0, &own)
        };
        let sons = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(son).into();
        Self { center, half, point: None, sons }
    }

    fn gap(&self, to: Point) -> f64 {
        distance([0, 1].map(|i| ((to[i] - self.center[i]).abs() - self.half).max(0.0)), [0.0; 2])
    }

    /// Starts in the block of `query`, and passes over every block that is no nearer than `best`.
    /// Gives the number of leaves examined.
    fn search(&self, query: Point, best: &mut f64) -> usize {
        if self.gap(query) >= *best {
            return 0;
        }
        *best = self.point.map_or(*best, |point| best.min(distance(point, query)));
        let mut sons: Vec<&Self> = self.sons.iter().collect();
        sons.sort_by(|a, b| a.gap(query).total_cmp(&b.gap(query)));
        usize::from(sons.is_empty()) + sons.iter().map(|son| son.search(query, best)).sum::<usize>()
    }
}

pub fn rows() -> Vec<Row> {
    const QUERIES: usize = 500;
    let (mut rng, mut holds) = (StdRng::seed_from_u64(1998), true);
    let texts = [100, 10_000, 100_000].map(|count| {
        let points: Vec<Point> = (0..count + QUERIES).map(|_| rng.random()).collect();
        let (points, queries) = points.split_at(count);
        let (tree, mut examined) = (Block::new([0.5; 2], 0.5, points), 0);
        for &query in queries {
            let mut best = f64::INFINITY;
            examined += tree.search(query, &mut best);
            holds &= best
                == points.iter().map(|&point| distance(point, query)).fold(f64::INFINITY, f64::min);
        }
        holds &= examined < QUERIES * count;
        format!("{:.1} for {count} points", examined as f64 / QUERIES as f64)
    });
    let measured =
        format!("blocks examined: {}; every answer is checked by brute force", joined(texts));
    vec![row("Pruning finds the nearest point in few blocks", measured, holds)]
}
