//! Locks that survive a panic on another thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex. None of ours guards anything that a panic could leave half done.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
