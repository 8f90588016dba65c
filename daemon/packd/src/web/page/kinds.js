// What a planner can set for each kind of job.

/**
 * A control is its label, the dotted path of its field, its type, and what an absent field means.
 * A type that is an object is a choice: it gives the value for each label.
 * @typedef {[string, string, string | Record<string, any>, any?]} Control
 * @typedef {{label: string, accept: string, presets?: Record<string, string>, reading?: Control[], size: Control[], vehicle?: Control[], rules: Control[], lists: Record<string, Control[]>, columns?: string[]}} Kind
 */

const TABLES = ".csv,.tsv,.txt,.xlsx,.xls,.ods,.json";
const SIDES = [["Length", "length", "length"], ["Width", "width", "length"], ["Height", "height", "length"]];
const CONTAINER = SIDES.map(([label, side, type]) => [label, `container.${side}`, type]);
const PAYLOAD = ["Payload", "container.max_mass", "mass", "no limit"];
const ACCESS = ["Boxes go in", "access", { "from the top": "top", "through the door": "door" }, "top"];
const NAME = ["Name", "id", "text"];
const BOX = [
  NAME,
  ["Count", "count", "number", 1],
  ...SIDES,
  ["Mass", "mass", "mass"],
  ["This side up", "upright", "upright", true],
  ["Stackable", "stackable", "flag", true],
  ["Most on top", "max_load", "mass"],
];
const BOX_COLUMNS = ["id", "count", "length", "width", "height", "size", "mass", "line_mass", "upright", "stackable", "max_load", "turn", "floor"];
const SPACING = [["Gap between boxes", "gap", "length", 0], ["Level tolerance", "level_tolerance", "length", 0]];
const BALANCE = { anywhere: undefined, "in the middle 40%": [0.3, 0.7], "in the middle 20%": [0.4, 0.6], "in the middle 10%": [0.45, 0.55] };
const VEHICLES = { "20 ft container": "20ft", "40 ft container": "40ft", "40 ft high cube": "40HC", "13.6 m trailer": "trailer", "EUR pallet": "EUR" };

/** @type {Control[]} */
export const FLEET = [NAME, ...SIDES, ["Payload", "max_mass", "mass"], ["Cost", "cost", "number", 1], ["How many", "count", "number", "any"]];

/** @type {Record<string, Kind>} */
export const KINDS = {
  cargo: {
    label: "Cargo: boxes into containers",
    accept: TABLES,
    presets: VEHICLES,
    size: CONTAINER,
    vehicle: [
      ["Most containers", "containers", "number", 1],
      PAYLOAD,
      ["Front axle at", "container.axles.0.x", "length"],
      ["Most on the front axle", "container.axles.0.max_mass", "mass"],
      ["Rear axle at", "container.axles.1.x", "length"],
      ["Most on the rear axle", "container.axles.1.max_mass", "mass"],
    ],
    rules: [
      ACCESS,
      ["Longest reach", "reach", "length", "no limit"],
      ["Least support", "support", "share", 100],
      ...SPACING,
      ["Centre of mass, along", "balance.x", BALANCE],
      ["Centre of mass, across", "balance.y", BALANCE],
      ["Overhang", "overhang", "length", 0],
      ["Interlock the layers", "interlock", "flag", false],
    ],
    lists: { boxes: [...BOX, ["Stop", "stop", "number"], ["Group", "group", "text"]] },
    columns: [...BOX_COLUMNS, "stop", "group"],
  },
  pallet: {
    label: "Pallet: boxes stacked as they come",
    accept: TABLES,
    presets: { "EUR pallet": "EUR" },
    size: CONTAINER,
    vehicle: [PAYLOAD],
    rules: [["Pallets open at once", "containers", "number", 1], ["Boxes seen ahead", "lookahead", "number", 0], ["Least support", "support", "share", 75], ...SPACING],
    lists: { boxes: BOX },
    columns: BOX_COLUMNS,
  },
  "load-order": {
    label: "Loading order of a packing",
    accept: TABLES,
    size: CONTAINER,
    rules: [ACCESS],
    lists: { placements: [["Name", "box", "text"], ...["x", "y", "z"].map((axis) => [axis, axis, "length"]), ...SIDES] },
    columns: ["box", "x", "y", "z", "length", "width", "height"],
  },
  knapsack: {
    label: "Knapsack: rectangles into a bin",
    accept: TABLES,
    size: [["Length", "bin.length", "length"], ["Height", "bin.height", "length"]],
    rules: [["Least support", "support", "share", 0], ["Centre of mass, along", "balance.x", BALANCE], ["Centre of mass, upwards", "balance.y", BALANCE]],
    lists: {
      items: [NAME, SIDES[0], SIDES[2], ["Value", "value", "number", "area"], ["At least", "min_count", "number", 0], ["At most", "max_count", "number", "any"], ["May turn", "rotate", "flag", false]],
    },
    columns: ["id", "length", "height", "size", "value", "mass", "min_count", "max_count", "rotate"],
  },
  nest: {
    label: "Nest: parts on a strip or sheets",
    accept: ".svg,.dxf,.csv,.xlsx,.json",
    reading: [
      ["The drawing's unit", "unit", { "as the file says": undefined, mm: "mm", cm: "cm", inch: "in" }],
      ["Only these layers", "layers", "text", "all"],
      ["Layers or colours that cut", "cut", "text", "as drawn"],
      ["Layers or colours that mark", "mark", "text", "as drawn"],
      ["Layers or colours to leave out", "ignore", "text", "none"],
      ["The largest rectangle is", "frame", { "as it seems": undefined, "the sheet": "yes", "a part": "no" }],
    ],
    columns: ["id", "length", "width", "count", "rotations", "grain", "mirror"],
    size: [["Width", "width", "length"], ["Length of a sheet", "sheet_length", "length", "an endless strip"]],
    rules: [["Spacing between parts", "spacing", "length", 0], ["Margin at the edges", "margin", "length", 0]],
    lists: {
      parts: [
        ["Shape", "outline", "outline"],
        NAME,
        ["Count", "count", "number", 1],
        ["May turn", "rotations", { "by quarter turns": [0, 90, 180, 270], "by half turns": [0, 180], "not at all": [0], "by any angle": "any" }, [0, 90, 180, 270]],
        ["May be mirrored", "mirror", "flag", false],
      ],
    },
  },
  schedule: {
    label: "Schedule: a radio week",
    accept: `${TABLES},.ics`,
    reading: [["Opens, if the file does not say", "open", "text", "06:00"], ["Closes", "close", "text", "24:00"], ["Empty cells of a grid", "empty-cells", "text", "free or continue"], ["Monday's number, if days are numbers", "monday", "text", "0, 1 or 2"]],
    size: [["Days", "days", "names", "Mon, Tue, Wed"], ["Opens", "open", "text", "06:00"], ["Closes", "close", "text", "24:00"]],
    rules: [["Shortest free time that sells (min)", "min_free", "number", 30], ["Starts are multiples of (min)", "align", "number", 1]],
    lists: {
      programmes: [
        ["Name", "name", "text"],
        ["Minutes", "minutes", "number"],
        ["Airings", "count", "number", 1],
        ["Days", "days", "names", "any"],
        ["Earliest start", "earliest", "text"],
        ["Latest end", "latest", "text"],
        ["Same time", "same_time", "flag", false],
        ["Days apart", "days_apart", "number"],
        ["After", "after", "text"],
        ["Per day", "per_day", "number", 1],
      ],
      fixed: [["Name", "name", "text"], ["Day", "day", "text"], ["Start", "start", "text"], ["Minutes", "minutes", "number"]],
      bulletins: [["Name", "name", "text"], ["Day", "day", "text"], ["Start", "start", "text"], ["Minutes", "minutes", "number"]],
    },
    columns: ["name", "day", "start", "end", "minutes", "count", "earliest", "latest"],
  },
  fish: {
    label: "Fish: a batch into layers",
    accept: TABLES,
    size: CONTAINER.map(([label, field, type], side) => [label, field, type, [1200, 1200, 1000][side]]),
    rules: [["Fish seen ahead", "lookahead", "number", 0], ["Most overlap of a layer", "max_overlap", "share", 2]],
    lists: { fish: [NAME, ...SIDES] },
    columns: ["id", "length", "width", "height", "mass"],
  },
};
