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
    fn powers_of_ten_are_raised_for_reading() {
        assert_eq!([pretty(1e10, 3), pretty(-2.54e-7, 2), pretty(0.012_34, 3)], ["10¹⁰", "−2.5×10⁻⁷", "0.0123"]);
    }
}
