//! From the bytes of a saved file to its text.

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that are not valid
/// UTF-8 are read as Windows-1252, so a file that mixes the two is read too.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        _ if has_high_bytes_at(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if has_high_bytes_at(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => utf8_or_windows_1252(bytes),
    };
    text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text)
}

/// A program is mostly ASCII, so in UTF-16 many of its high bytes are zero.
fn has_high_bytes_at(bytes: &[u8], parity: usize) -> bool {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    zeros(parity) > bytes.len() / 8 && zeros(parity) > 2 * zeros(1 - parity)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let units: Vec<_> = units.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units) + damage(rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    let character = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    units.iter().map(character).collect::<String>() + damage(rest)
}

/// Half a character at the end is marked, not dropped: it may have been a digit.
fn damage(rest: &[u8]) -> &'static str {
    if rest.is_empty() { "" } else { "\u{fffd}" }
}

fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    // Windows-1252 differs from Latin-1 only from 0x80 to 0x9f.
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let character =
        |&byte: &u8| FROM_0X80.chars().nth(usize::from(byte ^ 0x80)).unwrap_or(byte.into());
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(character));
    }
    text
}
