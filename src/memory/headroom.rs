//! How much more memory the process may take, as Linux tells it.

use std::fs;
use std::path::Path;

use crate::error::Limit;

/// What a limit still allows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Headroom {
    pub bytes: u64,
    pub limit: Limit,
}

/// Where a version of the control groups keeps its figures.
struct CgroupFiles {
    root: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` that count cached files, which the kernel drops when memory is
    /// short.
    cache: [&'static str; 2],
}

const CGROUP_V1: CgroupFiles = CgroupFiles {
    root: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file ", "total_inactive_file "],
};

const CGROUP_V2: CgroupFiles = CgroupFiles {
    root: "/sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    cache: ["active_file ", "inactive_file "],
};

/// The headroom under every limit that is set. It is empty on systems other than Linux.
pub(super) fn under_each_limit() -> Vec<Headroom> {
    from_files(|file| fs::read_to_string(file).unwrap_or_default())
}

fn from_files(read: impl Fn(&Path) -> String) -> Vec<Headroom> {
    let [machine, limits, status, groups] =
        ["meminfo", "self/limits", "self/status", "self/cgroup"]
            .map(|name| read(&Path::new("/proc").join(name)));
    let kibibytes = |text, label| number(text, label).map(|count| count << 10);
    let left = |limit, used| {
        Some(number(&limits, limit)?.saturating_sub(kibibytes(&status, used).unwrap_or(0)))
    };
    let free = kibibytes(&machine, "MemAvailable:");
    let swap = kibibytes(&machine, "SwapFree:").unwrap_or(0);
    let mut found = vec![
        (free, Limit::Free),
        (free.map(|free| free + swap), Limit::FreeAndSwap),
        (left("Max address space", "VmSize:"), Limit::AddressSpace),
        (left("Max data size", "VmData:"), Limit::Data),
    ];
    for line in groups.lines() {
        let (version, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => (CGROUP_V2, group),
            [_, names, group] if names.split(',').any(|name| name == "memory") => {
                (CGROUP_V1, group)
            }
            _ => continue,
        };
        let above = Path::new(group.trim_start_matches('/')).ancestors();
        found.extend(above.map(|group| (version.headroom(group, &read), Limit::Group)));
    }
    let known = |(bytes, limit): (Option<u64>, _)| bytes.map(|bytes| Headroom { bytes, limit });
    found.into_iter().filter_map(known).collect()
}

impl CgroupFiles {
    fn headroom(&self, group: &Path, read: impl Fn(&Path) -> String) -> Option<u64> {
        let read = |name| read(&Path::new(self.root).join(group).join(name));
        let limit = number(&read(self.limit), "")?;
        let (usage, stat) = (number(&read(self.usage), ""), read("memory.stat"));
        let cache = self.cache.iter().filter_map(|label| number(&stat, label));
        Some(limit.saturating_sub(usage.unwrap_or(0).saturating_sub(cache.sum())))
    }
}

/// The number after the label that starts a line. "unlimited" and "max" give `None`.
fn number(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn headroom_given(files: &[(&str, &str)]) -> Vec<(u64, Limit)> {
        let rooms = from_files(|file| {
            let found = files.iter().find(|(name, _)| file == *name);
            found.map_or("", |(_, text)| text).to_owned()
        });
        rooms.iter().map(|room| (room.bytes, room.limit)).collect()
    }

    #[test]
    fn a_system_that_says_nothing_has_no_limit() {
        assert_eq!(headroom_given(&[]), []);
    }

    #[test]
    fn what_the_process_has_taken_counts_against_its_limits() {
        let limits = "Max data size  unlimited  unlimited\nMax address space  7000  unlimited";
        let found = headroom_given(&[
            ("/proc/meminfo", "MemAvailable:   8 kB\nSwapFree: 2 kB\n"),
            ("/proc/self/limits", limits),
            ("/proc/self/status", "VmSize:\t 3 kB\nVmData:\t 1 kB\n"),
        ]);
        let expected = [
            (8192, Limit::Free),
            (10240, Limit::FreeAndSwap),
            (3928, Limit::AddressSpace),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn every_group_above_counts_and_its_cached_files_do_not() {
        let found = headroom_given(&[
            ("/proc/self/cgroup", "4:cpu,memory:/a\n0::/job/step\n"),
            ("/sys/fs/cgroup/memory/a/memory.limit_in_bytes", "5000\n"),
            ("/sys/fs/cgroup/memory/a/memory.usage_in_bytes", "900\n"),
            (
                "/sys/fs/cgroup/memory/a/memory.stat",
                "active_file 1\ntotal_active_file 200\n",
            ),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "6000\n"),
            ("/sys/fs/cgroup/job/memory.current", "4000\n"),
            (
                "/sys/fs/cgroup/job/memory.stat",
                "anon 1000\ninactive_file 2500\nactive_file 500\n",
            ),
        ]);
        assert_eq!(found, [(4300, Limit::Group), (5000, Limit::Group)]);
    }
}
