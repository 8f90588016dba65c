//! Every packing of a tiny bin, cell by cell, with the contract's rules written out plainly.

use packers::knapsack::{Item, Problem};

#[derive(Clone, Copy)]
struct Laid {
    item: usize,
    x: usize,
    y: usize,
    length: usize,
    height: usize,
}

struct Enumeration<'a> {
    problem: &'a Problem,
    length: usize,
    height: usize,
    /// Which of `laid` covers each cell, row by row.
    cells: Vec<Option<usize>>,
    laid: Vec<Laid>,
    best: Option<f64>,
}

/// The greatest value, if any packing keeps the rules.
pub(crate) fn optimum(problem: &Problem) -> Option<f64> {
    let (length, height) = (problem.bin.length as usize, problem.bin.height as usize);
    let mut all = Enumeration {
        problem,
        length,
        height,
        cells: vec![None; length * height],
        laid: Vec::new(),
        best: None,
    };
    all.extend(0);
    all.best
}

fn or_area(amount: Option<f64>, item: &Item) -> f64 {
    amount.unwrap_or(item.length * item.height)
}

impl Enumeration<'_> {
    fn extend(&mut self, first_cell: usize) {
        let value = self
            .laid
            .iter()
            .map(|laid| self.item(laid))
            .map(|item| or_area(item.value, item))
            .sum();
        if self.best.is_none_or(|best| value > best)
            && self.is_counted()
            && self.is_balanced()
            && self.laid.iter().all(|laid| self.stands(laid))
        {
            self.best = Some(value);
        }
        for cell in first_cell..self.cells.len() {
            for (index, item) in self.problem.items.iter().enumerate() {
                let (length, height) = (item.length as usize, item.height as usize);
                let turned = (item.rotate && length != height).then_some((height, length));
                for (length, height) in [(length, height)].into_iter().chain(turned) {
                    self.try_to_lay(Laid {
                        item: index,
                        x: cell % self.length,
                        y: cell / self.length,
                        length,
                        height,
                    });
                }
            }
        }
    }

    fn try_to_lay(&mut self, new: Laid) {
        let stride = self.length;
        let cells = (new.y..new.y + new.height)
            .flat_map(|y| (new.x..new.x + new.length).map(move |x| y * stride + x));
        if new.x + new.length > self.length
            || new.y + new.height > self.height
            || cells.clone().any(|cell| self.cells[cell].is_some())
        {
            return;
        }
        cells
            .clone()
            .for_each(|cell| self.cells[cell] = Some(self.laid.len()));
        self.laid.push(new);
        self.extend(new.y * stride + new.x + 1);
        self.laid.pop();
        cells.for_each(|cell| self.cells[cell] = None);
    }

    fn item(&self, laid: &Laid) -> &Item {
        &self.problem.items[laid.item]
    }

    fn mass(&self, laid: &Laid) -> f64 {
        or_area(self.item(laid).mass, self.item(laid))
    }

    fn is_counted(&self) -> bool {
        self.problem.items.iter().enumerate().all(|(index, item)| {
            let copies = self.laid.iter().filter(|laid| laid.item == index).count() as u64;
            (item.min_count.into()..=item.max_count.unwrap_or(u64::MAX)).contains(&copies)
        })
    }

    fn is_balanced(&self) -> bool {
        let mass: f64 = self.laid.iter().map(|laid| self.mass(laid)).sum();
        let within = |interval: Option<[f64; 2]>, share: &dyn Fn(&Laid) -> f64| {
            let centre = self
                .laid
                .iter()
                .map(|laid| self.mass(laid) * share(laid))
                .sum::<f64>()
                / mass;
            mass == 0.0
                || interval
                    .is_none_or(|[start, end]| start - 1e-9 <= centre && centre <= end + 1e-9)
        };
        within(self.problem.balance.x, &|laid| {
            (2 * laid.x + laid.length) as f64 / (2 * self.length) as f64
        }) && within(self.problem.balance.y, &|laid| {
            (2 * laid.y + laid.height) as f64 / (2 * self.height) as f64
        })
    }

    fn stands(&self, laid: &Laid) -> bool {
        let columns = laid.x..laid.x + laid.length;
        let held = columns
            .clone()
            .filter(|x| laid.y == 0 || self.cells[(laid.y - 1) * self.length + x].is_some())
            .count();
        let load = |x: usize| {
            let above = self
                .laid
                .iter()
                .filter(|other| other.y > laid.y && (other.x..other.x + other.length).contains(&x));
            above
                .map(|other| self.mass(other) / other.length as f64)
                .sum::<f64>()
        };
        held as f64 >= self.problem.support * laid.length as f64 - 1e-9
            && self
                .item(laid)
                .max_pressure
                .is_none_or(|limit| columns.into_iter().all(|x| load(x) <= limit + 1e-9))
    }
}
