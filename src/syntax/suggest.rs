//! The nearest match for a misspelt name.

/// Longer names get no match, since the distance takes quadratic time.
const MAX_LENGTH: usize = 64;

/// The candidate that `name` most likely stands for, if any is near. Case counts for nothing, and
/// a tie goes to the first in alphabetical order.
pub(super) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let (lower, length) = (name.to_lowercase(), name.chars().count());
    let tolerance = (length + 1) / 3;
    candidates
        .into_iter()
        .filter(|other| length <= MAX_LENGTH && other.chars().count().abs_diff(length) <= tolerance)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, other)| distance <= tolerance && other != name)
        .min()
        .map(|(_, other)| other)
}

/// [`nearest`], as the help of a diagnostic.
pub(super) fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(name, candidates).map(|other| format!("did you mean `{other}`?"))
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn only_near_names_match() {
        let names = ["grant", "req", "N"];
        assert_eq!(nearest("grnat", names), Some("grant"));
        assert_eq!(nearest("REQ", names), Some("req"));
        assert_eq!(nearest("n", names), Some("N"));
        assert_eq!(nearest("x", names), None);
        assert_eq!(nearest("owner", names), None);
    }
}
