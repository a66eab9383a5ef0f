//! Tells a file's format from its first bytes, and names the formats that are not read.

use crate::binary::{headerless, mat, mat4, npy, npz, sigmf, tar, wav};
use crate::columns::Reading;
use crate::input::FileRole;
use crate::{Cause, metadata};

/// How many bytes at the start of a file decide its format.
pub const SNIFFED_BYTES: u64 = 400;

/// How a file is stored, once any gzip is unpacked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A count table that cvrate wrote. These are read first, since they say how the rest must be counted.
    Export,
    Text,
    Npy,
    /// Samples with no header: of the type that the setting `dtype` gives, or else a byte a round.
    Raw,
    Npz,
    Mat4,
    Mat5,
    Wav,
    /// The samples of a SigMF recording, as its metadata describes them.
    Sigmf(sigmf::Layout),
    /// A tar file, as a SigMF archive is.
    Tar,
}

impl Format {
    /// The format of a file that begins with `start`, and that was `given` as this.
    pub fn of(start: &[u8], given: FileRole, reading: &Reading) -> Result<Self, Cause> {
        // Without the zeros of UTF-16.
        let letters: Vec<u8> = start.iter().copied().filter(|byte| *byte != 0).collect();
        let may_be_bytes = matches!(given, FileRole::Data | FileRole::Alice | FileRole::Test);
        Ok(match start {
            [] => return Err(Cause::EmptyFile),
            _ if start.starts_with(npy::MAGIC) => Self::Npy,
            _ if start.starts_with(npz::MAGIC) => Self::Npz,
            _ if start.starts_with(b"\x89HDF") || mat::is_hdf5(start) => return Err(Cause::Hdf5),
            _ if mat::is_start(start) => Self::Mat5,
            _ if mat4::is_start(start) => Self::Mat4,
            _ if wav::is_start(start) => Self::Wav,
            _ if tar::is_start(start) => Self::Tar,
            _ if String::from_utf8_lossy(&letters).contains(metadata::MARK) => Self::Export,
            _ => {
                // Even with `dtype`, their headers must not be counted as samples.
                if let Some(maker) = instrument(start) {
                    return Err(Cause::InstrumentFile { maker });
                }
                match start {
                    [0xfd, b'7', b'z', b'X', b'Z', 0, ..] | [b'7', b'z', 0xbc, 0xaf, 0x27, 0x1c, ..] => {
                        return Err(Cause::ForeignArchive);
                    }
                    _ if reading.dtype.is_some() && !is_text(&letters) => Self::Raw,
                    _ if may_be_bytes && headerless::is_byte_a_round(start, given, reading) => Self::Raw,
                    [0x80, 2..=5, ..] => return Err(Cause::Pickle),
                    _ => Self::Text,
                }
            }
        })
    }

    /// Whether it is one array with no name, which cannot say whose it is.
    pub fn is_bare_array(self) -> bool {
        matches!(self, Self::Npy | Self::Raw | Self::Wav | Self::Sigmf(_))
    }
}

/// The maker of the instrument whose own binary format begins with `start`.
fn instrument(start: &[u8]) -> Option<&'static str> {
    let is_binary = start.contains(&0);
    Some(match start {
        _ if start.starts_with(b":WFMP") => "Tektronix",
        _ if !is_binary => return None,
        [_, _, b':', b'W', b'F', b'M', b'#', ..] => "Tektronix",
        [b'A', b'G', b'0' | b'1', b'0'..=b'9', ..] => "Keysight",
        [b'R', b'G', b'0', b'0'..=b'9', ..] | [0xa5, 0xa5, 0 | 0x38, 0, ..] => "Rigol",
        [b'T', b'D', b'S', b'm', ..] => "National Instruments",
        // A count of the file's bytes may come first.
        _ if start.windows(8).take(32).any(|word| word == b"WAVEDESC") => "LeCroy",
        _ => return None,
    })
}

/// Whether a file that starts with these bytes is text. Samples can be printable by chance, but then hardly in lines of
/// numbers.
pub fn is_text(start: &[u8]) -> bool {
    let is_plain = |byte: &&u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    20 * start.iter().filter(is_plain).count() >= 19 * start.len() && start.iter().any(|byte| b"\r\n".contains(byte))
}
