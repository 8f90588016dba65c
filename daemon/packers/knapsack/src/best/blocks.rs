//! The first answer at any size: blocks of equal items, within the counts, supported and uncrushed.

use crate::model::{Model, Piece, Shape, X, Y};

struct Room {
    low: [i32; 2],
    size: [i32; 2],
    /// The pressure that the items below still bear.
    capacity: f64,
}

pub(super) fn pack(model: &Model, size: [i32; 2]) -> Vec<Piece> {
    let (mut pieces, mut used) = (Vec::new(), vec![0; model.stocks.len()]);
    let mut rooms = vec![Room {
        low: [0, 0],
        size,
        capacity: f64::INFINITY,
    }];
    while let Some(room) = rooms.pop() {
        let Some((index, copies)) = choose(model, &room, &used) else {
            continue;
        };
        let shape = &model.shapes[index];
        for column in 0..copies[X] {
            for row in 0..copies[Y] {
                let offset = [column * shape.size[X], row * shape.size[Y]];
                pieces.push(model.piece(index, [X, Y].map(|axis| room.low[axis] + offset[axis])));
            }
        }
        used[shape.item] += (copies[X] * copies[Y]) as u32;
        let [length, height] = [X, Y].map(|axis| copies[axis] * shape.size[axis]);
        let spare = [room.size[X] - length, room.size[Y] - height];
        // The room above may reach past the block only if nothing needs to rest on it.
        let wide = model.support == 0.0 && !model.fragile && spare[Y] > spare[X];
        let load = shape.pressure * f64::from(copies[Y]);
        rooms.push(Room {
            low: [room.low[X] + length, room.low[Y]],
            size: [spare[X], if wide { height } else { room.size[Y] }],
            capacity: room.capacity,
        });
        rooms.push(Room {
            low: [room.low[X], room.low[Y] + height],
            size: [if wide { room.size[X] } else { length }, spare[Y]],
            capacity: room.capacity.min(shape.strength + shape.pressure) - load,
        });
    }
    pieces
}

/// The largest item that is still owed, or else the block that is both large and dense.
fn choose(model: &Model, room: &Room, used: &[u32]) -> Option<(usize, [i32; 2])> {
    let rate = |(index, shape): (usize, &Shape)| {
        let stock = model.stocks[shape.item];
        let owed = stock.least.min(stock.most).saturating_sub(used[shape.item]);
        let wanted = if owed > 0 {
            owed
        } else {
            stock.most - used[shape.item]
        } as i32;
        if wanted == 0 || shape.size[X] > room.size[X] {
            return None;
        }
        let borne = if shape.pressure > 0.0 {
            room.capacity.min(shape.strength + shape.pressure) / shape.pressure
        } else {
            f64::INFINITY
        };
        let rows = (room.size[Y] / shape.size[Y]).min(wanted).min(borne as i32);
        let columns = (room.size[X] / shape.size[X]).min(wanted / rows.max(1));
        let copies = f64::from(rows * columns);
        let merit = if owed > 0 {
            // What stands on an item is no wider than it.
            let top = if model.support > 0.0 {
                shape.size[X]
            } else {
                1
            };
            shape.area as f64 * f64::from(top)
        } else {
            shape.value as f64 / shape.area as f64 * (copies * shape.area as f64).sqrt().sqrt()
        };
        (rows > 0 && merit > 0.0).then_some((owed > 0, merit, index, [columns, rows]))
    };
    let rated = model.shapes.iter().enumerate().filter_map(rate);
    let best = rated.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
    Some((best.2, best.3))
}
