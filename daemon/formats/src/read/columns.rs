//! The columns of each kind of job's table.

use jobs::JobKind;

use super::table::{Column, Content, Layout};

const fn column(field: &'static str, content: Content, aliases: &'static [&'static str]) -> Column {
    Column {
        field,
        content,
        aliases,
        required: false,
        is_main: true,
    }
}

const fn required(column: Column) -> Column {
    Column {
        required: true,
        ..column
    }
}

/// A column that only its aliases head.
const fn also(field: &'static str, content: Content, aliases: &'static [&'static str]) -> Column {
    Column {
        is_main: false,
        ..column(field, content, aliases)
    }
}

// `table::synonyms` turns many more headings into these aliases.

const LENGTH: Column = required(column("length", Content::Length, &["l", "len"]));
const WIDTH: Column = required(column("width", Content::Length, &["w", "b", "breadth"]));
const HEIGHT: Column = column("height", Content::Length, &["h", "thickness"]);
const SIZE: Column = also("size", Content::Size, &["size"]);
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
    rule_words: &[],
    is_packing_list: false,
    makes_names_unique: false,
};

const BOX_NAMES: &[&str] = &[
    "id", "box", "boxid", "name", "sku", "item", "article", "product", "type", "label", "no", "nr",
];
const DESCRIPTION: Column = also(
    "id",
    Content::Name,
    &[
        "description",
        "descriptionofgoods",
        "goods",
        "itemno",
        "itemcode",
        "itemname",
        "itemid",
        "boxname",
        "packageid",
        "packageidentifier",
        "code",
        "productname",
        "part",
        "partno",
        "partname",
        "ref",
        "reference",
        "artikel",
        "artikelnr",
        "bezeichnung",
        "articulo",
        "producto",
        "descripcion",
        "referencia",
        "designation",
        "produit",
    ],
);

/// Whichever side has no other column.
const fn depth(field: &'static str) -> Column {
    also(field, Content::Length, &["depth", "d"])
}

const BOX_COLUMNS: [Column; 26] = [
    column("id", Content::Name, BOX_NAMES),
    DESCRIPTION,
    LENGTH,
    WIDTH,
    required(HEIGHT),
    depth("length"),
    depth("width"),
    depth("height"),
    SIZE,
    also("count", Content::Number, &["cartons"]),
    column(
        "count",
        Content::Number,
        &["quantity", "qty", "pieces", "pcs", "units", "pallets"],
    ),
    also("count", Content::Number, &["amount", "nos"]),
    also("mass", Content::Mass, &["boxweight"]),
    column("mass", Content::Mass, &["pieceweight"]),
    also(
        "mass",
        Content::Mass,
        &["grossweight", "weight", "gewicht", "poids"],
    ),
    also("mass", Content::Mass, &["netweight"]),
    also("line_mass", Content::Mass, &["lineweight"]),
    column(
        "upright",
        Content::Sides,
        &[
            "vertical",
            "thissideup",
            "thiswayup",
            "keepupright",
            "aufrecht",
        ],
    ),
    MAX_PRESSURE,
    column(
        "turn",
        Content::Flag,
        &[
            "rotate",
            "canturn",
            "canrotate",
            "rotatable",
            "rotationallowed",
            "allowrotation",
            "drehbar",
        ],
    ),
    column("floor", Content::Flag, &["flooronly", "bottomonly"]),
    column(
        "stackable",
        Content::Flag,
        &[
            "isstackable",
            "canstack",
            "stapelbar",
            "apilable",
            "gerbable",
            "empilable",
        ],
    ),
    also(
        "unstackable",
        Content::Flag,
        &[
            "unstackable",
            "nonstackable",
            "notstackable",
            "donotstack",
            "nichtstapelbar",
            "noapilable",
            "nongerbable",
        ],
    ),
    also(
        "fragile",
        Content::Flag,
        &[
            "fragile",
            "isfragile",
            "handlewithcare",
            "fragil",
            "zerbrechlich",
        ],
    ),
    column(
        "max_load",
        Content::Mass,
        &[
            "topload",
            "maxtopload",
            "loadbearing",
            "maxstackweight",
            "maxloadontop",
            "maxweightontop",
            "stapellast",
            "auflast",
        ],
    ),
    also(
        "max_stack",
        Content::Number,
        &[
            "maxstack",
            "maxlayers",
            "stacklimit",
            "stackinglimit",
            "stapelfaktor",
        ],
    ),
];

const PALLET: Layout = Layout {
    list: "boxes",
    columns: &BOX_COLUMNS,
    unused: &[
        "country",
        "account",
        "discount",
        "shop",
        "return",
        "returns",
        "turnover",
        "percarton",
    ],
    converts_units: false,
    rule_words: &[
        "stack",
        "stapel",
        "apila",
        "gerba",
        "empila",
        "fragil",
        "upright",
        "sideup",
        "wayup",
        "tilt",
        "orientation",
        "ontop",
        "crush",
        "together",
        "rotat",
        "bearing",
        "toponly",
        "bottom",
        "layers",
        "tiers",
        "loadingorder",
        "loadingseq",
    ],
    is_packing_list: true,
    makes_names_unique: false,
};

const STOP_AND_GROUP: [Column; 2] = [
    column(
        "stop",
        Content::Number,
        &[
            "deliverystop",
            "drop",
            "stopno",
            "stopnumber",
            "deliverysequence",
            "unloadorder",
            "unloadingorder",
            "unloadingsequence",
        ],
    ),
    column("group", Content::Name, &["loadgroup"]),
];

/// A pallet's columns, the stop and the group.
const CARGO: Layout = Layout {
    columns: &{
        let mut columns = [SIZE; BOX_COLUMNS.len() + STOP_AND_GROUP.len()];
        let (first, rest) = columns.split_at_mut(BOX_COLUMNS.len());
        first.copy_from_slice(&BOX_COLUMNS);
        rest.copy_from_slice(&STOP_AND_GROUP);
        columns
    },
    makes_names_unique: true,
    ..PALLET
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
    ..FISH
};

const KNAPSACK: Layout = Layout {
    list: "items",
    columns: &[
        column("id", Content::Name, BOX_NAMES),
        DESCRIPTION,
        // A flat part has a length and a width, and a standing one a width and a height.
        LENGTH,
        also("length", Content::Length, &["width", "w", "b"]),
        also("height", Content::Length, &["width", "w", "b"]),
        required(HEIGHT),
        SIZE,
        column("value", Content::Number, &["profit", "price", "worth"]),
        column(
            "mass",
            Content::Mass,
            &["weight", "pieceweight", "boxweight", "grossweight"],
        ),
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
        also("max_count", Content::Number, &["pcs", "cartons"]),
        column(
            "rotate",
            Content::Flag,
            &["rotation", "rotatable", "canrotate", "turn", "drehbar"],
        ),
        MAX_PRESSURE,
    ],
    unused: &["country", "account", "discount", "cost"],
    converts_units: false,
    rule_words: &["stack", "fragil"],
    is_packing_list: false,
    makes_names_unique: true,
};

const NEST_COLUMNS: [Column; 14] = [
    column("id", Content::Name, BOX_NAMES),
    DESCRIPTION,
    column(
        "count",
        Content::Number,
        &["quantity", "qty", "copies", "pcs", "pieces", "amount"],
    ),
    column("rotations", Content::Name, &["rotation", "angles"]),
    column(
        "rotate",
        Content::Flag,
        &["rotatable", "canrotate", "turn", "drehbar"],
    ),
    column("grain", Content::Name, &["graindirection", "maserung"]),
    column("mirror", Content::Flag, &["mirrored", "flip"]),
    also("material", Content::Name, &["material", "materialname"]),
    also("thickness", Content::Name, &["thickness", "dicke"]),
    NEST_FILE,
    LENGTH,
    WIDTH,
    // A flat part has a length and a width, or a width and a height.
    also("length", Content::Length, &["height", "h"]),
    SIZE,
];
const NEST_FILE: Column = also(
    "file",
    Content::Name,
    &[
        "file",
        "filename",
        "drawing",
        "path",
        "datei",
        "dateiname",
        "archivo",
        "fichier",
    ],
);

/// Rectangles, among which a row may name a drawing.
pub(super) const NEST_PARTS: Layout = Layout {
    list: "parts",
    columns: &NEST_COLUMNS,
    rule_words: &[],
    makes_names_unique: false,
    ..KNAPSACK
};

/// Drawings alone.
pub(super) const NEST_FILES: Layout = Layout {
    columns: &[
        required(NEST_FILE),
        NEST_COLUMNS[2],
        NEST_COLUMNS[3],
        NEST_COLUMNS[4],
        NEST_COLUMNS[5],
        NEST_COLUMNS[6],
        NEST_COLUMNS[7],
        NEST_COLUMNS[8],
    ],
    ..NEST_PARTS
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
            Content::Span,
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
                "anzahl",
                "wiederholungen",
                "repeticiones",
                "repetitions",
                "qty",
            ],
        ),
        column("earliest", Content::Time, &["earlieststart", "notbefore"]),
        column(
            "latest",
            Content::Time,
            &["latestend", "notafter", "before", "endby"],
        ),
        column("priority", Content::Number, &["prio"]),
        column("same_time", Content::Flag, &["strip", "samehour"]),
        column("days_apart", Content::Number, &["daysbetween"]),
        column("after", Content::Name, &["repeatof"]),
        column("align", Content::Number, &[]),
        column("per_day", Content::Number, &["timesperday", "maxperday"]),
        also(
            "weeks",
            Content::Name,
            &[
                "weeks",
                "week",
                "frequency",
                "recurrence",
                "weekofmonth",
                "weeksofmonth",
                "frecuencia",
                "frequence",
                "rhythmus",
            ],
        ),
        also(
            "first_date",
            Content::Days,
            &["firstdate", "startdate", "fromdate"],
        ),
        also(
            "last_date",
            Content::Days,
            &["lastdate", "enddate", "untildate"],
        ),
        also("bulletin", Content::Flag, &["bulletin"]),
        also("resumes", Content::Flag, &["resumes"]),
        also(
            "presenter",
            Content::Name,
            &[
                "presenter",
                "presenters",
                "host",
                "hosts",
                "dj",
                "djname",
                "hostname",
                "presentador",
                "locutor",
                "locutores",
                "conductor",
                "conductores",
                "animateur",
                "moderation",
                "moderator",
            ],
        ),
        also(
            "presenter_days",
            Content::Days,
            &["presenterdays", "hostdays"],
        ),
        also(
            "presenter_from",
            Content::Time,
            &["presenterfrom", "presenterearliest", "hostfrom"],
        ),
        also(
            "presenter_until",
            Content::Time,
            &["presenteruntil", "presenterlatest", "hostuntil"],
        ),
        also(
            "daily_limit",
            Content::Duration,
            &["dailylimit", "presenterlimit", "maxminutes", "maxhours"],
        ),
        also(
            "name",
            Content::Name,
            &[
                "subject", "event", "programa", "emision", "emission", "sendung", "programm",
                "titel", "titre", "titulo", "nombre", "nom",
            ],
        ),
        also(
            "minutes",
            Content::Duration,
            &["duracion", "duree", "dauer"],
        ),
        also("date", Content::Days, &["fecha", "datum"]),
        also(
            "day",
            Content::Days,
            &[
                "dia",
                "dias",
                "diasemana",
                "diadelasemana",
                "jour",
                "jours",
                "jourdelasemaine",
                "tag",
                "tage",
                "wochentag",
            ],
        ),
        also(
            "start",
            Content::Span,
            &[
                "hora",
                "horario",
                "inicio",
                "heure",
                "horaire",
                "debut",
                "zeit",
                "uhrzeit",
                "beginn",
                "von",
                "horainicio",
                "horadeinicio",
                "heurededebut",
                "startzeit",
                "anfang",
                "schedule",
            ],
        ),
        also(
            "end",
            Content::Span,
            &[
                "fin",
                "ende",
                "bis",
                "horafin",
                "horadefin",
                "heuredefin",
                "endzeit",
            ],
        ),
    ],
    unused: &[
        "country",
        "account",
        "discount",
        "rate",
        "updated",
        "lastupdated",
        "gender",
        "journalist",
        "alldayevent",
    ],
    converts_units: false,
    ..FISH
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
