//! Every public item of `packers` and `plant` 0.2.0, used in each way that it allowed. Never edit it.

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
        Access, Axle, Balance, BoxType, Container, ContainerFigures, Door, Left, MaxPressure,
        Obstacle, Placement, Problem, Side, Solution, Units, VERSION, Vehicle, check, solve,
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
    fn read_axle(it: Axle) {
        let _: f64 = it.x;
        let _: f64 = it.max_mass;
    }
    implements!(Axle: Data + Copy + JsonSchema);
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
        let _: bool = it.turn;
        let _: bool = it.floor;
        let _: bool = it.stackable;
        let _: Option<f64> = it.max_load;
        let _: Option<String> = it.group;
    }
    const _: fn(&BoxType) -> f64 = BoxType::unit_mass;
    implements!(BoxType: Data + JsonSchema);
    fn read_container(it: Container) {
        let _: f64 = it.length;
        let _: f64 = it.width;
        let _: f64 = it.height;
        let _: Option<f64> = it.max_mass;
        let _: Vec<Axle> = it.axles;
        let _: Option<Door> = it.door;
    }
    implements!(Container: Data + JsonSchema);
    fn read_container_figures(it: ContainerFigures) {
        let _: u32 = it.container;
        let _: Option<String> = it.vehicle;
        let _: usize = it.boxes;
        let _: f64 = it.utilisation;
        let _: f64 = it.mass;
        let _: Option<[f64; 3]> = it.centre_of_mass;
        let _: Vec<f64> = it.axle_loads;
        let _: Option<f64> = it.reach;
        let _: f64 = it.slide;
    }
    implements!(ContainerFigures: Data + JsonSchema);
    fn read_door(it: Door) {
        let _: f64 = it.width;
        let _: f64 = it.height;
    }
    implements!(Door: Data + Copy + JsonSchema);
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
            Obstacle::Door => {}
            Obstacle::Group => {}
            Obstacle::Payload => {}
            Obstacle::NoRoom => {}
            Obstacle::Support => {}
            Obstacle::Pressure => {}
            Obstacle::Stop => {}
            Obstacle::Reach => {}
            Obstacle::Balance => {}
            Obstacle::Axles => {}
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
        let _: Vec<Vehicle> = it.fleet;
        let _: u32 = it.containers;
        let _: Vec<BoxType> = it.boxes;
        let _: f64 = it.support;
        let _: Option<Balance> = it.balance;
        let _: Access = it.access;
        let _: f64 = it.gap;
        let _: f64 = it.level_tolerance;
        let _: Option<f64> = it.reach;
        let _: f64 = it.overhang;
        let _: bool = it.interlock;
        let _: Vec<Placement> = it.loaded;
        let _: Option<Units> = it.units;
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
        let _: Option<f64> = it.cost;
        let _: Vec<String> = it.split_groups;
        let _: u64 = it.effort;
    }
    implements!(Solution: Data + JsonSchema);
    fn read_units(it: Units) {
        let _: Option<String> = it.length;
        let _: Option<String> = it.mass;
    }
    implements!(Units: Data + Eq + JsonSchema);
    const _: u32 = VERSION;
    fn read_vehicle(it: Vehicle) {
        let _: String = it.id;
        let _: f64 = it.length;
        let _: f64 = it.width;
        let _: f64 = it.height;
        let _: Option<f64> = it.max_mass;
        let _: Vec<Axle> = it.axles;
        let _: Option<Door> = it.door;
        let _: f64 = it.cost;
        let _: Option<u32> = it.count;
    }
    const _: fn(&Vehicle) -> Container = Vehicle::container;
    implements!(Vehicle: Data + JsonSchema);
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
        MAX_LOOKAHEAD, MAX_STACKS, Outline, Piece, PlacingError, Pose, Rating, Rules, Situation,
        Stack, Step, Tub, VERSION, check, decide, quality,
    };

    use crate::*;

    const _: fn(Rules, usize, u64) -> Result<Batch, packers::Invalid> = Batch::new;
    const _: fn(&mut Batch, Fish, &[Fish], packers::Budget<'_>) -> Result<Step, packers::Invalid> =
        Batch::pack;
    const _: fn(
        &mut Batch,
        &Piece,
        &[Piece],
        packers::Budget<'_>,
    ) -> Result<Step, packers::Invalid> = Batch::pack_piece;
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
    const _: fn(&mut Catch, &Piece) = Catch::learn_piece;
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
    implements!(Piece: From<Fish>);
    implements!(Fish: Data + Copy);
    fn read_layer_figures(it: LayerFigures) {
        let _: u32 = it.count;
        let _: f64 = it.fill;
        let _: f64 = it.overlap;
        let _: f64 = it.worst_fish_overlap;
        let _: f64 = it.height;
        let _: Option<f64> = it.mass;
    }
    implements!(LayerFigures: Data + Copy);
    const _: usize = MAX_LOOKAHEAD;
    const _: usize = MAX_STACKS;
    const _: fn(&[[f64; 2]]) -> Result<Outline, packers::Invalid> = Outline::new;
    const _: fn(&Outline) -> &[[f64; 2]] = Outline::points;
    const _: fn(&Outline, [f64; 2]) -> Outline = Outline::stretched;
    implements!(Outline: Data + JsonSchema + TryFrom<Vec<[f64; 2]>>);
    const _: fn(Fish, Option<Outline>) -> Piece = Piece::shaped;
    const _: fn(
        [Option<f64>; 3],
        Option<&[[f64; 2]]>,
        Option<f64>,
        Option<&Outline>,
    ) -> Result<Piece, packers::Invalid> = Piece::measured;
    const _: fn(&Piece) -> Fish = Piece::size;
    const _: fn(&Piece) -> Option<&Outline> = Piece::outline;
    const _: fn(&Piece) -> Option<f64> = Piece::mass;
    const _: fn(&Piece) -> f64 = Piece::area;
    const _: fn(&Piece, Pose) -> Vec<[f64; 2]> = Piece::at;
    implements!(Piece: Data + From<Fish>);
    fn read_placing_error(it: PlacingError) {
        let _: f64 = it.distance;
        let _: f64 = it.angle;
    }
    const _: fn(f64, f64) -> PlacingError = PlacingError::new;
    const _: fn(&PlacingError) -> Result<(), packers::Invalid> = PlacingError::validate;
    implements!(PlacingError: Data + Copy + Default + JsonSchema);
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
        let _: Tub = it.tub;
        let _: packers::Method = it.method;
        let _: f64 = it.max_overlap;
        let _: f64 = it.max_fish_overlap;
        let _: f64 = it.wall_margin;
        let _: f64 = it.placing_tolerance;
        let _: PlacingError = it.placing_error;
        let _: f64 = it.wall_allowance;
        let _: Option<[f64; 2]> = it.angle_range;
        let _: f64 = it.salt_thickness;
        let _: Option<f64> = it.salt_share;
        let _: u32 = it.floor_salt_grams;
        let _: bool = it.level;
    }
    const _: fn(&Rules, &Fish) -> Result<(), packers::Invalid> = Rules::admit;
    const _: fn(&Rules, &Piece) -> Result<(), packers::Invalid> = Rules::admit_piece;
    const _: fn(&Rules) -> Result<(), packers::Invalid> = Rules::validate;
    implements!(Rules: Data + Default + JsonSchema);
    fn make_situation<F>(
        rules: Rules,
        stacks: Vec<Stack>,
        fish: F,
        ahead: Vec<F>,
        catch: Catch,
        seed: u64,
    ) -> Situation<F> {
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
    const _: fn(&Rules) -> Stack = Stack::empty;
    const _: fn(Container, Tub, f64) -> Stack = Stack::filled_to;
    const _: fn(&Stack) -> Container = Stack::container;
    const _: fn(&Stack) -> Tub = Stack::tub;
    const _: fn(&Stack) -> Vec<[f64; 2]> = Stack::walls;
    const _: fn(&Stack) -> u32 = Stack::layer;
    const _: fn(&Stack) -> &[(Fish, Pose)] = Stack::fish;
    const _: fn(&mut Stack, Fish, Pose) = Stack::add;
    const _: fn(&mut Stack, Piece, Pose) = Stack::add_piece;
    const _: fn(&Stack) -> LayerFigures = Stack::figures;
    const _: fn(&Stack) -> f64 = Stack::mass;
    const _: fn(&Stack, &Rules) -> Option<f64> = Stack::salt_by_share;
    const _: fn(&mut Stack, &Rules) = Stack::salt;
    const _: fn(&Stack) -> f64 = Stack::level;
    const _: fn(&mut Stack, f64) = Stack::set_level;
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
    fn read_tub(it: Tub) {
        let _: f64 = it.corner_radius;
        let _: f64 = it.taper;
        let _: Option<f64> = it.max_mass;
    }
    implements!(Tub: Data + Copy + Default + JsonSchema);
    const _: u32 = VERSION;
    fn call_check<F: Clone + Into<Piece>>(
        situation: &Situation<F>,
        decision: &Decision,
    ) -> Result<(), packers::Invalid> {
        check(situation, decision)
    }
    fn call_decide<F: Clone + Into<Piece>>(
        situation: &Situation<F>,
        budget: packers::Budget<'_>,
    ) -> Result<Decision, packers::Invalid> {
        decide(situation, budget)
    }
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
        Access, Adjacency, Axle, Container, Door, Edge, Graph, Placement, Problem, Solution,
        VERSION, check, graph, solve,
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
    const _: fn(Axle) -> packers::cargo::Axle = |same| same;
    const _: fn(Container) -> packers::cargo::Container = |same| same;
    const _: fn(Door) -> packers::cargo::Door = |same| same;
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

mod packers_nest_order_items {
    use packers::nest::order::{Part, Placement, Problem, Solution, Stock, check, solve};

    use crate::*;

    fn read_part(it: Part) {
        let _: String = it.id;
        let _: Vec<[f64; 2]> = it.outline;
        let _: Vec<Vec<[f64; 2]>> = it.holes;
        let _: u32 = it.count;
        let _: packers::nest::Rotations = it.rotations;
        let _: bool = it.mirror;
    }
    implements!(Part: Data + JsonSchema);
    fn read_placement(it: Placement) {
        let _: String = it.part;
        let _: f64 = it.rotation;
        let _: bool = it.mirrored;
        let _: f64 = it.x;
        let _: f64 = it.y;
        let _: Option<u32> = it.sheet;
    }
    implements!(Placement: Data + JsonSchema);
    fn read_problem(it: Problem) {
        let _: Option<f64> = it.width;
        let _: Vec<Part> = it.parts;
        let _: f64 = it.spacing;
        let _: f64 = it.margin;
        let _: Option<f64> = it.sheet_length;
        let _: Vec<Stock> = it.stock;
        let _: packers::nest::Paper = it.paper;
    }
    const _: fn(&Problem) -> Result<(), packers::Invalid> = Problem::validate;
    implements!(Problem: Data + JsonSchema);
    fn read_solution(it: Solution) {
        let _: packers::nest::Status = it.status;
        let _: f64 = it.length;
        let _: f64 = it.bound;
        let _: f64 = it.density;
        let _: Option<u32> = it.sheets;
        let _: Vec<usize> = it.sheet_stock;
        let _: Vec<Placement> = it.placements;
        let _: u64 = it.effort;
    }
    implements!(Solution: Data + JsonSchema);
    fn read_stock(it: Stock) {
        let _: f64 = it.length;
        let _: f64 = it.width;
        let _: Option<u32> = it.count;
        let _: Option<f64> = it.cost;
    }
    implements!(Stock: Data + Copy + JsonSchema);
    const _: fn(&Problem, &Solution) -> Result<(), packers::Invalid> = check;
    const _: fn(
        &Problem,
        packers::Method,
        u64,
        packers::Budget<'_>,
    ) -> Result<Solution, packers::Invalid> = solve;
}

mod packers_pallet_items {
    use packers::pallet::{
        Approach, Batch, Carton, DEFAULT_EFFORT, Decision, Handling, MAX_BOXES, MAX_LOOKAHEAD,
        MAX_STACKS, Mix, Place, Rules, Situation, Stack, Step, VERSION, check, decide,
    };

    use crate::*;

    fn match_approach(it: Approach) {
        match it {
            Approach::Above => {}
            Approach::XLow => {}
            Approach::XHigh => {}
            Approach::YLow => {}
            Approach::YHigh => {}
        }
    }
    implements!(Approach: Data + Copy + Eq + JsonSchema);
    const _: fn(Rules, usize, u64) -> Result<Batch, packers::Invalid> = Batch::new;
    const _: fn(
        &mut Batch,
        &Carton,
        &[Carton],
        packers::Budget<'_>,
    ) -> Result<Step, packers::Invalid> = Batch::pack;
    implements!(Batch: Data);
    fn make_carton(
        length: f64,
        width: f64,
        height: f64,
        mass: Option<f64>,
        upright: Vec<packers::cargo::Side>,
        turn: bool,
        floor: bool,
        stackable: bool,
        max_load: Option<f64>,
        max_pressure: Option<packers::cargo::MaxPressure>,
    ) -> Carton {
        Carton {
            length,
            width,
            height,
            mass,
            upright,
            turn,
            floor,
            stackable,
            max_load,
            max_pressure,
        }
    }
    const _: fn(f64, f64, f64) -> Carton = Carton::new;
    const _: fn(&Carton) -> Result<(), packers::Invalid> = Carton::validate;
    implements!(Carton: Data + JsonSchema);
    const _: u64 = DEFAULT_EFFORT;
    fn make_decision(stack: usize, change: bool, place: Place, effort: u64) -> Decision {
        Decision {
            stack,
            change,
            place,
            effort,
        }
    }
    implements!(Decision: Data + Copy);
    fn make_handling(
        top: [f64; 3],
        turn: u16,
        up: packers::cargo::Side,
        approach: Approach,
    ) -> Handling {
        Handling {
            top,
            turn,
            up,
            approach,
        }
    }
    implements!(Handling: Data + Copy + JsonSchema);
    const _: usize = MAX_BOXES;
    const _: usize = MAX_LOOKAHEAD;
    const _: usize = MAX_STACKS;
    const _: fn(&mut Mix, &Carton) = Mix::learn;
    implements!(Mix: Data + Default);
    fn make_place(x: f64, y: f64, z: f64, length: f64, width: f64, height: f64) -> Place {
        Place {
            x,
            y,
            z,
            length,
            width,
            height,
        }
    }
    implements!(Place: Data + Copy + JsonSchema);
    fn make_rules(
        container: packers::cargo::Container,
        support: f64,
        level_tolerance: f64,
        gap: f64,
        method: packers::Method,
    ) -> Rules {
        Rules {
            container,
            support,
            level_tolerance,
            gap,
            method,
        }
    }
    const _: fn(&Rules) -> Result<(), packers::Invalid> = Rules::validate;
    const _: fn(&Rules, &Carton) -> Result<(), packers::Invalid> = Rules::admit;
    const _: fn(&Rules, &Carton) -> Result<(), packers::Invalid> = Rules::admit_exact;
    implements!(Rules: Data + Default + JsonSchema);
    fn make_situation(
        rules: Rules,
        stacks: Vec<Stack>,
        carton: Carton,
        ahead: Vec<Carton>,
        mix: Mix,
        seed: u64,
    ) -> Situation {
        Situation {
            rules,
            stacks,
            carton,
            ahead,
            mix,
            seed,
        }
    }
    implements!(Situation: Data);
    const _: fn(&Stack, &Carton, Place) -> Handling = Stack::handling;
    const _: fn(packers::cargo::Container) -> Stack = Stack::new;
    const _: fn(&Stack) -> &packers::cargo::Container = Stack::container;
    const _: fn(&Stack) -> &[(Carton, Place)] = Stack::boxes;
    const _: fn(&mut Stack, Carton, Place) = Stack::add;
    const _: fn(&Stack) -> f64 = Stack::mass;
    const _: fn(&Stack) -> f64 = Stack::height;
    const _: fn(&Stack) -> f64 = Stack::utilisation;
    implements!(Stack: Data);
    fn read_step(it: Step) {
        let _: u64 = it.container;
        let _: Place = it.place;
        let _: Handling = it.handling;
        let _: u64 = it.effort;
        let _: Option<Stack> = it.changed;
    }
    implements!(Step: Data);
    const _: u32 = VERSION;
    const _: fn(&Situation, &Decision) -> Result<(), packers::Invalid> = check;
    const _: fn(&Situation, packers::Budget<'_>) -> Result<Decision, packers::Invalid> = decide;
}

mod packers_schedule_items {
    use packers::schedule::{
        Calendar, Day, Moved, Part, Presented, Presenter, Problem, Programme, Recurrence, Series,
        Slot, Solution, Status, Stretch, Trial, Unplaced, VERSION, airtime, check, solve,
    };

    use crate::*;

    const _: fn(&Problem, &[Slot]) -> Calendar = Calendar::new;
    const _: fn(&Calendar) -> &[Series] = Calendar::series;
    const _: fn(&Calendar) -> Option<std::ops::RangeInclusive<jiff::civil::Date>> =
        Calendar::period;
    const _: fn(&Calendar, jiff::civil::Date) -> Option<jiff::civil::Date> = Calendar::next_date;
    const _: fn(&Calendar, std::ops::RangeInclusive<jiff::civil::Date>) -> Vec<Part> =
        Calendar::parts;
    implements!(Calendar: Clone + Debug + Default + Send + Sync);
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
    const _: fn(Day) -> Option<jiff::civil::Date> = Day::date;
    const _: fn(Day) -> Option<Day> = Day::following;
    const _: fn(Day) -> [Day; 2] = Day::and_its_weekday;
    implements!(Recurrence: From<Day>);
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
    fn read_part(it: Part) {
        let _: usize = it.series;
        let _: jiff::civil::Date = it.date;
        let _: std::ops::Range<u32> = it.time;
        let _: Option<u32> = it.resumes;
    }
    implements!(Part: Clone + Debug + Eq + PartialEq + Send + Sync);
    fn read_presented(it: Presented) {
        let _: String = it.name;
        let _: Option<String> = it.day;
    }
    implements!(Presented: Data + Eq + JsonSchema);
    fn read_presenter(it: Presenter) {
        let _: String = it.name;
        let _: Option<Vec<String>> = it.days;
        let _: Option<String> = it.earliest;
        let _: Option<String> = it.latest;
        let _: Option<u32> = it.max_minutes;
        let _: Vec<Presented> = it.fixed;
    }
    implements!(Presenter: Data + Eq + JsonSchema);
    fn read_problem(it: Problem) {
        let _: Vec<String> = it.days;
        let _: String = it.open;
        let _: String = it.close;
        let _: u32 = it.min_free;
        let _: Vec<Slot> = it.fixed;
        let _: Vec<Slot> = it.bulletins;
        let _: Vec<Programme> = it.programmes;
        let _: u32 = it.align;
        let _: Vec<Presenter> = it.presenters;
        let _: bool = it.continuous;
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
        let _: bool = it.same_time;
        let _: u32 = it.days_apart;
        let _: Option<String> = it.after;
        let _: u32 = it.per_day;
        let _: u32 = it.align;
        let _: Vec<String> = it.presenter;
    }
    implements!(Programme: Data + Eq + JsonSchema);
    fn read_recurrence(it: Recurrence) {
        let _: Day = it.day;
        let _: Vec<i8> = it.weeks;
        let _: u8 = it.every;
        let _: Option<jiff::civil::Date> = it.from;
        let _: Option<jiff::civil::Date> = it.until;
        let _: Vec<jiff::civil::Date> = it.except;
    }
    const _: fn(&str) -> Option<Recurrence> = Recurrence::parse;
    const _: fn(&Recurrence) -> bool = Recurrence::is_plain;
    const _: fn(&Recurrence, jiff::civil::Date) -> bool = Recurrence::includes;
    fn recurrence_dates(
        this: &Recurrence,
        first: jiff::civil::Date,
    ) -> impl Iterator<Item = jiff::civil::Date> {
        Recurrence::dates(this, first)
    }
    implements!(Recurrence: Clone + Debug + Display + Eq + From<Day> + PartialEq + Send + Sync + std::hash::Hash);
    fn read_series(it: Series) {
        let _: String = it.name;
        let _: Recurrence = it.recurrence;
        let _: std::ops::Range<u32> = it.time;
        let _: u8 = it.layer;
    }
    implements!(Series: Clone + Debug + Send + Sync);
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
        let _: Vec<Slot> = it.bulletins;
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
    const _: fn(Status) -> packers::nest::Status = |same| same;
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
        Effects, ErrorCode, Event, Figures, FishSettings, Frame, Input, Interruption, JobKind,
        JobSettings, LayerRecord, MAX_MESSAGE_BYTES, Message, OpenCommand, Output, PalletRecord,
        PalletSettings, Plant, Record, ReplyTo, Request, Search, Separation, Settings, SkinUp,
        Snapshot, Start, Subscriptions, Supervisor, Ticket, Timeouts, Timer, Unwatched, channels,
        check_name, check_range, error_payload, loading_steps, parse_object, read_fields,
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
        let _: u64 = it.number;
        let _: u32 = it.memory_megabytes;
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
            CellSettings::Pallet(field0) => {
                let _: PalletSettings = field0;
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
        let _: packers::fish::Tub = it.shape;
        let _: Option<String> = it.tub;
        let _: u32 = it.layers;
        let _: bool = it.closed;
        let _: bool = it.abandoned;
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
    fn match_error_code(it: ErrorCode) {
        match it {
            ErrorCode::Malformed => {}
            ErrorCode::TooLarge => {}
            ErrorCode::Invalid => {}
            ErrorCode::UnknownTopic => {}
            ErrorCode::UnknownCommand => {}
            ErrorCode::UnknownFish => {}
            ErrorCode::UnknownJob => {}
            ErrorCode::Unmeasured => {}
            ErrorCode::NoFit => {}
            ErrorCode::SkinUp => {}
            ErrorCode::Busy => {}
            ErrorCode::WrongState => {}
            ErrorCode::DeviceFailed => {}
            ErrorCode::DeviceSilent => {}
            ErrorCode::PackerFailed => {}
            ErrorCode::JobFailed => {}
            ErrorCode::Cancelled => {}
            ErrorCode::Missing => {}
            ErrorCode::Repeat => {}
            ErrorCode::Stale => {}
            ErrorCode::Contradiction => {}
            ErrorCode::Held => {}
            ErrorCode::UnknownBox => {}
            _ => {}
        }
    }
    implements!(ErrorCode: Clone + Copy + Debug + Eq + JsonSchema + PartialEq + Send + Serialize + Sync);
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
        let _: Option<f64> = it.mass;
        let _: packers::fish::Rating = it.fill_rating;
        let _: packers::fish::Rating = it.overlap_rating;
        let _: packers::fish::Rating = it.quality_rating;
    }
    implements!(Figures: Clone + Debug + JsonSchema + PartialEq + Send + Serialize + Sync);
    fn read_fish_settings(it: FishSettings) {
        let _: packers::fish::Container = it.container;
        let _: packers::fish::Tub = it.tub;
        let _: usize = it.containers;
        let _: packers::Method = it.method;
        let _: u64 = it.effort;
        let _: f64 = it.seconds;
        let _: Option<u32> = it.spare_passes;
        let _: u64 = it.seed;
        let _: usize = it.lookahead;
        let _: f64 = it.max_overlap;
        let _: f64 = it.max_fish_overlap;
        let _: f64 = it.wall_margin;
        let _: f64 = it.placing_tolerance;
        let _: packers::fish::PlacingError = it.placing_error;
        let _: f64 = it.wall_allowance;
        let _: Option<packers::fish::Outline> = it.outline_template;
        let _: Option<[f64; 2]> = it.angle_range;
        let _: bool = it.level;
        let _: u32 = it.salt_grams;
        let _: f64 = it.salt_thickness;
        let _: Option<f64> = it.salt_share;
        let _: u32 = it.floor_salt_grams;
        let _: Vec<Separation> = it.separate_by;
        let _: Vec<String> = it.bay_grades;
        let _: Vec<Frame> = it.frames;
        let _: u32 = it.max_missed;
        let _: bool = it.require_hold;
        let _: bool = it.hold_belt;
        let _: SkinUp = it.skin_up;
        let _: usize = it.belt_limit;
        let _: Timeouts = it.timeouts;
    }
    const _: fn(&FishSettings) -> packers::fish::Rules = FishSettings::rules;
    const _: fn(&FishSettings) -> Result<(), packers::Invalid> = FishSettings::validate;
    implements!(FishSettings: Data + Default);
    fn read_frame(it: Frame) {
        let _: f64 = it.x;
        let _: f64 = it.y;
        let _: f64 = it.z;
        let _: f64 = it.angle;
    }
    implements!(Frame: Data + Copy + Default + JsonSchema);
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
            Input::Interrupted(field0) => {
                let _: Interruption = field0;
            }
            _ => {}
        }
    }
    implements!(Input: Clone + Debug + Send + Sync);
    fn match_interruption(it: Interruption) {
        match it {
            Interruption::Away { seconds } => {
                let _: Option<u64> = seconds;
            }
            Interruption::Restored => {}
            Interruption::TakenOver { cell, from } => {
                let _: String = cell;
                let _: String = from;
            }
            _ => {}
        }
    }
    implements!(Interruption: Data + Display + Eq);
    fn match_job_kind(it: JobKind) {
        match it {
            JobKind::Fish => {}
            JobKind::Cargo => {}
            JobKind::LoadOrder => {}
            JobKind::Knapsack => {}
            JobKind::Nest => {}
            JobKind::Schedule => {}
            JobKind::Pallet => {}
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
        let _: u32 = it.memory_megabytes;
        let _: bool = it.shared;
        let _: bool = it.truck;
        let _: bool = it.require_hold;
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
        let _: bool = it.retained;
        let _: Option<ReplyTo> = it.reply_to;
    }
    const _: fn(String, &[u8]) -> Message = Message::new;
    const _: fn(String, usize) -> Message = Message::oversize;
    const _: fn(&Message) -> Option<&serde_json::Value> = Message::id;
    const _: fn(&Message) -> Option<[u8; 16]> = Message::fingerprint;
    const _: fn(&Message, u16, &[u8]) -> [u8; 16] = Message::delivery_fingerprint;
    implements!(Message: Clone + Debug + Send + Sync);
    fn read_open_command(it: OpenCommand) {
        let _: &'static str = it.device;
        let _: String = it.id;
        let _: String = it.payload;
        let _: bool = it.acknowledged;
    }
    implements!(OpenCommand: Clone + Debug + Eq + PartialEq + Send + Sync);
    fn read_output(it: Output) {
        let _: String = it.topic;
        let _: String = it.payload;
        let _: Delivery = it.delivery;
        let _: Option<Vec<u8>> = it.correlation;
    }
    const _: fn(String, String, Option<Vec<u8>>) -> Output = Output::durable;
    implements!(Output: Clone + Debug + PartialEq + Send + Sync);
    fn read_pallet_record(it: PalletRecord) {
        let _: String = it.container;
        let _: [f64; 3] = it.size;
        let _: bool = it.closed;
        let _: bool = it.abandoned;
        let _: usize = it.count;
        let _: f64 = it.utilisation;
        let _: f64 = it.height;
        let _: f64 = it.mass;
    }
    implements!(PalletRecord: Clone + Debug + JsonSchema + PartialEq + Send + Serialize + Sync);
    fn read_pallet_settings(it: PalletSettings) {
        let _: packers::cargo::Container = it.container;
        let _: usize = it.containers;
        let _: f64 = it.support;
        let _: f64 = it.level_tolerance;
        let _: f64 = it.gap;
        let _: packers::Method = it.method;
        let _: u64 = it.effort;
        let _: f64 = it.seconds;
        let _: Option<u32> = it.spare_passes;
        let _: u64 = it.seed;
        let _: usize = it.lookahead;
        let _: Vec<Frame> = it.frames;
        let _: u32 = it.max_missed;
        let _: bool = it.require_hold;
        let _: bool = it.hold_belt;
        let _: usize = it.belt_limit;
        let _: Timeouts = it.timeouts;
    }
    implements!(PalletSettings: Data + Default);
    const _: fn(Vec<Snapshot>) -> Plant = Plant::restore;
    const _: fn(Checkpoint) -> Result<Plant, packers::Invalid> = Plant::resume;
    const _: fn(&Plant) -> Option<Checkpoint> = Plant::checkpoint;
    const _: fn(&mut Plant, &Event) -> Result<Effects, packers::Invalid> = Plant::handle;
    const _: fn(&Plant) -> bool = Plant::follows_old_rules;
    fn plant_route<'a>(this: &Plant, topic: &'a str) -> Option<(&'a str, &'a str)> {
        Plant::route(this, topic)
    }
    const _: fn(&Plant) -> Vec<Timer> = Plant::timers;
    const _: fn(&Plant) -> Vec<Alarm> = Plant::alarms;
    const _: fn(&Plant) -> Vec<Ticket> = Plant::searches;
    const _: fn(&Plant, &Ticket) -> Option<Search> = Plant::search;
    const _: fn(&mut Plant) -> Vec<Snapshot> = Plant::take_changes;
    const _: fn(&Plant, &Ticket) -> bool = Plant::cuts_short;
    const _: fn(&Plant, &str) -> Option<Output> = Plant::status;
    const _: fn(&Plant, &str) -> Vec<OpenCommand> = Plant::commands;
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
            Record::FishDetails {
                number,
                outline,
                mass,
                lot,
                grade,
            } => {
                let _: u64 = number;
                let _: Option<packers::fish::Outline> = outline;
                let _: Option<f64> = mass;
                let _: Option<String> = lot;
                let _: Option<String> = grade;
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
            Record::Box {
                number,
                id,
                size,
                mass,
                status,
            } => {
                let _: u64 = number;
                let _: String = id;
                let _: Option<[f64; 3]> = size;
                let _: Option<f64> = mass;
                let _: &'static str = status;
            }
            Record::BoxStatus { number, status } => {
                let _: u64 = number;
                let _: &'static str = status;
            }
            Record::BoxPlaced {
                number,
                container,
                place,
                command,
            } => {
                let _: u64 = number;
                let _: String = container;
                let _: packers::pallet::Place = place;
                let _: String = command;
            }
            Record::Pallet(field0) => {
                let _: PalletRecord = field0;
            }
            _ => {}
        }
    }
    implements!(Record: Clone + Debug + PartialEq + Send + Sync);
    fn make_reply_to(topic: String, correlation: Option<Vec<u8>>) -> ReplyTo {
        ReplyTo { topic, correlation }
    }
    const _: fn(&ReplyTo, &str, &str) -> Result<(), String> = ReplyTo::check;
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
        let _: bool = it.in_spare_time;
    }
    const _: fn(Ticket, JobKind, std::sync::Arc<str>, u64) -> Search = Search::of_job;
    const _: fn(&Search) -> Option<(JobKind, &str)> = Search::job;
    const _: fn(&Search) -> (&'static str, u32) = Search::packer;
    const _: fn(&Search, &dyn Supervisor) -> Answer = Search::run;
    const _: fn(&Search, u64, &serde_json::Value) -> Answer = Search::repeat;
    const _: fn(&Search, &Answer) -> Result<(), packers::Invalid> = Search::check;
    implements!(Search: Clone + Debug + Send + Sync);
    fn match_separation(it: Separation) {
        match it {
            Separation::Lot => {}
            Separation::Grade => {}
            _ => {}
        }
    }
    implements!(Separation: Data + Copy + Eq);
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
        let _: u32 = it.revision;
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
        let _: f64 = it.arrival;
        let _: f64 = it.repeat;
        let _: f64 = it.backlog;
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
    const _: fn(&str, ErrorCode, &str, Option<&serde_json::Value>) -> String = error_payload;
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
