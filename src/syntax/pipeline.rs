//! Parses the pieces of a large program ahead of their use.

/// Gives `take` what `make` makes of each item. A second thread makes the next ones meanwhile, if there are several.
pub fn in_order_on_two_threads<I: Copy + Sync, T: Send, E>(
    items: &[I],
    make: impl Fn(I) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    // Using a tree costs about half as much as parsing it, so this thread has time to make a quarter.
    let is_ours = |index: usize| index.is_multiple_of(4);
    std::thread::scope(|scope| {
        let (sender, made) = std::sync::mpsc::sync_channel(4);
        let make = &make;
        let work = move || {
            let mut theirs = (0..items.len()).filter(|&index| !is_ours(index));
            theirs.try_for_each(|index| sender.send(make(items[index])).ok())
        };
        // Without the thread its sender is gone, and all are made here.
        let _ = (items.len() > 1).then(|| std::thread::Builder::new().spawn_scoped(scope, work));
        items.iter().enumerate().try_for_each(|(index, &item)| {
            let ready: Option<T> = (!is_ours(index)).then(|| made.recv().ok()).flatten();
            take(ready.unwrap_or_else(|| make(item)))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::in_order_on_two_threads;

    #[test]
    fn results_come_in_order_until_one_is_refused() {
        let (items, mut taken): (Vec<u32>, Vec<u32>) = ((0..100).collect(), Vec::new());
        let outcome = in_order_on_two_threads(
            &items,
            |item| item * 2,
            |double| {
                taken.push(double);
                if double < 12 { Ok(()) } else { Err(double) }
            },
        );
        assert_eq!((outcome, taken), (Err(12), vec![0, 2, 4, 6, 8, 10, 12]));
    }
}
