//! What becomes of the files that whilst reads and writes, and of its exit code behind a pipe.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output};
use tempfile::TempDir;

const FILES: [(&str, &str); 6] = [
    ("class/ada.txt", "1 + 2 -> 3"),
    ("class/bob.txt", "1 + 2 -> 4"),
    ("class/cy.txt", ""),
    ("p.txt", "x := 1 + 2"),
    ("old.txt", "what was there"),
    ("stuck.lama", "write (1); write (1 / 0)"),
];

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("class")).unwrap();
    for (name, text) in FILES {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// `arguments` are parted by `|`.
fn whilst(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_whilst"));
    command.env("LC_ALL", "C.UTF-8");
    command.current_dir(folder).args(arguments.split('|'));
    command
}

#[track_caller]
fn assert_refused(folder: &Path, output: Output, cause: &str) {
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(said.contains(cause), "{said}");
    assert_eq!(output.status.code(), Some(2), "{said}");
    for (name, text) in FILES {
        assert_eq!(fs::read_to_string(folder.join(name)).unwrap(), text);
    }
}

#[test]
fn no_output_replaces_an_input() {
    let folder = folder();
    let folder = folder.path();
    fs::hard_link(folder.join("p.txt"), folder.join("link.txt")).unwrap();
    fs::hard_link(folder.join("class/bob.txt"), folder.join("bob")).unwrap();
    for arguments in [
        "check|class|-o|class/ada.txt",
        "check|class|-o|class/cy.txt",
        "check|class|-o|bob",
        "check|class|--program|p.txt|-o|link.txt",
        "run|p.txt|-o|link.txt",
        "trace|p.txt|-o|class/../p.txt",
        "derive|p.txt|-o|link.txt",
        "debug|p.txt|--batch|-x|step|-o|link.txt",
        "debug|p.txt|--batch|-x|export --force p.txt",
        "debug|p.txt|--batch|-x|export --force link.txt",
    ] {
        let output = whilst(folder, arguments).output().unwrap();
        assert_refused(folder, output, "being read");
    }
    for arguments in ["run|-|-o|p.txt", "check|-|-o|p.txt", "run|stuck.lama|-o|p.txt"] {
        let input = File::open(folder.join("p.txt")).unwrap();
        let output = whilst(folder, arguments).stdin(input).output().unwrap();
        assert_refused(folder, output, "being read");
    }
}

#[cfg(unix)]
fn in_shell(folder: &Path, script: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", script]).env("WHILST", env!("CARGO_BIN_EXE_whilst"));
    shell.current_dir(folder).output().unwrap()
}

#[cfg(unix)]
#[test]
fn no_output_replaces_a_file_that_came_through_a_pipe() {
    let folder = folder();
    let folder = folder.path();
    for script in [
        "cat p.txt | $WHILST run - -o p.txt",
        "cat p.txt | $WHILST run /dev/stdin -o p.txt",
        "cat p.txt | $WHILST trace - -o p.txt",
        "cat p.txt | $WHILST derive - -o p.txt",
        "cat p.txt | $WHILST explore - -o p.txt",
        "cat p.txt | $WHILST compare - -e 'x := 4' -o p.txt",
        "cat p.txt | $WHILST debug - --batch -x step -o p.txt",
        "cat p.txt | $WHILST debug - --batch -x 'export --force p.txt'",
        "cat class/ada.txt | $WHILST check - -o class/ada.txt",
        "cat old.txt | $WHILST run - --format json -o old.txt",
        r#"$WHILST run -e "$(cat p.txt)" -o p.txt"#,
    ] {
        assert_refused(folder, in_shell(folder, script), "being read");
    }
    let utf16 = "\u{feff}x := 1;\r\nx\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    for (bytes, script) in [
        (utf16.collect(), r"printf 'x := 1;\nx' | $WHILST run - -o q"),
        (b"\xe9 := 1\r\n".to_vec(), "cat q | $WHILST run - -o q"),
        (b"\0\x01".to_vec(), "cat q | $WHILST run - --format json -o q"),
        (b"1\n2\n3\n".to_vec(), "cat q | $WHILST run -e 'x := read()' -o q"),
    ] {
        fs::write(folder.join("q"), &bytes).unwrap();
        assert_refused(folder, in_shell(folder, script), "being read");
        assert_eq!(fs::read(folder.join("q")).unwrap(), bytes);
    }
}

#[cfg(unix)]
#[test]
fn a_piped_program_replaces_any_other_file_and_its_own_result() {
    let folder = folder();
    for _ in 0..2 {
        let output = in_shell(folder.path(), "echo 3 | $WHILST run - --lang simpl -o old.txt");
        assert_eq!(output.status.code(), Some(0));
        assert_eq!(fs::read_to_string(folder.path().join("old.txt")).unwrap(), "3\n");
    }
}

#[test]
fn a_report_in_the_class_folder_is_no_submission() {
    for report in ["class/report.txt", "class/report.json"] {
        let folder = folder();
        let path = folder.path().join(report);
        let lines = || fs::read_to_string(&path).unwrap().lines().count();
        for _ in 0..2 {
            let arguments = format!("check|class|-o|{report}");
            let output = whilst(folder.path(), &arguments).output().unwrap();
            assert_eq!((output.stderr.len(), lines()), (0, 3));
        }
        let mut redirected = whilst(folder.path(), "check|class");
        redirected.stdout(File::create(&path).unwrap());
        assert_eq!((redirected.status().unwrap().code(), lines()), (Some(2), 3));
    }
}

#[test]
fn an_empty_folder_gets_a_line() {
    let folder = folder();
    fs::create_dir(folder.path().join("class/di")).unwrap();
    fs::write(folder.path().join("class/di/.DS_Store"), "").unwrap();
    for arguments in ["check|class", "check|class/ada.txt|class/di"] {
        let output = whilst(folder.path(), arguments).output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        let line = "di: unreadable: this folder holds no trace\n";
        assert!(report.ends_with(line), "{report}");
        assert_eq!(output.status.code(), Some(2));
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_changes_nothing() {
    let folder = folder();
    for command in [
        r#"trace -e "$LOOP" -o old.txt"#,
        r#"trace -e "$LOOP" -o new.txt"#,
        r#"debug -e "$LOOP" --batch -x continue -x 'export --force old.txt'"#,
    ] {
        let output = Command::new("sh")
            .arg("-c")
            .arg(format!(r#"trap '' XFSZ; ulimit -f 1; "$WHILST" {command}"#))
            .env("WHILST", env!("CARGO_BIN_EXE_whilst"))
            .env("LOOP", "i := 0; while (i < 50) i := i + 1")
            .current_dir(folder.path())
            .output();
        assert_refused(folder.path(), output.unwrap(), "cannot write");
        assert_eq!(folder.path().read_dir().unwrap().count(), 4);
    }
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_permissions_and_the_links_to_it() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder();
    let old = folder.path().join("old.txt");
    fs::set_permissions(&old, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old.txt", folder.path().join("link")).unwrap();
    whilst(folder.path(), "run|p.txt|-o|link").status().unwrap();
    assert_eq!(fs::read_to_string(&old).unwrap(), "3\n{x ↦ 3}\n");
    assert_eq!(old.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_as_it_is() {
    let folder = folder();
    for (arguments, exit) in [
        ("check|class/ada.txt|class/bob.txt", 1),
        ("check|class|--format|json", 2),
        ("check|class/ada.txt", 0),
        ("run|p.txt", 0),
        ("run|stuck.lama", 1),
        ("run|-e|while (true) 1|--format|json", 3),
        ("run|-e|1 +|--format|json", 2),
        ("trace|-e|1 + 2 + true", 1),
        ("derive|-e|1 + true", 1),
        ("debug|p.txt|--batch|-x|step|-x|oops", 2),
        ("rules", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = whilst(folder.path(), arguments).stdout(writer).output();
        assert_eq!(output.unwrap().status.code(), Some(exit), "{arguments}");
    }
}
