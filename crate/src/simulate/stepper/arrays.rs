//! Shows arrays: a small one whole, and of a large one its ends and what was set last.

use serde::Serialize;

use crate::collections::{BTreeMap, BTreeSet, SmallSort};
use crate::program::{Program, VariableId};
use crate::simulate::arrays::Key;
use crate::simulate::machine::Machine;
use crate::simulate::number::{exact, marked};

/// How many values of an index are shown, in an array with one index and in one with two.
const MOST_SHOWN: [usize; 2] = [20, 12];

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct ArrayView {
    pub name: String,
    /// How many elements the run has set. All others are 0.
    pub n_set: usize,
    /// The values of the last index. None stands for those that are left out.
    pub columns: Vec<Option<String>>,
    /// The same for the first index, if there are two.
    pub rows: Option<Vec<Option<String>>>,
    /// By row and column, and none where either is left out. With one index there is one row.
    pub cells: Vec<Vec<Option<CellView>>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CellView {
    /// It starts with `≈` if it is rounded.
    pub value: String,
    /// The last step set it.
    pub changed: bool,
}

/// For each array, the elements of the last step that set any.
pub type LastSet = BTreeMap<usize, Vec<Key>>;

pub fn views(
    machine: &Machine,
    program: &Program,
    last_set: &LastSet,
    changed: &[Key],
) -> Vec<ArrayView> {
    let mut keys_by_array: BTreeMap<usize, Vec<Key>> = BTreeMap::new();
    machine.elements.keys().for_each(|key| keys_by_array.entry(key.array).or_default().push(key));
    let view = |&(array, n_indices): &(usize, usize)| {
        let [keys, recent] =
            [&keys_by_array, last_set].map(|all| all.get(&array).map_or(&[][..], Vec::as_slice));
        let shown = |axis: usize| {
            let [used, recent] =
                [keys, recent].map(|keys| keys.iter().map(|key| key.indices()[axis]).collect());
            shown_indices(used, recent, MOST_SHOWN[n_indices - 1])
        };
        let (rows, columns) = ((n_indices == 2).then(|| shown(0)), shown(n_indices - 1));
        let cell = |row: Option<f64>, column: Option<f64>| {
            let indices = if n_indices == 2 { [row?, column?] } else { [column?, 0.0] };
            let key = Key::new(array, indices).ok()?;
            let value = marked(machine.elements.get(key), 4);
            Some(CellView { value, changed: changed.contains(&key) })
        };
        let row = |row: &Option<f64>| columns.iter().map(|column| cell(*row, *column)).collect();
        let labels = |indices: &[Option<f64>]| indices.iter().map(|it| it.map(exact)).collect();
        ArrayView {
            name: program.name_of(VariableId(array)).into(),
            n_set: keys.len(),
            cells: rows.as_deref().unwrap_or(&[None]).iter().map(row).collect(),
            columns: labels(&columns),
            rows: rows.as_deref().map(labels),
        }
    };
    machine.code.arrays.iter().map(view).collect()
}

/// In rising order, with none for each gap.
fn shown_indices(mut used: Vec<f64>, recent: Vec<f64>, most: usize) -> Vec<Option<f64>> {
    used.small_sort_by(f64::total_cmp);
    used.dedup();
    let (Some(&low), Some(&high)) = (used.first(), used.last()) else { return Vec::new() };
    if high - low < most as f64 && low.abs() < 1e15 {
        return (0..=(high - low) as u32).map(|offset| Some(low + f64::from(offset))).collect();
    }
    // Both ends, and then ever more neighbours of the recent ones.
    let centres = Vec::from_iter(recent.iter().map(|it| used.partition_point(|used| used < it)));
    let around = |distance: usize| {
        centres.iter().flat_map(move |at| [at.saturating_sub(distance), at + distance])
    };
    let mut chosen = BTreeSet::from([0, used.len() - 1]);
    for position in (0..most).flat_map(around).filter(|position| *position < used.len()) {
        if chosen.len() < most {
            chosen.insert(position);
        }
    }
    let mut shown: Vec<Option<f64>> = Vec::new();
    for index in chosen.into_iter().map(|position| used[position]) {
        if shown.last().copied().flatten().is_some_and(|before| index - before > 1.0) {
            shown.push(None);
        }
        shown.push(Some(index));
    }
    shown
}
