//! The joined forms of Arabic letters.

/// From this code on, Arabic Presentation Forms-B has the forms of each basic letter in turn.
const FIRST_FORM: u32 = 0xFE80;
const HAMZA: char = 'ء';
const TATWEEL: char = 'ـ';
/// The letters that never join the next one, and so have two forms.
const TWO_FORMS: &str = "آأؤإاةدذرزوى";

/// Which of its neighbours, in logical order, a letter joins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub joins_previous: bool,
    pub joins_next: bool,
}

fn letters() -> impl Iterator<Item = char> {
    (HAMZA..='غ').chain('ف'..='ي')
}

fn form_count(letter: char) -> u32 {
    match letter {
        HAMZA => 1,
        _ if TWO_FORMS.contains(letter) => 2,
        _ => 4,
    }
}

fn is_basic(letter: char) -> bool {
    matches!(letter, HAMZA..='غ' | TATWEEL..='ي')
}

/// Whether `first` joins `second`, which follows it.
pub fn join(first: char, second: char) -> bool {
    is_basic(first) && is_basic(second) && form_count(first) == 4 && second != HAMZA
}

/// The presentation forms that can stand for `letter`, best first; none for other characters.
///
/// Code page 864 has two forms of most letters, meant to serve for all four.
pub fn shapes(letter: char, form: Form) -> impl Iterator<Item = char> {
    let shaped = is_basic(letter) && letter != TATWEEL;
    let count = if shaped { form_count(letter) } else { 0 };
    let earlier = letters().take_while(|&other| shaped && other < letter);
    let isolated = FIRST_FORM + earlier.map(form_count).sum::<u32>();
    // The forms run isolated, final, initial, medial. Flipping bit 0 changes the look the least.
    let best = u32::from(form.joins_previous) | u32::from(form.joins_next) << 1;
    let offsets = (0..4).map(move |change| best ^ change);
    offsets
        .filter(move |&offset| offset < count)
        .filter_map(move |offset| char::from_u32(isolated + offset))
}
