//! Damages a certificate, knowing nothing of its format but that it is JSON.

use dashu_ratio::RBig;
use fastrand::Rng;
use serde_json::Value as Json;

use super::generate::{pick, pick_number};

/// The certificate with one to three changes, unless they changed nothing.
pub fn mutated(certificate: &Json, rng: &mut Rng) -> Option<Json> {
    let mut mutant = certificate.clone();
    for _ in 0..pick(rng, &[1, 1, 1, 2, 3]) {
        let mut places = Vec::new();
        collect_places(&mutant, String::new(), &mut places);
        let place = pick(rng, &places);
        // A part that stands under the same key elsewhere is likely to have the right type.
        let alike: Vec<_> = places.iter().filter(|other| kind(other) == kind(&place)).collect();
        let donor = mutant.pointer(rng.choice(alike)?)?.clone();
        change(mutant.pointer_mut(&place)?, donor, rng);
    }
    (mutant != *certificate).then_some(mutant)
}

fn change(part: &mut Json, donor: Json, rng: &mut Rng) {
    match part {
        _ if rng.u8(0..4) == 0 => *part = donor,
        Json::Bool(truth) => *truth = !*truth,
        Json::Number(number) => {
            *part = (number.as_i64().unwrap_or(0) + pick(rng, &[-1, 1, 2, 1000])).into();
        }
        Json::String(text) => match text.parse::<RBig>() {
            Ok(number) if rng.bool() => {
                *text = (number * pick_number(rng, "0 -1 1/2 2")).to_string()
            }
            Ok(number) => {
                *text = (number + pick_number(rng, "1 -1 1/1000000 -1/1000000")).to_string();
            }
            Err(_) => *part = donor,
        },
        Json::Array(items) if !items.is_empty() => {
            let (first, second) = (rng.usize(..items.len()), rng.usize(..items.len()));
            match rng.u8(0..4) {
                0 => drop(items.remove(first)),
                1 => items.push(items[first].clone()),
                2 => items.swap(first, second),
                _ => items.clear(),
            }
        }
        Json::Object(fields) if !fields.is_empty() => {
            let key = pick(rng, &fields.keys().cloned().collect::<Vec<_>>());
            match rng.bool() {
                true => fields.remove(&key),
                false => fields.insert(key, Json::Null),
            };
        }
        _ => *part = donor,
    }
}

/// The JSON pointer of every part.
fn collect_places(part: &Json, place: String, places: &mut Vec<String>) {
    let children: Vec<(String, &Json)> = match part {
        Json::Array(items) => items.iter().enumerate().map(|(i, x)| (i.to_string(), x)).collect(),
        Json::Object(fields) => fields.iter().map(|(key, x)| (key.clone(), x)).collect(),
        _ => Vec::new(),
    };
    for (key, child) in children {
        collect_places(child, format!("{place}/{key}"), places);
    }
    places.push(place);
}

/// The last key of a pointer, and how many indices follow it.
fn kind(place: &str) -> (Option<&str>, usize) {
    let indices = place.rsplit('/').take_while(|step| step.parse::<usize>().is_ok()).count();
    (place.rsplit('/').nth(indices), indices)
}
