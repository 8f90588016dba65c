//! The `nest` job, whose request may also carry its parts' true curves for the drawing of the result.

use packers::{Invalid, Method, nest};
use serde_json::{Value, json};

use super::{Problem, Work};

pub(super) struct NestJob(nest::Problem);

impl Problem for NestJob {
    fn read(fields: &Value) -> Result<Self, Invalid> {
        let packers_own = fields
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(name, _)| *name != "curves");
        let fields = packers_own
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect();
        nest::Problem::read(&fields).map(Self)
    }

    fn schemas() -> [Value; 2] {
        let [mut request, result] = nest::Problem::schemas();
        let description = "By part, its true outline and holes as rational Bézier curves. Only drawings of the result use them.";
        request["properties"]["curves"] = json!({ "type": "object", "description": description });
        [request, result]
    }

    fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid> {
        self.0.solve(method, seed, work)
    }

    fn check(&self, result: &Value) -> Result<(), Invalid> {
        self.0.check(result)
    }
}
