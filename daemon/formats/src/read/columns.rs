//! The columns of each kind of job's table.

use jobs::JobKind;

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
        column("mass", Content::Mass, &[]),
    ],
    unused: &["weight"],
    converts_units: true,
};

const BOX_NAMES: &[&str] = &[
    "id", "box", "boxid", "name", "sku", "item", "article", "product", "type", "label", "no", "nr",
];

const COUNT: Column = column(
    "count",
    Content::Number,
    &["quantity", "qty", "pieces", "pcs", "units", "amount"],
);
const UPRIGHT: Column = column("upright", Content::Sides, &["vertical"]);

const CARGO: Layout = Layout {
    list: "boxes",
    columns: &[
        column("id", Content::Name, BOX_NAMES),
        LENGTH,
        WIDTH,
        required(HEIGHT),
        COUNT,
        MASS,
        UPRIGHT,
        MAX_PRESSURE,
        column("stop", Content::Number, &["deliverystop", "drop"]),
    ],
    unused: &["country", "account", "discount", "shop"],
    converts_units: false,
};

const PALLET: Layout = Layout {
    columns: &[
        column("id", Content::Name, BOX_NAMES),
        LENGTH,
        WIDTH,
        required(HEIGHT),
        COUNT,
        MASS,
        UPRIGHT,
        MAX_PRESSURE,
        column("turn", Content::Flag, &["rotate", "canturn"]),
        column("floor", Content::Flag, &["flooronly"]),
        column("stackable", Content::Flag, &[]),
        column("max_load", Content::Mass, &["topload"]),
    ],
    unused: &["country", "account", "discount", "return", "returns"],
    ..CARGO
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
    converts_units: false,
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
    converts_units: false,
};

/// Its rows go to several of the request's lists.
const SCHEDULE: Layout = Layout {
    list: "programmes",
    columns: &[
        required(column(
            "name",
            Content::Name,
            &[
                "programme",
                "program",
                "show",
                "title",
                "programmename",
                "programname",
                "showname",
                "programmetitle",
                "programtitle",
                "showtitle",
                "programmes",
                "programs",
            ],
        )),
        column(
            "minutes",
            Content::Duration,
            &[
                "duration",
                "length",
                "runtime",
                "runningtime",
                "mins",
                "min",
                "hours",
                "durationmin",
                "durationmins",
                "durationminutes",
                "durationinminutes",
                "lengthmin",
                "lengthmins",
                "lengthminutes",
                "lengthinminutes",
                "durationhours",
                "lengthhours",
            ],
        ),
        column("date", Content::Days, &["dates", "airdate"]),
        column("day", Content::Days, &["weekday", "dayofweek"]),
        column("days", Content::Days, &["alloweddays", "weekdays"]),
        column(
            "start",
            Content::Span,
            &[
                "time",
                "starttime",
                "starts",
                "begin",
                "begins",
                "from",
                "airtime",
                "slot",
                "timeslot",
            ],
        ),
        column(
            "end",
            Content::Time,
            &["endtime", "ends", "finish", "until", "to"],
        ),
        column("fixed", Content::Flag, &["locked"]),
        column(
            "count",
            Content::Number,
            &[
                "repeats",
                "times",
                "airings",
                "perweek",
                "timesperweek",
                "qty",
            ],
        ),
        column(
            "earliest",
            Content::Time,
            &["earlieststart", "notbefore", "after"],
        ),
        column(
            "latest",
            Content::Time,
            &["latestend", "notafter", "before", "endby"],
        ),
        column("priority", Content::Number, &["prio"]),
    ],
    unused: &[
        "country",
        "account",
        "discount",
        "rate",
        "updated",
        "lastupdated",
    ],
    converts_units: false,
};

pub(super) fn layout_of(kind: JobKind) -> Option<&'static Layout> {
    match kind {
        JobKind::Fish => Some(&FISH),
        JobKind::Cargo => Some(&CARGO),
        JobKind::Pallet => Some(&PALLET),
        JobKind::LoadOrder => Some(&LOAD_ORDER),
        JobKind::Knapsack => Some(&KNAPSACK),
        JobKind::Schedule => Some(&SCHEDULE),
        _ => None,
    }
}
