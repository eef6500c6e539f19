//! Guessing what a misspelt word was meant to be.

/// The candidate most like `word`, if any is like it. Of equals, the first.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing is quadratic, and nobody misspells a word of this length.
    const LONGEST: usize = 100;
    let word = Some(word).filter(|word| word.len() <= LONGEST)?.to_lowercase();
    let allowed = word.chars().count().div_ceil(3);
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let edits = strsim::osa_distance(&word, &candidate);
        let shares_a_stem = word.len().min(candidate.len()) >= 3
            && (word.starts_with(&candidate) || candidate.starts_with(&word));
        let is_like = edits <= allowed && edits < word.chars().count();
        (is_like || shares_a_stem).then_some(edits)
    };
    let short = candidates.into_iter().filter(|candidate| candidate.len() <= LONGEST);
    let like = short.filter_map(|candidate| Some((distance(candidate)?, candidate)));
    like.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}
