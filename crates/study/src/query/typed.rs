//! Text typed in a form field, where a comma may be a decimal mark, a thousands mark or a list.

use cvrate_formats::number::{self, ungrouped};

use super::{Key, Value};
use crate::Result;
use crate::error::Cause;

/// The link's spelling of `text`. Of the readings of a comma, the one that is allowed is taken; if
/// several are, the text is refused.
pub fn from_typed(key: Key, text: &str, lists: bool) -> Result<String> {
    if key.info().kind.is_sequence() && !text.trim().is_empty() {
        return key.parse_list(text).map(|values| values[0].to_string());
    }
    let text = text.trim().replace(", ", ";");
    let items = text.split(';').map(str::trim).filter(|item| !item.is_empty());
    Ok(items.map(|item| read_item(key, item, lists)).collect::<Result<Vec<_>>>()?.join(","))
}

/// Reads a piece of text whose commas, if any, have no space after them.
fn read_item(key: Key, item: &str, lists: bool) -> Result<String> {
    let (decimal, thousands) = (item.replace(',', "."), ungrouped(item, &[',']));
    let readings = [Some(decimal.as_str()), thousands.as_deref(), lists.then_some(item)];
    let mut allowed: Vec<_> = readings.iter().flatten().filter_map(|reading| key.parse_list(reading).ok()).collect();
    allowed.dedup();
    let spell =
        |values: &[Value], separator| values.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator);
    let is_one_number = thousands.is_some() || key.numeric().is_some() && number::parse(&decimal).is_some();
    match allowed.as_slice() {
        // No reading is allowed, so the likeliest gives the error.
        [] if lists && !is_one_number => key.parse_list(item).map(|values| spell(&values, ",")),
        [] => key.parse(thousands.as_ref().unwrap_or(&decimal)).map(|value| value.to_string()),
        [only] => Ok(spell(only, ",")),
        // Nobody means 0 and 5 by "0,5".
        [decimal, ..] if item.starts_with("0,") => Ok(spell(decimal, ",")),
        several => {
            let readings = several.iter().map(|values| spell(values, ", ")).collect();
            Err(Cause::AmbiguousComma { text: item.into(), readings }.at(key))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(key: &str, text: &str) -> Result<String> {
        from_typed(Key::named(key).unwrap(), text, true)
    }

    #[test]
    fn a_comma_means_the_one_thing_that_it_can() {
        let cases = [
            ("alpha", "0,5", "0.5"),
            ("noise", "0,001", "0.001"),
            ("loss", "0,5", "0.5"),
            ("n", "1,000,000", "1e6"),
            ("n", "2,5e9", "2.5e9"),
            ("n", "1e10,10^11", "1e10,1e11"),
            ("bins", "1,024", "1024"),
            ("bins", "16,32", "16,32"),
            ("range", "6, 7", "6,7"),
            ("alpha", "0,4; 0,5; OPT", "0.4,0.5,opt"),
        ];
        for (key, text, meant) in cases {
            assert_eq!(typed(key, text).as_deref(), Ok(meant), "{key}={text}");
        }
    }

    #[test]
    fn a_comma_that_can_mean_two_things_is_refused_with_both() {
        assert_eq!(
            typed("range", "6,7").unwrap_err().to_string(),
            r#"range: "6,7" is ambiguous; write "6.7" or "6, 7""#
        );
        assert!(typed("km", "1,000").unwrap_err().to_string().contains(r#""1" or "1000""#));
        assert!(typed("alpha", "7,5").unwrap_err().to_string().contains("out of range"));
    }
}
