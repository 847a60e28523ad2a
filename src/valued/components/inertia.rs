//! The second moments of a set of pixels, and the axes that they give.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_4;

use crate::valued::space::word::{Word, bits};
use crate::valued::store::shape::Shape;

type Matrix<const D: usize> = [[f64; D]; D];

/// The sums of the products of each two coordinates. They are whole numbers, so nothing is rounded before
/// the end, and a symmetrical shape has exactly equal moments.
#[derive(Clone, Copy)]
pub(in crate::valued) struct Products<const D: usize>([[i128; D]; D]);

impl<const D: usize> Products<D> {
    pub(in crate::valued) const NONE: Self = Self([[0; D]; D]);

    /// Adds the pixels of a shape in an image of `size`.
    pub(in crate::valued) fn add(&mut self, shape: Shape<D>, size: [u32; D]) {
        let (area, start) = (i128::from(shape.area(size)), shape.cube.start.map(i128::from));
        // The same sums, with coordinates counted from the shape's corner.
        let (sums, products): ([i128; D], [[i128; D]; D]) = if shape.cube.is_cell() {
            let mut products = [[0; D]; D];
            for pixel in
                bits(shape.word).map(|bit| from_fn::<_, D, _>(|i| Word::<D>::coordinate(bit, i)))
            {
                products = from_fn(|i| from_fn(|j| products[i][j] + pixel[i] * pixel[j]));
            }
            (
                Word::<D>::moments(shape.word).1.map(i128::from),
                products.map(|row| row.map(i128::from)),
            )
        } else {
            let last = shape.bounds(size).size().map(|side| i128::from(side) - 1);
            let product = |i: usize, j: usize| match i == j {
                true => area * last[i] * (2 * last[i] + 1) / 6,
                false => area * last[i] * last[j] / 4,
            };
            (last.map(|last| area * last / 2), from_fn(|i| from_fn(|j| product(i, j))))
        };
        let moved = Self(products).moved(area, sums, start);
        self.0 = from_fn(|i| from_fn(|j| self.0[i][j] + moved.0[i][j]));
    }

    /// The products after translating all pixels by `by`, for `area` pixels whose coordinates add up to `sums`.
    fn moved(self, area: i128, sums: [i128; D], by: [i128; D]) -> Self {
        Self(from_fn(|i| {
            from_fn(|j| self.0[i][j] + by[i] * sums[j] + by[j] * sums[i] + area * by[i] * by[j])
        }))
    }

    /// The covariance of `area` pixels whose coordinates add up to `sums`.
    pub(in crate::valued) fn covariance(self, area: i128, sums: [i128; D]) -> Matrix<D> {
        // Near the mean, little is lost in the subtraction.
        let (products, rest) =
            (self.moved(area, sums, sums.map(|sum| -(sum / area))).0, sums.map(|sum| sum % area));
        let entry = |i: usize, j: usize| {
            let exact =
                products[i][j].checked_mul(area).map(|whole| (whole - rest[i] * rest[j]) as f64);
            exact.unwrap_or(products[i][j] as f64 * area as f64 - (rest[i] * rest[j]) as f64)
        };
        from_fn(|i| from_fn(|j| entry(i, j) / (area as f64).powi(2)))
    }
}

/// The ellipse or ellipsoid that has some second moments.
pub(crate) struct Ellipsoid<const D: usize> {
    /// The full length of each axis, longest first, and the unit vector along each.
    pub(crate) axes: [f64; D],
    pub(crate) directions: Matrix<D>,
    /// In the plane of x and y, the angle from straight down to the longest axis.
    pub(crate) angle: f64,
}

impl<const D: usize> Ellipsoid<D> {
    pub(super) fn new(moments: Matrix<D>) -> Self {
        let (found, y) = (principal_axes(moments), usize::from(D > 1));
        let (across, both, down) = (moments[0][0], moments[0][y], moments[y][y]);
        let is_round = across == down && both == 0.0;
        Self {
            axes: found.map(|(variance, _)| 2.0 * ((D + 2) as f64 * variance).sqrt()),
            directions: found.map(|(_, direction)| direction),
            angle: if is_round { -FRAC_PI_4 } else { 0.5 * (2.0 * both).atan2(down - across) },
        }
    }
}

/// The eigenvalues of a symmetric matrix, the greatest first, each with its unit eigenvector. This is Jacobi's method:
/// each rotation makes one off-diagonal entry 0.
fn principal_axes<const D: usize>(mut matrix: Matrix<D>) -> [(f64, [f64; D]); D] {
    /// The error is squared by each sweep, so this is far more than any matrix needs.
    const SWEEPS: usize = 12;
    let mut vectors: Matrix<D> = from_fn(|i| from_fn(|j| f64::from(i == j)));
    for (p, q) in (0..SWEEPS).flat_map(|_| (0..D).flat_map(|q| (0..q).map(move |p| (p, q)))) {
        if matrix[p][q].abs() <= f64::EPSILON * f64::EPSILON * (matrix[p][p] + matrix[q][q]).abs() {
            continue;
        }
        let (sin, cos) =
            (0.5 * (2.0 * matrix[p][q] / (matrix[q][q] - matrix[p][p])).atan()).sin_cos();
        let turn_rows = |mut rows: Matrix<D>| {
            let (a, b) = (rows[p], rows[q]);
            (rows[p], rows[q]) =
                (from_fn(|i| cos * a[i] - sin * b[i]), from_fn(|i| sin * a[i] + cos * b[i]));
            rows
        };
        let half = turn_rows(matrix);
        (matrix, vectors) = (turn_rows(from_fn(|i| from_fn(|j| half[j][i]))), turn_rows(vectors));
        (matrix[p][q], matrix[q][p]) = (0.0, 0.0);
    }
    let mut axes = from_fn(|i| (matrix[i][i].max(0.0), vectors[i]));
    axes.sort_by(|a, b| b.0.total_cmp(&a.0));
    axes
}
