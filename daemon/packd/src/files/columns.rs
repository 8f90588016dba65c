//! The columns of each kind of job's table.

use plant::JobKind;

use super::table::{Column, Content, Layout};

const fn column(field: &'static str, content: Content, aliases: &'static [&'static str]) -> Column {
    Column {
        field,
        content,
        aliases,
        required: false,
    }
}

const fn required(column: Column) -> Column {
    Column {
        required: true,
        ..column
    }
}

const LENGTH: Column = required(column("length", Content::Length, &["l", "len"]));
const WIDTH: Column = required(column("width", Content::Length, &["w", "breadth"]));
const HEIGHT: Column = column("height", Content::Length, &["h", "thickness"]);

const MASS: Column = column(
    "mass",
    Content::Mass,
    &["weight", "unitweight", "unitmass", "grossweight", "wt"],
);
const MAX_PRESSURE: Column = column("max_pressure", Content::Number, &["pressure"]);

const FISH: Layout = Layout {
    list: "fish",
    columns: &[
        column(
            "id",
            Content::Name,
            &["fish", "fishid", "name", "no", "nr", "number"],
        ),
        LENGTH,
        WIDTH,
        HEIGHT,
    ],
    unused: &["weight"],
    millimetres: true,
};

const BOX_NAMES: &[&str] = &[
    "id", "box", "boxid", "name", "sku", "item", "article", "product", "type", "label", "no", "nr",
];

const CARGO: Layout = Layout {
    list: "boxes",
    columns: &[
        column("id", Content::Name, BOX_NAMES),
        LENGTH,
        WIDTH,
        required(HEIGHT),
        column(
            "count",
            Content::Number,
            &["quantity", "qty", "pieces", "pcs", "units", "amount"],
        ),
        MASS,
        column("upright", Content::Sides, &["vertical"]),
        MAX_PRESSURE,
        column("stop", Content::Number, &["deliverystop", "drop"]),
    ],
    unused: &["country", "account", "discount", "shop"],
    millimetres: false,
};

const LOAD_ORDER: Layout = Layout {
    list: "placements",
    columns: &[
        column("box", Content::Name, BOX_NAMES),
        required(column("x", Content::Length, &[])),
        required(column("y", Content::Length, &[])),
        required(column("z", Content::Length, &[])),
        LENGTH,
        WIDTH,
        required(HEIGHT),
    ],
    unused: &[],
    millimetres: false,
};

const KNAPSACK: Layout = Layout {
    list: "items",
    columns: &[
        column("id", Content::Name, BOX_NAMES),
        required(column(
            "length",
            Content::Length,
            &["l", "len", "width", "w"],
        )),
        required(HEIGHT),
        column("value", Content::Number, &["profit", "price", "worth"]),
        MASS,
        column(
            "min_count",
            Content::Number,
            &["min", "minimum", "least", "minqty"],
        ),
        column(
            "max_count",
            Content::Number,
            &[
                "max", "maximum", "most", "maxqty", "count", "quantity", "qty", "stock",
            ],
        ),
        column(
            "rotate",
            Content::Flag,
            &["rotation", "rotatable", "canrotate", "turn"],
        ),
        MAX_PRESSURE,
    ],
    unused: &["country", "account", "discount", "cost"],
    millimetres: false,
};

pub(super) fn layout_of(kind: JobKind) -> Option<&'static Layout> {
    match kind {
        JobKind::Fish => Some(&FISH),
        JobKind::Cargo => Some(&CARGO),
        JobKind::LoadOrder => Some(&LOAD_ORDER),
        JobKind::Knapsack => Some(&KNAPSACK),
        _ => None,
    }
}
