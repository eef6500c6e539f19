//! Boards, by name or wire by wire.

use fast4_board::{Link, LinkEnd, ProcessorId, Wiring, WiringError};
use fast4_text::closest;

use super::Fields;
use crate::keys;
use crate::problem::{Problem, Problems};
use crate::value::{Data, Span, Value, brief};

/// The `board` key.
pub(crate) struct Board {
    pub(crate) name: String,
    pub(crate) wiring: Wiring,
    /// The override that chose its size, if the file did not.
    pub(crate) overridden: Option<Span>,
}

pub(super) fn board(value: Option<&Value>, problems: &mut Problems) -> Option<Board> {
    let Some(value) = value else {
        return Some(Board { name: "fast4".into(), wiring: Wiring::fast4(), overridden: None });
    };
    let (name, wiring) = match &value.data {
        Data::Text(name) => (&**name, named(name, value, problems)?),
        Data::Table(_) => ("custom", written_out(value, problems)?),
        _ => {
            return problems.mismatch(
                value,
                "`board`",
                "a name, or a table with `processors` and `wires`",
            );
        }
    };
    let overridden =
        value.origin.overridden().or_else(|| value.get("processors")?.origin.overridden());
    Some(Board { name: name.to_owned(), wiring, overridden })
}

fn named(name: &str, value: &Value, problems: &mut Problems) -> Option<Wiring> {
    const FORMS: [&str; 6] =
        ["fast4", "single", "pipeline:N", "ring:N", "torus:WxH", "hypercube:D"];
    let problem = match name.parse() {
        Ok(wiring) => return Some(wiring),
        Err(WiringError::UnknownBoard(_)) => {
            let family = |name: &'_ str| name.split(':').next().unwrap_or_default().to_owned();
            let families = FORMS.map(family);
            let meant = closest(&family(name), families.iter().map(String::as_str));
            let problem =
                Problem::new(value.origin, format!("there is no board `{}`", brief(name)));
            match meant.and_then(|meant| FORMS.iter().find(|form| form.starts_with(meant))) {
                Some(form) => problem.help(format!("did you mean `{form}`?")),
                None => problem.among(name, "board", &FORMS),
            }
        }
        Err(error) => Problem::new(value.origin, error.to_string()),
    };
    problems.fail(problem)
}

fn written_out(table: &Value, problems: &mut Problems) -> Option<Wiring> {
    let fields = Fields::read(table, "`board`", keys::BOARD, problems)?;
    let most = Wiring::MAX_PROCESSORS as u64;
    let size = match fields.get("processors") {
        Some(size) => problems.whole(size, "`processors`", 1..=most),
        None => {
            problems.fail(Problem::new(table.origin, "this board needs a number of `processors`"))
        }
    };
    // Without a size, the wires can still be checked against one another.
    let mut wiring = Wiring::unwired(size.unwrap_or(most) as usize).ok()?;
    fields.optional("wires", |wires, what| {
        problems.list(wires, what, |wire, problems| {
            let [a, b] = wire.items() else {
                return problems.mismatch(
                    wire,
                    "a wire",
                    "two links, such as [\"T0.2\", \"T1.3\"]",
                );
            };
            let (a, b) = (link_end(a, problems), link_end(b, problems));
            let joined = wiring.join(a?, b?);
            joined.map_or_else(
                |error| problems.fail(Problem::new(wire.origin, error.to_string())),
                Some,
            )
        })
    })?;
    size.map(|_| wiring)
}

fn number(digits: &str) -> Option<u16> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

fn processor_named(name: &str) -> Option<ProcessorId> {
    number(name.strip_prefix(['T', 't']).unwrap_or(name)).map(ProcessorId)
}

fn link_end(value: &Value, problems: &mut Problems) -> Option<LinkEnd> {
    let parse = || {
        let Data::Text(text) = &value.data else { return None };
        let (processor, link) = text.split_once('.')?;
        let link = Link::new(number(link)?.into())?;
        Some(LinkEnd { processor: processor_named(processor)?, link })
    };
    let wanted = "a processor and a link from 0 to 3, such as \"T1.3\"";
    parse().or_else(|| problems.mismatch(value, "the end of a wire", wanted))
}

/// The `on` key. Whether the board has that processor is for placement to say.
pub(super) fn processor(value: &Value, problems: &mut Problems) -> Option<ProcessorId> {
    let processor = match &value.data {
        Data::Text(name) => processor_named(name),
        _ => value.as_number().and_then(|number| processor_named(&number.to_string())),
    };
    processor.or_else(|| problems.mismatch(value, "`on`", "a processor, such as \"T2\" or 2"))
}
