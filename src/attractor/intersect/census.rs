//! Counts the contacts at sizes that no front could reach, by following a sample of them.

use super::descent::{Contact, Descent, Front, Resolution};

/// The number of contacts that are sampled for a dimension, and for the cost of a picture.
const LARGE_SAMPLE: usize = 1500;
pub(super) const SMALL_SAMPLE: usize = 128;
/// Contacts over this share of the roots' size show the shapes' outlines more than their detail.
const UNSETTLED: f64 = 0.03;
/// An estimate's error comes from the spread of this many parts of the run.
const PARTS: usize = 6;
/// This many standard errors hold the truth 19 times in 20, by Student's distribution for `PARTS` parts.
const STANDARD_ERRORS: f64 = 2.6;
/// Rounding would widen the contacts that are smaller than this many times the size of an exact witness.
const FINEST: f64 = 10.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Census {
    pub size: f64,
    pub contacts: f64,
}

/// Yields a census for each step down from the front's size, until the sample reaches a goal or dies out.
pub(super) fn censuses(
    descent: &Descent,
    front: &Front,
    goal: Resolution,
    most: usize,
) -> impl Iterator<Item = Census> {
    let mut random = fastrand::Rng::with_seed(1);
    // The sample is stratified, so that all parts of the front are in it.
    let mut chosen = move |count: usize| -> Vec<usize> {
        let runs = count.min(most);
        (0..runs)
            .map(|run| random.u32((run * count / runs) as u32..((run + 1) * count / runs) as u32) as usize)
            .collect()
    };
    let detached = |front: &Front, index: usize| Contact::detached(&front.contacts[index]);
    let contacts = chosen(front.contacts.len()).into_iter().map(|index| detached(front, index)).collect();
    let (mut sample, mut total) = (Some(Front { contacts, size: front.size }), front.contacts.len() as f64);
    std::iter::from_fn(move || {
        let before = sample.take().filter(|front| !front.is_as_fine_as(goal))?;
        let count = before.contacts.len();
        let Front { contacts, size } = descent.finer(before, goal);
        total *= contacts.len() as f64 / count as f64;
        let mut kept = chosen(contacts.len()).into_iter().peekable();
        let contacts: Vec<Contact> =
            (0..).zip(contacts).filter_map(|(at, own)| kept.next_if_eq(&at).and(Some(own))).collect();
        if contacts.is_empty() {
            return None;
        }
        sample = Some(Front { contacts, size });
        Some(Census { size, contacts: total })
    })
}

/// The power of 2 by which a halving multiplies the contacts, by least squares.
pub(super) fn exponent(run: &[Census]) -> f64 {
    let middle = run.iter().map(|census| census.size.log2()).sum::<f64>() / run.len() as f64;
    let offsets = || run.iter().map(|census| middle - census.size.log2());
    let moment: f64 = offsets().zip(run).map(|(offset, census)| offset * census.contacts.log2()).sum();
    moment / offsets().map(|offset| offset * offset).sum::<f64>().max(f64::MIN_POSITIVE)
}

#[derive(Clone, Copy)]
pub struct Slope {
    pub value: f64,
    pub error: f64,
}

/// Estimates the box dimension, taking the first attractor's tiles as boxes.
pub fn estimate_dimension(descent: &Descent) -> Option<Slope> {
    let roots = descent.roots();
    let all = censuses(descent, &roots, Resolution::ENDLESS, LARGE_SAMPLE)
        .skip_while(|census| census.size > UNSETTLED * roots.size);
    let run: Vec<Census> = all.take_while(|census| census.size > FINEST * descent.exact_size()).collect();
    let length = run.len() / PARTS;
    if length < 2 {
        return None;
    }
    let (whole, parts) = (exponent(&run), run.rchunks_exact(length).take(PARTS).map(exponent));
    let variance = parts.map(|part| (part - whole).powi(2)).sum::<f64>() / (PARTS * (PARTS - 1)) as f64;
    Some(Slope { value: whole, error: STANDARD_ERRORS * variance.sqrt() })
}

/// Estimates how many contacts a front has once it is refined to a goal, without refining it.
pub fn estimate_contacts(descent: &Descent, front: &Front, goal: Resolution) -> f64 {
    let last = censuses(descent, front, goal, SMALL_SAMPLE).last();
    last.map_or(front.contacts.len() as f64, |census| census.contacts)
}

/// Returns the least size from `wanted` up at which a front has no more than `most` contacts.
pub fn affordable_size(descent: &Descent, front: &Front, wanted: f64, most: f64) -> f64 {
    let mut last = Census { size: front.size, contacts: front.contacts.len() as f64 };
    let mut run = censuses(descent, front, Resolution::ENDLESS, SMALL_SAMPLE);
    while last.size > wanted
        && let Some(next) = run.next()
    {
        if next.contacts > most {
            let share = (most / last.contacts).log(next.contacts / last.contacts).clamp(0.0, 1.0);
            return wanted.max(last.size * (next.size / last.size).powf(share));
        }
        last = next;
    }
    wanted
}
