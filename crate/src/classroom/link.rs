//! Share links. A fragment is `v1=` or `v2=` and then JSON, compressed by zlib, in URL-safe Base64.
//!
//! Version 1 holds inputs as doubles. Version 2 holds them as text, and may hold a sheet. A link is
//! written in version 1 where that loses nothing, so that earlier releases can open and mark it.

use std::collections::BTreeMap;
use std::fmt;

use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};
use base64::{Engine, alphabet};
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};

use super::Exercise;
use super::sheet::{self, Sheet};
use crate::program::exact::Exact;

const LATEST_VERSION: u64 = 2;

/// Lenient at the end, where a letter of the text after the link may have joined it.
const BASE64: GeneralPurpose =
    GeneralPurpose::new(&alphabet::URL_SAFE, NO_PAD.with_decode_allow_trailing_bits(true));

/// The most that a link may hold once it is unpacked.
pub const UNPACKED_BYTES: usize = 4_000_000;

/// Everything that a link restores. Where it is silent, the page keeps its own defaults.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub struct Link {
    /// The text in the editor. With an exercise, it is the student's answer.
    pub source: String,
    #[serde(default)]
    pub inputs: Vec<(String, Exact)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub runs: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moments: Option<u8>,
    /// The page's own settings, such as the open panel and whether it is embedded.
    #[serde(default)]
    pub view: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exercise: Option<Exercise>,
    /// With one, `source` is empty, and the page shows its exercises in turn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<Sheet>,
    /// For the sheet's exercises, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(as = "Option<Vec<String>>", optional))]
    pub answers: Vec<String>,
    /// The name that a student gave with an answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub student: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkError {
    CutShort,
    Damaged,
    Newer,
    TooLarge,
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            LinkError::CutShort => "This link is cut short, as mail programs sometimes leave long links. Copy all of it, or ask for it again.",
            LinkError::Damaged => "This link is damaged: a part of it was changed on the way. Ask for it again.",
            LinkError::Newer => "This link was made by a newer version of Tickbound. Update, or reload the page while online, and open it again.",
            LinkError::TooLarge => "This is more than the 4 MB that a link may hold. Share the program as a file.",
        })
    }
}

impl Link {
    /// The fragment, without its `#`.
    pub fn encode(&self) -> Result<String, LinkError> {
        const BEST_COMPRESSION: u8 = 9;
        let as_double = |(name, value): &(String, Exact)| {
            let double = value.to_f64();
            let readings = [Exact::shortest_decimal(double)?, Exact::meant_by(double)?];
            readings.iter().all(|reading| reading == value).then(|| (name.clone(), double))
        };
        let mut json = serde_json::to_value(self).map_err(|_| LinkError::Damaged)?;
        let mut version = LATEST_VERSION;
        let doubles = self.inputs.iter().map(as_double).collect::<Option<Vec<_>>>();
        if let Some(doubles) = doubles.filter(|_| self.sheet.is_none()) {
            (version, json["inputs"]) = (1, serde_json::json!(doubles));
        }
        let json = json.to_string().into_bytes();
        if json.len() > UNPACKED_BYTES {
            return Err(LinkError::TooLarge);
        }
        let packed = compress_to_vec_zlib(&json, BEST_COMPRESSION);
        Ok(format!("v{version}={}", BASE64.encode(packed)))
    }

    /// Reads a whole address, or a fragment with or without its `#`. Gives none if the fragment
    /// is not one of Tickbound's.
    pub fn decode(address: &str) -> Result<Option<Link>, LinkError> {
        let fragment = match address.split_once('#') {
            Some((_, fragment)) if !address.starts_with("src=") => fragment,
            _ => address,
        };
        if let Some(escaped) = fragment.strip_prefix("src=") {
            return Ok(Some(Link { source: unescape_source(escaped)?, ..Link::default() }));
        }
        let fragment = percent_decode_str(fragment).decode_utf8_lossy();
        let (key, payload) = fragment.split_once('=').unwrap_or((&fragment, ""));
        match key.strip_prefix('v').map(str::parse::<u64>) {
            Some(Ok(1..=LATEST_VERSION)) => unpack(payload).map(Some),
            Some(Ok(version)) if version > LATEST_VERSION => Err(LinkError::Newer),
            _ if key == "v" => Err(LinkError::CutShort),
            _ => Ok(None),
        }
    }
}

fn unescape_source(escaped: &str) -> Result<String, LinkError> {
    let bytes: Vec<u8> = percent_decode_str(escaped).take(UNPACKED_BYTES + 1).collect();
    match (escaped.as_bytes(), String::from_utf8(bytes)) {
        (_, Ok(source)) if source.len() > UNPACKED_BYTES => Err(LinkError::TooLarge),
        ([.., b'%'] | [.., b'%', b'0'..=b'9' | b'A'..=b'F'], _) => Err(LinkError::CutShort),
        (_, Ok(source)) => Ok(source),
        (_, Err(error)) if error.utf8_error().error_len().is_none() => Err(LinkError::CutShort),
        _ => Err(LinkError::Damaged),
    }
}

#[derive(Deserialize)]
struct Versions {
    sheet: Option<Versioned>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

fn unpack(payload: &str) -> Result<Link, LinkError> {
    // Mail programs wrap long lines, and take the sentence's punctuation for part of the link.
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
    let unwrapped = payload.bytes().filter(|byte| !byte.is_ascii_whitespace());
    let digits: Vec<u8> = unwrapped.take_while(is_digit).collect();
    // A cut may leave a last group that is no Base64; zlib then finds the stream unfinished.
    let packed = BASE64
        .decode(&digits)
        .or_else(|_| BASE64.decode(&digits[..digits.len() / 4 * 4]))
        .map_err(|_| LinkError::Damaged)?;
    let json =
        decompress_to_vec_zlib_with_limit(&packed, UNPACKED_BYTES).map_err(|error| match error
            .status
        {
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => {
                LinkError::CutShort
            }
            TINFLStatus::HasMoreOutput => LinkError::TooLarge,
            _ => LinkError::Damaged,
        })?;
    // A later sheet may not fit today's fields, so its version is read first.
    let Versions { sheet } = serde_json::from_slice(&json).map_err(|_| LinkError::Damaged)?;
    if sheet.is_some_and(|it| it.version != sheet::VERSION) {
        return Err(LinkError::Newer);
    }
    let link: Link = serde_json::from_slice(&json).map_err(|_| LinkError::Damaged)?;
    let moments = link.moments.filter(|moments| (1..=4).contains(moments));
    Ok(Link { moments, runs: link.runs.filter(|&runs| runs > 0), ..link })
}
