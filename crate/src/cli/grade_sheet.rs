//! `tickbound grade`, for a sheet.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::classroom::{Credit, HandIn, MarkedRow, Marker, Sheet, rows};

/// Answers that are the same are marked once.
pub fn marked(sheet: &Sheet, hand_ins: &[HandIn]) -> Result<Vec<MarkedRow>, String> {
    let markers = sheet.exercises.iter().map(Marker::new).collect::<Result<Vec<_>, _>>()?;
    let mut known = BTreeMap::<(usize, String), Credit>::new();
    let mut credit = |(position, answer): (usize, &String)| {
        let entry = known.entry((position, answer.clone()));
        Some(entry.or_insert_with(|| markers[position].credit(answer)).clone())
    };
    let marked = rows(hand_ins).into_iter().map(|row| MarkedRow {
        credits: row.hand_in.answers.iter().enumerate().map(&mut credit).collect(),
        overrides: Vec::new(),
        row,
    });
    Ok(marked.collect())
}

pub fn as_json(sheet: &Sheet, marked: &MarkedRow) -> Value {
    let HandIn { submission, student, context, remarks, .. } = &marked.row.hand_in;
    let points = Vec::from_iter(marked.points(sheet).into_iter().flatten());
    let exercise = |(credit, points): (&Credit, &f64)| json!({ "standing": credit.standing, "points": points, "message": credit.message });
    json!({
        "submission": submission,
        "student": student,
        "context": context,
        "exercises": Vec::from_iter(marked.credits.iter().flatten().zip(&points).map(exercise)),
        "total": points.iter().sum::<f64>(),
        "remarks": remarks,
    })
}
