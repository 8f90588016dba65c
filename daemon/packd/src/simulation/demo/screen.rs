//! The demo in the terminal: a line for each layer that closes, under its picture.

use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write, stdout};
use std::path::Path;

use packers::fish::{Container, Piece, Pose};
use packers::plane::encloses;
use serde_json::Value;

use super::Line;
use crate::config::BrokerAddress;

/// The picture's longer side. A character holds two square pixels, one above the other.
const PIXELS: f64 = 40.0;
/// From the 256-colour palette, and enough that neighbours in a layer seldom share one.
const FISH_COLOURS: [u8; 24] = [
    31, 216, 72, 222, 104, 174, 152, 137, 67, 210, 115, 187, 139, 173, 38, 143, 111, 168, 30, 223,
    97, 150, 131, 117,
];
const FLOOR_COLOUR: u8 = 236;

pub(super) struct Screen {
    floor: Container,
    pictures: bool,
}

impl Screen {
    pub(super) fn open(line: &Line, db: &Path) -> io::Result<Self> {
        let BrokerAddress { host, port, .. } = &line.broker.address;
        let page = line.page.as_deref().unwrap_or("off");
        writeln!(
            stdout(),
            "A simulated line is packing cod over MQTT. Ctrl-C stops it.\n\
             \n  page      {page}\
             \n  watch     mosquitto_sub -h {host} -p {port} -v -t '{}/#'\
             \n  database  {}\n",
            line.root,
            db.display()
        )?;
        let pictures = stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        Ok(Self {
            floor: line.settings.container,
            pictures,
        })
    }

    pub(super) fn layer(&self, layer: &Value, fish: &[(Piece, Pose)]) -> io::Result<()> {
        let picture = if self.pictures {
            self.picture(fish)
        } else {
            String::new()
        };
        let (container, number) = (text(&layer["container"]), &layer["layer"]);
        writeln!(
            stdout(),
            "{picture}{container} layer {:>2} salted: {}",
            number.to_string(),
            figures(layer)
        )
    }

    pub(super) fn container(&self, container: &Value) -> io::Result<()> {
        let (name, layers) = (text(&container["container"]), &container["layers"]);
        writeln!(
            stdout(),
            "\n{name} changed after {layers} layers: {}\n",
            figures(container)
        )
    }

    pub(super) fn job(&self, kind: &str, result: &Value) -> io::Result<()> {
        let id = text(&result["id"]).escape_debug();
        match kind {
            "error" => writeln!(
                stdout(),
                "job {id} failed: {}",
                text(&result["message"]).escape_debug()
            ),
            _ => writeln!(stdout(), "{kind} job {id} is done"),
        }
    }

    fn picture(&self, fish: &[(Piece, Pose)]) -> String {
        let pixel = self.floor.length.max(self.floor.width) / PIXELS;
        let outlines: Vec<_> = fish.iter().map(|(fish, pose)| fish.at(*pose)).collect();
        let colour = |column: u32, row: u32| {
            let point = [
                (f64::from(column) + 0.5) * pixel,
                self.floor.width - (f64::from(row) + 0.5) * pixel,
            ];
            let top = outlines
                .iter()
                .rposition(|corners| encloses(corners, point));
            top.map_or(FLOOR_COLOUR, |index| {
                FISH_COLOURS[index % FISH_COLOURS.len()]
            })
        };
        let mut picture = String::from("\n");
        for row in (0..(self.floor.width / pixel).round() as u32).step_by(2) {
            for column in 0..(self.floor.length / pixel).round() as u32 {
                let _ = write!(
                    picture,
                    "\x1b[38;5;{};48;5;{}m▀",
                    colour(column, row),
                    colour(column, row + 1)
                );
            }
            picture.push_str("\x1b[0m\n");
        }
        picture
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn figures(closed: &Value) -> String {
    let percent = |name: &str| 100.0 * closed[name].as_f64().unwrap_or_default();
    let rating = text(&closed["fill_rating"]).replace('_', " ");
    format!(
        "{} fish, fill {:.1}% ({rating}), overlap {:.1}%",
        closed["count"],
        percent("fill"),
        percent("overlap")
    )
}
