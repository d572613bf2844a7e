//! Finding the answers in what teachers receive.

use std::io::{Cursor, Write};

use base64::prelude::*;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use tickbound::classroom::Link;
use tickbound::classroom::submissions::*;

use crate::grading::answer;

pub fn link_of(student: &str) -> String {
    let source = answer("{ n >= 0; 2*n }");
    let link = Link { source, student: Some(student.into()), ..Link::default() };
    format!("https://example.org/tickbound/#{}", link.encode().unwrap())
}

pub fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Each finding on a line: its place, its context, and the link's student or what else it is.
fn findings(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let mut lines = Vec::new();
    read_submissions(name, bytes.as_ref(), &mut |finding| {
        lines.push(match finding {
            Finding::SystemFile => "system file".into(),
            Finding::PassedOver(remark) => remark,
            Finding::Submission(submission) => {
                let Submission { place, context, content } = *submission;
                let content = match content {
                    Content::Link(link) => link.student.unwrap_or(link.source),
                    Content::Program(_) => "program".into(),
                    Content::Text(_) => "text".into(),
                    Content::Unreadable(reason) | Content::Unopened(reason) => {
                        reason.split([',', '.', ':', '(']).next().unwrap().trim().into()
                    }
                };
                format!("{place} [{}] {content}", context.unwrap_or_default())
            }
        })
    });
    lines
}

fn wrapped(text: &str, width: usize, line_break: &str) -> String {
    let lines = text.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap());
    Vec::from_iter(lines).join(line_break)
}

fn escaped(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

fn redirected(link: &str) -> String {
    format!("https://filter.example/?url={}&data=05%7C02", escaped(link))
}

#[test]
fn a_link_is_found_once_however_it_is_dressed() {
    // Their lengths differ, so that Base64 ends in each of its ways.
    for student in ["A", "Bo", "Cem", "Dana", "Erika"] {
        let link = link_of(student);
        let dashed = link.replace('-', "-2D").replace('_', "-5F").replace('/', "_");
        let dressed = [
            format!("My answer is {link}. Thanks"),
            format!("({link})"),
            format!("[{link}]({link})"),
            format!("{link}<{}>", redirected(&link)),
            format!("see <a href=\"{link}\" target=\"_blank\">{link}</a>"),
            format!("<p><a href='{link}'>{}&hellip;</a></p>", &link[..60]),
            format!("<p>{}</p>", wrapped(&link, 40, "<wbr>").replace('=', "&equals;")),
            format!("<html><meta content=\"0; url={link}\"><script>go('{link}')</script></html>"),
            format!("{{\"answer\":\"{}\"}}", link.replace('=', "\\u003d").replace('/', "\\/")),
            format!("[InternetShortcut]\r\nURL={link}\r\n"),
            link.replace('_', "\\_"),
            link.split_once('#').unwrap().1.into(),
            redirected(&redirected(&link)),
            format!("https://filter.example/v3/__{}__;Iw!!x$", link.replace('#', "*")),
            format!(
                "https://filter.example/v2/url?u={}&d=x",
                dashed.replace('#', "-23").replace('=', "-3D")
            ),
        ];
        for text in dressed {
            let found = findings("a", &text);
            let answers = Vec::from_iter(found.iter().filter(|line| line.starts_with("a [")));
            assert!(answers.len() == 1 && answers[0].ends_with(student), "{text}\n{found:?}");
        }
    }
}

#[test]
fn a_link_may_be_wrapped_anywhere() {
    let (ann, bo) = (link_of("Ann"), link_of("Bo"));
    for width in 8..90 {
        let forms = [
            wrapped(&ann, width, "\n"),
            wrapped(&ann, width, "\r\n> > "),
            wrapped(&redirected(&ann), width, "\n>"),
            wrapped(&ann.replace('=', "=3D"), width, "=\r\n"),
        ];
        for form in forms {
            let found = findings("a", format!("> > {form}\nRegards\n\nBo {bo}"));
            let answers = found.iter().filter_map(|line| Some(line.split_once("] ")?.1));
            assert_eq!(Vec::from_iter(answers), ["Ann", "Bo"], "{form}");
        }
    }
}

#[test]
fn every_line_of_a_list_is_accounted_for() {
    let (ann, bo) = (link_of("Ann"), link_of("Bo"));
    let list = format!(
        "Week 3\n- Ann: {ann}\nCopycat\t{ann}\n{}\nBo {bo} (late)\nCem: nothing\n\
         Di: https://drive.example/file\n{ann}, {bo}\nx.html#src=tick(1)%0A",
        &bo[..90]
    );
    let expected = [
        "a:2 [Ann] Ann",
        "a:3 [Copycat] Ann",
        "a:4 [] This link is cut short",
        "a:5 [Bo, (late)] Bo",
        "a:7 [Di: https://drive.example/file] This link holds no program",
        "a:8 [] Ann",
        "a:8 [] Bo",
        "a:9 [] tick(1)\n",
        "a: no link on line 1: Week 3",
        "a: no link on line 6: Cem: nothing",
    ];
    assert_eq!(findings("a", &list), expected);
    assert_eq!(findings("a", list.replace('\n', "\r")), expected);
    let utf16 =
        Vec::from_iter(list.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(findings("a", utf16), expected);
}

#[test]
fn a_row_of_a_table_keeps_its_cells() {
    let (ann, bo) = (link_of("Ann"), link_of("Bo"));
    let csv = format!("\"Ünal\";\"Hello\n{ann}\";7\n{bo};Berg\n");
    assert_eq!(findings("a.csv", csv), ["a.csv:2 [Ünal, Hello, 7] Ann", "a.csv:3 [Berg] Bo"]);
    let html = format!(
        "<table><tr>\n<td>&Uuml;nal</td>\n<td><p><a href=\"{ann}\">{ann}</a></p></td></tr>\
         <tr><td>Berg<td><a href=\"{ann}\">here</a><tr><td>Cem<td></table>"
    );
    assert_eq!(
        findings("a", html),
        ["a/link 1 [Ünal] Ann", "a/link 2 [Berg, here] Ann", "a: no link on the line: Cem"]
    );
}

#[test]
fn a_program_is_told_from_a_text_with_links() {
    let program = format!("# from {}\n{}", link_of("Ann"), answer(""));
    assert_eq!(findings("a.txt", &program)[1], "a.txt [] program");
    assert_eq!(findings("a.appl", program + "(")[1], "a.appl [] program");
    assert_eq!(findings("a.appl", link_of("Ann")), ["a.appl [] Ann"]);
    assert_eq!(findings("a", format!("# {}", link_of("Ann"))), ["a [] Ann"]);
    assert_eq!(findings("a", "<p>assume x &lt; 1<br>tick(x)</p>"), ["a [] program"]);
    assert_eq!(findings("a", "Sorry, I was ill."), ["a [] text"]);
    assert_eq!(findings("a.appl", "\n"), ["a.appl [] This is empty"]);
}

fn mail(sender: &str, kind: &str, parts: &[String]) -> String {
    let boundary = format!("end-of-{kind}");
    let parts: String = parts.iter().map(|part| format!("--{boundary}\r\n{part}\r\n")).collect();
    format!(
        "From: {sender}\r\nMIME-Version: 1.0\r\nContent-Type: multipart/{kind};\r\n boundary={boundary}\r\n\r\n\
         {parts}--{boundary}--\r\n"
    )
}

fn base64_part(kind: &str, content: impl AsRef<[u8]>) -> String {
    let digits = wrapped(&BASE64_STANDARD.encode(content), 76, "\r\n");
    format!("Content-Type: {kind}\r\nContent-Transfer-Encoding: base64\r\n\r\n{digits}")
}

#[test]
fn a_mail_gives_each_answer_once_with_its_sender() {
    let ann = link_of("Ann");
    let printable = wrapped(&ann.replace('=', "=3D"), 70, "=\r\n");
    let letter = mail(
        "=?UTF-8?Q?=C3=9Cnal?= <u@example.org>",
        "alternative",
        &[
            format!(
                "Content-Transfer-Encoding: quoted-printable\r\n\r\n{printable}\r\n\r\nhttps://uni.example"
            ),
            base64_part("text/html", format!("<a href=\"{ann}\">{ann}</a>")),
        ],
    );
    assert_eq!(findings("a", &letter), ["a [Ünal <u@example.org>] Ann"]);

    let parcel = mail(
        "b@example.org",
        "mixed",
        &[
            "\r\nSee the attachments.".into(),
            base64_part("application/octet-stream; name=b.appl", answer("")),
            base64_part("application/zip; name=b.zip", zipped(&[("link", ann.as_bytes())])),
            base64_part("image/png", b"\x89PNG"),
            format!("Content-Type: message/rfc822\r\n\r\n{letter}"),
        ],
    );
    let expected = [
        "a: the pictures in this mail are not marked",
        "a/b.appl [b@example.org] program",
        "a/b.zip/link [b@example.org] Ann",
        "a/attachment 3 [Ünal <u@example.org>] Ann",
    ];
    assert_eq!(findings("a", parcel), expected);

    let excuse = "From: c@example.org\nSubject: ill\n\nSorry!\n";
    assert_eq!(
        findings("a", format!("From u Mon\n{letter}\nFrom c Tue\n{excuse}")),
        ["a/mail 1 [Ünal <u@example.org>] Ann", "a/mail 2 [c@example.org] text"]
    );
    assert_eq!(findings("a", letter.repeat(2)).len(), 2);
    let pasted = format!("Its source:\n\n{}\n--end--", base64_part("text/plain", &ann));
    assert_eq!(findings("a", pasted), ["a/the part at line 4 [] Ann"]);
}

#[test]
fn an_archive_gives_a_finding_for_each_file() {
    let ann = link_of("Ann");
    let runs = wrapped(&ann, 50, "</w:t></w:r><w:r><w:t>");
    let document = format!("<w:p><w:r><w:t>{runs}</w:t></w:r></w:p>");
    let archive = zipped(&[
        ("Éva\\a.appl", b"tick(1)"),
        ("b.zip", &zipped(&[("link.txt", ann.as_bytes()), ("Thumbs.db", b"")])),
        ("c.docx", &zipped(&[("word/document.xml", document.as_bytes())])),
        ("d.xlsx", &zipped(&[("xl/workbook.xml", b"")])),
        ("e.tar.gz", b"\x1f\x8b"),
        ("f.zip", &zipped(&[("link.txt", ann.as_bytes())])[..100]),
    ]);
    let expected = [
        "system file",
        "a/b.zip/link.txt [] Ann",
        "a/c.docx [] Ann",
        "a/d.xlsx [] This is a workbook",
        "a/e.tar.gz [] This is an archive other than zip",
        "a/f.zip [] This zip file is damaged or cut short",
        "a/Éva/a.appl [] program",
    ];
    assert_eq!(findings("a", archive), expected);
}

#[test]
fn what_lies_past_a_limit_is_named() {
    let nested = |depth| (0..depth).fold(Vec::from("tick(1)"), |inner, _| zipped(&[("z", &inner)]));
    assert_eq!(findings("a", nested(5)), ["a/z/z/z/z/z [] program"]);
    assert!(findings("a", nested(6))[0].ends_with("inside more than 5 archives and mails"));

    let long = zipped(&[("long", &vec![b' '; TEXT_BYTES + 1]), ("short", b"tick(1)")]);
    assert_eq!(
        findings("a", long),
        ["a/long [] This text is longer than the limit of 16000000 bytes", "a/short [] program"]
    );

    let found = findings("a", "From a\nFrom: a\n\n".repeat(10_005));
    assert_eq!(found[10_000..], ["a [] The rest is past the limit of 10000 files in one"]);
}

#[test]
fn damaged_files_never_vanish() {
    let ann = link_of("Ann");
    let letter =
        mail("a@example.org", "mixed", &[base64_part("text/html", &ann), format!("\r\n{ann}")]);
    let text = format!("é <a href={ann}>\n> {}\n#src=é%2 \"{}", redirected(&ann), &ann[..70]);
    let samples = [
        zipped(&[("a", ann.as_bytes())]),
        letter.into(),
        format!("<p>{text}</p>").into(),
        text.into(),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..4000 {
        let mut bytes = samples[rng.usize(..samples.len())].clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len() - 5);
            let signs = b"\n\r =%#<>\"-v1\xc3\0";
            bytes.splice(at..at + rng.usize(..5), [signs[rng.usize(..signs.len())]]);
        }
        assert!(!findings("a.csv", &bytes).is_empty(), "{}", bytes.escape_ascii());
    }
}
