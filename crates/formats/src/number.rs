//! Numbers as people write and read them.

/// Reads a finite number: `0.5`, `1e10`, `1e+10`, `10^10`, `2×10^-3` or `1 000 000`.
pub fn parse(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase().replace('−', "-").replace("**", "^");
    let text = ungrouped(&text, &[' ', '\u{a0}', '\u{202f}', '_', '\'']).unwrap_or(text);
    let plain = match text.split_once('^') {
        Some((front, power)) => {
            let factor = front.trim_end().strip_suffix("10")?.trim_end();
            let factor = if factor.is_empty() { "1" } else { factor.strip_suffix(['x', '*', '×', '·'])? };
            format!("{}e{}", factor.trim_end(), power.trim_matches([' ', '(', ')', '{', '}']))
        }
        // A link turns the + of 1e+10 into a space.
        None => text.replacen("e ", "e+", 1),
    };
    let number: f64 = plain.parse().ok()?;
    let vanished = number == 0.0 && plain.split('e').next()?.contains(|c| ('1'..='9').contains(&c));
    (number.is_finite() && !vanished).then_some(number + 0.0)
}

/// Removes the separators from a number such as `1,000,000.5`. Returns `None` unless they are one of `separators` and
/// mark thousands.
pub fn ungrouped(text: &str, separators: &[char]) -> Option<String> {
    let separator = text.chars().find(|c| separators.contains(c))?;
    let whole = if separator == '.' { text } else { text.split('.').next()? };
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let (first, rest) = whole.split_once(separator)?;
    let leads = (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0');
    let follows = rest.split(separator).all(|group| group.len() == 3 && digits(group));
    (leads && follows).then(|| whole.replace(separator, "") + &text[whole.len()..])
}

/// The shortest text that reads back as the same number.
pub fn exact(number: f64) -> String {
    if number == 0.0 || (1e-4..1e5).contains(&number.abs()) {
        (number + 0.0).to_string()
    } else {
        format!("{number:e}")
    }
}

/// Rounds to `digits` significant digits.
pub fn round_to(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// Writes a number for people: `digits` significant digits, with powers of ten raised.
pub fn pretty(number: f64, digits: usize) -> String {
    let text = exact(round_to(number, digits));
    let text = match text.split_once('e') {
        Some((factor, power)) => {
            let factor = if factor == "1" { String::new() } else { format!("{factor}×") };
            format!("{factor}{}", power_of_ten(power.parse().unwrap_or(0)))
        }
        None => text,
    };
    text.replace('-', "−")
}

/// Writes a positive quantity with an SI prefix, as in `7.9 Mbit/s`.
pub fn with_prefix(number: f64, digits: usize, unit: &str) -> String {
    const PREFIXES: [(f64, &str); 7] =
        [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ")];
    let number = round_to(number, digits);
    let (scale, prefix) = PREFIXES.into_iter().find(|(scale, _)| number >= *scale).unwrap_or((1.0, ""));
    format!("{} {prefix}{unit}", pretty(number / scale, digits))
}

/// Writes a time in the unit that a person would choose.
pub fn duration(seconds: f64, digits: usize) -> String {
    // Each unit with its length, and the time from which it is used.
    const UNITS: [(&str, f64, f64); 5] = [
        ("years", 31_557_600.0, 63_115_200.0),
        ("days", 86_400.0, 172_800.0),
        ("h", 3600.0, 7200.0),
        ("min", 60.0, 120.0),
        ("s", 1.0, 0.1),
    ];
    match UNITS.into_iter().find(|(.., least)| seconds >= *least) {
        Some((unit, length, _)) => format!("{} {unit}", pretty(seconds / length, digits)),
        None => with_prefix(seconds, digits, "s"),
    }
}

/// Writes a whole number with commas between its thousands.
pub fn with_commas(number: f64) -> String {
    let digits: Vec<char> = format!("{number:.0}").chars().collect();
    digits.rchunks(3).rev().map(String::from_iter).collect::<Vec<_>>().join(",")
}

/// Writes 10 with a raised exponent, as in 10⁻³.
pub fn power_of_ten(power: i32) -> String {
    let raise = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    "10".chars().chain(power.to_string().chars().map(raise)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_are_read() {
        for text in ["1e10", "1E+10", "1e 10", " 10^10 ", "10**10", "1x10^10", "1 × 10^{10}", "10 000 000 000"] {
            assert_eq!(parse(text), Some(1e10), "{text}");
        }
        assert_eq!(parse("2.5*10^−3"), Some(0.0025));
    }

    #[test]
    fn doubtful_spellings_are_not() {
        for text in ["", "nan", "inf", "1e999", "1e-999", "1 5", "210^3", "2^10", "1e", "0x10", "1,5", "3dB"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn quantities_get_the_unit_that_suits_them() {
        assert_eq!(
            [7.94e6, 999.7e3, 12.0].map(|rate| with_prefix(rate, 2, "bit/s")),
            ["7.9 Mbit/s", "1 Mbit/s", "12 bit/s"]
        );
        assert_eq!(
            [0.004, 0.4, 100.0, 600.0, 1e4].map(|time| duration(time, 2)),
            ["4 ms", "0.4 s", "100 s", "10 min", "2.8 h"]
        );
    }

    #[test]
    fn powers_of_ten_are_raised_for_reading() {
        assert_eq!([pretty(1e10, 3), pretty(-2.54e-7, 2), pretty(0.012_34, 3)], ["10¹⁰", "−2.5×10⁻⁷", "0.0123"]);
    }
}
