//! Commands to the PLC, under numbers in place of their ids, and its answers.

use plant::OpenCommand;
use serde_json::{Value, json};

use super::{Block, POSE_ROW};
use crate::engine::{Engine, Reading};
use crate::map::{ACKNOWLEDGED, ANSWERS, DEVICES, Device, ITEM, NEW, POSE, POSE_FOR};
use crate::progress::Commands;

fn open<'a>(reading: Option<&'a Reading>, device: &Device) -> Option<&'a OpenCommand> {
    reading?.commands.iter().find(|it| it.device == device.name)
}

impl Block {
    fn commands(&self, device: &Device) -> &Commands {
        static NONE: Commands = Commands::new();
        self.progress.commands.get(device.name).unwrap_or(&NONE)
    }

    /// A number is on disk before it is shown, so it means the same command after a restart.
    pub(super) async fn number_commands(&mut self, engine: &mut impl Engine) {
        let reading = engine.reading();
        for device in &DEVICES {
            let Some(command) = open(reading.as_ref(), device) else {
                continue;
            };
            if self.commands(device).number_of(&command.id).is_some() {
                continue;
            }
            let mut commands = self.commands(device).clone();
            // A restored or new database would otherwise count through numbers that the PLC has just done.
            let skip = match self.commanded.insert(device.name) {
                true => self.random.u16(..),
                false => 0,
            };
            commands.add(&command.id, skip, self.registers.words[device.answer] / 10);
            let mut progress = self.progress.clone();
            progress.commands.insert(device.name.into(), commands);
            self.commit(progress, None, engine).await;
        }
    }

    pub(super) async fn pass_on_answers(&mut self, engine: &mut impl Engine) {
        let mut reading = engine.reading();
        for device in &DEVICES {
            // The pose that goes with a `done` may still be the last one's.
            let is_done = self.registers.words[device.answer] % 10 == 2;
            if device.name == "robot" && is_done && !self.writes[POSE_ROW].is_renewed() {
                continue;
            }
            let commands = self.commands(device);
            let open = open(reading.as_ref(), device);
            let mut answer = self.registers.words[device.answer];
            // The plant asks again after an outage, and the PLC has no way to say the same twice.
            let is_asked = |id: &str| {
                open.is_some_and(|it| it.id == id && !(it.acknowledged && answer % 10 == 1))
            };
            let is_asked = commands.id_of(answer / 10).is_some_and(is_asked);
            let was_dropped = commands.answer % 10 == 1 && answer == 0;
            if was_dropped {
                answer = commands.answer + 2;
            }
            let status = ANSWERS.get(usize::from(answer % 10).wrapping_sub(1));
            let (Some(id), Some(status)) = (commands.id_of(answer / 10), status) else {
                continue;
            };
            if answer == commands.answer && !is_asked {
                continue;
            }
            let mut reply = json!({ "command": id, "status": status });
            if was_dropped {
                reply["reason"] = "the PLC has forgotten the command, as after a restart".into();
            } else if device.name == "robot" && self.registers.words[POSE_FOR.at] == answer / 10 {
                reply["pose"] = self.registers.read(&POSE).into();
            }
            let mut commands = commands.clone();
            commands.answer = answer;
            let mut progress = self.progress.clone();
            progress.commands.insert(device.name.into(), commands);
            self.commit(progress, Some((device.name, reply)), engine)
                .await;
            reading = engine.reading();
        }
    }

    pub(super) fn show_commands(&mut self, reading: Option<&Reading>) {
        for device in &DEVICES {
            let commands = self.commands(device).clone();
            let shown =
                open(reading, device).and_then(|it| Some((commands.number_of(&it.id)?, it)));
            let number = shown.map_or(commands.latest(), |(number, _)| number);
            let words = &mut self.registers.words;
            (words[device.first], words[device.last]) = (number, number);
            let Some((_, command)) = shown else { continue };
            let is_answered = commands.answer / 10 == number;
            words[device.stage()] = if is_answered { ACKNOWLEDGED } else { NEW };
            let mut fields: Value =
                serde_json::from_str(&command.payload).unwrap_or_else(|_| json!({}));
            fields[ITEM] = fields[self.items.name].take();
            // `CELL-N`, which may have an ending. A container from before a renaming has no number here.
            let name = fields["container"].as_str().unwrap_or_default();
            let count = name
                .strip_prefix(&self.cell)
                .and_then(|rest| rest.split('-').nth(1));
            fields["container"] = count.into();
            self.registers.write(device.fields, &fields);
        }
    }
}
