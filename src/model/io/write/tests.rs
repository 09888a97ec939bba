use super::{Picture, atomic, png};
use crate::base::Cancel;
use crate::base::platform::PartialFile;
use crate::model::io::read;
use std::io::{Error, ErrorKind, Write};
use std::path::Path;

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn partial(path: &Path, text: &str) -> PartialFile {
    let partial = PartialFile::new(path).unwrap();
    atomic::writer(&partial, &Cancel::default()).unwrap().write_all(text.as_bytes()).unwrap();
    partial
}

#[test]
fn a_name_has_one_writer_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let (path, other) = (folder.path().join("a.mp4"), folder.path().join("b.mp4"));
    let first = partial(&path, "first");
    let refusal = atomic::write(&path, &Cancel::default(), |_| Ok(())).unwrap_err().to_string();
    assert!(refusal.contains("a.mp4: it is being written already"), "{refusal}");
    partial(&other, "other").commit().unwrap();
    first.commit().unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "first");
    partial(&path, "second").commit().unwrap();
    assert_eq!(names(folder.path()), ["a.mp4", "b.mp4"]);
}

#[test]
fn a_file_that_cannot_take_its_name_is_kept_under_another() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.mp4");
    std::fs::write(folder.path().join("a (2).mp4"), "taken").unwrap();
    let finished = partial(&path, "film");
    // No file can replace a folder.
    std::fs::create_dir(&path).unwrap();
    let error = finished.commit().unwrap_err().to_string();
    assert!(error.contains("kept as") && error.ends_with("a (3).mp4"), "{error}");
    assert_eq!(names(folder.path()), ["a (2).mp4", "a (3).mp4", "a.mp4"]);
    assert_eq!(std::fs::read_to_string(folder.path().join("a (3).mp4")).unwrap(), "film");
}

#[test]
fn a_drive_that_cannot_be_synced_is_written_to_but_a_full_one_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.txt");
    partial(&path, "old").commit_with(|_| Err(Error::from(ErrorKind::Unsupported))).unwrap();
    assert!(partial(&path, "new").commit_with(|_| Err(Error::from(ErrorKind::StorageFull))).is_err());
    assert_eq!(
        ["a.txt", "a (2).txt"].map(|name| std::fs::read_to_string(folder.path().join(name)).unwrap()),
        ["old", "new"]
    );
}

#[test]
fn a_long_text_is_split_over_chunks_under_a_mebibyte() {
    // Letters of three bytes, so that a cut by bytes would fall within one.
    let text = "面".repeat(800_000);
    let (picture, mut bytes) = (Picture { width: 1, height: 1, pixels: vec![[0; 4]] }, Vec::new());
    png::write(&picture, &png::Note { keyword: "long", text: &text }, png::PngCompression::Quick, &mut bytes).unwrap();
    let reader = ::png::Decoder::new(std::io::Cursor::new(&bytes)).read_info().unwrap();
    let lengths: Vec<usize> = reader.info().utf8_text.iter().map(|chunk| chunk.get_text().unwrap().len()).collect();
    assert!(lengths.len() == 3 && lengths.iter().all(|&length| length < 1 << 20), "{lengths:?}");
    assert!(read::png::text(&bytes, "long", true).unwrap() == Some(text));
}
