//! The values of a formula, some of which take the size that fits.

use super::grid::Grid;
use super::ring::{Entry, Ring};
use crate::SpaceError;
use crate::space::refuse;

#[derive(Clone)]
pub(super) enum Value {
    /// As a block it fills its place, which is how a border is written.
    Scalar(Entry),
    /// λI + μJ.
    Fitting(Entry, Entry),
    Grid(Grid),
}

impl Value {
    pub(super) fn grid(self) -> Result<Grid, SpaceError> {
        let Self::Grid(grid) = self else {
            refuse!("a matrix or a vector of known size is needed")
        };
        Ok(grid)
    }

    pub(super) fn scalar(self) -> Result<Entry, SpaceError> {
        let Self::Scalar(scalar) = self else { refuse!("a scalar is needed") };
        Ok(scalar)
    }

    fn shape(&self) -> Option<(usize, usize)> {
        if let Self::Grid(grid) = self { Some(grid.shape()) } else { None }
    }

    fn is_square(&self) -> bool {
        matches!(self, Self::Fitting(lambda, _) if *lambda != Entry::ZERO)
    }

    fn sized(&self, (height, width): (usize, usize), ring: Ring) -> Result<Grid, SpaceError> {
        let (lambda, mu) = match self {
            Self::Grid(grid) if grid.shape() == (height, width) => return Ok(grid.clone()),
            Self::Grid(grid) => {
                let (rows, columns) = grid.shape();
                refuse!("a {rows} × {columns} matrix stands where a {height} × {width} one fits")
            }
            _ if self.is_square() && height != width => {
                refuse!("I stands where a {height} × {width} matrix fits")
            }
            Self::Scalar(scalar) => (Entry::ZERO, *scalar),
            Self::Fitting(lambda, mu) => (*lambda, *mu),
        };
        Grid::new(ring, (height, width), |i, j| if i == j { ring.add(lambda, mu) } else { mu })
    }

    pub(super) fn plus(self, other: Self, ring: Ring) -> Result<Self, SpaceError> {
        Ok(match (self, other) {
            (Self::Scalar(Entry::ZERO), other) | (other, Self::Scalar(Entry::ZERO)) => other,
            (Self::Scalar(a), Self::Scalar(b)) => Self::Scalar(ring.add(a, b)),
            (Self::Scalar(_), _) | (_, Self::Scalar(_)) => {
                refuse!("a scalar is added to a matrix; multiply it by I or by J")
            }
            (Self::Fitting(a, b), Self::Fitting(c, d)) => {
                Self::Fitting(ring.add(a, c), ring.add(b, d))
            }
            (Self::Grid(grid), other) | (other, Self::Grid(grid)) => {
                let other = other.sized(grid.shape(), ring)?;
                let entry = |i: usize, j: usize| ring.add(grid.rows[i][j], other.rows[i][j]);
                Self::Grid(Grid::new(grid.ring_with(other.ring), grid.shape(), entry)?)
            }
        })
    }

    pub(super) fn times(self, other: Self, ring: Ring) -> Result<Self, SpaceError> {
        Ok(match (self, other) {
            (Self::Scalar(factor), other) | (other, Self::Scalar(factor)) => match other {
                Self::Scalar(scalar) => Self::Scalar(ring.mul(factor, scalar)),
                Self::Fitting(a, b) => Self::Fitting(ring.mul(factor, a), ring.mul(factor, b)),
                Self::Grid(grid) => Self::Grid(Grid::new(grid.ring, grid.shape(), |i, j| {
                    ring.mul(factor, grid.rows[i][j])
                })?),
            },
            (Self::Grid(left), right) => {
                let square = (left.shape().1, left.shape().1);
                Self::Grid(left.times(&right.sized(right.shape().unwrap_or(square), ring)?, ring)?)
            }
            (left, Self::Grid(right)) => Self::Grid(
                left.sized((right.shape().0, right.shape().0), ring)?.times(&right, ring)?,
            ),
            _ => refuse!("a product of I and J has no size; multiply by a matrix first"),
        })
    }
}

/// Puts blocks together. Each has the height of its row and the width of its column, or else 1.
pub(super) fn assemble(blocks: Vec<Vec<Value>>, ring: Ring) -> Result<Grid, SpaceError> {
    if blocks.iter().any(|row| row.len() != blocks[0].len()) {
        let rows = blocks.into_iter().map(|row| Ok(vec![Value::Grid(assemble(vec![row], ring)?)]));
        return assemble(rows.collect::<Result<_, SpaceError>>()?, ring);
    }
    let places = || (0..blocks.len()).flat_map(|i| (0..blocks[0].len()).map(move |j| (i, j)));
    let (mut heights, mut widths) = (vec![None; blocks.len()], vec![None; blocks[0].len()]);
    for (i, j) in places() {
        let (height, width) = blocks[i][j].shape().unzip();
        (heights[i], widths[j]) = (heights[i].or(height), widths[j].or(width));
    }
    let squares = Vec::from_iter(places().filter(|&(i, j)| blocks[i][j].is_square()));
    while let Some(&(i, j)) =
        squares.iter().find(|&&(i, j)| heights[i].is_some() != widths[j].is_some())
    {
        (heights[i], widths[j]) = (heights[i].or(widths[j]), widths[j].or(heights[i]));
    }
    if squares.iter().any(|&(i, _)| heights[i].is_none()) {
        refuse!("nothing gives I its size; put it in one bracket with the matrices beside it");
    }
    // For each row or column of the whole: its block, and its place in that.
    let [down, across] = [heights.clone(), widths.clone()].map(|sizes| {
        let each = |(block, size): (usize, Option<usize>)| {
            (0..size.unwrap_or(1)).map(move |at| (block, at))
        };
        Vec::from_iter(sizes.into_iter().enumerate().flat_map(each))
    });
    let mut whole = Grid::new(ring, (down.len(), across.len()), |_, _| Entry::ZERO)?;
    let mut grids = Vec::new();
    for (i, j) in places() {
        let grid = blocks[i][j].sized((heights[i].unwrap_or(1), widths[j].unwrap_or(1)), ring)?;
        whole.ring = whole.ring_with(grid.ring);
        grids.push(grid);
    }
    Grid::new(whole.ring, whole.shape(), |i, j| {
        grids[down[i].0 * widths.len() + across[j].0].rows[down[i].1][across[j].1]
    })
}
