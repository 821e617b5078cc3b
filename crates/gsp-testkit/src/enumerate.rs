//! What every brute force starts from.

/// Every choice among `items`, each in their order.
pub(crate) fn sublists<T: Copy>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let count = items.len();
    (0..1usize << count).map(move |set| {
        (0..count).filter(|at| set >> (count - 1 - at) & 1 == 1).map(|at| items[at]).collect()
    })
}
