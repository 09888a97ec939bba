//! Where tasks run.

/// On a desktop, work in one pool never waits for work in another. A page runs all of them between its frames.
#[derive(Debug, Clone, Copy)]
pub enum Pool {
    /// Work that the picture waits for.
    Picture,
    /// Reading files, and whatever else may take its time.
    Background,
    /// A thread of its own, for work that takes minutes or writes a file. Dropping the task waits for
    /// it to stop, so closing the window leaves no half-written file and no child process.
    OwnThread,
}
