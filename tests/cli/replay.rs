use insta::assert_snapshot;
use serde_json::Value;

use crate::harness::Desk;

fn cells(flags: &str) -> Vec<Value> {
    let json = Desk::empty().run(&format!("replay 2 --format json {flags}")).exits(0).json();
    json["cells"].as_array().unwrap().clone()
}

fn follows_from_logic(cell: &Value) -> bool {
    let greatest = cell["buffered"] == true && cell["branches"] == 2 && cell["route"] == "greatest";
    cell["outcome"] == "finished"
        && (greatest || (cell["buffered"] == false && cell["placement"] == "single"))
}

/// Ours, then the published one.
fn pair(cell: &Value, key: &str) -> Option<(f64, f64)> {
    cell[key].as_f64().zip(cell["published"][key].as_f64())
}

#[test]
fn text() {
    assert_snapshot!(Desk::empty().run("replay").exits(0).out);
}

#[test]
fn csv() {
    let desk = Desk::empty();
    assert_snapshot!(
        desk.run("replay 1 --format csv").out + &desk.run("replay 2 --format csv").out
    );
}

#[test]
fn outcomes_are_the_published_ones_under_any_schedule() {
    for flags in ["", "--shuffle 1", "--shuffle 2", "--shuffle 3"] {
        let json = Desk::empty().run(&format!("replay --format json {flags}")).exits(0).json();
        let groups = ["networks", "deadlocks", "gaps", "buffered"];
        let trials: Vec<_> =
            groups.iter().flat_map(|group| json[group].as_array().unwrap()).collect();
        assert_eq!(trials.iter().filter(|trial| trial["agrees"] == true).count(), 17, "{flags}");

        let cells = json["cells"].as_array().unwrap();
        assert_eq!(cells.iter().filter(|c| c["outcome"] == c["published"]["outcome"]).count(), 45);
    }
}

#[test]
fn ten_null_counts_follow_from_logic() {
    let desk = Desk::new();
    let logical: Vec<_> = cells("").into_iter().filter(follows_from_logic).collect();
    assert_eq!(logical.len(), 10);
    for cell in logical {
        assert_eq!(cell["nulls"], cell["published"]["nulls"]);
        // A shuffled schedule may also let the merge time out first, with a null at time 0.
        for shuffle in 1..=3 {
            let arguments = cell["run"].as_str().unwrap();
            let csv = desk.run(&format!("run {arguments} --shuffle {shuffle} --format csv")).out;
            assert_eq!(cell["nulls"], csv.matches(",null").count(), "{arguments}");
        }
    }
}

#[test]
fn the_other_nulls_are_within_three_on_average() {
    let cells = cells("");
    let others =
        cells.iter().filter(|cell| !follows_from_logic(cell)).filter_map(|c| pair(c, "nulls"));
    let errors: Vec<_> = others.map(|(ours, theirs)| (ours - theirs).abs()).collect();
    assert_eq!(errors.len(), 29);
    assert!(errors.iter().sum::<f64>() / 29.0 <= 3.0, "{errors:?}");
}

#[test]
fn three_cells_are_fitted_and_the_rest_predicted() {
    let (fitted, predicted): (Vec<_>, Vec<_>) =
        cells("").into_iter().partition(|c| c["fitted"] == true);
    let fitted: Vec<_> = fitted.iter().filter_map(|cell| pair(cell, "ticks")).collect();
    assert_eq!(fitted, [(123.0, 123.0), (224.0, 224.0), (266.0, 266.0)]);
    let errors = predicted.iter().filter_map(|cell| pair(cell, "ticks"));
    let mut errors: Vec<_> = errors.map(|(ours, theirs)| (ours / theirs - 1.0).abs()).collect();
    errors.sort_by(f64::total_cmp);
    assert!(errors.len() == 36 && errors[18] <= 0.10 && errors[35] <= 0.25, "{errors:?}");
}

#[test]
fn each_cell_is_what_run_gives() {
    let desk = Desk::new();
    for cell in cells("--set clock_mhz=25") {
        let arguments = cell["run"].as_str().unwrap();
        let run = desk.run(&format!("run {arguments} --set clock_mhz=25 --format json")).json();
        for key in ["outcome", "nulls", "ticks"] {
            assert_eq!(run[key], cell[key], "{arguments}");
        }
    }
}
