//! Text typed in a form field, where a comma may be a decimal mark, a thousands mark or a list.

use super::{Kind, Parameter};
use crate::{Error, Result};
use cvrate_formats::number::ungrouped;
use cvrate_formats::quoted;

/// The link's spelling of `text`. Of the readings of a comma, the one that is allowed is taken; if
/// several are, the text is refused.
pub fn from_typed(parameter: &Parameter, text: &str, lists: bool) -> Result<String> {
    if matches!(parameter.kind, Kind::Columns | Kind::Labels) && !text.trim().is_empty() {
        return parameter.parse_list(text).map(|values| values[0].to_string());
    }
    let text = text.trim().replace(", ", ";");
    let items = text.split(';').map(str::trim).filter(|item| !item.is_empty());
    Ok(items.map(|item| read_item(parameter, item, lists)).collect::<Result<Vec<_>>>()?.join(","))
}

fn read_item(parameter: &Parameter, item: &str, lists: bool) -> Result<String> {
    let decimal = item.replace(',', ".");
    let readings = [Some(decimal.clone()), ungrouped(item, &[',']), lists.then(|| item.to_owned())];
    let mut allowed: Vec<_> =
        readings.iter().flatten().filter_map(|reading| parameter.parse_list(reading).ok()).collect();
    allowed.dedup();
    let spell =
        |values: &[super::Value], separator| values.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator);
    match allowed.as_slice() {
        [] if lists
            && parameter.numeric().is_none_or(|_| cvrate_formats::number::parse(&decimal).is_none())
            && readings[1].is_none() =>
        {
            parameter.parse_list(item).map(|values| spell(&values, ","))
        }
        [] => parameter.parse(readings[1].as_ref().unwrap_or(&decimal)).map(|value| value.to_string()),
        [only] => Ok(spell(only, ",")),
        // Nobody means 0 and 5 by "0,5".
        [decimal, ..] if item.starts_with("0,") => Ok(spell(decimal, ",")),
        several => {
            let choices: Vec<String> = several.iter().map(|values| format!("\"{}\"", spell(values, ", "))).collect();
            Err(Error::at(parameter.key, format!("{} is ambiguous; write {}", quoted(item), choices.join(" or "))))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(key: &str, text: &str) -> Result<String> {
        from_typed(Parameter::find(key).unwrap(), text, true)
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
