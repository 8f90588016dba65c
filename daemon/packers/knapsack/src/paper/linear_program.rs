//! The paper's model in CPLEX LP format, which every MILP solver reads.

use std::fmt::Write;

use common::request::Invalid;
use common::search::sort;

use crate::Problem;
use crate::grid::{Grid, Spot};
use crate::model::{Model, Piece, X, Y};

const MAX_TERMS: usize = 20_000_000;
const TERMS_A_LINE: usize = 8;

/// Writes equations 1 to 8 and the counts. `xI_P_Q` is 1 if item I, from 1, has its corner at (P, Q);
/// `t` for `x` is the item turned. Names from the request stay out, so none can break the format.
pub fn linear_program(problem: &Problem) -> Result<String, Invalid> {
    let model = Model::new(problem)?;
    let grid = Grid::of_paper(&model)?;
    let mut program = Program {
        model: &model,
        grid: &grid,
        variables: Vec::new(),
        text: String::new(),
        terms: 0,
    };
    if grid.variables() > MAX_TERMS / 10 {
        return Err(too_large());
    }
    grid.each_spot(|spot| {
        let piece = grid.piece(&model, spot.shape, spot.low);
        let shape = &model.shapes[spot.shape];
        let is_turned = model.scale.steps(problem.items[shape.item].length) != shape.size[X];
        let letter = if is_turned { 't' } else { 'x' };
        let [p, q] = piece.low.map(|steps| model.scale.length(steps));
        let name = format!("{letter}{}_{p}_{q}", shape.item + 1);
        program.variables.push(Variable { name, spot, piece });
    });
    program.write(problem)?;
    Ok(program.text)
}

fn too_large() -> Invalid {
    let cause = format!("the model would have more than {MAX_TERMS} terms");
    Invalid::new("items", cause)
}

struct Variable {
    name: String,
    spot: Spot,
    piece: Piece,
}

struct Program<'a> {
    model: &'a Model,
    grid: &'a Grid,
    variables: Vec<Variable>,
    text: String,
    terms: usize,
}

/// Coefficients with their variables.
type Terms = Vec<(f64, usize)>;

impl Program<'_> {
    fn write(&mut self, problem: &Problem) -> Result<(), Invalid> {
        let model = self.model;
        self.text +=
            "\\ The knapsack model of Goncalves and de Queiroz, written by packd\nMaximize\n";
        let values = self.terms_of(|piece| problem.items[model.shape(piece).item].worth());
        self.row("value", values, "")?;
        self.text += "Subject To\n";
        // A variable fixed at 0 lets a row with no other terms be written.
        self.row("unused", Vec::new(), "= 0")?;
        self.overlap_and_bearing()?;
        for (item, stock) in model.stocks.iter().enumerate() {
            for (wanted, name, relation, count) in [
                (stock.least > 0, "least", ">=", stock.least),
                (stock.scarce, "most", "<=", stock.most),
            ] {
                if wanted {
                    let copies = self.terms_of(|piece| (model.shape(piece).item == item).into());
                    let (name, relation) =
                        (format!("{name}{}", item + 1), format!("{relation} {count}"));
                    self.row(&name, copies, &relation)?;
                }
            }
        }
        self.balance()?;
        self.support()?;
        self.text += "Binary\n zero\n";
        for line in self.variables.chunks(TERMS_A_LINE) {
            let names: Vec<&str> = line.iter().map(|variable| &*variable.name).collect();
            let _ = writeln!(self.text, " {}", names.join(" "));
        }
        self.text += "End\n";
        Ok(())
    }

    /// Equation 2, and equation 8 with a large constant where no item covers the point.
    fn overlap_and_bearing(&mut self) -> Result<(), Invalid> {
        let (shapes, [columns, rows]) = (&self.model.shapes, self.grid.cells());
        let most_load = self.model.heaviest * f64::from(self.model.bin[Y]);
        for column in 0..columns {
            let crosses = |(_, spot): &(usize, Spot)| (spot.low[X]..spot.high[X]).contains(&column);
            let spots = self.variables.iter().map(|variable| variable.spot);
            let crossing: Vec<_> = spots.enumerate().filter(crosses).collect();
            for row in 0..rows {
                let covering = crossing
                    .iter()
                    .filter(|(_, spot)| (spot.low[Y]..spot.high[Y]).contains(&row));
                let ones = covering.clone().map(|&(index, _)| (1.0, index)).collect();
                self.row(&format!("cover{column}_{row}"), ones, "<= 1")?;
                let weak =
                    covering.map(|&(index, spot)| (most_load - shapes[spot.shape].strength, index));
                let mut load: Terms = weak
                    .filter(|&(short, _)| short > 0.0 && self.model.fragile)
                    .collect();
                if !load.is_empty() {
                    let above = crossing.iter().filter(|(_, spot)| spot.low[Y] > row);
                    load.extend(above.map(|&(index, spot)| (shapes[spot.shape].pressure, index)));
                    let name = format!("bear{column}_{row}");
                    self.row(&name, load, &format!("<= {most_load}"))?;
                }
            }
        }
        Ok(())
    }

    /// Equations 5 and 6, about the mass of what is packed.
    fn balance(&mut self) -> Result<(), Invalid> {
        let model = self.model;
        for (axis, interval) in model.envelope.into_iter().enumerate() {
            let ends = [("start", ">= 0"), ("end", "<= 0")];
            for (share, (end, relation)) in interval.into_iter().flatten().zip(ends) {
                let arm = |piece: &Piece| {
                    f64::from(piece.low[axis] + piece.high[axis]) / 2.0 / f64::from(model.bin[axis])
                        - share
                };
                let moments = self.terms_of(|piece| model.shape(piece).mass * arm(piece));
                let name = format!("balance_{}_{end}", ["x", "y"][axis]);
                self.row(&name, moments, relation)?;
            }
        }
        Ok(())
    }

    /// Equation 7.
    fn support(&mut self) -> Result<(), Invalid> {
        let pieces = self.variables.iter().map(|variable| variable.piece);
        let mut by_top: Vec<(Piece, usize)> = pieces.zip(0..).collect();
        sort::rising(&mut by_top, |(piece, _)| piece.high[Y]);
        let needs_support = |(piece, _): &&(Piece, _)| piece.low[Y] > 0 && self.model.support > 0.0;
        for &(piece, index) in by_top.iter().filter(needs_support) {
            let level =
                &by_top[by_top.partition_point(|(below, _)| below.high[Y] < piece.low[Y])..];
            let level = level
                .iter()
                .take_while(|(below, _)| below.high[Y] == piece.low[Y]);
            let mut resting: Terms = level
                .map(|(below, holder)| (below.shared(&piece, X).max(0).into(), *holder))
                .collect();
            let footing = self.model.footing(piece.high[X] - piece.low[X]);
            resting.push((-f64::from(footing), index));
            let name = format!("hold_{}", self.variables[index].name);
            self.row(&name, resting, ">= 0")?;
        }
        Ok(())
    }

    fn terms_of(&self, coefficient: impl Fn(&Piece) -> f64) -> Terms {
        let term = |(variable, index): (&Variable, _)| (coefficient(&variable.piece), index);
        self.variables.iter().zip(0..).map(term).collect()
    }

    fn row(&mut self, name: &str, mut terms: Terms, relation: &str) -> Result<(), Invalid> {
        terms.retain(|&(coefficient, _)| coefficient != 0.0);
        self.terms += terms.len();
        if self.terms > MAX_TERMS {
            return Err(too_large());
        }
        let stand_in = if terms.is_empty() { " zero" } else { "" };
        let _ = write!(self.text, " {name}:{stand_in}");
        for (count, (coefficient, variable)) in terms.into_iter().enumerate() {
            self.text += if count > 0 && count % TERMS_A_LINE == 0 {
                "\n  "
            } else {
                " "
            };
            self.text += if coefficient < 0.0 { "- " } else { "+ " };
            if coefficient.abs() != 1.0 {
                let _ = write!(self.text, "{} ", coefficient.abs());
            }
            self.text += &self.variables[variable].name;
        }
        let _ = writeln!(self.text, " {relation}");
        Ok(())
    }
}
