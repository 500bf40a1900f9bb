//! Pictures that a program saves by itself.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use super::hooks::with_hook;
use super::{assert_flushes, quota};
use crate::disk::save;

#[test]
fn over_quota_the_earlier_picture_stays() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().canonicalize().unwrap().join("a.svg");
    assert_flushes(|| save(&file, b"old").unwrap());
    with_hook(quota(4), || save(&file, b"too long")).unwrap_err();
    assert_eq!(fs::read(&file).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn links_permissions_and_devices_stay_what_they_are() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["a.svg", "link.svg"].map(|name| folder.path().join(name));
    symlink(&file, &link).unwrap();
    save(&link, b"old").unwrap();
    fs::set_permissions(&file, Permissions::from_mode(0o600)).unwrap();
    save(&link, b"new").unwrap();
    assert!(link.is_symlink() && fs::read(&file).unwrap() == b"new");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);

    let device = folder.path().join("device");
    symlink("/dev/null", &device).unwrap();
    let no_draft = |_, path: &Path| panic!("{} is no regular file", path.display());
    with_hook(no_draft, || save(&device, b"new")).unwrap();
    save(&folder.path().join("absent/a.svg"), b"new").unwrap_err();
}
