//! What a run needs of memory, and what there is.

use std::fs;
use std::path::Path;

use super::inputs::Inputs;
use crate::io::Case;
use crate::io::case::Key;
use crate::simulation::Record;

/// The budget where the system does not say what it has.
const FALLBACK: u64 = 4 << 30;

/// A little more than the peak of a run, in bytes.
pub(super) fn estimate(case: &Case, inputs: &Inputs) -> u64 {
    let grains = inputs.grains(case).unwrap_or_default().max(2) as f64;
    // Nested dissection fills n log n entries. The factors are fitted to measured peaks.
    let sample = match case.word(Key::Solver) {
        "dense" => 400.0 * grains * grains,
        "lu" => 2500.0 * grains * grains.log2(),
        _ => 700.0 * grains * grains.log2(),
    };
    // The history doubles as it grows.
    let rows = 2 * case.count(Key::Steps).unwrap_or_default() * size_of::<Record>();
    (2 << 20) + sample as u64 + rows as u64
}

/// 80 % of the least of the free memory, the limits of the control groups (which Slurm and
/// containers set) and that of the address space.
pub(super) fn budget() -> u64 {
    let read = |file: &Path| fs::read_to_string(file).ok();
    room(read).map_or(FALLBACK, |bytes| bytes / 5 * 4)
}

fn room(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let number = |file: &Path, label: &str| {
        let text = read(file)?;
        let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    let free = number(Path::new("/proc/meminfo"), "MemAvailable:");
    let mut limits = vec![
        free.map(|kibibytes| kibibytes << 10),
        number(Path::new("/proc/self/limits"), "Max address space"),
    ];
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    for line in groups.lines() {
        let (root, name, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let above = Path::new(group.trim_start_matches('/')).ancestors();
        limits.extend(above.map(|group| number(&Path::new(root).join(group).join(name), "")));
    }
    limits.into_iter().flatten().min()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_counts() {
        let files = [
            ("/proc/meminfo", "MemTotal: 99 kB\nMemAvailable:   8 kB\n"),
            ("/proc/self/limits", "Max address space  7000  unlimited"),
            ("/proc/self/cgroup", "4:memory:/a\n0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "6000\n"),
            ("/sys/fs/cgroup/memory/a/memory.limit_in_bytes", "5000\n"),
        ];
        let among = |count: usize| {
            room(|file| {
                let found = files[..count].iter().find(|(name, _)| file == *name);
                found.map(|(_, text)| text.to_string())
            })
        };
        let expected = [None, Some(8192), Some(7000), Some(6000), Some(5000)];
        assert_eq!([0, 1, 4, 5, 6].map(among), expected);
    }
}
