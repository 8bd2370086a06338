import csv
from datetime import UTC, datetime

import msgspec
import pytest

from eigensheet.lms.gradebook import write_gradebook
from eigensheet.lms.roster import Format, Roster, read_roster

WORKSHEETS = {
    "Teilnehmer/in": (
        "ID|Vollständiger Name|ID-Nummer|E-Mail-Adresse|Status|Bewertung|Bestwertung|"
        "Bewertung kann geändert werden|Zuletzt geändert (Abgabe)|Texteingabe online|"
        "Zuletzt geändert (Bewertung)|Feedback als Kommentar",
        "Montag, 2. März 2026, 09:05",
    ),
    "Participante ": (
        "Identificador|Nombre completo|Número de ID|Dirección de correo|Estado|Calificación|"
        "Calificación máxima|Puede cambiarse|Última modificación (entrega)|Texto en línea|"
        "Última modificación (calificación)|Comentarios",
        "lunes, 2 de marzo de 2026, 09:05",
    ),
    "Участник ": (
        "Идентификатор|Полное имя|Индивидуальный номер|Адрес почты|Статус|Оценка|"
        "Максимальная оценка|Может быть изменена|Изменение (ответ)|Ответ в виде текста|"
        "Изменение (оценка)|Отзыв",
        "понедельник, 2 марта 2026, 09:05",
    ),
}


@pytest.fixture(params=WORKSHEETS)
def worksheet(request, save):
    header, time = WORKSHEETS[request.param]
    rows = [
        header,
        f"{request.param}3101|Alfa Example|s1001|a@example.edu|x y||20,00|Ja|{time}|1a: 5|-|",
        f"{request.param}3102|Bravo Madeup|s1002|b@example.edu|y z|20,00|20,00|Ja|-||{time}|gut",
    ]
    text = "\n".join(",".join(f'"{cell}"' for cell in row.split("|")) for row in rows)
    return save(text, encoding="utf-8-sig"), request.param, header.split("|")


def test_a_worksheet_goes_back_in_its_own_language(worksheet, tmp_path):
    path, prefix, header = worksheet
    roster = msgspec.json.decode(msgspec.json.encode(read_roster(path)), type=Roster)
    assert roster.format is Format.MOODLE_WORKSHEET
    alfa = roster.students[0]
    assert (alfa.id, alfa.name) == ("s1001", "Alfa Example")
    assert alfa.identifiers == {"id": "s1001", "email": "a@example.edu", "participant": "3101"}
    written = write_gradebook(roster, {"s1001": 4.0}, title="HW", max_score=10, folder=tmp_path)
    with written.paths[0].open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            [header[n] for n in (0, 1, 5, 6, 10)],
            [f"{prefix}3101", "Alfa Example", "8", "20.0", ""],
        ]


def test_a_worksheets_online_text_is_marked(worksheet, read):
    (submission,) = read(worksheet[0], roster=worksheet[0]).submissions
    assert (submission.student_id, submission.answers) == ("s1001", {"1a": "5"})
    assert submission.submitted == datetime(2026, 3, 2, 9, 5, tzinfo=UTC)


@pytest.mark.parametrize(
    "header",
    ["Vorname,Nachname,ID-Nummer,E-Mail-Adresse,Gruppen", "名,姓,IDナンバ,メールアドレス,グループ"],
)
def test_participants(save, header):
    rows = "Alfa,Example,s1001,a@example.edu,A\nBravo,Madeup,s1002,b@example.edu,A"
    roster = read_roster(save(f"{header}\n{rows}"))
    assert roster.format is Format.MOODLE and "another language" in roster.notes[0]
    assert [(each.id, each.name) for each in roster.students] == [
        ("s1001", "Alfa Example"), ("s1002", "Bravo Madeup"),
    ]  # fmt: skip


@pytest.mark.parametrize("header", ["name,group,email", "first,last,email"])
def test_a_table_typed_by_hand_is_not_taken_for_moodles(save, header):
    roster = read_roster(save(f"{header}\nAlfa,Red,a@example.edu\nBravo,Blue,b@example.edu"))
    assert roster.format is Format.PLAIN
