use crate::project;

fn printed(name: &str, content: impl AsRef<[u8]>) -> String {
    let sandbox = project(&format!(
        "data_files: {{x: {name}}}\ntests:\n- {{name: t, files: [{{path: p, body: '{{{{ x }}}}'}}]}}"
    ));
    sandbox.write(&format!("yaml/general/{name}"), content);
    sandbox.generate();
    sandbox.read("generated/a/p")
}

#[test]
fn each_kind_of_file_is_read_however_it_was_saved() {
    for (name, text, expected) in [
        (
            "t.csv",
            "unit;note\n\né;0,5\n;\n",
            "[{'unit': 'é', 'note': '0,5'}]",
        ),
        ("t.JSON", "{\"é\":\n[1.5, null]}\n", "{'é': [1.5, None]}"),
        ("t.yaml", "- é\n- '{{ a }}'\n", "['é', '{{ a }}']"),
        ("sub/t.txt", "é\n007\n\n", "['é', '007']"),
    ] {
        let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in [text.as_bytes(), windows.as_bytes(), &utf16] {
            assert_eq!(printed(name, saved), expected);
        }
    }
}

#[test]
fn faults_point_into_the_data_file() {
    let sandbox =
        project("data_files: {a: a.json, b: b.csv, c: c.cvs}\ntests:\n- {name: t, code: x}");
    sandbox.write("yaml/general/a.json", "{\n  \"a\": [1,]\n}");
    sandbox.write("yaml/general/b.csv", "a,b\n1,2\n1,2,3\n");
    sandbox.write("yaml/general/c.csv", "");
    let ran = sandbox.run(&["generate"]).expect(2);
    ran.says("a.json:2:11")
        .says("b.csv:3:1")
        .says("a.yaml:1:38")
        .says("did you mean `c.csv`?");
}
