"""Sheets in other languages than English, and the options for all that is still unknown."""

import pytest

import ppneo
from ppneo.cli import main
from ppneo.formats.sheets.words import english, folded, languages
from tests.support.projects import dates, project, task

# The titles of ID, Name, Duration, Start, Predecessors, Resource names and Milestone; then the cells for two days, for
# Tuesday 2 March 2027, for a start-to-start link with a lag of half a day, for four hours, and for no.
SHEETS = {
    "cp1252 de": "Nr.;Vorgangsname;Dauer;Anfang;Vorgänger;Ressourcennamen;Meilenstein"
    "|2 Tage?|Di 02.03.27|1AA+0,5 Tage|4 Std.|Nein",
    "cp1252 fr": "N°;Nom de la tâche;Durée;Début;Prédécesseurs;Noms ressources;Jalon"
    "|2 jours|Mar 02/03/27|1DD+0,5 jour|4 hr|Non",
    "cp850 es": "Id;Nombre de tarea;Duración;Comienzo;Predecesoras;Nombres de los recursos;Hito"
    "|2 días|mar 2 de marzo de 2027|1CC+4 horas|0,1 sem.|No",
    "mac_roman pt": "Id;Nome da tarefa;Duração;Início;Predecessoras;Nomes dos recursos;Marco"
    "|2 dias|Ter 02/03/27|1II+4 hrs|4 horas|Não",
    "cp1252 it": "ID;Nome attività;Durata;Inizio;Predecessori;Nomi risorse;Cardine|2 g|02/03/2027|1II+0,5 g|4 ore|No",
    "utf-8 nl": "Id;Taaknaam;Duur;Begindatum;Voorafgaande taken;Resourcenamen;Mijlpaal"
    "|2 dagen|di 2 mrt 2027|1GB+4 uur|4 uur|Nee",
    "cp1251 ru": "Ид.;Название задачи;Длительность;Начало;Предшественники;Названия ресурсов;Веха"  # noqa: RUF001
    "|2 дней|2 марта 2027 г.|1НН+4 ч|4 ч|Нет",  # noqa: RUF001
    "gbk zh": "标识号;任务名称;工期;开始时间;前置任务;资源名称;里程碑|2 个工作日|2027年3月2日|1SS+4 工时|4 工时|否",
    "cp932 ja": "ID;タスク名;期間;開始日;先行タスク;リソース名;マイルストーン|2日|27/03/02 (火)|1SS+4時間|4時間|いいえ",
    "cp949 ko": "ID;작업 이름;기간;시작;선행 작업;자원 이름;중요 시점"
    "|2 일|2027. 3. 2. 오전 9:00|1SS+4 시간|4 시간|아니요",
}


@pytest.mark.parametrize("kind", SHEETS)
def test_a_sheet_in_each_language_and_its_code_page(saved, kind):
    titles, two_days, start, link, four_hours, no = SHEETS[kind].split("|")
    lines = [titles, f"1;a;{two_days};{start};;A;{no}", f"2;b;{four_hours};;{link};B;{no}", f"3;c;;;;;{no}"]
    days = dates(saved("\n".join(lines), "plan.csv", kind.split()[0]))
    assert (days["1"], days["2"]) == ("02 09:00 - 03 17:00", "02 13:00 - 02 17:00")


@pytest.mark.parametrize(
    ("titles", "codes"),
    [
        ("Nr.;Name;Dauer;Vorgänger", "EA AA EE AE"),
        ("N°;Nom;Durée;Prédécesseurs", "FD DD FF DF"),
        ("Id;Nombre;Duración;Predecesoras", "FC CC FF CF"),
        ("Id;Nome;Duração;Predecessoras", "TI II TT IT"),
        ("ID;Nome;Durata;Predecessori", "FI II FF IF"),
        ("Id;Naam;Duur;Voorafgaande taken", "BE GB GE EB"),
    ],
)
def test_link_types(sheet, titles, codes):
    plan = sheet(titles, "0;a;1;", *(f"{n};b;1;0{code}" for n, code in enumerate(codes.split(), 1)))
    assert [link[3] for link in sorted(plan.links) if link[1] == "DEPENDS_ON"] == ["FS", "SS", "FF", "SF"]


@pytest.mark.parametrize(
    ("titles", "text"), [("Name;Dauer", "2 fTage"), ("Nom;Durée", "2 jours écoulés"), ("Nombre;Duración", "2 díast")]
)
def test_elapsed_time(saved, titles, text):
    assert dates(saved(f"{titles}\na;{text}", "plan.csv"), now="2027-03-06") == {"1": "06 00:00 - 08 00:00"}


def test_a_letter_of_another_language_is_not_taken_for_a_unit(sheet):
    with pytest.raises(ppneo.PpneoError, match=r"'30s' is no length of time; .* sec, min, h, d, w, mo"):
        sheet("Name,Duration", "a,30s")


def test_no_language_gives_one_word_two_meanings_or_an_unknown_one():
    for language in languages().values():
        for table, spelled in language.spelled.items():
            words = [(folded(word), meaning) for meaning, words in spelled.items() for word in words]
            assert all(word and language.meanings[table][word] == meaning for word, meaning in words)
            assert spelled.keys() <= english().spelled[table].keys() | {"at", "after", "no_date"}


def test_the_order_of_a_date_comes_from_its_weekday_or_else_its_language(sheet):
    by_weekday = sheet("Name,Days,Deadline", "a,1,Mon 01/03/27")
    assert (by_weekday.nodes["1"]["deadline"], by_weekday.notes) == ("2027-03-01", "")
    by_language = sheet("Nom,Durée,Échéance", "a,1,01/03/27")
    assert by_language.nodes["1"]["deadline"] == "2027-03-01"
    assert "in the order dmy; if they are not, add --date-order" in by_language.notes
    assert sheet("Nom,Durée,Échéance", "a,1,01/03/27", date_order="mdy").nodes["1"]["deadline"] == "2027-01-03"


POLISH = "Zadanie;Czas, dni;Po;Status\nKopanie;2;;Done\nMury;1;Kopanie;"


def test_unknown_titles_are_shown_with_the_option_that_names_them(sheet):
    with pytest.raises(ppneo.PpneoError, match=r"no header row.*'Zadanie', 'Czas, dni', 'Po', 'Status'.*--columns"):
        sheet(POLISH)


@pytest.mark.parametrize(
    "columns",
    [
        "zadanie=Name, Czas, dni=Duration (h),Po=predecessors,Status=",
        {"Zadanie": "Nom", "Czas, dni": "Work", "Po": "After", "Status": ""},
    ],
)
def test_columns_say_what_titles_mean(saved, columns):
    assert dates(saved(POLISH, "x.csv"), columns=columns) == {"1": "01 09:00 - 01 11:00", "2": "01 11:00 - 01 12:00"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": "Zadanie"}, "write pairs"),
        ({"columns": "Zadanie=Nazwa"}, "'Nazwa', which is no title .* ID, Unique ID, Name"),
        ({"columns": "Zadanie=Name,Dni=Days"}, "'Dni', but .* no such title; use one of 'Zadanie'"),
        ({"hours_per_day": 25}, "use a number from 1 to 24"),
        ({"default_hours": float("nan")}, "use a number from 0"),
    ],
)
def test_a_wrong_option_names_its_mend(sheet, options, words):
    with pytest.raises(ppneo.PpneoError, match=words):
        sheet(POLISH, **options)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("Priority\na,1d,soonish", "a number, or one of blocker, highest"),
        ("Milestone\na,,perhaps", "one of yes, y, true"),
        ("Constraint type\na,1d,Whenever", "one of As Soon As Possible"),
        ("Progress\na,1d,halfway", "a percentage, or one of Done"),
        ("Predecessors\na,1d,1XY", "types FS, SS, FF, SF"),
    ],
)
def test_an_error_about_a_word_lists_the_words(sheet, cells, words):
    with pytest.raises(ppneo.PpneoError, match=words):
        sheet(f"Name,Duration,{cells}")


def test_a_working_day_of_other_hours(saved, read):
    file = saved("Name,Duration,Work,Predecessors\na,1w,,\nb,,9h,1FS+1d", "plan.csv")
    assert read(file, hours_per_day=6).nodes["1"]["work_hours"] == 30
    assert dates(file, hours_per_day=6) == {"1": "01 09:00 - 05 15:00", "2": "09 09:00 - 10 12:00"}


def test_a_sheet_with_no_lengths_is_refused_with_what_was_looked_for(sheet):
    with pytest.raises(ppneo.PpneoError, match=r"no task has any length.*Duration, Work.*'Size'.*--default-hours"):
        sheet("Name,Size", "a,3")


def test_default_hours_go_to_the_tasks_that_state_no_length(sheet):
    plan = sheet("Name,Duration,Milestone", "a,,", "b,0d,", "c,,yes", "d,2h,", default_hours=3)
    assert [plan.nodes[id]["work_hours"] for id in "1234"] == [3, 0, 0, 2]


def test_a_project_file_with_no_lengths_is_refused_too(saved):
    file = saved(project(task(1, 0)))
    with pytest.raises(ppneo.PpneoError, match=r"no task has any length.*--default-hours"):
        dates(file)
    assert dates(file, default_hours=2) == {"1": "01 08:00 - 01 10:00"}


def test_the_options_are_flags_too(saved, capsys):
    flags = ["--columns", "Zadanie=Name", "--hours-per-day", "4", "--default-hours", "6", "--now", "2027-03-01"]
    assert main(["schedule", str(saved(POLISH, "plan.csv")), *flags]) == 0
    assert "2027-03-01 09:00  2027-03-02 11:00" in capsys.readouterr().out


def test_what_is_left_out_takes_few_lines_with_the_worst_first(sheet):
    others = [f"Other {n}" for n in range(40)]
    rows = [f"{start},{','.join(others)}" for start in ("a,1d,2027-03-01", "b,,")]
    notes = sheet(f"Name,Duration,Finish,{','.join(others)}", *rows, *[",3d"] * 30).notes.splitlines()
    beginnings = ["Skipped row 4", "Not carried over: rows with no duration", "Not read", "Not carried over, with no"]
    assert [note[: len(beginning)] for note, beginning in zip(notes, beginnings, strict=True)] == beginnings
    assert notes[2].endswith("and 35 more")
