//! The entries of a key's menu.

use cvrate_core::Proof;
use cvrate_study::query::Kind;
use cvrate_study::result::ResultKind;

use super::Key;

/// Values and their names; none for a key that is typed.
pub fn choices(key: Key) -> Vec<(String, String)> {
    let named = |value: &str| {
        let name = match (value, Proof::named(value).map(Proof::info)) {
            (_, Some(record)) if !record.is_peer_reviewed => format!("{value} (not peer reviewed)"),
            (_, Some(record)) if record.kind == ResultKind::Bound => value.into(),
            (_, Some(record)) => format!("{value} ({})", record.kind.word()),
            ("bpsk" | "qpsk", _) => value.to_uppercase(),
            _ => value.replace("psk", "-PSK").replace("qam", "-QAM"),
        };
        (value.to_owned(), name)
    };
    match key.kind {
        Kind::Choice(words) => {
            let unset = key.default.is_empty().then(|| (String::new(), "none".into()));
            unset.into_iter().chain(words.iter().copied().map(named)).collect()
        }
        Kind::Modulation => {
            let usual = ["qpsk", "16qam", "32qam", "64qam", "256qam", "1024qam", "bpsk"].map(named);
            usual
                .into_iter()
                .chain((3..=64).filter(|size| *size != 4).map(|size| named(&format!("{size}psk"))))
                .collect()
        }
        _ => Vec::new(),
    }
}
