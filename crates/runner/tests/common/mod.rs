use std::sync::Arc;

use fast4_text::Memory;
use fast4_topology::{Override, Plan, Topology};

pub(crate) fn plan(file: &str, settings: &[&str]) -> Plan {
    let files = Arc::new(Memory::from_iter([("net.toml", file)]));
    let overrides: Vec<Override> = settings.iter().map(|text| text.parse().unwrap()).collect();
    let plan = Topology::open("net.toml".as_ref(), files).and_then(|file| file.plan(&overrides));
    plan.unwrap_or_else(|errors| panic!("{errors}\n{file}"))
}
