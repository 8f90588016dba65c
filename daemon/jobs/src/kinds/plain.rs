//! The packers that have the usual shape: `Problem::validate`, `solve` and `check`.

use packers::{Budget, Invalid, Method, Progress};
use serde_json::{Value, json};

use super::{Problem, Work};
use crate::read_fields;
use crate::schema::{as_read, as_written};

macro_rules! plain_packer {
    ($($packer:ident)::+) => {
        impl Problem for packers::$($packer)::+::Problem {
            fn read(fields: &Value) -> Result<Self, Invalid> {
                let problem: Self = read_fields(fields)?;
                problem.validate().map(|()| problem)
            }

            fn schemas() -> [Value; 2] {
                [
                    as_read::<Self>(),
                    as_written::<packers::$($packer)::+::Solution>(),
                ]
            }

            fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid> {
                let interrupt = || work.supervisor.interrupted();
                let report =
                    |progress: Progress| work.supervisor.report(progress.effort, progress.best);
                let budget = Budget::new(work.effort)
                    .until(&interrupt)
                    .reporting(&report);
                packers::$($packer)::+::solve(self, method, seed, budget).map(|solution| json!(solution))
            }

            fn check(&self, result: &Value) -> Result<(), Invalid> {
                packers::$($packer)::+::check(self, &read_fields(result)?)
            }
        }
    };
}

plain_packer!(cargo);
plain_packer!(knapsack);
plain_packer!(load_order);
plain_packer!(nest::order);
plain_packer!(schedule);
