//! A file as people save it reads as the clean one does, and its errors keep their columns.

use gr1synth::{ReadOptions, Spec};

use super::written;

const CLEAN: &str =
    "// Größe\nenv tür: bool; # zu\nsys x: -1..1;\nguarantee always tür -> x' = x - 1;\n";

fn variants(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    vec![
        format!("\u{feff}{text}").into(),
        utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&windows.replace('\'', "’").replace('-', "–")).0.into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('\'', "′").replace('-', "−").into(),
        windows.into(),
    ]
}

#[test]
fn each_variant_gives_the_same_specification() {
    let read =
        |bytes: &[u8]| written(&Spec::from_bytes("a.gr1", bytes, &ReadOptions::default()).unwrap());
    for bytes in variants(CLEAN) {
        assert_eq!(read(&bytes), read(CLEAN.as_bytes()));
    }
}

#[test]
fn each_variant_gives_the_same_column() {
    for bytes in variants(&CLEAN.replace("- 1", "- y")) {
        let error = Spec::from_bytes("a.gr1", &bytes, &ReadOptions::default()).unwrap_err();
        assert!(error.to_string().contains("a.gr1:4:34\n"), "{error}");
    }
}

#[test]
fn a_path_may_have_spaces_capitals_or_no_extension() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["my spec.GR1", "spec", "spec.txt"] {
        let path = folder.path().join(name);
        std::fs::write(&path, CLEAN).unwrap();
        assert_eq!(Spec::read(&path, &ReadOptions::default()).unwrap().inputs().count(), 1);
    }
    let error = Spec::read(folder.path().join("gone.gr1"), &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("gone.gr1"), "{error}");
}

#[test]
fn a_blank_file_is_refused_in_every_language() {
    for extension in ["gr1", "spectra", "spc", "slugsin", "structuredslugs"] {
        let name = format!("blank.{extension}");
        let read = gr1synth::Spec::from_bytes(&name, b" \r\n", &Default::default());
        assert!(read.unwrap_err().to_string().contains(&format!("{name} is empty")));
    }
}
