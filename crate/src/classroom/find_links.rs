//! Finds links in the texts that teachers receive.

use super::Link;

impl Link {
    /// Whether `text` starts like a link rather than like a program.
    pub fn starts(text: &str) -> bool {
        let word = text.split_whitespace().next().unwrap_or_default().trim_start_matches('<');
        let has_scheme = ["http://", "https://", "file://"].iter().any(|s| word.starts_with(s));
        let (page, fragment) = word.split_once('#').unwrap_or(("", word));
        let (key, payload) = fragment.split_once('=').unwrap_or_default();
        let is_version = key.strip_prefix('v').is_some_and(|digits| digits.parse::<u64>().is_ok());
        // zlib's header is `eN` in Base64, which tells a bare fragment from the statement `v1=2`.
        has_scheme
            || !page.is_empty() && (is_version || key == "src") && page.contains(['.', '/'])
            || page.is_empty() && is_version && payload.starts_with("eN")
            || word.starts_with("#src=")
    }

    /// The links that start lines of `text`, each with its line and with the lines that it may be
    /// wrapped onto. A text that does not start with a link has none.
    pub fn all_in(text: &str) -> Vec<(usize, &str)> {
        if !Link::starts(text) {
            return Vec::new();
        }
        let (mut starts, mut offset) = (Vec::new(), 0);
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            starts.extend(Link::starts(line).then_some((number, offset)));
            offset += line.len();
        }
        let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([text.len()]);
        starts
            .iter()
            .zip(ends)
            .map(|(&(line, start), end)| (line, text[start..end].trim()))
            .collect()
    }
}
