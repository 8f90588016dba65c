//! What really stands in each bay, the sensors that watch it, and a person who swaps a tub unasked.

use std::collections::{HashMap, HashSet};

use packers::fish::{self, Fish, Pose, Stack};
use packers::pallet::{self, Carton};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Time;
use super::network::{Network, Packet, Unreceipted};

pub(super) const SIZE: [f64; 3] = [700.0, 600.0, 100.0];
pub(super) const MAX_LEVEL_ERROR: f64 = 10.0;
/// How far a fish may be pressed into the layers below: that error, and a reading's noise and age.
const MOST_PRESSED: f64 = 2.0 * MAX_LEVEL_ERROR;

struct Tub {
    number: String,
    /// What the commands for it have called it.
    name: Option<String>,
    fish: Stack,
    /// The last salted layer as it lay, and the mean height of them all.
    below: Option<Stack>,
    salted_level: f64,
    boxes: pallet::Stack,
}

/// What has happened to a container behind packd's back.
pub(super) struct Upset {
    pub(super) bay: usize,
    /// Else one of its boxes stands far from its place.
    pub(super) is_swapped: bool,
    /// The ids of the messages that tell of it.
    told_by: Vec<String>,
}

#[derive(Default)]
pub(super) struct Bays {
    tubs: Vec<Option<Tub>>,
    tubs_brought: u32,
    /// When the person is back with an empty tub.
    back_at: Time,
    /// By the container's name.
    pub(super) upsets: HashMap<String, Upset>,
    names_that_left: HashSet<String>,
    /// The number of the tub that each container really was.
    pub(super) numbers: HashMap<String, String>,
    /// The numbers that packd heard only once their tubs had gone.
    pub(super) heard_late: HashSet<String>,
    pub(super) unreceipted: Unreceipted,
}

fn fish_rules() -> fish::Rules {
    let mut rules = fish::Rules::default();
    let size = &mut rules.container;
    [size.length, size.width, size.height] = SIZE;
    rules
}

fn pallet_rules() -> pallet::Rules {
    let mut rules = pallet::Rules::default();
    let size = &mut rules.container;
    [size.length, size.width, size.height] = SIZE;
    rules
}

fn bay_of(command: &Value) -> usize {
    command["bay"].as_u64().unwrap() as usize - 1
}

impl Bays {
    pub(super) fn new(network: &mut Network) -> Self {
        let mut bays = Self::default();
        bays.tubs.resize_with(network.setup.bays, || None);
        (0..network.setup.bays).for_each(|bay| _ = bays.bring(bay, network));
        bays
    }

    /// Puts an empty tub in a bay, and returns the id of its scan.
    fn bring(&mut self, bay: usize, network: &mut Network) -> String {
        self.tubs_brought += 1;
        let tub = Tub {
            number: format!("T{}", self.tubs_brought),
            name: None,
            fish: Stack::empty(&fish_rules()),
            below: None,
            salted_level: 0.0,
            boxes: pallet::Stack::new(pallet_rules().container),
        };
        let number = tub.number.clone();
        let old = self.tubs[bay].replace(tub);
        if old.is_none() {
            self.signal(bay, true, network);
        }
        self.names_that_left.extend(old.and_then(|old| old.name));
        if network.setup.has_sensors && network.item == "fish" {
            let scan = json!({ "id": number, "tub": number, "bay": bay + 1 });
            self.unreceipted.replace("packd/line/in/tub", scan);
        }
        number
    }

    fn signal(&mut self, bay: usize, is_present: bool, network: &mut Network) -> String {
        let id = format!("{is_present}-{}", self.tubs_brought);
        if let Some(names_bay) = network.setup.presence_names_bay {
            let signal =
                json!({ "id": id, "tub_present": is_present, "bay": names_bay.then_some(bay + 1) });
            self.unreceipted.replace("packd/line/in/signals", signal);
        }
        id
    }

    /// `is_calm` if the line has work ahead, and no earlier upset is unsettled.
    pub(super) fn tick(&mut self, is_calm: bool, network: &mut Network) {
        if let Some(bay) = self.tubs.iter().position(Option::is_none)
            && network.now >= self.back_at
        {
            let scan = self.bring(bay, network);
            let unscanned = self
                .upsets
                .values_mut()
                .find(|it| it.told_by.last().is_some_and(String::is_empty));
            unscanned
                .into_iter()
                .for_each(|it| *it.told_by.last_mut().unwrap() = scan.clone());
        }
        self.unreceipted.send_due(false, network);
        if !(is_calm && network.setup.has_sensors) {
            return;
        }
        let bay = network.random.usize(..self.tubs.len());
        let is_whole = self.tubs.iter().all(Option::is_some);
        let Some(tub) = &self.tubs[bay] else { return };
        let is_scanned = network.item == "fish" && !self.unreceipted.has(&json!(tub.number));
        if network.chance(0.05) {
            let level =
                tub.fish.level().max(tub.boxes.height()) + 6.0 * (network.random.f64() - 0.5);
            let glitch = network
                .chance(0.1)
                .then(|| network.random.choice([0.0, 5000.0]).unwrap());
            glitch.iter().for_each(|_| network.count("level glitch"));
            let reading = json!({ "height": glitch.unwrap_or(level), "bay": bay + 1 });
            network.send_to_daemon("packd/line/in/level", &reading);
        } else if is_scanned && tub.name.is_some() && network.chance(0.003) {
            network.count("misread");
            network.send_to_daemon(
                "packd/line/in/tub",
                &json!({ "tub": "misread", "bay": bay + 1 }),
            );
        } else if let Some(name) = tub
            .name
            .clone()
            .filter(|_| is_whole && network.chance(0.008))
        {
            network.count("swap");
            if !is_scanned {
                // Nothing tells its successor's number from its own.
                self.numbers.remove(&name);
            }
            self.tubs[bay] = None;
            self.back_at = network.now + network.random.u64(3000..30_000);
            let mut told_by = vec![self.signal(bay, false, network)];
            // The scan that is to come.
            told_by.extend(is_scanned.then(String::new));
            self.upsets.insert(
                name,
                Upset {
                    bay,
                    is_swapped: true,
                    told_by,
                },
            );
        }
    }

    /// Notes a message as it reaches the broker.
    pub(super) fn note_delivery(&mut self, packet: &Packet, is_heard_now: bool) {
        if let Some(number) = packet.body()["tub"].as_str()
            && !(is_heard_now && self.numbers_in_bays().any(|there| there == number))
        {
            self.heard_late.insert(number.into());
        }
    }

    pub(super) fn numbers_in_bays(&self) -> impl Iterator<Item = &str> {
        self.tubs.iter().flatten().map(|tub| &*tub.number)
    }

    pub(super) fn is_present(&self, bay: usize) -> bool {
        self.tubs[bay].is_some()
    }

    pub(super) fn change(&mut self, command: &Value, network: &mut Network) {
        self.bring(bay_of(command), network);
        self.names_that_left
            .extend(command["container"].as_str().map(Into::into));
    }

    /// The robot has let the box of this command drop beside its place.
    pub(super) fn drop_astray(&mut self, command: &Value) {
        let upset = Upset {
            bay: bay_of(command),
            is_swapped: false,
            told_by: vec![command["id"].as_str().unwrap().into()],
        };
        let name = command["container"].as_str().unwrap();
        self.upsets.entry(name.into()).or_insert(upset);
    }

    /// Whether a command is for a container that has been swapped. packd must not have known of any upset.
    pub(super) fn is_swapped(&self, packet: &Packet, heard: &HashMap<String, Time>) -> bool {
        let command = packet.body();
        let Some(upset) = self.upsets.get(command["container"].as_str().unwrap()) else {
            return false;
        };
        let known_at = upset.told_by.iter().filter_map(|id| heard.get(id)).min();
        let is_harmless = !upset.is_swapped && command["action"] != "place";
        assert!(
            is_harmless || known_at.is_none_or(|&at| packet.sent <= at),
            "{command} was sent after packd had been told otherwise, at {known_at:?}"
        );
        upset.is_swapped
    }

    /// Whether a command names the container that is in its bay, and that container's open layer.
    pub(super) fn is_open(&self, command: &Value) -> bool {
        let named = command["container"].as_str().unwrap();
        self.tubs[bay_of(command)].as_ref().is_some_and(|tub| {
            tub.name.as_deref().is_none_or(|name| name == named)
                && !self.names_that_left.contains(named)
                && (command["box"].is_string() || command["layer"] == tub.fish.layer())
        })
    }

    fn open_tub(&mut self, command: &Value) -> &mut Tub {
        assert!(
            self.is_open(command),
            "{command} is for a place that is not there"
        );
        let tub = self.tubs[bay_of(command)].as_mut().unwrap();
        let name = tub
            .name
            .insert(command["container"].as_str().unwrap().into());
        self.numbers.insert(name.clone(), tub.number.clone());
        tub
    }

    pub(super) fn salt(&mut self, command: &Value) {
        let tub = self.open_tub(command);
        assert!(!tub.fish.fish().is_empty(), "{command} salts no fish");
        tub.below = Some(tub.fish.clone());
        tub.fish.salt(&fish_rules());
        tub.salted_level = tub.fish.level();
    }

    /// The box must stand on those that are really there.
    pub(super) fn stack(&mut self, size: Fish, command: &Value) {
        let stack = &mut self.open_tub(command).boxes;
        let place = pallet::Place::deserialize(command).unwrap();
        let situation = pallet::Situation {
            rules: pallet_rules(),
            stacks: vec![stack.clone()],
            carton: Carton::new(size.length, size.width, size.height),
            ahead: Vec::new(),
            mix: pallet::Mix::default(),
            seed: 0,
        };
        let decision = pallet::Decision {
            stack: 0,
            change: false,
            place,
            effort: 0,
        };
        assert_eq!(pallet::check(&situation, &decision), Ok(()), "{command}");
        stack.add(situation.carton, place);
    }

    pub(super) fn lay(&mut self, fish: Fish, place: &Value) {
        let tub = self.open_tub(place);
        let [x, y, z, angle] = ["x", "y", "z", "angle"].map(|field| place[field].as_f64().unwrap());
        let lies_on_fish = tub.below.clone().is_some_and(|mut below| {
            let overlap = below.figures().overlap;
            below.add(fish, Pose { x, y, z, angle });
            below.figures().overlap > overlap + 0.001
        });
        assert!(
            !lies_on_fish || z >= tub.salted_level - MOST_PRESSED,
            "{place} goes into layers {} high",
            tub.salted_level
        );
        tub.fish.add(fish, Pose { x, y, z, angle });
        // The limit is 5% of the later fish, and a late one may come after a larger.
        assert!(
            tub.fish.figures().worst_fish_overlap < 0.15,
            "{place} lands on another fish"
        );
    }
}
