//! The compound graph of Marinescu, Iacob and Băicoianu, as Graphviz DOT.

use std::fmt::Write;

use jobs::JobKind;
use packers::Invalid;
use packers::load_order::{self, Adjacency, Edge};
use serde_json::Value;

pub(super) fn dot(request: &Value) -> Result<String, Invalid> {
    let graph = load_order::graph(&super::problem(JobKind::LoadOrder, request)?)?;
    let mut text = String::from("digraph loading {\n  node [shape=box];\n");
    for (index, name) in graph.nodes.iter().enumerate() {
        // Graphviz reads `\` and `&` in a label as the start of an escape.
        let label = name
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ");
        let _ = writeln!(text, "  {index} [label=\"{label}\"];");
    }
    for &Edge {
        from,
        to,
        adjacency,
        ..
    } in &graph.edges
    {
        let (axis, style) = match adjacency {
            Adjacency::X => ("x", "solid"),
            Adjacency::Y => ("y", "dashed"),
            Adjacency::Z => ("z", "bold"),
        };
        let _ = writeln!(text, "  {from} -> {to} [label=\"{axis}\", style={style}];");
    }
    Ok(text + "}\n")
}
