//! Zip files, and the documents that are zip files. Nothing is written to a disk.

use std::io::{Cursor, Read};

use super::{
    Content, FILE_BYTES, Finding, Origin, Reader, TextKind, UNPACKED_BYTES, is_system_file, markup,
};
use crate::collections::BTreeSet;
use crate::syntax::encoding;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

pub fn is_zip(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

impl Reader<'_> {
    pub(super) fn archive(&mut self, origin: &Origin, bytes: &[u8]) {
        let mut archive = match Archive::new(Cursor::new(bytes)) {
            Ok(archive) => archive,
            Err(error) => {
                let reason = format!("This zip file is damaged or cut short ({error}).");
                return self.submit(origin, Content::Unopened(reason));
            }
        };
        if let Some(index) = text_of_document(&archive) {
            match self.unpack(&mut archive, index) {
                Ok(xml) => {
                    let text = markup::text_of(&encoding::decode(&xml));
                    self.text(origin, &text, TextKind::Extracted);
                }
                Err(reason) => self.submit(origin, Content::Unopened(reason)),
            }
        } else if archive.index_for_name("xl/workbook.xml").is_some() {
            self.submit(origin, Content::Unopened("This is a workbook. Save it as CSV.".into()));
        } else {
            self.entries(origin, &mut archive);
        }
    }

    fn entries(&mut self, origin: &Origin, archive: &mut Archive) {
        if archive.is_empty() {
            self.submit(origin, Content::Unreadable("This zip file is empty.".into()));
        }
        if archive.has_duplicate_names() {
            let reason = "Some files in this zip file share a name, and only one of them is read.";
            self.submit(origin, Content::Unopened(reason.into()));
        }
        let names = archive.file_names().map(|name| name.unwrap_or_default().replace('\\', "/"));
        let sorted: BTreeSet<(String, usize)> = names.zip(0..).collect();
        let mut entries = sorted.iter().peekable();
        while let Some((name, index)) = entries.next() {
            if !self.admits_file(origin) {
                return;
            }
            let inner = origin.inner(name);
            let is_system = name.split('/').any(is_system_file);
            if name.ends_with('/') {
                if !is_system && entries.peek().is_none_or(|(next, _)| !next.starts_with(name)) {
                    self.pass_over(&inner, "this folder is empty");
                }
            } else if is_system {
                (self.found)(Finding::SystemFile);
            } else {
                match self.unpack(archive, *index) {
                    Ok(bytes) => self.file(&inner, &bytes),
                    Err(reason) => self.submit(&inner, Content::Unopened(reason)),
                }
            }
        }
    }

    /// The size that an entry states is not trusted. One byte past [`FILE_BYTES`] is kept.
    fn unpack(&mut self, archive: &mut Archive, index: usize) -> Result<Vec<u8>, String> {
        if archive.by_index_raw(index).is_ok_and(|entry| entry.encrypted()) {
            return Err("This file needs a password. Unpack it, and mark the folder.".into());
        }
        let refuse = |error: &dyn std::error::Error| format!("This cannot be unpacked ({error}).");
        let entry = archive.by_index(index).map_err(|error| refuse(&error))?;
        let mut bytes = Vec::new();
        let outcome =
            entry.take(self.bytes_left.min(FILE_BYTES) as u64 + 1).read_to_end(&mut bytes);
        let is_past_limit = bytes.len() > self.bytes_left;
        self.bytes_left = self.bytes_left.saturating_sub(bytes.len());
        if is_past_limit {
            return Err(format!("This is past the limit of {UNPACKED_BYTES} unpacked bytes."));
        }
        outcome.map(|_| bytes).map_err(|error| refuse(&error))
    }
}

/// The entry with the text of a Word or OpenDocument file.
fn text_of_document(archive: &Archive) -> Option<usize> {
    let open_document =
        || archive.index_for_name("mimetype").and(archive.index_for_name("content.xml"));
    archive.index_for_name("word/document.xml").or_else(open_document)
}
