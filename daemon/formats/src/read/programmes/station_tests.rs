//! The tables that stations have.

use serde_json::{Value, json};

use super::tests::request;

/// Each slot of one of the request's lists as `name day start minutes`, or the refusal.
pub(super) fn listed(table: impl AsRef<[u8]>, flags: &[&str], list: &str) -> String {
    let slot = |slot: &Value| {
        let [name, day, start] =
            ["name", "day", "start"].map(|field| slot[field].as_str().unwrap());
        format!("{name} {day} {start} {}", slot["minutes"])
    };
    match request(table, flags) {
        Ok(request) => (request[list].as_array().into_iter().flatten())
            .map(slot)
            .collect::<Vec<_>>()
            .join("; "),
        Err(why) => why,
    }
}

fn assert_fixed(cases: &[(&str, &[&str], &str)]) {
    for &(table, flags, expected) in cases {
        assert_eq!(listed(table, flags, "fixed"), expected, "{table}");
    }
}

fn assert_refused(cases: &[(&str, &str)]) {
    for &(table, cause) in cases {
        let why = request(table, &[]).unwrap_err();
        assert!(why.contains(cause), "{why}");
    }
}

#[test]
fn twelve_hour_times_are_read_by_their_order_or_refused() {
    assert_fixed(&[
        (
            "Show,Day,Time\nA,Mon,9:00-11:00\nB,Mon,11:00-1:00\nC,Tue,4:00-6:00",
            &[],
            "A Mon 09:00 120; B Mon 11:00 120; C Tue 16:00 120",
        ),
        (
            "Show,Day,Start,End\nA,Mon,09:00,01:00\nB,Mon,01:00,10:00\nC,Mon,10:00,02:00",
            &[],
            "A Mon 09:00 240; B Mon 13:00 540; C Mon 22:00 240",
        ),
        (
            "Show,Day,Time\nA,Mon,6-9pm\nB,Tue,11-1pm\nC,Wed,10pm-2\nD,Thu,7a-9a",
            &[],
            "A Mon 18:00 180; B Tue 11:00 120; C Wed 22:00 240; D Thu 07:00 120",
        ),
        (
            "Show,Day,Time\nA,Mon,12:00-6:00\nB,Mon,6:00-12:00\nC,Mon,12:00-6:00",
            &[],
            "A Mon 00:00 360; B Mon 06:00 360; C Mon 12:00 360",
        ),
        (
            "Show,Day,Time\nA,Mon,9:00-10:00\nB,Mon,6:00-8:00",
            &[],
            "A Mon 09:00 60; B Mon 06:00 120",
        ),
    ]);
    assert_refused(&[
        (
            "Show,Day,Time\nA,Mon,11:00-1:00\nB,Tue,7:00-9:00",
            "line 3, start: could be 07:00 or 19:00",
        ),
        (
            "Show,Day,Time\nA,Mon,11:00-1:00\nB,Tue,18:00-19:00",
            "line 2, start: could end at 13:00 or at 25:00",
        ),
    ]);
}

#[test]
fn a_printed_grid_is_read_either_way_up_and_in_any_language() {
    let week = "A Mon 06:00 180; B Mon 09:00 60; A Tue 06:00 120; C Tue 08:00 120";
    assert_fixed(&[
        (
            "Spring\nTime,Monday,Tuesday\n6:00,A,A\n8:00,A,C\n9:00,B,C",
            &[],
            week,
        ),
        (
            ";Lunes;Martes\n06.00 a 08.00;A;A\n08.00 a 09.00;〃;C\n09.00 a 10.00;B;(cont.)",
            &[],
            week,
        ),
        (
            "Von\tBis\tMo\tDi\n6 Uhr\t8 Uhr\tA\tA\n8 Uhr\t9 Uhr\t\tC\n9 Uhr\t10 Uhr\tB\t",
            &["--empty-cells", "continue"],
            week,
        ),
        ("Jour,6h,8h,9h\nlundi,A,A,B\nmardi,A,C,C", &[], week),
        (
            ",Sa,Di,Lu\n11,A,,\n12,A,B,\n1,C,B,D\n2",
            &[],
            "A Sat 11:00 120; C Sat 13:00 60; B Sun 12:00 120; D Mon 13:00 60",
        ),
        (
            ",Fri 8 Jan,Sat 9 Jan\n22:00,A,B\n00:00,C,B",
            &[],
            "A Fri 22:00 120; C Fri 24:00 120; B Sat 22:00 240",
        ),
    ]);
    assert_refused(&[
        (
            "Time,Mon,Tue\n6:00,A,A\n7:00,,C\n8:00,B,D",
            "line 3: has an empty cell, which could be",
        ),
        (
            "Time,Mon,Tue\n16:00,A,A\n15:00,B,C",
            "must have a later time",
        ),
    ]);
}

#[test]
fn a_list_may_mark_its_days_in_columns_or_in_rows_of_their_own() {
    let week = "A Mon 06:00 60; A Tue 06:00 60; B Tue 07:00 60";
    assert_fixed(&[
        (
            "Programme,Start,End,Mon,Tue,Wed\nA,06:00,07:00,x,x,\nB,07:00,08:00,-,yes,no",
            &[],
            week,
        ),
        (
            "Programme,M,T,W,T,F,S,S\nA,6-7am,6-7am\nB,,7-8am",
            &[],
            week,
        ),
        (
            "Monday\nTime,Show\n06:00-07:00,A\nTuesday\nTime,Show\n06:00-07:00,A\n07:00-08:00,B",
            &[],
            week,
        ),
        (
            "Tag;Zeit;Sendung\nMontag;6-7 Uhr;A\nDienstag;6-7 Uhr;A\n;7-8 Uhr;B",
            &[],
            week,
        ),
        (
            "lun a mar;1;6:00;7:00;A;x\nmartes;2;7:00;8:00;B",
            &["--columns", "day,-,start,end,name"],
            week,
        ),
    ]);
}

#[test]
fn a_programme_with_only_a_start_runs_until_the_next() {
    assert_fixed(&[
        (
            "Day,Time,Show\nMon,06:00,A\nMon,09:00,B",
            &[],
            "A Mon 06:00 180; B Mon 09:00 900",
        ),
        (
            "Day,Time,Show\nMon,06:00,A\nMon,09:00,B",
            &["--close", "10am"],
            "A Mon 06:00 180; B Mon 09:00 60",
        ),
        (
            "Day,Time,Show\nSat-Sun,11:00,A\nSat,12:30,B\nSat,2:00,Off air\nSun,13:00,",
            &[],
            "A Sat 11:00 90; A Sun 11:00 120; B Sat 12:30 810",
        ),
        (
            "Day,Time,Show\nMon,06:00,A\nMon,01:00,B\nTue,05:00,C\nTue,07:00,",
            &[],
            "A Mon 06:00 1140; B Mon 25:00 240; C Tue 05:00 120",
        ),
    ]);
}

#[test]
fn weeks_are_read_as_they_are_typed() {
    for (day, weeks, expected) in [
        ("Tue", "1st and 3rd", "1st and 3rd Tue"),
        ("Tue", "2, 4", "2nd and 4th Tue"),
        ("last Tuesday", "monthly", "last Tue"),
        ("First & third Tuesdays of the month", "", "1st and 3rd Tue"),
        ("jeden 2. Dienstag im Monat", "", "2nd Tue"),
        ("dernier mardi du mois", "", "last Tue"),
        ("Tue", "weekly", "Tue"),
        ("Tue", "98.5 FM", "Tue"),
        (
            "every other Tuesday",
            "",
            "Tue every 2 weeks from 2024-01-02",
        ),
        ("Tue", "Week B", "Tue every 2 weeks from 2024-01-09"),
        (
            "Tue",
            "every 3 weeks from 5 Jan 2027",
            "Tue every 3 weeks from 2027-01-05",
        ),
        (
            "2027-01-05",
            "fortnightly",
            "Tue every 2 weeks from 2027-01-05",
        ),
        (
            "Tue until 2027-03-01 except 2027-02-02, 2027-02-09",
            "",
            "Tue until 2027-03-01 except 2027-02-02, 2027-02-09",
        ),
    ] {
        let table = format!("Show;Day;Start;End;Frequency\nA;{day};20:00;21:00;{weeks}");
        assert_eq!(
            listed(table, &[], "fixed"),
            format!("A {expected} 20:00 60")
        );
    }
    assert_fixed(&[
        (
            "Show,Day,Time,Weeks\nA,Tue,20-21,alternating\nB,Tue,20-21,alternating",
            &[],
            "A Tue every 2 weeks from 2024-01-02 20:00 60; B Tue every 2 weeks from 2024-01-09 20:00 60",
        ),
        (
            "Show,Day,Time,Weeks,First date\nA,Tue,20-21,fortnightly,2027-01-12",
            &[],
            "A Tue every 2 weeks from 2027-01-12 20:00 60",
        ),
    ]);
    assert_refused(&[
        (
            "Show,Day,Time,Frequency\nA,Thu,18-19,monthly",
            "line 2, weeks: is monthly, but in which week?",
        ),
        (
            "Show,Day,Time,Weeks\nA,Thu,18-19,odd weeks",
            "could count the weeks of the year or of the month",
        ),
        (
            "Show,Day,Time\nA,every second Thursday,18-19",
            "could be once a month or every 2 weeks",
        ),
        (
            "Show,Day,Time,Weeks\nA,Thu,18-19,sometimes",
            "`sometimes` is not weeks",
        ),
        (
            "Show,Length,Weeks\nA,60,fortnightly",
            "can only be given with a day and a fixed start",
        ),
    ]);
}

#[test]
fn nights_specials_and_bulletins_fit_into_a_week() {
    let night = "Show,Day,Start,End\nNight,Mon,00:00,06:00\nClub,Sat,22:00,02:00\nNews,Sun,01:00,01:05\nCarols,2026-12-25,07:00,08:00";
    assert_eq!(
        listed(night, &[], "fixed"),
        "Night Mon 00:00 360; Club Sat 22:00 240; Carols 2026-12-25 07:00 60"
    );
    assert_eq!(listed(night, &[], "bulletins"), "News Sun 01:00 5");
    let week = request(night, &[]).unwrap();
    assert_eq!(
        [&week["days"][6], &week["open"], &week["close"]],
        ["Sun", "00:00", "24:00"]
    );
    let late = request(
        "Show,Length,Earliest,Latest\nClub,4h,22:00,03:00",
        &["--open", "0:00"],
    )
    .unwrap();
    assert_eq!(
        (&late["continuous"], &late["programmes"][0]["latest"]),
        (&json!(true), &json!("27:00"))
    );
}

#[test]
fn seconds_are_rounded_up_so_that_nothing_is_cut_or_overlaps() {
    let lengths = request("Show,Length\nA,00:58:30\nB,27 min 1 s", &[]).unwrap();
    assert_eq!(
        [0, 1].map(|at| &lengths["programmes"][at]["minutes"]),
        [59, 28]
    );
    let table = "Show,Day,Start,Length\nA,Mon,06:00:00,0:58:30\nB,Mon,06:58:30,0:27:45\nC,Mon,07:26:15,0:33:44";
    assert_fixed(&[(table, &[], "A Mon 06:00 59; B Mon 06:59 28; C Mon 07:27 33")]);
}

#[test]
fn habits_and_presenters_are_columns() {
    let table = "Show;Day;Start;Length;Repeats;Same time;Days apart;After;Per day;Align;Presenter;Presenter days;Presenter until;Daily limit\n\
                 Drama;Thu;20:00;60;;;;;;;Ama\nDrama;;;60;2;yes;2;Drama;;15;Ama & Kofi\nPrayer;daily;;5;;;;7pm;2\n;;;;;;;;;;Ama;Thu-Sun;22:00;3h";
    let read = request(table, &["--daily-limit", "4h"]).unwrap();
    let [drama, prayer] = [0, 1].map(|at| &read["programmes"][at]);
    assert_eq!(
        json!(
            ["same_time", "days_apart", "after", "align", "presenter"].map(|field| &drama[field])
        ),
        json!([true, 2.0, "Drama", 15.0, ["Ama", "Kofi"]])
    );
    assert_eq!(
        (&prayer["count"], &prayer["earliest"]),
        (&json!(14), &json!("19:00"))
    );
    assert_eq!(
        read["presenters"],
        json!([
            { "name": "Ama", "days": ["Thu", "Fri", "Sat", "Sun"], "latest": "22:00", "max_minutes": 180, "fixed": [{ "name": "Drama", "day": "Thursday" }] },
            { "name": "Kofi", "max_minutes": 240 },
        ])
    );
    assert_refused(&[
        (
            "Show,Length,Presenter,Daily limit\nA,60,Ama,4",
            "is only 4 minutes; for hours, write 4h",
        ),
        (
            "Show,Length,Presenter,Daily limit\nA,60,Ama,4h\nB,60,Ama,5h",
            "line 3, daily_limit: differs",
        ),
        (
            "Show,Length,After\nA,60,Drame",
            "line 2, after: no programme is called `Drame`",
        ),
    ]);
}

#[test]
fn days_and_weeks_may_share_a_cell_with_the_time_or_the_name() {
    let turns = "A 1st and 3rd Tue 20:00 120; B 2nd and 4th Tue 20:00 120";
    assert_fixed(&[
        (
            "Show,Schedule\nA,Mondays 6-8pm\nB,\"Tue, Wed 10:00-11:00\"",
            &[],
            "A Mon 18:00 120; B Tue 10:00 60; B Wed 10:00 60",
        ),
        (
            "Title,Start,End\nA,2027-01-04 06:00,2027-01-04 07:00\nB,2027-01-04T11:00:00,2027-01-05T12:00:00",
            &[],
            "A 2027-01-04 06:00 60; B 2027-01-04 11:00 1500",
        ),
        (
            "Show,Day,Time\nA (1st & 3rd),Tue,8-10pm\nB (2nd & 4th),Tue,8-10pm",
            &[],
            turns,
        ),
        (
            "Time,Mon,Tue\n20:00-22:00,,A (1st & 3rd) / B (2nd & 4th)",
            &[],
            turns,
        ),
        (
            "Time,Show\n06:00-07:00,A (2nd)\n06:00-07:00,A (2nd)",
            &["--days", "Sat"],
            "A (2nd) Sat 06:00 60",
        ),
        (
            "Time,Weekdays,Sun\n06:00,,A\n18:00,,a.\n00:00,,B\n06:00",
            &[],
            "A Sun 06:00 1080; B Sun 24:00 360",
        ),
    ]);
}

#[test]
fn another_programs_export_is_read_with_its_dates_offsets_and_numbers() {
    assert_fixed(&[
        (
            "Subject,Start Date,Start Time,End Time\nA,1/13/27,6:00 AM,8:00 AM\nB,1/12/27,9:00 AM,10:00 AM",
            &[],
            "A 2027-01-13 06:00 120; B 2027-01-12 09:00 60",
        ),
        (
            "Show,Date,Time\nA,31/01/2027,6-8am\nB,01/02/2027,6-8am",
            &[],
            "A 2027-01-31 06:00 120; B 2027-02-01 06:00 120",
        ),
        (
            "Title,Start,Length\nA,2027-01-04T06:00:00-0500,60\nB,2027-01-04T09:00Z,60",
            &[],
            "A 2027-01-04 06:00 60; B 2027-01-04 09:00 60",
        ),
        (
            "Title,Start\nA,2027-01-04 06:00-09:00",
            &[],
            "A 2027-01-04 06:00 180",
        ),
        (
            "Show,Day,Time\nA,0,6-7am\nB,1-2,7-8am",
            &["--monday", "1"],
            "A Sun 06:00 60; B Mon 07:00 60; B Tue 07:00 60",
        ),
        (
            "Show,Day,Time\nA,TuTh,6-7am\nB,MW,6-7am",
            &[],
            "A Tue 06:00 60; A Thu 06:00 60; B Mon 06:00 60; B Wed 06:00 60",
        ),
    ]);
    assert_refused(&[
        ("Show,Day,Time\nA,1,6-7am", "--monday N"),
        (
            "Show,Date,Time\nA,1/13/2027,6-7am\nB,13/1/2027,7-8am\nC,1/2/2027,6-7am",
            "could be",
        ),
    ]);
}

#[test]
fn a_start_and_an_end_may_each_have_their_weekday() {
    let table =
        "Sun 11 am,Sun 12:00 noon,Peace,A talk\nSun 11pm,Mon 1am,Rock,Loud\nMon 1am,Mon 2am,Hits,";
    assert_fixed(&[(
        table,
        &["--columns", "start,end,name,-"],
        "Peace Sun 11:00 60; Rock Sun 23:00 120; Hits Mon 01:00 60",
    )]);
    assert_refused(&[(table, "--columns gives headings")]);
}

#[test]
fn a_heading_that_holds_a_fields_name_by_chance_is_not_taken_for_it() {
    assert_fixed(&[(
        "nombre,dia_semana,hora,fin,target country\nCopa,lunes,18:00,19:30,AR",
        &[],
        "Copa Mon 18:00 90",
    )]);
}
