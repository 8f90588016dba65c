//! Every public item of `packers` and `plant` 0.1.0, used in each way that it allowed. Never edit it.

mod packers_items {
    use packers::{Budget, Invalid, Method, Progress};

    use crate::*;

    fn budget_new<'a>(effort: u64) -> Budget<'a> {
        Budget::new(effort)
    }
    fn budget_until<'a>(this: Budget<'a>, interrupt: &'a (dyn Fn() -> bool + Sync)) -> Budget<'a> {
        Budget::until(this, interrupt)
    }
    fn budget_reporting<'a>(
        this: Budget<'a>,
        listener: &'a (dyn Fn(Progress) + Sync),
    ) -> Budget<'a> {
        Budget::reporting(this, listener)
    }
    fn budget_report<'a>(this: &Budget<'a>, effort: u64, best: f64) {
        Budget::report(this, effort, best)
    }
    fn budget_effort<'a>(this: &Budget<'a>) -> u64 {
        Budget::effort(this)
    }
    fn budget_interrupted<'a>(this: &Budget<'a>) -> bool {
        Budget::interrupted(this)
    }
    implements!(Budget<'static>: Clone + Copy + Send + Sync);
    fn read_invalid(it: Invalid) {
        let _: String = it.field;
        let _: String = it.cause;
    }
    fn invalid_new(field: impl Into<String>, cause: impl Into<String>) -> Invalid {
        Invalid::new(field, cause)
    }
    const _: fn(Invalid, &str) -> Invalid = Invalid::within;
    implements!(Invalid: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error);
    fn match_method(it: Method) {
        match it {
            Method::Best => {}
            Method::Paper => {}
        }
    }
    implements!(Method: Data + Copy + Default + Eq + JsonSchema);
    fn read_progress(it: Progress) {
        let _: u64 = it.effort;
        let _: f64 = it.best;
    }
    implements!(Progress: Clone + Copy + Debug + PartialEq + Send + Sync);
}

mod packers_cargo_items {
    use packers::cargo::{
        Access, Balance, BoxType, Container, ContainerFigures, Left, MaxPressure, Obstacle,
        Placement, Problem, Side, Solution, VERSION, check, solve,
    };

    use crate::*;

    fn match_access(it: Access) {
        match it {
            Access::Top => {}
            Access::Door => {}
            _ => {}
        }
    }
    implements!(Access: Data + Copy + Default + Eq + JsonSchema);
    fn read_balance(it: Balance) {
        let _: Option<Vec<f64>> = it.x;
        let _: Option<Vec<f64>> = it.y;
        let _: Option<Vec<f64>> = it.z;
    }
    implements!(Balance: Data + JsonSchema);
    fn read_box_type(it: BoxType) {
        let _: String = it.id;
        let _: f64 = it.length;
        let _: f64 = it.width;
        let _: f64 = it.height;
        let _: u32 = it.count;
        let _: Vec<Side> = it.upright;
        let _: Option<f64> = it.mass;
        let _: Option<MaxPressure> = it.max_pressure;
        let _: u32 = it.stop;
    }
    const _: fn(&BoxType) -> f64 = BoxType::unit_mass;
    implements!(BoxType: Data + JsonSchema);
    fn read_container(it: Container) {
        let _: f64 = it.length;
        let _: f64 = it.width;
        let _: f64 = it.height;
        let _: Option<f64> = it.max_mass;
    }
    implements!(Container: Data + JsonSchema);
    fn read_container_figures(it: ContainerFigures) {
        let _: u32 = it.container;
        let _: usize = it.boxes;
        let _: f64 = it.utilisation;
        let _: f64 = it.mass;
        let _: Option<[f64; 3]> = it.centre_of_mass;
    }
    implements!(ContainerFigures: Data + JsonSchema);
    fn read_left(it: Left) {
        let _: String = it.name;
        let _: u32 = it.count;
        let _: Obstacle = it.code;
        let _: String = it.reason;
    }
    implements!(Left: Data + Eq + JsonSchema);
    fn read_max_pressure(it: MaxPressure) {
        let _: Option<f64> = it.length;
        let _: Option<f64> = it.width;
        let _: Option<f64> = it.height;
    }
    implements!(MaxPressure: Data + Copy + JsonSchema);
    fn match_obstacle(it: Obstacle) {
        match it {
            Obstacle::TooLarge => {}
            Obstacle::Upright => {}
            Obstacle::Payload => {}
            Obstacle::NoRoom => {}
            Obstacle::Support => {}
            Obstacle::Pressure => {}
            Obstacle::Stop => {}
            Obstacle::Balance => {}
            Obstacle::Search => {}
            _ => {}
        }
    }
    implements!(Obstacle: Data + Copy + Eq + JsonSchema + Ord + PartialOrd);
    fn read_placement(it: Placement) {
        let _: String = it.name;
        let _: Option<u32> = it.container;
        let _: f64 = it.x;
        let _: f64 = it.y;
        let _: f64 = it.z;
        let _: f64 = it.length;
        let _: f64 = it.width;
        let _: f64 = it.height;
    }
    implements!(Placement: Data + JsonSchema);
    fn read_problem(it: Problem) {
        let _: Container = it.container;
        let _: u32 = it.containers;
        let _: Vec<BoxType> = it.boxes;
        let _: f64 = it.support;
        let _: Option<Balance> = it.balance;
        let _: Access = it.access;
    }
    const _: fn(&Problem) -> Result<(), packers::Invalid> = Problem::validate;
    implements!(Problem: Data + JsonSchema);
    fn match_side(it: Side) {
        match it {
            Side::Length => {}
            Side::Width => {}
            Side::Height => {}
        }
    }
    implements!(Side: Data + Copy + Eq + JsonSchema);
    fn read_solution(it: Solution) {
        let _: f64 = it.utilisation;
        let _: Vec<Placement> = it.placements;
        let _: Vec<Left> = it.left;
        let _: Vec<ContainerFigures> = it.containers;
        let _: u64 = it.effort;
    }
    implements!(Solution: Data + JsonSchema);
    const _: u32 = VERSION;
    const _: fn(&Problem, &Solution) -> Result<(), packers::Invalid> = check;
    const _: fn(
        &Problem,
        packers::Method,
        u64,
        packers::Budget<'_>,
    ) -> Result<Solution, packers::Invalid> = solve;
}

mod packers_fish_items {
    use packers::fish::{
        Batch, Before, Catch, Container, DEFAULT_EFFORT, Decision, Fish, LayerFigures,
        MAX_LOOKAHEAD, MAX_STACKS, Pose, Rating, Rules, Situation, Stack, Step, VERSION, check,
        decide, quality,
    };

    use crate::*;

    const _: fn(Rules, usize, u64) -> Result<Batch, packers::Invalid> = Batch::new;
    const _: fn(&mut Batch, Fish, &[Fish], packers::Budget<'_>) -> Result<Step, packers::Invalid> =
        Batch::pack;
    implements!(Batch: Data);
    fn match_before(it: Before) {
        match it {
            Before::Nothing => {}
            Before::Salt => {}
            Before::Change => {}
        }
    }
    implements!(Before: Data + Copy + Eq);
    const _: fn(&mut Catch, Fish) = Catch::learn;
    implements!(Catch: Data + Default);
    fn make_container(length: f64, width: f64, height: f64) -> Container {
        Container {
            length,
            width,
            height,
        }
    }
    implements!(Container: Data + Copy + Default + JsonSchema);
    const _: u64 = DEFAULT_EFFORT;
    fn make_decision(stack: usize, before: Before, pose: Pose, effort: u64) -> Decision {
        Decision {
            stack,
            before,
            pose,
            effort,
        }
    }
    implements!(Decision: Data + Copy);
    fn make_fish(length: f64, width: f64, height: f64) -> Fish {
        Fish {
            length,
            width,
            height,
        }
    }
    const _: fn(f64, f64, Option<f64>) -> Result<Fish, packers::Invalid> = Fish::new;
    const _: fn(&Fish) -> f64 = Fish::area;
    const _: fn(&Fish, Pose) -> [[f64; 2]; 3] = Fish::corners;
    implements!(Fish: Data + Copy);
    fn read_layer_figures(it: LayerFigures) {
        let _: u32 = it.count;
        let _: f64 = it.fill;
        let _: f64 = it.overlap;
        let _: f64 = it.worst_fish_overlap;
        let _: f64 = it.height;
    }
    implements!(LayerFigures: Data + Copy);
    const _: usize = MAX_LOOKAHEAD;
    const _: usize = MAX_STACKS;
    fn make_pose(x: f64, y: f64, z: f64, angle: f64) -> Pose {
        Pose { x, y, z, angle }
    }
    implements!(Pose: Data + Copy);
    fn match_rating(it: Rating) {
        match it {
            Rating::Goal => {}
            Rating::OverExpectation => {}
            Rating::Expectation => {}
            Rating::UnderExpectation => {}
            Rating::Unacceptable => {}
        }
    }
    const _: fn(f64) -> Rating = Rating::of_fill;
    const _: fn(f64) -> Rating = Rating::of_overlap;
    const _: fn(f64) -> Rating = Rating::of_quality;
    const _: fn(Rating) -> &'static str = Rating::name;
    implements!(Rating: Data + Copy + Eq + JsonSchema);
    fn read_rules(it: Rules) {
        let _: Container = it.container;
        let _: packers::Method = it.method;
        let _: f64 = it.max_overlap;
        let _: f64 = it.max_fish_overlap;
        let _: f64 = it.wall_margin;
        let _: f64 = it.placing_tolerance;
        let _: Option<[f64; 2]> = it.angle_range;
        let _: f64 = it.salt_thickness;
        let _: bool = it.level;
    }
    const _: fn(&Rules) -> Result<(), packers::Invalid> = Rules::validate;
    const _: fn(&Rules, &Fish) -> Result<(), packers::Invalid> = Rules::admit;
    implements!(Rules: Data + Default);
    fn make_situation(
        rules: Rules,
        stacks: Vec<Stack>,
        fish: Fish,
        ahead: Vec<Fish>,
        catch: Catch,
        seed: u64,
    ) -> Situation {
        Situation {
            rules,
            stacks,
            fish,
            ahead,
            catch,
            seed,
        }
    }
    implements!(Situation: Data);
    const _: fn(Container) -> Stack = Stack::new;
    const _: fn(&Stack) -> Container = Stack::container;
    const _: fn(&Stack) -> u32 = Stack::layer;
    const _: fn(&Stack) -> &[(Fish, Pose)] = Stack::fish;
    const _: fn(&mut Stack, Fish, Pose) = Stack::add;
    const _: fn(&Stack) -> LayerFigures = Stack::figures;
    const _: fn(&mut Stack, &Rules) = Stack::salt;
    const _: fn(&Stack) -> f64 = Stack::top;
    implements!(Stack: Data);
    fn read_step(it: Step) {
        let _: u64 = it.container;
        let _: u32 = it.layer;
        let _: Pose = it.pose;
        let _: u64 = it.effort;
        let _: Option<LayerFigures> = it.closed;
        let _: Option<Stack> = it.changed;
    }
    implements!(Step: Data);
    const _: u32 = VERSION;
    const _: fn(&Situation, &Decision) -> Result<(), packers::Invalid> = check;
    const _: fn(&Situation, packers::Budget<'_>) -> Result<Decision, packers::Invalid> = decide;
    const _: fn(f64, f64) -> f64 = quality;
}

mod packers_knapsack_items {
    use packers::knapsack::{
        Balance, Bin, Item, Placement, Problem, Solution, Status, VERSION, check, linear_program,
        solve,
    };

    use crate::*;

    fn read_balance(it: Balance) {
        let _: Option<[f64; 2]> = it.x;
        let _: Option<[f64; 2]> = it.y;
    }
    implements!(Balance: Data + Copy + Default + JsonSchema);
    fn read_bin(it: Bin) {
        let _: f64 = it.length;
        let _: f64 = it.height;
    }
    implements!(Bin: Data + Copy + JsonSchema);
    fn read_item(it: Item) {
        let _: String = it.id;
        let _: f64 = it.length;
        let _: f64 = it.height;
        let _: Option<f64> = it.value;
        let _: Option<f64> = it.mass;
        let _: u32 = it.min_count;
        let _: Option<u64> = it.max_count;
        let _: bool = it.rotate;
        let _: Option<f64> = it.max_pressure;
    }
    implements!(Item: Data + JsonSchema);
    fn read_placement(it: Placement) {
        let _: String = it.item;
        let _: f64 = it.x;
        let _: f64 = it.y;
        let _: f64 = it.length;
        let _: f64 = it.height;
    }
    implements!(Placement: Data + JsonSchema);
    fn read_problem(it: Problem) {
        let _: Bin = it.bin;
        let _: Vec<Item> = it.items;
        let _: f64 = it.support;
        let _: Balance = it.balance;
    }
    const _: fn(&Problem) -> Result<(), packers::Invalid> = Problem::validate;
    implements!(Problem: Data + JsonSchema);
    fn read_solution(it: Solution) {
        let _: Status = it.status;
        let _: f64 = it.value;
        let _: f64 = it.bound;
        let _: Vec<Placement> = it.placements;
        let _: Option<[f64; 2]> = it.centre_of_mass;
        let _: Option<bool> = it.model_solved;
        let _: u64 = it.effort;
    }
    implements!(Solution: Data + JsonSchema);
    fn match_status(it: Status) {
        match it {
            Status::Optimal => {}
            Status::Feasible => {}
            Status::Infeasible => {}
            Status::Unknown => {}
        }
    }
    implements!(Status: Data + Copy + Eq + JsonSchema);
    const _: u32 = VERSION;
    const _: fn(&Problem, &Solution) -> Result<(), packers::Invalid> = check;
    const _: fn(&Problem) -> Result<String, packers::Invalid> = linear_program;
    const _: fn(
        &Problem,
        packers::Method,
        u64,
        packers::Budget<'_>,
    ) -> Result<Solution, packers::Invalid> = solve;
}

mod packers_load_order_items {
    use packers::load_order::{
        Access, Adjacency, Container, Edge, Graph, Placement, Problem, Solution, VERSION, check,
        graph, solve,
    };

    use crate::*;

    const _: fn(Access) -> packers::cargo::Access = |same| same;
    fn match_adjacency(it: Adjacency) {
        match it {
            Adjacency::X => {}
            Adjacency::Y => {}
            Adjacency::Z => {}
        }
    }
    implements!(Adjacency: Data + Copy + Eq);
    const _: fn(Container) -> packers::cargo::Container = |same| same;
    fn read_edge(it: Edge) {
        let _: usize = it.from;
        let _: usize = it.to;
        let _: Adjacency = it.adjacency;
    }
    implements!(Edge: Data + Copy + Eq);
    fn read_graph(it: Graph) {
        let _: Vec<String> = it.nodes;
        let _: Vec<Edge> = it.edges;
    }
    implements!(Graph: Data + Eq);
    const _: fn(Placement) -> packers::cargo::Placement = |same| same;
    fn read_problem(it: Problem) {
        let _: Container = it.container;
        let _: Vec<Placement> = it.placements;
        let _: Access = it.access;
    }
    const _: fn(&Problem) -> Result<(), packers::Invalid> = Problem::validate;
    implements!(Problem: Data + JsonSchema);
    fn read_solution(it: Solution) {
        let _: Vec<String> = it.order;
        let _: f64 = it.travel;
        let _: Option<Vec<[usize; 3]>> = it.matrix;
        let _: u64 = it.effort;
    }
    implements!(Solution: Data + JsonSchema);
    const _: u32 = VERSION;
    const _: fn(&Problem, &Solution) -> Result<(), packers::Invalid> = check;
    const _: fn(&Problem) -> Result<Graph, packers::Invalid> = graph;
    const _: fn(
        &Problem,
        packers::Method,
        u64,
        packers::Budget<'_>,
    ) -> Result<Solution, packers::Invalid> = solve;
}

mod packers_nest_items {
    use packers::nest::{
        Paper, Part, Placement, Problem, Rotations, Solution, Status, VERSION, check, solve,
    };

    use crate::*;

    fn make_paper(
        population: u32,
        bias: f64,
        neighbours: u32,
        random_share: f64,
        max_iterations: u32,
        patience: u32,
        convergence: f64,
    ) -> Paper {
        Paper {
            population,
            bias,
            neighbours,
            random_share,
            max_iterations,
            patience,
            convergence,
        }
    }
    implements!(Paper: Data + Copy + Default + JsonSchema);
    fn make_part(
        id: String,
        outline: Vec<[f64; 2]>,
        holes: Vec<Vec<[f64; 2]>>,
        count: u32,
        rotations: Rotations,
    ) -> Part {
        Part {
            id,
            outline,
            holes,
            count,
            rotations,
        }
    }
    implements!(Part: Data + JsonSchema);
    fn make_placement(
        part: String,
        rotation: f64,
        x: f64,
        y: f64,
        sheet: Option<u32>,
    ) -> Placement {
        Placement {
            part,
            rotation,
            x,
            y,
            sheet,
        }
    }
    implements!(Placement: Data + JsonSchema);
    fn make_problem(
        width: f64,
        parts: Vec<Part>,
        spacing: f64,
        sheet_length: Option<f64>,
        paper: Paper,
    ) -> Problem {
        Problem {
            width,
            parts,
            spacing,
            sheet_length,
            paper,
        }
    }
    const _: fn(&Problem) -> Result<(), packers::Invalid> = Problem::validate;
    implements!(Problem: Data + JsonSchema);
    fn match_rotations(it: Rotations) {
        match it {
            Rotations::Listed(field0) => {
                let _: Vec<f64> = field0;
            }
            Rotations::Any => {}
        }
    }
    implements!(Rotations: Data + Default + JsonSchema);
    fn make_solution(
        status: Status,
        length: f64,
        bound: f64,
        density: f64,
        sheets: Option<u32>,
        placements: Vec<Placement>,
        effort: u64,
    ) -> Solution {
        Solution {
            status,
            length,
            bound,
            density,
            sheets,
            placements,
            effort,
        }
    }
    implements!(Solution: Data + JsonSchema);
    fn match_status(it: Status) {
        match it {
            Status::Optimal => {}
            Status::Feasible => {}
        }
    }
    implements!(Status: Data + Copy + Eq + JsonSchema);
    const _: u32 = VERSION;
    const _: fn(&Problem, &Solution) -> Result<(), packers::Invalid> = check;
    const _: fn(
        &Problem,
        packers::Method,
        u64,
        packers::Budget<'_>,
    ) -> Result<Solution, packers::Invalid> = solve;
}

mod packers_schedule_items {
    use packers::schedule::{
        Day, Moved, Problem, Programme, Slot, Solution, Status, Stretch, Trial, Unplaced, VERSION,
        airtime, check, solve,
    };

    use crate::*;

    fn match_day(it: Day) {
        match it {
            Day::Weekday(field0) => {
                let _: jiff::civil::Weekday = field0;
            }
            Day::Date(field0) => {
                let _: jiff::civil::Date = field0;
            }
        }
    }
    const _: fn(&str) -> Option<Day> = Day::parse;
    const _: fn(Day, Day) -> bool = Day::includes;
    const _: fn(Day) -> [Day; 2] = Day::and_its_weekday;
    implements!(Day: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + std::hash::Hash);
    fn read_moved(it: Moved) {
        let _: String = it.name;
        let _: String = it.day;
        let _: String = it.start;
        let _: u32 = it.minutes;
        let _: String = it.from_day;
        let _: String = it.from_start;
    }
    implements!(Moved: Data + Eq + JsonSchema);
    fn read_problem(it: Problem) {
        let _: Vec<String> = it.days;
        let _: String = it.open;
        let _: String = it.close;
        let _: u32 = it.min_free;
        let _: Vec<Slot> = it.fixed;
        let _: Vec<Programme> = it.programmes;
        let _: Vec<String> = it.overflow;
        let _: Option<f64> = it.beta;
        let _: bool = it.sweep;
        let _: Vec<Slot> = it.previous;
    }
    const _: fn(&Problem) -> Option<std::ops::Range<u32>> = Problem::hours;
    const _: fn(&Problem) -> Result<(), packers::Invalid> = Problem::validate;
    implements!(Problem: Data + JsonSchema);
    fn read_programme(it: Programme) {
        let _: String = it.name;
        let _: u32 = it.minutes;
        let _: u32 = it.count;
        let _: Option<Vec<String>> = it.days;
        let _: Option<String> = it.earliest;
        let _: Option<String> = it.latest;
        let _: i32 = it.priority;
    }
    implements!(Programme: Data + Eq + JsonSchema);
    fn make_slot(name: String, day: String, start: String, minutes: u32) -> Slot {
        Slot {
            name,
            day,
            start,
            minutes,
        }
    }
    const _: fn(&Slot) -> Option<u32> = Slot::start_minute;
    implements!(Slot: Data + Eq + JsonSchema + std::hash::Hash);
    fn read_solution(it: Solution) {
        let _: Status = it.status;
        let _: Vec<Slot> = it.slots;
        let _: Vec<Unplaced> = it.unplaced;
        let _: Vec<Stretch> = it.free;
        let _: u32 = it.wasted_minutes;
        let _: u32 = it.unplaced_minutes;
        let _: Option<Vec<Moved>> = it.moved;
        let _: Option<Vec<String>> = it.opened;
        let _: Option<f64> = it.beta;
        let _: Vec<Trial> = it.sweep;
        let _: u64 = it.effort;
    }
    implements!(Solution: Data + JsonSchema);
    fn match_status(it: Status) {
        match it {
            Status::Optimal => {}
            Status::Feasible => {}
        }
    }
    implements!(Status: Data + Copy + Eq + JsonSchema);
    fn read_stretch(it: Stretch) {
        let _: String = it.day;
        let _: String = it.start;
        let _: u32 = it.minutes;
        let _: bool = it.sellable;
    }
    const _: fn(&Stretch) -> Option<u32> = Stretch::start_minute;
    implements!(Stretch: Data + Eq + JsonSchema);
    fn read_trial(it: Trial) {
        let _: f64 = it.beta;
        let _: u32 = it.unplaced_minutes;
        let _: u32 = it.wasted_minutes;
        let _: u32 = it.free_stretches;
    }
    implements!(Trial: Data + Copy + JsonSchema);
    fn read_unplaced(it: Unplaced) {
        let _: String = it.name;
        let _: u32 = it.minutes;
        let _: String = it.reason;
    }
    implements!(Unplaced: Data + Eq + JsonSchema);
    const _: u32 = VERSION;
    const _: fn(jiff::civil::Date, u32, &jiff::tz::TimeZone) -> Option<jiff::Timestamp> = airtime;
    const _: fn(&Problem, &Solution) -> Result<(), packers::Invalid> = check;
    const _: fn(
        &Problem,
        packers::Method,
        u64,
        packers::Budget<'_>,
    ) -> Result<Solution, packers::Invalid> = solve;
}

mod plant_items {
    use plant::{
        Alarm, Answer, Background, CellSettings, Channel, Checkpoint, ContainerRecord, Delivery,
        Effects, Event, Figures, FishSettings, Input, JobKind, JobSettings, LayerRecord,
        MAX_MESSAGE_BYTES, Message, Output, Plant, Record, ReplyTo, Request, Search, Settings,
        SkinUp, Snapshot, Start, Subscriptions, Supervisor, Ticket, Timeouts, Timer, Unwatched,
        channels, check_name, check_range, loading_steps, parse_object, read_fields,
    };

    use crate::*;

    fn read_alarm(it: Alarm) {
        let _: Ticket = it.ticket;
        let _: std::ops::Range<i64> = it.quiet;
    }
    implements!(Alarm: Clone + Debug + Eq + PartialEq + Send + Sync);
    fn read_answer(it: Answer) {
        let _: Ticket = it.ticket;
        let _: u64 = it.effort;
        let _: serde_json::Value = it.result;
        let _: Option<String> = it.error;
        let _: bool = it.invalid;
    }
    const _: fn(Ticket, String) -> Answer = Answer::failed;
    implements!(Answer: Data);
    fn read_background(it: Background) {
        let _: usize = it.threads;
        let _: serde_json::Value = it.heading;
    }
    implements!(Background: Clone + Debug + Send + Sync);
    fn match_cell_settings(it: CellSettings) {
        match it {
            CellSettings::Fish(field0) => {
                let _: FishSettings = field0;
            }
            CellSettings::Jobs(field0) => {
                let _: JobSettings = field0;
            }
            _ => {}
        }
    }
    const _: fn(&str, &serde_json::Value) -> Result<CellSettings, packers::Invalid> =
        CellSettings::read;
    const _: fn(&CellSettings) -> &'static str = CellSettings::kind;
    const _: fn(&CellSettings) -> bool = CellSettings::is_shared;
    implements!(CellSettings: Data);
    fn read_channel(it: Channel) {
        let _: String = it.leaf;
        let _: serde_json::Value = it.schema;
    }
    implements!(Channel: Clone + Debug + Send + Sync);
    fn read_checkpoint(it: Checkpoint) {
        let _: Start = it.start;
        let _: Vec<Snapshot> = it.cells;
    }
    implements!(Checkpoint: Clone + Debug + DeserializeOwned + Send + Serialize + Sync);
    fn read_container_record(it: ContainerRecord) {
        let _: String = it.container;
        let _: packers::fish::Container = it.size;
        let _: u32 = it.layers;
        let _: bool = it.closed;
        let _: Figures = it.figures;
    }
    implements!(ContainerRecord: Clone + Debug + JsonSchema + PartialEq + Send + Serialize + Sync);
    fn match_delivery(it: Delivery) {
        match it {
            Delivery::Command { expires } => {
                let _: Option<std::time::Duration> = expires;
            }
            Delivery::Once => {}
            Delivery::Durable => {}
            Delivery::State => {}
            _ => {}
        }
    }
    implements!(Delivery: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fn read_effects(it: Effects) {
        let _: Option<String> = it.cell;
        let _: Vec<(String, Output)> = it.outputs;
        let _: Vec<(String, Record)> = it.records;
        let _: bool = it.may_retry;
    }
    implements!(Effects: Debug + Default + Send + Sync);
    fn make_event(at: i64, input: Input) -> Event {
        Event { at, input }
    }
    implements!(Event: Clone + Debug + Send + Sync);
    fn read_figures(it: Figures) {
        let _: u32 = it.count;
        let _: f64 = it.fill;
        let _: f64 = it.overlap;
        let _: f64 = it.quality;
        let _: f64 = it.height;
        let _: u64 = it.salt_grams;
        let _: packers::fish::Rating = it.fill_rating;
        let _: packers::fish::Rating = it.overlap_rating;
        let _: packers::fish::Rating = it.quality_rating;
    }
    implements!(Figures: Clone + Debug + JsonSchema + PartialEq + Send + Serialize + Sync);
    fn read_fish_settings(it: FishSettings) {
        let _: packers::fish::Container = it.container;
        let _: usize = it.containers;
        let _: packers::Method = it.method;
        let _: u64 = it.effort;
        let _: f64 = it.seconds;
        let _: u64 = it.seed;
        let _: usize = it.lookahead;
        let _: f64 = it.max_overlap;
        let _: f64 = it.max_fish_overlap;
        let _: f64 = it.wall_margin;
        let _: f64 = it.placing_tolerance;
        let _: Option<[f64; 2]> = it.angle_range;
        let _: bool = it.level;
        let _: u32 = it.salt_grams;
        let _: f64 = it.salt_thickness;
        let _: SkinUp = it.skin_up;
        let _: usize = it.belt_limit;
        let _: Timeouts = it.timeouts;
    }
    const _: fn(&FishSettings) -> packers::fish::Rules = FishSettings::rules;
    const _: fn(&FishSettings) -> Result<(), packers::Invalid> = FishSettings::validate;
    implements!(FishSettings: Data + Default);
    fn match_input(it: Input) {
        match it {
            Input::Start(field0) => {
                let _: Start = field0;
            }
            Input::Connected => {}
            Input::Message(field0) => {
                let _: Message = field0;
            }
            Input::Timer(field0) => {
                let _: Ticket = field0;
            }
            Input::Answer(field0) => {
                let _: Answer = field0;
            }
            _ => {}
        }
    }
    implements!(Input: Clone + Debug + Send + Sync);
    fn match_job_kind(it: JobKind) {
        match it {
            JobKind::Fish => {}
            JobKind::Cargo => {}
            JobKind::LoadOrder => {}
            JobKind::Knapsack => {}
            JobKind::Nest => {}
            JobKind::Schedule => {}
            _ => {}
        }
    }
    const _: &[JobKind] = JobKind::ALL;
    const _: fn(JobKind) -> &'static str = JobKind::name;
    const _: fn(&str) -> Option<JobKind> = JobKind::named;
    implements!(JobKind: Data + Copy + Eq + JsonSchema);
    fn read_job_settings(it: JobSettings) {
        let _: usize = it.queue;
        let _: usize = it.threads;
        let _: bool = it.shared;
        let _: Timeouts = it.timeouts;
    }
    implements!(JobSettings: Data + Default);
    fn read_layer_record(it: LayerRecord) {
        let _: String = it.container;
        let _: u32 = it.layer;
        let _: Figures = it.figures;
    }
    implements!(LayerRecord: Clone + Debug + JsonSchema + PartialEq + Send + Serialize + Sync);
    const _: usize = MAX_MESSAGE_BYTES;
    fn read_message(it: Message) {
        let _: String = it.topic;
        let _: bool = it.repeat;
        let _: Option<ReplyTo> = it.reply_to;
    }
    const _: fn(String, &[u8]) -> Message = Message::new;
    const _: fn(String, usize) -> Message = Message::oversize;
    const _: fn(&Message) -> Option<&serde_json::Value> = Message::id;
    const _: fn(&Message) -> Option<[u8; 16]> = Message::fingerprint;
    const _: fn(&Message, u16, &[u8]) -> [u8; 16] = Message::delivery_fingerprint;
    implements!(Message: Clone + Debug + Send + Sync);
    fn read_output(it: Output) {
        let _: String = it.topic;
        let _: String = it.payload;
        let _: Delivery = it.delivery;
        let _: Option<Vec<u8>> = it.correlation;
    }
    const _: fn(String, String, Option<Vec<u8>>) -> Output = Output::durable;
    implements!(Output: Clone + Debug + PartialEq + Send + Sync);
    const _: fn(Vec<Snapshot>) -> Plant = Plant::restore;
    const _: fn(Checkpoint) -> Result<Plant, packers::Invalid> = Plant::resume;
    const _: fn(&Plant) -> Option<Checkpoint> = Plant::checkpoint;
    const _: fn(&mut Plant, &Event) -> Result<Effects, packers::Invalid> = Plant::handle;
    const _: fn(&Plant) -> Vec<Timer> = Plant::timers;
    const _: fn(&Plant) -> Vec<Alarm> = Plant::alarms;
    const _: fn(&Plant) -> Vec<Ticket> = Plant::searches;
    const _: fn(&Plant, &Ticket) -> Option<Search> = Plant::search;
    const _: fn(&mut Plant) -> Vec<Snapshot> = Plant::take_changes;
    const _: fn(&Plant, &Ticket) -> bool = Plant::cuts_short;
    const _: fn(&Plant, &str) -> Option<Output> = Plant::status;
    const _: fn(&Plant) -> Subscriptions = Plant::subscriptions;
    implements!(Plant: Default + Send + Sync);
    fn match_record(it: Record) {
        match it {
            Record::Command {
                id,
                device,
                action,
                payload,
            } => {
                let _: String = id;
                let _: String = device;
                let _: &'static str = action;
                let _: String = payload;
            }
            Record::CommandStatus { id, status, sends } => {
                let _: String = id;
                let _: &'static str = status;
                let _: u32 = sends;
            }
            Record::Fish {
                number,
                id,
                size,
                status,
            } => {
                let _: u64 = number;
                let _: String = id;
                let _: Option<packers::fish::Fish> = size;
                let _: &'static str = status;
            }
            Record::FishStatus { number, status } => {
                let _: u64 = number;
                let _: &'static str = status;
            }
            Record::FishPlaced {
                number,
                container,
                layer,
                pose,
                command,
            } => {
                let _: u64 = number;
                let _: String = container;
                let _: u32 = layer;
                let _: packers::fish::Pose = pose;
                let _: String = command;
            }
            Record::Job {
                number,
                name,
                kind,
                request,
            } => {
                let _: u64 = number;
                let _: String = name;
                let _: &'static str = kind;
                let _: std::sync::Arc<str> = request;
            }
            Record::JobStatus {
                number,
                status,
                loaded,
            } => {
                let _: u64 = number;
                let _: &'static str = status;
                let _: Option<u64> = loaded;
            }
            Record::JobEnd {
                number,
                status,
                result,
                error,
            } => {
                let _: u64 = number;
                let _: &'static str = status;
                let _: Option<String> = result;
                let _: Option<String> = error;
            }
            Record::JobRequest { number, request } => {
                let _: u64 = number;
                let _: std::sync::Arc<str> = request;
            }
            Record::Schedule {
                name,
                version,
                job,
                slots,
            } => {
                let _: String = name;
                let _: u32 = version;
                let _: u64 = job;
                let _: Vec<packers::schedule::Slot> = slots;
            }
            Record::Activation { schedule } => {
                let _: Option<(String, u32, String)> = schedule;
            }
            Record::Layer(field0) => {
                let _: LayerRecord = field0;
            }
            Record::Container(field0) => {
                let _: ContainerRecord = field0;
            }
            _ => {}
        }
    }
    implements!(Record: Clone + Debug + PartialEq + Send + Sync);
    fn make_reply_to(topic: String, correlation: Option<Vec<u8>>) -> ReplyTo {
        ReplyTo { topic, correlation }
    }
    implements!(ReplyTo: Data + Eq);
    const _: fn(JobKind, serde_json::Value) -> Result<Request, packers::Invalid> = Request::read;
    const _: fn(JobKind, serde_json::Value) -> Result<serde_json::Value, packers::Invalid> =
        Request::problem_fields;
    const _: fn(&Request) -> Option<std::time::Duration> = Request::deadline;
    const _: fn(&Request) -> bool = Request::executes;
    const _: fn(&Request, &dyn Supervisor) -> Result<serde_json::Value, packers::Invalid> =
        Request::solve;
    implements!(Request: Send + Sync);
    fn read_search(it: Search) {
        let _: Ticket = it.ticket;
        let _: u64 = it.effort;
        let _: Option<std::time::Duration> = it.deadline;
        let _: Option<Background> = it.background;
    }
    const _: fn(&Search) -> (&'static str, u32) = Search::packer;
    const _: fn(&Search, &dyn Supervisor) -> Answer = Search::run;
    const _: fn(&Search, u64, &serde_json::Value) -> Answer = Search::repeat;
    const _: fn(&Search, &Answer) -> Result<(), packers::Invalid> = Search::check;
    implements!(Search: Clone + Debug + Send + Sync);
    fn read_settings(it: Settings) {
        let _: String = it.prefix;
        let _: std::collections::BTreeMap<String, CellSettings> = it.cells;
    }
    const _: fn(&Settings) -> Result<(), packers::Invalid> = Settings::validate;
    implements!(Settings: Data + Default);
    fn match_skin_up(it: SkinUp) {
        match it {
            SkinUp::Flip => {}
            SkinUp::Reject => {}
            _ => {}
        }
    }
    implements!(SkinUp: Data + Copy + Eq);
    fn make_snapshot(
        cell: String,
        kind: String,
        state: String,
        attachments: std::collections::BTreeMap<String, std::sync::Arc<str>>,
    ) -> Snapshot {
        Snapshot {
            cell,
            kind,
            state,
            attachments,
        }
    }
    implements!(Snapshot: Data + Eq);
    fn read_start(it: Start) {
        let _: String = it.node;
        let _: String = it.id_prefix;
        let _: Settings = it.settings;
        let _: std::collections::BTreeMap<String, u32> = it.packers;
    }
    const _: fn(String, String, Settings) -> Start = Start::new;
    implements!(Start: Clone + Debug + DeserializeOwned + Send + Serialize + Sync);
    fn read_subscriptions(it: Subscriptions) {
        let _: Vec<String> = it.wanted;
        let _: Vec<String> = it.stale;
    }
    implements!(Subscriptions: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    struct OwnSupervisor;
    impl Supervisor for OwnSupervisor {
        fn interrupted(&self) -> bool {
            unreachable!()
        }
        fn stopped(&self) -> bool {
            unreachable!()
        }
        fn restart_deadline(&self) {
            unreachable!()
        }
        fn report(&self, _: u64, _: f64) {
            unreachable!()
        }
    }
    struct LeastSupervisor;
    impl Supervisor for LeastSupervisor {
        fn interrupted(&self) -> bool {
            unreachable!()
        }
    }
    const _: &dyn Supervisor = &OwnSupervisor;
    fn make_ticket(cell: String, key: String) -> Ticket {
        Ticket { cell, key }
    }
    implements!(Ticket: Data + Eq + Ord + PartialOrd);
    fn read_timeouts(it: Timeouts) {
        let _: f64 = it.ack;
        let _: f64 = it.robot;
        let _: f64 = it.salt;
        let _: f64 = it.truck;
        let _: f64 = it.conveyor;
        let _: f64 = it.load;
        let _: f64 = it.measurement;
        let _: u32 = it.resends;
    }
    implements!(Timeouts: Data + Default);
    fn read_timer(it: Timer) {
        let _: Ticket = it.ticket;
        let _: std::time::Duration = it.after;
    }
    implements!(Timer: Clone + Debug + Eq + PartialEq + Send + Sync);
    fn make_unwatched() -> Unwatched {
        Unwatched
    }
    implements!(Unwatched: Clone + Copy + Debug + Send + Supervisor + Sync);
    const _: fn(&CellSettings) -> Vec<Channel> = channels;
    const _: fn(&str, &str) -> Result<(), packers::Invalid> = check_name;
    fn call_check_range<T: PartialOrd + Display>(
        field: &str,
        value: T,
        range: std::ops::RangeInclusive<T>,
    ) -> Result<(), packers::Invalid> {
        check_range(field, value, range)
    }
    const _: fn(
        &serde_json::Value,
        &serde_json::Value,
    ) -> Result<Vec<packers::cargo::Placement>, packers::Invalid> = loading_steps;
    const _: fn(&[u8]) -> Result<serde_json::Value, packers::Invalid> = parse_object;
    fn call_read_fields<T: DeserializeOwned>(
        fields: &serde_json::Value,
    ) -> Result<T, packers::Invalid> {
        read_fields(fields)
    }
}
