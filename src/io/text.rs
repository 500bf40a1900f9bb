//! The one place where a file's bytes become text.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{CoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Error, Place, Result};
use super::reading::Log;

const CHUNK: usize = 1 << 16;

/// The largest file that a case key may name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SizeLimit {
    pub(crate) key: &'static str,
    pub(crate) mebibytes: usize,
}

impl SizeLimit {
    fn check(self, file: &Path, bytes: u64) -> Result<()> {
        if bytes <= (self.mebibytes as u64) << 20 {
            return Ok(());
        }
        Err(Place::new(file).too_large(self.key, format!("{} MiB", self.mebibytes)))
    }

    /// Makes room for `more` bytes. Plain doubling would overshoot the limit, and abort where
    /// memory is capped.
    fn reserve(self, file: &Path, buffer: &mut Vec<u8>, more: usize) -> Result<()> {
        let needed = buffer.len().saturating_add(more);
        self.check(file, needed as u64)?;
        if needed <= buffer.capacity() {
            return Ok(());
        }
        let capacity = (2 * buffer.len()).clamp(needed, self.mebibytes << 20);
        buffer
            .try_reserve_exact(capacity - buffer.len())
            .map_err(|_| Place::new(file).too_large(self.key, "the free memory".to_owned()))
    }
}

/// A decoded file whose lines end in `\n`.
#[derive(Debug)]
pub(crate) struct Text {
    file: PathBuf,
    content: String,
    encoding: &'static Encoding,
}

impl Text {
    /// Reads a file, a pipe or a device, and never more of it than the limit.
    pub(crate) fn load(file: &Path, limit: SizeLimit) -> Result<Self> {
        let failed = |cause| Error::Read {
            file: file.to_owned(),
            cause,
        };
        let mut source = File::open(file).map_err(failed)?;
        // Pipes and devices state no size, so the loop checks again.
        let size = source.metadata().map_err(failed)?.len();
        limit.check(file, size)?;

        let mut bytes = Vec::new();
        let mut chunk = vec![0; CHUNK];
        limit.reserve(file, &mut bytes, size as usize)?;
        loop {
            let count = match source.read(&mut chunk) {
                Ok(0) => return Self::from_bytes(file, bytes, limit),
                Ok(count) => count,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(failed(error)),
            };
            limit.reserve(file, &mut bytes, count)?;
            bytes.extend_from_slice(&chunk[..count]);
            if (CHUNK..2 * CHUNK).contains(&bytes.len()) {
                // Endless binary input is refused at its start.
                wide_encoding(file, &bytes)?;
            }
        }
    }

    /// Decodes bytes. `file` names them in messages.
    pub(crate) fn decode(file: &Path, bytes: &[u8], limit: SizeLimit) -> Result<Self> {
        limit.check(file, bytes.len() as u64)?;
        Self::from_bytes(file, bytes.to_vec(), limit)
    }

    fn from_bytes(file: &Path, mut bytes: Vec<u8>, limit: SizeLimit) -> Result<Self> {
        let encoding = match wide_encoding(file, &bytes)? {
            Some(encoding) => encoding,
            None if std::str::from_utf8(&bytes).is_ok() => UTF_8,
            None => WINDOWS_1252,
        };
        // Some exports write the byte-order mark twice, or put it before text in a code page.
        let marks = bytes.chunks(3).take_while(|c| c == b"\xEF\xBB\xBF").count();
        bytes.drain(..3 * marks);
        if encoding != UTF_8 {
            bytes = transcode(file, &bytes, encoding, limit)?;
        }
        unify_line_ends(&mut bytes);
        blank_code_fence(&mut bytes);
        let text = Self {
            file: file.to_owned(),
            content: String::from_utf8(bytes).map_err(|_| not_text(file, "binary data"))?,
            encoding,
        };
        match text.content.find('\0') {
            Some(offset) => Err(text
                .place_of(offset)
                .malformed("a zero byte: the file is damaged, or is not text")),
            None => Ok(text),
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.content
    }

    pub(crate) fn file(&self) -> &Path {
        &self.file
    }

    pub(crate) fn place(&self) -> Place {
        Place::new(&self.file)
    }

    /// The line and the character at a byte offset.
    pub(crate) fn place_of(&self, offset: usize) -> Place {
        let before = &self.content[..self.content.floor_char_boundary(offset)];
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        self.place()
            .with_line(before.bytes().filter(|&b| b == b'\n').count() + 1)
            .with_column(before[start..].chars().count() + 1)
    }

    /// The lines with their numbers, counted from 1.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.content.lines())
    }

    /// Whether one of the top lines starts with one of `marks`, in any letter case.
    pub(crate) fn opens_with(&self, marks: &[&str]) -> bool {
        let mut top = self
            .content
            .trim_start()
            .lines()
            .take(50)
            .map(str::trim_start);
        top.any(|line| marks.iter().any(|mark| strip_word(line, mark).is_some()))
    }

    /// Starts the account of a data file, which may not be empty.
    pub(crate) fn start_log(&self) -> Result<Log> {
        if self.content.trim().is_empty() {
            return Err(self.place().malformed("the file is empty"));
        }
        let mut log = Log::default();
        log.note(format!("text in {}", self.encoding.name()));
        Ok(log)
    }
}

/// What follows `word` at the start of `text`, in any letter case.
pub(crate) fn strip_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

fn not_text(file: &Path, what: &str) -> Error {
    Place::new(file).unsupported(format!(
        "this is {what}, not plain text: save it as text or CSV, in UTF-8"
    ))
}

/// Tells UTF-16 from the encodings that extend ASCII (`None`), and refuses what is neither.
fn wide_encoding(file: &Path, bytes: &[u8]) -> Result<Option<&'static Encoding>> {
    const SIGNATURES: [(&[u8], &str); 9] = [
        (b"PK\x03\x04", "a workbook or a zip archive"),
        (b"\xD0\xCF\x11\xE0", "an Excel workbook"),
        (b"\x1F\x8B", "a gzip archive"),
        (b"\x89PNG", "a picture"),
        (b"\xFF\xD8\xFF", "a picture"),
        (b"\x89HDF", "an HDF5 file"),
        (b"%PDF-", "a PDF document"),
        (b"\xFF\xFE\0\0", "UTF-32"),
        (b"\0\0\xFE\xFF", "UTF-32"),
    ];
    if let Some((_, what)) = SIGNATURES.iter().find(|(s, _)| bytes.starts_with(s)) {
        return Err(not_text(file, what));
    }
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Ok((encoding != UTF_8).then_some(encoding));
    }
    // Digits and separators leave every other byte of UTF-16 zero.
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |start| {
        head.iter()
            .skip(start)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && even <= odd / 8 => Ok(Some(UTF_16LE)),
        (even, odd) if even > head.len() / 4 && odd <= even / 8 => Ok(Some(UTF_16BE)),
        // A stray zero is reported later, with its line.
        (even, odd) if even + odd <= 2 => Ok(None),
        _ => Err(not_text(file, "binary data")),
    }
}

fn transcode(
    file: &Path,
    mut bytes: &[u8],
    encoding: &'static Encoding,
    limit: SizeLimit,
) -> Result<Vec<u8>> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let mut text = Vec::new();
    let mut chunk = vec![0; CHUNK];
    loop {
        let (result, read, written, _) = decoder.decode_to_utf8(bytes, &mut chunk, true);
        limit.reserve(file, &mut text, written)?;
        text.extend_from_slice(&chunk[..written]);
        bytes = &bytes[read..];
        if result == CoderResult::InputEmpty {
            return Ok(text);
        }
    }
}

/// Turns `\r\n` and `\r` into `\n`, in place, and drops the end-of-file mark of DOS.
fn unify_line_ends(bytes: &mut Vec<u8>) {
    if bytes.last() == Some(&0x1A) {
        bytes.pop();
    }
    if bytes.contains(&b'\r') {
        let mut after_return = false;
        bytes.retain_mut(|byte| {
            let keep = !(after_return && *byte == b'\n');
            after_return = *byte == b'\r';
            if after_return {
                *byte = b'\n';
            }
            keep
        });
    }
}

/// Blanks the fence around text that was copied from Markdown. Line numbers stay as they are.
fn blank_code_fence(bytes: &mut [u8]) {
    if bytes.starts_with(b"```") {
        for line in bytes.split_mut(|&b| b == b'\n') {
            if line.starts_with(b"```") {
                line.fill(b' ');
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMIT: SizeLimit = SizeLimit {
        key: "file",
        mebibytes: 1,
    };

    fn decode(bytes: &[u8]) -> Result<String> {
        Text::decode(Path::new("f"), bytes, LIMIT).map(|text| text.content)
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let clean = "X (µm)\n1\n2\n";
        for source in [clean, "X (µm)\r\n1\r2\n", "\u{FEFF}X (µm)\r1\r2\r"] {
            let little: Vec<u8> = source.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = source.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [source.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).unwrap(), clean);
            }
        }
        assert_eq!(decode(b"X (\xB5m)\r\n1\r\n2\r\n\x1A").unwrap(), clean);
    }

    #[test]
    fn the_limit_holds_before_and_after_decoding() {
        assert!(decode(&vec![b'1'; 1 << 20]).is_ok());
        for bytes in [vec![b'1'; (1 << 20) + 1], vec![0x80; 1 << 19]] {
            assert!(matches!(decode(&bytes), Err(Error::TooLarge { .. })));
        }
    }

    #[test]
    fn binary_files_are_named() {
        let message = decode(b"PK\x03\x04\x14").unwrap_err().to_string();
        assert!(message.contains("workbook"), "{message}");
        assert!(matches!(decode(&[0; 64]), Err(Error::Unsupported { .. })));
    }
}
