//! CSV as it is really saved gives the right values, or an error that says how to settle it.

use holdup::lab::data::{Csv, DataError, Decimal, MAX_BYTES};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PLAIN: &str = "who,wait\nZoë,1.5\nBo,1234.25\nCy,3\n";
const WAITS: [f64; 3] = [1.5, 1234.25, 3.0];

fn csv() -> Csv {
    Csv::new("till.csv")
}

fn read(file: Csv, bytes: impl AsRef<[u8]>, column: &str) -> Result<Vec<f64>, DataError> {
    Ok(file.parse(bytes.as_ref())?.column(column)?.numbers()?.values)
}

#[test]
fn every_unicode_encoding_gives_the_same_text_and_numbers() {
    for text in [PLAIN.to_owned(), format!("\u{feff}{PLAIN}")] {
        let wide = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        for bytes in [text.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
            let table = csv().parse(&bytes).unwrap();
            assert_eq!(table.column("who").unwrap().texts().unwrap(), ["Zoë", "Bo", "Cy"]);
            assert_eq!(read(csv(), bytes, "wait").unwrap(), WAITS);
        }
    }
}

#[test]
fn an_unstated_code_page_gives_numbers_but_not_doubtful_text() {
    let bytes = b"who,wait\nZo\xe8,1.5\n";
    assert_eq!(read(csv(), bytes, "wait").unwrap(), [1.5]);
    let error = csv().parse(bytes).unwrap().column("who").unwrap().texts().unwrap_err();
    assert_eq!((error.line(), error.option()), (Some(2), Some("encoding")));
    let table = csv().encoding("windows-1250").parse(bytes).unwrap();
    assert_eq!(table.column("who").unwrap().texts().unwrap(), ["Zoč"]);
}

#[test]
fn every_layout_gives_the_same_numbers() {
    for text in [
        "who;wait\r\nA;1,5\r\nB;1.234,25\r\nC;3\r\n",
        "who\tWAIT\rA\t1.5\rB\t1,234.25\rC\t3",
        "sep=:\nwho:wait\nA:1.5\nB:1'234.25\nC:3\n",
        "Waits, March\n\nwho,wait\n\nA,1.5\n,\nB,\"1,234.25\"\nC,3\n,\n\n",
        "2024 waits;;\nwho;wait;\nA, jr;1,5;\nB;1\u{a0}234,25;\nC;3;\n",
        " who , \"Wait\" \n A , 1.5 \nB, \"1234.25\"\nX,NA\nY\nC,=\"3\"\n",
        ",,\n,who,wait\n,A,15e-1\n,B,+1234.25\n,C,'3\n",
        ",wait\n0,1.5\n1,1234.25\n2,3\n",
        "Waits\nwait\n1,5\n1234,25\n3\n",
        "wait\n\"1,5\"\n\"1234,25\"\n3\n",
    ] {
        assert_eq!(read(csv(), text, "wait"), Ok(WAITS.into()), "{text:?}");
    }
}

#[test]
fn with_no_header_the_first_row_is_kept() {
    assert_eq!(read(csv(), "1.5\n1234.25\n3\n", "1").unwrap(), WAITS);
    assert_eq!(read(csv(), "Waits\nA;1,5\nB;1234,25\nC;3\n", "2").unwrap(), WAITS);
}

#[test]
fn an_ambiguity_names_its_line_its_value_and_the_option_that_settles_it() {
    for (text, line, value, option, settled, first) in [
        ("a;b\n\n1,234;x\n", 3, "1,234", "decimal", csv().decimal(Decimal::Point), 1234.0),
        ("a;b\r\n1.234;x\r\n", 2, "1.234", "decimal", csv().decimal(Decimal::Comma), 1234.0),
        ("1,5\n2,5\n", 1, "1,5", "decimal", csv().decimal(Decimal::Comma), 1.5),
        ("Site,North\na,b\n1,2\n3,4\n", 1, "North", "header", csv().header(2), 1.0),
        ("a,b\n1,2\n3,4\nTotal,6\n", 4, "Total", "footer", csv().footer(1), 1.0),
    ] {
        let error = read(csv(), text, "1").unwrap_err();
        assert_eq!((error.line(), error.option()), (Some(line), Some(option)), "{error}");
        assert!(error.to_string().contains(value), "{error}");
        assert_eq!(read(settled, text, "1").unwrap()[0], first);
    }
}

#[test]
fn a_faulty_file_is_refused_with_the_cause() {
    for (text, cause) in [
        ("", "no data"),
        ("a,b\n1,2\n3,\"x\n4,5\n", "line 3: a quote opens"),
        ("a,b\n1,2\n3,4,5\n", "line 3: `3 | 4 | 5` has 3 cells"),
        ("a\n1\n2\nsoon\n4\n", "line 4: in column `a`, `soon` is not a number"),
        ("a;b\n1,5;x\n2.5;y\n", "`2.5` on line 3 a point"),
        ("a,b\n#DIV/0!,1\n2,3\n4,5\n", "line 2: in column `a`, `#DIV/0!` is not"),
        ("a\nabout 1.5\n2\n3\n", "line 2: in column `a`, `about 1.5` is not"),
        ("a\ninf\n2\n3\n", "line 2: in column `a`, `inf` is not"),
        ("a,A\n1,2\n", "column 1 or 2"),
        ("PK\x03\x04", "save the sheet as CSV"),
        (&"1".repeat(MAX_BYTES + 1), "limit of 32 MiB"),
    ] {
        let error = read(csv(), text, "a").unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

fn piece() -> impl Strategy<Value = Vec<u8>> {
    let pieces = "1 234 , , ; . \t \n \n \r \" - e a é − sep= NA total \u{feff} \u{a0}".split(' ');
    let pieces: Vec<Vec<u8>> = pieces.chain([" "]).map(Into::into).collect();
    prop_oneof![30 => prop::sample::select(pieces), 1 => any::<u8>().prop_map(|byte| vec![byte])]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_bytes_make_the_reader_panic_or_lose_a_cell(
        pieces in prop::collection::vec(piece(), 0..30),
        noise in prop::collection::vec(any::<u8>(), 0..20),
    ) {
        for table in [pieces.concat(), noise].iter().flat_map(|bytes| csv().parse(bytes)) {
            for column in table.columns() {
                if let Ok(numbers) = column.numbers() {
                    let cells = numbers.values.len() + numbers.missing.len();
                    prop_assert_eq!(cells, column.cells().count());
                    prop_assert!(numbers.values.iter().all(|value| value.is_finite()));
                }
            }
        }
    }
}
