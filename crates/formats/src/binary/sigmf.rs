//! SigMF: bare samples in a `.sigmf-data` file, described by the JSON of a `.sigmf-meta` file of the same name. A
//! `.sigmf` archive is a tar file of such pairs.

use std::io::{Cursor, Read};

use serde_json::Value;

use super::array::Array;
use super::container::{Container, MAX_MEMBERS, Member};
use super::sample_type::SampleType;
use super::{headerless, tar};
use crate::input::base_name;
use crate::{Cause, Result, SigmfFault};

/// How the name of a file of samples ends.
pub const DATA: &str = ".sigmf-data";
/// How the name of a file of metadata ends.
const META: &str = ".sigmf-meta";
/// The longest metadata that is read.
pub const MAX_META_BYTES: u64 = 16_000_000;
/// The most channels that a recording may have.
pub const MAX_CHANNELS: u64 = 64;

/// The name of the recording, if `name` is that of its samples, which may be packed with gzip.
pub fn of_data(name: &str) -> Option<&str> {
    name.strip_suffix(".gz").unwrap_or(name).strip_suffix(DATA)
}

/// The name of the recording, if `name` is that of its metadata.
pub fn of_meta(name: &str) -> Option<&str> {
    name.strip_suffix(META)
}

/// The other file of a SigMF recording, if `name` is one of its two. A front end that can open files by name should
/// add it to the inputs.
pub fn partner(name: &str) -> Option<String> {
    let meta = of_data(name).map(|recording| format!("{recording}{META}"));
    meta.or_else(|| of_meta(name).map(|recording| format!("{recording}{DATA}")))
}

/// How a recording's samples are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    dtype: SampleType,
    channels: u64,
}

impl Layout {
    /// Reads it from a recording's metadata.
    pub fn read(meta: &mut dyn Read) -> Result<Self> {
        let mut text = Vec::new();
        meta.take(MAX_META_BYTES + 1).read_to_end(&mut text)?;
        Ok(Self::parse(&text).map_err(Cause::Sigmf)?)
    }

    /// Reads it from the text of the metadata.
    fn parse(text: &[u8]) -> std::result::Result<Self, SigmfFault> {
        if text.len() as u64 > MAX_META_BYTES {
            return Err(SigmfFault::TooLong);
        }
        let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
        let meta: Value =
            serde_json::from_slice(text).map_err(|error| SigmfFault::NotJson { detail: error.to_string() })?;
        let global = &meta["global"];

        let is_set = |value: &Value| !value.is_null() && value.as_u64() != Some(0);
        let mut captures = meta["captures"].as_array().into_iter().flatten();
        if is_set(&global["core:trailing_bytes"]) || captures.any(|capture| is_set(&capture["core:header_bytes"])) {
            return Err(SigmfFault::OtherBytes);
        }
        let name = global["core:datatype"].as_str().ok_or(SigmfFault::NoDatatype)?;
        // Single bytes have no order, but some programs give them one.
        let dtype = SampleType::named(&name.replace("8_le", "8").replace("8_be", "8"));
        let dtype = dtype.ok_or_else(|| SigmfFault::UnknownDatatype { name: name.into() })?;
        let channels = global.get("core:num_channels").map_or(Some(1), Value::as_u64);
        let channels = channels.filter(|channels| (1..=MAX_CHANNELS).contains(channels));
        Ok(Self { dtype, channels: channels.ok_or(SigmfFault::BadChannels)? })
    }

    /// Wraps the recording's samples, with a column for each channel.
    pub fn array<'a>(self, data: impl Read + 'a) -> Result<Array<'a>> {
        headerless::array(data, self.dtype, self.channels)
    }
}

/// Reads every recording in an archive. It cannot be streamed, since samples come before their metadata.
pub fn open_archive(mut reader: impl Read) -> Result<Container> {
    // macOS adds a hidden file of attributes for each real one.
    let is_wanted = |path: &str| (path.ends_with(DATA) || path.ends_with(META)) && !base_name(path).starts_with("._");
    let (metas, recordings): (Vec<_>, Vec<_>) =
        tar::files(&mut reader, is_wanted)?.into_iter().partition(|(path, _)| path.ends_with(META));
    if recordings.is_empty() {
        return Err(if metas.is_empty() { Cause::ForeignArchive } else { Cause::Sigmf(SigmfFault::NoData) }.into());
    }
    if metas.len() > MAX_MEMBERS {
        return Err(Cause::TooManyMembers.into());
    }
    let mut container = Container::default();
    for (path, samples) in recordings {
        let recording = of_data(&path).unwrap_or_default();
        let meta = metas.iter().find(|(own, _)| of_meta(own) == Some(recording)).ok_or(SigmfFault::NoMeta);
        let layout = meta.and_then(|(_, text)| Layout::parse(text)).map_err(|fault| Cause::Sigmf(fault).into());
        let array = layout.and_then(|layout| layout.array(Cursor::new(samples)));
        container.add(Member::new(base_name(recording).into(), array))?;
    }
    Ok(container)
}
