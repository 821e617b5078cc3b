use std::fs;

use gsp_formats::{Text, write_atomically};

#[test]
fn an_encoding_is_marked_or_named_before_it_is_guessed() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let decode = |bytes: &[u8], label| Text::decode_or(bytes.into(), label).map(String::from);
    assert_eq!(decode(&utf16("\u{feff}Łódź\r\n"), Some("gbk")).unwrap(), "Łódź\n");
    assert_eq!(decode(&utf16("a,b"), Some("utf-16le")).unwrap(), "a,b");
    assert_eq!(decode("Łódź".as_bytes(), Some("gbk")).unwrap(), "Łódź");
    assert_eq!(decode(b"Pozna\xf1", Some("cp1250")).unwrap(), "Poznań");
    assert!(decode(&utf16("a,b"), None).unwrap_err().to_string().contains("--encoding"));
}

#[test]
fn a_file_is_replaced_without_leftovers_and_keeps_its_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [plain, atomic] = ["plain", "atomic"].map(|name| folder.path().join(name));
    let permissions = |path| fs::metadata(path).unwrap().permissions();
    fs::write(&plain, "old").unwrap();
    write_atomically(&atomic, "old").unwrap();
    assert_eq!(permissions(&atomic), permissions(&plain));

    let mut locked = permissions(&plain);
    locked.set_readonly(true);
    fs::set_permissions(&atomic, locked.clone()).unwrap();
    write_atomically(&atomic, "new").unwrap();
    assert_eq!((fs::read(&atomic).unwrap(), permissions(&atomic)), ("new".into(), locked));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
