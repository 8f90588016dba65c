//! The limits of a request, apart from the shapes themselves.

use common::request::{Invalid, MAX_AMOUNT, check_length, check_names, require, within};

use super::outline::{MAX_LENGTH, MIN_LENGTH};
use super::problem::{Part, Problem, Stock};
use super::{Paper, Rotations};

const MAX_SIZES: usize = 32;
const MAX_PARTS: usize = 5000;
const MAX_COPIES: f64 = 20_000.0;
const MAX_ROTATIONS: f64 = 360.0;
const MAX_HOLES: f64 = 2000.0;
const MAX_POINTS_A_PART: f64 = 20_000.0;
const MAX_POINTS: usize = 1_000_000;
/// The paper's method keeps an order of all copies for each member and each neighbour.
const MAX_POPULATION: f64 = 1000.0;

impl Problem {
    pub(super) fn check_limits(&self) -> Result<(), Invalid> {
        self.check_material()?;
        within("spacing", self.spacing, 0.0, MAX_LENGTH)?;
        check_paper(&self.paper).map_err(|why| why.within("paper"))?;
        check_length("parts", self.parts.len(), MAX_PARTS, "parts")?;
        check_names(self.parts.iter().map(|part| &*part.id), "parts", "id")?;
        for (row, part) in self.parts.iter().enumerate() {
            check_part(part).map_err(|why| self.blame(row, why))?;
        }
        let copies: f64 = self.parts.iter().map(|part| f64::from(part.count)).sum();
        let points: usize = self.parts.iter().map(points).sum();
        require(copies <= MAX_COPIES, "parts", || {
            format!("must have at most {MAX_COPIES} copies in all, not {copies}")
        })?;
        require(points <= MAX_POINTS, "parts", || {
            format!("must have at most {MAX_POINTS} points in all, not {points}")
        })
    }

    fn check_material(&self) -> Result<(), Invalid> {
        if self.stock.is_empty() {
            let width = self
                .width
                .ok_or_else(|| Invalid::new("width", "is missing"))?;
            within("width", width, MIN_LENGTH, MAX_LENGTH)?;
            let sheet_length = self.sheet_length.unwrap_or(MAX_LENGTH);
            within("sheet_length", sheet_length, MIN_LENGTH, MAX_LENGTH)?;
        } else {
            let is_alone = self.width.or(self.sheet_length).is_none();
            require(
                is_alone,
                "stock",
                || "takes the place of `width` and `sheet_length`",
            )?;
            check_length("stock", self.stock.len(), MAX_SIZES, "sizes")?;
        }
        for (row, size) in self.stock.iter().enumerate() {
            check_stock(size, &self.stock[0])
                .map_err(|why| why.within(&format!("stock[{row}]")))?;
        }
        within("margin", self.margin, 0.0, MAX_LENGTH)?;
        let has_room = |size: &Stock| size.length.min(size.width) - 2.0 * self.margin >= MIN_LENGTH;
        require(
            self.sizes().iter().all(has_room),
            "margin",
            || "leaves no room on the material",
        )
    }

    /// The refusal of a part's field, with the part's row and id.
    pub(super) fn blame(&self, row: usize, why: Invalid) -> Invalid {
        let cause = format!("{} (part `{}`)", why.cause, self.parts[row].id);
        Invalid::new(why.field, cause).within(&format!("parts[{row}]"))
    }
}

fn check_stock(size: &Stock, first: &Stock) -> Result<(), Invalid> {
    within("length", size.length, MIN_LENGTH, MAX_LENGTH)?;
    within("width", size.width, MIN_LENGTH, MAX_LENGTH)?;
    require(size.count != Some(0), "count", || "must be at least 1")?;
    let is_like_first = size.cost.is_some() == first.cost.is_some();
    require(
        is_like_first,
        "cost",
        || "must be given for every size or for none",
    )?;
    within("cost", size.cost.unwrap_or(0.0), 0.0, MAX_AMOUNT)
}

fn points(part: &Part) -> usize {
    part.outline.len() + part.holes.iter().map(Vec::len).sum::<usize>()
}

fn check_part(part: &Part) -> Result<(), Invalid> {
    let listing = |field: &str, what: &str, count: usize, least: f64, most: f64| {
        within(field, count as f64, least, most)
            .map_err(|why| Invalid::new(field, format!("the number of {what} {}", why.cause)))
    };
    within("count", part.count.into(), 1.0, MAX_COPIES)?;
    listing("holes", "holes", part.holes.len(), 0.0, MAX_HOLES)?;
    listing("outline", "points", points(part), 3.0, MAX_POINTS_A_PART)?;
    if let Rotations::Listed(angles) = &part.rotations {
        listing("rotations", "angles", angles.len(), 1.0, MAX_ROTATIONS)?;
        for &degrees in angles {
            within("rotations", degrees, -360.0, 360.0)?;
        }
    }
    Ok(())
}

fn check_paper(paper: &Paper) -> Result<(), Invalid> {
    within("population", paper.population.into(), 2.0, MAX_POPULATION)?;
    within("neighbours", paper.neighbours.into(), 1.0, MAX_POPULATION)?;
    within("bias", paper.bias, 1.0, 1000.0)?;
    within("random_share", paper.random_share, 0.0, 1.0)?;
    within("convergence", paper.convergence, 0.0, MAX_LENGTH)
}
