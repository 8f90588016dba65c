//! The `nest` job, whose request may also carry what was drawn for its parts, for the drawing of the result.

use packers::nest::order;
use packers::{Invalid, Method};
use serde_json::{Value, json};

use super::{Problem, Work};

/// The units that a drawing of the result can have.
const UNITS: [&str; 5] = ["mm", "cm", "m", "in", "ft"];

pub(super) struct NestJob(order::Problem);

/// A copy of an object that lacks these fields.
fn without(value: &Value, names: &[&str]) -> Value {
    let Some(fields) = value.as_object() else {
        return value.clone();
    };
    let kept = fields
        .iter()
        .filter(|(name, _)| !names.contains(&name.as_str()));
    Value::Object(
        kept.map(|(name, value)| (name.clone(), value.clone()))
            .collect(),
    )
}

impl Problem for NestJob {
    fn read(request: &Value) -> Result<Self, Invalid> {
        let units = &request["units"];
        if !units.is_null() && !UNITS.iter().any(|unit| *units == json!({ "length": unit })) {
            let cause = format!("must have only a `length`, one of {}", UNITS.join(", "));
            return Err(Invalid::new("units", cause));
        }
        let mut fields = without(request, &["curves", "units", "parts"]);
        if let Some(parts) = request.get("parts") {
            let plain = |parts: &Vec<Value>| {
                parts
                    .iter()
                    .map(|part| without(part, &["figures"]))
                    .collect()
            };
            fields["parts"] = parts.as_array().map_or_else(|| parts.clone(), plain);
        }
        order::Problem::read(&fields).map(Self)
    }

    fn schemas() -> [Value; 2] {
        let [mut request, result] = order::Problem::schemas();
        let description = "By part, its true outline and holes as rational Bézier curves. Only drawings of the result use them.";
        request["properties"]["curves"] = json!({ "type": "object", "description": description });
        let description = "Every line and text that was drawn for it, with its colour and layer. Only drawings of the result use them.";
        request["properties"]["parts"]["items"]["properties"]["figures"] =
            json!({ "type": "array", "description": description });
        let description =
            "The unit of all lengths, which gives drawings of the result their true size.";
        let length = json!({ "enum": UNITS, "default": "mm", "description": description });
        request["properties"]["units"] =
            json!({ "type": "object", "properties": { "length": length } });
        [request, result]
    }

    fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid> {
        self.0.solve(method, seed, work)
    }

    fn check(&self, result: &Value) -> Result<(), Invalid> {
        self.0.check(result)
    }
}
